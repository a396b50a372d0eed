#include "problems/wind/cells.h"

#include "base/number.h"

#include <math.h>

/* A quote that has not closed this far on is taken for a stray one, such as the mark for inches. */
enum { LONGEST_QUOTED = 4096 };

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

/* Between blanks, a unit in brackets stays with the word before it. */
static bool ends_cell(const char *at, char delimiter)
{
    if (*at == '\n') return true;
    if (delimiter == DELIMITER_SPACE) return is_blank(*at) && at[1] != '(' && at[1] != '[';
    if (delimiter == DELIMITER_GAP) return *at == '\t' || (*at == ' ' && is_blank(at[1]));
    return *at == delimiter;
}

static const char *closing_quote(const char *opening, const char *end)
{
    for (const char *at = opening + 1; at < end && at - opening < LONGEST_QUOTED; at++) {
        if (*at != '"') continue;
        if (at[1] != '"') return at;
        at++;
    }
    return NULL;
}

/* Returns where the cell ends: at a delimiter, a line end or `end`. */
static const char *take_cell(const char *at, const char *end, char delimiter, Span *cell)
{
    while (at < end && is_blank(*at) && (*at != '\t' || delimiter != '\t')) at++;
    const char *start = at, *quote = at < end && *at == '"' ? closing_quote(at, end) : NULL;
    if (quote) {
        at = quote + 1;
        while (at < end && *at == ' ' && !ends_cell(at, delimiter)) at++;
        *cell = span_trim(span_between(start + 1, quote));
        if (at == end || ends_cell(at, delimiter)) return at;
    }
    for (at = start; at < end && !ends_cell(at, delimiter);) at++;
    *cell = span_trim(span_between(start, at));
    return at;
}

bool row_take(Span *rest, char delimiter, TableRow *row)
{
    const char *at = rest->start, *end = span_end(*rest);
    if (at == end) return false;
    row->count = row->filled = 0;
    for (;; at++) {
        Span cell;
        at = take_cell(at, end, delimiter, &cell);
        if (row->count < MOST_COLUMNS) row->cell[row->count++] = cell;
        if (cell.length > 0) row->filled = row->count;
        if (at == end || *at == '\n') break;
    }
    row->line = span_between(rest->start, at);
    *rest = span_between(at + (at < end), end);
    return true;
}

/* True if exactly three digits follow position k. */
static bool group_follows(Span cell, size_t k)
{
    size_t digits = 0;
    while (k + 1 + digits < cell.length && char_is_digit(cell.start[k + 1 + digits])) digits++;
    return digits == 3;
}

double cell_number(Span cell, char mark)
{
    char plain[64], other = mark == '.' ? ',' : '.';
    if (cell.length > sizeof plain) return NAN;
    size_t length = 0, first_digit = cell.length > 0 && !char_is_digit(cell.start[0]);
    int run = 0; /* digits since the last separator */
    bool in_fraction = false;
    for (size_t k = 0; k < cell.length; k++) {
        char c = cell.start[k];
        if (c == other || c == ' ' || c == '\'') {
            if (in_fraction || run < 1 || run > 3 || cell.start[first_digit] == '0') return NAN;
            if (!group_follows(cell, k)) return NAN;
        } else {
            in_fraction |= c == mark;
            plain[length++] = (char)(c == mark ? '.' : c);
        }
        run = char_is_digit(c) ? run + 1 : 0;
    }
    double value;
    return number_parse((Span){plain, length}, &value) ? value : NAN;
}
