/* Tabu search across knapsack boundaries. Each step prices every flip and every swap within a small core
 * of close calls, with the exact penalty. The core is chosen anew every few steps. */
#include "local/moves/knapsack.h"

#include "base/sort.h"

#define CORE_LIFETIME 30
#define TENURE 4.0
/* The multipliers move by this share of the core's spread of reduced costs, for each item of excess. */
#define MULTIPLIER_STEP 0.02

/* Lists the `wanted` variables of one direction with the least keys, in rising order of key. */
static int list_cheapest(const Walk *walk, const double *key, double direction, int wanted, int *list)
{
    int count = 0;
    for (int j = 0; j < walk->n && wanted > 0; j++) {
        if ((count == wanted && key[j] >= key[list[count - 1]]) || walk->direction[j] != direction) continue;
        int k = count < wanted ? count++ : count - 1;
        for (; k > 0 && key[list[k - 1]] > key[j]; k--) list[k] = list[k - 1];
        list[k] = j;
    }
    return count;
}

/* Half the core is set and half is clear, as far as there are such variables. */
static void choose_core(Knapsacks *moves, Walk *walk)
{
    Core *core = &moves->core;
    int clear = 0;
    for (int j = 0; j < walk->n; j++) {
        moves->key[j] = walk->direction[j] * (walk->field[j] + moves->price[j]);
        clear += !walk_is_set(walk, j);
    }
    int set =
        list_cheapest(walk, moves->key, -1, larger_int(CORE_SIZE / 2, CORE_SIZE - clear), core->variable);
    core->size = set + list_cheapest(walk, moves->key, 1, CORE_SIZE - set, core->variable + set);
    core->age = 0;
    walk->ticks += 6.0 * walk->n + 60 * core->size;
}

/* A subgradient step on the dual of the linearised problem, whose minimiser makes the flips of negative
 * reduced cost. */
static void adjust_multipliers(Knapsacks *moves, Walk *walk)
{
    const Core *core = &moves->core;
    double spread = 0;
    for (int k = 0; k < core->size; k++) spread += fabs(moves->key[core->variable[k]]) / core->size;
    for (int r = 0; r < moves->count; r++) {
        Knapsack *knapsack = &moves->knapsacks[r];
        double excess = knapsack_excess(knapsack);
        for (int k = 0; k < core->size; k++)
            if (moves->key[core->variable[k]] < 0) excess += core->change[r * CORE_SIZE + k];
        double step = MULTIPLIER_STEP * spread * clamp(excess, -10, 10) / sqrt(moves->count);
        knapsack->multiplier = larger(0, knapsack->multiplier + step);
    }
    knapsacks_price(moves, walk);
}

static void renew_core(Knapsacks *moves, Walk *walk)
{
    Core *core = &moves->core;
    choose_core(moves, walk);
    for (int k = 0; k < core->size; k++) {
        int j = core->variable[k];
        for (int other = 0; other < k; other++)
            core->coupling[k][other] = core->coupling[other][k] =
                (float)coupling(walk->landscape, j, core->variable[other]);
        for (int r = 0; r < moves->count; r++)
            core->change[r * CORE_SIZE + k] =
                (float)walk->direction[j] * moves->by_variable[(size_t)j * moves->padded_count + r];
    }
    walk->ticks += core->size * (3.0 * core->size + 3 * moves->count);
    adjust_multipliers(moves, walk);
}

/* Lists the knapsacks that a second flip might overfill after the flip `first`, which may be −1. */
static int list_tight_rows(Knapsacks *moves, const CoreRow *all, const float *reach, int count, int first)
{
    int tight = 0;
    for (int r = 0; r < count; r++) {
        CoreRow row = all[r];
        if (first >= 0) row.excess += row.change[first];
        moves->core.rows[tight] = row;
        tight += row.excess + reach[r] > 0;
    }
    return tight;
}

static void flip_in_core(Knapsacks *moves, Walk *walk, int k)
{
    Core *core = &moves->core;
    walk_flip(walk, core->variable[k]);
    walk_forbid(walk, core->variable[k], smaller(TENURE, walk->n / 8.0));
    for (int r = 0; r < moves->count; r++) core->change[r * CORE_SIZE + k] *= -1;
}

void knapsacks_tabu_step(void *state, Walk *walk)
{
    Knapsacks *moves = state;
    Core *core = &moves->core;
    if (core->size == 0 || ++core->age == CORE_LIFETIME) renew_core(moves, walk);
    float single[CORE_SIZE], direction[CORE_SIZE];
    for (int k = 0; k < CORE_SIZE; k++) {
        int j = k < core->size ? core->variable[k] : walk->n;
        direction[k] = (float)walk->direction[j];
        single[k] = j == walk->n || walk_is_tabu(walk, j) ? FORBIDDEN : direction[k] * (float)walk->field[j];
    }
    CoreRow near[2 * MOST_KNAPSACKS];
    float reach[2 * MOST_KNAPSACKS];
    int near_count = 0;
    for (int r = 0; r < moves->count; r++) {
        const Knapsack *knapsack = &moves->knapsacks[r];
        near[near_count] =
            (CoreRow){core->change + r * CORE_SIZE, (float)knapsack_excess(knapsack),
                      (float)(walk->penalty.scale * knapsack->row->weight * knapsack->row->unit)};
        reach[near_count] = (float)(knapsack->row->reach / knapsack->row->unit);
        near_count += near[near_count].excess + 2 * reach[near_count] > 0;
    }
    int best_first = -1, best_second = -1;
    float least = FORBIDDEN / 2;
    for (int first = -1; first < core->size; first++) {
        if (first >= 0 && (direction[first] > 0 || single[first] == FORBIDDEN)) continue;
        float cost[CORE_SIZE];
        for (int k = 0; k < CORE_SIZE; k++)
            cost[k] =
                first < 0 ? single[k] : single[first] + single[k] - direction[k] * core->coupling[first][k];
        if (first >= 0) cost[first] = FORBIDDEN;
        int tight = list_tight_rows(moves, near, reach, near_count, first);
        int second = walk->landscape->kernels->cheapest_in_core(core->rows, tight, cost);
        walk->ticks += 50 + 2 * near_count + 6 * tight;
        if (cost[second] < least) best_first = first, best_second = second, least = cost[second];
    }
    walk->ticks += 200 + 5 * moves->count;
    if (best_first >= 0) flip_in_core(moves, walk, best_first);
    if (best_second >= 0) flip_in_core(moves, walk, best_second);
    walk_note(walk);
}
