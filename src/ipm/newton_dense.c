/* The dense Newton step. Eliminating w = E⁻¹(AΔx − b₂) leaves the condensed system
 *
 *     (2H + Σ + AᵀE⁻¹A)·Δx = b₁ + AᵀE⁻¹b₂,
 *
 * which Cholesky's method either solves or shows not to be positive definite. */
#include "ipm/newton.h"

#include "base/poll.h"
#include "linalg/dense.h"
#include "linalg/vector.h"

/* The cost of adding one row's aaᵀ to a triangle. */
static double outer_product_ticks(const Sparse *A, int i)
{
    double length = sparse_row_length(A, i);
    return 10 + 0.5 * length * length;
}

double dense_newton_ticks(const Model *model)
{
    double ticks = dense_cholesky_ticks(model->n) + 2.0 * model->n * model->n + sparse_nonzeros(&model->H);
    for (int i = 0; i < model->m; i++) ticks += outer_product_ticks(&model->A, i);
    return ticks;
}

static void add_outer_product(const Sparse *A, int i, double weight, double *M)
{
    for (int e = A->start[i]; e < A->start[i + 1]; e++) {
        double *row = M + (size_t)A->index[e] * A->columns;
        double factor = weight * A->value[e];
        for (int f = A->start[i]; f <= e; f++) row[A->index[f]] += factor * A->value[f];
    }
}

bool dense_newton_factor(Newton *newton, const Budget *budget)
{
    const Model *model = newton->model;
    int n = model->n;
    double uncharged = 0;
    for (int j = 0; j < n; j++) {
        double *row = newton->cholesky + (size_t)j * n;
        vector_fill(n, 0, row);
        sparse_row_add(&model->H, j, 2, row);
        row[j] = newton->pivots[j];
        uncharged += 0.5 * n + sparse_row_length(&model->H, j);
        if (exhausted_after(budget, &uncharged)) return false;
    }
    for (int i = 0; i < model->m; i++) {
        add_outer_product(&model->A, i, -1 / newton->pivots[n + i], newton->cholesky);
        uncharged += outer_product_ticks(&model->A, i);
        if (exhausted_after(budget, &uncharged)) return false;
    }
    budget_charge(budget, uncharged);
    return dense_cholesky(n, newton->cholesky, budget);
}

void dense_newton_solve(const Newton *newton, double *b, const Budget *budget)
{
    const Model *model = newton->model;
    const double *minus_E = newton->pivots + model->n;
    double *w = b + model->n;
    for (int i = 0; i < model->m; i++) sparse_row_add(&model->A, i, -w[i] / minus_E[i], b);
    dense_cholesky_solve(model->n, newton->cholesky, b, budget);
    for (int i = 0; i < model->m; i++) w[i] = (w[i] - sparse_row_dot(&model->A, i, b)) / minus_E[i];
    budget_charge(budget, 10.0 * model->m + 2.0 * sparse_nonzeros(&model->A));
}
