/* RLT cuts: products of rows with bounds, from the first level of Sherali and Adams's reformulation-
 * linearisation technique (1990). A row aᵀx ≤ b times a bound
 * factor xₖ − lowerₖ ≥ 0 gives
 *
 *     Σ aⱼ·wⱼₖ − lowerₖ·aᵀx − b·xₖ ≤ −b·lowerₖ,
 *
 * and the other side and the other bound go alike. A product that has no w is replaced by its best McCormick
 * estimate. An equation that needs no estimate stays an equation. */
#include "relax/lp/separation.h"

typedef struct {
    Separation *separation;
    int k;
    int *partner; /* by variable j: the w for xⱼxₖ, or 0 */
    int *visitor; /* by row: the last k that it was multiplied by, plus 1 */
} Multiplier;

/* The corner (a, b) of the box at which g·(xⱼ − a)(xₖ − b) ≥ 0 is least for the point. */
typedef struct {
    double a, b;
    bool a_is_upper, exists;
} Corner;

static Corner nearest_corner(const Separation *separation, int j, int k, double g)
{
    const Model *linear = separation->linear;
    const double *x = separation->x;
    double a[] = {linear->lower[j], linear->upper[j]};
    double b[] = {g > 0 ? linear->lower[k] : linear->upper[k], g > 0 ? linear->upper[k] : linear->lower[k]};
    double loss[2];
    for (int c = 0; c < 2; c++)
        loss[c] = isinf(a[c]) || isinf(b[c]) ? INFINITY : g * (x[j] - a[c]) * (x[k] - b[c]);
    int c = loss[1] < loss[0];
    return (Corner){a[c], b[c], c, loss[c] != INFINITY};
}

/* Adds a linear underestimate of g·xⱼxₖ to the row, and returns its constant: −INFINITY if there is none. */
static double add_underestimator(Separation *separation, int j, int k, double g)
{
    Corner corner = nearest_corner(separation, j, k, g);
    if (!corner.exists) return -INFINITY;
    if (corner.b != 0) scatter_add(&separation->row, j, g * corner.b);
    if (corner.a != 0) scatter_add(&separation->row, k, g * corner.a);
    return -g * corner.a * corner.b;
}

static bool has_product(const Multiplier *by, int j)
{
    return by->partner[j] || (j == by->k && is_binary(by->separation->linear, j));
}

/* The cut is the product of the side with the bound, plus the products of bounds that it has left out. */
static void explain_product(const Multiplier *by, int i, bool side_is_upper, double sign, Evidence *reason)
{
    const Model *linear = by->separation->linear;
    bool is_upper = side_is_upper != (sign > 0);
    evidence_add(reason, 1, factor_of_row(i, side_is_upper),
                 factor_of_bound(by->k, is_upper, (is_upper ? linear->upper : linear->lower)[by->k]));
    for (int t = linear->A.start[i]; t < linear->A.start[i + 1]; t++) {
        int j = linear->A.index[t];
        double g = sign * linear->A.value[t];
        if (has_product(by, j)) continue;
        Corner corner = nearest_corner(by->separation, j, by->k, g);
        evidence_add(reason, fabs(g), factor_of_bound(j, corner.a_is_upper, corner.a),
                     factor_of_bound(by->k, corner.a_is_upper == (g > 0), corner.b));
    }
}

/* Adds the candidate sign·((Ax)ᵢ − side)·(xₖ − bound) ≤ 0. Returns whether every product had its w. */
static bool multiply_side(const Multiplier *by, int i, bool side_is_upper, double bound, double sign)
{
    Separation *separation = by->separation;
    const Model *linear = separation->linear;
    double side = (side_is_upper ? linear->row_upper : linear->row_lower)[i];
    if (isinf(side) || isinf(bound)) return false;
    double rhs = -sign * side * bound;
    double error = linear->row_error[i] + rounding_of(side); /* of the row, and of terms that may cancel */
    bool complete = true;
    if (side != 0) scatter_add(&separation->row, by->k, -sign * side);
    for (int t = linear->A.start[i]; t < linear->A.start[i + 1]; t++) {
        int j = linear->A.index[t];
        double g = sign * linear->A.value[t];
        error += rounding_of(g) * (1 + fabs(separation->x[j]));
        if (bound != 0) scatter_add(&separation->row, j, -g * bound);
        if (has_product(by, j)) {
            scatter_add(&separation->row, by->partner[j] ? by->partner[j] : j, g);
        } else {
            rhs -= add_underestimator(separation, j, by->k, g);
            complete = false;
        }
    }
    separation->ticks += 15.0 * sparse_row_length(&linear->A, i);
    if (error > 0) rhs += error * (linear->upper[by->k] - linear->lower[by->k]);
    bool is_equation = complete && error == 0 && linear->row_lower[i] == linear->row_upper[i];
    Evidence *reason = add_candidate(separation, rhs, is_equation) ? give_reason(separation, BY_SUM) : NULL;
    if (reason) explain_product(by, i, side_is_upper, sign, reason);
    return complete;
}

static void multiply_row(const Multiplier *by, int i)
{
    const Model *linear = by->separation->linear;
    double lower = linear->lower[by->k];
    double upper = linear->upper[by->k];
    bool complete = multiply_side(by, i, true, lower, 1);
    multiply_side(by, i, false, lower, -1);
    if (complete && linear->row_lower[i] == linear->row_upper[i]) return; /* the other bound adds nothing */
    multiply_side(by, i, true, upper, -1);
    multiply_side(by, i, false, upper, 1);
}

static void multiply_neighbouring_rows(Multiplier *by)
{
    const Lifted *lifted = by->separation->lifted;
    const Sparse *pairs = &lifted->products.variable;
    const Sparse *At = &lifted->model->At;
    int first = pairs->start[by->k];
    int end = pairs->start[by->k + 1];
    for (int t = first; t < end; t++) by->partner[pairs->index[t]] = (int)pairs->value[t];
    for (int t = first; t < end && !separation_is_over(by->separation); t++) {
        int j = pairs->index[t];
        if (j == by->k) continue; /* a lone square gains nothing */
        for (int s = At->start[j]; s < At->start[j + 1]; s++) {
            if (by->visitor[At->index[s]] == by->k + 1) continue;
            by->visitor[At->index[s]] = by->k + 1;
            multiply_row(by, At->index[s]);
        }
        by->separation->ticks += 5 + 2.0 * sparse_row_length(At, j);
    }
    for (int t = first; t < end; t++) by->partner[pairs->index[t]] = 0;
}

/* With xₖ at a bound its products are exact, and the cuts say no more than the rows. */
void separate_row_products(Separation *separation)
{
    const Model *linear = separation->linear;
    const Model *model = separation->lifted->model;
    if (model->m == 0) return;
    Multiplier by = {.separation = separation};
    by.partner = NEW(&separation->scratch, int, separation->lifted->products.first);
    by.visitor = NEW(&separation->scratch, int, model->m);
    for (by.k = 0; by.k < model->n && !separation_is_over(separation); by.k++)
        if (smaller(separation->x[by.k] - linear->lower[by.k], linear->upper[by.k] - separation->x[by.k]) >
            INTEGRALITY_TOLERANCE)
            multiply_neighbouring_rows(&by);
}
