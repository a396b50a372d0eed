/* Clique cuts from a conflict graph (Atamtürk, Nemhauser and Savelsbergh, 2000).
 * Two literals conflict if some knapsack cannot hold both. Of literals that conflict pairwise at
 * most one is 1, so Σ literal ≤ 1. Cliques are grown greedily among the fractional literals, and a violated
 * one is then extended by literals that are 0, or else the next point would only move over to those. */
#include "relax/lp/knapsack.h"

#include "base/sort.h"

/* The conflict graph is a dense matrix over at most this many literals, the largest in value: 1 MB. */
#define MOST_LITERALS 1024
/* A clique that is violated by less does not repay its extension. */
#define LEAST_VIOLATION 0.01

typedef struct {
    Separation *separation;
    int count;
    int *literal;   /* by falling value */
    int *place;     /* by literal: in that order, plus 1; 0 if it is not there */
    bool *conflict; /* count × count */
    int *members;
    bool *is_covered;  /* by place: it is in a cut of this round */
    int *clique, size; /* the literals of the one that is being grown */
    bool *is_packing;  /* by side, as in knapsack_read: any two of its literals conflict */
    int *outsiders;    /* literals that may extend the clique */
    int *mark, stamp;  /* by side, and then by literal: the stamp at which it was last met */
} ConflictGraph;

static void choose_literals(ConflictGraph *graph, double *key)
{
    Separation *separation = graph->separation;
    for (int literal = 0; literal < 2 * separation->lifted->model->n; literal++) {
        key[literal] = -literal_value(separation, literal);
        if (is_fractional(separation, literal / 2)) graph->literal[graph->count++] = literal;
    }
    sort_by_key(graph->literal, graph->count, key);
    separation->ticks += 10.0 * separation->lifted->model->n + 100.0 * graph->count;
    graph->count = smaller_int(graph->count, MOST_LITERALS);
    for (int a = 0; a < graph->count; a++) graph->place[graph->literal[a]] = a + 1;
}

static void add_conflicts(ConflictGraph *graph, const KnapsackRow *knapsack)
{
    int size = 0;
    for (int t = 0; t < knapsack->count; t++)
        if (graph->place[knapsack->literal[t]]) graph->members[size++] = t;
    for (int s = 0; s < size; s++)
        for (int t = 0; t < s; t++) {
            if (knapsack->weight[graph->members[s]] + knapsack->weight[graph->members[t]] <=
                knapsack->capacity)
                continue;
            int a = graph->place[knapsack->literal[graph->members[s]]] - 1;
            int b = graph->place[knapsack->literal[graph->members[t]]] - 1;
            graph->conflict[a * graph->count + b] = graph->conflict[b * graph->count + a] = true;
        }
    graph->separation->ticks += 2.0 * size * size;
}

static bool is_packing(const KnapsackRow *knapsack)
{
    double lightest = INFINITY;
    for (int t = 0; t < knapsack->count; t++) lightest = smaller(lightest, knapsack->weight[t]);
    return 2 * lightest > knapsack->capacity;
}

/* The side of entry k of Aᵀ in whose knapsack the literal is. */
static int side_of(const Sparse *At, int k, int literal)
{
    return 2 * At->index[k] + ((At->value[k] < 0) != literal % 2);
}

/* Lists the literals at 0 that share a packing row with this one. */
static int list_outsiders(ConflictGraph *graph, int literal)
{
    Separation *separation = graph->separation;
    const Model *model = separation->lifted->model;
    const Model *linear = separation->linear;
    int *mark = graph->mark + 2 * model->m;
    int count = 0;
    graph->stamp++;
    for (int k = model->At.start[literal / 2]; k < model->At.start[literal / 2 + 1]; k++) {
        int side = side_of(&model->At, k, literal);
        if (!graph->is_packing[side]) continue;
        for (int t = model->A.start[side / 2]; t < model->A.start[side / 2 + 1]; t++) {
            int j = model->A.index[t];
            int other = 2 * j + ((model->A.value[t] < 0) != side % 2);
            if (mark[other] == graph->stamp || !is_binary(model, j) || linear->lower[j] == linear->upper[j])
                continue;
            mark[other] = graph->stamp;
            if (literal_value(separation, other) < INTEGRALITY_TOLERANCE / 2)
                graph->outsiders[count++] = other;
        }
        separation->ticks += 10.0 * sparse_row_length(&model->A, side / 2);
    }
    return count;
}

/* Keeps the outsiders that share a packing row with this literal, and returns their number. */
static int filter_outsiders(ConflictGraph *graph, int count, int literal)
{
    const Sparse *At = &graph->separation->lifted->model->At;
    graph->stamp++;
    for (int k = At->start[literal / 2]; k < At->start[literal / 2 + 1]; k++)
        if (graph->is_packing[side_of(At, k, literal)]) graph->mark[side_of(At, k, literal)] = graph->stamp;
    int kept = 0;
    for (int t = 0; t < count; t++) {
        int other = graph->outsiders[t];
        bool conflicts = false;
        for (int k = At->start[other / 2]; k < At->start[other / 2 + 1] && !conflicts; k++)
            conflicts = graph->mark[side_of(At, k, other)] == graph->stamp;
        if (conflicts && other / 2 != literal / 2) graph->outsiders[kept++] = other;
        graph->separation->ticks += 10 + 3.0 * sparse_row_length(At, other / 2);
    }
    return kept;
}

static void extend_clique(ConflictGraph *graph)
{
    int count = list_outsiders(graph, graph->clique[0]);
    for (int k = 1; count > 0; k++) {
        if (k == graph->size) graph->clique[graph->size++] = graph->outsiders[0];
        count = filter_outsiders(graph, count, graph->clique[k]);
    }
}

/* Many seeds lead to the same clique, so a literal that is in a cut already is no seed. */
static void add_clique(ConflictGraph *graph)
{
    double sum = 0;
    for (int k = 0; k < graph->size; k++) sum += literal_value(graph->separation, graph->clique[k]);
    if (sum < 1 + LEAST_VIOLATION) return;
    for (int k = 0; k < graph->size; k++) graph->is_covered[graph->place[graph->clique[k]] - 1] = true;
    extend_clique(graph);
    double rhs = 1;
    for (int k = 0; k < graph->size; k++) rhs -= add_literal(graph->separation, graph->clique[k], 1);
    if (add_candidate(graph->separation, rhs, false)) give_reason(graph->separation, BY_SEARCH);
}

/* The candidates are those that conflict with all that have been taken. The search for them starts after the
 * seed, so that seeds of equal value lead to different cliques. */
static void grow_clique(ConflictGraph *graph, int seed)
{
    int *candidates = graph->members;
    int count = 0;
    graph->clique[0] = graph->literal[seed];
    graph->size = 1;
    for (int k = 1; k < graph->count; k++) {
        int b = (seed + k) % graph->count;
        if (graph->conflict[seed * graph->count + b]) candidates[count++] = b;
    }
    while (count > 0) {
        int best = candidates[0];
        for (int k = 1; k < count; k++)
            if (literal_value(graph->separation, graph->literal[candidates[k]]) >
                literal_value(graph->separation, graph->literal[best]) + INTEGRALITY_TOLERANCE)
                best = candidates[k];
        graph->clique[graph->size++] = graph->literal[best];
        int kept = 0;
        for (int k = 0; k < count; k++)
            if (graph->conflict[best * graph->count + candidates[k]]) candidates[kept++] = candidates[k];
        graph->separation->ticks += 6.0 * count;
        count = kept;
    }
    graph->separation->ticks += 4.0 * graph->count;
    add_clique(graph);
}

void separate_cliques(Separation *separation)
{
    const Model *model = separation->lifted->model;
    size_t literals = 2 * (size_t)model->n;
    KnapsackRow knapsack = knapsack_new(separation);
    ConflictGraph graph = {.separation = separation};
    graph.literal = NEW(&separation->scratch, int, literals);
    graph.place = NEW(&separation->scratch, int, literals);
    graph.members = NEW(&separation->scratch, int, literals);
    double *key = NEW(&separation->scratch, double, literals);
    if (!separation->scratch.failed) choose_literals(&graph, key);
    graph.conflict = NEW(&separation->scratch, bool, (size_t)graph.count *graph.count);
    graph.is_covered = NEW(&separation->scratch, bool, graph.count);
    graph.clique = NEW(&separation->scratch, int, literals);
    graph.outsiders = NEW(&separation->scratch, int, literals);
    graph.is_packing = NEW(&separation->scratch, bool, 2 * (size_t)model->m);
    graph.mark = NEW(&separation->scratch, int, 2 * (size_t)model->m + literals);
    for (int side = 0; side < 2 * model->m && !separation_is_over(separation); side++) {
        if (!knapsack_read(&knapsack, separation, side)) continue;
        add_conflicts(&graph, &knapsack);
        graph.is_packing[side] = is_packing(&knapsack);
    }
    for (int seed = 0; seed < graph.count && !separation_is_over(separation); seed++)
        if (!graph.is_covered[seed]) grow_clique(&graph, seed);
}
