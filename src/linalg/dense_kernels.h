/* The kernels under dense.h. dense_blas.c has them from OpenBLAS and LAPACKE, and dense_plain.c as plain
 * loops for a build without those. No size is 0. */
#ifndef MBQP_LINALG_DENSE_KERNELS_H
#define MBQP_LINALG_DENSE_KERNELS_H

#include "linalg/dense.h"

/* What a multiply-add costs in a product of two matrices. */
#ifdef MBQP_HAVE_BLAS
#define TICKS_PER_BLOCKED_PRODUCT 0.07
#else
#define TICKS_PER_BLOCKED_PRODUCT 0.5
#endif

void kernel_multiply(int rows, int columns, int inner, double alpha, const double *A, Orientation A_is,
                     const double *B, Orientation B_is, double beta, double *C);
void kernel_multiply_vector(int rows, int columns, const double *M, Orientation M_is, const double *x,
                            double *y);
void kernel_gram(int n, int inner, const double *V, double *G);

/* Works out `count` rows of the Cholesky factor from row `first` on, given the rows before them. */
bool kernel_cholesky_rows(int n, double *M, int first, int count);

void kernel_triangular_solve(int n, const double *L, Orientation L_is, double *b);

#endif
