/* The dual active-set algorithm of Hager and Hearn ("Application of the dual active set algorithm to
 * quadratic network optimization", 1993), on the problem of split.h.
 *
 * Replace ½xᵀGx by its tangent at a point w, and give the rows multipliers y. Then xⱼ has the slope
 * gⱼ = (c + Gw + Cy)ⱼ, the variables no longer interact, and for any w and y
 *
 *     θ(w, y) = −½wᵀGw + min Σⱼ (dⱼxⱼ² + gⱼxⱼ)
 *
 * is a lower bound. The minimum is taken a block at a time: a binary z with the variables that it switches,
 * or any other variable alone. A switched variable that is on takes the best value tⱼ of its range, and z
 * weighs what that gains against its own slope. So max θ is the bound of the perspective relaxation, in which
 * xⱼ = z·tⱼ costs dⱼxⱼ²/z (Frangioni and Gentile, 2006; Günlük and Linderoth, 2010).
 *
 * θ has a kink wherever a variable has no square. Adding ½·proxⱼ·(tⱼ − centreⱼ)² makes the minimiser x unique
 * and θ smooth, with the gradient G(x − w) in w and Cᵀx in y. Each iteration takes the variables that are at
 * a bound as the active set, finds Newton's direction for the others, and searches along it, which may change
 * any number of them at once. Near the maximum the centres move to x and the terms are made smaller: the
 * proximal point method (Rockafellar, 1976), which DAQP too uses for a semidefinite H. */
#ifndef MBQP_ACTIVE_STATE_H
#define MBQP_ACTIVE_STATE_H

#include "active/active_set.h"
#include "active/split.h"

/* A variable in the present solve. */
typedef struct {
    int j;
    int on;              /* of its switch, or −1 if it has none and so ends its block */
    double lower, upper; /* of t */
    double square;       /* dⱼ; 0 for a binary, whose square is in its slope */
    double prox, centre;
    double compliance; /* 1 / (2·square + prox): how far t moves for a unit of slope */
    double g, dg;      /* the slope, and its change along the direction */
    double t;          /* the minimiser; a switched variable's value when it is on */
} Variable;

/* The smoothed θ on the line of the direction, with its first derivative and minus its second. */
typedef struct {
    double value, slope, curvature;
} OnLine;

struct ActiveSet {
    Split split;
    double *lower, *upper; /* columns: the box, and the rows' sides */
    double *tolerance;     /* rows: by how much a solution may miss the row */
    double *range;         /* columns: a typical distance for the variable to move */
    double *centre;        /* columns: kept here between solves */
    double scale;          /* what a typical variable adds to f over its range */

    Variable *live; /* in the order of split.order, without the blocks that are fixed at 0 */
    int live_count;
    double smoothing;     /* proxⱼ·rangeⱼ², in the units of f */
    double trust;         /* how far a step may move a multiplier, in units of the smoothing */
    double last_movement; /* when the centres last moved */
    int iterations;
    bool diverged; /* the iterate is no use as a start */

    double *x;                 /* columns */
    double *y, *dy, *residual; /* rows; the residual is Cᵀx */
    double *w, *dw, *Gw, *Gdw; /* coupled */
    double value;              /* of the smoothed θ, without c₀ */
    double movement;           /* the proximal terms' part of it */

    /* The Newton equations; see newton.c. */
    int free_count, *free; /* coupled: the places in G of the variables that can move */
    double *M, *B, *S, *u;
    int *M_first, *S_first, *B_first, *B_end;
    double *column; /* rows: a sparse vector being gathered, which is 0 between uses */
    int *pattern;

    ActiveResult result;
    double *proved_w;                                    /* coupled: the w of its bound */
    double *trial_y, *trial_costs, *fresh_Gw, *Gw_error; /* for dual_bound.c */
    Arena arena;
};

static inline bool is_inside(const Variable *v)
{
    return v->t > v->lower && v->t < v->upper;
}

/* Adds G·v to `product`, for a vector on the coupled variables that is mostly 0. */
void active_multiply(const Split *split, const double *v, double *product, const Budget *budget);

/* Sets dw, dy, Gdw and each dg, and returns the slope of θ along them. */
double active_direction(ActiveSet *solver, const Budget *budget);

/* Sets x, the residual, the value and the movement, from the slopes. */
void active_minimise(ActiveSet *solver, const Budget *budget);

/* Moves along the direction, on which θ starts with this slope, to near its maximum. Returns the step. */
double active_line_search(ActiveSet *solver, double slope, const Budget *budget);

/* Proves the bound of the present w and y, and keeps it in the result if it is the best. */
void active_prove_bound(ActiveSet *solver, const Budget *budget);

/* Makes the bound INFINITY if the multipliers `ray` prove that the rows cannot be met (Farkas's lemma). */
void active_prove_infeasible(ActiveSet *solver, const double *ray, const Budget *budget);

#endif
