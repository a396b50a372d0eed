/* A first solution by a weighted local search on the rows alone, after Feasibility Jump (Luteberget and
 * Sartor, 2023). Where equalities make solutions rare, the objective only pulls a walk away from them, so it
 * is left out. So are the continuous variables y: a row l ≤ aᵀx + bᵀy ≤ u becomes
 *
 *     l − max bᵀy ≤ aᵀx ≤ u − min bᵀy,
 *
 * and a point that meets all such rows is handed on to be completed.
 *
 * The search minimises Σᵢ wᵢ·violationᵢ. A step takes a violated row at random, and makes the best flip that
 * helps it, as in WalkSAT. If that does not lower the sum, the weight of the row rises. */
#include "base/poll.h"
#include "heuristics/strategy.h"
#include "linalg/vector.h"
#include <limits.h>

/* A step prices at most so many flips of a long row. With 20 a roster takes ten times the steps. */
#define MOST_PRICED 100
/* A flip may not be undone for up to this many steps. The value hardly matters. */
#define LONGEST_TENURE 5

typedef struct {
    double lower, upper; /* for aᵀx */
    double activity;
    double weight; /* for each unit of violation; at first 1 over the largest coefficient */
    double unit;   /* that first weight */
    int place;     /* in the list of violated rows, or −1 */
} JumpRow;

typedef struct {
    const Model *model;
    JumpRow *rows;
    int *violated, violated_count;
    double *x;
    long *tabu_until, step;
    double ticks;
} Jump;

static double violation(const JumpRow *row, double activity)
{
    return larger(0, larger(row->lower - activity, activity - row->upper));
}

static void move_activity(Jump *jump, int i, double change)
{
    JumpRow *row = &jump->rows[i];
    row->activity += change;
    bool violated = violation(row, row->activity) > FEASIBILITY_TOLERANCE;
    if (violated && row->place < 0) {
        row->place = jump->violated_count;
        jump->violated[jump->violated_count++] = i;
    } else if (!violated && row->place >= 0) {
        int last = jump->violated[row->place] = jump->violated[--jump->violated_count];
        jump->rows[last].place = row->place;
        row->place = -1;
    }
}

static void flip(Jump *jump, int j)
{
    const Sparse *At = &jump->model->At;
    double direction = 1 - 2 * jump->x[j];
    jump->x[j] += direction;
    for (int k = At->start[j]; k < At->start[j + 1]; k++)
        move_activity(jump, At->index[k], direction * At->value[k]);
    jump->ticks += 30 + 5 * sparse_row_length(At, j);
}

static double cost_of_flip(Jump *jump, int j)
{
    const Sparse *At = &jump->model->At;
    double direction = 1 - 2 * jump->x[j], cost = 0;
    for (int k = At->start[j]; k < At->start[j + 1]; k++) {
        const JumpRow *row = &jump->rows[At->index[k]];
        cost += row->weight *
                (violation(row, row->activity + direction * At->value[k]) - violation(row, row->activity));
    }
    jump->ticks += 10 + 3 * sparse_row_length(At, j);
    return cost;
}

static void take_step(Jump *jump, Random *random)
{
    const Sparse *A = &jump->model->A;
    int i = jump->violated[random_below(random, jump->violated_count)], best = -1;
    JumpRow *row = &jump->rows[i];
    int length = sparse_row_length(A, i), first = random_below(random, larger_int(length, 1));
    double least = INFINITY, wanted = row->activity < row->lower ? 1 : -1;
    for (int seen = 0, priced = 0; seen < length && priced < MOST_PRICED; seen++) {
        int k = A->start[i] + (first + seen) % length, j = A->index[k];
        jump->ticks += 5;
        if (wanted * A->value[k] * (1 - 2 * jump->x[j]) <= 0 || jump->tabu_until[j] > jump->step) continue;
        double cost = cost_of_flip(jump, j);
        priced++;
        if (cost < least) best = j, least = cost;
    }
    jump->step++;
    jump->ticks += 50;
    if (least >= 0) row->weight += row->unit;
    if (best < 0) return;
    flip(jump, best);
    jump->tabu_until[best] = jump->step + random_between(random, 1, LONGEST_TENURE);
}

static void project_row(Jump *jump, int i)
{
    const Model *model = jump->model;
    const Sparse *A = &model->A;
    RowSides sides = model_sides_for_binaries(model, i, 0);
    JumpRow row = {sides.lower, sides.upper, .place = -1};
    double largest = 0;
    for (int k = A->start[i]; k < A->start[i + 1]; k++) {
        if (!is_binary(model, A->index[k])) continue;
        row.activity += A->value[k] * jump->x[A->index[k]];
        largest = larger(largest, fabs(A->value[k]));
    }
    row.weight = row.unit = largest > 0 ? 1 / largest : 0;
    jump->rows[i] = row;
    move_activity(jump, i, 0);
}

/* It starts at the lower bounds. A continuous or fixed variable is tabu for ever. */
static mbqp_error open_jump(void **state, Search *search, const Budget *budget)
{
    const Model *model = search->model;
    Arena *arena = &search->arena;
    Jump *jump = *state;
    *jump = (Jump){model, NEW(arena, JumpRow, model->m), NEW(arena, int, model->m),
                   .x = NEW(arena, double, model->n), .tabu_until = NEW(arena, long, model->n)};
    if (arena->failed) return MBQP_ERROR_MEMORY;
    for (int j = 0; j < model->n; j++) {
        jump->x[j] = is_binary(model, j) ? model->lower[j] : 0;
        jump->tabu_until[j] = is_binary(model, j) && model->lower[j] < model->upper[j] ? 0 : LONG_MAX;
    }
    for (int i = 0; i < model->m; i++) project_row(jump, i);
    budget_charge(budget, 10.0 * (model->n + model->m) + 4.0 * sparse_nonzeros(&model->A));
    return MBQP_OK;
}

static bool applies(const Search *search, int variant)
{
    (void)variant;
    return !incumbent_exists(search->incumbent) && search->model->m > 0 && search->model->binaries > 0 &&
           !has_general_integers(search->model);
}

static mbqp_error step(Search *search, Step *step)
{
    Jump *jump = step->state;
    while (jump->violated_count > 0 && !exhausted_after(step->slice, &jump->ticks))
        take_step(jump, search->random);
    if (jump->violated_count > 0) return MBQP_OK;
    budget_charge(step->slice, jump->ticks);
    step->finished = true; /* if this point cannot be completed, the continuous variables are the hard part */
    if (incumbent_offer(search->incumbent, jump->x, "feasibility jump", step->budget) == INFINITY &&
        jump->step > 0)
        search->start = jump->x;
    return MBQP_OK;
}

const Strategy feasibility_jump = {
    .applies = applies, .open = open_jump, .step = step, .state_size = sizeof(Jump)};
