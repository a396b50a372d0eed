/* The Lagrangian bound that a point and multipliers prove for the relaxation. It is worked out afresh from
 * the model and trusts nothing about where they came from. */
#ifndef MBQP_IPM_PROOF_H
#define MBQP_IPM_PROOF_H

#include "ipm/ipm.h"
#include "ipm/tangent.h"

/* For convex f, any x and any y, no feasible point is below
 *
 *     f(x) + Σᵢ min over lᵢ ≤ s ≤ uᵢ of yᵢ(s − (Ax)ᵢ) + Σⱼ min over the bounds of dⱼ(t − xⱼ),
 *
 * with d = ∇f(x) − Aᵀy, since f lies above its tangent at x. A square that is in no product keeps its
 * curvature. As in the simplex method, a dⱼ that points to a missing bound must be a residue of rounding.
 * Entries of y that point to a missing side of their row are cleared first. */
double proved_bound(const Model *model, const double *x, double *y, const Budget *budget);

/* The same with perspective terms. A switched variable is minimised together with its binary, over a range
 * that stands for the rows which hold only the two; so their y are cleared too. No binary may have a square
 * that is in no product. `slope` (n) gets the binaries' reduced costs, and 0 elsewhere. Both arrays may be
 * NULL. */
double proved_perspective_bound(const Model *model, const Switch *switches, const double *x, double *y,
                                double *slope, const Budget *budget);

/* Whether the row holds just a switched variable and its binary. */
bool is_switch_row(const Model *model, const Switch *switches, int i);

/* The bound with quadratic rows. They join f at their multipliers, and if that Lagrangian is convex, the
 * bound above holds for it. Without the objective, the bound is INFINITY if the rows are proved to conflict.
 * In any other case it is −INFINITY. The tangent's Hessian is overwritten. */
mbqp_error proved_lagrangian_bound(Tangent *tangent, bool with_objective, const double *x, const double *y,
                                   const Budget *budget, double *bound);

/* Whether some variable or linear row has no value to take. */
bool bounds_cross(const Model *model);

/* The most by which x breaks a row. */
double largest_row_violation(const Model *model, const double *x);

#endif
