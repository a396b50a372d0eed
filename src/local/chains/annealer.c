#include "local/chains/annealer.h"

#include "base/poll.h"

/* The first run takes so many passes over the model, and on a large one fewer, down to the second number. */
#define FIRST_PASSES 1e4
#define FEWEST_PASSES 500
#define MOST_FIRST_TICKS 2e8
#define RUN_GROWTH 1.3
#define STAGES 50
/* The first run ends at this share of the hottest temperature. Later ones move by the second share towards
 * the third share of the temperature of the best point, in logarithms. A cool run spans the last ratio. */
#define FIRST_COLDEST 2e-3
#define COLDEST_LEARNING 0.4
#define BELOW_BEST 0.4
#define COOL_SPAN 20
/* Every fourth run starts this much hotter, for a chain of many links may be frozen where single steps are
 * not. */
#define MELTING 20
/* Weights change after so many ticks for each row and variable. Three times the growth, or a fading as fast
 * as the growth, leaves the walk too restless to settle on tight models. */
#define WEIGHING_PERIOD 20
#define WEIGHT_GROWTH 0.006
#define WEIGHT_FADING 0.0006
/* The least weight of a row, beside the plain one. A row that only counts is what chains repair best, so it
 * stays firm. With the lower floor for all rows, trim loss and orders were solved less often. */
#define SOFT_WEIGHT 0.01
/* This keeps the weights of an infeasible model finite. */
#define MOST_WEIGHT 1e12

static double typical_step(const Model *model, int j)
{
    double range = model->upper[j] - model->lower[j];
    return is_integer(model, j) || !isfinite(range) ? 1 : range;
}

static double mean_objective_step(const Point *point)
{
    double sum = 0;
    int count = 0;
    for (int s = 0; s < point->movable_count; s++) {
        int j = point->movable[s];
        double d = typical_step(point->model, j);
        double size = d * (fabs(point->gradient[j]) + d * fabs(point->model->H_diagonal[j]));
        sum += size;
        count += size > 0;
    }
    return count > 0 ? sum / count : 1;
}

/* The mean is geometric, so that a big M does not rule it. */
static double mean_row_step(const Point *point, int i)
{
    double sum = 0;
    int count = 0;
    for (int k = point->members.start[i]; k < point->members.start[i + 1]; k++) {
        double change =
            term_change(point, point->term[k], typical_step(point->model, point->members.index[k]));
        if (change != 0) sum += log(fabs(change)), count++;
    }
    return count > 0 ? exp(sum / count) : 1;
}

static bool only_counts(const Model *model, int i)
{
    if (i >= model->m) return false;
    const Sparse *A = &model->A;
    for (int k = A->start[i]; k < A->start[i + 1]; k++)
        if (fabs(A->value[k]) != fabs(A->value[A->start[i]])) return false;
    return true;
}

/* The scales are measured at a random point near 0, since at 0 itself the products have no slope. */
mbqp_error annealer_open(Annealer *annealer, Incumbent *incumbent, Random *random, Arena *arena)
{
    const Model *model = incumbent->model;
    double size = model_size(model), *x = NEW(arena, double, model->n);
    *annealer =
        (Annealer){.incumbent = incumbent,
                   .plain_weight = NEW(arena, double, model_row_count(model)),
                   .least_weight = NEW(arena, double, model_row_count(model)),
                   .stage = STAGES,
                   .record = INFINITY,
                   .stage_ticks = clamp(MOST_FIRST_TICKS, FEWEST_PASSES * size, FIRST_PASSES * size) / STAGES,
                   .best.x = x};
    mbqp_error error = chain_open(&annealer->chain, model, random, arena);
    if (error) return error;
    Point *point = &annealer->chain.point;
    for (int j = 0; j < model->n; j++)
        x[j] = clamp(0, model->lower[j], model->upper[j]) + typical_step(model, j) * random_uniform(random);
    point_place(point, x);
    annealer->hottest = mean_objective_step(point);
    annealer->coldest = FIRST_COLDEST * annealer->hottest;
    for (int i = 0; i < point->m; i++) {
        annealer->plain_weight[i] = annealer->hottest / mean_row_step(point, i);
        annealer->least_weight[i] = annealer->plain_weight[i] * (only_counts(model, i) ? 1 : SOFT_WEIGHT);
    }
    for (int j = 0; j < model->n; j++) point->x[j] = 0; /* where the first run starts */
    return MBQP_OK;
}

/* The first run and every other cool one start from the incumbent, and have to beat it. The rest start where
 * the last one ended. */
static void begin_run(Annealer *annealer)
{
    Point *point = &annealer->chain.point;
    const Incumbent *incumbent = annealer->incumbent;
    bool reheats = incumbent_exists(incumbent) && (annealer->runs == 0 || annealer->runs % 4 == 3);
    point_place(point, reheats ? incumbent->best.x : point->x);
    for (int i = 0; i < point->m; i++) point->rows[i].weight = annealer->plain_weight[i];
    double hottest = annealer->hottest * (annealer->runs % 4 == 2 ? MELTING : 1);
    annealer->temperature = annealer->runs % 2 ? smaller(hottest, COOL_SPAN * annealer->coldest) : hottest;
    annealer->cooling = pow(annealer->coldest / annealer->temperature, 1.0 / STAGES);
    annealer->best.objective = annealer->offered = reheats ? incumbent->best.objective : INFINITY;
    annealer->found_at = 0;
    annealer->until_cooling = annealer->stage_ticks;
    annealer->stage = 0;
}

static void end_run(Annealer *annealer)
{
    const Point *point = &annealer->chain.point;
    if (annealer->found_at > 0)
        annealer->coldest *= pow(BELOW_BEST * annealer->found_at / annealer->coldest, COLDEST_LEARNING);
    else
        vector_copy(point->model->n, point->x, annealer->best.x);
    annealer->coldest = smaller(annealer->coldest, annealer->hottest / COOL_SPAN);
    annealer->stage_ticks *= RUN_GROWTH;
    annealer->runs++;
}

static void adapt_weights(Annealer *annealer)
{
    Point *point = &annealer->chain.point;
    WeightedRow *rows = point->rows;
    for (int v = 0; v < point->violated_count; v++) {
        int i = point->violated[v];
        rows[i].weight =
            smaller(rows[i].weight * (1 + WEIGHT_GROWTH), MOST_WEIGHT * annealer->plain_weight[i]);
    }
    for (int i = 0; point->violated_count == 0 && i < point->m; i++)
        rows[i].weight = larger(rows[i].weight * (1 - WEIGHT_FADING), annealer->least_weight[i]);
    point->ticks += 3 * (point->violated_count > 0 ? point->violated_count : point->m);
    annealer->until_weighing = WEIGHING_PERIOD * (double)(point->m + point->movable_count);
}

static void take_step(Annealer *annealer)
{
    Point *point = &annealer->chain.point;
    double began = point->ticks;
    chain_try(&annealer->chain, annealer->temperature);
    if (point->violated_count == 0 &&
        point->objective + OBJECTIVE_NOISE * fabs(point->objective) < annealer->best.objective) {
        vector_copy(point->model->n, point->x, annealer->best.x);
        annealer->best.objective = point->objective;
        annealer->record = smaller(annealer->record, point->objective);
        annealer->found_at = annealer->temperature;
        point->ticks += 0.3 * point->model->n;
    }
    annealer->until_cooling -= point->ticks - began;
    annealer->until_weighing -= point->ticks - began;
    if (annealer->until_weighing < 0) adapt_weights(annealer);
}

/* An offer costs a pass over the model, so it waits for the end of a stage. */
static void offer_best(Annealer *annealer, const Budget *budget)
{
    if (annealer->best.objective >= smaller(annealer->offered, annealer->incumbent->best.objective)) return;
    annealer->offered = annealer->best.objective;
    point_export(&annealer->chain.point, annealer->best.x);
    incumbent_offer(annealer->incumbent, annealer->best.x, "ejection chains", budget);
}

bool annealer_run(Annealer *annealer, const Budget *budget)
{
    Point *point = &annealer->chain.point;
    if (annealer->stage == STAGES) begin_run(annealer);
    while (annealer->stage < STAGES && !exhausted_after(budget, &point->ticks)) {
        take_step(annealer);
        if (annealer->until_cooling > 0) continue;
        offer_best(annealer, budget);
        if (incumbent_is_final(annealer->incumbent)) break;
        annealer->temperature *= annealer->cooling;
        annealer->until_cooling = annealer->stage_ticks;
        annealer->stage++;
    }
    offer_best(annealer, budget);
    budget_charge(budget, point->ticks);
    point->ticks = 0;
    if (annealer->stage == STAGES) end_run(annealer);
    return annealer->stage == STAGES;
}
