/* A convex block of a quadratic form H, of the objective or of a row, as a sum of squares. An LDLᵀ
 * factorisation with diagonal pivoting gives xᵀHx = Σ dₜ·(lₜᵀx)² with dₜ > 0, and tangents to each square by
 * itself close in on the block much faster than tangents to the whole.
 *
 * If the block has an unbounded variable, its products with binaries have no envelope. Those binaries then
 * join the elimination without ever being pivots, and what is left on them is a binary quadratic. */
#include "relax/lp/squares.h"

#include "base/poll.h"
#include "linalg/vector.h"

#include <float.h>

/* A larger block is left to the envelopes: its dense rows would overwhelm the LP. The value hardly matters.
 */
#define LARGEST_BLOCK 1000
/* What is left of an entry is rounding if it is below this times the block's size times √(HᵢᵢHⱼⱼ). */
#define ROUNDING (8 * DBL_EPSILON)

/* Perspective cuts need squares of single variables, so as much of the diagonal as possible is kept out of
 * the elimination (Frangioni and Gentile, 2006). These shares are tried in turn, until the rest is convex. */
static const double diagonal_shares[] = {0.99, 0.9, 0.7, 0.4, 0.1, 0};

typedef struct {
    const Lifted *lifted;
    ModelBuilder *builder;
    const QuadraticForm *form;
    TermList *terms;
    int *member, size, continuous; /* the binaries come last; all others count as continuous */
    int *place;                    /* n: in `member`, plus 1; 0 outside the block */
    bool with_binaries;
    double *matrix; /* size × size. A pivot's row stays as it was when it was chosen */
    bool *is_pivot;
    double ticks;
} ConvexBlock;

static int variable_of(const QuadraticForm *form, int j)
{
    return form->variable ? form->variable[j] : j;
}

static bool is_binary_in(const ModelBuilder *builder, const QuadraticForm *form, int j)
{
    return builder->variables[variable_of(form, j)].type == VARIABLE_BINARY;
}

/* The index of the block's a-th member in the extended formulation. */
static int member_variable(const ConvexBlock *block, int a)
{
    return variable_of(block->form, block->member[a]);
}

static void add_neighbours(ConvexBlock *block, int j, bool binary)
{
    const Sparse *H = block->form->H;
    for (int t = H->start[j]; t < H->start[j + 1]; t++) {
        int k = H->index[t];
        if (block->place[k] || is_binary_in(block->builder, block->form, k) != binary) continue;
        block->member[block->size++] = k;
        block->place[k] = block->size;
    }
}

/* The connected component of a continuous variable in the graph of H, and its binary neighbours if need
 * be. */
static void gather_block(ConvexBlock *block, int first)
{
    block->member[0] = first;
    block->place[first] = block->size = 1;
    block->with_binaries = false;
    for (int a = 0; a < block->size; a++) {
        const BuilderVariable *variable = &block->builder->variables[member_variable(block, a)];
        block->with_binaries |= isinf(variable->upper - variable->lower);
        add_neighbours(block, block->member[a], false);
    }
    block->continuous = block->size;
    for (int a = 0; a < block->continuous && block->with_binaries; a++)
        add_neighbours(block, block->member[a], true);
}

static bool has_indicator(const ConvexBlock *block, int a)
{
    int j = member_variable(block, a);
    const BuilderVariable *variable = &block->builder->variables[j];
    int off;
    return lifted_indicator(block->lifted, j, variable->lower, variable->upper, &off) >= 0;
}

static double kept_diagonal(const ConvexBlock *block, int a, double share)
{
    return has_indicator(block, a) ? share * block->form->diagonal[block->member[a]] : 0;
}

static void load_block(ConvexBlock *block, double share)
{
    const Sparse *H = block->form->H;
    int size = block->size;
    vector_fill(size * size, 0, block->matrix);
    for (int a = 0; a < size; a++) block->is_pivot[a] = false;
    for (int a = 0; a < block->continuous; a++) {
        int j = block->member[a];
        block->matrix[a * size + a] = block->form->diagonal[j] - kept_diagonal(block, a, share);
        for (int t = H->start[j]; t < H->start[j + 1]; t++) {
            int b = block->place[H->index[t]] - 1;
            if (b >= 0) block->matrix[a * size + b] = block->matrix[b * size + a] = H->value[t];
        }
    }
}

/* The continuous variable that has the most of its diagonal left, or −1. */
static int choose_pivot(const ConvexBlock *block)
{
    int best = -1;
    double best_share = ROUNDING * block->size;
    for (int a = 0; a < block->continuous; a++) {
        double share = block->matrix[a * block->size + a] / block->form->diagonal[block->member[a]];
        if (block->is_pivot[a] || share <= best_share) continue;
        best_share = share;
        best = a;
    }
    return best;
}

/* M ← M − m·mᵀ/mₚ, where m is row p of M. */
static void eliminate_member(ConvexBlock *block, int p)
{
    int size = block->size;
    const double *pivot_row = block->matrix + p * size;
    block->is_pivot[p] = true;
    for (int a = 0; a < size; a++) {
        if (block->is_pivot[a] || pivot_row[a] == 0) continue;
        vector_add(size, -pivot_row[a] / pivot_row[p], pivot_row, block->matrix + a * size);
        block->matrix[a * size + p] = 0;
        block->ticks += size;
    }
}

/* The block is convex if nothing is left in the rows of its continuous variables. */
static bool schur_complement_vanishes(const ConvexBlock *block)
{
    const double *diagonal = block->form->diagonal;
    for (int a = 0; a < block->continuous; a++)
        for (int b = 0; b < block->size && !block->is_pivot[a]; b++) {
            double other =
                b < block->continuous ? diagonal[block->member[b]] : fabs(block->matrix[b * block->size + b]);
            if (fabs(block->matrix[a * block->size + b]) >
                ROUNDING * block->size * sqrt(diagonal[block->member[a]] * other))
                return false;
        }
    return true;
}

static bool factor_block(ConvexBlock *block, double share, const Budget *budget)
{
    load_block(block, share);
    for (int p = choose_pivot(block); p >= 0; p = choose_pivot(block)) {
        eliminate_member(block, p);
        if (exhausted_after(budget, &block->ticks)) return false;
    }
    return schur_complement_vanishes(block);
}

/* Adds z = lᵀx for pivot p, and d·z². */
static void add_square(ConvexBlock *block, int p)
{
    ModelBuilder *builder = block->builder;
    const double *row = block->matrix + p * block->size;
    int i = builder_add_row(builder, 0, 0);
    int z = builder_add_continuous(builder, -INFINITY, INFINITY);
    if (z < 0) return;
    double reach = 0;
    for (int b = 0; b < block->size; b++) {
        if (row[b] == 0) continue;
        const BuilderVariable *variable = &builder->variables[member_variable(block, b)];
        builder_add_entry(builder, i, member_variable(block, b), row[b] / row[p]);
        reach += fabs(row[b] / row[p]) * larger(fabs(variable->lower), fabs(variable->upper));
    }
    builder_add_entry(builder, i, z, -1);
    builder->variables[z].upper = reach * (1 + ROUNDING * block->size);
    builder->variables[z].lower = -builder->variables[z].upper;
    add_term_to(block->terms, builder, z, z, row[p]);
}

static void add_block(ConvexBlock *block, double share, Absorbed *absorbed)
{
    for (int a = 0; a < block->continuous; a++) {
        int j = member_variable(block, a);
        absorbed[block->member[a]] = block->with_binaries ? ABSORBED_ALL : ABSORBED_CONTINUOUS;
        if (block->is_pivot[a]) add_square(block, a);
        if (kept_diagonal(block, a, share) > 0)
            add_term_to(block->terms, block->builder, j, j, kept_diagonal(block, a, share));
    }
    for (int a = block->continuous; a < block->size; a++)
        for (int b = a; b < block->size; b++) {
            double entry = block->matrix[a * block->size + b];
            if (entry != 0)
                add_term_to(block->terms, block->builder, member_variable(block, a),
                            member_variable(block, b), a == b ? entry : 2 * entry);
        }
}

static void split_block(ConvexBlock *block, const Budget *budget, Absorbed *absorbed)
{
    bool any_indicator = false;
    for (int a = 0; a < block->continuous; a++) {
        if (block->form->diagonal[block->member[a]] <= 0) return;
        any_indicator |= has_indicator(block, a);
    }
    Arena *arena = &block->builder->arena;
    block->matrix = NEW(arena, double, (size_t)block->size * block->size);
    for (size_t k = 0; block->matrix && k < sizeof diagonal_shares / sizeof *diagonal_shares; k++) {
        if ((diagonal_shares[k] > 0 && !any_indicator) || !factor_block(block, diagonal_shares[k], budget))
            continue;
        add_block(block, diagonal_shares[k], absorbed);
        break;
    }
    arena_release(arena, block->matrix);
}

mbqp_error split_convex_blocks(const Lifted *lifted, ModelBuilder *builder, const QuadraticForm *form,
                               const Budget *budget, Absorbed *absorbed, TermList *terms)
{
    Arena scratch = budget_arena(budget);
    ConvexBlock block = {.lifted = lifted, .builder = builder, .form = form, .terms = terms};
    block.member = NEW(&scratch, int, form->n);
    block.place = NEW(&scratch, int, form->n);
    block.is_pivot = NEW(&scratch, bool, form->n);
    bool *seen = NEW(&scratch, bool, form->n);
    for (int j = 0; j < form->n && !scratch.failed; j++) {
        if (is_binary_in(builder, form, j) || seen[j]) continue;
        gather_block(&block, j);
        if (block.size > 1 && block.size <= LARGEST_BLOCK && !budget_exhausted(budget))
            split_block(&block, budget, absorbed);
        for (int a = 0; a < block.size; a++) {
            seen[block.member[a]] = true;
            block.place[block.member[a]] = 0;
        }
    }
    budget_charge(budget, block.ticks);
    mbqp_error error = scratch.failed ? MBQP_ERROR_MEMORY : arena_error(&builder->arena);
    arena_free(&scratch);
    return error;
}

static bool absorbs(const ModelBuilder *builder, const QuadraticForm *form, Absorbed absorbed, int partner)
{
    return absorbed == ABSORBED_ALL ||
           (absorbed == ABSORBED_CONTINUOUS && !is_binary_in(builder, form, partner));
}

void list_other_terms(ModelBuilder *builder, const QuadraticForm *form, const Absorbed *absorbed,
                      TermList *terms)
{
    const Sparse *H = form->H;
    for (int j = 0; j < form->n; j++) {
        int v = variable_of(form, j);
        if (!absorbed[j] && form->diagonal[j] != 0) add_term_to(terms, builder, v, v, form->diagonal[j]);
        for (int t = H->start[j]; t < H->start[j + 1]; t++) {
            int k = H->index[t];
            if (k > j && !absorbs(builder, form, absorbed[j], k) && !absorbs(builder, form, absorbed[k], j))
                add_term_to(terms, builder, v, variable_of(form, k), 2 * H->value[t]);
        }
    }
}
