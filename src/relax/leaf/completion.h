/* Completion of a partial solution: given values for the integers, the best values for the continuous
 * variables. What is left of the model is a linear or quadratic program, the fixed-integer subproblem of
 * fixed_integer.h. */
#ifndef MBQP_RELAX_LEAF_COMPLETION_H
#define MBQP_RELAX_LEAF_COMPLETION_H

#include "model/incumbent.h"

typedef enum {
    COMPLETION_UNKNOWN,    /* no solution was found, and nothing is proved beyond `bound` */
    COMPLETION_FEASIBLE,   /* a solution, but perhaps not the best: cut short, or nonconvex */
    COMPLETION_OPTIMAL,    /* a solution, and `bound` meets it within the incumbent's gap */
    COMPLETION_INFEASIBLE, /* proved: these integers have no solution */
    COMPLETION_UNBOUNDED   /* proved: they have solutions, and f has no lower bound on them */
} CompletionStatus;

typedef struct {
    CompletionStatus status;
    double objective; /* of the solution that was offered, or INFINITY */
    double bound;     /* proved: no solution with these integers is below it; may be ±INFINITY */
} Completion;

typedef struct FixedInteger FixedInteger;

/* Rounds the integers of x, solves for the rest within the model's bounds, and offers the solution under
 * the name `source`. A ray is offered too. The continuous values in x matter only where quadratic rows
 * remain: the local solve starts from those that are finite. */
mbqp_error complete_solution(FixedInteger *subproblem, Incumbent *incumbent, const double *x,
                             const char *source, const Budget *budget, Completion *completion);

#endif
