/* The reader of AMPL's .nl format (D. M. Gay, "Writing .nl Files"). After ten lines of text, a file is a
 * run of segments, each a key letter and numbers. The numbers are text in a file that begins with g, and
 * machine words in one that begins with b; nl_scan.c hides the difference. */
#ifndef MBQP_IO_NL_H
#define MBQP_IO_NL_H

#include "io/reader.h"

/* Deeper than any modelling system nests a quadratic, and shallow enough for a small stack. */
enum { NL_DEEPEST = 500 };

/* A growing list of terms. A polynomial is a run of them. */
typedef struct {
    Triplet *at;
    int count, capacity;
} Terms;

typedef struct {
    int start, count;
    bool known;
} DefinedVariable;

typedef struct {
    Reader *reader;
    Span rest, line;
    const char *at; /* the record that is being read */
    bool binary, big_endian;
    int n, m, objectives, defined_count;
    long long missing_nonzeros; /* those of J and G that the header promises and that have not come yet */

    int row;                  /* whose expression is being read: a row or the OBJECTIVE */
    Terms stack;              /* the operands of the operators that are open */
    Terms definitions;        /* the polynomials of the defined variables */
    DefinedVariable *defined; /* variables n, n + 1, ... name common subexpressions */
    int *slot;                /* n + 1, all 0 between uses: for merging like terms */
    int unpolled;             /* terms that were made since the last poll */
} Nl;

/* True for a file that must not be decoded as text. */
bool nl_is_binary(Span bytes);

bool nl_read_header(Nl *nl);

/* A record is a line of a text file. Both return false at the end of the file, without failing. */
bool nl_next_record(Nl *nl);
bool nl_next_key(Nl *nl, char *key);

bool nl_integer(Nl *nl, const char *what, int least, int most, int *value);
bool nl_number(Nl *nl, double *value);             /* never NaN */
bool nl_constant(Nl *nl, char key, double *value); /* n, or the whole numbers s and l */
bool nl_name(Nl *nl, Span *name);

/* "index value" on a record of its own. */
bool nl_pair(Nl *nl, int size, int *index, double *value);

/* These push terms on the stack: variable j, which may be a defined one, and a whole expression tree. */
bool nl_push_variable(Nl *nl, int j, double coefficient);
bool nl_push_expression(Nl *nl);

/* Empties the stack into the definition of variable j. */
bool nl_define(Nl *nl, int j);

#endif
