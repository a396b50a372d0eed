/* Local search on a binary model, as strategies; local/local.h has the engine. Each kind of move is a
 * variant, and a step is one run. */
#include "heuristics/strategy.h"

/* The prior of local search is low on linear models, but on stable sets it is far better than the tree.
 */
#define PACKING_CONFIDENCE 20

static bool offers(const Search *search, LocalMethod method, int kind)
{
    return local_accepts(search->model) && (!search->local || local_offers(search->local, method, kind));
}

/* The variants divide one prior between them, by the quality of their runs. */
static mbqp_error run(Search *search, LocalMethod method, Step *step)
{
    mbqp_error error = search_open_local(search, step->budget);
    if (error || !offers(search, method, step->variant)) return error;
    error = local_run(search->local, method, step->variant, step->budget);
    step->confidence = local_merit(search->local, method, step->variant, step->budget);
    if (local_packs(search->local)) step->confidence *= PACKING_CONFIDENCE;
    return error;
}

static bool tabu_applies(const Search *search, int kind)
{
    return offers(search, LOCAL_TABU, kind) &&
           (!search->local || search->ticks >= local_tabu_delay(search->local));
}

static bool annealing_applies(const Search *search, int kind)
{
    return offers(search, LOCAL_ANNEALING, kind);
}

static bool multilevel_applies(const Search *search, int kind)
{
    return offers(search, LOCAL_MULTILEVEL, kind);
}

static mbqp_error tabu_step(Search *search, Step *step)
{
    mbqp_error error = search_open_local(search, step->budget);
    return error || !tabu_applies(search, step->variant) ? error : run(search, LOCAL_TABU, step);
}

static mbqp_error annealing_step(Search *search, Step *step)
{
    return run(search, LOCAL_ANNEALING, step);
}

static mbqp_error multilevel_step(Search *search, Step *step)
{
    return run(search, LOCAL_MULTILEVEL, step);
}

const Strategy tabu_search = {.applies = tabu_applies, .step = tabu_step};
const Strategy annealing = {.applies = annealing_applies, .step = annealing_step};
const Strategy multilevel_annealing = {.applies = multilevel_applies, .step = multilevel_step};
