#include "relax/leaf/fixed_integer.h"

#include "linalg/vector.h"
#include "model/domain.h"
#include "model/map.h"

/* Counts the continuous variables of row i, and bounds the rounding error of its binaries' share. */
static void classify_row(FixedInteger *subproblem, int i)
{
    const Model *model = subproblem->model;
    const Sparse *A = &model->A;
    subproblem->bounded[i] = -1;
    Estimate largest_share = {0, model->row_error[i]};
    for (int e = A->start[i]; e < A->start[i + 1]; e++) {
        int j = A->index[e];
        if (is_integer(model, j))
            estimate_add(&largest_share, fabs(A->value[e]));
        else
            subproblem->bounded[i] = ++subproblem->continuous_in_row[i] == 1 ? j : -1;
    }
    if (largest_share.error > 0)
        subproblem->share_error[i] =
            largest_share.error + DBL_EPSILON * sparse_row_length(A, i) * largest_share.value;
}

/* The same error with general integers, whose values can be of any size. */
static void measure_share_errors(FixedInteger *subproblem)
{
    const Model *model = subproblem->model;
    const Sparse *A = &model->A;
    for (int i = 0; i < model->m; i++) {
        double size = 0;
        for (int e = A->start[i]; e < A->start[i + 1]; e++)
            if (is_integer(model, A->index[e])) size += fabs(A->value[e] * subproblem->x[A->index[e]]);
        subproblem->share_error[i] = model->row_error[i] + DBL_EPSILON * sparse_row_length(A, i) * size;
    }
}

static void classify_variable(FixedInteger *subproblem, int j)
{
    const Model *model = subproblem->model;
    int rows = 0, products = 0;
    for (int e = model->At.start[j]; e < model->At.start[j + 1]; e++)
        rows += fixed_integer_couples(subproblem, model->At.index[e]);
    for (int e = model->H.start[j]; e < model->H.start[j + 1]; e++)
        products += is_continuous(model, model->H.index[e]);
    subproblem->alone[j] = rows == 0 && products == 0;
    if (subproblem->alone[j]) return;
    subproblem->linear &= products == 0 && model->H_diagonal[j] == 0;
    subproblem->separable &= products == 0 && model->H_diagonal[j] >= 0 && rows == 1;
}

static mbqp_error open_domain(FixedInteger *subproblem, const Budget *budget)
{
    Domain *domain = &subproblem->domain;
    subproblem->linear = subproblem->separable = false;
    mbqp_error error = domain_open(domain, subproblem->model, budget);
    if (!error) subproblem->root_changes = domain_propagate(domain, budget) ? domain->changes : -1;
    return error;
}

mbqp_error fixed_integer_open(FixedInteger *subproblem, const Model *model, const Budget *budget)
{
    *subproblem =
        (FixedInteger){.model = model, .linear = true, .separable = true, .arena = budget_arena(budget)};
    Arena *arena = &subproblem->arena;
    subproblem->continuous_in_row = NEW(arena, int, model->m);
    subproblem->bounded = NEW(arena, int, model->m);
    subproblem->alone = NEW(arena, bool, model->n);
    subproblem->x = NEW(arena, double, model->n);
    subproblem->ray = NEW(arena, double, model->n);
    subproblem->y = NEW(arena, double, model_row_count(model));
    subproblem->share = NEW(arena, double, model->m);
    subproblem->share_error = NEW(arena, double, model->m);
    subproblem->cost = NEW(arena, double, model->n);
    subproblem->lower = NEW(arena, double, model->n);
    subproblem->upper = NEW(arena, double, model->n);
    subproblem->position = NEW(arena, int, model->n);
    subproblem->rows = NEW(arena, int, model->m);
    subproblem->part_x = NEW(arena, double, model->n);
    subproblem->part_y = NEW(arena, double, model->m);
    if (arena->failed) return MBQP_ERROR_MEMORY;
    for (int i = 0; i < model->m; i++) classify_row(subproblem, i);
    for (int j = 0; j < model->n; j++)
        if (is_continuous(model, j)) classify_variable(subproblem, j);
    budget_charge(budget, 3 * model_size(model));
    if (has_quadratic_rows(model)) return open_domain(subproblem, budget);
    /* A nonconvex model can have convex parts, so unless it is convex, each part is tested by itself. */
    mbqp_error error = model_continuous_convexity(model, budget, &subproblem->convexity);
    if (subproblem->convexity != CONVEX) subproblem->convexity = CONVEXITY_UNKNOWN;
    return error;
}

void fixed_integer_close(FixedInteger *subproblem)
{
    simplex_close(subproblem->lp);
    domain_close(&subproblem->domain);
    arena_free(&subproblem->arena);
}

void fixed_integer_bounds(const FixedInteger *subproblem, int j, double slack, double *lower, double *upper)
{
    const Model *model = subproblem->model;
    *lower = model->lower[j];
    *upper = model->upper[j];
    for (int e = model->At.start[j]; e < model->At.start[j + 1]; e++) {
        int i = model->At.index[e];
        if (fixed_integer_couples(subproblem, i)) continue;
        double a = model->At.value[e],
               room = slack < FEASIBILITY_TOLERANCE ? slack : slack + subproblem->share_error[i];
        double from = (model->row_lower[i] - subproblem->share[i] - room) / a;
        double to = (model->row_upper[i] - subproblem->share[i] + room) / a;
        *lower = larger(*lower, a > 0 ? from : to);
        *upper = smaller(*upper, a > 0 ? to : from);
    }
}

/* Bounds that cross by no more than the feasibility tolerance allows are widened as little as will do. With
 * large coefficients the tolerance is less than the last digit of a bound, so a crossing there proves
 * nothing. */
static bool bound_variable(FixedInteger *subproblem, int j)
{
    double *lower = &subproblem->lower[j], *upper = &subproblem->upper[j];
    static const double shares[] = {0, 1e-3, 0.5, 1};
    for (size_t k = 0; k < sizeof shares / sizeof *shares; k++) {
        fixed_integer_bounds(subproblem, j, shares[k] * FEASIBILITY_TOLERANCE, lower, upper);
        if (*lower <= *upper) return true;
    }
    if (!(*lower - *upper <= 4 * DBL_EPSILON * smaller(fabs(*lower), fabs(*upper)))) return false;
    *lower = *upper;
    return true;
}

/* A coupling row that cannot hold is its own Farkas proof, with a multiplier of ±1. */
static bool row_can_hold(FixedInteger *subproblem, int i)
{
    const Model *model = subproblem->model;
    if (subproblem->continuous_in_row[i] == 1) return true;
    if (subproblem->continuous_in_row[i] == 0)
        return larger(model->row_lower[i] - subproblem->share[i],
                      subproblem->share[i] - model->row_upper[i]) <=
               FEASIBILITY_TOLERANCE + subproblem->share_error[i];
    Activity least, most;
    double slack =
        FEASIBILITY_TOLERANCE + row_activity(model, i, subproblem->lower, subproblem->upper, &least, &most);
    if (!least.unbounded && least.sum > model->row_upper[i] + slack) subproblem->y[i] = -1;
    if (!most.unbounded && most.sum < model->row_lower[i] - slack) subproblem->y[i] = 1;
    return subproblem->y[i] == 0;
}

bool fixed_integer_fix(FixedInteger *subproblem, const double *x, const Budget *budget)
{
    const Model *model = subproblem->model;
    double ticks = 8.0 * (model->n + model->m) + 3.0 * sparse_nonzeros(&model->A);
    bool possible = true;
    subproblem->violation = INFINITY;
    vector_fill(model->m, 0, subproblem->share);
    vector_fill(model_row_count(model), 0, subproblem->y);
    vector_copy(model->n, model->c, subproblem->cost);
    for (int j = 0; j < model->n; j++) {
        subproblem->x[j] = nearest_of_type(model, j, x[j]);
        if (is_continuous(model, j)) continue;
        subproblem->lower[j] = subproblem->upper[j] = subproblem->x[j];
        possible &= model->lower[j] <= subproblem->x[j] && subproblem->x[j] <= model->upper[j];
        if (subproblem->x[j] == 0) continue;
        sparse_row_add(&model->At, j, subproblem->x[j], subproblem->share);
        sparse_row_add(&model->H, j, 2 * subproblem->x[j], subproblem->cost);
        ticks += 2 * sparse_row_length(&model->H, j);
    }
    if (has_general_integers(model)) measure_share_errors(subproblem);
    for (int j = 0; possible && j < model->n; j++) {
        if (is_integer(model, j)) continue;
        possible = bound_variable(subproblem, j);
        /* The running sum may leave a residue, which matters where it is all that acts on an infinite range.
         */
        if (isinf(subproblem->upper[j] - subproblem->lower[j]) &&
            (subproblem->alone[j] || subproblem->linear))
            subproblem->cost[j] = model_cost_given(model, j, subproblem->x);
    }
    for (int i = 0; possible && i < model->m; i++) possible = row_can_hold(subproblem, i);
    budget_charge(budget, ticks);
    return possible;
}

mbqp_error fixed_integer_build(FixedInteger *subproblem, const Budget *budget, Model *part)
{
    const Model *model = subproblem->model;
    const Sparse *A = &model->A;
    const int *position = subproblem->position;
    Arena scratch = budget_arena(budget);
    int *origin = NEW(&scratch, int, model->n);
    if (!origin) return MBQP_ERROR_MEMORY;
    ModelMap map = {.origin = origin,
                    .position = position,
                    .rows = subproblem->rows,
                    .lower = subproblem->lower,
                    .upper = subproblem->upper,
                    .q = subproblem->x};
    double ticks = 3000 + 4.0 * (model->n + model->m) + sparse_nonzeros(A);
    for (int j = 0; j < model->n; j++) {
        if (position[j] >= 0 || subproblem->x[j] != 0) ticks += 3 * sparse_row_length(&model->H, j);
        if (position[j] < 0) continue;
        subproblem->x[j] = 0;
        origin[map.n++] = j;
    }
    for (int i = 0; i < model->m; i++) {
        if (!fixed_integer_couples(subproblem, i)) continue;
        int e = A->start[i];
        while (e < A->start[i + 1] && position[A->index[e]] < 0) e++;
        if (e < A->start[i + 1]) subproblem->rows[map.m++] = i;
    }
    mbqp_error error = model_map(model, &map, budget, part);
    if (!error) ticks += 30.0 * (part->n + sparse_nonzeros(&part->A)) + 15.0 * sparse_nonzeros(&part->H);
    budget_charge(budget, ticks);
    arena_free(&scratch);
    return error;
}
