/* The interior point method against the published optima of Maros and Mészáros's convex programs. */
#include "support/support.h"

#include "io/io.h"
#include "ipm/ipm.h"

#include <stdio.h>

static const struct {
    const char *name;
    double optimum;
} PROGRAMS[] = {{"CVXQP1_S", 1.1590718e+04}, {"DPKLO1", 3.7009622e-01},    {"DUALC1", 6.1552508e+03},
                {"GOULDQP2", 1.8427534e-04}, {"PRIMALC1", -6.1552508e+03}, {"QBRANDY", 2.8375115e+04},
                {"QISRAEL", 2.5347838e+07},  {"QRECIPE", -2.6661600e+02},  {"QSCFXM1", 1.6882692e+07}};

START_TEST(reaches_and_proves_the_published_optimum)
{
    char name[64];
    snprintf(name, sizeof name, "maros-meszaros/%s.QPS.gz", PROGRAMS[_i].name);
    Budget budget = budget_unlimited(&(Account){0});
    Model model;
    IpmResult result;
    assert_ok(model_read((Source){.path = data_path(name)}, (ReadOptions){0}, &budget, &model, NULL));
    assert_ok(ipm_solve(&model, &(IpmSettings){0}, &budget, &result));
    ck_assert_int_eq(result.status, IPM_OPTIMAL);
    ck_assert_double_le(result.violation, FEASIBILITY_TOLERANCE);
    assert_close(result.objective, PROGRAMS[_i].optimum, 1e-6);
    assert_close(result.bound, PROGRAMS[_i].optimum, 1e-6);
    ipm_result_free(&result);
    model_free(&model);
}
END_TEST

void add_tests(TCase *tests)
{
    data_path("maros-meszaros/CVXQP1_S.QPS.gz");
    tcase_add_loop_test(tests, reaches_and_proves_the_published_optimum, 0,
                        sizeof PROGRAMS / sizeof *PROGRAMS);
}
