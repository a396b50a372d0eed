/* Opens the active-set method on a model: its arrays, and the sizes by which it smooths and damps. */
#include "active/state.h"

#include "linalg/vector.h"

double active_set_setup_ticks(const Model *model)
{
    return split_ticks(model);
}

static void allocate(ActiveSet *solver)
{
    Arena *arena = &solver->arena;
    const Split *split = &solver->split;
    size_t rows = split->rows, coupled = split->coupled, columns = split->columns;
    double **by_column[] = {&solver->lower,
                            &solver->upper,
                            &solver->range,
                            &solver->centre,
                            &solver->x,
                            &solver->trial_costs,
                            &solver->result.reduced_cost};
    double **by_row[] = {&solver->tolerance, &solver->y,      &solver->dy,
                         &solver->residual,  &solver->column, &solver->trial_y};
    double **by_place[] = {&solver->w, &solver->dw,       &solver->Gw,       &solver->Gdw,
                           &solver->u, &solver->fresh_Gw, &solver->Gw_error, &solver->proved_w};
    int **indices[] = {&solver->free,    &solver->M_first, &solver->S_first,
                       &solver->B_first, &solver->B_end,   &solver->pattern};
    for (size_t k = 0; k < sizeof by_column / sizeof *by_column; k++)
        *by_column[k] = NEW(arena, double, columns);
    for (size_t k = 0; k < sizeof by_row / sizeof *by_row; k++) *by_row[k] = NEW(arena, double, rows);
    for (size_t k = 0; k < sizeof by_place / sizeof *by_place; k++)
        *by_place[k] = NEW(arena, double, coupled);
    for (size_t k = 0; k < sizeof indices / sizeof *indices; k++)
        *indices[k] = NEW(arena, int, rows + coupled);
    solver->live = NEW(arena, Variable, columns);
    solver->M = NEW(arena, double, (coupled * (coupled + 1) / 2));
    solver->B = NEW(arena, double, (rows * coupled));
    solver->S = NEW(arena, double, (rows * (rows + 1) / 2));
    solver->result.x = solver->x;
    solver->result.y = NEW(arena, double, split->model->m);
}

/* The scale is a geometric mean, which a few huge bounds do not upset. Returns false if a variable has
 * nothing to hold it. */
static bool measure_variables(ActiveSet *solver, const double *lower, const double *upper)
{
    const Model *model = solver->split.model;
    double logarithms = 0;
    int count = 0;
    for (int j = 0; j < model->n; j++) {
        double range = solver->range[j] = upper[j] - lower[j];
        double effect = (fabs(model->c[j]) + fabs(model->H_diagonal[j]) * range) * range;
        if (effect > 0 && isfinite(effect)) logarithms += log(effect), count++;
        if (solver->split.d[j] <= 0 && isinf(lower[j]) && isinf(upper[j])) return false;
        if (solver->split.d[j] < 0 && isinf(range)) return false;
    }
    solver->scale = count > 0 ? exp(logarithms / count) : 1;
    for (int j = 0; j < model->n; j++) { /* no further than where the variable alone adds the scale to f */
        double square = solver->split.d[j], cost = fabs(model->c[j]), *range = &solver->range[j];
        if (isinf(*range))
            *range = square > 0 ? sqrt(solver->scale / square) : cost > 0 ? solver->scale / cost : 1;
        if (!(*range > NEGLIGIBLE_RANGE)) *range = 1;
    }
    return true;
}

/* A slack ranges as far as its row's largest term. A row of integers alone holds only within the tolerance,
 * unless all its numbers are whole. */
static void measure_rows(ActiveSet *solver)
{
    const Model *model = solver->split.model;
    for (int r = 0; r < solver->split.rows; r++) {
        int i = solver->split.row[r], j = model->n + r;
        double lower = solver->lower[j] = model->row_lower[i], upper = solver->upper[j] = model->row_upper[i];
        bool integers = true, whole = lower == floor(lower) && upper == floor(upper);
        for (int k = model->A.start[i]; k < model->A.start[i + 1]; k++) {
            double a = model->A.value[k];
            solver->range[j] = larger(solver->range[j], fabs(a) * solver->range[model->A.index[k]]);
            integers &= is_integer(model, model->A.index[k]);
            whole &= a == floor(a);
        }
        if (solver->range[j] == 0) solver->range[j] = 1;
        solver->tolerance[r] = model->row_error[i] + (integers && !whole ? FEASIBILITY_TOLERANCE : 0);
    }
}

mbqp_error active_set_open(ActiveSet **opened, const Model *model, const double *lower, const double *upper,
                           const Budget *budget)
{
    *opened = NULL;
    if (split_ticks(model) == INFINITY) return MBQP_OK;
    Arena arena = budget_arena(budget);
    ActiveSet *solver = NEW(&arena, ActiveSet, 1);
    if (!solver) return MBQP_ERROR_MEMORY;
    solver->arena = arena;
    mbqp_error error = split_model(&solver->split, model, &solver->arena, budget);
    if (!error && solver->split.convex) allocate(solver);
    if (!error) error = arena_error(&solver->arena);
    if (error || !solver->split.convex || !measure_variables(solver, lower, upper)) {
        active_set_close(solver);
        return error;
    }
    measure_rows(solver);
    budget_charge(budget, 5000 + 40.0 * model->n);
    *opened = solver;
    return MBQP_OK;
}

void active_set_close(ActiveSet *solver)
{
    if (solver) arena_free(&solver->arena);
}
