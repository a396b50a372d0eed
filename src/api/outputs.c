/* The files that a solve writes: the solution, the trace, the certificate, the proof and the pool. */
#include "api/progress.h"
#include "base/output.h"

#include <stdio.h>
#include <unistd.h>

static const char *pool_path(const Options *options, int rank, char path[PATH_ROOM])
{
    snprintf(path, PATH_ROOM, "%s%d.sol", options->pool_prefix, rank + 1);
    return path;
}

mbqp_error mbqp_check_outputs(const mbqp_solver *solver, const char *const *others, int count,
                              mbqp_message *message)
{
    enum { SINGLES = 4 };
    const Options *options = &solver->options;
    const char *singles[SINGLES] = {options->solution, options->trace, options->certificate, options->proof};
    mbqp_error error = MBQP_OK;
    for (int k = 0; k < SINGLES + (options->pool_prefix ? options->pool_size : 0) && !error; k++) {
        char buffer[PATH_ROOM];
        const char *path = k < SINGLES ? singles[k] : pool_path(options, k - SINGLES, buffer);
        for (int other = 0; other < count && !error; other++)
            error = output_check_apart(path, others[other], message);
        if (!error && path) error = output_check(path, options->debug_solution, message);
        /* The solution may replace the start, which is how a search is resumed. */
        if (!error && k > 0) error = output_check_apart(path, options->start, message);
        for (int earlier = 0; earlier < k && earlier < SINGLES && !error; earlier++)
            error = output_check_apart(path, singles[earlier], message);
    }
    return error;
}

static mbqp_error save_trace(const ProgressReport *progress, const char *path, mbqp_message *message)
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

mbqp_error outputs_save(const ProgressReport *progress, bool last, mbqp_message *message)
{
    const Options *options = &progress->solver->options;
    const SolutionPool *pool = &progress->solver->results.pool;
    const Model *model = progress->model;
    mbqp_error error = MBQP_OK;
    if (options->solution && pool->count > 0 && (last || !output_is_stream(options->solution)))
        error = solution_write(model, pool->ranked[0].x, options->solution, progress->budget, message);
    if (!error && options->trace && (last || !output_is_stream(options->trace)))
        error = save_trace(progress, options->trace, message);
    if (!last || !options->pool_prefix) return error;

    char path[PATH_ROOM];
    for (int rank = 0; rank < pool->count && !error; rank++)
        error = solution_write(model, pool->ranked[rank].x, pool_path(options, rank, path), progress->budget,
                               message);
    /* A file of a larger pool would pass for a part of this one, but it is the user's to remove. */
    if (!error && access(pool_path(options, pool->count, path), F_OK) == 0)
        log_line(solver_log(progress->solver), LOG_WARNING,
                 "%s is not from this run, whose pool holds %d solution%s",
                 span_printable(span_of(path)).text, pool->count, plural(pool->count));
    return error;
}
