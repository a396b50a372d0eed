/* Feasibility-based bound tightening on a quadratic row (Belotti, Lee, Liberti, Margot and Wächter, 2009;
 * Domes and Neumaier, "Constraint propagation on quadratic constraints", 2010).
 *
 * A product with a fixed factor is linear in the other. So over the box the row is a sum of parabolas
 * a·xⱼ² + b·xⱼ, one for each variable, and of products v·xⱼxₖ. As in a linear row, each term is at most the
 * side less the least values of the other terms, and that cap is solved for the term's variables. */
#include "model/domain.h"

/* Sums of a few roundings, each of which is within DBL_EPSILON. */
#define FEW_ROUNDINGS (8 * DBL_EPSILON)
/* A coefficient that has cancelled to this share of its terms is too inexact to divide by. */
#define MOST_CANCELLATION 1e-3

/* A factor this near to 0 may be a 0 that a heuristic has missed by rounding: x·y = 0 must not then fix x. */
#define SMALLEST_FACTOR 1e-7

typedef struct {
    Domain *domain;
    RowParabolas *parabolas;
    const QuadraticRows *rows;
    int i;
} Row;

static Interval range_of(const Domain *domain, int j)
{
    return (Interval){domain->lower[j], domain->upper[j]};
}

static void add_to_parabola(RowParabolas *parabolas, int j, double square, double linear)
{
    if (parabolas->place[j] == 0) {
        parabolas->at[parabolas->count++] = (RowParabola){.variable = j};
        parabolas->place[j] = parabolas->count;
    }
    RowParabola *parabola = &parabolas->at[parabolas->place[j] - 1];
    parabola->square += square;
    sum_add(&parabola->linear, linear);
}

/* Gathers the parabolas, and lists the products that are left. */
static void gather(Row row)
{
    const Domain *domain = row.domain;
    RowParabolas *parabolas = row.parabolas;
    const Sparse *linear = &row.rows->linear;
    parabolas->count = parabolas->product_count = 0;
    for (int k = linear->start[row.i]; k < linear->start[row.i + 1]; k++)
        add_to_parabola(parabolas, linear->index[k], 0, linear->value[k]);
    for (int t = row.rows->start[row.i]; t < row.rows->start[row.i + 1]; t++) {
        Triplet term = row.rows->products[t];
        int j = term.row, k = term.column;
        if (j == k && is_binary(domain->model, j))
            add_to_parabola(parabolas, j, 0, term.value);
        else if (j == k)
            add_to_parabola(parabolas, j, term.value, 0);
        else if (domain_is_fixed(domain, k))
            add_to_parabola(parabolas, j, 0, term.value * domain->lower[k]);
        else if (domain_is_fixed(domain, j))
            add_to_parabola(parabolas, k, 0, term.value * domain->lower[j]);
        else
            parabolas->products[parabolas->product_count++] = term;
    }
    for (RowParabola *parabola = parabolas->at; parabola < parabolas->at + parabolas->count; parabola++) {
        parabolas->place[parabola->variable] = 0;
        if (sum_is_residue(parabola->linear)) parabola->linear = (Sum){0};
    }
}

/* The least value of sign·(a·x² + b·x) on the range, with the size of its parts. */
static Sum least_of_parabola(RowParabola parabola, double sign, Interval range)
{
    double a = sign * parabola.square, b = sign * parabola.linear.value, x;
    if (a == 0 && b == 0) return (Sum){0};
    if (a > 0)
        x = clamp(-b / (2 * a), range.lower, range.upper);
    else if (a == 0)
        x = b > 0 ? range.lower : range.upper;
    else if (isinf(range.upper - range.lower))
        x = INFINITY;
    else
        x = a * (range.lower + range.upper) + b > 0 ? range.lower : range.upper;
    if (isinf(x)) return (Sum){-INFINITY, 0};
    return (Sum){(a * x + b) * x, (fabs(a * x) + parabola.linear.size) * fabs(x)};
}

/* The same for term t of the gathered row, where the products follow the parabolas. */
static Sum least_of_term(Row row, int t, double sign)
{
    const RowParabolas *parabolas = row.parabolas;
    if (t < parabolas->count)
        return least_of_parabola(parabolas->at[t], sign, range_of(row.domain, parabolas->at[t].variable));
    Triplet term = parabolas->products[t - parabolas->count];
    Interval product = product_range(range_of(row.domain, term.row), range_of(row.domain, term.column));
    double least = sign * term.value * (sign * term.value > 0 ? product.lower : product.upper);
    return (Sum){least, isinf(least) ? 0 : fabs(least)};
}

/* Moves a computed root, if it is not exact, in the direction of `outwards`. */
static double rounded_out(double root, double outwards)
{
    return isinf(root) ? root : root + copysign(rounding_of(root) > 0 ? SAFETY_MARGIN * root : 0, outwards);
}

/* The part of the range on which b·x ≤ cap. An infinite b is the limit of finite ones. */
static Interval solve_linear(double b, double cap, Interval range)
{
    if (b == 0) return cap >= 0 ? range : (Interval){INFINITY, -INFINITY};
    double root = rounded_out(cap / b, b);
    return b > 0 ? (Interval){range.lower, smaller(range.upper, root)}
                 : (Interval){larger(range.lower, root), range.upper};
}

/* The hull of the part of the range on which a·x² + b·x ≤ cap: between the roots if a > 0, else outside. */
static Interval solve_parabola(double a, double b, double cap, Interval range)
{
    if (a == 0) return fabs(b) < SMALLEST_FACTOR ? range : solve_linear(b, cap, range);
    double discriminant = b * b + 4 * a * cap + copysign(FEW_ROUNDINGS * (b * b + fabs(4 * a * cap)), a);
    if (a < 0 && !(discriminant > 0)) return range;
    double half_sum = -(b + copysign(sqrt(larger(discriminant, 0)), b)) / 2;
    double one = half_sum / a, other = half_sum == 0 ? 0 : -cap / half_sum;
    double first = rounded_out(smaller(one, other), -a), second = rounded_out(larger(one, other), a);
    if (a > 0) return (Interval){larger(range.lower, first), smaller(range.upper, second)};
    return (Interval){range.lower > first ? larger(range.lower, second) : range.lower,
                      range.upper < second ? smaller(range.upper, first) : range.upper};
}

/* The hull of the x for which x·y ≤ cap with some y of `factor`. The best y is its lower end where x ≥ 0, and
 * its upper end where x ≤ 0. */
static Interval solve_product(Interval factor, double cap, Interval range)
{
    if (factor.lower < SMALLEST_FACTOR) factor.lower = smaller(factor.lower, 0);
    if (factor.upper > -SMALLEST_FACTOR) factor.upper = larger(factor.upper, 0);
    Interval halves[] = {solve_linear(factor.lower, cap, (Interval){larger(range.lower, 0), range.upper}),
                         solve_linear(factor.upper, cap, (Interval){range.lower, smaller(range.upper, 0)})};
    Interval hull = {INFINITY, -INFINITY};
    for (int k = 0; k < 2; k++)
        if (halves[k].lower <= halves[k].upper)
            hull = (Interval){smaller(hull.lower, halves[k].lower), larger(hull.upper, halves[k].upper)};
    return hull;
}

/* An integer keeps the values that meet the row within the tolerance. */
static double cap_for(const Domain *domain, int j, double cap)
{
    return is_integer(domain->model, j) ? cap + FEASIBILITY_TOLERANCE : cap;
}

/* An empty range is a rounding error, since the row as a whole has been found to hold within the tolerance.
 */
static void narrow(Domain *domain, int j, Interval range)
{
    if (!(range.lower <= range.upper)) return;
    if (range.lower > domain->lower[j]) domain_derive_bound(domain, j, false, range.lower);
    if (range.upper < domain->upper[j]) domain_derive_bound(domain, j, true, range.upper);
}

static void cap_term(Row row, int t, double sign, double cap)
{
    Domain *domain = row.domain;
    if (t < row.parabolas->count) {
        RowParabola parabola = row.parabolas->at[t];
        int j = parabola.variable;
        if (domain_is_fixed(domain, j) ||
            fabs(parabola.linear.value) < MOST_CANCELLATION * parabola.linear.size)
            return;
        narrow(domain, j,
               solve_parabola(sign * parabola.square, sign * parabola.linear.value, cap_for(domain, j, cap),
                              range_of(domain, j)));
        return;
    }
    Triplet term = row.parabolas->products[t - row.parabolas->count];
    Interval coefficient = {sign * term.value, sign * term.value};
    for (int side = 0; side < 2; side++) {
        int j = side ? term.column : term.row, other = side ? term.row : term.column;
        Interval factor = product_range(coefficient, range_of(domain, other));
        narrow(domain, j, solve_product(factor, cap_for(domain, j, cap), range_of(domain, j)));
    }
}

/* The least value of sign·qᵢ over the box, less its rounding error. Those of the terms are left in `least`.
 */
static Activity least_of_row(Row row, double sign)
{
    Sum sum = {0};
    int terms = row.parabolas->count + row.parabolas->product_count, unbounded = 0;
    for (int t = 0; t < terms; t++) {
        Sum least = least_of_term(row, t, sign);
        row.parabolas->least[t] = least.value;
        unbounded += isinf(least.value) != 0;
        if (!isinf(least.value)) sum = (Sum){sum.value + least.value, sum.size + least.size};
    }
    row.domain->ticks += 20 + 12 * terms;
    return (Activity){sum.value - (FEW_ROUNDINGS + terms * DBL_EPSILON) * sum.size, unbounded};
}

/* Propagates sign·qᵢ(x) ≤ limit. */
static bool propagate_side(Row row, double sign, double limit)
{
    if (limit == INFINITY) return true;
    Activity least = least_of_row(row, sign);
    double room = limit + FEW_ROUNDINGS * fabs(limit) + row.rows->sides[row.i].error - least.sum;
    if (least.unbounded > 1 || !isfinite(room)) return true;
    if (least.unbounded == 0 && room < -FEASIBILITY_TOLERANCE) return false;
    for (int t = 0; t < row.parabolas->count + row.parabolas->product_count; t++) {
        double own = row.parabolas->least[t];
        if (least.unbounded == 1 && !isinf(own)) continue;
        double cap = isinf(own) ? room : own + larger(room, 0);
        row.domain->ticks += 10;
        if (-least_of_term(row, t, -sign).value > cap) cap_term(row, t, sign, cap);
    }
    return true;
}

static Row gathered_row(Domain *domain, int i)
{
    Row row = {domain, &domain->parabolas, &domain->model->quadratic, i};
    gather(row);
    domain->ticks += 20 + 5 * (row.rows->start[i + 1] - row.rows->start[i]);
    return row;
}

bool propagate_quadratic_row(Domain *domain, int i)
{
    Row row = gathered_row(domain, i);
    return propagate_side(row, 1, row.rows->sides[i].upper) &&
           propagate_side(row, -1, -row.rows->sides[i].lower);
}

Interval quadratic_row_range(Domain *domain, int i)
{
    Row row = gathered_row(domain, i);
    Activity least = least_of_row(row, 1), negated = least_of_row(row, -1);
    return (Interval){least.unbounded ? -INFINITY : least.sum, negated.unbounded ? INFINITY : -negated.sum};
}
