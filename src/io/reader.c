/* The parts that all readers share: failures, polling, lines, numbers, and the terms of the model. */
#include "io/reader.h"

#include <assert.h>
#include <math.h>

enum {
    /* Bytes of the text, or items, between two looks at the budget; few, so that the names prefetched stay
     * cached. */
    POLL_INTERVAL = 1 << 12,
    /* A file may declare this many variables or rows, and so many more for each of its bytes. So a damaged
     * header cannot ask for gigabytes, and no real model comes near. */
    FREE_DIMENSION = 100000,
    DIMENSION_PER_BYTE = 4
};

bool reader_stop(Reader *reader, mbqp_error error, const char *at, const char *format, ...)
{
    if (reader->error) return false;
    va_list arguments;
    va_start(arguments, format);
    text_describe(&reader->text, at, reader->text.message, format, arguments);
    va_end(arguments);
    reader->error = error;
    reader->failed_at = at;
    reader->next_poll = reader->text.start; /* which ends every loop over the text */
    return false;
}

bool reader_expected(Reader *reader, const char *wanted, Span found)
{
    const char *at = found.start;
    if (span_trim(span_between(at, reader->text.end)).length == 0)
        return reader_fail(reader, at, "the file is cut short: expected %s", wanted);
    if (found.length == 0) return reader_fail(reader, at, "expected %s, found the end of the line", wanted);
    bool comma = false;
    for (size_t k = 0; k + 1 < found.length; k++) comma |= at[k] == ',' && char_is_digit(at[k + 1]);
    return reader_fail(reader, at, "expected %s, found '%s'%s", wanted, span_printable(found).text,
                       comma ? "; numbers take a decimal point and no commas, and spaces separate them" : "");
}

void reader_warn(Reader *reader, const char *at, const char *format, ...)
{
    int k = 0;
    while (k < MOST_WARNINGS && reader->warned[k] && reader->warned[k] != format) k++;
    if (k == MOST_WARNINGS || reader->warned[k] || reader->error || !log_wants(reader->log, LOG_WARNING))
        return;
    reader->warned[k] = format;
    mbqp_message warning;
    va_list arguments;
    va_start(arguments, format);
    text_describe(&reader->text, at, &warning, format, arguments);
    va_end(arguments);
    log_line(reader->log, LOG_WARNING, "%s", warning.text);
}

void reader_warn_of_open_end(Reader *reader)
{
    const char *end = reader->text.end;
    if (!char_is_space(end[-1]))
        reader_warn(reader, end,
                    "the last line has no line end; if the file was cut short, its last number is wrong");
}

bool reader_has_memory(Reader *reader)
{
    if (!reader->scratch.failed && !reader->builder.arena.failed) return !reader->error;
    return reader_stop(reader, MBQP_ERROR_MEMORY, NULL, "out of memory while reading");
}

bool reader_poll(Reader *reader, const char *at)
{
    if (!reader_has_memory(reader)) return false;
    reader->steps = 0;
    reader->next_poll = reader->text.end - at > POLL_INTERVAL ? at + POLL_INTERVAL : reader->text.end;
    reader_prefetch_names(reader, span_between(at, reader->next_poll));
    const ModelBuilder *builder = &reader->builder;
    if (builder->product_count > MOST_NONZEROS || builder->member_count > MOST_NONZEROS ||
        builder->entry_count + 2LL * builder->row_product_count > MOST_NONZEROS)
        return reader_refuse(reader, at, "more than the limit of %d nonzeros", MOST_NONZEROS);
    return !budget_exhausted(reader->budget) ||
           reader_stop(reader, MBQP_ERROR_STOPPED, NULL, "stopped while reading");
}

bool reader_step(Reader *reader, const char *at, int items)
{
    reader->steps += items;
    return reader->steps < POLL_INTERVAL ? !reader->error : reader_poll(reader, at);
}

void reader_rewind(Reader *reader)
{
    builder_free(&reader->builder);
    arena_free(&reader->scratch);
    Reader fresh = {.text = reader->text,
                    .rest = text_span(&reader->text),
                    .format = reader->format,
                    .builder = reader->builder,
                    .scratch = reader->scratch,
                    .budget = reader->budget,
                    .log = reader->log,
                    .next_poll = reader->text.start};
    memcpy(fresh.warned, reader->warned, sizeof fresh.warned);
    *reader = fresh;
}

bool reader_next_line(Reader *reader, const char *comment_marks)
{
    for (Span line; reader_advance(reader, reader->rest.start) && span_take_line(&reader->rest, &line);) {
        reader->line = span_trim(line);
        if (reader->line.length > 0 && !strchr(comment_marks, reader->line.start[0])) return true;
    }
    reader->line = (Span){reader->rest.start, 0};
    return false;
}

bool reader_check_coefficient(Reader *reader, Span word, double value)
{
    if (fabs(value) < MODEL_INFINITY) return true;
    return reader_fail(reader, word.start, "the coefficient %s is infinite, as is every number from 1e20 on",
                       span_printable(word).text);
}

double reader_coefficient(Reader *reader, Span word)
{
    double value = reader_bound(reader, word);
    return reader_check_coefficient(reader, word, value) ? value : 0;
}

double bound_or_infinity(double value)
{
    return fabs(value) < MODEL_INFINITY ? value : copysign(INFINITY, value);
}

double reader_bound(Reader *reader, Span word)
{
    double value = 0;
    if (!number_parse_extended(word, &value)) reader_expected(reader, "a number", word);
    return reader->error ? 0 : bound_or_infinity(value);
}

bool reader_check_interval(Reader *reader, const char *at, double lower, double upper)
{
    if (lower == INFINITY) return reader_fail(reader, at, "a lower limit cannot be +infinity (1e20 or more)");
    return upper > -INFINITY || reader_fail(reader, at, "an upper limit cannot be -infinity (-1e20 or less)");
}

bool reader_replace_bounds(Reader *reader, const char *at, int j, double lower, double upper)
{
    BuilderVariable *variable = &reader->builder.variables[j];
    if (upper > variable->upper || (lower < variable->lower && variable->lower != 0))
        reader_warn(
            reader, at, "this bound undoes an earlier one: '%s' was in [%s, %s], and is now in [%s, %s]",
            reader_variable_name(reader, j).text, number_format(variable->lower).text,
            number_format(variable->upper).text, number_format(lower).text, number_format(upper).text);
    variable->lower = lower;
    variable->upper = upper;
    return reader_check_interval(reader, at, lower, upper);
}

int reader_integer(Reader *reader, Span word, const char *what, int least, int most)
{
    long long number = 0;
    double real = 0; /* NumPy and spreadsheets write 3 as 3.0 */
    if (number_parse_integer(word, &number))
        real = (double)number;
    else if (!number_parse(word, &real) || real != trunc(real))
        reader_expected(reader, what, word);
    if (real < least || real > most)
        reader_fail(reader, word.start, "%s must be from %d to %d, not %s", what, least, most,
                    span_printable(word).text);
    return reader->error ? least : (int)real;
}

/* A word and the space after it take two bytes. */
int reader_entry_count(Reader *reader, Span word, const char *what, int words)
{
    int count = reader_integer(reader, word, what, 0, MOST_NONZEROS);
    if (count > (reader->text.end - word.start) / 2 / words)
        reader_fail(reader, word.start, "%s is %d, more than the file holds; is it cut short?", what, count);
    return reader->error ? 0 : count;
}

int reader_dimension(Reader *reader, Span word, const char *what)
{
    int count = reader_integer(reader, word, what, 0, MOST_VARIABLES);
    if ((count - FREE_DIMENSION) / DIMENSION_PER_BYTE > reader->text.end - reader->text.start)
        reader_fail(reader, word.start, "%s is %d, far more than the file holds", what, count);
    return reader->error ? 0 : count;
}

bool reader_extend(Reader *reader, const char *at, int n, int m)
{
    ModelBuilder *builder = &reader->builder;
    if (n > MOST_VARIABLES || m > MOST_VARIABLES)
        return reader_refuse(reader, at, "more than the limit of %d variables or rows", MOST_VARIABLES);
    while (builder->n < n && reader_step(reader, at, 1)) builder_add_continuous(builder, 0, INFINITY);
    while (builder->m < m && reader_step(reader, at, 1)) builder_add_row(builder, -INFINITY, INFINITY);
    return reader_has_memory(reader);
}

void reader_declare_integer(Reader *reader, int j)
{
    if (reader->builder.variables[j].type == VARIABLE_CONTINUOUS)
        reader->builder.variables[j].type = VARIABLE_INTEGER;
}

bool reader_add_term(Reader *reader, int i, Triplet term, const char *at)
{
    ModelBuilder *builder = &reader->builder;
    if (term.value == 0 || reader->error) return !reader->error;
    assert(i < builder->m && term.row < builder->n && term.column < builder->n);
    if (term.column != NO_FACTOR) {
        if (i != OBJECTIVE && !reader->first_row_product) reader->first_row_product = at;
        if (i == OBJECTIVE)
            builder_add_product(builder, term.row, term.column, term.value);
        else
            builder_add_row_product(builder, i, term.row, term.column, term.value);
    } else if (term.row != NO_FACTOR) {
        if (i == OBJECTIVE)
            builder_add_linear(builder, term.row, term.value);
        else
            builder_add_entry(builder, i, term.row, term.value);
    } else if (i == OBJECTIVE) {
        builder->constant += term.value;
    } else {
        builder->rows[i].lower -= term.value;
        builder->rows[i].upper -= term.value;
    }
    return true;
}
