/* From a relaxed point x̄ to a box: the candidates U in the order of their certainty Δⱼ = |x̄ⱼ − ½|, and the
 * first k of them fixed at their rounded values. For a general integer, x̄ⱼ − ⌊x̄ⱼ⌋ takes the place of x̄ⱼ. */
#ifndef MBQP_HEURISTICS_RELAX_SEARCH_FIXING_H
#define MBQP_HEURISTICS_RELAX_SEARCH_FIXING_H

#include "base/log.h"
#include "model/domain.h"

/* `{0}` may be closed. */
typedef struct {
    const double *relaxed; /* x̄ */
    int *order;            /* U: integers by falling Δ, then any continuous variables */
    int candidates;        /* |U| */
    Domain box;
    bool infeasible; /* proved of the whole model, by propagation */
    int root;        /* the box's changes before any fixing */
    Arena arena;
} Fixing;

/* U is the set `among` (n), or every variable if that is NULL; less the continuous ones unless they are
 * asked for. x̄ must outlive the fixing. */
mbqp_error fixing_open(Fixing *fixing, const Model *model, const double *relaxed, const bool *among,
                       bool continuous_too, const Budget *budget);

void fixing_close(Fixing *fixing);

/* k = ⌊p·|U|⌋ */
int fixing_count(const Fixing *fixing, double fix_ratio);

/* How many candidates have an integral x̄. */
int fixing_count_integral(const Fixing *fixing);

/* Keeps each general integer between ⌊x̄ⱼ⌋ and ⌈x̄ⱼ⌉ in all later boxes, as far as the rows allow. */
void fixing_limit_to_roundings(Fixing *fixing, const Budget *budget);

/* The next smaller k to try when k has failed. */
int fixing_retreat(const Fixing *fixing, int k);

/* Makes the box in which the first k candidates are fixed. If the rows do not allow that, it gives up
 * those that conflict with surer ones, and as many of the least certain as it takes to leave room for a
 * search. Returns how many it gave up. */
int fixing_apply(Fixing *fixing, int k, const Log *log, const Budget *budget);

#endif
