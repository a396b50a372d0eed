#include "io/format.h"

static const struct {
    const char *name;
    Format format;
} format_names[] = {{"lp", FORMAT_LP},         {"mps", FORMAT_MPS},       {"qps", FORMAT_MPS},
                    {"qplib", FORMAT_QPLIB},   {"maxcut", FORMAT_MAXCUT}, {"orlib", FORMAT_ORLIB},
                    {"qbsolv", FORMAT_QBSOLV}, {"qubo", FORMAT_QBSOLV},   {"nl", FORMAT_NL}};

static Format format_called(Span name)
{
    for (size_t k = 0; k < sizeof format_names / sizeof *format_names; k++)
        if (span_is(name, format_names[k].name)) return format_names[k].format;
    return FORMAT_AUTO;
}

bool format_from_name(const char *name, Format *format)
{
    *format = format_called(span_of(name));
    return *format != FORMAT_AUTO;
}

/* Takes the extension off the end of `path`. It is empty if there is none. */
static Span take_extension(Span *path)
{
    const char *end = span_end(*path);
    const char *start = end;
    while (start > path->start && start[-1] != '.') start--;
    if (start == path->start) return (Span){end, 0};
    *path = span_between(path->start, start - 1);
    return span_between(start, end);
}

Format format_of_path(const char *path)
{
    Span stem = span_of(path ? path : "");
    Span extension = take_extension(&stem);
    return format_called(span_is(extension, "gz") ? take_extension(&stem) : extension);
}

static bool is_sense(Span word)
{
    return span_is(word, "min") || span_is(word, "max") || span_starts_with(word, "minim") ||
           span_starts_with(word, "maxim");
}

Format format_of_content(Span text)
{
    enum { QPLIB_SENSE_LINE = 2 };
    int count = 0;
    for (Span line, word; count <= QPLIB_SENSE_LINE && span_take_line(&text, &line);) {
        if (!span_take_word(&line, &word) || strchr("#!%", word.start[0]) || span_is(word, "c")) continue;
        if (count == 0 && (word.start[0] == '\\' || is_sense(word))) return FORMAT_LP;
        if (count == 0 && (word.start[0] == '*' || span_is(word, "NAME") || span_is(word, "ROWS") ||
                           span_is(word, "OBJSENSE")))
            return FORMAT_MPS;
        if (count == 0 && span_is(word, "p") && span_starts_with(span_trim(line), "qubo"))
            return FORMAT_QBSOLV;
        if (count == 0 && word.length == 2 && strchr("gb", word.start[0]) && char_is_digit(word.start[1]) &&
            line.length > 1 && char_is_digit(line.start[1]))
            return FORMAT_NL;
        if (count++ == QPLIB_SENSE_LINE && is_sense(word)) return FORMAT_QPLIB;
    }
    return FORMAT_AUTO;
}
