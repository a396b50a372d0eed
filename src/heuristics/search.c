#include "heuristics/search.h"
#include "linalg/vector.h"

/* The feasibility pump gets at least this many passes over the model, which is some tens of warm solves. */
#define PUMP_PASSES 3000
/* The root's share in a guide from a node. Any small value will do. */
#define ROOT_TRACE 0.02

Search search_begin(Incumbent *incumbent, Random *random, SubSolver solve, const Budget *budget)
{
    return (Search){.model = incumbent->model,
                    .incumbent = incumbent,
                    .random = random,
                    .solve = solve,
                    .recombines = true,
                    .arena = budget_arena(budget)};
}

void search_end(Search *search)
{
    local_close(search->local);
    diver_close(&search->diver);
    mixed_walk_close(&search->walk);
    fixed_integer_close(&search->completer);
    arena_free(&search->arena);
}

void search_share_relaxation(Search *search, const double *x, double bound, const Budget *budget)
{
    int n = search->model->n;
    if (search->relaxed && bound <= search->relaxed_bound) return;
    if (!search->relaxed) search->relaxed = NEW(&search->arena, double, n);
    if (search->relaxed) vector_copy(n, x, search->relaxed);
    search->relaxed_bound = bound;
    if (search->convex) search->ticks_at_best = search->ticks; /* the heuristics have new work to do */
    budget_charge(budget, n);
}

mbqp_error search_relax(Search *search, RelaxSettings settings, const Budget *budget, Relaxation *relaxation)
{
    settings.guidance_only = true;
    settings.seed = random_bits(search->random);
    mbqp_error error = relax(search->model, &settings, budget, relaxation, NULL);
    if (error) return error;
    double bound = relaxation->status == RELAXED_INFEASIBLE ? INFINITY : relaxation->bound;
    incumbent_prove_bound(search->incumbent, bound, "the relaxation");
    if (isfinite(bound) && relaxation->status == RELAXED_OPTIMAL)
        search_share_relaxation(search, relaxation->x, bound, budget);
    return MBQP_OK;
}

/* The root alone would suggest the same neighbourhoods again and again. Its trace ranks the node's ties. */
void search_draw_guide(Search *search, double *guide, const Budget *budget)
{
    const double *node = search->tree ? tree_progress(search->tree).node_point : NULL;
    if (!node || !random_chance(search->random, tuning(budget)->node_guidance)) node = search->relaxed;
    for (int j = 0; j < search->model->n; j++)
        guide[j] = node[j] + ROOT_TRACE * (search->relaxed[j] - node[j]);
    budget_charge(budget, search->model->n);
}

/* A share of the gap, as in SCIP's neighbourhood searches. It falls as the incumbent ages, so that the last
 * small gains are found too. Only a convex relaxation makes the gap a fair measure. */
double search_worthwhile_gain(const Search *search, const Budget *budget)
{
    const Incumbent *incumbent = search->incumbent;
    double gap =
        smaller(relative_gap(incumbent->best.objective, incumbent->proved.bound), tuning(budget)->narrow_gap);
    return search->convex ? tuning(budget)->least_gain * gap * pow(search->ticks_at_best / search->ticks, 2)
                          : 0;
}

mbqp_error search_open_local(Search *search, const Budget *budget)
{
    if (!search->local && !search->local_error)
        search->local_error =
            local_open(&search->local, search->incumbent, search->recombines, search->random, budget);
    return search->local_error;
}

mbqp_error search_open_diver(Search *search, const Budget *budget)
{
    if (!search->diver.model)
        search->diver_error = diver_open(&search->diver, search->incumbent, search->random, budget);
    return search->diver_error;
}

mbqp_error search_open_walk(Search *search, const Budget *budget)
{
    if (!search->walk.incumbent)
        search->walk_error = mixed_walk_open(&search->walk, search->incumbent, search->random, budget);
    return search->walk_error;
}

mbqp_error search_complete(Search *search, const double *x, const char *source, const Budget *budget,
                           double *objective)
{
    if (!search->completer.model && !search->completer_error)
        search->completer_error = fixed_integer_open(&search->completer, search->model, budget);
    Completion completion = {.objective = INFINITY};
    mbqp_error error = search->completer_error;
    if (!error)
        error = complete_solution(&search->completer, search->incumbent, x, source, budget, &completion);
    *objective = completion.objective;
    return error;
}

mbqp_error search_complete_rounding(Search *search, const char *source, double pump_ticks,
                                    const Budget *budget)
{
    mbqp_error error = search_open_walk(search, budget);
    if (!error) error = mixed_walk_enter(&search->walk, search->diver.x, source, budget);
    if (error || incumbent_exists(search->incumbent)) return error;
    Budget pumping = budget_ticks(budget, PUMP_PASSES * model_size(search->model) + pump_ticks);
    error = diver_pump(&search->diver, &pumping);
    return error ? error : mixed_walk_enter(&search->walk, search->diver.x, "pump", budget);
}
