/* The lower bound on the leftover. Its convex block is replaced by the tangent at the point. What remains is
 * a constant, a parabola in each variable, and products, and each of those is bounded by itself. */
#include "proof/leftover.h"

/* A bound that must be inexact gives away this share of itself, and then a hundred times as much, and so on.
 */
#define LEAST_SLACK 1e-13
enum { MOST_WIDENINGS = 4 };

static bool is_zero(Tally sum)
{
    return sum.value == 0 && sum.error == 0;
}

static Tally lesser(Tally a, Tally b)
{
    bool first = tally_floor(a) <= tally_floor(b) || isnan(tally_floor(a));
    Tally least = first ? a : b, other = first ? b : a;
    if (tally_ceiling(least) > tally_floor(other))
        least.places = larger_int(a.places, b.places); /* either may be it */
    return least;
}

static Tally negated(Tally sum)
{
    return (Tally){-sum.value, sum.error, sum.places};
}

/* Adds the least value of the product, which is at a corner of the box, to the constant. 0·∞ is 0. */
static void bound_pair(Leftover *q, LeftoverPair pair)
{
    Tally coefficient = tally_settled(pair.coefficient), least = {INFINITY, 0, 0};
    bool unbounded = false;
    for (int corner = 0; corner < 4 && !is_zero(coefficient); corner++) {
        double x = (corner & 1 ? q->upper : q->lower)[pair.j], y = (corner & 2 ? q->upper : q->lower)[pair.k];
        double product = x == 0 || y == 0 ? 0 : x * y;
        Tally value = {0};
        if (isinf(product))
            unbounded |= tally_floor(product > 0 ? coefficient : negated(coefficient)) < 0;
        else
            tally_add_multiple(&value, product, places_of_datum(x) + places_of_datum(y), coefficient);
        if (!isinf(product)) least = lesser(value, least);
    }
    q->overflowed |= !isfinite(coefficient.error);
    q->unbounded += unbounded;
    if (!unbounded && least.value != INFINITY) tally_add_multiple(&q->constant, 1, 0, least);
}

static Tally parabola_at(const Parabola *parabola, double x, int places)
{
    double t = x - parabola->point;
    Tally value = {0};
    if (parabola->point != 0) places = UNKNOWN_PLACES;
    tally_add_multiple(&value, t, places, parabola->linear);
    tally_add_multiple(&value, t * t, 2 * places, parabola->square);
    if (parabola->point == 0) return value;
    double slope = fabs(parabola->linear.value) + 2 * fabs(parabola->square.value * t);
    value.error += slope * DBL_EPSILON * (fabs(x) + fabs(parabola->point));
    value.places = UNKNOWN_PLACES;
    return value;
}

/* The least value for lower ≤ xⱼ ≤ upper; −INFINITY if there is none. */
static Tally least_between(const Leftover *q, int j, double lower, double upper)
{
    const Parabola *parabola = &q->parabolas[j];
    double a = tally_floor(parabola->square), down = tally_floor(parabola->linear);
    double up = tally_ceiling(parabola->linear), steepest = larger(-down, up);
    bool curved = a > 0 && !is_binary(q->model, j);
    double reach = 4 * DBL_EPSILON * (steepest + 2 * a * fabs(parabola->point));
    if (curved && down + 2 * a * (lower - parabola->point) < reach &&
        up + 2 * a * (upper - parabola->point) > -reach) {
        Tally vertex = {0};
        tally_add(&vertex, -steepest * (steepest / a) / 4, UNKNOWN_PLACES);
        return vertex;
    }
    if (!curved && ((isinf(upper) && (a < 0 || down < 0)) || (isinf(lower) && (a < 0 || up > 0))))
        return (Tally){-INFINITY, 0, 0};
    if (isinf(lower) && isinf(upper)) return (Tally){0};
    if (isinf(lower) || isinf(upper)) lower = upper = isinf(lower) ? upper : lower;
    return lesser(parabola_at(parabola, lower, places_of_datum(lower)),
                  parabola_at(parabola, upper, places_of_datum(upper)));
}

static void bound_parabola(Leftover *q, int j)
{
    Parabola *parabola = &q->parabolas[j];
    parabola->linear = tally_settled(parabola->linear);
    parabola->square = tally_settled(parabola->square);
    parabola->least = least_between(q, j, q->lower[j], q->upper[j]);
    q->overflowed |= !isfinite(parabola->linear.error + parabola->square.error + parabola->least.error);
    parabola->unbounded = parabola->least.value == -INFINITY;
    q->unbounded += parabola->unbounded;
    if (parabola->unbounded) parabola->least = (Tally){0};
    if (q->widest < 0 || fabs(parabola->least.value) > fabs(q->parabolas[q->widest].least.value))
        q->widest = j;
}

static Tally sum_of(Tally a, Tally b)
{
    a = tally_settled(a);
    tally_add_multiple(&a, 1, 0, b);
    return a;
}

static void add_parabolas(Leftover *q)
{
    for (int p = 0; p < q->count; p++) bound_parabola(q, q->listed[p]);
    for (int p = 0; p < q->count; p++)
        if (q->listed[p] != q->widest)
            tally_add_multiple(&q->constant, 1, 0, q->parabolas[q->listed[p]].least);
    q->but_widest = sum_of(q->constant, q->offset);
    if (q->widest >= 0) q->constant = sum_of(q->constant, q->parabolas[q->widest].least);
    q->constant = sum_of(q->constant, q->offset);
}

static Parabola *member(const Leftover *q, int p)
{
    return &q->parabolas[q->listed[p]];
}

static int root_of(Leftover *q, int p)
{
    while (member(q, p)->parent != p) p = member(q, p)->parent = member(q, member(q, p)->parent)->parent;
    return p;
}

/* The checker takes each connected part of the block by itself. Union-find discovers them. */
static void find_parts(Leftover *q)
{
    for (int p = 0; p < q->order; p++) {
        member(q, p)->parent = p;
        for (int r = 0; r < p; r++)
            if (q->Q[(size_t)p * q->order + r] != 0) member(q, root_of(q, r))->parent = p;
    }
    for (int p = 0; p < q->order; p++) {
        Parabola *root = member(q, root_of(q, p));
        root->part_size++;
        root->part_square = larger(root->part_square, member(q, p)->square.value);
    }
}

/* Write the block's Hessian as M + Diag(aside). If Cholesky's method succeeds on M, then M is positive
 * semidefinite up to (order + 2)·order·ε times its diagonal (Demmel). A variable of finite range gives M a
 * little extra, so that a singular block passes; one of infinite range must keep a little aside.
 *
 * With t = x − point, the block's part of q is its value at the point + gradientᵀt + tᵀMt + Σ asideⱼtⱼ². This
 * leaves the first in the constant, M's diagonal in Q's, and the rest in the parabola. */
static void take_tangent(Leftover *q, int p, double lost)
{
    int j = q->listed[p];
    Parabola *parabola = &q->parabolas[j];
    double x = parabola->point, square = tally_floor(parabola->square);
    tally_add_multiple(&q->constant, x, UNKNOWN_PLACES, parabola->linear);
    tally_add(&q->constant, square * x * x, UNKNOWN_PLACES);
    tally_add(&parabola->linear, 2 * square * x, UNKNOWN_PLACES);
    for (int r = 0; r < q->order; r++) {
        if (r == p) continue;
        double term =
            q->Q[(size_t)larger_int(p, r) * q->order + smaller_int(p, r)] * q->parabolas[q->listed[r]].point;
        tally_add(&parabola->linear, term, UNKNOWN_PLACES);
        if (r < p) tally_add(&q->constant, term * x, UNKNOWN_PLACES);
    }
    double rounding = 2.0 * (q->order + 2) * q->order * DBL_EPSILON * fabs(square) + lost;
    double aside = q->upper[j] - q->lower[j] > q->wide_range
                       ? q->spare_curvature * fabs(square) + rounding
                       : -rounding - 8 * parabola->square.error - DBL_MIN / DBL_EPSILON;
    q->overflowed |= !isfinite(parabola->square.error);
    q->Q[(size_t)p * q->order + p] = square - aside;
    parabola->square = (Tally){aside < 0 ? 2 * (aside - rounding) : aside - rounding, 0, UNKNOWN_PLACES};
}

/* Cholesky's method on M, whose off-diagonal entries are half of Q's. It overwrites Q. */
static bool block_is_convex(Leftover *q)
{
    for (int p = 0; p < q->order; p++) {
        if (!leftover_charge(q, 0.5 * p * p + 8.0 * q->order)) return false;
        double *row = &q->Q[(size_t)p * q->order];
        for (int r = 0; r < p; r++) {
            const double *earlier = &q->Q[(size_t)r * q->order];
            double sums[2] = {row[r] / 2, 0};
            for (int k = 0; k + 1 < r; k += 2) {
                sums[0] -= row[k] * earlier[k];
                sums[1] -= row[k + 1] * earlier[k + 1];
            }
            row[r] = (sums[0] + sums[1] - (r % 2 ? row[r - 1] * earlier[r - 1] : 0)) / earlier[r];
            row[p] -= row[r] * row[r];
        }
        if (!(row[p] > 0)) return false;
        row[p] = sqrt(row[p]);
    }
    return true;
}

static bool is_sound(const Leftover *q)
{
    return q->convex && !q->stopped && !q->overflowed && !q->arena.failed;
}

double leftover_minimum(Leftover *q)
{
    if (!leftover_charge(q, 60.0 * (q->count + q->pair_count))) return -INFINITY;
    if (q->lost_curvature > 0) find_parts(q);
    for (int p = 0; p < q->order; p++) {
        const Parabola *part = member(q, q->lost_curvature > 0 ? root_of(q, p) : p);
        take_tangent(q, p, q->lost_curvature * part->part_size * part->part_square);
    }
    for (int t = 0; t < q->pair_count; t++) bound_pair(q, q->pairs[t]);
    add_parabolas(q);
    q->convex = block_is_convex(q);
    q->overflowed |= !isfinite(tally_floor(q->constant));
    return is_sound(q) && !q->unbounded ? tally_floor(q->constant) : -INFINITY;
}

static bool is_positive(Tally sum, bool or_zero)
{
    sum = tally_settled(sum);
    return tally_floor(sum) > 0 || (or_zero && is_zero(sum));
}

bool leftover_is_positive(const Leftover *q, bool or_zero)
{
    return is_sound(q) && !q->unbounded && is_positive(q->constant, or_zero);
}

/* Whether xⱼ's parabola and the rest are positive beyond the bound, in this direction. A continuous xⱼ is
 * strictly beyond it, so there the sum may be 0 if it rises. */
static bool holds_beyond(const Leftover *q, int j, double direction, double bound, Tally rest, bool or_zero)
{
    const Parabola *parabola = &q->parabolas[j];
    bool whole = is_integer(q->model, j);
    double near = bound + whole * direction, far = direction > 0 ? q->upper[j] : q->lower[j];
    bool rises = is_zero(parabola->square) &&
                 tally_floor(direction > 0 ? parabola->linear : negated(parabola->linear)) > 0;
    if (!(direction * (far - bound) > 0) || !(fabs(bound) < 1e15)) return false;
    int places =
        bound == q->lower[j] || bound == q->upper[j] ? places_of_datum(near) : places_of_decimal(near);
    Tally least = rises ? parabola_at(parabola, near, places)
                        : least_between(q, j, smaller(near, far), larger(near, far));
    if (least.value == -INFINITY) return false;
    tally_add_multiple(&rest, 1, 0, least);
    return is_positive(rest, or_zero || (rises && !whole));
}

/* The last point in this direction, and within the range, at which the parabola and the rest come to 0. */
static double last_root(const Leftover *q, int j, double direction, double rest)
{
    const Parabola *parabola = &q->parabolas[j];
    double a = tally_floor(parabola->square), b = direction * parabola->linear.value;
    double root = sqrt(larger(b * b - 4 * a * rest, 0));
    double t = b > 0 ? -2 * rest / (b + root) : (root - b) / (2 * a); /* the root at which it rises */
    return clamp(parabola->point + direction * t, q->lower[j], q->upper[j]);
}

double leftover_implied_bound(const Leftover *q, int j, bool is_upper, bool or_zero, double slack)
{
    const Parabola *parabola = &q->parabolas[j];
    double present = is_upper ? q->upper[j] : q->lower[j], other = is_upper ? q->lower[j] : q->upper[j];
    double direction = is_upper ? 1 : -1;
    if (!is_sound(q) || !parabola->listed || q->unbounded > parabola->unbounded) return present;
    Tally rest =
        tally_settled(j == q->widest ? q->but_widest : sum_of(q->constant, negated(parabola->least)));
    if (is_binary(q->model, j)) return holds_beyond(q, j, direction, other, rest, or_zero) ? other : present;

    double root = last_root(q, j, direction, rest.value);
    if (!isfinite(root)) return present;
    if (is_integer(q->model, j)) {
        for (int step = -1; step <= 1; step++) {
            double bound = clamp(rint(root) + step * direction + 0.0, q->lower[j], q->upper[j]);
            if (holds_beyond(q, j, direction, bound, rest, or_zero)) return bound;
        }
        return present;
    }
    double safe = last_root(q, j, direction, tally_floor(rest));
    double room = larger(LEAST_SLACK * fabs(root) + 2 * fabs(safe - root),
                         slack * smaller(fabs(root - other), 1 + fabs(root)));
    for (int attempt = 0; attempt <= MOST_WIDENINGS && isfinite(room);
         attempt++) { /* the first may be exact */
        double bound = round_to_places(root + (attempt > 0) * direction * room, places_for_digits(room, 1));
        bound = clamp(bound, q->lower[j], q->upper[j]);
        if (holds_beyond(q, j, direction, bound, rest, or_zero)) return bound;
        if (attempt > 0) room *= 100;
    }
    return present;
}
