#include "ipm/proof.h"

#include "linalg/sum.h"
#include "linalg/vector.h"
#include "model/parabola.h"

#include <float.h>

/* Neglected slopes may account for this share of f's linear part, or of 1 if that is more. */
#define MOST_NEGLECTED 1e-11

/* The least of d·t + Hⱼⱼt² over the steps t that keep xⱼ within its bounds, or a little less. If a residue
 * in d is neglected, the most that d·xⱼ may be is added to `neglected`. */
static Sum least_change(const Model *model, int j, double x, Sum d, double largest_slope, double *neglected)
{
    double square = sparse_row_length(&model->H, j) == 0 ? model->H_diagonal[j] : 0;
    double down = model->lower[j] - x, up = model->upper[j] - x;
    double t = square > 0 ? clamp(-d.value / (2 * square), down, up) : favoured_bound(d.value, down, up);
    /* Without a cost, all the terms of d may be noise. A cost is no noise, however small. */
    bool residue = sum_is_residue(d) || (model->c[j] == 0 && sum_is_residue((Sum){d.value, largest_slope}));
    if (residue && square <= 0 && isinf(up - down))
        *neglected += (fabs(d.value) + DBL_EPSILON * d.size) * fabs(x);
    if (residue && isinf(t)) t = copysign(1 + fabs(x), t);
    return (Sum){(d.value + (square > 0 ? square * t : 0)) * t, d.size * fabs(t)};
}

bool is_switch_row(const Model *model, const Switch *switches, int i)
{
    const int *pair = &model->A.index[model->A.start[i]];
    return switches && sparse_row_length(&model->A, i) == 2 &&
           (switches[pair[0]].binary == pair[1] || switches[pair[1]].binary == pair[0]);
}

static Sum slope_of(const Model *model, int j, Sum Hx, const double *y)
{
    Sum Aty = sum_of_row(&model->At, j, y);
    return (Sum){model->c[j] + 2 * Hx.value - Aty.value, fabs(model->c[j]) + 2 * Hx.size + Aty.size};
}

/* The least of d·t + square·t² over the values t of a switched variable is φ·u, where φ is the least while it
 * is on. This adds φ·u to the bound and to the slope of the binary, together with the −d·x of the tangent. */
static void add_switched(const Switch *of, int j, const double *x, Sum d, double *slope, Sum *bound)
{
    double t = best_step(d.value, of->square, of->lower, of->upper), reach = larger(-of->lower, of->upper);
    if (of->square > 0) reach = smaller(reach, fabs(t) + DBL_EPSILON * d.size / of->square);
    double phi = (d.value + of->square * t) * t, sign = 1 - 2 * of->off;
    slope[of->binary] += sign * phi;
    bound->value += phi * sign * (x[of->binary] - of->off) - d.value * x[j] - d.size * of->error;
    bound->size += 2 * (d.size + of->square * reach) * reach + d.size * fabs(x[j]);
}

/* Adds the rows' terms of the bound, and returns the size of their constants. */
static double add_rows(const Model *model, const Switch *switches, const double *x, double *y, Sum *bound)
{
    double linear_size = 0;
    for (int i = 0; i < model->m; i++) {
        double side = favoured_bound(y[i], model->row_lower[i], model->row_upper[i]);
        if (isinf(side) || is_switch_row(model, switches, i)) y[i] = 0;
        if (y[i] == 0) continue;
        Sum activity = sum_of_row(&model->A, i, x);
        bound->value += y[i] * (side - activity.value) - fabs(y[i]) * model->row_error[i];
        bound->size += fabs(y[i]) * (fabs(side) + activity.size);
        linear_size += fabs(y[i] * side);
    }
    return linear_size;
}

/* Far along a ray of an unbounded model, the terms of Hx are so large that the true slope passes for a
 * residue. Such an x gives itself away: its neglected slopes account for the linear part of f. */
double proved_perspective_bound(const Model *model, const Switch *switches, const double *x, double *y,
                                double *slope, const Budget *budget)
{
    budget_charge(budget,
                  20.0 * (model->n + model->m) + 2 * model_size(model) + 2.0 * sparse_nonzeros(&model->A));
    Sum bound = {model->c0, fabs(model->c0)};
    double largest_slope = smaller(1, vector_largest(model->n, model->c) + vector_largest(model->m, y));
    double linear_size = add_rows(model, switches, x, y, &bound), neglected = 0;
    if (switches) vector_fill(model->n, 0, slope);
    /* The binaries come second, once their slopes are complete. */
    for (int binaries = 0; binaries <= 1; binaries++)
        for (int j = 0; j < model->n; j++) {
            if (is_binary(model, j) != binaries) continue;
            Sum Hx = model_product_sum(model, j, x), d = slope_of(model, j, Hx, y);
            bound.value += x[j] * (model->c[j] + Hx.value);
            bound.size += fabs(x[j]) * (fabs(model->c[j]) + Hx.size);
            linear_size += fabs(x[j] * model->c[j]);
            if (switches && switches[j].binary >= 0) {
                add_switched(&switches[j], j, x, d, slope, &bound);
                continue;
            }
            if (switches && binaries) {
                d.value = slope[j] += d.value;
                bound.size += d.size;
            }
            Sum change = least_change(model, j, x[j], d, largest_slope, &neglected);
            bound = (Sum){bound.value + change.value, bound.size + change.size};
        }
    double proved = bound.value - DBL_EPSILON * (model->n + model->m + 4) * bound.size;
    return isnan(proved) || neglected > MOST_NEGLECTED * larger(1, linear_size) ? -INFINITY : proved;
}

double proved_bound(const Model *model, const double *x, double *y, const Budget *budget)
{
    return proved_perspective_bound(model, NULL, x, y, NULL, budget);
}

/* The size of xⱼ for rounding errors: as large as its bounds allow, or if they are infinite, about as it is.
 */
static double size_of(const Model *model, int j, const double *x)
{
    double size = larger(-model->lower[j], model->upper[j]);
    return isfinite(size) ? size : 1 + 2 * fabs(x[j]);
}

/* Adds −yᵢ(aᵢᵀx − side) to the Lagrangian's linear part, for quadratic row i. The constant gives up what the
 * rounding of all the row's terms may cost, with `share` for the error of a sum. */
static void price_quadratic_row(const Model *model, int i, const double *x, double *y, double share,
                                Model *lagrangian)
{
    const QuadraticRows *rows = &model->quadratic;
    double side = favoured_bound(*y, rows->sides[i].lower, rows->sides[i].upper), size = fabs(side);
    if (isinf(side)) *y = 0;
    if (*y == 0) return;
    sparse_row_add(&rows->linear, i, -*y, lagrangian->c);
    for (int e = rows->linear.start[i]; e < rows->linear.start[i + 1]; e++)
        size += fabs(rows->linear.value[e]) * size_of(model, rows->linear.index[e], x);
    for (int t = rows->start[i]; t < rows->start[i + 1]; t++)
        size += fabs(rows->products[t].value) * size_of(model, rows->products[t].row, x) *
                size_of(model, rows->products[t].column, x);
    lagrangian->c0 += *y * side - fabs(*y) * (rows->sides[i].error + share * size);
}

static void copy_without_zeros(const Sparse *matrix, Sparse *copy)
{
    for (int i = 0, count = 0; i < matrix->rows; i++) {
        for (int e = matrix->start[i]; e < matrix->start[i + 1]; e++) {
            copy->index[count] = matrix->index[e];
            copy->value[count] = matrix->value[e];
            count += matrix->value[e] != 0;
        }
        copy->start[i + 1] = count;
    }
}

mbqp_error proved_lagrangian_bound(Tangent *tangent, bool with_objective, const double *x, const double *y,
                                   const Budget *budget, double *bound)
{
    const Model *model = tangent->model;
    int m = model_row_count(model);
    Arena scratch = budget_arena(budget);
    Model lagrangian = *model;
    lagrangian.quadratic = (QuadraticRows){0};
    lagrangian.H_diagonal = tangent->H_diagonal;
    lagrangian.lower = CLONE(&scratch, double, tangent->linearised.lower, model->n);
    lagrangian.upper = CLONE(&scratch, double, tangent->linearised.upper, model->n);
    lagrangian.c = NEW(&scratch, double, model->n);
    double *price = CLONE(&scratch, double, y, m), weight = with_objective, total = 0;
    mbqp_error error = sparse_new(&scratch, model->n, model->n, sparse_nonzeros(&tangent->H), &lagrangian.H);
    Convexity convexity = CONVEXITY_UNKNOWN;
    if (!error && !scratch.failed) {
        double share = DBL_EPSILON * (model->quadratic.count + 2);
        for (int j = 0; j < model->n; j++) { /* the implied bounds hold, but a closed range need not */
            if (lagrangian.lower[j] < lagrangian.upper[j]) continue;
            lagrangian.lower[j] = model->lower[j];
            lagrangian.upper[j] = model->upper[j];
        }
        lagrangian.c0 = weight * (model->c0 - share * fabs(model->c0));
        vector_add(model->n, weight, model->c, lagrangian.c);
        for (int i = model->m; i < m; i++)
            price_quadratic_row(model, i - model->m, x, &price[i], share, &lagrangian);
        for (int i = 0; i < m; i++) total += fabs(price[i]);
        tangent_set_hessian(tangent, weight, price, budget);
        copy_without_zeros(&tangent->H, &lagrangian.H);
        budget_charge(budget, 4 * model_size(model));
        error = model_convexity(&lagrangian, budget, &convexity);
    }
    *bound = !error && convexity == CONVEX ? proved_bound(&lagrangian, x, price, budget) : -INFINITY;
    if (!with_objective) *bound = *bound > FEASIBILITY_TOLERANCE * total ? INFINITY : -INFINITY;
    if (!error) error = arena_error(&scratch);
    arena_free(&scratch);
    return error;
}

bool bounds_cross(const Model *model)
{
    bool cross = false;
    for (int j = 0; j < model->n; j++) cross |= model->lower[j] > model->upper[j];
    for (int i = 0; i < model->m; i++)
        cross |= model->row_lower[i] > model->row_upper[i] + 2 * FEASIBILITY_TOLERANCE;
    return cross;
}

double largest_row_violation(const Model *model, const double *x)
{
    double violation = 0;
    for (int i = 0; i < model_row_count(model); i++)
        violation = larger(violation, model_row_violation(model, i, x));
    return violation;
}
