#include "tree/branch.h"

#include "base/sort.h"
#include "linalg/vector.h"
#include "model/debug_solution.h"

/* Strong branching ends after this many candidates in a row that are no better; 8 is the usual value. */
#define LOOKAHEAD 8
/* A rise counts as at least this share of the mean, so that a product with no rise still ranks. */
#define LEAST_RISE 1e-4
/* A plunge takes the child nearer to the relaxed point, unless strong branching shows that its bound rises
 * this many times as far as the other's. */
#define MOST_RISE_RATIO 10
/* A range is cut no nearer to its ends than this share, so that both parts shrink. */
#define SPATIAL_MARGIN 0.2
/* A range this narrow, relative to its ends, is not cut again. */
#define NARROWEST_RANGE 1e-9
/* No infinite range is cut beyond this, where an envelope would be all rounding error. */
#define FARTHEST_CUT 1e8
/* Nor is an integer's, where doubles cease to tell neighbours apart. */
#define FARTHEST_INTEGER_CUT 1e15
/* With linear rows a leaf with convex terms is solved outright, so after this many spatial splits an integer
 * is split. */
#define MOST_SPATIAL_DEPTH 4

mbqp_error brancher_open(Brancher *brancher, const Model *model, Arena *arena)
{
    *brancher = (Brancher){.model = model};
    brancher->costs = NEW(arena, PseudoCost, model->n);
    brancher->candidates = NEW(arena, int, model->n);
    brancher->key = NEW(arena, double, model->n);
    return arena_error(arena);
}

void brancher_forget(Brancher *brancher)
{
    for (int j = 0; j < brancher->model->n; j++) brancher->costs[j] = (PseudoCost){0};
    brancher->overall = (PseudoCost){0};
    brancher->strong_ticks = 0;
}

void brancher_learn(Brancher *brancher, int j, int direction, double distance, double rise)
{
    if (distance <= INTEGRALITY_TOLERANCE || !isfinite(rise)) return;
    double unit_rise = larger(rise, 0) / distance;
    brancher->costs[j].sum[direction] += unit_rise;
    brancher->costs[j].count[direction]++;
    brancher->overall.sum[direction] += unit_rise;
    brancher->overall.count[direction]++;
}

static double mean_cost(const Brancher *brancher, int direction)
{
    const PseudoCost *overall = &brancher->overall;
    return overall->sum[direction] > 0 ? overall->sum[direction] / overall->count[direction] : 1;
}

static double expected_rise(const Brancher *brancher, int j, int direction, double distance)
{
    const PseudoCost *cost = &brancher->costs[j];
    int count = cost->count[direction];
    return distance * (count ? cost->sum[direction] / count : mean_cost(brancher, direction));
}

/* The product rule. */
static double score(const Brancher *brancher, double down_rise, double up_rise)
{
    double least = LEAST_RISE * (mean_cost(brancher, DOWN) + mean_cost(brancher, UP));
    return larger(down_rise, least) * larger(up_rise, least);
}

static bool is_free_integer(const BranchSite *site, int j)
{
    return is_integer(site->box->domain.model, j) && !domain_is_fixed(&site->box->domain, j);
}

static const Branching no_branching = {.variable = -1};

/* The relaxed xⱼ, within the box, which may have shrunk since. Without a point, the middle will do. */
static double relaxed_value(const BranchSite *site, int j)
{
    double lower = site->box->domain.lower[j], upper = site->box->domain.upper[j];
    double middle = isfinite(upper - lower) ? (lower + upper) / 2 : 0;
    return clamp(site->result->x ? site->result->x[j] : middle, lower, upper);
}

/* Splits xⱼ's range at the point, or for an integer into xⱼ ≤ ⌊point⌋ and xⱼ ≥ ⌊point⌋ + 1. */
static Branching split_at(const BranchSite *site, int j, double point)
{
    const Domain *domain = &site->box->domain;
    double x = relaxed_value(site, j);
    bool whole = is_integer(domain->model, j);
    double below = whole ? smaller(floor(point), domain->upper[j] - 1) + 0.0 : point, above = below + whole;
    if (whole && fabs(point) > FARTHEST_INTEGER_CUT) return no_branching;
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

/* For a variable that is not fractional. −1 stands for none. */
static Branching split_inside(const BranchSite *site, int j)
{
    return j < 0 ? no_branching : split_at(site, j, inner_point(site, j));
}

/* Lists the fractional integers, best expected score first. Their keys are the negated scores. */
static int rank_fractional(Brancher *brancher, const BranchSite *site, const Budget *budget)
{
    const double *x = site->result->x;
    int count = 0;
    for (int j = 0; x && j < brancher->model->n; j++) {
        if (!is_free_integer(site, j)) continue;
        double value = relaxed_value(site, j), fraction = value - floor(value);
        if (smaller(fraction, 1 - fraction) <= INTEGRALITY_TOLERANCE) continue;
        brancher->candidates[count++] = j;
        brancher->key[j] = -score(brancher, expected_rise(brancher, j, DOWN, fraction),
                                  expected_rise(brancher, j, UP, 1 - fraction));
    }
    sort_by_key(brancher->candidates, count, brancher->key);
    budget_charge(budget, 80.0 * count);
    return count;
}

static bool is_unreliable(const Brancher *brancher, const BranchSite *site, int j, const Budget *budget)
{
    const int *count = brancher->costs[j].count;
    return site->relaxation->strong_branch &&
           smaller_int(count[DOWN], count[UP]) < tuning(budget)->reliability &&
           brancher->strong_ticks < site->strong_allowance && isfinite(site->result->bound) &&
           !budget_exhausted(budget);
}

/* Fills in the children's bounds, and returns the score. */
static double strong_branch(Brancher *brancher, const BranchSite *site, Branching *branching,
                            const Budget *budget)
{
    const NodeBound *relaxation = site->relaxation;
    double started = budget_spent(budget);
    double rise[2];
    for (int direction = DOWN; direction <= UP; direction++) {
        BoundChange part = branching->part[direction];
        double bound = relaxation->strong_branch(relaxation->self, part.variable, part.lower, part.upper,
                                                 site->cutoff, budget);
        const Domain *domain = &site->box->domain;
        if (debug_box_holds(domain->model, domain->lower, domain->upper) &&
            part.lower <= domain->model->debug_solution[part.variable] &&
            domain->model->debug_solution[part.variable] <= part.upper)
            debug_check_bound(domain->model, bound, "strong branching");
        branching->bound[direction] = bound;
        rise[direction] = bound - site->result->bound;
        brancher_learn(brancher, branching->variable, direction, branching->distance[direction],
                       rise[direction]);
    }
    brancher->strong_ticks += budget_spent(budget) - started;
    bool prunes_a_child = larger(branching->bound[DOWN], branching->bound[UP]) >= site->cutoff;
    return prunes_a_child ? INFINITY : score(brancher, rise[DOWN], rise[UP]);
}

static bool is_blind_alley(const Branching *branching, double bound)
{
    double rise = branching->bound[branching->first] - bound;
    double other_rise = branching->bound[!branching->first] - bound;
    return isfinite(other_rise) &&
           rise > MOST_RISE_RATIO * larger(other_rise, 0) + TIGHTEST_GAP * fabs(bound);
}

static Branching choose_fractional(Brancher *brancher, const BranchSite *site, const Budget *budget)
{
    int count = rank_fractional(brancher, site, budget);
    Branching best = no_branching;
    double best_score = -1;
    for (int k = 0, failures = 0; k < count && failures < LOOKAHEAD && best_score < INFINITY; k++) {
        int j = brancher->candidates[k];
        Branching branching = split_at(site, j, relaxed_value(site, j));
        bool tried = is_unreliable(brancher, site, j, budget);
        double candidate_score =
            tried ? strong_branch(brancher, site, &branching, budget) : -brancher->key[j];
        failures += tried;
        if (candidate_score <= best_score) continue;
        best = branching;
        best_score = candidate_score;
        failures = 0;
    }
    if (best.variable >= 0 && is_blind_alley(&best, site->result->bound)) best.first = !best.first;
    return best;
}

static Branching choose_by_given_score(const BranchSite *site)
{
    const double *given = site->result->branch_score;
    int best = -1;
    for (int j = 0; j < site->box->domain.model->n; j++)
        if (is_free_integer(site, j) && (best < 0 || given[j] > given[best])) best = j;
    if (best < 0) return no_branching;
    double x = relaxed_value(site, best);
    return x == floor(x) ? split_inside(site, best) : split_at(site, best, x);
}

/* An infinite range is cut only for the sake of a row. In f alone, the outer part would never get a bound. */
static bool can_be_cut(const BranchSite *site, int j)
{
    const Domain *domain = &site->box->domain;
    double range = domain->upper[j] - domain->lower[j];
    if (is_integer(domain->model, j)) return range > 0;
    if (isinf(range))
        return is_factor_in_rows(&domain->model->quadratic, j) && fabs(inner_point(site, j)) < FARTHEST_CUT;
    return range > NARROWEST_RANGE * (1 + fabs(domain->lower[j]) + fabs(domain->upper[j]));
}

/* Spatial branching: cuts the range that the relaxation blames most for its error. */
static Branching choose_spatial(const BranchSite *site)
{
    const Model *model = site->box->domain.model;
    const double *error = site->result->spatial_error;
    if (!error || !site->result->x || !(isfinite(site->result->bound) || has_quadratic_rows(model)))
        return no_branching;
    int best = -1;
    for (int j = 0; j < model->n; j++)
        if (!(is_binary(model, j) && !has_quadratic_rows(model)) && error[j] > (best < 0 ? 0 : error[best]) &&
            can_be_cut(site, j))
            best = j;
    return split_inside(site, best);
}

Branching brancher_choose(Brancher *brancher, const BranchSite *site, const Budget *budget)
{
    Branching branching =
        site->result->branch_score ? choose_by_given_score(site) : choose_fractional(brancher, site, budget);
    if (branching.variable >= 0) return branching;
    int free_integer = box_free_integer(site->box);
    if (free_integer < 0 || site->box->tip->spatial_depth < MOST_SPATIAL_DEPTH ||
        has_quadratic_rows(brancher->model))
        branching = choose_spatial(site);
    return branching.variable >= 0 ? branching : split_inside(site, free_integer);
}
