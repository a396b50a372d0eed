/* Printing, beyond the fields that cli.h offers to every command. */
#ifndef MBQP_CLI_PRINT_H
#define MBQP_CLI_PRINT_H

#include "cli/cli.h"

/* Begins a field; its value must follow. */
void print_name(Invocation *call, const char *name);

/* A JSON string, or text that cannot steer a terminal. */
void print_string(const Invocation *call, const char *text);

/* The fields `status` and `stop`, and call->no_solution. */
void print_outcome(Invocation *call);

/* All the figures of the solver's last run. */
void print_figures(Invocation *call);

/* Ends the result. */
void print_end(Invocation *call);

/* "mbqp: KIND: TEXT" on standard error. */
void print_complaint(const char *kind, const char *text);

#endif
