/* Solving the sub-MBQP of a box: the last line of the paper's Algorithm 1, and of every large neighbourhood
 * search. */
#ifndef MBQP_HEURISTICS_SUB_MBQP_H
#define MBQP_HEURISTICS_SUB_MBQP_H

#include "heuristics/search.h"

typedef struct {
    const double *start; /* the whole model's n values, to be rounded and repaired; NULL for the tree alone */
    double cutoff;       /* only solutions below this are of interest */
    double gap;          /* relative; it counts if it is wider than the incumbent's */
    const Budget *trial; /* a search that has no solution when this ends gives up; or NULL */
    bool searches_locally; /* even with no start */
    bool presolve;
    bool narrate; /* in the incumbent's log */
} SubMbqp;

typedef struct {
    bool found;  /* a solution of the sub-MBQP */
    bool solved; /* proved: it has none below the cutoff that is better than those found */
} SubMbqpOutcome;

/* A sub-MBQP with far more continuous variables than integers spends its work on those. This fixes most of
 * the ones that are at the same bound in the shared relaxed point and in `centre`, and that share no row with
 * a free integer and are in no quadratic row. The box must be propagated. */
mbqp_error fix_settled_continuous(Search *search, Domain *box, const double *centre, const Budget *budget);

/* Solutions and rays reach the search's incumbent. Bounds do not: they hold for the box alone. */
mbqp_error solve_sub_mbqp(Search *search, const Domain *box, SubMbqp settings, const Budget *budget,
                          SubMbqpOutcome *outcome);

/* The same for a model that the caller has made, with the cutoff and log of its incumbent. */
mbqp_error presolve_and_solve(Search *search, Incumbent *incumbent, SubMbqp settings, const Budget *budget,
                              SubMbqpOutcome *outcome);

#endif
