/* The ten lines that begin an .nl file, and the files of names beside it. */
#include "io/nl.h"
#include "linalg/vector.h"

#include <limits.h>
#include <stdio.h>

enum {
    MOST_COUNTS = 6,    /* on a line */
    BIG_ENDIAN_IEEE = 2 /* AMPL's code for such arithmetic */
};

/* Variables come in groups: nonlinear in both rows and objectives, in rows only, in objectives only, and
 * linear. The integer ones are the last of each group. */
enum { IN_BOTH, IN_ROWS, IN_OBJECTIVES, LINEAR, GROUPS };

static bool has_more(const Nl *nl)
{
    return span_trim(nl->reader->line).length > 0;
}

/* "g3 1 1 0": a count, and options that the solution must echo. */
static void read_options(Nl *nl)
{
    AmplHeader *ampl = &nl->reader->extras.ampl;
    int key = nl_next_key(nl);
    if (key != 'g' && key != 'b') reader_fail(nl->reader, nl->at, "an .nl file begins with g or b");
    if (has_more(nl)) ampl->option_count = nl_integer(nl, "the number of options", 0, MOST_AMPL_OPTIONS);
    for (int k = 0; k < ampl->option_count && has_more(nl); k++)
        ampl->options[k] = nl_integer(nl, "an option", INT_MIN, INT_MAX);
    if (ampl_has_tolerance(ampl) && has_more(nl)) ampl->bound_tolerance = nl_number(nl);
}

/* Adds each count on the next line to its total, unless that is NULL, and returns the line's place. Older
 * writers leave out some, but never the first two. */
static const char *read_counts(Nl *nl, int most, int *const total[MOST_COUNTS])
{
    nl_next_record(nl);
    for (int k = 0; k < MOST_COUNTS && (k < 2 || has_more(nl)); k++) {
        int count = nl_integer(nl, "a count", 0, most);
        if (total[k]) *total[k] += count;
    }
    return nl->at;
}

#define READ_COUNTS(most, ...) read_counts(nl, most, (int *[MOST_COUNTS]){__VA_ARGS__})

static bool declare_integers(Nl *nl, const int end[GROUPS], const int integers[GROUPS], const char *at)
{
    for (int g = 0, start = 0; g < GROUPS; start = end[g++]) {
        if (end[g] > nl->n || end[g] - integers[g] < start)
            return reader_fail(nl->reader, at, "the counts of variables do not add up");
        for (int j = end[g] - integers[g]; j < end[g]; j++) reader_declare_integer(nl->reader, j);
    }
    return !nl->reader->error;
}

/* stub.col and stub.row have a name on each line. They are optional, so one that does not fit is ignored. */
static bool read_names_beside(Reader *reader, const char *extension, int count, Names *names)
{
    char path[PATH_ROOM];
    int stem = (int)strlen(reader->text.name) - (int)strlen(".nl");
    if (stem <= 0 || strcmp(reader->text.name + stem, ".nl") != 0 ||
        snprintf(path, sizeof path, "%.*s%s", stem, reader->text.name, extension) >= (int)sizeof path)
        return true;
    Text list;
    mbqp_error error = text_load(&list, (Source){.path = path}, reader->budget, NULL);
    if (error == MBQP_ERROR_MEMORY) reader->scratch.failed = true;
    if (error) return reader_poll(reader, reader->text.start);
    for (Span rest = text_span(&list), line; names->count < count && span_take_line(&rest, &line);) {
        line = span_trim(line);
        if (line.length == 0 || line.length > LONGEST_NAME || find_name(names, line) >= 0 ||
            !names_add(names, &reader->builder.arena, line.start, line.length))
            break;
    }
    if (names->count < count) *names = (Names){0};
    text_free(&list);
    return reader_has_memory(reader);
}

bool nl_read_header(Nl *nl)
{
    Reader *reader = nl->reader;
    int logical_rows = 0, arithmetic = 0, nonzeros = 0, longest_row_name = 0, longest_name = 0;
    int end[GROUPS] = {0}, integers[GROUPS] = {0}, *defined = &nl->defined_count;
    read_options(nl);
    const char *sizes =
        READ_COUNTS(MOST_VARIABLES, &nl->n, &nl->m, &nl->objectives, NULL, NULL, &logical_rows);
    READ_COUNTS(MOST_VARIABLES, NULL); /* nonlinear rows */
    READ_COUNTS(MOST_VARIABLES, NULL); /* network rows */
    READ_COUNTS(MOST_VARIABLES, &end[IN_ROWS], &end[IN_OBJECTIVES], &end[IN_BOTH]);
    READ_COUNTS(MOST_VARIABLES, NULL, NULL, &arithmetic);
    const char *discrete = READ_COUNTS(MOST_VARIABLES, &integers[LINEAR], &integers[LINEAR],
                                       &integers[IN_BOTH], &integers[IN_ROWS], &integers[IN_OBJECTIVES]);
    READ_COUNTS(MOST_NONZEROS, &nonzeros, &nonzeros); /* in the rows, and in the objectives */
    READ_COUNTS(MOST_VARIABLES, &longest_row_name, &longest_name);
    READ_COUNTS(MOST_VARIABLES, defined, defined, defined, defined, defined,
                defined); /* by where they are used */

    if (logical_rows > 0) reader_refuse(reader, sizes, "logical constraints are not supported");
    /* Every nonzero, variable, row, objective and common expression takes at least a byte of the file. */
    nl->missing_nonzeros = nonzeros;
    if (nl->missing_nonzeros + nl->n + nl->m + nl->objectives + *defined > (long long)reader->rest.length)
        reader_fail(reader, sizes, "the header declares more than the file holds; is it cut short?");
    if (reader->error) return false;
    if (nl->objectives > 1)
        reader_warn(reader, sizes, "only the first of %d objectives is used", nl->objectives);
    reader->extras.ampl.variables = end[LINEAR] = nl->n;
    reader->extras.ampl.rows = nl->m;
    end[IN_OBJECTIVES] = larger_int(end[IN_ROWS], end[IN_OBJECTIVES]);
    nl->binary = nl_is_binary(text_span(&reader->text));
    nl->big_endian = arithmetic == BIG_ENDIAN_IEEE;
    nl->defined = NEW(&reader->scratch, DefinedVariable, *defined);
    nl->slot = NEW(&reader->scratch, int, nl->n + 1);
    nl->row_constants = NEW(&reader->scratch, double, nl->m);
    return reader_extend(reader, sizes, nl->n, nl->m) && declare_integers(nl, end, integers, discrete) &&
           (longest_row_name == 0 || read_names_beside(reader, ".row", nl->m, &reader->builder.row_names)) &&
           (longest_name == 0 || read_names_beside(reader, ".col", nl->n, &reader->builder.variable_names));
}
