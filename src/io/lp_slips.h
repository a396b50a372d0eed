/* Almost anything is a name in an LP file, so a slip of the hand would become a variable in silence:
 * "(x" in "2 (x + y)", "y;" at the end of a line, "x²". What cannot be meant as a name is refused, and what
 * can gets a warning. The writer escapes such names, so that its files read back without either. */
#ifndef MBQP_IO_LP_SLIPS_H
#define MBQP_IO_LP_SLIPS_H

#include "io/reader.h"

/* Names that are slips if their parts turn out to be variables. `{0}` is empty. */
typedef struct {
    Mention *names;
    int count, capacity;
} Doubts;

/* Looks at the name that the next variable will get, and may leave the verdict to lp_settle_doubts. */
bool lp_check_new_name(Reader *reader, Doubts *doubts, Span name);

/* For the end of the file, when all variables are known. */
bool lp_settle_doubts(Reader *reader, const Doubts *doubts);

/* True if the name has a lone parenthesis, a typeset operator, or a comma or semicolon at its end. */
bool lp_looks_like_slip(Span name);

#endif
