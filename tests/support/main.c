#include "support/support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { EXIT_SKIPPED = 77, TIMEOUT_SECONDS = 300 };

void assert_close_at(double actual, double expected, double tolerance, const char *file, int line)
{
    bool close = actual == expected ||
                 (isfinite(expected) && fabs(actual - expected) <= tolerance * fmax(1, fabs(expected)));
    ck_assert_msg(close, "%s:%d: got %.12g, expected %.12g", file, line, actual, expected);
}

const char *data_path(const char *name)
{
    static char path[4096];
    const char *directory = getenv("MBQP_DATA");
    snprintf(path, sizeof path, "%s/%s", directory ? directory : TESTS_DIRECTORY "/../../shared/data", name);
#ifndef MBQP_HAVE_ZLIB
    if (strstr(name, ".gz")) {
        printf("skipped: %s needs zlib\n", path);
        exit(EXIT_SKIPPED);
    }
#endif
    if (access(path, R_OK) == 0) return path;
    printf("skipped: %s is absent\n", path);
    exit(EXIT_SKIPPED);
}

int main(void)
{
    TCase *tests = tcase_create("tests");
    tcase_set_timeout(tests, TIMEOUT_SECONDS);
    add_tests(tests);
    Suite *suite = suite_create("mbqp");
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    int failures = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failures == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
