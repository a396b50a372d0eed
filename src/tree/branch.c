#include "tree/branch.h"

#include "base/sort.h"
#include "linalg/vector.h"
#include "model/debug_solution.h"
#include "tree/spatial.h"

/* Strong branching ends after this many candidates in a row that are no better; 8 is the usual value. */
#define LOOKAHEAD 8
/* A rise counts as at least this share of the mean, so that a product with no rise still ranks. */
#define LEAST_RISE 1e-4
/* A plunge takes the child nearer to the relaxed point, unless strong branching shows that its bound rises
 * this many times as far as the other's. */
#define MOST_RISE_RATIO 10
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
    brancher->overall = brancher->overall_spatial = (PseudoCost){0};
    brancher->strong_ticks = 0;
}

void brancher_learn(Brancher *brancher, int j, int direction, double distance, double rise)
{
    if (distance <= INTEGRALITY_TOLERANCE || !isfinite(rise)) return;
    double unit_rise = larger(rise, 0) / distance;
    brancher->costs[j].sum[direction] += unit_rise;
    brancher->costs[j].count[direction]++;
    PseudoCost *overall = is_integer(brancher->model, j) ? &brancher->overall : &brancher->overall_spatial;
    overall->sum[direction] += unit_rise;
    overall->count[direction]++;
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
    Branching best = NO_BRANCHING;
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
    if (best < 0) return NO_BRANCHING;
    double x = relaxed_value(site, best);
    return x == floor(x) ? split_inside(site, best) : split_at(site, best, x);
}

/* For a relaxation that does not see the quadratic rows: a free binary factor in the most violated one. */
static int most_violated_switch(const BranchSite *site, const Budget *budget)
{
    const Model *model = site->box->domain.model;
    const QuadraticRows *rows = &model->quadratic;
    int best = -1;
    double most = NEGLIGIBLE_VIOLATION;
    for (int i = 0; i < rows->count; i++) {
        Triplet product = rows->products[rows->start[i]];
        int j = is_binary(model, product.row) ? product.row : product.column;
        double violation = model_row_violation(model, model->m + i, site->result->x);
        if (!is_free_integer(site, j) || violation <= most) continue;
        best = j;
        most = violation;
    }
    budget_charge(budget, 2.0 * quadratic_rows_size(rows));
    return best;
}

Branching brancher_choose(Brancher *brancher, const BranchSite *site, const Budget *budget)
{
    const NodeResult *result = site->result;
    int j = site->relaxation->ignores_quadratic_rows && result->x ? most_violated_switch(site, budget) : -1;
    if (j >= 0) return split_at(site, j, 0.5);
    Branching branching =
        result->branch_score ? choose_by_given_score(site) : choose_fractional(brancher, site, budget);
    if (branching.variable >= 0) return branching;
    int free_integer = box_free_integer(site->box);
    if (free_integer < 0 || site->box->tip->spatial_depth < MOST_SPATIAL_DEPTH ||
        has_quadratic_rows(brancher->model))
        branching = choose_spatial(brancher, site);
    return branching.variable >= 0 ? branching : split_inside(site, free_integer);
}
