#include "cli/print.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The length of the well-formed UTF-8 character at the front of a string, or 0. The program sees only the
 * public API, and so not the library's utf8_decode. */
static int character_length(const unsigned char *text)
{
    static const unsigned least_code[] = {0, 0, 0x80, 0x800, 0x10000};
    if (text[0] < 0x80) return 1;
    int length = text[0] >= 0xF8 ? 0 : text[0] >= 0xF0 ? 4 : text[0] >= 0xE0 ? 3 : text[0] >= 0xC0 ? 2 : 0;
    unsigned code = text[0] & (0x7FU >> length);
    for (int k = 1; k < length; k++) {
        if ((text[k] & 0xC0) != 0x80) return 0;
        code = code << 6 | (text[k] & 0x3FU);
    }
    bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code < least_code[length] || code > 0x10FFFF || surrogate ? 0 : length;
}

/* Control characters, the C1 ones included, and stray bytes are written as escapes. */
static void write_escaped(FILE *stream, const char *string, bool json)
{
    for (const unsigned char *text = (const unsigned char *)string; *text;) {
        int length = character_length(text);
        bool control = *text < ' ' || *text == 0x7F || (length == 2 && *text == 0xC2 && text[1] < 0xA0);
        if (length == 0 || control)
            fprintf(stream, json ? "\\u%04x" : "\\x%02x", text[length == 2]);
        else if (json && (*text == '"' || *text == '\\'))
            fprintf(stream, "\\%c", *text);
        else
            fwrite(text, 1, (size_t)length, stream);
        text += length > 0 ? length : 1;
    }
}

void print_string(const Invocation *call, const char *text)
{
    if (call->json) fputc('"', call->results);
    write_escaped(call->results, text, call->json);
    if (call->json) fputc('"', call->results);
}

void print_complaint(const char *kind, const char *text)
{
    fprintf(stderr, "mbqp: %s: ", kind);
    write_escaped(stderr, text, false);
    fputc('\n', stderr);
}

void print_name(Invocation *call, const char *name)
{
    if (call->json)
        fprintf(call->results, "%s\"%s\": ", call->fields > 0 ? ", " : "{", name);
    else
        fprintf(call->results, "%s%-18s ", call->fields > 0 ? "\n" : "", name);
    call->fields++;
}

void print_end(Invocation *call)
{
    if (call->json) fputs(call->fields > 0 ? "}" : "{}", call->results);
    if (call->json || call->fields > 0) fputc('\n', call->results);
}

void print_text(Invocation *call, const char *name, const char *text)
{
    print_name(call, name);
    print_string(call, text);
}

/* JSON gets the fewest digits that read back exactly; a person gets 12, and fewer for a time. */
void print_number(Invocation *call, const char *name, double number)
{
    char text[32];
    for (int digits = call->json ? 15 : strstr(name, "seconds") ? 4 : 12; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, number);
        if (!call->json || strtod(text, NULL) == number) break;
    }
    print_name(call, name);
    fputs(isfinite(number) ? text : call->json ? "null" : "-", call->results);
}

void print_flag(Invocation *call, const char *name, bool flag)
{
    print_name(call, name);
    fputs(call->json ? (flag ? "true" : "false") : (flag ? "yes" : "no"), call->results);
}

void print_outcome(Invocation *call)
{
    print_text(call, "status", mbqp_status_name(mbqp_get_status(call->solver)));
    print_text(call, "stop", mbqp_stop_name(mbqp_get_stop(call->solver)));
    call->no_solution =
        mbqp_solution_count(call->solver) == 0 || mbqp_get_status(call->solver) == MBQP_STATUS_UNKNOWN;
}

void print_figure(Invocation *call, const char *name)
{
    double value = mbqp_get_figure(call->solver, name);
    if (!isnan(value) && (strcmp(name, "convex") == 0 || strcmp(name, "optimal") == 0))
        print_flag(call, name, value != 0);
    else
        print_number(call, name, value);
}

void print_figures(Invocation *call)
{
    for (int k = 0; mbqp_figure_name(call->solver, k); k++)
        print_figure(call, mbqp_figure_name(call->solver, k));
}

void print_solve_result(Invocation *call)
{
    print_outcome(call);
    print_figures(call);
    print_text(call, "method", mbqp_get_option(call->solver, "method"));
}
