/* Which products are to blame for the quadratic rows that the LP's point violates. The LP holds
 *
 *     aᵀx + Σ v·w ≤ u,
 *
 * so if the row itself is violated, some of its terms have v·(xⱼxₖ − w) > 0. Only those need a cut or a
 * split; see Belotti, Lee, Liberti, Margot and Wächter, "Branching and bounds tightening techniques for
 * non-convex MINLP", 2009. */
#include "relax/lp/separation.h"

/* A row whose multiplier is 0 must be mended too. It gets this share of the mean weight. */
#define IDLE_WEIGHT 0.1

/* What variable v would gain if it were the product that it stands for. */
static double product_error(const Separation *separation, int v)
{
    const Products *products = &separation->lifted->products;
    if (v < products->first || v >= products->first + products->count) return 0;
    Triplet product = products->at[v - products->first];
    return separation->x[product.row] * separation->x[product.column] - separation->x[v];
}

static void blame_row(Separation *separation, int i, double weight)
{
    const Model *linear = separation->linear;
    const Sparse *A = &linear->A;
    double activity = 0;
    for (int e = A->start[i]; e < A->start[i + 1]; e++)
        activity += A->value[e] * (separation->x[A->index[e]] + product_error(separation, A->index[e]));
    double above = activity - linear->row_upper[i], below = linear->row_lower[i] - activity;
    double violation = larger(above, below);
    if (violation <= ACCEPTED_VIOLATION) return;
    for (int e = A->start[i]; e < A->start[i + 1]; e++) {
        double harm = (above > 0 ? 1 : -1) * A->value[e] * product_error(separation, A->index[e]);
        /* The terms that are passed over leave most of the violation to the others. */
        if (harm > 0.1 * violation / sparse_row_length(A, i))
            separation->blame[A->index[e] - separation->lifted->products.first] +=
                weight * smaller(harm, violation);
    }
}

void blame_products(Separation *separation, const double *duals)
{
    const Lifted *lifted = separation->lifted;
    const Sparse *A = &separation->linear->A;
    int first = lifted->first_quadratic, end = lifted->end_quadratic;
    if (first == end) return;
    vector_fill(lifted->products.count, 0, separation->blame);
    double mean = 0;
    for (int i = first; duals && i < end; i++) mean += fabs(duals[i]) / (end - first);
    for (int i = first; i < end; i++)
        blame_row(separation, i, mean > 0 ? fabs(duals[i]) + IDLE_WEIGHT * mean : 1);
    separation->ticks += 12.0 * (A->start[end] - A->start[first]);
}
