/* Sessions: a model whose sides, bounds and linear costs change between solves. Only those vectors are
 * copied. Each change is checked whole before any of it is made. */
#include "api/arrays.h"
#include "io/reader.h"
#include "linalg/vector.h"

struct mbqp_session {
    mbqp_model handle; /* its own arena is empty */
    double *last;      /* n: the last solution that a solve found */
    bool has_last;
    double *diagonal; /* n: the costly part of the active-set method's set-up */
    Arena arena;
};

mbqp_error mbqp_session_create(const mbqp_model *model, mbqp_session **session, mbqp_message *message)
{
    *session = NULL;
    if (!model) return fail_with(message, MBQP_ERROR_ARGUMENT, "a session needs a model");
    Arena arena = {0};
    mbqp_session *made = NEW(&arena, mbqp_session, 1);
    mbqp_model handle = *model;
    Model *own = &handle.model;
    own->arena = (Arena){0};
    own->c = CLONE(&arena, double, own->c, own->n);
    own->lower = CLONE(&arena, double, own->lower, own->n);
    own->upper = CLONE(&arena, double, own->upper, own->n);
    own->row_lower = CLONE(&arena, double, own->row_lower, own->m);
    own->row_upper = CLONE(&arena, double, own->row_upper, own->m);
    if (has_quadratic_rows(own))
        own->quadratic.sides = CLONE(&arena, RowSides, own->quadratic.sides, own->quadratic.count);
    if (own->logic.sides)
        own->logic.sides = CLONE(&arena, RowSides, own->logic.sides, own->logic.indicator_count);
    if (own->logic.semi) own->logic.semi = CLONE(&arena, SemiRange, own->logic.semi, own->n);
    double *last = NEW(&arena, double, own->n), *diagonal = NEW(&arena, double, own->n);
    if (!made || arena.failed) {
        arena_free(&arena);
        return explain_memory_error(NULL, MBQP_ERROR_MEMORY, message);
    }
    vector_fill(own->n, NAN, diagonal);
    handle.bytes += (5 * (size_t)own->n + 2 * (size_t)own->m) * sizeof(double);
    *made = (mbqp_session){.handle = handle, .last = last, .diagonal = diagonal, .arena = arena};
    *session = made;
    return MBQP_OK;
}

void mbqp_session_free(mbqp_session *session)
{
    if (session) arena_free(&session->arena);
}

const mbqp_model *mbqp_session_model(const mbqp_session *session)
{
    return &session->handle;
}

static mbqp_error check_ends(int count, const double *lower, const double *upper, mbqp_message *message)
{
    if (count > 0 && !lower && !upper)
        return fail_with(message, MBQP_ERROR_ARGUMENT, "neither lower nor upper is given");
    mbqp_error error = check_vector("lower", lower, count, -INFINITY, message);
    return error ? error : check_vector("upper", upper, count, INFINITY, message);
}

mbqp_error mbqp_session_set_row_sides(mbqp_session *session, int count, const int *rows, const double *lower,
                                      const double *upper, mbqp_message *message)
{
    Model *model = &session->handle.model;
    mbqp_error error = check_list("row", model_given_row_count(model), count, rows, message);
    if (!error) error = check_ends(count, lower, upper, message);
    for (int k = 0; !error && k < count; k++) {
        int i = model_row_given_at(model, rows ? rows[k] : k);
        RowSides sides = model_any_row(model, i).sides;
        if (lower) sides.lower = bound_or_infinity(lower[k]);
        if (upper) sides.upper = bound_or_infinity(upper[k]);
        if (i < model->m)
            model_set_row_sides(model, i, sides);
        else if (i < model_row_count(model))
            model->quadratic.sides[i - model->m] = sides;
        else
            model->logic.sides[i - model_row_count(model)] = sides;
    }
    return error;
}

mbqp_error mbqp_session_set_bounds(mbqp_session *session, int count, const int *variables,
                                   const double *lower, const double *upper, mbqp_message *message)
{
    Model *model = &session->handle.model;
    mbqp_error error = check_list("variable", model->n, count, variables, message);
    if (!error) error = check_ends(count, lower, upper, message);
    for (int k = 0; !error && k < count; k++) {
        int j = variables ? variables[k] : k;
        SemiRange old = model_given_bounds(model, j);
        model_set_given_bounds(model, j, lower ? bound_or_infinity(lower[k]) : old.lower,
                               upper ? bound_or_infinity(upper[k]) : old.upper);
    }
    return error;
}

mbqp_error mbqp_session_set_costs(mbqp_session *session, int count, const int *variables, const double *c,
                                  mbqp_message *message)
{
    Model *model = &session->handle.model;
    if (model_objective_variable(model))
        return fail_with(message, MBQP_ERROR_UNSUPPORTED,
                         "a row of this model defines its objective, so its costs cannot change");
    if (count > 0 && !c) return fail_with(message, MBQP_ERROR_ARGUMENT, "the costs are not given");
    mbqp_error error = check_list("variable", model->n, count, variables, message);
    if (!error) error = check_vector("c", c, count, 0, message);
    for (int k = 0; !error && k < count; k++)
        model->c[variables ? variables[k] : k] = model_user_value(model, c[k]);
    return error;
}

mbqp_error mbqp_session_solve(mbqp_solver *solver, mbqp_session *session, mbqp_message *message)
{
    solver->last_solution = session->has_last ? session->last : NULL;
    solver->kept_diagonal = session->diagonal;
    mbqp_error error = mbqp_solve(solver, &session->handle, message);
    solver->last_solution = solver->kept_diagonal = NULL;
    const double *best = mbqp_get_solution(solver, 0);
    if (best) vector_copy(session->handle.model.n, best, session->last);
    session->has_last |= best != NULL;
    return error;
}
