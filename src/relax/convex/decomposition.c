/* With y the multipliers and C the rows between blocks, every solution has
 *
 *     f(x) ≥ c₀ + Σ over C of yᵢ·sideᵢ + Σ over the blocks B of min (f − Σ over C of yᵢ·aᵢᵀx, on B alone).
 *
 * The sum is worked out in passes, each with larger blocks and trees than the last. */
#include "relax/convex/decomposition.h"

#include "base/sort.h"
#include "ipm/proof.h"
#include "linalg/vector.h"
#include "model/builder.h"
#include "model/map.h"
#include "relax/convex/block_tree.h"

#include <float.h>
#include <stdlib.h>

/* The weight of a block, in binaries, and the nodes of its tree, in the first pass; and their growth. A pass
 * then costs about twice the last, and the first as much as the relaxation. */
#define FIRST_BLOCK 25
#define FIRST_NODES 100
#define BLOCK_GROWTH 1.3
#define NODE_GROWTH 4
/* The passes end with one that closes less than this share of the gap, or after so many that a tree fills
 * megabytes. */
#define LEAST_GAIN 0.05
enum { MOST_PASSES = 5 };
/* See `prepare`. The value hardly matters. */
#define PRODUCT_WEIGHT 200
/* In the size of a block, a binary weighs as much as this many other variables. */
enum { BINARY_WEIGHT = 8 };

/* The blocks, as a forest whose roots stand for them, and as lists. */
typedef struct {
    int *parent, *weight;      /* n */
    int *first, *next;         /* n: a root's variables, rising */
    int *first_row, *next_row; /* n and m: the rows inside it */
    bool *between;             /* m: the row is in C */
    int *order;                /* m: the rows, those that matter most first */
    double *key;               /* m */
} Partition;

struct Decomposition {
    const BoxRelaxation *root;
    Model lifted; /* the root's convex model, with a row and a variable for each product that it dropped */
    Switch *switches; /* for its variables */
    double *y;        /* the root's multipliers, likewise */
    Partition blocks;
    double *cost;                   /* n: c − Σ over C of yᵢ·aᵢ */
    int *members, *position, *rows; /* of the block in hand */
    int pass, next_root;            /* the block that is due */
    Sum sum;                        /* of the present pass */
    double bound;
    Arena arena;
};

static int root_of(Partition *blocks, int j)
{
    while (blocks->parent[j] != j) j = blocks->parent[j] = blocks->parent[blocks->parent[j]];
    return j;
}

static void join(Partition *blocks, int j, int k)
{
    j = root_of(blocks, j);
    k = root_of(blocks, k);
    if (j == k) return;
    blocks->parent[k] = j;
    blocks->weight[j] += blocks->weight[k];
}

/* The weight of the block that row i would make. Each root counts once, as its weight changes sign when it is
 * met. */
static double joint_weight(Partition *blocks, const Sparse *A, int i)
{
    double sum = 0;
    for (int e = A->start[i]; e < A->start[i + 1]; e++) {
        int *weight = &blocks->weight[root_of(blocks, A->index[e])];
        sum += larger_int(*weight, 0);
        *weight = -abs(*weight);
    }
    for (int e = A->start[i]; e < A->start[i + 1]; e++) {
        int *weight = &blocks->weight[root_of(blocks, A->index[e])];
        *weight = abs(*weight);
    }
    return sum;
}

/* As in Kruskal's method, each row in turn joins the blocks of its variables, unless that would make one too
 * large. */
static void find_blocks(Partition *blocks, const Model *model, const Switch *switches, double most_binaries)
{
    const Sparse *A = &model->A;
    for (int j = 0; j < model->n; j++) {
        blocks->parent[j] = j;
        blocks->weight[j] = is_binary(model, j) ? BINARY_WEIGHT : 1;
        blocks->first[j] = blocks->first_row[j] = -1;
    }
    for (int j = 0; j < model->n; j++)
        if (switches[j].binary >= 0) join(blocks, switches[j].binary, j);
    for (int r = 0; r < model->m; r++) {
        int i = blocks->order[r];
        blocks->between[i] =
            sparse_row_length(A, i) == 0 || joint_weight(blocks, A, i) > most_binaries * BINARY_WEIGHT;
        for (int e = A->start[i]; !blocks->between[i] && e < A->start[i + 1]; e++)
            join(blocks, A->index[A->start[i]], A->index[e]);
    }
    for (int j = model->n - 1; j >= 0; j--) {
        blocks->next[j] = blocks->first[root_of(blocks, j)];
        blocks->first[root_of(blocks, j)] = j;
    }
    for (int i = model->m - 1; i >= 0; i--) {
        if (blocks->between[i] || is_switch_row(model, switches, i)) continue;
        int root = root_of(blocks, A->index[A->start[i]]);
        blocks->next_row[i] = blocks->first_row[root];
        blocks->first_row[root] = i;
    }
}

/* Copies the convex model, with its tangent at x in place of the terms that are in products. The multipliers'
 * own bound rests on that tangent too. The rounding of a cost counts across the variable's range. */
static void add_separable_part(ModelBuilder *builder, const Model *convex, const double *x)
{
    Sum constant = {convex->c0, fabs(convex->c0)};
    builder_add_linear_part(builder, convex);
    for (int j = 0; j < convex->n; j++) {
        if (sparse_row_length(&convex->H, j) == 0) {
            builder_add_product(builder, j, j, convex->H_diagonal[j]);
            continue;
        }
        Sum Hx = model_product_sum(convex, j, x);
        builder_add_linear(builder, j, 2 * Hx.value);
        constant.value -= x[j] * Hx.value;
        constant.size += (fabs(convex->c[j]) + 3 * Hx.size) * larger(-convex->lower[j], convex->upper[j]);
    }
    builder->constant = constant.value - 2 * DBL_EPSILON * (convex->n + 4) * constant.size;
}

static bool is_dropped(const BoxRelaxation *root, int j, int k)
{
    return sparse_entry(&root->perspective.convex.H, j, k) == 0;
}

/* The share of xⱼ's dropped products that its separable square can pay for, with room for rounding. */
static double affordable_share(const BoxRelaxation *root, int j)
{
    const Model *part = &root->part.model, *convex = &root->perspective.convex;
    bool alone = sparse_row_length(&convex->H, j) == 0;
    double square = root->perspective.switches[j].square + (alone ? convex->H_diagonal[j] : 0), dropped = 0;
    for (int e = part->H.start[j]; e < part->H.start[j + 1]; e++)
        dropped += is_dropped(root, j, part->H.index[e]) * part->H.value[e];
    return dropped > 0 && !is_binary(part, j) ? smaller(1, 0.999 * square / dropped) : 0;
}

/* See block_tree.h. */
static mbqp_error lift_products(Decomposition *decomposition, const Budget *budget)
{
    const BoxRelaxation *root = decomposition->root;
    const Model *part = &root->part.model;
    double *share = NEW(&decomposition->arena, double, part->n);
    if (!share) return MBQP_ERROR_MEMORY;
    for (int j = 0; j < part->n; j++) share[j] = affordable_share(root, j);
    ModelBuilder builder = {.arena = budget_arena(budget)};
    add_separable_part(&builder, &root->perspective.convex, root->result.x);
    for (int j = 0; j < part->n; j++)
        for (int e = part->H.start[j]; e < part->H.start[j + 1]; e++) {
            int k = part->H.index[e];
            double h = smaller(share[j], share[k]) * part->H.value[e];
            if (k < j || h == 0 || !is_dropped(root, j, k)) continue;
            int s = builder_add_continuous(&builder, 0, 2 * (part->upper[j] + part->upper[k]));
            int i = builder_add_row(&builder, 0, 0);
            builder_add_product(&builder, s, s, h);
            builder_add_entry(&builder, i, j, 1);
            builder_add_entry(&builder, i, k, 1);
            builder_add_entry(&builder, i, s, -1);
        }
    budget_charge(budget, 40 * model_size(part));
    return builder_finish(&builder, &decomposition->lifted);
}

static mbqp_error allocate(Decomposition *decomposition)
{
    Arena *arena = &decomposition->arena;
    int n = decomposition->lifted.n, m = decomposition->lifted.m;
    Partition *blocks = &decomposition->blocks;
    int **by_variable[] = {&blocks->parent,         &blocks->weight,    &blocks->first,
                           &blocks->next,           &blocks->first_row, &decomposition->members,
                           &decomposition->position};
    int **by_row[] = {&blocks->next_row, &blocks->order, &decomposition->rows};
    for (size_t a = 0; a < sizeof by_variable / sizeof *by_variable; a++)
        *by_variable[a] = NEW(arena, int, n);
    for (size_t a = 0; a < sizeof by_row / sizeof *by_row; a++) *by_row[a] = NEW(arena, int, m);
    blocks->between = NEW(arena, bool, m);
    blocks->key = NEW(arena, double, m);
    decomposition->cost = NEW(arena, double, n);
    decomposition->switches = NEW(arena, Switch, n);
    decomposition->y = NEW(arena, double, m);
    return arena_error(arena);
}

/* The rows that matter most are those that cost most. A product that is cut is lost outright, while a row
 * keeps its multiplier; so products count far more. */
static mbqp_error prepare(Decomposition *decomposition, const Budget *budget)
{
    mbqp_error error = lift_products(decomposition, budget);
    if (!error) error = allocate(decomposition);
    if (error) return error;
    const Model *model = &decomposition->lifted, *part = &decomposition->root->part.model;
    const double *x = decomposition->root->result.x;
    for (int j = 0; j < model->n; j++)
        decomposition->switches[j] =
            j < part->n ? decomposition->root->perspective.switches[j] : (Switch){.binary = -1};
    vector_copy(part->m, decomposition->root->y, decomposition->y);
    for (int i = 0; i < model->m; i++) {
        const int *j = &model->A.index[model->A.start[i]];
        decomposition->blocks.order[i] = i;
        decomposition->blocks.key[i] = i < part->m
                                           ? -fabs(decomposition->y[i]) * sum_of_row(&model->A, i, x).size
                                           : -PRODUCT_WEIGHT * model->H_diagonal[j[2]] * x[j[0]] * x[j[1]];
    }
    sort_by_key(decomposition->blocks.order, model->m, decomposition->blocks.key);
    budget_charge(budget, 150.0 * model->m + model_size(model));
    return MBQP_OK;
}

static void begin_pass(Decomposition *decomposition, const Budget *budget)
{
    const Model *model = &decomposition->lifted;
    const double *y = decomposition->y;
    find_blocks(&decomposition->blocks, model, decomposition->switches,
                FIRST_BLOCK * pow(BLOCK_GROWTH, decomposition->pass));
    vector_copy(model->n, model->c, decomposition->cost);
    decomposition->sum = (Sum){model->c0, fabs(model->c0)};
    for (int i = 0; i < model->m; i++) {
        if (!decomposition->blocks.between[i] || y[i] == 0) continue;
        sum_add(&decomposition->sum, y[i] * favoured_bound(y[i], model->row_lower[i], model->row_upper[i]));
        sum_add(&decomposition->sum, -fabs(y[i]) * model->row_error[i]);
        for (int e = model->A.start[i]; e < model->A.start[i + 1];
             e++) { /* the rounding of a cost counts across the range */
            int j = model->A.index[e];
            decomposition->cost[j] -= y[i] * model->A.value[e];
            decomposition->sum.size += (fabs(model->c[j]) + fabs(y[i] * model->A.value[e])) *
                                       larger(-model->lower[j], model->upper[j]);
        }
    }
    budget_charge(budget, 30.0 * model->n + 15 * model_size(model));
}

/* Adds the bound of one block to the sum. */
static mbqp_error bound_block(Decomposition *decomposition, int root, const Budget *budget)
{
    const Model *model = &decomposition->lifted;
    ModelMap map = {.origin = decomposition->members,
                    .position = decomposition->position,
                    .rows = decomposition->rows,
                    .lower = model->lower,
                    .upper = model->upper};
    for (int j = decomposition->blocks.first[root]; j >= 0; j = decomposition->blocks.next[j])
        decomposition->members[decomposition->position[j] = map.n++] = j;
    for (int i = decomposition->blocks.first_row[root]; i >= 0; i = decomposition->blocks.next_row[i])
        decomposition->rows[map.m++] = i;
    Block block = {0};
    mbqp_error error = model_map(model, &map, budget, &block.model);
    if (error) return error;
    block.switches = NEW(&block.model.arena, Switch, map.n);
    block.y = NEW(&block.model.arena, double, map.m);
    error = arena_error(&block.model.arena);
    for (int k = 0; !error && k < map.n; k++) {
        block.model.c[k] = decomposition->cost[decomposition->members[k]];
        Switch *of = &block.switches[k];
        *of = decomposition->switches[decomposition->members[k]];
        if (of->binary >= 0) of->binary = decomposition->position[of->binary];
    }
    for (int r = 0; !error && r < map.m; r++) {
        block.y[r] = decomposition->y[decomposition->rows[r]];
        block.true_rows += decomposition->rows[r] < decomposition->root->part.model.m;
    }
    double bound = -INFINITY;
    if (!error)
        error = block_tree_bound(&block, (int)(FIRST_NODES * pow(NODE_GROWTH, decomposition->pass)), budget,
                                 &bound);
    sum_add(&decomposition->sum, bound);
    budget_charge(budget, 2000 + 20 * model_size(&block.model));
    model_free(&block.model);
    return error;
}

/* Returns whether another pass promises to pay. */
static bool end_pass(Decomposition *decomposition, double cutoff)
{
    double before = decomposition->bound, rounding = DBL_EPSILON *
                                                     (decomposition->lifted.n + decomposition->lifted.m + 4) *
                                                     decomposition->sum.size;
    if (decomposition->sum.value - rounding > before)
        decomposition->bound = decomposition->sum.value - rounding;
    decomposition->next_root = 0;
    double gap = smaller(cutoff - before, WIDEST_GAP * fabs(before));
    return ++decomposition->pass < MOST_PASSES && decomposition->bound < cutoff &&
           decomposition->bound - before > LEAST_GAIN * gap;
}

mbqp_error decomposition_solve(Decomposition *decomposition, double cutoff, const Budget *budget,
                               NodeResult *result)
{
    Budget whole = clock_only(budget);
    mbqp_error error = MBQP_OK;
    result->finished = false;
    while (!error && !result->finished) {
        if (decomposition->next_root == 0) begin_pass(decomposition, budget);
        bool is_block = decomposition->blocks.first[decomposition->next_root] >= 0;
        if (is_block) error = bound_block(decomposition, decomposition->next_root, &whole);
        if (++decomposition->next_root == decomposition->lifted.n && !error)
            result->finished = !end_pass(decomposition, cutoff);
        if (is_block && budget_exhausted(budget)) break;
    }
    result->bound = larger(result->bound, decomposition->bound);
    return error;
}

/* Pairs are left out of the count, since most are the rows of the switches. */
bool may_decompose(const Model *model)
{
    int squares = 0, surplus = 0; /* of the entries in short rows over those in long ones */
    for (int j = 0; j < model->n; j++) squares += is_continuous(model, j) && model->H_diagonal[j] > 0;
    for (int i = 0; i < model->m; i++) {
        int length = sparse_row_length(&model->A, i);
        if (length > 2) surplus += length <= FIRST_BLOCK ? length : -length;
    }
    return !has_general_integers(model) && 2 * squares > model->binaries &&
           sparse_nonzeros(&model->H) <= FIRST_BLOCK * squares && surplus >= 0;
}

/* The box must be finite too, and there must be a switched variable for most binaries. */
static bool suits(const BoxRelaxation *root, const Budget *budget)
{
    const Model *model = &root->part.model;
    int switched = 0;
    for (int j = 0; j < model->n; j++) {
        if (isinf(model->upper[j] - model->lower[j])) return false;
        switched += root->perspective.switches[j].binary >= 0;
    }
    return model->binaries >= tuning(budget)->least_decomposed && 2 * switched > model->binaries &&
           may_decompose(model);
}

mbqp_error decomposition_open(Decomposition **opened, const BoxRelaxation *root, const Budget *budget)
{
    *opened = NULL;
    if (!suits(root, budget)) return MBQP_OK;
    Arena arena = budget_arena(budget);
    Decomposition *decomposition = *opened = NEW(&arena, Decomposition, 1);
    if (!decomposition) return MBQP_ERROR_MEMORY;
    *decomposition = (Decomposition){.root = root, .bound = root->bound, .arena = arena};
    return prepare(decomposition, budget);
}

void decomposition_close(Decomposition *decomposition)
{
    if (!decomposition) return;
    model_free(&decomposition->lifted);
    arena_free(&decomposition->arena);
}
