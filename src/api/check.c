/* Checking what somebody else claims: a solution, or the certificate of a bound. */
#include "api/solver.h"
#include "base/number.h"
#include "model/incumbent.h"
#include "proof/audit.h"

#include <assert.h>
#include <stdio.h>

/* The rows and variables that x violates; it takes a full pass, so it is for a point that has failed. */
static int count_violations(const Model *model, const double *x)
{
    int count = 0;
    for (int i = 0; i < model_row_count(model); i++)
        count += model_row_violation(model, i, x) > FEASIBILITY_TOLERANCE;
    for (int j = 0; j < model->n; j++) {
        double outside = fmax(model->lower[j] - x[j], x[j] - model->upper[j]);
        double fraction = is_integer(model, j) ? fabs(x[j] - round(x[j])) : 0;
        count += !isfinite(x[j]) || fmax(outside, fraction) > FEASIBILITY_TOLERANCE;
    }
    return count;
}

static mbqp_error reject_point(const Model *model, const double *x, Violation worst, mbqp_message *message)
{
    int i = worst.row, j = worst.variable, count = count_violations(model, x);
    assert(i >= 0 || j >= 0);
    NameBuffer buffer;
    const char *name = i >= 0 ? model_row_name(model, i, &buffer) : model_variable_name(model, j, &buffer);
    int r = i - model->m;
    double value = r >= 0 && i >= 0 ? quadratic_row_value(&model->quadratic, r, x).value
                   : i >= 0         ? sparse_row_dot(&model->A, i, x)
                                    : x[j];
    RowSides sides = r >= 0 && i >= 0 ? model->quadratic.sides[r]
                     : i >= 0         ? model_row_sides(model, i)
                                      : (RowSides){model->lower[j], model->upper[j], 0};
    double lower = sides.lower, upper = sides.upper;
    char fault[96], others[48] = "";
    if (value < lower - FEASIBILITY_TOLERANCE || value > upper + FEASIBILITY_TOLERANCE)
        snprintf(fault, sizeof fault, "%s bound %s", value < lower ? "below its lower" : "above its upper",
                 number_format(value < lower ? lower : upper).text);
    else
        snprintf(fault, sizeof fault, "which is not %s", isfinite(value) ? "0 or 1" : "a finite number");
    if (count > 1) snprintf(others, sizeof others, " (the largest of %d violations)", count);
    return fail_with(message, MBQP_ERROR_REJECTED, "%s %s is %s, %s%s", i >= 0 ? "row" : "variable",
                     span_printable(span_of(name)).text, number_format_digits(value, 12).text, fault, others);
}

mbqp_error mbqp_check(const mbqp_model *model, const double *x, double *objective, double *violation,
                      mbqp_message *message)
{
    Violation worst = model_violation(&model->model, x);
    if (objective) *objective = model_user_value(&model->model, model_objective(&model->model, x));
    if (violation) *violation = worst.amount;
    return worst.amount <= FEASIBILITY_TOLERANCE ? MBQP_OK : reject_point(&model->model, x, worst, message);
}

/* The gap between a bound on f and the solver's start, as a solve would give it; NaN if that is no solution.
 */
static double gap_to_start(const mbqp_solver *solver, const Model *model, double bound)
{
    const double *x = solver->start_length == model->n ? solver->start : NULL;
    if (!x || !(model_violation(model, x).amount <= FEASIBILITY_TOLERANCE)) return NAN;
    double objective = model_objective(model, x);
    return relative_gap(objective, fmin(bound, objective));
}

mbqp_error mbqp_check_certificate(mbqp_solver *solver, const mbqp_model *model, const char *path,
                                  mbqp_message *message)
{
    Budget budget = run_begin(solver, model);
    mbqp_error unfit = run_apply_settings(solver, USER_CHECK_CERTIFICATE, &model, message);
    if (unfit) return run_end(solver, unfit, message);
    Verdict verdict = {0};
    mbqp_error error = audit_certificate(&model->model, (Source){.path = path}, &budget, &verdict, message);
    if (!error && !verdict.valid) error = fail_with(message, MBQP_ERROR_REJECTED, "%s", verdict.reason.text);
    solver->results.stop =
        error == MBQP_ERROR_STOPPED ? run_stop_reason(solver, &budget, error) : MBQP_STOP_FINISHED;
    mbqp_set_figure(solver, "bound", error ? NAN : model_user_value(&model->model, verdict.bound));
    mbqp_set_figure(solver, "gap", error ? NAN : gap_to_start(solver, &model->model, verdict.bound));
    return run_end(solver, error, message);
}
