/* The program as AMPL, Pyomo and JuMP call it. Options come as "name=value" or "name value", first from
 * the variable mbqp_options and then from the arguments. */
#include "cli/cli.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    char text[4096];
} Word;

static const char *const blanks = " \t\r\n";

/* Takes characters up to a blank or one of `stops`. Between quotes, those are ordinary. */
static mbqp_error take_word(Invocation *call, const char **rest, const char *stops, Word *word)
{
    const char *c = *rest;
    size_t length = 0;
    for (char quote = 0; *c && (quote || !(strchr(blanks, *c) || strchr(stops, *c))); c++) {
        if (length + 1 == sizeof word->text) return cli_usage_error(call, "an option is too long");
        if (quote ? *c == quote : *c == '"' || *c == '\'')
            quote = (char)(quote ? 0 : *c);
        else
            word->text[length++] = *c;
    }
    word->text[length] = '\0';
    *rest = c + strspn(c, blanks);
    return MBQP_OK;
}

static bool is_one_of(const char *word, const char *const *list)
{
    while (*list && strcmp(word, *list) != 0) list++;
    return *list != NULL;
}

/* Besides our own names, those that most AMPL solvers share. */
static mbqp_error set_option(Invocation *call, const char *name, const char *value)
{
    if (strcmp(name, "wantsol") == 0) return MBQP_OK; /* the solution is always written */
    if (strcmp(name, "outlev") == 0)
        return mbqp_set_option(call->solver, "quiet", strcmp(value, "0") == 0 ? "on" : "off", &call->message);
    if (is_one_of(name, (const char *[]){"timelim", "timelimit", "TimeLimit", "lim:time", NULL}))
        name = "time-limit";
    if (is_one_of(name, (const char *[]){"mipgap", "mip:gap", NULL})) name = "gap";
    return mbqp_set_option(call->solver, name, value, &call->message);
}

static mbqp_error set_options(Invocation *call, const char *rest)
{
    mbqp_error error = MBQP_OK;
    for (rest += strspn(rest, blanks); *rest && !error;) {
        Word name;
        Word value;
        error = take_word(call, &rest, "=", &name);
        if (*rest == '=') rest += 1 + strspn(rest + 1, blanks);
        if (!error) error = take_word(call, &rest, "", &value);
        if (!error) error = set_option(call, name.text, value.text);
    }
    return error;
}

/* An argument is one option, so its value needs no quotes. */
static mbqp_error set_argument(Invocation *call, const char *argument)
{
    Word name;
    const char *rest = argument;
    mbqp_error error = take_word(call, &rest, "=", &name);
    if (error) return error;
    bool bare = rest[0] == '=' && rest[1] != '"' && rest[1] != '\'';
    return bare ? set_option(call, name.text, rest + 1) : set_options(call, argument);
}

/* Every outcome of a solve, infeasible too, is exit code 0: the caller takes any other for a crash. */
mbqp_error run_ampl(Invocation *call, int argc, char **argv)
{
    const char *environment = getenv("mbqp_options");
    const char *stub = NULL;
    mbqp_error error = environment ? set_options(call, environment) : MBQP_OK;
    for (int k = 1; k < argc && !error; k++) {
        if (strcmp(argv[k], "-AMPL") == 0 || strcmp(argv[k], "-s") == 0) continue;
        if (stub)
            error = set_argument(call, argv[k]);
        else
            stub = argv[k];
    }
    if (!error) error = mbqp_solve_ampl(call->solver, stub, &call->message);
    if (!error) puts(call->message.text);
    return error;
}
