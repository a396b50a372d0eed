/* Path inequalities for fixed charges (Van Roy and Wolsey, "Valid inequalities and separation for
 * uncapacitated fixed charge networks", 1985). In lot sizing they are the (l, S) inequalities, which describe
 * the convex hull of one item.
 *
 * Measure each variable from its lower bound. Add up equations along a path, each time cancelling a variable
 * that flows out of those so far, and leave the remaining outflows out. The first r of them then give
 * Σ aⱼxⱼ ≥ Dᵣ with aⱼ > 0. Say that xⱼ joins the sum after the r-th, and is 0 unless its indicator bⱼ is 1.
 * At the end of the path, where the largest right side is D, the term aⱼxⱼ may be replaced by (D − Dᵣ)·bⱼ,
 * and so for any set of such terms. For if bⱼ is the first of them that is 1, the terms that were kept reach
 * Dᵣ. */
#include "relax/lp/separation.h"

/* Longer paths add little, since stock is seldom carried that far. */
#define LONGEST_PATH 12

typedef struct {
    Separation *separation;
    Scatter sum;           /* of the rows so far, as sum·x ≥ rhs */
    double rhs, magnitude; /* the second is of all the terms behind the first, for its rounding error */
    double demand;         /* D */
    Scatter inflow;        /* the largest positive coefficient that each variable has had in the sum */
    double *demand_before; /* by variable: D before it first had one */
    int rows[LONGEST_PATH], length;
} FlowPath;

/* Returns false if the row or a variable lacks the bound that is needed. */
static bool extend_path(FlowPath *path, int i, double multiplier)
{
    const Model *linear = path->separation->linear;
    const Sparse *A = &linear->A;
    double side = multiplier * (multiplier > 0 ? linear->row_lower : linear->row_upper)[i];
    path->rows[path->length++] = i;
    path->rhs += side - fabs(multiplier) * linear->row_error[i];
    path->magnitude += fabs(side);
    for (int k = A->start[i]; k < A->start[i + 1]; k++) {
        int j = A->index[k];
        double a = multiplier * A->value[k];
        path->rhs -= a * linear->lower[j];
        path->magnitude += fabs(a) * (1 + fabs(linear->lower[j]));
        scatter_add(&path->sum, j, a);
        double rise = path->sum.value[j] - path->inflow.value[j];
        if (rise <= CANCELLED) continue;
        if (path->inflow.value[j] == 0) path->demand_before[j] = path->demand;
        scatter_add(&path->inflow, j, rise);
    }
    path->separation->ticks += 20.0 * sparse_row_length(A, i);
    path->demand = larger(path->demand, path->rhs - SAFETY_MARGIN * path->magnitude);
    return isfinite(path->magnitude);
}

/* Each term takes the form that is smaller at the point. The cut is built negated, as ≤. */
static void add_path_inequality(FlowPath *path)
{
    Separation *separation = path->separation;
    const Model *linear = separation->linear;
    double rhs = -path->demand;
    for (int k = 0; k < path->inflow.count; k++) {
        int j = path->inflow.index[k], off = 0;
        double a = path->inflow.value[j];
        double rest = path->demand - path->demand_before[j];
        int b =
            linear->lower[j] == 0 ? lifted_indicator(separation->lifted, j, 0, linear->upper[j], &off) : -1;
        if (b >= 0 && rest * fabs(separation->x[b] - off) < a * separation->x[j]) {
            scatter_add(&separation->row, b, off ? rest : -rest);
            rhs += off * rest;
        } else {
            scatter_add(&separation->row, j, -a);
            rhs -= a * linear->lower[j];
        }
    }
    separation->ticks += 25.0 * path->inflow.count;
    Evidence *reason = add_candidate(separation, rhs, false) ? give_reason(separation, BY_SEARCH) : NULL;
    for (int r = 0; reason && r < path->length; r++) evidence_add_row(reason, path->rows[r], 1);
    for (int k = 0; reason && k < path->inflow.count; k++) {
        int j = path->inflow.index[k];
        if (j < separation->lifted->model->n && separation->lifted->variable_upper[j].binary >= 0)
            evidence_add_row(reason, separation->lifted->variable_upper[j].row, 1);
    }
}

static bool is_new_equation(const FlowPath *path, int i)
{
    for (int r = 0; r < path->length; r++)
        if (path->rows[r] == i) return false;
    return path->separation->linear->row_lower[i] == path->separation->linear->row_upper[i];
}

/* Goes on along the largest continuous outflow that has another equation. */
static bool follow_outflow(FlowPath *path)
{
    const Model *linear = path->separation->linear;
    int entry = -1;
    double largest = INTEGRALITY_TOLERANCE, multiplier = 0;
    for (int t = 0; t < path->sum.count; t++) {
        int j = path->sum.index[t];
        double outflow = -path->sum.value[j] * (path->separation->x[j] - linear->lower[j]);
        if (!is_continuous(linear, j) || outflow <= largest) continue;
        path->separation->ticks += 10.0 * sparse_row_length(&linear->At, j);
        for (int k = linear->At.start[j]; k < linear->At.start[j + 1] && outflow > largest; k++) {
            if (!is_new_equation(path, linear->At.index[k])) continue;
            largest = outflow;
            entry = k;
            multiplier = -path->sum.value[j] / linear->At.value[k];
        }
    }
    return entry >= 0 && path->length < LONGEST_PATH &&
           extend_path(path, linear->At.index[entry], multiplier);
}

static void follow_path(FlowPath *path, int i, double sign)
{
    scatter_clear(&path->sum);
    scatter_clear(&path->inflow);
    path->rhs = path->magnitude = path->demand = path->length = 0;
    for (bool goes_on = extend_path(path, i, sign); goes_on; goes_on = follow_outflow(path))
        if (path->demand > 0) add_path_inequality(path);
}

/* Whether sign·(row i) has an inflow whose indicator is fractional. */
static bool starts_path(const Separation *separation, int i, double sign)
{
    const Sparse *A = &separation->lifted->model->A;
    for (int k = A->start[i]; k < A->start[i + 1]; k++) {
        int b = separation->lifted->variable_upper[A->index[k]].binary;
        if (sign * A->value[k] > 0 && b >= 0 && is_fractional(separation, b)) return true;
    }
    return false;
}

void separate_paths(Separation *separation)
{
    const Model *model = separation->lifted->model;
    FlowPath path = {.separation = separation};
    path.sum = scatter_new(&separation->scratch, separation->linear->n);
    path.inflow = scatter_new(&separation->scratch, separation->linear->n);
    path.demand_before = NEW(&separation->scratch, double, separation->linear->n);
    separation->ticks += 4 * model_size(model);
    for (int i = 0; i < model->m && !separation_is_over(separation); i++)
        for (int sign = -1; sign <= 1 && model->row_lower[i] == model->row_upper[i]; sign += 2)
            if (starts_path(separation, i, sign)) follow_path(&path, i, sign);
}
