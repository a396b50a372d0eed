#include "presolve/presolver.h"

#include "linalg/vector.h"
#include "model/debug_solution.h"

#include <assert.h>

mbqp_error presolver_open(Presolver *presolver, const Model *model, const Budget *budget)
{
    *presolver = (Presolver){.model = *model,
                             .new_rows.arena = budget_arena(budget),
                             .budget = budget,
                             .arena = budget_arena(budget)};
    Arena *arena = &presolver->arena;
    Model *copy = &presolver->model;
    copy->arena = (Arena){0};
    copy->c = CLONE(arena, double, model->c, model->n);
    copy->lower = CLONE(arena, double, model->lower, model->n);
    copy->upper = CLONE(arena, double, model->upper, model->n);
    copy->type = CLONE(arena, VariableType, model->type, model->n);
    copy->row_lower = CLONE(arena, double, model->row_lower, model->m);
    copy->row_upper = CLONE(arena, double, model->row_upper, model->m);
    copy->row_error = CLONE(arena, double, model->row_error, model->m);
    copy->A.value = CLONE(arena, double, model->A.value, sparse_nonzeros(&model->A));
    if (model->debug_solution) copy->debug_solution = CLONE(arena, double, model->debug_solution, model->n);
    if (has_quadratic_rows(model)) {
        copy->quadratic.sides = CLONE(arena, RowSides, model->quadratic.sides, model->quadratic.count);
        copy->H_diagonal = CLONE(arena, double, model->H_diagonal, model->n);
        presolver->doubt = NEW(arena, double, model->n);
    }
    presolver->status = NEW(arena, ColumnStatus, model->n);
    presolver->point = NEW(arena, double, model->n);
    budget_charge(budget, 1000 + 8.0 * (model->n + model->m) + 2.0 * sparse_nonzeros(&model->A));
    return arena_error(arena);
}

void presolver_close(Presolver *presolver)
{
    builder_free(&presolver->new_rows);
    arena_free(&presolver->arena);
}

/* A dual reduction may remove the debug solution if one as good remains. So the solution is moved
 * into the new box, and a new binary goes to its better end, before it is checked. */
void presolver_check_debug_solution(Presolver *presolver, const Model *source, const char *rule)
{
    const Model *model = &presolver->model;
    double *x = model->debug_solution;
    /* Removals and new products are checked in the rebuilt model. */
    if (!x || presolver->stack.count > 0 || presolver->product_count > 0) return;
    for (int j = 0; j < model->n; j++) {
        x[j] = clamp(x[j], model->lower[j], model->upper[j]);
        if (!is_binary(model, j)) continue;
        bool fractional = fabs(x[j] - round(x[j])) > FEASIBILITY_TOLERANCE;
        x[j] = fractional ? model_cost_given(model, j, x) + model->H_diagonal[j] < 0 : round(x[j]);
    }
    debug_check_image(source, model, rule);
}

void presolver_fix(Presolver *presolver, int j, double value)
{
    assert(isfinite(value) && presolver->status[j] != COLUMN_REMOVED);
    presolver->model.lower[j] = presolver->model.upper[j] = value;
    presolver->changes++;
}

void presolver_drop_row(Presolver *presolver, int i)
{
    Model *model = &presolver->model;
    RowSides none = {-INFINITY, INFINITY, 0};
    if (i < model->m)
        model_set_row_sides(model, i, none);
    else
        model->quadratic.sides[i - model->m] = none;
    presolver->changes++;
}

void presolver_add_product(Presolver *presolver, int j, int k, double value)
{
    if (RESERVE(&presolver->arena, presolver->products, presolver->product_capacity,
                presolver->product_count + 1))
        presolver->products[presolver->product_count++] = (Triplet){j, k, value};
}

void presolver_add_switched_bound(Presolver *presolver, int x, int z, double bound)
{
    ModelBuilder *added = &presolver->new_rows;
    int row = builder_add_row(added, bound > 0 ? -INFINITY : 0, bound > 0 ? 0 : INFINITY);
    builder_add_entry(added, row, x, 1);
    builder_add_entry(added, row, z, -bound);
}

void presolver_remove(Presolver *presolver, PostsolveStep step)
{
    assert(presolver->status[step.variable] == COLUMN_ACTIVE);
    postsolve_push(&presolver->stack, &presolver->arena, step);
    presolver->status[step.variable] = COLUMN_REMOVED;
    presolver->changes++;
}

void presolver_add_term(Presolver *presolver, int j, double weight)
{
    assert(presolver->status[j] != COLUMN_REMOVED);
    postsolve_add_term(&presolver->stack, &presolver->arena, j, weight);
    presolver->status[j] = COLUMN_NEEDED;
}

/* Infinity counts as whole. */
static bool is_whole(double value)
{
    return value == floor(value);
}

bool row_is_integral(const Model *model, int i, int j, double pivot)
{
    const Sparse *A = &model->A;
    for (int k = A->start[i]; k < A->start[i + 1]; k++)
        if (A->index[k] != j && !(is_integer(model, A->index[k]) && is_whole(A->value[k] / pivot)))
            return false;
    return is_whole(model->row_lower[i] / pivot) && is_whole(model->row_upper[i] / pivot);
}

bool only_rows_lock(const Model *model, int j)
{
    Locks locks = model_locks(model, j);
    int sides = 0;
    for (int k = model->At.start[j]; k < model->At.start[j + 1]; k++)
        sides += !isinf(model->row_lower[model->At.index[k]]) + !isinf(model->row_upper[model->At.index[k]]);
    return locks.down + locks.up == sides;
}
