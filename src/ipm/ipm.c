#include "ipm/ipm.h"

#include "ipm/nonlinear.h"
#include "ipm/proof.h"
#include "ipm/run.h"
#include "linalg/vector.h"
#include "model/ray.h"

#include <assert.h>

/* The test of convexity gets this share, and leaves the rest of the budget to the solve. */
#define CONVEXITY_SHARE 0.5

/* A ray proves nothing without a feasible point to start from, and a run that stalls outside the rows may
 * have been misled by f. Either way the rows are now solved alone, with f = 0. */
static mbqp_error solve_feasibility_problem(const Model *model, IpmSettings settings, const Budget *budget,
                                            IpmResult *result)
{
    Arena scratch = budget_arena(budget);
    Model rows = *model;
    rows.c = NEW(&scratch, double, model->n);
    rows.H_diagonal = NEW(&scratch, double, model->n);
    IpmResult found = {
        .x = NEW(&scratch, double, model->n), .y = NEW(&scratch, double, model->m), .ray = rows.c};
    mbqp_error error = sparse_new(&scratch, model->n, model->n, 0, &rows.H);
    if (!error) error = arena_error(&scratch);
    if (!error)
        error = ipm_run(&rows,
                        (IpmSettings){.tolerance = IPM_TOLERANCE, .convexity = CONVEX, .log = settings.log},
                        budget, &found);
    bool had_ray = result->status == IPM_UNBOUNDED;
    result->iterations += found.iterations;
    result->status =
        found.status == IPM_INFEASIBLE || found.status == IPM_STOPPED ? found.status : IPM_STALLED;
    if (!error && had_ray && largest_row_violation(model, found.x) <= FEASIBILITY_TOLERANCE) {
        vector_copy(model->n, found.x, result->x);
        if (is_descent_ray(model, found.x, result->ray, rows.c, budget)) result->status = IPM_UNBOUNDED;
    }
    arena_free(&scratch);
    return error;
}

static void conclude(const Model *model, const IpmSettings *settings, const Budget *budget, IpmResult *result)
{
    result->objective = model_objective(model, result->x);
    for (int j = 0; settings->switches && j < model->n; j++) {
        const Switch *of = &settings->switches[j];
        double u = of->square > 0 ? fabs(result->x[of->binary] - of->off) : 0;
        if (u > 0) result->objective += of->square * result->x[j] * result->x[j] / u;
    }
    result->violation = largest_row_violation(model, result->x);
    budget_charge(budget, model_size(model));
    if (result->status == IPM_INFEASIBLE) result->bound = INFINITY;
    if (result->status == IPM_UNBOUNDED) result->bound = -INFINITY;
    if (settings->convexity != CONVEX || result->status == IPM_INFEASIBLE || result->status == IPM_UNBOUNDED)
        return;
    result->bound = larger(result->bound, proved_perspective_bound(model, settings->switches, result->x,
                                                                   result->y, result->slope, budget));
    if (result->status == IPM_LOCAL_OPTIMUM) result->status = IPM_OPTIMAL;
}

/* Only a bound that meets it makes a local optimum the optimum. */
static mbqp_error solve_nonlinear(const Model *model, IpmSettings settings, const Budget *budget,
                                  IpmResult *result)
{
    assert(!settings.switches);
    settings.convexity = NONCONVEX;
    mbqp_error error = MBQP_OK;
    if (bounds_cross(model))
        result->status = IPM_INFEASIBLE;
    else
        error = ipm_run_nonlinear(model, &settings, budget, result);
    if (error) return error;
    conclude(model, &settings, budget, result);
    double allowed =
        larger(settings.tolerance, IPM_ACCEPTABLE_TOLERANCE) * larger(1, fabs(result->objective));
    if (result->status == IPM_LOCAL_OPTIMUM && result->objective - result->bound <= allowed)
        result->status = IPM_OPTIMAL;
    return MBQP_OK;
}

mbqp_error ipm_result_open(IpmResult *result, const Model *model, const Budget *budget)
{
    *result = (IpmResult){.bound = -INFINITY, .arena = budget_arena(budget)};
    result->x = NEW(&result->arena, double, model->n);
    result->ray = NEW(&result->arena, double, model->n);
    result->slope = NEW(&result->arena, double, model->n);
    result->y = NEW(&result->arena, double, model_row_count(model));
    return arena_error(&result->arena);
}

mbqp_error ipm_solve(const Model *model, const IpmSettings *settings, const Budget *budget, IpmResult *result)
{
    IpmSettings chosen = *settings;
    if (!(chosen.tolerance > 0)) chosen.tolerance = IPM_TOLERANCE;
    mbqp_error error = ipm_result_open(result, model, budget);
    if (!error && has_quadratic_rows(model)) return solve_nonlinear(model, chosen, budget, result);
    if (!error && chosen.convexity == CONVEXITY_UNKNOWN) {
        Budget share = budget_share(budget, CONVEXITY_SHARE);
        error = model_convexity(model, &share, &chosen.convexity);
    }
    if (!error) error = ipm_run(model, chosen, budget, result);
    bool in_doubt = result->status == IPM_STALLED || result->status == IPM_UNBOUNDED;
    if (!error && in_doubt && largest_row_violation(model, result->x) > FEASIBILITY_TOLERANCE)
        error = solve_feasibility_problem(model, chosen, budget, result);
    if (!error) conclude(model, &chosen, budget, result);
    return error;
}

void ipm_result_free(IpmResult *result)
{
    arena_free(&result->arena);
    *result = (IpmResult){0};
}
