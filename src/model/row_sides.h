/* The sides of a row, linear or quadratic. */
#ifndef MBQP_MODEL_ROW_SIDES_H
#define MBQP_MODEL_ROW_SIDES_H

#include "base/minmax.h"

#include <math.h>
#include <stdbool.h>

/* lower ≤ the row's activity ≤ upper. A row that was derived by rounded arithmetic may miss a solution of the
 * user's model by `error`, beyond the last digit of its sides. Every proof that uses the row allows for that.
 */
typedef struct {
    double lower, upper, error;
} RowSides;

static inline bool is_free_row(RowSides sides)
{
    return sides.lower == -INFINITY && sides.upper == INFINITY;
}

/* Infinite for a value that is not finite. */
static inline double distance_outside(double value, double lower, double upper)
{
    return isfinite(value) ? larger(0, larger(lower - value, value - upper)) : INFINITY;
}

#endif
