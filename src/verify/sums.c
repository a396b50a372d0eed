/* Reads a SUM into the polynomial P. Each term is ≥ 0 at every point of the node, and so P is. */
#include "proof.h"

bool is_integer_valued(const Model *model, const Polynomial *g) {
    const Variable *x = model->variables.item;
    for (int t = 0; t < g->count; t++)
        if (!is_whole(g->item[t].c) || !x[g->item[t].j].integer || !x[g->item[t].k].integer) return false;
    return true;
}

static const Fact *row_side(const Proof *proof, int i, Side side) {
    const Fact *fact = &proof->sides[side].item[i - 1];
    if (fact->sign == UNKNOWN) REJECT("row %d has no %s side", i, side == LOWER ? "lower" : "upper");
    return fact;
}

static bool at_factor(const Proof *proof) {
    return at_index(proof, "LU") || at_index(proof, "lu") || at_index(proof, "cb") || at_index(proof, "x");
}

/* A factor that is not stored anywhere is built in `room`. */
static Fact read_factor(Proof *proof, Term room[2]) {
    if (at_index(proof, "LU")) {
        Side side = proof->word[0] == 'L' ? LOWER : UPPER;
        return *row_side(proof, read_index(proof, "LU", proof->sides[LOWER].count), side);
    }
    if (at_index(proof, "c")) return *node_inequality(&proof->node, read_index(proof, "c", INT32_MAX));
    Fact fact = {.p = {.item = room, .capacity = 2}};
    if (at_index(proof, "lu")) { /* xⱼ − V or V − xⱼ */
        Bound bound = read_bound_word(proof, true);
        if (bound.value.infinite || !node_implies(&proof->node, bound))
            REJECT("'%.*s' has no such bound here: it is %s", SHOWN(proof->model.variables.item[bound.j].name),
                   number_text(proof->node.box[bound.j].bound[bound.side], 17));
        polynomial_add(&fact.p, bound.side == LOWER ? ONE : negated(ONE), bound.j, 0);
        polynomial_add(&fact.p, bound.side == LOWER ? negated(bound.value) : bound.value, 0, 0);
        fact.sign = NONNEGATIVE;
    } else if (at_index(proof, "b")) { /* xⱼ² − xⱼ */
        int j = read_variable_index(proof, "b");
        const Variable *variable = &proof->model.variables.item[j];
        if (!variable->binary) REJECT("'%.*s' is not binary", SHOWN(variable->name));
        polynomial_add(&fact.p, ONE, j, j);
        polynomial_add(&fact.p, negated(ONE), j, 0);
        fact.sign = VANISHING;
    } else { /* xⱼ, whose sign is unknown */
        polynomial_add(&fact.p, ONE, read_variable_index(proof, "x"), 0);
    }
    return fact;
}

/* g² ≥ 0. And g·(g − 1) ≥ 0 if g is an integer, since none lies between 0 and 1. */
static void read_square(Proof *proof, Number weight) {
    bool is_split = at_word(proof, "split");
    next_word(proof);
    const Polynomial *g = read_polynomial(proof);
    if (weight.sign < 0) REJECT("the weight %s is negative", number_text(weight, 17));
    if (is_split && !is_integer_valued(&proof->model, g)) REJECT("a split is not integer-valued");
    sum_add(&proof->sum, weight, g, g);
    if (is_split) sum_add(&proof->sum, negated(weight), &UNIT, g);
}

static void read_product(Proof *proof, Number weight) {
    if (!at_factor(proof)) expected("a factor", proof->word);
    Term room[2][2];
    Fact first = read_factor(proof, room[0]);
    bool alone = !at_factor(proof);
    Fact second = alone ? (Fact){UNIT, NONNEGATIVE} : read_factor(proof, room[1]);
    if (first.sign != VANISHING && second.sign != VANISHING) {
        if (first.sign == UNKNOWN || second.sign == UNKNOWN) REJECT("a bare variable needs a factor that is 0");
        if (weight.sign < 0) REJECT("the weight %s is negative", number_text(weight, 17));
    }
    proof->strict |= alone && first.sign == POSITIVE && weight.sign > 0;
    sum_add(&proof->sum, weight, &second.p, &first.p);
}

static Number linear_coefficient(const Polynomial *p, int j) {
    Number c = ZERO;
    for (int t = 0; t < p->count; t++)
        if (p->item[t].j == j && p->item[t].k == 0) c = add(c, p->item[t].c);
    return c;
}

/* P becomes |a|·P + |r|·(a side of the row), with |a| > 0. That is sound whichever side it is; the one whose
 * coefficient a has the opposite sign to r makes xⱼ vanish. */
static void read_cancel(Proof *proof) {
    int j = read_variable_index(proof, "x"), i = read_index(proof, "", proof->sides[LOWER].count);
    Number r = sum_coefficient(&proof->sum, j, 0);
    const Fact *lower = &proof->sides[LOWER].item[i - 1];
    Side side = lower->sign != UNKNOWN && linear_coefficient(&lower->p, j).sign != r.sign ? LOWER : UPPER;
    const Polynomial *slack = &row_side(proof, i, side)->p;
    Number a = linear_coefficient(slack, j);
    if (a.sign * r.sign > 0) REJECT("row %d has no side that cancels the variable", i);
    if (a.sign == 0 || slack->degree > 1) REJECT("row %d is not linear, or lacks the variable to cancel", i);
    a = number_keep(absolute(a));
    r = number_keep(absolute(r));
    /* A long chain would fill scratch memory with old coefficients, so it is freed here, in mid-step. All that is
     * still needed lies outside it or, like the row, before step_start. The point is read only after the sum. */
    if (compare(a, ONE) != 0) {
        Polynomial old = sum_keep(&proof->sum);
        sum_clear(&proof->sum);
        run.scratch = proof->step_start;
        sum_add(&proof->sum, a, &UNIT, &old);
        release(old.item);
    }
    sum_add(&proof->sum, r, &UNIT, slack);
    number_release(a);
    number_release(r);
}

void read_sum(Proof *proof) {
    sum_clear(&proof->sum);
    proof->strict = false;
    while (at_number(proof)) {
        Number weight = read_number(proof);
        (at_word(proof, "split") || at_word(proof, "square") ? read_square : read_product)(proof, weight);
    }
    while (take_word(proof, "cancel")) read_cancel(proof);
}

/* at xJ NUMBER ... The point needs no trust. Its fixed variables are left out. */
void read_point(Proof *proof) {
    while (proof->point.count > 0) proof->place[proof->point.item[--proof->point.count].j] = 0;
    if (!take_word(proof, "at")) return;
    while (at_index(proof, "x")) {
        int j = read_variable_index(proof, "x");
        Number value = read_number(proof);
        if (proof->place[j]) MALFORMED("the point has two values for one variable");
        if (proof->node.box[j].fixed) continue;
        APPEND(proof->point, (Term){j, 0, value});
        proof->place[j] = proof->point.count;
    }
}
