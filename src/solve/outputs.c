#include "solve/outputs.h"

#include "base/output.h"
#include "io/io.h"

#include <stdio.h>

typedef struct {
    char text[OUTPUT_PATH_ROOM];
} PoolPath;

static PoolPath pool_path(const Options *options, int rank)
{
    PoolPath path;
    snprintf(path.text, sizeof path.text, "%s%d.sol", options->pool_prefix, rank + 1);
    return path;
}

/* Two outputs that do not exist yet can be told apart by their names alone. */
static mbqp_error check_apart(const char *path, const char *other, mbqp_message *message)
{
    if (!path || !other || output_is_stream(path)) return MBQP_OK;
    if (strcmp(path, other) != 0) return output_check(path, other, message);
    return fail_with(message, MBQP_ERROR_ARGUMENT, "%s: one file cannot serve two options",
                     span_printable(span_of(path)).text);
}

mbqp_error outputs_check(const Options *options, const char *model_path, mbqp_message *message)
{
    const char *paths[] = {options->solution, options->trace, options->certificate};
    mbqp_error error = MBQP_OK;
    for (int k = 0; k < 3 && !error; k++) {
        if (paths[k]) error = output_check(paths[k], model_path, message);
        if (!error) error = check_apart(paths[k], paths[(k + 1) % 3], message);
        if (!error && k > 0) error = check_apart(paths[k], options->start, message);
    }
    for (int rank = 0; options->pool_prefix && rank < options->pool_size && !error; rank++)
        error = output_check(pool_path(options, rank).text, model_path, message);
    return error;
}

static mbqp_error save_trace(const Progress *progress, const char *path, mbqp_message *message)
{
    Output output;
    mbqp_error error = output_open_within(&output, path, progress->budget, message);
    if (error) return error;
    output_text(&output, "seconds,objective,source\n");
    for (int k = 0; k < progress->improvements; k++) {
        Improvement row = progress->trace[k];
        output_printf(&output, "%s,%s,%s\n", number_format_fixed(row.seconds, 6).text,
                      number_format(row.objective).text, row.source);
    }
    return output_close(&output);
}

static bool is_wanted(const char *path, Occasion occasion)
{
    return path && (occasion == OUTPUTS_AT_THE_END || !output_is_stream(path));
}

mbqp_error outputs_save(const Progress *progress, Occasion occasion, mbqp_message *message)
{
    const Options *options = &progress->solver->options;
    const SolutionPool *pool = &progress->solver->results.pool;
    mbqp_error error = MBQP_OK;
    if (is_wanted(options->solution, occasion) && pool->count > 0)
        error =
            solution_write(progress->model, pool->ranked[0].x, options->solution, progress->budget, message);
    if (!error && is_wanted(options->trace, occasion)) error = save_trace(progress, options->trace, message);
    if (occasion != OUTPUTS_AT_THE_END || !options->pool_prefix) return error;
    for (int rank = 0; rank < pool->count && !error; rank++)
        error = solution_write(progress->model, pool->ranked[rank].x, pool_path(options, rank).text,
                               progress->budget, message);
    return error;
}
