#include "api/options.h"

#include "base/option_table.h"
#include "solve/strategies.h"

#include <math.h>
#include <string.h>

#define FIELD(name) .offset = offsetof(Options, name)

/* Sets of users. */
#define BY(user) (1U << (user))
#define RELAX_SEARCHES (BY(METHOD_RELAX_SEARCH) | BY(METHOD_COVER_RELAX_SEARCH))
#define GUIDED (RELAX_SEARCHES | BY(METHOD_RENS) | BY(METHOD_UNDERCOVER))
#define SOLVE (GUIDED | BY(METHOD_AUTO) | BY(METHOD_BNB) | BY(METHOD_LOCAL_SEARCH))
#define ENGINES (SOLVE | BY(USER_RELAX) | BY(USER_COVER))
#define RUNS (ENGINES | BY(USER_INSPECT) | BY(USER_CHECK_CERTIFICATE))

/* clang-format off */
static const Option table[] = {
    {{"method", "auto|relax-search|cover-relax-search|rens|undercover|bnb|local-search", "auto",
      "The algorithm; auto lets all of them take turns"}, OPTION_CHOICE, FIELD(method), .users = SOLVE},
    {{"time-limit", "SECONDS", "60",
      "Wall-clock time, reading included; inf for no limit"}, OPTION_NUMBER, FIELD(time_limit), 0, INFINITY,
     .users = RUNS | BY(USER_READ)},
    {{"work-limit", "UNITS", NULL,
      "Counted work, a unit being about a second. It replaces the default time limit; the same model, seed, "
      "threads and build then give the same solution"}, OPTION_NUMBER, FIELD(work_limit), 0, INFINITY,
     .users = RUNS},
    {{"memory-limit", "MB", NULL,
      "Megabytes for the model and the search. The best solution is still delivered"},
     OPTION_NUMBER, FIELD(memory_limit), 0, INFINITY, .users = RUNS | BY(USER_READ)},
    {{"target", "VALUE", NULL,
      "Stop at a solution at least this good"}, OPTION_NUMBER, FIELD(target), -INFINITY, INFINITY,
     .users = SOLVE},
    {{"gap", "GAP", "1e-6",
      "The relative gap at which a solution counts as optimal"}, OPTION_NUMBER, FIELD(gap), 0, 1,
     .users = SOLVE},
    {{"threads", "N", NULL,
      "Threads for auto; by default the usable cores, at most 8. BLAS adds none"},
     OPTION_INTEGER, FIELD(threads), 1, 256, .users = BY(METHOD_AUTO)},
    {{"seed", "N", "0",
      "Starts the random numbers"}, OPTION_INTEGER, FIELD(seed), 0, 1e18, .users = ENGINES},
    {{"start", "FILE", NULL,
      "A solution to start from; it may be partial or infeasible"}, OPTION_PATH, FIELD(start),
     .users = SOLVE},
    {{"solution", "FILE", NULL,
      "Write the best solution, and replace it atomically as it improves"},
     OPTION_PATH, FIELD(solution), .users = SOLVE | BY(USER_RELAX)},
    {{"trace", "FILE", NULL,
      "Write CSV with a row seconds,objective,source for each better solution"},
     OPTION_PATH, FIELD(trace), .users = SOLVE},
    {{"pool-size", "K", "1",
      "Keep the K best solutions that differ in their integers"}, OPTION_INTEGER, FIELD(pool_size), 1, 10000,
     .users = SOLVE},
    {{"pool-prefix", "PREFIX", NULL,
      "Write the pool to PREFIX1.sol, PREFIX2.sol, ..., the best first"},
     OPTION_PATH, FIELD(pool_prefix), .users = SOLVE},
    {{"certificate", "FILE", NULL,
      "Write the evidence for the root bound, for check --certificate"},
     OPTION_PATH, FIELD(certificate), .users = SOLVE},
    {{"proof", "FILE", NULL,
      "Write a proof of the final bound and verdict, for mbqp-verify"},
     OPTION_PATH, FIELD(proof), .users = SOLVE},
    {{"relaxation", "nlp|lp", "nlp",
      "For relax and the four guided methods: nlp keeps the objective and uses the interior point method; "
      "lp is RLT-0 and the dual simplex"},
     OPTION_CHOICE, FIELD(relaxation), .users = GUIDED | BY(USER_RELAX)},
    {{"fix-ratio", "P", "0.7",
      "The share of the candidates that relax-search and cover-relax-search fix"},
     OPTION_NUMBER, FIELD(fix_ratio), 0, 1, .users = RELAX_SEARCHES},
    {{"relax-time", "SECONDS", "20",
      "Their time for the relaxation; the default shrinks in proportion under a limit below 60"},
     OPTION_NUMBER, FIELD(relax_time), 0, INFINITY, .users = RELAX_SEARCHES},
    {{"cover-time", "SECONDS", "1",
      "The time for the vertex cover of cover-relax-search and undercover; the default shrinks likewise"},
     OPTION_NUMBER, FIELD(cover_time), 0, INFINITY,
     .users = BY(METHOD_COVER_RELAX_SEARCH) | BY(METHOD_UNDERCOVER)},
    {{"presolve", "on|off", "on",
      "Simplify the model before auto, bnb and local-search"}, OPTION_SWITCH, FIELD(presolve),
     .users = SOLVE & ~GUIDED},
    {{"without", "LIST", NULL,
      "Components of auto to leave out, between commas; an unknown name lists them"},
     OPTION_LIST, FIELD(without), .words = strategy_words, .users = BY(METHOD_AUTO)},
    {{"format", "lp|mps|qplib|maxcut|orlib|qbsolv|nl", NULL,
      "The model's format; by default the extension decides, looking past .gz"},
     OPTION_CHOICE, FIELD(format), .users = BY(USER_READ)},
    {{"sense", "min|max", NULL,
      "Replaces the sense that the model has"}, OPTION_CHOICE, FIELD(sense),
     .users = RUNS | BY(USER_READ)},
    {{"explain", NULL, NULL,
      "Narrate every step in the log; meant for small models"}, OPTION_SWITCH, FIELD(explain),
     .users = ENGINES},
    {{"quiet", NULL, NULL,
      "Log nothing but warnings"}, OPTION_SWITCH, FIELD(quiet), .users = RUNS | BY(USER_READ)},
    {{"abs-gap", "VALUE", NULL,
      "The difference from the bound at which a solution counts as optimal; by default 1e-9, times the "
      "objective's largest coefficient if that is below 1"}, OPTION_NUMBER, FIELD(abs_gap), 0, INFINITY,
     .users = SOLVE},
    {{"debug-solution", "FILE", NULL,
      "A known solution to check every deduction against; the first that loses it is named"},
     OPTION_PATH, FIELD(debug_solution), .users = SOLVE},
    {{"tune", "LIST", NULL,
      "Tuning parameters for an experiment, as NAME=VALUE between commas. Their names may change in any release"},
     OPTION_PATH, FIELD(tune), .users = SOLVE},
};
/* clang-format on */

_Static_assert(sizeof table / sizeof *table == OPTION_COUNT, "OPTION_COUNT is the length of the table");

/* The limit for which the defaults of relax-time and cover-time are meant. */
#define FULL_RUN_SECONDS 60.0

const mbqp_option *mbqp_option_at(int index)
{
    return index >= 0 && index < OPTION_COUNT ? &table[index].about : NULL;
}

const char *user_name(User user)
{
    static const char *const names[USERS] = {"auto",       "relax-search", "cover-relax-search", "rens",
                                             "undercover", "bnb",          "local-search",       "relax",
                                             "cover",      "inspect",      "check-certificate",  "read"};
    return names[user];
}

int mbqp_option_applies(const char *name, const char *user)
{
    const Option *option = option_find(table, OPTION_COUNT, name, NULL);
    for (int k = 0; option && user && k < USERS; k++)
        if (strcmp(user_name((User)k), user) == 0) return (option->users & BY(k)) != 0;
    return 0;
}

void options_set_defaults(Options *options)
{
    *options = (Options){.parameters = default_parameters};
    for (int k = 0; k < OPTION_COUNT; k++) option_store(&table[k], NULL, options);
}

mbqp_error options_set(Options *options, Arena *arena, const char *name, const char *value,
                       mbqp_message *message)
{
    const Option *option = option_find(table, OPTION_COUNT, name, message);
    if (!option || option_check(option, value, message)) return MBQP_ERROR_ARGUMENT;
    Parameters parameters = options->parameters;
    if (option->offset == offsetof(Options, tune) && parameters_parse(value, &parameters, message))
        return MBQP_ERROR_ARGUMENT;
    mbqp_error error =
        option_store_copy(option, value, options, arena, &options->given[option - table], message);
    if (!error) options->parameters = parameters;
    return error;
}

const char *options_get(const Options *options, const char *name)
{
    const Option *option = option_find(table, OPTION_COUNT, name, NULL);
    if (!option) return NULL;
    return options->given[option - table] ? options->given[option - table] : option->about.initial;
}

bool options_is_given(const Options *options, const char *name)
{
    const Option *option = option_find(table, OPTION_COUNT, name, NULL);
    return option && options->given[option - table];
}

/* A switch that is off, an empty list, one thread and a pool of one are what a run has without the option. */
static bool asks_for_nothing(const Option *option, const void *field)
{
    switch (option->kind) {
    case OPTION_SWITCH: return !*(const bool *)field;
    case OPTION_LIST: return **(const char *const *)field == '\0';
    case OPTION_INTEGER: return option->least == 1 && *(const long long *)field == 1;
    default: return false;
    }
}

bool options_is_unheeded(const Options *options, int index, User user)
{
    const Option *option = &table[index];
    return options->given[index] && !(option->users & BY(user)) &&
           !asks_for_nothing(option, (const char *)options + option->offset);
}

double options_time_limit(const Options *options)
{
    bool replaced = !isnan(options->work_limit) && !options_is_given(options, "time-limit");
    return replaced ? INFINITY : options->time_limit;
}

double options_phase_seconds(const Options *options, const char *name, double seconds)
{
    if (options_is_given(options, name)) return seconds;
    double limit = fmin(options_time_limit(options), options->work_limit); /* fmin passes over NAN */
    return seconds * fmin(1, limit / FULL_RUN_SECONDS);
}
