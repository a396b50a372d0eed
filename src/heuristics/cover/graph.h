/* The steps from the graph of the products to a cover: reductions settle some vertices, a greedy choice
 * covers the rest, which is called the kernel, and two searches on the kernel improve that choice. */
#ifndef MBQP_HEURISTICS_COVER_GRAPH_H
#define MBQP_HEURISTICS_COVER_GRAPH_H

#include "base/budget.h"
#include "base/random.h"
#include "heuristics/cover/cover.h"

typedef struct {
    int neighbour, edge;
} Arc;

typedef struct {
    int one, other;
} Edge;

/* Vertex v has the arcs arcs[start[v]], ..., arcs[start[v + 1] − 1], by rising neighbour if the rows of the
 * pattern are ordered. */
typedef struct {
    int n, edge_count;
    int *start;
    Arc *arcs;
    Edge *edges;
    int *origin; /* n: each vertex's variable */
} KernelGraph;

/* Puts into `contains` (n) variables that some minimum cover has, and leaves in `degree` (n) the number
 * of edges at each variable that are still uncovered. */
mbqp_error cover_reduce(const ProductGraph *graph, const Budget *budget, bool *contains, int *degree);

/* The graph of a symmetric pattern, on the variables with a positive degree, in `arena`; or
 * MBQP_ERROR_STOPPED. */
mbqp_error kernel_graph(Arena *arena, const Sparse *pattern, const int *degree, const Budget *budget,
                        KernelGraph *graph);

/* The search of weighting.c, which can be resumed. `cost` (n) is positive, or NULL for all ones. Returns NULL
 * if the arena fails. */
typedef struct EdgeWeighting EdgeWeighting;
EdgeWeighting *edge_weighting_open(Arena *arena, const KernelGraph *graph, const double *cost);

/* Starts afresh from a cover. */
void edge_weighting_start(EdgeWeighting *search, const bool *cover, const Budget *budget);

/* Copies each cover that is cheaper than all since the start into `best`. Returns true if it has stalled, and
 * false if the budget has ended. */
bool edge_weighting_run(EdgeWeighting *search, Random *random, const Budget *budget, bool *best);

/* Each of these replaces the cover `contains` (graph's n) if it finds a smaller one. */
mbqp_error cover_by_edge_weighting(const KernelGraph *graph, Random *random, const Budget *budget,
                                   bool *contains);
mbqp_error cover_by_ilp(const KernelGraph *graph, Random *random, const Budget *budget, bool *contains,
                        bool *optimal);

static inline int count_true(int n, const bool *flags)
{
    int count = 0;
    for (int v = 0; v < n; v++) count += flags[v];
    return count;
}

#endif
