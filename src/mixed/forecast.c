#include "mixed/moves.h"

#include "base/sort.h"
#include "linalg/vector.h"

/* A variable that could move without end is forecast to move this far. */
#define LONGEST_STEP 1e6
/* A correction takes up this share of each error. */
#define LEARNING_RATE 0.5

/* What xₖ can do within the bounds that the remainder's shares now give it. */
static double response(const MoveList *list, const Remainder *remainder, int k)
{
    double lower, upper, square = list->model->H_diagonal[k];
    remainder_bounds(remainder, k, 0, &lower, &upper);
    if (lower == remainder->lower[k] && upper == remainder->upper[k]) return 0;
    double t = best_step(list->reduced[k], square, smaller(lower, upper) - list->x[k], upper - list->x[k]);
    if (isinf(t)) t = copysign(LONGEST_STEP, t);
    return (list->reduced[k] + square * t) * t;
}

static double forecast_flip(MoveList *list, Remainder *remainder, int j, double *ticks)
{
    const Sparse *At = &list->model->At;
    double direction = 1 - 2 * list->x[j];
    double change = direction * list->reduced[j] + list->model->H_diagonal[j];
    sparse_row_add(At, j, direction, remainder->share);
    for (int e = At->start[j]; e < At->start[j + 1]; e++) {
        int k = remainder->bounded[At->index[e]];
        if (k < 0 || list->marked[k]) continue;
        list->marked[k] = true;
        change += response(list, remainder, k);
        *ticks += 15 + 3 * sparse_row_length(At, k);
    }
    for (int e = At->start[j]; e < At->start[j + 1]; e++) {
        int i = At->index[e];
        remainder->share[i] = list->share[i];
        if (remainder->bounded[i] >= 0) list->marked[remainder->bounded[i]] = false;
    }
    *ticks += 20 + 4 * sparse_row_length(At, j);
    return change;
}

void moves_forecast(MoveList *list, Remainder *remainder, const Budget *budget)
{
    const Model *model = list->model;
    double ticks = 4.0 * (model->n + model->m) + sparse_nonzeros(&model->A);
    vector_copy(model->n, remainder->x, list->x);
    vector_copy(model->m, remainder->share, list->share);
    model_gradient(model, list->x, list->reduced);
    for (int i = 0; i < model->m; i++)
        if (remainder->y[i] != 0) sparse_row_add(&model->A, i, -remainder->y[i], list->reduced);
    list->ranked_count[0] = list->ranked_count[1] = 0;
    for (int j = 0; j < model->n; j++) {
        if (list->x[j] != 0) ticks += sparse_row_length(&model->H, j);
        if (!model->binary[j] || model->lower[j] == model->upper[j]) continue;
        int value = list->x[j] > 0.5;
        list->forecast[j] = forecast_flip(list, remainder, j, &ticks) + list->correction[2 * j + value];
        list->ranked[value][list->ranked_count[value]++] = j;
    }
    for (int value = 0; value < 2; value++)
        sort_by_key(list->ranked[value], list->ranked_count[value], list->forecast);
    budget_charge(budget, ticks + 6 * model->binaries * log2(model->binaries + 2));
}

void moves_learn(MoveList *list, int move, double change)
{
    const int *flips = list->pool + list->moves[move].start;
    int length = list->moves[move].length;
    for (int k = 0; k < length; k++) change -= list->forecast[flips[k]];
    for (int k = 0; k < length; k++) {
        int j = flips[k];
        list->correction[2 * j + (list->x[j] > 0.5)] += LEARNING_RATE * change / length;
        list->forecast[j] += LEARNING_RATE * change / length;
    }
}
