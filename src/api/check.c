/* Checking what somebody else claims: a solution, or the certificate of a bound. */
#include "api/solver.h"
#include "base/number.h"
#include "model/incumbent.h"
#include "proof/audit.h"

/* The constraints that x violates; it takes a full pass, so it is for a point that has failed. */
static int count_violations(const Model *model, const double *x)
{
    int count = 0;
    for (int i = 0; i < model_given_row_count(model); i++)
        count += model_row_violation(model, i, x) > FEASIBILITY_TOLERANCE;
    for (int s = 0; s < model->logic.set_count; s++)
        count += set_violation(&model->logic, s, x) > FEASIBILITY_TOLERANCE;
    for (int j = 0; j < model->n; j++) {
        double outside = fmax(distance_outside(x[j], model->lower[j], model->upper[j]),
                              semi_violation(&model->logic, j, x[j]));
        double fraction = is_integer(model, j) ? fabs(x[j] - round(x[j])) : 0;
        count += fmax(outside, fraction) > FEASIBILITY_TOLERANCE;
    }
    return count;
}

static Printable variable_name(const Model *model, int j)
{
    return span_printable(span_of(model_variable_name(model, j, &(NameBuffer){""})));
}

/* Says which side a value has passed, or else what it should have been. */
static void describe_value(mbqp_message *fault, double value, double lower, double upper, const char *wanted)
{
    NumberText shown = number_format_digits(value, 12);
    if (value < lower - FEASIBILITY_TOLERANCE || value > upper + FEASIBILITY_TOLERANCE)
        fail_with(fault, MBQP_OK, "%s, %s bound %s", shown.text,
                  value < lower ? "below its lower" : "above its upper",
                  number_format(value < lower ? lower : upper).text);
    else
        fail_with(fault, MBQP_OK, "%s, which is not %s", shown.text,
                  isfinite(value) ? wanted : "a finite number");
}

static void describe_row(const Model *model, int i, const double *x, mbqp_message *fault)
{
    AnyRow row = model_any_row(model, i);
    double activity = 0;
    for (int k = 0; k < row.length; k++) activity += row.value[k] * x[row.index[k]];
    for (int t = 0; t < row.product_count; t++)
        activity += row.products[t].value * x[row.products[t].row] * x[row.products[t].column];
    mbqp_message value;
    describe_value(&value, activity, row.sides.lower, row.sides.upper, "within its bounds, but for rounding");
    Printable name = span_printable(span_of(model_row_name(model, i, &(NameBuffer){""})));
    if (row.indicator)
        fail_with(fault, MBQP_OK, "indicator %s is on, as %s is %d, and its row is %s", name.text,
                  variable_name(model, row.indicator->variable).text, row.indicator->value, value.text);
    else
        fail_with(fault, MBQP_OK, "row %s is %s", name.text, value.text);
}

static void describe_variable(const Model *model, int j, const double *x, mbqp_message *fault)
{
    SemiRange bounds = model_given_bounds(model, j);
    mbqp_message value;
    describe_value(&value, x[j], bounds.lower, bounds.upper, is_binary(model, j) ? "0 or 1" : "an integer");
    fail_with(fault, MBQP_OK, "variable %s is %s%s", variable_name(model, j).text, value.text,
              bounds.is_semi ? ", and not 0" : "");
}

static void describe_set(const Model *model, int s, const double *x, mbqp_message *fault)
{
    const Logic *logic = &model->logic;
    const SetMember *window = logic->members + logic->sets[s].start + set_window(logic, s, x);
    int type = logic->sets[s].type, outlier = set_outlier(logic, s, x);
    int peak = window[type == 2 && fabs(x[window[1].variable]) > fabs(x[window[0].variable])].variable;
    fail_with(fault, MBQP_OK, "set %s allows %s, but %s is %s and %s is %s",
              span_printable(span_of(model_set_name(model, s, &(NameBuffer){""}))).text,
              type == 1 ? "one nonzero member" : "only two neighbours to be nonzero",
              variable_name(model, peak).text, number_format_digits(x[peak], 12).text,
              variable_name(model, outlier).text, number_format_digits(x[outlier], 12).text);
}

static mbqp_error reject_point(const Model *model, const double *x, Violation worst, mbqp_message *message)
{
    mbqp_message fault;
    if (worst.row >= 0)
        describe_row(model, worst.row, x, &fault);
    else if (worst.variable >= 0)
        describe_variable(model, worst.variable, x, &fault);
    else
        describe_set(model, worst.set, x, &fault);
    int count = count_violations(model, x);
    if (count <= 1) return fail_with(message, MBQP_ERROR_REJECTED, "%s", fault.text);
    return fail_with(message, MBQP_ERROR_REJECTED, "%s (the largest of %d violations)", fault.text, count);
}

mbqp_error mbqp_check(const mbqp_model *model, const double *x, double *objective, double *violation,
                      mbqp_message *message)
{
    Violation worst = model_violation(&model->model, x);
    if (objective) *objective = model_user_value(&model->model, model_objective(&model->model, x));
    if (violation) *violation = worst.amount;
    return worst.amount <= FEASIBILITY_TOLERANCE ? MBQP_OK : reject_point(&model->model, x, worst, message);
}

/* The gap between a bound on f and the solver's start, and whether a solve would call that optimal. The gap
 * is NaN if the start is no solution. */
static mbqp_error compare_with_start(mbqp_solver *solver, const Model *model, double bound,
                                     const Budget *budget)
{
    const double *x = solver->start_length == model->n ? solver->start : NULL;
    bool feasible = x && model_violation(model, x).amount <= FEASIBILITY_TOLERANCE;
    double objective = feasible ? model_objective(model, x) : NAN;
    Incumbent limits;
    mbqp_error error = incumbent_open(&limits, model, budget);
    bool closed = !error && incumbent_gap_is_closed(&limits, objective, bound);
    incumbent_close(&limits);
    mbqp_set_figure(solver, "gap", feasible ? relative_gap(objective, fmin(bound, objective)) : NAN);
    mbqp_set_figure(solver, "optimal_proved", closed);
    if (feasible && !closed)
        log_line(solver_log(solver), LOG_WARNING,
                 "the certificate does not prove the solution optimal; solve --proof covers the whole tree");
    return error;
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
    mbqp_set_figure(solver, "gap", NAN);
    mbqp_set_figure(solver, "optimal_proved", 0);
    if (!error) error = compare_with_start(solver, &model->model, verdict.bound, &budget);
    return run_end(solver, error, message);
}
