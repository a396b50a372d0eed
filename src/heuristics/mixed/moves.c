/* Compound moves, in the manner of ejection chains (Glover, 1996). A move grows from one or two flips. While
 * it leaves some row beyond what the continuous variables could make up for, or breaks a learned cut, it
 * takes in the most promising flip that helps that row. One rule thus gives swaps under a cardinality, moves
 * within a one-hot group, and chains of implications. */
#include "heuristics/mixed/moves.h"

#include "base/poll.h"
#include "base/sort.h"
#include "linalg/vector.h"

/* For each value, moves grow from this many of the best flips and as many at random; and from some swaps. */
enum { BEST_SEEDS = 200, SWAPS = 100, MOST_MOVES = 4 * BEST_SEEDS + SWAPS };
/* In flips. Most moves have few, so the pool of all their flips is far smaller than the worst case. */
enum { LONGEST_MOVE = 100, POOL_SIZE = 16 * MOST_MOVES };
/* A cut is only a rough guide, so a move that needs more flips than this for cuts is given up. */
#define MOST_FLIPS_FOR_CUTS 2

/* The sides of row i for its integers alone, when the other variables may be anywhere within their bounds. */
static RowSides sides_for_integers(const Model *model, int i)
{
    const Sparse *A = &model->A;
    RowSides sides = {model->row_lower[i] - FEASIBILITY_TOLERANCE,
                      model->row_upper[i] + FEASIBILITY_TOLERANCE, 0};
    for (int e = A->start[i]; e < A->start[i + 1]; e++) {
        int j = A->index[e];
        if (is_integer(model, j)) continue;
        sides.lower -= larger(A->value[e] * model->lower[j], A->value[e] * model->upper[j]);
        sides.upper -= smaller(A->value[e] * model->lower[j], A->value[e] * model->upper[j]);
    }
    return sides;
}

mbqp_error moves_open(MoveList *list, const Model *model, const Budget *budget)
{
    *list = (MoveList){.model = model, .cuts = {.model = model}, .arena = budget_arena(budget)};
    Arena *arena = &list->arena;
    list->x = NEW(arena, double, model->n);
    list->share = NEW(arena, double, model->m);
    list->least = NEW(arena, double, model->m);
    list->most = NEW(arena, double, model->m);
    list->slope = NEW(arena, double, model->n);
    list->direction = NEW(arena, double, model->n);
    list->forecast = NEW(arena, double, model->n);
    list->correction = NEW(arena, double, 2 * (size_t)model->n);
    list->tabu_until = NEW(arena, long, model->n);
    for (int value = 0; value < 2; value++) list->ranked[value] = NEW(arena, int, model->n);
    list->moves = NEW(arena, FlipSet, MOST_MOVES);
    list->change = NEW(arena, double, MOST_MOVES);
    list->order = NEW(arena, int, MOST_MOVES);
    list->pool = NEW(arena, int, POOL_SIZE);
    list->marked = NEW(arena, bool, model->n);
    if (arena->failed) return MBQP_ERROR_MEMORY;
    for (int i = 0; i < model->m; i++) {
        RowSides sides = sides_for_integers(model, i);
        list->least[i] = sides.lower;
        list->most[i] = sides.upper;
    }
    budget_charge(budget, 4 * model_size(model));
    return MBQP_OK;
}

/* The move that is being grown, at the end of the pool. */
typedef struct {
    MoveList *list;
    long step;
    FlipSet move;
    double change, ticks;
} Growth;

static bool may_flip(const Growth *growth, int j)
{
    const MoveList *list = growth->list;
    return is_integer(list->model, j) && !list->marked[j] && list->tabu_until[j] <= growth->step &&
           list->model->lower[j] < list->model->upper[j];
}

static bool add_flip(Growth *growth, int j)
{
    MoveList *list = growth->list;
    if (j < 0 || !may_flip(growth, j) || growth->move.length == LONGEST_MOVE) return false;
    list->pool[growth->move.start + growth->move.length++] = j;
    list->marked[j] = true;
    growth->move.hash ^= value_hash(j, list->x[j]) ^ value_hash(j, list->x[j] + list->direction[j]);
    growth->change += list->forecast[j];
    sparse_row_add(&list->model->At, j, list->direction[j], list->share);
    feasibility_cuts_flip(&list->cuts, j, list->direction[j]);
    growth->ticks += 20 + 1.5 * list->cuts.count + 5 * sparse_row_length(&list->model->At, j);
    return true;
}

static double excess(const MoveList *list, int i, double share)
{
    return larger(0, larger(list->least[i] - share, share - list->most[i]));
}

/* The best flip so far for something that is broken: one that mends it, and then by forecast. */
typedef struct {
    double excess; /* before any flip */
    int best;
    bool mends;
} Repair;

static void consider(const Growth *growth, Repair *repair, int j, double excess_after)
{
    const double *forecast = growth->list->forecast;
    bool mends = excess_after == 0;
    if (excess_after >= repair->excess || (repair->mends && !mends) || !may_flip(growth, j)) return;
    if (repair->best >= 0 && repair->mends == mends && forecast[j] >= forecast[repair->best]) return;
    repair->best = j;
    repair->mends = mends;
}

static int repair_row(Growth *growth, int i)
{
    const MoveList *list = growth->list;
    const Sparse *A = &list->model->A;
    Repair repair = {excess(list, i, list->share[i]), -1, false};
    for (int e = A->start[i]; e < A->start[i + 1]; e++) {
        int j = A->index[e];
        consider(growth, &repair, j, excess(list, i, list->share[i] + list->direction[j] * A->value[e]));
    }
    growth->ticks += 4 * sparse_row_length(A, i);
    return repair.best;
}

static int repair_cut(Growth *growth, int k)
{
    const MoveList *list = growth->list;
    Repair repair = {feasibility_cuts_excess_after(&list->cuts, k, 0, 0), -1, false};
    for (int value = 0; value < 2; value++) {
        int count = smaller_int(list->ranked_count[value], BEST_SEEDS);
        for (const int *j = list->ranked[value]; j < list->ranked[value] + count; j++)
            consider(growth, &repair, *j, feasibility_cuts_excess_after(&list->cuts, k, *j, 1 - 2 * value));
        growth->ticks += 6 * count;
    }
    return repair.best;
}

/* A row can only break by a flip, and that flip's rows are looked at after it. The cuts come last. */
static bool mend(Growth *growth)
{
    const MoveList *list = growth->list;
    const Sparse *At = &list->model->At;
    for (int k = 0, cuts = 0; k < growth->move.length; k++) {
        int j = list->pool[growth->move.start + k];
        for (int e = At->start[j]; e < At->start[j + 1]; e++)
            while (excess(list, At->index[e], list->share[At->index[e]]) > 0)
                if (!add_flip(growth, repair_row(growth, At->index[e]))) return false;
        int cut = k + 1 == growth->move.length ? feasibility_cuts_worst(&list->cuts) : -1;
        if (cut >= 0 && (++cuts > MOST_FLIPS_FOR_CUTS || !add_flip(growth, repair_cut(growth, cut))))
            return false;
    }
    return true;
}

/* `second` may be −1. Returns the ticks. */
static double grow_move(MoveList *list, long step, int first, int second)
{
    if (list->pool_used + LONGEST_MOVE > POOL_SIZE) return 0;
    Growth growth = {.list = list, .step = step, .move = {.start = list->pool_used}};
    bool whole = add_flip(&growth, first) && (second < 0 || add_flip(&growth, second)) && mend(&growth);
    for (int k = 0; k < growth.move.length; k++) {
        int j = list->pool[growth.move.start + k];
        list->marked[j] = false;
        sparse_row_add(&list->model->At, j, -list->direction[j], list->share);
        feasibility_cuts_flip(&list->cuts, j, -list->direction[j]);
    }
    if (whole) {
        list->order[list->count] = list->count;
        list->change[list->count] = growth.change;
        list->moves[list->count++] = growth.move;
        list->pool_used += growth.move.length;
    }
    return growth.ticks;
}

/* A rank whose logarithm is uniform: mostly near the top, but any one now and then. */
static int pick_ranked(const MoveList *list, int value, Random *random)
{
    int count = list->ranked_count[value];
    return list->ranked[value][smaller_int((int)pow(count + 1, random_uniform(random)), count) - 1];
}

void moves_generate(MoveList *list, long step, Random *random, const Budget *budget)
{
    double ticks = feasibility_cuts_move_to(&list->cuts, list->x);
    list->count = list->pool_used = 0;
    for (int seed = 0; seed < 4 * BEST_SEEDS && !exhausted_after(budget, &ticks); seed++) {
        int value = seed % 2, rank = seed / 2, count = list->ranked_count[value];
        if (rank >= count) continue;
        if (rank >= BEST_SEEDS && count > 2 * BEST_SEEDS)
            rank = random_between(random, BEST_SEEDS, count - 1);
        ticks += grow_move(list, step, list->ranked[value][rank], -1);
    }
    double pairs = (double)list->ranked_count[0] * list->ranked_count[1];
    for (int swap = 0; swap < smaller(SWAPS, 2 * pairs) && !exhausted_after(budget, &ticks); swap++) {
        int up = pick_ranked(list, 0, random);
        ticks += 60 + grow_move(list, step, up, pick_ranked(list, 1, random));
    }
    sort_by_key(list->order, list->count, list->change);
    budget_charge(budget, ticks + 2000 + 60.0 * list->count);
}
