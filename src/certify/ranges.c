/* Finite bounds for the proof, by LP (optimisation-based bound tightening).
 *
 * A basic variable's reduced cost is 0 only up to rounding, and over an infinite range that leaves no bound.
 * So the ranges are closed first. One LP pushes all the variables of half-infinite range outwards together.
 * In its dual sum each of them has a coefficient of at least 1, which no rounding upsets, and so that sum
 * bounds them all. Each end that is then left gets an LP of its own. A linear objective joins the rows, as f
 * ≤ the goal.
 *
 * If that LP is infeasible, and rounding spoils its Farkas sum, the sides and bounds are all set to 0. That
 * makes it feasible, and its duals still give bounds. With them the Farkas sum is tried again. */
#include "certify/state.h"

#include "simplex/simplex.h"

/* The share of the budget for the joint LP, and the work for the others: some dozens of warm solves. */
#define JOINT_SHARE 0.2
#define SINGLE_TICKS 1e6
#define SINGLE_TICKS_PER_ENTRY 2000
/* Beyond this a bound magnifies rounding errors nearly as much as a missing one. */
#define VAST_BOUND 1e6
/* The share that a finite range must lose. The value hardly matters. */
#define LEAST_SHRINK 0.9
/* Each ray of the joint LP takes its variables out of the objective. */
enum { MOST_RAYS = 50 };

typedef struct {
    Certifier *certifier;
    Simplex *lp;
    double *cost; /* n */
    bool has_goal_row, in_leaf;
    LpStatus status;
    bool is_homogeneous; /* the LP's finite sides and bounds are all 0 */
    Evidence farkas;     /* from before that */
} Ranges;

static bool is_vast(const Proof *proof, int j)
{
    return proof->upper[j] - proof->lower[j] > VAST_BOUND;
}

static void set_cost(Ranges *ranges, int j, double cost)
{
    ranges->cost[j] = cost;
    simplex_set_cost(ranges->lp, j, cost);
}

static mbqp_error add_goal_row(Ranges *ranges, Arena *arena)
{
    const Model *model = ranges->certifier->model;
    double level = ranges->certifier->proof.goal.level;
    int *index = NEW(arena, int, model->n), length = 0;
    double *value = NEW(arena, double, model->n);
    if (arena->failed) return MBQP_ERROR_MEMORY;
    for (int j = 0; j < model->n; j++) {
        if (!is_binary(model, j) && model->H_diagonal[j] != 0) return MBQP_OK;
        index[length] = j;
        value[length] = model->c[j] + model->H_diagonal[j];
        length += value[length] != 0;
    }
    ranges->has_goal_row = level < INFINITY && length > 0 && sparse_nonzeros(&model->H) == 0;
    return ranges->has_goal_row
               ? simplex_add_row(ranges->lp, (LpRow){length, index, value, -INFINITY, level - model->c0})
               : MBQP_OK;
}

static double end_in_lp(const Ranges *ranges, double end)
{
    return ranges->is_homogeneous && isfinite(end) ? 0 : end;
}

static void follow_range(Ranges *ranges, int j)
{
    const Proof *proof = &ranges->certifier->proof;
    simplex_set_bounds(ranges->lp, j, end_in_lp(ranges, proof->lower[j]), end_in_lp(ranges, proof->upper[j]));
}

static void make_homogeneous(Ranges *ranges)
{
    ranges->is_homogeneous = true;
    evidence_copy(&ranges->farkas, &ranges->certifier->evidence);
    for (int j = 0; j < ranges->certifier->model->n; j++) follow_range(ranges, j);
    for (int i = 0; i < simplex_row_count(ranges->lp); i++) {
        LpRow row = simplex_row(ranges->lp, i);
        simplex_set_row_sides(ranges->lp, i,
                              (RowSides){end_in_lp(ranges, row.lower), end_in_lp(ranges, row.upper), 0});
    }
}

/* Solves the LP, and lets its duals close the root or tighten its box. */
static NodeOutcome solve_and_tighten(Ranges *ranges, const Budget *budget)
{
    Certifier *self = ranges->certifier;
    Proof *proof = &self->proof;
    self->error = simplex_solve(ranges->lp, budget, &ranges->status);
    if (self->error || (ranges->status != LP_OPTIMAL && ranges->status != LP_INFEASIBLE)) return NODE_OPEN;
    const double *y = simplex_duals(ranges->lp);
    double cost = ranges->has_goal_row ? -y[self->model->m] : 0;
    evidence_clear(&self->evidence, cost > 0);
    for (int i = 0; i < self->model->m; i++)
        evidence_add_row(&self->evidence, i, cost > 0 ? y[i] / cost : y[i]);
    if (ranges->status == LP_INFEASIBLE && proof_close(proof, &self->evidence, 0)) return NODE_CLOSED;
    if (ranges->status == LP_INFEASIBLE && !ranges->is_homogeneous) {
        make_homogeneous(ranges);
        return solve_and_tighten(ranges, budget);
    }
    int changes = proof->changes;
    proof_tighten(proof, &self->evidence, 0, NULL, 0, LEAST_SHRINK);
    if (propagate_from(self, changes) == NODE_CLOSED) return NODE_CLOSED;
    for (int k = changes; k < proof->changes; k++) follow_range(ranges, proof->trail[k].variable);
    return NODE_OPEN;
}

static NodeOutcome push_together(Ranges *ranges, const Budget *budget)
{
    const Proof *proof = &ranges->certifier->proof;
    int n = proof->model->n, pushed = 0;
    for (int j = 0; j < n; j++) {
        set_cost(ranges, j, (proof->lower[j] == -INFINITY) - (proof->upper[j] == INFINITY));
        pushed += ranges->cost[j] != 0;
    }
    NodeOutcome outcome = NODE_OPEN;
    for (int rays = 0; rays < MOST_RAYS && pushed > 0; rays++) {
        outcome = solve_and_tighten(ranges, budget);
        if (ranges->certifier->error) return outcome;
        if (ranges->status != LP_UNBOUNDED) break;
        const double *ray = simplex_ray(ranges->lp);
        for (int j = 0; j < n; j++) {
            pushed -= ray[j] != 0 && ranges->cost[j] != 0;
            if (ray[j] != 0) ranges->cost[j] = 0;
        }
        for (int j = 0; j < n; j++) set_cost(ranges, j, ranges->cost[j]);
    }
    for (int j = 0; j < n; j++) set_cost(ranges, j, 0);
    return outcome;
}

static NodeOutcome push_singly(Ranges *ranges, const Budget *budget)
{
    Certifier *self = ranges->certifier;
    NodeOutcome outcome = NODE_OPEN;
    for (int end = 0; end < 2 * self->model->n && outcome == NODE_OPEN && !self->error; end++) {
        int j = end / 2;
        bool is_concave = self->model->H_diagonal[j] < 0 && self->proof.lower[j] < self->proof.upper[j];
        bool is_open =
            (end % 2 ? self->proof.upper[j] : -self->proof.lower[j]) > VAST_BOUND && is_vast(&self->proof, j);
        if (!is_open && !(ranges->in_leaf && is_concave)) continue;
        if (budget_exhausted(budget)) break;
        set_cost(ranges, j, end % 2 ? -1 : 1);
        outcome = solve_and_tighten(ranges, budget);
        if (!self->error) set_cost(ranges, j, 0);
    }
    return outcome;
}

NodeOutcome bound_open_ranges(Certifier *self, bool in_leaf)
{
    Model rows = *self->model;
    int open = 0;
    for (int j = 0; j < rows.n; j++) open += is_vast(&self->proof, j);
    if (open == 0 || rows.m == 0 || certifier_error(self)) return NODE_OPEN;
    Arena scratch = budget_arena(&self->budget);
    Ranges ranges = {.certifier = self, .in_leaf = in_leaf, .cost = NEW(&scratch, double, rows.n)};
    ranges.farkas.arena = budget_arena(&self->budget);
    rows.c = ranges.cost;
    rows.c0 = 0;
    rows.lower = self->proof.lower;
    rows.upper = self->proof.upper;
    Budget share = budget_share(&self->budget, JOINT_SHARE);
    self->error = rows.c ? simplex_open(&ranges.lp, &rows, &self->budget) : MBQP_ERROR_MEMORY;
    if (!self->error) self->error = add_goal_row(&ranges, &scratch);
    NodeOutcome outcome = self->error ? NODE_OPEN : push_together(&ranges, &share);
    Budget effort = budget_ticks(&share, SINGLE_TICKS + SINGLE_TICKS_PER_ENTRY * model_size(&rows));
    if (outcome == NODE_OPEN) outcome = push_singly(&ranges, &effort);
    if (outcome == NODE_OPEN && ranges.is_homogeneous && proof_close(&self->proof, &ranges.farkas, 0))
        outcome = NODE_CLOSED;
    self->arena.failed |= ranges.farkas.arena.failed;
    arena_free(&ranges.farkas.arena);
    simplex_close(ranges.lp);
    arena_free(&scratch);
    return outcome;
}
