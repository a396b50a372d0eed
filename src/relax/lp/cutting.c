#include "relax/lp/cutting.h"

/* Tailing off: a round stalls if it closes less than `least_progress` of the gap. */
typedef struct {
    double least_progress;
    int most_stalls, most_rounds;
    int age_limit; /* slack cuts leave the LP after so many rounds */
} StallLimits;

/* The root's cuts serve the whole tree. Below it a branch is the cheaper progress. */
static const StallLimits at_root = {0.004, 4, 300, 2};
static const StallLimits at_node = {0.15, 1, 30, 4};

/* Each round of tangents takes about three quarters off a convex row's violation, so few nodes need these. */
#define MOST_ROUNDS_WHEN_WHOLE 100

/* The cheap ones come first, since they share the work of a round. */
static const struct {
    void (*separate)(Separation *separation);
    const char *family;
} linear_separators[LINEAR_SEPARATORS] = {
    {separate_covers, "a cover cut"},        {separate_cliques, "a clique cut"},
    {separate_paths, "a path inequality"},   {separate_implied_bounds, "an implied-bound cut"},
    {separate_zero_half, "a zero-half cut"}, {separate_aggregations, "a mixed-integer rounding cut"},
    {separate_gomory, "a Gomory cut"},
};

/* The rounds of Gomory cuts are limited, since each builds on the last and loses digits. */
#define GOMORY_ROUNDS 20
/* Each cut slows the next solve. Cuts on products are sparse, and have their own limit. */
#define LINEAR_CUTS_PER_ROUND 200
#define ROWS_PER_FURTHER_CUT 25
/* The work for a round of separation: a fixed part and a part for each entry of the LP, up to a limit that
 * keeps a round, which cannot be resumed, below about half a second. */
#define ROUND_TICKS 2e7
#define ROUND_TICKS_PER_ENTRY 2000
#define MOST_ROUND_TICKS 2e8
/* The envelopes may leave this share of the gap unaccounted for: it would hardly change what is pruned. */
#define NEGLIGIBLE_SHARE_OF_GAP 1e-3
/* An unbounded LP gets tangents ever farther along its ray, at most this often. The values hardly
 * matter. */
#define RAY_GROWTH 8.0
#define RAYS_PER_PRODUCT 50

/* What there is to gain. Without a cutoff, what has been gained so far stands in for it. */
static double gap_of(const CutRounds *progress, double cutoff)
{
    double guess = larger(progress->bound - progress->first_bound, 0.05 * fabs(progress->bound));
    return smaller(cutoff - progress->bound, guess);
}

/* Records the round, and tells whether another is worthwhile. */
static bool makes_progress(CutRounds *progress, double bound, double cutoff, const StallLimits *limits)
{
    double gain = bound - progress->bound;
    if (progress->bound == -INFINITY) progress->first_bound = bound;
    progress->bound = larger(progress->bound, bound);
    progress->stalls = gain > limits->least_progress * gap_of(progress, cutoff) ? 0 : progress->stalls + 1;
    return ++progress->rounds <= limits->most_rounds && progress->stalls < limits->most_stalls;
}

/* A round cannot be resumed, so it has work of its own, whatever is left of the caller's turn. */
static void begin_round(LpBound *self, const Budget *budget)
{
    double ticks =
        smaller(ROUND_TICKS + ROUND_TICKS_PER_ENTRY * model_size(&self->lifted.linear), MOST_ROUND_TICKS);
    self->separation.budget = (Budget){budget->account, budget->deadline, budget_spent(budget) + ticks};
}

/* A separator that finds nothing rests, for twice as many rounds each time. */
static int add_linear_cuts(LpBound *self)
{
    Separation *separation = &self->separation;
    CutRounds *progress = &self->progress;
    separation->makes_lemmas = self->proof != NULL;
    for (int k = 0; k < LINEAR_SEPARATORS; k++) {
        bool is_gomory = linear_separators[k].separate == separate_gomory;
        if (is_gomory && (progress->rounds > GOMORY_ROUNDS || self->has_mixed_products)) continue;
        if (progress->rounds < progress->next_round[k]) continue;
        int known = separation->candidates.count;
        run_separator(separation, linear_separators[k].separate, linear_separators[k].family);
        progress->rest[k] = separation->candidates.count > known ? 0 : 2 * progress->rest[k] + 1;
        progress->next_round[k] = progress->rounds + 1 + progress->rest[k];
    }
    separation->makes_lemmas = false;
    return select_cuts(separation, LINEAR_CUTS_PER_ROUND + self->model->m / ROWS_PER_FURTHER_CUT, true);
}

static int add_product_cuts(LpBound *self)
{
    Separation *separation = &self->separation;
    int most = self->model->n + self->lifted.products.count / 2;
    run_separator(separation, separate_row_products, "an RLT cut");
    int added = select_cuts(separation, most, false);
    if (self->has_binary_products) run_separator(separation, separate_odd_cycles, "an odd-cycle cut");
    return added + select_cuts(separation, most, false);
}

static int add_envelopes_of_round(LpBound *self, double cutoff)
{
    const CutRounds *progress = &self->progress;
    double negligible = 0;
    if (progress->bound > -INFINITY)
        negligible = larger(NEGLIGIBLE_SHARE_OF_GAP * (cutoff < INFINITY ? gap_of(progress, cutoff) : 0),
                            TIGHTEST_GAP * larger(fabs(progress->bound), 1));
    int products = larger_int(self->lifted.products.count, 1);
    return add_envelopes(&self->separation, self->lower, self->upper, negligible / products,
                         self->level == LIFT_PLAIN);
}

static int add_cuts(LpBound *self, double cutoff)
{
    int added = add_envelopes_of_round(self, cutoff);
    if (self->level == LIFT_PLAIN) return added;
    if (self->lifted.products.count > 0) added += add_product_cuts(self);
    if (self->at_root && self->model->m > 0) added += add_linear_cuts(self);
    return added;
}

/* Cuts off a point far along the ray. Returns false if even the farthest is within all envelopes. */
static bool cut_ray(LpBound *self)
{
    const Lifted *lifted = &self->lifted;
    const double *ray = simplex_ray(self->lp);
    double *x = self->separation.x;
    double length = vector_largest(lifted->products.first, ray);
    if (length == 0) length = vector_largest(lifted->linear.n, ray);
    if (self->progress.rays++ / RAYS_PER_PRODUCT >= lifted_curved_count(lifted)) return false;
    vector_copy(lifted->linear.n, simplex_primal(self->lp), x);
    double step = 1 + vector_largest(lifted->products.first, x);
    while (step < FARTHEST_POINT) {
        vector_add(lifted->linear.n, step / length, ray, x);
        if (add_envelopes(&self->separation, self->lower, self->upper, 0, self->level == LIFT_PLAIN) > 0)
            return true;
        step *= RAY_GROWTH;
    }
    return false;
}

/* With whole integers the tree could only split a range, and that gains nothing while a cut remains. */
static bool must_go_on(const LpBound *self)
{
    if (!has_quadratic_rows(self->model) || self->progress.rounds > MOST_ROUNDS_WHEN_WHOLE) return false;
    for (int j = 0; j < self->model->n; j++)
        if (is_fractional_integer(&self->separation, j)) return false;
    return true;
}

static bool cut_point(LpBound *self, double cutoff)
{
    vector_copy(self->lifted.linear.n, simplex_primal(self->lp), self->separation.x);
    double bound = simplex_bound(self->lp);
    if (bound >= cutoff || (!self->at_root && lifted_curved_count(&self->lifted) == 0)) return false;
    const StallLimits *limits = self->at_root ? &at_root : &at_node;
    if (makes_progress(&self->progress, bound, cutoff, limits)
            ? add_cuts(self, cutoff) > 0
            : must_go_on(self) && add_envelopes_of_round(self, cutoff) > 0) {
        pool_age(&self->pool, limits->age_limit);
        return true;
    }
    if (!self->at_root || lifted_curved_count(&self->lifted) > 0) return false;
    /* A linear model is done with cutting, and the tree keeps just the cuts that bind. */
    self->at_root = false;
    pool_age(&self->pool, 0);
    return true;
}

mbqp_error cut_and_solve(LpBound *self, double cutoff, const Budget *budget)
{
    simplex_set_cutoff(self->lp, cutoff);
    for (bool again = true; again;) {
        mbqp_error error = simplex_solve(self->lp, budget, &self->status);
        if (error) return error;
        begin_round(self, budget);
        again = self->status == LP_OPTIMAL ? cut_point(self, cutoff)
                                           : self->status == LP_UNBOUNDED && cut_ray(self);
        budget_charge(budget, self->separation.ticks);
        self->separation.ticks = 0;
        if (lp_bound_error(self)) return MBQP_ERROR_MEMORY;
        if (again && budget_exhausted(budget)) {
            self->status = LP_STOPPED;
            again = false;
        }
    }
    return MBQP_OK;
}
