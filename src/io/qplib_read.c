/* The QPLIB format (Furini et al., "QPLIB: a library of quadratic programming instances", 2019), in both its
 * editions. Each item has a line, and what follows the item is a comment. A quadratic entry "i j v" adds
 * ½v·xᵢxⱼ, on and off the diagonal. */
#include "io/reader.h"
#include "linalg/vector.h"

typedef struct {
    Reader *reader;
    char objective_kind, variable_kind, row_kind; /* the type code, in lower case */
    bool has_rows;
    int n, m;
    double infinity;
    double *values;     /* the last vector; as long as the longer of n and m */
    const char **place; /* where each of its values stands */
} Qplib;

#define COMMENT_MARKS "!#%"

/* A comment may follow a number without a space. */
static Span next_word(Reader *reader)
{
    Span word = reader_word(reader);
    const char *comment = memchr(word.start, '#', word.length);
    return comment && char_is_digit(word.start[0]) ? span_between(word.start, comment) : word;
}

/* The first word of the next line. An item that is missing is an empty word, which its reader then reports.
 */
static Span next_item(Reader *reader)
{
    reader_next_line(reader, COMMENT_MARKS);
    return next_word(reader);
}

static int read_index(Reader *reader, int size)
{
    return reader_integer(reader, next_word(reader), "an index", 1, size) - 1;
}

static bool read_header(Qplib *file)
{
    Reader *reader = file->reader;
    next_item(reader); /* the name */
    Span code = next_item(reader);
    if (code.length != 3 || !strchr("ldcq", char_lower(code.start[0])) ||
        !strchr("cbmig", char_lower(code.start[1])) || !strchr("nbldcq", char_lower(code.start[2])))
        return reader_expected(reader, "a type code such as QBL", code);
    file->objective_kind = char_lower(code.start[0]);
    file->variable_kind = char_lower(code.start[1]);
    file->row_kind = char_lower(code.start[2]);
    file->has_rows = !strchr("nb", file->row_kind);
    Span sense = next_item(reader);
    reader->builder.maximize = span_starts_with(sense, "max");
    if (!reader->builder.maximize && !span_starts_with(sense, "min"))
        return reader_expected(reader, "'minimize' or 'maximize'", sense);
    file->n = reader_dimension(reader, next_item(reader), "the number of variables");
    if (file->has_rows) file->m = reader_dimension(reader, next_item(reader), "the number of rows");
    file->values = NEW(&reader->scratch, double, larger_int(file->n, file->m));
    file->place = NEW(&reader->scratch, const char *, larger_int(file->n, file->m));
    return reader_extend(reader, code.start, file->n, file->m);
}

/* A count, and lines of "[row] variable [variable] value". */
static void read_terms(Qplib *file, const char *what, bool in_rows, bool quadratic)
{
    Reader *reader = file->reader;
    for (int left = reader_entry_count(reader, next_item(reader), what, 3); left > 0; left--) {
        reader_next_line(reader, COMMENT_MARKS);
        const char *at = reader->line.start;
        int i = in_rows ? read_index(reader, file->m) : OBJECTIVE;
        int j = read_index(reader, file->n);
        int k = quadratic ? read_index(reader, file->n) : NO_FACTOR;
        double value = reader_coefficient(reader, next_word(reader));
        if (!reader_add_term(reader, i, (Triplet){j, k, quadratic ? value / 2 : value}, at)) return;
    }
}

/* A default, a count, and lines of "index value". */
static void read_vector(Qplib *file, int size, double (*read_value)(Reader *reader, Span word))
{
    Reader *reader = file->reader;
    Span usual = next_item(reader);
    vector_fill(size, read_value(reader, usual), file->values);
    for (int k = 0; k < size; k++) file->place[k] = usual.start;
    for (int left = reader_entry_count(reader, next_item(reader), "the number of entries", 2); left > 0;
         left--) {
        reader_next_line(reader, COMMENT_MARKS);
        int k = read_index(reader, size);
        if (reader->error) return;
        file->place[k] = reader->line.start;
        file->values[k] = read_value(reader, next_word(reader));
    }
}

static void read_objective(Qplib *file)
{
    Reader *reader = file->reader;
    if (file->objective_kind != 'l') read_terms(file, "the number of quadratic terms", false, true);
    read_vector(file, file->n, reader_coefficient);
    for (int j = 0; j < file->n; j++) builder_add_linear(&reader->builder, j, file->values[j]);
    reader->builder.constant = reader_coefficient(reader, next_item(reader));
}

/* A vector of lower or of upper limits, in which the file's own value stands for infinity. */
static void read_limits(Qplib *file, int size, bool upper)
{
    read_vector(file, size, reader_bound);
    for (int k = 0; k < size; k++) {
        double *value = &file->values[k];
        if (fabs(*value) >= file->infinity) *value = copysign(INFINITY, *value);
        reader_check_interval(file->reader, file->place[k], upper ? 0 : *value, upper ? *value : 0);
    }
}

static void read_rows(Qplib *file)
{
    Reader *reader = file->reader;
    if (strchr("dcq", file->row_kind)) read_terms(file, "the number of quadratic terms in rows", true, true);
    if (file->has_rows) read_terms(file, "the number of linear terms in rows", true, false);
    Span word = next_item(reader);
    file->infinity = reader_bound(reader, word);
    if (file->infinity <= 0) reader_expected(reader, "a positive value for infinity", word);
    if (!file->has_rows) return;
    read_limits(file, file->m, false);
    for (int i = 0; i < file->m; i++) reader->builder.rows[i].lower = file->values[i];
    read_limits(file, file->m, true);
    for (int i = 0; i < file->m; i++) reader->builder.rows[i].upper = file->values[i];
}

enum { CONTINUOUS, INTEGER, BINARY };

static double read_type(Reader *reader, Span word)
{
    return reader_integer(reader, word, "a variable's type", CONTINUOUS, BINARY);
}

/* The kind is continuous, binary, integer, or one of two mixtures, which list the types. */
static void read_variables(Qplib *file)
{
    BuilderVariable *variables = file->reader->builder.variables;
    char kind = file->variable_kind;
    if (kind != 'b') {
        read_limits(file, file->n, false);
        for (int j = 0; j < file->n; j++) variables[j].lower = file->values[j];
        read_limits(file, file->n, true);
        for (int j = 0; j < file->n; j++) variables[j].upper = file->values[j];
    }
    if (kind == 'm' || kind == 'g')
        read_vector(file, file->n, read_type);
    else
        vector_fill(file->n, kind == 'c' ? CONTINUOUS : kind == 'b' ? BINARY : INTEGER, file->values);
    for (int j = 0; j < file->n; j++) {
        if (file->values[j] == INTEGER) reader_declare_integer(file->reader, j);
        if (file->values[j] == BINARY) variables[j].type = VARIABLE_BINARY;
    }
}

static bool read_names(Reader *reader, Names *names, int size, char letter)
{
    Span word = next_item(reader);
    if (size == 0 && word.length == 0) return true; /* the 2018 edition has no count for rows that it lacks */
    int count = reader_entry_count(reader, word, "the number of names", 2);
    if (count == 0) return !reader->error;
    Span *labels = NEW(&reader->scratch, Span, size);
    for (int k = 0; k < count; k++) {
        reader_next_line(reader, COMMENT_MARKS);
        int index = read_index(reader, size);
        if (!reader_has_memory(reader)) return false;
        labels[index] = reader_word(reader);
        if (labels[index].length == 0) return reader_expected(reader, "a name", labels[index]);
    }
    return reader_name_all(reader, names, labels, size, letter);
}

bool read_qplib(Reader *reader)
{
    Qplib file = {.reader = reader};
    if (!read_header(&file)) return false;
    read_objective(&file);
    read_rows(&file);
    read_variables(&file);
    /* The starting point and its multipliers are no part of the model. */
    read_vector(&file, file.n, reader_bound);
    if (file.has_rows) read_vector(&file, file.m, reader_bound);
    read_vector(&file, file.n, reader_bound);
    read_names(reader, &reader->builder.variable_names, file.n, 'x');
    read_names(reader, &reader->builder.row_names, file.m, 'r');
    Span extra = next_item(reader);
    return extra.length == 0 ? !reader->error : reader_expected(reader, "the end of the file", extra);
}
