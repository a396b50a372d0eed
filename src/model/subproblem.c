#include "model/subproblem.h"

#include "model/debug_solution.h"
#include "model/domain.h"
#include "model/map.h"

/* Whether the fixed variables alone decide quadratic row i, and it holds. The others are 0 in q. */
static bool is_settled(const QuadraticRows *rows, int i, const int *position, const double *q)
{
    for (int k = rows->linear.start[i]; k < rows->linear.start[i + 1]; k++)
        if (position[rows->linear.index[k]] >= 0) return false;
    for (int t = rows->start[i]; t < rows->start[i + 1]; t++) {
        int j = rows->products[t].row, k = rows->products[t].column;
        bool vanishes = (position[j] < 0 && q[j] == 0) || (position[k] < 0 && q[k] == 0);
        if (!vanishes && (position[j] >= 0 || position[k] >= 0)) return false;
    }
    return quadratic_row_violation(rows, i, q) <= FEASIBILITY_TOLERANCE;
}

static mbqp_error restrict_to_box(const Model *model, const double *lower, const double *upper,
                                  Arena *scratch, const Budget *budget, Restriction *restriction)
{
    const Sparse *A = &model->A;
    int *origin = NEW(scratch, int, model->n), *position = NEW(scratch, int, model->n);
    int *rows = NEW(scratch, int, model_row_count(model));
    int *quadratic_rows = NEW(scratch, int, model->quadratic.count);
    double *q = NEW(scratch, double, model->n);
    double *doubt = has_quadratic_rows(model) ? NEW(scratch, double, model->n) : NULL;
    if (scratch->failed) return MBQP_ERROR_MEMORY;
    ModelMap map = {.origin = origin,
                    .position = position,
                    .rows = rows,
                    .quadratic_rows = quadratic_rows,
                    .lower = lower,
                    .upper = upper,
                    .q = q,
                    .doubt = doubt,
                    .keeps_debug_solution = debug_restriction_holds(model, lower, upper)};
    for (int j = 0; j < model->n; j++) {
        double value = value_if_determined(model, j, lower[j], upper[j]);
        position[j] = isnan(value) ? map.n : -1;
        if (position[j] < 0 && doubt) doubt[j] = upper[j] - lower[j];
        if (position[j] < 0)
            q[j] = value;
        else
            origin[map.n++] = j;
    }
    for (int i = 0; i < model->m; i++)
        if (!is_free_row(binding_sides(model, i, lower, upper))) rows[map.m++] = i;
    for (int i = 0; i < model->quadratic.count; i++)
        if (!is_settled(&model->quadratic, i, position, q)) quadratic_rows[map.quadratic_count++] = i;
    Model *part = &restriction->model;
    mbqp_error error = model_map(model, &map, budget, part);
    if (error) return error;
    /* A variable that was fixed within a tiny range leaves that range to the errors of its rows. */
    for (int r = 0; r < map.m && !model_is_binary(model); r++)
        for (int k = A->start[rows[r]]; k < A->start[rows[r] + 1]; k++) {
            int j = A->index[k];
            if (position[j] < 0) part->row_error[r] += fabs(A->value[k]) * (upper[j] - lower[j]);
        }
    debug_check_image(model, part, "the restriction to a subproblem");
    restriction->whole = CLONE(&part->arena, double, q, model->n);
    for (int r = map.m; r < part->m; r++) rows[r] = -1;
    restriction->rows = CLONE(&part->arena, int, rows, part->m);
    restriction->quadratic_count = map.quadratic_count;
    restriction->quadratic_rows = CLONE(&part->arena, int, quadratic_rows, map.quadratic_count);
    return arena_error(&part->arena);
}

mbqp_error model_restrict(const Model *model, const double *lower, const double *upper, const Budget *budget,
                          Restriction *restriction)
{
    *restriction = (Restriction){0};
    Arena scratch = budget_arena(budget);
    mbqp_error error = restrict_to_box(model, lower, upper, &scratch, budget, restriction);
    arena_free(&scratch);
    budget_charge(budget, 2000 + 3 * model_size(model) + 6.0 * sparse_nonzeros(&model->A));
    return error;
}

static void pass_up(void *context, const double *x, double objective, bool improved, const char *source,
                    const Budget *budget)
{
    (void)objective, (void)improved;
    Subproblem *sub = context;
    incumbent_offer(sub->parent, subproblem_lift(sub, x), source, budget);
}

/* A ray of the part is one of the whole, along which the fixed variables stand still. */
static void pass_ray_up(void *context, const double *x, const double *ray, const Budget *budget)
{
    Subproblem *sub = context;
    double *whole = NEW(&sub->model.arena, double, sub->parent->model->n);
    if (!whole) return;
    for (int k = 0; k < sub->model.n; k++) whole[sub->model.origin[k]] = ray[k];
    incumbent_offer_ray(sub->parent, subproblem_lift(sub, x), whole, budget);
}

mbqp_error subproblem_open(Subproblem *sub, Incumbent *parent, const double *lower, const double *upper,
                           const Budget *budget)
{
    Restriction part;
    mbqp_error error = model_restrict(parent->model, lower, upper, budget, &part);
    *sub = (Subproblem){.model = part.model, .parent = parent, .whole = part.whole};
    if (error) return error;
    sub->part = NEW(&sub->model.arena, double, sub->model.n);
    if (!sub->part) return MBQP_ERROR_MEMORY;
    return incumbent_open_below(&sub->incumbent, &sub->model, parent,
                                (Listener){.solution = pass_up, .ray = pass_ray_up, .context = sub}, budget);
}

void subproblem_close(Subproblem *sub)
{
    incumbent_close(&sub->incumbent);
    model_free(&sub->model);
}

const double *subproblem_project(Subproblem *sub, const double *whole)
{
    for (int k = 0; whole && k < sub->model.n; k++) sub->part[k] = whole[sub->model.origin[k]];
    return whole ? sub->part : NULL;
}

const double *subproblem_lift(Subproblem *sub, const double *part)
{
    for (int k = 0; k < sub->model.n; k++) sub->whole[sub->model.origin[k]] = part[k];
    return sub->whole;
}
