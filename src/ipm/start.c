/* The units and the starting point of the interior point method. */
#include "ipm/iterate.h"

#include "ipm/perspective.h"
#include "linalg/vector.h"

#include <float.h>

/* The units set only the start and the safeguards, so a rough balance will do. */
enum { EQUILIBRATION_PASSES = 4 };
/* A range wider than this says nothing about where the variable will be. */
#define WIDEST_BOX 1e4
/* A symmetric model has a saddle in the middle of its box; this much perturbation slides off it. */
#define LEAST_PERTURBATION 0.005
/* The start keeps this share of its range from each bound, or the first steps would be blocked. */
#define LEAST_MARGIN 0.02
/* In the units, a random 2H has no eigenvalue below about −4; the proximal term and the barrier outweigh
 * that. */
#define FIRST_PROXIMAL_WEIGHT 3.5
#define FIRST_BARRIER 0.05

static bool is_boxed(const Iterate *iterate, int k)
{
    return !iterate_is_fixed(iterate, k) && iterate->upper[k] - iterate->lower[k] <= iterate->widest_box;
}

/* Ruiz's equilibration (2001): each pass takes the root of the largest entry out of each row and column of A.
 * A nonconvex model is searched across its box, so there the range is the unit. */
static void equilibrate(Iterate *iterate, bool convex)
{
    const Model *model = iterate->model;
    const Sparse *A = &model->A;
    double *unit = iterate->unit, *largest = iterate->scratch;
    for (int k = 0; k < iterate->size; k++)
        unit[k] = !convex && k < model->n && is_boxed(iterate, k) ? iterate->upper[k] - iterate->lower[k] : 1;
    for (int pass = 1; pass <= EQUILIBRATION_PASSES; pass++) {
        vector_fill(iterate->size, 0, largest);
        for (int i = 0, k = model->n; i < model->m; i++, k++)
            for (int e = A->start[i]; e < A->start[i + 1]; e++) {
                double entry = fabs(A->value[e]) * unit[A->index[e]] / unit[k];
                largest[k] = larger(largest[k], entry);
                largest[A->index[e]] = larger(largest[A->index[e]], entry);
            }
        for (int k = 0; k < iterate->size; k++) {
            if (largest[k] == 0) continue;
            if (k >= model->n)
                unit[k] *= pass < EQUILIBRATION_PASSES ? sqrt(largest[k]) : largest[k];
            else if (pass < EQUILIBRATION_PASSES && (convex || !is_boxed(iterate, k)))
                unit[k] /= sqrt(largest[k]);
        }
    }
}

/* The mean over the variables of how much a unit step changes f, its neighbours being at random. */
static double find_objective_unit(const Iterate *iterate, const Switch *switches)
{
    const Model *model = iterate->model;
    const double *unit = iterate->unit;
    double sum = 0;
    int count = 0;
    for (int j = 0; j < model->n; j++) {
        double square = model->H_diagonal[j] + (switches ? switches[j].square : 0);
        double squares = pow(model->c[j], 2) + pow(square * unit[j], 2);
        for (int e = model->H.start[j]; e < model->H.start[j + 1]; e++)
            squares += pow(model->H.value[e] * unit[model->H.index[e]], 2);
        if (squares == 0 || iterate_is_fixed(iterate, j)) continue;
        sum += sqrt(squares) * unit[j];
        count++;
    }
    return count > 0 ? sum / count : 1;
}

static void list_sides(Iterate *iterate)
{
    for (int k = 0; k < iterate->size; k++) {
        if (iterate_is_fixed(iterate, k)) continue;
        if (iterate->lower[k] > -INFINITY) iterate->sides[iterate->side_count++] = (Side){.k = k, .sign = 1};
        if (iterate->upper[k] < INFINITY) iterate->sides[iterate->side_count++] = (Side){.k = k, .sign = -1};
    }
}

void iterate_push_inside(Iterate *iterate, int k, double margin)
{
    double lower = iterate->lower[k], upper = iterate->upper[k];
    margin = smaller(margin, (upper - lower) / 4);
    iterate->v[k] =
        iterate_is_fixed(iterate, k) ? lower : clamp(iterate->v[k], lower + margin, upper - margin);
}

/* A margin can vanish in the rounding of a large bound, but a slack must not. */
void iterate_centre_sides(Iterate *iterate, double mu)
{
    for (Side *side = iterate->sides; side < iterate->sides + iterate->side_count; side++) {
        double bound = side->sign > 0 ? iterate->lower[side->k] : iterate->upper[side->k];
        side->slack = larger(side->sign * (iterate->v[side->k] - bound), DBL_EPSILON * fabs(bound));
        side->z = mu / side->slack;
    }
}

static double closeness(const IpmSettings *settings)
{
    return settings->near ? clamp(settings->closeness, 0, 1) : 0;
}

static void place_variables(Iterate *iterate, const IpmSettings *settings)
{
    Random random = {settings->seed};
    double perturbation =
        settings->convexity == CONVEX ? 0 : clamp(settings->perturbation, LEAST_PERTURBATION, 1);
    for (int j = 0; j < iterate->model->n; j++) {
        double lower = iterate->lower[j], upper = iterate->upper[j];
        double noise = perturbation * (random_uniform(&random) - 0.5);
        bool boxed = is_boxed(iterate, j);
        iterate->v[j] = boxed ? lower + (0.5 + noise) * (upper - lower) : noise * iterate->unit[j];
        if (settings->near && isfinite(settings->near[j]))
            iterate->v[j] += closeness(settings) * (settings->near[j] - iterate->v[j]);
        iterate_push_inside(iterate, j,
                            boxed ? LEAST_MARGIN * (upper - lower) : (1 + noise) * iterate->unit[j]);
    }
}

static void add_proximal_term(Iterate *iterate, const IpmSettings *settings)
{
    for (int j = 0; j < iterate->model->n; j++) {
        if (!is_boxed(iterate, j)) continue;
        iterate->proximal_weight = FIRST_PROXIMAL_WEIGHT * (1 - closeness(settings));
        iterate->proximal_scale[j] = iterate->objective_unit / pow(iterate->unit[j], 2);
        iterate->proximal_centre[j] = iterate->v[j];
    }
}

static void start_in_box(Iterate *iterate, const IpmSettings *settings, bool convex, const Budget *budget)
{
    int n = iterate->model->n;
    place_variables(iterate, settings);
    if (!convex) add_proximal_term(iterate, settings);
    perspective_reset_ratios(iterate);
    iterate_evaluate(iterate, budget);
    for (int k = n; k < iterate->size; k++) {
        iterate->v[k] = iterate->activity[k - n];
        iterate_push_inside(iterate, k, iterate->unit[k]);
    }
    iterate_centre_sides(iterate, FIRST_BARRIER * iterate->objective_unit);
}

mbqp_error iterate_open(Iterate *iterate, const Model *model, const IpmSettings *settings, bool convex,
                        const Budget *budget)
{
    int n = model->n, m = model->m, size = n + m;
    *iterate = (Iterate){.model = model, .size = size, .hessian = *model, .arena = budget_arena(budget)};
    double **arrays[] = {&iterate->lower,
                         &iterate->upper,
                         &iterate->unit,
                         &iterate->v,
                         &iterate->y,
                         &iterate->gradient,
                         &iterate->q,
                         &iterate->activity,
                         &iterate->v_step,
                         &iterate->y_step,
                         &iterate->scratch,
                         &iterate->proximal_scale,
                         &iterate->proximal_centre};
    for (size_t a = 0; a < sizeof arrays / sizeof *arrays; a++)
        *arrays[a] = NEW(&iterate->arena, double, size);
    iterate->sides = NEW(&iterate->arena, Side, 2 * (size_t)size);
    if (iterate->arena.failed || perspective_open(iterate, settings->switches)) return MBQP_ERROR_MEMORY;
    vector_copy(n, model->lower, iterate->lower);
    vector_copy(n, model->upper, iterate->upper);
    vector_copy(m, model->row_lower, iterate->lower + n);
    vector_copy(m, model->row_upper, iterate->upper + n);
    iterate->linear = sparse_nonzeros(&iterate->hessian.H) == 0 && vector_largest(n, model->H_diagonal) == 0;
    iterate->widest_box = larger(settings->widest_box, WIDEST_BOX);
    list_sides(iterate);
    equilibrate(iterate, convex);
    iterate->objective_unit = find_objective_unit(iterate, settings->switches);
    start_in_box(iterate, settings, convex, budget);
    budget_charge(budget, 2000 + 100.0 * size + 2 * model_size(model) + 12.0 * sparse_nonzeros(&model->A));
    return MBQP_OK;
}

/* The margins follow the largest overshoot, so that the first steps are not blocked at once. */
void iterate_start_from_step(Iterate *iterate, const Budget *budget)
{
    for (Term *term = iterate->terms; term < iterate->terms + iterate->term_count; term++)
        term->ratio_step = 0;
    iterate_move(iterate, 1, 1, budget);
    double primal_margin = 1, dual_margin = 1;
    for (const Side *side = iterate->sides; side < iterate->sides + iterate->side_count; side++) {
        double unit = iterate->unit[side->k];
        primal_margin = larger(primal_margin, -side->slack / unit);
        dual_margin = larger(dual_margin, fabs(iterate->q[side->k]) * unit / iterate->objective_unit);
    }
    for (int k = 0; k < iterate->size; k++) iterate_push_inside(iterate, k, primal_margin * iterate->unit[k]);
    iterate_centre_sides(iterate, primal_margin * dual_margin * iterate->objective_unit);
    perspective_reset_ratios(iterate);
    iterate_evaluate(iterate, budget);
}

/* Each vₖ takes a proximal step on qₖ·vₖ − μ·log g, for the side that the step without the barrier comes
 * nearest to. With the step length κ, and w the slack after that plain step, g − w = κ·μ/g. */
void iterate_start_warm(Iterate *iterate, const double *x, const double *y, double gap, const Budget *budget)
{
    const Model *model = iterate->model;
    double mu = gap / larger_int(iterate->side_count, 1);
    vector_copy(model->n, x, iterate->v);
    vector_copy(model->m, y, iterate->y);
    for (Term *term = iterate->terms; term < iterate->terms + iterate->term_count; term++) term->ratio = 0;
    iterate_evaluate(iterate, budget);
    for (Term *term = iterate->terms; term < iterate->terms + iterate->term_count;
         term++) /* so that qⱼ = 0 */
        term->ratio = clamp(-iterate->q[term->j] / (2 * term->of->square), term->of->lower, term->of->upper);
    iterate_evaluate(iterate, budget);
    vector_copy(model->m, iterate->activity, iterate->v + model->n);
    for (int k = 0; k < iterate->size; k++) {
        double kappa = iterate->unit[k] * iterate->unit[k] / iterate->objective_unit;
        double lower = iterate->lower[k], upper = iterate->upper[k],
               plain = iterate->v[k] - kappa * iterate->q[k];
        double w = smaller(plain - lower, upper - plain), root = sqrt(w * w + 4 * kappa * mu);
        double g = smaller(w > 0 ? (w + root) / 2 : 2 * kappa * mu / (root - w), (upper - lower) / 2);
        if (isfinite(w)) iterate->v[k] = plain - lower < upper - plain ? lower + g : upper - g;
        if (iterate_is_fixed(iterate, k)) iterate->v[k] = lower;
    }
    iterate_centre_sides(iterate, mu);
    iterate_evaluate(iterate, budget);
}
