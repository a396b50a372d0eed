/* Coordinate descent minimises F over the box, with the rows in an augmented Lagrangian. For any point x
 * and any multipliers π, the function F + Σᵢ πᵢ·((Ax)ᵢ − sideᵢ) is convex and at most f on the solutions,
 * so the least value of its tangent over the box is a bound, however far the descent has come. This is
 * the duality gap of Frank and Wolfe (1956). */
#ifndef MBQP_RELAX_CONVEX_TANGENT_H
#define MBQP_RELAX_CONVEX_TANGENT_H

#include "relax/convex/convexify.h"
#include "relax/node_bound.h"

typedef struct {
    const Model *model;
    Convexification F;
    double *penalty;   /* m: the penalty parameter ρᵢ, which is 2·squareᵢ for a squared row */
    double *slack;     /* m: by how much a solution may miss the row */
    double *curvature; /* n: of the augmented Lagrangian along xⱼ, at most */
    double *H_size;    /* n: Σₖ |Hⱼₖ| */

    double *x, *y;         /* n and m, in one array: the warm start */
    double *Hx, *activity; /* n and m; H is without its diagonal */
    double *pi;            /* m: ρᵢ·(how far (Ax)ᵢ + yᵢ/ρᵢ is outside the row's sides) */
    double *reduced_cost, *spatial_error;
    int rounds;
    const double *lower, *upper; /* n: the last box, for the evidence */
    Arena arena;
} ConvexBound;

/* The bound is value + decrease, less a rounding margin in proportion to the magnitude. */
typedef struct {
    double value;     /* of the Lagrangian at x */
    double decrease;  /* the least that its tangent adds over the box */
    double residual;  /* what the rows' violations might still add */
    double magnitude; /* of all that has been summed */
} Tangent;

/* Sets xⱼ, and returns the ticks that it took. */
double convex_move(ConvexBound *convex, int j, double value);

/* One round: updates the multipliers, and sweeps over the variables a few times. */
void convex_descend(ConvexBound *convex, const NodeBox *box, const Budget *budget);

/* The tangent at x. It also fills the reduced costs and the spatial errors. */
Tangent convex_tangent(ConvexBound *convex, const NodeBox *box, const Budget *budget);

#endif
