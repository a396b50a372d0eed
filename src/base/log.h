/* The log. The library never prints: it hands whole lines to the caller's function. */
#ifndef MBQP_BASE_LOG_H
#define MBQP_BASE_LOG_H

#include "base/error.h"

#include <stdbool.h>

typedef enum {
    LOG_WARNING, /* something in the input that the user should look at */
    LOG_INFO,    /* the phases of a run */
    LOG_EXPLAIN  /* every step, for --explain on a small model */
} LogLevel;

/* A NULL log is silent. */
typedef struct {
    void (*write)(void *context, LogLevel level, const char *line);
    void *context;
    LogLevel level; /* the most talkative level that is wanted */
} Log;

static inline bool log_wants(const Log *log, LogLevel level)
{
    return log && log->write && level <= log->level;
}

/* The ending of a counted noun. */
static inline const char *plural(long long count)
{
    return count == 1 ? "" : "s";
}

/* One line, without its line end. */
void log_line(const Log *log, LogLevel level, const char *format, ...) PRINTF_LIKE(3);

#endif
