/* Interval arithmetic (Moore, 1966): ranges that are sure to hold a result, rounding included. */
#ifndef MBQP_LINALG_INTERVAL_H
#define MBQP_LINALG_INTERVAL_H

typedef struct {
    double lower, upper;
} Interval;

/* A bound on the rounding error of a·b, which is 0 for small integers. */
double rounding_of_product(double a, double b);

/* The values that the product of two variables can take, and those of the square of one. */
Interval product_range(Interval first, Interval second);
Interval square_range(Interval range);

#endif
