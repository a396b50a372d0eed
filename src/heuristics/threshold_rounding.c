/* Fix-and-propagate from the shared relaxed point of a mixed model. A binary that switches a continuous
 * variable on is fractional for as long as that is below its capacity, and rounding it down takes away what
 * the rows need. So each try rounds up from a lower threshold than the last. */
#include "heuristics/strategy.h"
#include "linalg/vector.h"

/* Each threshold is this share of the one before. They end at the last number, or when one does worse than
 * the one before. */
#define THRESHOLD_FACTOR 0.4
#define LEAST_THRESHOLD 0.01

static bool applies(const Search *search, int variant)
{
    (void)variant;
    return search->relaxed && !model_is_binary(search->model);
}

typedef struct {
    double threshold; /* of the last try */
    double objective; /* that it gave */
} LastRounding;

static mbqp_error step(Search *search, Step *step)
{
    const Model *model = search->model;
    LastRounding *last = step->state;
    if (last->threshold == 0) *last = (LastRounding){0.5 / THRESHOLD_FACTOR, INFINITY};
    last->threshold *= THRESHOLD_FACTOR;
    mbqp_error error = search_open_diver(search, step->budget);
    if (!error) error = search_open_walk(search, step->budget);
    if (error || incumbent_is_final(search->incumbent)) return error;

    /* x^power is ½ at the threshold. */
    Diver *diver = &search->diver;
    double power = log(0.5) / log(last->threshold);
    diver_give_up(diver);
    for (int j = 0; j < model->n; j++) {
        double value = search->relaxed[j], base = rounding_base(model, j, value);
        diver->x[j] = is_integer(model, j) ? base + pow(clamp(value - base, 0, 1), power) : value;
    }
    rounding_finish(&diver->rounding, diver->x, 0, search->random, step->budget);
    error = mixed_walk_enter(&search->walk, diver->x, "rounding", step->budget);
    double objective = search->walk.entered_at;
    step->finished = objective > last->objective || last->threshold * THRESHOLD_FACTOR < LEAST_THRESHOLD;
    last->objective = objective;
    return error;
}

const Strategy threshold_rounding = {.applies = applies, .step = step, .state_size = sizeof(LastRounding)};
