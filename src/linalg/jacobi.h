/* Jacobi's eigenvalue method (1846), for small dense symmetric matrices. Each plane rotation makes one entry
 * off the diagonal 0, and sweeps over all of them converge quadratically; see Golub and Van Loan, "Matrix
 * Computations". */
#ifndef MBQP_LINALG_JACOBI_H
#define MBQP_LINALG_JACOBI_H

#include "base/budget.h"

/* Turns the n × n matrix M into the diagonal Λ, and fills V so that M was VᵀΛV: its rows are the
 * eigenvectors. */
void jacobi_eigenvectors(int n, double *M, double *V, const Budget *budget);

#endif
