/* One check from start to finish, and its verdict. */
#include "proof.h"

static void describe_model(const Model *model, Verification *verdict) {
    verdict->has_model = true;
    verdict->maximize = model->maximize;
    verdict->variables = model->variables.count - 1;
    verdict->rows = model->rows.count - 1;
    verdict->sets = model->sets.count;
    for (int j = 1; j < model->variables.count; j++) {
        verdict->integers += model->variables.item[j].integer;
        verdict->semi_continuous += model->variables.item[j].semi;
    }
    for (int i = 1; i < model->rows.count; i++) {
        verdict->quadratic_rows += model->rows.item[i].activity.degree == 2;
        verdict->indicators += model->rows.item[i].indicator != 0;
    }
}

static void put(char text[VERDICT_TEXT], Number number, int digits) {
    snprintf(text, VERDICT_TEXT, "%s", number_text(number, digits));
}

/* The solution is optimal if its objective z is no further from the bound B than one of the gaps allows. It may be
 * better than B, since it meets the model only within the tolerance. */
static void conclude(const Proof *proof, Verification *verdict) {
    Number sense = proof->model.maximize ? negated(ONE) : ONE;
    Number B = proof->claim, z = multiply(sense, proof->objective);
    verdict->verdict = compare(B, INFINITE) == 0 ? "infeasible" : "bound";
    if (!B.infinite) put(verdict->bound, multiply(sense, B), MOST_DIGITS);
    if (proof->has_solution) put(verdict->objective, proof->objective, 25);
    if (B.infinite || !proof->has_solution) return;
    Number distance = larger(subtract(z, B), ZERO), size = larger(absolute(z), absolute(B));
    if (compare(distance, proof->abs_gap) <= 0 || compare(distance, multiply(proof->gap, size)) <= 0)
        verdict->verdict = "optimal";
    put(verdict->gap, distance.sign > 0 ? quotient_above(distance, size) : ZERO, 6);
    put(verdict->allowed_gap, proof->gap, MOST_DIGITS);
    put(verdict->allowed_abs_gap, proof->abs_gap, MOST_DIGITS);
}

static Number gap_in(const char *text, Number limit) {
    Number gap = ZERO;
    const char *end = text ? number_scan(text, &gap) : "";
    if (!end || *end || gap.sign < 0 || compare(gap, limit) >= 0)
        MALFORMED("a gap is a number from 0 on, and a relative one is below 1; found '%.80s'", text);
    return gap;
}

static void check(const char *model_path, const char *proof_path, const char *gap, const char *abs_gap) {
    scratch_extend(0);
    Number own_gap = gap_in(gap, ONE), own_abs_gap = gap_in(abs_gap, INFINITE);
    Proof *proof = allocate(1, sizeof *proof);
    model_read(&proof->model, model_path);
    describe_model(&proof->model, run.verdict);
    input_open(proof_path);
    read_header(proof);
    if (compare(proof->claim, negated(INFINITE)) > 0) check_proof(proof);
    read_word(proof, "end");
    if (proof->word[0]) expected("nothing after 'end'", proof->word);
    if (gap || abs_gap) proof->gap = own_gap, proof->abs_gap = own_abs_gap;
    conclude(proof, run.verdict);
    run.verdict->status = VERIFY_HOLDS;
}

VerifyStatus verify_files_within(const char *model_path, const char *proof_path, const char *gap, const char *abs_gap,
                                 Verification *verdict) {
    *verdict = (Verification){.status = VERIFY_FAILS};
    run = (Run){.verdict = verdict};
    if (setjmp(run.failure) == 0) check(model_path, proof_path, gap, abs_gap);
    if (run.file) fclose(run.file);
    release_all();
    if (verdict->status != VERIFY_HOLDS) verdict->verdict = NULL;
    return verdict->status;
}

VerifyStatus verify_files(const char *model_path, const char *proof_path, Verification *verdict) {
    return verify_files_within(model_path, proof_path, NULL, NULL, verdict);
}
