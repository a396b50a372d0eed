/* mbqp: a solver for mixed binary quadratic programs,
 *
 *     minimise or maximise  x'Hx + c'x + constant
 *     subject to            row_lower <= Ax <= row_upper,  lower <= x <= upper,  some x[j] in {0, 1},
 *
 * and for models that also have general integers, quadratic rows, indicators, special ordered sets (SOS) or
 * semi-continuous variables.
 *
 * A model never changes, and any number of threads may share it. A solver holds options and the results
 * of its last run, and serves one thread at a time. Objectives and bounds are in the model's own sense.
 * Indices start at 0. The library keeps no global state and never prints, exits or handles a signal. */
#ifndef MBQP_MBQP_H
#define MBQP_MBQP_H

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define MBQP_API __attribute__((visibility("default")))
#else
#define MBQP_API
#endif

typedef struct mbqp_model mbqp_model;
typedef struct mbqp_solver mbqp_solver;

/* Why a call failed. What a solve found out about a model is a status, never an error. */
typedef enum {
    MBQP_OK = 0,
    MBQP_ERROR_MEMORY = 1,      /* an allocation failed, or would pass the memory limit */
    MBQP_ERROR_SYSTEM = 2,      /* the machine failed us: a full disk, a read error */
    MBQP_ERROR_ARGUMENT = 3,    /* a bad argument, option or path */
    MBQP_ERROR_MALFORMED = 4,   /* a file that breaks its format */
    MBQP_ERROR_UNSUPPORTED = 5, /* a model outside the problem class */
    MBQP_ERROR_STOPPED = 6,     /* the time limit or an interrupt came before there was a result */
    MBQP_ERROR_REJECTED = 7     /* a solution or a certificate does not hold */
} mbqp_error;

/* Where a failing call explains itself. The caller owns it, and may pass NULL instead. */
typedef struct {
    char text[512];
} mbqp_message;

/* Such as "1.0.0". */
MBQP_API const char *mbqp_version(void);

/* ---- Models ---- */

/* A sparse matrix as a list of entries, in any order. Repeated entries are summed. */
typedef struct {
    int count;
    const int *row, *column;
    const double *value;
} mbqp_entries;

/* A model as arrays. Any array may be NULL, for the default beside it. A missing bound is +-INFINITY. */
typedef struct {
    int variables, rows;
    int maximize;
    mbqp_entries H;  /* each entry adds value * x[row] * x[column]: no factor 1/2, no symmetry needed */
    const double *c; /* 0 */
    double constant;
    mbqp_entries A;
    const double *row_lower, *row_upper; /* -INFINITY, INFINITY */
    const double *lower, *upper;         /* 0, INFINITY; a binary's are cut to [0, 1], with a warning */
    const unsigned char *binary;         /* 1: all variables are binary */
    const char *const *variable_names;   /* x1, x2, ... */
    const char *const *row_names;        /* r1, r2, ... */
} mbqp_arrays;

/* Copies the arrays. A warning about them goes to the log of each solver that runs or writes the model. */
MBQP_API mbqp_error mbqp_model_create(const mbqp_arrays *arrays, mbqp_model **model, mbqp_message *message);

/* A model with more than arrays can say. It begins as a copy of the arrays, which list all its variables and
 * rows. A call that fails changes nothing. */
typedef struct mbqp_builder mbqp_builder;

MBQP_API mbqp_error mbqp_builder_create(const mbqp_arrays *arrays, mbqp_builder **builder,
                                        mbqp_message *message);

/* Makes the listed variables integers within their bounds. The arrays must not have made them binary. */
MBQP_API mbqp_error mbqp_builder_set_integer(mbqp_builder *builder, int count, const int *variables,
                                             mbqp_message *message);

/* Lets the listed variables be 0 as well as within their bounds. An integer becomes semi-integer. */
MBQP_API mbqp_error mbqp_builder_set_semi_continuous(mbqp_builder *builder, int count, const int *variables,
                                                     mbqp_message *message);

/* Adds value * x[row] * x[column] for each entry to a row, which makes it a quadratic row. */
MBQP_API mbqp_error mbqp_builder_add_products(mbqp_builder *builder, int row, const mbqp_entries *products,
                                              mbqp_message *message);

/* Makes a linear row hold only if a binary variable has the value, 0 or 1. */
MBQP_API mbqp_error mbqp_builder_set_indicator(mbqp_builder *builder, int row, int variable, int value,
                                               mbqp_message *message);

/* Of the listed variables at most one is nonzero (type 1), or two that are neighbours (type 2). The weights
 * order them; with NULL the list does. */
MBQP_API mbqp_error mbqp_builder_add_sos(mbqp_builder *builder, int type, int count, const int *variables,
                                         const double *weights, mbqp_message *message);

/* Makes the model and frees the builder, whether it succeeds or not. mbqp_builder_free abandons one. */
MBQP_API mbqp_error mbqp_builder_finish(mbqp_builder *builder, mbqp_model **model, mbqp_message *message);
MBQP_API void mbqp_builder_free(mbqp_builder *builder);

/* Reads a file, or standard input for "-". The solver lends its log, its interrupt and the options
 * `format`, `sense`, `time-limit` and `memory-limit`; the model does not depend on it afterwards. */
MBQP_API mbqp_error mbqp_model_read(mbqp_solver *solver, const char *path, mbqp_model **model,
                                    mbqp_message *message);

/* Writes LP, MPS or QPLIB, as the extension says. The solver lends its log. */
MBQP_API mbqp_error mbqp_model_write(mbqp_solver *solver, const mbqp_model *model, const char *path,
                                     mbqp_message *message);

MBQP_API void mbqp_model_free(mbqp_model *model);

MBQP_API int mbqp_model_variables(const mbqp_model *model);
MBQP_API int
mbqp_model_rows(const mbqp_model *model); /* linear, quadratic and of indicators, in the given order */
MBQP_API int mbqp_model_maximizes(const mbqp_model *model);
MBQP_API int mbqp_model_is_binary(const mbqp_model *model, int variable);
MBQP_API int mbqp_model_is_integer(const mbqp_model *model, int variable); /* a binary is one too */

/* Copies the name as snprintf would, and returns its whole length; -1 if there is no such variable. */
MBQP_API int mbqp_model_variable_name(const mbqp_model *model, int variable, char *buffer, int size);

/* The index of the variable or the row that has this name; -1 if there is none. */
MBQP_API int mbqp_model_find_variable(const mbqp_model *model, const char *name);
MBQP_API int mbqp_model_find_row(const mbqp_model *model, const char *name);

/* Evaluates x. Returns MBQP_ERROR_REJECTED, naming what is violated, unless x is a solution: within 1e-6
 * of each constraint and of integrality. `objective` and `violation` are set either way, unless NULL. */
MBQP_API mbqp_error mbqp_check(const mbqp_model *model, const double *x, double *objective, double *violation,
                               mbqp_message *message);

/* Solution files. A variable that the file leaves out is 0, and all values must be finite. The solver
 * lends its log. */
MBQP_API mbqp_error mbqp_solution_read(mbqp_solver *solver, const mbqp_model *model, const char *path,
                                       double *x, mbqp_message *message);
MBQP_API mbqp_error mbqp_solution_write(const mbqp_model *model, const double *x, const char *path,
                                        mbqp_message *message);

/* ---- Solvers and their options ---- */

/* NULL if memory runs out. */
MBQP_API mbqp_solver *mbqp_solver_create(void);
MBQP_API void mbqp_solver_free(mbqp_solver *solver);

/* Names and values are the command line's: ("time-limit", "10"). "time_limit" is understood too. A switch
 * takes "on" or "off". NULL restores the default. */
MBQP_API mbqp_error mbqp_set_option(mbqp_solver *solver, const char *name, const char *value,
                                    mbqp_message *message);

/* The value as it was set, or the default; NULL if there is neither. One of several words is spelled as
 * mbqp_option_at lists it. It lasts until it is set again. */
MBQP_API const char *mbqp_get_option(const mbqp_solver *solver, const char *name);

typedef struct {
    const char *name;
    const char *argument; /* what it takes: "SECONDS", or words such as "nlp|lp"; NULL for a switch */
    const char *initial;  /* the default, or NULL */
    const char *help;
} mbqp_option;

/* Lists the options: NULL past the last. */
MBQP_API const mbqp_option *mbqp_option_at(int index);

/* Whether the option has an effect on `user`: a method of mbqp_solve, such as "bnb", or "relax", "cover",
 * "inspect", "check-certificate" or "read". A run logs a warning for each option that is set and has none. */
MBQP_API int mbqp_option_applies(const char *name, const char *user);

/* Copies a point for mbqp_solve to start from. It may be infeasible, and NAN leaves a variable open.
 * NULL removes it. */
MBQP_API mbqp_error mbqp_set_start(mbqp_solver *solver, int variables, const double *x);

typedef enum { MBQP_LOG_WARNING = 0, MBQP_LOG_INFO = 1, MBQP_LOG_EXPLAIN = 2 } mbqp_log_level;

/* A callback may come from any thread of the search, but never two at once. Its arguments last for the
 * call. Of the solver's functions it may call mbqp_interrupt alone. NULL removes it. */
typedef void (*mbqp_log_callback)(void *context, mbqp_log_level level, const char *line);
typedef void (*mbqp_solution_callback)(void *context, const double *x, double objective, double seconds,
                                       const char *source);

MBQP_API void mbqp_on_log(mbqp_solver *solver, mbqp_log_callback callback, void *context);

/* For each better solution. */
MBQP_API void mbqp_on_solution(mbqp_solver *solver, mbqp_solution_callback callback, void *context);

/* Time is counted from now until the next run ends, instead of from that run's beginning: call it before
 * reading or building a model, to make that count against the time limit. */
MBQP_API void mbqp_start_clock(mbqp_solver *solver);

/* Stops the run in progress, or else the next, which keeps its results. Safe in a signal handler and
 * from any thread. */
MBQP_API void mbqp_interrupt(mbqp_solver *solver);

/* ---- Runs. Each replaces the solver's results. The option `sense`, if set, goes before the model's. ---- */

/* Searches for the best solution. Whatever was found before an error is still in the results. */
MBQP_API mbqp_error mbqp_solve(mbqp_solver *solver, const mbqp_model *model, mbqp_message *message);

/* Solves the relaxation that the option `relaxation` names. Solution 0 is its last iterate, which may
 * break rows if the status is unknown. */
MBQP_API mbqp_error mbqp_relax(mbqp_solver *solver, const mbqp_model *model, mbqp_message *message);

/* Finds a small vertex cover of the graph of H. Solution 0 is 1 on the cover and 0 elsewhere. */
MBQP_API mbqp_error mbqp_cover(mbqp_solver *solver, const mbqp_model *model, mbqp_message *message);

/* Measures the model: sizes, density, convexity and the kinds of rows become figures. */
MBQP_API mbqp_error mbqp_inspect(mbqp_solver *solver, const mbqp_model *model, mbqp_message *message);

/* Verifies a file that the option `certificate` wrote, within the solver's limits. The figure `bound` is what
 * it proves. If mbqp_set_start has given a solution, `gap` is the gap between the two, and
 * `optimal_proved` is 1 if that is within the default gap, and else 0. */
MBQP_API mbqp_error mbqp_check_certificate(mbqp_solver *solver, const mbqp_model *model, const char *path,
                                           mbqp_message *message);

/* The solver's side of the AMPL protocol: reads STUB.nl, solves it from its starting values, and writes
 * STUB.sol, even after a failure. The stub may end in .nl. `message` gets the report that the file holds. */
MBQP_API mbqp_error mbqp_solve_ampl(mbqp_solver *solver, const char *stub, mbqp_message *message);

/* ---- Sessions: one model, solved again and again with other sides, bounds and linear costs ---- */

/* A session shares the model's matrices and names, so the model must outlive it. It leaves the model as it
 * is, and serves one thread at a time. */
typedef struct mbqp_session mbqp_session;

MBQP_API mbqp_error mbqp_session_create(const mbqp_model *model, mbqp_session **session,
                                        mbqp_message *message);
MBQP_API void mbqp_session_free(mbqp_session *session);

/* Each changes `count` rows or variables: those listed, or the first `count` if the list is NULL. With
 * `lower` or `upper` NULL, that end stays. A binary's bounds are cut to [0, 1], and a
 * semi-continuous variable may still be 0. After an error nothing has
 * changed. */
MBQP_API mbqp_error mbqp_session_set_row_sides(mbqp_session *session, int count, const int *rows,
                                               const double *lower, const double *upper,
                                               mbqp_message *message);
MBQP_API mbqp_error mbqp_session_set_bounds(mbqp_session *session, int count, const int *variables,
                                            const double *lower, const double *upper, mbqp_message *message);
MBQP_API mbqp_error mbqp_session_set_costs(mbqp_session *session, int count, const int *variables,
                                           const double *c, mbqp_message *message);

/* The model as it now stands, to check, write or relax. It belongs to the session, and changes with it. */
MBQP_API const mbqp_model *mbqp_session_model(const mbqp_session *session);

/* mbqp_solve on that model. It starts from the session's last solution, unless the solver has a start. */
MBQP_API mbqp_error mbqp_session_solve(mbqp_solver *solver, mbqp_session *session, mbqp_message *message);

/* ---- Results. Pointers last until the solver's next run. ---- */

typedef enum {
    MBQP_STATUS_UNKNOWN = 0,
    MBQP_STATUS_FEASIBLE = 1,
    MBQP_STATUS_OPTIMAL = 2, /* this and the next two are proofs about the whole model */
    MBQP_STATUS_INFEASIBLE = 3,
    MBQP_STATUS_UNBOUNDED = 4,
    MBQP_STATUS_LOCAL_OPTIMUM = 5 /* of a nonconvex relaxation */
} mbqp_status;

typedef enum {
    MBQP_STOP_FINISHED = 0,
    MBQP_STOP_TIME_LIMIT = 1,
    MBQP_STOP_WORK_LIMIT = 2,
    MBQP_STOP_TARGET = 3,
    MBQP_STOP_MEMORY_LIMIT = 4,
    MBQP_STOP_INTERRUPT = 5
} mbqp_stop;

MBQP_API mbqp_status mbqp_get_status(const mbqp_solver *solver);
MBQP_API mbqp_stop mbqp_get_stop(const mbqp_solver *solver);

/* As the command line spells them: "optimal", "time-limit". */
MBQP_API const char *mbqp_status_name(mbqp_status status);
MBQP_API const char *mbqp_stop_name(mbqp_stop stop);

/* The pool: up to `pool-size` solutions that differ in their integers, with the best at rank 0. A rank
 * that is not there gives NULL or NAN. */
MBQP_API int mbqp_solution_count(const mbqp_solver *solver);
MBQP_API const double *mbqp_get_solution(const mbqp_solver *solver, int rank);
MBQP_API double mbqp_get_objective(const mbqp_solver *solver, int rank);

/* A number that the run reports, by its name in the command line's JSON: "bound", "gap", "seconds",
 * "nodes". NAN if it is absent; 1 or 0 for true or false. */
MBQP_API double mbqp_get_figure(const mbqp_solver *solver, const char *name);

/* Lists the last run's figures: NULL past the last. */
MBQP_API const char *mbqp_figure_name(const mbqp_solver *solver, int index);

#ifdef __cplusplus
}
#endif

#endif
