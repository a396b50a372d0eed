#include "guided/decompose.h"

#include "base/sort.h"
#include "bnb/bnb.h"
#include "linalg/vector.h"
#include "model/components.h"

/* The gaps of the components add up, so each must be far smaller than the whole model's. */
#define COMPONENT_GAP 1e-9

typedef struct {
    Incumbent *whole;
    double *lower, *upper;
    int closed;
    double slack;
    bool stuck; /* a component stayed open, and the larger ones will too */
} Closing;

static void take_result(Closing *closing, const Incumbent *part)
{
    closing->stuck = part->unbounded || !incumbent_is_final(part) || !incumbent_exists(part);
    if (part->bound == INFINITY) incumbent_prove_bound(closing->whole, INFINITY);
    if (closing->stuck) return;
    for (int k = 0; k < part->model->n; k++) {
        int j = part->model->origin[k];
        closing->lower[j] = closing->upper[j] = part->x[k];
    }
    closing->closed++;
    closing->slack += part->objective - part->bound;
}

static mbqp_error close_component(Closing *closing, const Components *components, int c, Random *random,
                                  const Budget *budget)
{
    Model model = {0};
    Incumbent part = {0};
    mbqp_error error = component_model(closing->whole->model, components, c, budget, &model);
    if (!error) error = incumbent_open(&part, &model, budget);
    part.gap = smaller(COMPONENT_GAP, closing->whole->gap);
    if (!error) error = bnb_solve(&model, NULL, random, budget, &part, NULL);
    if (!error) take_result(closing, &part);
    incumbent_close(&part);
    model_free(&model);
    return error;
}

mbqp_error close_small_components(const Model *model, Random *random, const Budget *budget,
                                  Incumbent *incumbent, double *lower, double *upper, int *closed,
                                  double *slack)
{
    vector_copy(model->n, model->lower, lower);
    vector_copy(model->n, model->upper, upper);
    Closing closing = {.whole = incumbent, .lower = lower, .upper = upper};
    Arena scratch = budget_arena(budget);
    Components components;
    mbqp_error error = components_find(&scratch, model, budget, &components);
    int *order = NEW(&scratch, int, components.count);
    double *size = NEW(&scratch, double, components.count);
    if (!error) error = arena_error(&scratch);
    for (int c = 0; !error && c < components.count; c++)
        order[c] = c, size[c] = component_size(&components, c);
    if (!error) sort_by_key(order, components.count, size);
    for (int t = 0; !error && t < components.count - 1 && !closing.stuck && !budget_exhausted(budget); t++)
        error = close_component(&closing, &components, order[t], random, budget);
    arena_free(&scratch);
    *closed = closing.closed;
    *slack = closing.slack;
    return error;
}
