#include "api/methods.h"

#include "active/active_set.h"
#include "api/cores.h"
#include "linalg/vector.h"
#include "presolve/presolve.h"
#include "relax/active_set_bound.h"
#include "solve/auto.h"
#include "solve/scheduler.h"
#include "tree/tree.h"

/* By default; further threads mostly repeat each other's work. */
enum { MOST_DEFAULT_THREADS = 8 };

/* The first try at a small convex model gets about 10 ms, and some multiple of its set-up, which must not
 * hold the heuristics back for more than about 0.1 s. It never gets more than a quarter of the budget. */
#define FIRST_TRY_TICKS 2e7
#define FIRST_TRY_SETUPS 3
#define MOST_FIRST_SETUP_TICKS 2e8
#define FIRST_TRY_SHARE 0.25

bool method_is_guided(Method method)
{
    return method >= METHOD_RELAX_SEARCH && method <= METHOD_UNDERCOVER;
}

static int count_threads(const Options *options, const Log *log)
{
#ifdef MBQP_HAVE_THREADS
    const bool have_threads = true;
#else
    const bool have_threads = false;
#endif
    if (!have_threads && options->threads > 1) log_line(log, LOG_WARNING, "this build has only one thread");
    if (!have_threads || options->method != METHOD_AUTO) return 1;
    return options->threads > 0 ? (int)options->threads : smaller_int(usable_cores(), MOST_DEFAULT_THREADS);
}

static mbqp_error search(const Options *options, int threads, const double *start, const Budget *budget,
                         Incumbent *incumbent, long long *nodes)
{
    Request request = {.kinds = USE_EVERYTHING, .start = start, .nodes = nodes};
    if (options->method == METHOD_AUTO) {
        request.without = options->without;
        return solve_auto(threads, incumbent, &request, (uint64_t)options->seed, budget);
    }
    request.kinds = options->method == METHOD_BNB ? USE_TREE_WITH_LOCAL_SEARCH : USE_LOCAL_SEARCH;
    return schedule(incumbent, &request, &(Random){(uint64_t)options->seed}, budget);
}

static mbqp_error presolve_and_search(const Options *options, int threads, const double *start,
                                      const Budget *budget, Incumbent *incumbent, long long *nodes)
{
    Presolved presolved;
    mbqp_error error = presolve_open(&presolved, incumbent, budget);
    if (budget_refused_memory(budget, error)) { /* the model as given needs no second copy */
        presolve_close(&presolved);
        error = MBQP_OK;
    }
    if (!error && !incumbent_is_final(incumbent))
        error =
            search(options, threads, presolve_project(&presolved, start), budget, presolved.incumbent, nodes);
    presolve_close(&presolved);
    return error;
}

/* Branch-and-bound on the active-set method proves a small control problem or portfolio in less time than
 * presolve, the threads and the heuristics take to start. So `auto` tries that first, on the model as given.
 */
static mbqp_error try_tree_alone(const Options *options, double *kept_diagonal, const Budget *budget,
                                 Incumbent *incumbent, long long *nodes)
{
    const Model *model = incumbent->model;
    if (options->method != METHOD_AUTO || is_left_out("tree", options->without) || model_is_binary(model) ||
        model_is_linear(model) || has_quadratic_rows(model))
        return MBQP_OK;
    double setup = active_set_setup_ticks(model);
    Budget share = budget_share(budget, FIRST_TRY_SHARE);
    if (setup > smaller(MOST_FIRST_SETUP_TICKS, budget_ticks_left(&share))) return MBQP_OK;
    Budget brief = budget_ticks(&share, FIRST_TRY_TICKS + FIRST_TRY_SETUPS * setup);
    const Log *log = incumbent->log;
    if (!log_wants(log, LOG_EXPLAIN)) incumbent->log = NULL; /* a failure is no news */
    Model view = *model; /* the threads of the search must not see memory that is written to */
    view.kept_diagonal = kept_diagonal;
    incumbent->model = &view;
    Tree *tree;
    mbqp_error error =
        tree_open_with(&tree, incumbent, &(Candidate){.open = active_set_bound_open}, 1, &brief);
    if (!error) error = tree_run(tree, &brief);
    if (!error) *nodes += tree_progress(tree).nodes;
    tree_close(tree);
    incumbent->model = model;
    incumbent->log = log;
    if (!incumbent_is_final(incumbent))
        log_line(log, LOG_EXPLAIN, "the tree alone was not enough: the search begins");
    return budget_refused_memory(budget, error) ? MBQP_OK : error;
}

/* Method and GuidedMethod list the paper's four in the same order, and so do the two relaxations. */
static Guidance guidance_of(const Options *options, const double *start)
{
    return (Guidance){.method = (GuidedMethod)(GUIDED_RELAX_SEARCH + options->method - METHOD_RELAX_SEARCH),
                      .relaxation = (RelaxationKind)options->relaxation,
                      .fix_ratio = options->fix_ratio,
                      .relax_seconds = options_phase_seconds(options, "relax-time", options->relax_time),
                      .cover_seconds = options_phase_seconds(options, "cover-time", options->cover_time),
                      .seed = (uint64_t)options->seed,
                      .solve = schedule,
                      .start = start};
}

mbqp_error run_method(const Options *options, const double *start, double *kept_diagonal,
                      const Budget *budget, Incumbent *incumbent, GuidedReport *report, mbqp_message *message)
{
    /* Counting the cores can take as long as a tiny solve, so it waits unless the log is to tell of them. */
    int threads = options->threads > 0 || log_wants(incumbent->log, LOG_INFO)
                      ? count_threads(options, incumbent->log)
                      : 0;
    log_line(incumbent->log, LOG_INFO, "Method: %s on %d thread%s, seed %lld", options_get(options, "method"),
             threads, plural(threads), options->seed);
    if (method_is_guided(options->method)) { /* never presolved: U and U' are of the model as given */
        Guidance guidance = guidance_of(options, start);
        return guided_solve(incumbent->model, &guidance, budget, incumbent, report, message);
    }
    mbqp_error error = try_tree_alone(options, kept_diagonal, budget, incumbent, &report->nodes);
    if (error || incumbent_is_final(incumbent)) return error;
    if (threads == 0) threads = count_threads(options, incumbent->log);
    if (!options->presolve) return search(options, threads, start, budget, incumbent, &report->nodes);
    return presolve_and_search(options, threads, start, budget, incumbent, &report->nodes);
}
