#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

mbqp_error fail_with(mbqp_message *message, mbqp_error error, const char *format, ...)
{
    if (!message) return error;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message->text, sizeof message->text, format, arguments);
    va_end(arguments);
    return error;
}
