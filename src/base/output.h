/* Output. A file is written under a temporary name and then renamed, so that whoever opens it, even after
 * a kill, finds the old content or the new, and never a part:
 *
 *     Output output;
 *     mbqp_error error = output_open_within(&output, path, budget, message);
 *     if (error) return error;
 *     output_printf(&output, "%s %s\n", name, number_format(value).text);
 *     return output_close(&output);
 *
 * A failure to write sticks, and output_close reports it. A path that ends in ".gz" is gzipped. A symbolic
 * link is followed, not replaced. "-" is standard output; it, devices and pipes are written in place. */
#ifndef MBQP_BASE_OUTPUT_H
#define MBQP_BASE_OUTPUT_H

#include "base/number.h"

enum { OUTPUT_BUFFER_ROOM = 8192 }; /* enough to make system calls rare; the value hardly matters */

/* The fields are private. Only a gzipped output allocates, so a solution can be saved with no memory left. */
typedef struct {
    const char *path;
    char target[PATH_ROOM];    /* the file that `path` leads to */
    char temporary[PATH_ROOM]; /* empty when writing in place */
    int descriptor;
    int failure; /* the first errno */
    struct z_stream_s *gzip;
    Arena arena;
    mbqp_message *message;
    size_t used;
    char buffer[OUTPUT_BUFFER_ROOM];
} Output;

/* Refuses a path that leads to the same file as `other`, an input or an output, whether or not that exists
 * yet. Either may be NULL. */
mbqp_error output_check_apart(const char *path, const char *other, mbqp_message *message);

/* Says before a long run whether `path` can be written and is apart from `input`, and leaves nothing
 * behind. */
mbqp_error output_check(const char *path, const char *input, mbqp_message *message);

/* True if each output to `path` follows the last, as on a terminal or a pipe, instead of replacing it. */
bool output_is_stream(const char *path);

/* `path` must last until the output is closed. After a failure there is nothing to close. A named pipe that
 * has no reader by the end of the budget is a failure; with NULL for the budget, only a signal ends the wait.
 */
mbqp_error output_open_within(Output *output, const char *path, const Budget *budget, mbqp_message *message);

void output_bytes(Output *output, const void *bytes, size_t size);
void output_text(Output *output, const char *string);

/* One call makes less than OUTPUT_BUFFER_ROOM bytes. %f and %g follow the locale: use number_format. */
void output_printf(Output *output, const char *format, ...) PRINTF_LIKE(2);

/* Puts the file in place, or reports the first failure and leaves the old file as it was. */
mbqp_error output_close(Output *output);

/* A draft is a file with no name, for a part of the output to `path` that is ready before its beginning is.
 * It lies beside that file, or for a stream in $TMPDIR. Write to it as to any output, and discard it in the
 * end. */
mbqp_error output_open_draft(Output *draft, const char *path, const Budget *budget, mbqp_message *message);

/* Adds all of the draft, which then takes no more. A gzipped one becomes a member of the file (RFC 1952). */
void output_append(Output *output, Output *draft);

/* Harmless for `{0}`, and when repeated. */
void output_discard(Output *draft);

#endif
