/* Atomic replacement of a file: POSIX makes rename() atomic within one file system. */
#include "base/output.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef MBQP_HAVE_ZLIB
#include "base/gzip.h"
#endif

enum {
    LEAST_WAITS =
        10, /* for a pipe's reader, even with no time left, since one may take several pipes in turn */
    MOST_LINKS = 40 /* a longer chain of symbolic links is taken for a loop, as in Linux */
};

static mbqp_error fail_to_write(mbqp_message *message, const char *path, int number, bool opening)
{
    bool machine = !opening || number == ENOSPC || number == EDQUOT || number == EIO || number == EMFILE;
    mbqp_error error = number == ENOMEM ? MBQP_ERROR_MEMORY
                       : machine        ? MBQP_ERROR_SYSTEM
                                        : MBQP_ERROR_ARGUMENT;
    return fail_with(message, error, "%s: cannot write it: %s", span_printable(span_of(path)).text,
                     opening && number == EPIPE ? "nothing reads from the pipe" : system_error(number).text);
}

static bool same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* The descriptor that `path` stands for, or −1. /dev/stdout may lead to a regular file, into which the
 * shell has redirected us, and that file must not be replaced. */
static int named_descriptor(const char *path)
{
    if (strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0) return STDOUT_FILENO;
    if (strcmp(path, "/dev/stderr") == 0) return STDERR_FILENO;
    bool numbered =
        span_starts_with(span_of(path), "/dev/fd/") || span_starts_with(span_of(path), "/proc/self/fd/");
    long long number = -1;
    if (numbered) number_parse_integer(span_of(strrchr(path, '/') + 1), &number);
    return number >= 0 && number == (int)number ? (int)number : -1;
}

bool output_is_stream(const char *path)
{
    struct stat status;
    if (named_descriptor(path) >= 0) return true;
    return stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode);
}

static int directory_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash + 1 - path) : 0;
}

/* Sets `target` to the end of the chain of links, which need not exist yet. Returns an errno, as do the
 * functions below. */
static int follow_links(const char *path, char target[PATH_ROOM])
{
    if (snprintf(target, PATH_ROOM, "%s", path) >= PATH_ROOM) return ENAMETOOLONG;
    for (int links = 0; links < MOST_LINKS; links++) {
        char link[PATH_ROOM];
        ssize_t length = readlink(target, link, PATH_ROOM);
        if (length <= 0) return errno == EINVAL || (errno == ENOENT && *target) ? 0 : errno;
        int kept = link[0] == '/' ? 0 : directory_length(target);
        if (kept + length >= PATH_ROOM) return ENAMETOOLONG;
        memcpy(target + kept, link, (size_t)length);
        target[kept + length] = '\0';
    }
    return ELOOP;
}

/* It lies beside the target, under the first name that no other thread has taken. */
static int create_temporary(Output *output)
{
    for (int attempt = 0;; attempt++) {
        if (snprintf(output->temporary, PATH_ROOM, "%.*s.mbqp-%ld-%d.tmp", directory_length(output->target),
                     output->target, (long)getpid(), attempt) >= PATH_ROOM)
            return ENAMETOOLONG;
        output->descriptor = open(output->temporary, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (output->descriptor >= 0) return 0;
        if (errno != EEXIST) return errno;
    }
}

/* The new file gets the permissions of the old, and a write-protected file is left alone. */
static int open_replacement(Output *output)
{
    int failure = follow_links(output->path, output->target);
    if (failure) return failure;
    struct stat old;
    bool exists = stat(output->target, &old) == 0;
    if (exists && S_ISDIR(old.st_mode)) return EISDIR;
    if (exists && access(output->target, W_OK) != 0) return errno;
    failure = create_temporary(output);
    if (!failure && exists) fchmod(output->descriptor, old.st_mode & 0777);
    return failure;
}

/* A plain open would wait for a reader for ever. Once there is one, it sets the pace of the writing. */
static int open_pipe(Output *output, const Budget *budget)
{
    for (int waits = 0; waits < LEAST_WAITS || !budget_exhausted(budget); waits += waits < LEAST_WAITS) {
        output->descriptor = open(output->path, O_WRONLY | O_NONBLOCK | O_CLOEXEC);
        if (output->descriptor >= 0) {
            fcntl(output->descriptor, F_SETFL, 0);
            return 0;
        }
        if (errno != ENXIO) return errno;
        poll(NULL, 0, WAIT_MILLISECONDS);
    }
    return EPIPE;
}

static int open_stream(Output *output, const Budget *budget)
{
    struct stat status;
    int named = named_descriptor(output->path);
    if (budget && named < 0 && stat(output->path, &status) == 0 && S_ISFIFO(status.st_mode))
        return open_pipe(output, budget);
    output->descriptor =
        named >= 0 ? fcntl(named, F_DUPFD_CLOEXEC, 0) : open(output->path, O_WRONLY | O_CLOEXEC);
    return output->descriptor >= 0 ? 0 : errno;
}

static void write_all(Output *output, const char *bytes, size_t size)
{
    while (size > 0 && !output->failure) {
        ssize_t count = write(output->descriptor, bytes, size);
        if (count < 0 && errno != EINTR) output->failure = errno;
        if (count < 0) continue;
        bytes += count;
        size -= (size_t)count;
    }
}

#ifdef MBQP_HAVE_ZLIB
static int start_gzip(Output *output, bool is_draft)
{
    enum { MEMORY_LEVEL = 8 }; /* zlib's default */
    output->gzip = NEW(&output->arena, z_stream, 1);
    if (!output->gzip) return ENOMEM;
    *output->gzip = gzip_stream(&output->arena);
    int status = deflateInit2(output->gzip, is_draft ? Z_BEST_SPEED : Z_DEFAULT_COMPRESSION, Z_DEFLATED,
                              GZIP_WINDOW_BITS, MEMORY_LEVEL, Z_DEFAULT_STRATEGY);
    return status == Z_OK ? 0 : ENOMEM;
}

static void write_zipped(Output *output, bool last)
{
    char zipped[OUTPUT_BUFFER_ROOM];
    z_stream *stream = output->gzip;
    stream->next_in = (Bytef *)output->buffer;
    stream->avail_in = (uInt)output->used;
    do {
        stream->next_out = (Bytef *)zipped;
        stream->avail_out = sizeof zipped;
        deflate(stream, last ? Z_FINISH : Z_NO_FLUSH);
        write_all(output, zipped, sizeof zipped - stream->avail_out);
    } while (stream->avail_out == 0);
}
#endif

static void flush(Output *output, bool last)
{
    (void)last;
#ifdef MBQP_HAVE_ZLIB
    if (output->gzip && !output->failure) write_zipped(output, last);
#endif
    if (!output->gzip) write_all(output, output->buffer, output->used);
    output->used = 0;
}

static int open_draft(Output *output)
{
    const char *directory = getenv("TMPDIR");
    int failure = 0;
    if (output_is_stream(output->path))
        snprintf(output->target, PATH_ROOM, "%s/", directory && *directory ? directory : "/tmp");
    else
        failure = follow_links(output->path, output->target);
    if (!failure) failure = create_temporary(output);
    if (!failure) unlink(output->temporary);
    return failure;
}

static mbqp_error open_output(Output *output, const char *path, bool is_draft, const Budget *budget,
                              mbqp_message *message)
{
    *output = (Output){.path = path, .descriptor = -1, .message = message};
    size_t length = strlen(path);
    bool zipped = length > 3 && span_is(span_of(path + length - 3), ".gz");
    int failure = 0;
#ifdef MBQP_HAVE_ZLIB
    if (zipped) failure = start_gzip(output, is_draft);
#else
    if (zipped)
        return fail_with(message, MBQP_ERROR_ARGUMENT,
                         "%s: this build has no zlib, and cannot write .gz files",
                         span_printable(span_of(path)).text);
#endif
    if (!failure && is_draft) failure = open_draft(output);
    if (!failure && !is_draft)
        failure = output_is_stream(path) ? open_stream(output, budget) : open_replacement(output);
    if (!failure) return MBQP_OK;
    arena_free(&output->arena);
    return fail_to_write(message, path, failure, true);
}

mbqp_error output_open_within(Output *output, const char *path, const Budget *budget, mbqp_message *message)
{
    return open_output(output, path, false, budget, message);
}

mbqp_error output_open_draft(Output *draft, const char *path, const Budget *budget, mbqp_message *message)
{
    return open_output(draft, path, true, budget, message);
}

void output_append(Output *output, Output *draft)
{
    flush(output, true);
    flush(draft, true);
#ifdef MBQP_HAVE_ZLIB
    if (output->gzip) deflateReset(output->gzip);
#endif
    if (!output->failure) output->failure = draft->failure;
    for (off_t done = 0; !output->failure;) {
        ssize_t count = pread(draft->descriptor, draft->buffer, OUTPUT_BUFFER_ROOM, done);
        if (count == 0) break;
        if (count < 0 && errno != EINTR) output->failure = errno;
        if (count < 0) continue;
        write_all(output, draft->buffer, (size_t)count);
        done += count;
    }
}

void output_discard(Output *draft)
{
    if (draft->path && draft->descriptor >= 0) close(draft->descriptor);
    arena_free(&draft->arena);
    draft->path = NULL;
}

void output_bytes(Output *output, const void *bytes, size_t size)
{
    for (size_t done = 0, part; done < size; done += part) {
        if (output->used == OUTPUT_BUFFER_ROOM) flush(output, false);
        size_t room = OUTPUT_BUFFER_ROOM - output->used;
        part = size - done < room ? size - done : room;
        memcpy(output->buffer + output->used, (const char *)bytes + done, part);
        output->used += part;
    }
}

void output_text(Output *output, const char *string)
{
    output_bytes(output, string, strlen(string));
}

void output_printf(Output *output, const char *format, ...)
{
    char piece[OUTPUT_BUFFER_ROOM];
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(piece, sizeof piece, format, arguments);
    va_end(arguments);
    if (length >= 0 && length < OUTPUT_BUFFER_ROOM)
        output_bytes(output, piece, (size_t)length);
    else if (!output->failure)
        output->failure = EOVERFLOW;
}

mbqp_error output_close(Output *output)
{
    flush(output, true);
    arena_free(&output->arena);
    if (close(output->descriptor) != 0 && !output->failure) output->failure = errno;
    bool replacing = output->temporary[0] != '\0';
    if (replacing && !output->failure && rename(output->temporary, output->target) != 0)
        output->failure = errno;
    if (!output->failure) return MBQP_OK;
    if (replacing) unlink(output->temporary);
    return fail_to_write(output->message, output->path, output->failure, false);
}

/* Where a file is or will be, however its path is spelled: returns its name in `directory`, or NULL. */
static const char *find_place(const char *path, char target[PATH_ROOM], struct stat *directory)
{
    if (strcmp(path, "-") == 0 || follow_links(path, target) != 0) return NULL;
    char parent[PATH_ROOM + 1];
    snprintf(parent, sizeof parent, "%.*s.", directory_length(target), target);
    return stat(parent, directory) == 0 ? target + directory_length(target) : NULL;
}

static bool same_place(const char *path, const char *other)
{
    char targets[2][PATH_ROOM];
    struct stat a, b;
    const char *name = find_place(path, targets[0], &a), *other_name = find_place(other, targets[1], &b);
    return name && other_name && same_file(&a, &b) && strcmp(name, other_name) == 0;
}

static bool would_overwrite(const char *path, const char *input)
{
    struct stat written, source;
    if (strcmp(path, "-") == 0) return false;
    if (stat(path, &written) != 0) return same_place(path, input);
    if (!S_ISREG(written.st_mode)) return false;
    int failed = strcmp(input, "-") == 0 ? fstat(STDIN_FILENO, &source) : stat(input, &source);
    return !failed && same_file(&written, &source);
}

mbqp_error output_check_apart(const char *path, const char *other, mbqp_message *message)
{
    if (!path || !other || !would_overwrite(path, other)) return MBQP_OK;
    return fail_with(message, MBQP_ERROR_ARGUMENT,
                     "%s: writing it would overwrite %s, an input or another output",
                     span_printable(span_of(path)).text, span_printable(span_of(other)).text);
}

mbqp_error output_check(const char *path, const char *input, mbqp_message *message)
{
    if (output_check_apart(path, input, message)) return MBQP_ERROR_ARGUMENT;
    if (named_descriptor(path) < 0 && output_is_stream(path)) /* opening a pipe would end its reader's wait */
        return access(path, W_OK) == 0 ? MBQP_OK : fail_to_write(message, path, errno, true);
    Output output;
    mbqp_error error = output_open_within(&output, path, NULL, message);
    if (error) return error;
    arena_free(&output.arena);
    close(output.descriptor);
    if (output.temporary[0]) unlink(output.temporary);
    return MBQP_OK;
}
