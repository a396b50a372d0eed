/* The LP bound as a NodeBound: it moves the LP to each box, and reports what the cutting-plane loop
 * reaches. */
#include "relax/lp/lp_bound.h"

#include "relax/lp/tightening.h"

/* Enough for the dual bound to rank the candidates; the value hardly matters. */
#define STRONG_BRANCHING_ITERATIONS 40
/* The tree derives vast bounds from tiny reduced costs. They cut nothing off, but would multiply the rounding
 * errors in the bound, so one beyond this does not take the place of a missing bound. */
#define VAST_BOUND 1e6
/* Tangents close the error of a convex square, so its range is split only as a last resort. */
#define CONVEX_BLAME 1e-6
/* An LP with more products is never solved in time. */
#define MOST_PRODUCTS 300000

/* Setting up cannot be resumed, so it ignores the end of the caller's turn, and stops only at the deadline.
 */
static mbqp_error open_lp(LpBound *self, const NodeBox *box, const Budget *budget)
{
    const Lifted *lifted = &self->lifted;
    const Model *linear = &lifted->linear;
    Budget patient = {budget->account, budget->deadline, INFINITY};
    lifted_close(&self->lifted);
    mbqp_error error = lifted_open(&self->lifted, self->model, box->lower, box->upper, self->level, &patient);
    if (!error) error = simplex_open(&self->lp, linear, &patient);
    if (!error) error = separation_open(&self->separation, lifted, &self->pool, budget);
    if (error) return error;
    self->pool =
        (Pool){.lp = self->lp, .variables = linear->n, .base_rows = linear->m, .arena = budget_arena(budget)};
    if (self->proof) {
        self->pool.all.reasons = &self->reasons[0];
        self->separation.candidates.reasons = &self->reasons[1];
        self->pool.keeps_numbers = true;
    }
    self->lower = CLONE(&self->arena, double, linear->lower, linear->n);
    self->upper = CLONE(&self->arena, double, linear->upper, linear->n);
    self->reduced_cost = NEW(&self->arena, double, self->model->n);
    self->spatial_error = NEW(&self->arena, double, self->model->n);
    for (int t = 0; t < lifted->products.count; t++) {
        bool binary =
            is_binary(linear, lifted->products.at[t].row) && is_binary(linear, lifted->products.at[t].column);
        self->has_binary_products |= binary;
        self->has_continuous_products |= !binary;
        self->has_mixed_products |= lifted->products.at[t].row != lifted->products.at[t].column &&
                                    (lifted->products.at[t].value != 0 || !has_quadratic_rows(self->model));
    }
    self->has_continuous_products |= lifted->cones.count > 0;
    if (self->has_continuous_products) simplex_set_tolerance(self->lp, NEGLIGIBLE_VIOLATION);
    return self->arena.failed ? MBQP_ERROR_MEMORY
                              : add_first_tangents(&self->separation, self->level == LIFT_PLAIN);
}

static void set_range(LpBound *self, int j, Interval range)
{
    if (self->lower[j] == range.lower && self->upper[j] == range.upper) return;
    self->lower[j] = range.lower;
    self->upper[j] = range.upper;
    simplex_set_bounds(self->lp, j, range.lower, range.upper);
}

/* Whether the LP leaves out the end of a range that the root did not have. It cannot where the tree has split
 * an integer there, or has gone so far out that the other end is vast too. */
static bool is_vast(const LpBound *self, int j, double end, double other_end, double root_end)
{
    return end > VAST_BOUND && isinf(root_end) && is_continuous(self->model, j) &&
           (other_end < end / 4 || !has_quadratic_rows(self->model));
}

static void enter_box(LpBound *self, const NodeBox *box, const Budget *budget)
{
    const Lifted *lifted = &self->lifted;
    for (int j = 0; j < self->model->n; j++) {
        Interval range = {box->lower[j], box->upper[j]};
        if (is_vast(self, j, -box->lower[j], -box->upper[j], lifted->linear.lower[j]))
            range.lower = -INFINITY;
        if (is_vast(self, j, box->upper[j], box->lower[j], lifted->linear.upper[j])) range.upper = INFINITY;
        set_range(self, j, lifted->linear.type[j] == VARIABLE_INTEGER ? whole_range(range) : range);
    }
    for (int t = 0; t < lifted->products.count; t++)
        set_range(self, lifted->products.first + t,
                  range_in_box(lifted->products.at[t], self->lower, self->upper));
    if (self->has_continuous_products || self->proof) pool_enter_box(&self->pool, self->lower, self->upper);
    self->progress = (CutRounds){.bound = -INFINITY};
    budget_charge(budget, 5.0 * self->model->n + 40.0 * lifted->products.count);
}

/* The share of its first range that xⱼ keeps. An infinite range that has been cut counts by its own size. */
static double share_left(const LpBound *self, int j)
{
    double first_range = self->lifted.linear.upper[j] - self->lifted.linear.lower[j];
    double range = self->upper[j] - self->lower[j];
    if (first_range > 0 && first_range < INFINITY) return range / first_range;
    return isinf(range) || !has_quadratic_rows(self->model)
               ? 1
               : range / (1 + fabs(self->lower[j]) + fabs(self->upper[j]));
}

/* For the sake of a row, a binary partner is split in xⱼ's place, since that makes the product exact. */
static void blame_factor(LpBound *self, int j, int partner, double blame)
{
    bool partner_settles = has_quadratic_rows(self->model) && is_binary(self->model, partner) &&
                           self->lower[partner] < self->upper[partner];
    if (is_binary(self->model, j) || !partner_settles) self->spatial_error[j] += share_left(self, j) * blame;
}

/* Each product's error is shared among its factors by how much of their first range they keep. */
static void score_spatial_branching(LpBound *self, const double *x)
{
    const Lifted *lifted = &self->lifted;
    vector_fill(self->model->n, 0, self->spatial_error);
    if (has_quadratic_rows(self->model)) blame_products(&self->separation, simplex_duals(self->lp));
    for (int t = 0; t < lifted->products.count; t++) {
        Triplet product = lifted->products.at[t];
        double error = x[product.row] * x[product.column] - x[lifted->products.first + t];
        double blame = self->separation.blame[t];
        if (product.row != product.column || product.value <= 0) blame += fabs(product.value * error);
        if (product.row == product.column && error > 0) blame *= product.value >= 0 ? CONVEX_BLAME : 1;
        if (product.row >= self->model->n) continue;
        blame_factor(self, product.row, product.column, blame);
        blame_factor(self, product.column, product.row, blame);
    }
}

static void report(LpBound *self, const NodeBox *box, const Budget *budget, NodeResult *result)
{
    result->finished = self->status != LP_STOPPED;
    double bound =
        result->finished || self->progress.bound == -INFINITY ? simplex_bound(self->lp) : -INFINITY;
    result->bound = larger(bound, self->progress.bound);
    budget_charge(budget, 8.0 * self->lifted.linear.n);
    if (self->status == LP_STOPPED && self->progress.rounds > 0 && self->progress.rays == 0)
        result->x = self->separation.x; /* of the last round that was finished */
    if (self->status == LP_UNBOUNDED && has_quadratic_rows(self->model)) {
        /* A point far along the ray shows which ranges to split. */
        result->x = self->separation.x;
        score_spatial_branching(self, result->x);
        result->spatial_error = self->spatial_error;
    }
    if (self->status != LP_OPTIMAL) return;
    result->x = self->separation.x;
    /* The reduced costs belong to the last bound, which dropping slack cuts may have left a hair lower. */
    if (bound > -INFINITY) {
        result->bound = bound;
        /* They count from the LP's bounds, which for an implied integer may lie inside the box. */
        const double *d = simplex_reduced_costs(self->lp);
        for (int j = 0; j < self->model->n; j++)
            self->reduced_cost[j] =
                (d[j] > 0 ? self->lower[j] > box->lower[j] : self->upper[j] < box->upper[j]) ? 0 : d[j];
        result->reduced_cost = self->reduced_cost;
    }
    if (!self->has_continuous_products) return;
    score_spatial_branching(self, result->x);
    result->spatial_error = self->spatial_error;
}

static mbqp_error solve(void *context, const NodeBox *box, const Budget *budget, NodeResult *result)
{
    LpBound *self = context;
    bool is_first = !self->lp;
    mbqp_error error = is_first ? open_lp(self, box, budget) : lp_bound_error(self);
    result->finished = error != MBQP_ERROR_STOPPED;
    if (error) return result->finished ? error : MBQP_OK;
    if (!is_first && !box->resumed) self->at_root = false;
    if (is_first || !box->resumed) enter_box(self, box, budget);
    error = lp_bound_error(self);
    if (!error) error = cut_and_solve(self, box->cutoff, budget);
    if (!error && self->pool.keeps_numbers && self->status != LP_STOPPED && !state_lemmas(self)) {
        self->progress = (CutRounds){.bound = -INFINITY};
        pool_enter_box(&self->pool, self->lower, self->upper);
        error = lp_bound_error(self) ? MBQP_ERROR_MEMORY : cut_and_solve(self, box->cutoff, budget);
    }
    if (!error) report(self, box, budget, result);
    return error;
}

static double strong_branch(void *context, int j, double lower, double upper, double cutoff,
                            const Budget *budget)
{
    LpBound *self = context;
    double bound = -INFINITY;
    if (lp_bound_error(self) || self->status != LP_OPTIMAL) return bound;
    simplex_set_cutoff(self->lp, cutoff);
    if (simplex_strong_branch(self->lp, j, lower, upper, STRONG_BRANCHING_ITERATIONS, budget, &bound))
        self->arena.failed = true;
    return bound;
}

static size_t state_size(const void *context)
{
    const LpBound *self = context;
    return self->lp && !lp_bound_error(self) ? pool_state_size(&self->pool) : 0;
}

static void save(const void *context, void *state)
{
    pool_save(&((const LpBound *)context)->pool, state);
}

static void restore(void *context, const void *state, size_t size)
{
    (void)size;
    LpBound *self = context;
    if (!lp_bound_error(self)) pool_restore(&self->pool, state);
}

static void attach(void *context, Proof *proof)
{
    LpBound *self = context;
    self->proof = proof;
    self->level = LIFT_PROVABLE;
}

static void close_bound(void *context)
{
    LpBound *self = context;
    simplex_close(self->lp);
    lifted_close(&self->lifted);
    arena_free(&self->pool.arena);
    arena_free(&self->separation.arena);
    arena_free(&self->reasons[0].arena);
    arena_free(&self->reasons[1].arena);
    arena_free(&self->lemma_sum.arena);
    arena_free(&self->arena);
}

mbqp_error lp_bound_open(NodeBound *bound, const Model *model, bool certifiable, const Budget *budget)
{
    *bound = (NodeBound){0};
    if (sparse_nonzeros(&model->H) / 2 + quadratic_rows_size(&model->quadratic) > MOST_PRODUCTS)
        return MBQP_OK;
    Arena arena = budget_arena(budget);
    LpBound *self = NEW(&arena, LpBound, 1);
    if (!self) return MBQP_ERROR_MEMORY;
    *self = (LpBound){
        .model = model, .level = certifiable ? LIFT_PLAIN : LIFT_ALL, .at_root = true, .arena = arena};
    self->reasons[0].arena = self->reasons[1].arena = self->lemma_sum.arena = budget_arena(budget);
    *bound = (NodeBound){.name = "LP",
                         .self = self,
                         .solve = solve,
                         .strong_branch = strong_branch,
                         .tighten = has_quadratic_rows(model) ? tighten_by_lp : NULL,
                         .state_size = state_size,
                         .save = save,
                         .restore = restore,
                         .evidence = give_lp_evidence,
                         .attach = attach,
                         .close = close_bound};
    return MBQP_OK;
}
