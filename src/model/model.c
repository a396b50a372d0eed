#include "model/model.h"

#include "linalg/vector.h"

#include <stdio.h>

/* The terms may have lost a few digits in earlier sums. */
#define RESIDUE_SHARE 1e-12

void model_free(Model *model)
{
    arena_free(&model->arena);
    *model = (Model){0};
}

double model_objective(const Model *model, const double *x)
{
    double sum = 0;
    for (int j = 0; j < model->n; j++)
        if (x[j] != 0)
            sum += x[j] * (model->c[j] + model->H_diagonal[j] * x[j] + sparse_row_dot(&model->H, j, x));
    return sum + model->c0;
}

void model_gradient(const Model *model, const double *x, double *gradient)
{
    for (int j = 0; j < model->n; j++) gradient[j] = model->c[j] + 2 * model->H_diagonal[j] * x[j];
    for (int j = 0; j < model->n; j++)
        if (x[j] != 0) sparse_row_add(&model->H, j, 2 * x[j], gradient);
}

bool is_residue(double sum, double size)
{
    return fabs(sum) <= RESIDUE_SHARE * size;
}

double model_cost_given(const Model *model, int j, const double *x)
{
    const Sparse *H = &model->H;
    double cost = model->c[j] + 2 * sparse_row_dot(H, j, x);
    if (isfinite(model->upper[j] - model->lower[j])) return cost;
    double size = fabs(model->c[j]);
    for (int k = H->start[j]; k < H->start[j + 1]; k++) size += fabs(2 * H->value[k] * x[H->index[k]]);
    return is_residue(cost, size) ? 0 : cost;
}

static double distance_outside(double value, double lower, double upper)
{
    return isfinite(value) ? larger(0, larger(lower - value, value - upper)) : INFINITY;
}

double model_row_violation(const Model *model, int i, const double *x)
{
    return distance_outside(sparse_row_dot(&model->A, i, x), model->row_lower[i], model->row_upper[i]);
}

Violation model_violation(const Model *model, const double *x)
{
    Violation worst = {.row = -1, .variable = -1};
    for (int j = 0; j < model->n; j++) {
        double amount = distance_outside(x[j], model->lower[j], model->upper[j]);
        if (model->binary[j] && amount < INFINITY)
            amount = larger(amount, smaller(fabs(x[j]), fabs(1 - x[j])));
        if (amount > worst.amount) worst = (Violation){.amount = amount, .row = -1, .variable = j};
    }
    for (int i = 0; i < model->m; i++) {
        double amount = model_row_violation(model, i, x);
        if (amount > worst.amount) worst = (Violation){.amount = amount, .row = i, .variable = -1};
    }
    return worst;
}

bool model_is_linear(const Model *model)
{
    for (int j = 0; j < model->n; j++)
        if (!model->binary[j] && model->H_diagonal[j] != 0) return false;
    return sparse_nonzeros(&model->H) == 0;
}

double model_size(const Model *model)
{
    return 1.0 + model->n + model->m + sparse_nonzeros(&model->H) + sparse_nonzeros(&model->A);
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
    return given_or_numbered(&model->row_names, 'r', i, buffer);
}
