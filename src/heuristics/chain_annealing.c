#include "base/poll.h"
#include "heuristics/strategy.h"
#include "local/chains/chain.h"
#include <stdio.h>

enum { STAGES = 50 };

typedef struct {
    Chain chain;
    double *least_weight; /* m */
    double *unit; /* m */
    double *best, best_objective;         /* n */
    bool is_news;
    double hottest, coldest, found_at;
    double temperature, cooling;
    int runs, stage;
    double stage_ticks, ticks_left, until_weighing;
    long tries, taken, uphill, feasible, weighings;
} Annealer;

static bool applies(const Search *search, int variant)
{
    (void)variant;
    const Model *model = search->model;
    int entries = sparse_nonzeros(&model->A);
    return (model->m > 2 * model->n && entries > 2.5 * model->m && entries < 3.5 * model->m) || P(ALL, 0) || has_quadratic_rows(search->model) || has_general_integers(search->model);
}

static double typical_step(const Model *model, int j)
{
    double range = model->upper[j] - model->lower[j];
    return is_integer(model, j) || !isfinite(range) ? 1 : range;
}

static void measure_scales(Annealer *annealer, Random *random)
{
    Point *point = &annealer->chain.point;
    const Model *model = point->model;
    for (int j = 0; j < model->n; j++)
        annealer->best[j] = clamp(0, model->lower[j], model->upper[j]) + typical_step(model, j) * random_uniform(random);
    point_place(point, annealer->best);
    double sum = 0, least = INFINITY;
    int count = 0;
    for (int s = 0; s < point->movable_count; s++) {
        int j = point->movable[s];
        double d = typical_step(model, j), size = d * (fabs(point->gradient[j]) + d * fabs(model->H_diagonal[j]));
        if (size > 0) sum += size, count++, least = smaller(least, size);
    }
    annealer->hottest = count ? sum / count : 1;
    for (int i = 0; i < point->m; i++) {
        sum = 0, count = 0;
        for (int k = point->members.start[i]; k < point->members.start[i + 1]; k++) {
            double size = fabs(term_change(point, point->term[k], typical_step(model, point->members.index[k])));
            if (size > 0) sum += log(size), count++;
        }
        annealer->unit[i] = count ? exp(sum / count) : 1;
    }
}

static bool is_logical(const Model *model, int i)
{
    if (i >= model->m) return false;
    const Sparse *A = &model->A;
    for (int k = A->start[i]; k < A->start[i + 1]; k++)
        if (fabs(A->value[k]) != fabs(A->value[A->start[i]])) return false;
    return true;
}

static void begin_run(Annealer *annealer, Search *search)
{
    Point *point = &annealer->chain.point;
    const Model *model = point->model;
    for (int j = 0; j < model->n; j++) annealer->best[j] = annealer->runs ? point->x[j] : 0;
    point_place(point, annealer->best);
    annealer->best_objective = INFINITY;
    annealer->coldest = !annealer->runs ? annealer->hottest * 2e-3 : pow(annealer->coldest, 0.6) * pow(annealer->found_at * P(BELOW, 0.4), 0.4);
    annealer->coldest = clamp(annealer->coldest, 1e-7 * annealer->hottest, 0.2 * annealer->hottest);
    annealer->found_at = annealer->coldest / P(BELOW, 0.4);
    annealer->temperature = annealer->runs % 2 ? smaller(annealer->hottest, annealer->coldest * P(SPAN, 20)) : annealer->hottest;
    annealer->cooling = pow(annealer->coldest / annealer->temperature, 1.0 / STAGES);
    for (int i = 0; i < point->m; i++) {
        annealer->least_weight[i] = annealer->hottest / annealer->unit[i] * (is_logical(model, i) ? P(FIRM, 10) : P(SOFT, 0.1));
        point->rows[i].weight = larger(annealer->least_weight[i], annealer->hottest / annealer->unit[i]);
    }
    annealer->stage = 0;
    annealer->stage_ticks = annealer->runs++ ? annealer->stage_ticks * P(GROW, 1.3) : P(LEN, 200) * model_size(model);
    annealer->ticks_left = annealer->stage_ticks;
    (void)search;
}

static mbqp_error open_annealer(void **state, Search *search, const Budget *budget)
{
    Annealer *annealer = *state;
    const Model *model = search->model;
    Arena *arena = &search->arena;
    annealer->least_weight = NEW(arena, double, model_row_count(model));
    annealer->unit = NEW(arena, double, model_row_count(model));
    annealer->best = NEW(arena, double, model->n);
    mbqp_error error = chain_open(&annealer->chain, model, search->random, arena);
    if (error) return error;
    measure_scales(annealer, search->random);
    begin_run(annealer, search);
    (void)budget;
    return MBQP_OK;
}

static void adapt_weights(Annealer *annealer)
{
    Point *point = &annealer->chain.point;
    for (int v = 0; v < point->violated_count; v++) {
        int i = point->violated[v];
        point->rows[i].weight = smaller(point->rows[i].weight * (1 + P(UP, 0.02)), 1e12 * annealer->least_weight[i]);
    }
    for (int i = 0; point->violated_count == 0 && i < point->m; i++)
        point->rows[i].weight = larger(point->rows[i].weight / (1 + P(UP, 0.02) * P(DOWN, 0.15)), annealer->least_weight[i]);
    annealer->feasible += point->violated_count == 0;
    annealer->weighings++;
    point->ticks += 3 * point->m;
    annealer->until_weighing = P(PERIOD, 20) * (point->m + point->movable_count);
}

static void offer(Annealer *annealer, Search *search, const Budget *budget)
{
    if (!annealer->is_news || annealer->best_objective >= search->incumbent->best.objective) return;
    annealer->is_news = false;
    point_export(&annealer->chain.point, annealer->best);
    incumbent_offer(search->incumbent, annealer->best, "ejection chains", budget);
}

static mbqp_error step(Search *search, Step *step)
{
    Annealer *annealer = step->state;
    Point *point = &annealer->chain.point;
    step->finished = point->movable_count == 0;
    while (!step->finished && !exhausted_after(step->slice, &point->ticks)) {
        double began = point->ticks, before = point->objective;
        bool taken = chain_try(&annealer->chain, -annealer->temperature * log(1 - random_uniform(search->random)), annealer->temperature);
        annealer->tries++, annealer->taken += taken, annealer->uphill += taken && point->objective > before;
        if (point->violated_count == 0 && point->objective + OBJECTIVE_NOISE * fabs(point->objective) < annealer->best_objective) {
            annealer->best_objective = point->objective;
            annealer->is_news = true;
            annealer->found_at = annealer->temperature;
            vector_copy(search->model->n, point->x, annealer->best);
            point->ticks += 0.3 * search->model->n;
        }
        annealer->ticks_left -= point->ticks - began;
        annealer->until_weighing -= point->ticks - began;
        if (annealer->until_weighing < 0) adapt_weights(annealer);
        if (annealer->ticks_left > 0) continue;
        if (P(DBG, 0) > 1 && annealer->stage % 3 == 0) fprintf(stderr, "  T %.3g tries %ld taken %ld up %ld feas %.2f viol %d f %.8g best %.8g\n", annealer->temperature / annealer->hottest, annealer->tries, annealer->taken, annealer->uphill, annealer->feasible / (annealer->weighings + 1e-9), point->violated_count, point->objective, annealer->best_objective);
        annealer->tries = annealer->taken = annealer->uphill = annealer->feasible = annealer->weighings = 0;
        offer(annealer, search, step->budget);
        annealer->temperature *= annealer->cooling;
        annealer->ticks_left = annealer->stage_ticks;
        if (++annealer->stage == STAGES) {
            if (P(DBG, 0)) fprintf(stderr, "run %.10g at %.3g\n", annealer->best_objective, annealer->found_at / annealer->hottest);
            begin_run(annealer, search);
        }
    }
    offer(annealer, search, step->budget);
    if (P(ONLY, 0)) step->confidence = 1000;
    return MBQP_OK;
}

const Strategy chain_annealing = {.applies = applies, .open = open_annealer, .step = step, .state_size = sizeof(Annealer)};
