/* Spatial branching (Falk and Soland, 1969; Belotti, Lee, Liberti, Margot and Wächter, 2009). The error of a
 * product's envelope falls with the ranges of its factors, so a factor's range is split near its relaxed
 * value. With quadratic rows the choice also goes by pseudocosts: the share of the gap that past splits of
 * that variable have closed. */
#include "tree/spatial.h"

#include "base/minmax.h"
#include "relax/lp/products.h"

/* A range is cut no nearer to its ends than this share, so that both parts shrink. */
#define SPATIAL_MARGIN 0.2
/* A range this narrow, relative to its ends, is not cut again. */
#define NARROWEST_RANGE 1e-9
/* No infinite range is cut beyond this, where an envelope would be all rounding error. */
#define FARTHEST_CUT 1e8
/* Nor is an integer's, where doubles cease to tell neighbours apart. */
#define FARTHEST_INTEGER_CUT 1e15

double relaxed_value(const BranchSite *site, int j)
{
    double lower = site->box->domain.lower[j], upper = site->box->domain.upper[j];
    double middle = isfinite(upper - lower) ? (lower + upper) / 2 : 0;
    return clamp(site->result->x ? site->result->x[j] : middle, lower, upper);
}

Branching split_at(const BranchSite *site, int j, double point)
{
    const Domain *domain = &site->box->domain;
    double x = relaxed_value(site, j);
    bool whole = is_integer(domain->model, j);
    double below = whole ? smaller(floor(point), domain->upper[j] - 1) + 0.0 : point, above = below + whole;
    if (whole && fabs(point) > FARTHEST_INTEGER_CUT) return NO_BRANCHING;
    return (Branching){.variable = j,
                       .part = {{j, domain->lower[j], below}, {j, above, domain->upper[j]}},
                       .distance = {whole * larger(x - below, 0), whole * larger(above - x, 0)},
                       .bound = {-INFINITY, -INFINITY},
                       .first = whole ? x >= below + 0.5 : x > point};
}

/* The point nearest to the relaxed xⱼ at which a split makes progress. Both parts of a finite range shrink by
 * a share. From a half-line it takes a finite part that at least doubles the distance from 0. */
static double inner_point(const BranchSite *site, int j)
{
    double lower = site->box->domain.lower[j], upper = site->box->domain.upper[j], x = relaxed_value(site, j);
    double margin = SPATIAL_MARGIN * (upper - lower);
    if (isfinite(margin)) return clamp(x, lower + margin, upper - margin);
    if (isfinite(lower)) return larger(x, lower < 0 ? 0 : 2 * lower + 1);
    return isfinite(upper) ? smaller(x, upper > 0 ? 0 : 2 * upper - 1) : 0;
}

Branching split_inside(const BranchSite *site, int j)
{
    return j < 0 ? NO_BRANCHING : split_at(site, j, inner_point(site, j));
}

/* An infinite range is cut only for the sake of a row. In f alone, the outer part would never get a bound. */
static bool can_be_cut(const BranchSite *site, int j)
{
    const Domain *domain = &site->box->domain;
    double range = domain->upper[j] - domain->lower[j];
    if (is_integer(domain->model, j))
        return range > 0 && (!is_binary(domain->model, j) || has_quadratic_rows(domain->model));
    if (isinf(range))
        return is_factor_in_rows(&domain->model->quadratic, j) && fabs(inner_point(site, j)) < FARTHEST_CUT;
    return range > NARROWEST_RANGE * (1 + fabs(domain->lower[j]) + fabs(domain->upper[j]));
}

/* Whether quadratic row i holds only where each of its products is 0: it has no other terms and the side 0,
 * and they cannot cancel. */
static bool is_complementarity(const Domain *domain, int i)
{
    const QuadraticRows *rows = &domain->model->quadratic;
    RowSides sides = rows->sides[i];
    if (sparse_row_length(&rows->linear, i) > 0 || sides.error > 0) return false;
    if (rows->start[i + 1] - rows->start[i] == 1 && sides.lower == 0 && sides.upper == 0) return true;
    bool none_negative = sides.upper == 0, none_positive = sides.lower == 0;
    for (int t = rows->start[i]; t < rows->start[i + 1] && (none_negative || none_positive); t++) {
        Triplet term = rows->products[t];
        Interval range = product_range(range_in_box(term, domain->lower, domain->upper),
                                       (Interval){term.value, term.value});
        none_negative &= range.lower >= 0;
        none_positive &= range.upper <= 0;
    }
    return none_negative || none_positive;
}

/* If the point breaks a complementarity xⱼ·xₖ = 0, the children are xⱼ = 0 and xₖ = 0. No split of a range
 * would ever reach xⱼ = 0. */
static Branching split_complementarity(const BranchSite *site, int j)
{
    const Domain *domain = &site->box->domain;
    const QuadraticRows *rows = &domain->model->quadratic;
    for (int e = 0; e < quadratic_rows_with(rows, j); e++) {
        int i = rows->rows_of.index[rows->rows_of.start[j] + e];
        if (!is_complementarity(domain, i)) continue;
        for (const Triplet *term = rows->products + rows->start[i];
             term < rows->products + rows->start[i + 1]; term++) {
            if (term->row != j && term->column != j) continue;
            int k = term->row + term->column - j;
            double first = fabs(relaxed_value(site, j)), second = fabs(relaxed_value(site, k));
            if (first * second > NEGLIGIBLE_VIOLATION)
                return (Branching){
                    j, {{j, 0, 0}, {k, 0, 0}}, .bound = {-INFINITY, -INFINITY}, .first = second < first};
        }
    }
    return NO_BRANCHING;
}

/* The product of xⱼ's pseudocosts, each over the mean of all, which also counts as one observation. */
static double merit_of(const Brancher *brancher, int j)
{
    const PseudoCost *own = &brancher->costs[j], *all = &brancher->overall_spatial;
    double total = all->sum[DOWN] + all->sum[UP], merit = 1;
    if (total == 0 || is_integer(brancher->model, j) || !has_quadratic_rows(brancher->model)) return 1;
    double mean = total / (all->count[DOWN] + all->count[UP]);
    for (int direction = DOWN; direction <= UP; direction++)
        merit *= (own->sum[direction] / mean + 1) / (own->count[direction] + 1);
    return merit;
}

Branching choose_spatial(const Brancher *brancher, const BranchSite *site)
{
    const Model *model = brancher->model;
    const double *error = site->result->spatial_error;
    if (!error || !site->result->x || !(isfinite(site->result->bound) || has_quadratic_rows(model)))
        return NO_BRANCHING;
    int best = -1;
    double best_score = 0;
    for (int j = 0; j < model->n; j++) {
        double score = error[j] > 0 ? error[j] * merit_of(brancher, j) : 0;
        if (score <= best_score || !can_be_cut(site, j)) continue;
        best = j;
        best_score = score;
    }
    Branching either_zero = best >= 0 ? split_complementarity(site, best) : NO_BRANCHING;
    return either_zero.variable >= 0 ? either_zero : split_inside(site, best);
}
