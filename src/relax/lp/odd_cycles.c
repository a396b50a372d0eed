/* Odd-cycle cuts. For binaries, y = xⱼ + xₖ − 2w is 1 where the two ends of an edge differ. Round a cycle
 * they differ an even number of times, so for any set F of an odd number of its edges
 *
 *     Σ_F (1 − y) + Σ_others y ≥ 1.
 *
 * Take two copies of the graph. An edge has length y within a copy, and 1 − y from one copy to the other.
 * A path shorter than 1 between the two copies of a vertex is a violated cut (Barahona and Mahjoub, "On the
 * cut polytope", 1986). By symmetry it is made of the paths to the two copies of some other vertex, so the
 * search ends halfway. */
#include "relax/lp/separation.h"

/* Added to each edge, so that among equally violated cycles the short ones win. */
#define EDGE_PENALTY 2e-3
/* The cuts that one search may find. A limit spreads the round over many sources. */
#define CUTS_PER_SOURCE 12

typedef struct {
    double distance;
    int node; /* 2·vertex + copy */
} Label;

typedef struct {
    Separation *separation;
    const Sparse *graph;
    double *y;        /* by entry of the graph; negative for a product that is not of two binaries */
    double *distance; /* by node */
    int *previous, *edge, *branch; /* by node: the last step to it, and the first node after the source */
    int *reached, reached_count;
    Label *heap;
    int heap_size, heap_capacity;
} Cycles;

static void push(Cycles *cycles, Label label)
{
    if (!RESERVE(&cycles->separation->scratch, cycles->heap, cycles->heap_capacity, cycles->heap_size + 1))
        return;
    int hole = cycles->heap_size++;
    for (; hole > 0 && cycles->heap[(hole - 1) / 2].distance > label.distance; hole = (hole - 1) / 2)
        cycles->heap[hole] = cycles->heap[(hole - 1) / 2];
    cycles->heap[hole] = label;
}

static Label pop(Cycles *cycles)
{
    Label *heap = cycles->heap;
    Label nearest = heap[0];
    Label last = heap[--cycles->heap_size];
    int hole = 0;
    for (int child = 1; child < cycles->heap_size; hole = child, child = 2 * child + 1) {
        child += child + 1 < cycles->heap_size && heap[child + 1].distance < heap[child].distance;
        if (heap[child].distance >= last.distance) break;
        heap[hole] = heap[child];
    }
    heap[hole] = last;
    return nearest;
}

static void relax_edge(Cycles *cycles, int node, double distance, int from, int edge)
{
    if (distance >= cycles->distance[node]) return;
    if (cycles->distance[node] == 1) cycles->reached[cycles->reached_count++] = node;
    cycles->distance[node] = distance;
    cycles->previous[node] = from;
    cycles->edge[node] = edge;
    cycles->branch[node] = from < 0 || cycles->previous[from] < 0 ? node : cycles->branch[from];
    if (distance < 0.5) push(cycles, (Label){distance, node});
    cycles->separation->ticks += 60;
}

/* Adds minus the length of the path to the node to the row, and returns the constant that goes with it. */
static double subtract_path(Cycles *cycles, int node)
{
    Scatter *row = &cycles->separation->row;
    double crossings = 0;
    for (int from = cycles->previous[node]; from >= 0; node = from, from = cycles->previous[node]) {
        bool crosses = (node ^ from) & 1;
        double sign = crosses ? 1 : -1;
        scatter_add(row, node / 2, sign);
        scatter_add(row, from / 2, sign);
        scatter_add(row, (int)cycles->graph->value[cycles->edge[node]], -2 * sign);
        crossings += crosses;
    }
    return crossings;
}

/* Let z be a node's variable, or in the second copy 1 minus it, so that an edge's length is (z − z′)². A step
 * from z to z′ makes the path longer than the chord from the source z₀ by a further g·(g − 1), where g = z₀ −
 * z + z′. The chords to the two copies of a vertex add up to 1. */
static void add_triangles(const Cycles *cycles, int source, int node, Evidence *reason)
{
    for (int from = cycles->previous[node]; from >= 0 && from != 2 * source;
         node = from, from = cycles->previous[node])
        evidence_add_form(reason, 1, FACTOR_SPLIT, node % 2 - from % 2, 3,
                          (int[]){source, from / 2, node / 2},
                          (double[]){1, from % 2 ? 1 : -1, node % 2 ? -1 : 1});
}

/* If both copies of the node's vertex are near, along paths that part at the source, they close a cycle. */
static bool close_cycle(Cycles *cycles, int source, int node)
{
    int twin = node ^ 1;
    if (cycles->distance[node] + cycles->distance[twin] >= 1 ||
        cycles->branch[node] / 2 == cycles->branch[twin] / 2)
        return false;
    double crossings = subtract_path(cycles, node) + subtract_path(cycles, twin);
    if (!add_candidate(cycles->separation, crossings - 1, false)) return false;
    Evidence *reason = give_reason(cycles->separation, BY_SUM);
    if (reason) add_triangles(cycles, source, node, reason);
    if (reason) add_triangles(cycles, source, twin, reason);
    return true;
}

/* Dijkstra's algorithm from the first copy of the source, out to the distance ½. */
static void search_from(Cycles *cycles, int source)
{
    const Sparse *graph = cycles->graph;
    relax_edge(cycles, 2 * source, 0, -1, -1);
    for (int found = 0; cycles->heap_size > 0 && found < CUTS_PER_SOURCE;) {
        Label label = pop(cycles);
        if (label.distance > cycles->distance[label.node]) continue;
        found += close_cycle(cycles, source, label.node);
        int vertex = label.node / 2;
        for (int k = graph->start[vertex]; k < graph->start[vertex + 1]; k++) {
            if (cycles->y[k] < 0) continue;
            int same_copy = 2 * graph->index[k] + label.node % 2;
            relax_edge(cycles, same_copy, label.distance + cycles->y[k] + EDGE_PENALTY, label.node, k);
            relax_edge(cycles, same_copy ^ 1, label.distance + 1 - cycles->y[k] + EDGE_PENALTY, label.node,
                       k);
        }
        cycles->separation->ticks += 8.0 * sparse_row_length(graph, vertex);
    }
    for (int k = 0; k < cycles->reached_count; k++) cycles->distance[cycles->reached[k]] = 1;
    cycles->reached_count = cycles->heap_size = 0;
}

static void measure_edges(Cycles *cycles)
{
    const Sparse *graph = cycles->graph;
    const double *x = cycles->separation->x;
    const Model *linear = cycles->separation->linear;
    for (int j = 0; j < graph->rows; j++)
        for (int t = graph->start[j]; t < graph->start[j + 1]; t++) {
            int k = graph->index[t];
            cycles->y[t] = is_binary(linear, j) && is_binary(linear, k)
                               ? clamp(x[j] + x[k] - 2 * x[(int)graph->value[t]], 0, 1)
                               : -1;
        }
    vector_fill(2 * graph->rows, 1, cycles->distance);
    cycles->separation->ticks += 5.0 * sparse_nonzeros(graph);
}

/* A cycle through an integral vertex is implied by McCormick's inequalities. */
void separate_odd_cycles(Separation *separation)
{
    Cycles cycles = {.separation = separation, .graph = &separation->lifted->products.variable};
    int vertices = cycles.graph->rows;
    cycles.y = NEW(&separation->scratch, double, sparse_nonzeros(cycles.graph));
    cycles.distance = NEW(&separation->scratch, double, 2 * (size_t)vertices);
    int **by_node[] = {&cycles.previous, &cycles.edge, &cycles.branch, &cycles.reached};
    for (size_t k = 0; k < sizeof by_node / sizeof *by_node; k++)
        *by_node[k] = NEW(&separation->scratch, int, 2 * (size_t)vertices);
    if (!separation->scratch.failed) measure_edges(&cycles);
    for (int k = 0; k < vertices && !separation_is_over(separation); k++) {
        int source = separation->next_source = (separation->next_source + 1) % vertices;
        if (is_fractional(separation, source)) search_from(&cycles, source);
    }
}
