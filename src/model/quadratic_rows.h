/* Quadratic rows, which the model keeps beside its linear ones:
 *
 *     lᵢ ≤ qᵢ(x) ≤ uᵢ,    qᵢ(x) = aᵢᵀx + Σ v·xⱼxₖ.
 *
 * Each has at least one product or square, and may be nonconvex. An engine that sees only A solves a
 * relaxation, so its bounds and its proofs of infeasibility hold. Its points and rays need not, and nor does
 * dual reasoning, which must go by model_locks. */
#ifndef MBQP_MODEL_QUADRATIC_ROWS_H
#define MBQP_MODEL_QUADRATIC_ROWS_H

#include "linalg/sum.h"
#include "model/row_sides.h"

/* `{0}` is no rows, and has no arrays. */
typedef struct {
    int count;
    RowSides *sides;
    Sparse linear;     /* row i is aᵢ */
    int *start;        /* count + 1: row i has products[t] for start[i] ≤ t < start[i + 1] */
    Triplet *products; /* value·x[row]·x[column], with row ≤ column; ordered, distinct and not 0 */
    Sparse
        rows_of; /* row j lists the rows in which xⱼ occurs; a value is 1 if it is a factor there, else −1 */
} QuadraticRows;

/* A product in row i, on its way into a model. */
typedef struct {
    int i;
    Triplet term;
} RowProduct;

/* Orders the products by row and factors, sums repeated ones and drops zeros. Returns how many are left. */
int merge_row_products(RowProduct *products, int count);

/* Takes merged products, for rows whose count, sides and linear part are in place. */
mbqp_error quadratic_rows_take_products(QuadraticRows *rows, Arena *arena, const RowProduct *products,
                                        int count);

/* The number of terms in all the rows. */
static inline int quadratic_rows_size(const QuadraticRows *rows)
{
    return rows->count > 0 ? sparse_nonzeros(&rows->linear) + rows->start[rows->count] : 0;
}

/* The number of rows in which xⱼ occurs. */
static inline int quadratic_rows_with(const QuadraticRows *rows, int j)
{
    return rows->count > 0 ? sparse_row_length(&rows->rows_of, j) : 0;
}

/* Whether xⱼ is a factor of a product, or is squared, in some row. */
bool is_factor_in_rows(const QuadraticRows *rows, int j);

/* qᵢ(x) */
Sum quadratic_row_value(const QuadraticRows *rows, int i, const double *x);

/* gradient += weight·∇qᵢ(x) */
void quadratic_row_add_gradient(const QuadraticRows *rows, int i, const double *x, double weight,
                                double *gradient);

/* How far qᵢ can be from its value at x if each xⱼ is known only within doubt[j]. A factor counts with its
 * value in x, and at least with 1. */
double quadratic_row_doubt(const QuadraticRows *rows, int i, const double *x, const double *doubt);

/* How far qᵢ(x) is outside its sides, summed in twice the precision. */
double quadratic_row_violation(const QuadraticRows *rows, int i, const double *x);

#endif
