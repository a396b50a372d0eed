#include "problems/wind/polish.h"

#include "problems/wind/energy.h"
#include "problems/wind/field.h"

/* Temperatures, as shares of a turbine's mean wake loss at the start. */
#define FIRST_TEMPERATURE 0.03
#define LAST_TEMPERATURE 0.002

/* Lifting and placing cost as much as two trials, so a lifted turbine makes several. The annealing is long
 * enough once each turbine has been lifted so often for each candidate. */
enum { TRIALS_PER_LIFT = 12, LIFTS_PER_CANDIDATE = 25 };

/* The nearest of 1, 2, 4, ... or n/2 random candidates, so that steps of all lengths are alike in number. */
static int draw_cell_near(const Field *field, int cell, Random *random)
{
    const Places *candidates = &field->farm->candidates;
    int draws = larger_int(1, candidates->count / 2 >> random_below(random, 1 + ilogb(candidates->count)));
    int nearest = cell;
    double least = INFINITY;
    for (int k = 0; k < draws; k++) {
        int other = random_below(random, candidates->count);
        double distance = squared_distance(candidates->at[cell], candidates->at[other]);
        if (other == cell || distance >= least) continue;
        least = distance;
        nearest = other;
    }
    budget_charge(field->shadows.budget, 3.0 * draws);
    return nearest;
}

/* Lets one turbine wander by Metropolis's rule. Returns the change in the farm's power. */
static double move_turbine(Field *field, int turbine, double temperature, Random *random)
{
    int cell = field->cell[turbine];
    field_lift(field, turbine);
    double first_worth = field_worth(field, cell), worth = first_worth;
    for (int trial = 0; trial < TRIALS_PER_LIFT; trial++) {
        int other = draw_cell_near(field, cell, random);
        if (!field_has_room(field, other)) continue;
        double other_worth = field_worth(field, other);
        if (other_worth < worth + temperature * log(1 - random_uniform(random))) continue;
        cell = other;
        worth = other_worth;
    }
    field_place(field, turbine, cell);
    return worth - first_worth;
}

static void anneal(Field *field, double loss_per_turbine, Random *random, const Budget *budget, int *best)
{
    int turbines = field->farm->turbines;
    double lifts = (double)LIFTS_PER_CANDIDATE * turbines * field->farm->candidates.count;
    double ticks = budget_ticks_left(budget), below_best = 0;
    for (long long lift = 0; lift < lifts && !budget_exhausted(budget); lift++) {
        double progress = fmax(lift / lifts, 1 - budget_ticks_left(budget) / ticks); /* passes over ∞/∞ */
        double share = FIRST_TEMPERATURE * pow(LAST_TEMPERATURE / FIRST_TEMPERATURE, progress);
        if (progress > 0.95) share = 0;
        below_best -= move_turbine(field, (int)(lift % turbines), share * loss_per_turbine, random);
        if (below_best >= -1e-6 * loss_per_turbine) continue;
        memcpy(best, field->cell, turbines * sizeof *best);
        below_best = 0;
    }
}

mbqp_error polish_layout(const Farm *farm, const Wind *wind, Random *random, const Budget *budget, int *cells)
{
    Arena scratch = budget_arena(budget);
    Field field;
    mbqp_error error = field_open(&scratch, farm, wind, budget, &field);
    double alone = unwaked_power(&farm->turbine, wind), loss = 0;
    for (int t = 0; t < farm->turbines && !error && !budget_exhausted(budget); t++) {
        loss += alone - field_worth(&field, cells[t]);
        field_place(&field, t, cells[t]);
    }
    bool can_gain = loss > 1e-9 * alone && farm->turbines < farm->candidates.count;
    if (!error && can_gain) anneal(&field, loss / farm->turbines, random, budget, cells);
    arena_free(&scratch);
    return error;
}
