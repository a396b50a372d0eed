/* Diving (Berthold, "Primal Heuristics for Mixed Integer Programs", 2006): solve the relaxation, fix the
 * integers that it is surest of, propagate, and repeat until none is free. A general integer is only kept
 * to one side of its relaxed value. A round that leaves no solution is
 * taken back once: with fewer fixings, or with the other value of a single one. The relaxation is the tree's,
 * if that has been lent; or else the LP of the rows where f is nearly linear, and otherwise the interior
 * point method's. */
#include "heuristics/diving/diver.h"

#include "ipm/ipm.h"
#include "linalg/vector.h"
#include "model/subproblem.h"

#include <limits.h>

/* An interior point never gets very near to 0 or 1, so a dive takes this as integral. */
#define INTERIOR_INTEGRALITY 0.01
/* A round of the interior point method fixes this share of the fractional integers; it is dearer than a warm
 * LP. */
#define INTERIOR_BATCH 0.2
/* With the interior point method, it also fixes this share of the integral ones. */
#define INTEGRAL_BATCH 0.7
/* A nonconvex relaxation starts this near its last solution, so that a dive follows one local optimum. */
#define CLOSENESS 0.8
/* All dives but the first scale the relaxed values down at random, by up to this, to vary their order. */
#define MOST_NOISE 0.6

typedef enum { RELAXED, INFEASIBLE, CUT_OFF, INTERRUPTED } RoundOutcome;

mbqp_error diver_open(Diver *diver, Incumbent *incumbent, Random *random, const Budget *budget)
{
    const Model *model = incumbent->model;
    *diver = (Diver){.model = model, .incumbent = incumbent, .random = random, .arena = budget_arena(budget)};
    diver->x = NEW(&diver->arena, double, model->n);
    diver->before = NEW(&diver->arena, double, model->n);
    mbqp_error error = arena_error(&diver->arena);
    if (!error) error = rounding_open(&diver->rounding, model, budget);
    if (!error && !diver->rounding.possible) incumbent_prove_bound(incumbent, INFINITY, "propagation");
    if (!error) error = model_convexity(model, budget, &diver->convexity);
    diver->by_simplex =
        !has_quadratic_rows(model) &&
        (model_has_few_products(model) || (diver->convexity != CONVEX && model_is_nearly_linear(model)));
    return error;
}

void diver_close(Diver *diver)
{
    simplex_close(diver->lp);
    rounding_close(&diver->rounding);
    arena_free(&diver->arena);
}

mbqp_error diver_prepare_simplex(Diver *diver, const Budget *budget)
{
    const Model *model = diver->model;
    const Domain *domain = &diver->rounding.domain;
    mbqp_error error = diver->lp ? MBQP_OK : simplex_open(&diver->lp, model, budget);
    for (int j = 0; !error && j < model->n; j++)
        if (is_integer(model, j)) simplex_set_bounds(diver->lp, j, domain->lower[j], domain->upper[j]);
    budget_charge(budget, 8.0 * model->n);
    return error;
}

static mbqp_error relax_by_simplex(Diver *diver, double cutoff, const Budget *budget, RoundOutcome *outcome)
{
    const Model *model = diver->model;
    LpStatus status;
    mbqp_error error = diver_prepare_simplex(diver, budget);
    if (error) return error;
    for (int j = 0; j < model->n; j++) {
        double slope = is_binary(model, j) ? 1 : diver->tangent_at ? 2 * diver->tangent_at[j] : 0;
        simplex_set_cost(diver->lp, j, model->c[j] + slope * model->H_diagonal[j]);
    }
    simplex_set_cutoff(diver->lp, model_is_linear(model) ? cutoff : INFINITY);
    error = simplex_solve(diver->lp, budget, &status);
    if (error) return error;
    *outcome = status == LP_INFEASIBLE || status == LP_FAILED ? INFEASIBLE
               : status == LP_CUTOFF                          ? CUT_OFF
                                                              : RELAXED;
    if (status == LP_STOPPED) *outcome = INTERRUPTED;
    if (*outcome != INFEASIBLE) vector_copy(model->n, simplex_primal(diver->lp), diver->x);
    return MBQP_OK;
}

static mbqp_error relax_by_loan(Diver *diver, double cutoff, const Budget *budget, RoundOutcome *outcome)
{
    const Domain *domain = &diver->rounding.domain;
    NodeBox box = {domain->lower, domain->upper, cutoff, diver->rounds + 1, false};
    NodeResult result = {.bound = -INFINITY, .finished = true};
    mbqp_error error = diver->lent->solve(diver->lent->self, &box, budget, &result);
    *outcome = !result.finished ? INTERRUPTED : result.bound >= cutoff || !result.x ? INFEASIBLE : RELAXED;
    if (!error && *outcome == RELAXED) vector_copy(diver->model->n, result.x, diver->x);
    return error;
}

/* An interior point solve cannot be taken up again, so one that is cut short guides the dive as it is. */
static mbqp_error relax_by_interior_point(Diver *diver, double cutoff, const Budget *budget,
                                          RoundOutcome *outcome)
{
    const Domain *domain = &diver->rounding.domain;
    Subproblem sub;
    IpmResult found = {0};
    IpmSettings settings = {.tolerance = IPM_GUIDANCE_TOLERANCE,
                            .perturbation = diver->noise * diver->noise,
                            .seed = random_bits(diver->random),

                            .closeness = CLOSENESS,
                            .convexity = diver->convexity};
    mbqp_error error = subproblem_open(&sub, diver->incumbent, domain->lower, domain->upper, budget);
    if (!error && diver->rounds > 0) settings.near = subproblem_project(&sub, diver->x);
    if (!error) error = ipm_solve(&sub.model, &settings, budget, &found);
    bool stuck = (found.status == IPM_STALLED && found.violation > INTERIOR_INTEGRALITY) ||
                 (found.status == IPM_LOCALLY_INFEASIBLE && diver->rounds > 0);
    *outcome = found.status == IPM_INFEASIBLE || stuck ? INFEASIBLE
               : found.bound >= cutoff                 ? CUT_OFF
                                                       : RELAXED;
    if (!error && *outcome != INFEASIBLE)
        vector_copy(diver->model->n, subproblem_lift(&sub, found.x), diver->x);
    ipm_result_free(&found);
    subproblem_close(&sub);
    return error;
}

static bool is_at_vertices(const Diver *diver)
{
    return diver->by_simplex || diver->lent;
}

static bool is_fractional(const Diver *diver, int j)
{
    double tolerance = is_at_vertices(diver) ? INTEGRALITY_TOLERANCE : INTERIOR_INTEGRALITY;
    double fraction = diver->x[j] - rounding_base(diver->model, j, diver->x[j]);
    return tolerance < fraction && fraction < 1 - tolerance;
}

/* Fixes up to `wanted` of the fractional integers among the `count` ranked ones: the largest to 1 whatever
 * its value, and then those above ½ and the very smallest to their nearer ends. */
static void fix_fractional(Diver *diver, int count, int wanted, const Budget *budget)
{
    Rounding *rounding = &diver->rounding;
    for (int k = 0; k < count && diver->batch < wanted && !rounding_must_stop(k, budget); k++) {
        int j = rounding->order[k];
        if (!is_fractional(diver, j)) continue;
        double base = rounding_base(diver->model, j, diver->x[j]);
        bool up = diver->x[j] > base + 0.5;
        if (diver->batch == 0) {
            diver->first = j;
            if (!rounding_branch(rounding, j, base, true, budget) &&
                !rounding_branch(rounding, j, base, false, budget))
                return;
            diver->batch = 1;
        } else if (up || k >= count - wanted) {
            diver->batch += rounding_branch(rounding, j, base, up, budget);
        }
    }
}

/* The interior point method starts afresh each time, so the part that is left has to shrink quickly. For
 * backtracking, all these fixings count as one. */
static void fix_integral(Diver *diver, int count, const Budget *budget)
{
    for (int k = 0; k < count && !rounding_must_stop(k, budget); k++) {
        int j = diver->rounding.order[k];
        if (!is_fractional(diver, j) && random_chance(diver->random, INTEGRAL_BATCH))
            domain_try_fix(&diver->rounding.domain, j, nearest_of_type(diver->model, j, diver->x[j]), budget);
    }
    diver->batch++;
}

/* `most` is INT_MAX, except on a second try. Returns false if nothing is left that can be fixed. */
static bool fix_round(Diver *diver, int most, const Budget *budget)
{
    Rounding *rounding = &diver->rounding;
    int count = rounding_rank(rounding, diver->x, diver->noise, diver->random, budget), fractional = 0;
    for (int k = 0; k < count; k++) fractional += is_fractional(diver, rounding->order[k]);
    double share = is_at_vertices(diver) ? tuning(budget)->dive_batch / diver->dives : INTERIOR_BATCH;
    vector_copy(diver->model->n, diver->x, diver->before);
    diver->mark = rounding->domain.changes;
    diver->batch = 0;
    fix_fractional(diver, count, smaller_int(most, 1 + (int)(share * fractional)), budget);
    if (diver->batch == 0) return false;
    if (!is_at_vertices(diver) && most == INT_MAX) fix_integral(diver, count, budget);
    return true;
}

/* Takes back the last round, and tries a smaller one; after a single fixing, its other value. */
static bool backtrack(Diver *diver, const Budget *budget)
{
    Domain *domain = &diver->rounding.domain;
    int batch = diver->batch;
    if (batch == 0) return false;
    double base = rounding_base(diver->model, diver->first, diver->before[diver->first]);
    bool went_up = domain->lower[diver->first] > base;
    domain_undo(domain, diver->mark);
    vector_copy(diver->model->n, diver->before, diver->x);
    if (batch > 1) return fix_round(diver, 1 + batch / 4, budget);
    diver->batch = 0;
    return rounding_branch(&diver->rounding, diver->first, base, !went_up, budget);
}

void diver_give_up(Diver *diver)
{
    domain_undo(&diver->rounding.domain, diver->rounding.root);
    diver->under_way = false;
}

void diver_begin(Diver *diver, const double *guide, double kept, const Budget *budget)
{
    Domain *domain = &diver->rounding.domain;
    diver_give_up(diver);
    diver->under_way = diver->rounding.possible;
    diver->noise = diver->dives++ > 0 ? MOST_NOISE * random_uniform(diver->random) : 0;
    diver->batch = diver->rounds = 0;
    for (int j = 0; guide && j < diver->model->n && !rounding_must_stop(j, budget); j++)
        if (is_integer(diver->model, j) && random_chance(diver->random, kept))
            domain_try_fix(domain, j, guide[j], budget);
}

mbqp_error diver_descend(Diver *diver, double cutoff, const Budget *turn, const Budget *budget)
{
    while (diver->under_way && !budget_exhausted(turn)) {
        RoundOutcome outcome = INTERRUPTED;
        mbqp_error error = diver->lent         ? relax_by_loan(diver, cutoff, budget, &outcome)
                           : diver->by_simplex ? relax_by_simplex(diver, cutoff, turn, &outcome)
                                               : relax_by_interior_point(diver, cutoff, budget, &outcome);
        if (error || outcome == INTERRUPTED) return error;
        diver->rounds++;
        diver->under_way = outcome == RELAXED ? fix_round(diver, INT_MAX, budget) : backtrack(diver, budget);
        if (!diver->under_way) rounding_finish(&diver->rounding, diver->x, 0, diver->random, budget);
    }
    return MBQP_OK;
}
