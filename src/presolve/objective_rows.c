/* Parts of the objective that are written as rows. Let the continuous t have the cost w, and be in one row
 * alone:
 *
 *     a·t + g(x) ⋚ b.
 *
 * If the row stops t on the side to which w pushes it, and t's bounds never do, then t = (b − g(x))/a at
 * every optimum. So f takes w·t as a quadratic in x, and t and the row go. The readers do this for a model's
 * only quadratic row, if t is free.
 *
 * The perspective form  v·x² ≤ t·z  with a binary z says the same about t ≥ v·x², and also that z = 0 forces
 * x to 0 (Günlük and Linderoth, 2010). It becomes the square in f and bounds on x that z switches, from which
 * relax/convex/perspective.h gets the same strength back. */
#include "model/domain.h"
#include "presolve/presolver.h"

/* t = constant + factor·(the terms of row i that do not have t) */
typedef struct {
    int i, t;
    double constant, factor;
} Definition;

static bool has_only_its_cost(const Presolver *presolver, int t)
{
    const Model *model = &presolver->model;
    return is_continuous(model, t) && presolver->status[t] == COLUMN_ACTIVE &&
           model->lower[t] < model->upper[t] && model->c[t] != 0 && model->H_diagonal[t] == 0 &&
           sparse_row_length(&model->H, t) == 0 && sparse_row_length(&model->At, t) == 0 &&
           quadratic_rows_with(&model->quadratic, t) == 1;
}

/* Whether the box keeps the definition within t's bounds. */
static bool implies_bounds(Domain *box, Definition definition)
{
    const Model *model = box->model;
    int t = definition.t;
    box->lower[t] = box->upper[t] = 0; /* no other row has it */
    Interval range = product_range(quadratic_row_range(box, definition.i),
                                   (Interval){definition.factor, definition.factor});
    box->lower[t] = model->lower[t];
    box->upper[t] = model->upper[t];
    return definition.constant + range.lower >= model->lower[t] - NEGLIGIBLE_VIOLATION &&
           definition.constant + range.upper <= model->upper[t] + NEGLIGIBLE_VIOLATION;
}

static bool may_substitute(Domain *box, Definition definition)
{
    const QuadraticRows *rows = &box->model->quadratic;
    int i = definition.i;
    double largest = fabs(definition.constant / definition.factor);
    for (int k = rows->linear.start[i]; k < rows->linear.start[i + 1]; k++)
        largest = larger(largest, fabs(rows->linear.value[k]));
    for (int k = rows->start[i]; k < rows->start[i + 1]; k++)
        largest = larger(largest, fabs(rows->products[k].value));
    return fabs(box->model->c[definition.t] * definition.factor) * largest <= LARGEST_OBJECTIVE_TERM &&
           implies_bounds(box, definition);
}

static void add_to_objective(Presolver *presolver, double *coefficient, double term)
{
    Estimate sum = {*coefficient, 0};
    estimate_add(&sum, term);
    *coefficient = sum_is_residue((Sum){sum.value, 2 * fabs(term)}) ? 0 : sum.value;
    presolver->objective_error += sum.error + fabs(sum.value - *coefficient);
}

/* The term value·xⱼxₖ of t, or value·xⱼ if k = −1, goes to postsolve, and w times it to f. */
static void move_term(Presolver *presolver, double w, int j, int k, double value)
{
    Model *model = &presolver->model;
    double cost = w * value;
    presolver_add_term(presolver, j, value);
    if (k < 0) {
        postsolve_add_term(&presolver->stack, &presolver->arena, -1, 0);
        add_to_objective(presolver, &model->c[j], cost);
        return;
    }
    presolver_add_term(presolver, k, 0);
    if (j == k) {
        add_to_objective(presolver, &model->H_diagonal[j], cost);
    } else {
        presolver_add_product(presolver, j, k, cost);
        presolver->objective_error += rounding_of(cost);
    }
}

static void substitute(Presolver *presolver, Definition definition)
{
    Model *model = &presolver->model;
    double w = model->c[definition.t];
    model->c[definition.t] = 0;
    presolver->objective_error += fabs(w * definition.factor) * model->quadratic.sides[definition.i].error;
    add_to_objective(presolver, &model->c0, w * definition.constant);
    presolver_remove(
        presolver,
        (PostsolveStep){.variable = definition.t, .quadratic = true, .constant = definition.constant});
    const QuadraticRows *rows = &model->quadratic;
    int i = definition.i, t = definition.t;
    for (int k = rows->linear.start[i]; k < rows->linear.start[i + 1]; k++)
        if (rows->linear.index[k] != t)
            move_term(presolver, w, rows->linear.index[k], -1, definition.factor * rows->linear.value[k]);
    for (const Triplet *term = rows->products + rows->start[i]; term < rows->products + rows->start[i + 1];
         term++)
        if (term->row != t && term->column != t)
            move_term(presolver, w, term->row, term->column, definition.factor * term->value);
    presolver_drop_row(presolver, model->m + definition.i);
}

static bool try_epigraph(Presolver *presolver, Domain *box, int i)
{
    const Model *model = &presolver->model;
    const QuadraticRows *rows = &model->quadratic;
    RowSides sides = rows->sides[i];
    for (int k = rows->linear.start[i]; k < rows->linear.start[i + 1] && sides.lower <= sides.upper; k++) {
        int t = rows->linear.index[k];
        if (!has_only_its_cost(presolver, t) || is_factor_in_rows(rows, t)) continue;
        double a = rows->linear.value[k], b = (model->c[t] > 0) == (a > 0) ? sides.lower : sides.upper;
        Definition definition = {i, t, b / a, -1 / a};
        if (isinf(b)) continue;
        if (!may_substitute(box, definition)) return false; /* it takes a pass over the row */
        substitute(presolver, definition);
        return true;
    }
    return false;
}

static void try_perspective(Presolver *presolver, Domain *box, int i)
{
    const Model *model = &presolver->model;
    const QuadraticRows *rows = &model->quadratic;
    if (sparse_row_length(&rows->linear, i) > 0 || rows->start[i + 1] - rows->start[i] != 2) return;
    const Triplet *terms = rows->products + rows->start[i];
    Triplet square = terms[terms[0].row != terms[0].column], product = terms[terms[0].row == terms[0].column];
    int x = square.row, z = is_binary(model, product.row) ? product.row : product.column,
        t = product.row + product.column - z;
    RowSides sides = rows->sides[i];
    if (square.value < 0) sides = (RowSides){-sides.upper, -sides.lower, sides.error};
    Definition definition = {i, t, 0, -1 / product.value};
    if (x != square.column || x == t || x == z || !is_binary(model, z) ||
        !(square.value * product.value < 0) || sides.lower > -INFINITY || sides.upper != 0 ||
        sides.error > 0 || !has_only_its_cost(presolver, t) || model->c[t] < 0 || model->lower[t] != 0 ||
        model->lower[x] > 0 || model->upper[x] < 0 || larger(-model->lower[x], model->upper[x]) > LARGEST_M ||
        !may_substitute(box, definition))
        return;
    if (model->upper[x] > 0) presolver_add_switched_bound(presolver, x, z, model->upper[x]);
    if (model->lower[x] < 0) presolver_add_switched_bound(presolver, x, z, model->lower[x]);
    substitute(presolver, definition);
}

void move_rows_to_objective(Presolver *presolver)
{
    const QuadraticRows *rows = &presolver->model.quadratic;
    Domain box;
    mbqp_error error = domain_open(&box, &presolver->model, presolver->budget);
    for (int i = 0; !error && i < rows->count; i++)
        if (!try_epigraph(presolver, &box, i)) try_perspective(presolver, &box, i);
    presolver->arena.failed |= box.arena.failed;
    domain_close(&box);
    budget_charge(presolver->budget, 20.0 * quadratic_rows_size(rows));
}
