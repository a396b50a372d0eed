/* NLP diving (Bonami and Gonçalves, "Heuristics for convex mixed integer nonlinear programs", 2012): the dive
 * of diving/dive.c, by the interior point method on the quadratic rows themselves. Where these are nonconvex
 * equations, their linear relaxation says next to nothing, while a local optimum is often nearly integral.
 *
 * Once there is a solution, most dives keep a part of it. They fix only integers that are above their lower
 * bounds. In an assignment those imply their zeros, and the rest can be assigned anew in any way. */
#include "heuristics/strategy.h"

/* This share of the dives is guided, and each keeps a share of the incumbent between the other two numbers.
 */
#define GUIDED_SHARE 0.8
#define LEAST_KEPT 0.4
#define MOST_KEPT 0.85
/* A solve cannot be resumed, so it may outlast its step: by this many passes over the model, which is some
 * tens of iterations with dense factors, and by all the work so far. */
#define OVERRUN_PASSES 30000
/* Little else can work until there is a solution, or while the linear relaxation leaves a gap this wide. To
 * a bound of 0 every gap is wide. */
#define HIGH_CONFIDENCE 4
#define HOPELESS_GAP 0.9

static bool applies(const Search *search, int variant)
{
    (void)variant;
    return has_quadratic_rows(search->model) && search->model->integers < search->model->n;
}

static mbqp_error open_diver(void **state, Search *search, const Budget *budget)
{
    return diver_open(*state, search->incumbent, search->random, budget);
}

static void begin_dive(Diver *diver, const Budget *budget)
{
    const Model *model = diver->model;
    const double *best = diver->incumbent->best.x;
    bool guided =
        incumbent_exists(diver->incumbent) && diver->dives > 0 && random_chance(diver->random, GUIDED_SHARE);
    double kept = LEAST_KEPT + (MOST_KEPT - LEAST_KEPT) * random_uniform(diver->random);
    diver_begin(diver, NULL, 0, budget);
    for (int j = 0; guided && j < model->n && !rounding_must_stop(j, budget); j++)
        if (is_integer(model, j) && best[j] > model->lower[j] && random_chance(diver->random, kept))
            domain_try_fix(&diver->rounding.domain, j, best[j], budget);
}

/* A dive that is under way keeps its relaxed point. */
static mbqp_error complete_rounding(Search *search, Diver *diver, const Budget *budget)
{
    double *x = CLONE(&diver->arena, double, diver->x, search->model->n);
    mbqp_error error = x ? search_open_walk(search, budget) : MBQP_ERROR_MEMORY;
    if (!error && diver->under_way) rounding_finish(&diver->rounding, x, 0, search->random, budget);
    if (!error) error = mixed_walk_enter(&search->walk, x, "nlp-dive", budget);
    arena_release(&diver->arena, x);
    return error;
}

static mbqp_error step(Search *search, Step *step)
{
    Diver *diver = step->state;
    Budget longer = budget_ticks(step->budget, OVERRUN_PASSES * model_size(search->model) + search->ticks);
    if (!diver->under_way) begin_dive(diver, step->budget);
    mbqp_error error = diver_descend(diver, search->incumbent->limits.cutoff, step->slice, &longer);
    if (!error && (!diver->under_way || !incumbent_exists(search->incumbent)))
        error = complete_rounding(search, diver, step->budget);
    double gap = relative_gap(search->incumbent->best.objective, search->incumbent->proved.bound);
    step->confidence = (gap > HOPELESS_GAP && search->incumbent->proved.bound != 0) || diver->dives <= 1
                           ? HIGH_CONFIDENCE
                           : 1;
    return error;
}

static void close_diver(void *state)
{
    diver_close(state);
}

const Strategy nonlinear_diving = {
    .applies = applies, .open = open_diver, .step = step, .close = close_diver, .state_size = sizeof(Diver)};
