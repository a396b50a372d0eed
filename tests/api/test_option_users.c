/* Every option against every method and kind of run. The table of options says who uses each; here a run with
 * the option is compared with one without, which tells whether that is true. */
#include "support/api.h"

#include "api/options.h"

#include <mbqp/generate.h>
#include <stdio.h>
#include <unistd.h>

/* A value that changes a run, and any other options that it needs for that. */
static const struct {
    const char *name, *value, *beside;
} samples[] = {
    {"method", "bnb", ""},
    {"time-limit", "0", ""},
    {"work-limit", "0", ""},
    {"memory-limit", "0", ""},
    {"target", "0", ""},
    {"gap", "1", "certificate=bound.txt"},
    {"threads", "2", ""},
    {"seed", "5", ""},
    {"start", "absent", ""},
    {"solution", "written1.sol", ""},
    {"trace", "written1.sol", ""},
    {"pool-size", "3", ""},
    {"pool-prefix", "written", ""},
    {"certificate", "written1.sol", ""},
    {"proof", "written1.sol", ""},
    {"relaxation", "lp", ""},
    {"fix-ratio", "0.1", ""},
    {"relax-time", "0", ""},
    {"cover-time", "0", ""},
    {"presolve", "on", "presolve=off"},
    {"without", "local-search", ""},
    {"format", "mps", ""},
    {"sense", "max", ""},
    {"explain", "on", ""},
    {"quiet", "on", ""},
    {"abs-gap", "1e9", "certificate=bound.txt"},
    {"debug-solution", "absent", ""},
    {"tune", "tabu_growth=9,local_preference=1,leading_tree_prior=0.01", ""},
};

_Static_assert(sizeof samples / sizeof *samples == OPTION_COUNT, "each option needs a sample");

/* All that a user can see of a run, but for its timing. */
typedef struct {
    char text[2048];
    char warnings[2048];
    bool informs, explains;
} Outcome;

static void keep_line(void *context, mbqp_log_level level, const char *line)
{
    Outcome *outcome = context;
    size_t used = strlen(outcome->warnings);
    if (level == MBQP_LOG_WARNING)
        snprintf(outcome->warnings + used, sizeof outcome->warnings - used, "%s\n", line);
    outcome->informs |= level == MBQP_LOG_INFO;
    outcome->explains |= level == MBQP_LOG_EXPLAIN;
}

static mbqp_error run_as(User user, mbqp_solver *solver, const mbqp_model *model)
{
    switch (user) {
    case USER_RELAX: return mbqp_relax(solver, model, NULL);
    case USER_COVER: return mbqp_cover(solver, model, NULL);
    case USER_INSPECT: return mbqp_inspect(solver, model, NULL);
    case USER_CHECK_CERTIFICATE: return mbqp_check_certificate(solver, model, "given.txt", NULL);
    default: return mbqp_solve(solver, model, NULL);
    }
}

static void append(Outcome *outcome, double value)
{
    size_t used = strlen(outcome->text);
    snprintf(outcome->text + used, sizeof outcome->text - used, "%.17g ", value);
}

/* Frees the solver. */
static Outcome observe(User user, mbqp_solver *solver, const mbqp_model *model)
{
    Outcome outcome = {0};
    mbqp_on_log(solver, keep_line, &outcome);
    append(&outcome, run_as(user, solver, model));
    append(&outcome, mbqp_get_status(solver));
    append(&outcome, mbqp_get_stop(solver));
    append(&outcome, outcome.informs + 2 * outcome.explains);
    append(&outcome, unlink("written1.sol"));
    const char *name;
    for (int k = 0; (name = mbqp_figure_name(solver, k)) != NULL; k++)
        if (!strstr(name, "seconds")) append(&outcome, mbqp_get_figure(solver, name));
    const double *x = mbqp_get_solution(solver, 0);
    double checksum = 0;
    for (int j = 0; x && j < mbqp_model_variables(model); j++) checksum += sqrt(j + 2) * x[j];
    append(&outcome, checksum);
    mbqp_solver_free(solver);
    return outcome;
}

static mbqp_model *model_with_certificate(void)
{
    mbqp_model *model;
    assert_ok(mbqp_generate(&(mbqp_recipe){.family = MBQP_CQKP, .size = 60, .density = 0.3}, &model, NULL));
    mbqp_solver *solver = solver_with("certificate=given.txt work-limit=0.01");
    assert_ok(mbqp_solve(solver, model, NULL));
    mbqp_solver_free(solver);
    return model;
}

/* Where an option is heeded, but a run on this model does not show it. */
static bool leaves_no_trace(const char *name, User user)
{
    static const char *const pairs[] = {
        "time-limit inspect",      /* the first look shows that H is not convex */
        "work-limit inspect",      /* likewise */
        "sense inspect",           /* nor is −H */
        "seed cover",              /* each seed finds the same cover */
        "sense cover",             /* only the log's words change */
        "explain local-search",    /* only the number of the log's rows changes */
        "quiet inspect",           /* it logs nothing but warnings anyway */
        "quiet check-certificate", /* likewise */
        NULL};
    char pair[64];
    snprintf(pair, sizeof pair, "%s %s", name, user_name(user));
    for (int k = 0; pairs[k]; k++)
        if (strcmp(pairs[k], pair) == 0) return true;
    return false;
}

START_TEST(an_option_changes_a_run_or_gets_a_warning)
{
    const char *name = samples[_i].name;
    ck_assert_str_eq(name, mbqp_option_at(_i)->name);
    mbqp_model *model = model_with_certificate();
    char warning[64];
    snprintf(warning, sizeof warning, "--%s has no effect", name);
    for (User user = 0; user < USER_READ; user++) {
        const char *method = user < USER_RELAX ? user_name(user) : "auto";
        bool sets_method = strcmp(name, "method") == 0;
        const char *value = sets_method && user == (User)METHOD_BNB ? "auto" : samples[_i].value;
        mbqp_solver *plain = solver_with("work-limit=0.01 method=%s %s", method, samples[_i].beside);
        mbqp_solver *changed =
            solver_with("work-limit=0.01 method=%s %s %s=%s", method, samples[_i].beside, name, value);
        Outcome without = observe(user, plain, model), with = observe(user, changed, model);

        bool applies = mbqp_option_applies(name, user_name(user));
        bool differs = strcmp(without.text, with.text) != 0, warned = strstr(with.warnings, warning) != NULL;
        ck_assert_msg(warned != applies, "%s under %s warns: %s", name, user_name(user), with.warnings);
        ck_assert_msg(differs == applies || leaves_no_trace(name, user), "%s under %s: '%s' and '%s'", name,
                      user_name(user), without.text, with.text);
    }
    mbqp_model_free(model);
}
END_TEST

START_TEST(what_asks_for_nothing_gets_no_warning)
{
    mbqp_model *model = model_with_certificate();
    mbqp_solver *solver = solver_with("threads=1 presolve=off pool-size=1 explain=off");
    assert_ok(mbqp_set_option(solver, "without", "", NULL));
    Outcome outcome = observe(USER_INSPECT, solver, model);
    ck_assert_str_eq(outcome.warnings, "");
    mbqp_model_free(model);
    ck_assert(mbqp_option_applies("time_limit", "read") && !mbqp_option_applies("gap", "read"));
    ck_assert(!mbqp_option_applies("none", "auto") && !mbqp_option_applies("gap", NULL));
}
END_TEST

START_TEST(a_setting_that_another_overrules_gets_a_warning)
{
    mbqp_model *model = model_with_certificate();
    const double x[60] = {0};
    mbqp_solver *solver = solver_with("work-limit=0.001 start=absent quiet=on explain=on");
    assert_ok(mbqp_set_start(solver, 60, x));
    Outcome outcome = observe((User)METHOD_BNB, solver, model);
    assert_contains(outcome.warnings, "--start has no effect");
    assert_contains(outcome.warnings, "--quiet has no effect");
    solver = solver_with("work-limit=0.001");
    assert_ok(mbqp_set_start(solver, 60, x));
    outcome = observe(USER_RELAX, solver, model);
    assert_contains(outcome.warnings, "the start has no effect on relax");
    mbqp_model_free(model);
}
END_TEST

/* The same file is read with the other sense, which the reader builds in its own way, and enumerated. */
START_TEST(the_sense_of_a_run_is_as_that_of_a_read)
{
    mbqp_model *model = random_handle((uint64_t)_i, (Shape){8, _i % 2, 2, 0.5, false}), *reread;
    mbqp_solver *solver = solver_with("sense=max method=bnb");
    assert_ok(mbqp_model_write(solver, model, "m.qplib", NULL));
    assert_ok(mbqp_model_read(solver, "m.qplib", &reread, NULL));
    double best = -enumerate_optimum(&reread->model, NULL);
    solve_and_check(solver, model);
    assert_close(mbqp_solution_count(solver) ? mbqp_get_objective(solver, 0) : -INFINITY, best, 1e-5);
    ck_assert(!mbqp_model_maximizes(model));
    mbqp_model_free(model);
    mbqp_model_free(reread);
    mbqp_solver_free(solver);
}
END_TEST

START_TEST(an_objective_that_a_row_defined_is_not_reversed)
{
    put_file("t.lp", "min x + t st q: - t + [ -5 x * y ] <= 0 bounds t free bin x y end");
    mbqp_solver *solver = solver_with("method=bnb");
    mbqp_model *model;
    mbqp_message message;
    assert_ok(mbqp_model_read(solver, "t.lp", &model, NULL));
    assert_ok(set_options(solver, "sense=max"));
    ck_assert_int_eq(mbqp_solve(solver, model, &message), MBQP_ERROR_ARGUMENT);
    assert_contains(message.text, "when it is read");
    mbqp_model_free(model);
    mbqp_solver_free(solver);
}
END_TEST

void add_tests(TCase *tests)
{
    use_scratch_directory(tests);
    tcase_add_loop_test(tests, an_option_changes_a_run_or_gets_a_warning, 0, OPTION_COUNT);
    tcase_add_test(tests, what_asks_for_nothing_gets_no_warning);
    tcase_add_test(tests, a_setting_that_another_overrules_gets_a_warning);
    tcase_add_loop_test(tests, the_sense_of_a_run_is_as_that_of_a_read, 0, 10);
    tcase_add_test(tests, an_objective_that_a_row_defined_is_not_reversed);
}
