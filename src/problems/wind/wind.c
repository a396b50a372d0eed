#include "problems/wind/wind.h"

#include "base/sort.h"
#include "problems/wind/bins.h"

#include <limits.h>

int wind_direction_count(const Wind *wind)
{
    int count = 0;
    for (int m = 0; m < wind->count; m = wind_direction_end(wind, m)) count++;
    return count;
}

double wind_mean_speed(const Wind *wind)
{
    double mean = 0;
    for (int m = 0; m < wind->count; m++) mean += wind->scenarios[m].probability * wind->scenarios[m].speed;
    return mean;
}

static double wrapped(double direction)
{
    direction -= 360 * floor(direction / 360);
    return direction < 360 ? direction : 0;
}

mbqp_error wind_from_scenarios(Arena *arena, Scenario *scenarios, int count, Wind *wind)
{
    int given_count = count;
    count = 0;
    for (int m = 0; m < given_count; m++)
        if (scenarios[m].probability > 0) scenarios[count++] = scenarios[m];
    Arena scratch = {.meter = arena->meter};
    int *order = NEW(&scratch, int, count);
    double *direction = NEW(&scratch, double, count), total = 0;
    *wind = (Wind){.scenarios = scratch.failed ? NULL : NEW(arena, Scenario, count)};
    for (int m = 0; wind->scenarios && m < count; m++) {
        direction[m] = wrapped(scenarios[m].direction);
        total += scenarios[m].probability;
        order[wind->count++] = m;
    }
    sort_by_key(order, wind->count, direction);
    for (int m = 0; m < wind->count; m++) {
        Scenario given = scenarios[order[m]];
        wind->scenarios[m] = (Scenario){given.speed, direction[order[m]], given.probability / total};
    }
    arena_free(&scratch);
    arena_release(arena, scenarios);
    return wind->scenarios ? MBQP_OK : MBQP_ERROR_MEMORY;
}

mbqp_error wind_spread(Arena *arena, const Wind *wind, double width, Wind *spread)
{
    int parts = (int)ceil(width), count = 0; /* a degree each at most */
    Scenario *scenarios = wind->count <= INT_MAX / parts ? NEW(arena, Scenario, wind->count * parts) : NULL;
    if (!scenarios) return MBQP_ERROR_MEMORY;
    for (int m = 0; m < wind->count; m++)
        for (int part = 0; part < parts; part++) {
            scenarios[count] = wind->scenarios[m];
            scenarios[count++].direction += width * (2 * part + 1 - parts) / (2 * parts);
        }
    int samples = wind->samples;
    mbqp_error error = wind_from_scenarios(arena, scenarios, count, spread);
    spread->samples = samples;
    return error;
}

mbqp_error wind_binned(Arena *arena, const Wind *wind, Wind *binned)
{
    Scenario *bins = NEW(arena, Scenario, ALL_BINS);
    if (!bins) return MBQP_ERROR_MEMORY;
    double mass[SECTORS] = {0}, offset[SECTORS] = {0}; /* Σp, and Σp·(θ − the sector's middle) */
    for (const Scenario *given = wind->scenarios; given < wind->scenarios + wind->count; given++) {
        int sector = sector_of(given->direction);
        Scenario *bin = &bins[sector * SPEED_BINS + speed_bin_of(given->speed)];
        bin->probability += given->probability;
        bin->speed += given->probability * given->speed;
        mass[sector] += given->probability;
        offset[sector] += given->probability * (given->direction - floor(given->direction + 0.5));
    }
    for (int b = 0; b < ALL_BINS; b++) {
        if (bins[b].probability == 0) continue;
        int sector = b / SPEED_BINS;
        bins[b].speed /= bins[b].probability;
        bins[b].direction = sector + offset[sector] / mass[sector];
    }
    return wind_from_scenarios(arena, bins, ALL_BINS, binned);
}
