/* The quadratic rows in the extended formulation. Each side of a row takes the first of these forms that
 * fits:
 *
 *   - a second-order cone (cones.h);
 *   - a linear row in (x, w) in which the convex blocks are sums of squares (squares.h), so that a dense
 * block of k variables takes k squares and not k² products;
 *   - a linear row in (x, w), term by term. */
#ifndef MBQP_RELAX_LP_LIFTED_ROWS_H
#define MBQP_RELAX_LP_LIFTED_ROWS_H

#include "relax/lp/squares.h"

/* sign·(the linear part of quadratic row i) + Σ terms[first..end), within the sides. */
typedef struct {
    int i, first, end;
    double sign;
    RowSides sides;
} PlannedRow;

/* The rows, while their products have no numbers yet. `{0}` is empty, and it lives in the builder's arena. */
typedef struct {
    PlannedRow *rows;
    int count, capacity;
    TermList terms;
} RowPlan;

/* Before products_number: adds the z, the cones and the products. With `plain`, all rows go term by term. */
mbqp_error plan_quadratic_rows(RowPlan *plan, Lifted *lifted, ModelBuilder *builder, bool plain,
                               const Budget *budget);

/* After it: adds the rows, and the cones' shares. */
void add_quadratic_rows(const RowPlan *plan, Lifted *lifted, ModelBuilder *builder);

#endif
