/* Whole files: the cases with known outcomes, and one model as other programs wrote it. Each is also cut
 * short at every byte, and read with too little memory and with no time. */
#include "io/files.h"

#define WIDE "../../cases/wide/" /* test_outcomes solves these */

/* All but those and the triplet files hold
 *
 *     maximise 10 + 2a + 3b − c + 1.5w − (a + b − c)² + 4bc − w²,  1 ≤ a + b + c ≤ 2,  −1 ≤ w ≤ 3a,
 *
 * or minimise its negative. At a = 0, b = c = 1, w = 0 it is 16. */
static const struct {
    const char *name;
    Format format;
    double optimum;
} samples[] = {{"pyomo.lp", FORMAT_LP, 16},        {"pyomo.mps", FORMAT_MPS, 16},
               {"pyomo.nl", FORMAT_NL, 16},        {"binary.nl", FORMAT_NL, 16},
               {"dimod.lp", FORMAT_LP, -16},       {"highs.lp", FORMAT_LP, 16},
               {"highs.mps", FORMAT_MPS, 16},      {"scip.lp", FORMAT_LP, 16},
               {"scip.mps", FORMAT_MPS, 16},       {"fixed.mps", FORMAT_MPS, -16},
               {"tiny.qplib", FORMAT_QPLIB, 16},   {"square.maxcut", FORMAT_MAXCUT, 5.5},
               {"tiny.orlib", FORMAT_ORLIB, 3},    {"tiny.qbsolv", FORMAT_QBSOLV, -3},
               {WIDE "gurobi.lp", FORMAT_LP, NAN}, {WIDE "gurobi.mps", FORMAT_MPS, NAN},
               {WIDE "pyomo.nl", FORMAT_NL, NAN}};
enum { ENUMERABLE_SAMPLES = 14 };

static double optimum_of(const Model *model)
{
    return model_user_value(model, enumerate_optimum(model, NULL));
}

START_TEST(a_sample_has_its_optimum)
{
    TestPath path = sample_path(samples[_i].name);
    Model model = model_of_path(path.text);
    assert_close(optimum_of(&model), samples[_i].optimum, 1e-9);
    model_free(&model);
}

/* Only a cut in the last line of a format with no closing mark can pass, and that gets a warning. */
START_TEST(a_file_cut_short_is_never_taken_as_whole)
{
    TestPath path = sample_path(samples[_i].name);
    Model whole = model_of_path(path.text);
    Text text;
    assert_ok(text_load_bytes(&text, (Source){.path = path.text}, no_limit(), NULL));
    for (const char *cut = text.start; cut < text.end; cut++) {
        Reading part =
            read_source((Source){"part", text.start, (size_t)(cut - text.start)}, samples[_i].format);
        if (!part.error && model_difference(&whole, &part.model)[0] != '\0') {
            assert_contains(part.warning.text, "cut short");
            ck_assert_ptr_eq(strchr(cut, '\n'), text.end - 1);
        }
        model_free(&part.model);
    }
    text_free(&text);
    model_free(&whole);
}

START_TEST(reading_gives_up_cleanly)
{
    TestPath path = sample_path(samples[_i].name);
    Source source = {.path = path.text};
    Meter meter = {0};
    atomic_bool stop = false;
    Account account = {.meter = &meter, .stop = &stop};
    Budget budget = budget_unlimited(&account);
    Model model;
    mbqp_error error;
    for (; (error = model_read(source, (ReadOptions){0}, &budget, &model, NULL)); meter.limit += 8)
        if (error != MBQP_ERROR_MEMORY || meter.used != 0)
            ck_abort_msg("error %d under %zu bytes", error, meter.limit);
    Model whole = model_of_path(path.text);
    ck_assert_str_eq(model_difference(&whole, &model), "");
    model_free(&whole);
    model_free(&model);
    stop = true;
    ck_assert_int_eq(model_read(source, (ReadOptions){0}, &budget, &model, NULL), MBQP_ERROR_STOPPED);
}

/* A line of expected.csv is "file,outcome,objective,message_names". */
static void check_case(char *line)
{
    const char *file = strtok(line, ",");
    const char *outcome = strtok(NULL, ",");
    const char *detail = strtok(NULL, ",\r\n");
    TestPath path;
    snprintf(path.text, sizeof path.text, "%s/cases/%s", TESTS_DIRECTORY, file);
    Reading reading = read_source((Source){.path = path.text}, FORMAT_AUTO);
    ck_assert_msg((reading.error != MBQP_OK) == (strcmp(outcome, "refuse") == 0), "%s: %s", file,
                  reading.message.text);
    if (reading.error) assert_contains(reading.message.text, detail);
    if (strcmp(outcome, "optimal") == 0) assert_close(optimum_of(&reading.model), strtod(detail, NULL), 1e-9);
    if (strcmp(outcome, "infeasible") == 0) assert_close(optimum_of(&reading.model), INFINITY, 0);
    model_free(&reading.model);
}

START_TEST(the_cases_read_as_expected)
{
    FILE *list = fopen(TESTS_DIRECTORY "/cases/expected.csv", "r");
    int count = 0;
    for (char line[256]; fgets(line, sizeof line, list); count++)
        if (count > 0) check_case(line);
    fclose(list);
    ck_assert_int_gt(count, 1);
}

START_TEST(an_nl_file_takes_names_from_beside_it)
{
    TestPath path = sample_path("pyomo.nl");
    Model model = model_of_path(path.text);
    NameBuffer buffer;
    ck_assert_str_eq(model_variable_name(&model, 2, &buffer), "x[1,2]");
    ck_assert_str_eq(model_row_name(&model, 1, &buffer), "link");
    model_free(&model);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_sample_has_its_optimum, 0, ENUMERABLE_SAMPLES);
    tcase_add_loop_test(tests, a_file_cut_short_is_never_taken_as_whole, 0, COUNT(samples));
    tcase_add_loop_test(tests, reading_gives_up_cleanly, 0, COUNT(samples));
    tcase_add_test(tests, the_cases_read_as_expected);
    tcase_add_test(tests, an_nl_file_takes_names_from_beside_it);
}
