#include "model/components.h"

#include "model/map.h"

#include <assert.h>

/* A breadth-first search over the variables. Two are adjacent if they share a product or a row. */
typedef struct {
    int *queue, queued;
    int *label;     /* n: 1 + the variable's component, or 0 until it is reached */
    bool *row_seen; /* for all the rows */
} ComponentSearch;

static void reach(ComponentSearch *search, int j, int label)
{
    if (search->label[j] == 0) search->queue[search->queued++] = j;
    search->label[j] = label;
}

/* Queues the new variables in a row of a matrix. Returns the row's length. */
static int reach_row(ComponentSearch *search, const Sparse *matrix, int i, int label)
{
    for (int k = matrix->start[i]; k < matrix->start[i + 1]; k++) reach(search, matrix->index[k], label);
    return sparse_row_length(matrix, i);
}

/* Queues the new variables that are adjacent to xⱼ. Returns the number of entries that it has read. */
static int reach_neighbours(ComponentSearch *search, const Model *model, int j, int label)
{
    int entries = reach_row(search, &model->H, j, label);
    for (int k = model->At.start[j]; k < model->At.start[j + 1]; k++) {
        int i = model->At.index[k];
        if (!search->row_seen[i]) entries += reach_row(search, &model->A, i, label);
        search->row_seen[i] = true;
    }
    const QuadraticRows *rows = &model->quadratic;
    for (int k = 0; k < quadratic_rows_with(rows, j); k++) {
        int i = rows->rows_of.index[rows->rows_of.start[j] + k];
        if (search->row_seen[model->m + i]) continue;
        search->row_seen[model->m + i] = true;
        entries += reach_row(search, &rows->linear, i, label);
        for (int t = rows->start[i]; t < rows->start[i + 1]; t++, entries += 2) {
            reach(search, rows->products[t].row, label);
            reach(search, rows->products[t].column, label);
        }
    }
    return entries;
}

mbqp_error components_find(Arena *arena, const Model *model, const Budget *budget, Components *components)
{
    int n = model->n, count = 0;
    int *start = NEW(arena, int, n + 1), *variables = NEW(arena, int, n), *place = NEW(arena, int, n);
    ComponentSearch search = {variables, 0, place, NEW(arena, bool, model_row_count(model))};
    int *size = NEW(arena, int, n);
    *components = (Components){0, start, variables, place};
    if (arena->failed) return MBQP_ERROR_MEMORY;
    for (int first = 0; first < n; first++) {
        if (search.label[first] > 0) continue;
        search.label[first] = ++count;
        search.queue[search.queued++] = first;
        /* Once every variable is queued there is nothing more to learn: a dense H costs one row. */
        for (int next = search.queued - 1; next < search.queued && search.queued < n; next++)
            budget_charge(budget, 10 + 3.0 * reach_neighbours(&search, model, search.queue[next], count));
        start[count] = search.queued;
    }
    assert(start[count] == n);
    /* A counting sort by component, which overwrites the queue and the labels. */
    for (int j = 0; j < n; j++) {
        int c = search.label[j] - 1;
        place[j] = size[c]++;
        variables[start[c] + place[j]] = j;
    }
    components->count = count;
    arena_release(arena, search.row_seen);
    arena_release(arena, size);
    return MBQP_OK;
}

mbqp_error component_model(const Model *model, const Components *components, int c, const Budget *budget,
                           Model *part)
{
    ModelMap map = {.n = component_size(components, c),
                    .origin = components->variables + components->start[c],
                    .position = components->place,
                    .lower = model->lower,
                    .upper = model->upper,
                    .keeps_debug_solution = true};
    Arena scratch = budget_arena(budget);
    int *rows = NULL, capacity = 0;
    for (const int *j = map.origin; j < map.origin + map.n; j++)
        for (int k = model->At.start[*j]; k < model->At.start[*j + 1]; k++) {
            int i = model->At.index[k]; /* is listed at its first variable */
            if (model->A.index[model->A.start[i]] == *j && RESERVE(&scratch, rows, capacity, map.m + 1))
                rows[map.m++] = i;
        }
    const QuadraticRows *quadratic = &model->quadratic;
    for (const int *j = map.origin; j < map.origin + map.n; j++)
        for (int k = 0; k < quadratic_rows_with(quadratic, *j); k++) {
            int i = quadratic->rows_of.index[quadratic->rows_of.start[*j] + k];
            if (quadratic->products[quadratic->start[i]].row == *j &&
                RESERVE(&scratch, rows, capacity, map.m + map.quadratic_count + 1))
                rows[map.m + map.quadratic_count++] = i;
        }
    map.rows = rows;
    if (map.quadratic_count > 0) map.quadratic_rows = rows + map.m;
    *part = (Model){0};
    mbqp_error error = scratch.failed ? MBQP_ERROR_MEMORY : model_map(model, &map, budget, part);
    if (!error) budget_charge(budget, 3000 + 20 * model_size(part));
    arena_free(&scratch);
    return error;
}
