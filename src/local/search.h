/* The inside of a local search. local.c sets it up for a model, and schedule.c decides on its runs. */
#ifndef MBQP_LOCAL_SEARCH_H
#define MBQP_LOCAL_SEARCH_H

#include "base/effort.h"
#include "local/local.h"
#include "local/runs.h"
#include "local/spins/multilevel.h"
#include "model/elite.h"
#include "model/subproblem.h"

/* One strategy: a way to run, and the walk that it runs on. */
typedef struct {
    unsigned part; /* LOCAL_TABU, LOCAL_ANNEALING or LOCAL_MULTILEVEL */
    const char *name;
    Walker *walker;
} Runner;

struct Local {
    Incumbent *outer;
    Subproblem free_part; /* open if the model has fixed or continuous variables */
    Incumbent *incumbent; /* of the model that is searched: one of those two, or NULL if it is infeasible */
    unsigned parts;
    Landscape landscape;
    Structure structure;
    Multilevel multilevel; /* opened at its first run */
    Runner runners[MOST_STRATEGIES];
    Effort effort; /* over the runners */
    Elite elite;
    int stale_runs; /* in a row, whose results did not get into the pool */
    double *x;      /* n: the next run's start */
    Random random;
    Arena arena;
};

#endif
