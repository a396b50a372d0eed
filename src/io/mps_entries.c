/* The meaning of the lines of an MPS file. */
#include "io/mps.h"
#include "linalg/vector.h"

#include <assert.h>
#include <math.h>

static bool line_ends_at(Mps *mps, const MpsLine *line, int count)
{
    return line->count <= count || reader_expected(mps->reader, "the end of the line", line->field[count]);
}

static int column_named(const Mps *mps, Span name)
{
    return find_name(&mps->reader->builder.variable_names, name);
}

/* Fails, with −1, if there is no such column. */
static int find_column(Mps *mps, Span name)
{
    int j = column_named(mps, name);
    if (j < 0) reader_expected(mps->reader, "a column that COLUMNS lists", name);
    return j;
}

int mps_find_row(Mps *mps, Span name)
{
    int i = find_name(&mps->reader->builder.row_names, name);
    if (i >= 0) return i;
    if (find_name(&mps->free_rows, name) < 0) reader_expected(mps->reader, "a row that ROWS lists", name);
    return same_span(name, mps->objective) ? OBJECTIVE : FREE_ROW;
}

static bool add_free_row(Mps *mps, Span name)
{
    if (mps->objective.length == 0) mps->objective = name;
    if (!same_span(name, mps->objective))
        reader_warn(mps->reader, name.start, "the N row '%s' is not the objective; such rows are left out",
                    span_printable(name).text);
    return names_add(&mps->free_rows, &mps->reader->scratch, name.start, name.length) ||
           reader_has_memory(mps->reader);
}

static bool read_row(Mps *mps, const MpsLine *line)
{
    Reader *reader = mps->reader;
    Span name = line->field[1];
    char type = char_lower(line->field[0].start[0]);
    if (line->field[0].length != 1 || !strchr("nlge", type))
        return reader_expected(reader, "the row type N, L, G or E", line->field[0]);
    if (name.length == 0) return reader_expected(reader, "a row's name", name);
    if (!line_ends_at(mps, line, 2)) return false;
    if (find_name(&reader->builder.row_names, name) >= 0 || find_name(&mps->free_rows, name) >= 0)
        return reader_fail(reader, name.start, "row '%s' is listed twice", span_printable(name).text);
    if (type == 'n') return add_free_row(mps, name);
    return APPEND(reader, mps->rows, (MpsRow){.type = type, .rhs = NAN, .range = NAN, .at = name.start}) &&
           reader_extend(reader, name.start, 0, mps->rows.count) &&
           reader_add_name(reader, &reader->builder.row_names, name);
}

static bool is_quoted(Span word, const char *inside)
{
    return word.length > 2 && (word.start[0] == '\'' || word.start[0] == '"') &&
           span_end(word)[-1] == word.start[0] && span_is((Span){word.start + 1, word.length - 2}, inside);
}

static bool read_marker(Mps *mps, Span kind)
{
    if (is_quoted(kind, "SOSORG"))
        return reader_refuse(mps->reader, kind.start,
                             "the marker SOSORG is not supported; list the set in a section SOS");
    mps->integer = is_quoted(kind, "INTORG");
    return mps->integer || is_quoted(kind, "INTEND") ||
           reader_expected(mps->reader, "'INTORG' or 'INTEND'", kind);
}

static bool read_column(Mps *mps, const MpsLine *line)
{
    Reader *reader = mps->reader;
    Span name = line->field[0];
    for (int k = 1; k <= 2; k++) /* a set's type may stand before the marker's name */
        if (is_quoted(line->field[k], "MARKER")) return read_marker(mps, line->field[k + 1]);
    int j = column_named(mps, name);
    if (j < 0 && !(APPEND(reader, mps->columns, (MpsColumn){0}) && reader_add_variable(reader, name)))
        return false;
    if (j < 0) j = reader->builder.n - 1;
    if (mps->integer) reader_declare_integer(reader, j);
    for (int k = 1; k < line->count && k < 5; k += 2) {
        int i = mps_find_row(mps, line->field[k]);
        Triplet term = {j, NO_FACTOR, reader_coefficient(reader, line->field[k + 1])};
        if (i != FREE_ROW) reader_add_term(reader, i, term, name.start);
    }
    return line_ends_at(mps, line, 5);
}

/* A section may hold several named sets of values, which are alternatives. The first is the model's. */
static bool is_first_set(Mps *mps, Span set)
{
    if (mps->set.length == 0) mps->set = set;
    if (set.length == 0 || same_span(set, mps->set)) return true;
    reader_warn(mps->reader, set.start, "only the first set of values, '%s', is used; '%s' is left out",
                span_printable(mps->set).text, span_printable(set).text);
    return false;
}

/* A value may be repeated, but not changed. */
static bool set_once(Mps *mps, Span row, double *place, double value)
{
    if (!isnan(*place) && *place != value)
        return reader_fail(mps->reader, row.start, "row '%s' has two different values in %s",
                           span_printable(row).text, span_printable(mps->heading).text);
    *place = value;
    return true;
}

static bool set_side(Mps *mps, Span row, Span number)
{
    Reader *reader = mps->reader;
    int i = mps_find_row(mps, row);
    double value = reader_bound(reader, number);
    if (i == OBJECTIVE && mps->section == MPS_RHS)
        return reader_check_coefficient(reader, number, value) && set_once(mps, row, &mps->constant, -value);
    if (i == OBJECTIVE) reader_warn(reader, row.start, "a range on the objective is left out");
    if (i < 0) return true;
    MpsRow *listed = &mps->rows.item[i];
    listed->at = row.start;
    return set_once(mps, row, mps->section == MPS_RHS ? &listed->rhs : &listed->range, value);
}

/* RHS and RANGES: [set] row value [row value] */
static bool read_sides(Mps *mps, const MpsLine *line)
{
    int first = line->count > 1 && line->count % 2 == 1;
    if (!line_ends_at(mps, line, 5)) return false;
    if (first == 1 && !is_first_set(mps, line->field[0])) return true;
    for (int k = first; k < line->count; k += 2)
        if (!set_side(mps, line->field[k], line->field[k + 1])) return false;
    return true;
}

/* BV cuts the bounds to [0, 1], as the LP format's Binary does, so that a fixing stays. */
typedef enum { KEEP, TO_VALUE, TO_INFINITY, CUT } BoundEffect;

typedef struct {
    const char *word;
    BoundEffect lower, upper;
    bool integer, semi;
} BoundType;

static const BoundType bound_types[] = {{"UP", KEEP, TO_VALUE, false, false},
                                        {"LO", TO_VALUE, KEEP, false, false},
                                        {"FX", TO_VALUE, TO_VALUE, false, false},
                                        {"PL", KEEP, TO_INFINITY, false, false},
                                        {"MI", TO_INFINITY, KEEP, false, false},
                                        {"FR", TO_INFINITY, TO_INFINITY, false, false},
                                        {"UI", KEEP, TO_VALUE, true, false},
                                        {"LI", TO_VALUE, KEEP, true, false},
                                        {"SC", KEEP, TO_VALUE, false, true},
                                        {"SI", KEEP, TO_VALUE, true, true},
                                        {"BV", CUT, CUT, true, false}};

static bool apply_bound(Mps *mps, const BoundType *type, int j, double value, const char *at)
{
    BuilderVariable old = mps->reader->builder.variables[j];
    const double lower[] = {
        [KEEP] = old.lower, [TO_VALUE] = value, [TO_INFINITY] = -INFINITY, [CUT] = larger(old.lower, 0)};
    const double upper[] = {
        [KEEP] = old.upper, [TO_VALUE] = value, [TO_INFINITY] = INFINITY, [CUT] = smaller(old.upper, 1)};
    MpsColumn *column = &mps->columns.item[j];
    if (type->upper != KEEP) column->upper_at = at;
    column->has_bound = true;
    column->has_lower |= type->lower != KEEP;
    if (type->semi && value == 0)
        reader_warn(mps->reader, at,
                    "the upper bound of '%s' is 0, which some solvers take for infinity here",
                    reader_variable_name(mps->reader, j).text);
    mps->reader->builder.variables[j].is_semi |= type->semi;
    if (type->integer) reader_declare_integer(mps->reader, j);
    return reader_replace_bounds(mps->reader, at, j, lower[type->lower], upper[type->upper]);
}

/* type [set] column [value] */
static bool read_bound(Mps *mps, const MpsLine *line)
{
    Span word = line->field[0];
    const BoundType *type = NULL;
    for (size_t k = 0; k < sizeof bound_types / sizeof *bound_types && !type; k++)
        if (span_is(word, bound_types[k].word)) type = &bound_types[k];
    if (!type) return reader_expected(mps->reader, "a bound type such as UP, LO, FX, FR or BV", word);
    bool needs_value = type->lower == TO_VALUE || type->upper == TO_VALUE;
    bool ends_in_value = line->count == 3 && number_parse_extended(line->field[2], &(double){0}) &&
                         (needs_value || column_named(mps, line->field[2]) < 0);
    int has_set = line->count > 2 && !ends_in_value;
    if (has_set && !is_first_set(mps, line->field[1])) return true;
    if (!line_ends_at(mps, line, 4)) return false;
    int j = find_column(mps, line->field[1 + has_set]);
    Span number = line->field[2 + has_set];
    double value = type->semi && number.length == 0 ? INFINITY
                   : needs_value                    ? reader_bound(mps->reader, number)
                                                    : 0;
    return !mps->reader->error && apply_bound(mps, type, j, value, word.start);
}

/* An entry v is ½v·x² or v·xy in a triangle, ½v·xy in QMATRIX, and v·xy in QCMATRIX. */
static bool read_product(Mps *mps, const MpsLine *line)
{
    const char *at = line->field[0].start;
    int i = mps->quadratic_row, j = find_column(mps, line->field[0]);
    for (int f = 1; f == 1 || (f == 3 && f < line->count); f += 2) {
        int k = find_column(mps, line->field[f]);
        double value = reader_coefficient(mps->reader, line->field[f + 1]);
        if (mps->section == MPS_TRIANGLE ? k == j : i == OBJECTIVE) value /= 2;
        if (i == OBJECTIVE) reader_add_pair(mps->reader, j, k, value, at);
        if (i >= 0) reader_add_term(mps->reader, i, (Triplet){j, k, value}, at);
    }
    return line_ends_at(mps, line, 5);
}

/* Whether the word is "column" or "column:weight". */
static bool names_a_member(const Mps *mps, Span word)
{
    const char *colon = memchr(word.start, ':', word.length);
    return column_named(mps, word) >= 0 || (colon && column_named(mps, span_between(word.start, colon)) >= 0);
}

/* "S1 name" begins a set; "SOS" may stand before the name, and a priority after it. But a set or a column may
 * be called S1 too. Then a line that reads as a member of the open set is one, and otherwise a set's line is
 * the one that is indented by a single space. */
static bool begins_set(const Mps *mps, const MpsLine *line)
{
    const Reader *reader = mps->reader;
    Span word = line->field[0];
    if (!span_is_among(word, "S1|S2|S3")) return false;
    if (reader->set_labels.count == 0) return true;
    Span open = reader->set_labels.item[reader->set_labels.count - 1];
    bool is_long =
        line->count == 3 || (line->count == 2 && memchr(line->field[1].start, ':', line->field[1].length));
    if (is_long && open.length == word.length && memcmp(open.start, word.start, word.length) == 0 &&
        names_a_member(mps, line->field[1]))
        return false;
    if (column_named(mps, word) < 0) return true;
    bool has_weight = line->count == 2 && number_parse(line->field[1], &(double){0});
    return !has_weight && (word.start[-1] == '\n' || word.start[-2] == '\n');
}

/* A member is "[set] column weight" or "[set] column:weight". Without weights, the order is the file's. */
static bool read_set_line(Mps *mps, const MpsLine *line)
{
    Reader *reader = mps->reader;
    const Span *field = line->field;
    if (begins_set(mps, line)) {
        if (field[0].start[1] == '3')
            return reader_refuse(reader, field[0].start, "S3 sets are not supported");
        Span name = field[line->count > 2 && span_is(field[1], "SOS") ? 2 : 1];
        return line_ends_at(mps, line, 4) && reader_add_set(reader, name, field[0].start[1] - '0');
    }
    if (!line_ends_at(mps, line, 3)) return false;
    Span name = field[line->count - 1], weight = {span_end(name), 0};
    const char *colon = memchr(name.start, ':', name.length);
    if (colon && column_named(mps, name) < 0) {
        weight = span_between(colon + 1, span_end(name));
        name = span_between(name.start, colon);
    } else if (line->count > 1) {
        weight = name;
        name = field[line->count - 2];
    }
    int j = find_column(mps, name);
    double value = weight.length > 0 ? reader_bound(reader, weight) : reader->builder.member_count + 1;
    return !reader->error && reader_add_member(reader, name.start, j, value);
}

/* IF row column value */
static bool read_indicator(Mps *mps, const MpsLine *line)
{
    Reader *reader = mps->reader;
    const Span *field = line->field;
    if (span_is_among(field[0], "IFF|FI"))
        return reader_refuse(reader, field[0].start,
                             "row '%s' is an implication from a row to a variable, which is not supported",
                             span_printable(field[1]).text);
    if (!span_is(field[0], "IF")) return reader_expected(reader, "IF", field[0]);
    int i = mps_find_row(mps, field[1]), j = find_column(mps, field[2]);
    if (i < 0) reader_expected(reader, "a row of the type L, G or E", field[1]);
    double value = reader_bound(reader, field[3]);
    return !reader->error && line_ends_at(mps, line, 4) &&
           reader_add_indicator(reader, field[0].start, i, j, value);
}

bool mps_read_entry(Mps *mps, const MpsLine *line)
{
    if (line->count == 0) return true;
    switch (mps->section) {
    case MPS_ROWS: return read_row(mps, line);
    case MPS_COLUMNS: return read_column(mps, line);
    case MPS_RHS:
    case MPS_RANGES: return read_sides(mps, line);
    case MPS_BOUNDS: return read_bound(mps, line);
    case MPS_SOS: return read_set_line(mps, line);
    case MPS_INDICATORS: return read_indicator(mps, line);
    default: return read_product(mps, line);
    }
}

/* A range R widens the row from its right-hand side b: G is [b, b + |R|], L is [b − |R|, b], and the
 * sign of R makes E one or the other. */
static bool finish_row(Mps *mps, int i)
{
    MpsRow row = mps->rows.item[i];
    double b = isnan(row.rhs) ? 0 : row.rhs;
    double width = !isnan(row.range) ? fabs(row.range) : row.type == 'e' ? 0 : INFINITY;
    bool upwards = row.type == 'g' || (row.type == 'e' && row.range > 0);
    double other = isinf(width) ? (upwards ? INFINITY : -INFINITY) : upwards ? b + width : b - width;
    RowSides sides = upwards ? (RowSides){b, other, 0} : (RowSides){other, b, 0};
    mps->reader->builder.rows[i] = sides;
    return reader_check_interval(mps->reader, row.at, sides.lower, sides.upper);
}

/* By the format's oldest convention, an integer variable without a bound is binary. */
static void finish_column(Mps *mps, int j)
{
    BuilderVariable *variable = &mps->reader->builder.variables[j];
    MpsColumn column = mps->columns.item[j];
    if (variable->type == VARIABLE_INTEGER && !column.has_bound) variable->upper = 1;
    if (variable->upper >= 0 || column.has_lower) return;
    variable->lower = -INFINITY;
    reader_warn(mps->reader, column.upper_at,
                "'%s' has a negative upper bound and no lower bound, which is taken as -infinity; some "
                "solvers take 0",
                reader_variable_name(mps->reader, j).text);
}

bool mps_finish(Mps *mps)
{
    Reader *reader = mps->reader;
    assert(mps->rows.count == reader->builder.m && mps->columns.count == reader->builder.n);
    Span objective = mps->objective;
    if (objective.length > 0 && find_name(&mps->free_rows, objective) < 0)
        return reader_expected(reader, "the name of an N row", objective);
    if (!isnan(mps->constant)) reader->builder.constant = mps->constant;
    for (int i = 0; i < reader->builder.m; i++)
        if (!finish_row(mps, i)) return false;
    for (int j = 0; j < reader->builder.n; j++) finish_column(mps, j);
    PairReport report = reader_compare_pairs(reader);
    if (mps->objective_form == MPS_TRIANGLE && report.mirrored)
        return reader_fail(
            reader, report.mirrored,
            "this pair is listed in both orders, which is ambiguous: QUADOBJ and QSECTION take one "
            "triangle, and QMATRIX the whole matrix");
    if (mps->objective_form == MPS_MATRIX && report.asymmetric)
        reader_warn(reader, report.asymmetric,
                    "QMATRIX is not symmetric, and each entry counts half; for one triangle, use QUADOBJ");
    return !reader->error;
}
