/* The fixed-integer subproblem of a model with quadratic rows. Propagation fixes what the integers determine,
 * and the rows are multiplied out. If they all turn linear, what is left is the subproblem of an MBQP, and is
 * solved as such. Otherwise it is a nonlinear program, for the interior point method. */
#include "relax/leaf/fixed_integer.h"

#include "ipm/ipm.h"
#include "ipm/proof.h"
#include "linalg/vector.h"
#include "model/subproblem.h"

/* A start that breaks no row by more than this is only polished. Any other keeps this close to its point. */
#define NEARLY_FEASIBLE 1e-4
#define CLOSENESS 0.8

/* Narrows the subproblem's box to the variables that propagation fixes. The other bounds that it finds are
 * implied by rows, and would only make the optimum degenerate. Returns false on proof of infeasibility. */
static bool fix_by_propagation(FixedInteger *subproblem, const Budget *budget)
{
    const Model *model = subproblem->model;
    Domain *domain = &subproblem->domain;
    bool possible = subproblem->root_changes >= 0;
    if (possible) domain_undo(domain, subproblem->root_changes);
    for (int j = 0; possible && j < model->n; j++)
        if (is_integer(model, j)) possible = domain_tighten(domain, j, subproblem->x[j], subproblem->x[j]);
    if (!possible || !domain_propagate(domain, budget)) return false;
    for (int j = 0; j < model->n; j++) {
        if (isnan(value_if_determined(model, j, domain->lower[j], domain->upper[j]))) continue;
        subproblem->lower[j] = domain->lower[j];
        subproblem->upper[j] = domain->upper[j];
    }
    return true;
}

/* The ray may be NULL. */
static void lift(FixedInteger *subproblem, const Restriction *part, const double *x, const double *ray)
{
    vector_copy(subproblem->model->n, part->whole, subproblem->x);
    vector_fill(subproblem->model->n, 0, subproblem->ray);
    for (int k = 0; k < part->model.n; k++) {
        subproblem->x[part->model.origin[k]] = x[k];
        if (ray) subproblem->ray[part->model.origin[k]] = ray[k];
    }
}

static mbqp_error solve_linear_part(FixedInteger *subproblem, const Restriction *part, Demand demand,
                                    const Budget *budget, Completion *result)
{
    FixedInteger inner;
    mbqp_error error = fixed_integer_open(&inner, &part->model, budget);
    if (!error && !fixed_integer_fix(&inner, subproblem->part_x, budget))
        *result = NO_SOLUTION;
    else if (!error)
        error = fixed_integer_solve(&inner, demand, budget, result);
    if (!error && result->objective < INFINITY) lift(subproblem, part, inner.x, inner.ray);
    subproblem->by_interior_point = inner.by_interior_point;
    fixed_integer_close(&inner);
    return error;
}

static mbqp_error solve_nonlinear_part(FixedInteger *subproblem, const Restriction *part, Demand demand,
                                       const Budget *budget, Completion *result)
{
    bool warm = largest_row_violation(&part->model, subproblem->part_x) <= NEARLY_FEASIBLE;
    IpmSettings settings = {.tolerance = demand.precise ? 0 : IPM_ACCEPTABLE_TOLERANCE,
                            .near = demand.cold ? NULL : subproblem->part_x,
                            .closeness = warm ? 1 : CLOSENESS,
                            .no_proof = !demand.precise};
    IpmResult found;
    mbqp_error error = ipm_solve(&part->model, &settings, budget, &found);
    if (!error) result->bound = found.bound;
    if (!error && found.status == IPM_INFEASIBLE) {
        *result = NO_SOLUTION;
    } else if (!error && found.violation <= FEASIBILITY_TOLERANCE) {
        lift(subproblem, part, found.x, NULL);
        result->objective = found.objective;
        result->status = found.status == IPM_OPTIMAL ? COMPLETION_OPTIMAL : COMPLETION_FEASIBLE;
    }
    subproblem->by_interior_point = true;
    ipm_result_free(&found);
    return error;
}

mbqp_error solve_with_quadratic_rows(FixedInteger *subproblem, Demand demand, const Budget *budget,
                                     Completion *result)
{
    bool possible = fix_by_propagation(subproblem, budget);
    if (subproblem->domain.arena.failed) return MBQP_ERROR_MEMORY;
    if (!possible) {
        *result = NO_SOLUTION;
        return MBQP_OK;
    }
    Restriction part;
    mbqp_error error = model_restrict(subproblem->model, subproblem->lower, subproblem->upper, budget, &part);
    for (int k = 0; !error && k < part.model.n; k++)
        subproblem->part_x[k] = subproblem->x[part.model.origin[k]];
    if (!error)
        error = (has_quadratic_rows(&part.model) ? solve_nonlinear_part : solve_linear_part)(
            subproblem, &part, demand, budget, result);
    model_free(&part.model);
    return error;
}
