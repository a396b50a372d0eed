/* Models in the public API: their handles, their files and their queries. */
#include "api/solver.h"
#include "base/output.h"

#include <stdio.h>
#include <stdlib.h>

mbqp_error model_handle_create(Model *model, mbqp_model **handle, mbqp_message *message)
{
    size_t bytes = model->arena.meter ? atomic_load(&model->arena.meter->used) : 0;
    model->arena.meter = NULL; /* it outlives the solver that it was made under */
    *handle = NEW(&model->arena, mbqp_model, 1);
    if (*handle)
        **handle = (mbqp_model){.model = *model, .bytes = bytes};
    else
        model_free(model);
    *model = (Model){0};
    return *handle ? MBQP_OK : explain_memory_error(NULL, MBQP_ERROR_MEMORY, message);
}

void mbqp_model_free(mbqp_model *model)
{
    if (model) arena_free(&model->model.arena);
}

static mbqp_error require_path(const char *path, mbqp_message *message)
{
    return path && *path ? MBQP_OK : fail_with(message, MBQP_ERROR_ARGUMENT, "a file's name is missing");
}

/* A read that is stopped ends the run that it was part of, with no solution. */
static void end_run_while_reading(mbqp_solver *solver, double began)
{
    if (isnan(solver->began)) solver->began = began;
    mbqp_run_begin(solver);
    mbqp_run_end(solver, mbqp_interrupted(solver) ? MBQP_STOP_INTERRUPT : MBQP_STOP_TIME_LIMIT);
    mbqp_set_figure(solver, "read_seconds", clock_seconds() - began);
}

mbqp_error mbqp_model_read(mbqp_solver *solver, const char *path, mbqp_model **model, mbqp_message *message)
{
    *model = NULL;
    double began = clock_seconds();
    Budget budget = solver_budget(solver);
    Model read = {0};
    mbqp_error error = require_path(path, message);
    if (!error) error = model_read((Source){.path = path}, read_options(solver), &budget, &read, message);
    if (error == MBQP_ERROR_STOPPED) end_run_while_reading(solver, began);
    const char *kept_path = error ? NULL : CLONE(&read.arena, char, path, strlen(path) + 1);
    if (!error) error = kept_path ? model_handle_create(&read, model, message) : MBQP_ERROR_MEMORY;
    model_free(&read);
    if (error) return explain_memory_error(solver, error, message);
    (*model)->path = kept_path;
    (*model)->format = read_options(solver).format;
    (*model)->read_seconds = clock_seconds() - began;
    return MBQP_OK;
}

mbqp_error mbqp_model_write(mbqp_solver *solver, const mbqp_model *model, const char *path,
                            mbqp_message *message)
{
    mbqp_error error = require_path(path, message);
    if (!error) error = output_check(path, model->path, message);
    if (!error) warn_of_cut_bounds(model, solver_log(solver));
    if (!error) error = model_write(&model->model, path, FORMAT_AUTO, solver_log(solver), message);
    return explain_memory_error(NULL, error, message);
}

int mbqp_model_variables(const mbqp_model *model)
{
    return model->model.n;
}

int mbqp_model_rows(const mbqp_model *model)
{
    return model_given_row_count(&model->model);
}

int mbqp_model_maximizes(const mbqp_model *model)
{
    return model->model.maximize;
}

int mbqp_model_is_binary(const mbqp_model *model, int variable)
{
    return variable >= 0 && variable < model->model.n && is_binary(&model->model, variable);
}

int mbqp_model_is_integer(const mbqp_model *model, int variable)
{
    return variable >= 0 && variable < model->model.n && is_integer(&model->model, variable);
}

int mbqp_model_variable_name(const mbqp_model *model, int variable, char *buffer, int size)
{
    if (variable < 0 || variable >= model->model.n || size < 0) return -1;
    NameBuffer made_up;
    return snprintf(buffer, (size_t)size, "%s", model_variable_name(&model->model, variable, &made_up));
}

/* With no names of its own, a model has those that are made up: x1, x2, ... and r1, r2, ... */
static int find_name(const Names *names, int count, char letter, const char *name)
{
    if (!name) return -1;
    if (names->count > 0) return names_find(names, name, strlen(name));
    if (name[0] != letter || name[1] < '1' || name[1] > '9') return -1;
    char *end;
    long number = strtol(name + 1, &end, 10);
    return *end == '\0' && number <= count ? (int)number - 1 : -1;
}

int mbqp_model_find_variable(const mbqp_model *model, const char *name)
{
    return find_name(&model->model.variable_names, model->model.n, 'x', name);
}

int mbqp_model_find_row(const mbqp_model *model, const char *name)
{
    return find_name(&model->model.row_names, model_given_row_count(&model->model), 'r', name);
}

static bool is_false_claim(double claim, double truth)
{
    return fabs(claim - truth) > PRINTING_TOLERANCE * fmax(1, fabs(truth));
}

/* The objective and its variable follow from x, so what the file says of them can only be compared. */
static void warn_of_false_claims(const Log *log, const Model *model, const SolutionFile *file,
                                 const char *path)
{
    double objective = model_user_value(model, model_objective(model, file->x));
    if (is_false_claim(file->objective, objective))
        log_line(log, LOG_WARNING, "%s claims the objective %s, but its values give %s",
                 span_printable(span_of(path)).text, number_format(file->objective).text,
                 number_format(objective).text);
    const ObjectiveVariable *t = model_objective_variable(model);
    double defined = t ? objective_variable_value(t, file->x) : NAN;
    if (t && is_false_claim(file->t, defined))
        log_line(log, LOG_WARNING,
                 "%s gives '%s' the value %s, but the row that defines it gives %s, which is used",
                 span_printable(span_of(path)).text, span_printable(span_of(t->name)).text,
                 number_format(file->t).text, number_format(defined).text);
}

mbqp_error mbqp_solution_read(mbqp_solver *solver, const mbqp_model *model, const char *path, double *x,
                              mbqp_message *message)
{
    Budget budget = solver_budget(solver);
    SolutionFile file = {.x = x};
    mbqp_error error = require_path(path, message);
    if (!error) error = solution_read((Source){.path = path}, &model->model, &budget, &file, message);
    if (!error) warn_of_false_claims(solver_log(solver), &model->model, &file, path);
    return explain_memory_error(solver, error, message);
}

mbqp_error mbqp_solution_write(const mbqp_model *model, const double *x, const char *path,
                               mbqp_message *message)
{
    mbqp_error error = require_path(path, message);
    if (!error) error = output_check(path, model->path, message);
    if (!error) error = solution_write(&model->model, x, path, NULL, message);
    return explain_memory_error(NULL, error, message);
}
