/* An upper bound on P over the node's box, by interval arithmetic.
 *
 * P is a constant, a parabola a·x² + b·x in each variable, and products c·x·y. Each is bounded by itself. */
#include "proof.h"

typedef struct {
    Number a, b;
} Parabola;

/* At an infinite x, the limit. */
static Number value_at(Parabola p, Number x) { return multiply(add(multiply(p.a, x), p.b), x); }

static int slope_at(Parabola p, Number x) { return add(multiply(multiply(TWO, p.a), x), p.b).sign; }

/* A line or a convex parabola is largest at an end, and a binary takes no other values. A concave one is largest at
 * an end if it rises or falls throughout, and never exceeds its vertex, b² / (4·|a|). */
static Number parabola_maximum(Parabola p, const Number end[2], bool binary) {
    if (p.a.sign == 0) return multiply(p.b, end[p.b.sign > 0 ? UPPER : LOWER]);
    if (p.a.sign > 0 || binary) return larger(value_at(p, end[LOWER]), value_at(p, end[UPPER]));
    if (slope_at(p, end[LOWER]) <= 0) return value_at(p, end[LOWER]);
    if (slope_at(p, end[UPPER]) >= 0) return value_at(p, end[UPPER]);
    Number half = multiply(p.b, HALF);
    return half.sign == 0 ? ZERO : quotient_above(multiply(half, half), negated(p.a));
}

/* c·x·y is linear in each variable, so it is largest at a corner. */
static Number product_maximum(Number c, const Number x[2], const Number y[2]) {
    Number most = negated(INFINITE);
    for (int corner = 0; corner < 4; corner++) most = larger(most, multiply(c, multiply(x[corner / 2], y[corner % 2])));
    return most;
}

/* Turns each product with a fixed variable into a linear term. Also gives each square an entry for its linear term,
 * by which its parabola is found. */
static void substitute_fixed(Sum *sum, const Interval *box) {
    for (int e = 0, count = sum->entries.count; e < count; e++) {
        Entry entry = sum->entries.item[e];
        if (entry.k == 0) continue;
        int fixed = box[entry.j].fixed ? entry.j : entry.k, other = entry.j + entry.k - fixed;
        if (entry.j == entry.k) {
            sum_entry(sum, entry.j, 0);
        } else if (box[fixed].fixed) {
            sum->entries.item[e].c = (Tally){0};
            if (box[fixed].bound[LOWER].sign != 0)
                tally_add(sum_entry(sum, other, 0), tally_value(&entry.c), box[fixed].bound[LOWER]);
        }
    }
}

static Parabola parabola_of(const Sum *sum, int j) {
    return (Parabola){j > 0 && sum->product_count > 0 ? sum_coefficient(sum, j, j) : ZERO, sum_coefficient(sum, j, 0)};
}

/* The box must not be empty. The constant is the parabola of x₀, whose box is [1, 1]. */
Maximum maximum_over_box(Proof *proof) {
    Sum *sum = &proof->sum;
    const Interval *box = proof->node.box;
    if (sum->product_count > 0) substitute_fixed(sum, box);
    if (proof->point.count > 0) replace_concave_part(proof);
    Maximum maximum = {0};
    Tally total = {0};
    for (int e = 0; e < sum->entries.count; e++) {
        const Entry *entry = &sum->entries.item[e];
        int j = entry->j, k = entry->k;
        Number most = ZERO;
        if (k == 0) most = parabola_maximum(parabola_of(sum, j), box[j].bound, proof->model.variables.item[j].binary);
        else if (k != j && entry->c.size > 0)
            most = product_maximum(tally_value(&entry->c), box[j].bound, box[k].bound);
        maximum.infinite += most.infinite;
        if (most.infinite) maximum.blamed = box[j].bound[LOWER].infinite || box[j].bound[UPPER].infinite ? j : k;
        else tally_add(&total, most, ONE);
    }
    maximum.finite = tally_value(&total);
    return maximum;
}

/* P ≥ 0, or P > 0, at every point of the node. */
bool is_contradiction(const Proof *proof, Maximum maximum) {
    return maximum.infinite == 0 && (maximum.finite.sign < 0 || (maximum.finite.sign == 0 && proof->strict));
}

/* The bound on P over the part of the box that a new bound cuts off, which must not be empty. It is that over the
 * whole box, with the share of one parabola exchanged. That share is in `whole`, since substitute_fixed and
 * replace_concave_part give every square a linear entry, which is where maximum_over_box counts its parabola.
 *
 * A continuous variable's part is open at the new bound. If the parabola is largest there, and smaller at the other
 * end, then it is smaller everywhere between, being convex or strictly concave. The maximum is then not attained. */
Maximum maximum_beyond(const Proof *proof, Maximum whole, Bound bound, bool *attained) {
    const Variable *variable = &proof->model.variables.item[bound.j];
    const Number *interval = proof->node.box[bound.j].bound;
    Number part[2] = {interval[LOWER], interval[UPPER]}, step = variable->integer ? ONE : ZERO;
    if (bound.side == UPPER) part[LOWER] = larger(part[LOWER], add(bound.value, step));
    if (bound.side == LOWER) part[UPPER] = smaller(part[UPPER], subtract(bound.value, step));
    Parabola p = parabola_of(&proof->sum, bound.j);
    Number before = parabola_maximum(p, interval, variable->binary);
    Number after = parabola_maximum(p, part, variable->binary);
    whole.infinite += after.infinite - before.infinite;
    if (!before.infinite) whole.finite = subtract(whole.finite, before);
    if (!after.infinite) whole.finite = add(whole.finite, after);
    if (after.infinite) whole.blamed = bound.j;
    bool is_open = compare(part[bound.side == UPPER ? LOWER : UPPER], bound.value) == 0;
    *attained =
        !is_open || compare(value_at(p, bound.value), after) != 0 || compare(value_at(p, part[bound.side]), after) >= 0;
    return whole;
}
