#include "problems/wind/column.h"

#include "base/number.h"

#include <math.h>

#define FOOT 0.3048
#define SPEEDS (QUANTITY_SPEED | QUANTITY_WEIBULL_SCALE)
#define LENGTHS (QUANTITY_X | QUANTITY_Y)
#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* A smaller number with no unit, as in "Speed 2", counts sensors and is no height. */
#define LEAST_BARE_HEIGHT 5

/* Words are in lower case, without slashes and without the prefix "wind". The first match counts. */
static const struct {
    Quantity quantity;
    const char *words;
    const char *alone; /* these count only in a heading with no strange word */
} vocabulary[] = {
    {QUANTITY_LATITUDE, "lat latitude", ""},
    {QUANTITY_DIRECTION, "direction directions dir wd wdir wdr drct vane richtung", "dd bearing sector"},
    {QUANTITY_SPEED, "speed speeds spd ws wspd wsp wnd velocity anem geschwindigkeit vitesse", "ff v"},
    {QUANTITY_FREQUENCY, "freq frequency frequencies probability prob occurrence",
     "f weight hours count share"},
    {QUANTITY_WEIBULL_SCALE, "", "a scale"},
    {QUANTITY_WEIBULL_SHAPE, "", "k shape"},
    {QUANTITY_THRUST, "ct thrust", ""},
    {QUANTITY_POWER, "power leistung", "p"},
    {QUANTITY_X, "x easting", "east"},
    {QUANTITY_Y, "y northing", "north"},
    {QUANTITY_NAME, "name label", "id turbine site"},
};

/* Words that add nothing, and words that make a column something else than it seems. */
static const char fillers[] = "wind at of in from to avg ave mean average hub height horizontal val value "
                              "true m s h ft meter meters metre metres feet weibull utm coord coordinate";
static const char vetoes[] =
    "gust gusts max maximum min minimum std stdev stddev sd dev deviation sigma wave "
    "swell current vertical rotor tip flag quality friction cp hz";

static const struct {
    int quantities;
    const char *words;
    double scale;
} units[] = {
    {SPEEDS, "ms mps msec m", 1},
    {SPEEDS, "kmh kph kmph kmhr km", 1 / 3.6},
    {SPEEDS, "kn kt kts knot knots", 1852.0 / 3600},
    {SPEEDS, "mph mih miles", 0.44704},
    {SPEEDS, "fts fps", FOOT},
    {SPEEDS, "cms", 0.01},
    {QUANTITY_DIRECTION, "deg degt degn degree degrees grad", 1},
    {QUANTITY_DIRECTION, "rad radian radians", 180 / 3.14159265358979323846},
    {QUANTITY_POWER, "kw", 1},
    {QUANTITY_POWER, "mw", 1000},
    {QUANTITY_POWER, "w watt watts", 0.001},
    {LENGTHS, "m meter meters metre metres", 1},
    {LENGTHS, "km", 1000},
    {LENGTHS, "ft feet", FOOT},
};

typedef struct {
    char text[24];
    double number; /* that stands before the word, as in "100m"; else 0 */
    bool bracketed;
} Word;

enum { MOST_WORDS = 16 };
typedef struct {
    Word word[MOST_WORDS];
    int count;
} Words;

static bool is_among(const char *word, const char *list)
{
    size_t length = strlen(word);
    for (const char *at = list; length > 0 && (at = strstr(at, word)) != NULL; at++)
        if ((at == list || at[-1] == ' ') && (at[length] == ' ' || !at[length])) return true;
    return false;
}

static bool is_letter(char c)
{
    return char_lower(c) >= 'a' && char_lower(c) <= 'z';
}

/* Copies the word at `at` and returns its end. "km/h" is one word, and "WindSpeed" two. */
static const char *take_letters(const char *at, const char *end, Word *word)
{
    size_t length = 0;
    for (; at < end && (is_letter(*at) || (*at == '/' && length <= 2)); at++) {
        bool hump = length > 1 && *at < 'a' && at[-1] >= 'a' && at + 1 < end && at[1] >= 'a';
        if (hump && *at != '/') break;
        if (*at != '/' && length + 1 < sizeof word->text) word->text[length++] = char_lower(*at);
    }
    if (length > 4 && memcmp(word->text, "wind", 4) == 0) memmove(word->text, word->text + 4, length - 3);
    return at;
}

/* A number that ends the heading becomes a word without letters. */
static Words split_into_words(Span heading)
{
    Words words = {.count = 0};
    bool bracketed = false;
    for (const char *at = heading.start, *end = span_end(heading); at < end && words.count < MOST_WORDS;) {
        Word *word = &words.word[words.count];
        if (is_letter(*at)) {
            word->bracketed = bracketed;
            at = take_letters(at, end, word);
            words.count++;
        } else if (char_is_digit(*at) && word->number == 0) {
            at += number_scan(span_between(at, end), &word->number);
        } else {
            if (strchr("([)]", *at)) bracketed = *at == '(' || *at == '[';
            at++;
        }
    }
    if (words.count < MOST_WORDS && words.word[words.count].number > 0) words.count++;
    return words;
}

/* The height that a word such as "100m" or "330 ft" gives, or 0. */
static double height_with_unit(const Word *word)
{
    if (is_among(word->text, "ft feet")) return word->number * FOOT;
    return is_among(word->text, "m meter meters metre metres") ? word->number : 0;
}

static double height_of(const Words *words)
{
    double bare = 0;
    for (const Word *word = words->word; word < words->word + words->count; word++) {
        if (height_with_unit(word) > 0) return height_with_unit(word);
        if (word->number >= LEAST_BARE_HEIGHT) bare = word->number;
    }
    return bare;
}

static double word_scale(Quantity quantity, const Word *word)
{
    for (size_t u = 0; u < COUNT_OF(units); u++)
        if ((units[u].quantities & quantity) && is_among(word->text, units[u].words)) return units[u].scale;
    return NAN;
}

double unit_scale(Quantity quantity, Span unit)
{
    Words words = split_into_words(unit);
    if (words.count > 0) return word_scale(quantity, &words.word[0]);
    return quantity == QUANTITY_DIRECTION && span_starts_with(unit, "°") ? 1 : NAN;
}

static bool names_quantity(const Word *word, Quantity quantity)
{
    for (size_t v = 0; v < COUNT_OF(vocabulary); v++)
        if (vocabulary[v].quantity == quantity)
            return is_among(word->text, vocabulary[v].words) || is_among(word->text, vocabulary[v].alone);
    return false;
}

Column column_of_quantity(Span heading, Quantity quantity)
{
    Words words = split_into_words(heading);
    Column column = {.heading = heading, .quantity = quantity, .height = height_of(&words), .scale = 1};
    bool has_unit = false, strange_bracket = false;
    for (const Word *word = words.word; word < words.word + words.count; word++) {
        if (!word->text[0] || height_with_unit(word) > 0 || names_quantity(word, quantity)) continue;
        if (!isnan(word_scale(quantity, word))) {
            if (!has_unit) column.scale = word_scale(quantity, word);
            has_unit = true;
        } else if (!is_among(word->text, fillers)) {
            strange_bracket |= word->bracketed && !has_unit; /* "[k W]" is not watts */
            column.doubt++;
        }
    }
    if (strange_bracket && (quantity & (SPEEDS | LENGTHS | QUANTITY_POWER))) column.scale = NAN;
    return column;
}

static bool has_any(const Words *words, const char *list)
{
    for (int w = 0; w < words->count; w++)
        if (is_among(words->word[w].text, list)) return true;
    return false;
}

/* "Thrust [kN]" is a force, and "Power coefficient" no power. */
static bool is_lookalike(const Words *words, Quantity quantity)
{
    if (quantity == QUANTITY_THRUST) return has_any(words, "n kn mn force");
    return has_any(words, vetoes) || (quantity == QUANTITY_POWER && has_any(words, "coefficient coeff coef"));
}

Column column_from_heading(Span heading)
{
    if (span_starts_with(heading, "c_t")) return (Column){heading, QUANTITY_THRUST, .scale = 1};
    Words words = split_into_words(heading);
    for (size_t v = 0; v < COUNT_OF(vocabulary); v++) {
        bool plain = has_any(&words, vocabulary[v].words);
        if (!plain && !has_any(&words, vocabulary[v].alone)) continue;
        Column column = column_of_quantity(heading, vocabulary[v].quantity);
        if ((!plain && column.doubt > 0) || is_lookalike(&words, column.quantity)) continue;
        column.doubt += !plain;
        return column;
    }
    return (Column){.heading = heading, .scale = 1};
}
