/* Filling the pool. A search meets few good solutions besides its best, and presolve has
 * thrown others away, so the second best, the third and so on are searched for in their own right. */
#ifndef MBQP_SOLVE_RUNNERS_UP_H
#define MBQP_SOLVE_RUNNERS_UP_H

#include "model/incumbent.h"
#include "solve/solution_pool.h"

/* For an optimal incumbent whose listener feeds the pool. `*proved` is how many of the pool's first
 * ranks are then known to be the best that there are, within the gap. */
mbqp_error find_runners_up(const SolutionPool *pool, uint64_t seed, const Budget *budget,
                           Incumbent *incumbent, int *proved);

/* The same with no proofs, for a search that ran out of time. It uses all of the budget. */
mbqp_error improve_runners_up(const SolutionPool *pool, uint64_t seed, const Budget *budget,
                              Incumbent *incumbent);

#endif
