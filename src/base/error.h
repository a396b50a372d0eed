/* Errors: a code for the program, and a message for the person. */
#ifndef MBQP_BASE_ERROR_H
#define MBQP_BASE_ERROR_H

#include <mbqp/mbqp.h>

#if defined(__GNUC__)
#define PRINTF_LIKE(format_position) __attribute__((format(printf, format_position, (format_position) + 1)))
#else
#define PRINTF_LIKE(format_position)
#endif

/* Writes the cause into `message`, which may be NULL, and returns `error`. */
mbqp_error fail_with(mbqp_message *message, mbqp_error error, const char *format, ...) PRINTF_LIKE(3);

#endif
