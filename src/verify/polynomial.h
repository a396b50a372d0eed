/* Polynomials of degree at most 2. Variables count from 1, and x₀ stands for the number 1. */
#include "number.h"

/* c·xⱼ·xₖ with j ≥ k. So it is linear if k = 0, and constant if j = 0. */
typedef struct {
    int j, k;
    Number c;
} Term;

/* A plain list of terms, in which a monomial may occur more than once. {0} is 0. */
typedef struct {
    Term *item;
    int count, capacity, degree;
} Polynomial;

extern const Polynomial UNIT; /* the constant 1 */

void polynomial_add(Polynomial *p, Number c, int j, int k); /* p += c·xⱼ·xₖ */
Number polynomial_value(const Polynomial *p, const Number *x);

typedef struct {
    int j, k;
    Tally c;
} Entry;

/* A polynomial that is being added up, with one entry for each monomial. Nothing that is done to it costs more for a
 * larger model. Its coefficients are in scratch memory. */
typedef struct {
    LIST(Entry) entries;
    int *linear;  /* by variable: 1 + the index of the entry of xⱼ·x₀, or 0 */
    int *product; /* the same for the other entries, as a hash table */
    int product_count, table_size;
} Sum;

Sum sum_new(int variables);
void sum_clear(Sum *sum);
void sum_add(Sum *sum, Number weight, const Polynomial *p, const Polynomial *q); /* sum += weight·p·q */
Number sum_coefficient(const Sum *sum, int j, int k);                            /* of xⱼ·xₖ, with j ≥ k */
Tally *sum_entry(Sum *sum, int j, int k); /* the same, to add to; good until the next entry is made */
Polynomial sum_keep(const Sum *sum);      /* a copy outside scratch memory; release(copy.item) */
