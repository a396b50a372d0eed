#include "model/debug_solution.h"

#include "base/number.h"
#include "linalg/sum.h"
#include "linalg/vector.h"

/* The solution's continuous values are taken to be right to this share of their size. A box holds it within
 * that, and has lost it only when it is outside by a hundred times more. */
#define ACCURACY 1e-11
#define CLEAR_MISS (100 * ACCURACY)

void debug_attach(Model *model, double *x, DebugReport *report)
{
    double violation = model_violation(model, x).amount;
    report->row_slack = 2 * violation;
    report->value_slack = RESIDUE_SHARE * fabs(model->c0);
    for (int j = 0; j < model->n; j++) {
        double slope =
            fabs(model->c[j]) + 2 * (fabs(model->H_diagonal[j] * x[j]) + sum_of_row(&model->H, j, x).size);
        double doubt = is_integer(model, j) ? RESIDUE_SHARE : CLEAR_MISS * (1 + fabs(x[j]));
        report->value_slack += slope * (doubt + violation);
    }
    atomic_init(&report->lost, false);
    model->debug_solution = x;
    model->debug_report = report;
}

/* Only the first loss is kept, since the later ones follow from it. */
static void report_loss(const Model *model, const char *culprit, const char *what, double value, double lower,
                        double upper)
{
    if (atomic_exchange(&model->debug_report->lost, true)) return;
    fail_with(&model->debug_report->loss, MBQP_OK,
              "the debug solution is lost by %s: it puts %s in [%s, %s], but that is %s", culprit, what,
              number_format(lower).text, number_format(upper).text, number_format(value).text);
}

/* The first variable that is outside the box by more than `share` of its size, or −1. */
static int variable_outside(const Model *model, const double *lower, const double *upper, double share,
                            double slack)
{
    const double *x = model->debug_solution;
    for (int j = 0; j < model->n; j++)
        if (larger(lower[j] - x[j], x[j] - upper[j]) > share * (1 + fabs(x[j])) + slack) return j;
    return -1;
}

bool debug_box_holds(const Model *model, const double *lower, const double *upper)
{
    return model->debug_solution && variable_outside(model, lower, upper, ACCURACY, 0) < 0;
}

bool debug_restriction_holds(const Model *model, const double *lower, const double *upper)
{
    double share = has_quadratic_rows(model) ? ROUNDING_NOISE : ACCURACY;
    return model->debug_solution && variable_outside(model, lower, upper, share, 0) < 0;
}

void debug_check_box(const Model *model, const double *lower, const double *upper, const char *culprit)
{
    if (!model->debug_solution) return;
    int j = variable_outside(model, lower, upper, CLEAR_MISS, model->debug_report->row_slack);
    NameBuffer buffer;
    if (j >= 0)
        report_loss(model, culprit, model_variable_name(model, j, &buffer), model->debug_solution[j],
                    lower[j], upper[j]);
}

void debug_check_bound(const Model *model, double bound, const char *culprit)
{
    if (!model->debug_solution) return;
    double value = model_objective(model, model->debug_solution);
    if (bound > value + model->debug_report->value_slack)
        report_loss(model, culprit, "the objective as minimised", value, bound, INFINITY);
}

void debug_check_row(const Model *model, int length, const int *index, const double *value, double lower,
                     double upper, const char *culprit)
{
    if (!model->debug_solution) return;
    /* The slack starts with that of the variables that a box has fixed out of the row. */
    double activity = 0, slack = ACCURACY, row_slack = model->debug_report->row_slack;
    for (int k = 0; k < length; k++) {
        double x = model->debug_solution[index[k]];
        activity += value[k] * x;
        slack += fabs(value[k]) * (CLEAR_MISS * (1 + fabs(x)) + row_slack);
    }
    if (larger(lower - activity, activity - upper) >
        slack + row_slack + FEASIBILITY_TOLERANCE * (length == 0))
        report_loss(model, culprit, "a row", activity, lower, upper);
}

static void check_quadratic_row(const Model *model, int i, const char *culprit)
{
    RowSides sides = model->quadratic.sides[i];
    Sum activity = quadratic_row_value(&model->quadratic, i, model->debug_solution);
    double slack = sides.error + (1 + 2 * activity.size) * (CLEAR_MISS + model->debug_report->row_slack);
    if (distance_outside(activity.value, sides.lower, sides.upper) > slack)
        report_loss(model, culprit, "a quadratic row", activity.value, sides.lower, sides.upper);
}

void debug_check_image(const Model *source, const Model *derived, const char *culprit)
{
    if (!derived->debug_solution) return;
    const Sparse *A = &derived->A;
    debug_check_box(derived, derived->lower, derived->upper, culprit);
    for (int i = 0; i < derived->m; i++)
        debug_check_row(derived, sparse_row_length(A, i), A->index + A->start[i], A->value + A->start[i],
                        derived->row_lower[i] - derived->row_error[i],
                        derived->row_upper[i] + derived->row_error[i], culprit);
    for (int i = 0; i < derived->quadratic.count; i++) check_quadratic_row(derived, i, culprit);
    debug_check_bound(source, model_objective(derived, derived->debug_solution), culprit);
}
