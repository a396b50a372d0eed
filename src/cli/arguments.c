#include "cli/arguments.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* An unknown option is taken for a typo of a known one if they are at least this alike. */
#define LEAST_LIKENESS 0.5

static const mbqp_option json_option = {"json", NULL, NULL, "Print the result as one JSON object"};

const Command *find_command(const char *name)
{
    const Command *const *command = commands;
    while (*command && strcmp((*command)->name, name) != 0) command++;
    return *command;
}

/* NULL just past the last. */
static const mbqp_option *own_option_at(const Command *command, int index)
{
    if (command->option_at) return command->option_at(index);
    return command->options && command->options[index].name ? &command->options[index] : NULL;
}

static int own_option(const Command *command, const char *name)
{
    for (int k = 0; own_option_at(command, k); k++)
        if (strcmp(own_option_at(command, k)->name, name) == 0) return k;
    return -1;
}

static bool list_has(const char *list, const char *name)
{
    for (; list && *list; list += strspn(list, " ")) {
        size_t length = strcspn(list, " ");
        bool excluded = *list == '-';
        if (*list == '*') return true;
        if (length == excluded + strlen(name) && strncmp(list + excluded, name, strlen(name)) == 0)
            return !excluded;
        list += length;
    }
    return false;
}

const mbqp_option *command_option_at(const Command *command, int index)
{
    for (int k = 0; own_option_at(command, k); k++)
        if (index-- == 0) return own_option_at(command, k);
    for (int k = 0; mbqp_option_at(k); k++) {
        const char *name = mbqp_option_at(k)->name;
        if (list_has(command->solver_options, name) && own_option(command, name) < 0 && index-- == 0)
            return mbqp_option_at(k);
    }
    return index == 0 && command != &help_command ? &json_option : NULL;
}

mbqp_error cli_usage_error(Invocation *call, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(call->message.text, sizeof call->message.text, format, arguments);
    va_end(arguments);
    return MBQP_ERROR_ARGUMENT;
}

/* The pairs of adjacent letters that two names share, against their lengths: near 1 for a typo. */
static double likeness(const char *name, const char *typed, size_t length)
{
    int shared = 0;
    for (size_t k = 0; k + 1 < length; k++)
        shared += strstr(name, (char[]){typed[k], typed[k + 1], 0}) != NULL;
    return 2.0 * shared / (double)(strlen(name) + length - 1);
}

static mbqp_error find_option(Invocation *call, const char *name, size_t length, const mbqp_option **found)
{
    const char *nearest = NULL;
    double best = LEAST_LIKENESS;
    for (int k = 0; (*found = command_option_at(call->command, k)) != NULL; k++) {
        if (strlen((*found)->name) == length && strncmp((*found)->name, name, length) == 0) return MBQP_OK;
        double score = likeness((*found)->name, name, length);
        if (score < best) continue;
        best = score;
        nearest = (*found)->name;
    }
    const char *command = call->command->name;
    if (nearest)
        return cli_usage_error(call, "%s has no option --%.*s; did you mean --%s?", command, (int)length,
                               name, nearest);
    return cli_usage_error(call, "%s has no option --%.*s; see 'mbqp help %s'", command, (int)length, name,
                           command);
}

static mbqp_error set_option(Invocation *call, const mbqp_option *option, const char *value)
{
    int own = own_option(call->command, option->name);
    if (own >= 0) call->values[own] = value;
    if (own >= 0 || option == &json_option) return MBQP_OK;
    return mbqp_set_option(call->solver, option->name, value, &call->message);
}

/* Takes "--name", "--name=value" or "--name value" from arguments[*k] on. */
static mbqp_error take_option(Invocation *call, int count, char **arguments, int *k)
{
    const char *name = arguments[*k] + strspn(arguments[*k], "-");
    size_t length = strcspn(name, "=");
    const char *value = name[length] ? name + length + 1 : NULL;
    const mbqp_option *option;
    mbqp_error error = find_option(call, name, length, &option);
    if (error) return error;
    if (arguments[*k][1] != '-') return cli_usage_error(call, "options have two dashes: --%s", option->name);
    if (!option->argument)
        return value ? cli_usage_error(call, "--%s takes no value", option->name)
                     : set_option(call, option, "on");
    if (!value && *k + 1 < count && strncmp(arguments[*k + 1], "--", 2) != 0) value = arguments[++*k];
    if (!value) return cli_usage_error(call, "--%s needs a value: %s", option->name, option->argument);
    return set_option(call, option, value);
}

static int count_operands(const Command *command, bool optional_too)
{
    int count = 0;
    for (const char *word = command->operands; word && *word; word += strspn(word, " ")) {
        count += optional_too || *word != '[';
        word += strcspn(word, " ");
    }
    return count;
}

/* A terminal or /dev/null is often behind several streams at once, so there only the name tells. */
static bool is_standard_output(const char *path)
{
    static const char *const names[] = {"-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"};
    for (size_t k = 0; k < sizeof names / sizeof *names; k++)
        if (strcmp(path, names[k]) == 0) return true;
    struct stat file;
    struct stat output;
    return stat(path, &file) == 0 && !S_ISCHR(file.st_mode) && fstat(STDOUT_FILENO, &output) == 0 &&
           file.st_dev == output.st_dev && file.st_ino == output.st_ino;
}

mbqp_error cli_note_output(Invocation *call, const char *path)
{
    if (!path || !is_standard_output(path)) return MBQP_OK;
    if (call->json || call->results != stdout)
        return cli_usage_error(call, "the file '%s' cannot share standard output with %s", path,
                               call->json ? "--json" : "another");
    call->results = stderr;
    return MBQP_OK;
}

static mbqp_error note_solver_outputs(Invocation *call)
{
    static const char *const outputs[] = {"solution", "trace", "certificate", "proof"};
    mbqp_error error = MBQP_OK;
    for (size_t k = 0; k < sizeof outputs / sizeof *outputs && !error; k++)
        error = cli_note_output(call, mbqp_get_option(call->solver, outputs[k]));
    return error;
}

mbqp_error parse_arguments(Invocation *call, int count, char **arguments)
{
    const Command *command = call->command;
    int operands = 0;
    bool options_ended = false;
    mbqp_error error = MBQP_OK;
    for (int k = 0; k < count && !error; k++) {
        const char *argument = arguments[k];
        if (!options_ended && strcmp(argument, "--") == 0)
            options_ended = true;
        else if (!options_ended && argument[0] == '-' && argument[1])
            error = take_option(call, count, arguments, &k);
        else if (operands < count_operands(command, true))
            call->operands[operands++] = argument;
        else
            error = cli_usage_error(call, "'%s' is one argument too many; see 'mbqp help %s'", argument,
                                    command->name);
    }
    if (error) return error;
    if (operands >= count_operands(command, false)) return note_solver_outputs(call);
    return cli_usage_error(call, "an argument is missing; the usage is: mbqp %s %s [OPTIONS]", command->name,
                           command->operands);
}

const char *cli_value(const Invocation *call, const char *name)
{
    int k = own_option(call->command, name);
    if (k < 0) return NULL;
    return call->values[k] ? call->values[k] : own_option_at(call->command, k)->initial;
}

mbqp_error cli_number(Invocation *call, const char *name, double least, double most, double *number)
{
    const char *text = cli_value(call, name);
    if (!text) return MBQP_OK;
    char *end;
    double value = strtod(text, &end); /* the program never leaves the C locale */
    if (end == text || *end || !isfinite(value) || value < least || value > most)
        return cli_usage_error(call, "--%s takes a number from %.10g to %.10g, not '%s'", name, least, most,
                               text);
    *number = value;
    return MBQP_OK;
}

mbqp_error cli_integer(Invocation *call, const char *name, int least, int most, int *number)
{
    if (!cli_value(call, name)) return MBQP_OK;
    double value = 0;
    if (cli_number(call, name, least, most, &value) || value != floor(value))
        return cli_usage_error(call, "--%s takes a whole number from %d to %d, not '%s'", name, least, most,
                               cli_value(call, name));
    *number = (int)value;
    return MBQP_OK;
}
