/* Models and solutions, written and read again. */
#include "io/files.h"
#include "io/spelling.h"

static const char *const paths[] = {"model.lp", "model.mps", "model.qplib"};

static Model converted(const Model *model, const char *path)
{
    assert_ok(model_write(model, path, FORMAT_AUTO, NULL, NULL));
    Reading copy = read_source((Source){.path = path}, FORMAT_AUTO);
    ck_assert_msg(!copy.error, "%s", copy.message.text);
    ck_assert_msg(!strstr(copy.warning.text, "read as a name"), "%s", copy.warning.text);
    ck_assert_str_eq(model_difference(model, &copy.model), "");
    return copy.model;
}

/* Gives a random model every kind of bound and side, and numbers that need all their digits. */
static void roughen(Model *model, Random *random)
{
    const double lowers[] = {0, 0, -INFINITY, -1.0 / 3, -2, 1};
    const double uppers[] = {INFINITY, 1, 1, -2, 0, 1e7 / 7};
    model->maximize = random_chance(random, 0.5);
    model->c0 = random_below(random, 2) * random_normal(random);
    for (int j = 0; j < model->n; j++) {
        model->c[j] *= random_normal(random);
        model->lower[j] =
            is_binary(model, j) ? random_chance(random, 0.1) : lowers[random_below(random, COUNT(lowers))];
        model->upper[j] =
            is_binary(model, j) ? random_chance(random, 0.9) : uppers[random_below(random, COUNT(uppers))];
    }
    for (int i = 0; i < model->m; i++) {
        model->row_lower[i] = lowers[random_below(random, COUNT(lowers))];
        model->row_upper[i] = fmax(model->row_lower[i], uppers[random_below(random, COUNT(uppers))]);
    }
}

START_TEST(conversion_keeps_a_random_model)
{
    Random random = {1};
    for (int trial = 0; trial < 150; trial++) {
        int binaries = random_between(&random, 2, trial % 50 == 0 ? 200 : 8);
        Model model =
            random_model(&random, (Shape){binaries, trial % 4, trial % 5, 0.2 * (trial % 3), false});
        if (trial % 2 == 0) roughen(&model, &random);
        Model copy = converted(&model, paths[_i]);
        model_free(&copy);
        model_free(&model);
    }
}

static const char *const awkward[] = {
    "x[1,2]",      "größe",       "a b",  "a%20b", " edge ", "1st",      "end",   "St",  "inf",    "free",
    "a-b",         "x[",          "#1",   "$x",    "*",      "'MARKER'", "=obj=", "obj", "RHS",    "a:b",
    "line\nbreak", "\xFF",        "x−y",  "–x",    "a",      "a,",       ".5",    "/",   "100%",   "objvar",
    "r1",          "back\\slash", "(a",   "a)",    "a²",     "a·a",      "a;",    "a!",  "a b[×]", "a[(]",
    "a[(])²",      "S1",          "NAME", "IF",    "semi",   "SOS"};

static Model awkward_model(bool with_logic)
{
    ModelBuilder builder = {0};
    for (int k = 0; k < COUNT(awkward); k++) {
        builder_add_binary(&builder);
        builder_add_product(&builder, k, 0, k);
        builder_add_entry(&builder, builder_add_row(&builder, -1, k), k, 2);
        if (k % 8 == 0 && with_logic) builder_add_set(&builder, 2);
        if (with_logic) builder_add_member(&builder, k / 8, k, k - 9.5);
        if (with_logic) builder_add_indicator(&builder, k, k, k % 2);
        builder.variables[k].is_semi = with_logic;
        names_add(&builder.variable_names, &builder.arena, awkward[k], strlen(awkward[k]));
        names_add(&builder.row_names, &builder.arena, awkward[k], strlen(awkward[k]));
    }
    Model model;
    assert_ok(builder_finish(&builder, &model));
    return model;
}

static void assert_solution_carries_over(const Model *from, const Model *to)
{
    double x[COUNT(awkward)];
    double back[COUNT(awkward)];
    for (int j = 0; j < from->n; j++) x[j] = (j + 1) / 7.0;
    assert_ok(solution_write(from, x, "x.sol", NULL, NULL));
    SolutionFile file = {.x = back};
    mbqp_message message = {""};
    solution_read((Source){.path = "x.sol"}, to, no_limit(), &file, &message);
    ck_assert_str_eq(message.text, "");
    ck_assert(same_numbers(from->n, x, back, 0) && file.objective == model_objective(from, x));
}

START_TEST(any_name_survives_or_is_escaped)
{
    Model model = awkward_model(!strstr(paths[_i], "qplib"));
    Model copy = converted(&model, paths[_i]);
    for (int j = 0; j < model.n; j++) {
        const char *name = names_at(&copy.variable_names, j);
        ck_assert_msg(strcmp(name, awkward[j]) == 0 ||
                          names_find_escaped(&model.variable_names, span_of(name)) == j,
                      "%s", name);
        ck_assert_str_eq(names_at(&copy.row_names, j), name);
    }
    ck_assert_str_eq(names_at(&copy.variable_names, 0), "x[1,2]");
    ck_assert_str_eq(names_at(&copy.variable_names, 1), "größe");
    ck_assert_str_eq(names_at(&copy.variable_names, 2), "a%20b");
    assert_solution_carries_over(&model, &model);
    mbqp_message warning = {""};
    assert_ok(model_write(&model, paths[_i], FORMAT_AUTO, &(Log){keep_warning, &warning, LOG_WARNING}, NULL));
    assert_contains(warning.text, "'a b'");
    model_free(&copy);
    model_free(&model);
}

START_TEST(a_solution_of_a_conversion_fits_the_original)
{
    TestPath path = sample_path("fixed.mps");
    Model model = model_of_path(path.text);
    Model copy = converted(&model, paths[_i]);
    assert_solution_carries_over(&copy, &model);
    assert_solution_carries_over(&model, &model);
    model_free(&copy);
    model_free(&model);
}

/* Rows keep their names and their order, but for a quadratic row before an indicator in MPS. */
START_TEST(conversion_keeps_the_wider_class)
{
    static const char *const files[] = {"every-kind.lp",     "ranges.lp",        "unbounded-switches.lp",
                                        "shared-members.lp", "scip.mps",         "pyomo.nl",
                                        "circle.lp",         "integer-shares.lp"};
    for (int f = 0; f < COUNT(files); f++) {
        TestPath path;
        snprintf(path.text, sizeof path.text, "%s/cases/wide/%s", TESTS_DIRECTORY, files[f]);
        Model model = model_of_path(path.text);
        if (strstr(paths[_i], "qplib")) model.logic = (Logic){0};
        if (strstr(paths[_i], "qplib") && model.row_names.count > model_row_count(&model)) {
            model.row_names = (Names){0};
            model.given_row = model.row_given_at = NULL;
        }
        Model copy = converted(&model, paths[_i]);
        NameBuffer mine, its;
        for (int i = 0; i < model_given_row_count(&model); i++) {
            ck_assert_str_eq(model_row_name(&copy, i, &its), model_row_name(&model, i, &mine));
            if (!strstr(paths[_i], "mps") || model.logic.indicator_count == 0)
                ck_assert_int_eq(model_place_of_row(&copy, i), model_place_of_row(&model, i));
        }
        for (int s = 0; s < model.logic.set_count; s++)
            ck_assert_str_eq(model_set_name(&copy, s, &its), model_set_name(&model, s, &mine));
        model_free(&copy);
        model_free(&model);
    }
}

START_TEST(qplib_refuses_logical_constraints_by_name)
{
    static const char *const cases[][2] = {{"min x st on: b = 1 -> x >= 1 bin b end", "indicator 'on'"},
                                           {"min x sos one: S1:: x:1 end", "SOS 'one'"},
                                           {"min x + y semi y end", "semi-continuous variable 'y'"}};
    Model model = model_of_source(string_source(cases[_i][0]), FORMAT_LP);
    mbqp_message message;
    ck_assert_int_eq(model_write(&model, "model.qplib", FORMAT_AUTO, NULL, &message), MBQP_ERROR_UNSUPPORTED);
    assert_contains(message.text, cases[_i][1]);
    ck_assert_int_eq(remove_scratch_files(), 0);
    model_free(&model);
}

START_TEST(what_cannot_be_written_is_refused)
{
    Model model = model_of_source(string_source("min x st 2 <= x <= 1 end"), FORMAT_LP);
    ck_assert_int_eq(model_write(&model, "model.mps", FORMAT_AUTO, NULL, NULL), MBQP_ERROR_UNSUPPORTED);
    ck_assert_int_eq(model_write(&model, "model.nl", FORMAT_AUTO, NULL, NULL), MBQP_ERROR_ARGUMENT);
    ck_assert_int_eq(ampl_write_solution(&model, NULL, 0, "", "model.sol", NULL), MBQP_ERROR_ARGUMENT);
    ck_assert_int_eq(solution_write(&model, (double[]){NAN}, "x.sol", NULL, NULL), MBQP_ERROR_ARGUMENT);
    ck_assert_int_eq(remove_scratch_files(), 0);
    model_free(&model);
}

static const struct {
    const char *file;
    const char *cause; /* NULL if the file means x = 1, y left out, objective 3 */
} solutions[] = {
    {"=obj= 3\nx 1\n", NULL},
    {"\xEF\xBB\xBF=OBJ=\t3\r\n\r\n x\t1.0 # one", NULL},
    {"solution status: optimal solution found\nobjective value:   3\nx    1 \t(obj:3)\n", NULL},
    {"# Solution for model m\n# Objective value = 3\nx 1\n", NULL},
    {"objvar 3\nx 1\n", NULL},
    {"x 1\nz 1\n", "file:2: the model has no variable 'z'"},
    {"x 1\nx 0\n", "two different values"},
    {"x nan\n", "a finite number"},
    {"x 0,5\n", "decimal point"},
    {"x 1\ny", "cut short"},
    {"x=1\n\ny=0\n", "a name and a number"},
    {"=infeas=\n", "no solution"},
    {"# only a comment\n", "no solution"},
};

START_TEST(solutions_read_in_every_dialect)
{
    Model model = model_of_source(string_source("min 3 x + y end"), FORMAT_LP);
    double x[2];
    bool given[2];
    SolutionFile file = {.x = x, .given = given};
    mbqp_message message = {""};
    mbqp_error error = solution_read(string_source(solutions[_i].file), &model, no_limit(), &file, &message);
    if (solutions[_i].cause)
        assert_contains(message.text, solutions[_i].cause);
    else
        ck_assert(!error && x[0] == 1 && x[1] == 0 && given[0] && !given[1] && file.objective == 3);
    model_free(&model);
}

START_TEST(solutions_of_scip_and_highs_read)
{
    TestPath path = sample_path("scip.lp");
    Model model = model_of_path(path.text);
    double x[4];
    SolutionFile file = {.x = x};
    path = sample_path("highs.sol");
    assert_ok(solution_read((Source){.path = path.text}, &model, no_limit(), &file, NULL));
    ck_assert(same_numbers(4, x, (double[]){1, 1, 0, 3}, 0) && file.objective == 19.5);
    path = sample_path("scip.sol");
    assert_ok(solution_read((Source){.path = path.text}, &model, no_limit(), &file, NULL));
    assert_close(model_user_value(&model, model_objective(&model, x)), 16, 1e-8);
    assert_ok(solution_write(&model, (double[]){0, 1, 1, 0}, "x.sol", NULL, NULL));
    assert_file_holds("x.sol", "=obj= 16\na 0\nb 1\nc 1\nw 0\nt 4\n");
    model_free(&model);
}

/* Minimise t subject to t − xy = 0, with the variables in the order x, y, t, z. */
START_TEST(ampl_gets_back_every_variable_of_its_file)
{
    Model model = model_of_source(
        string_source(
            "g3 1 3 0 1e-7\n4 1 1 0 1\n1 0\n0 0\n2 0 0\n0 0 0 1\n0 0 0 0 0\n1 1\n0 0\n0 0 0 0 0\n"
            "C0\no16\no2\nv0\nv1\nO0 0\nn0\nx1\n3 9\nr\n4 0\nb\n3\n3\n3\n3\nJ0 1\n2 1\nG0 1\n2 1\n"),
        FORMAT_NL);
    double start[3];
    ck_assert(model.n == 3 && ampl_start(&model, start) && isnan(start[0]) && start[2] == 9);
    assert_ok(ampl_write_solution(&model, (double[]){2, 3, 0.5}, 400, "report", "stub.sol", NULL));
    assert_file_holds("stub.sol",
                      "report\n\nOptions\n5\n1\n3\n0\n1\n0\n4\n4\n1e-07\n2\n3\n6\n0.5\nobjno 0 400\n");
    model_free(&model);
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_directory, leave_scratch_directory);
    tcase_add_loop_test(tests, conversion_keeps_a_random_model, 0, COUNT(paths));
    tcase_add_loop_test(tests, conversion_keeps_the_wider_class, 0, COUNT(paths));
    tcase_add_loop_test(tests, qplib_refuses_logical_constraints_by_name, 0, 3);
    tcase_add_loop_test(tests, any_name_survives_or_is_escaped, 0, COUNT(paths));
    tcase_add_loop_test(tests, a_solution_of_a_conversion_fits_the_original, 0, COUNT(paths));
    tcase_add_test(tests, what_cannot_be_written_is_refused);
    tcase_add_loop_test(tests, solutions_read_in_every_dialect, 0, COUNT(solutions));
    tcase_add_test(tests, solutions_of_scip_and_highs_read);
    tcase_add_test(tests, ampl_gets_back_every_variable_of_its_file);
}
