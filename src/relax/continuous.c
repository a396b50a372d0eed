#include "relax/continuous.h"

#include "ipm/ipm.h"
#include "linalg/vector.h"
#include "relax/convex/perspective.h"
#include "relax/lp/rlt.h"
#include "simplex/simplex.h"

/* How closely the path keeps to a given start: near enough to inherit from it, far enough to leave it. */
#define START_CLOSENESS 0.5

static RelaxedStatus status_of_ipm(const IpmResult *result)
{
    switch (result->status) {
    case IPM_OPTIMAL: return RELAXED_OPTIMAL;
    case IPM_LOCAL_OPTIMUM: return RELAXED_LOCAL_OPTIMUM;
    case IPM_INFEASIBLE: return RELAXED_INFEASIBLE;
    case IPM_UNBOUNDED: return RELAXED_UNBOUNDED;
    default: return result->violation <= FEASIBILITY_TOLERANCE ? RELAXED_FEASIBLE : RELAXED_UNKNOWN;
    }
}

static mbqp_error relax_nlp(const Model *model, const RelaxSettings *settings, const Budget *budget,
                            Relaxation *relaxation)
{
    IpmSettings ipm = {.tolerance = settings->guidance_only ? IPM_GUIDANCE_TOLERANCE : 0,
                       .perturbation = settings->perturbation,
                       .seed = settings->seed,
                       .near = settings->start,
                       .closeness = settings->start ? START_CLOSENESS : 0,
                       .log = settings->log};
    IpmResult result = {0};
    Perspective perspective = {0};
    mbqp_error error = settings->perspective && !has_quadratic_rows(model)
                           ? perspective_reformulate(model, budget, &perspective)
                           : MBQP_OK;
    if (perspective.found) {
        ipm.switches = perspective.switches;
        ipm.convexity = CONVEX;
    }
    if (!error) error = ipm_solve(perspective.found ? &perspective.convex : model, &ipm, budget, &result);
    if (!error) {
        vector_copy(model->n, result.x, relaxation->x);
        relaxation->status = status_of_ipm(&result);
        relaxation->objective = result.objective;
        relaxation->bound = result.bound;
        relaxation->iterations += result.iterations;
    }
    ipm_result_free(&result);
    perspective_close(&perspective);
    return error;
}

static RelaxedStatus status_of_simplex(LpStatus status)
{
    switch (status) {
    case LP_OPTIMAL: return RELAXED_OPTIMAL;
    case LP_INFEASIBLE: return RELAXED_INFEASIBLE;
    case LP_UNBOUNDED: return RELAXED_UNBOUNDED;
    default: return RELAXED_UNKNOWN;
    }
}

/* An iterate that was cut short may be outside the box. */
static mbqp_error relax_lp(const Model *model, const Budget *budget, Relaxation *relaxation,
                           mbqp_message *message)
{
    Model linear;
    Simplex *lp = NULL;
    LpStatus status;
    mbqp_error error = rlt_linearize(model, budget, &linear, message);
    if (!error) error = simplex_open(&lp, &linear, budget);
    model_free(&linear);
    if (!error) error = simplex_solve(lp, budget, &status);
    if (!error) {
        const double *x = simplex_primal(lp);
        for (int j = 0; j < model->n; j++) relaxation->x[j] = clamp(x[j], model->lower[j], model->upper[j]);
        relaxation->status = status_of_simplex(status);
        relaxation->objective = simplex_objective(lp);
        relaxation->bound = simplex_bound(lp);
        relaxation->iterations += simplex_iterations(lp);
    }
    simplex_close(lp);
    return error;
}

static bool is_plain_lp(const Model *model)
{
    return !has_quadratic_rows(model) && sparse_nonzeros(&model->H) == 0 &&
           vector_largest(model->n, model->H_diagonal) == 0;
}

mbqp_error relax(const Model *model, const RelaxSettings *settings, const Budget *budget,
                 Relaxation *relaxation, mbqp_message *message)
{
    *relaxation = (Relaxation){.objective = NAN, .bound = -INFINITY, .arena = budget_arena(budget)};
    relaxation->x = NEW(&relaxation->arena, double, model->n);
    if (!relaxation->x) return MBQP_ERROR_MEMORY;
    /* The result if the budget does not even let the solve start. */
    for (int j = 0; j < model->n; j++)
        relaxation->x[j] = clamp(is_binary(model, j) ? 0.5 : 0, model->lower[j], model->upper[j]);

    /* A convex QP is its own best relaxation, and tangents would only approach it. */
    Convexity convexity = CONVEXITY_UNKNOWN;
    mbqp_error error = MBQP_OK;
    if (settings->kind == RELAXATION_LP && model->integers == 0 && !has_quadratic_rows(model) &&
        !is_plain_lp(model))
        error = model_convexity(model, budget, &convexity);
    bool nlp = settings->kind == RELAXATION_NLP || convexity == CONVEX;
    if (!error)
        error = nlp ? relax_nlp(model, settings, budget, relaxation)
                    : relax_lp(model, budget, relaxation, message);

    /* The simplex method settles the LPs on which the interior point method stalls. */
    bool stalled = nlp && relaxation->status < RELAXED_OPTIMAL && !budget_exhausted(budget);
    if (!error && stalled && is_plain_lp(model)) error = relax_lp(model, budget, relaxation, message);
    if (error == MBQP_ERROR_STOPPED) error = MBQP_OK;
    if (!error && isnan(relaxation->objective)) relaxation->objective = model_objective(model, relaxation->x);
    return error;
}

void relaxation_free(Relaxation *relaxation)
{
    arena_free(&relaxation->arena);
    *relaxation = (Relaxation){0};
}
