/* The notation and the iterate of the interior point method. Each row gets a variable sᵢ = (Ax)ᵢ, so that all
 * inequalities are bounds on v = (x, s). Each finite bound is a side, with a slack g > 0 to it and a
 * multiplier z > 0. The central path is where, for some μ > 0,
 *
 *     q − Σ ±z = 0,   with q = (∇f(x) − Aᵀy, y), + for a lower bound and − for an upper one
 *     Ax − s = 0
 *     g·z = μ on each side.
 *
 * In a nonconvex model, a proximal term ½·weight·Σ scaleⱼ·(xⱼ − centreⱼ)² is added to f for a while. It ties
 * each boxed variable to its start.
 *
 * Newton's method on these equations does not depend on the scaling, so the model is used as it stands. Only
 * the start, the norms and the safeguards need a scale, which the units provide: the scale factors of an
 * equilibration. */
#ifndef MBQP_IPM_ITERATE_H
#define MBQP_IPM_ITERATE_H

#include "ipm/newton.h"

typedef struct {
    int k;             /* its entry of v */
    double sign;       /* g = sign·(vₖ − bound) */
    double slack, z;   /* g is kept apart from v, since vₖ − bound would lose its digits */
    double target;     /* for g·z in the coming step */
    double correction; /* what the last centrality corrector added to that */
    double z_step;
} Side;

/* A perspective term d·x²/u; see perspective.h. */
typedef struct {
    int j;                            /* of x */
    const Switch *of;                 /* d and u */
    int places[2];                    /* of its product, in the iterate's `hessian` */
    double ratio, ratio_step;         /* r and Δr */
    double inverse_u, miss;           /* 1/u and x/u − r */
    double step_product, step_square; /* the Δr·Δu and Δr² that the coming step allows for */
} Term;

typedef struct {
    const Model *model;
    int size;              /* n + m */
    bool linear;           /* H = 0 */
    double *lower, *upper; /* size: the bounds on v. Where they meet, vₖ is fixed and has no sides */
    double *unit;          /* size: a natural step in vₖ */
    double widest_box;     /* a range wider than this is no guide to a unit */
    double objective_unit; /* what such a step does to f */

    double proximal_weight, *proximal_scale, *proximal_centre;

    double *v, *y;
    Side *sides;
    int side_count;
    Term *terms;
    int term_count;
    Model hessian; /* the model, with the products of the terms' Hessians at the ends of the rows of H */

    double objective;
    double *gradient;        /* n: ∇f(x) */
    double *q;               /* size */
    double *activity;        /* m: Ax */
    double *v_step, *y_step; /* the Newton direction */
    double *scratch;         /* size */
    Arena arena;
} Iterate;

/* How far the optimality conditions are from holding, each relative to the size of its terms. */
typedef struct {
    double primal, dual, gap;
} KktErrors;

static inline bool iterate_is_fixed(const Iterate *iterate, int k)
{
    return iterate->lower[k] >= iterate->upper[k];
}

static inline bool iterate_is_free(const Iterate *iterate, int k)
{
    return iterate->lower[k] == -INFINITY && iterate->upper[k] == INFINITY;
}

/* ---- start.c ---- */

/* Finds the sides and the units, and starts in the middle of the box, or where the settings say. The
 * caller frees the arena in any case. */
mbqp_error iterate_open(Iterate *iterate, const Model *model, const IpmSettings *settings, bool convex,
                        const Budget *budget);

/* Moves vₖ to at least `margin` from its bounds, or into the middle half of a narrower range. */
void iterate_push_inside(Iterate *iterate, int k, double margin);

/* Sets each g from v, and z = μ/g. */
void iterate_centre_sides(Iterate *iterate, double mu);

/* Mehrotra's start for a convex model: the step to the rows, pushed well inside the bounds. */
void iterate_start_from_step(Iterate *iterate, const Budget *budget);

/* The warm start for a convex model: the point of the central path's shape that is nearest to x and y, with a
 * duality gap of `gap`. */
void iterate_start_warm(Iterate *iterate, const double *x, const double *y, double gap, const Budget *budget);

/* ---- iterate.c ---- */

/* Brings the objective, the gradient, q and the activities up to date with v and y. */
void iterate_evaluate(Iterate *iterate, const Budget *budget);

KktErrors iterate_errors(Iterate *iterate);

/* The mean of g·z after steps of these lengths; with 0 and 0, the present μ. */
double iterate_complementarity(const Iterate *iterate, double primal_length, double dual_length);

/* Sets the diagonal of the Newton matrix. `shift` is added to 2H, and like `regularisation` is in the units.
 */
void iterate_load_matrix(Iterate *iterate, Newton *newton, double shift, double regularisation);

/* The Newton direction towards the sides' targets, once the matrix is factored. */
bool iterate_find_direction(Iterate *iterate, Newton *newton, const Budget *budget);

/* The longest steps along the direction that keep the slacks, and the multipliers, nonnegative. */
void iterate_step_limits(const Iterate *iterate, double *primal_limit, double *dual_limit);

void iterate_move(Iterate *iterate, double primal_length, double dual_length, const Budget *budget);

#endif
