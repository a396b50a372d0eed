/* Rounding up, for general integers that buy capacity under quadratic rows, such as the sections of a truss.
 * A linear relaxation buys far too little there. This tries the most of everything. If that is a solution, it
 * takes a local optimum x̄ of the continuous relaxation, and tries ⌈x̄ + θ·(upper − x̄)⌉ for rising margins θ.
 */
#include "heuristics/strategy.h"

/* The relaxation cannot be resumed, so it may have this many passes over the model, and this share of all
 * that is left. */
#define MOST_PASSES 1e5
#define MOST_SHARE 0.3
/* An interior point that is this near above a whole number is at it. */
#define NEARLY_WHOLE 0.01
static const double margins[] = {0, 0.1, 0.3, 0.6};

static bool applies(const Search *search, int variant)
{
    (void)variant;
    return has_general_integers(search->model) && search->model->integers < search->model->n;
}

static mbqp_error round_up(Search *search, const double *relaxed, double margin, const Budget *budget,
                           double *objective)
{
    Diver *diver = &search->diver;
    const Domain *box = &diver->rounding.domain;
    diver_give_up(diver);
    for (int j = 0; j < search->model->n; j++) {
        double value = relaxed ? relaxed[j] : 0, room = isfinite(box->upper[j]) ? box->upper[j] - value : 0;
        diver->x[j] = is_integer(search->model, j) ? ceil(value + margin * room - NEARLY_WHOLE) : value;
    }
    rounding_finish(&diver->rounding, diver->x, 0, search->random, budget);
    return search_complete(search, diver->x, "rounding", budget, objective);
}

static mbqp_error step(Search *search, Step *step)
{
    double objective = INFINITY;
    step->finished = true;
    mbqp_error error = search_open_diver(search, step->budget);
    if (error || incumbent_is_final(search->incumbent)) return error;
    error = round_up(search, NULL, 1, step->budget, &objective);
    if (error || objective == INFINITY) return error;
    objective = INFINITY;
    Budget share = budget_share(step->budget, MOST_SHARE);
    Budget own = budget_ticks(&share, MOST_PASSES * model_size(search->model));
    Relaxation relaxation;
    error = search_relax(search, (RelaxSettings){.start = search->incumbent->best.x}, &own, &relaxation);
    for (size_t t = 0; !error && objective == INFINITY && t < sizeof margins / sizeof *margins &&
                       !budget_exhausted(step->budget);
         t++)
        error = round_up(search, relaxation.x, margins[t], step->budget, &objective);
    relaxation_free(&relaxation);
    return error;
}

const Strategy upward_rounding = {.applies = applies, .step = step};
