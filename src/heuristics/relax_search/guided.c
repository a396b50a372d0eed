#include "heuristics/relax_search/guided.h"

#include "base/number.h"
#include "heuristics/cover/cover.h"
#include "heuristics/relax_search/fixing.h"
#include "heuristics/sub_mbqp.h"

/* Whatever T_r and T_c say, each leaves the search this much of the budget. */
#define SEARCH_RESERVE 0.25
/* A sub-MBQP that has no solution after this share of the budget, or after so many ticks, is given up. */
#define TRIAL_SHARE 0.15
#define TRIAL_TICKS 3e9
/* RENS and Undercover leave the rest of the budget to the tree on the whole model. */
#define BASELINE_SHARE 0.5

typedef struct {
    const Model *model;
    const Guidance *guidance;
    const Budget *budget;
    Incumbent *incumbent;
    GuidedReport *report;
    mbqp_message *message;
    Search search;
    Relaxation relaxation;
    Cover cover;
    Fixing fixing;
} GuidedRun;

static bool is_over(const GuidedRun *run)
{
    return incumbent_is_final(run->incumbent) || budget_exhausted(run->budget);
}

static Budget phase_budget(const GuidedRun *run, double seconds)
{
    Budget most = budget_share(run->budget, 1 - SEARCH_RESERVE);
    return budget_seconds(&most, seconds);
}

static void tell_relaxation(const GuidedRun *run)
{
    static const char *const outcomes[] = {"cut short", "cut short",  "a local optimum",
                                           "optimal",   "infeasible", "unbounded"};
    const Relaxation *relaxation = &run->relaxation;
    log_line(run->incumbent->log, LOG_INFO, "%s relaxation: %s after %lld iterations, objective %s",
             run->guidance->relaxation == RELAXATION_LP ? "LP" : "NLP", outcomes[relaxation->status],
             relaxation->iterations,
             number_format_digits(model_user_value(run->model, relaxation->objective), 10).text);
}

/* x̄, within `seconds`. Its rounding is the first solution, if it is feasible. */
static mbqp_error compute_relaxation(GuidedRun *run, double seconds)
{
    RelaxSettings settings = {.kind = run->guidance->relaxation,
                              .guidance_only = seconds < INFINITY,
                              .seed = random_bits(run->search.random),
                              .start = run->guidance->start,
                              .log = run->incumbent->log};
    Budget part = phase_budget(run, seconds);
    double started = clock_seconds();
    mbqp_error error = relax(run->model, &settings, &part, &run->relaxation, run->message);
    run->report->relax_seconds = clock_seconds() - started;
    if (error) return error;
    tell_relaxation(run);
    incumbent_offer(run->incumbent, run->relaxation.x, "rounding", run->budget);
    incumbent_prove_bound(run->incumbent,
                          run->relaxation.status == RELAXED_INFEASIBLE ? INFINITY : run->relaxation.bound,
                          "the relaxation");
    return MBQP_OK;
}

static mbqp_error compute_cover(GuidedRun *run)
{
    const Log *log = run->incumbent->log;
    Budget part = phase_budget(run, is_over(run) ? 0 : run->guidance->cover_seconds);
    mbqp_error error = cover_find(run->model, random_bits(run->search.random), &part, log, &run->cover);
    if (!error)
        log_line(log, LOG_INFO, "cover: %d of %d variables%s", run->cover.size, run->model->n,
                 run->cover.optimal ? ", the fewest possible" : "");
    return error;
}

/* U is the cover if there is one, and else the integers. */
static mbqp_error rank_candidates(GuidedRun *run)
{
    bool continuous_too = run->guidance->method == GUIDED_UNDERCOVER;
    mbqp_error error = fixing_open(&run->fixing, run->model, run->relaxation.x, run->cover.contains,
                                   continuous_too, run->budget);
    if (!error && run->fixing.infeasible) incumbent_prove_bound(run->incumbent, INFINITY, "propagation");
    run->report->candidates = run->fixing.candidates;
    return error;
}

/* Fixes the first k candidates, and solves the sub-MBQP from the rounded relaxation. */
static mbqp_error fix_and_search(GuidedRun *run, int k, const Budget *budget, SubMbqpOutcome *outcome)
{
    const Log *log = run->incumbent->log;
    log_line(log, LOG_INFO, "fixing %d of %d candidates", k, run->fixing.candidates);
    int freed = fixing_apply(&run->fixing, k, log, budget);
    if (freed > 0)
        log_line(log, LOG_INFO, "the fixing is infeasible: freeing %d of the less certain variables", freed);
    Budget trial = budget_share(budget, TRIAL_SHARE);
    trial = budget_ticks(&trial, TRIAL_TICKS);
    SubMbqp settings = {.start = run->relaxation.x,
                        .cutoff = run->incumbent->limits.cutoff,
                        .trial = &trial,
                        .narrate = true};
    return solve_sub_mbqp(&run->search, &run->fixing.box, settings, budget, outcome);
}

/* With nothing fixed, the tree's bounds are proofs about the model. */
static mbqp_error search_whole_model(GuidedRun *run)
{
    if (is_over(run)) return MBQP_OK;
    Incumbent *incumbent = run->incumbent;
    log_line(incumbent->log, LOG_INFO, "branch-and-bound on the whole model");
    const double *start = incumbent_exists(incumbent) ? incumbent->best.x : run->relaxation.x;
    Request request = {.kinds = USE_TREE_WITH_LOCAL_SEARCH, .start = start, .nodes = &run->search.nodes};
    return run->search.solve(incumbent, &request, run->search.random, run->budget);
}

/* Solves the sub-MBQP with k variables fixed; and with fewer and fewer for as long as there is no solution.
 */
static mbqp_error search_or_retreat(GuidedRun *run, int k)
{
    while (k > 0 && !is_over(run)) {
        SubMbqpOutcome outcome;
        mbqp_error error = fix_and_search(run, k, run->budget, &outcome);
        if (error || outcome.found || is_over(run)) return error;
        if (outcome.solved && incumbent_exists(run->incumbent)) return MBQP_OK;
        log_line(run->incumbent->log, LOG_INFO, "the sub-MBQP %s: freeing the least certain variables",
                 outcome.solved ? "is infeasible" : "yields no solution");
        k = fixing_retreat(&run->fixing, k);
    }
    return search_whole_model(run);
}

/* Algorithm 1: Relax-Search, and with a cover Cover-Relax-Search. */
static mbqp_error relax_search(GuidedRun *run, bool with_cover)
{
    const Guidance *guidance = run->guidance;
    mbqp_error error = compute_relaxation(run, guidance->relax_seconds); /* x̄, within T_r */
    if (!error && with_cover) error = compute_cover(run);                /* U ← a cover within T_c, not B */
    if (!error) error = rank_candidates(run);                            /* by Δⱼ = |x̄ⱼ − ½| */
    if (error) return error;
    int k = run->report->fixed = fixing_count(&run->fixing, guidance->fix_ratio); /* k ← p·|U| */
    return search_or_retreat(run, k); /* fix the first k, solve the rest */
}

/* RENS fixes what is integral in the relaxation's optimum, and leaves each other integer its two roundings.
 * Undercover fixes a whole cover. */
static mbqp_error baseline(GuidedRun *run, bool with_cover)
{
    mbqp_error error = compute_relaxation(run, INFINITY);
    if (!error && with_cover) error = compute_cover(run);
    if (!error) error = rank_candidates(run);
    if (error) return error;
    int k = run->report->fixed = with_cover ? run->fixing.candidates : fixing_count_integral(&run->fixing);
    bool limits = !with_cover && has_general_integers(run->model) && !is_over(run);
    if (limits) fixing_limit_to_roundings(&run->fixing, run->budget);
    Budget part = budget_share(run->budget, BASELINE_SHARE);
    if ((k > 0 || limits) && !is_over(run)) error = fix_and_search(run, k, &part, &(SubMbqpOutcome){0});
    return error ? error : search_whole_model(run);
}

mbqp_error guided_solve(const Model *model, const Guidance *guidance, const Budget *budget,
                        Incumbent *incumbent, GuidedReport *report, mbqp_message *message)
{
    *report = (GuidedReport){0};
    Random random = {guidance->seed};
    GuidedRun run = {model,
                     guidance,
                     budget,
                     incumbent,
                     report,
                     message,
                     .search = search_begin(incumbent, &random, guidance->solve, budget)};
    if (guidance->start) incumbent_offer(incumbent, guidance->start, "start", budget);
    GuidedMethod method = guidance->method;
    bool with_cover = method == GUIDED_COVER_RELAX_SEARCH || method == GUIDED_UNDERCOVER;
    bool is_baseline = method == GUIDED_RENS || method == GUIDED_UNDERCOVER;
    mbqp_error error = is_baseline ? baseline(&run, with_cover) : relax_search(&run, with_cover);
    report->nodes = run.search.nodes;
    fixing_close(&run.fixing);
    cover_free(&run.cover);
    relaxation_free(&run.relaxation);
    return error;
}
