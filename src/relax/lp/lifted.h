/* The extended formulation: the model, lifted to a space where its objective is linear. The variables are, in
 * this order:
 *
 *     x   the model's own;
 *     z   linear forms lᵀx, which turn a convex block of f or of a row into a sum of squares;
 *     w   one for each product or square of the above (products.h);
 *     s   the shares of the cones that have several squares (cones.h).
 *
 * The rows are the model's linear ones, the definitions of the z, the quadratic rows, which are linear in (x,
 * w), and the products of equations with variables. The inequalities that tie a w to its factors are not
 * here: rlt.c adds a fixed set of them, and envelopes.c separates those that a point violates. */
#ifndef MBQP_RELAX_LP_LIFTED_H
#define MBQP_RELAX_LP_LIFTED_H

#include "base/tolerances.h"
#include "model/variable_bounds.h"
#include "relax/lp/cones.h"
#include "relax/lp/products.h"

#include <math.h>

/* A proof cannot speak of the z, the cones and the implied integers. A plain formulation also has no new
 * rows, and only the products that the model has. */
typedef enum { LIFT_ALL, LIFT_PROVABLE, LIFT_PLAIN } LiftingLevel;

/* `{0}` may be closed. */
typedef struct {
    const Model *model;
    Model linear; /* its bounds are the box that it was opened with, and its first rows the model's */
    Products products;
    Cones cones;                                    /* in the products' arena */
    int first_quadratic, end_quadratic;             /* the rows of `linear` that stand for quadratic rows */
    VariableBound *variable_lower, *variable_upper; /* n, in the products' arena */
    Triplet
        *multiplied; /* likewise: row end_quadratic + r of a provable one is equation `row` times x[column] */
} Lifted;

/* Ends with MBQP_ERROR_STOPPED if the budget does. The caller closes it in any case. */
mbqp_error lifted_open(Lifted *lifted, const Model *model, const double *lower, const double *upper,
                       LiftingLevel level, const Budget *budget);
void lifted_close(Lifted *lifted);

/* The products and the cones: all that the LP only approximates. */
static inline int lifted_curved_count(const Lifted *lifted)
{
    return lifted->products.count + lifted->cones.count;
}

/* The range of an implied integer, a continuous variable of the model that `linear` knows to be whole. */
static inline Interval whole_range(Interval range)
{
    return (Interval){ceil(range.lower - INTEGRALITY_TOLERANCE) + 0.0,
                      floor(range.upper + INTEGRALITY_TOLERANCE)};
}

/* indicator_of, for any variable of the extended formulation. */
static inline int lifted_indicator(const Lifted *lifted, int j, double lower, double upper, int *off)
{
    if (j >= lifted->model->n) return -1;
    return indicator_of(lifted->variable_lower[j], lifted->variable_upper[j], lower, upper, off);
}

#endif
