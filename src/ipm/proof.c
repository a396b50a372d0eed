#include "ipm/proof.h"

#include "linalg/sum.h"
#include "linalg/vector.h"

#include <float.h>

/* A direction that misses a proof by this share of the terms is worth correcting, for so many sweeps. */
#define NEAR_MISS 1e-8
enum { MOST_CORRECTIONS = 100 };
/* An iterate that runs off to infinity carries a bounded part along; entries below this share are dropped. */
#define NOISE 1e-7
/* A sum has a sign to rely on if it is this large beside its terms. */
#define SIGNIFICANT 1e-6
/* Rows must conflict by this share of their terms, far more than the neglected residues amount to. */
#define LEAST_CONFLICT 1e-9
/* Neglected slopes may account for this share of f's linear part, or of 1 if that is more. */
#define MOST_NEGLECTED 1e-11

/* (Hx)ⱼ */
static Sum product_sum(const Model *model, int j, const double *x)
{
    Sum sum = sum_of_row(&model->H, j, x);
    sum_add(&sum, model->H_diagonal[j] * x[j]);
    return sum;
}

/* The bound at which slope·t is least. */
static double favoured(double slope, double lower, double upper)
{
    if (slope == 0) return clamp(0, lower, upper);
    return slope > 0 ? lower : upper;
}

/* The least of d·t + Hⱼⱼt² over the steps t that keep xⱼ within its bounds, or a little less. If a residue
 * in d is neglected, the most that d·xⱼ may be is added to `neglected`. */
static Sum least_change(const Model *model, int j, double x, Sum d, double largest_slope, double *neglected)
{
    double square = sparse_row_length(&model->H, j) == 0 ? model->H_diagonal[j] : 0;
    double down = model->lower[j] - x, up = model->upper[j] - x;
    double t = square > 0 ? clamp(-d.value / (2 * square), down, up) : favoured(d.value, down, up);
    /* Without a cost, all the terms of d may be noise. A cost is no noise, however small. */
    bool residue = sum_is_residue(d) || (model->c[j] == 0 && sum_is_residue((Sum){d.value, largest_slope}));
    if (residue && square <= 0 && isinf(up - down))
        *neglected += (fabs(d.value) + DBL_EPSILON * d.size) * fabs(x);
    if (residue && isinf(t)) t = copysign(1 + fabs(x), t);
    return (Sum){(d.value + (square > 0 ? square * t : 0)) * t, d.size * fabs(t)};
}

/* Far along a ray of an unbounded model, the terms of Hx are so large that the true slope passes for a
 * residue. Such an x gives itself away: its neglected slopes account for the linear part of f. */
double proved_bound(const Model *model, const double *x, double *y, const Budget *budget)
{
    budget_charge(budget,
                  20.0 * (model->n + model->m) + 2 * model_size(model) + 2.0 * sparse_nonzeros(&model->A));
    Sum bound = {model->c0, fabs(model->c0)};
    double largest_slope = smaller(1, vector_largest(model->n, model->c) + vector_largest(model->m, y));
    double linear_size = 0, neglected = 0;
    for (int i = 0; i < model->m; i++) {
        double side = favoured(y[i], model->row_lower[i], model->row_upper[i]);
        if (isinf(side)) y[i] = side = 0;
        Sum activity = sum_of_row(&model->A, i, x);
        bound.value += y[i] * (side - activity.value);
        bound.size += fabs(y[i]) * (fabs(side) + activity.size);
        linear_size += fabs(y[i] * side);
    }
    for (int j = 0; j < model->n; j++) {
        Sum Hx = product_sum(model, j, x), pull = sum_of_row(&model->At, j, y);
        Sum d = {model->c[j] + 2 * Hx.value - pull.value, fabs(model->c[j]) + 2 * Hx.size + pull.size};
        Sum change = least_change(model, j, x[j], d, largest_slope, &neglected);
        bound.value += x[j] * (model->c[j] + Hx.value) + change.value;
        bound.size += fabs(x[j]) * (fabs(model->c[j]) + Hx.size) + change.size;
        linear_size += fabs(x[j] * model->c[j]);
    }
    double proved = bound.value - DBL_EPSILON * (model->n + model->m + 4) * bound.size;
    return isnan(proved) || neglected > MOST_NEGLECTED * larger(1, linear_size) ? -INFINITY : proved;
}

static void drop_noise(int count, const double *source, double noise, double *cleaned)
{
    double largest = vector_largest(count, source);
    for (int k = 0; k < count; k++) cleaned[k] = fabs(source[k]) > noise * largest ? source[k] / largest : 0;
}

/* Takes `excess` off (Mv)ᵢ, by the least relative change to the entries of v. */
static void project_on_row(const Sparse *M, int i, double excess, double *v)
{
    double squares = 0;
    for (int e = M->start[i]; e < M->start[i + 1]; e++) squares += pow(M->value[e] * v[M->index[e]], 2);
    for (int e = M->start[i]; e < M->start[i + 1]; e++)
        v[M->index[e]] *= 1 - excess * M->value[e] * v[M->index[e]] / squares;
}

/* Whether each (Mv)ᵢ is a residue or points to a side that is infinite; or finite, if `to_finite`. The
 * method's directions are good to some nine digits, which is no proof: rows may agree to ten. So near misses
 * are projected away in turn (Kaczmarz), which converges only if a true direction is close by. */
static bool correct_direction(const Sparse *M, const double *lower, const double *upper, bool to_finite,
                              double *v, const Budget *budget)
{
    for (int sweep = 0; sweep < MOST_CORRECTIONS && (sweep == 0 || !budget_exhausted(budget)); sweep++) {
        bool exact = true;
        budget_charge(budget, 4.0 * M->rows + sparse_nonzeros(M));
        for (int i = 0; i < M->rows; i++) {
            Sum sum = sum_of_row(M, i, v);
            bool finite = isfinite(sum.value > 0 ? upper[i] : lower[i]);
            if (finite == to_finite || sum_is_residue(sum)) continue;
            if (!(fabs(sum.value) <= NEAR_MISS * sum.size)) return false;
            project_on_row(M, i, sum.value, v);
            exact = false;
        }
        if (exact) return true;
    }
    return false;
}

bool proves_infeasible(const Model *model, const double *y, double *scratch, const Budget *budget)
{
    budget_charge(budget, 8.0 * (model->n + model->m) + sparse_nonzeros(&model->A));
    drop_noise(model->m, y, NOISE, scratch);
    for (int i = 0; i < model->m; i++)
        if (isinf(favoured(scratch[i], model->row_lower[i], model->row_upper[i]))) scratch[i] = 0;
    if (!correct_direction(&model->At, model->lower, model->upper, true, scratch, budget)) return false;
    Sum margin = {0};
    for (int i = 0; i < model->m; i++) {
        double side = favoured(scratch[i], model->row_lower[i], model->row_upper[i]);
        sum_add(&margin, scratch[i] * side - FEASIBILITY_TOLERANCE * fabs(scratch[i]));
    }
    for (int j = 0; j < model->n; j++) {
        Sum pull = sum_of_row(&model->At, j, scratch);
        double x = favoured(-pull.value, model->lower[j], model->upper[j]);
        if (isinf(x)) x = clamp(0, model->lower[j], model->upper[j]);
        margin.value -= pull.value * x;
        margin.size += pull.size * fabs(x);
    }
    return margin.value > LEAST_CONFLICT * margin.size;
}

/* Along the ray r, f(x + tr) = f(x) + t·∇f(x)ᵀr + t²·rᵀHr. */
static bool descends_for_ever(const Model *model, const double *x, double *ray, const Budget *budget)
{
    budget_charge(budget, 8.0 * (model->n + model->m) + 2 * model_size(model));
    for (int j = 0; j < model->n; j++)
        if (isfinite(favoured(-ray[j], model->lower[j], model->upper[j]))) ray[j] = 0;
    if (!correct_direction(&model->A, model->row_lower, model->row_upper, false, ray, budget)) return false;
    Sum slope = {0}, curvature = {0};
    bool flat = true;
    for (int j = 0; j < model->n; j++) {
        if (ray[j] == 0) continue;
        Sum Hx = product_sum(model, j, x), Hr = product_sum(model, j, ray);
        sum_add(&slope, ray[j] * model->c[j]);
        slope.value += 2 * ray[j] * Hx.value;
        slope.size += 2 * fabs(ray[j]) * Hx.size;
        curvature.value += ray[j] * Hr.value;
        curvature.size += fabs(ray[j]) * Hr.size;
        flat &= sum_is_residue(Hr);
    }
    if (curvature.value < -SIGNIFICANT * curvature.size) return true;
    return flat && curvature.value <= DBL_EPSILON * curvature.size && slope.value < -SIGNIFICANT * slope.size;
}

/* Where the variables' units differ widely, the small entries of a ray are no noise. */
bool is_descent_ray(const Model *model, const double *x, const double *direction, double *scratch,
                    const Budget *budget)
{
    drop_noise(model->n, direction, NOISE, scratch);
    if (descends_for_ever(model, x, scratch, budget)) return true;
    drop_noise(model->n, direction, DBL_EPSILON, scratch);
    return descends_for_ever(model, x, scratch, budget);
}
