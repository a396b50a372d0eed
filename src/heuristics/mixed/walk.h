/* The state of the iterated local search on a mixed model; walk.c has the method. */
#ifndef MBQP_HEURISTICS_MIXED_WALK_H
#define MBQP_HEURISTICS_MIXED_WALK_H

#include "heuristics/mixed/moves.h"

/* What is known of an assignment. */
typedef struct {
    uint64_t hash;
    double objective; /* INFINITY if it has no solution */
    long visited_in;  /* the last iteration on which the walk stood there */
} Memo;

/* `{0}` may be closed. */
typedef struct {
    Incumbent *incumbent;
    Random *random;
    FixedInteger subproblem;
    MoveList list;     /* list.x is where the walk stands */
    double objective;  /* there; INFINITY until it stands somewhere */
    double least_seen; /* the best objective that it has stood on or been shown */
    double entered_at; /* the objective at which the last iteration began; INFINITY if it could not */
    uint64_t hash;
    double *trial, *last_entry; /* n each */
    Memo *memos;

    long step, iteration, solves;
    double strength;        /* the most random moves that an iteration begins with */
    int perturbations_left; /* random moves that the iteration still begins with */
    long last_gain;         /* the step at which the iteration reached its best */
    double *best, *base; /* n each: the iteration's best point, and the base, which each iteration perturbs */
    double best_objective, base_objective;
    int failures;      /* since it last improved */
    double mean_error; /* a running mean of how far the forecasts were too high */
    double mean_loss;  /* a running mean of what the failed moves cost */
    Arena arena;
} MixedWalk;

mbqp_error mixed_walk_open(MixedWalk *walk, Incumbent *incumbent, Random *random, const Budget *budget);
void mixed_walk_close(MixedWalk *walk);

/* If the integers of x have a solution, offers it and starts an iteration there. */
mbqp_error mixed_walk_enter(MixedWalk *walk, const double *x, const char *source, const Budget *budget);

#endif
