/* Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) over the integers of a model whose continuous
 * variables follow from them block by block (dependents.h). It stays feasible.
 *
 * A move is an ejection chain (Glover, 1996). One integer takes a step, and others mend the rows of integers
 * that this breaks. The chain may go on by ejecting another integer from a row that the last has filled.
 * Since a mending step prefers blocks that the move has touched, this exchanges two jobs between their
 * servers. */
#include "heuristics/strategy.h"

#include "base/poll.h"
#include "heuristics/mixed/dependents.h"
#include "linalg/vector.h"

/* A move has at most so many steps, and touches at most so many blocks. */
enum { LONGEST_CHAIN = 12, MOST_BLOCKS = 16 };
/* The chances of a first ejection and of each further one. */
#define FIRST_EJECTION 0.7
#define FURTHER_EJECTION 0.2
/* A run has so many moves for each integer. Many short runs find the optimum sooner than a few long ones. */
#define MOVES_PER_INTEGER 100
/* It cools from the first share of a typical loss to the second. */
#define HOT 0.1
#define COLD 0.0005
/* Its confidence falls, down to the second number, where less than this share of the moves is feasible. */
#define FAIR_MOBILITY 0.2
#define LEAST_CONFIDENCE 0.03

typedef struct {
    int j;
    double value;
} OldValue;

typedef struct {
    Dependents point;
    Random *random;
    OldValue trail[LONGEST_CHAIN + MOST_BLOCKS * LARGEST_BLOCK]; /* the integers first */
    int changes;
    int touched[MOST_BLOCKS], touched_count;
    int *integers, integer_count;

    long moves_left; /* in this run */
    double temperature, cooling;
    double log_losses, losses; /* the sum of the logarithms of this run's losses, and their number */
    double best;               /* the least objective that it has reached or taken over */
} Chain;

static bool is_touched(const Chain *chain, int block)
{
    for (int t = 0; t < chain->touched_count; t++)
        if (chain->touched[t] == block) return true;
    return false;
}

static bool touch(Chain *chain, int row)
{
    int block = chain->point.block_of[row];
    if (block < 0 || is_touched(chain, block)) return true;
    if (chain->touched_count == MOST_BLOCKS) return false;
    chain->touched[chain->touched_count++] = block;
    return true;
}

static bool may_step(const Chain *chain, int j, double step)
{
    const Model *model = chain->point.model;
    double value = chain->point.x[j] + step;
    if (value < model->lower[j] || value > model->upper[j] || is_continuous(model, j)) return false;
    for (int c = 0; c < chain->changes; c++)
        if (chain->trail[c].j == j) return false;
    return true;
}

static bool take_step(Chain *chain, int j, double step)
{
    const Model *model = chain->point.model;
    const Sparse *At = &model->At, *rows_of = &model->quadratic.rows_of;
    if (j < 0 || chain->changes == LONGEST_CHAIN) return false;
    chain->trail[chain->changes++] = (OldValue){j, chain->point.x[j]};
    dependents_set(&chain->point, j, chain->point.x[j] + step);
    bool fits = true;
    for (int e = At->start[j]; e < At->start[j + 1]; e++) fits &= touch(chain, At->index[e]);
    for (int e = rows_of->start[j]; e < rows_of->start[j + 1]; e++)
        fits &= touch(chain, model->m + rows_of->index[e]);
    chain->point.ticks += 30 + 6 * (sparse_row_length(At, j) + sparse_row_length(rows_of, j));
    return fits;
}

/* Moves linear row i's share in this direction, by the first integer from a random place on that can do so.
 * With `nearby`, one that is in a touched block goes first. */
static bool push_row(Chain *chain, int i, double direction, bool nearby)
{
    const Sparse *A = &chain->point.model->A, *At = &chain->point.model->At;
    int length = sparse_row_length(A, i), chosen = -1, seen = 0;
    for (int e = A->start[i] + random_below(chain->random, length); seen < length; seen++, e++) {
        if (e == A->start[i + 1]) e = A->start[i];
        int j = A->index[e];
        if (!may_step(chain, j, copysign(1, direction * A->value[e]))) continue;
        bool near = !nearby;
        for (int f = At->start[j]; !near && f < At->start[j + 1]; f++)
            near = is_touched(chain, chain->point.block_of[At->index[f]]);
        if (chosen < 0 || near) chosen = e;
        if (near) break;
    }
    chain->point.ticks += 30 + (nearby ? 20 : 8) * seen;
    return chosen >= 0 && take_step(chain, A->index[chosen], copysign(1, direction * A->value[chosen]));
}

/* Mends the rows of integers alone that the steps from the `first` on have broken. */
static bool mend(Chain *chain, int first)
{
    const Model *model = chain->point.model;
    for (int c = first; c < chain->changes; c++)
        for (int j = chain->trail[c].j, e = model->At.start[j]; e < model->At.start[j + 1]; e++) {
            int i = model->At.index[e];
            const double *share = &chain->point.share[i];
            while (chain->point.block_of[i] < 0 &&
                   distance_outside(*share, model->row_lower[i], model->row_upper[i]) > NEGLIGIBLE_VIOLATION)
                if (!push_row(chain, i, *share < model->row_lower[i] ? 1 : -1, first > 0)) return false;
        }
    return true;
}

/* Takes back, by another integer, what the last step up did to one of its rows in a block. */
static bool eject(Chain *chain)
{
    const Sparse *At = &chain->point.model->At;
    int first = chain->changes, c = first - 1;
    while (c > 0 && chain->point.x[chain->trail[c].j] < chain->trail[c].value) c--;
    int j = chain->trail[c].j, length = sparse_row_length(At, j);
    for (int k = 0, offset = length > 0 ? random_below(chain->random, length) : 0; k < length; k++) {
        int e = At->start[j] + (k + offset) % length;
        if (chain->point.block_of[At->index[e]] < 0) continue;
        double direction = (chain->trail[c].value - chain->point.x[j]) * At->value[e];
        return push_row(chain, At->index[e], direction, false) && mend(chain, first);
    }
    return true;
}

/* Returns false if the move is infeasible. */
static bool follow_blocks(Chain *chain)
{
    Dependents *point = &chain->point;
    for (int t = 0; t < chain->touched_count; t++) {
        const DependentBlock *block = &point->blocks[chain->touched[t]];
        for (int v = block->first_variable; v < block->first_variable + block->variables; v++)
            chain->trail[chain->changes++] = (OldValue){point->members[v], point->x[point->members[v]]};
        if (!dependents_follow(point, chain->touched[t])) return false;
    }
    return true;
}

static void try_move(Chain *chain)
{
    Dependents *point = &chain->point;
    Random *random = chain->random;
    double before = point->objective, step = random_chance(random, 0.5) ? 1 : -1;
    int j = chain->integers[random_below(random, chain->integer_count)];
    chain->changes = chain->touched_count = 0;
    point->ticks += 100;
    if (!may_step(chain, j, step)) step = -step;
    bool feasible = may_step(chain, j, step) && take_step(chain, j, step) && mend(chain, 0);
    for (bool more = random_chance(random, FIRST_EJECTION); feasible && more;
         more = random_chance(random, FURTHER_EJECTION))
        feasible = eject(chain);
    feasible = feasible && follow_blocks(chain);
    double loss = point->objective - before;
    if (feasible && loss > OBJECTIVE_NOISE * fabs(before)) {
        chain->log_losses += log(loss);
        chain->losses++;
    }
    if (feasible && (loss <= 0 || random_chance(random, exp(-loss / chain->temperature)))) return;
    while (chain->changes-- > 0)
        dependents_set(point, chain->trail[chain->changes].j, chain->trail[chain->changes].value);
    point->objective = before;
}

/* The typical loss is the geometric mean of the last run's. So the first run is a descent. */
static void begin_run(Chain *chain, const double *x)
{
    dependents_load(&chain->point, x);
    chain->moves_left = (long)MOVES_PER_INTEGER * chain->integer_count;
    chain->temperature = chain->losses > 0 ? HOT * exp(chain->log_losses / chain->losses) : 0;
    chain->cooling = pow(COLD / HOT, 1 / (double)chain->moves_left);
    chain->log_losses = chain->losses = 0;
}

/* Whether substitution finds values for the incumbent's integers that are as good as its own. */
static bool reproduces(Chain *chain, const Solution *best)
{
    bool feasible = true;
    dependents_load(&chain->point, best->x);
    for (int b = 0; feasible && b < chain->point.block_count; b++)
        feasible = dependents_follow(&chain->point, b);
    return feasible &&
           chain->point.objective <= best->objective + IPM_GUIDANCE_TOLERANCE * (1 + fabs(best->objective));
}

static bool applies(const Search *search, int variant)
{
    (void)variant;
    const Model *model = search->model;
    return has_quadratic_rows(model) && model->integers > 0 && model->integers < model->n &&
           incumbent_exists(search->incumbent);
}

static mbqp_error open_chain(void **state, Search *search, const Budget *budget)
{
    Chain *chain = *state;
    const Model *model = search->model;
    chain->random = search->random;
    chain->best = INFINITY;
    mbqp_error error = dependents_open(&chain->point, model, budget);
    if (error) return error == MBQP_ERROR_UNSUPPORTED ? MBQP_OK : error;
    chain->integers = NEW(&chain->point.arena, int, model->integers);
    if (!chain->integers) return MBQP_ERROR_MEMORY;
    if (!reproduces(chain, &search->incumbent->best)) return MBQP_OK;
    for (int j = 0; j < model->n; j++)
        if (is_integer(model, j)) chain->integers[chain->integer_count++] = j;
    return MBQP_OK;
}

/* A run starts where the last one ended, unless another strategy has improved the incumbent. */
static mbqp_error step(Search *search, Step *step)
{
    Chain *chain = step->state;
    Dependents *point = &chain->point;
    const Solution *best = &search->incumbent->best;
    step->finished = chain->integer_count == 0;
    while (!step->finished && !exhausted_after(step->slice, &point->ticks)) {
        if (chain->moves_left == 0) {
            if (incumbent_is_final(search->incumbent)) break;
            double mobility = chain->losses / (FAIR_MOBILITY * MOVES_PER_INTEGER * chain->integer_count);
            if (chain->best < INFINITY) step->confidence = clamp(mobility, LEAST_CONFIDENCE, 1);
            begin_run(chain, best->objective < chain->best ? best->x : point->x);
            chain->best = best->objective;
        }
        try_move(chain);
        chain->moves_left--;
        chain->temperature *= chain->cooling;
        if (point->objective >= chain->best - OBJECTIVE_NOISE * fabs(chain->best)) continue;
        chain->best =
            smaller(point->objective, incumbent_offer(search->incumbent, point->x, "annealing", step->slice));
    }
    return MBQP_OK;
}

static void close_chain(void *state)
{
    arena_free(&((Chain *)state)->point.arena);
}

const Strategy mixed_annealing = {
    .applies = applies, .open = open_chain, .step = step, .close = close_chain, .state_size = sizeof(Chain)};
