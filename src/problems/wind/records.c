/* Wind files: a table with a speed and a direction in each row, and perhaps a frequency. */
#include "base/number.h"
#include "problems/wind/bins.h"
#include "problems/wind/table.h"
#include "problems/wind/wind.h"

#include <stdio.h>

/* Heights that were converted from feet agree within this, in m. */
#define HEIGHT_TOLERANCE 0.5

/* Codes such as 999, 9999 and −999 stand for a missing value. */
#define LEAST_MISSING_CODE 990.0

/* A Weibull sector ends at the speed that the wind exceeds with no more than this probability. */
#define NEGLIGIBLE_TAIL 1e-7

/* The columns in use, or −1. A rose of Weibull sectors has a scale and a shape in place of the speed. */
typedef struct {
    int speed, direction, frequency, scale, shape;
} WindColumns;

typedef struct {
    Table table;
    WindColumns columns;
    Arena *arena;
    Scenario *scenarios;
    int count, capacity;
    const char *first_missing;
} WindReader;

/* The height of the column of this quantity that is nearest to `height`; NaN if there is no such column. */
static double nearest_height(const Table *table, Quantity quantity, double height)
{
    double nearest = NAN;
    for (const Column *column = table->columns; column < table->columns + table->width; column++)
        if (column->quantity == quantity && !(fabs(nearest - height) <= fabs(column->height - height)))
            nearest = column->height;
    return nearest;
}

/* Lists the heights of the speeds, rising, as "10, 100". Returns their number. */
static int list_heights(const Table *table, char *list, size_t room)
{
    int count = 0;
    list[0] = 0;
    for (double last = 0;; count++) {
        double next = INFINITY;
        for (const Column *column = table->columns; column < table->columns + table->width; column++)
            if (column->quantity == QUANTITY_SPEED && column->height > last)
                next = smaller(next, column->height);
        if (next == INFINITY) return count;
        size_t used = strlen(list);
        snprintf(list + used, room - used, "%s%s", count ? ", " : "", number_format_digits(next, 6).text);
        last = next;
    }
}

/* The height of the speed column to read: 0 if the file gives none. */
static double choose_height(Table *table, WindChoice choice)
{
    char list[200];
    int heights = list_heights(table, list, sizeof list);
    if (heights == 0) return 0;
    double wanted = choice.height > 0 ? choice.height : choice.hub_height;
    double nearest = nearest_height(table, QUANTITY_SPEED, wanted);
    if (fabs(nearest - wanted) <= HEIGHT_TOLERANCE || (choice.height == 0 && heights == 1)) return nearest;
    if (choice.height > 0)
        TABLE_FAIL(table, table->header.start, "there is no wind speed at %s m; the heights are %s m",
                   number_format(wanted).text, list);
    else
        TABLE_FAIL(table, table->header.start, "choose a height with --height; the heights are %s m", list);
    return 0;
}

static WindColumns choose_columns(Table *table, WindChoice choice, WindFile *file)
{
    double height = choose_height(table, choice);
    double vane_height = nearest_height(table, QUANTITY_DIRECTION, height);
    WindColumns columns = {.speed = table_find(table, QUANTITY_SPEED, height), .scale = -1, .shape = -1};
    columns.direction = table_find(table, QUANTITY_DIRECTION, vane_height);
    columns.frequency = table_find(table, QUANTITY_FREQUENCY, NAN);
    if (columns.frequency >= 0 && (columns.shape = table_find(table, QUANTITY_WEIBULL_SHAPE, NAN)) >= 0)
        columns.scale = table_find(table, QUANTITY_WEIBULL_SCALE, NAN);
    if (columns.speed < 0 && columns.scale < 0)
        TABLE_FAIL(table, table->header.start,
                   "a Weibull rose needs the columns direction, frequency, A and k");
    if (!table->error && vane_height > 0 && height > 0 && vane_height != height)
        text_warn(&table->text, table->header.start, choice.log, "the directions are those at %s m",
                  number_format_digits(vane_height, 6).text);
    file->height = height > 0 ? height : choice.height;
    return columns;
}

/* In degrees, or as a point of the compass. Some loggers count from −180 to 180, or run on past north. */
static double read_direction(Table *table, int column)
{
    static const char *const compass[] = {"N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE",
                                          "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW"};
    double direction = table_number(table, column);
    for (int point = 0; point < 16 && isnan(direction); point++)
        if (span_is(row_cell(table->row, column), compass[point])) direction = 22.5 * point;
    if (fabs(direction) >= LEAST_MISSING_CODE || direction == -99) return NAN;
    if (direction < -180 || direction > 540)
        TABLE_FAIL(table, table->row->line.start, "%s is no direction in degrees",
                   number_format(direction).text);
    return direction;
}

static void add_scenario(WindReader *reader, Scenario scenario)
{
    bool has_room = RESERVE(reader->arena, reader->scenarios, reader->capacity, reader->count + 1LL);
    if (table_allocated(&reader->table, has_room)) reader->scenarios[reader->count++] = scenario;
}

/* A sector's speeds follow P(U > u) = exp(−(u/A)ᵏ). */
static void add_weibull_sector(WindReader *reader, double direction, double frequency)
{
    double scale = table_required(&reader->table, reader->columns.scale, 0.1, 30);
    double shape = table_required(&reader->table, reader->columns.shape, 0.5, 20), above = 1;
    for (int u = 0; above > NEGLIGIBLE_TAIL && (u + 1) * SPEED_STEP < SPEED_LIMIT; u++) {
        double above_next = exp(-pow((u + 1) * SPEED_STEP / scale, shape));
        add_scenario(reader, (Scenario){(u + 0.5) * SPEED_STEP, direction, frequency * (above - above_next)});
        above = above_next;
    }
}

/* Returns false if the row lacks a value. */
static bool read_record(WindReader *reader)
{
    Table *table = &reader->table;
    WindColumns columns = reader->columns;
    double direction = read_direction(table, columns.direction);
    double frequency = columns.frequency < 0 ? 1 : table_number(table, columns.frequency);
    if (isnan(direction) || isnan(frequency)) return false;
    if (columns.frequency >= 0) frequency = table_required(table, columns.frequency, 0, 1e12);
    if (columns.scale >= 0) {
        add_weibull_sector(reader, direction, frequency);
        return true;
    }
    double speed = table_number(table, columns.speed);
    if (!(speed >= 0 && speed < SPEED_LIMIT)) return false;
    add_scenario(reader, (Scenario){speed, direction, frequency});
    return true;
}

static void check_records(WindReader *reader, const WindFile *file, const Log *log)
{
    Table *table = &reader->table;
    double total = 0;
    for (int m = 0; m < reader->count; m++) total += reader->scenarios[m].probability;
    if (file->records == 0)
        TABLE_FAIL(table, table->header.start, "no row has both a wind speed and a direction%s",
                   file->height > 0 ? " at this height" : "");
    else if (total == 0)
        TABLE_FAIL(table, table->header.start, "all the frequencies are 0");
    else if (file->missing > 0 && !table->error)
        text_warn(&table->text, reader->first_missing, log,
                  "skipped %d of %d rows for a missing value, first this one", file->missing,
                  file->missing + file->records);
}

mbqp_error wind_read(Arena *arena, Source source, WindChoice choice, const Budget *budget, WindFile *file,
                     mbqp_message *message)
{
    Wanted wanted = {{QUANTITY_SPEED | QUANTITY_WEIBULL_SCALE, QUANTITY_DIRECTION},
                     {choice.speed_heading, choice.direction_heading},
                     .description = "a wind speed and a wind direction; --speed-column and "
                                    "--direction-column take their exact headings"};
    WindReader reader = {.arena = arena};
    Table *table = &reader.table;
    *file = (WindFile){0};
    table_open(table, source, &wanted, budget, message);
    if (!table->error) reader.columns = choose_columns(table, choice, file);
    while (table_next(table))
        if (read_record(&reader))
            file->records++;
        else if (file->missing++ == 0)
            reader.first_missing = table->row->line.start;
    check_records(&reader, file, choice.log);
    if (!table->error)
        table_allocated(table, !wind_from_scenarios(arena, reader.scenarios, reader.count, &file->wind));
    file->wind.samples = reader.columns.frequency < 0 ? file->records : 0;
    return table_close(table);
}
