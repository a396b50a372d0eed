/* One check from start to finish, and its verdict. */
#include "proof.h"

#define REMARK(...) snprintf(run.verdict->remark, VERDICT_TEXT, __VA_ARGS__)

static void describe_model(const Model *model, char text[VERDICT_TEXT]) {
    int integers = 0, semi = 0, quadratic = 0, indicators = 0;
    for (int j = 1; j < model->variables.count; j++)
        integers += model->variables.item[j].integer, semi += model->variables.item[j].semi;
    for (int i = 1; i < model->rows.count; i++)
        quadratic += model->rows.item[i].activity.degree == 2, indicators += model->rows.item[i].indicator != 0;
    snprintf(text, VERDICT_TEXT,
             "%s; variables %d (integer %d, semi-continuous %d); rows %d (quadratic %d, indicator %d); SOS %d",
             model->maximize ? "maximise" : "minimise", model->variables.count - 1, integers, semi,
             model->rows.count - 1, quadratic, indicators, model->sets.count);
}

static void put(char text[VERDICT_TEXT], Number number, int digits) {
    snprintf(text, VERDICT_TEXT, "%s", number_text(number, digits));
}

static bool is_within(Number distance, Number size, Number gap, Number abs_gap) {
    return compare(distance, larger(abs_gap, multiply(gap, size))) <= 0;
}

/* The solution is optimal if its objective z is no further from the bound B than one of the gaps allows, on either
 * side. It can be better than B only by violating the model. */
static void conclude(const Proof *proof, Verification *verdict) {
    Number sense = proof->model.maximize ? negated(ONE) : ONE;
    Number B = proof->claim, z = multiply(sense, proof->objective);
    verdict->verdict = compare(B, INFINITE) == 0 ? "infeasible" : "bound";
    if (!B.infinite) put(verdict->bound, multiply(sense, B), MOST_DIGITS);
    else if (B.sign > 0) REMARK("no point meets the model exactly");
    else REMARK("none is claimed%s", proof->has_solution ? "" : ", nor a solution, so NOTHING IS PROVED");
    if (proof->has_solution) put(verdict->objective, proof->objective, 25);
    if (proof->has_solution) put(verdict->violation, proof->violation, 6);
    if (B.infinite || !proof->has_solution) return;
    Number distance = absolute(subtract(z, B)), size = larger(absolute(z), absolute(B));
    if (is_within(distance, size, proof->gap, proof->abs_gap)) {
        verdict->verdict = "optimal";
        bool is_wide = !is_within(distance, size, number_of(1, -4), number_of(1, -6)); /* beyond solvers' defaults */
        if (distance.sign > 0)
            REMARK("%swithin %s of the bound", is_wide ? "ONLY BY A WIDE GAP, " : "", number_text(distance, 6));
    } else if (compare(z, B) < 0) {
        REMARK("the solution beats it by %s, but only by violating the model", number_text(distance, 6));
    }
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
    describe_model(&proof->model, run.verdict->model);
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
