/* The relaxation that the heuristics share. If f is convex it has one optimum, so it is solved once, early:
 * the perspective relaxation, by the interior point method. Two kinds of model are left to the tree, whose
 * root is shared in the same way (solve/strategies.c): a mostly linear one, where its LP is quicker, and one
 * that decomposes, where it begins with this very relaxation. */
#include "heuristics/strategy.h"
#include "relax/convex/decomposition.h"

/* The solve cannot be resumed, so it may outlast its step: by this many passes over the model, which is some
 * fifty iterations unless the factors fill in, and this share of all that is left. */
#define MOST_PASSES 1e4
#define MOST_SHARE 0.3

static bool applies(const Search *search, int variant)
{
    (void)variant;
    return search->model->integers > 0;
}

/* Such a row is never convex. The others may be, and are given the benefit of the doubt: no proof rests on
 * it. */
static bool has_quadratic_equation(const Model *model)
{
    for (int i = 0; i < model->quadratic.count; i++)
        if (isfinite(model->quadratic.sides[i].upper - model->quadratic.sides[i].lower)) return true;
    return false;
}

static mbqp_error step(Search *search, Step *step)
{
    const Model *model = search->model;
    Budget share = budget_share(step->budget, MOST_SHARE);
    Budget own = budget_ticks(&share, MOST_PASSES * model_size(model));
    Convexity convexity = CONVEX;
    mbqp_error error = model_is_linear(model) ? MBQP_OK : model_convexity(model, &own, &convexity);
    search->convex = !error && convexity == CONVEX && !has_quadratic_equation(model);
    step->finished = true;
    bool decomposes = may_decompose(model) && !model_is_nearly_linear(model);
    if (!search->convex || (search->expects_tree && (model_has_few_products(model) || decomposes)))
        return error;
    Relaxation relaxation;
    error = search_relax(search, (RelaxSettings){.perspective = true}, &own, &relaxation);
    relaxation_free(&relaxation);
    return error;
}

const Strategy shared_relaxation = {.applies = applies, .step = step};
