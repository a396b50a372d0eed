/* What the test programs share: seeded random models, and answers that owe nothing to the solver. */
#ifndef MBQP_TESTS_SUPPORT_H
#define MBQP_TESTS_SUPPORT_H

#include "base/budget.h"
#include "base/random.h"
#include "model/builder.h"
#include "model/incumbent.h"

#include <check.h>

/* Each test program defines this. */
void add_tests(TCase *tests);

#define assert_ok(call) ck_assert_int_eq(call, MBQP_OK)

/* Equal within a relative tolerance; equal infinities pass. */
#define assert_close(actual, expected, tolerance)                                                            \
    assert_close_at(actual, expected, tolerance, __FILE__, __LINE__)
void assert_close_at(double actual, double expected, double tolerance, const char *file, int line);

/* The path of a file in the public instance collection, which is in $MBQP_DATA or ../shared/data. If
 * that is absent, or gzipped in a build without zlib, ends the program as skipped: call it first in
 * add_tests. Lasts until the next call. */
const char *data_path(const char *name);

typedef struct {
    int binaries, continuous, rows;
    double density; /* of H */
    bool convex;    /* H is positive semidefinite */
} Shape;

/* Small integer coefficients, bounded continuous variables after the binaries, and rows of many kinds:
 * cardinality, one-hot, knapsack, implication, general, ranged. Some of the models are infeasible. */
Model random_model(Random *random, Shape shape);

/* The least f over all solutions, or INFINITY, with a minimiser in `best` unless that is NULL. It tries
 * every assignment of the binaries and, for up to three continuous variables, which must be bounded,
 * the stationary point of every face. */
double enumerate_optimum(const Model *model, double *best);

#endif
