/* The options. One table, in options.c, gives their defaults, their checks, their users, --help and the
 * manual. */
#ifndef MBQP_API_OPTIONS_H
#define MBQP_API_OPTIONS_H

#include "base/memory.h"
#include "base/parameters.h"

/* In the order of the words in the table. */
typedef enum {
    METHOD_AUTO,
    METHOD_RELAX_SEARCH,
    METHOD_COVER_RELAX_SEARCH,
    METHOD_RENS,
    METHOD_UNDERCOVER,
    METHOD_BNB,
    METHOD_LOCAL_SEARCH
} Method;

/* What an option can have an effect on: each Method of a solve, under its own number, and then these. */
typedef enum {
    USER_RELAX = METHOD_LOCAL_SEARCH + 1,
    USER_COVER,
    USER_INSPECT,
    USER_CHECK_CERTIFICATE,
    USER_READ,
    USERS
} User;

/* As mbqp_option_applies spells it. */
const char *user_name(User user);

enum { OPTION_COUNT = 28 };

/* An option with no value is NAN, −1 or NULL. A choice is the position of its word. */
typedef struct {
    int method, relaxation, format, sense;
    double fix_ratio, relax_time, cover_time, time_limit, work_limit, memory_limit, target, gap, abs_gap;
    long long threads, seed, pool_size;
    const char *start, *solution, *trace, *pool_prefix, *certificate, *proof, *without, *debug_solution,
        *tune;
    Parameters parameters; /* what `tune` says */
    bool presolve, explain, quiet;
    char *given[OPTION_COUNT]; /* each value as the user set it, or NULL */
} Options;

void options_set_defaults(Options *options);

/* The value is copied into the arena. After a failure the option is as it was. */
mbqp_error options_set(Options *options, Arena *arena, const char *name, const char *value,
                       mbqp_message *message);

/* The given value or the default; NULL if there is neither, or no such option. */
const char *options_get(const Options *options, const char *name);

bool options_is_given(const Options *options, const char *name);

/* Whether the option at this place in the table has been set, and asks for what `user` does not do. */
bool options_is_unheeded(const Options *options, int index, User user);

/* The time limit in force: a work limit replaces the default one. */
double options_time_limit(const Options *options);

/* T_r or T_c: the default shrinks in proportion under a limit that is shorter than the default one. */
double options_phase_seconds(const Options *options, const char *name, double seconds);

#endif
