/* The public instances. Those of the wider class are also converted, and every tenth of the others;
 * MBQP_CONVERT_ALL=1 converts them all. */
#include "io/files.h"

static TestPath collection; /* ends in a slash */

static TestPath collection_path(const char *name, const char *ending)
{
    TestPath path;
    ck_assert_int_lt(snprintf(path.text, sizeof path.text, "%s%s%s", collection.text, name, ending),
                     sizeof path.text);
    return path;
}

static void check_conversions(const Model *model, const char *name)
{
    const char *paths[] = {"copy.lp", "copy.mps", "copy.qplib"};
    for (int k = 0; k < COUNT(paths); k++) {
        assert_ok(model_write(model, paths[k], FORMAT_AUTO, NULL, NULL));
        Model copy = model_of_path(paths[k]);
        ck_assert_msg(model_difference(model, &copy)[0] == '\0', "%s: %s in %s", name,
                      model_difference(model, &copy), paths[k]);
        model_free(&copy);
    }
}

/* A line of index.csv or wide.csv is "set,file,options,sense,value,status". */
static void check_instance(char *line, bool convert)
{
    Format format = strstr(line, "--format maxcut")  ? FORMAT_MAXCUT
                    : strstr(line, "--format orlib") ? FORMAT_ORLIB
                                                     : FORMAT_AUTO;
    bool maximize = strstr(line, ",max,");
    const char *name = strtok(strchr(line, ','), ",");
    TestPath path = collection_path(name, "");
    Reading reading = read_source((Source){.path = path.text}, format);
    ck_assert_msg(!reading.error, "%s: %s", name, reading.message.text);
    if (format == FORMAT_AUTO) ck_assert_msg(reading.model.maximize == maximize, "%s: the sense", name);
    if (convert) check_conversions(&reading.model, name);
    model_free(&reading.model);
}

START_TEST(every_instance_reads)
{
    TestPath path = collection_path(_i == 0 ? "index" : "wide", ".csv");
    FILE *index = fopen(path.text, "r");
    ck_assert_msg(index, "%s is missing", path.text);
    int count = 0;
    for (char line[512]; fgets(line, sizeof line, index); count++)
        if (count > 0) check_instance(line, _i == 1 || count % 10 == 0 || getenv("MBQP_CONVERT_ALL"));
    fclose(index);
    ck_assert_int_gt(count, 1);
}

static const struct {
    const char *stem;
    double value;
} published[] = {{"qplib-formats/QPLIB_0031", 15.38637379},
                 {"qplib-formats/QPLIB_3815", -65},
                 {"qplib-formats/QPLIB_3852", 234},
                 {"qplib-formats/QPLIB_3871", 197.3338812}};

static void check_published(const char *model_path, const char *solution_path, double value)
{
    Model model = model_of_path(model_path);
    SolutionFile file = {.x = NEW(&model.arena, double, model.n)};
    assert_ok(solution_read((Source){.path = solution_path}, &model, no_limit(), &file, NULL));
    assert_close(model_user_value(&model, model_objective(&model, file.x)), value, 1e-9);
    ck_assert(model_violation(&model, file.x).amount <= FEASIBILITY_TOLERANCE);
    assert_ok(model_write(&model, "copy.lp", FORMAT_AUTO, NULL, NULL));
    model_free(&model);
}

START_TEST(published_solutions_have_their_values)
{
    TestPath solution = collection_path(published[_i].stem, ".sol");
    TestPath current = collection_path(published[_i].stem, ".qplib");
    TestPath older = collection_path(published[_i].stem, "-2018.qplib");
    check_published(current.text, solution.text, published[_i].value);
    check_published(older.text, solution.text, published[_i].value);
    check_published("copy.lp", solution.text, published[_i].value);
}

void add_tests(TCase *tests)
{
    const char *directory = data_path("");
    TestPath here = {""}; /* the tests change their directory, so a relative path will not do */
    if (directory[0] != '/' && !getcwd(here.text, sizeof here.text)) return;
    if (snprintf(collection.text, sizeof collection.text, "%s/%s", here.text, directory) < 0) return;
    tcase_add_checked_fixture(tests, enter_scratch_directory, leave_scratch_directory);
#ifdef MBQP_HAVE_ZLIB
    tcase_add_loop_test(tests, every_instance_reads, 0, 2);
#endif
    tcase_add_loop_test(tests, published_solutions_have_their_values, 0, COUNT(published));
}
