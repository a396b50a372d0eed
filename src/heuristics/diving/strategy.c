/* Diving as a strategy. On a nonconvex binary model it looks for a first solution where local search finds
 * none, and hands on the point at which it ends for repair. On other models it goes on, mostly as guided
 * diving (Danna, Rothberg and Le Pape, 2005): a random part of the incumbent's integers is kept.
 *
 * If f is convex or the rows are quadratic, the dives move to the tree's relaxation as soon as that has its
 * root, for the sake of its cuts. */
#include "heuristics/strategy.h"

/* This share of the dives is guided, and each keeps a share of the incumbent between the other two numbers.
 * They are there for variety, and their values hardly matter. */
#define GUIDED_SHARE 0.7
#define LEAST_KEPT 0.3
#define MOST_KEPT 0.9
/* An interior point solve cannot be resumed, and a dive that has given the tree its relaxation back has a
 * long way down again. So either may outlast its step: by this many steps, and this share of all the work so
 * far. */
#define OVERRUN_STEPS 10
#define OVERRUN_SHARE 1.0

static bool applies(const Search *search, int variant)
{
    (void)variant;
    return !model_is_binary(search->model) || !incumbent_exists(search->incumbent) || search->convex;
}

static void begin_dive(Search *search, const Budget *budget)
{
    Diver *diver = &search->diver;
    bool guided = incumbent_exists(search->incumbent) && diver->dives > 0 &&
                  random_chance(search->random, GUIDED_SHARE);
    double kept = LEAST_KEPT + (MOST_KEPT - LEAST_KEPT) * random_uniform(search->random);
    diver->tangent_at = search->relaxed;
    diver_begin(diver, guided ? search->incumbent->best.x : NULL, kept, budget);
}

static mbqp_error step(Search *search, Step *step)
{
    Incumbent *incumbent = search->incumbent;
    mbqp_error error = search_open_diver(search, step->budget);
    if (error || incumbent_is_final(incumbent)) return error;
    Diver *diver = &search->diver;
    NodeBox root;
    bool borrows =
        search->tree && (search->convex || diver->convexity == CONVEX || has_quadratic_rows(search->model));
    const NodeBound *lent = borrows ? tree_lend_relaxation(search->tree, &root) : NULL;
    if (lent != diver->lent) {
        diver_give_up(diver);
        diver->dives = 0;
        diver->lent = lent;
    }
    if (!lent && nonlinear_diving.applies(search, 0)) return MBQP_OK; /* that is the same dive */
    if (!diver->under_way) begin_dive(search, step->budget);
    for (int j = 0; lent && j < search->model->n; j++)
        diver->under_way &= domain_tighten(&diver->rounding.domain, j, root.lower[j], root.upper[j]);
    Budget longer = budget_ticks(step->budget,
                                 OVERRUN_STEPS * budget_ticks_left(step->slice) +
                                     (has_quadratic_rows(search->model) ? 0 : OVERRUN_SHARE * search->ticks));
    Budget half = budget_share(&longer, 0.5);
    error = diver_descend(diver, incumbent->limits.cutoff, lent ? &half : step->slice, &longer);
    /* Until there is a solution, little else can work, unless the rows are quadratic; and the first dive with
     * cuts often gives the best yet.
     */
    bool is_first_with_cuts = lent && diver->dives == 1 && diver->under_way;
    bool is_needed =
        !incumbent_exists(incumbent) && (!has_quadratic_rows(search->model) || diver->dives <= 1);
    step->confidence = is_needed || is_first_with_cuts ? tuning(step->budget)->diving_confidence : 1;
    if (error || diver->under_way) return error;
    if (!model_is_binary(search->model))
        return search_complete_rounding(search, "dive", search->ticks / 4, step->budget);
    if (incumbent_offer(incumbent, diver->x, "dive", step->budget) == INFINITY) search->start = diver->x;
    return MBQP_OK;
}

const Strategy diving = {.applies = applies, .step = step};
