/* Bounds and certificates, checked against the data alone, so that they owe nothing to the factors.
 *
 * For any multipliers y and d = c − Aᵀy, each feasible x has cᵀx = yᵀ(Ax) + dᵀx, and so
 *
 *     cᵀx ≥ Σᵢ min(yᵢlᵢ, yᵢuᵢ) + Σⱼ min(dⱼ·lowerⱼ, dⱼ·upperⱼ).
 *
 * With c = 0, a positive right side proves that there is no feasible x (Farkas's lemma). */
#include "simplex/state.h"

#include <float.h>

/* A dⱼ that points to a missing bound counts as 0 if it is below this share of the terms that cancelled in
 * it. In a bound it may also be as large as the optimality test allows, but no more than a small share of
 * cⱼ: a cost is no rounding error, however small. */
#define CANCELLATION 1e-11
#define NEGLIGIBLE_SHARE_OF_COST 1e-2
/* Models write bounds like this for "none". They count as missing for a dⱼ that is nothing but rounding. */
#define NOMINAL_BOUND 1e8
#define PURE_ROUNDING 1e-14
/* A ray may break a row by this share of the row's terms. */
#define RAY_TOLERANCE 1e-9

/* A sum, with an upper estimate of its rounding error in units of DBL_EPSILON. */
typedef struct {
    double value, error;
} Sum;

static inline void add_term(Sum *sum, double term)
{
    sum->value += term;
    sum->error += term == 0 ? 0 : fabs(sum->value) + fabs(term);
}

/* Takes the rows' part of the bound. Leaves d in lp->reduced, the rounding error of each dⱼ in lp->sums, and
 * in lp->duals the multipliers, less those that point to a missing side. */
static Sum combine_rows(Simplex *lp, const double *y, double sign)
{
    const Sparse *A = &lp->A;
    double *d = lp->reduced;
    double *error = lp->sums.value;
    Sum sum = {0};
    for (int i = 0; i < lp->m; i++) {
        double multiplier = sign * y[i];
        double side = (multiplier > 0 ? lp->lower : lp->upper)[lp->n + i];
        lp->duals[i] = multiplier = isinf(side) ? 0 : multiplier;
        if (multiplier == 0) continue;
        add_term(&sum, multiplier * side);
        for (int k = A->start[i], end = A->start[i + 1]; k < end; k++) {
            int j = A->index[k];
            double term = multiplier * A->value[k];
            d[j] -= term;
            error[j] += fabs(d[j]) + fabs(term);
        }
        lp->steps += 10 + 2 * sparse_row_length(A, i);
    }
    return sum;
}

/* The right side above, less its rounding error, for these costs; NULL stands for c = 0. */
static double lagrangian(Simplex *lp, const double *cost, const double *y, double sign, double negligible)
{
    for (int j = 0; j < lp->n; j++) lp->reduced[j] = cost ? cost[j] : 0;
    Sum sum = combine_rows(lp, y, sign);
    bool finite = true;
    for (int j = 0; j < lp->n; j++) {
        double d = lp->reduced[j];
        double error = lp->sums.value[j];
        double bound = d > 0 ? lp->lower[j] : lp->upper[j];
        lp->sums.value[j] = 0;
        if (isinf(bound) || (fabs(bound) >= NOMINAL_BOUND && fabs(d) <= PURE_ROUNDING * error)) {
            double most = cost && cost[j] != 0 ? NEGLIGIBLE_SHARE_OF_COST * fabs(cost[j]) : INFINITY;
            finite &= fabs(d) <= smaller(negligible, most) + CANCELLATION * error;
            bound = clamp(lp->at.x[j], lp->lower[j], lp->upper[j]);
            lp->reduced[j] = 0;
        }
        add_term(&sum, d * bound);
        double reach =
            larger(fabs(lp->lower[j]), fabs(lp->upper[j])); /* counts if the sign of dⱼ is in doubt */
        sum.error += error * (fabs(d) <= DBL_EPSILON * error && reach < NOMINAL_BOUND ? reach : fabs(bound));
    }
    lp->steps += 6.0 * lp->n + 2.0 * lp->m;
    return finite && isfinite(sum.value) ? sum.value - DBL_EPSILON * sum.error : -INFINITY;
}

static void unscale_multipliers(Simplex *lp, double factor)
{
    for (int i = 0; i < lp->m; i++) lp->duals[i] *= factor / lp->scale[lp->n + i];
    for (int j = 0; j < lp->n; j++) lp->reduced[j] *= factor / lp->scale[j];
    lp->steps += variable_count(lp);
    lp->bound_known = true;
}

static double bound_from(Simplex *lp, const double *y)
{
    return lagrangian(lp, lp->true_cost, y, 1, 2 * (FINAL_DUAL_TOLERANCE + lp->dual_noise));
}

/* y for the costs that the basic variables have in `cost`. */
static const double *multipliers_for(Simplex *lp, const double *cost)
{
    SolveKind kind = {{0, 0}, NULL};
    scatter_clear(&lp->work);
    for (int p = 0; p < lp->m; p++)
        if (cost[lp->at.basic[p]] != 0) scatter_add(&lp->work, p, cost[lp->at.basic[p]]);
    lu_solve_transposed(&lp->lu, &lp->work, &kind);
    return lp->work.value;
}

/* The perturbed costs give the better y, unless they leave some dⱼ pointing to a missing bound. */
void prove_bound(Simplex *lp)
{
    double bound =
        bound_from(lp, lp->duals_current || !lp->factored ? lp->y : multipliers_for(lp, lp->at.cost));
    if (bound == -INFINITY && lp->factored && lp->costs_changed)
        bound = bound_from(lp, multipliers_for(lp, lp->true_cost));
    bound *= lp->cost_scale;
    lp->bound = bound + lp->c0;
    if (lp->c0 != 0 && bound != 0) lp->bound -= DBL_EPSILON * fabs(lp->bound);
    unscale_multipliers(lp, lp->cost_scale);
}

bool prove_infeasible(Simplex *lp, double sign)
{
    double largest = vector_largest(lp->m, lp->rho.value);
    lp->bound_known = false;
    if (!(lagrangian(lp, NULL, lp->rho.value, sign, CANCELLATION * largest) > 0)) return false;
    lp->bound = INFINITY;
    unscale_multipliers(lp, 1);
    return true;
}

static bool rows_allow_ray(const Simplex *lp, const double *ray)
{
    const Sparse *A = &lp->A;
    for (int i = 0; i < lp->m; i++) {
        Sum drift = {0};
        for (int k = A->start[i]; k < A->start[i + 1]; k++) add_term(&drift, A->value[k] * ray[A->index[k]]);
        double side = (drift.value > 0 ? lp->upper : lp->lower)[lp->n + i];
        if (isfinite(side) && fabs(drift.value) > RAY_TOLERANCE * drift.error) return false;
    }
    return true;
}

bool prove_unbounded(Simplex *lp, int v, double direction)
{
    double *ray = lp->ray;
    vector_fill(lp->n, 0, ray);
    if (v < lp->n) ray[v] = direction;
    for (int p = 0; p < lp->m; p++) {
        int j = lp->at.basic[p];
        double rate = -direction * lp->column.value[p];
        if (j < lp->n && fabs(rate) > CANCELLATION && isinf(rate > 0 ? lp->upper[j] : lp->lower[j]))
            ray[j] = rate;
    }
    Sum slope = {0};
    for (int j = 0; j < lp->n; j++) add_term(&slope, lp->true_cost[j] * ray[j]);
    lp->steps += 3.0 * sparse_nonzeros(&lp->A) + 5.0 * variable_count(lp);
    if (slope.value >= -RAY_TOLERANCE * slope.error || !rows_allow_ray(lp, ray)) return false;
    for (int j = 0; j < lp->n; j++) ray[j] *= lp->scale[j];
    return true;
}
