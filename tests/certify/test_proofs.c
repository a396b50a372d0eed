/* The solver's proofs, against the exact checker and against enumeration. */
#include "proof/proof.h"
#include "support/api.h"
#include "verify/verify.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>

static char warning[sizeof(mbqp_message)];

static void keep_warning(void *context, mbqp_log_level level, const char *line)
{
    (void)context;
    if (level == MBQP_LOG_WARNING) snprintf(warning, sizeof warning, "%s", line);
}

/* Solves the file with a proof, which must hold and claim what the solver says. Returns NULL if the solver
 * refuses the model. */
static mbqp_solver *prove_file(const char *path, const char *options, Verification *check)
{
    mbqp_solver *solver = solver_with("proof=proof.txt %s", options);
    mbqp_model *model = NULL;
    mbqp_on_log(solver, keep_warning, NULL);
    if (mbqp_model_read(solver, path, &model, NULL)) {
        mbqp_solver_free(solver);
        return NULL;
    }
    warning[0] = '\0';
    solve_and_check(solver, model);
    mbqp_model_free(model);
    ck_assert_msg(verify_files(path, mbqp_get_option(solver, "proof"), check) == VERIFY_HOLDS, "%s",
                  check->error);
    double claim = mbqp_get_figure(solver, "certified_bound");
    ck_assert(check->bound[0] ? strtod(check->bound, NULL) == claim : !isfinite(claim));
    return solver;
}

START_TEST(the_cases_are_certified)
{
    static const char *const patterns[] = {TESTS_DIRECTORY "/cases/*.lp", TESTS_DIRECTORY "/cases/*.mps",
                                           TESTS_DIRECTORY "/cases/*/*.lp"};
    glob_t files;
    ck_assert_int_eq(glob(patterns[_i], 0, NULL, &files), 0);
    for (size_t k = 0; k < files.gl_pathc; k++) {
        Verification check;
        mbqp_solver *solver = prove_file(files.gl_pathv[k], "work-limit=10", &check);
        if (!solver) continue;
        bool unbounded = mbqp_get_status(solver) == MBQP_STATUS_UNBOUNDED;
        ck_assert_msg(
            strcmp(check.verdict, unbounded ? "bound" : mbqp_status_name(mbqp_get_status(solver))) == 0,
            "%s: %s", files.gl_pathv[k], warning);
        if (unbounded) assert_contains(warning, "unbounded");
        mbqp_solver_free(solver);
    }
    globfree(&files);
}
END_TEST

static double write_random_model(uint64_t seed, Shape shape, bool enumerates)
{
    mbqp_model *model = random_handle(seed, shape);
    mbqp_solver *solver = solver_with("seed=0");
    assert_ok(mbqp_model_write(solver, model, "model.lp", NULL));
    double optimum = enumerates ? enumerate_optimum(&model->model, NULL) : NAN;
    mbqp_solver_free(solver);
    mbqp_model_free(model);
    return optimum;
}

/* From no work at all to enough, the file is whole and true. */
START_TEST(any_limit_leaves_a_true_proof)
{
    static const char *const settings[] = {"method=auto", "method=bnb presolve=off", "method=local-search",
                                           "threads=2"};
    double optimum = write_random_model(11, (Shape){.binaries = 16, .rows = 2, .density = 1}, true);
    Verification check;
    for (int k = 0; k < 8; k++) {
        char options[64];
        snprintf(options, sizeof options, "%s work-limit=%g", settings[_i], 1e-6 * pow(6, k));
        mbqp_solver_free(prove_file("model.lp", options, &check));
        ck_assert(!check.bound[0] || strtod(check.bound, NULL) <= optimum + 1e-9);
    }
    ck_assert_str_eq(check.verdict, "optimal");
}
END_TEST

START_TEST(a_stopped_run_proves_more_with_more_work)
{
    write_random_model(5, (Shape){.binaries = 40, .continuous = 20, .rows = 5, .density = 1}, false);
    double bounds[2];
    for (int k = 0; k < 2; k++) {
        Verification check;
        mbqp_solver *solver = prove_file("model.lp", k ? "work-limit=1" : "work-limit=0.02", &check);
        ck_assert_int_eq(mbqp_get_stop(solver), MBQP_STOP_WORK_LIMIT);
        ck_assert_str_eq(check.verdict, "bound");
        bounds[k] = mbqp_get_figure(solver, "certified_bound");
        ck_assert(bounds[k] <= mbqp_get_figure(solver, "bound"));
        mbqp_solver_free(solver);
    }
    ck_assert_msg(isfinite(bounds[0]) && bounds[1] > bounds[0], "%g, then %g", bounds[0], bounds[1]);
}
END_TEST

/* Along x = y the slope is 0 only if the file's 0.1 and 0.3 are just that, which doubles cannot tell. */
START_TEST(an_open_range_is_named)
{
    put_file("model.lp",
             "Minimize\n 0.1 x - 0.1 y\nSubject To\n 0.3 x - 0.3 y >= 1\nBounds\n x free\n y free\nEnd\n");
    Verification check;
    mbqp_solver_free(prove_file("model.lp", "work-limit=1", &check));
    if (strcmp(check.verdict, "optimal") != 0) assert_contains(warning, "finite bounds on ");
}
END_TEST

START_TEST(an_objective_row_is_unfolded)
{
    static const char *const models[] = {
        "Minimize\n 2 t + x\nSubject To\n q: 3 t + [ 5 x * y - 4 y * z ] >= 1\n",
        "Maximize\n 0.7 t + x\nSubject To\n q: -0.3 t + [ 5 x * y - 4 y * z ] >= 1\n",
        "Maximize\n x - t\nSubject To\n t + [ 5 x * y - 4 y * z ] = 1\n"};
    char text[200];
    snprintf(text, sizeof text, "%s x + y + z <= 2\nBounds\n t free\nBinary\n x y z\nEnd\n", models[_i]);
    put_file("model.lp", text);
    Verification check;
    mbqp_solver_free(prove_file("model.lp", "work-limit=1", &check));
    ck_assert_str_eq(check.verdict, "optimal");
    assert_contains(file_text("proof.txt"), "variable t\n");
}
END_TEST

#ifdef MBQP_HAVE_ZLIB
START_TEST(a_proof_may_be_gzipped)
{
    write_random_model(3, (Shape){.binaries = 25, .rows = 1, .density = 1}, false);
    Verification check;
    mbqp_solver_free(prove_file("model.lp", "proof=proof.gz work-limit=5", &check));
    ck_assert_str_eq(check.verdict, "optimal");
    ck_assert_int_eq(file_text("proof.gz")[0], 0x1f);
}
END_TEST
#endif

/* 0.1 + 0.2 − 0.3 is 0 in decimals, if those are known to have one place, and else it is in doubt. */
START_TEST(a_tally_tells_zero_from_a_residue)
{
    for (int known = 0; known < 2; known++) {
        Tally sum = {0};
        for (int k = 1; k <= 3; k++) tally_add(&sum, k < 3 ? k / 10.0 : -0.3, known ? 1 : UNKNOWN_PLACES);
        sum = tally_settled(sum);
        ck_assert(known ? sum.value == 0 && sum.error == 0 : tally_floor(sum) < 0 && tally_ceiling(sum) > 0);
    }
    ck_assert(round_to_places(2.0 / 3, 3) == 0.667 && round_to_places(-1260, -2) == -1300);
    ck_assert_int_eq(places_of_decimal(0.667), 3);
    ck_assert_int_eq(places_of_decimal(2.0 / 3), UNKNOWN_PLACES);
}
END_TEST

void add_tests(TCase *tests)
{
    use_scratch_directory(tests);
    tcase_add_loop_test(tests, the_cases_are_certified, 0, 3);
    tcase_add_loop_test(tests, any_limit_leaves_a_true_proof, 0, 4);
    tcase_add_test(tests, a_stopped_run_proves_more_with_more_work);
    tcase_add_test(tests, an_open_range_is_named);
    tcase_add_loop_test(tests, an_objective_row_is_unfolded, 0, 3);
#ifdef MBQP_HAVE_ZLIB
    tcase_add_test(tests, a_proof_may_be_gzipped);
#endif
    tcase_add_test(tests, a_tally_tells_zero_from_a_residue);
}
