/* Certificates: ours are accepted and hold, and no change to one makes it prove a false bound. */
#include "base/text.h"
#include "model/builder.h"
#include "proof/audit.h"
#include "support/support.h"
#include "tree/root_certificate.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* Returns the certificate's text, for text_free. */
static Text certify(const Model *model, double *bound)
{
    char path[] = "/tmp/mbqp-certificate-XXXXXX";
    ck_assert_int_eq(close(mkstemp(path)), 0);
    Account account = {0};
    Budget budget = budget_unlimited(&account);
    assert_ok(certificate_write(model, path, &budget, bound, &(double){0}, NULL));
    Verdict verdict;
    assert_ok(audit_certificate(model, (Source){.path = path}, &budget, &verdict, NULL));
    ck_assert_msg(verdict.valid, "%s", verdict.reason.text);
    ck_assert(verdict.bound == *bound);
    Text text;
    assert_ok(text_load(&text, (Source){.path = path}, &budget, NULL));
    ck_assert_int_eq(remove(path), 0);
    return text;
}

static Verdict verdict_on(const Model *model, const Text *text)
{
    Verdict verdict;
    Budget budget = budget_unlimited(&(Account){0});
    audit_certificate(model, (Source){"certificate", text->start, text->end - text->start}, &budget, &verdict,
                      NULL);
    return verdict;
}

/* Changes one digit at a time. The evidence that results may be anything, but must not prove too much. */
static int count_rejected_changes(const Model *model, Text *text, double optimum, Random *random, int changes)
{
    int rejected = 0;
    while (changes > 0) {
        char *digit = text->start + random_below(random, (int)(text->end - text->start));
        char original = *digit;
        if (!char_is_digit(original) || (digit[-1] != ' ' && digit[-1] != '-')) continue;
        *digit = (char)('0' + (original - '0' + random_between(random, 1, 9)) % 10);
        Verdict verdict = verdict_on(model, text);
        ck_assert(verdict.proved <= optimum + 1e-9);
        rejected += !verdict.valid;
        *digit = original;
        changes--;
    }
    return rejected;
}

START_TEST(certificates_hold_and_tampering_shows)
{
    enum { MODELS = 40, CHANGES = 10 };
    Random random = {(uint64_t)_i};
    int tight = 0;
    int rejected = 0;
    for (int k = 0; k < MODELS; k++) {
        Shape shape = {.binaries = _i ? 4 : 10, .continuous = _i, .rows = k % 4, .density = k % 5 / 4.0};
        shape.convex = k % 3 == 0;
        Model model = random_model(&random, shape);
        double optimum = enumerate_optimum(&model, NULL);
        double bound;
        Text text = certify(&model, &bound);
        ck_assert(isfinite(bound) && bound <= optimum);
        tight += bound >= optimum - 0.05 * fabs(optimum);
        rejected += count_rejected_changes(&model, &text, optimum, &random, CHANGES);
        text_free(&text);
        model_free(&model);
    }
    ck_assert_int_gt(tight, MODELS / 2);
    /* The rest change a term whose weight is too small to matter, and so leave a proof of the same bound. */
    ck_assert_int_gt(rejected, 0.85 * MODELS * CHANGES);
}
END_TEST

START_TEST(a_certificate_is_for_one_model)
{
    Random random = {5};
    Model model = random_model(&random, (Shape){.binaries = 8, .rows = 1, .density = 1});
    double bound;
    Text text = certify(&model, &bound);
    model.c[3] += 1e-9;
    Verdict verdict = verdict_on(&model, &text);
    ck_assert(!verdict.valid);
    ck_assert_str_eq(verdict.reason.text, "it was made for another model");
    text_free(&text);
    model_free(&model);
}
END_TEST

/* The example of docs/certificate.md and of the tour, the largest cut of a triangle:
 * minimise 2(xy + xz + yz − x − y − z), whose optimum is −2. A fourth variable w ≥ 0 has no cost. */
static Model triangle(void)
{
    ModelBuilder builder = {0};
    for (int j = 0; j < 3; j++) {
        builder_add_linear(&builder, builder_add_binary(&builder), -2);
        for (int k = 0; k < j; k++) builder_add_product(&builder, k, j, 2);
    }
    builder_add_continuous(&builder, 0, INFINITY);
    Model model;
    assert_ok(builder_finish(&builder, &model));
    return model;
}

#define POINT "point 1 0.5\npoint 2 0.5\npoint 3 0.5\n"

static const struct {
    const char *body;
    double proved;      /* NAN if it is malformed */
    const char *remark; /* a part of the message or the reason; NULL if it is valid */
} WRITTEN[] = {
    {"bound -6.000000001", -6, NULL},
    {POINT "diagonal 1 1\ndiagonal 2 1\ndiagonal 3 1\nbound -2.250000001", -2.25, NULL},
    {"# one triangle inequality\r\n\r\nCLIQUE 0.5 1 2 3\r\nbound -2.000000001\r\n", -2, NULL},
    {"clique 0.5 1 2 3\nbound -1.999999", -2, "but its evidence gives"},
    {"clique 0.5 1 2 3\nbound -3", -2, NULL},
    {POINT "diagonal 1 0.99\ndiagonal 2 0.99\ndiagonal 3 0.99\nbound -2.2425", -INFINITY, "convex"},
    {"product 1 lower 4 one\nbound -6", -INFINITY, "but its evidence gives -inf"},
    {"product -1 one one\nbound -5", NAN, "certificate:3: expected a finite weight"},
    {"product 1 upper 4 one\nbound 0", NAN, "whose bound is finite"},
    {"product 1 row-lower 1 one\nbound 0", NAN, "one of the model's rows"},
    {"clique 1 1 2\nbound 0", NAN, "odd number"},
    {"clique 1 1 2 -4\nbound 0", NAN, "a binary variable"},
    {"diagonal 4 1\nbound 0", NAN, "a binary variable"},
    {"point 1 0\npoint 1 1\nbound 0", NAN, "one point for each"},
    {"clique 0.5 1 2 3\n", NAN, "closing bound"},
    {"bound -6 7", NAN, "end of the line"},
    {"bound -6\nbound -5", NAN, "nothing after the bound"},
};

START_TEST(written_certificates_get_their_verdicts)
{
    Model model = triangle();
    char text[256];
    int length = snprintf(text, sizeof text, "mbqp-certificate 1\nmodel 4 0 %lld\n%s",
                          model_fingerprint(&model), WRITTEN[_i].body);
    Verdict verdict;
    mbqp_message message;
    Budget budget = budget_unlimited(&(Account){0});
    mbqp_error error =
        audit_certificate(&model, (Source){"certificate", text, length}, &budget, &verdict, &message);
    ck_assert_int_eq(error, isnan(WRITTEN[_i].proved) ? MBQP_ERROR_MALFORMED : MBQP_OK);
    if (!error) assert_close(verdict.proved, WRITTEN[_i].proved, 1e-12);
    ck_assert(verdict.valid == !WRITTEN[_i].remark);
    const char *said = error ? message.text : verdict.reason.text;
    if (WRITTEN[_i].remark) ck_assert_msg(strstr(said, WRITTEN[_i].remark), "%s", said);
    model_free(&model);
}
END_TEST

/* A block of 500 points takes 2 MB, and 2e7 ticks to factorise. */
START_TEST(the_checker_keeps_to_its_budget)
{
    enum { POINTS = 500, BYTES = 1000000, TICKS = 2000000 };
    ModelBuilder builder = {0};
    for (int j = 0; j < POINTS; j++)
        builder_add_product(&builder, builder_add_continuous(&builder, 0, 1), j, 1);
    Model model;
    assert_ok(builder_finish(&builder, &model));
    char path[] = "/tmp/mbqp-certificate-XXXXXX";
    FILE *file = fdopen(mkstemp(path), "w");
    ck_assert_ptr_nonnull(file);
    fprintf(file, "mbqp-certificate 1\nmodel %d 0 %lld\n", POINTS, model_fingerprint(&model));
    for (int j = 1; j <= POINTS; j++) fprintf(file, "point %d 0\n", j);
    fputs("bound 0\n", file);
    fclose(file);

    Verdict verdict;
    Budget budget = budget_unlimited(&(Account){0});
    ck_assert(audit_certificate(&model, (Source){.path = path}, &budget, &verdict, NULL) == MBQP_OK &&
              verdict.proved > -1);
    budget = budget_ticks(&budget, TICKS);
    ck_assert_int_eq(audit_certificate(&model, (Source){.path = path}, &budget, &verdict, NULL),
                     MBQP_ERROR_STOPPED);
    ck_assert(!verdict.valid && budget_spent(&budget) < budget.tick_limit + TICKS);
    budget = budget_unlimited(&(Account){.meter = &(Meter){.limit = BYTES}});
    ck_assert_int_eq(audit_certificate(&model, (Source){.path = path}, &budget, &verdict, NULL),
                     MBQP_ERROR_MEMORY);
    ck_assert_int_eq(remove(path), 0);
    model_free(&model);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_checker_keeps_to_its_budget);
    tcase_add_loop_test(tests, certificates_hold_and_tampering_shows, 0, 3);
    tcase_add_test(tests, a_certificate_is_for_one_model);
    tcase_add_loop_test(tests, written_certificates_get_their_verdicts, 0, sizeof WRITTEN / sizeof *WRITTEN);
}
