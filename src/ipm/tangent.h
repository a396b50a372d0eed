/* The derivatives of a model with quadratic rows, in the shape of a model with linear ones, so that the
 * Newton equations of iterate.h serve both. With q(x) for the activities of all the rows, linear ones first,
 *
 *     A  is the Jacobian ∇q(x)ᵀ,     2H  is the Hessian of the Lagrangian, ∇²f − Σ yᵢ∇²qᵢ.
 *
 * Their patterns are fixed, and may hold zeros. */
#ifndef MBQP_IPM_TANGENT_H
#define MBQP_IPM_TANGENT_H

#include "base/budget.h"
#include "model/model.h"

/* Where a product v·xⱼxₖ of row i goes: (i, j) and (i, k) of A, and unless j = k, (j, k) and (k, j) of H. */
typedef struct {
    int in_A[2], in_H[2];
} Places;

typedef struct {
    const Model *model;
    Model linearised;            /* f as it is, and all the rows with the Jacobian for A */
    Sparse H;                    /* of the Lagrangian, */
    double *H_diagonal;          /* with its diagonal apart */
    double *linear_A, *linear_H; /* the values of A where x = 0, and of H where y = 0 */
    int *transposed;             /* each entry of A has this place in its transpose */
    Places *places;              /* for each product */
} Tangent;

/* The arrays belong to the arena. */
mbqp_error tangent_open(Tangent *tangent, const Model *model, Arena *arena, const Budget *budget);

void tangent_set_jacobian(Tangent *tangent, const double *x, const Budget *budget);

/* `weight` multiplies f. */
void tangent_set_hessian(Tangent *tangent, double weight, const double *y, const Budget *budget);

/* Adds factor·Σ v·xⱼxₖ to each row's entry of `activity`. So q(x) is Ax with the factor −1, and along a step,
 * q(x + Δx) is q(x) + AΔx with the products of Δx added. */
void tangent_add_products(const Tangent *tangent, double factor, const double *x, double *activity);

#endif
