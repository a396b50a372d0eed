/* Annealing with ejection chains, as a strategy; local/chains/annealer.h has the engine. It takes what the
 * faster searches on binaries cannot: general integers, quadratic rows, and the triangle rows of orders and
 * partitions. It moves continuous variables too, but crudely, so a run's best point goes on to be completed.
 */
#include "heuristics/strategy.h"
#include "local/chains/annealer.h"

/* While its record is within this relative gap of the incumbent, each run doubles the confidence, and
 * otherwise halves it, down to the second number. */
#define GOOD_GAP 0.01
#define LEAST_CONFIDENCE 0.03
/* On an MBQP it waits for so many ticks, in which flips solve most small orders. */
#define MBQP_DELAY 1e8

/* Triangle rows outnumber their variables, and have three entries each. */
static bool may_have_triangles(const Model *model)
{
    return model->m > 2.0 * model->n && fabs(sparse_nonzeros(&model->A) - 3.0 * model->m) < 0.5 * model->m;
}

static bool applies(const Search *search, int variant)
{
    (void)variant;
    return model_is_wide(search->model) || (search->ticks > MBQP_DELAY && may_have_triangles(search->model));
}

static mbqp_error open_annealer(void **state, Search *search, const Budget *budget)
{
    (void)budget;
    return annealer_open(*state, search->incumbent, search->random, &search->arena);
}

/* Of the movable variables, those that are integers or have triangles. */
static double discrete_share(const Chain *chain)
{
    const Point *point = &chain->point;
    int count = 0;
    for (int s = 0; s < point->movable_count; s++)
        count += is_integer(point->model, point->movable[s]) ||
                 has_triangles(&chain->triangles, point->movable[s]);
    return (double)count / point->movable_count;
}

static mbqp_error step(Search *search, Step *step)
{
    Annealer *annealer = step->state;
    const Chain *chain = &annealer->chain;
    const Model *model = search->model;
    step->finished = chain->point.movable_count == 0 ||
                     (!model_is_wide(model) && chain->triangles.start[model->n] < model->n);
    if (step->finished) {
        budget_charge(step->budget, chain->point.ticks);
        return MBQP_OK;
    }
    double discrete = discrete_share(chain);
    if (annealer->runs == 0) step->confidence = larger(discrete * discrete, LEAST_CONFIDENCE);
    if (!annealer_run(annealer, step->slice)) return MBQP_OK;

    bool good = relative_gap(annealer->record, search->incumbent->best.objective) <= GOOD_GAP;
    step->confidence =
        clamp(step->confidence * (good ? 2 : 0.5), LEAST_CONFIDENCE, larger(discrete, LEAST_CONFIDENCE));
    if (discrete < 1 && (annealer->found_at > 0 || !incumbent_exists(search->incumbent)))
        search->start = annealer->best.x;
    return MBQP_OK;
}

const Strategy chain_annealing = {
    .applies = applies, .open = open_annealer, .step = step, .state_size = sizeof(Annealer)};
