/* Rounding and repair of a point that waits: the user's start, a relaxation, or where a dive has ended. On a
 * binary model a tabu search repairs it. On a mixed one it is rounded with propagation (fix-and-propagate),
 * and completed or pumped. A mixed model with no start gets one from its locks, as in simple rounding
 * (Achterberg, "Constraint Integer Programming", 2007, section 9.1). */
#include "heuristics/strategy.h"
#include "linalg/vector.h"

static bool applies(const Search *search, int variant)
{
    (void)variant;
    return search->start ||
           (!local_accepts(search->model) && !search->diver.model && !incumbent_exists(search->incumbent));
}

/* xⱼ leans to the side on which fewer rows can break, and in a tie to the cheaper one. */
static double lean_by_locks(const Model *model, int j)
{
    Locks locks = model_locks(model, j);
    double lean = (locks.down + 0.5 + (model->c[j] < 0 ? 0.1 : -0.1)) / (locks.up + locks.down + 1);
    return model->type[j] == VARIABLE_INTEGER ? clamp(lean, model->lower[j], model->upper[j]) : lean;
}

static mbqp_error step(Search *search, Step *step)
{
    const Model *model = search->model;
    const double *start = search->start;
    search->start = NULL;
    if (local_accepts(model)) {
        mbqp_error error = search_open_local(search, step->budget);
        return error ? error : local_repair(search->local, start, step->budget);
    }
    mbqp_error error = search_open_diver(search, step->budget);
    if (error || incumbent_is_final(search->incumbent)) return error;
    Diver *diver = &search->diver;
    diver_give_up(diver);
    for (int j = 0; j < model->n; j++)
        diver->x[j] = !start ? lean_by_locks(model, j) : isfinite(start[j]) ? start[j] : 0;
    rounding_finish(&diver->rounding, diver->x, 0, search->random, step->budget);
    return search_complete_rounding(search, start ? "completion" : "rounding", 0, step->budget);
}

const Strategy repair = {.applies = applies, .step = step};
