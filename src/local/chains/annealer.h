/* Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) with ejection chains as its moves, for any
 * model.
 *
 * The rows are soft. The weight of a violated row grows, and all weights fade while none is violated, so that
 * the walk keeps crossing the border of the feasible set. That is strategic oscillation (Glover and Laguna,
 * "Tabu Search", 1997), with a weight for each row as in Feasibility Jump.
 *
 * The search is a sequence of ever longer runs. Each ends a little below the temperature at which the earlier
 * ones found their best points. Every other run starts hot; the rest start near that temperature. */
#ifndef MBQP_LOCAL_CHAINS_ANNEALER_H
#define MBQP_LOCAL_CHAINS_ANNEALER_H

#include "local/chains/chain.h"
#include "model/incumbent.h"

typedef struct {
    Incumbent *incumbent;
    Chain chain;
    double hottest;       /* the typical change of f when one variable takes a step */
    double *plain_weight; /* m: makes a typical step's violation cost as much */
    double *least_weight; /* m */

    int runs, stage; /* a run has stages of constant temperature */
    double temperature, cooling, coldest;
    double stage_ticks, until_cooling, until_weighing;
    Solution best;   /* of this run; x is its last point if it ends with none */
    double found_at; /* the temperature of that, or 0 for none */
    double record;   /* the best objective of all the runs */
    double offered;  /* the objective of the last offer */
} Annealer;

/* There is nothing to anneal if chain.point.movable_count is then 0. */
mbqp_error annealer_open(Annealer *annealer, Incumbent *incumbent, Random *random, Arena *arena);

/* Goes on until the budget or the run ends, and returns true if the run did. */
bool annealer_run(Annealer *annealer, const Budget *budget);

#endif
