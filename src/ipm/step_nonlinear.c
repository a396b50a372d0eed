/* A Newton step on the subproblem of nonlinear.h, with the inertia correction and the filter line search of
 * Ipopt (Wächter and Biegler, "On the implementation of an interior-point filter line-search algorithm for
 * large-scale nonlinear programming", 2006). Everything but the barrier is quadratic along a step, so the
 * line search needs no pass over the model. */
#include "ipm/nonlinear.h"

#include "linalg/long_rows.h"
#include "linalg/vector.h"

/* The shift of the Hessian starts at a share of the last one, and grows until the inertia is right. */
#define FIRST_SHIFT 1e-4
#define SHIFT_DECAY 0.33
#define SHIFT_GROWTH 6
#define MOST_SHIFT 1e14
/* It keeps the factors stable where a variable has no curvature. A smaller shift would be lost beside it. */
#define REGULARISATION 1e-10
/* A slack or a multiplier gives up at most this share of itself in a step. */
#define FRACTION_TO_BOUNDARY 0.99
/* The share of θ by which a step must improve on an entry of the filter. It hardly matters. */
#define FILTER_MARGIN 1e-5
/* No step may raise θ beyond this. The rows are then too far from their
 * tangents. */
#define MOST_THETA 1
/* The first steps on a subproblem need not pass the filter, which would shorten many that only seem to lose:
 * the Maratos effect. */
enum { TRUSTED_STEPS = 3 };
/* The earlier entries of the filter may shorten a step to this share, and no step is shorter than the second.
 */
#define FILTER_PATIENCE 0.2
#define LEAST_LENGTH 1e-10
/* Each z stays within this factor of μ/g. */
#define MULTIPLIER_SPREAD 1e10

void nonlinear_evaluate(Nonlinear *run, const Budget *budget)
{
    Iterate *iterate = &run->iterate;
    tangent_set_jacobian(&run->tangent, iterate->v, budget);
    iterate_evaluate(iterate, budget);
    tangent_add_products(&run->tangent, -1, iterate->v, iterate->activity);
    for (int i = 0; i < iterate->model->m; i++)
        iterate->activity[i] += run->newton.softness[i] * (iterate->y[i] - run->lambda[i]);
}

static bool find_descent_direction(Nonlinear *run, const Budget *budget)
{
    Iterate *iterate = &run->iterate;
    for (Side *side = iterate->sides; side < iterate->sides + iterate->side_count; side++)
        side->target = run->mu * iterate->objective_unit;
    tangent_set_hessian(&run->tangent, 1, iterate->y, budget);
    double first = run->shift > 0 ? larger(SHIFT_DECAY * run->shift, REGULARISATION) : FIRST_SHIFT;
    /* After a step that needed its shift to grow, a try with none would be wasted. */
    for (double shift = run->shifted ? first : 0; shift < MOST_SHIFT && !budget_exhausted(budget);
         shift = larger(SHIFT_GROWTH * shift, first)) {
        iterate_load_matrix(iterate, &run->newton, shift, REGULARISATION);
        if (!newton_factor(&run->newton, budget) || !iterate_find_direction(iterate, &run->newton, budget))
            continue;
        run->shifted = shift > first;
        if (shift > 0) run->shift = shift;
        return true;
    }
    return false;
}

/* φ without its barrier changes by slope·t + curvature·t² over a step of length t. */
typedef struct {
    double slope, curvature;
} Parabola;

static Parabola smooth_change(const Nonlinear *run)
{
    const Iterate *iterate = &run->iterate;
    const Model *model = iterate->model;
    const double *step = iterate->v_step, *D = run->newton.softness;
    Parabola change = {vector_dot(model->n, iterate->gradient, step), 0};
    for (int j = 0; j < model->n; j++)
        change.curvature += step[j] * (model->H_diagonal[j] * step[j] + long_row_dot(&model->H, j, step));
    for (int i = 0; i < model->m; i++) {
        change.slope += D[i] * iterate->y[i] * iterate->y_step[i];
        change.curvature += D[i] * iterate->y_step[i] * iterate->y_step[i] / 2;
    }
    return change;
}

/* Whether sₖ can take up its row's residual by moving away from its only bound, which lowers φ too. */
static bool can_absorb(const Iterate *iterate, int k, double residual)
{
    return residual > 0 ? iterate->upper[k] == INFINITY : iterate->lower[k] == -INFINITY;
}

/* The slack reset of Byrd, Hribar and Nocedal (1999). */
static void reset_slacks(Iterate *iterate)
{
    for (Side *side = iterate->sides; side < iterate->sides + iterate->side_count; side++) {
        int i = side->k - iterate->model->n;
        double residual = i >= 0 ? iterate->activity[i] - iterate->v[side->k] : 0;
        if (residual == 0 || !can_absorb(iterate, side->k, residual)) continue;
        iterate->v[side->k] += residual;
        side->slack += fabs(residual);
    }
}

/* θ after a step of length t, which leaves the residuals (1 − t)·r + t²·bend; and the change in φ. */
static FilterEntry look_ahead(const Nonlinear *run, Parabola smooth, double t, const Budget *budget)
{
    const Iterate *iterate = &run->iterate;
    int n = iterate->model->n;
    double squares = 0, logarithms = 0, product = 1;
    for (int i = 0, k = n; k < iterate->size; i++, k++) {
        if (iterate_is_free(iterate, k)) continue;
        double residual =
            ((1 - t) * (iterate->activity[i] - iterate->v[k]) + t * t * run->bend[i]) / iterate->unit[k];
        if (can_absorb(iterate, k, residual)) continue;
        squares += residual * residual;
    }
    for (const Side *side = iterate->sides; t > 0 && side < iterate->sides + iterate->side_count; side++) {
        product *= 1 + t * side->sign * iterate->v_step[side->k] / side->slack;
        if (product > 1e-100 && product < 1e100) continue; /* a logarithm is dear */
        logarithms += log(product);
        product = 1;
    }
    budget_charge(budget, 100 + 5.0 * (iterate->model->m + iterate->side_count));
    double barrier = run->mu * iterate->objective_unit * (logarithms + log(product));
    return (FilterEntry){sqrt(squares), (smooth.slope + smooth.curvature * t) * t - barrier};
}

/* Halves the length until the step improves on each entry of the filter, in θ or in φ. The entries hold φ
 * less its value at the iterate. In place of a restoration phase, a filter that blocks gives way to its
 * latest entry. */
static double search_line(Nonlinear *run, double longest, const Budget *budget)
{
    Iterate *iterate = &run->iterate;
    vector_fill(iterate->model->m, 0, run->bend);
    tangent_add_products(&run->tangent, 1, iterate->v_step, run->bend);
    Parabola smooth = smooth_change(run);
    budget_charge(budget, model_size(run->tangent.model));
    FilterEntry here = run->filter[run->steps % FILTER_SIZE] = look_ahead(run, smooth, 0, budget), there;
    int entries = smaller_int(++run->steps, FILTER_SIZE);
    double t = longest, noise = ROUNDING_NOISE * fabs(iterate->objective), fallback = 0;
    for (;; t /= 2) {
        bool blocked = t < FILTER_PATIENCE * fallback;
        if (blocked) t = fallback;
        there = look_ahead(run, smooth, t, budget);
        if (blocked || t < LEAST_LENGTH) break;
        if (there.theta > larger(MOST_THETA, here.theta)) continue;
        bool passes = true;
        for (const FilterEntry *entry = run->filter; entry < run->filter + entries; entry++)
            passes &=
                there.theta <= (1 - FILTER_MARGIN * t) * entry->theta || there.phi <= entry->phi + noise;
        if (passes || run->steps <= TRUSTED_STEPS) break;
        if (fallback == 0 && (there.theta < here.theta || there.phi < 0)) fallback = t;
    }
    for (int e = 0; e < entries; e++) run->filter[e].phi -= there.phi;
    return t;
}

bool step_nonlinear(Nonlinear *run, const Budget *budget)
{
    Iterate *iterate = &run->iterate;
    double primal, dual;
    if (!find_descent_direction(run, budget)) return false;
    iterate_step_limits(iterate, &primal, &dual);
    primal = run->length = search_line(run, smaller(1, FRACTION_TO_BOUNDARY * primal), budget);
    dual = smaller(1, FRACTION_TO_BOUNDARY * dual);
    vector_add(iterate->size, primal, iterate->v_step, iterate->v);
    vector_add(iterate->model->m, primal, iterate->y_step, iterate->y);
    for (Side *side = iterate->sides; side < iterate->sides + iterate->side_count; side++) {
        side->slack += primal * side->sign * iterate->v_step[side->k];
        double central = side->target / side->slack;
        side->z =
            clamp(side->z + dual * side->z_step, central / MULTIPLIER_SPREAD, central * MULTIPLIER_SPREAD);
    }
    nonlinear_evaluate(run, budget);
    reset_slacks(iterate);
    return true;
}
