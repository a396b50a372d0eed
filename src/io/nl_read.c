/* The segments of an .nl file. A row or an objective is an expression (C, O) plus a linear part (J, G). */
#include "io/nl.h"
#include "linalg/vector.h"

#include <limits.h>
#include <stdlib.h>

/* Empties the stack into row nl->row. Beyond the rows, that stands for an objective that is not used. */
static bool deliver(Nl *nl, const char *at)
{
    for (int k = 0; k < nl->stack.count && nl->row < nl->m; k++) {
        Triplet term = nl->stack.item[k];
        if (!(fabs(term.value) < MODEL_INFINITY))
            return reader_fail(nl->reader, at, "a coefficient is infinite or undefined");
        if (term.row == NO_FACTOR && nl->row != OBJECTIVE)
            nl->row_constants[nl->row] += term.value;
        else
            reader_add_term(nl->reader, nl->row, term, at);
    }
    nl->stack.count = 0;
    return true;
}

/* The row that a segment is about. */
static int read_owner(Nl *nl, bool objective)
{
    if (!objective) return nl_integer(nl, "a row", 0, nl->m - 1);
    return nl_integer(nl, "an objective", 0, nl->objectives - 1) == 0 ? OBJECTIVE : nl->m;
}

static bool read_expression(Nl *nl, bool objective)
{
    const char *at = nl->at;
    nl->row = read_owner(nl, objective);
    bool maximize = objective && nl_integer(nl, "the sense", 0, 1) == 1;
    if (nl->row == OBJECTIVE) nl->reader->builder.maximize = maximize;
    nl->expressions++;
    return nl_push_expression(nl, 0) && deliver(nl, at);
}

static bool push_linear_terms(Nl *nl, int count, int variables)
{
    for (int k = 0; k < count; k++) {
        int j = nl_next_index(nl, variables);
        if (!nl_push_variable(nl, j, nl_number(nl))) return false;
    }
    return true;
}

static bool read_linear_part(Nl *nl, bool objective)
{
    const char *at = nl->at;
    nl->row = read_owner(nl, objective);
    int count = nl_integer(nl, "the number of terms", 0, nl->n);
    nl->missing_nonzeros -= count;
    return push_linear_terms(nl, count, nl->n) && deliver(nl, at);
}

static bool read_definition(Nl *nl)
{
    int variables = nl->n + nl->defined_count;
    int j = nl_integer(nl, "a defined variable", nl->n, variables - 1);
    int count = nl_integer(nl, "the number of terms", 0, variables);
    nl_integer(nl, "the user of a variable", 0, INT_MAX);
    nl->row = nl->m;
    return push_linear_terms(nl, count, variables) && nl_push_expression(nl, 0) && nl_define(nl, j);
}

static bool read_interval(Nl *nl, double *lower, double *upper)
{
    enum { BOTH = '0', UPPER, LOWER, FREE, EQUAL, COMPLEMENTARY };
    int kind = nl_next_key(nl);
    if (kind < 0) return reader_fail(nl->reader, nl->at, "the file is cut short inside the bounds");
    if (kind == COMPLEMENTARY)
        return reader_refuse(nl->reader, nl->at, "complementarity constraints are not supported");
    if (kind < BOTH || kind > EQUAL)
        return reader_expected(nl->reader, "a kind of bound, 0 to 4", (Span){nl->at, 1});
    *lower = kind == UPPER || kind == FREE ? -INFINITY : nl_number(nl);
    *upper = kind == EQUAL ? *lower : kind == LOWER || kind == FREE ? INFINITY : nl_number(nl);
    return reader_check_interval(nl->reader, nl->at, *lower, *upper);
}

static bool read_sides(Nl *nl)
{
    RowSides *rows = nl->reader->builder.rows;
    nl->has_sides = true;
    for (int i = 0; i < nl->m; i++)
        if (!read_interval(nl, &rows[i].lower, &rows[i].upper)) return false;
    return true;
}

static bool read_bounds(Nl *nl)
{
    BuilderVariable *variables = nl->reader->builder.variables;
    nl->has_bounds = true;
    for (int j = 0; j < nl->n; j++)
        if (!read_interval(nl, &variables[j].lower, &variables[j].upper)) return false;
    return true;
}

/* Starting values for `size` variables or rows. They are dropped if `values` is NULL. */
static bool read_guesses(Nl *nl, int size, double *values)
{
    for (int left = nl_integer(nl, "the number of starting values", 0, size); left > 0 && !nl->reader->error;
         left--) {
        int index = nl_next_index(nl, size);
        double value = nl_number(nl);
        if (values && isfinite(value)) values[index] = value;
    }
    return true;
}

static bool read_start(Nl *nl)
{
    double **start = &nl->reader->extras.ampl.start;
    if (!*start) {
        *start = NEW(&nl->reader->builder.arena, double, nl->n);
        if (!*start) return reader_has_memory(nl->reader);
        vector_fill(nl->n, NAN, *start);
    }
    return read_guesses(nl, nl->n, *start);
}

static bool skip_column_counts(Nl *nl)
{
    for (int left = nl_integer(nl, "the number of columns", 0, nl->n); left > 0 && !nl->reader->error;
         left--) {
        nl_next_record(nl);
        nl_integer(nl, "a count", 0, INT_MAX);
    }
    return true;
}

/* Suffixes are hints, such as priorities, apart from the two on variables that declare sets. */
static bool read_suffix(Nl *nl)
{
    enum { OWNER = 3, ON_VARIABLES = 0, REAL_VALUED = 4 };
    int kind = nl_integer(nl, "the kind of a suffix", 0, INT_MAX);
    int count = nl_integer(nl, "the number of values", 0, INT_MAX);
    Span name = nl_name(nl);
    if (span_is(name, "sos") && count > 0)
        return reader_refuse(nl->reader, nl->at,
                             "the suffix 'sos' of AMPL's piecewise-linear terms is not supported; sets are "
                             "declared with 'sosno' and 'ref'");
    double *values = NULL;
    if ((kind & OWNER) == ON_VARIABLES && span_is_among(name, "sosno|ref")) {
        if (!nl->sosno) nl->sosno = NEW(&nl->reader->scratch, double, nl->n);
        if (!nl->ref) nl->ref = NEW(&nl->reader->scratch, double, nl->n);
        if (!reader_has_memory(nl->reader)) return false;
        values = span_is(name, "ref") ? nl->ref : nl->sosno;
    }
    for (int k = 0; k < count && !nl->reader->error; k++) {
        int j = nl_next_index(nl, values ? nl->n : INT_MAX);
        double value = nl_constant(nl, kind & REAL_VALUED ? 'n' : 'l');
        if (values && !nl->reader->error) values[j] = value;
    }
    return true;
}

/* For pointers into `sosno`: by the set's number, and then by the variable. */
static int compare_set_numbers(const void *first, const void *second)
{
    const double *a = *(const double *const *)first, *b = *(const double *const *)second;
    if (fabs(*a) != fabs(*b)) return fabs(*a) > fabs(*b) ? 1 : -1;
    return *a != *b ? (*a > *b ? 1 : -1) : (a > b) - (a < b);
}

/* The variables with the same sosno are a set, of type 1 if that is positive and 2 if negative. */
static bool add_sets(Nl *nl)
{
    Reader *reader = nl->reader;
    const double **number = NEW(&reader->scratch, const double *, nl->n);
    if (!number) return reader_has_memory(reader);
    int count = 0;
    for (int j = 0; j < nl->n; j++)
        if (nl->sosno[j] != 0) number[count++] = &nl->sosno[j];
    qsort((void *)number, (size_t)count, sizeof *number, compare_set_numbers);
    for (int k = 0; k < count && !reader->error; k++) {
        int j = (int)(number[k] - nl->sosno);
        if (k == 0 || *number[k] != *number[k - 1]) reader_add_set(reader, (Span){0}, *number[k] > 0 ? 1 : 2);
        reader_add_member(reader, nl->at, j, nl->ref[j]);
    }
    return !reader->error;
}

static bool read_segment(Nl *nl, int key)
{
    switch (key) {
    case 'C':
    case 'O': return read_expression(nl, key == 'O');
    case 'J':
    case 'G': return read_linear_part(nl, key == 'G');
    case 'V': return read_definition(nl);
    case 'r': return read_sides(nl);
    case 'b': return read_bounds(nl);
    case 'x': return read_start(nl);
    case 'd': return read_guesses(nl, nl->m, NULL);
    case 'k':
    case 'K': return skip_column_counts(nl);
    case 'S': return read_suffix(nl);
    case 'F': return reader_refuse(nl->reader, nl->at, "imported functions are not supported");
    default: return reader_expected(nl->reader, "a segment", (Span){nl->at, 1});
    }
}

/* The format has no closing mark, but the header says what must have come. */
static bool finish(Nl *nl)
{
    Reader *reader = nl->reader;
    if (nl->expressions != nl->m + nl->objectives || nl->missing_nonzeros != 0 ||
        (nl->m > 0 && !nl->has_sides) || (nl->n > 0 && !nl->has_bounds))
        return reader_fail(reader, reader->text.end,
                           "the file does not hold what its header declares; is it cut short?");
    if (!nl->binary) reader_warn_of_open_end(reader);
    for (int i = 0; i < nl->m; i++)
        reader_add_term(reader, i, (Triplet){NO_FACTOR, NO_FACTOR, nl->row_constants[i]}, nl->at);
    return !nl->sosno || add_sets(nl);
}

bool read_nl(Reader *reader)
{
    Nl nl = {.reader = reader};
    reader->extras.is_ampl = true;
    if (!nl_read_header(&nl)) return false;
    for (int key; (key = nl_next_key(&nl)) >= 0;) read_segment(&nl, key);
    return !reader->error && finish(&nl);
}
