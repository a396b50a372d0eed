/* Separation of the inequalities that tie each w to its product: McCormick's inequalities and secants for
 * the node's box, and tangents to squares (outer approximation).
 *
 * If x has an indicator b, so that b = 0 forces x = 0, the tangent w ≥ 2t·x − t² sharpens to the
 * perspective cut w ≥ 2t·x − t²·b, which is most violated at t = x/b (Frangioni and Gentile, "Perspective
 * cuts for a class of convex 0-1 mixed integer programs", 2006).
 *
 * An integer x has (x − k)(x − k − 1) ≥ 0 for each whole k, so the secant w ≥ (2k + 1)·x − k(k + 1) takes the
 * place of the tangents between k and k + 1. */
#include "model/debug_solution.h"
#include "relax/lp/separation.h"

/* A bound beyond this says nothing of where the variable will be. */
#define FARTHEST_FIRST_TANGENT 1e4
/* Below this, k·(k + 1) is exact. */
#define LARGEST_SECANT 0x1p26

typedef struct {
    Separation *separation;
    const double *lower, *upper;
    int w;
    Triplet product;
    double least_violation;
    bool plain; /* no perspective cuts */
} ProductInBox;

/* Adds the row if the point breaks it by enough. The LP scales a row by its largest entry. */
static LpCut *add_if_violated(const ProductInBox *term, const EnvelopeRow *row)
{
    double activity = 0;
    for (int t = 0; t < row->length; t++) activity += row->value[t] * term->separation->x[row->index[t]];
    double least =
        larger(term->least_violation, LEAST_CONTINUOUS_VIOLATION * vector_largest(row->length, row->value));
    if (larger(row->lower - activity, activity - row->upper) <= least) return NULL;
    if (debug_box_holds(term->separation->lifted->model, term->lower, term->upper))
        debug_check_row(term->separation->linear, row->length, row->index, row->value, row->lower, row->upper,
                        "an envelope or a tangent");
    return pool_add(term->separation->pool,
                    (LpRow){row->length, row->index, row->value, row->lower, row->upper});
}

/* A binary's bounds are taken from the root, which loses nothing and keeps the cut valid everywhere. */
static BoundFactor bound_factor(const ProductInBox *term, int j, bool is_upper)
{
    const Model *linear = term->separation->linear;
    if (is_binary(linear, j))
        return (BoundFactor){j, is_upper, is_upper ? linear->upper[j] : linear->lower[j]};
    return (BoundFactor){j, is_upper, is_upper ? term->upper[j] : term->lower[j]};
}

static int add_between(const ProductInBox *term, const EnvelopeRow *row, BoundFactor first,
                       BoundFactor second)
{
    LpCut *cut = add_if_violated(term, row);
    if (!cut) return 0;
    cut->is_envelope = true;
    cut->factors[0] = first;
    cut->factors[1] = second;
    return 1;
}

/* If xⱼ is fixed at a, then w = a·xₖ, even where xₖ has no bound to make a corner of. */
static int add_for_fixed_factor(const ProductInBox *term, int j, int k)
{
    double a = term->lower[j];
    if (a != term->upper[j] || is_binary(term->separation->linear, k) || fabs(a) > FARTHEST_POINT) return 0;
    EnvelopeRow row = {a == 0 ? 1 : 2, {term->w, k}, {1, -a}, 0, 0};
    return add_between(term, &row, (BoundFactor){j, false, a}, (BoundFactor){j, true, a});
}

static int add_corner(const ProductInBox *term, bool first_upper, bool second_upper)
{
    BoundFactor first = bound_factor(term, term->product.row, first_upper);
    BoundFactor second = bound_factor(term, term->product.column, second_upper);
    if (larger(fabs(first.value), fabs(second.value)) > FARTHEST_POINT) return 0;
    EnvelopeRow row = envelope_row(term->w, first.variable, second.variable, first.value, second.value,
                                   first_upper == second_upper);
    return add_between(term, &row, first, second);
}

/* The tangent at x, or the perspective cut at x/b if xⱼ has an indicator b. A NULL `point` stands for b = 1.
 */
static EnvelopeRow tangent_row(const ProductInBox *term, double x, const double *point)
{
    const Model *linear = term->separation->linear;
    int j = term->product.row, off = 0;
    int b = term->plain
                ? -1
                : lifted_indicator(term->separation->lifted, j, linear->lower[j], linear->upper[j], &off);
    if (b >= 0 && point) x /= larger(fabs(point[b] - off), INTEGRALITY_TOLERANCE);
    if (b < 0 && is_integer(linear, j) && fabs(clamp(x, term->lower[j], term->upper[j])) < LARGEST_SECANT) {
        double k = floor(clamp(x, term->lower[j], term->upper[j]));
        return (EnvelopeRow){2, {term->w, j}, {1, -(2 * k + 1)}, -k * (k + 1), INFINITY};
    }
    /* In single precision, so that t² is exact. */
    double t = (float)clamp(clamp(x, term->lower[j], term->upper[j]), -FARTHEST_POINT, FARTHEST_POINT);
    if (b < 0) return (EnvelopeRow){2, {term->w, j}, {1, -2 * t}, -t * t, INFINITY};
    /* w − 2t·x + t²·b ≥ 0, with 1 − b in place of b if b = 1 is the value that switches x off. */
    return (EnvelopeRow){3, {term->w, j, b}, {1, -2 * t, off ? -t * t : t * t}, off ? -t * t : 0, INFINITY};
}

/* Without these the LP would shift its load from one square that has no tangent yet to the next, a round at a
 * time. */
mbqp_error add_first_tangents(Separation *separation, bool plain)
{
    static const double shares[] = {0.125, 0.375, 0.75}; /* of the way from the square's minimum to a bound */
    const Model *linear = separation->linear;
    const Products *products = &separation->lifted->products;
    mbqp_error error = MBQP_OK;
    for (int t = 0; t < products->count && !error; t++) {
        ProductInBox term = {separation, linear->lower, linear->upper, products->first + t, products->at[t],
                             0,          plain};
        int j = term.product.row;
        if (j != term.product.column || term.product.value <= 0 || j >= separation->lifted->model->n)
            continue;
        double least = clamp(0, term.lower[j], term.upper[j]);
        double farthest = term.upper[j] > -term.lower[j] ? term.upper[j] : term.lower[j];
        for (size_t k = 0;
             k < sizeof shares / sizeof *shares && fabs(farthest) < FARTHEST_FIRST_TANGENT && !error; k++) {
            EnvelopeRow row = tangent_row(&term, least + shares[k] * (farthest - least), NULL);
            debug_check_row(linear, row.length, row.index, row.value, row.lower, row.upper, "a tangent");
            error = simplex_add_row(separation->pool->lp,
                                    (LpRow){row.length, row.index, row.value, row.lower, row.upper});
        }
    }
    pool_keep_all(separation->pool);
    if (!error) add_first_cone_tangents(separation);
    pool_keep_all(separation->pool);
    return error;
}

/* A w below its product violates the corners (lower, lower) or (upper, upper), and one above it the other
 * two. */
static int add_for_product(const ProductInBox *term)
{
    const double *x = term->separation->x;
    bool too_low = x[term->w] < x[term->product.row] * x[term->product.column];
    int j = term->product.row, k = term->product.column;
    if (j != k) {
        int corners = add_corner(term, false, !too_low) + add_corner(term, true, too_low);
        if (corners > 0 || !has_quadratic_rows(term->separation->lifted->model)) return corners;
        return add_for_fixed_factor(term, j, k) || add_for_fixed_factor(term, k, j);
    }
    EnvelopeRow tangent = tangent_row(term, x[term->product.row], x);
    int added = add_if_violated(term, &tangent) != NULL;
    return added + (too_low ? 0 : add_corner(term, false, true));
}

int add_envelopes(Separation *separation, const double *lower, const double *upper, double negligible,
                  bool plain)
{
    const Lifted *lifted = separation->lifted;
    const Model *linear = separation->linear;
    int added = add_cone_tangents(separation);
    blame_products(separation, NULL);
    for (int t = 0; t < lifted->products.count && !separation_is_over(separation); t++) {
        Triplet product = lifted->products.at[t];
        ProductInBox term = {
            separation, lower, upper, lifted->products.first + t, product, FEASIBILITY_TOLERANCE, plain};
        if (product.value != 0 && !(is_binary(linear, product.row) && is_binary(linear, product.column)))
            term.least_violation = negligible / fabs(product.value);
        if (separation->blame[t] > 0)
            term.least_violation = 0;
        else if (product.value == 0 && has_quadratic_rows(lifted->model))
            continue; /* its rows hold as it is */
        double error = separation->x[term.w] - separation->x[product.row] * separation->x[product.column];
        separation->ticks += 8;
        if (product.row != product.column && fabs(error) <= term.least_violation) continue;
        added += add_for_product(&term);
        separation->ticks += 80;
    }
    return added;
}
