#include "ipm/run.h"

#include "base/number.h"
#include "ipm/proof.h"
#include "linalg/vector.h"
#include "model/ray.h"

#include <stdio.h>

/* A full solve leaves the rows this far inside the feasibility tolerance, if it can. */
#define FEASIBILITY_MARGIN 0.1
/* A run has stalled after this many steps that do not lower its error by this factor. A convex run must
 * give up early enough to leave the simplex method its turn; a nonconvex one may cross a long plateau. */
#define PROGRESS 0.9
enum {
    CONVEX_STALL_LIMIT = 25,
    NONCONVEX_STALL_LIMIT = 100,
    ACCEPTABLE_STALL_LIMIT = 4,
    MOST_ITERATIONS = 1000
};
/* After this many, a nonconvex run turns careful: see StepControl. */
enum { CAREFUL_AFTER = 15 };
/* Iterative refinement doubles the cost of a direction. A convex run does without, until its error is this
 * small or it has made no progress in this many steps. */
#define REFINE_BELOW 1e-4
enum { REFINE_AFTER = 2 };
/* Quadratic terms that are this small beside the linear ones leave a linear program in all but name. */
#define NEGLIGIBLE_SHARE 1e-3
/* So many entries of x fit on a line of --explain. */
enum { MOST_NARRATED_VALUES = 8 };

static NumberText brief(double value)
{
    return number_format_digits(value, 2);
}

static void narrate(const IpmRun *run, KktErrors errors)
{
    if (!log_wants(run->settings.log, LOG_EXPLAIN)) return;
    char point[16 * MOST_NARRATED_VALUES] = "";
    int shown = smaller_int(run->model->n, MOST_NARRATED_VALUES);
    for (int j = 0, length = 0; j < shown; j++)
        length += snprintf(point + length, sizeof point - length, " %s",
                           number_format_digits(run->iterate.v[j], 4).text);
    log_line(run->settings.log, LOG_EXPLAIN,
             "  iterate %2d: f %s, mu %s, row error %s, dual error %s, proximal weight %s, shift %s, step "
             "%s, x%s%s",
             run->result->iterations,
             number_format_digits(model_user_value(run->model, run->iterate.objective), 8).text,
             brief(iterate_complementarity(&run->iterate, 0, 0)).text, brief(errors.primal).text,
             brief(errors.dual).text, brief(run->iterate.proximal_weight).text,
             brief(run->control.shift).text, brief(run->control.length).text, point,
             shown < run->model->n ? " ..." : "");
}

static void keep_iterate(IpmRun *run)
{
    const Model *model = run->model;
    for (int j = 0; j < model->n; j++)
        run->result->x[j] = clamp(run->iterate.v[j], model->lower[j], model->upper[j]);
    vector_copy(model->m, run->iterate.y, run->result->y);
}

/* The largest of the relative errors. Near the end, the proved gap and the rows' absolute violation count
 * too, so that a small error means what the status will claim. */
static double measure_error(IpmRun *run, const Budget *budget)
{
    Iterate *iterate = &run->iterate;
    double tolerance = run->settings.tolerance;
    KktErrors errors = run->errors = iterate_errors(iterate);
    narrate(run, errors);
    if (!isfinite(errors.primal + errors.dual + errors.gap)) return INFINITY;
    double error = larger(errors.gap, larger(errors.primal, errors.dual));
    if (iterate->proximal_weight > 0) return larger(error, tolerance + iterate->proximal_weight);
    if (tolerance > IPM_ACCEPTABLE_TOLERANCE) return error;
    if (run->settings.convexity == CONVEX && error <= IPM_ACCEPTABLE_TOLERANCE) {
        vector_copy(run->model->m, iterate->y, iterate->scratch);
        double bound = proved_perspective_bound(run->model, run->settings.switches, iterate->v,
                                                iterate->scratch, run->result->slope, budget);
        run->result->bound = larger(run->result->bound, bound);
        double gap = fabs(iterate->objective - run->result->bound) / larger(1, fabs(iterate->objective));
        error = larger(error, smaller(gap, 2 * IPM_ACCEPTABLE_TOLERANCE));
    }
    if (error >= 2 * IPM_ACCEPTABLE_TOLERANCE) return error;
    budget_charge(budget, sparse_nonzeros(&run->model->A));
    double excess = largest_row_violation(run->model, iterate->v) / FEASIBILITY_TOLERANCE;
    if (excess > FEASIBILITY_MARGIN) error = larger(error, IPM_ACCEPTABLE_TOLERANCE * smaller(excess, 2));
    return error;
}

/* The proof takes a residue of rounding in Aᵀy for 0, which is wrong if all solutions are far from the
 * origin. The iterate is then far out too. So the proof must also cut the iterate off, as every true one
 * does. */
static bool shows_conflict(Iterate *iterate, const double *y, const Budget *budget)
{
    const Model *model = iterate->model;
    double *proof = iterate->scratch, margin = 0;
    if (!proves_infeasible(model, y, proof, budget)) return false;
    for (int i = 0; i < model->m; i++) {
        double side = favoured_bound(proof[i], model->row_lower[i], model->row_upper[i]);
        margin += proof[i] * (side - iterate->activity[i]) - FEASIBILITY_TOLERANCE * fabs(proof[i]);
    }
    return margin > 0;
}

/* An iterate that runs off to infinity shows why: in y if the rows conflict, in Δx if f is unbounded. */
static IpmStatus look_for_proof(IpmRun *run, const Budget *budget)
{
    Iterate *iterate = &run->iterate;
    if (shows_conflict(iterate, iterate->y, budget) || shows_conflict(iterate, iterate->y_step, budget))
        return IPM_INFEASIBLE;
    if (run->has_unbounded_variable &&
        is_descent_ray(run->model, iterate->v, iterate->v_step, iterate->scratch, budget))
        return IPM_UNBOUNDED;
    return IPM_STOPPED;
}

/* The verdict on the present iterate; IPM_STOPPED if there is none yet. The result follows the iterates
 * until one is acceptable, and after that takes only better ones. */
static IpmStatus test_termination(IpmRun *run, const Budget *budget)
{
    double error = measure_error(run, budget);
    if (error == INFINITY) return IPM_STALLED;
    if (error < run->least_error || run->least_error > 2 * IPM_ACCEPTABLE_TOLERANCE) keep_iterate(run);
    run->least_error = smaller(run->least_error, error);
    if (error <= run->settings.tolerance) return IPM_LOCAL_OPTIMUM;

    bool progress = error < PROGRESS * run->milestone;
    if (progress) run->milestone = error;
    run->stalled_steps = progress ? 0 : run->stalled_steps + 1;
    run->control.careful |= run->stalled_steps > CAREFUL_AFTER;
    run->newton.refines |= !run->convex || error < REFINE_BELOW || run->stalled_steps > REFINE_AFTER;
    run->newton.thorough = run->control.careful;
    int stall_limit = run->convex ? CONVEX_STALL_LIMIT : NONCONVEX_STALL_LIMIT;
    if (run->least_error <= IPM_ACCEPTABLE_TOLERANCE) stall_limit = ACCEPTABLE_STALL_LIMIT;
    if (run->stalled_steps > stall_limit || run->result->iterations >= MOST_ITERATIONS) return IPM_STALLED;
    return progress || run->least_error <= IPM_ACCEPTABLE_TOLERANCE ? IPM_STOPPED
                                                                    : look_for_proof(run, budget);
}

static void end_run(IpmRun *run, IpmStatus status)
{
    bool acceptable = status == IPM_STALLED && run->least_error <= IPM_ACCEPTABLE_TOLERANCE;
    run->result->status = acceptable ? IPM_LOCAL_OPTIMUM : status;
    run->phase = IPM_RUN_ENDED;
    if (status == IPM_UNBOUNDED) vector_copy(run->model->n, run->iterate.v_step, run->result->ray);
}

bool ipm_run_step(IpmRun *run, const Budget *budget)
{
    if (run->phase == IPM_RUN_ENDED) return false;
    bool moved = true;
    if (run->phase == IPM_RUN_OPENED) {
        const IpmSettings *settings = &run->settings;
        if (run->convex && settings->warm_y)
            iterate_start_warm(&run->iterate, settings->near, settings->warm_y, settings->warm_gap, budget);
        else if (run->convex)
            moved = step_to_convex_start(&run->iterate, &run->newton, &run->control, budget);
        run->phase = IPM_RUN_ON_PATH;
    } else {
        moved =
            (run->convex ? step_convex : step_nonconvex)(&run->iterate, &run->newton, &run->control, budget);
        run->result->iterations += moved;
    }
    IpmStatus status = moved                      ? test_termination(run, budget)
                       : budget_exhausted(budget) ? IPM_STOPPED
                                                  : IPM_STALLED;
    if (!moved || status != IPM_STOPPED) end_run(run, status);
    return run->phase != IPM_RUN_ENDED;
}

/* The convex steps are far more robust, and their regularisation absorbs a little negative curvature. */
static mbqp_error suits_convex_steps(const Model *model, const Budget *budget, bool *suits)
{
    double squares = 0, costs = 0;
    for (int j = 0; j < model->n; j++) {
        squares += is_binary(model, j) ? larger(0, -model->H_diagonal[j]) : 0;
        costs += fabs(model->c[j]);
    }
    *suits = squares <= NEGLIGIBLE_SHARE * costs && model_quadratic_share(model) <= NEGLIGIBLE_SHARE;
    return *suits ? MBQP_OK : model_is_nearly_convex(model, budget, suits);
}

mbqp_error ipm_run_open(IpmRun *run, const Model *model, IpmSettings settings, const Budget *budget,
                        IpmResult *result)
{
    *run = (IpmRun){.model = model,
                    .settings = settings,
                    .convex = settings.convexity == CONVEX,
                    .least_error = INFINITY,
                    .milestone = INFINITY,
                    .result = result};
    Iterate *iterate = &run->iterate;
    for (int j = 0; j < model->n; j++)
        run->has_unbounded_variable |= isinf(model->upper[j] - model->lower[j]);
    mbqp_error error = run->convex ? MBQP_OK : suits_convex_steps(model, budget, &run->convex);
    if (!error) error = iterate_open(iterate, model, &settings, run->convex, budget);
    if (error) return error;
    keep_iterate(run);
    if (bounds_cross(model)) {
        end_run(run, IPM_INFEASIBLE);
        return MBQP_OK;
    }
    error = newton_open(&run->newton, &iterate->hessian, settings.newton, run->convex,
                        iterate->term_count > 0 ? VARYING_PRODUCTS : VARYING_DIAGONAL, budget);
    if (error) end_run(run, budget_exhausted(budget) ? IPM_STOPPED : IPM_STALLED);
    return error == MBQP_ERROR_STOPPED ? MBQP_OK : error;
}

void ipm_run_close(IpmRun *run)
{
    newton_close(&run->newton);
    arena_free(&run->iterate.arena);
}

mbqp_error ipm_run(const Model *model, IpmSettings settings, const Budget *budget, IpmResult *result)
{
    IpmRun run;
    mbqp_error error = ipm_run_open(&run, model, settings, budget, result);
    while (!error && ipm_run_step(&run, budget)) continue;
    ipm_run_close(&run);
    return error;
}
