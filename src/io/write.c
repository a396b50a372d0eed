/* From a model to a file: the steps that are the same for every format. */
#include "io/writer.h"

#include <assert.h>
#include <math.h>

static void put_span(Writer *writer, Span text)
{
    output_bytes(&writer->output, text.start, text.length);
    writer->column = text.length > 0 && span_end(text)[-1] == '\n' ? 0 : writer->column + text.length;
}

/* A model without names has x1, x2, ... and r1, r2, ... */
static void put_name(Writer *writer, const Names *names, const char *letter, int index)
{
    if (index == OBJECTIVE) {
        put_span(writer, span_of(writer->objective.text));
    } else if (index >= names->count) {
        put_span(writer, span_of(letter));
        put_span(writer, span_of(number_format(index + 1).text));
    } else if (writer->has_escapes) {
        writer->column += write_name(&writer->output, names, names_at(names, index), writer->spelling);
    } else {
        put_span(writer, span_of(names_at(names, index)));
    }
}

void put(Writer *writer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    for (const char *c = format; *c;) {
        const char *text = c;
        while (*c && *c != '%') c++;
        if (c > text) put_span(writer, span_between(text, c));
        if (!*c) break;
        size_t column = 0;
        while (char_is_digit(*++c)) column = 10 * column + (size_t)(*c - '0');
        for (bool space = column > 0; space; space = writer->column < column) put_span(writer, span_of(" "));
        char kind = *c++;
        assert(strchr("sxiudg", kind));
        if (kind == 's') put_span(writer, span_of(va_arg(arguments, const char *)));
        if (kind == 'x') put_name(writer, &writer->model->variable_names, "x", va_arg(arguments, int));
        if (kind == 'i') put_name(writer, &writer->model->row_names, "r", va_arg(arguments, int));
        if (kind == 'u') put_name(writer, &writer->model->logic.set_names, "s", va_arg(arguments, int));
        if (kind != 'd' && kind != 'g') continue;
        double value = kind == 'd' ? va_arg(arguments, int) : va_arg(arguments, double);
        put_span(writer, span_of(number_format(isinf(value) ? copysign(1e30, value) : value).text));
    }
    va_end(arguments);
}

/* xᵀHx = Σ Hⱼⱼ·xⱼ² + Σ 2Hⱼₖ·xⱼxₖ over k > j */
void write_products(Writer *writer, void (*write)(Writer *writer, int j, int k, double value))
{
    const Model *model = writer->model;
    const Sparse *H = &model->H;
    for (int j = 0; j < model->n; j++) {
        if (model->H_diagonal[j] != 0) write(writer, j, j, model_user_value(model, model->H_diagonal[j]));
        for (int k = H->start[j]; k < H->start[j + 1]; k++)
            if (H->index[k] > j) write(writer, j, H->index[k], model_user_value(model, 2 * H->value[k]));
    }
}

int count_quadratic_terms(const Model *model)
{
    int count = sparse_nonzeros(&model->H) / 2;
    for (int j = 0; j < model->n; j++) count += model->H_diagonal[j] != 0;
    return count;
}

static void find_escapes(Writer *writer, const Names *names, const char *kind, const Log *log)
{
    int count = 0;
    const char *example = NULL;
    for (int k = 0; k < names->count; k++)
        if (name_needs_escapes(names, names_at(names, k), writer->spelling) && count++ == 0)
            example = names_at(names, k);
    writer->has_escapes |= count > 0;
    if (count > 0)
        log_line(
            log, LOG_WARNING,
            "the format cannot hold %d of the %s names, such as '%s': they are written with %%XX escapes",
            count, kind, span_printable(span_of(example)).text);
}

static void warn_of_changes(Writer *writer, const Log *log)
{
    const Model *model = writer->model;
    const ObjectiveVariable *t = model_objective_variable(model);
    if (t)
        log_line(log, LOG_WARNING,
                 "'%s' and the row that defines it are written as the objective: the new file has no such "
                 "variable, and its solutions must not list it",
                 span_printable(span_of(t->name)).text);
    find_escapes(writer, &model->variable_names, "variable", log);
    find_escapes(writer, &model->row_names, "row", log);
    find_escapes(writer, &model->logic.set_names, "set", log);
}

mbqp_error model_write(const Model *model, const char *path, Format format, const Log *log,
                       mbqp_message *message)
{
    if (format == FORMAT_AUTO) format = strcmp(path, "-") == 0 ? FORMAT_LP : format_of_path(path);
    if (format != FORMAT_LP && format != FORMAT_MPS && format != FORMAT_QPLIB)
        return fail_with(message, MBQP_ERROR_ARGUMENT,
                         "%s: a model is written as .lp, .mps or .qplib, with or without .gz",
                         span_printable(span_of(path)).text);
    Writer writer = {.model = model, .spelling = format == FORMAT_LP ? SPELLING_LP : SPELLING_WORD};
    Arena scratch = {0};
    mbqp_error error = MBQP_OK;
    if (format == FORMAT_MPS) error = prepare_mps(&writer, &scratch, message);
    if (format == FORMAT_QPLIB) error = prepare_qplib(&writer, message);
    if (!error) error = output_open_within(&writer.output, path, NULL, message);
    if (!error) {
        warn_of_changes(&writer, log);
        (format == FORMAT_LP ? write_lp : format == FORMAT_MPS ? write_mps : write_qplib)(&writer);
        error = output_close(&writer.output);
    }
    arena_free(&scratch);
    return error;
}
