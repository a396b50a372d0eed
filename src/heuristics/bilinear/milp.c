#include "heuristics/bilinear/milp.h"

#include "base/sort.h"
#include "model/builder.h"
#include "model/subproblem.h"
#include "relax/lp/rlt.h"

/* A local solve that has not ended after so many passes over the model seldom succeeds. */
#define COMPLETION_PASSES 3e4
/* An MILP is too poor a likeness if so many of its solutions in a row have no completion. */
#define MOST_FAILURES 5
/* The slots of a hash table of the assignments that one MILP has had completed. */
enum { SEEN = 128 };

mbqp_error product_sides_open(ProductSides *sides, Arena *arena, const Model *model, const Budget *budget)
{
    *sides = (ProductSides){model, .covers = NEW(arena, bool, model->n), NEW(arena, int, model->n),
                            NEW(arena, int, model->n), NEW(arena, double, model->n)};
    return arena->failed ? MBQP_ERROR_MEMORY : product_graph(arena, model, budget, &sides->graph);
}

/* A breadth-first search leaves each variable out of the cover if it can, and so splits a bipartite component
 * into its two sides. `key` serves as its mark. */
static void split_component(ProductSides *sides, int root)
{
    const Sparse *edges = &sides->graph.edges;
    int *queue = sides->queue, length = 1;
    queue[0] = root, sides->key[root] = NAN;
    for (int t = 0; t < length; t++) {
        int j = queue[t];
        for (int k = edges->start[j]; k < edges->start[j + 1]; k++) {
            int other = edges->index[k];
            sides->covers[other] |= !sides->covers[j];
            if (!isnan(sides->key[other])) queue[length++] = other, sides->key[other] = NAN;
        }
    }
}

/* The variable with the least key in each component stays free. Models repeat their structure, so keys by
 * degree or by place take the same side throughout. */
void product_sides_draw(ProductSides *sides, bool swaps, Random *random, const Budget *budget)
{
    const Model *model = sides->model;
    enum { BY_DEGREE, BY_PLACE, AT_RANDOM, RULES };
    int rule = random_below(random, RULES), count = 0;
    double sign = random_chance(random, 0.5) ? 1 : -1;
    for (int j = 0; j < model->n; j++) {
        int degree = sparse_row_length(&sides->graph.edges, j);
        double key = rule == BY_DEGREE ? degree : rule == BY_PLACE ? j : random_uniform(random);
        sides->key[j] = swaps ? !sides->covers[j] : sign * key;
        sides->covers[j] = sides->graph.squared[j];
        if (degree > 0) sides->order[count++] = j;
    }
    sort_by_key(sides->order, count, sides->key);
    for (int t = 0; t < count; t++)
        if (!isnan(sides->key[sides->order[t]])) split_component(sides, sides->order[t]);
    budget_charge(budget, 10.0 * model->n + 100.0 * count + 4.0 * sparse_nonzeros(&sides->graph.edges));
}

void product_sides_narrow(const ProductSides *sides, Domain *box, const double *centre, double radius,
                          const Budget *budget)
{
    const Model *model = sides->model;
    double *reach = sides->key;
    for (int j = 0; j < model->n; j++) {
        double range = box->upper[j] - box->lower[j];
        reach[j] = radius * (isfinite(range) ? range : 1 + 2 * fabs(centre[j]));
        if (is_integer(model, j)) reach[j] = ceil(reach[j]);
    }
    for (int j = 0; j < model->n && !rounding_must_stop(j, budget); j++) {
        if (!sides->covers[j]) continue;
        double at = clamp(nearest_of_type(model, j, centre[j]), box->lower[j], box->upper[j]);
        try_interval(box, j, at - reach[j], at + reach[j], budget);
    }
    budget_charge(budget, 8.0 * model->n);
}

typedef struct {
    Search *search;
    Restriction part;
    Budget slice; /* of the MILP */
    int failures;
    const Budget *budget;
    double began, completing; /* the account's ticks at the start, and those spent on completions */
    bool waits;               /* part.whole has yet to be completed */
    uint64_t seen[SEEN];
    mbqp_error error;
} MilpRun;

static void complete(MilpRun *run)
{
    double before = budget_spent(run->budget), objective = INFINITY;
    Budget own = budget_ticks(run->budget, COMPLETION_PASSES * model_size(run->search->model));
    if (!run->error)
        run->error = search_complete(run->search, run->part.whole, "alternation", &own, &objective);
    run->completing += budget_spent(run->budget) - before;
    run->waits = false;
    run->failures = objective < INFINITY ? 0 : run->failures + 1;
    if (run->failures >= MOST_FAILURES && incumbent_exists(run->search->incumbent)) run->slice.tick_limit = 0;
}

/* The MILP's ranking is rough, so any of its solutions that is below the incumbent is worth completing.
 * Completions get up to half of the work, and the best solution always has one. */
static void hear_solution(void *context, const double *x, double objective, bool improved, const char *source,
                          const Budget *budget)
{
    (void)source;
    MilpRun *run = context;
    bool has_time = 2 * run->completing < budget_spent(budget) - run->began;
    if (!improved && (run->waits || !has_time || objective >= run->search->incumbent->best.objective)) return;
    uint64_t hash = 1;
    for (int k = 0; k < run->part.model.n; k++)
        if (is_integer(&run->part.model, k)) hash = hash_bits(hash + (uint64_t)(int64_t)x[k]);
    if (!improved && run->seen[hash % SEEN] == hash) return;
    run->seen[hash % SEEN] = hash;
    for (int k = 0; k < run->part.model.n; k++) run->part.whole[run->part.model.origin[k]] = x[k];
    incumbent_offer(run->search->incumbent, run->part.whole, "alternation", budget);
    run->waits = true;
    if (has_time) complete(run);
}

static mbqp_error keep_linear_rows(const Model *model, const Budget *budget, Model *linear)
{
    ModelBuilder builder = {.arena = budget_arena(budget)};
    builder_add_linear_part(&builder, model);
    budget_charge(budget, 40 * model_size(model));
    return builder_finish(&builder, linear);
}

mbqp_error solve_milp_of_box(Search *search, const Domain *box, SubMbqp settings, bool envelopes,
                             const Step *step, SubMbqpOutcome *outcome)
{
    const Budget *budget = step->slice;
    MilpRun run = {search, .slice = *budget, .budget = step->budget, .began = budget_spent(budget)};
    Model linear = {0};
    Incumbent best = {0};
    *outcome = (SubMbqpOutcome){0};
    mbqp_error error = model_restrict(search->model, box->lower, box->upper, budget, &run.part);
    const Model *milp = has_quadratic_rows(&run.part.model) ? &linear : &run.part.model;
    if (!error && milp == &linear)
        error = envelopes ? rlt_linearize(&run.part.model, budget, &linear, NULL)
                          : keep_linear_rows(&run.part.model, budget, &linear);
    if (!error) error = incumbent_open(&best, milp, budget);
    double *start = error || !settings.start ? NULL : NEW(&best.arena, double, milp->n);
    for (int k = 0; start && k < run.part.model.n; k++) start[k] = settings.start[run.part.model.origin[k]];
    settings.start = start;
    if (!error) {
        best.listener = (Listener){.solution = hear_solution, .context = &run};
        best.limits.cutoff = settings.cutoff;
        error = presolve_and_solve(search, &best, settings, &run.slice, outcome);
    }
    if (!error && run.waits) complete(&run);
    incumbent_close(&best);
    model_free(&linear);
    model_free(&run.part.model);
    return error == MBQP_ERROR_STOPPED || error == MBQP_ERROR_UNSUPPORTED ? MBQP_OK
           : error                                                        ? error
                                                                          : run.error;
}
