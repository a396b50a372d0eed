#include "ipm/iterate.h"

#include "ipm/perspective.h"
#include "linalg/long_rows.h"
#include "linalg/vector.h"

/* In the units, a diagonal entry this large holds its unknown fixed. */
#define FIXING_CURVATURE 1e30
/* All the passes over the sides that one direction takes. */
#define TICKS_PER_SIDE 20

void iterate_evaluate(Iterate *iterate, const Budget *budget)
{
    const Model *model = iterate->model;
    const double *x = iterate->v;
    iterate->objective = model->c0;
    for (int j = 0; j < model->n; j++) {
        double Hx = model->H_diagonal[j] * x[j] + long_row_dot(&model->H, j, x);
        iterate->objective += x[j] * (model->c[j] + Hx);
        iterate->gradient[j] = model->c[j] + 2 * Hx;
        iterate->q[j] =
            iterate->gradient[j] - long_row_dot(&model->At, j, iterate->y) +
            iterate->proximal_weight * iterate->proximal_scale[j] * (x[j] - iterate->proximal_centre[j]);
    }
    perspective_evaluate(iterate);
    for (int i = 0; i < model->m; i++) iterate->activity[i] = long_row_dot(&model->A, i, x);
    vector_copy(model->m, iterate->y, iterate->q + model->n);
    budget_charge(budget,
                  25.0 * iterate->size + long_rows_ticks(&model->H) + 2.0 * sparse_nonzeros(&model->A));
}

KktErrors iterate_errors(Iterate *iterate)
{
    int n = iterate->model->n;
    double *residual = iterate->scratch;
    vector_copy(iterate->size, iterate->q, residual);
    for (const Side *side = iterate->sides; side < iterate->sides + iterate->side_count; side++)
        residual[side->k] -= side->sign * side->z;
    KktErrors errors = {0};
    double slope = iterate->objective_unit;
    double gap = iterate_complementarity(iterate, 0, 0) * iterate->side_count + perspective_gap(iterate);
    for (int k = 0; k < iterate->size; k++) {
        double unit = iterate->unit[k];
        if (k >= n && !iterate_is_free(iterate, k)) {
            double miss = iterate->activity[k - n] - iterate->v[k];
            errors.primal = larger(errors.primal, fabs(miss) / (unit + fabs(iterate->v[k])));
        }
        if (iterate_is_fixed(iterate, k)) continue;
        errors.dual = larger(errors.dual, fabs(residual[k]) * unit);
        if (k < n) slope = larger(slope, fabs(iterate->gradient[k]) * unit);
    }
    errors.dual /= slope;
    errors.gap = gap / (smaller(1, iterate->objective_unit) + fabs(iterate->objective));
    return errors;
}

double iterate_complementarity(const Iterate *iterate, double primal_length, double dual_length)
{
    double sum = 0;
    for (const Side *side = iterate->sides; side < iterate->sides + iterate->side_count; side++)
        sum += (side->slack + primal_length * side->sign * iterate->v_step[side->k]) *
               (side->z + dual_length * side->z_step);
    return sum / larger_int(iterate->side_count, 1);
}

void iterate_load_matrix(Iterate *iterate, Newton *newton, double shift, double regularisation)
{
    double *barrier = iterate->scratch; /* Σ z/g over the sides of vₖ */
    vector_fill(iterate->size, 0, barrier);
    for (const Side *side = iterate->sides; side < iterate->sides + iterate->side_count; side++)
        barrier[side->k] += side->z / side->slack;
    for (int k = 0; k < iterate->size; k++) {
        double curvature = iterate->objective_unit / (iterate->unit[k] * iterate->unit[k]);
        bool fixed = iterate_is_fixed(iterate, k);
        if (k < iterate->model->n) {
            newton->diagonal[k] = barrier[k] + iterate->proximal_weight * iterate->proximal_scale[k] +
                                  (fixed ? FIXING_CURVATURE : shift) * curvature;
            newton->regularisation[k] = regularisation * curvature;
        } else {
            newton->diagonal[k] = fixed ? 0 : 1 / larger(barrier[k], curvature / FIXING_CURVATURE);
            newton->regularisation[k] = regularisation / curvature;
        }
    }
    perspective_load_matrix(iterate, newton->diagonal);
}

/* On each side, linearising g·z = target gives z + Δz = (target − z·Δg)/g. With r = −q + Σ ±target/g and
 * w = −Δy, the other equations become
 *
 *     (2H + Σ)Δx + Aᵀw = rₓ,    Δs = E(rₛ + w),    AΔx − Ew = s − Ax + E·rₛ,
 *
 * where Σ is the barrier's curvature in x, and E is the inverse of its curvature in s. */
bool iterate_find_direction(Iterate *iterate, Newton *newton, const Budget *budget)
{
    int n = iterate->model->n;
    const double *E = newton->diagonal;
    double *r = iterate->scratch, *step = iterate->v_step;
    budget_charge(budget, TICKS_PER_SIDE * (iterate->side_count + iterate->term_count + iterate->size));
    for (int k = 0; k < iterate->size; k++) r[k] = iterate_is_fixed(iterate, k) ? 0 : -iterate->q[k];
    for (const Side *side = iterate->sides; side < iterate->sides + iterate->side_count; side++)
        r[side->k] += side->sign * side->target / side->slack;
    perspective_add_to_right_side(iterate, r);
    vector_copy(n, r, step);
    for (int k = n; k < iterate->size; k++) {
        if (iterate_is_free(iterate, k)) r[k] = 0;
        step[k] = iterate->v[k] - iterate->activity[k - n] + E[k] * r[k];
    }
    if (!newton_solve(newton, step, budget)) return false;

    for (int k = 0; k < iterate->size; k++) {
        if (k >= n) iterate->y_step[k - n] = iterate_is_free(iterate, k) ? 0 : -step[k];
        if (k >= n) step[k] = E[k] * (r[k] + step[k]);
        if (iterate_is_fixed(iterate, k)) step[k] = 0;
    }
    for (Side *side = iterate->sides; side < iterate->sides + iterate->side_count; side++)
        side->z_step = (side->target - side->z * side->sign * step[side->k]) / side->slack - side->z;
    perspective_find_steps(iterate);
    return isfinite(vector_dot(iterate->size, step, step) +
                    vector_dot(iterate->model->m, iterate->y_step, iterate->y_step));
}

void iterate_step_limits(const Iterate *iterate, double *primal_limit, double *dual_limit)
{
    /* g + t·Δg ≥ 0 and z + t·Δz ≥ 0 hold up to t = 1/max(−Δg/g) and t = 1/max(−Δz/z). */
    double primal_rate = 0, dual_rate = 0;
    for (const Side *side = iterate->sides; side < iterate->sides + iterate->side_count; side++) {
        primal_rate = larger(primal_rate, -side->sign * iterate->v_step[side->k] / side->slack);
        dual_rate = larger(dual_rate, -side->z_step / side->z);
    }
    *primal_limit = primal_rate > 0 ? 1 / primal_rate : INFINITY;
    *dual_limit = dual_rate > 0 ? 1 / dual_rate : INFINITY;
}

void iterate_move(Iterate *iterate, double primal_length, double dual_length, const Budget *budget)
{
    vector_add(iterate->size, primal_length, iterate->v_step, iterate->v);
    vector_add(iterate->model->m, dual_length, iterate->y_step, iterate->y);
    for (Side *side = iterate->sides; side < iterate->sides + iterate->side_count; side++) {
        side->slack += primal_length * side->sign * iterate->v_step[side->k];
        side->z += dual_length * side->z_step;
    }
    for (Term *term = iterate->terms; term < iterate->terms + iterate->term_count; term++)
        term->ratio += primal_length * term->ratio_step;
    iterate_evaluate(iterate, budget);
}
