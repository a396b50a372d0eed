/* Local search over the binaries, with moves that are read from the rows. Continuous variables keep the
 * values that they have in the start. */
#ifndef MBQP_LOCAL_LOCAL_H
#define MBQP_LOCAL_LOCAL_H

#include "base/random.h"
#include "model/incumbent.h"

/* Searches until the budget ends or the incumbent is final, and offers what it finds. The start may be
 * fractional or infeasible, and is then rounded and repaired; NULL is a random start. */
mbqp_error local_search(const Model *model, const double *start, Random *random, const Budget *budget,
                        Incumbent *incumbent);

#endif
