/* Local search on a binary model, with moves that are read from its rows (moves/moves.h). It is a sequence of
 * runs, each of one method with one kind of move. The runs share an elite pool: tabu searches start from
 * crosses of its members, as in a memetic algorithm (Lü, Glover and Hao, 2010), and annealing reheats them.
 * The scheduler chooses the runs; see heuristics/local_search.c. */
#ifndef MBQP_LOCAL_LOCAL_H
#define MBQP_LOCAL_LOCAL_H

#include "base/random.h"
#include "model/incumbent.h"

typedef struct Local Local;

typedef enum { LOCAL_TABU, LOCAL_ANNEALING, LOCAL_MULTILEVEL, LOCAL_METHODS } LocalMethod;

enum { MOVE_KINDS = 8 };

/* Whether the engine takes the model: it knows only binaries and linear rows. */
static inline bool local_accepts(const Model *model)
{
    return model_is_binary(model) && !has_quadratic_rows(model);
}

/* For the incumbent's model, which it must accept. After a failure `*opened` is NULL. */
mbqp_error local_open(Local **opened, Incumbent *incumbent, bool recombines, Random *random,
                      const Budget *budget);

/* Whether the kind of move has this method, and fits the model. Flips fit any model that has no solution yet.
 */
bool local_offers(const Local *local, LocalMethod method, int kind);

/* Whether the model is a stable set; see conflicts.h. */
bool local_packs(const Local *local);

/* The ticks that other methods should have before the first tabu search. */
double local_tabu_delay(const Local *local);

/* One run, which sets its own length. */
mbqp_error local_run(Local *local, LocalMethod method, int kind, const Budget *budget);

/* Long after the last improvement, only the quality of its runs tells which method suits the model. So its
 * merit grows with the share of its recent runs that ended among the best quarter of the pool. The merits of
 * all that is on offer sum to 1. */
double local_merit(const Local *local, LocalMethod method, int kind, const Budget *budget);

/* Rounds a point, which may be fractional or infeasible, and runs a tabu search from there. */
mbqp_error local_repair(Local *local, const double *start, const Budget *budget);

/* Takes a solution from elsewhere into the pool. */
void local_adopt(Local *local, const double *x, double objective, const Budget *budget);

/* NULL is fine. */
void local_close(Local *local);

#endif
