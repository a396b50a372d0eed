#include "heuristics/cover/cover.h"

#include "base/sort.h"
#include "heuristics/cover/graph.h"

/* Of the budget that is left when each starts. The tree gets whatever they do not use. */
#define REDUCTION_SHARE 0.2
#define WEIGHTING_SHARE 0.6
/* The kernel and the arrays of edge weighting. */
#define BYTES_PER_ARC 24

/* The variables outside a cover form an independent set. This one takes them by rising degree. */
static mbqp_error cover_greedily(const Sparse *edges, const int *degree, const Budget *budget, bool *contains)
{
    Arena scratch = budget_arena(budget);
    int *order = NEW(&scratch, int, edges->rows);
    double *key = NEW(&scratch, double, edges->rows);
    mbqp_error error = arena_error(&scratch);
    int count = 0;
    for (int j = 0; !error && j < edges->rows; j++) {
        key[j] = degree[j];
        if (degree[j] > 0) order[count++] = j;
    }
    sort_by_key(order, count, key);
    for (int t = 0; t < count; t++) {
        int j = order[t];
        if (contains[j]) continue;
        for (int k = edges->start[j]; k < edges->start[j + 1]; k++) contains[edges->index[k]] = true;
    }
    budget_charge(budget, 150.0 * count);
    arena_free(&scratch);
    return error;
}

static void explain(const Log *log, const char *step, int n, const bool *contains)
{
    if (log_wants(log, LOG_EXPLAIN))
        log_line(log, LOG_EXPLAIN, "cover: %d variables after %s", count_true(n, contains), step);
}

static void copy_back(const KernelGraph *kernel, const bool *chosen, Cover *cover)
{
    for (int v = 0; v < kernel->n; v++) cover->contains[kernel->origin[v]] = chosen[v];
}

static mbqp_error improve_on_kernel(const Sparse *edges, const int *degree, Random *random,
                                    const Budget *budget, const Log *log, Cover *cover)
{
    Arena scratch = budget_arena(budget);
    KernelGraph kernel;
    bool *chosen = NEW(&scratch, bool, edges->rows);
    mbqp_error error = kernel_graph(&scratch, edges, degree, budget, &kernel);
    for (int v = 0; !error && v < kernel.n; v++) chosen[v] = cover->contains[kernel.origin[v]];

    Budget part = budget_share(budget, WEIGHTING_SHARE);
    if (!error) error = cover_by_edge_weighting(&kernel, random, &part, chosen);
    if (!error) copy_back(&kernel, chosen, cover);
    if (!error) explain(log, "edge weighting", edges->rows, cover->contains);
    if (!error) error = cover_by_ilp(&kernel, random, budget, chosen, &cover->optimal);
    if (!error) copy_back(&kernel, chosen, cover);
    if (!error) explain(log, "the integer program", edges->rows, cover->contains);
    arena_free(&scratch);
    return error == MBQP_ERROR_STOPPED ? MBQP_OK : error;
}

/* A variable that is not binary, and whose only neighbour outside the cover is a binary, changes places with
 * it. */
static void prefer_binaries(const Model *model, const ProductGraph *graph, bool *contains)
{
    const Sparse *edges = &graph->edges;
    for (int j = 0; j < model->n; j++) {
        if (!contains[j] || is_binary(model, j) || graph->squared[j]) continue;
        int outside = 0, neighbour = -1;
        for (int k = edges->start[j]; k < edges->start[j + 1]; k++)
            if (!contains[edges->index[k]]) outside++, neighbour = edges->index[k];
        if (outside != 1 || !is_binary(model, neighbour)) continue;
        contains[j] = false;
        contains[neighbour] = true;
    }
}

mbqp_error cover_find(const Model *model, uint64_t seed, const Budget *budget, const Log *log, Cover *cover)
{
    *cover = (Cover){.arena = budget_arena(budget)};
    cover->contains = NEW(&cover->arena, bool, model->n);
    int *degree = NEW(&cover->arena, int, model->n);
    Budget part = budget_share(budget, REDUCTION_SHARE);
    mbqp_error error = arena_error(&cover->arena);
    ProductGraph graph;
    if (!error) error = product_graph(&cover->arena, model, budget, &graph);
    if (!error) error = cover_reduce(&graph, &part, cover->contains, degree);
    if (error) return error;
    explain(log, "the reductions", model->n, cover->contains);

    double arcs = 0;
    for (int j = 0; j < model->n; j++) arcs += degree[j];
    cover->optimal = arcs == 0;
    error = cover_greedily(&graph.edges, degree, budget, cover->contains);
    if (!error && arcs > 0) explain(log, "the greedy choice", model->n, cover->contains);
    if (!error && arcs > 0 && BYTES_PER_ARC * arcs < (double)meter_room(budget->account->meter) / 2)
        error = improve_on_kernel(&graph.edges, degree, &(Random){seed}, budget, log, cover);
    prefer_binaries(model, &graph, cover->contains);
    cover->size = count_true(model->n, cover->contains);
    arena_release(&cover->arena, degree);
    return error;
}

void cover_free(Cover *cover)
{
    arena_free(&cover->arena);
    *cover = (Cover){0};
}
