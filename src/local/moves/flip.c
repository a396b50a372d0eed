/* Single flips, the neighbourhood of one-flip tabu search for QUBO (Glover, Kochenberger and Alidaee, 1998).
 * Rows of any kind are left to the penalty.
 *
 * A cardinality row can be kept instead. If the cheapest flip breaks it, the cheapest flip the other way
 * follows, and the two make a swap. That takes two scans of the variables where all pairs would take n². */
#include "local/moves/moves.h"

#include "base/sort.h"

#include <assert.h>

/* The tenure is a constant plus n/100, as in Glover, Lü and Hao (2010). Under a cardinality row, n stands for
 * twice the number of variables with the same value: where few are set, one that left stays out longer than
 * one that entered stays in. */
#define BASE_TENURE 6
#define VARIABLES_PER_TENURE 100.0

/* A flip reads all of each tight row, so with a very long one a sweep takes n² ticks. It pauses after this
 * many, so that the budget is heeded. */
#define LONGEST_SWEEP 5e7

typedef struct {
    Count allowed; /* by the cardinality row; −1 to n + 1 if none is kept */
    int set;       /* Σxⱼ */
    int *order;    /* n, scratch */
    int resume;    /* where the next sweep starts */
} Flips;

static bool flips_fit(const Structure *structure, const Landscape *landscape, bool *kept)
{
    (void)landscape, (void)kept;
    return structure->shape == ROWS_NONE || structure->shape == ROWS_NETWORK ||
           structure->shape == ROWS_GENERAL;
}

static bool swaps_fit(const Structure *structure, const Landscape *landscape, bool *kept)
{
    (void)landscape;
    if (structure->cardinality_row < 0) return false;
    kept[structure->cardinality_row] = true;
    return (structure->shape != ROWS_KNAPSACKS || structure->unit_entries) &&
           structure->shape != ROWS_ONE_HOT;
}

static void *open_flips(const Structure *structure, Walk *walk, Arena *arena)
{
    walk->penalty.tracks_flips = true;
    bool keeps_row = walk->penalty.soft_count < structure->model->m;
    Flips moves = {keeps_row ? structure->cardinality : (Count){-1, walk->n + 1}, 0, NEW(arena, int, walk->n),
                   0};
    return CLONE(arena, Flips, &moves, 1);
}

int place_with_count(Walk *walk, Count count, int *order, double *x)
{
    int n = walk->n, rounded_up = 0;
    for (int j = 0; j < n; j++) {
        order[j] = j;
        rounded_up += x[j] > 0.5;
    }
    int set = (int)clamp(rounded_up, count.least, count.most);
    if (set != rounded_up) {
        sort_by_key(order, n, x);
        walk->ticks += 12 * n * log2(n);
    }
    for (int k = 0; k < n; k++) x[order[k]] = set == rounded_up ? x[k] > 0.5 : k >= n - set;
    walk_place(walk, x);
    return set;
}

static void place(void *state, Walk *walk, double *x)
{
    Flips *moves = state;
    moves->set = place_with_count(walk, moves->allowed, moves->order, x);
}

static void flip_and_forbid(Flips *moves, Walk *walk, int j)
{
    moves->set += (int)walk->direction[j];
    walk_flip(walk, j);
    int alike = walk_is_set(walk, j) ? moves->set : walk->n - moves->set;
    int n = moves->allowed.least < 0 ? walk->n : 2 * alike;
    walk_forbid(walk, j, smaller(BASE_TENURE + n / VARIABLES_PER_TENURE, n / 4.0));
}

static void tabu_step(void *state, Walk *walk)
{
    Flips *moves = state;
    assert(moves->allowed.least <= moves->set && moves->set <= moves->allowed.most);
    /* At a limit the direction is drawn. The flip may be half a swap, so it cannot aspire to a new best. */
    bool at_limit = moves->set == moves->allowed.least || moves->set == moves->allowed.most;
    int first = walk_cheapest_flip(walk, at_limit ? 2 * random_below(&walk->random, 2) - 1 : 0, !at_limit);
    if (first < 0) return;
    flip_and_forbid(moves, walk, first);
    if (moves->set < moves->allowed.least || moves->set > moves->allowed.most) {
        int second = walk_cheapest_flip(walk, -walk->direction[first], true);
        flip_and_forbid(moves, walk, second >= 0 ? second : first);
    }
    walk_note(walk);
}

/* Metropolis's rule for each variable in turn. */
static void sweep(void *state, Walk *walk, double temperature)
{
    Flips *moves = state;
    const float *exponential = walk->landscape->exponential;
    int place = walk_noise_place(walk), mask = walk->landscape->noise_size - 1;
    int first = moves->resume;
    double pause = walk->penalty.ticks + LONGEST_SWEEP;
    moves->resume = 0;
    for (int j = first; j < walk->n; j++) {
        if (walk_flip_cost(walk, j) > temperature * exponential[(place + j) & mask]) continue;
        moves->set += (int)walk->direction[j];
        walk_flip(walk, j);
        walk_note(walk);
        if (walk->penalty.ticks < pause) continue;
        moves->resume = j + 1;
        break;
    }
    walk->ticks += 2.0 * walk->n;
}

const MoveKind flip_moves = {.tabu_name = "flip tabu",
                             .annealing_name = "flip annealing",
                             .fits = flips_fit,
                             .open = open_flips,
                             .place = place,
                             .tabu_step = tabu_step,
                             .sweep = sweep};

const MoveKind cardinality_moves = {
    .tabu_name = "swap tabu", .fits = swaps_fit, .open = open_flips, .place = place, .tabu_step = tabu_step};
