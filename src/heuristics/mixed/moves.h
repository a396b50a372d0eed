/* The moves of the walk over the integers, and a forecast of what each will do to f.
 *
 * Solving the fixed-integer subproblem is dear, so moves are ranked first. With the coupling rows priced at
 * their multipliers y, and d = ∇f − Aᵀy, flipping the binary j by δ = ±1 changes the Lagrangian by
 *
 *     δ·dⱼ + Hⱼⱼ + Σₖ min (dₖt + Hₖₖt²),
 *
 * where k runs over the continuous variables whose bounds the flip moves, and the step t takes xₖ to a point
 * within the new bounds. The multipliers themselves will move too, so each flip also learns a correction.
 * A general integer flips by one step, in the direction that has the better forecast. */
#ifndef MBQP_HEURISTICS_MIXED_MOVES_H
#define MBQP_HEURISTICS_MIXED_MOVES_H

#include "base/random.h"
#include "heuristics/mixed/feasibility_cuts.h"
#include "relax/leaf/fixed_integer.h"

/* A set of flips, which lie in the list's pool. */
typedef struct {
    int start, length;
    uint64_t hash; /* what it does to the hash of an assignment, by exclusive or */
} FlipSet;

typedef struct {
    const Model *model;
    double *x;            /* n: the solution that the moves start from */
    double *share;        /* m: its integers' part of each row */
    double *least, *most; /* m: the shares for which the continuous variables could still meet the row */
    double *slope;        /* n: d */
    double *direction;    /* n: the δ of each flip */
    double *forecast;     /* n: for each flip, with its correction */
    double *correction;   /* 2n: at 2j for flipping xⱼ up, and at 2j + 1 for down */
    long *tabu_until;     /* n: the step before which xⱼ may not flip; the caller keeps it */
    int *ranked[2], ranked_count[2]; /* the integers that flip up, and down, by rising forecast */

    FeasibilityCuts cuts;

    FlipSet *moves;
    double *change; /* each move's forecast */
    int *order;     /* the moves by rising forecast */
    int count;
    int *pool, pool_used;
    bool *marked; /* n; false between calls */
    Arena arena;
} MoveList;

/* An assignment's hash is the exclusive or of these. */
static inline uint64_t value_hash(int j, double value)
{
    return value == 0 ? 0
                      : hash_bits((uint64_t)j + 1 + ((uint64_t)(int64_t)clamp(value - 1, -1e18, 1e18) << 32));
}

/* The caller frees the arena in any case. */
mbqp_error moves_open(MoveList *list, const Model *model, const Budget *budget);

/* Takes over the solution that the subproblem has just found, and forecasts each flip from it. */
void moves_forecast(MoveList *list, FixedInteger *subproblem, const Budget *budget);

/* Lists flips and swaps, each with the further flips that its rows then call for, best forecast first. */
void moves_generate(MoveList *list, long step, Random *random, const Budget *budget);

/* Corrects the forecasts of a move's flips, given what it really did to f. */
void moves_learn(MoveList *list, int move, double change);

/* Learns a cut, if it can, from the assignment that the subproblem has just found to have no solution. */
mbqp_error moves_learn_cut(MoveList *list, FixedInteger *subproblem, const Budget *budget, bool *learned);

#endif
