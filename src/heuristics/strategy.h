/* A strategy: a heuristic, or the tree, as the scheduler sees it. To add a heuristic:
 *
 *  1. Write a file in this folder that defines a Strategy, and declare that at the end of this header.
 *  2. Give it a row in the table of solve/strategies.c. The row of `crossover` has sensible first numbers,
 *     and bench/regress.py shows what they gain. A new word for --without also goes into `strategy_words`.
 *
 * Its step must count its work, since the scheduler and --work-limit see nothing else, and must take all its
 * chance from search->random, so that runs repeat. sub_mbqp.h solves a smaller model for it. In outline:
 *
 *     static mbqp_error step(Search *search, Step *step)
 *     {
 *         while (!budget_exhausted(step->slice) && !incumbent_is_final(search->incumbent)) {
 *             ... make a point x, perhaps from search->incumbent->best.x or search->relaxed ...
 *             budget_charge(step->slice, model_size(search->model));
 *             incumbent_offer(search->incumbent, x, "name in the trace", step->slice);
 *         }
 *         return MBQP_OK;
 *     }
 *
 *     const Strategy example = {.applies = applies, .step = step};
 */
#ifndef MBQP_HEURISTICS_STRATEGY_H
#define MBQP_HEURISTICS_STRATEGY_H

#include "heuristics/search.h"

/* One step of a strategy. */
typedef struct {
    void *state;          /* what `open` made, or `state_size` bytes, or NULL */
    int variant;          /* from 0, of a strategy that has several */
    const Budget *slice;  /* the work that the step should take */
    const Budget *budget; /* all that is left, into which a solve that cannot be resumed may run on */
    double confidence;    /* multiplies the strategy's prior: 1 at first, and then as the last step left it */
    double boost;         /* if above 1, it multiplies the whole weight, beyond its cap */
    bool finished;        /* the step sets this if no further one would be of use */
} Step;

/* The ticks that are left of the slice, whatever the clock says. */
static inline double step_length(const Step *step)
{
    return step->slice->tick_limit - budget_spent(step->slice);
}

/* Only `applies` and `step` are required. A strategy offers its solutions to search->incumbent, and the
 * scheduler sees from that what the step has earned. */
typedef struct {
    /* Whether a step could be of use now. It is asked before every step, so it must be cheap. */
    bool (*applies)(const Search *search, int variant);
    /* Called before the first step. `close` follows even if it fails. */
    mbqp_error (*open)(void **state, Search *search, const Budget *budget);
    mbqp_error (*step)(Search *search, Step *step);
    void (*close)(void *state);
    size_t state_size; /* if not 0, the scheduler provides a state of this size, in zeros, before `open` */
} Strategy;

extern const Strategy alternating_milps, penalty_alternation, elastic_search, upward_rounding;
extern const Strategy ray_search;
extern const Strategy repair, tabu_search, annealing, multilevel_annealing, mixed_local_search, corners,
    feasibility_jump, threshold_rounding, diving, shared_relaxation, relax_search_rounds,
    cover_relax_search_rounds, neighbourhood_search, window_search, crossover, rins;
extern const Strategy mixed_annealing, nonlinear_diving;
extern const Strategy block_search, chain_annealing, stable_set_search, decoded_search, feasible_subsystem;

#endif
