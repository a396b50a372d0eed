#include "relax/lp/mccormick.h"

#include "base/minmax.h"

#include <assert.h>

static void append(EnvelopeRow *row, int j, double value)
{
    row->index[row->length] = j;
    row->value[row->length] = value;
    row->length += value != 0;
}

EnvelopeRow envelope_row(int w, int j, int k, double a, double b, bool nonnegative)
{
    assert(isfinite(a) && isfinite(b) && w != j && w != k);
    double rounding = rounding_of_product(a, b);
    EnvelopeRow row = {0};
    append(&row, w, 1);
    if (j == k) {
        append(&row, j, -(a + b));
        if (a != b) rounding += rounding_of_product(a + b, larger(fabs(a), fabs(b)));
    } else {
        append(&row, j, -b);
        append(&row, k, -a);
    }
    row.lower = nonnegative ? -a * b - rounding : -INFINITY;
    row.upper = nonnegative ? INFINITY : -a * b + rounding;
    return row;
}
