/* IBM's MPS format with the further sections of CPLEX and Gurobi, free and fixed: lines, fields and
 * sections. */
#include "io/mps.h"

#include <math.h>

typedef struct {
    const char *word;
    MpsSection section;
    bool has_argument;
    const char *things; /* what an unsupported section holds */
} MpsHeading;

static const MpsHeading headings[] = {
    {"NAME", MPS_NAME, true, NULL},
    {"OBJSENSE", MPS_OBJSENSE, true, NULL},
    {"OBJSENS", MPS_OBJSENSE, true, NULL},
    {"OBJNAME", MPS_OBJNAME, true, NULL},
    {"ROWS", MPS_ROWS, false, NULL},
    {"LAZYCONS", MPS_ROWS, false, NULL},
    {"USERCUTS", MPS_ROWS, false, NULL},
    {"COLUMNS", MPS_COLUMNS, false, NULL},
    {"RHS", MPS_RHS, false, NULL},
    {"RANGES", MPS_RANGES, false, NULL},
    {"BOUNDS", MPS_BOUNDS, false, NULL},
    {"QUADOBJ", MPS_TRIANGLE, false, NULL},
    {"QSECTION", MPS_TRIANGLE, true, NULL},
    {"QMATRIX", MPS_MATRIX, false, NULL},
    {"QCMATRIX", MPS_MATRIX, true, NULL},
    {"SOS", MPS_SOS, false, NULL},
    {"SETS", MPS_SOS, false, NULL},
    {"INDICATORS", MPS_INDICATORS, false, NULL},
    {"CSECTION", MPS_UNSUPPORTED, false, "cones"},
    {"GENCONS", MPS_UNSUPPORTED, false, "general constraints"},
    {"PWLOBJ", MPS_UNSUPPORTED, false, "piecewise-linear terms"},
    {"ENDATA", MPS_END, false, NULL},
};

static const MpsHeading *find_heading(Span word)
{
    for (size_t k = 0; k < sizeof headings / sizeof *headings; k++)
        if (span_is(word, headings[k].word)) return &headings[k];
    return NULL;
}

/* From the third field on, a $ that begins no known name begins a comment. */
static bool begins_comment(const Mps *mps, const MpsLine *line, Span word)
{
    const ModelBuilder *builder = &mps->reader->builder;
    return line->count >= 2 && word.start[0] == '$' && find_name(&builder->row_names, word) < 0 &&
           find_name(&builder->variable_names, word) < 0 && find_name(&mps->free_rows, word) < 0;
}

static void pad_fields(Span text, MpsLine *line)
{
    for (int k = line->count; k < MOST_FIELDS; k++) line->field[k] = (Span){span_end(text), 0};
}

static void split_free(const Mps *mps, Span text, MpsLine *line)
{
    line->count = 0;
    Span rest = text;
    for (Span word;
         line->count < MOST_FIELDS && span_take_word(&rest, &word) && !begins_comment(mps, line, word);)
        line->field[line->count++] = word;
    pad_fields(text, line);
}

/* Columns count characters, not bytes. */
static Span take_columns(Span *rest, int count)
{
    const char *c = rest->start;
    for (; count > 0 && c < span_end(*rest); count--) {
        c++;
        while ((*c & 0xC0) == 0x80) c++; /* the later bytes of a character */
    }
    Span taken = span_between(rest->start, c);
    *rest = span_between(c, span_end(*rest));
    return span_trim(taken);
}

/* The fields lie in columns 2-3, 5-12, 15-22, 25-36, 40-47 and 50-61. Empty ones are left out, so that
 * the result looks like a free line. */
static bool split_fixed(Mps *mps, Span text, MpsLine *line)
{
    static const struct {
        int gap, width;
    } layout[MOST_FIELDS] = {{1, 2}, {1, 8}, {2, 8}, {2, 12}, {3, 8}, {2, 23}};
    line->count = 0;
    Span rest = text;
    for (int k = 0; k < MOST_FIELDS; k++) {
        Span gap = take_columns(&rest, layout[k].gap);
        if (gap.length > 0)
            return reader_expected(mps->reader, "a space between the columns of fixed MPS", gap);
        Span field = take_columns(&rest, layout[k].width);
        if (field.length > 0 && begins_comment(mps, line, field)) break;
        if (field.length > 0) line->field[line->count++] = field;
    }
    pad_fields(text, line);
    return true;
}

/* A heading starts in the first column and an entry does not, but editors add and remove indentation.
 * So the number of words decides, too: an entry that begins with a name has three or more, unless
 * it is the member of a set. */
static const MpsHeading *heading_of(const Mps *mps, const MpsLine *line, bool indented)
{
    bool first = mps->section == MPS_START;
    bool cone = !indented && span_is(line->field[0], "CSECTION");
    if (line->count > 2 && !first && !cone) return NULL;
    const Names *columns = &mps->reader->builder.variable_names;
    if (mps->section == MPS_SOS && indented && find_name(columns, line->field[0]) >= 0) return NULL;
    const MpsHeading *heading = find_heading(line->field[0]);
    return heading && (line->count == 1 || heading->has_argument || !indented) ? heading : NULL;
}

static bool read_objective_name(Mps *mps, Span name)
{
    if (mps->free_rows.count > 0)
        return reader_fail(mps->reader, name.start, "OBJNAME must come before ROWS");
    if (mps->objective.length > 0 && !same_span(name, mps->objective))
        return reader_fail(mps->reader, name.start, "OBJNAME names two different rows");
    mps->objective = name;
    return true;
}

static bool read_sense(Mps *mps, Span word)
{
    bool maximize = span_starts_with(word, "MAX");
    if (!maximize && !span_starts_with(word, "MIN")) return reader_expected(mps->reader, "MIN or MAX", word);
    if (mps->has_sense && maximize != mps->reader->builder.maximize)
        return reader_fail(mps->reader, word.start, "OBJSENSE gives both MIN and MAX");
    mps->reader->builder.maximize = maximize;
    mps->has_sense = true;
    return true;
}

static bool read_setting(Mps *mps, Span value)
{
    return mps->section == MPS_OBJNAME ? read_objective_name(mps, value) : read_sense(mps, value);
}

static bool begin_quadratic(Mps *mps, Span row)
{
    mps->quadratic_row = row.length > 0 ? mps_find_row(mps, row) : OBJECTIVE;
    if (mps->quadratic_row != OBJECTIVE) return true;
    if (span_is(mps->heading, "QCMATRIX"))
        return reader_fail(mps->reader, mps->heading.start,
                           "QCMATRIX is for a row; the objective takes QMATRIX");
    if (mps->objective_form)
        return reader_fail(mps->reader, mps->heading.start, "a second quadratic section for the objective");
    mps->objective_form = mps->section;
    return true;
}

static bool begin_section(Mps *mps, const MpsHeading *heading, const MpsLine *line)
{
    Span argument = line->field[1];
    if (mps->integer)
        reader_warn(mps->reader, line->field[0].start,
                    "the last INTORG has no INTEND, so all columns after it are integer");
    mps->section = heading->section;
    mps->heading = line->field[0];
    mps->set = (Span){0};
    if (mps->section == MPS_TRIANGLE || mps->section == MPS_MATRIX) return begin_quadratic(mps, argument);
    bool setting = mps->section == MPS_OBJSENSE || mps->section == MPS_OBJNAME;
    return !setting || argument.length == 0 || read_setting(mps, argument);
}

static bool read_line(Mps *mps, Span text)
{
    MpsLine line;
    split_free(mps, text, &line);
    if (span_starts_with(text, "*SENSE:Max"))
        reader_warn(mps->reader, text.start,
                    "this comment does not set the sense; use OBJSENSE or --sense max");
    if (line.count == 0 || text.start[0] == '*' || span_is(line.field[0], "*")) return true;
    const MpsHeading *heading = heading_of(mps, &line, line.field[0].start > text.start);
    if (heading) return begin_section(mps, heading, &line);
    if (mps->section == MPS_OBJSENSE || mps->section == MPS_OBJNAME)
        return read_setting(mps, span_trim(text));
    if (mps->section == MPS_UNSUPPORTED)
        return reader_refuse(mps->reader, text.start, "%s are not supported, such as '%s'",
                             find_heading(mps->heading)->things, span_printable(span_trim(text)).text);
    if (mps->section < MPS_ROWS || (line.count == 1 && line.field[0].start == text.start))
        return reader_expected(mps->reader, "a section such as ROWS, COLUMNS or ENDATA", line.field[0]);
    return (!mps->fixed || split_fixed(mps, text, &line)) && mps_read_entry(mps, &line);
}

/* Some writers put the quadratic part after a first ENDATA. Prose there is harmless, but a section is not. */
static bool check_after_end(Reader *reader)
{
    while (reader_next_line(reader, "*")) {
        Span word = reader_word(reader);
        const MpsHeading *heading = find_heading(word);
        if (heading && heading->section != MPS_END)
            return reader_fail(reader, word.start, "the section %s comes after ENDATA", heading->word);
        if (!heading) reader_warn(reader, word.start, "the text after ENDATA is ignored");
    }
    return !reader->error;
}

static bool read_in_layout(Reader *reader, bool fixed)
{
    Mps mps = {.reader = reader, .fixed = fixed, .constant = NAN};
    reader->sought[0] = &reader->builder.variable_names;
    reader->sought[1] = &reader->builder.row_names;
    for (Span line; mps.section != MPS_END;) {
        if (!span_take_line(&reader->rest, &line)) return reader_expected(reader, "ENDATA", reader->rest);
        if (!reader_advance(reader, line.start) || !read_line(&mps, line)) return false;
    }
    return check_after_end(reader) && mps_finish(&mps);
}

/* A fixed file is also a free one, unless a name holds a space, and then the free reading fails. If both
 * fail, the one that got further knows the cause. */
bool read_mps(Reader *reader)
{
    if (read_in_layout(reader, false) || reader->error != MBQP_ERROR_MALFORMED) return !reader->error;
    mbqp_message *message = reader->text.message;
    mbqp_message free_cause = message ? *message : (mbqp_message){""};
    const char *free_line_end = reader->failed_at + strcspn(reader->failed_at, "\n");
    reader_rewind(reader);
    if (read_in_layout(reader, true)) return true;
    if (message && reader->error == MBQP_ERROR_MALFORMED && reader->failed_at <= free_line_end)
        *message = free_cause;
    return false;
}
