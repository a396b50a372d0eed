/* General integers, quadratic rows and logical constraints through the public API: the builder, the check,
 * the start, the pool, sessions and certificates. */
#include "support/api.h"

#include <stdio.h>

static mbqp_model *model_of(const char *text)
{
    put_file("model.lp", text);
    mbqp_solver *solver = solver_with("seed=0");
    mbqp_model *model;
    mbqp_message message = {""};
    ck_assert_msg(!mbqp_model_read(solver, "model.lp", &model, &message), "%s", message.text);
    mbqp_solver_free(solver);
    return model;
}

/* The variables are k, s, b, x, y, z. */
static const char EVERY_KIND[] =
    "max k + s + b + x + y + z st disc: [ k^2 ] <= 10 on: b = 1 -> s <= 2 sum: s + x <= 9\n"
    "bounds k free 3 <= s <= 8 x <= 2 y <= 1 z <= 4\nbin b\ngen k\nsemi s\n"
    "sos\n near: S2:: x:1 y:2 z:3\nend";

static const struct {
    double x[6];
    const char *fault;
} points[] = {
    {{-3, 0, 1, 0, 1, 4}, ""},
    {{3, 3 - 9e-7, 0, 9e-7, 1, 4}, ""},
    {{4, 0, 0, 0, 0, 0}, "row disc is 16, above its upper bound 10"},
    {{1.5, 0, 0, 0, 0, 0}, "variable k is 1.5, which is not an integer"},
    {{0, 1, 0, 0, 0, 0}, "variable s is 1, below its lower bound 3, and not 0"},
    {{0, 5, 1, 0, 0, 0}, "indicator on is on, as b is 1, and its row is 5, above its upper bound 2"},
    {{0, 0, 0, 2, 0, 3}, "set near allows only two neighbours to be nonzero, but z is 3 and x is 2"},
    {{0, 0, 0, 1, 1, 1}, "set near allows only two neighbours to be nonzero, but x is 1 and z is 1"},
    {{0, 8, 0, 2, 0, 0.5}, "row sum is 10, above its upper bound 9 (the largest of 2 violations)"},
};

START_TEST(the_check_names_what_is_violated)
{
    mbqp_model *model = model_of(EVERY_KIND);
    mbqp_message message = {""};
    mbqp_error error = mbqp_check(model, points[_i].x, NULL, NULL, &message);
    ck_assert_str_eq(message.text, points[_i].fault);
    ck_assert_int_eq(error, *points[_i].fault ? MBQP_ERROR_REJECTED : MBQP_OK);
    mbqp_model_free(model);
}

static mbqp_builder *begin_every_kind(void)
{
    const mbqp_arrays arrays = {
        .variables = 6,
        .rows = 3,
        .maximize = 1,
        .c = (const double[]){1, 1, 1, 1, 1, 1},
        .A = {3, (const int[]){1, 2, 2}, (const int[]){1, 1, 3}, (const double[]){1, 1, 1}},
        .row_upper = (const double[]){10, 2, 9},
        .lower = (const double[]){-INFINITY, 3, 0, 0, 0, 0},
        .upper = (const double[]){INFINITY, 8, INFINITY, 2, 1, 4},
        .binary = (const unsigned char[]){0, 0, 1, 0, 0, 0}};
    mbqp_builder *builder;
    assert_ok(mbqp_builder_create(&arrays, &builder, NULL));
    return builder;
}

static const mbqp_entries SQUARE = {1, (const int[]){0}, (const int[]){0}, (const double[]){1}};

/* The calls that fail must leave no trace. The optimum has k = 3, s = 8, y = 1 and z = 4. */
START_TEST(the_builder_makes_every_kind)
{
    mbqp_builder *builder = begin_every_kind();
    assert_ok(mbqp_builder_set_integer(builder, 1, (const int[]){0}, NULL));
    assert_ok(mbqp_builder_set_semi_continuous(builder, 1, (const int[]){1}, NULL));
    assert_ok(mbqp_builder_add_products(builder, 0, &SQUARE, NULL));
    assert_ok(mbqp_builder_set_indicator(builder, 1, 2, 1, NULL));
    const mbqp_error refusals[] = {
        mbqp_builder_set_integer(builder, 2, (const int[]){3, 2}, NULL),
        mbqp_builder_set_integer(builder, 1, NULL, NULL),
        mbqp_builder_set_semi_continuous(builder, 1, (const int[]){6}, NULL),
        mbqp_builder_add_products(builder, 1, &SQUARE, NULL),
        mbqp_builder_add_products(builder, 3, &SQUARE, NULL),
        mbqp_builder_set_indicator(builder, 0, 2, 1, NULL),
        mbqp_builder_set_indicator(builder, 1, 2, 0, NULL),
        mbqp_builder_set_indicator(builder, 2, 0, 1, NULL),
        mbqp_builder_set_indicator(builder, 2, 2, 2, NULL),
        mbqp_builder_add_sos(builder, 3, 2, (const int[]){3, 4}, NULL, NULL),
        mbqp_builder_add_sos(builder, 1, 3, (const int[]){3, 4, 3}, NULL, NULL),
        mbqp_builder_add_sos(builder, 1, 1, (const int[]){3}, (const double[]){NAN}, NULL)};
    for (size_t k = 0; k < sizeof refusals / sizeof *refusals; k++) ck_assert_msg(refusals[k], "call %zu", k);
    assert_ok(mbqp_builder_add_sos(builder, 2, 3, (const int[]){5, 3, 4}, (const double[]){3, 1, 2}, NULL));
    mbqp_model *model;
    assert_ok(mbqp_builder_finish(builder, &model, NULL));
    mbqp_builder_free(begin_every_kind());

    ck_assert(mbqp_model_rows(model) == 3 && mbqp_model_is_integer(model, 0) &&
              !mbqp_model_is_integer(model, 3));
    for (size_t k = 0; k < sizeof points / sizeof *points; k++)
        ck_assert_int_eq(mbqp_check(model, points[k].x, NULL, NULL, NULL) == MBQP_OK, !*points[k].fault);
    mbqp_solver *solver = solver_with("work-limit=1");
    solve_and_check(solver, model);
    assert_close(mbqp_get_objective(solver, 0), 16, 1e-6);
    assert_ok(mbqp_inspect(solver, model, NULL));
    const char *const ones[] = {"binaries",       "integers",   "semi_continuous",
                                "quadratic_rows", "indicators", "sos"};
    for (size_t k = 0; k < sizeof ones / sizeof *ones; k++)
        assert_close(mbqp_get_figure(solver, ones[k]), 1, 0);
    assert_close(mbqp_get_figure(solver, "continuous"), 4, 0);
    mbqp_solver_free(solver);
    mbqp_model_free(model);
}

static void keep_first(void *first, const double *x, double objective, double seconds, const char *source)
{
    (void)objective, (void)seconds, (void)source;
    if (isnan(*(double *)first)) memcpy(first, x, 6 * sizeof *x);
}

/* A whole start is the first solution, and a partial one is completed around its integers. */
START_TEST(a_start_is_taken)
{
    const double starts[][6] = {{-2, 4, 0, 0, 0.5, 3}, {-2, NAN, NAN, 2, NAN, 1}};
    mbqp_model *model = model_of(EVERY_KIND);
    mbqp_solver *solver = solver_with("work-limit=1");
    double first[6] = {NAN};
    assert_ok(mbqp_set_start(solver, 6, starts[_i]));
    mbqp_on_solution(solver, keep_first, first);
    solve_and_check(solver, model);
    for (int j = 0; j < (_i == 0 ? 6 : 1); j++) assert_close(first[j], starts[_i][j], 0);
    assert_close(mbqp_get_objective(solver, 0), 16, 1e-6);
    mbqp_solver_free(solver);
    mbqp_model_free(model);
}

/* With b = 1, s is 0: that loses 7. Each step of k loses 1. */
START_TEST(the_pool_ranks_solutions_by_their_integers)
{
    const double ranked[] = {16, 15, 14, 13, 12, 11, 10, 9, 8};
    mbqp_model *model = model_of(EVERY_KIND);
    mbqp_solver *solver = solver_with("work-limit=5 pool-size=9");
    solve_and_check(solver, model);
    for (int rank = 0; rank < 9; rank++) assert_close(mbqp_get_objective(solver, rank), ranked[rank], 1e-6);
    assert_close(mbqp_get_figure(solver, "proved_solutions"), 9, 0);
    mbqp_solver_free(solver);
    mbqp_model_free(model);
}

static void assert_optimum(mbqp_solver *solver, mbqp_session *session, double optimum)
{
    assert_ok(mbqp_session_solve(solver, session, NULL));
    ck_assert_int_eq(mbqp_get_status(solver), MBQP_STATUS_OPTIMAL);
    assert_close(mbqp_get_objective(solver, 0), optimum, 1e-6);
}

START_TEST(a_session_changes_rows_of_every_kind)
{
    mbqp_model *model = model_of(EVERY_KIND);
    mbqp_solver *solver = solver_with("work-limit=1");
    mbqp_session *session;
    assert_ok(mbqp_session_create(model, &session, NULL));
    assert_optimum(solver, session, 16);
    const int rows[] = {mbqp_model_find_row(model, "disc"), mbqp_model_find_row(model, "on")};
    assert_ok(mbqp_session_set_row_sides(session, 2, rows, NULL, (const double[]){26, 7.5}, NULL));
    assert_optimum(solver, session, 5 + 7.5 + 1 + 5);
    /* s no longer fits its row, but may be 0; k's bound is rounded. */
    assert_ok(
        mbqp_session_set_bounds(session, 2, NULL, (const double[]){0, 10}, (const double[]){2.5, 20}, NULL));
    assert_optimum(solver, session, 2 + 0 + 1 + 5);
    solve_and_check(solver, model);
    assert_close(mbqp_get_objective(solver, 0), 16, 1e-6);
    mbqp_session_free(session);
    mbqp_solver_free(solver);
    mbqp_model_free(model);
}

/* The optimum is −9, at k = 3. The checker must not take k² for k. */
START_TEST(a_certificate_relaxes_the_new_kinds)
{
    mbqp_model *model = model_of("min - 6 k + s + [ 2 k^2 ] / 2 st q: [ k * s ] <= 5 r: k + s <= 9\n"
                                 "bounds k <= 5 2 <= s <= 4\ngen k\nsemi s\nend");
    mbqp_solver *solver = solver_with("work-limit=1 certificate=c.txt");
    solve_and_check(solver, model);
    assert_close(mbqp_get_objective(solver, 0), -9, 1e-6);
    ck_assert_double_le(mbqp_get_figure(solver, "certified_bound"), -9);
    assert_ok(mbqp_check_certificate(solver, model, "c.txt", NULL));

    char forged[256];
    const char *text = file_text("c.txt"), *second_line = strchr(text, '\n') + 1;
    snprintf(forged, sizeof forged, "%.*sdiagonal 1 -1\nbound -25\n",
             (int)(strchr(second_line, '\n') + 1 - text), text);
    put_file("c.txt", forged);
    mbqp_message message;
    ck_assert_int_eq(mbqp_check_certificate(solver, model, "c.txt", &message), MBQP_ERROR_MALFORMED);
    assert_contains(message.text, "a binary variable");
    mbqp_solver_free(solver);
    mbqp_model_free(model);
}

START_TEST(the_debug_solution_reaches_the_reformulation)
{
    mbqp_model *model = model_of(EVERY_KIND);
    put_file("x.sol", "k 3\ns 8\ny 1\nz 4\n");
    mbqp_solver *solver = solver_with("work-limit=1 debug-solution=x.sol");
    solve_and_check(solver, model);
    assert_close(mbqp_get_objective(solver, 0), 16, 1e-6);
    mbqp_solver_free(solver);
    mbqp_model_free(model);
}

void add_tests(TCase *tests)
{
    use_scratch_directory(tests);
    tcase_add_loop_test(tests, the_check_names_what_is_violated, 0, sizeof points / sizeof *points);
    tcase_add_test(tests, the_builder_makes_every_kind);
    tcase_add_loop_test(tests, a_start_is_taken, 0, 2);
    tcase_add_test(tests, the_pool_ranks_solutions_by_their_integers);
    tcase_add_test(tests, a_session_changes_rows_of_every_kind);
    tcase_add_test(tests, a_certificate_relaxes_the_new_kinds);
    tcase_add_test(tests, the_debug_solution_reaches_the_reformulation);
}
