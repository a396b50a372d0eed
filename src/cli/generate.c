/* mbqp generate: a random instance of one of the paper's families. */
#include "cli/print.h"

#include <limits.h>
#include <mbqp/generate.h>
#include <string.h>
#include <strings.h>

/* In a recipe, a tightness of 0 means that none was given. */
#define LEAST_TIGHTNESS 1e-9

static const mbqp_option options[] = {
    {"size", "N", "500", "The number of binaries"},
    {"density", "D", "0.1", "The chance that a coefficient of the objective is nonzero"},
    {"seed", "N", "0", "The same seed gives the same model on every platform"},
    {"signs", "negative|mixed", "negative", "The coefficients are negated profits, or have random signs"},
    {"tightness", "T", NULL,
     "Each inequality's right-hand side, as a share of the most that its left can be"},
    {"cardinality", "K", NULL, "The right-hand side of the cardinality row of cbqp or cqkp"},
    {"knapsacks", "M", NULL, "The rows of qmkp, if not 50"},
    {0}};

static mbqp_error read_words(Invocation *call, mbqp_recipe *recipe)
{
    const char *family = call->operands[0], *signs = cli_value(call, "signs");
    if (strcasecmp(family, "cqkp") == 0)
        recipe->family = MBQP_CQKP;
    else if (strcasecmp(family, "qmkp") == 0)
        recipe->family = MBQP_QMKP;
    else if (strcasecmp(family, "cbqp") != 0)
        return cli_usage_error(call, "the family must be cbqp, cqkp or qmkp, not '%s'", family);
    recipe->mixed_signs = strcmp(signs, "mixed") == 0;
    if (!recipe->mixed_signs && strcmp(signs, "negative") != 0)
        return cli_usage_error(call, "--signs takes negative or mixed, not '%s'", signs);
    return MBQP_OK;
}

static mbqp_error read_numbers(Invocation *call, mbqp_recipe *recipe)
{
    int seed = 0;
    mbqp_error error = cli_integer(call, "size", 1, INT_MAX, &recipe->size);
    if (!error) error = cli_number(call, "density", 0, 1, &recipe->density);
    if (!error) error = cli_integer(call, "seed", 0, INT_MAX, &seed);
    if (!error) error = cli_number(call, "tightness", LEAST_TIGHTNESS, 1, &recipe->tightness);
    if (!error) error = cli_integer(call, "cardinality", 1, INT_MAX, &recipe->cardinality);
    if (!error) error = cli_integer(call, "knapsacks", 1, INT_MAX, &recipe->knapsacks);
    recipe->seed = (unsigned long long)seed;
    return error;
}

static mbqp_error run_generate(Invocation *call)
{
    mbqp_recipe recipe = {.family = MBQP_CBQP};
    const char *path = call->operands[1];
    mbqp_error error = cli_note_output(call, path);
    if (!error) error = read_words(call, &recipe);
    if (!error) error = read_numbers(call, &recipe);
    if (!error) error = mbqp_generate(&recipe, &call->model, &call->message);
    if (!error) error = mbqp_model_write(call->solver, call->model, path, &call->message);
    if (error || !call->json) return error;
    print_number(call, "variables", mbqp_model_variables(call->model));
    print_number(call, "rows", mbqp_model_rows(call->model));
    return MBQP_OK;
}

const Command generate_command = {.name = "generate",
                                  .operands = "cbqp|cqkp|qmkp OUT",
                                  .summary = "Write a random instance of one of the paper's families",
                                  .solver_options = "quiet",
                                  .options = options,
                                  .run = run_generate};
