/* That presolve and propagation do find what the manual says of quadratic rows and general integers. That
 * they lose no optimum is for the structured test. */
#include "support/api.h"

#include "io/io.h"
#include "model/domain.h"
#include "presolve/presolve.h"

#include <stdio.h>
#include <string.h>

static Model model_of(const char *text)
{
    Model model;
    Account account = {0};
    Budget budget = budget_unlimited(&account);
    assert_ok(model_read((Source){"model.lp", text, strlen(text)}, (ReadOptions){0}, &budget, &model, NULL));
    return model;
}

static const struct {
    const char *rows;
    double lower[3], upper[3];
} boxes[] = {
    {"[ x^2 + y * z ] <= 10\nbounds\n x free\n 1 <= y <= 4\n 1 <= z <= 20\n", {-3, 1, 1}, {3, 4, 10}},
    {"- 4 x + [ x^2 ] >= 5\nbounds\n x <= 9\n y <= 1\n z <= 1\n", {5, 0, 0}, {9, 1, 1}},
    {"[ x * y ] = 0\nbounds\n x free\n 2 <= y <= 3\n z <= 1\n", {0, 2, 0}, {0, 3, 1}},
    {"[ x * y ] >= 7\nbounds\n -5 <= x <= 5\n -1 <= y <= 2\n z <= 1\ngeneral\n x y\n", {4, 2, 0}, {5, 2, 1}},
    {"[ x^2 - y * z ] <= 0\nbounds\n x free\n z = 0\n y <= 1\n", {0, 0, 0}, {0, 1, 0}}};

START_TEST(a_quadratic_row_gives_the_box_that_algebra_does)
{
    char text[256];
    snprintf(text, sizeof text, "min\n 0 x + 0 y + 0 z\nst\n %send\n", boxes[_i].rows);
    Model model = model_of(text);
    Account account = {0};
    Budget budget = budget_unlimited(&account);
    Domain domain;
    assert_ok(domain_open(&domain, &model, &budget));
    ck_assert(domain_propagate(&domain, &budget));
    for (int j = 0; j < 3; j++) {
        ck_assert(domain.lower[j] <= boxes[_i].lower[j] && domain.upper[j] >= boxes[_i].upper[j]);
        assert_close(domain.lower[j], boxes[_i].lower[j], 1e-5);
        assert_close(domain.upper[j], boxes[_i].upper[j], 1e-5);
    }
    domain_close(&domain);
    model_free(&model);
}
END_TEST

/* Each with its optimum, in closed form. */
static const struct {
    const char *text;
    double optimum;
} disguised[] = {
    {"min\n s + t\nst\n s + 2 x - [ x^2 ] >= 0\n t - [ y^2 ] = 0\n x + y >= 3\nbounds\n s free\n t "
     "free\nend\n",
     1},
    {"min\n s + t + 3 a + 3 b\nst\n [ x^2 - s * a ] <= 0\n [ y^2 - t * b ] <= 0\n x + y = 4\nbinary\n a "
     "b\nend\n",
     14},
    {"min\n - x - 2 y + b\nst\n x + [ b * x - b * y ] <= 2\n x + y <= 9\nbounds\n y <= 6\nbinary\n b\nend\n",
     -14},
    {"min\n 3 a + 4 b + [ 2 a * x + 4 b * y ] / 2\nst\n [ a * x + b * y ] >= 7\nbounds\n x <= 4\n y <= "
     "8\nbinary\n a b\nend\n",
     17}};

START_TEST(an_mbqp_in_disguise_is_found)
{
    Model model = model_of(disguised[_i].text);
    Account account = {0};
    Budget budget = budget_unlimited(&account);
    Incumbent incumbent;
    Presolved presolved;
    assert_ok(incumbent_open(&incumbent, &model, &budget));
    assert_ok(presolve_open(&presolved, &incumbent, &budget));
    ck_assert(has_quadratic_rows(&model) && !has_quadratic_rows(presolved.incumbent->model));
    double x[8];
    assert_close(enumerate_optimum(presolved.incumbent->model, x), disguised[_i].optimum, 1e-7);
    incumbent_offer(presolved.incumbent, x, "test", &budget);
    assert_close(incumbent.best.objective, disguised[_i].optimum, 1e-7);
    presolve_close(&presolved);
    incumbent_close(&incumbent);
    model_free(&model);
}
END_TEST

START_TEST(parity_refutes_a_row_of_free_integers)
{
    Model model = model_of("min\n 0 x\nst\n 6 x - 4 y = 1\nbounds\n x free\n y free\ngeneral\n x y\nend\n");
    Account account = {0};
    Budget budget = budget_unlimited(&account);
    Incumbent incumbent;
    Presolved presolved;
    assert_ok(incumbent_open(&incumbent, &model, &budget));
    assert_ok(presolve_open(&presolved, &incumbent, &budget));
    ck_assert(incumbent.proved.bound == INFINITY);
    presolve_close(&presolved);
    incumbent_close(&incumbent);
    model_free(&model);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_quadratic_row_gives_the_box_that_algebra_does, 0,
                        sizeof boxes / sizeof *boxes);
    tcase_add_loop_test(tests, an_mbqp_in_disguise_is_found, 0, sizeof disguised / sizeof *disguised);
    tcase_add_test(tests, parity_refutes_a_row_of_free_integers);
}
