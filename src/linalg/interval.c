#include "linalg/interval.h"

#include "base/minmax.h"

#include <float.h>
#include <stdbool.h>

/* Products of integers below this are exact. */
#define EXACT_FACTOR 0x1p26

static bool is_small_integer(double value)
{
    return fabs(value) < EXACT_FACTOR && value == (int)value;
}

double rounding_of_product(double a, double b)
{
    return is_small_integer(a) && is_small_integer(b) ? 0 : DBL_EPSILON * fabs(a * b);
}

/* Widens the range to hold ab, where 0·∞ = 0. */
static void include_product(Interval *range, double a, double b)
{
    double product = a == 0 || b == 0 ? 0 : a * b;
    double rounding = isfinite(product) && product != 0 ? rounding_of_product(a, b) : 0;
    range->lower = smaller(range->lower, product - rounding);
    range->upper = larger(range->upper, product + rounding);
}

Interval product_range(Interval first, Interval second)
{
    Interval range = {INFINITY, -INFINITY};
    include_product(&range, first.lower, second.lower);
    include_product(&range, first.lower, second.upper);
    include_product(&range, first.upper, second.lower);
    include_product(&range, first.upper, second.upper);
    return range;
}

Interval square_range(Interval range)
{
    Interval magnitude = {fabs(clamp(0, range.lower, range.upper)), larger(-range.lower, range.upper)};
    return product_range(magnitude, magnitude);
}
