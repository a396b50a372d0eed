/* The proof for a leaf whose continuous rest is convex: its optimality conditions (Karush, Kuhn and Tucker).
 *
 * The rest is solved for its optimum x. Then f and the quadratic rows are replaced by their tangents at x,
 * and the duals of that LP are the multipliers. The Lagrangian is convex, so its tangent at x bounds it. If
 * the rest has no solution, the LP's ray of duals shows that, at least where the rows are linear.
 *
 * If f is not convex, a second try adds αⱼ·(xⱼ − lowerⱼ)(xⱼ − upperⱼ) to it, with αⱼ by Gershgorin's theorem
 * (αBB: Adjiman, Dallwig, Floudas and Neumaier, 1998). That loses nothing at a corner of the box. */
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

/* Returns whether any αⱼ is positive. */
static bool find_shifts(const Proof *proof, double *alpha)
{
    const Model *model = proof->model;
    bool any = false;
    for (int j = 0; j < model->n; j++) {
        double range = proof->upper[j] - proof->lower[j], lack = -model->H_diagonal[j];
        for (int k = model->H.start[j]; k < model->H.start[j + 1]; k++)
            if (proof->lower[model->H.index[k]] < proof->upper[model->H.index[k]])
                lack += fabs(model->H.value[k]);
        alpha[j] = range > 0 && range < INFINITY ? larger(lack, 0) * (1 + SAFETY_MARGIN) : 0;
        any |= alpha[j] > 0;
    }
    return any;
}

/* A curved variable's slope is 0 only up to rounding, so the LP keeps it near x. */
static mbqp_error open_tangent_lp(Certifier *self, const double *alpha, bool solved, Arena *arena,
                                  Simplex **lp)
{
    const double *x = self->point;
    Model linear = *self->model;
    linear.c = NEW(arena, double, linear.n);
    linear.lower = CLONE(arena, double, self->proof.lower, linear.n);
    linear.upper = CLONE(arena, double, self->proof.upper, linear.n);
    if (arena->failed) return MBQP_ERROR_MEMORY;
    model_gradient(self->model, x, linear.c);
    for (int j = 0; j < linear.n && solved; j++) {
        if (alpha[j] > 0) linear.c[j] += alpha[j] * (2 * x[j] - linear.lower[j] - linear.upper[j]);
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

/* `objective` is that of the leaf's solution, or INFINITY. */
static bool try_tangent(Certifier *self, const double *alpha, double objective, Arena *arena)
{
    Proof *proof = &self->proof;
    bool *coupled = NEW(arena, bool, self->model->n), closed = false;
    Simplex *lp = NULL;
    LpStatus status = LP_FAILED;
    self->error = open_tangent_lp(self, alpha, objective < INFINITY, arena, &lp);
    if (!self->error) self->error = simplex_solve(lp, &self->budget, &status);
    if (!self->error && (status == LP_OPTIMAL || status == LP_INFEASIBLE)) {
        take_multipliers(self, simplex_duals(lp), status == LP_OPTIMAL, coupled);
        for (int j = 0; j < self->model->n && status == LP_OPTIMAL; j++)
            evidence_add(&self->evidence, alpha[j], factor_of_bound(j, false, proof->lower[j]),
                         factor_of_bound(j, true, proof->upper[j]));
        double margin = objective - proof->goal.level;
        closed = proof_close(proof, &self->evidence, status == LP_OPTIMAL && isfinite(margin) ? margin : 0);
    }
    simplex_close(lp);
    return closed;
}

NodeOutcome close_by_tangent(Certifier *self)
{
    const Model *model = self->model;
    const Proof *proof = &self->proof;
    for (int j = 0; j < model->n; j++)
        self->point[j] = clamp(self->result.x ? self->result.x[j] : 0, proof->lower[j], proof->upper[j]);
    Completion completion = {.objective = INFINITY};
    Arena scratch = budget_arena(&self->budget);
    double *start = CLONE(&scratch, double, self->point, model->n), *alpha = NEW(&scratch, double, model->n);
    mbqp_error error = arena_error(&scratch);
    if (!error && !self->subproblem.model)
        error = fixed_integer_open(&self->subproblem, model, &self->budget);
    if (!error)
        error = complete_solution(&self->subproblem, &self->own, start, "proof", &self->budget, &completion);
    renew_goal(self);
    self->error = error;
    bool closed = !error && try_tangent(self, alpha, completion.objective, &scratch);
    if (!closed && !self->error && completion.objective < INFINITY && find_shifts(proof, alpha)) {
        for (int j = 0; j < model->n; j++)
            self->point[j] = clamp(self->point[j], proof->lower[j], proof->upper[j]);
        closed = try_tangent(self, alpha, completion.objective, &scratch);
    }
    arena_free(&scratch);
    return self->error ? NODE_STOPPED : closed ? NODE_CLOSED : NODE_OPEN;
}
