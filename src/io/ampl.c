#include "io/ampl.h"

#include "base/output.h"

#include <math.h>

/* Where variable j of the model stands in the file, which may also have had an objective variable. */
static int position_in_file(const Model *model, int j)
{
    const ObjectiveVariable *t = model_objective_variable(model);
    return j + (t && j >= t->position);
}

bool ampl_start(const Model *model, double *x)
{
    const double *start = model->extras ? model->extras->ampl.start : NULL;
    bool any = false;
    for (int j = 0; j < model->n; j++) {
        x[j] = start ? start[position_in_file(model, j)] : NAN;
        any |= !isnan(x[j]);
    }
    return any;
}

/* The options, then how many rows and variables there are, and how many values follow for each. With a
 * tolerance, the count of options is given as two more than it is. */
static void write_counts(Output *output, const AmplHeader *header, bool has_values)
{
    output_printf(output, "Options\n%d\n", header->option_count + 2 * ampl_has_tolerance(header));
    for (int k = 0; k < header->option_count; k++) output_printf(output, "%d\n", header->options[k]);
    output_printf(output, "%d\n0\n%d\n%d\n", header->rows, header->variables,
                  has_values ? header->variables : 0);
    if (ampl_has_tolerance(header))
        output_printf(output, "%s\n", number_format(header->bound_tolerance).text);
}

static void write_values(Output *output, const Model *model, const double *x)
{
    const ObjectiveVariable *t = model_objective_variable(model);
    for (int j = 0; j <= model->n; j++) {
        if (t && j == t->position)
            output_printf(output, "%s\n", number_format(objective_variable_value(t, x)).text);
        if (j < model->n) output_printf(output, "%s\n", number_format(x[j]).text);
    }
}

mbqp_error ampl_write_solution(const Model *model, const double *x, int result, const char *report,
                               const char *path, mbqp_message *message)
{
    static const AmplHeader usual = {.option_count = 3, .options = {1, 1, 0}};
    if (model && !(model->extras && model->extras->is_ampl))
        return fail_with(message, MBQP_ERROR_ARGUMENT, "the model was not read from an .nl file");
    Output output;
    mbqp_error error = output_open(&output, path, message);
    if (error) return error;
    output_bytes(&output, report, strcspn(report, "\n"));
    output_text(&output, "\n\n");
    write_counts(&output, model ? &model->extras->ampl : &usual, model && x);
    if (model && x) write_values(&output, model, x);
    output_printf(&output, "objno 0 %d\n", result);
    return output_close(&output);
}
