/* Fix-and-propagate (Gamrath, Berthold, Heinz and Winkler, 2015), which is rounding with propagation: each
 * integer that is fixed narrows the choices of the next. */
#ifndef MBQP_HEURISTICS_DIVING_ROUNDING_H
#define MBQP_HEURISTICS_DIVING_ROUNDING_H

#include "base/random.h"
#include "linalg/vector.h"
#include "model/domain.h"

/* `{0}` may be closed. */
typedef struct {
    Domain domain;
    int root;      /* the changes of the first propagation, which are never undone */
    bool possible; /* that propagation found no conflict */
    int *order;    /* n: the free integers, as rounding_rank left them */
    double *doubt; /* n: their keys */
    Arena arena;
} Rounding;

mbqp_error rounding_open(Rounding *rounding, const Model *model, const Budget *budget);
void rounding_close(Rounding *rounding);

/* An integer with this relaxed value is rounded like a binary that is added to the number returned. A whole
 * value counts as a 1, unless it is the lower bound. */
static inline double rounding_base(const Model *model, int j, double value)
{
    return is_binary(model, j) ? 0 : larger(ceil(value - INTEGRALITY_TOLERANCE) - 1, model->lower[j]) + 0.0;
}

/* Sorts the free integers so that those nearest to 1 come first, with some noise, and returns their number.
 * Ones go first since it is they that decide: a one settles a whole group, where a zero settles nothing. */
int rounding_rank(Rounding *rounding, const double *x, double noise, Random *random, const Budget *budget);

/* Narrows xⱼ and propagates. On a conflict the domain is left as it was, and the result is false. */
bool try_interval(Domain *domain, int j, double lower, double upper, const Budget *budget);

/* Tries xⱼ ≥ base + 1 or xⱼ ≤ base, which fixes a binary. */
static inline bool rounding_branch(Rounding *rounding, int j, double base, bool up, const Budget *budget)
{
    return try_interval(&rounding->domain, j, up ? base + 1 : -INFINITY, up ? INFINITY : base, budget);
}

/* Fixes an integer to the nearest value that the domain has, or else to the next on the other side of
 * `value`. Returns false if both conflict. */
bool rounding_fix(Domain *domain, int j, double value, const Budget *budget);

/* Rounds all the integers of x in place, within the present domain, which it leaves as it was. It goes on
 * past a conflict, so the result may break rows. */
void rounding_finish(Rounding *rounding, double *x, double noise, Random *random, const Budget *budget);

/* For loops of fixings, which look at the budget once in a while. */
static inline bool rounding_must_stop(int fixings, const Budget *budget)
{
    enum { FIXINGS_PER_POLL = 64 };
    return (fixings + 1) % FIXINGS_PER_POLL == 0 && budget_exhausted(budget);
}

#endif
