/* Runs: tabu search and annealing, for any kind of move. A run starts where the walk was placed, and
 * leaves its best feasible point in the walk. */
#ifndef MBQP_LOCAL_RUNS_H
#define MBQP_LOCAL_RUNS_H

#include "local/moves/moves.h"
#include "model/incumbent.h"

/* The temperatures between which a model freezes. All zero until they have been measured. */
typedef struct {
    double hot, cold;
} Freezing;

/* A walk with a kind of move. */
typedef struct {
    const MoveKind *kind;
    void *state;
    Walk walk;
    Freezing freezing;
    double next_offer; /* on the budget's account */
} Walker;

/* Tabu search, until `patience` ticks pass without a new best. */
void run_tabu(Walker *walker, double patience, const char *name, const Budget *budget, Incumbent *incumbent);

/* Cools for about `ticks`, from `heat` of the way from cold to hot, on a logarithmic scale. */
void run_annealing(Walker *walker, double heat, double ticks, const Budget *budget, Incumbent *incumbent);

/* Charges the walk's work, and now and then shows the incumbent a better point. False if the run must end. */
bool walker_report(Walker *walker, const char *name, const Budget *budget, Incumbent *incumbent);

/* The walk's work that is not yet charged. Runs report when it reaches REPORT_TICKS. */
static inline double walker_ticks(const Walker *walker)
{
    return walker->walk.ticks + walker->walk.penalty.ticks;
}

enum { REPORT_TICKS = 5000 };

#endif
