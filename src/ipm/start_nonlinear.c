/* The box, the units and the starting point for a model with quadratic rows. */
#include "ipm/nonlinear.h"

#include "linalg/vector.h"
#include "model/domain.h"

/* An implied bound is widened by this share of its variable's size, or of 1. */
#define IMPLIED_ROOM 0.1
/* Products make the units matter more than they do with linear rows, so a range up to this is taken as one.
 */
#define WIDEST_BOX 1e6
/* A given start counts this much towards the point at which the rows are scaled. */
#define NEAR_SHARE 0.97
/* In the units: μ at a cold start, and how far that is from the bounds. Both shrink as the start is to keep
 * closer to a given point, down to the second pair. Smaller ones let the bounds block the first steps. */
#define COLD_MU 1
#define COLD_MARGIN 0.25
#define WARM_MU 1e-5
#define WARM_MARGIN 1e-4

/* Bounds that the rows imply give a variable its unit, and keep the early iterates from running off. They are
 * widened, so that none is active at a solution. A range of a few last digits is closed. */
static mbqp_error find_box(const Model *model, double *lower, double *upper, const Budget *budget)
{
    Arena scratch = budget_arena(budget);
    Model relaxed = *model;
    relaxed.binaries = relaxed.integers = 0;
    relaxed.debug_solution = NULL;
    relaxed.type = NEW(&scratch, VariableType, model->n);
    Domain domain = {0};
    mbqp_error error = relaxed.type ? domain_open(&domain, &relaxed, budget) : MBQP_ERROR_MEMORY;
    if (!error && !domain_propagate(&domain, budget)) domain_undo(&domain, 0);
    for (int j = 0; !error && j < model->n; j++) {
        double from = domain.lower[j], to = domain.upper[j], size = smaller(fabs(from), fabs(to));
        double room = IMPLIED_ROOM * (1 + (isfinite(to - from) ? larger(to - from, size) : size));
        lower[j] = from < -WIDEST_BOX ? model->lower[j] : larger(model->lower[j], from - room);
        upper[j] = to > WIDEST_BOX ? model->upper[j] : smaller(model->upper[j], to + room);
        if (upper[j] - lower[j] < NEGLIGIBLE_RANGE * larger(1, size))
            lower[j] = upper[j] = (lower[j] + upper[j]) / 2;
    }
    if (!error) error = arena_error(&domain.arena);
    domain_close(&domain);
    arena_free(&scratch);
    return error;
}

/* Each sᵢ starts as far inside its bounds as its row is outside them. */
void nonlinear_start(Nonlinear *run, const IpmSettings *settings, const Budget *budget)
{
    Iterate *iterate = &run->iterate;
    int n = iterate->model->n;
    double coldness = settings->near ? pow(1 - settings->closeness, 2) : 1;
    double margin = larger(COLD_MARGIN * sqrt(coldness), WARM_MARGIN);
    vector_copy(n, run->centre, iterate->v);
    vector_fill(iterate->model->m, 0, iterate->y);
    vector_fill(iterate->model->m, 0, run->lambda);
    run->softness = run->last_violation = INFINITY;
    run->shift = 0;
    run->shifted = false;
    run->mu = larger(COLD_MU * coldness, WARM_MU);
    for (int j = 0; settings->near && j < n; j++) {
        if (!isfinite(settings->near[j])) continue;
        iterate->v[j] = settings->near[j];
        iterate_push_inside(iterate, j, margin * iterate->unit[j]);
    }
    nonlinear_evaluate(run, budget);
    for (int k = n; k < iterate->size; k++) {
        iterate->v[k] = iterate->activity[k - n];
        iterate_push_inside(iterate, k,
                            margin * iterate->unit[k] +
                                distance_outside(iterate->v[k], iterate->lower[k], iterate->upper[k]));
    }
    iterate_centre_sides(iterate, run->mu * iterate->objective_unit);
}

/* The units come from the Jacobian at a point of typical size: off the middle of the box, where it may
 * vanish. */
mbqp_error nonlinear_open(Nonlinear *run, const Model *model, IpmSettings settings, const Budget *budget)
{
    *run = (Nonlinear){.arena = budget_arena(budget)};
    Arena *arena = &run->arena;
    Iterate *iterate = &run->iterate;
    double *typical = NEW(arena, double, model->n);
    double *lower = NEW(arena, double, model->n), *upper = NEW(arena, double, model->n);
    run->lambda = NEW(arena, double, model_row_count(model));
    run->centre = NEW(arena, double, model->n);
    run->bend = NEW(arena, double, model_row_count(model));
    mbqp_error error = tangent_open(&run->tangent, model, arena, budget);
    if (!error) error = find_box(model, lower, upper, budget);
    if (error) return error;
    run->tangent.linearised.lower = lower;
    run->tangent.linearised.upper = upper;
    for (int j = 0; j < model->n; j++) {
        double size = settings.near && isfinite(settings.near[j]) ? larger(1, fabs(settings.near[j])) : 1;
        double range = upper[j] - lower[j];
        typical[j] = range <= WIDEST_BOX ? lower[j] + 0.6 * range : clamp(size, lower[j], upper[j]);
        if (settings.near && isfinite(settings.near[j]))
            typical[j] += NEAR_SHARE * (clamp(settings.near[j], lower[j], upper[j]) - typical[j]);
    }
    tangent_set_jacobian(&run->tangent, typical, budget);
    settings.widest_box = WIDEST_BOX;
    error = iterate_open(iterate, &run->tangent.linearised, &settings, false, budget);
    if (error) return error;
    iterate->proximal_weight = 0;
    iterate->hessian.H = run->tangent.H;
    iterate->hessian.H_diagonal = run->tangent.H_diagonal;
    vector_copy(model->n, iterate->v, run->centre);
    return newton_open(&run->newton, &iterate->hessian, NEWTON_BY_STRUCTURE, true, VARYING_ROWS, budget);
}

void nonlinear_close(Nonlinear *run)
{
    newton_close(&run->newton);
    arena_free(&run->iterate.arena);
    arena_free(&run->arena);
}
