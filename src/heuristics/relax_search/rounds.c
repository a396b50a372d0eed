/* Relax-Search and Cover-Relax-Search as strategies. A step is one round of the paper's Algorithm 1
 * (guided.c), and the rounds must differ from each other.
 *
 * A nonconvex relaxation has many local optima. So each round solves it anew, in half of its work: with a
 * random perturbation, often from near a good solution, and with a random fix ratio p. Such a round has no
 * cutoff, since a solution that does not beat the incumbent may still enrich the pool.
 *
 * A convex relaxation is solved once, and shared. The rounds then vary each ½ − Δⱼ by a random factor, and
 * adapt p to what the tree can solve, as in ALNS (Hendel, 2022). */
#include "heuristics/cover/cover.h"
#include "heuristics/relax_search/fixing.h"
#include "heuristics/strategy.h"
#include "heuristics/sub_mbqp.h"
#include "linalg/vector.h"
#include "relax/continuous.h"

/* Each round draws its perturbation up to this. More makes the relaxation a worse guide than it is varied. */
#define LARGEST_PERTURBATION 0.25
/* The factors on 1 − p after a sub-MBQP that was solved, and after one that was not; and its limit. */
#define FREE_GROWTH 1.5
#define FREE_SHRINKAGE 0.8
#define MOST_FREE_SHARE 0.9

typedef struct {
    double free_share; /* 1 − p, where that adapts; 0 before the first round */
    Cover cover;
} RelaxSearchRounds;

/* The last two lines of Algorithm 1. The candidates U are the integers among `cover`, or all if that is NULL.
 */
static mbqp_error fix_and_search(Search *search, const double *relaxed, const bool *cover, double p,
                                 const Budget *budget, SubMbqpOutcome *outcome)
{
    Fixing fixing;
    mbqp_error error = fixing_open(&fixing, search->model, relaxed, cover, false, budget);
    if (!error && !fixing.infeasible) {
        fixing_apply(&fixing, fixing_count(&fixing, p), NULL, budget);
        SubMbqp sub = {.start = relaxed,
                       .cutoff = search->convex ? search->incumbent->limits.cutoff : INFINITY,
                       .gap = search_worthwhile_gain(search, budget),
                       .presolve = true};
        if (search->convex && incumbent_exists(search->incumbent))
            error = fix_settled_continuous(search, &fixing.box, search->incumbent->best.x, budget);
        if (!error) error = solve_sub_mbqp(search, &fixing.box, sub, budget, outcome);
    }
    fixing_close(&fixing);
    return error;
}

static mbqp_error round_from_local_optimum(Search *search, const bool *cover, const Budget *budget)
{
    Random *random = search->random;
    const Parameters *tuned = tuning(budget);
    double p =
        tuned->least_fix_ratio + (tuned->most_fix_ratio - tuned->least_fix_ratio) * random_uniform(random);
    RelaxSettings settings = {.start = random_chance(random, 0.5) ? search->parents[0] : NULL};
    settings.perturbation = LARGEST_PERTURBATION * random_uniform(random);
    Budget half = budget_share(budget, 0.5);
    Relaxation relaxation;
    mbqp_error error = search_relax(search, settings, &half, &relaxation);
    if (!error) error = fix_and_search(search, relaxation.x, cover, p, budget, &(SubMbqpOutcome){0});
    relaxation_free(&relaxation);
    return error;
}

static mbqp_error round_from_shared_point(Search *search, RelaxSearchRounds *rounds, const Budget *budget)
{
    const Model *model = search->model;
    Arena scratch = budget_arena(budget);
    double *x = NEW(&scratch, double, model->n);
    if (!x) return MBQP_ERROR_MEMORY;
    search_draw_guide(search, x, budget);
    for (int j = 0; rounds->free_share > 0 && j < model->n; j++) {
        if (is_continuous(model, j)) continue;
        double nearest = nearest_of_type(model, j, x[j]);
        x[j] = nearest + (x[j] - nearest) * ranking_noise(search->random, budget);
    }
    if (rounds->free_share == 0) rounds->free_share = 1 - tuning(budget)->most_fix_ratio;
    SubMbqpOutcome outcome = {0};
    mbqp_error error =
        fix_and_search(search, x, rounds->cover.contains, 1 - rounds->free_share, budget, &outcome);
    rounds->free_share =
        smaller(rounds->free_share * (outcome.solved ? FREE_GROWTH : FREE_SHRINKAGE), MOST_FREE_SHARE);
    arena_free(&scratch);
    return error;
}

static mbqp_error run_round(Search *search, Step *step)
{
    RelaxSearchRounds *rounds = step->state;
    if (search->relaxed && search->convex) return round_from_shared_point(search, rounds, step->slice);
    return round_from_local_optimum(search, rounds->cover.contains, step->slice);
}

static bool applies(const Search *search, int variant)
{
    (void)variant;
    return search->model->integers > 0 && (search->relaxed || !search->convex || !search->tree);
}

/* The cover is found once, in a quarter of the first step. */
static mbqp_error run_round_with_cover(Search *search, Step *step)
{
    Cover *cover = &((RelaxSearchRounds *)step->state)->cover;
    Budget quarter = budget_share(step->slice, 0.25);
    mbqp_error error = cover->contains
                           ? MBQP_OK
                           : cover_find(search->model, random_bits(search->random), &quarter, NULL, cover);
    return error ? error : run_round(search, step);
}

static void close_rounds(void *rounds)
{
    cover_free(&((RelaxSearchRounds *)rounds)->cover);
}

const Strategy relax_search_rounds = {
    .applies = applies, .step = run_round, .state_size = sizeof(RelaxSearchRounds)};
const Strategy cover_relax_search_rounds = {.applies = applies,
                                            .step = run_round_with_cover,
                                            .close = close_rounds,
                                            .state_size = sizeof(RelaxSearchRounds)};
