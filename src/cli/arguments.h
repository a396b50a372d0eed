/* The command line: which options a command takes, and parsing them. */
#ifndef MBQP_CLI_ARGUMENTS_H
#define MBQP_CLI_ARGUMENTS_H

#include "cli/cli.h"

/* NULL if there is none of that name. */
const Command *find_command(const char *name);

/* Lists all that a command takes: its own options, the solver's, and --json. NULL past the last. */
const mbqp_option *command_option_at(const Command *command, int index);

/* Parses what follows the command's name, and passes the solver's options on to it. */
mbqp_error parse_arguments(Invocation *call, int count, char **arguments);

/* The usage of one command, or with NULL the list of commands, on standard output. */
void print_help(const Command *command);

#endif
