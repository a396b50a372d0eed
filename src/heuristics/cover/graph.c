#include "heuristics/cover/graph.h"

#include <assert.h>

mbqp_error product_graph(Arena *arena, const Model *model, const Budget *budget, ProductGraph *graph)
{
    const Sparse *H = &model->H;
    *graph = (ProductGraph){*H, NEW(arena, bool, model->n)};
    if (!graph->squared) return MBQP_ERROR_MEMORY;
    for (int j = 0; j < model->n; j++) graph->squared[j] = !is_binary(model, j) && model->H_diagonal[j] != 0;
    if (!has_quadratic_rows(model)) return MBQP_OK;

    Arena scratch = budget_arena(budget);
    int in_rows = model->quadratic.start[model->quadratic.count], count = 0;
    Triplet *edges = NEW(&scratch, Triplet, (size_t)in_rows + (size_t)sparse_nonzeros(H) / 2);
    for (int t = 0; edges && t < in_rows; t++) {
        int j = model->quadratic.products[t].row, k = model->quadratic.products[t].column;
        if (j != k) edges[count++] = (Triplet){j, k, 1};
        graph->squared[j] |= j == k && !is_binary(model, j);
    }
    for (int j = 0; edges && j < model->n; j++)
        for (int k = H->start[j]; k < H->start[j + 1]; k++)
            if (j < H->index[k]) edges[count++] = (Triplet){j, H->index[k], 1};
    Sparse upper;
    mbqp_error error = arena_error(&scratch);
    if (!error) error = sparse_from_triplets(&scratch, model->n, model->n, edges, count, &upper);
    if (!error) error = sparse_mirror(arena, &upper, NULL, &graph->edges);
    budget_charge(budget, 40.0 * count + 10.0 * model->n);
    arena_free(&scratch);
    return error;
}

mbqp_error kernel_graph(Arena *arena, const Sparse *pattern, const int *degree, const Budget *budget,
                        KernelGraph *graph)
{
    *graph = (KernelGraph){0};
    graph->start = NEW(arena, int, pattern->rows + 1);
    graph->origin = NEW(arena, int, pattern->rows);
    int *vertex = NEW(arena, int, pattern->rows);
    if (arena->failed) return MBQP_ERROR_MEMORY;
    for (int j = 0; j < pattern->rows; j++) {
        vertex[j] = degree[j] > 0 ? graph->n++ : -1;
        if (vertex[j] < 0) continue;
        graph->origin[vertex[j]] = j;
        graph->start[graph->n] = graph->start[vertex[j]] + degree[j];
    }
    graph->arcs = NEW(arena, Arc, graph->start[graph->n]);
    graph->edges = NEW(arena, Edge, graph->start[graph->n] / 2);
    int *next = CLONE(arena, int, graph->start, graph->n); /* where each vertex's next arc goes */
    for (int v = 0; !arena->failed && v < graph->n; v++) {
        if (v % 64 == 0 && budget_exhausted(budget)) return MBQP_ERROR_STOPPED;
        int j = graph->origin[v];
        for (int k = pattern->start[j]; k < pattern->start[j + 1]; k++) {
            int u = vertex[pattern->index[k]];
            if (u <= v) continue;
            graph->arcs[next[v]++] = (Arc){u, graph->edge_count};
            graph->arcs[next[u]++] = (Arc){v, graph->edge_count};
            graph->edges[graph->edge_count++] = (Edge){v, u};
        }
        assert(next[v] == graph->start[v + 1]);
        budget_charge(budget, 20 + 8.0 * sparse_row_length(pattern, j));
    }
    return arena_error(arena);
}
