#include "tree/obbt.h"

#include "model/debug_solution.h"
#include "simplex/simplex.h"

/* Enough for some dozens of warm solves. A model with more open ranges gets no useful bound anyway. */
#define EFFORT_TICKS 1e6
#define EFFORT_TICKS_PER_ENTRY 1000

/* Whether a minor of H of order 1 or 2 shows that f is not convex in xⱼ and its continuous neighbours. */
static bool is_in_nonconvex_term(const Model *model, int j)
{
    const Sparse *H = &model->H;
    double square = model->H_diagonal[j];
    for (int k = H->start[j]; k < H->start[j + 1] && square > 0; k++)
        if (is_continuous(model, H->index[k]) &&
            H->value[k] * H->value[k] > square * model->H_diagonal[H->index[k]])
            return true;
    return square < 0 || (square == 0 && sparse_row_length(H, j) > 0);
}

static bool needs_range(const Domain *domain, int j)
{
    const Model *model = domain->model;
    return isinf(domain->upper[j] - domain->lower[j]) && sparse_row_length(&model->At, j) > 0 &&
           (is_in_nonconvex_term(model, j) || is_factor_in_rows(&model->quadratic, j));
}

/* Proves sign·xⱼ ≥ bound. */
static mbqp_error close_end(Domain *domain, Simplex *lp, int j, double sign, const Budget *budget)
{
    LpStatus status;
    simplex_set_cost(lp, j, sign);
    mbqp_error error = simplex_solve(lp, budget, &status);
    if (error) return error;
    double bound = status == LP_OPTIMAL ? simplex_bound(lp) : -INFINITY;
    simplex_set_cost(lp, j, 0);
    if (is_integer(domain->model, j)) bound = ceil(bound - INTEGRALITY_TOLERANCE * (1 + fabs(bound))) + 0.0;
    domain_tighten(domain, j, sign > 0 ? bound : -INFINITY, sign > 0 ? INFINITY : -bound);
    return MBQP_OK;
}

mbqp_error close_open_ranges(Domain *domain, const Budget *budget)
{
    const Model *model = domain->model;
    int first = 0;
    while (first < model->n && !needs_range(domain, first)) first++;
    if (first == model->n) return MBQP_OK;

    Budget effort = budget_ticks(budget, EFFORT_TICKS + EFFORT_TICKS_PER_ENTRY * model_size(model));
    Arena scratch = budget_arena(budget);
    Model rows = *model;
    rows.c = NEW(&scratch, double, model->n);
    rows.c0 = 0;
    Simplex *lp = NULL;
    mbqp_error error = rows.c ? simplex_open(&lp, &rows, budget) : MBQP_ERROR_MEMORY;
    for (int j = first; !error && j < model->n && !budget_exhausted(&effort); j++) {
        if (!needs_range(domain, j)) continue;
        if (isinf(domain->lower[j])) error = close_end(domain, lp, j, 1, &effort);
        if (!error && isinf(domain->upper[j])) error = close_end(domain, lp, j, -1, &effort);
    }
    debug_check_box(model, domain->lower, domain->upper, "bound tightening by LP");
    simplex_close(lp);
    arena_free(&scratch);
    return error;
}
