/* Swaps for a cardinality row, in two halves: the cheapest flip, and then, if that broke the row, the
 * cheapest flip the other way. It takes two scans of the variables where all pairs would take n². */
#include "local/moves/moves.h"

/* A variable that left stays out longer than one that entered stays in, where few are set. */
#define BASE_TENURE 3
#define VARIABLES_PER_TENURE 60.0

typedef struct {
    Count allowed;
    int set;
    int *order; /* n */
} Cardinality;

static bool fits(const Structure *structure, const Landscape *landscape, bool *kept)
{
    (void)landscape;
    if (structure->cardinality_row < 0 || structure->shape == ROWS_KNAPSACKS ||
        structure->shape == ROWS_ONE_HOT)
        return false;
    kept[structure->cardinality_row] = true;
    return true;
}

static void *open_cardinality(const Structure *structure, Walk *walk, Arena *arena)
{
    walk->penalty.tracks_flips = true;
    Cardinality moves = {.order = NEW(arena, int, walk->n)};
    row_counts(structure->model, structure->cardinality_row, &moves.allowed);
    return CLONE(arena, Cardinality, &moves, 1);
}

static void place(void *state, Walk *walk, double *x)
{
    Cardinality *moves = state;
    round_to_count(walk, moves->allowed, moves->order, x);
    moves->set = (int)vector_dot(walk->n, x, x);
    walk_place(walk, x);
}

static void flip_and_forbid(Cardinality *moves, Walk *walk, int j)
{
    moves->set += (int)walk->direction[j];
    walk_flip(walk, j);
    int alike = walk_is_set(walk, j) ? moves->set : walk->n - moves->set;
    walk_forbid(walk, j, smaller(BASE_TENURE + alike / VARIABLES_PER_TENURE, alike / 3.0));
}

static void tabu_step(void *state, Walk *walk)
{
    Cardinality *moves = state;
    double best_objective = walk->best_objective;
    walk->best_objective = -INFINITY; /* half a move is no solution, so nothing aspires */
    bool at_limit = moves->set == moves->allowed.least || moves->set == moves->allowed.most;
    int first = walk_cheapest_flip(walk, at_limit ? 2 * random_below(&walk->random, 2) - 1 : 0);
    if (first >= 0) flip_and_forbid(moves, walk, first);
    walk->best_objective = best_objective;
    if (moves->set < moves->allowed.least || moves->set > moves->allowed.most) {
        int second = walk_cheapest_flip(walk, -walk->direction[first]);
        flip_and_forbid(moves, walk, second >= 0 ? second : first);
    }
    walk_note(walk);
}

const MoveKind cardinality_moves = {
    .tabu_name = "swap tabu", .fits = fits, .open = open_cardinality, .place = place, .tabu_step = tabu_step};
