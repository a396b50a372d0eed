/* The inside of the public types mbqp_model and mbqp_solver, and the frame that every run shares:
 *
 *     Budget budget = run_begin(solver, model);
 *     error = run_apply_settings(solver, user, &model, message);
 *     if (!error) error = ...;                       fills in solver->results
 *     return run_end(solver, error, message); */
#ifndef MBQP_API_SOLVER_H
#define MBQP_API_SOLVER_H

#include "api/options.h"
#include "io/io.h"
#include "solve/solution_pool.h"

#include <mbqp/application.h>

struct mbqp_model {
    Model model;                        /* the handle itself lives in model.arena */
    size_t bytes;                       /* what the model takes of a solver's memory limit */
    double read_seconds;                /* how long it took to read or build */
    const char *path;                   /* the file that it came from, which no output may replace; or NULL */
    Format format;                      /* what the option `format` said when it was read */
    int cut_binaries, first_cut_binary; /* those whose bounds, given as arrays, reached outside [0, 1] */
};

/* Moves a finished model into a new handle. The model is emptied, whether that succeeds or not. If its arena
 * has a meter, which must count nothing else, that gives the handle's `bytes`. */
mbqp_error model_handle_create(Model *model, mbqp_model **handle, mbqp_message *message);

/* For a model that is made from arrays there is no log yet, so its runs give this warning. */
void warn_of_cut_bounds(const mbqp_model *model, const Log *log);

/* Logs the model in two lines, and warns if it is badly scaled (inspect.c). */
void introduce_model(const Model *model, const Log *log);

enum { MOST_FIGURES = 32 }; /* of one run, an application's own among them */

typedef struct {
    const char *name; /* not copied */
    double value;
} Figure;

typedef struct {
    mbqp_status status;
    mbqp_stop stop;
    SolutionPool pool;
    bool maximize; /* the pool's objectives are the user's, negated */
    Figure figures[MOST_FIGURES];
    int figure_count;
    Arena arena;
} Results;

struct mbqp_solver {
    Options options;
    double *start; /* from mbqp_set_start, or NULL */
    int start_length;
    const double *last_solution; /* of the session that is being solved, or NULL */
    double *kept_diagonal;       /* likewise; see Model */
    mbqp_log_callback on_log;
    mbqp_solution_callback on_solution;
    void *log_context, *solution_context;

    atomic_bool stop; /* raised by an interrupt, or by an output that fails */
    double began;     /* on clock_seconds(); NAN while the clock is not running */
    Meter meter;
    Account account;
    Log log;
    Results results;
    Arena arena; /* holds the solver itself, the options' texts and the start */
};

/* The log that reaches the user's callback. */
static inline const Log *solver_log(const mbqp_solver *solver)
{
    return &solver->log;
}

/* The solver's time limit, interrupt and memory limit, for work outside a run, such as reading a model. It
 * lasts until the next call or run. */
Budget solver_budget(mbqp_solver *solver);

/* The options `format` and `sense`, and the log, as the readers take them. */
ReadOptions read_options(const mbqp_solver *solver);

/* Clears the results, starts the clock unless it is running, and counts the model, which may be NULL,
 * against the memory limit. */
Budget run_begin(mbqp_solver *solver, const mbqp_model *model);

/* Warns of each setting that the run cannot use (settings.c). If the option `sense` is not the model's,
 * `*model` becomes a copy that has it, and that lasts as long as the results. */
mbqp_error run_apply_settings(mbqp_solver *solver, User user, const mbqp_model **model,
                              mbqp_message *message);

/* True if `error` is the memory limit's doing, which ends a run but does not fail it. */
bool run_hit_memory_limit(const mbqp_solver *solver, mbqp_error error);

/* Which limit, if any, has ended the work that returned `error`. */
mbqp_stop run_stop_reason(const mbqp_solver *solver, const Budget *budget, mbqp_error error);

/* Stops the clock and uses up the interrupt. Returns `error`, with a message if it is one of memory. */
mbqp_error run_end(mbqp_solver *solver, mbqp_error error, mbqp_message *message);

/* Since the clock started. */
double run_seconds(const mbqp_solver *solver);

/* Adds the figures that a solve has under these options, all absent, so that it has the same ones however
 * early it ends. */
void run_list_solve_figures(mbqp_solver *solver);

/* Gives a figure its value, if it is listed. */
void run_fill_in(mbqp_solver *solver, const char *name, double value);

/* Makes x the run's only solution. */
mbqp_error run_keep_point(mbqp_solver *solver, const Model *model, const double *x, double objective);

/* The engines return MBQP_ERROR_MEMORY without words; this adds them. The solver may be NULL. */
mbqp_error explain_memory_error(const mbqp_solver *solver, mbqp_error error, mbqp_message *message);

#endif
