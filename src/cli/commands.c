/* The list of commands, and those that are one call of the API. */
#include "cli/print.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const Command *const commands[] = {
    &solve_command, &check_command,    &info_command,     &convert_command, &relax_command,
    &cover_command, &generate_command, &windfarm_command, &help_command,    NULL};

/* A command that offers no time limit has none. */
mbqp_error cli_read_model(Invocation *call)
{
    const char *options = call->command->solver_options;
    mbqp_error error = MBQP_OK;
    if (!options || !(strchr(options, '*') || strstr(options, "time-limit")))
        error = mbqp_set_option(call->solver, "time-limit", "inf", &call->message);
    return error ? error : mbqp_model_read(call->solver, call->operands[0], &call->model, &call->message);
}

/* A limit that strikes while the model is read is an outcome like any other, with the same fields. So is a
 * failure after a solution was found, though it stays an error. */
static mbqp_error read_run_and_print(Invocation *call,
                                     mbqp_error (*run)(mbqp_solver *, const mbqp_model *, mbqp_message *),
                                     void (*print)(Invocation *))
{
    mbqp_error error = cli_read_model(call);
    if (!error) error = run(call->solver, call->model, &call->message);
    if (error == MBQP_ERROR_STOPPED) {
        print_complaint("warning", call->message.text);
        error = MBQP_OK;
    }
    if (!error || mbqp_solution_count(call->solver) > 0) print(call);
    return error;
}

static mbqp_error run_solve(Invocation *call)
{
    return read_run_and_print(call, mbqp_solve, print_solve_result);
}

const Command solve_command = {.name = "solve",
                               .operands = "MODEL",
                               .summary = "Search for the best solution",
                               .solver_options = "*",
                               .run = run_solve};

static mbqp_error run_info(Invocation *call)
{
    mbqp_error error = cli_read_model(call);
    if (!error) error = mbqp_inspect(call->solver, call->model, &call->message);
    if (error) return error;
    print_text(call, "sense", mbqp_model_maximizes(call->model) ? "max" : "min");
    print_figures(call);
    return MBQP_OK;
}

const Command info_command = {.name = "info",
                              .operands = "MODEL",
                              .summary = "Show sizes, density, convexity and the kinds of rows",
                              .solver_options = "format sense memory-limit quiet",
                              .run = run_info};

static mbqp_error run_convert(Invocation *call)
{
    mbqp_error error = cli_note_output(call, call->operands[1]);
    if (!error) error = cli_read_model(call);
    return error ? error : mbqp_model_write(call->solver, call->model, call->operands[1], &call->message);
}

const Command convert_command = {.name = "convert",
                                 .operands = "IN OUT",
                                 .summary = "Write a model as LP, MPS or QPLIB, as the extension of OUT says",
                                 .solver_options = "format sense memory-limit quiet",
                                 .run = run_convert};

static void print_relaxation(Invocation *call)
{
    static const char *const figures[] = {"objective", "bound", "iterations", "seconds", "read_seconds"};
    print_outcome(call);
    for (size_t k = 0; k < sizeof figures / sizeof *figures; k++) print_figure(call, figures[k]);
}

static mbqp_error run_relax(Invocation *call)
{
    return read_run_and_print(call, mbqp_relax, print_relaxation);
}

const Command relax_command = {
    .name = "relax",
    .operands = "MODEL",
    .summary = "Solve one relaxation alone; a plain LP or convex QP is solved outright",
    .solver_options =
        "relaxation time-limit work-limit memory-limit solution seed threads format sense explain quiet",
    .run = run_relax};

static mbqp_error print_variable(const Invocation *call, int j)
{
    int size = mbqp_model_variable_name(call->model, j, NULL, 0) + 1;
    char *name = malloc((size_t)size);
    if (!name) return MBQP_ERROR_MEMORY;
    mbqp_model_variable_name(call->model, j, name, size);
    print_string(call, name);
    free(name);
    return MBQP_OK;
}

static mbqp_error print_cover_names(Invocation *call, const double *in_cover)
{
    mbqp_error error = MBQP_OK;
    print_name(call, "variables");
    if (call->json) fputc('[', call->results);
    for (int j = 0, printed = 0; j < mbqp_model_variables(call->model) && !error; j++) {
        if (in_cover[j] == 0) continue;
        if (printed++ > 0) fputs(call->json ? ", " : " ", call->results);
        error = print_variable(call, j);
    }
    if (call->json) fputc(']', call->results);
    return error;
}

static void print_cover_figures(Invocation *call)
{
    static const char *const figures[] = {"size", "optimal", "seconds"};
    for (size_t k = 0; k < sizeof figures / sizeof *figures; k++) print_figure(call, figures[k]);
}

static mbqp_error run_cover(Invocation *call)
{
    mbqp_error error = read_run_and_print(call, mbqp_cover, print_cover_figures);
    if (error) return error;
    call->no_solution = mbqp_solution_count(call->solver) == 0;
    if (!call->no_solution) return print_cover_names(call, mbqp_get_solution(call->solver, 0));
    print_number(call, "variables", NAN);
    return MBQP_OK;
}

const Command cover_command = {
    .name = "cover",
    .operands = "MODEL",
    .summary = "Find a small vertex cover of the graph of the products",
    .solver_options = "time-limit work-limit memory-limit seed threads format sense explain quiet",
    .run = run_cover};
