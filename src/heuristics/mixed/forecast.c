#include "heuristics/mixed/moves.h"

#include "base/sort.h"
#include "linalg/vector.h"

/* A variable that could move without end is forecast to move this far. */
#define LONGEST_STEP 1e6
/* A correction takes up this share of each error, and keeps this share of itself with each step. */
#define LEARNING_RATE 0.5
#define CORRECTION_MEMORY 0.98

/* A Lagrangian around the point that the subproblem holds: its slopes d, and whether f is part of it. */
typedef struct {
    FixedInteger *subproblem;
    const double *slope;
    bool with_objective;
    bool *marked;
    double ticks;
} PricedRows;

/* What xₖ can do within the bounds that the subproblem's shares now give it. */
static double response(const PricedRows *lagrangian, int k)
{
    const FixedInteger *subproblem = lagrangian->subproblem;
    double lower, upper, x = subproblem->x[k];
    double square = lagrangian->with_objective ? subproblem->model->H_diagonal[k] : 0;
    fixed_integer_bounds(subproblem, k, 0, &lower, &upper);
    if (lower == subproblem->lower[k] && upper == subproblem->upper[k]) return 0;
    double t = best_step(lagrangian->slope[k], square, smaller(lower, upper) - x, upper - x);
    if (isinf(t)) t = copysign(LONGEST_STEP, t);
    return (lagrangian->slope[k] + square * t) * t;
}

static double flip_effect(PricedRows *lagrangian, int j, double direction)
{
    FixedInteger *subproblem = lagrangian->subproblem;
    const Sparse *At = &subproblem->model->At;
    double change = direction * lagrangian->slope[j];
    if (lagrangian->with_objective) change += subproblem->model->H_diagonal[j];
    sparse_row_add(At, j, direction, subproblem->share);
    for (int e = At->start[j]; e < At->start[j + 1]; e++) {
        int k = subproblem->bounded[At->index[e]];
        if (k < 0 || lagrangian->marked[k]) continue;
        lagrangian->marked[k] = true;
        change += response(lagrangian, k);
        lagrangian->ticks += 15 + 3 * sparse_row_length(At, k);
    }
    sparse_row_add(At, j, -direction, subproblem->share);
    for (int e = At->start[j]; e < At->start[j + 1]; e++)
        if (subproblem->bounded[At->index[e]] >= 0)
            lagrangian->marked[subproblem->bounded[At->index[e]]] = false;
    lagrangian->ticks += 20 + 6 * sparse_row_length(At, j);
    return change;
}

/* Takes the rows' gradients, times y, off list->slope, and returns the Lagrangian that has those slopes. */
static PricedRows price_rows(MoveList *list, FixedInteger *subproblem, bool with_objective)
{
    const Model *model = list->model;
    for (int i = 0; i < model->m; i++)
        if (subproblem->y[i] != 0) sparse_row_add(&model->A, i, -subproblem->y[i], list->slope);
    for (int i = 0; i < model->quadratic.count; i++)
        quadratic_row_add_gradient(&model->quadratic, i, subproblem->x, -subproblem->y[model->m + i],
                                   list->slope);
    return (PricedRows){subproblem, list->slope, with_objective, list->marked,
                        6.0 * (model->n + model->m) + sparse_nonzeros(&model->A) +
                            3.0 * quadratic_rows_size(&model->quadratic)};
}

static void forecast_flip(MoveList *list, PricedRows *lagrangian, int j)
{
    list->direction[j] = 0;
    for (int down = 0; down < 2; down++) {
        if (down ? list->x[j] <= list->model->lower[j] : list->x[j] >= list->model->upper[j]) continue;
        list->correction[2 * j + down] *= CORRECTION_MEMORY;
        double forecast = flip_effect(lagrangian, j, 1 - 2 * down) + list->correction[2 * j + down];
        if (list->direction[j] != 0 && forecast >= list->forecast[j]) continue;
        list->direction[j] = 1 - 2 * down;
        list->forecast[j] = forecast;
    }
}

void moves_forecast(MoveList *list, FixedInteger *subproblem, const Budget *budget)
{
    const Model *model = list->model;
    vector_copy(model->n, subproblem->x, list->x);
    vector_copy(model->m, subproblem->share, list->share);
    model_gradient(model, list->x, list->slope);
    PricedRows lagrangian = price_rows(list, subproblem, true);
    list->ranked_count[0] = list->ranked_count[1] = 0;
    for (int j = 0; j < model->n; j++) {
        if (list->x[j] != 0) lagrangian.ticks += sparse_row_length(&model->H, j);
        if (is_continuous(model, j) || model->lower[j] == model->upper[j]) continue;
        forecast_flip(list, &lagrangian, j);
        int down = list->direction[j] < 0;
        list->ranked[down][list->ranked_count[down]++] = j;
    }
    for (int value = 0; value < 2; value++)
        sort_by_key(list->ranked[value], list->ranked_count[value], list->forecast);
    budget_charge(budget, lagrangian.ticks + 8 * model->integers * log2(model->integers + 2));
}

void moves_learn(MoveList *list, int move, double change)
{
    const int *flips = list->pool + list->moves[move].start;
    int length = list->moves[move].length;
    for (int k = 0; k < length; k++) change -= list->forecast[flips[k]];
    for (int k = 0; k < length; k++) {
        int j = flips[k];
        list->correction[2 * j + (list->direction[j] < 0)] += LEARNING_RATE * change / length;
        list->forecast[j] += LEARNING_RATE * change / length;
    }
}

/* The shortfall is what the rows demand of yᵀAx, less the most that it can be within the bounds. A cut
 * is for binaries and linear rows. */
mbqp_error moves_learn_cut(MoveList *list, FixedInteger *subproblem, const Budget *budget, bool *learned)
{
    const Model *model = list->model;
    const double *y = subproblem->y;
    double shortfall = 0, noise = FINAL_DUAL_TOLERANCE * vector_largest(model->m, y);
    *learned = false;
    if (noise == 0 || model_is_wide(model)) return MBQP_OK;
    vector_fill(model->n, 0, list->slope);
    PricedRows lagrangian = price_rows(list, subproblem, false);
    for (int i = 0; i < model->m; i++)
        if (fabs(y[i]) > noise) shortfall += y[i] * (y[i] > 0 ? model->row_lower[i] : model->row_upper[i]);
    for (int j = 0; j < model->n; j++) {
        if (fabs(list->slope[j]) <= noise) list->slope[j] = 0;
        subproblem->x[j] = best_step(list->slope[j], 0, subproblem->lower[j], subproblem->upper[j]);
        shortfall += list->slope[j] * subproblem->x[j];
    }
    *learned = shortfall > noise && isfinite(shortfall);
    /* A binary's slope is not read again, so its effect can take that place. */
    for (int j = 0; *learned && j < model->n; j++)
        if (is_binary(model, j)) list->slope[j] = flip_effect(&lagrangian, j, 1 - 2 * subproblem->x[j]);
    budget_charge(budget, lagrangian.ticks + 10.0 * model->binaries);
    return *learned ? feasibility_cuts_add(&list->cuts, &list->arena, subproblem->x, shortfall, list->slope)
                    : MBQP_OK;
}
