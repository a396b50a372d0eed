/* The state of a proof, its text, and the steps that have no sum. */
#include "proof/proof.h"

#include <assert.h>

/* The checker loses up to four times this on a convex block, and its shifts must be no less generous than
 * those that this gives the writer; see find_factor in verify/concave.c. */
#define CHECKER_LOSS 4e-14
enum { LONGEST_WORD = 48, FLUSH_LENGTH = 1 << 16 };

mbqp_error proof_open(Proof *proof, const Model *model, const int *row_number, const Budget *budget)
{
    *proof = (Proof){.model = model,
                     .row_number = row_number,
                     .goal = {.multiplier = 1, .level = INFINITY},
                     .numbers = 1,
                     .sum.arena = budget_arena(budget),
                     .fineness = {1, 1},
                     .arena = budget_arena(budget)};
    proof->lower = CLONE(&proof->arena, double, model->lower, model->n);
    proof->upper = CLONE(&proof->arena, double, model->upper, model->n);
    proof->diagonal = NEW(&proof->arena, double, model->n);
    leftover_open(&proof->q, model, budget);
    proof->q.lost_curvature = CHECKER_LOSS;
    return proof_error(proof);
}

void proof_close_down(Proof *proof)
{
    arena_free(&proof->sum.arena);
    arena_free(&proof->q.arena);
    arena_free(&proof->arena);
}

mbqp_error proof_error(const Proof *proof)
{
    return proof->sum.arena.failed || proof->q.arena.failed ? MBQP_ERROR_MEMORY : arena_error(&proof->arena);
}

/* ---- The text ---- */

void proof_flush(Proof *proof)
{
    assert(proof->open_lemmas == 0 || proof_error(proof));
    output_bytes(proof->output, proof->text, (size_t)proof->length);
    proof->length = 0;
}

static bool make_room(Proof *proof)
{
    if (proof->length > FLUSH_LENGTH && proof->open_lemmas == 0) proof_flush(proof);
    proof->q.uncharged += 40;
    return RESERVE(&proof->arena, proof->text, proof->text_capacity, (long long)proof->length + LONGEST_WORD);
}

void proof_put(Proof *proof, const char *word)
{
    assert(strlen(word) <= LONGEST_WORD);
    if (!make_room(proof)) return;
    while (*word) proof->text[proof->length++] = *word++;
}

/* The whole number over 10^places. It is most of the file, so it does without printf. */
static void put_decimal(Proof *proof, const char *prefix, long long whole, int places)
{
    char word[LONGEST_WORD], *start = word + LONGEST_WORD - 1;
    *start = '\0';
    long long rest = whole < 0 ? -whole : whole;
    for (int place = 0; rest > 0 || place <= places; place++, rest /= 10) {
        if (place == places && place > 0) *--start = '.';
        *--start = (char)('0' + rest % 10);
    }
    if (whole < 0) *--start = '-';
    for (size_t k = strlen(prefix); k > 0; k--) *--start = prefix[k - 1];
    proof_put(proof, start);
}

static void put_number_after(Proof *proof, const char *prefix, double value)
{
    int places = places_of_decimal(value);
    if (places <= MOST_PLACES) {
        put_decimal(proof, prefix, llrint(value * power_of_ten(places)), places);
        return;
    }
    proof_put(proof, prefix);
    proof_put(proof, number_format(value).text);
    proof->q.uncharged += 2000;
}

void proof_put_number(Proof *proof, double value)
{
    put_number_after(proof, " ", value);
}

void proof_put_index(Proof *proof, const char *prefix, int index)
{
    put_decimal(proof, (char[]){' ', prefix[0], prefix[1], '\0'}, index, 0);
}

void proof_put_bound(Proof *proof, int j, bool is_upper, double value)
{
    proof_put_index(proof, is_upper ? "u" : "l", j + 1);
    put_number_after(proof, ":", value);
}

void proof_put_polynomial(Proof *proof, Polynomial g)
{
    proof_put(proof, " (");
    if (g.constant != 0) proof_put_number(proof, g.constant);
    for (int k = 0; k < g.length; k++) {
        proof_put_number(proof, g.sign * g.value[k]);
        proof_put_index(proof, "x", g.index[k] + 1);
    }
    for (int t = 0; t < g.product_count; t++) {
        proof_put_number(proof, g.sign * g.products[t].value);
        proof_put_index(proof, "x", g.products[t].row + 1);
        proof_put_index(proof, "x", g.products[t].column + 1);
    }
    proof_put(proof, " )");
}

/* ---- Derived inequalities ---- */

Derived proof_reserve(Proof *proof)
{
    Arena *arena = &proof->arena;
    if (!RESERVE(arena, proof->derived, proof->derived_capacity, proof->numbers + 1) ||
        !RESERVE(arena, proof->states, proof->state_capacity, proof->numbers + 1) ||
        !RESERVE(arena, proof->free_numbers, proof->free_capacity, proof->numbers + 1) ||
        !RESERVE(arena, proof->stated, proof->stated_capacity, proof->stated_count + 1))
        return (Derived){0};
    int number = proof->free_count > 0 ? proof->free_numbers[--proof->free_count] : proof->numbers++;
    proof->derived[number] = (Polynomial){0};
    proof->states[number] = (DerivedState){.serial = ++proof->serials};
    return proof->stated[proof->stated_count++] = (Derived){number, proof->serials};
}

bool proof_holds(const Proof *proof, Derived inequality)
{
    return inequality.number > 0 && proof->states[inequality.number].serial == inequality.serial;
}

static void forget(Proof *proof, Derived inequality)
{
    if (!proof_holds(proof, inequality)) return;
    arena_release(&proof->arena, proof->states[inequality.number].entries);
    proof->states[inequality.number] = (DerivedState){0};
    proof->free_numbers[proof->free_count++] = inequality.number;
}

void proof_drop(Proof *proof, Derived inequality)
{
    assert(proof->open_lemmas == 0 || proof_error(proof));
    if (!proof_holds(proof, inequality)) return;
    forget(proof, inequality);
    proof_put(proof, "drop");
    proof_put_index(proof, "c", inequality.number);
    proof_put(proof, " ;\n");
}

static bool is_whole(double value)
{
    return value == rint(value);
}

static bool has_whole_values(const Model *model, Polynomial g)
{
    bool whole = is_whole(g.constant);
    for (int k = 0; whole && k < g.length; k++) whole = is_whole(g.value[k]) && is_integer(model, g.index[k]);
    for (int t = 0; whole && t < g.product_count; t++)
        whole = is_whole(g.products[t].value) && is_integer(model, g.products[t].row) &&
                is_integer(model, g.products[t].column);
    return whole;
}

/* Keeps −g − shift under the number. */
static void keep_denial(Proof *proof, int number, Polynomial g, double shift)
{
    size_t values = (size_t)g.length * sizeof(double), products = (size_t)g.product_count * sizeof(Triplet);
    size_t indices = (size_t)g.length * sizeof(int);
    char *entries = NEW(&proof->arena, char, values + products + indices);
    if (!entries) return;
    Polynomial *denial = &proof->derived[number];
    *denial = (Polynomial){-g.constant - shift, -g.sign, g.length, g.product_count, NULL, NULL, NULL};
    if (values > 0) denial->value = memcpy(entries, g.value, values);
    if (products > 0) denial->products = memcpy(entries + values, g.products, products);
    if (indices > 0) denial->index = memcpy(entries + values + products, g.index, indices);
    proof->states[number].entries = entries;
    proof->states[number].constant = g.constant;
}

/* ---- Scopes ---- */

void proof_set_bound(Proof *proof, int j, bool is_upper, double bound)
{
    if (!RESERVE(&proof->arena, proof->trail, proof->trail_capacity, proof->changes + 1)) return;
    proof->trail[proof->changes++] = (BoundChange){j, proof->lower[j], proof->upper[j]};
    (is_upper ? proof->upper : proof->lower)[j] = bound;
    assert(proof->lower[j] <= proof->upper[j]);
}

static void enter(Proof *proof, ProofScope scope)
{
    if (!RESERVE(&proof->arena, proof->scopes, proof->scope_capacity, proof->depth + 1)) return;
    scope.changes = proof->changes;
    scope.stated = proof->stated_count;
    scope.text = proof->length;
    proof->scopes[proof->depth++] = scope;
    proof->open_lemmas += scope.kind == SCOPE_LEMMA;
}

void proof_enter(Proof *proof)
{
    enter(proof, (ProofScope){.kind = SCOPE_BRANCH, .second.variable = -1});
}

void proof_unwind(Proof *proof, int depth)
{
    while (proof->depth > depth) {
        ProofScope scope = proof->scopes[--proof->depth];
        proof->open_lemmas -= scope.kind == SCOPE_LEMMA;
        while (proof->stated_count > scope.stated) forget(proof, proof->stated[--proof->stated_count]);
        while (proof->changes > scope.changes) {
            BoundChange before = proof->trail[--proof->changes];
            proof->lower[before.variable] = before.lower;
            proof->upper[before.variable] = before.upper;
        }
    }
}

/* What the second proof assumes belongs to the scope around, since both end together. */
void proof_leave(Proof *proof)
{
    if (proof->depth == 0) return;
    ProofScope scope = proof->scopes[proof->depth - 1];
    proof_unwind(proof, proof->depth - 1);
    if (scope.kind == SCOPE_BRANCH) {
        bool is_upper = scope.second.lower == -INFINITY;
        if (scope.second.variable >= 0)
            proof_set_bound(proof, scope.second.variable, is_upper,
                            is_upper ? scope.second.upper : scope.second.lower);
        return;
    }
    proof->derived[scope.number].constant =
        proof->states[scope.number].constant - (scope.kind == SCOPE_SPLIT);
    proof->derived[scope.number].sign *= -1;
    proof->states[scope.number].strict = false;
}

void proof_branch(Proof *proof, int j, bool is_upper, double bound)
{
    double step = is_integer(proof->model, j);
    BoundChange second = {j, is_upper ? bound + step : -INFINITY, is_upper ? INFINITY : bound - step};
    enter(proof, (ProofScope){.kind = SCOPE_BRANCH, .second = second});
    proof_set_bound(proof, j, is_upper, bound);
    proof_put(proof, "branch");
    proof_put_bound(proof, j, is_upper, bound);
    proof_put(proof, " ;\n");
}

static Derived state(Proof *proof, Polynomial g, bool is_lemma)
{
    Derived inequality = proof_reserve(proof);
    if (!inequality.number) return inequality;
    bool whole = has_whole_values(proof->model, g);
    assert(whole || is_lemma);
    keep_denial(proof, inequality.number, g, is_lemma && whole);
    proof->states[inequality.number].strict = !whole;
    enter(proof, (ProofScope){.kind = is_lemma ? SCOPE_LEMMA : SCOPE_SPLIT, .number = inequality.number});
    proof_put(proof, is_lemma ? "lemma" : "split");
    proof_put_index(proof, "c", inequality.number);
    proof_put_polynomial(proof, g);
    proof_put(proof, " ;\n");
    return inequality;
}

Derived proof_split(Proof *proof, Polynomial g)
{
    return state(proof, g, false);
}

Derived proof_lemma(Proof *proof, Polynomial g)
{
    return state(proof, g, true);
}

void proof_abandon_lemma(Proof *proof)
{
    if (proof_error(proof)) return;
    assert(proof->open_lemmas > 0);
    int depth = proof->depth - 1;
    while (proof->scopes[depth].kind != SCOPE_LEMMA) depth--;
    proof->length = proof->scopes[depth].text;
    proof_unwind(proof, depth);
    forget(proof, proof->stated[--proof->stated_count]);
}
