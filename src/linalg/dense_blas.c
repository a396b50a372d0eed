/* The dense kernels from OpenBLAS and LAPACKE. LAPACK stores by columns, so our lower triangle is its upper
 * one; saying so keeps LAPACKE from allocating. */
#include "linalg/dense_kernels.h"

#ifdef MBQP_HAVE_BLAS
#include <cblas.h>
#include <lapacke.h>

/* The solver decides how many threads run, and BLAS adds none of its own. */
static void keep_to_one_thread(void)
{
    if (openblas_get_num_threads() > 1) openblas_set_num_threads(1);
}

static enum CBLAS_TRANSPOSE transposition(Orientation orientation)
{
    return orientation == TRANSPOSED ? CblasTrans : CblasNoTrans;
}

void kernel_multiply(int rows, int columns, int inner, double alpha, const double *A, Orientation A_is,
                     const double *B, Orientation B_is, double beta, double *C)
{
    keep_to_one_thread();
    cblas_dgemm(CblasRowMajor, transposition(A_is), transposition(B_is), rows, columns, inner, alpha, A,
                A_is == TRANSPOSED ? rows : inner, B, B_is == TRANSPOSED ? inner : columns, beta, C, columns);
}

void kernel_multiply_vector(int rows, int columns, const double *M, Orientation M_is, const double *x,
                            double *y)
{
    keep_to_one_thread();
    cblas_dgemv(CblasRowMajor, transposition(M_is), rows, columns, 1, M, columns, x, 1, 0, y, 1);
}

void kernel_gram(int n, int inner, const double *V, double *G)
{
    keep_to_one_thread();
    cblas_dsyrk(CblasRowMajor, CblasLower, CblasNoTrans, n, inner, 1, V, inner, 0, G, n);
}

/* L₂₁ = M₂₁L₁₁⁻ᵀ, and L₂₂L₂₂ᵀ = M₂₂ − L₂₁L₂₁ᵀ. */
bool kernel_cholesky_rows(int n, double *M, int first, int count)
{
    double *left = M + (size_t)first * n;
    double *corner = left + first;
    keep_to_one_thread();
    if (first > 0) {
        cblas_dtrsm(CblasRowMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit, count, first, 1, M, n,
                    left, n);
        cblas_dsyrk(CblasRowMajor, CblasLower, CblasNoTrans, count, first, -1, left, n, 1, corner, n);
    }
    return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', count, corner, n) == 0;
}

void kernel_triangular_solve(int n, const double *L, Orientation L_is, double *b)
{
    cblas_dtrsv(CblasRowMajor, CblasLower, transposition(L_is), CblasNonUnit, n, L, n, b, 1);
}
#endif
