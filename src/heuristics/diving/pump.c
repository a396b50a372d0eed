/* The feasibility pump of Fischetti, Glover and Lodi (2005). For a rounded point r, the distance
 *
 *     Σ over rⱼ = 0 of xⱼ  +  Σ over rⱼ = 1 of (1 − xⱼ)
 *
 * is linear, so the nearest point that meets the rows is a warm simplex solve away. A general integer
 * has such a term where rⱼ is one of its bounds. Elsewhere it goes where the rows take it, and is rounded
 * there. Only the linear rows count. */
#include "heuristics/diving/diver.h"

#include "linalg/vector.h"

/* The pump gives up after so many solves. */
enum { MOST_ITERATIONS = 60 };
/* Uneven weights in the distance, and noise in the rounding, keep the pump from cycling. */
#define WEIGHT_SPREAD 0.5
#define RANDOM_ROUNDING 0.3
/* When the rounding repeats itself, a fractional integer is moved by one with at least this chance. */
#define LEAST_FLIP_CHANCE 0.1

/* Returns whether the rounding came out as before. */
static bool round_again(Diver *diver, const double *relaxed, bool cycling, const Budget *budget)
{
    const Model *model = diver->model;
    bool same = true;
    vector_copy(model->n, diver->x, diver->before);
    vector_copy(model->n, relaxed, diver->x);
    for (int j = 0; cycling && j < model->n; j++) {
        double distance = fabs(relaxed[j] - diver->before[j]);
        if (is_integer(model, j) && distance > INTEGRALITY_TOLERANCE &&
            random_chance(diver->random, LEAST_FLIP_CHANCE + distance))
            diver->x[j] = diver->before[j] + copysign(1, relaxed[j] - diver->before[j]);
    }
    rounding_finish(&diver->rounding, diver->x, RANDOM_ROUNDING, diver->random, budget);
    for (int j = 0; j < model->n; j++) same &= is_continuous(model, j) || diver->x[j] == diver->before[j];
    return same;
}

static void aim_at_rounding(Diver *diver)
{
    const Model *model = diver->model;
    for (int j = 0; j < model->n; j++) {
        double weight = is_integer(model, j) ? 1 + WEIGHT_SPREAD * random_uniform(diver->random) : 0;
        double aim = diver->x[j];
        bool at_upper = is_binary(model, j) ? aim > 0.5 : aim >= model->upper[j];
        simplex_set_cost(diver->lp, j, at_upper ? -weight : aim <= model->lower[j] ? weight : 0);
    }
}

static double distance_to_rounding(const Diver *diver, const double *relaxed)
{
    double distance = 0;
    for (int j = 0; j < diver->model->n; j++)
        if (is_integer(diver->model, j)) distance += fabs(relaxed[j] - diver->x[j]);
    return distance;
}

mbqp_error diver_pump(Diver *diver, const Budget *budget)
{
    diver_give_up(diver);
    mbqp_error error = diver_prepare_simplex(diver, budget);
    if (!error) simplex_set_cutoff(diver->lp, INFINITY);
    bool cycling = false;
    for (int iteration = 0; !error && iteration < MOST_ITERATIONS && !budget_exhausted(budget); iteration++) {
        LpStatus status;
        aim_at_rounding(diver);
        budget_charge(budget, 20.0 * diver->model->n);
        error = simplex_solve(diver->lp, budget, &status);
        if (error || status != LP_OPTIMAL) break;
        const double *relaxed = simplex_primal(diver->lp);
        if (distance_to_rounding(diver, relaxed) <= INTEGRALITY_TOLERANCE) break;
        cycling = round_again(diver, relaxed, cycling, budget);
    }
    return error;
}
