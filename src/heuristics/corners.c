/* Local search over the corners of the box. If f is concave in a continuous variable, and no row stops it,
 * its best value is at a bound (Rosenberg, 1972). So where all continuous variables are in [0, 1] and f is
 * concave in each, they are often binaries in all but name, and as such open the model to the far faster
 * moves of local/. */
#include "heuristics/strategy.h"

static bool applies(const Search *search, int variant)
{
    (void)variant;
    return !model_is_binary(search->model);
}

static mbqp_error step(Search *search, Step *step)
{
    Model corner_model = *search->model;
    int n = corner_model.integers = corner_model.binaries = corner_model.n;
    for (int j = 0; j < n; j++)
        step->finished |=
            !is_binary(&corner_model, j) &&
            (corner_model.lower[j] != 0 || corner_model.upper[j] != 1 || corner_model.H_diagonal[j] > 0);
    if (step->finished) return MBQP_OK;

    Incumbent *incumbent = search->incumbent, below;
    corner_model.debug_solution = NULL; /* it need not be at a corner */
    mbqp_error error = incumbent_open_below(&below, &corner_model, incumbent,
                                            incumbent_as_listener(incumbent), step->budget);
    corner_model.type = NEW(&below.arena, VariableType, n);
    if (!error) error = arena_error(&below.arena);
    for (int j = 0; !error && j < n; j++) corner_model.type[j] = VARIABLE_BINARY;
    bool from_best = incumbent_exists(incumbent) && random_chance(search->random, 0.5);
    Request request = {
        .kinds = USE_LOCAL_SEARCH, .start = from_best ? incumbent->best.x : NULL, .without = search->without};
    if (!error) error = search->solve(&below, &request, search->random, step->slice);
    incumbent_close(&below);
    return error;
}

const Strategy corners = {.applies = applies, .step = step};
