/* The proof for a leaf whose continuous rest is convex: its optimality conditions (Karush, Kuhn and Tucker).
 *
 * The rest is solved for its optimum x. Then f and the quadratic rows are replaced by their tangents at x,
 * and the duals of that LP are the multipliers. The Lagrangian is convex, so its tangent at x bounds it. If
 * the rest has no solution, the LP's ray of duals shows that, at least where the rows are linear. */
#include "certify/state.h"

#include "linalg/vector.h"
#include "simplex/simplex.h"

static mbqp_error add_tangent_rows(const Model *model, const double *x, Simplex *lp, Arena *arena)
{
    const QuadraticRows *rows = &model->quadratic;
    double *gradient = NEW(arena, double, model->n), *value = NEW(arena, double, model->n);
    int *index = NEW(arena, int, model->n);
    mbqp_error error = arena_error(arena);
    for (int i = 0; i < rows->count && !error; i++) {
        quadratic_row_add_gradient(rows, i, x, 1, gradient);
        double shift = vector_dot(model->n, gradient, x) - quadratic_row_value(rows, i, x).value;
        LpRow row = {0, index, value, rows->sides[i].lower + shift, rows->sides[i].upper + shift};
        for (int j = 0; j < model->n; j++) {
            index[row.length] = j;
            value[row.length] = gradient[j];
            row.length += gradient[j] != 0;
            gradient[j] = 0;
        }
        error = simplex_add_row(lp, row);
    }
    return error;
}

/* A curved variable's slope is 0 only up to rounding, so the LP keeps it near x. */
static mbqp_error open_tangent_lp(Certifier *self, bool solved, Arena *arena, Simplex **lp)
{
    const double *x = self->point;
    Model linear = *self->model;
    linear.c = NEW(arena, double, linear.n);
    linear.lower = CLONE(arena, double, self->proof.lower, linear.n);
    linear.upper = CLONE(arena, double, self->proof.upper, linear.n);
    if (arena->failed) return MBQP_ERROR_MEMORY;
    model_gradient(self->model, x, linear.c);
    for (int j = 0; j < linear.n && solved; j++) {
        if (linear.H_diagonal[j] == 0 && !is_factor_in_rows(&linear.quadratic, j)) continue;
        double near = clamp(x[j], linear.lower[j], linear.upper[j]);
        if (isinf(linear.lower[j])) linear.lower[j] = near - 1 - fabs(near);
        if (isinf(linear.upper[j])) linear.upper[j] = near + 1 + fabs(near);
    }
    mbqp_error error = simplex_open(lp, &linear, &self->budget);
    if (!error) simplex_set_tolerance(*lp, NEGLIGIBLE_VIOLATION);
    budget_charge(&self->budget, 20 * model_size(self->model) + 4.0 * linear.n * linear.quadratic.count);
    return error ? error : add_tangent_rows(self->model, x, *lp, arena);
}

static void mark_if_free(const Proof *proof, int j, int k, bool *coupled)
{
    if (j != k && proof->lower[j] < proof->upper[j] && proof->lower[k] < proof->upper[k])
        coupled[j] = coupled[k] = true;
}

static void take_multipliers(Certifier *self, const double *y, double cost, bool *coupled)
{
    const Model *model = self->model;
    Evidence *evidence = &self->evidence;
    evidence_clear(evidence, cost);
    for (int i = 0; i < model_row_count(model); i++) {
        AnyRow row = model_any_row(model, i);
        evidence_add_row(evidence, i, y[i]);
        for (int t = 0; t < row.product_count && y[i] != 0; t++)
            mark_if_free(&self->proof, row.products[t].row, row.products[t].column, coupled);
    }
    for (int j = 0; j < model->n; j++) {
        for (int k = model->H.start[j]; k < model->H.start[j + 1] && cost > 0; k++)
            mark_if_free(&self->proof, j, model->H.index[k], coupled);
        if (coupled[j]) evidence_add_entry(evidence, &evidence->point, j, self->point[j]);
    }
}

NodeOutcome close_by_tangent(Certifier *self)
{
    const Model *model = self->model;
    Proof *proof = &self->proof;
    for (int j = 0; j < model->n; j++)
        self->point[j] = clamp(self->result.x ? self->result.x[j] : 0, proof->lower[j], proof->upper[j]);
    Completion completion = {.objective = INFINITY};
    Arena scratch = budget_arena(&self->budget);
    double *start = CLONE(&scratch, double, self->point, model->n);
    bool *coupled = NEW(&scratch, bool, model->n);
    Simplex *lp = NULL;
    LpStatus status = LP_FAILED;
    mbqp_error error = arena_error(&scratch);
    if (!error && !self->subproblem.model)
        error = fixed_integer_open(&self->subproblem, model, &self->budget);
    if (!error)
        error = complete_solution(&self->subproblem, &self->own, start, "proof", &self->budget, &completion);
    renew_goal(self);
    if (!error) error = open_tangent_lp(self, completion.objective < INFINITY, &scratch, &lp);
    if (!error) error = simplex_solve(lp, &self->budget, &status);
    bool closed = false;
    if (!error && (status == LP_OPTIMAL || status == LP_INFEASIBLE)) {
        take_multipliers(self, simplex_duals(lp), status == LP_OPTIMAL, coupled);
        double margin = completion.objective - proof->goal.level;
        closed = proof_close(proof, &self->evidence, status == LP_OPTIMAL && isfinite(margin) ? margin : 0);
    }
    simplex_close(lp);
    arena_free(&scratch);
    self->error = error;
    return error ? NODE_STOPPED : closed ? NODE_CLOSED : NODE_OPEN;
}
