/* Convex rows and cones in their disguises. The LP bound must reach the optimum, which is known in closed
 * form, with no branching and with no upper bounds; and it must not take a double cone for a convex one. */
#include "relax/lp/lifted.h"
#include "relax/lp/lp_bound.h"
#include "support/support.h"

enum { X, Y, Z, VARIABLES, ONE = -1, MOST_TERMS = 7 };

/* min cost·(x, y, z) subject to Σ terms ≤ rhs and link·(x, y, z) ≤ 0. */
static const struct {
    Triplet terms[MOST_TERMS];
    double rhs, link[VARIABLES], lower[VARIABLES], cost[VARIABLES];
    int cones, products;
    double optimum;
} cases[] = {
    /* x² + y² ≤ z² */
    {{{X, X, 1}, {Y, Y, 1}, {Z, Z, -1}}, 0, {0}, {3, 4, 0}, {0, 0, 1}, 1, 0, 5},
    /* x² ≤ y·z, where y + 4z ≥ 4·√(y·z) */
    {{{X, X, 1}, {Y, Z, -1}}, 0, {0}, {3, 0, 0}, {0, 1, 4}, 1, 0, 12},
    /* x·y ≥ 4 */
    {{{X, Y, -1}}, -4, {0}, {0, 0, 0}, {1, 4, 0}, 1, 0, 8},
    /* (x − 1)² + (y − 2)² + 144 ≤ (z + 1)², multiplied out */
    {{{X, X, 1}, {X, ONE, -2}, {Y, Y, 1}, {Y, ONE, -4}, {Z, Z, -1}, {Z, ONE, -2}},
     -148,
     {0},
     {4, 6, 0},
     {0, 0, 1},
     1,
     0,
     12},
    /* 1/x ≥ 1/y + 1/z, a queue's delay. Only the row x ≤ y makes it convex. */
    {{{X, Y, 1}, {X, Z, 1}, {Y, Z, -1}}, 0, {1, -1, 0}, {1, 0, 0}, {0, 1, 4}, 1, 0, 9},
    /* A dense block in a cone: x² + x·y + y² ≤ z² */
    {{{X, X, 1}, {X, Y, 1}, {Y, Y, 1}, {Z, Z, -1}}, 0, {0}, {3, 5, 0}, {0, 0, 1}, 1, 0, 7},
    /* An ellipse, of two squares: x² + x·y + y² ≤ 3 */
    {{{X, X, 1}, {X, Y, 1}, {Y, Y, 1}}, 3, {0}, {-INFINITY, -INFINITY, 0}, {1, 1, 0}, 0, 2, -2},
    /* Both halves of x² + y² ≤ z² are there. */
    {{{X, X, 1}, {Y, Y, 1}, {Z, Z, -1}}, 0, {0}, {3, 4, -6}, {0, 0, 1}, 0, 3, -6},
};

static Model model_of(int c)
{
    ModelBuilder builder = {0};
    int row = builder_add_row(&builder, -INFINITY, cases[c].rhs),
        link = builder_add_row(&builder, -INFINITY, 0);
    for (int j = 0; j < VARIABLES; j++) {
        builder_add_continuous(&builder, cases[c].lower[j], INFINITY);
        builder_add_linear(&builder, j, cases[c].cost[j]);
        builder_add_entry(&builder, link, j, cases[c].link[j]);
    }
    for (const Triplet *term = cases[c].terms; term->value != 0; term++)
        if (term->column == ONE)
            builder_add_entry(&builder, row, term->row, term->value);
        else
            builder_add_row_product(&builder, row, term->row, term->column, term->value);
    Model model;
    assert_ok(builder_finish(&builder, &model));
    return model;
}

START_TEST(the_root_bound_is_the_optimum)
{
    Account account = {0};
    Budget budget = budget_unlimited(&account);
    Model model = model_of(_i);
    Lifted lifted;
    assert_ok(lifted_open(&lifted, &model, model.lower, model.upper, false, &budget));
    ck_assert_int_eq(lifted.cones.count, cases[_i].cones);
    ck_assert_int_eq(lifted.products.count, cases[_i].products);
    lifted_close(&lifted);

    NodeBound bound;
    NodeResult result;
    assert_ok(lp_bound_open(&bound, &model, false, &budget));
    assert_ok(bound_box(&model, &bound, &(NodeBox){model.lower, model.upper, INFINITY, 0, false}, &budget,
                        &result));
    ck_assert(result.bound <= cases[_i].optimum);
    assert_close(result.bound, cases[_i].optimum, 1e-6);
    node_bound_close(&bound);
    model_free(&model);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_root_bound_is_the_optimum, 0, sizeof cases / sizeof *cases);
}
