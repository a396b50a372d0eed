/* Replaces the concave part of P by its tangent plane at a point x̄, plus parabolas that make up for rounding.
 *
 * Let −½·xᵀMx be the quadratic part of P in the point's variables, and d = x − x̄. Then
 *
 *     −½·xᵀMx = ½·x̄ᵀMx̄ − (Mx̄)ᵀx − ½·dᵀMd.
 *
 * For any matrix L, and R = M − LLᵀ, we have dᵀMd ≥ dᵀRd ≥ Σ rⱼ·dⱼ², where rⱼ = Rⱼⱼ − Σ over k ≠ j of |Rⱼₖ|, since
 * dᵀLLᵀd is a sum of squares and 2·|dⱼ·dₖ| ≤ dⱼ² + dₖ². So putting −½·Σ rⱼ·dⱼ² for −½·dᵀMd can only raise P.
 *
 * L is a Cholesky factor of about M, found in floating point and rounded to integers. A poor one gives a poor bound,
 * never a wrong one, since R is exact. */
#include "proof.h"

/* An entry of L is (high·10⁷ + low)·10⁻¹⁴ in the block's scale, and at most 4 in size. So neither part exceeds
 * 4·10⁷, and a dot product of MOST_ORDER terms stays below 2⁶³. */
enum { LOW_DIGITS = 7, LOW_BASE = 10000000, LARGEST_ENTRY = 4 };

typedef struct {
    int32_t high, low;
} Fixed;

/* Variables that products connect. The matrices are lower triangles, of which only the envelope is held: row s is 0
 * before the column first[s]. That is so of L by construction, and therefore of LLᵀ. */
typedef struct {
    int n, power; /* floating point works on M / 10^(2·power), whose largest entry is in [0.1, 10) */
    Term *point;
    int *first;
    size_t *origin, size; /* entry (s, t) is at origin[s] + t */
    Number *M;
    double *scaled, *factor;
    Fixed *L;
} Part;

static size_t at(const Part *part, int s, int t) { return part->origin[s] + (size_t)t; }

/* The first column that two rows share. */
static int shared(const Part *part, int s, int t) { return part->first[part->first[s] > part->first[t] ? s : t]; }

/* Newton's method, from above. */
static double square_root(double a) {
    double root = a + 1;
    for (double next; (next = (root + a / root) / 2) < root;) root = next;
    return root;
}

/* Factors the scaled M + diag(shift). False if that is not positive definite. */
static bool cholesky(const Part *part, const double *shift) {
    for (int s = 0; s < part->n; s++)
        for (int t = part->first[s]; t <= s; t++) {
            double *row = &part->factor[at(part, s, 0)], *other = &part->factor[at(part, t, 0)], even = 0, odd = 0;
            int u = shared(part, s, t);
            for (; u + 1 < t; u += 2) even += row[u] * other[u], odd += row[u + 1] * other[u + 1];
            double rest = part->scaled[at(part, s, t)] - (even + odd) - (u < t ? row[u] * other[u] : 0);
            if (t == s && !(rest + shift[s] > 0)) return false;
            row[t] = t < s ? rest / other[t] : square_root(rest + shift[s]);
        }
    return true;
}

/* rⱼ comes out near −shiftⱼ. An unbounded variable needs rⱼ > 0, and one with a wide range gains from it, so these
 * first try to keep a share of their diagonal. Failing that, the unbounded ones keep just enough to cover rounding,
 * and the shift of the others grows until it makes up for what M lacks of being definite. */
static bool find_factor(const Proof *proof, const Part *part) {
    static const double shares[] = {1e-3, 1e-6, 1e-9};
    enum { SHARES = sizeof shares / sizeof *shares, WIDE = 10, GROWTH = 4 };
    double *shift = scratch_take((size_t)part->n * sizeof *shift), largest = 0.1;
    for (int s = 0; s < part->n; s++)
        if (part->scaled[at(part, s, s)] > largest) largest = part->scaled[at(part, s, s)];
    double rounding = 1e-14 * part->n * largest, lift = rounding;
    for (int attempt = 0; lift < largest; attempt++) {
        bool any_wide = false;
        for (int s = 0; s < part->n; s++) {
            const Number *bound = proof->node.box[part->point[s].j].bound;
            bool unbounded = bound[LOWER].infinite || bound[UPPER].infinite;
            bool wide = unbounded || approximate(bound[UPPER], 0) - approximate(bound[LOWER], 0) > WIDE;
            shift[s] = unbounded ? -4 * rounding : attempt < SHARES ? 10 * rounding : lift;
            if (wide && attempt < SHARES) shift[s] = -4 * rounding - shares[attempt] * part->scaled[at(part, s, s)];
            any_wide |= wide;
        }
        if ((attempt >= SHARES || any_wide) && cholesky(part, shift)) return true;
        if (attempt >= SHARES) lift *= GROWTH;
    }
    return false;
}

/* Leaves L = 0 if there is no factor. */
static void guess_factor(const Proof *proof, Part *part) {
    Number largest = ZERO;
    for (size_t e = 0; e < part->size; e++) largest = larger(largest, absolute(part->M[e]));
    if (part->n == 1 || largest.sign == 0) return;
    int digits = magnitude(largest) + 1;
    part->power = (digits - (digits % 2 != 0)) / 2;
    for (size_t e = 0; e < part->size; e++) part->scaled[e] = approximate(part->M[e], 2 * part->power);
    if (!find_factor(proof, part)) return;
    for (size_t e = 0; e < part->size; e++) {
        double entry = part->factor[e];
        if (!(entry >= -LARGEST_ENTRY && entry <= LARGEST_ENTRY)) continue;
        int64_t whole = (int64_t)(entry * LOW_BASE * LOW_BASE + (entry < 0 ? -0.5 : 0.5));
        part->L[e] = (Fixed){(int32_t)(whole / LOW_BASE), (int32_t)(whole % LOW_BASE)};
    }
}

/* Entry (s, t) of M − LLᵀ, for s ≥ t. */
static Number residual(const Part *part, int s, int t) {
    const Fixed *a = &part->L[at(part, s, 0)], *b = &part->L[at(part, t, 0)];
    int64_t high = 0, middle = 0, low = 0;
    for (int u = shared(part, s, t); u <= t; u++) {
        high += (int64_t)a[u].high * b[u].high;
        middle += (int64_t)a[u].high * b[u].low + (int64_t)a[u].low * b[u].high;
        low += (int64_t)a[u].low * b[u].low;
    }
    int power = 2 * part->power - 4 * LOW_DIGITS;
    Tally entry = {0};
    tally_add(&entry, number_of(-low, power), ONE);
    tally_add(&entry, number_of(-middle, power + LOW_DIGITS), ONE);
    tally_add(&entry, number_of(-high, power + 2 * LOW_DIGITS), ONE);
    tally_add(&entry, part->M[at(part, s, t)], ONE);
    return tally_value(&entry);
}

/* Adds ½·x̄ᵀMx̄ − (Mx̄)ᵀx − ½·Σ rⱼ·(xⱼ − x̄ⱼ)² to P. */
static void add_replacement(Sum *sum, const Part *part) {
    Tally *r = scratch_zeros((size_t)part->n * sizeof *r), *Mx = scratch_zeros((size_t)part->n * sizeof *Mx);
    for (int s = 0; s < part->n; s++)
        for (int t = part->first[s]; t <= s; t++) {
            Number R = residual(part, s, t), M = part->M[at(part, s, t)];
            tally_add(&r[s], s == t ? R : negated(absolute(R)), ONE);
            tally_add(&Mx[s], M, part->point[t].c);
            if (s == t) continue;
            tally_add(&r[t], negated(absolute(R)), ONE);
            tally_add(&Mx[t], M, part->point[s].c);
        }
    for (int s = 0; s < part->n; s++) {
        int j = part->point[s].j;
        Number x = part->point[s].c, rj = tally_value(&r[s]);
        Number slope = subtract(multiply(rj, x), tally_value(&Mx[s]));
        tally_add(sum_entry(sum, j, j), negated(rj), HALF);
        tally_add(sum_entry(sum, j, 0), slope, ONE);
        tally_add(sum_entry(sum, 0, 0), negated(slope), multiply(x, HALF));
    }
}

/* Takes the products among these variables out of P, and adds their replacement. */
static void replace_part(Proof *proof, Term *point, int *first, int n) {
    Part part = {.n = n, .point = point, .first = first, .origin = scratch_take((size_t)n * sizeof(size_t))};
    for (int s = 0; s < n; s++) {
        if (s - first[s] >= MOST_ORDER) MALFORMED("a concave part is wider than the limit of %d variables", MOST_ORDER);
        part.origin[s] = part.size - (size_t)first[s];
        part.size += (size_t)(s - first[s] + 1);
    }
    part.M = scratch_take(part.size * sizeof(Number));
    part.scaled = scratch_take(part.size * sizeof(double));
    part.factor = scratch_take(part.size * sizeof(double));
    part.L = scratch_zeros(part.size * sizeof(Fixed));
    for (int s = 0; s < n; s++)
        for (int t = first[s]; t <= s; t++) {
            int j = point[s].j > point[t].j ? point[s].j : point[t].j, k = point[s].j + point[t].j - j;
            Number c = sum_coefficient(&proof->sum, j, k);
            if (c.sign != 0) *sum_entry(&proof->sum, j, k) = (Tally){0};
            part.M[at(&part, s, t)] = negated(s == t ? multiply(TWO, c) : c);
        }
    guess_factor(proof, &part);
    add_replacement(&proof->sum, &part);
}

static int root_of(int *parent, int s) {
    while (parent[s] != s) s = parent[s] = parent[parent[s]];
    return s;
}

/* M falls apart into blocks, which union-find discovers. Any other blocks or envelopes would be sound too, since a
 * product that lies outside them just stays in P. */
void replace_concave_part(Proof *proof) {
    int n = proof->point.count, *parent = scratch_take(5 * (size_t)n * sizeof(int)), *next = parent + n;
    int *earliest = next + n, *rank = earliest + n, *first = rank + n; /* neighbour; place in the block; as in Part */
    Term *block = scratch_take((size_t)n * sizeof *block);
    for (int s = 0; s < n; s++) parent[s] = earliest[s] = s, next[s] = -1;
    for (int e = 0; e < proof->sum.entries.count; e++) {
        const Entry *entry = &proof->sum.entries.item[e];
        int a = proof->place[entry->j] - 1, b = proof->place[entry->k] - 1, s = a > b ? a : b, t = a + b - s;
        if (t < 0) continue;
        int p = root_of(parent, s), q = root_of(parent, t);
        if ((p == q && t >= earliest[s]) || tally_value(&entry->c).sign == 0) continue;
        parent[p > q ? p : q] = p > q ? q : p;
        if (t < earliest[s]) earliest[s] = t;
    }
    for (int s = n - 1; s >= 0; s--) { /* a root is the first of its block, and links the others */
        int root = root_of(parent, s), count = 0;
        if (root != s) {
            next[s] = next[root];
            next[root] = s;
            continue;
        }
        for (int t = s; t >= 0; t = next[t]) {
            rank[t] = count;
            first[count] = rank[earliest[t]];
            block[count++] = proof->point.item[t];
        }
        replace_part(proof, block, first, count);
    }
}
