/* Runs the certificates of rules.txt, and some that are too long to write out. */
#include "support/support.h"
#include "verify/files.h"

#include <string.h>

enum { ROOM = 1 << 16 };

static bool meets(const Verification *result, const char *kind, const char *wanted)
{
    if (strcmp(kind, "holds") == 0) return result->status == VERIFY_HOLDS && !strcmp(result->verdict, wanted);
    return result->status == (strcmp(kind, "fails") == 0 ? VERIFY_FAILS : VERIFY_MALFORMED) &&
           !result->verdict && strstr(result->error, wanted);
}

START_TEST(each_rule_has_true_and_false_uses)
{
    static char text[ROOM], certificate[ROOM];
    FILE *file = fopen(TESTS_DIRECTORY "/verify/rules.txt", "rb");
    ck_assert(file && fread(text, 1, ROOM, file) < ROOM);
    fclose(file);
    Files files = files_open();
    const char *head = "";
    int cases = 0, faults = 0;
    for (char *piece = strstr(text, "\n@"), *next; piece; piece = next) {
        char *kind = piece + 2, *body = strchr(kind, '\n'), *wanted = kind + strcspn(kind, " \n");
        next = strstr(body, "\n@");
        if (next) *next = '\0';
        bool is_empty = body == next;
        *body = *wanted++ = '\0';
        body += !is_empty;
        if (strcmp(kind, "model") == 0) {
            write_file(files.model, body, strlen(body));
        } else if (strcmp(kind, "head") == 0) {
            head = body;
        } else {
            write_file(files.proof, certificate, (size_t)sprintf(certificate, "%s\n%s\nend\n", head, body));
            Verification result;
            verify_files(files.model, files.proof, &result);
            cases++;
            if (meets(&result, kind, wanted)) continue;
            faults++;
            fprintf(stderr, "@%s %s\n%s\ngot: %s\n\n", kind, wanted, body,
                    result.verdict ? result.verdict : result.error);
        }
    }
    files_close(&files);
    ck_assert_int_eq(faults, 0);
    ck_assert_int_gt(cases, 100);
}
END_TEST

/* The integer x is at least `length`, by a chain of branchings whose long side comes first or last. */
static Verification check_chain(int length, bool long_side_first)
{
    Files files = files_open();
    char model[100];
    write_file(files.model, model,
               (size_t)sprintf(model, "min\n x\nst\n r: x >= %d\ngen\n x\nend\n", length));
    FILE *file = fopen(files.proof, "w");
    fprintf(file, "mbqp-proof 1\nvariable x\nrow r\nclaim %d\n", length);
    for (int k = 0; k < length; k++)
        fprintf(file, long_side_first ? "branch l1:%d ;\n" : "branch u1:%d ; close 1 L1 ;\n",
                k + long_side_first);
    fprintf(file, "close 1 c0 ;\n");
    for (int k = 0; k < length && long_side_first; k++) fprintf(file, "close 1 L1 ;\n");
    fprintf(file, "end\n");
    fclose(file);
    Verification result;
    verify_files(files.model, files.proof, &result);
    files_close(&files);
    return result;
}

START_TEST(deep_trees_need_no_stack)
{
    Verification result = check_chain(200000, _i);
    ck_assert_msg(result.status == VERIFY_HOLDS, "%s", result.error);
    ck_assert_int_eq(result.leaves, 200001);
}
END_TEST

START_TEST(depth_has_a_limit)
{
    Verification result = check_chain(1000001, true);
    ck_assert(meets(&result, "malformed", "proof:1000005: the tree is deeper than the limit of 1000000"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, each_rule_has_true_and_false_uses);
    tcase_add_loop_test(tests, deep_trees_need_no_stack, 0, 2);
    tcase_add_test(tests, depth_has_a_limit);
}
