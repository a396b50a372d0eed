/* A dual active-set method for small convex QPs and for their perspective relaxations, with warm starts.
 *
 *     split.h         the form of the problem: switches, a diagonal, and what couples the variables
 *     state.h         the dual function, and the notation
 *     newton.c        the direction          line_search.c   the step
 *     dual_bound.c    the proof              active_set.c    the loop
 *     setup.c         the arrays and the scales
 *
 * Binaries range over [0, 1]. Every iterate gives a bound, so a solve can end as soon as that is enough. */
#ifndef MBQP_ACTIVE_ACTIVE_SET_H
#define MBQP_ACTIVE_ACTIVE_SET_H

#include "base/budget.h"
#include "proof/evidence.h"

typedef struct ActiveSet ActiveSet;

typedef enum {
    ACTIVE_STOPPED,   /* by the budget; active_set_iterate goes on from there */
    ACTIVE_CUTOFF,    /* the bound has reached the cutoff; it is INFINITY if the box holds no solution */
    ACTIVE_CONVERGED, /* as far as was asked */
    ACTIVE_STALLED    /* by rounding, or by the limit on iterations */
} ActiveStatus;

/* When to stop. */
typedef struct {
    double cutoff;
    /* Enough, if the bound can rise by no more than this share of the way to the cutoff. With 0 the solve
     * goes on until x is optimal and meets the rows to nearly all digits. */
    double accuracy;
    int iterations; /* at most, since the box was set */
} ActiveGoal;

/* The arrays belong to the engine. */
typedef struct {
    double bound;         /* proved: no solution in the box is below it */
    double *x;            /* n: in the box, but it may break rows unless the solve has converged */
    double *y;            /* m: the multipliers of `bound`, positive at a lower side */
    double *reduced_cost; /* n: by how much the bound rises if a free binary is 1 (> 0) or 0 (< 0) */
} ActiveResult;

/* About the ticks that active_set_open takes; INFINITY if the model is too large. */
double active_set_setup_ticks(const Model *model);

/* For boxes inside [lower, upper]. `*opened` is NULL after an error, and also if the method does not apply:
 * H is not proved positive semidefinite, or a variable has neither a square nor a bound. */
mbqp_error active_set_open(ActiveSet **opened, const Model *model, const double *lower, const double *upper,
                           const Budget *budget);

/* NULL is fine. */
void active_set_close(ActiveSet *solver);

/* Begins a solve, from the last iterate. `distance` is a guess at how far the bound may rise, or INFINITY. */
void active_set_begin(ActiveSet *solver, const double *lower, const double *upper, double distance,
                      const Budget *budget);

ActiveStatus active_set_iterate(ActiveSet *solver, ActiveGoal goal, const Budget *budget);

const ActiveResult *active_set_result(const ActiveSet *solver);

/* Adds the evidence for the result's bound (dual_evidence.c). The variables from `first_plain` on have no
 * square, are at least 0, and may be switched only by a row x ≤ z: only rows are listed for them. */
void active_set_evidence(ActiveSet *solver, int first_plain, Evidence *evidence);

/* The iterate as a warm start, of so many floats. */
int active_set_state_length(const ActiveSet *solver);
void active_set_save(const ActiveSet *solver, float *state);
void active_set_restore(ActiveSet *solver, const float *state);

#endif
