/* The reader of AMPL's .nl format (D. M. Gay, "Writing .nl Files"). After ten lines of text, a file is a
 * run of segments, each a key letter and numbers. The numbers are text in a file that begins with g, and
 * machine words in one that begins with b; nl_scan.c hides the difference. */
#ifndef MBQP_IO_NL_H
#define MBQP_IO_NL_H

#include "io/reader.h"

/* Deeper than any modelling system nests a quadratic, and shallow enough for a small stack. */
enum { NL_DEEPEST = 500 };

typedef struct {
    int start, count;
    bool known;
} DefinedVariable;

typedef struct {
    Reader *reader;
    const char *at; /* the record that is being read */
    bool binary, big_endian;
    int n, m, objectives, defined_count;
    long long missing_nonzeros; /* those of J and G that the header promises and that have not come yet */

    int row;                  /* whose expression is being read: a row or the OBJECTIVE */
    TermList stack;           /* the operands of the operators that are open */
    TermList definitions;     /* the polynomials of the defined variables */
    DefinedVariable *defined; /* variables n, n + 1, ... name common subexpressions */
    int *slot;                /* n + 1, all 0 between uses: for merging like terms */

    double *sosno, *ref;   /* n each, or NULL: the suffixes that declare sets */
    double *row_constants; /* they move the sides at the end, since the sides may come later */
    bool has_sides, has_bounds;
    long long expressions; /* of rows and objectives, so far */
} Nl;

/* True for a file that must not be decoded as text. */
bool nl_is_binary(Span bytes);

bool nl_read_header(Nl *nl);

/* A record is a line of a text file. At the end of the file these return false and −1, without failing. */
bool nl_next_record(Nl *nl);
int nl_next_key(Nl *nl);

int nl_integer(Nl *nl, const char *what, int least, int most);
double nl_number(Nl *nl);            /* never NaN */
double nl_constant(Nl *nl, int key); /* n, or the whole numbers s and l */
Span nl_name(Nl *nl);

/* The index, below `size`, that begins the next record. */
int nl_next_index(Nl *nl, int size);

/* These push terms on the stack: variable j, which may be a defined one, and an expression tree that
 * has `depth` operators above it. */
bool nl_push_variable(Nl *nl, int j, double coefficient);
bool nl_push_expression(Nl *nl, int depth);

/* Empties the stack into the definition of variable j. */
bool nl_define(Nl *nl, int j);

#endif
