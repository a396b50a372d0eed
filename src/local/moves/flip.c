/* Single flips, for models with no rows, and with weighted violations for rows of any kind. */
#include "local/moves/moves.h"

/* The tenure is BASE_TENURE + n / VARIABLES_PER_TENURE, as in Glover, Lü and Hao's tabu search. */
#define BASE_TENURE 6
#define VARIABLES_PER_TENURE 100.0

static bool fits(const Structure *structure, const Landscape *landscape, bool *kept)
{
    (void)landscape, (void)kept;
    return structure->shape == ROWS_NONE || structure->shape == ROWS_NETWORK ||
           structure->shape == ROWS_GENERAL;
}

static void *open_flips(const Structure *structure, Walk *walk, Arena *arena)
{
    (void)structure, (void)arena;
    walk->penalty.tracks_flips = true;
    return NULL;
}

static void tabu_step(void *state, Walk *walk)
{
    (void)state;
    int j = walk_cheapest_flip(walk, 0);
    if (j < 0) return;
    walk_flip(walk, j);
    walk_forbid(walk, j, smaller(BASE_TENURE + walk->n / VARIABLES_PER_TENURE, walk->n / 4.0));
    walk_note(walk);
}

static void sweep(void *state, Walk *walk, double temperature)
{
    (void)state;
    const float *exponential = walk->landscape->exponential;
    int place = walk_noise_place(walk), mask = walk->landscape->noise_size - 1;
    for (int j = 0; j < walk->n; j++) {
        if (walk_flip_cost(walk, j) > temperature * exponential[(place + j) & mask]) continue;
        walk_flip(walk, j);
        walk_note(walk);
    }
    walk->ticks += 2.0 * walk->n;
}

const MoveKind flip_moves = {.tabu_name = "flip tabu",
                             .annealing_name = "flip annealing",
                             .fits = fits,
                             .open = open_flips,
                             .place = place_by_rounding,
                             .tabu_step = tabu_step,
                             .sweep = sweep};
