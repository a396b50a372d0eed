#include "model/model.h"

#include "linalg/sum.h"
#include "linalg/vector.h"
#include "linalg/wide.h"

#include <float.h>
#include <stdio.h>

/* An objective whose terms are this much larger than itself has lost four digits, and is summed again. */
#define MOST_CANCELLATION 1e4

void model_free(Model *model)
{
    arena_free(&model->arena);
    *model = (Model){0};
}

/* f(x) = c₀ + Σⱼ xⱼ·(cⱼ + (Hx)ⱼ), in twice the precision. */
static Wide wide_objective(const Model *model, const double *x)
{
    Wide f = {model->c0, 0};
    for (int j = 0; j < model->n; j++) {
        if (x[j] == 0) continue;
        Wide factor = {model->c[j], 0};
        wide_add_product(&factor, model->H_diagonal[j], x[j]);
        wide_add_row(&factor, &model->H, j, x);
        wide_add_product(&f, x[j], factor.high);
        wide_add_product(&f, x[j], factor.low);
    }
    return f;
}

double model_objective_floor(const Model *model, const double *x)
{
    Wide f = wide_objective(model, x);
    double nearest = wide_value(f);
    return (f.high - nearest) + f.low < 0 ? nextafter(nearest, -INFINITY) : nearest;
}

double model_objective(const Model *model, const double *x)
{
    Sum f = {0};
    for (int j = 0; j < model->n; j++) {
        if (x[j] == 0) continue;
        Sum factor = sum_of_row(&model->H, j, x);
        sum_add(&factor, model->c[j]);
        sum_add(&factor, model->H_diagonal[j] * x[j]);
        f.value += x[j] * factor.value;
        f.size += fabs(x[j]) * factor.size;
    }
    sum_add(&f, model->c0);
    return f.size > MOST_CANCELLATION * fabs(f.value) ? wide_value(wide_objective(model, x)) : f.value;
}

void model_gradient(const Model *model, const double *x, double *gradient)
{
    for (int j = 0; j < model->n; j++) gradient[j] = model->c[j] + 2 * model->H_diagonal[j] * x[j];
    for (int j = 0; j < model->n; j++)
        if (x[j] != 0) sparse_row_add(&model->H, j, 2 * x[j], gradient);
}

double model_cost_given(const Model *model, int j, const double *x)
{
    Sum products = sum_of_row(&model->H, j, x);
    Sum cost = {model->c[j] + 2 * products.value, fabs(model->c[j]) + 2 * products.size};
    return !isfinite(model->upper[j] - model->lower[j]) && sum_is_residue(cost) ? 0 : cost.value;
}

/* The row is summed again in twice the precision only if rounding could change the answer. */
double model_row_violation(const Model *model, int i, const double *x)
{
    if (i >= model_row_count(model)) return indicator_violation(&model->logic, i - model_row_count(model), x);
    if (i >= model->m) return quadratic_row_violation(&model->quadratic, i - model->m, x);
    double lower = model->row_lower[i], upper = model->row_upper[i];
    Sum activity = sum_of_row(&model->A, i, x);
    double error = DBL_EPSILON * activity.size * sparse_row_length(&model->A, i);
    double distance = distance_outside(activity.value, lower + error, upper - error);
    if (distance == 0 || distance == INFINITY) return distance;
    if (error <= NEGLIGIBLE_VIOLATION) return distance_outside(activity.value, lower, upper);
    Wide wide = {0};
    wide_add_row(&wide, &model->A, i, x);
    error *= DBL_EPSILON * sparse_row_length(&model->A, i);
    return distance_outside(wide.low, lower - wide.high + error, upper - wide.high - error);
}

Violation model_violation(const Model *model, const double *x)
{
    Violation worst = {.row = -1, .variable = -1};
    for (int j = 0; j < model->n; j++) {
        double amount = distance_outside(x[j], model->lower[j], model->upper[j]);
        if (amount < INFINITY) amount = larger(amount, fabs(x[j] - nearest_of_type(model, j, x[j])));
        if (amount < INFINITY && is_semi(&model->logic, j))
            amount = larger(amount, semi_violation(&model->logic, j, x[j]));
        if (amount > worst.amount) worst = (Violation){.amount = amount, .row = -1, .variable = j};
    }
    for (int i = 0; i < model_given_row_count(model); i++) {
        double amount = model_row_violation(model, i, x);
        if (amount > worst.amount) worst = (Violation){.amount = amount, .row = i, .variable = -1};
    }
    for (int s = 0; s < model->logic.set_count; s++) {
        double amount = set_violation(&model->logic, s, x);
        if (amount > worst.amount) worst = (Violation){.amount = amount, .row = -1, .variable = -1, .set = s};
    }
    return worst;
}

static AnyRow linear_row(const Sparse *matrix, int i, RowSides sides)
{
    return (AnyRow){.sides = sides,
                    .length = sparse_row_length(matrix, i),
                    .index = matrix->index + matrix->start[i],
                    .value = matrix->value + matrix->start[i]};
}

AnyRow model_any_row(const Model *model, int i)
{
    if (i < model->m) return linear_row(&model->A, i, model_row_sides(model, i));
    const QuadraticRows *rows = &model->quadratic;
    int r = i - model->m, k = r - rows->count;
    AnyRow row = k < 0 ? linear_row(&rows->linear, r, rows->sides[r])
                       : linear_row(&model->logic.rows, k, model->logic.sides[k]);
    if (k < 0) {
        row.products = rows->products + rows->start[r];
        row.product_count = rows->start[r + 1] - rows->start[r];
    } else {
        row.indicator = &model->logic.indicators[k];
    }
    return row;
}

SemiRange model_given_bounds(const Model *model, int j)
{
    return is_semi(&model->logic, j) ? model->logic.semi[j]
                                     : (SemiRange){false, model->lower[j], model->upper[j]};
}

void model_set_given_bounds(Model *model, int j, double lower, double upper)
{
    if (is_integer(model, j)) {
        lower = larger(ceil(lower - FEASIBILITY_TOLERANCE), is_binary(model, j) ? 0 : -INFINITY) + 0.0;
        upper = smaller(floor(upper + FEASIBILITY_TOLERANCE), is_binary(model, j) ? 1 : INFINITY);
    }
    bool semi = is_semi(&model->logic, j);
    if (semi) model->logic.semi[j] = (SemiRange){true, lower, upper};
    model->lower[j] = semi ? smaller(lower, 0) : lower;
    model->upper[j] = semi ? larger(upper, 0) : upper;
}

/* A side that is whole but for rounding is made so: a residue such as −7e-15 would become a coefficient once
 * the row is multiplied by a variable. */
static double shift_side(double side, Estimate shift, double *error)
{
    if (isinf(side)) return side;
    Estimate left = {-shift.value, shift.error};
    estimate_add(&left, side);
    double miss = fabs(left.value - rint(left.value));
    if (miss <= smaller(left.error, NEGLIGIBLE_VIOLATION))
        left = (Estimate){rint(left.value), left.error + miss};
    *error = larger(*error, left.error - rounding_of(left.value));
    return left.value + 0.0;
}

RowSides shift_sides(RowSides sides, Estimate shift)
{
    if (shift.value == 0 && shift.error == 0) return sides;
    shift.error += sides.error;
    sides.lower = shift_side(sides.lower, shift, &sides.error);
    sides.upper = shift_side(sides.upper, shift, &sides.error);
    return sides;
}

RowSides model_sides_given(const Model *model, int i, const double *x)
{
    Estimate shift = {0};
    for (int k = model->A.start[i]; k < model->A.start[i + 1]; k++)
        if (x[model->A.index[k]] != 0) estimate_add(&shift, model->A.value[k] * x[model->A.index[k]]);
    return shift_sides(model_row_sides(model, i), shift);
}

bool model_is_integral_at(const Model *model, const double *x)
{
    for (int j = 0; j < model->n; j++)
        if (is_integer(model, j) && fabs(x[j] - rint(x[j])) > INTEGRALITY_TOLERANCE) return false;
    return true;
}

Locks model_locks(const Model *model, int j)
{
    Locks locks = {0};
    for (int k = model->At.start[j]; k < model->At.start[j + 1]; k++) {
        int i = model->At.index[k];
        bool has_lower = isfinite(model->row_lower[i]), has_upper = isfinite(model->row_upper[i]);
        locks.down += model->At.value[k] > 0 ? has_lower : has_upper;
        locks.up += model->At.value[k] > 0 ? has_upper : has_lower;
    }
    const QuadraticRows *rows = &model->quadratic;
    for (int k = 0; k < quadratic_rows_with(rows, j); k++) {
        int i = rows->rows_of.index[rows->rows_of.start[j] + k];
        bool has_lower = isfinite(rows->sides[i].lower), has_upper = isfinite(rows->sides[i].upper);
        /* A factor may move its row either way. */
        if (rows->rows_of.value[rows->rows_of.start[j] + k] > 0)
            has_lower = has_upper = has_lower || has_upper;
        bool rises = sparse_entry(&rows->linear, i, j) > 0;
        locks.down += rises ? has_lower : has_upper;
        locks.up += rises ? has_upper : has_lower;
    }
    return locks;
}

int model_implied_integer(const Model *model, int i)
{
    const Sparse *A = &model->A;
    if (model->row_lower[i] != model->row_upper[i] || model->row_error[i] > 0) return -1;
    int entry = -1;
    for (int k = A->start[i]; k < A->start[i + 1]; k++) {
        if (is_integer(model, A->index[k])) continue;
        if (entry >= 0) return -1;
        entry = k;
    }
    bool whole = entry >= 0 && fmod(model->row_upper[i], A->value[entry]) == 0;
    for (int k = A->start[i]; k < A->start[i + 1] && whole; k++)
        whole = fmod(A->value[k], A->value[entry]) == 0;
    return whole ? A->index[entry] : -1;
}

RowSides model_sides_for_binaries(const Model *model, int i, double slack)
{
    const Sparse *A = &model->A;
    RowSides sides = {model->row_lower[i] - slack, model->row_upper[i] + slack, 0};
    for (int k = A->start[i]; k < A->start[i + 1]; k++) {
        int j = A->index[k];
        if (is_binary(model, j)) continue;
        double from = A->value[k] * model->lower[j], to = A->value[k] * model->upper[j];
        sides.lower -= larger(from, to);
        sides.upper -= smaller(from, to);
    }
    return sides;
}

bool model_is_linear(const Model *model)
{
    for (int j = 0; j < model->n; j++)
        if (!is_binary(model, j) && model->H_diagonal[j] != 0) return false;
    return sparse_nonzeros(&model->H) == 0;
}

double model_size(const Model *model)
{
    return 1.0 + model->n + model_row_count(model) + sparse_nonzeros(&model->H) + sparse_nonzeros(&model->A) +
           3.0 * quadratic_rows_size(&model->quadratic);
}

static const char *given_or_numbered(const Names *names, char letter, int position, NameBuffer *buffer)
{
    if (position < names->count) return names_at(names, position);
    snprintf(buffer->text, sizeof buffer->text, "%c%d", letter, position + 1);
    return buffer->text;
}

const char *model_variable_name(const Model *model, int j, NameBuffer *buffer)
{
    for (; model->parent; model = model->parent) j = model->origin[j];
    return given_or_numbered(&model->variable_names, 'x', j, buffer);
}

const char *model_row_name(const Model *model, int i, NameBuffer *buffer)
{
    return given_or_numbered(&model->row_names, 'r', model_place_of_row(model, i), buffer);
}

const char *model_set_name(const Model *model, int s, NameBuffer *buffer)
{
    return given_or_numbered(&model->logic.set_names, 's', s, buffer);
}
