/* Local search over the binaries, with moves that are read from the rows. Continuous variables keep the
 * values that they have in the start.
 *
 * It is a sequence of runs. Each kind of move that fits the rows offers a tabu search and an annealing,
 * and effort goes to those that succeed. Tabu runs start from crosses of an elite pool; annealing runs
 * grow longer as the search goes on. */
#ifndef MBQP_LOCAL_LOCAL_H
#define MBQP_LOCAL_LOCAL_H

#include "base/random.h"
#include "model/incumbent.h"

/* Searches the incumbent's model until the budget ends or the incumbent is final. The start may be
 * fractional or infeasible, and is then rounded and repaired; NULL is a random start. */
mbqp_error local_search(const double *start, Random *random, const Budget *budget, Incumbent *incumbent);

/* The same search, one run at a time. */
typedef struct Local Local;

/* The parts of the search, as flags, so that a study can leave some out. */
enum {
    LOCAL_TABU = 1,
    LOCAL_ANNEALING = 2,
    LOCAL_MULTILEVEL = 4,
    LOCAL_RECOMBINATION = 8,
    LOCAL_EVERYTHING = 15
};

/* Searches the incumbent's model. `continuous` gives the values of its continuous variables; NULL is the
 * nearest to 0. Close the search even if this fails. */
mbqp_error local_open(Local **local, Incumbent *incumbent, const double *continuous, unsigned parts,
                      Random *random, const Budget *budget);

/* One run of the search's own choosing, or a tabu run from `start` if that is not NULL. */
mbqp_error local_run(Local *local, const double *start, const Budget *budget);

/* Takes a solution from elsewhere into the pool. */
void local_adopt(Local *local, const double *x, double objective, const Budget *budget);

/* True if there is nothing to search, so that further runs are no use. */
bool local_is_idle(const Local *local);

/* NULL is fine. */
void local_close(Local *local);

#endif
