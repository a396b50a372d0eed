#include "model/ray.h"

#include "linalg/vector.h"

/* Sweeps of Kaczmarz's method. It converges in a few if it does at all. */
enum { MOST_CORRECTIONS = 100 };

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

/* Whether each (Mv)ᵢ is a residue or points to a side that is infinite; or finite, if `to_finite`. An
 * engine's directions are good to some nine digits, which is no proof: rows may agree to ten. So near misses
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
            if (!(fabs(sum.value) <= RAY_NEAR_MISS * sum.size)) return false;
            project_on_row(M, i, sum.value, v);
            exact = false;
        }
        if (exact) return true;
    }
    return false;
}

/* Every solution has yᵀAx ≥ Σᵢ yᵢ·(lᵢ if yᵢ > 0, else uᵢ), less the tolerance, and every point of the box has
 * yᵀAx ≤ Σⱼ max (Aᵀy)ⱼxⱼ. The margin is the first sum less the second. */
bool proves_infeasible(const Model *model, const double *y, double *scratch, const Budget *budget)
{
    budget_charge(budget, 8.0 * (model->n + model->m) + sparse_nonzeros(&model->A));
    drop_noise(model->m, y, RAY_NOISE, scratch);
    for (int i = 0; i < model->m; i++)
        if (isinf(favoured_bound(scratch[i], model->row_lower[i], model->row_upper[i]))) scratch[i] = 0;
    if (!correct_direction(&model->At, model->lower, model->upper, true, scratch, budget)) return false;
    Sum margin = {0};
    for (int i = 0; i < model->m; i++) {
        double side = favoured_bound(scratch[i], model->row_lower[i], model->row_upper[i]);
        sum_add(&margin,
                scratch[i] * side - (FEASIBILITY_TOLERANCE + model->row_error[i]) * fabs(scratch[i]));
    }
    for (int j = 0; j < model->n; j++) {
        Sum reduced = sum_of_row(&model->At, j, scratch);
        double x = favoured_bound(-reduced.value, model->lower[j], model->upper[j]);
        if (isinf(x)) x = clamp(0, model->lower[j], model->upper[j]);
        margin.value -= reduced.value * x;
        margin.size += reduced.size * fabs(x);
    }
    return margin.value > RAY_MARGIN * margin.size;
}

/* A row that stands still along the ray does so only up to rounding, and so cannot vouch for an entry whose
 * term is that small: with the true entry, f might not fall. Clears such entries, and returns whether there
 * were any. */
static bool drop_unsupported_entries(const Model *model, double *ray)
{
    const Sparse *A = &model->A;
    bool dropped = false;
    for (int i = 0; i < model->m; i++) {
        Sum drift = sum_of_row(A, i, ray);
        if (!sum_is_residue(drift) || (isinf(model->row_lower[i]) && isinf(model->row_upper[i]))) continue;
        for (int k = A->start[i]; k < A->start[i + 1]; k++) {
            if (ray[A->index[k]] == 0 || fabs(A->value[k] * ray[A->index[k]]) > RAY_MARGIN * drift.size)
                continue;
            ray[A->index[k]] = 0;
            dropped = true;
        }
    }
    return dropped;
}

static bool make_feasible_ray(const Model *model, double *ray, const Budget *budget)
{
    for (int j = 0; j < model->n; j++)
        if (isfinite(favoured_bound(-ray[j], model->lower[j], model->upper[j]))) ray[j] = 0;
    do {
        if (!correct_direction(&model->A, model->row_lower, model->row_upper, false, ray, budget))
            return false;
    } while (drop_unsupported_entries(model, ray));
    return true;
}

/* Along the ray, qᵢ(x + tr) = qᵢ(x) + t·slope + t²·curvature. It must end up moving towards a side that is
 * infinite, or stand still; and then no product may have two factors that move. */
static bool keeps_quadratic_row(const QuadraticRows *rows, int i, const double *x, const double *ray)
{
    Sum slope = sum_of_row(&rows->linear, i, ray), curvature = {0};
    for (int t = rows->start[i]; t < rows->start[i + 1]; t++) {
        Triplet term = rows->products[t];
        sum_add(&slope, term.value * x[term.row] * ray[term.column]);
        sum_add(&slope, term.value * ray[term.row] * x[term.column]);
        sum_add(&curvature, term.value * ray[term.row] * ray[term.column]);
    }
    if (curvature.size == 0 && sum_is_residue(slope)) return true;
    Sum leading = curvature.size > 0 ? curvature : slope;
    return fabs(leading.value) > RAY_CURVATURE_MARGIN * leading.size &&
           isinf(leading.value > 0 ? rows->sides[i].upper : rows->sides[i].lower);
}

/* Along the ray r, f(x + tr) = f(x) + t·(c + 2Hx)ᵀr + t²·rᵀHr. The point x meets the rows only within the
 * tolerance, so the slope must stay negative if its continuous values move by as much. */
static bool descends_for_ever(const Model *model, const double *x, double *ray, const Budget *budget)
{
    budget_charge(budget, 8.0 * (model->n + model->m) + 2 * model_size(model));
    if (!make_feasible_ray(model, ray, budget)) return false;
    for (int i = 0; i < model->quadratic.count; i++)
        if (!keeps_quadratic_row(&model->quadratic, i, x, ray)) return false;
    Sum slope = {0}, curvature = {0};
    double slope_error = 0;
    bool flat = true;
    for (int j = 0; j < model->n; j++) {
        Sum Hr = model_product_sum(model, j, ray);
        sum_add(&slope, ray[j] * model->c[j]);
        slope.value += 2 * x[j] * Hr.value;
        slope.size += 2 * fabs(x[j]) * Hr.size;
        curvature.value += ray[j] * Hr.value;
        curvature.size += fabs(ray[j]) * Hr.size;
        flat &= ray[j] == 0 || sum_is_residue(Hr);
        if (is_continuous(model, j) && model->lower[j] < model->upper[j] &&
            sparse_row_length(&model->At, j) + quadratic_rows_with(&model->quadratic, j) > 0)
            slope_error += 2 * fabs(Hr.value) * FEASIBILITY_TOLERANCE * (1 + fabs(x[j]));
    }
    if (curvature.value < -RAY_CURVATURE_MARGIN * curvature.size) return true;
    double least_slope = (curvature.size > 0 ? RAY_CURVATURE_MARGIN : RAY_MARGIN) * slope.size;
    return flat && curvature.value <= DBL_EPSILON * curvature.size &&
           slope.value + slope_error < -least_slope;
}

/* Where the variables' units differ widely, the small entries of a ray are no noise. */
bool is_descent_ray(const Model *model, const double *x, const double *direction, double *ray,
                    const Budget *budget)
{
    drop_noise(model->n, direction, RAY_NOISE, ray);
    if (descends_for_ever(model, x, ray, budget)) return true;
    drop_noise(model->n, direction, DBL_EPSILON, ray);
    return descends_for_ever(model, x, ray, budget);
}
