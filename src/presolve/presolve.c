#include "presolve/presolve.h"

#include "linalg/vector.h"
#include "model/debug_solution.h"
#include "presolve/presolver.h"

#include <float.h>

/* Presolve stops after this much work, however much it still finds: about 40 ms and 100 passes over the
 * model. */
#define EFFORT_TICKS 2e7
#define EFFORT_TICKS_PER_ENTRY 100
/* A mixed model needs LPs, each of which costs thousands of passes. */
#define MIXED_EFFORT_TICKS_PER_ENTRY 400
/* What it takes to rebuild a model, for each of its entries. */
#define REBUILD_TICKS_PER_ENTRY 35
#define REBUILD_BYTES_PER_ENTRY 64
/* A rebuild must repay its cost. So a model of a million entries is rebuilt only if 3% of its variables and
 * rows change, and others in proportion, up to a quarter. */
#define SHARE_PER_ENTRY 3e-8
#define LARGEST_NEEDED_SHARE 0.25

typedef struct {
    void (*apply)(Presolver *presolver);
    const char *name;
} PresolveRule;

/* Rules that share one working copy and one rebuild. One that removes variables or changes A must come last.
 */
typedef struct {
    const PresolveRule *rules; /* ended by `{0}` */
    double needed_share;       /* of the variables and rows must change, or the reductions are discarded */
    bool once;
    bool for_quadratic_rows; /* it is skipped without them */
} PresolveStage;

#define RULES(...)                                                                                           \
    .rules = (const PresolveRule[])                                                                          \
    {                                                                                                        \
        __VA_ARGS__,                                                                                         \
        {                                                                                                    \
            0                                                                                                \
        }                                                                                                    \
    }

static const PresolveStage stages[] = {
    {RULES({propagate, "propagation"}, {drop_redundant_rows, "the removal of redundant rows"},
           {round_integer_rows, "the rounding of integer rows"},
           {merge_duplicate_rows, "the merging of duplicate rows"}, {dual_fixing, "dual fixing"},
           {drop_redundant_rows, "the removal of redundant rows"},
           {mark_implied_binaries, "the detection of implied binaries"},
           {tighten_coefficients, "coefficient tightening"})},
    {RULES({propagate_and_probe, "probing"}, {drop_redundant_rows, "the removal of redundant rows"}),
     .once = true},
    {RULES({move_rows_to_objective, "the move of rows to the objective"}), .for_quadratic_rows = true},
    {RULES({linearise_switched_factors, "the linearisation of switched factors"}),
     .for_quadratic_rows = true},
    {RULES({linearise_rows, "the linearisation of rows"}), .for_quadratic_rows = true},
    {RULES({eliminate_with_two_neighbours, "elimination"})},
    {RULES({remove_encoded_slacks, "the removal of encoded slacks"})},
    {RULES({aggregate_variables, "aggregation"})},
    {RULES({enumerate_small_components, "the enumeration of components"},
           {drop_redundant_rows, "the removal of redundant rows"})},
    /* A triangle halves whole weights, which weakens objective integrality in the tree: a few do not pay. */
    {RULES({eliminate_with_three_neighbours, "elimination"}), .needed_share = 0.05},
};

enum { STAGES = sizeof stages / sizeof *stages };

typedef struct Reduction {
    Model model; /* its `origin` leads straight to the parent's model; `{0}` until the first rebuild */
    Incumbent incumbent;
    PostsolveStack stack;   /* in the parent's indices */
    int *origin;            /* the same as model.origin, and the identity before there is a model */
    double *whole;          /* parent's n: the fixed values, and room for the others */
    double *part;           /* room for presolve_project */
    double *ray;            /* parent's n */
    double objective_error; /* of all the stages */
    Arena arena;
} Reduction;

static mbqp_error reduction_open(Presolved *presolved, const Budget *budget)
{
    int n = presolved->parent->model->n;
    Arena arena = budget_arena(budget);
    Reduction *reduction = presolved->reduction = NEW(&arena, Reduction, 1);
    if (!reduction) return MBQP_ERROR_MEMORY;
    reduction->origin = NEW(&arena, int, n);
    reduction->whole = NEW(&arena, double, n);
    reduction->part = NEW(&arena, double, n);
    reduction->ray = NEW(&arena, double, n);
    reduction->arena = arena;
    for (int j = 0; !arena.failed && j < n; j++) reduction->origin[j] = j;
    return arena_error(&arena);
}

/* Rebuilds the model, and composes the stage's map and postsolve steps with those so far. */
static mbqp_error adopt(Presolved *presolved, Presolver *presolver)
{
    Model rebuilt = {0};
    mbqp_error error = presolved->reduction ? MBQP_OK : reduction_open(presolved, presolver->budget);
    if (!error) error = presolver_rebuild(presolver, &rebuilt);
    if (error) return error;
    budget_charge(presolver->budget,
                  REBUILD_TICKS_PER_ENTRY * larger(model_size(&presolver->model), model_size(&rebuilt)));

    Reduction *reduction = presolved->reduction;
    reduction->objective_error += presolver->objective_error;
    int *origin = reduction->origin;
    for (int j = 0; j < presolver->model.n; j++)
        if (presolver_is_fixed(presolver, j)) reduction->whole[origin[j]] = presolver->model.lower[j];
    postsolve_append(&reduction->stack, &reduction->arena, &presolver->stack, origin);
    for (int k = 0; k < rebuilt.n; k++) origin[k] = origin[rebuilt.origin[k]];
    rebuilt.origin = origin;
    rebuilt.parent = presolved->parent->model;
    model_free(&reduction->model);
    reduction->model = rebuilt;
    return arena_error(&reduction->arena);
}

static bool is_worth_rebuilding(const Presolver *presolver, const PresolveStage *stage, const Budget *budget)
{
    double size = model_size(&presolver->model);
    double share = larger(stage->needed_share, smaller(SHARE_PER_ENTRY * size, LARGEST_NEEDED_SHARE));
    return presolver->changes > share * (presolver->model.n + model_row_count(&presolver->model)) &&
           REBUILD_BYTES_PER_ENTRY * size < (double)meter_room(budget->account->meter) &&
           REBUILD_TICKS_PER_ENTRY * size < budget_ticks_left(budget);
}

static mbqp_error run_stage(Presolved *presolved, const PresolveStage *stage, const Budget *effort,
                            const Budget *budget, bool *changed)
{
    Presolver presolver;
    const Model *model = presolved->reduction ? &presolved->reduction->model : presolved->parent->model;
    if (stage->for_quadratic_rows && !has_quadratic_rows(model)) return MBQP_OK;
    mbqp_error error = presolver_open(&presolver, model, effort);
    const char *name = "presolve";
    for (const PresolveRule *rule = stage->rules;
         !error && !presolver.infeasible && rule->apply && !budget_exhausted(budget); rule++) {
        rule->apply(&presolver);
        name = rule->name;
        error = arena_error(&presolver.arena);
        if (!error) presolver_check_debug_solution(&presolver, model, name);
    }
    if (!error && presolver.infeasible) incumbent_prove_bound(presolved->parent, INFINITY, name);
    *changed = !error && !presolver.infeasible && is_worth_rebuilding(&presolver, stage, budget);
    if (*changed) error = adopt(presolved, &presolver);
    if (*changed && !error) debug_check_image(presolved->parent->model, &presolved->reduction->model, name);
    presolver_close(&presolver);
    return error;
}

/* Runs the stages in rounds, until each has had a turn without a change. */
static mbqp_error reduce(Presolved *presolved, const Budget *budget)
{
    const Model *model = presolved->parent->model;
    double passes = model_is_binary(model) ? EFFORT_TICKS_PER_ENTRY : MIXED_EFFORT_TICKS_PER_ENTRY;
    Budget effort = budget_ticks(budget, EFFORT_TICKS + passes * model_size(model));
    mbqp_error error = MBQP_OK;
    for (int s = 0, idle = 0; !error && idle < STAGES; s++) {
        if (budget_exhausted(&effort) || incumbent_is_final(presolved->parent)) break;
        const PresolveStage *stage = &stages[s % STAGES];
        bool changed = false;
        if (s < STAGES || !stage->once) error = run_stage(presolved, stage, &effort, budget, &changed);
        idle = changed ? 0 : idle + 1;
    }
    return error;
}

static const double *postsolve(Reduction *reduction, const double *x, const Budget *budget)
{
    for (int k = 0; k < reduction->model.n; k++) reduction->whole[reduction->origin[k]] = x[k];
    postsolve_evaluate(&reduction->stack, reduction->whole);
    budget_charge(budget, 5.0 * (reduction->stack.count + reduction->stack.term_count));
    return reduction->whole;
}

static void pass_solution_up(void *context, const double *x, double objective, bool improved,
                             const char *source, const Budget *budget)
{
    (void)objective, (void)improved;
    Presolved *presolved = context;
    incumbent_offer(presolved->parent, postsolve(presolved->reduction, x, budget), source, budget);
}

static void pass_ray_up(void *context, const double *x, const double *ray, const Budget *budget)
{
    Presolved *presolved = context;
    Reduction *reduction = presolved->reduction;
    for (int k = 0; k < reduction->model.n; k++) reduction->ray[reduction->origin[k]] = ray[k];
    postsolve_extend_ray(&reduction->stack, reduction->ray);
    incumbent_offer_ray(presolved->parent, postsolve(reduction, x, budget), reduction->ray, budget);
}

/* A bound is lowered by the rounding error of f. The exception is a bound that proves the reduced model's own
 * solution optimal: if both models give that solution the same value to the last digits, it is optimal in the
 * parent too. */
static void pass_bound_up(void *context, double bound, const char *reason)
{
    Presolved *presolved = context;
    Incumbent *parent = presolved->parent;
    double error = presolved->reduction->objective_error;
    bool exhausted = bound >= presolved->incumbent->best.objective &&
                     fabs(parent->best.objective - bound) + error <=
                         (error > 0 ? RESIDUE_SHARE : 8 * DBL_EPSILON) * fabs(bound);
    incumbent_prove_bound(parent, exhausted && isfinite(bound) ? parent->best.objective : bound - error,
                          reason);
}

mbqp_error presolve_open(Presolved *presolved, Incumbent *parent, const Budget *budget)
{
    *presolved = (Presolved){.incumbent = parent, .parent = parent};
    mbqp_error error = reduce(presolved, budget);
    Reduction *reduction = presolved->reduction;
    if (error || !reduction) return error;

    Incumbent *reduced = presolved->incumbent = &reduction->incumbent;
    Listener listener = {
        .solution = pass_solution_up, .bound = pass_bound_up, .ray = pass_ray_up, .context = presolved};
    error = incumbent_open_below(reduced, &reduction->model, parent, listener, budget);
    reduced->proved.bound = parent->proved.bound;
    reduced->proved.reason = parent->proved.reason;
    if (!error && reduction->model.n == 0)
        incumbent_prove_bound(reduced, incumbent_offer(reduced, reduction->part, "presolve", budget),
                              "presolve");
    return error;
}

void presolve_close(Presolved *presolved)
{
    Reduction *reduction = presolved->reduction;
    if (!reduction) return;

    incumbent_close(&reduction->incumbent);
    model_free(&reduction->model);
    arena_free(&reduction->arena);
    presolved->reduction = NULL;
    presolved->incumbent = presolved->parent;
}

const double *presolve_project(Presolved *presolved, const double *whole)
{
    Reduction *reduction = presolved->reduction;
    if (!reduction || !whole) return whole;
    for (int k = 0; k < reduction->model.n; k++) reduction->part[k] = whole[reduction->origin[k]];
    return reduction->part;
}
