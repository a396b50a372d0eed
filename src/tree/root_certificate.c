/* Each relaxation bounds the root and gives its evidence. The best is put into words, and claims no more than
 * the relaxation has proved, less what the rounding of the evidence may lose. */
#include "tree/root_certificate.h"

#include "base/output.h"
#include "linalg/vector.h"
#include "proof/audit.h" /* for the fingerprint */
#include "relax/active_set_bound.h"
#include "relax/candidates.h"

#include <stdio.h>

/* No root takes longer than this, or than this share of what is left; the rest is for the evidence. */
#define MOST_ROOT_TICKS 3e9
#define ROOT_SHARE 0.4
/* Scaling an LP's duals by this leaves a little of each cost in its reduced cost. That settles the sign of
 * a reduced cost that should be 0, which matters for a variable with no upper bound. */
#define DUAL_DISCOUNT (1 - 1e-9)
enum { LONGEST_PIECE = 128 };

/* A certificate without its last line. */
typedef struct {
    char *text;
    int length, capacity;
    double bound;   /* that it proves */
    double relaxed; /* the best that a relaxation has proved by its own reckoning, with or without evidence */
    Arena arena;
} CertificateText;

static void append(CertificateText *draft, const char *format, ...) PRINTF_LIKE(2);

static void append(CertificateText *draft, const char *format, ...)
{
    if (!RESERVE(&draft->arena, draft->text, draft->capacity, (long long)draft->length + LONGEST_PIECE))
        return;
    va_list arguments;
    va_start(arguments, format);
    draft->length += vsnprintf(draft->text + draft->length, LONGEST_PIECE, format, arguments);
    va_end(arguments);
}

static void append_factor(CertificateText *draft, Factor factor)
{
    static const char *const names[] = {"one", "lower", "upper", "row-lower", "row-upper"};
    append(draft, " %s", names[factor.kind]);
    if (factor.kind != FACTOR_ONE) append(draft, " %d", factor.index + 1);
}

static void append_evidence(CertificateText *draft, const Evidence *evidence)
{
    for (const EvidenceEntry *entry = evidence->point.at;
         entry && entry < evidence->point.at + evidence->point.count; entry++)
        append(draft, "point %d %s\n", entry->variable + 1, number_format(entry->value).text);
    for (int t = 0; t < evidence->diagonal.count; t++) {
        EvidenceEntry entry = evidence->diagonal.at[t];
        if (entry.value != 0)
            append(draft, "diagonal %d %s\n", entry.variable + 1, number_format(entry.value).text);
    }
    for (int t = 0; t < evidence->count; t++) {
        append(draft, "product %s", number_format(evidence->terms[t].weight).text);
        append_factor(draft, evidence->terms[t].first);
        append_factor(draft, evidence->terms[t].second);
        append(draft, "\n");
    }
    for (int t = 0; t < evidence->clique_count; t++) {
        const EvidenceClique *clique = &evidence->cliques[t];
        append(draft, "clique %s", number_format(clique->weight).text);
        for (int a = 0; a < clique->size; a++) append(draft, " %d", clique->literals[a]);
        append(draft, "\n");
    }
}

/* Leaves out the terms that the format has no words for, and scales the others. */
static void fit_to_format(const Model *model, Evidence *evidence, double discount)
{
    int kept = 0;
    for (int t = 0; t < evidence->count; t++) {
        EvidenceTerm term = evidence->terms[t];
        term.weight *= discount;
        if (term.first.kind <= FACTOR_ROW_UPPER &&
            isfinite(evidence_factor(evidence, &term.first, model, NULL).constant) &&
            isfinite(evidence_factor(evidence, &term.second, model, NULL).constant))
            evidence->terms[kept++] = term;
    }
    evidence->count = kept;
    evidence->cost = 1;
}

/* Replaces `best` if the evidence proves more. */
static mbqp_error try_evidence(const Model *model, Evidence *evidence, double discount, const Budget *budget,
                               CertificateText *best)
{
    /* This was planned for, and the evidence is lost without it, so only memory limits it. */
    Budget untimed = budget_unlimited(&(Account){.meter = budget->account->meter});
    Leftover q;
    double bound = -INFINITY;
    fit_to_format(model, evidence, discount);
    if (!leftover_open(&q, model, &untimed)) {
        leftover_begin_at_root(&q);
        evidence_multiply_out(evidence, NULL, 0, &q);
        bound = leftover_minimum(&q);
    }
    mbqp_error error = arena_error(&q.arena);
    arena_free(&q.arena);
    if (error || (best->text && bound <= best->bound)) return error;
    CertificateText draft = {.bound = bound, .relaxed = best->relaxed, .arena = budget_arena(budget)};
    append(&draft, "mbqp-certificate 1\nmodel %d %d %lld\n", model->n, model->m, model_fingerprint(model));
    append_evidence(&draft, evidence);
    error = arena_error(&draft.arena);
    arena_free(error ? &draft.arena : &best->arena);
    if (!error) *best = draft;
    return error;
}

/* The factorisation cannot be stopped, so it must fit in what is left. */
static bool can_be_judged(const Evidence *evidence, const Budget *budget)
{
    double order = evidence->point.count;
    return order <= LARGEST_CONVEX_BLOCK &&
           order * order * order / 6 <= larger(budget_ticks_left(budget), 1e7);
}

static mbqp_error try_relaxation(const Model *model, const NodeBound *relaxation, const Budget *budget,
                                 CertificateText *best)
{
    Budget share = budget_share(budget, ROOT_SHARE);
    Budget root = budget_ticks(&share, MOST_ROOT_TICKS);
    NodeBox box = {.lower = model->lower, .upper = model->upper, .cutoff = INFINITY};
    NodeResult result = {.bound = -INFINITY, .finished = true};
    mbqp_error error = relaxation->solve(relaxation->self, &box, &root, &result);
    if (!error) best->relaxed = larger(best->relaxed, result.bound);
    if (error || result.bound <= best->bound) return error;
    Evidence evidence = {.cost = 1, .arena = budget_arena(budget)};
    relaxation->evidence(relaxation->self, &evidence);
    error = arena_error(&evidence.arena);
    if (!error && can_be_judged(&evidence, budget)) error = try_evidence(model, &evidence, 1, budget, best);
    if (!error && evidence.point.count == 0 && best->bound < result.bound)
        error = try_evidence(model, &evidence, DUAL_DISCOUNT, budget, best);
    arena_free(&evidence.arena);
    return error;
}

static bool bounds_cross(const Model *model)
{
    for (int j = 0; j < model->n; j++)
        if (model->lower[j] > model->upper[j]) return true;
    return false;
}

static mbqp_error find_best_draft(const Model *model, const Budget *budget, CertificateText *best)
{
    mbqp_error error = try_evidence(model, &(Evidence){0}, 1, budget, best);
    Candidate candidates[MOST_CANDIDATES];
    int count = bounds_cross(model) ? 0 : list_candidates(model, candidates);
    for (int k = 0; k < count && !error && !budget_exhausted(budget); k++) {
        NodeBound relaxation;
        if (candidates[k].open == active_set_bound_open) continue; /* the format has no squares */
        error = candidates[k].open(&relaxation, model, true, budget);
        if (relaxation.evidence) error = try_relaxation(model, &relaxation, budget, best);
        node_bound_close(&relaxation);
    }
    return error;
}

mbqp_error certificate_write(const Model *model, const char *path, const Budget *budget, double *bound,
                             double *relaxed, mbqp_message *message)
{
    CertificateText best = {.bound = -INFINITY, .relaxed = -INFINITY};
    mbqp_error error = find_best_draft(model, budget, &best);
    /* Under a memory limit, what a cheaper relaxation has proved is still worth writing. */
    if (error && best.text && budget->account->meter && atomic_load(&budget->account->meter->refused))
        error = MBQP_OK;
    if (error) fail_with(message, error, "out of memory while making the certificate");
    *bound = best.bound - CLAIM_MARGIN * larger(1, fabs(best.bound));
    *relaxed = best.relaxed;
    Output output;
    if (!error) error = output_open_within(&output, path, budget, message);
    if (!error) {
        output_bytes(&output, best.text, best.length);
        output_printf(&output, "bound %s\n", number_format(model_user_value(model, *bound)).text);
        error = output_close(&output);
    }
    arena_free(&best.arena);
    return error;
}
