/* Dense and sparse factorisations, checked by multiplying back. */
#include "support/support.h"

#include "linalg/dense.h"
#include "linalg/ldl.h"
#include "linalg/vector.h"
#include "model/convexity.h"

static double *random_array(Arena *arena, Random *random, int count)
{
    double *array = NEW(arena, double, count);
    for (int k = 0; k < count; k++) array[k] = random_normal(random);
    return array;
}

START_TEST(products_follow_their_definition)
{
    enum { ROWS = 5, COLUMNS = 7, INNER = 3 };
    Budget budget = budget_unlimited(&(Account){0});
    Arena arena = {0};
    Random random = {1};
    Orientation A_is = _i & 1 ? TRANSPOSED : AS_STORED, B_is = _i & 2 ? TRANSPOSED : AS_STORED;
    double *A = random_array(&arena, &random, ROWS * INNER);
    double *B = random_array(&arena, &random, INNER * COLUMNS);
    double *C = random_array(&arena, &random, ROWS * COLUMNS);
    double *before = CLONE(&arena, double, C, ROWS *COLUMNS);
    dense_multiply(ROWS, COLUMNS, INNER, 2, A, A_is, B, B_is, 3, C, &budget);
    for (int i = 0; i < ROWS; i++)
        for (int j = 0; j < COLUMNS; j++) {
            double sum = 0;
            for (int k = 0; k < INNER; k++)
                sum += A[A_is ? k * ROWS + i : i * INNER + k] * B[B_is ? j * INNER + k : k * COLUMNS + j];
            assert_close(C[i * COLUMNS + j], 2 * sum + 3 * before[i * COLUMNS + j], 1e-13);
        }
    arena_free(&arena);
}
END_TEST

START_TEST(cholesky_solves_a_gram_system)
{
    int n = _i ? 200 : 3, inner = 2 * n;
    Budget budget = budget_unlimited(&(Account){0});
    Arena arena = {0};
    Random random = {2};
    double *V = random_array(&arena, &random, n * inner), *x = random_array(&arena, &random, n);
    double *G = NEW(&arena, double, n *n), *half = NEW(&arena, double, inner), *b = NEW(&arena, double, n);
    dense_multiply_vector(n, inner, V, TRANSPOSED, x, half, &budget);
    dense_multiply_vector(n, inner, V, AS_STORED, half, b, &budget);
    dense_gram(n, inner, V, G, &budget);
    ck_assert(dense_cholesky(n, G, &budget));
    dense_cholesky_solve(n, G, b, &budget);
    for (int j = 0; j < n; j++) assert_close(b[j], x[j], 1e-10);
    dense_gram(n, inner, V, G, &budget);
    G[n * n - 1] = 0;
    ck_assert(!dense_cholesky(n, G, &budget));
    arena_free(&arena);
}
END_TEST

START_TEST(ldl_solves_quasi_definite_systems)
{
    Budget budget = budget_unlimited(&(Account){0});
    Random random = {_i};
    int n = 1 + 9 * _i, positives = n / 2;
    Model model = random_model(&random, (Shape){.binaries = n, .density = _i % 3 ? 3.0 / n : 0.7});
    double *x = random_array(&model.arena, &random, n);
    double *diagonal = NEW(&model.arena, double, n), *b = NEW(&model.arena, double, n);
    for (int j = 0; j < n; j++) {
        diagonal[j] = (j < positives ? 11 : -11) * (1 + sparse_row_length(&model.H, j));
        b[j] = diagonal[j] * x[j] + sparse_row_dot(&model.H, j, x);
    }
    Ldl ldl;
    assert_ok(ldl_open(&ldl, &model.H, INFINITY, &budget));
    ck_assert(!ldl_factor(&ldl, diagonal, positives + 1, &budget));
    ck_assert(ldl_factor(&ldl, diagonal, positives, &budget));
    ldl_solve(&ldl, b, &budget);
    for (int j = 0; j < n; j++) assert_close(b[j], x[j], 1e-10);
    ldl_close(&ldl);
    model_free(&model);
}
END_TEST

/* Row by row, a grid of side s fills in s³ entries; a good order needs O(s² log s). */
START_TEST(the_order_keeps_a_grid_sparse)
{
    enum { SIDE = 50 };
    Budget budget = budget_unlimited(&(Account){0});
    ModelBuilder builder = {0};
    for (int j = 0; j < SIDE * SIDE; j++) {
        builder_add_binary(&builder);
        if (j % SIDE > 0) builder_add_product(&builder, j - 1, j, 1);
        if (j >= SIDE) builder_add_product(&builder, j - SIDE, j, 1);
    }
    Model model;
    Ldl ldl;
    assert_ok(builder_finish(&builder, &model));
    assert_ok(ldl_open(&ldl, &model.H, INFINITY, &budget));
    ck_assert_int_lt(sparse_nonzeros(&ldl.Lt), SIDE * SIDE * SIDE / 3);
    ldl_close(&ldl);
    ck_assert_int_eq(ldl_open(&ldl, &model.H, 1000, &budget), MBQP_ERROR_STOPPED);
    ldl_close(&ldl);
    model_free(&model);
}
END_TEST

/* Jacobi's rotation in the plane of p and q, which clears that entry of the symmetric M. */
static void rotate(int n, double *M, int p, int q)
{
    if (M[p * n + q] == 0) return;
    double angle = atan(2 * M[p * n + q] / (M[q * n + q] - M[p * n + p])) / 2;
    for (int side = 0; side < 2; side++)
        for (int k = 0; k < n; k++) {
            double *a = &M[side ? k * n + p : p * n + k], *b = &M[side ? k * n + q : q * n + k];
            double turned = cos(angle) * *a - sin(angle) * *b;
            *b = sin(angle) * *a + cos(angle) * *b;
            *a = turned;
        }
}

static double least_eigenvalue(int n, double *M)
{
    enum { SWEEPS = 10 };
    for (int sweep = 0; sweep < SWEEPS; sweep++)
        for (int p = 0; p < n; p++)
            for (int q = p + 1; q < n; q++) rotate(n, M, p, q);
    double least = INFINITY;
    for (int j = 0; j < n; j++) least = smaller(least, M[j * n + j]);
    return least;
}

START_TEST(convexity_agrees_with_the_least_eigenvalue)
{
    enum { N = 30 };
    Budget budget = budget_unlimited(&(Account){0});
    Random random = {_i};
    Model model =
        random_model(&random, (Shape){.continuous = N, .density = _i % 4 ? 0.15 : 0.6, .convex = true});
    for (int j = 0; _i % 3 && j < N; j++) model.H_diagonal[j] *= 0.5 + 0.5 * _i / 40;
    double M[N * N] = {0};
    for (int j = 0; j < N; j++) {
        sparse_row_add(&model.H, j, 1, M + j * N);
        M[j * N + j] = model.H_diagonal[j];
    }
    Convexity convexity;
    assert_ok(model_convexity(&model, &budget, &convexity));
    ck_assert_int_eq(convexity, least_eigenvalue(N, M) > -1e-11 ? CONVEX : NONCONVEX);
    model_free(&model);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, products_follow_their_definition, 0, 4);
    tcase_add_loop_test(tests, cholesky_solves_a_gram_system, 0, 2);
    tcase_add_loop_test(tests, ldl_solves_quasi_definite_systems, 0, 25);
    tcase_add_test(tests, the_order_keeps_a_grid_sparse);
    tcase_add_loop_test(tests, convexity_agrees_with_the_least_eigenvalue, 0, 40);
}
