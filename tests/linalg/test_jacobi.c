/* Jacobi's method, against the definition of an eigendecomposition. */
#include "linalg/jacobi.h"
#include "support/support.h"

#include <string.h>

enum { LARGEST = 12 };

/* Entries of −1, 0 and 1 give repeated and zero eigenvalues too. */
START_TEST(the_vectors_are_orthonormal_and_give_the_matrix_back)
{
    int n = _i;
    Random random = {(uint64_t)n};
    Account account = {0};
    Budget budget = budget_unlimited(&account);
    double given[LARGEST * LARGEST] = {0}, M[LARGEST * LARGEST], V[LARGEST * LARGEST];
    for (int p = 0; p < n; p++)
        for (int q = 0; q <= p; q++) given[p * n + q] = given[q * n + p] = random_between(&random, -1, 1);
    memcpy(M, given, sizeof M);
    jacobi_eigenvectors(n, M, V, &budget);
    for (int entry = 0; entry < n * n; entry++) {
        int p = entry / n, q = entry % n;
        double product = 0, rebuilt = 0;
        for (int k = 0; k < n; k++) {
            product += V[p * n + k] * V[q * n + k];
            rebuilt += V[k * n + p] * M[k * n + k] * V[k * n + q];
        }
        ck_assert_double_eq_tol(product, p == q, 1e-14);
        ck_assert_double_eq_tol(rebuilt, given[entry], 1e-13);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_vectors_are_orthonormal_and_give_the_matrix_back, 1, LARGEST + 1);
}
