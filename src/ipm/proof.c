#include "ipm/proof.h"

#include "linalg/vector.h"

#include <float.h>

/* A sum counts as zero if it is this small beside its terms: it is zero for data that differ by as much. */
#define CANCELLATION 1e-9
/* A slope that is this large a share of the variable's own cost is no rounding error, however small. */
#define NEGLIGIBLE_SHARE_OF_COST 1e-2
/* An iterate that runs off to infinity carries a bounded part along; entries below this share are dropped. */
#define NOISE 1e-7
/* A sum has a sign to rely on if it is this large beside its terms. */
#define SIGNIFICANT 1e-6

/* A sum, with the total size of its terms. */
typedef struct {
    double value, size;
} Sum;

static void add(Sum *sum, double term)
{
    sum->value += term;
    sum->size += fabs(term);
}

static Sum row_sum(const Sparse *matrix, int i, const double *x)
{
    Sum sum = {0};
    for (int e = matrix->start[i]; e < matrix->start[i + 1]; e++)
        add(&sum, matrix->value[e] * x[matrix->index[e]]);
    return sum;
}

/* (Hx)ⱼ */
static Sum product_sum(const Model *model, int j, const double *x)
{
    Sum sum = row_sum(&model->H, j, x);
    add(&sum, model->H_diagonal[j] * x[j]);
    return sum;
}

static bool vanishes(Sum sum)
{
    return fabs(sum.value) <= CANCELLATION * sum.size;
}

/* The bound at which slope·t is least. */
static double favoured(double slope, double lower, double upper)
{
    if (slope == 0) return clamp(0, lower, upper);
    return slope > 0 ? lower : upper;
}

/* The least of d·t + Hⱼⱼt² over the steps t that keep xⱼ within its bounds, or a little less. */
static Sum least_change(const Model *model, int j, double x, Sum d, double largest_slope)
{
    double square = sparse_row_length(&model->H, j) == 0 ? model->H_diagonal[j] : 0;
    double down = model->lower[j] - x, up = model->upper[j] - x;
    double t = square > 0 ? clamp(-d.value / (2 * square), down, up) : favoured(d.value, down, up);
    double negligible = CANCELLATION * largest_slope;
    if (model->c[j] != 0) negligible = smaller(negligible, NEGLIGIBLE_SHARE_OF_COST * fabs(model->c[j]));
    if (isinf(t) && (vanishes(d) || fabs(d.value) <= negligible)) t = copysign(1 + fabs(x), t);
    return (Sum){(d.value + (square > 0 ? square * t : 0)) * t, d.size * fabs(t)};
}

double proved_bound(const Model *model, const double *x, double *y, const Budget *budget)
{
    budget_charge(budget,
                  20.0 * (model->n + model->m) + 2 * model_size(model) + 2.0 * sparse_nonzeros(&model->A));
    Sum bound = {model->c0, fabs(model->c0)};
    double largest_slope = smaller(1, vector_largest(model->n, model->c) + vector_largest(model->m, y));
    for (int i = 0; i < model->m; i++) {
        double side = favoured(y[i], model->row_lower[i], model->row_upper[i]);
        if (isinf(side)) y[i] = side = 0;
        Sum activity = row_sum(&model->A, i, x);
        bound.value += y[i] * (side - activity.value);
        bound.size += fabs(y[i]) * (fabs(side) + activity.size);
    }
    for (int j = 0; j < model->n; j++) {
        Sum Hx = product_sum(model, j, x), pull = row_sum(&model->At, j, y);
        Sum d = {model->c[j] + 2 * Hx.value - pull.value, fabs(model->c[j]) + 2 * Hx.size + pull.size};
        Sum change = least_change(model, j, x[j], d, largest_slope);
        bound.value += x[j] * (model->c[j] + Hx.value) + change.value;
        bound.size += fabs(x[j]) * (fabs(model->c[j]) + Hx.size) + change.size;
    }
    double proved = bound.value - DBL_EPSILON * (model->n + model->m + 4) * bound.size;
    return isnan(proved) ? -INFINITY : proved;
}

static void drop_noise(int count, const double *source, double *cleaned)
{
    double largest = vector_largest(count, source);
    for (int k = 0; k < count; k++) cleaned[k] = fabs(source[k]) > NOISE * largest ? source[k] / largest : 0;
}

bool proves_infeasible(const Model *model, const double *y, double *scratch, const Budget *budget)
{
    budget_charge(budget, 8.0 * (model->n + model->m) + sparse_nonzeros(&model->A));
    drop_noise(model->m, y, scratch);
    Sum margin = {0};
    for (int i = 0; i < model->m; i++) {
        double side = favoured(scratch[i], model->row_lower[i], model->row_upper[i]);
        if (isinf(side)) scratch[i] = side = 0;
        add(&margin, scratch[i] * side - FEASIBILITY_TOLERANCE * fabs(scratch[i]));
    }
    for (int j = 0; j < model->n; j++) {
        Sum pull = row_sum(&model->At, j, scratch);
        double x = favoured(-pull.value, model->lower[j], model->upper[j]);
        if (isinf(x) && !vanishes(pull)) return false;
        if (isinf(x)) x = clamp(0, model->lower[j], model->upper[j]);
        margin.value -= pull.value * x;
        margin.size += pull.size * fabs(x);
    }
    return margin.value > CANCELLATION * margin.size;
}

/* Along the ray r, f(x + tr) = f(x) + t·∇f(x)ᵀr + t²·rᵀHr. */
bool is_descent_ray(const Model *model, const double *x, const double *direction, double *scratch,
                    const Budget *budget)
{
    double *ray = scratch;
    budget_charge(budget, 8.0 * (model->n + model->m) + 2 * model_size(model));
    drop_noise(model->n, direction, ray);
    for (int j = 0; j < model->n; j++)
        if (isfinite(favoured(-ray[j], model->lower[j], model->upper[j]))) ray[j] = 0;
    for (int i = 0; i < model->m; i++) {
        Sum change = row_sum(&model->A, i, ray);
        if (!vanishes(change) && isfinite(favoured(-change.value, model->row_lower[i], model->row_upper[i])))
            return false;
    }
    Sum slope = {0}, curvature = {0};
    for (int j = 0; j < model->n; j++) {
        if (ray[j] == 0) continue;
        Sum Hx = product_sum(model, j, x), Hr = product_sum(model, j, ray);
        add(&slope, ray[j] * model->c[j]);
        slope.value += 2 * ray[j] * Hx.value;
        slope.size += 2 * fabs(ray[j]) * Hx.size;
        curvature.value += ray[j] * Hr.value;
        curvature.size += fabs(ray[j]) * Hr.size;
    }
    if (curvature.value < -SIGNIFICANT * curvature.size) return true;
    return curvature.value <= DBL_EPSILON * curvature.size && slope.value < -SIGNIFICANT * slope.size;
}
