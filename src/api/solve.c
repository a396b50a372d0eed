/* mbqp_solve: reformulation → start → certificate → method → proof → runners-up, all of which feed one
 * incumbent, and then the verdict. */
#include "api/methods.h"
#include "api/progress.h"
#include "api/start.h"
#include "base/number.h"
#include "certify/certify.h"
#include "io/extras.h"
#include "io/io.h"
#include "model/debug_solution.h"
#include "model/reformulation.h"
#include "solve/runners_up.h"
#include "solve/scheduler.h"
#include "tree/root_certificate.h"

/* The certificate comes first, since the search takes all that is left; this keeps most for the search. */
#define CERTIFICATE_SHARE 0.25
/* With a proof, the search gets this share. Proving its result again takes about as long, and often longer.
 */
#define SEARCH_SHARE_WITH_PROOF 0.4
/* With a pool, this share is kept back for the solutions after the best. */
#define RUNNERS_UP_SHARE 0.1

typedef struct {
    GuidedReport method;
    double certified_bound;
    int proved_ranks;
} Report;

/* Every proof is read off the incumbent's bound, and from nowhere else. */
static mbqp_status status_of(const Incumbent *incumbent)
{
    if (incumbent->proved.unbounded) return MBQP_STATUS_UNBOUNDED;
    if (!incumbent_exists(incumbent))
        return incumbent->proved.bound == INFINITY ? MBQP_STATUS_INFEASIBLE : MBQP_STATUS_UNKNOWN;
    bool closed = incumbent_gap_is_closed(incumbent, incumbent->best.objective, incumbent->proved.bound);
    return closed ? MBQP_STATUS_OPTIMAL : MBQP_STATUS_FEASIBLE;
}

static mbqp_stop stop_of(const mbqp_solver *solver, const Incumbent *incumbent, const Budget *budget,
                         mbqp_error error)
{
    mbqp_status status = status_of(incumbent);
    if (status != MBQP_STATUS_UNKNOWN && status != MBQP_STATUS_FEASIBLE) return MBQP_STOP_FINISHED;
    if (status == MBQP_STATUS_FEASIBLE && incumbent->best.objective <= incumbent->limits.target)
        return MBQP_STOP_TARGET;
    return run_stop_reason(solver, budget, error);
}

/* A certificate speaks of the model as given, and relaxes its quadratic rows and logical constraints. */
static mbqp_error certify(const char *path, const Model *given, const Budget *budget, Incumbent *incumbent,
                          double *bound, mbqp_message *message)
{
    Budget share = budget_share(budget, CERTIFICATE_SHARE);
    Model relaxed = *given;
    relaxed.quadratic = (QuadraticRows){0};
    relaxed.logic = (Logic){0};
    double relaxed_bound;
    mbqp_error error = certificate_write(&relaxed, path, &share, bound, &relaxed_bound, message);
    if (error) return error;
    incumbent_prove_bound(incumbent, relaxed_bound, "the certificate's relaxation");
    log_line(incumbent->log, LOG_INFO, "Certificate: it proves the bound %s",
             number_format_digits(model_user_value(incumbent->model, *bound), 10).text);
    return MBQP_OK;
}

static bool is_checkable(const mbqp_model *handle)
{
    const Extras *extras = handle->model.extras;
    Format format =
        handle->format == FORMAT_AUTO && handle->path ? format_of_path(handle->path) : handle->format;
    return !(extras && extras->is_ampl) &&
           (format == FORMAT_AUTO || format == FORMAT_LP || format == FORMAT_MPS);
}

/* What run_method needs, for a search that may be run twice. */
typedef struct {
    const Options *options;
    const double *start;
    double *kept_diagonal;
    Incumbent *incumbent; /* of the model without logical constraints */
} MethodCall;

static mbqp_error run_search(MethodCall call, const Budget *budget, GuidedReport *report,
                             mbqp_message *message)
{
    if (incumbent_is_final(call.incumbent)) return MBQP_OK;
    return run_method(call.options, call.start, call.kept_diagonal, budget, call.incumbent, report, message);
}

/* If the search was cut short and the proof gives up early, the search gets the rest. */
static mbqp_error search_and_prove(MethodCall call, Certifier *certifier, const Incumbent *incumbent,
                                   const Budget *budget, GuidedReport *report, mbqp_message *message)
{
    Budget share = budget_share(budget, SEARCH_SHARE_WITH_PROOF);
    mbqp_error error = run_search(call, &share, report, message);
    if (error && error != MBQP_ERROR_STOPPED) return error;
    bool cut_short = !incumbent_is_final(call.incumbent) && budget_exhausted(&share);
    error = certifier_run(certifier, cut_short, budget);
    if (error || !cut_short || incumbent_is_final(incumbent) || budget_exhausted(budget)) return error;
    GuidedReport second = {0};
    error = run_search(call, budget, &second, message);
    report->nodes += second.nodes;
    return error;
}

static mbqp_error search(mbqp_solver *solver, Certifier *certifier, const Budget *budget,
                         Incumbent *incumbent, Report *report, mbqp_message *message)
{
    const Options *options = &solver->options;
    const SolutionPool *pool = &solver->results.pool;
    incumbent->limits.gap = options->gap;
    if (!isnan(options->abs_gap)) incumbent->limits.abs_gap = options->abs_gap;
    if (!isnan(options->target))
        incumbent->limits.target = model_user_value(incumbent->model, options->target);

    Arena scratch = budget_arena(budget);
    double *start = NULL;
    Reformulation reformulation;
    mbqp_error error = reformulation_open(&reformulation, incumbent, budget);
    Incumbent *inner = reformulation.incumbent;
    if (!error) error = take_start(solver, incumbent->model, budget, inner, &scratch, &start, message);
    if (!error && options->certificate)
        error =
            certify(options->certificate, incumbent->model, budget, inner, &report->certified_bound, message);
    Budget main_part = pool->capacity > 1 ? budget_share(budget, 1 - RUNNERS_UP_SHARE) : *budget;
    MethodCall method = {options, start, inner == incumbent ? solver->kept_diagonal : NULL, inner};
    if (!error)
        error = certifier
                    ? search_and_prove(method, certifier, incumbent, &main_part, &report->method, message)
                    : run_search(method, &main_part, &report->method, message);
    if (!error && !incumbent_is_final(inner) && budget_exhausted(&main_part) && !budget_exhausted(budget))
        error = incumbent_exists(incumbent)
                    ? improve_runners_up(pool, (uint64_t)options->seed, budget, incumbent)
                    : schedule(inner, &(Request){.kinds = USE_LOCAL_SEARCH}, &(Random){0}, budget);
    reformulation_close(&reformulation);
    if (!error && pool->capacity > 1 && status_of(incumbent) == MBQP_STATUS_OPTIMAL)
        error = find_runners_up(pool, (uint64_t)options->seed, budget, incumbent, &report->proved_ranks);
    arena_free(&scratch);
    return error;
}

static void report_figures(mbqp_solver *solver, const mbqp_model *handle, const Incumbent *incumbent,
                           const Report *report)
{
    const Model *model = &handle->model;
    const double *best = mbqp_get_solution(solver, 0);
    double bound = incumbent->proved.unbounded ? -INFINITY : incumbent->proved.bound;
    /* A bound that is the solution's own value must not inherit the rounding of that sum. */
    if (best && relative_gap(incumbent->best.objective, bound) <= RESIDUE_SHARE)
        bound = fmin(bound, model_objective_floor(model, best));
    run_list_solve_figures(solver);
    run_fill_in(solver, "objective", mbqp_get_objective(solver, 0));
    run_fill_in(solver, "bound", model_user_value(model, bound));
    run_fill_in(solver, "gap", relative_gap(incumbent->best.objective, bound));
    run_fill_in(solver, "abs_gap", incumbent->best.objective - bound);
    run_fill_in(solver, "max_violation", best ? model_violation(model, best).amount : NAN);
    run_fill_in(solver, "seconds", run_seconds(solver));
    run_fill_in(solver, "read_seconds", handle->read_seconds);
    run_fill_in(solver, "nodes", (double)report->method.nodes);
    run_fill_in(solver, "work", solver->account.ticks / TICKS_PER_SECOND);
    run_fill_in(solver, "candidates", report->method.candidates);
    run_fill_in(solver, "fixed", report->method.fixed);
    run_fill_in(solver, "relax_seconds", report->method.relax_seconds);
    run_fill_in(solver, "certified_bound", model_user_value(model, report->certified_bound));
    run_fill_in(solver, "solutions", mbqp_solution_count(solver));
    run_fill_in(solver, "proved_solutions", report->proved_ranks);
}

/* An unbounded model has no best solution, but the files were written as the search went. */
static void withdraw_solutions(mbqp_solver *solver)
{
    if (solver->results.pool.count > 0 && (solver->options.solution || solver->options.pool_prefix))
        log_line(solver_log(solver), LOG_WARNING,
                 "the model is unbounded: what was written is feasible, but no optimum");
    solver->results.pool.count = 0;
}

static void log_summary(const mbqp_solver *solver)
{
    const Results *results = &solver->results;
    long long nodes = (long long)mbqp_get_figure(solver, "nodes");
    log_line(solver_log(solver), LOG_INFO, "Done: %s (%s) after %s s and %lld node%s",
             mbqp_status_name(results->status), mbqp_stop_name(results->stop),
             number_format_fixed(mbqp_get_figure(solver, "seconds"), 3).text, nodes, plural(nodes));
}

/* Gives `model` the solution that the option `debug-solution` names. */
static mbqp_error read_debug_solution(mbqp_solver *solver, const mbqp_model *handle, const Budget *budget,
                                      Model *model, DebugReport *report, mbqp_message *message)
{
    const char *path = solver->options.debug_solution;
    SolutionFile file = {.x = NEW(&solver->results.arena, double, model->n)};
    if (!file.x) return MBQP_ERROR_MEMORY;
    Budget reading =
        budget_unlimited(&(Account){.stop = budget->account->stop, .meter = budget->account->meter});
    mbqp_error error = solution_read((Source){.path = path}, model, &reading, &file, message);
    if (error) return error;
    mbqp_message fault;
    if (mbqp_check(handle, file.x, NULL, NULL, &fault))
        return fail_with(message, MBQP_ERROR_ARGUMENT, "%s: the debug solution is not feasible: %s", path,
                         fault.text);
    for (int j = 0; j < model->n; j++)
        if (is_integer(model, j)) file.x[j] = round(file.x[j]);
    debug_attach(model, file.x, report);
    return MBQP_OK;
}

mbqp_error mbqp_solve(mbqp_solver *solver, const mbqp_model *model, mbqp_message *message)
{
    Budget budget = run_begin(solver, model);
    mbqp_error unfit = run_apply_settings(solver, (User)solver->options.method, &model, message);
    if (unfit) return run_end(solver, unfit, message);
    Results *results = &solver->results;
    Report report = {.certified_bound = -INFINITY};
    Incumbent incumbent;
    ProgressReport progress;
    Model view = model->model; /* shares the arrays; a debug solution must not change the user's model */
    DebugReport debug = {0};
    mbqp_error error = incumbent_open(&incumbent, &view, &budget);
    mbqp_error refusal = progress_open(&progress, solver, model, &budget, &incumbent, message);
    if (refusal) error = refusal;
    if (!error && solver->options.debug_solution)
        error = read_debug_solution(solver, model, &budget, &view, &debug, message);
    if (!error) introduce_model(&model->model, solver_log(solver));
    Certifier *certifier = NULL;
    if (!error && solver->options.proof)
        error = certifier_open(&certifier, &incumbent, solver->options.proof, is_checkable(model), &budget,
                               message);
    if (!error) error = search(solver, certifier, &budget, &incumbent, &report, message);

    results->status = status_of(&incumbent);
    results->stop = stop_of(solver, &incumbent, &budget, error);
    if (error == MBQP_ERROR_STOPPED || run_hit_memory_limit(solver, error)) error = MBQP_OK;
    if (!error && certifier) error = certifier_write(certifier, &budget, &report.certified_bound);
    certifier_close(certifier);
    mbqp_error unsaved = progress_close(&progress, error ? NULL : message);
    if (!error) error = unsaved;
    if (!error && atomic_load(&debug.lost))
        error = fail_with(message, MBQP_ERROR_REJECTED, "%s", debug.loss.text);
    if (incumbent.proved.unbounded) withdraw_solutions(solver);
    report_figures(solver, model, &incumbent, &report);
    if (!error) log_summary(solver);
    incumbent_close(&incumbent);
    return run_end(solver, error, message);
}
