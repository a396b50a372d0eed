/* The interior point method for a model with quadratic rows, convex or not: a barrier method on the augmented
 * Lagrangian (Armand and Omheni, "A mixed logarithmic barrier-augmented Lagrangian method for nonlinear
 * optimization", 2017). In the notation of iterate.h, with q(x) for Ax, it solves a series of subproblems
 *
 *     minimise  φ = f(x) − μ·Σ log g + ½·yᵀDy    subject to   q(x) − s + D(y − λ) = 0.
 *
 * The diagonal D > 0 makes the rows soft. So each subproblem is feasible and its multipliers y are unique,
 * even if the rows conflict, repeat each other or leave no interior, as x₁x₂ = 0 does. No restoration phase
 * is needed, and the Newton matrix can be factored in any order. After each subproblem λ becomes y, and μ and
 * D fall. If the rows cannot be met, x tends to a local minimum of their squared violations.
 *
 * start_nonlinear.c sets up the first subproblem, step_nonlinear.c takes a step, and nonlinear.c runs the
 * series. */
#ifndef MBQP_IPM_NONLINEAR_H
#define MBQP_IPM_NONLINEAR_H

#include "ipm/step.h"
#include "ipm/tangent.h"

/* The filter keeps the latest so many entries. Few subproblems take more steps. */
enum { FILTER_SIZE = 16 };

typedef struct {
    double theta, phi; /* θ is the norm of the soft rows' residuals, in the units */
} FilterEntry;

/* Must stay where it is while it is open. `{0}` may be closed. */
typedef struct {
    Tangent tangent;
    Iterate iterate;        /* on the linearised model. Its `activity` is q(x) + D(y − λ) */
    Newton newton;          /* its `softness` is D */
    double *lambda;         /* m */
    double *centre;         /* n: the cold start */
    double *bend;           /* m: the products of Δx in each row */
    double mu, softness;    /* μ and D, in the units */
    double softness_per_mu; /* D is at most this many times μ */
    double last_violation;  /* of the rows after the last subproblem, likewise */
    double shift;           /* the last one that the inertia correction needed, likewise */
    bool shifted;           /* the last step needed it */
    double length;          /* of that step */
    FilterEntry filter[FILTER_SIZE];
    int steps; /* on this subproblem */
    Arena arena;
} Nonlinear;

/* As ipm_run. The result's y has a place for every row. */
mbqp_error ipm_run_nonlinear(const Model *model, const IpmSettings *settings, const Budget *budget,
                             IpmResult *result);

/* Returns MBQP_ERROR_STOPPED if the Newton matrix does not fit in the budget. The caller closes it anyway. */
mbqp_error nonlinear_open(Nonlinear *run, const Model *model, IpmSettings settings, const Budget *budget);
void nonlinear_close(Nonlinear *run);

/* Places the iterate at the start that the settings ask for, and sets μ. */
void nonlinear_start(Nonlinear *run, const IpmSettings *settings, const Budget *budget);

/* Brings the iterate up to date with v, y, λ and D. */
void nonlinear_evaluate(Nonlinear *run, const Budget *budget);

/* Returns false, with the iterate as it was, if the budget ends or no direction can be found. */
bool step_nonlinear(Nonlinear *run, const Budget *budget);

#endif
