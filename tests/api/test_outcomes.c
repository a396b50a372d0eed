/* Every file in tests/cases and tests/cases/wide has the outcome that expected.csv gives it, and no method
 * contradicts that. */
#include "support/api.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
    char file[128], outcome[32], rest[256]; /* the rest is "objective,what a refusal names" */
} Case;

static void assert_outcome(const Case *expected, const mbqp_model *model, const char *method, bool must_prove)
{
    mbqp_solver *solver = solver_with("method=%s work-limit=%s", method, must_prove ? "5" : "0.002");
    solve_and_check(solver, model);
    mbqp_status status = mbqp_get_status(solver);
    double objective = mbqp_get_objective(solver, 0), optimum = strtod(expected->rest, NULL);
    double excess = (mbqp_model_maximizes(model) ? -1 : 1) * (objective - optimum);
    if (must_prove || status > MBQP_STATUS_FEASIBLE)
        ck_assert_msg(strcmp(mbqp_status_name(status), expected->outcome) == 0, "%s with %s is %s",
                      expected->file, method, mbqp_status_name(status));
    if (strcmp(expected->outcome, "optimal") == 0 && status != MBQP_STATUS_UNKNOWN)
        ck_assert_msg(excess >= -1e-5 && (status == MBQP_STATUS_FEASIBLE || excess <= 1e-5),
                      "%s with %s gives %.17g", expected->file, method, objective);
    mbqp_solver_free(solver);
}

static void assert_case(const char *folder, const Case *expected)
{
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", folder, expected->file);
    mbqp_solver *solver = solver_with("seed=0");
    mbqp_model *model;
    mbqp_message message = {""};
    mbqp_error error = mbqp_model_read(solver, path, &model, &message);
    if (strcmp(expected->outcome, "refuse") == 0) {
        ck_assert_msg(error == MBQP_ERROR_MALFORMED || error == MBQP_ERROR_UNSUPPORTED, "%s", expected->file);
        assert_contains(message.text, strchr(expected->rest, ',') + 1);
    } else {
        ck_assert_msg(!error, "%s", message.text);
        for (int k = 0; k < METHODS; k++) assert_outcome(expected, model, method_names[k], k < 2);
    }
    mbqp_model_free(model);
    mbqp_solver_free(solver);
}

START_TEST(cases_have_their_expected_outcomes)
{
    const char *folder = _i == 0 ? TESTS_DIRECTORY "/cases" : TESTS_DIRECTORY "/cases/wide";
    char list[4096];
    snprintf(list, sizeof list, "%s/expected.csv", folder);
    const char *line = file_text(list);
    int count = 0;
    for (line = strchr(line, '\n'); line && line[1]; line = strchr(line + 1, '\n'), count++) {
        Case next;
        ck_assert_int_eq(sscanf(line, " %127[^,],%31[^,],%255[^\r\n]", next.file, next.outcome, next.rest),
                         3);
        assert_case(folder, &next);
    }
    ck_assert_int_ge(count, 21);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, cases_have_their_expected_outcomes, 0, 2);
}
