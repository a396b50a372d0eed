#include "ipm/nonlinear.h"

#include "ipm/proof.h"
#include "linalg/vector.h"
#include <stdio.h>

/* μ at a cold start. A start that is to stay close to its point has down to the second number. */
#define FIRST_MU T("MU",0.1)
#define LEAST_FIRST_MU T("WMU",1e-5)
/* A subproblem is solved once its errors are this many times μ, or after so many steps. */
#define SOLVED_WITHIN T("KE",10)
#define MOST_STEPS T("MST",25)
/* Then μ falls to the less of this share and this power of itself, as in Ipopt. */
#define MU_SHARE T("MSH",0.2)
#define MU_POWER T("MP",1.3)
/* D is at most this many times μ. It also falls by the factor whenever the violation has not fallen by its. */
#define SOFTNESS_PER_MU T("SPM",0.1)
#define SOFTNESS_SHARE T("SS",0.1)
#define VIOLATION_SHARE T("VS",0.5)
#define LEAST_SOFTNESS T("LS",1e-12)
/* The rows are locally infeasible if the violation stays above this share of itself while the multipliers are
 * this large, so that f no longer counts. */
#define STAGNATION T("STG",0.8)
#define HUGE_MULTIPLIER T("HM",1e4)
/* A full solve leaves the rows this far inside the feasibility tolerance, if it can. */
#define FEASIBILITY_MARGIN 0.1
enum { MOST_ITERATIONS = 400, MOST_ACCEPTABLE_STEPS = 8 };

/* In the units. */
typedef struct {
    double violation;  /* the largest |q(x) − s| */
    double absolute;   /* the same in the model's units */
    double multiplier; /* the largest |y| */
} RowMeasures;

static RowMeasures measure_rows(const Nonlinear *run)
{
    const Iterate *iterate = &run->iterate;
    RowMeasures rows = {0};
    for (int i = 0, k = iterate->model->n; k < iterate->size; i++, k++) {
        if (iterate_is_free(iterate, k)) continue;
        double activity = iterate->activity[i] - run->newton.softness[i] * (iterate->y[i] - run->lambda[i]);
        rows.violation = larger(rows.violation, fabs(activity - iterate->v[k]) / iterate->unit[k]);
        rows.absolute = larger(rows.absolute, distance_outside(activity, iterate->lower[k], iterate->upper[k]));
        rows.multiplier = larger(rows.multiplier, fabs(iterate->y[i]) * iterate->unit[k]);
    }
    rows.multiplier /= iterate->objective_unit;
    return rows;
}

static void begin_subproblem(Nonlinear *run, const Budget *budget)
{
    Iterate *iterate = &run->iterate;
    run->softness = larger(smaller(run->softness, SOFTNESS_PER_MU * run->mu), LEAST_SOFTNESS);
    run->steps = 0;
    for (int i = 0, k = iterate->model->n; k < iterate->size; i++, k++) {
        iterate->activity[i] -= run->newton.softness[i] * (iterate->y[i] - run->lambda[i]);
        run->lambda[i] = iterate->y[i];
        run->newton.softness[i] = run->softness * iterate->unit[k] * iterate->unit[k] / iterate->objective_unit;
    }
    budget_charge(budget, 8.0 * iterate->model->m);
}

/* The units come from the Jacobian at a point of typical size. */
static mbqp_error open_run(Nonlinear *run, const Model *model, const IpmSettings *settings, Arena *arena,
                           const Budget *budget)
{
    Iterate *iterate = &run->iterate;
    double *typical = NEW(arena, double, model->n);
    run->lambda = NEW(arena, double, model_row_count(model));
    run->bend = NEW(arena, double, model_row_count(model));
    mbqp_error error = tangent_open(&run->tangent, model, arena, budget);
    if (error) return error;
    Model *linearised = &run->tangent.linearised;
    linearised->lower = CLONE(arena, double, model->lower, model->n);
    linearised->upper = CLONE(arena, double, model->upper, model->n);
    if (arena->failed) return MBQP_ERROR_MEMORY;
    for (int j = 0; j < model->n; j++) {
        double lower = model->lower[j], upper = model->upper[j];
        if (upper - lower < NEGLIGIBLE_RANGE * larger(1, smaller(fabs(lower), fabs(upper))))
            linearised->lower[j] = linearised->upper[j] = lower + (upper - lower) / 2;
        double size = settings->near && isfinite(settings->near[j]) ? larger(1, fabs(settings->near[j])) : 1;
        typical[j] = upper - lower <= WIDEST_BOX ? lower + 0.6 * (upper - lower) : clamp(size, lower, upper);
    }
    tangent_set_jacobian(&run->tangent, typical, budget);
    error = iterate_open(iterate, linearised, settings, false, budget);
    if (error) return error;
    iterate->proximal_weight = 0;
    iterate->hessian.H = run->tangent.H;
    iterate->hessian.H_diagonal = run->tangent.H_diagonal;
    error = newton_open(&run->newton, &iterate->hessian, NEWTON_BY_STRUCTURE, true, VARYING_ROWS, budget);
    return error;
}

static void start(Nonlinear *run, const IpmSettings *settings, const Budget *budget)
{
    Iterate *iterate = &run->iterate;
    int n = iterate->model->n;
    double distance = settings->near ? 1 - settings->closeness : 1;
    run->mu = larger(FIRST_MU * distance, LEAST_FIRST_MU);
    run->softness = INFINITY;
    double margin = larger(T("MG",0.1) * distance, T("WMG",1e-4));
    for (int j = 0; settings->near && j < n; j++) {
        if (!isfinite(settings->near[j])) continue;
        iterate->v[j] = settings->near[j];
        iterate_push_inside(iterate, j, margin * iterate->unit[j]);
    }
    nonlinear_evaluate(run, budget);
    for (int k = n; k < iterate->size; k++) {
        iterate->v[k] = iterate->activity[k - n];
        iterate_push_inside(iterate, k, margin * iterate->unit[k]);
    }
    iterate_centre_sides(iterate, run->mu * iterate->objective_unit);
    begin_subproblem(run, budget);
}

static void keep_iterate(const Nonlinear *run, IpmResult *result)
{
    const Model *model = run->tangent.model;
    for (int j = 0; j < model->n; j++) result->x[j] = clamp(run->iterate.v[j], model->lower[j], model->upper[j]);
    vector_copy(model_row_count(model), run->iterate.y, result->y);
}

/* The result follows the iterates until one meets the rows, and after that takes only those that do. */
static IpmStatus follow_path(Nonlinear *run, double tolerance, const Budget *budget, IpmResult *result)
{
    Iterate *iterate = &run->iterate;
    double last_violation = INFINITY;
    bool rough = tolerance > IPM_ACCEPTABLE_TOLERANCE, was_feasible = false;
    for (int acceptable_steps = 0; result->iterations < MOST_ITERATIONS; result->iterations++) {
        if (!step_nonlinear(run, budget)) return budget_exhausted(budget) ? IPM_STOPPED : IPM_STALLED;
        KktErrors errors = iterate_errors(iterate);
        RowMeasures rows = measure_rows(run);
        budget_charge(budget, 20.0 * iterate->size);
        if (T("V",0)) printf("%3d f %.9g mu %.1e D %.1e viol %.1e abs %.1e y %.1e | p %.1e d %.1e gap %.1e shift %.1e%c t %.1e\n", result->iterations, iterate->objective, run->mu, run->softness, rows.violation, rows.absolute, rows.multiplier, errors.primal, errors.dual, errors.gap, run->shift, run->shifted?'*':' ', run->length);
        if (!(errors.primal + errors.dual + errors.gap + vector_largest(iterate->size, iterate->v) < MODEL_INFINITY)) return IPM_STALLED;
        bool feasible = rough ? rows.violation <= tolerance : rows.absolute <= FEASIBILITY_TOLERANCE;
        if (feasible || !was_feasible || rough) keep_iterate(run, result);
        was_feasible |= feasible;
        errors.dual /= larger(1, T("DS",0.1) * rows.multiplier);
        double error = larger(larger(errors.gap, errors.dual * T("DT",0.01)), rows.violation);
        if (feasible && error <= tolerance && (rough || rows.absolute <= FEASIBILITY_MARGIN * FEASIBILITY_TOLERANCE))
            return IPM_LOCAL_OPTIMUM;
        if (feasible && error <= IPM_ACCEPTABLE_TOLERANCE && ++acceptable_steps > MOST_ACCEPTABLE_STEPS)
            return IPM_LOCAL_OPTIMUM;

        double centre = iterate_complementarity(iterate, 0, 0) / iterate->objective_unit;
        run->newton.refines = run->softness < T("RF",1e-6);
        if (larger(centre, larger(errors.primal, errors.dual)) > larger(SOLVED_WITHIN * run->mu, 0.1*tolerance) && run->steps < MOST_STEPS) continue;
        if (rows.violation <= larger(VIOLATION_SHARE * last_violation, T("VM",1) * run->mu) || feasible) {
            double least = run->mu * T("LM",0.1) * tolerance / errors.gap * centre / run->mu;
            if (!feasible) least = 0;
            run->mu = larger(smaller(MU_SHARE * run->mu, pow(run->mu, MU_POWER)), larger(1e-16,smaller(least, run->mu)));
        } else if (rows.violation > STAGNATION * last_violation && rows.multiplier > HUGE_MULTIPLIER) {
            return IPM_LOCALLY_INFEASIBLE;
        } else {
            run->softness *= SOFTNESS_SHARE;
        }
        last_violation = rows.violation;
        begin_subproblem(run, budget);
    }
    return IPM_STALLED;
}

mbqp_error ipm_run_nonlinear(const Model *model, const IpmSettings *settings, const Budget *budget,
                             IpmResult *result)
{
    Arena arena = budget_arena(budget);
    Nonlinear run = {0};
    for (int j = 0; j < model->n; j++) result->x[j] = clamp(0, model->lower[j], model->upper[j]);
    mbqp_error error = open_run(&run, model, settings, &arena, budget);
    if (!error) {
        start(&run, settings, budget);
        keep_iterate(&run, result);
        result->status = follow_path(&run, settings->tolerance, budget, result);
    }
    bool conflict = result->status == IPM_LOCALLY_INFEASIBLE;
    if (!error && !settings->no_proof && result->status != IPM_STOPPED)
        error = proved_lagrangian_bound(&run.tangent, !conflict, result->x, result->y, budget, &result->bound);
    if (result->bound == INFINITY) result->status = IPM_INFEASIBLE;
    newton_close(&run.newton);
    arena_free(&run.iterate.arena);
    arena_free(&arena);
    return error == MBQP_ERROR_STOPPED ? MBQP_OK : error;
}
