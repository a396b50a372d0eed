/* Coefficient tightening. If aᵀx ≤ u can be passed by at most e = max aᵀx − u, then a binary with
 * |aⱼ| > e switches the row off at one of its values, and |aⱼ| = e does that as well. The solutions stay,
 * and the relaxation shrinks: x ≤ 1000y with x ≤ 5 becomes x ≤ 5y. */
#include "model/presolve/draft.h"

#include <float.h>

/* A smaller excess would leave coefficients near the feasibility tolerance. */
#define SMALLEST_EXCESS 1e-3
/* A coefficient is worth changing if it is at least this many times the excess. */
#define WORTHWHILE_RATIO 1.01
/* The rounding error of the excess must vanish in the feasibility tolerance. */
#define LARGEST_ROUNDING (0.05 * FEASIBILITY_TOLERANCE)

/* e for sign·(Ax)ᵢ ≤ limit, or INFINITY if it is unbounded or in doubt. */
static double row_excess(const Model *model, int i, double sign, double limit)
{
    double excess = -limit, magnitude = fabs(limit);
    for (int k = model->A.start[i]; k < model->A.start[i + 1]; k++) {
        double a = sign * model->A.value[k];
        double term = a * (a > 0 ? model->upper : model->lower)[model->A.index[k]];
        excess += term;
        magnitude += fabs(term);
    }
    return DBL_EPSILON * magnitude * sparse_row_length(&model->A, i) <= LARGEST_ROUNDING ? excess : INFINITY;
}

static void tighten_row(Draft *draft, int i, double sign, double *side)
{
    Model *model = &draft->model;
    double excess = row_excess(model, i, sign, sign * *side);
    if (excess < SMALLEST_EXCESS) return;
    bool changed = false;
    for (int k = model->A.start[i]; k < model->A.start[i + 1]; k++) {
        int j = model->A.index[k];
        double a = sign * model->A.value[k];
        if (!model->binary[j] || draft_is_fixed(draft, j) || fabs(a) < WORTHWHILE_RATIO * excess) continue;
        if (a > 0) *side -= sign * (a - excess);
        model->A.value[k] = sign * copysign(excess, a);
        changed = true;
    }
    draft->changes += changed;
}

void tighten_coefficients(Draft *draft)
{
    Model *model = &draft->model;
    for (int i = 0; i < model->m; i++) {
        bool has_lower = isfinite(model->row_lower[i]), has_upper = isfinite(model->row_upper[i]);
        if (has_upper && !has_lower) tighten_row(draft, i, 1, &model->row_upper[i]);
        if (has_lower && !has_upper) tighten_row(draft, i, -1, &model->row_lower[i]);
    }
    budget_charge(draft->budget, 10.0 * model->m + 4.0 * sparse_nonzeros(&model->A));
}
