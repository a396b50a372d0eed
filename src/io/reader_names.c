/* The names of variables and rows, while a model is read. */
#include "io/reader.h"

#include <stdio.h>

enum { NAMES_BETWEEN_POLLS = 4096 };

static bool check_length(Reader *reader, Span name)
{
    return name.length <= LONGEST_NAME ||
           reader_fail(reader, name.start, "a name is longer than the limit of %d bytes", LONGEST_NAME);
}

static bool append(Reader *reader, Names *names, Arena *arena, Span name)
{
    return names_add(names, arena, name.start, name.length) || reader_has_memory(reader);
}

static bool contains(const Names *names, Span name)
{
    return find_name(names, name) >= 0;
}

bool reader_add_name(Reader *reader, Names *names, Span name)
{
    if (reader->text.legacy && !reader->error)
        for (size_t k = 0; k < name.length; k++)
            if ((unsigned char)name.start[k] >= 0x80)
                reader_warn(reader, name.start,
                            "the file is not UTF-8; names such as '%s' are read as Windows-1252",
                            span_printable(name).text);
    return check_length(reader, name) && append(reader, names, &reader->builder.arena, name);
}

/* r7 for the seventh row, or r7_2, r7_3, ... if the file uses that name for another. */
static bool add_made_up_name(Reader *reader, Names *names, const Names *given, char letter)
{
    char name[32];
    int length = snprintf(name, sizeof name, "%c%d", letter, names->count + 1);
    for (int copy = 2; contains(given, span_of(name)); copy++)
        snprintf(name + length, sizeof name - (size_t)length, "_%d", copy);
    return append(reader, names, &reader->builder.arena, span_of(name));
}

static bool goes_on(Reader *reader, int k)
{
    return !reader->error && (k % NAMES_BETWEEN_POLLS != 0 || reader_poll(reader, reader->text.end));
}

bool reader_name_all(Reader *reader, Names *names, const Span *labels, int count, char letter)
{
    Names given = {0};
    for (int k = 0; k < count && goes_on(reader, k); k++)
        if (labels[k].length > 0 && !contains(&given, labels[k]) && check_length(reader, labels[k]))
            append(reader, &given, &reader->scratch, labels[k]);
    for (int k = 0; k < count && given.count > 0 && goes_on(reader, k); k++) {
        bool repeated = labels[k].length > 0 && contains(names, labels[k]);
        if (repeated)
            reader_warn(reader, labels[k].start, "the name '%s' is used twice; the second becomes %c%d",
                        span_printable(labels[k]).text, letter, k + 1);
        if (labels[k].length > 0 && !repeated)
            reader_add_name(reader, names, labels[k]);
        else
            add_made_up_name(reader, names, &given, letter);
    }
    return !reader->error;
}

Printable reader_variable_name(const Reader *reader, int j)
{
    NameBuffer buffer;
    Model named = {.variable_names = reader->builder.variable_names};
    return span_printable(span_of(model_variable_name(&named, j, &buffer)));
}

Printable reader_row_name(const Reader *reader, int i)
{
    NameBuffer buffer;
    Model named = {.row_names = reader->builder.row_names};
    return span_printable(span_of(model_row_name(&named, i, &buffer)));
}
