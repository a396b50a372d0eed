#include "problems/wind/study.h"

#include "base/number.h"
#include "problems/wind/energy.h"

/* FLORIS's default, and a usual value offshore. */
#define USUAL_WAKE_DECAY 0.05

/* Directions this few are further apart than a wake is wide. */
enum { FEW_DIRECTIONS = 24 };

/* Wind that was measured within this share of the hub's height needs no warning. */
#define HEIGHT_MISMATCH 0.1

enum { MOST_DRAWS = 10000 };

int parse_scenarios(const char *text)
{
    long long draws;
    if (span_is(span_of(text), "all")) return 0;
    return number_parse_integer(span_of(text), &draws) && draws >= 1 && draws <= MOST_DRAWS ? (int)draws : -1;
}

/* Which of the settings contradict each other, or NULL. */
static const char *settings_fault(const StudySettings *settings)
{
    bool has_speed = !isnan(settings->wind_speed), has_direction = !isnan(settings->wind_direction);
    if (settings->wind && (has_speed || has_direction))
        return "give either --wind, or --wind-speed and --wind-direction";
    if (!settings->wind && !(has_speed && has_direction))
        return "the wind is missing: give --wind FILE, or --wind-speed and --wind-direction";
    if (settings->turbine && isnan(settings->rotor_diameter)) return "--turbine needs --rotor-diameter";
    if (settings->turbine && !isnan(settings->shear) && isnan(settings->hub_height))
        return "--shear needs --hub-height";
    if (settings->candidates && (settings->grid || !isnan(settings->cell)))
        return "give either --candidates, or --grid and --cell";
    if (settings->evaluate && (settings->write_model || settings->no_solve))
        return "--evaluate makes no model: leave out --write-model and --no-solve";
    if (settings->no_solve && (settings->layout || settings->plot))
        return "--no-solve makes no layout: leave out --layout and --plot";
    return NULL;
}

static double hub_height(const StudySettings *settings)
{
    return given_or(settings->hub_height, settings->turbine ? 0 : REFERENCE_HUB_HEIGHT);
}

static mbqp_error prepare_turbine(Study *study, const StudySettings *settings, const Budget *budget,
                                  mbqp_message *message)
{
    Turbine *turbine = &study->farm.turbine;
    double decay =
        settings->turbine ? USUAL_WAKE_DECAY : 0.5 / log(hub_height(settings) / REFERENCE_ROUGHNESS);
    turbine->radius = given_or(settings->rotor_diameter / 2, REFERENCE_RADIUS);
    turbine->decay = given_or(settings->wake_decay, decay);
    if (!settings->turbine) return MBQP_OK;
    return turbine_read(&study->arena, (Source){.path = settings->turbine}, budget, turbine, message);
}

static mbqp_error steady_wind(Study *study, const StudySettings *settings)
{
    Scenario only = {settings->wind_speed, settings->wind_direction, 1};
    Scenario *scenarios = CLONE(&study->arena, Scenario, &only, 1);
    study->file = (WindFile){.records = 1, .height = given_or(settings->height, 0)};
    return scenarios ? wind_from_scenarios(&study->arena, scenarios, 1, &study->file.wind)
                     : MBQP_ERROR_MEMORY;
}

/* The power law: U(z) = U(z₀)·(z/z₀)^shear. */
static mbqp_error lift_to_hub(WindFile *file, const StudySettings *settings, mbqp_message *message)
{
    if (file->height == 0)
        return fail_with(message, MBQP_ERROR_ARGUMENT, "--shear needs --height: the wind's own is not known");
    double factor = pow(hub_height(settings) / file->height, settings->shear);
    for (int m = 0; m < file->wind.count; m++) file->wind.scenarios[m].speed *= factor;
    file->height = hub_height(settings);
    return MBQP_OK;
}

static mbqp_error prepare_wind(Study *study, const StudySettings *settings, const Log *log,
                               const Budget *budget, mbqp_message *message)
{
    WindFile *file = &study->file;
    WindChoice choice = {given_or(settings->height, 0), hub_height(settings), settings->speed_column,
                         settings->direction_column, log};
    mbqp_error error = settings->wind ? wind_read(&study->arena, (Source){.path = settings->wind}, choice,
                                                  budget, file, message)
                                      : steady_wind(study, settings);
    if (!error && !isnan(settings->shear)) error = lift_to_hub(file, settings, message);
    Wind given = file->wind;
    if (!error && settings->sector_width > 0)
        error = wind_spread(&study->arena, &given, settings->sector_width, &file->wind);
    return error ? error : wind_binned(&study->arena, &file->wind, &study->binned);
}

static void introduce_wind(const Study *study, const StudySettings *settings, const Log *log)
{
    const WindFile *file = &study->file;
    int directions = wind_direction_count(&study->binned);
    log_line(log, LOG_INFO, "Wind: %d record%s with a mean speed of %s m/s", file->records,
             plural(file->records), number_format_fixed(wind_mean_speed(&file->wind), 2).text);
    if (file->height > 0 && fabs(file->height - settings->hub_height) > HEIGHT_MISMATCH * file->height)
        log_line(log, LOG_WARNING, "the wind at %s m is taken for the hub's at %s m; --shear converts it",
                 number_format_digits(file->height, 6).text, number_format(settings->hub_height).text);
    if (directions > 1 && directions <= FEW_DIRECTIONS && isnan(settings->sector_width))
        log_line(log, LOG_WARNING,
                 "the wind has only %d directions, and a layout can hide between them; "
                 "--sector-width spreads them",
                 directions);
    if (!(unwaked_power(&study->farm.turbine, &study->binned) > 0))
        log_line(log, LOG_WARNING, "the turbine makes no power in this wind");
}

mbqp_error study_prepare(Study *study, const StudySettings *settings, uint64_t seed, const Log *log,
                         const Budget *budget, mbqp_message *message)
{
    *study = (Study){.arena = budget_arena(budget)};
    const char *fault = settings_fault(settings);
    if (fault) return fail_with(message, MBQP_ERROR_ARGUMENT, "%s", fault);
    mbqp_error error = prepare_turbine(study, settings, budget, message);
    if (!error) error = prepare_wind(study, settings, log, budget, message);
    if (!error) introduce_wind(study, settings, log);
    if (!error) error = study_prepare_site(study, settings, log, budget, message);
    if (error) return error;
    int draws = parse_scenarios(settings->scenarios);
    if (draws == 0) return wind_smoothed(&study->arena, &study->file.wind, &study->scenarios);
    Random random = {hash_bits(seed)};
    return wind_drawn(&study->arena, &study->file.wind, draws, &random, &study->scenarios);
}
