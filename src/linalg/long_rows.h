/* A row product for loops that spend their time in long rows. */
#ifndef MBQP_LINALG_LONG_ROWS_H
#define MBQP_LINALG_LONG_ROWS_H

#include "linalg/sparse.h"

/* sparse_row_dot, in four running sums so that the additions overlap. */
static inline double long_row_dot(const Sparse *matrix, int i, const double *x)
{
    const double *value = matrix->value;
    const int *index = matrix->index;
    double a = 0, b = 0, c = 0, d = 0;
    int k = matrix->start[i], end = matrix->start[i + 1];
    for (; k + 4 <= end; k += 4) {
        a += value[k] * x[index[k]];
        b += value[k + 1] * x[index[k + 1]];
        c += value[k + 2] * x[index[k + 2]];
        d += value[k + 3] * x[index[k + 3]];
    }
    for (; k < end; k++) a += value[k] * x[index[k]];
    return (a + b) + (c + d);
}

/* What the products of all rows cost. A long x no longer fits in the fast caches. */
static inline double long_rows_ticks(const Sparse *matrix)
{
    enum { CACHED_COLUMNS = 20000 };
    return (matrix->columns > CACHED_COLUMNS ? 3 : 0.9) * sparse_nonzeros(matrix);
}

#endif
