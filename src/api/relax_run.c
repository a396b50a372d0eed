/* mbqp_relax: one relaxation alone. */
#include "api/solver.h"
#include "base/output.h"
#include "model/reformulation.h"
#include "relax/continuous.h"

static const mbqp_status statuses[] = {[RELAXED_FEASIBLE] = MBQP_STATUS_FEASIBLE,
                                       [RELAXED_LOCAL_OPTIMUM] = MBQP_STATUS_LOCAL_OPTIMUM,
                                       [RELAXED_OPTIMAL] = MBQP_STATUS_OPTIMAL,
                                       [RELAXED_INFEASIBLE] = MBQP_STATUS_INFEASIBLE,
                                       [RELAXED_UNBOUNDED] = MBQP_STATUS_UNBOUNDED}; /* else unknown */

static mbqp_error deliver(mbqp_solver *solver, const Model *model, const Relaxation *relaxation,
                          const Budget *budget, mbqp_message *message)
{
    solver->results.status = statuses[relaxation->status];
    if (relaxation->status >= RELAXED_LOCAL_OPTIMUM) solver->results.stop = MBQP_STOP_FINISHED;
    if (relaxation->status >= RELAXED_INFEASIBLE) return MBQP_OK;
    mbqp_error error = run_keep_point(solver, model, relaxation->x, relaxation->objective);
    const char *path = solver->options.solution;
    return error || !path ? error : solution_write(model, relaxation->x, path, budget, message);
}

mbqp_error mbqp_relax(mbqp_solver *solver, const mbqp_model *model, mbqp_message *message)
{
    Budget budget = run_begin(solver, model);
    mbqp_error unfit = run_apply_settings(solver, USER_RELAX, &model, message);
    if (unfit) return run_end(solver, unfit, message);
    const Options *options = &solver->options;
    RelaxSettings settings = {.kind = (RelaxationKind)options->relaxation,
                              .seed = (uint64_t)options->seed,
                              .log = solver_log(solver)};
    Relaxation relaxation = {0};
    mbqp_error error = options->solution ? output_check(options->solution, model->path, message) : MBQP_OK;
    if (!error) introduce_model(&model->model, settings.log);
    Model derived = {0}; /* its first variables are the user's */
    bool has_logic = !logic_is_empty(&model->model.logic);
    if (!error && has_logic) error = model_reformulate(&model->model, &budget, &derived);
    if (!error) error = relax(has_logic ? &derived : &model->model, &settings, &budget, &relaxation, message);
    solver->results.stop = run_stop_reason(solver, &budget, error);
    double bound = error ? NAN : relaxation.bound;
    if (!error) error = deliver(solver, &model->model, &relaxation, &budget, message);
    if (error == MBQP_ERROR_STOPPED || run_hit_memory_limit(solver, error)) error = MBQP_OK;
    mbqp_set_figure(solver, "objective", mbqp_get_objective(solver, 0));
    mbqp_set_figure(solver, "bound", model_user_value(&model->model, bound));
    mbqp_set_figure(solver, "iterations", (double)relaxation.iterations);
    mbqp_set_figure(solver, "seconds", run_seconds(solver));
    mbqp_set_figure(solver, "read_seconds", model->read_seconds);
    relaxation_free(&relaxation);
    model_free(&derived);
    return run_end(solver, error, message);
}
