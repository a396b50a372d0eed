/* Aggregation: an equality α·xⱼ + aᵀx = b gives xⱼ = (b − aᵀx)/α, which is substituted everywhere (Andersen
 * and Andersen, 1995; Achterberg, 2007). The row stays only to hold xⱼ's bounds: b − α·upperⱼ ≤ aᵀx ≤ b −
 * α·lowerⱼ for α > 0. It is done for
 *
 *     a column singleton     xⱼ is a slack: it is in no other row and in no product;
 *     a doubleton equation   with coefficients of the same size, as in y = x or y = 1 − x;
 *     a shifted copy         xⱼ = y + M·b with y² in f, which hides from the perspective that b switches y
 *     a multi-aggregation    xⱼ is continuous and the others are integer, as in t = aᵀx with t² in f. */
#include "linalg/vector.h"
#include "presolve/presolver.h"

#include <assert.h>

/* Terms in a row up to this size cancel with an error far below the feasibility tolerance. */
#define LARGEST_ROW_TERM 1e7
/* The fill-in: multi-aggregations may add this many entries to H and A in all, if there are equalities enough
 * to rid the model of its continuous variables. A model that stays mixed is better off sparse. */
#define MOST_FILL 1e6
/* Flips and swaps, for whose sake a model is made all binary, keep up to two rows of a binary, as in an
 * assignment. With more on average the LP has to lead, and it bounds t² far better than the products in t².
 */
#define MOST_ROWS_PER_BINARY 2.5

/* What matters about the equality that is being looked at. */
typedef struct {
    int i, length, continuous;
    bool bounded;     /* all its variables are */
    double magnitude; /* |b| + Σ|aₖ| */
} Equality;

typedef struct {
    Presolver *presolver;
    bool *counting; /* m: the row counts three or more binaries */
    double room;    /* for more entries in H and A */
} Aggregator;

/* One-hot, assignment, cardinality and flow rows. Local search reads its moves from them, so they keep their
 * form. */
static bool is_counting_row(const Model *model, int i)
{
    const Sparse *A = &model->A;
    bool equality = model->row_lower[i] == model->row_upper[i];
    for (int k = A->start[i]; k < A->start[i + 1]; k++) {
        double first = A->value[A->start[i]];
        if (!is_binary(model, A->index[k]) || !(A->value[k] == first || (equality && A->value[k] == -first)))
            return false;
    }
    return sparse_row_length(A, i) > 2;
}

/* An integer may be aggregated only if the row makes it whole by itself, and it is in no counting row. */
static bool stays_integral(const Aggregator *aggregator, const Equality *row, int j, double pivot)
{
    const Model *model = &aggregator->presolver->model;
    if (row->length > LONGEST_INTEGRAL_ROW) return false;
    for (int k = model->At.start[j]; k < model->At.start[j + 1]; k++)
        if (aggregator->counting[model->At.index[k]]) return false;
    return row_is_integral(model, row->i, j, pivot);
}

static bool cancels_safely(const Model *model, const Equality *row, int j, double pivot)
{
    double reach = row->magnitude / fabs(pivot);
    double curvature = fabs(model->H_diagonal[j]);
    for (int k = model->H.start[j]; k < model->H.start[j + 1]; k++) curvature += fabs(model->H.value[k]);
    for (int k = model->At.start[j]; k < model->At.start[j + 1]; k++)
        if (model->At.index[k] != row->i && fabs(model->At.value[k]) * reach > LARGEST_ROW_TERM) return false;
    return (fabs(model->c[j]) + curvature * reach) * reach <= LARGEST_OBJECTIVE_TERM;
}

static bool is_shifted_copy(const Model *model, const Equality *row, int j)
{
    if (row->length != 3 || row->continuous != 2 || model->H_diagonal[j] != 0) return false;
    for (int k = model->A.start[row->i]; k < model->A.start[row->i + 1]; k++) {
        int y = model->A.index[k];
        if (is_continuous(model, y) && model->H_diagonal[y] > 0)
            return fabs(model->A.value[k]) == fabs(sparse_entry(&model->At, j, row->i));
    }
    return false;
}

/* On a ray, a cost that should cancel and does not would seem unbounded. So a slack's cost moves onto a
 * variable without bounds only if that is exact: the variable has no other cost, and a coefficient of the
 * same size. */
static bool cost_moves_safely(const Presolver *presolver, const Equality *row, int j)
{
    const Model *model = &presolver->model;
    double size = fabs(sparse_entry(&model->At, j, row->i));
    if (model->c[j] == 0 || row->bounded) return true;
    if (row->length > LONGEST_INTEGRAL_ROW) return false; /* it is read for each of its slacks */
    budget_charge(presolver->budget, 8.0 * row->length);
    for (int k = model->A.start[row->i]; k < model->A.start[row->i + 1]; k++) {
        int other = model->A.index[k];
        if (other == j || isfinite(model->upper[other] - model->lower[other])) continue;
        if (model->c[other] != 0 || presolver->status[other] != COLUMN_ACTIVE ||
            fabs(model->A.value[k]) != size)
            return false;
    }
    return true;
}

/* Cones and complementarities are known by their terms. So a variable of a quadratic row is replaced only by
 * an exact copy, y = ±x, or by the complement of a binary. */
static bool keeps_the_form(const Model *model, const Equality *row)
{
    const int *index = model->A.index + model->A.start[row->i];
    const double *a = model->A.value + model->A.start[row->i];
    return row->length == 2 && fabs(a[0]) == fabs(a[1]) && model->row_error[row->i] == 0 &&
           (model->row_upper[row->i] == 0 || (is_binary(model, index[0]) && is_binary(model, index[1])));
}

/* Modelling systems write the perspective x² ≤ t·b as x² + y² ≤ z², with y = (t − b)/2 and z = (t + b)/2.
 * Whether xⱼ looks like such a y or z. Substituting both gives the product back. */
static bool rotates_a_perspective(const Model *model, const Equality *row, int j)
{
    const int *index = model->A.index + model->A.start[row->i];
    return row->length == 3 && row->continuous == 2 && model->row_upper[row->i] == 0 &&
           model->row_error[row->i] == 0 && model->c[j] == 0 && model->H_diagonal[j] == 0 &&
           sparse_row_length(&model->H, j) == 0 && sparse_row_length(&model->At, j) == 1 &&
           quadratic_rows_with(&model->quadratic, index[0]) +
                   quadratic_rows_with(&model->quadratic, index[1]) +
                   quadratic_rows_with(&model->quadratic, index[2]) ==
               1;
}

/* The entries that substituting xⱼ adds, or INFINITY if it is none of the four kinds. */
static double fill_in(const Presolver *presolver, const Equality *row, int j)
{
    const Model *model = &presolver->model;
    double products = sparse_row_length(&model->H, j), other_rows = sparse_row_length(&model->At, j) - 1;
    bool square = model->H_diagonal[j] != 0;
    if (quadratic_rows_with(&model->quadratic, j) > 0)
        return keeps_the_form(model, row) || rotates_a_perspective(model, row, j) ? 0 : INFINITY;
    if (products == 0 && !square && other_rows == 0 && cost_moves_safely(presolver, row, j)) return 0;
    const double *a = model->A.value + model->A.start[row->i];
    if (row->length == 2 && fabs(a[0]) == fabs(a[1])) return 0;
    if (products == 0 && is_shifted_copy(model, row, j)) return 0;
    if (is_integer(model, j) || row->continuous > 1) return INFINITY;
    /* A neighbour in H may be multi-aggregated as well; then both are expanded. */
    double fill = other_rows + (square ? row->length : 0);
    for (int k = model->H.start[j]; k < model->H.start[j + 1]; k++)
        fill += is_integer(model, model->H.index[k]) ? 1 : row->length;
    return fill * (row->length - 1);
}

static void aggregate(Presolver *presolver, int i, int entry)
{
    Model *model = &presolver->model;
    Sparse *A = &model->A;
    int j = A->index[entry];
    double pivot = A->value[entry], b = model->row_upper[i];
    assert(pivot != 0 && model->row_lower[i] == b);
    presolver_remove(presolver, (PostsolveStep){.variable = j, .constant = b / pivot});
    for (int k = A->start[i]; k < A->start[i + 1]; k++)
        if (k != entry) presolver_add_term(presolver, A->index[k], -A->value[k] / pivot);
    A->value[entry] = 0;
    /* xⱼ inherits the error of the row that defines it. */
    double error = model->row_error[i] / fabs(pivot);
    for (int k = model->At.start[j]; k < model->At.start[j + 1]; k++)
        if (model->At.index[k] != i) model->row_error[model->At.index[k]] += fabs(model->At.value[k]) * error;
    presolver->objective_error += (fabs(model->c[j]) + 2 * fabs(model->H_diagonal[j])) * error;
    double least = smaller(pivot * model->lower[j], pivot * model->upper[j]);
    double most = larger(pivot * model->lower[j], pivot * model->upper[j]);
    RowSides sides = {-most, -least, model->row_error[i]};
    model_set_row_sides(&presolver->model, i, shift_sides(sides, (Estimate){-b, rounding_of(b)}));
}

/* Returns false if the row holds a variable that is already fixed or removed. */
static bool describe(const Presolver *presolver, int i, Equality *row)
{
    const Model *model = &presolver->model;
    *row = (Equality){i, sparse_row_length(&model->A, i), 0, true, fabs(model->row_upper[i])};
    for (int k = model->A.start[i]; k < model->A.start[i + 1]; k++) {
        int j = model->A.index[k];
        if (presolver_is_fixed(presolver, j) || presolver->status[j] == COLUMN_REMOVED) return false;
        row->continuous += is_continuous(model, j);
        row->bounded &= isfinite(model->upper[j] - model->lower[j]);
        row->magnitude += fabs(model->A.value[k]);
    }
    return row->length > 1;
}

static void aggregate_in_row(Aggregator *aggregator, const Equality *row)
{
    Presolver *presolver = aggregator->presolver;
    const Model *model = &presolver->model;
    for (int k = model->A.start[row->i + 1] - 1; k >= model->A.start[row->i]; k--) {
        int j = model->A.index[k];
        double pivot = model->A.value[k];
        if (presolver->status[j] != COLUMN_ACTIVE || (is_integer(model, j) && row->continuous > 0)) continue;
        double fill = fill_in(presolver, row, j);
        if (fill > aggregator->room || !cancels_safely(model, row, j, pivot)) continue;
        if (is_integer(model, j) && !stays_integral(aggregator, row, j, pivot)) continue;
        aggregator->room -= fill;
        aggregate(presolver, row->i, k);
        return;
    }
}

/* The mean number of rows of a binary, apart from the equalities that have continuous variables. */
static double rows_per_binary(const Model *model)
{
    double entries = 0;
    for (int i = 0; i < model->m; i++) {
        int binaries = 0;
        for (int k = model->A.start[i]; k < model->A.start[i + 1]; k++)
            binaries += is_binary(model, model->A.index[k]);
        if (binaries == sparse_row_length(&model->A, i) || model->row_lower[i] < model->row_upper[i])
            entries += binaries;
    }
    return entries / larger_int(model->binaries, 1);
}

void aggregate_variables(Presolver *presolver)
{
    const Model *model = &presolver->model;
    Aggregator aggregator = {.presolver = presolver, .counting = NEW(&presolver->arena, bool, model->m)};
    if (!aggregator.counting) return;
    int equalities = 0, continuous = 0;
    for (int j = 0; j < model->n; j++) continuous += is_continuous(model, j);
    for (int i = 0; i < model->m; i++) {
        aggregator.counting[i] = is_counting_row(model, i);
        equalities += model->row_lower[i] == model->row_upper[i] && !aggregator.counting[i];
    }
    bool suits_flips = model_is_linear(model) || rows_per_binary(model) <= MOST_ROWS_PER_BINARY;
    aggregator.room = equalities >= continuous && suits_flips && !has_quadratic_rows(model) ? MOST_FILL : 0;
    for (int i = 0; i < model->m; i++) {
        Equality row;
        if (model->row_lower[i] != model->row_upper[i] || aggregator.counting[i]) continue;
        if (budget_exhausted(presolver->budget)) return;
        if (describe(presolver, i, &row)) aggregate_in_row(&aggregator, &row);
    }
    budget_charge(presolver->budget, 10.0 * model->m + 8.0 * sparse_nonzeros(&model->A));
}
