/* The readers of wind files, turbine tables and lists of points, which share one table reader. */
#include "fuzz/fuzz.h"

#include "problems/wind/site.h"
#include "problems/wind/turbine.h"
#include "problems/wind/wind.h"

static mbqp_error try_wind(Trial *trial, Arena *arena)
{
    WindFile file;
    WindChoice choice = {.height = trial->source.size % 2 ? 100 : 0};
    mbqp_error error = wind_read(arena, trial->source, choice, &trial->budget, &file, &trial->message);
    double total = 0, last = 0;
    for (int m = 0; !error && m < file.wind.count; m++) {
        Scenario scenario = file.wind.scenarios[m];
        require(scenario.speed >= 0 && scenario.speed < SPEED_LIMIT, "speeds are possible", "");
        require(scenario.direction >= last && scenario.direction < 360, "directions rise below 360", "");
        last = scenario.direction;
        total += scenario.probability;
    }
    require(error || fabs(total - 1) < 1e-9, "probabilities sum to 1", "");
    return error;
}

static mbqp_error try_turbine(Trial *trial, Arena *arena)
{
    Turbine turbine = {0};
    mbqp_error error = turbine_read(arena, trial->source, &trial->budget, &turbine, &trial->message);
    for (int k = 0; !error && k < turbine.count; k++) {
        require(k == 0 || turbine.table[k].speed > turbine.table[k - 1].speed, "speeds rise", "");
        require(isfinite(turbine_at(&turbine, turbine.table[k].speed).power), "power is finite", "");
    }
    return error;
}

static mbqp_error try_places(Trial *trial, Arena *arena)
{
    Places places;
    mbqp_error error = places_read(arena, trial->source, &trial->budget, &places, &trial->message);
    require(error || boundary_contains(&places, places.at[0]), "a polygon holds its corner", "");
    return error;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    mbqp_error (*const readers[])(Trial *, Arena *) = {try_wind, try_turbine, try_places};
    for (int k = 0; k < 3; k++) {
        Trial trial;
        trial_begin(&trial, data, size);
        Arena arena = budget_arena(&trial.budget);
        mbqp_error error = readers[k](&trial, &arena);
        arena_free(&arena);
        trial_end(&trial, error);
    }
    return 0;
}
