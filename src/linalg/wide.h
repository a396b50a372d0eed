/* Sums in twice the precision of a double, for the few that cancel too much to be trusted otherwise. Each
 * product and each addition is split, without error, into its rounded value and the rest (Ogita, Rump and
 * Oishi's compensated dot product). */
#ifndef MBQP_LINALG_WIDE_H
#define MBQP_LINALG_WIDE_H

#include "linalg/sparse.h"

#include <math.h>

/* The number high + low. */
typedef struct {
    double high, low;
} Wide;

/* sum += a·b */
static inline void wide_add_product(Wide *sum, double a, double b)
{
    double product = a * b;
    double total = sum->high + product;
    double taken = total - sum->high;
    sum->low += fma(a, b, -product) + ((sum->high - (total - taken)) + (product - taken));
    sum->high = total;
}

/* sum += (Mx)ᵢ */
static inline void wide_add_row(Wide *sum, const Sparse *matrix, int i, const double *x)
{
    for (int k = matrix->start[i]; k < matrix->start[i + 1]; k++)
        wide_add_product(sum, matrix->value[k], x[matrix->index[k]]);
}

static inline double wide_value(Wide sum)
{
    return sum.high + sum.low;
}

#endif
