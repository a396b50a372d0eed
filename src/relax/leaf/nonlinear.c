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
/* A start with a value this large is likely to come from a relaxation that had no bound. */
#define RUNAWAY 1e6
/* With this many equations for each variable there is hardly any freedom. */
#define NEARLY_DETERMINED 0.95
/* With none there is no path to follow. A little barrier still shows sooner that an inequality cannot hold.
 */
#define DETERMINED_CLOSENESS 0.97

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

static bool keeps_a_product(const FixedInteger *subproblem, int i)
{
    const QuadraticRows *rows = &subproblem->model->quadratic;
    for (int t = rows->start[i]; t < rows->start[i + 1]; t++)
        if (subproblem->position[rows->products[t].row] >= 0 &&
            subproblem->position[rows->products[t].column] >= 0)
            return true;
    return false;
}

/* The part has the linear rows, then those that have turned linear, and then the quadratic ones. */
static void lift_multipliers(FixedInteger *subproblem, const Restriction *part, const double *y)
{
    int rows = model_row_count(&part->model), linear = rows - part->quadratic_count,
        quadratic = part->model.m;
    for (int r = 0; r < linear; r++) subproblem->y[part->rows[r]] = y[r];
    for (const int *i = part->quadratic_rows; i < part->quadratic_rows + part->quadratic_count; i++) {
        int r = keeps_a_product(subproblem, *i) ? quadratic++ : linear++;
        if (r < rows) subproblem->y[subproblem->model->m + *i] = y[r]; /* a product may have underflowed */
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
    if (!error) lift_multipliers(subproblem, part, inner.y);
    subproblem->by_interior_point = inner.by_interior_point;
    fixed_integer_close(&inner);
    return error;
}

static int count_equations(const Model *model)
{
    int equations = 0;
    for (int i = 0; i < model->m; i++) equations += model->row_lower[i] == model->row_upper[i];
    for (int i = 0; i < model->quadratic.count; i++)
        equations += model->quadratic.sides[i].lower == model->quadratic.sides[i].upper;
    return equations;
}

/* How close the solve keeps to its start. A start chooses among local optima, so with no freedom a poor one
 * can only mislead. */
static double choose_closeness(const Model *model, const double *x, Demand demand)
{
    if (demand.cold) return 0;
    if (largest_row_violation(model, x) <= NEARLY_FEASIBLE) return 1;
    int equations = count_equations(model);
    if (equations >= NEARLY_DETERMINED * model->n && !demand.nearby) return 0;
    if (equations >= model->n) return DETERMINED_CLOSENESS;
    return vector_largest(model->n, x) < RUNAWAY ? CLOSENESS : 0;
}

static mbqp_error solve_nonlinear_part(FixedInteger *subproblem, const Restriction *part, Demand demand,
                                       const Budget *budget, Completion *result)
{
    const Model *model = &part->model;
    double closeness = choose_closeness(model, subproblem->part_x, demand);
    IpmSettings settings = {.tolerance = demand.precise ? 0 : IPM_ACCEPTABLE_TOLERANCE,
                            .near = closeness > 0 ? subproblem->part_x : NULL,
                            .closeness = closeness,
                            .no_proof = !demand.precise};
    IpmResult found;
    mbqp_error error = ipm_solve(model, &settings, budget, &found);
    subproblem->by_interior_point = true;
    if (!error) {
        lift(subproblem, part, found.x, NULL);
        lift_multipliers(subproblem, part, found.y);
        result->bound = found.bound;
    }
    if (!error && found.status == IPM_INFEASIBLE) {
        *result = NO_SOLUTION;
    } else if (!error && found.violation <= FEASIBILITY_TOLERANCE) {
        result->objective = found.objective;
        result->status = found.status == IPM_OPTIMAL ? COMPLETION_OPTIMAL : COMPLETION_FEASIBLE;
    } else if (!error && found.status == IPM_LOCALLY_INFEASIBLE) {
        subproblem->violation = 0;
        for (int i = 0; i < model_row_count(model); i++)
            subproblem->violation += model_row_violation(model, i, found.x);
    }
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
    for (int j = 0; j < subproblem->model->n; j++) subproblem->position[j] = -1;
    for (int k = 0; !error && k < part.model.n; k++) {
        subproblem->position[part.model.origin[k]] = k;
        subproblem->part_x[k] = subproblem->x[part.model.origin[k]];
    }
    if (!error)
        error = (has_quadratic_rows(&part.model) ? solve_nonlinear_part : solve_linear_part)(
            subproblem, &part, demand, budget, result);
    model_free(&part.model);
    return error;
}
