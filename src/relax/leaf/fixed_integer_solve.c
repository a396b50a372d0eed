/* Hands the fixed-integer subproblem to the cheapest engine that can solve it: the closed form, the warm
 * simplex method, the active-set method, or the interior point method. */
#include "relax/leaf/fixed_integer.h"

#include "active/active_set.h"
#include "ipm/ipm.h"
#include "ipm/proof.h"
#include "linalg/vector.h"
#include "relax/leaf/separable.h"

/* The active-set method takes some twenty iterations from a cold start. Beyond this many it has met a problem
 * that suits the interior point method better; so does one whose set-up takes more than the second number. */
enum { MOST_ACTIVE_ITERATIONS = 60 };
#define MOST_ACTIVE_SETUP_TICKS 1e6

/* Gives the variables that are alone their best values. Returns false, and a ray, if one of them has none. */
static bool minimise_lone_variables(FixedInteger *subproblem)
{
    const Model *model = subproblem->model;
    bool bounded = true;
    for (int j = 0; j < model->n; j++) {
        subproblem->ray[j] = 0;
        if (!subproblem->alone[j]) continue;
        double best =
            best_step(subproblem->cost[j], model->H_diagonal[j], subproblem->lower[j], subproblem->upper[j]);
        subproblem->x[j] = isfinite(best) ? best : clamp(0, subproblem->lower[j], subproblem->upper[j]);
        if (isinf(best) && bounded) subproblem->ray[j] = copysign(1, best);
        bounded &= isfinite(best) != 0;
    }
    return bounded;
}

/* Numbers the variables that are left for an engine; with `fixed_too`, also those that it cannot move. */
static void choose_variables(FixedInteger *subproblem, bool fixed_too)
{
    for (int j = 0, count = 0; j < subproblem->model->n; j++) {
        bool open = is_continuous(subproblem->model, j) && !subproblem->alone[j];
        bool chosen = open && (fixed_too || subproblem->lower[j] < subproblem->upper[j]);
        subproblem->position[j] = chosen ? count++ : -1;
        if (open) subproblem->x[j] = chosen ? 0 : subproblem->lower[j];
    }
}

static void take_multipliers(FixedInteger *subproblem, const double *y, int rows)
{
    for (int r = 0; r < rows; r++) subproblem->y[subproblem->rows[r]] = y[r];
}

static void take_solution(FixedInteger *subproblem, const double *x, const double *y, int rows)
{
    for (int j = 0; j < subproblem->model->n; j++)
        if (subproblem->position[j] >= 0)
            subproblem->x[j] = clamp(x[subproblem->position[j]], subproblem->lower[j], subproblem->upper[j]);
    take_multipliers(subproblem, y, rows);
}

static void take_ray(FixedInteger *subproblem, const double *ray, Completion *result)
{
    for (int j = 0; j < subproblem->model->n; j++)
        subproblem->ray[j] = subproblem->position[j] >= 0 ? ray[subproblem->position[j]] : 0;
    result->status = COMPLETION_UNBOUNDED;
}

static mbqp_error solve_in_closed_form(FixedInteger *subproblem, const Model *part, Demand demand,
                                       const Budget *budget, Completion *result)
{
    double *x = subproblem->part_x, *y = subproblem->part_y;
    bool solved;
    mbqp_error error = solve_separable(part, budget, x, y, &solved);
    if (!solved) return error;
    take_solution(subproblem, x, y, part->m);
    *result = (Completion){COMPLETION_OPTIMAL, model_objective(part, x),
                           demand.precise ? proved_bound(part, x, y, budget) : -INFINITY};
    return MBQP_OK;
}

/* From a cold start it is the quicker of the two where the rows are few beside the variables. */
static bool suits_active_set(const FixedInteger *subproblem, const Model *part)
{
    return subproblem->convexity == CONVEX && 2 * part->m <= part->n &&
           active_set_setup_ticks(part) <= MOST_ACTIVE_SETUP_TICKS;
}

static mbqp_error solve_by_active_set(FixedInteger *subproblem, const Model *part, Demand demand,
                                      const Budget *budget, Completion *result)
{
    ActiveSet *solver;
    mbqp_error error = active_set_open(&solver, part, part->lower, part->upper, budget);
    if (!solver) return error;
    active_set_begin(solver, part->lower, part->upper, INFINITY, budget);
    ActiveStatus status =
        active_set_iterate(solver, (ActiveGoal){demand.cutoff, 0, MOST_ACTIVE_ITERATIONS}, budget);
    const ActiveResult *found = active_set_result(solver);
    result->bound = found->bound;
    if (found->bound == INFINITY) {
        *result = NO_SOLUTION;
        take_multipliers(subproblem, found->y, part->m);
    } else if (status == ACTIVE_CONVERGED) {
        take_solution(subproblem, found->x, found->y, part->m);
        *result = (Completion){COMPLETION_OPTIMAL, model_objective(part, found->x), found->bound};
    }
    active_set_close(solver);
    return MBQP_OK;
}

static mbqp_error solve_by_interior_point(FixedInteger *subproblem, const Model *part, Demand demand,
                                          const Budget *budget, Completion *result)
{
    IpmSettings settings = {.tolerance = demand.precise ? 0 : IPM_ACCEPTABLE_TOLERANCE,
                            .convexity = subproblem->convexity};
    IpmResult found;
    mbqp_error error = ipm_solve(part, &settings, budget, &found);
    if (!error) result->bound = found.bound;
    if (!error && found.status == IPM_INFEASIBLE) {
        *result = NO_SOLUTION;
        take_multipliers(subproblem, found.y, part->m);
    }
    if (!error && found.status != IPM_INFEASIBLE && found.violation <= FEASIBILITY_TOLERANCE) {
        take_solution(subproblem, found.x, found.y, part->m);
        result->objective = found.objective;
        result->status = found.status == IPM_OPTIMAL ? COMPLETION_OPTIMAL : COMPLETION_FEASIBLE;
        if (found.status == IPM_UNBOUNDED) take_ray(subproblem, found.ray, result);
    }
    ipm_result_free(&found);
    return error;
}

static mbqp_error solve_afresh(FixedInteger *subproblem, Demand demand, const Budget *budget,
                               Completion *result)
{
    Model part;
    choose_variables(subproblem, false);
    mbqp_error error = fixed_integer_build(subproblem, budget, &part);
    if (error) return error;
    if (part.n == 0 || (subproblem->separable && !demand.cold))
        error = solve_in_closed_form(subproblem, &part, demand, budget, result);
    if (!error && result->status == COMPLETION_UNKNOWN && !demand.cold && suits_active_set(subproblem, &part))
        error = solve_by_active_set(subproblem, &part, demand, budget, result);
    subproblem->by_interior_point = result->status == COMPLETION_UNKNOWN && !(result->bound >= demand.cutoff);
    if (!error && subproblem->by_interior_point)
        error = solve_by_interior_point(subproblem, &part, demand, budget, result);
    model_free(&part);
    return error;
}

/* The linear program has no constant: the caller adds f at the point where its variables are 0. */
static mbqp_error open_simplex(FixedInteger *subproblem, const Budget *budget)
{
    Model part;
    mbqp_error error = fixed_integer_build(subproblem, budget, &part);
    if (error) return error;
    part.c0 = 0;
    error = simplex_open(&subproblem->lp, &part, budget);
    model_free(&part);
    return error;
}

/* Only a proof needs the sides with their errors, which take a pass over the rows. */
static void update_simplex(FixedInteger *subproblem, bool precise, const Budget *budget)
{
    const Model *model = subproblem->model;
    for (int j = 0; j < model->n; j++) {
        if (subproblem->position[j] < 0) continue;
        simplex_set_bounds(subproblem->lp, subproblem->position[j], subproblem->lower[j],
                           subproblem->upper[j]);
        simplex_set_cost(subproblem->lp, subproblem->position[j], subproblem->cost[j]);
    }
    for (int i = 0, r = 0; i < model->m; i++) {
        if (!fixed_integer_couples(subproblem, i)) continue;
        subproblem->rows[r] = i;
        RowSides rough = {model->row_lower[i] - subproblem->share[i],
                          model->row_upper[i] - subproblem->share[i], 0};
        simplex_set_row_sides(subproblem->lp, r++,
                              precise ? model_sides_given(model, i, subproblem->x) : rough);
    }
    budget_charge(budget, 10.0 * (model->n + model->m) + 0.5 * sparse_nonzeros(&model->H));
}

static mbqp_error solve_by_simplex(FixedInteger *subproblem, Demand demand, const Budget *budget,
                                   Completion *result)
{
    choose_variables(subproblem, true);
    mbqp_error error = subproblem->lp ? MBQP_OK : open_simplex(subproblem, budget);
    if (error) return error;
    Simplex *lp = subproblem->lp;
    double constant = model_objective(subproblem->model, subproblem->x);
    update_simplex(subproblem, demand.precise, budget);
    simplex_set_cutoff(lp, demand.cutoff - constant);
    LpStatus status;
    error = simplex_solve(lp, budget, &status);
    if (error) {
        simplex_close(lp);
        subproblem->lp = NULL;
        return error;
    }
    if (demand.precise || status == LP_CUTOFF) result->bound = constant + simplex_bound(lp);
    if (status == LP_INFEASIBLE) {
        *result = NO_SOLUTION;
        take_multipliers(subproblem, simplex_duals(lp), simplex_row_count(lp));
    }
    if (status != LP_OPTIMAL && status != LP_UNBOUNDED) return MBQP_OK;
    take_solution(subproblem, simplex_primal(lp), simplex_duals(lp), simplex_row_count(lp));
    result->status = COMPLETION_OPTIMAL;
    if (status == LP_UNBOUNDED) take_ray(subproblem, simplex_ray(lp), result);
    result->objective = constant + simplex_objective(lp);
    return MBQP_OK;
}

mbqp_error fixed_integer_solve(FixedInteger *subproblem, Demand demand, const Budget *budget,
                               Completion *result)
{
    *result = (Completion){COMPLETION_UNKNOWN, INFINITY, -INFINITY};
    subproblem->by_interior_point = false;
    if (has_quadratic_rows(subproblem->model))
        return solve_with_quadratic_rows(subproblem, demand, budget, result);
    bool bounded = minimise_lone_variables(subproblem);
    mbqp_error error = subproblem->linear && !subproblem->separable && !demand.cold
                           ? solve_by_simplex(subproblem, demand, budget, result)
                           : solve_afresh(subproblem, demand, budget, result);
    if (!bounded && result->status != COMPLETION_INFEASIBLE) result->bound = -INFINITY;
    if (!bounded && result->objective < INFINITY) result->status = COMPLETION_UNBOUNDED;
    return error;
}
