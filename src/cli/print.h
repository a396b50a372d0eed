/* Results, as JSON or as lines of text, and complaints on standard error. */
#ifndef MBQP_CLI_PRINT_H
#define MBQP_CLI_PRINT_H

#include "cli/cli.h"

/* Each prints one field to call->results: a member of the JSON object, or a line of text. */
void print_text(Invocation *call, const char *name, const char *text);
void print_number(Invocation *call, const char *name, double number); /* null unless finite */
void print_flag(Invocation *call, const char *name, bool flag);

/* Prints the fields of `solve` from the solver's results, and sets call->no_solution. */
void print_solve_result(Invocation *call);

/* Begins a field; its value must follow. */
void print_name(Invocation *call, const char *name);

/* A JSON string, or text that cannot steer a terminal. */
void print_string(const Invocation *call, const char *text);

/* The fields `status` and `stop`, and call->no_solution. */
void print_outcome(Invocation *call);

/* One figure of the solver's last run, which is null if it is absent; and all of them. */
void print_figure(Invocation *call, const char *name);
void print_figures(Invocation *call);

/* Ends the result. */
void print_end(Invocation *call);

/* "mbqp: KIND: TEXT" on standard error. */
void print_complaint(const char *kind, const char *text);

#endif
