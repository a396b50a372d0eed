/* The ten lines that begin an .nl file, and the files of names beside it. */
#include "io/nl.h"
#include "linalg/vector.h"

#include <limits.h>
#include <stdio.h>

/* The lines after the first, and the fields on some of them. */
enum {
    SIZES,
    NONLINEAR_ROWS,
    NETWORK,
    NONLINEAR_VARIABLES,
    FUNCTIONS,
    DISCRETE,
    NONZEROS,
    NAME_LENGTHS,
    COMMON,
    LINES
};
enum { VARIABLES = 0, ROWS = 1, OBJECTIVES = 2, LOGICAL_ROWS = 5, FIELDS = 6 };
enum { IN_ROWS, IN_OBJECTIVES, IN_BOTH };
enum { LINEAR_BINARY, LINEAR_INTEGER, INTEGER_IN_BOTH, INTEGER_IN_ROWS, INTEGER_IN_OBJECTIVES };
enum { ARITHMETIC = 2, BIG_ENDIAN_IEEE = 2 };

typedef struct {
    int value[LINES][FIELDS];
    const char *at[LINES];
} Header;

static bool has_more(const Nl *nl)
{
    return span_trim(nl->line).length > 0;
}

/* "g3 1 1 0": a count, and options that the solution must echo. */
static bool read_options(Nl *nl)
{
    AmplHeader *ampl = &nl->reader->extras.ampl;
    char key = 0;
    if (!nl_next_key(nl, &key) || (key != 'g' && key != 'b'))
        return reader_fail(nl->reader, nl->at, "an .nl file begins with g or b");
    if (has_more(nl) && !nl_integer(nl, "the number of options", 0, MOST_AMPL_OPTIONS, &ampl->option_count))
        return false;
    for (int k = 0; k < ampl->option_count && has_more(nl); k++)
        if (!nl_integer(nl, "an option", INT_MIN, INT_MAX, &ampl->options[k])) return false;
    return !ampl_has_tolerance(ampl) || !has_more(nl) || nl_number(nl, &ampl->bound_tolerance);
}

/* Older writers leave out the later fields of a line. */
static bool read_counts(Nl *nl, Header *header)
{
    enum { FIELDS_ALWAYS_THERE = 2 };
    for (int line = 0; line < LINES; line++) {
        nl_next_record(nl);
        header->at[line] = nl->at;
        for (int k = 0; k < FIELDS && (k < FIELDS_ALWAYS_THERE || has_more(nl)); k++)
            if (!nl_integer(nl, "a count", 0, line == NONZEROS ? MOST_NONZEROS : MOST_VARIABLES,
                            &header->value[line][k]))
                return false;
    }
    return true;
}

/* Every variable, row, objective and common expression takes at least a byte of the file. */
static bool take_sizes(Nl *nl, const Header *header)
{
    Reader *reader = nl->reader;
    const int *sizes = header->value[SIZES];
    if (sizes[LOGICAL_ROWS] > 0)
        return reader_refuse(reader, header->at[SIZES], "logical constraints are not supported");
    nl->n = reader->extras.ampl.variables = sizes[VARIABLES];
    nl->m = reader->extras.ampl.rows = sizes[ROWS];
    nl->objectives = sizes[OBJECTIVES];
    nl->missing_nonzeros = (long long)header->value[NONZEROS][0] + header->value[NONZEROS][1];
    for (int k = 0; k < FIELDS; k++) nl->defined_count += header->value[COMMON][k];
    if (nl->missing_nonzeros + nl->n + nl->m + nl->objectives + nl->defined_count >
        (long long)nl->rest.length)
        return reader_fail(reader, header->at[SIZES],
                           "the header declares more than the file holds; is it cut short?");
    if (nl->objectives > 1)
        reader_warn(reader, header->at[SIZES], "only the first of %d objectives is used", nl->objectives);
    nl->defined = NEW(&reader->scratch, DefinedVariable, nl->defined_count);
    nl->slot = NEW(&reader->scratch, int, nl->n + 1);
    return reader_extend(reader, header->at[SIZES], nl->n, nl->m);
}

/* Variables come in groups: nonlinear in both rows and objectives, in rows only, in objectives only, and
 * linear. The integer ones are the last of each group. */
static bool declare_integers(Nl *nl, const Header *header)
{
    const int *nonlinear = header->value[NONLINEAR_VARIABLES];
    const int *discrete = header->value[DISCRETE];
    const struct {
        int end, integers;
    } groups[] = {{nonlinear[IN_BOTH], discrete[INTEGER_IN_BOTH]},
                  {nonlinear[IN_ROWS], discrete[INTEGER_IN_ROWS]},
                  {larger_int(nonlinear[IN_ROWS], nonlinear[IN_OBJECTIVES]), discrete[INTEGER_IN_OBJECTIVES]},
                  {nl->n, discrete[LINEAR_BINARY] + discrete[LINEAR_INTEGER]}};
    for (int g = 0, start = 0; g < 4; start = groups[g++].end) {
        if (groups[g].end > nl->n || groups[g].end - groups[g].integers < start)
            return reader_fail(nl->reader, header->at[DISCRETE], "the counts of variables do not add up");
        for (int j = groups[g].end - groups[g].integers; j < groups[g].end; j++)
            if (!reader_declare_integer(nl->reader, j, header->at[DISCRETE])) return false;
    }
    return true;
}

/* stub.col and stub.row have a name on each line. They are optional, so one that does not fit is ignored. */
static bool read_names_beside(Reader *reader, const char *extension, int count, Names *names)
{
    char path[LONGEST_NAME];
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
    Header header = {0};
    if (!read_options(nl) || !read_counts(nl, &header) || !take_sizes(nl, &header) ||
        !declare_integers(nl, &header))
        return false;
    nl->binary = nl_is_binary(text_span(&reader->text));
    nl->big_endian = header.value[FUNCTIONS][ARITHMETIC] == BIG_ENDIAN_IEEE;
    const int *longest = header.value[NAME_LENGTHS];
    return (longest[0] == 0 || read_names_beside(reader, ".row", nl->m, &reader->builder.row_names)) &&
           (longest[1] == 0 || read_names_beside(reader, ".col", nl->n, &reader->builder.variable_names));
}
