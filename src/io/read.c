/* From a file to a model: the steps that are the same for every format. */
#include "io/nl.h"

static const struct {
    const char *names; /* also its extensions */
    bool (*read)(Reader *reader);
} formats[] = {[FORMAT_LP] = {"lp", read_lp},
               [FORMAT_MPS] = {"mps|qps", read_mps},
               [FORMAT_QPLIB] = {"qplib", read_qplib},
               [FORMAT_MAXCUT] = {"maxcut", read_triplets},
               [FORMAT_ORLIB] = {"orlib", read_triplets},
               [FORMAT_QBSOLV] = {"qbsolv|qubo", read_triplets},
               [FORMAT_NL] = {"nl", read_nl}};

static Format format_called(Span name)
{
    for (size_t k = FORMAT_LP; k < sizeof formats / sizeof *formats; k++)
        if (span_is_among(name, formats[k].names)) return (Format)k;
    return FORMAT_AUTO;
}

bool format_from_name(const char *name, Format *format)
{
    *format = format_called(span_of(name));
    return *format != FORMAT_AUTO;
}

Format format_of_path(const char *path)
{
    const char *end = path + strlen(path), *start = end;
    if (end - path >= 3 && span_is(span_of(end - 3), ".gz")) start = end -= 3;
    while (start > path && start[-1] != '.') start--;
    return start > path ? format_called(span_between(start, end)) : FORMAT_AUTO;
}

/* By the first lines; FORMAT_AUTO if they say nothing. Nothing tells maxcut from orlib. */
static Format format_of_content(Span text)
{
    enum { QPLIB_SENSE_LINE = 2 };
    int count = 0;
    for (Span line, word; count <= QPLIB_SENSE_LINE && span_take_line(&text, &line);) {
        if (!span_take_word(&line, &word) || strchr("#!%", word.start[0]) || span_is(word, "c")) continue;
        bool sense = span_is_among(word, "min|max") || span_starts_with(word, "minim") ||
                     span_starts_with(word, "maxim");
        if (count == 0 && (word.start[0] == '\\' || sense)) return FORMAT_LP;
        if (count == 0 && (word.start[0] == '*' || span_is_among(word, "NAME|ROWS|OBJSENSE")))
            return FORMAT_MPS;
        if (count == 0 && span_is(word, "p") && span_starts_with(span_trim(line), "qubo"))
            return FORMAT_QBSOLV;
        if (count == 0 && word.length == 2 && strchr("gb", word.start[0]) && char_is_digit(word.start[1]) &&
            line.length > 1 && char_is_digit(line.start[1]))
            return FORMAT_NL;
        if (count++ == QPLIB_SENSE_LINE && sense) return FORMAT_QPLIB;
    }
    return FORMAT_AUTO;
}

static bool read_text(Reader *reader, Source source, ReadOptions options)
{
    Text *text = &reader->text;
    Format format = options.format || !source.path ? options.format : format_of_path(source.path);
    bool binary =
        nl_is_binary(text_span(text)) && (format ? format : format_of_content(text_span(text))) == FORMAT_NL;
    if (!binary) reader->error = text_decode(text, reader->budget);
    if (reader->error) return false;
    if (span_trim(text_span(text)).length == 0) return reader_fail(reader, text->start, "the file is empty");
    reader->format = format ? format : format_of_content(text_span(text));
    if (reader->format == FORMAT_AUTO)
        return reader_stop(
            reader, MBQP_ERROR_ARGUMENT, NULL,
            "cannot tell the format; give --format lp, mps, qplib, maxcut, orlib, qbsolv or nl");
    reader_rewind(reader);
    if (!formats[reader->format].read(reader) || !reader_has_memory(reader)) return false;
    if (options.sense != SENSE_OF_FILE) reader->builder.maximize = options.sense == SENSE_MAXIMIZE;
    for (int j = 0; j < reader->builder.n; j++) {
        BuilderVariable *variable = &reader->builder.variables[j];
        variable->type = narrowest_type(variable->type, variable->lower, variable->upper);
    }
    return reader_finish_logic(reader) && reader_fold_objective_row(reader) && reader_poll(reader, text->end);
}

static bool build(Reader *reader, Model *model)
{
    bool has_extras = reader->extras.objective_variable.name || reader->extras.is_ampl;
    const Extras *extras = has_extras ? CLONE(&reader->builder.arena, Extras, &reader->extras, 1) : NULL;
    reader->builder.budget = reader->budget;
    mbqp_error error = builder_finish(&reader->builder, model);
    reader->builder.arena.failed = error == MBQP_ERROR_MEMORY;
    if (error) return reader_poll(reader, reader->text.end); /* which tells the two causes apart */
    model->extras = extras;
    return true;
}

mbqp_error model_read(Source source, ReadOptions options, const Budget *budget, Model *model,
                      mbqp_message *message)
{
    *model = (Model){0};
    Reader reader = {.builder = {.arena = budget_arena(budget)},
                     .scratch = budget_arena(budget),
                     .budget = budget,
                     .log = options.log};
    reader.error = text_load_bytes(&reader.text, source, budget, message);
    if (!reader.error) read_text(&reader, source, options);
    /* The text is as large as the model, so it goes before the matrices are made. */
    reader.sought[0] = reader.sought[1] = NULL;
    text_free(&reader.text);
    arena_free(&reader.scratch);
    if (!reader.error) build(&reader, model);
    builder_free(&reader.builder);
    return reader.error;
}
