/* Reads a certificate, subtracts each of its terms from f as it comes, and bounds what remains. */
#include "proof/audit.h"

#include "base/number.h"
#include "proof/leftover.h"

#include <math.h>
#include <stdint.h>

/* The format's limit on the literals of a clique. */
#define LONGEST_CLIQUE 99

static const double UNIT[] = {1};
static const Polynomial ONE = {.constant = 1};

typedef struct {
    const Model *model;
    Text text;
    Span rest;        /* of the text */
    Span line;        /* what is left of this line */
    Span keyword;     /* its first word; empty at the end of the text */
    mbqp_error error; /* the first one sticks */
    Leftover q;
} CertificateReader;

static void refuse(CertificateReader *reader, const char *expected)
{
    if (!reader->error)
        reader->error =
            text_fail(&reader->text, reader->line.start, MBQP_ERROR_MALFORMED, "expected %s", expected);
}

/* Moves on to the next line that is neither blank nor a comment. */
static void next_line(CertificateReader *reader)
{
    Span word;
    if (span_take_word(&reader->line, &word)) refuse(reader, "the end of the line");
    reader->keyword = span_of("");
    while (span_take_line(&reader->rest, &reader->line)) {
        if (span_take_word(&reader->line, &word) && word.start[0] != '#') {
            reader->keyword = word;
            return;
        }
        reader->line.length = 0;
    }
}

static bool line_is(const CertificateReader *reader, const char *keyword)
{
    return !reader->error && span_is(reader->keyword, keyword);
}

static long long read_integer(CertificateReader *reader, long long least, long long most,
                              const char *expected)
{
    long long value;
    if (number_parse_integer(span_next_word(&reader->line), &value) && value >= least && value <= most)
        return value;
    refuse(reader, expected);
    return least;
}

static double read_number(CertificateReader *reader, bool nonnegative)
{
    double value;
    if (number_parse(span_next_word(&reader->line), &value) && (value >= 0 || !nonnegative)) return value;
    refuse(reader, nonnegative ? "a finite weight of at least 0" : "a finite number");
    return 0;
}

static int read_variable(CertificateReader *reader)
{
    return (int)read_integer(reader, 1, reader->model->n, "the number of one of the model's variables") - 1;
}

static void require_binary(CertificateReader *reader, int j)
{
    if (!reader->error && !is_binary(reader->model, j)) refuse(reader, "a binary variable");
}

/* `*variable` holds the index that a bound's factor points to. */
static Polynomial read_factor(CertificateReader *reader, int *variable)
{
    const Model *model = reader->model;
    Span kind = span_next_word(&reader->line);
    Polynomial factor = ONE;
    bool upper = span_is(kind, "upper") || span_is(kind, "row-upper");
    double sign = upper ? -1 : 1;
    if (span_is(kind, "lower") || span_is(kind, "upper")) {
        *variable = read_variable(reader);
        if (reader->error) return ONE;
        factor = (Polynomial){
            -sign * (upper ? model->upper : model->lower)[*variable], sign, 1, 0, variable, UNIT, NULL};
    } else if (span_is(kind, "row-lower") || span_is(kind, "row-upper")) {
        int i = (int)read_integer(reader, 1, model->m, "the number of one of the model's rows") - 1;
        if (reader->error) return ONE;
        int start = model->A.start[i];
        factor = (Polynomial){-sign * (upper ? model->row_upper : model->row_lower)[i],
                              sign,
                              sparse_row_length(&model->A, i),
                              0,
                              &model->A.index[start],
                              &model->A.value[start],
                              NULL};
    } else if (!span_is(kind, "one")) {
        refuse(reader, "a factor: one, lower, upper, row-lower or row-upper");
    }
    if (isinf(factor.constant)) refuse(reader, "a factor whose bound is finite");
    return factor;
}

static void read_product(CertificateReader *reader)
{
    int variables[2];
    double weight = read_number(reader, true);
    Polynomial first = read_factor(reader, &variables[0]);
    Polynomial second = read_factor(reader, &variables[1]);
    if (!reader->error) leftover_add_product(&reader->q, -weight, first, second);
}

/* u·xⱼ·(xⱼ − 1) is 0 for a binary. */
static void read_diagonal(CertificateReader *reader)
{
    int j = read_variable(reader);
    require_binary(reader, j);
    double u = read_number(reader, false);
    if (!reader->error)
        leftover_add_product(&reader->q, u, (Polynomial){0, 1, 1, 0, &j, UNIT, NULL},
                             (Polynomial){-1, 1, 1, 0, &j, UNIT, NULL});
}

/* An odd number of signs ℓ has (Σℓ)² ≥ 1, that is, (size − 1)/2 + Σ_{a<b} ℓₐ·ℓ_b ≥ 0. */
static void read_clique(CertificateReader *reader)
{
    double weight = read_number(reader, true);
    int literals[LONGEST_CLIQUE];
    int size = 0;
    for (int n = reader->model->n; size < LONGEST_CLIQUE && span_trim(reader->line).length > 0; size++) {
        int literal = (int)read_integer(reader, -n, n, "a variable's number, its negative, or 0");
        literals[size] = literal;
        if (literal != 0) require_binary(reader, (literal < 0 ? -literal : literal) - 1);
    }
    if (size % 2 == 0) refuse(reader, "an odd number of literals");
    if (!reader->error) leftover_subtract_clique(&reader->q, weight, size, literals);
}

static void read_point(CertificateReader *reader)
{
    Leftover *q = &reader->q;
    int j = read_variable(reader);
    if (!reader->error && q->parabolas[j].place >= 0) refuse(reader, "one point for each variable");
    if (q->order == LARGEST_CONVEX_BLOCK) refuse(reader, "at most 5000 points");
    if (!reader->error) leftover_add_point(q, j, read_number(reader, false));
}

static void note_stop(CertificateReader *reader)
{
    if (!reader->error) reader->error = arena_error(&reader->q.arena);
    if (!reader->error && reader->q.stopped)
        reader->error = text_fail(&reader->text, NULL, MBQP_ERROR_STOPPED, "stopped while checking");
}

/* Returns the claim, as a value of f. */
static double read_evidence(CertificateReader *reader)
{
    for (; line_is(reader, "point"); next_line(reader)) read_point(reader);
    if (!reader->error) leftover_add_objective(&reader->q, 1, 0);
    for (; !reader->error && !line_is(reader, "bound"); next_line(reader)) {
        if (line_is(reader, "diagonal"))
            read_diagonal(reader);
        else if (line_is(reader, "product"))
            read_product(reader);
        else if (line_is(reader, "clique"))
            read_clique(reader);
        else
            refuse(reader, "diagonal, product, clique or the closing bound");
        note_stop(reader);
    }
    double claim = 0;
    if (!number_parse_extended(span_next_word(&reader->line), &claim)) refuse(reader, "the bound's value");
    next_line(reader);
    if (reader->keyword.length > 0) refuse(reader, "nothing after the bound");
    return model_user_value(reader->model, claim);
}

/* Returns true if the certificate names this model. */
static bool read_header(CertificateReader *reader)
{
    next_line(reader);
    if (!line_is(reader, "mbqp-certificate")) refuse(reader, "'mbqp-certificate 1'");
    read_integer(reader, 1, 1, "version 1");
    next_line(reader);
    if (!line_is(reader, "model")) refuse(reader, "'model VARIABLES ROWS FINGERPRINT'");
    long long n = read_integer(reader, 0, INT32_MAX, "the number of variables");
    long long m = read_integer(reader, 0, INT32_MAX, "the number of rows");
    long long fingerprint = read_integer(reader, 0, INT64_MAX, "the fingerprint");
    next_line(reader);
    return n == reader->model->n && m == reader->model->m && fingerprint == model_fingerprint(reader->model);
}

static void judge(CertificateReader *reader, double claim, Verdict *verdict)
{
    double proved = leftover_minimum(&reader->q);
    bool convex = reader->q.convex;
    note_stop(reader);
    if (reader->error) return;
    verdict->valid = convex && !reader->q.overflowed && claim <= proved;
    verdict->bound = verdict->valid ? claim : -INFINITY;
    verdict->proved = proved;
    if (reader->q.overflowed)
        fail_with(&verdict->reason, MBQP_OK,
                  "its weights or points are so large that the arithmetic overflows");
    else if (!convex)
        fail_with(&verdict->reason, MBQP_OK,
                  "the diagonal and the multipliers do not make the objective convex");
    else if (!verdict->valid)
        fail_with(&verdict->reason, MBQP_OK, "it claims the bound %s, but its evidence gives %s",
                  number_format(model_user_value(reader->model, claim)).text,
                  number_format(model_user_value(reader->model, proved)).text);
}

mbqp_error audit_certificate(const Model *model, Source source, const Budget *budget, Verdict *verdict,
                             mbqp_message *message)
{
    *verdict = (Verdict){.bound = -INFINITY, .proved = -INFINITY};
    CertificateReader reader = {.model = model};
    mbqp_error error = text_load(&reader.text, source, budget, message);
    if (error) return error;
    reader.rest = text_span(&reader.text);
    reader.line = (Span){reader.text.start, 0};
    if (read_header(&reader) && !reader.error) {
        reader.error = leftover_open(&reader.q, model, budget);
        if (!reader.error) leftover_begin_at_root(&reader.q);
        double claim = read_evidence(&reader);
        if (!reader.error) judge(&reader, claim, verdict);
    } else {
        fail_with(&verdict->reason, MBQP_OK, "it was made for another model");
    }
    arena_free(&reader.q.arena);
    text_free(&reader.text);
    return reader.error == MBQP_ERROR_MEMORY ? fail_with(message, reader.error, "out of memory")
                                             : reader.error;
}
