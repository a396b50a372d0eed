/* A first solution through an elastic model (Fischetti and Lodi, "Repairing MIP infeasibility through local
 * branching", 2008). In a schedule, doing nothing breaks only the few rows that state demands, whereas a dive
 * runs into the many that state what cannot be done together. So take the point x⁰ nearest to 0, give a slack
 * to each linear row that it breaks, and let local search minimise
 *
 *     Σ wᵢsᵢ,   where sᵢ = 1 makes up for all that row i lacks at x⁰.
 *
 * At 0 the linear rows hold, and the completion sees to the quadratic ones. Each step goes on from the last
 * one's point, with more weight on the rows that it still breaks, as in the breakout method (Morris, 1993).
 */
#include "heuristics/strategy.h"
#include "model/builder.h"
#include "relax/lp/rlt.h"

/* The factor on a broken row's weight, and on the work, from one step to the next. Steps that are too short
 * to reach a local optimum get nowhere. */
#define WEIGHT_GROWTH 3
#define STEP_GROWTH 1.15
/* After so many steps little slack is left, and every other step searches neighbourhoods too. */
#define FLIPPING_STEPS 3
/* After so many it begins again. */
#define MOST_STEPS 12

/* With this many linear rows for each product, McCormick's envelopes are cheap enough to be among them. */
#define ROWS_PER_PRODUCT 8

typedef struct {
    const Model *base; /* whose linear rows get the slacks: the model, or `envelopes` */
    Model envelopes;
    double *x;      /* n + m: the elastic model's point */
    double *weight; /* n + m: its costs */
    int steps;      /* since the last beginning */
} Elastic;

static bool applies(const Search *search, int variant)
{
    (void)variant;
    return !incumbent_exists(search->incumbent) && search->model->integers > 0;
}

static mbqp_error open_elastic(void **state, Search *search, const Budget *budget)
{
    Elastic *elastic = *state;
    const Model *model = elastic->base = search->model;
    if (has_quadratic_rows(model) &&
        ROWS_PER_PRODUCT * model->quadratic.start[model->quadratic.count] <= model->m) {
        mbqp_error error = rlt_linearize(model, budget, &elastic->envelopes, NULL);
        if (error == MBQP_ERROR_MEMORY) return error;
        if (!error) model = elastic->base = &elastic->envelopes;
    }
    elastic->x = NEW(&search->arena, double, model->n + model->m);
    elastic->weight = NEW(&search->arena, double, model->n + model->m);
    return arena_error(&search->arena);
}

static void close_elastic(void *state)
{
    model_free(&((Elastic *)state)->envelopes);
}

/* What row i lacks at x⁰. */
static double lack_at_origin(const Model *model, int i)
{
    const Sparse *A = &model->A;
    double activity = 0;
    for (int k = A->start[i]; k < A->start[i + 1]; k++)
        activity += A->value[k] * clamp(0, model->lower[A->index[k]], model->upper[A->index[k]]);
    return clamp(activity, model->row_lower[i], model->row_upper[i]) - activity;
}

static mbqp_error build_model(Elastic *elastic, const Model *model, Random *random, const Budget *budget,
                              Model *built)
{
    ModelBuilder builder = {.arena = budget_arena(budget)};
    builder_add_linear_part(&builder, model);
    builder.constant = 0;
    for (int j = 0; j < builder.n; j++) {
        builder.variables[j].linear = 0;
        if (elastic->steps == 0) elastic->x[j] = clamp(0, model->lower[j], model->upper[j]);
    }
    for (int i = 0; !builder.arena.failed && i < model->m; i++) {
        double lack = lack_at_origin(model, i);
        int slack = fabs(lack) > FEASIBILITY_TOLERANCE ? builder_add_continuous(&builder, 0, INFINITY) : -1;
        if (slack < 0) continue;
        if (elastic->steps == 0)
            elastic->weight[slack] = 1 + random_uniform(random);
        else if (elastic->x[slack] > FEASIBILITY_TOLERANCE)
            elastic->weight[slack] *= WEIGHT_GROWTH;
        builder_add_entry(&builder, i, slack, lack);
        builder_add_linear(&builder, slack, elastic->weight[slack]);
    }
    budget_charge(budget, 40 * model_size(model));
    return builder_finish(&builder, built);
}

static mbqp_error step(Search *search, Step *step)
{
    Elastic *elastic = step->state;
    Budget own = budget_ticks(step->budget, pow(STEP_GROWTH, elastic->steps) * step_length(step));
    Model model = {0};
    Incumbent best = {0};
    mbqp_error error = build_model(elastic, elastic->base, search->random, &own, &model);
    if (!error) error = incumbent_open(&best, &model, &own);
    if (!error) {
        best.limits.target = NEGLIGIBLE_VIOLATION;
        bool fixes = elastic->steps >= FLIPPING_STEPS && elastic->steps % 2 == 1;
        Request request = {.kinds = fixes ? USE_EVERYTHING : USE_LOCAL_SEARCH,
                           .start = elastic->x,
                           .without = "diving,tree,relax-search,cover-relax-search"};
        error = search->solve(&best, &request, search->random, &own);
    }
    if (!error && incumbent_exists(&best)) vector_copy(model.n, best.best.x, elastic->x);
    double objective = best.best.objective;
    incumbent_close(&best);
    model_free(&model);
    elastic->steps =
        objective <= FEASIBILITY_TOLERANCE || elastic->steps >= MOST_STEPS ? 0 : elastic->steps + 1;
    if (error || objective > FEASIBILITY_TOLERANCE) return error;

    if (!search->unfinished) search->unfinished = NEW(&search->arena, double, search->model->n);
    if (search->unfinished) vector_copy(search->model->n, elastic->x, search->unfinished);
    return search_complete(search, elastic->x, "elastic", step->budget, &objective);
}

const Strategy elastic_search = {.applies = applies,
                                 .open = open_elastic,
                                 .step = step,
                                 .close = close_elastic,
                                 .state_size = sizeof(Elastic)};
