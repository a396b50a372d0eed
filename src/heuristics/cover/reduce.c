/* The dominance reduction for vertex cover (Fomin, Grandoni and Kratsch, 2009; Akiba and Iwata, 2016): if u
 * is a neighbour of v and of all v's other neighbours, some minimum cover has u. A cover without u has all of
 * u's neighbours, v among them, and may swap v for u. The only neighbour of a vertex of degree 1 dominates
 * it, and a vertex of degree 0 drops out. */
#include "heuristics/cover/graph.h"

/* A bisection in a row of H. */
#define LOOKUP_TICKS 40

typedef struct {
    const Sparse *H;
    bool *contains;
    int *degree;
    int *stack, stacked; /* the vertices that may have become dominated */
    bool *in_stack;
    const Budget *budget;
} Reducer;

static void push(Reducer *reducer, int v)
{
    if (reducer->in_stack[v]) return;
    reducer->in_stack[v] = true;
    reducer->stack[reducer->stacked++] = v;
}

static void take(Reducer *reducer, int u)
{
    const Sparse *H = reducer->H;
    reducer->contains[u] = true;
    reducer->degree[u] = 0;
    for (int k = H->start[u]; k < H->start[u + 1]; k++) {
        if (reducer->contains[H->index[k]]) continue;
        reducer->degree[H->index[k]]--;
        push(reducer, H->index[k]);
    }
    budget_charge(reducer->budget, 3.0 * sparse_row_length(H, u));
}

static bool dominates(const Reducer *reducer, int u, int v)
{
    const Sparse *H = reducer->H;
    if (reducer->degree[u] < reducer->degree[v]) return false;
    for (int k = H->start[v]; k < H->start[v + 1]; k++) {
        int other = H->index[k];
        if (other == u || reducer->contains[other]) continue;
        budget_charge(reducer->budget, LOOKUP_TICKS);
        if (sparse_entry(H, u, other) == 0) return false;
    }
    return true;
}

static void take_dominators(Reducer *reducer, int v)
{
    const Sparse *H = reducer->H;
    for (int k = H->start[v]; reducer->degree[v] > 0 && k < H->start[v + 1]; k++) {
        if (k % 32 == 0 && budget_exhausted(reducer->budget)) return;
        if (dominates(reducer, H->index[k], v)) take(reducer, H->index[k]);
    }
    budget_charge(reducer->budget, 10 + 3.0 * sparse_row_length(H, v));
}

mbqp_error cover_reduce(const ProductGraph *graph, const Budget *budget, bool *contains, int *degree)
{
    Arena scratch = budget_arena(budget);
    int n = graph->edges.rows;
    Reducer reducer = {.H = &graph->edges, .contains = contains, .degree = degree, .budget = budget};
    reducer.stack = NEW(&scratch, int, n);
    reducer.in_stack = NEW(&scratch, bool, n);
    mbqp_error error = arena_error(&scratch);
    for (int j = 0; !error && j < n; j++) {
        degree[j] = sparse_row_length(&graph->edges, j);
        push(&reducer, j);
    }
    for (int j = 0; !error && j < n; j++)
        if (graph->squared[j]) take(&reducer, j);
    while (reducer.stacked > 0 && !budget_exhausted(budget)) {
        int v = reducer.stack[--reducer.stacked];
        reducer.in_stack[v] = false;
        take_dominators(&reducer, v);
    }
    arena_free(&scratch);
    return error;
}
