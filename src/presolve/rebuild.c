/* From a stage's reductions to the map x = Py + q of model/map.h. An eliminated variable counts as 0 there,
 * since its rule has already moved its part of f onto its neighbours. */
#include "model/map.h"
#include "presolve/presolver.h"

#include <assert.h>

static double term_error(double term, bool exact_factors)
{
    return exact_factors ? rounding_of(term) : 2 * DBL_EPSILON * fabs(term);
}

/* The rounding error of the terms of f that the map multiplies out, those of fixed and aggregated variables,
 * and of the new `constant`. `weights` are the entries of P. */
static double objective_error(const Presolver *presolver, const ModelMap *map, const Triplet *weights,
                              int weight_count, double constant)
{
    const Model *model = &presolver->model;
    double *size = presolver->point, error = 0; /* of each xⱼ when the y have size 1 */
    bool exact = true;
    for (int j = 0; j < model->n; j++) {
        size[j] = fabs(map->q[j]);
        exact &= rounding_of(map->q[j]) == 0;
    }
    for (int t = 0; t < weight_count; t++) {
        size[weights[t].row] += fabs(weights[t].value);
        exact &= rounding_of(weights[t].value) == 0;
    }
    for (int j = 0; j < model->n; j++) {
        if (size[j] == 0 || map->position[j] >= 0) continue;
        error += term_error(model->c[j] * size[j], exact) +
                 term_error(model->H_diagonal[j] * size[j] * size[j], exact);
        for (int k = model->H.start[j]; k < model->H.start[j + 1]; k++)
            error += term_error(2 * model->H.value[k] * size[j] * size[model->H.index[k]], exact);
    }
    return error > 0 ? error + rounding_of(constant) : 0;
}

mbqp_error presolver_rebuild(Presolver *presolver, Model *rebuilt)
{
    const Model *model = &presolver->model;
    const PostsolveStack *stack = &presolver->stack;
    Arena *arena = &presolver->arena;
    int *origin = NEW(arena, int, model->n), *position = NEW(arena, int, model->n);
    int *rows = NEW(arena, int, model_row_count(model)), weight_count = 0;
    double *q = NEW(arena, double, model->n);
    Triplet *weights = NEW(arena, Triplet, (size_t)model->n + stack->term_count);
    if (arena->failed) return MBQP_ERROR_MEMORY;
    ModelMap map = {.origin = origin,
                    .position = position,
                    .rows = rows,
                    .lower = model->lower,
                    .upper = model->upper,
                    .q = q,
                    .doubt = presolver->doubt,
                    .keeps_debug_solution = true,
                    .products = presolver->products,
                    .product_count = presolver->product_count,
                    .objective_error = &presolver->objective_error};
    for (int i = 0; i < model->m; i++)
        if (presolver_has_row(presolver, i)) rows[map.m++] = i;
    map.quadratic_rows = rows + map.m;
    for (int i = 0; i < model->quadratic.count; i++)
        if (!is_free_row(model->quadratic.sides[i])) rows[map.m + map.quadratic_count++] = i;
    for (int j = 0; j < model->n; j++) {
        position[j] = -1;
        if (presolver_is_fixed(presolver, j)) q[j] = model->lower[j];
        if (presolver_is_fixed(presolver, j) || presolver->status[j] == COLUMN_REMOVED) continue;
        position[j] = map.n;
        origin[map.n++] = j;
        weights[weight_count++] = (Triplet){j, position[j], 1};
    }
    for (int s = 0; s < stack->count; s++) {
        const PostsolveStep *step = &stack->steps[s];
        if (step->tabulated || step->thresholded || step->quadratic) continue;
        q[step->variable] = step->constant;
        for (int t = step->first_term; t < step->first_term + step->term_count; t++) {
            PostsolveTerm term = stack->terms[t];
            assert(position[term.variable] >= 0);
            weights[weight_count++] = (Triplet){step->variable, position[term.variable], term.weight};
        }
    }
    Sparse P, new_rows;
    const ModelBuilder *added = &presolver->new_rows;
    if (stack->count > 0 || presolver->product_count > 0) map.P = &P;
    mbqp_error error =
        map.P ? sparse_from_triplets(arena, model->n, map.n, weights, weight_count, &P) : MBQP_OK;
    if (!error) error = arena_error(&added->arena);
    if (!error && added->m > 0) {
        error =
            sparse_from_triplets(arena, added->m, model->n, added->entries, added->entry_count, &new_rows);
        map.new_rows = &new_rows;
        map.new_sides = added->rows;
    }
    if (!error) error = model_map(model, &map, presolver->budget, rebuilt);
    if (!error)
        presolver->objective_error += objective_error(presolver, &map, weights, weight_count, rebuilt->c0);
    return error;
}
