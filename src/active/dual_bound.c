/* The dual function θ of state.h as a proof: without the proximal terms, from fresh slopes, with each binary
 * at 0 or 1, and with every rounding error taken off. It holds for any w and y. With f left out, a positive θ
 * proves that the box holds no solution. */
#include "active/state.h"

#include "model/parabola.h"

#include <assert.h>
#include <float.h>

/* A sum of lower bounds. */
typedef struct {
    double value, size; /* Σ terms, and Σ |terms| */
    int terms;
} Floor;

static void add_term(Floor *sum, double term)
{
    sum->value += term;
    sum->size += fabs(term);
    sum->terms++;
}

static double floor_of(Floor sum)
{
    return sum.value - (sum.terms + 2) * DBL_EPSILON * sum.size;
}

static double parabola_floor(double square, double slope, double lower, double upper)
{
    double t = best_step(slope, square, lower, upper);
    if (isinf(t)) return -INFINITY;
    return (square * t + slope) * t - 4 * DBL_EPSILON * (fabs(square * t * t) + fabs(slope * t));
}

/* The least of dⱼt² + gⱼt over [lower, upper], for any gⱼ within the rounding error of the computed one. */
static double least_term(const ActiveSet *solver, bool with_objective, int j, double lower, double upper)
{
    const Split *split = &solver->split;
    const Sparse *C = &split->C;
    int p = with_objective ? split->place[j] : -1;
    double g = with_objective ? split->c[j] : 0, size = fabs(g), square = with_objective ? split->d[j] : 0;
    for (int k = C->start[j]; k < C->start[j + 1]; k++) {
        double term = C->value[k] * solver->trial_y[C->index[k]];
        g += term;
        size += fabs(term);
    }
    if (p >= 0) g += solver->fresh_Gw[p], size += fabs(solver->fresh_Gw[p]);
    double error = (sparse_row_length(C, j) + 4) * DBL_EPSILON * size + (p < 0 ? 0 : solver->Gw_error[p]);
    double least = upper >= 0 ? parabola_floor(square, g - error, larger(lower, 0), upper) : INFINITY;
    return lower < 0 ? smaller(least, parabola_floor(square, g + error, lower, smaller(upper, 0))) : least;
}

/* The block that ends in the binary z, at the better of its values. What the other costs more is z's reduced
 * cost. */
static double least_of_binary(ActiveSet *solver, bool with_objective, const Variable *first,
                              const Variable *z)
{
    Floor at[2] = {0};
    for (const Variable *v = first; v < z; v++)
        add_term(&at[v->on], least_term(solver, with_objective, v->j, v->lower, v->upper));
    add_term(&at[1], least_term(solver, with_objective, z->j, 1, 1));
    double off = floor_of(at[0]), on = floor_of(at[1]);
    if (z->lower == z->upper) return z->lower == 0 ? off : on;
    solver->trial_costs[z->j] = (on - off) * (1 - DBL_EPSILON);
    return smaller(on, off);
}

static double sum_over_blocks(ActiveSet *solver, bool with_objective, Floor sum, const Budget *budget)
{
    const Model *model = solver->split.model;
    double ticks = model->n;
    vector_fill(model->n, 0, solver->trial_costs);
    for (const Variable *v = solver->live; v < solver->live + solver->live_count; v++) {
        const Variable *first = v;
        while (v->on >= 0) v++;
        double wider = v->j < model->n ? 0 : solver->tolerance[v->j - model->n];
        add_term(&sum, v->j < model->n && is_binary(model, v->j)
                           ? least_of_binary(solver, with_objective, first, v)
                           : least_term(solver, with_objective, v->j, v->lower - wider, v->upper + wider));
        ticks += (double)(v - first + 1) * (22 + sparse_row_length(&solver->split.C, first->j));
    }
    for (int j = 0; j < model->n; j++) { /* what a variable may gain while it is off */
        double leak = solver->split.switches[j].leak;
        if (leak == 0) continue;
        add_term(&sum, least_term(solver, with_objective, j, -leak, leak));
        ticks += 30 + sparse_row_length(&solver->split.C, j);
    }
    budget_charge(budget, ticks);
    return floor_of(sum);
}

/* Shrinks the multipliers that push xⱼ in this direction, until its cost and the others outweigh them. */
static void hold_back(ActiveSet *solver, int j, double cost, double direction)
{
    const Sparse *C = &solver->split.C;
    double *y = solver->trial_y, holding = direction * cost, pushing = 0;
    for (int k = C->start[j]; k < C->start[j + 1]; k++) {
        double slope = direction * C->value[k] * y[C->index[k]];
        holding += larger(slope, 0);
        pushing += larger(-slope, 0);
    }
    double share = larger(holding, 0) * (1 - RESIDUE_SHARE) / pushing;
    for (int k = C->start[j]; share < 1 && k < C->start[j + 1]; k++)
        if (direction * C->value[k] * y[C->index[k]] < 0) y[C->index[k]] *= share;
}

/* θ is −∞ if a variable with no square is pushed towards an infinite bound, so the multipliers are mended
 * first. For a slack, and those come first, that gives the row's multiplier its right sign. */
static void take_multipliers(ActiveSet *solver, bool with_objective, const double *y)
{
    vector_copy(solver->split.rows, y, solver->trial_y);
    for (int k = solver->live_count - 1; k >= 0; k--) {
        const Variable *v = &solver->live[k];
        double direction = (v->upper == INFINITY) - (v->lower == -INFINITY);
        if (direction != 0 && (v->square == 0 || !with_objective))
            hold_back(solver, v->j, with_objective ? solver->split.c[v->j] : 0, direction);
    }
}

/* Computes Gw afresh, and adds −½wᵀGw to the sum. As G is semidefinite, |Gₚₖ| ≤ √Gₚₚ·√Gₖₖ bounds the errors.
 */
static void add_tangent(ActiveSet *solver, Floor *sum, const Budget *budget)
{
    const Split *split = &solver->split;
    const double *w = solver->w;
    vector_fill(split->coupled, 0, solver->fresh_Gw);
    active_multiply(split, w, solver->fresh_Gw, budget);
    double size = 0;
    int terms = 2;
    for (int p = 0; p < split->coupled; p++) {
        solver->Gw_error[p] = sqrt(split->G[(size_t)p * split->coupled + p]);
        size += solver->Gw_error[p] * fabs(w[p]);
        terms += w[p] != 0;
    }
    for (int p = 0; p < split->coupled; p++) {
        solver->Gw_error[p] *= terms * DBL_EPSILON * size;
        if (w[p] != 0) add_term(sum, -(w[p] * solver->fresh_Gw[p] + fabs(w[p]) * solver->Gw_error[p]) / 2);
    }
    budget_charge(budget, 8.0 * split->coupled);
}

static void keep_proof(ActiveSet *solver, double bound)
{
    ActiveResult *result = &solver->result;
    assert(solver->split.convex && bound >= result->bound);
    result->bound = bound;
    vector_copy(solver->split.coupled, solver->w, solver->proved_w);
    vector_copy(solver->split.model->n, solver->trial_costs, result->reduced_cost);
    for (int i = 0; i < solver->split.rows; i++) result->y[solver->split.row[i]] = -solver->trial_y[i];
}

void active_prove_bound(ActiveSet *solver, const Budget *budget)
{
    Floor sum = {0};
    add_term(&sum, solver->split.model->c0);
    add_tangent(solver, &sum, budget);
    take_multipliers(solver, true, solver->y);
    double bound = sum_over_blocks(solver, true, sum, budget);
    if (isfinite(bound) && bound > solver->result.bound) keep_proof(solver, bound);
}

void active_prove_infeasible(ActiveSet *solver, const double *ray, const Budget *budget)
{
    take_multipliers(solver, false, ray);
    double excess = sum_over_blocks(solver, false, (Floor){0}, budget);
    if (isfinite(excess) && excess > 0) keep_proof(solver, INFINITY);
}
