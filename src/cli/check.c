/* mbqp check: a solution, a certificate, or both and the gap between them. */
#include "cli/print.h"

#include <math.h>
#include <stdlib.h>

/* A rejection is the command's answer, not its failure. */
static mbqp_error print_verdict(Invocation *call, mbqp_error error, const char *flag, const char *reason)
{
    if (error && error != MBQP_ERROR_REJECTED) return error;
    print_flag(call, flag, !error);
    if (error) print_text(call, reason, call->message.text);
    if (error && call->json) print_complaint("rejected", call->message.text);
    call->no_solution |= error == MBQP_ERROR_REJECTED;
    return MBQP_OK;
}

static mbqp_error check_solution(Invocation *call, const char *path)
{
    double *x = calloc((size_t)mbqp_model_variables(call->model) + 1, sizeof *x);
    double objective = NAN, violation = NAN;
    if (!x) return MBQP_ERROR_MEMORY;
    mbqp_error error = mbqp_solution_read(call->solver, call->model, path, x, &call->message);
    if (!error) error = mbqp_check(call->model, x, &objective, &violation, &call->message);
    if (!error && cli_value(call, "certificate")) /* whose check measures the gap to the start */
        error = mbqp_set_start(call->solver, mbqp_model_variables(call->model), x);
    free(x);
    error = print_verdict(call, error, "feasible", "violated");
    if (error) return error;
    print_number(call, "objective", objective);
    print_number(call, "max_violation", violation);
    return MBQP_OK;
}

static mbqp_error check_certificate(Invocation *call, const char *path)
{
    mbqp_error error = mbqp_check_certificate(call->solver, call->model, path, &call->message);
    error = print_verdict(call, error, "certificate_valid", "certificate_fault");
    if (error) return error;
    print_number(call, "bound", mbqp_get_figure(call->solver, "bound"));
    if (call->operands[1]) print_number(call, "gap", mbqp_get_figure(call->solver, "gap"));
    print_flag(call, "optimal_proved", mbqp_get_figure(call->solver, "optimal_proved") == 1);
    return MBQP_OK;
}

static mbqp_error run_check(Invocation *call)
{
    const char *solution = call->operands[1], *certificate = cli_value(call, "certificate");
    if (!solution && !certificate)
        return cli_usage_error(call, "check needs a SOLUTION after the MODEL, or --certificate FILE");
    mbqp_error error = cli_read_model(call);
    if (!error && solution) error = check_solution(call, solution);
    if (!error && certificate) error = check_certificate(call, certificate);
    return error;
}

static const mbqp_option options[] = {
    {"certificate", "FILE", NULL, "Verify a bound that solve --certificate wrote"}, {0}};

const Command check_command = {.name = "check",
                               .operands = "MODEL [SOLUTION]",
                               .summary =
                                   "Evaluate a solution and name what it violates, or verify a certificate",
                               .solver_options = "format sense memory-limit quiet",
                               .options = options,
                               .run = run_check};
