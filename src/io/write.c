/* From a model to a file: the steps that are the same for every format. */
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

void put_variable(Writer *writer, int j)
{
    NameBuffer buffer;
    const Model *model = writer->model;
    writer->column += write_name(&writer->output, &model->variable_names,
                                 model_variable_name(model, j, &buffer), writer->spelling);
}

void put_row(Writer *writer, int i)
{
    NameBuffer buffer;
    const Model *model = writer->model;
    writer->column +=
        write_name(&writer->output, &model->row_names, model_row_name(model, i, &buffer), writer->spelling);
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

static void warn_of_escapes(const Names *names, const char *kind, Spelling spelling, const Log *log)
{
    int count = 0;
    const char *example = NULL;
    for (int k = 0; k < names->count; k++)
        if (name_needs_escapes(names, names_at(names, k), spelling) && count++ == 0)
            example = names_at(names, k);
    if (count > 0)
        log_line(
            log, LOG_WARNING,
            "the format cannot hold %d of the %s names, such as '%s': they are written with %%XX escapes",
            count, kind, span_printable(span_of(example)).text);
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
    warn_of_escapes(&model->variable_names, "variable", writer.spelling, log);
    warn_of_escapes(&model->row_names, "row", writer.spelling, log);
    if (format == FORMAT_LP) write_lp(&writer);
    if (format == FORMAT_MPS) write_mps(&writer);
    if (format == FORMAT_QPLIB) write_qplib(&writer);
    return output_close(&writer.output);
}
