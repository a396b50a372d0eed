/* The frame of a run: the options become a budget, and what ended the run becomes its `stop`. An
 * application's run has the same frame, with solves as stages inside it. */
#include "api/solver.h"

#include "api/methods.h"
#include "base/address_space.h"
#include "base/number.h"

#define BYTES_PER_MEGABYTE 1048576.0

Budget solver_budget(mbqp_solver *solver)
{
    const Options *options = &solver->options;
    double bytes = options->memory_limit * BYTES_PER_MEGABYTE;
    solver->meter = (Meter){.limit = bytes < (double)(SIZE_MAX / 2) ? (size_t)bytes : SIZE_MAX / 2,
                            .system_limits = address_space_is_limited()};
    solver->account = (Account){.stop = &solver->stop,
                                .meter = &solver->meter,
                                .parameters = &options->parameters,
                                .repeatable = !isnan(options->work_limit)};

    Budget budget = budget_unlimited(&solver->account);
    budget.deadline = clock_seconds() + mbqp_seconds_left(solver);
    return budget;
}

Budget run_begin(mbqp_solver *solver, const mbqp_model *model)
{
    arena_free(&solver->results.arena);
    if (isnan(solver->began)) mbqp_start_clock(solver);
    Budget budget = solver_budget(solver);
    if (solver->account.repeatable) budget.tick_limit = solver->options.work_limit * TICKS_PER_SECOND;
    if (model) atomic_store(&solver->meter.used, model->bytes);
    solver->results = (Results){.maximize = model && model->model.maximize, .arena = budget_arena(&budget)};
    return budget;
}

bool run_hit_memory_limit(const mbqp_solver *solver, mbqp_error error)
{
    return error == MBQP_ERROR_MEMORY && atomic_load(&solver->meter.refused);
}

mbqp_stop run_stop_reason(const mbqp_solver *solver, const Budget *budget, mbqp_error error)
{
    if (atomic_load(&solver->stop)) return MBQP_STOP_INTERRUPT;
    if (run_hit_memory_limit(solver, error)) return MBQP_STOP_MEMORY_LIMIT;
    if (budget_spent(budget) >= budget->tick_limit) return MBQP_STOP_WORK_LIMIT;
    if (clock_seconds() >= budget->deadline) return MBQP_STOP_TIME_LIMIT;
    return atomic_load(&solver->meter.refused) ? MBQP_STOP_MEMORY_LIMIT : MBQP_STOP_FINISHED;
}

mbqp_error run_end(mbqp_solver *solver, mbqp_error error, mbqp_message *message)
{
    /* Whichever limit ends the run, the user should know that more memory might have given a better result.
     */
    bool improvable =
        solver->results.status <= MBQP_STATUS_FEASIBLE && solver->results.stop != MBQP_STOP_TARGET;
    if (!error && improvable && atomic_load(&solver->meter.refused))
        log_line(solver_log(solver), LOG_WARNING,
                 "the memory limit of %s MB was too small for some of the search, which was left out",
                 number_format(solver->options.memory_limit).text);
    solver->results.arena.meter = NULL; /* the results outlive the meter's count */
    solver->began = NAN;
    atomic_store(&solver->stop, false);
    return explain_memory_error(solver, error, message);
}

double run_seconds(const mbqp_solver *solver)
{
    return isnan(solver->began) ? 0 : clock_seconds() - solver->began;
}

double mbqp_seconds_left(const mbqp_solver *solver)
{
    return options_time_limit(&solver->options) - run_seconds(solver);
}

void mbqp_run_begin(mbqp_solver *solver)
{
    run_begin(solver, NULL);
}

mbqp_error mbqp_solve_stage(mbqp_solver *solver, const mbqp_model *model, double share, double reserve,
                            int pool_size, mbqp_message *message)
{
    if (!(share > 0 && share <= 1 && reserve >= 0 && isfinite(reserve) && pool_size >= 1))
        return fail_with(message, MBQP_ERROR_ARGUMENT,
                         "the stage's share, reserve or pool size is out of range");
    Options given = solver->options;
    double began = solver->began, elapsed = run_seconds(solver);
    solver->options.time_limit = elapsed + share * (given.time_limit - elapsed - reserve);
    solver->options.work_limit *= share;
    if (!options_is_given(&given, "pool-size")) solver->options.pool_size = pool_size;
    mbqp_error error = mbqp_solve(solver, model, message);
    solver->options = given;
    solver->began = began;
    return error;
}

void mbqp_run_end(mbqp_solver *solver, mbqp_stop stop)
{
    if (stop != MBQP_STOP_FINISHED) solver->results.stop = stop;
    if (stop != MBQP_STOP_FINISHED && solver->results.figure_count == 0) {
        run_list_solve_figures(solver);
        run_fill_in(solver, "nodes", 0);
        run_fill_in(solver, "work", 0);
    }
    mbqp_set_figure(solver, "seconds", run_seconds(solver));
    run_end(solver, MBQP_ERROR_STOPPED, NULL); /* an error, so that no stage's warning is repeated */
}

void run_list_solve_figures(mbqp_solver *solver)
{
    static const char *const always[] = {"objective", "bound",        "gap",   "abs_gap", "max_violation",
                                         "seconds",   "read_seconds", "nodes", "work",    NULL};
    static const char *const guided[] = {"candidates", "fixed", "relax_seconds", NULL};
    const Options *options = &solver->options;
    for (int k = 0; always[k]; k++) mbqp_set_figure(solver, always[k], NAN);
    for (int k = 0; guided[k] && method_is_guided(options->method); k++)
        mbqp_set_figure(solver, guided[k], NAN);
    if (options->certificate || options->proof) mbqp_set_figure(solver, "certified_bound", NAN);
    if (options->pool_size > 1) mbqp_set_figure(solver, "solutions", NAN);
    if (options->pool_size > 1) mbqp_set_figure(solver, "proved_solutions", NAN);
}

mbqp_error run_keep_point(mbqp_solver *solver, const Model *model, const double *x, double objective)
{
    Results *results = &solver->results;
    mbqp_error error = solution_pool_open(&results->pool, &results->arena, model->n, 1);
    if (!error) solution_pool_add(&results->pool, model, x, objective);
    return error;
}

mbqp_error explain_memory_error(const mbqp_solver *solver, mbqp_error error, mbqp_message *message)
{
    if (error != MBQP_ERROR_MEMORY) return error;
    if (!solver || !run_hit_memory_limit(solver, error)) return fail_with(message, error, "out of memory");
    return fail_with(message, error, "the memory limit of %s MB is too small",
                     number_format(solver->options.memory_limit).text);
}
