#include "ipm/nonlinear.h"

#include "base/number.h"
#include "ipm/proof.h"
#include "linalg/vector.h"

/* A subproblem is solved once its errors are this many times μ, or after so many steps. */
#define SOLVED_WITHIN 3
enum { MOST_STEPS = 25 };
/* Then μ falls to the less of this share and this power of itself, as in Ipopt. */
#define MU_SHARE 0.2
#define MU_POWER 1.3
/* D/μ. Soft rows keep the bounds from blocking the steps. But if f falls by so many times its size while they
 * are broken, it has run off through them, and the run begins again with hard ones. */
#define SOFT_ROWS 1e-3
#define HARD_ROWS 1e-6
#define RUNAWAY 1e3
/* With those it is given up only at this many times. */
#define HOPELESS_RUNAWAY 1e8
/* Below the first D the solves need refining, and at the second it is lost in rounding. */
#define REFINE_BELOW 1e-8
#define LEAST_SOFTNESS 1e-12
/* If a subproblem leaves more than the first share of the violation, μ waits and D falls to the second. */
#define VIOLATION_SHARE 0.5
#define SOFTNESS_SHARE 0.1
/* The rows are locally infeasible if it leaves this share, with multipliers so large that f no longer counts.
 */
#define STAGNATION 0.8
#define HUGE_MULTIPLIER 1e4
/* The dual error is relative to this share of the largest multiplier, if that is above 1. It changes f only
 * by its square, so at the end it counts by the second share. */
#define MULTIPLIER_SHARE 0.1
#define DUAL_WEIGHT 0.01
/* A full solve leaves the rows and the gap this far inside their tolerances, if it can. */
#define MARGIN 0.1
enum { MOST_ITERATIONS = 400, MOST_ROUGH_ITERATIONS = 100, MOST_ACCEPTABLE_STEPS = 8 };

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
        rows.absolute =
            larger(rows.absolute, distance_outside(activity, iterate->lower[k], iterate->upper[k]));
        rows.multiplier = larger(rows.multiplier, fabs(iterate->y[i]) * iterate->unit[k]);
    }
    rows.multiplier /= iterate->objective_unit;
    return rows;
}

static void begin_subproblem(Nonlinear *run, const Budget *budget)
{
    Iterate *iterate = &run->iterate;
    run->softness = larger(smaller(run->softness, run->softness_per_mu * run->mu), LEAST_SOFTNESS);
    run->newton.refines = run->softness < REFINE_BELOW;
    run->steps = 0;
    for (int i = 0, k = iterate->model->n; k < iterate->size; i++, k++) {
        iterate->activity[i] -= run->newton.softness[i] * (iterate->y[i] - run->lambda[i]);
        run->lambda[i] = iterate->y[i];
        run->newton.softness[i] =
            run->softness * iterate->unit[k] * iterate->unit[k] / iterate->objective_unit;
    }
    budget_charge(budget, 8.0 * iterate->model->m);
}

static void keep_iterate(const Nonlinear *run, IpmResult *result)
{
    const Model *model = run->tangent.model;
    for (int j = 0; j < model->n; j++)
        result->x[j] = clamp(run->iterate.v[j], model->lower[j], model->upper[j]);
    vector_copy(model_row_count(model), run->iterate.y, result->y);
}

static void narrate(const Nonlinear *run, const Log *log, int iteration, RowMeasures rows, KktErrors errors)
{
    if (!log_wants(log, LOG_EXPLAIN)) return;
    log_line(log, LOG_EXPLAIN,
             "  iterate %2d: f %s, mu %s, softness %s, violation %s, dual error %s, step %s", iteration,
             number_format_digits(model_user_value(run->tangent.model, run->iterate.objective), 8).text,
             number_format_digits(run->mu, 2).text, number_format_digits(run->softness, 2).text,
             number_format_digits(rows.absolute, 2).text, number_format_digits(errors.dual, 2).text,
             number_format_digits(run->length, 2).text);
}

/* Goes on to the next subproblem if this one is solved. Returns false if the rows are locally infeasible. */
static bool advance(Nonlinear *run, RowMeasures rows, KktErrors errors, bool feasible, double tolerance,
                    const Budget *budget)
{
    double centre = iterate_complementarity(&run->iterate, 0, 0) / run->iterate.objective_unit;
    double error = larger(centre, larger(errors.primal, errors.dual));
    if (error > larger(SOLVED_WITHIN * run->mu, MARGIN * tolerance) && run->steps < MOST_STEPS) return true;
    if (feasible || rows.violation <= larger(VIOLATION_SHARE * run->last_violation, run->mu)) {
        /* The gap is in proportion to μ, and need not fall far below the tolerance. */
        double enough = feasible && errors.gap > 0 ? centre * MARGIN * tolerance / errors.gap : 0;
        double next = smaller(MU_SHARE * run->mu, pow(run->mu, MU_POWER));
        run->mu = larger(larger(next, DBL_EPSILON), smaller(enough, run->mu));
    } else if (rows.violation > STAGNATION * run->last_violation && rows.multiplier > HUGE_MULTIPLIER) {
        return false;
    } else {
        run->softness *= SOFTNESS_SHARE;
    }
    run->last_violation = rows.violation;
    begin_subproblem(run, budget);
    return true;
}

/* The result follows the iterates until one meets the rows, and after that takes only those that do. A rough
 * solve takes them all, and judges the rows in the units. IPM_UNBOUNDED says only that f has run off. */
static IpmStatus follow_path(Nonlinear *run, const IpmSettings *settings, const Budget *budget,
                             IpmResult *result)
{
    Iterate *iterate = &run->iterate;
    double tolerance = settings->tolerance;
    double first = iterate->objective, size = iterate->objective_unit + fabs(first);
    /* With a constant f, any point that meets the rows is an optimum. */
    bool is_constant = iterate->linear && vector_largest(iterate->model->n, iterate->model->c) == 0;
    bool rough = tolerance > IPM_ACCEPTABLE_TOLERANCE, was_feasible = false;
    for (int acceptable_steps = 0; result->iterations < (rough ? MOST_ROUGH_ITERATIONS : MOST_ITERATIONS);) {
        if (!step_nonlinear(run, budget)) return budget_exhausted(budget) ? IPM_STOPPED : IPM_STALLED;
        KktErrors errors = iterate_errors(iterate);
        RowMeasures rows = measure_rows(run);
        errors.dual /= larger(1, MULTIPLIER_SHARE * rows.multiplier);
        budget_charge(budget, 20.0 * iterate->size);
        narrate(run, settings->log, ++result->iterations, rows, errors);
        if (!(errors.gap + errors.dual + vector_largest(iterate->size, iterate->v) < MODEL_INFINITY)) break;

        bool feasible = rough ? rows.violation <= tolerance : rows.absolute <= FEASIBILITY_TOLERANCE;
        if (!feasible && !was_feasible && iterate->objective < first - RUNAWAY * size &&
            run->softness_per_mu > HARD_ROWS)
            return IPM_UNBOUNDED;
        if (!feasible && iterate->objective < first - HOPELESS_RUNAWAY * size) break;
        if (feasible || !was_feasible) keep_iterate(run, result);
        was_feasible |= feasible && !rough;
        double error =
            feasible ? larger(larger(errors.gap, DUAL_WEIGHT * errors.dual), rows.violation) : INFINITY;
        if (feasible && is_constant) error = 0;
        acceptable_steps += error <= IPM_ACCEPTABLE_TOLERANCE;
        if ((error <= tolerance && (rough || rows.absolute <= MARGIN * FEASIBILITY_TOLERANCE)) ||
            acceptable_steps > MOST_ACCEPTABLE_STEPS)
            return IPM_LOCAL_OPTIMUM;
        if (!advance(run, rows, errors, feasible, tolerance, budget))
            return was_feasible ? IPM_STALLED : IPM_LOCALLY_INFEASIBLE;
    }
    return IPM_STALLED;
}

mbqp_error ipm_run_nonlinear(const Model *model, const IpmSettings *settings, const Budget *budget,
                             IpmResult *result)
{
    Nonlinear run;
    for (int j = 0; j < model->n; j++)
        result->x[j] = clamp(settings->near && isfinite(settings->near[j]) ? settings->near[j] : 0,
                             model->lower[j], model->upper[j]);
    mbqp_error error = nonlinear_open(&run, model, *settings, budget);
    for (bool soft = true; !error && (soft || result->status == IPM_UNBOUNDED); soft = false) {
        nonlinear_start(&run, settings, budget);
        run.softness_per_mu = soft ? SOFT_ROWS : HARD_ROWS;
        begin_subproblem(&run, budget);
        keep_iterate(&run, result);
        result->status = follow_path(&run, settings, budget, result);
    }
    bool conflict = result->status == IPM_LOCALLY_INFEASIBLE;
    if (!error && !settings->no_proof && result->status != IPM_STOPPED)
        error =
            proved_lagrangian_bound(&run.tangent, !conflict, result->x, result->y, budget, &result->bound);
    if (result->bound == INFINITY) result->status = IPM_INFEASIBLE;
    if (error == MBQP_ERROR_STOPPED && !budget_exhausted(budget)) result->status = IPM_STALLED;
    nonlinear_close(&run);
    return error == MBQP_ERROR_STOPPED ? MBQP_OK : error;
}
