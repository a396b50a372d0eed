/* What the writers of all formats share. They give the objective in the user's sense, keep the order of
 * variables and rows, and write every number so that it reads back exactly. */
#ifndef MBQP_IO_WRITER_H
#define MBQP_IO_WRITER_H

#include "io/spelling.h"

typedef struct {
    const Model *model;
    Output output;
    Spelling spelling;
    bool has_escapes; /* some name needs them; if none does, none is looked at again */
    size_t column;    /* bytes since the last line end */
} Writer;

void write_lp(Writer *writer);
void write_mps(Writer *writer);
void write_qplib(Writer *writer);

/* `text` holds no line end, or ends in one. */
void put_text(Writer *writer, const char *text);

/* Infinity is written as 1e+30, which every solver understands. */
void put_number(Writer *writer, double value);

void put_variable(Writer *writer, int j);
void put_row(Writer *writer, int i);

/* Where the products xⱼxₖ with k > j begin in row j of H. */
int first_above_diagonal(const Model *model, int j);

/* True if the objective has a square or a product. */
bool has_quadratic_terms(const Model *model);

#endif
