/* From a model to a file: the steps that are the same for every format. */
#include "io/extras.h"
#include "io/format.h"
#include "io/writer.h"

#include <math.h>

void put_text(Writer *writer, const char *text)
{
    size_t length = strlen(text);
    output_bytes(&writer->output, text, length);
    writer->column = length > 0 && text[length - 1] == '\n' ? 0 : writer->column + length;
}

void put_number(Writer *writer, double value)
{
    put_text(writer, number_format(isinf(value) ? copysign(1e30, value) : value).text);
}

static void put_name(Writer *writer, const Names *names, const char *letter, int position)
{
    if (position >= names->count) {
        put_text(writer, letter);
        put_number(writer, position + 1);
    } else if (writer->has_escapes) {
        writer->column += write_name(&writer->output, names, names_at(names, position), writer->spelling);
    } else {
        put_text(writer, names_at(names, position));
    }
}

void put_variable(Writer *writer, int j)
{
    put_name(writer, &writer->model->variable_names, "x", j);
}

void put_row(Writer *writer, int i)
{
    put_name(writer, &writer->model->row_names, "r", i);
}

int first_above_diagonal(const Model *model, int j)
{
    int k = model->H.start[j];
    while (k < model->H.start[j + 1] && model->H.index[k] < j) k++;
    return k;
}

bool has_quadratic_terms(const Model *model)
{
    for (int j = 0; j < model->n; j++)
        if (model->H_diagonal[j] != 0) return true;
    return sparse_nonzeros(&model->H) > 0;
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

static void warn_of_objective_variable(const Model *model, const Log *log)
{
    const ObjectiveVariable *t = model_objective_variable(model);
    if (t)
        log_line(log, LOG_WARNING,
                 "'%s' and the row that defines it are written as the objective: the new file has no such "
                 "variable, and its solutions must not list it",
                 span_printable(span_of(t->name)).text);
}

/* An MPS row is a side and a width, so its sides cannot cross. */
static mbqp_error check_mps_rows(const Model *model, mbqp_message *message)
{
    NameBuffer buffer;
    for (int i = 0; i < model->m; i++)
        if (model->row_lower[i] > model->row_upper[i])
            return fail_with(message, MBQP_ERROR_UNSUPPORTED,
                             "MPS cannot hold row '%s', whose lower side is above its upper",
                             span_printable(span_of(model_row_name(model, i, &buffer))).text);
    return MBQP_OK;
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
    mbqp_error error = format == FORMAT_MPS ? check_mps_rows(model, message) : MBQP_OK;
    if (!error) error = output_open(&writer.output, path, message);
    if (error) return error;
    warn_of_objective_variable(model, log);
    find_escapes(&writer, &model->variable_names, "variable", log);
    find_escapes(&writer, &model->row_names, "row", log);
    if (format == FORMAT_LP) write_lp(&writer);
    if (format == FORMAT_MPS) write_mps(&writer);
    if (format == FORMAT_QPLIB) write_qplib(&writer);
    return output_close(&writer.output);
}
