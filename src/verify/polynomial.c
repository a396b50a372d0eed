/* Polynomials as lists of terms, and sums that collect like terms. */
#include "polynomial.h"

static const uint32_t unit_limb = 1;
static Term unit_term = {0, 0, {&unit_limb, 0, 1, 1, false}};
const Polynomial UNIT = {&unit_term, 1, 1, 0};

static Term ordered(int j, int k, Number c) { return j >= k ? (Term){j, k, c} : (Term){k, j, c}; }

void polynomial_add(Polynomial *p, Number c, int j, int k) {
    if (c.sign == 0) return;
    APPEND(*p, ordered(j, k, c));
    int degree = (j > 0) + (k > 0);
    if (degree > p->degree) p->degree = degree;
}

Number polynomial_value(const Polynomial *p, const Number *x) {
    Tally value = {0};
    for (int t = 0; t < p->count; t++) tally_add(&value, p->item[t].c, multiply(x[p->item[t].j], x[p->item[t].k]));
    return tally_value(&value);
}

Sum sum_new(int variables) {
    return (Sum){
        .linear = allocate((size_t)variables + 1, sizeof(int)), .product = allocate(16, sizeof(int)), .table_size = 16};
}

/* Where the index of the entry of xⱼ·xₖ is, or would be: by linear probing, for a product. */
static int *slot_of(const Sum *sum, int j, int k) {
    if (k == 0) return &sum->linear[j];
    for (uint32_t hash = ((uint32_t)j * 0x9E3779B1U >> 4) + (uint32_t)k * 7;; hash++) {
        int *slot = &sum->product[hash & (uint32_t)(sum->table_size - 1)];
        if (*slot == 0 || (sum->entries.item[*slot - 1].j == j && sum->entries.item[*slot - 1].k == k)) return slot;
    }
}

/* The last entry goes first, so that the search for each finds the table as it was when that was made. */
void sum_clear(Sum *sum) {
    for (int e = sum->entries.count - 1; e >= 0; e--) *slot_of(sum, sum->entries.item[e].j, sum->entries.item[e].k) = 0;
    sum->entries.count = sum->product_count = 0;
}

Tally *sum_entry(Sum *sum, int j, int k) {
    int *slot = slot_of(sum, j, k);
    if (*slot != 0) return &sum->entries.item[*slot - 1].c;
    APPEND(sum->entries, (Entry){j, k, {0}});
    *slot = sum->entries.count;
    if (k > 0 && ++sum->product_count > sum->table_size / 4) {
        release(sum->product);
        sum->table_size *= 2;
        sum->product = allocate((size_t)sum->table_size, sizeof(int));
        for (int e = 0; e < sum->entries.count; e++)
            *slot_of(sum, sum->entries.item[e].j, sum->entries.item[e].k) = e + 1;
    }
    return &sum->entries.item[sum->entries.count - 1].c;
}

void sum_add(Sum *sum, Number weight, const Polynomial *p, const Polynomial *q) {
    if (p->degree + q->degree > 2) REJECT("a product has a degree above 2");
    for (int s = 0; s < p->count; s++) {
        Term a = p->item[s];
        Number scaled = multiply(weight, a.c);
        for (int t = 0; t < q->count; t++) {
            const Term *b = &q->item[t];
            /* One of the two is constant, or else both are linear. */
            Term monomial = a.j == 0 ? *b : b->j == 0 ? a : ordered(a.j, b->j, ONE);
            tally_add(sum_entry(sum, monomial.j, monomial.k), scaled, b->c);
        }
    }
}

Number sum_coefficient(const Sum *sum, int j, int k) {
    int slot = *slot_of(sum, j, k);
    return slot ? tally_value(&sum->entries.item[slot - 1].c) : ZERO;
}

Polynomial sum_keep(const Sum *sum) {
    size_t count = (size_t)sum->entries.count, limbs = 0;
    for (size_t e = 0; e < count; e++) limbs += (size_t)sum->entries.item[e].c.size + 2; /* as in tally_value */
    Polynomial p = {.capacity = (int)count}; /* with room for all, the list never grows */
    p.item = allocate(count + limbs / (sizeof(Term) / sizeof(uint32_t)) + 1, sizeof(Term));
    uint32_t *limb = (uint32_t *)(p.item + count);
    for (size_t e = 0; e < count; e++) {
        Number c = tally_value(&sum->entries.item[e].c);
        if (c.size > 0) c.limb = memcpy(limb, c.limb, (size_t)c.size * sizeof *limb);
        limb += c.size;
        polynomial_add(&p, c, sum->entries.item[e].j, sum->entries.item[e].k);
    }
    return p;
}
