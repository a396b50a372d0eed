/* What the writers of all formats share. They give the objective in the user's sense, keep the order of
 * variables and rows, and write every number so that it reads back exactly. */
#ifndef MBQP_IO_WRITER_H
#define MBQP_IO_WRITER_H

#include "io/io.h"
#include "io/spelling.h"

typedef struct {
    const Model *model;
    Output output;
    Spelling spelling;
    bool has_escapes;     /* some name needs them; if none does, none is looked at again */
    NameBuffer objective; /* the name of the row OBJECTIVE, in a format that has one */
    Sparse columns;       /* for MPS: the linear terms of all the rows, by columns */
    size_t column;        /* bytes since the last line end */
} Writer;

/* These come before the file is opened, and refuse by name what the format cannot hold. */
mbqp_error prepare_mps(Writer *writer, Arena *arena, mbqp_message *message);
mbqp_error prepare_qplib(const Writer *writer, mbqp_message *message);

void write_lp(Writer *writer);
void write_mps(Writer *writer);
void write_qplib(Writer *writer);

/* Like printf, and checked by the compiler as such, but with these conversions:
 *
 *     %s   a text                                %x   the name of the variable with this index
 *     %d   an int                                %i   the name of the row that was given in this place
 *                                                %u   the name of the set with this index
 *     %g   a double; infinity is 1e+30, which every solver understands
 *
 * A number after the % is the column, from 0, in which the field begins, after at least one space. A line end
 * stands only at the end of the format or of a text. */
void put(Writer *writer, const char *format, ...) PRINTF_LIKE(2);

/* The row that was given in this place. */
static inline AnyRow writer_row(const Writer *writer, int place)
{
    return model_any_row(writer->model, model_row_given_at(writer->model, place));
}

/* Calls `write` for each term value·xⱼxₖ of the user's objective, in the order of j and then of k ≥ j. */
void write_products(Writer *writer, void (*write)(Writer *writer, int j, int k, double value));

#endif
