#include "ipm/newton.h"

#include "linalg/vector.h"

/* A step that costs less than this is not worth the search for a cheaper method. */
#define NEGLIGIBLE_TICKS 2e4
/* The search for an order may cost as much as this many steps of the rival method. */
#define ORDERING_STEPS 3
/* With more products a variable than this, the factors never beat a few conjugate gradients. */
#define MOST_ROUGH_DEGREE 8.0
/* Iterative refinement that has not converged by then gains too little to pay for its solves. */
enum { MOST_REFINEMENTS = 4 };

/* Appends a row of `matrix`, times `factor` and moved right by `offset`, to the last row of K. */
static void append_row(const Sparse *matrix, int i, double factor, int offset, Sparse *K, int *count)
{
    for (int e = matrix->start[i]; e < matrix->start[i + 1]; e++) {
        K->index[*count] = matrix->index[e] + offset;
        K->value[(*count)++] = factor * matrix->value[e];
    }
}

static void fill_matrix(Newton *newton, bool with_products)
{
    const Model *model = newton->model;
    Sparse *K = &newton->K;
    for (int k = 0, n = model->n, count = 0; k < K->rows; k++) {
        if (k < n && with_products) append_row(&model->H, k, 2, 0, K, &count);
        append_row(k < n ? &model->At : &model->A, k < n ? k : k - n, 1, k < n ? n : 0, K, &count);
        K->start[k + 1] = count;
    }
}

mbqp_error sparse_newton_open(Newton *newton, bool with_products, double most_ticks, const Budget *budget)
{
    const Model *model = newton->model;
    int size = model->n + model->m;
    size_t entries =
        2 * (size_t)sparse_nonzeros(&model->A) + (with_products ? sparse_nonzeros(&model->H) : 0);
    mbqp_error error = sparse_new(&newton->arena, size, size, entries, &newton->K);
    if (error) return error;
    fill_matrix(newton, with_products);
    budget_charge(budget, 6.0 * (double)entries);
    error = ldl_open(&newton->ldl, &newton->K, most_ticks, budget);
    if (error || newton->varying != VARYING_ROWS) sparse_release(&newton->arena, &newton->K);
    if (error) ldl_close(&newton->ldl);
    return error;
}

static bool dense_fits(const Newton *newton)
{
    return (double)newton->model->n * newton->model->n * sizeof(double) <
           meter_room(newton->arena.meter) / 2.0;
}

/* With d entries a row in H, the factors cost at least n·d²/8. */
static mbqp_error try_sparse(Newton *newton, double rival_ticks, const Budget *budget)
{
    double entries = sparse_nonzeros(&newton->model->H), most_ticks = rival_ticks + NEGLIGIBLE_TICKS;
    if (!newton->exact && entries > MOST_ROUGH_DEGREE * newton->model->n) return MBQP_ERROR_STOPPED;
    if (entries * entries / (8.0 * newton->model->n) >= most_ticks) return MBQP_ERROR_STOPPED;
    Budget trial = budget_ticks(budget, ORDERING_STEPS * most_ticks);
    return sparse_newton_open(newton, true, most_ticks, &trial);
}

/* The dense method, unless one of the others is cheaper. */
static mbqp_error choose_method(Newton *newton, const Budget *budget)
{
    const Model *model = newton->model;
    double dense = dense_fits(newton) ? dense_newton_ticks(model) : INFINITY;
    double products = newton->varying ? INFINITY : matrix_free_product_ticks(newton);
    double H_entries = sparse_nonzeros(&model->H);
    newton->method = NEWTON_DENSE;
    if (!newton->exact && dense < NEGLIGIBLE_TICKS) return MBQP_OK;

    mbqp_error error = H_entries > 0 ? try_sparse(newton, smaller(dense, products), budget)
                                     : sparse_newton_open(newton, true, dense + NEGLIGIBLE_TICKS, budget);
    if (error != MBQP_ERROR_STOPPED) {
        newton->method = NEWTON_SPARSE;
        return error;
    }
    if (H_entries > 0 && products < dense) error = matrix_free_open(newton, dense - products, budget);
    if (error != MBQP_ERROR_STOPPED) {
        newton->method = NEWTON_MATRIX_FREE;
        return error;
    }
    return dense < INFINITY && !budget_exhausted(budget) ? MBQP_OK : MBQP_ERROR_STOPPED;
}

mbqp_error newton_open(Newton *newton, const Model *model, NewtonMethod method, bool exact, Varying varying,
                       const Budget *budget)
{
    *newton = (Newton){
        .model = model, .method = method, .exact = exact, .varying = varying, .arena = budget_arena(budget)};
    int size = model->n + model->m;
    newton->diagonal = NEW(&newton->arena, double, size);
    newton->regularisation = NEW(&newton->arena, double, size);
    newton->softness = NEW(&newton->arena, double, model->m);
    newton->pivots = NEW(&newton->arena, double, size);
    for (size_t k = 0; k < sizeof newton->work / sizeof *newton->work; k++)
        newton->work[k] = NEW(&newton->arena, double, size);
    mbqp_error error = arena_error(&newton->arena);
    if (!error && method == NEWTON_BY_STRUCTURE) error = choose_method(newton, budget);
    if (!error && method == NEWTON_SPARSE) error = sparse_newton_open(newton, true, INFINITY, budget);
    if (!error && method == NEWTON_MATRIX_FREE) error = matrix_free_open(newton, INFINITY, budget);
    if (error || newton->method != NEWTON_DENSE) return error;
    newton->cholesky = NEW(&newton->arena, double, (size_t)model->n * model->n);
    return arena_error(&newton->arena);
}

void newton_close(Newton *newton)
{
    ldl_close(&newton->ldl);
    arena_free(&newton->arena);
}

bool newton_factor(Newton *newton, const Budget *budget)
{
    const Model *model = newton->model;
    bool definite_only = newton->method == NEWTON_MATRIX_FREE; /* a preconditioner has to be */
    for (int k = 0; k < model->n + model->m; k++) {
        double entry = newton->diagonal[k] + newton->regularisation[k];
        double square = k < model->n ? 2 * model->H_diagonal[k] : 0;
        newton->pivots[k] = k < model->n ? entry + (definite_only ? fabs(square) : square)
                                         : -entry - newton->softness[k - model->n];
    }
    if (newton->method == NEWTON_DENSE) return dense_newton_factor(newton, budget);
    if (newton->method == NEWTON_MATRIX_FREE) return matrix_free_factor(newton, budget);
    if (newton->varying == VARYING_PRODUCTS) ldl_replace_block(&newton->ldl, &model->H, 2, budget);
    if (newton->varying == VARYING_ROWS) {
        fill_matrix(newton, true);
        ldl_replace_block(&newton->ldl, &newton->K, 1, budget);
    }
    return ldl_factor(&newton->ldl, newton->pivots, model->n, budget);
}

static void solve_with_factors(Newton *newton, double *b, const Budget *budget)
{
    if (newton->method == NEWTON_DENSE)
        dense_newton_solve(newton, b, budget);
    else
        ldl_solve(&newton->ldl, b, budget);
}

/* residual = b − Ku, with no regularisation. */
static void find_residual(const Newton *newton, const double *b, const double *u, double *residual,
                          const Budget *budget)
{
    const Model *model = newton->model;
    const double *w = u + model->n;
    for (int j = 0; j < model->n; j++)
        residual[j] = b[j] - (2 * model->H_diagonal[j] + newton->diagonal[j]) * u[j] -
                      2 * sparse_row_dot(&model->H, j, u) - sparse_row_dot(&model->At, j, w);
    for (int i = 0, k = model->n; i < model->m; i++, k++)
        residual[k] =
            b[k] - sparse_row_dot(&model->A, i, u) + (newton->diagonal[k] + newton->softness[i]) * w[i];
    budget_charge(budget, 8.0 * (model->n + model->m) + model_size(model) + sparse_nonzeros(&model->A));
}

/* The regularisations are about the squared inverse sizes of the unknowns, up to a common factor. */
static double scaled_norm(const Newton *newton, const double *u)
{
    double sum = 0;
    for (int k = 0; k < newton->model->n + newton->model->m; k++)
        sum += newton->regularisation[k] * u[k] * u[k];
    return sqrt(sum);
}

/* Iterative refinement takes out the effect of the regularisation, and of rounding in the factors. It goes on
 * while it at least halves the error, until the next correction would be below the tolerance. */
static void solve_and_refine(Newton *newton, double *u, const Budget *budget)
{
    int size = newton->model->n + newton->model->m;
    double *b = newton->work[0], *correction = newton->work[1];
    vector_copy(size, u, b);
    solve_with_factors(newton, u, budget);
    double norm = scaled_norm(newton, u), last = norm;
    for (int round = 0; round < (newton->exact ? MOST_REFINEMENTS : 1); round++) {
        if (round > 0 && budget_exhausted(budget)) return;
        find_residual(newton, b, u, correction, budget);
        solve_with_factors(newton, correction, budget);
        double change = scaled_norm(newton, correction);
        if (!(change <= last)) return;
        vector_add(size, 1, correction, u);
        if (change > last / 2 || change * change <= IPM_TOLERANCE * norm * last) return;
        last = change;
    }
}

bool newton_solve(Newton *newton, double *b, const Budget *budget)
{
    if (newton->method == NEWTON_MATRIX_FREE) return matrix_free_solve(newton, b, budget);
    if (newton->refines || newton->method == NEWTON_DENSE)
        solve_and_refine(newton, b, budget);
    else
        solve_with_factors(newton, b, budget);
    return true;
}
