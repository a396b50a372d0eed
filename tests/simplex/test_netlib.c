/* Some quick ones among Netlib's LPs, against their published values. */
#include "support/support.h"

#include "io/io.h"
#include "simplex/simplex.h"

static const struct {
    const char *file;
    LpStatus status;
    double optimum;
} instances[] = {
    {"netlib/afiro.mps.gz", LP_OPTIMAL, -464.753143},
    {"netlib/degen2.mps.gz", LP_OPTIMAL, -1435.178},
    {"netlib/e226.mps.gz", LP_OPTIMAL, -11.6389291},
    {"netlib/forplan.mps.gz", LP_OPTIMAL, -664.218961},
    {"netlib/pilot4.mps.gz", LP_OPTIMAL, -2581.13926},
    {"netlib/stair.mps.gz", LP_OPTIMAL, -251.266951},
    {"netlib-infeasible/cplex2.mps.gz", LP_INFEASIBLE, INFINITY},
    {"netlib-infeasible/klein2.mps.gz", LP_INFEASIBLE, INFINITY},
    {"netlib-unbounded/gas11.mps.gz", LP_UNBOUNDED, -INFINITY},
};

START_TEST(reaches_the_published_outcome)
{
    Account account = {0};
    Budget budget = budget_unlimited(&account);
    Model model;
    assert_ok(
        model_read((Source){.path = data_path(instances[_i].file)}, (ReadOptions){0}, &budget, &model, NULL));
    Simplex *lp;
    LpStatus status;
    assert_ok(simplex_open(&lp, &model, &budget));
    assert_ok(simplex_solve(lp, &budget, &status));
    ck_assert_int_eq(status, instances[_i].status);
    assert_close(simplex_bound(lp), instances[_i].optimum, 1e-7);
    if (status != LP_INFEASIBLE)
        ck_assert_double_le(model_violation(&model, simplex_primal(lp)).amount, FEASIBILITY_TOLERANCE);
    simplex_close(lp);
    model_free(&model);
}
END_TEST

void add_tests(TCase *tests)
{
    data_path(instances[0].file);
    tcase_add_loop_test(tests, reaches_the_published_outcome, 0, sizeof instances / sizeof *instances);
}
