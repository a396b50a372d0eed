/* Rank k is the optimum of the model with one more row for each better solution x̄, which cuts off its
 * integers and no others:
 *
 *     Σⱼ (xⱼ − x̄ⱼ)² ≥ 1.
 *
 * Where x̄ⱼ is at a bound, |xⱼ − x̄ⱼ| does as well, and is linear. So binaries give the usual no-good cut. */
#include "solve/runners_up.h"

#include "model/builder.h"
#include "model/reformulation.h"
#include "presolve/presolve.h"
#include "solve/scheduler.h"

/* All the ranks together get a few times the work of the first proof, and at least a moment. */
#define TIMES_THE_PROOF 4.0
#define LEAST_TICKS 1e9

static void cut_off(ModelBuilder *builder, const Model *model, const double *x)
{
    int i = builder_add_row(builder, 1, INFINITY);
    Estimate constant = {0};
    for (int j = 0; j < model->n; j++) {
        if (is_continuous(model, j)) continue;
        bool at_a_bound = x[j] == model->lower[j] || x[j] == model->upper[j];
        double sign = x[j] == model->lower[j] ? 1 : -1;
        builder_add_entry(builder, i, j, at_a_bound ? sign : -2 * x[j]);
        if (!at_a_bound) builder_add_row_product(builder, i, j, j, 1);
        estimate_add(&constant, at_a_bound ? -sign * x[j] : x[j] * x[j]);
    }
    if (i >= 0) builder->rows[i] = shift_sides(builder->rows[i], constant);
}

/* With `closed` the tree tries for a proof. Without, local search starts from the rank above. */
static mbqp_error search_rank(const SolutionPool *pool, int rank, Random *random, const Budget *budget,
                              Incumbent *parent, bool *closed)
{
    ModelBuilder builder = {.arena = budget_arena(budget)};
    builder_add_model(&builder, parent->model);
    for (int better = 0; better < rank; better++) cut_off(&builder, parent->model, pool->ranked[better].x);
    Model rest;
    Reformulation reformulation = {0};
    Incumbent incumbent = {0};
    Presolved presolved = {.incumbent = &incumbent};
    mbqp_error error = builder_finish(&builder, &rest);
    rest.logic = parent->model->logic;
    if (!error) error = incumbent_open(&incumbent, &rest, budget);
    if (!error) {
        budget_charge(budget, 10 * model_size(&rest));
        incumbent.limits.gap = parent->limits.gap;
        incumbent.limits.abs_gap = parent->limits.abs_gap;
        incumbent.listener = incumbent_as_listener(parent);
        if (rank < pool->count) incumbent_offer(&incumbent, pool->ranked[rank].x, "pool", budget);
        error = reformulation_open(&reformulation, &incumbent, budget);
        presolved.incumbent = reformulation.incumbent;
    }
    double *above = error ? NULL : NEW(&rest.arena, double, reformulation.incumbent->model->n);
    if (above) { /* a copy, since the pool moves */
        memcpy(above, pool->ranked[rank - 1].x, (size_t)rest.n * sizeof *above);
        reformulation_extend(&rest, above);
    }
    if (!error) error = arena_error(&rest.arena);
    if (!error && closed) error = presolve_open(&presolved, reformulation.incumbent, budget);
    Request request = {.kinds = closed ? USE_TREE_WITH_LOCAL_SEARCH : USE_LOCAL_SEARCH,
                       .start = closed ? NULL : above};
    if (!error) error = schedule(presolved.incumbent, &request, random, budget);
    if (closed) *closed = !error && incumbent_is_final(&incumbent);
    presolve_close(&presolved);
    reformulation_close(&reformulation);
    incumbent_close(&incumbent);
    model_free(&rest);
    return error;
}

mbqp_error find_runners_up(const SolutionPool *pool, uint64_t seed, const Budget *budget,
                           Incumbent *incumbent, int *proved)
{
    Budget part = budget_ticks(budget, LEAST_TICKS + TIMES_THE_PROOF * budget_spent(budget));
    Random random = {seed};
    for (*proved = 1; *proved < pool->capacity && !budget_exhausted(&part); ++*proved) {
        bool closed = false;
        mbqp_error error = search_rank(pool, *proved, &random, &part, incumbent, &closed);
        if (!closed || pool->count == *proved) return error;
    }
    return MBQP_OK;
}

mbqp_error improve_runners_up(const SolutionPool *pool, uint64_t seed, const Budget *budget,
                              Incumbent *incumbent)
{
    Random random = {seed};
    mbqp_error error = MBQP_OK;
    for (int rank = 1; !error && rank < pool->capacity && pool->count > 0 && !budget_exhausted(budget);
         rank++) {
        Budget part =
            rank + 1 < pool->capacity ? budget_share(budget, 1.0 / (pool->capacity - rank)) : *budget;
        error = search_rank(pool, rank < pool->count ? rank : pool->count, &random, &part, incumbent, NULL);
    }
    return error;
}
