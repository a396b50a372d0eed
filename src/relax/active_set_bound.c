/* The active-set method as the tree sees it. It offers no strong branching, which cost more than it saved. */
#include "relax/active_set_bound.h"

#include "active/active_set.h"
#include "linalg/vector.h"
#include "model/builder.h"
#include "model/domain.h"

/* A node is split once its bound can rise by no more than this share of the way to the cutoff. */
#define NODE_ACCURACY 0.1
#define ROOT_ACCURACY 0.01
/* A node takes ten iterations or so. These limits only end a solve that rounding has trapped. */
enum { MOST_NODE_ITERATIONS = 150, MOST_ROOT_ITERATIONS = 1000 };
/* With no cutoff, a bound is expected to rise by this share of itself. It hardly matters. */
#define USUAL_RISE 0.003
/* A loose solve leaves an integer about this far from where it would end. */
#define NEARLY_INTEGRAL 1e-3
/* With more products of binaries than this for each binary, their linearisation is weak, and others do
 * better. */
#define MOST_LINEARISED 2

typedef struct {
    const Model *model;
    Model lifted; /* with a variable for each linearised product, after the others; `{0}` if there is none */
    double *lower, *upper; /* the box, and the ranges of those variables */
    ActiveSet *solver;
    double bound; /* of the solve that the iterate comes from */
    Arena arena;
} ActiveBound;

static bool is_nearly_integral(const Model *model, const double *x)
{
    for (int j = 0; j < model->n; j++)
        if (is_integer(model, j) && fabs(x[j] - rint(x[j])) > NEARLY_INTEGRAL) return false;
    return true;
}

/* How far the bound may rise, which tells the engine how smooth to begin. */
static double distance_to(const ActiveBound *active, double cutoff)
{
    double bound = active->bound;
    return bound < cutoff && cutoff < INFINITY ? cutoff - bound : USUAL_RISE * fabs(bound);
}

/* A point that may be a solution is solved to the end, so that it closes its node with no other engine. */
static mbqp_error solve(void *self, const NodeBox *box, const Budget *budget, NodeResult *result)
{
    ActiveBound *active = self;
    ActiveSet *solver = active->solver;
    const ActiveResult *found = active_set_result(solver);
    if (!box->resumed) {
        vector_copy(active->model->n, box->lower, active->lower);
        vector_copy(active->model->n, box->upper, active->upper);
        active_set_begin(solver, active->lower, active->upper, distance_to(active, box->cutoff), budget);
    }
    ActiveGoal goal = box->depth == 0 ? (ActiveGoal){box->cutoff, ROOT_ACCURACY, MOST_ROOT_ITERATIONS}
                                      : (ActiveGoal){box->cutoff, NODE_ACCURACY, MOST_NODE_ITERATIONS};
    ActiveStatus status = active_set_iterate(solver, goal, budget);
    goal.accuracy = 0;
    if (status == ACTIVE_CONVERGED && is_nearly_integral(active->model, found->x))
        status = active_set_iterate(solver, goal, budget);
    active->bound = result->bound = found->bound;
    result->finished = status != ACTIVE_STOPPED;
    result->x = result->finished ? found->x : NULL; /* an early iterate is no guide */
    result->reduced_cost = found->reduced_cost;
    return MBQP_OK;
}

/* The bound, and then the engine's floats. */
static size_t state_size(const void *self)
{
    return sizeof(double) + active_set_state_length(((const ActiveBound *)self)->solver) * sizeof(float);
}

static void save(const void *self, void *state)
{
    const ActiveBound *active = self;
    *(double *)state = active->bound;
    active_set_save(active->solver, (float *)state + sizeof(double) / sizeof(float));
}

static void restore(void *self, const void *state, size_t size)
{
    (void)size;
    ActiveBound *active = self;
    active->bound = *(const double *)state;
    active_set_restore(active->solver, (const float *)state + sizeof(double) / sizeof(float));
}

/* Each row of a linearised product is a product of bound factors: (1 − xⱼ)(1 − xₖ), or xⱼ·(1 − xₖ) for s ≤
 * xⱼ. */
static void give_evidence(void *self, Evidence *evidence)
{
    const ActiveBound *active = self;
    const Sparse *A = &active->lifted.A, *At = &active->lifted.At;
    active_set_evidence(active->solver, active->model->n, evidence);
    for (int t = 0; t < evidence->count; t++) {
        EvidenceTerm *term = &evidence->terms[t];
        int i = term->first.index;
        if ((term->first.kind != FACTOR_ROW_LOWER && term->first.kind != FACTOR_ROW_UPPER) ||
            i < active->model->m)
            continue;
        const int *entries = A->index + A->start[i];
        bool is_pair = sparse_row_length(A, i) == 3;
        const int *rows = At->index + At->start[entries[1 + is_pair]];
        term->first = factor_of_bound(entries[0], is_pair, is_pair);
        term->second =
            factor_of_bound(is_pair ? entries[1] : A->index[A->start[rows[0] + rows[1] - i]], true, 1);
    }
}

static void close_active(void *self)
{
    ActiveBound *active = self;
    active_set_close(active->solver);
    model_free(&active->lifted);
    arena_free(&active->arena);
}

/* A product of binaries cannot be part of a convex H unless both have squares. Presolve makes such products,
 * for one of a cost for starting up. */
static bool is_linearised(const Model *model, int j, int k)
{
    return is_binary(model, j) && is_binary(model, k) &&
           smaller(model->H_diagonal[j], model->H_diagonal[k]) <= 0;
}

static int count_linearised(const Model *model)
{
    int count = 0;
    for (int j = 0; j < model->n; j++)
        for (int e = model->H.start[j]; is_binary(model, j) && e < model->H.start[j + 1]; e++)
            count += is_linearised(model, j, model->H.index[e]);
    return count / 2;
}

/* Fortet's linearisation: v·xⱼxₖ becomes v·s, with s ≥ xⱼ + xₖ − 1 if v > 0, and else s ≤ xⱼ and s ≤ xₖ. */
static void add_linearised(ModelBuilder *builder, int j, int k, double v)
{
    int s = builder_add_continuous(builder, 0, 1);
    int first = v > 0 ? builder_add_row(builder, -INFINITY, 1) : builder_add_row(builder, 0, INFINITY);
    int second = v > 0 ? first : builder_add_row(builder, 0, INFINITY);
    builder_add_linear(builder, s, v);
    builder_add_entry(builder, first, j, 1);
    builder_add_entry(builder, second, k, 1);
    builder_add_entry(builder, first, s, -1);
    if (second != first) builder_add_entry(builder, second, s, -1);
}

static mbqp_error linearise(const Model *model, const Budget *budget, Model *lifted)
{
    ModelBuilder builder = {.arena = budget_arena(budget)};
    builder_add_linear_part(&builder, model);
    for (int j = 0; j < model->n; j++) {
        builder_add_product(&builder, j, j, model->H_diagonal[j]);
        for (int e = model->H.start[j]; e < model->H.start[j + 1] && model->H.index[e] < j; e++) {
            int k = model->H.index[e];
            (is_linearised(model, j, k) ? add_linearised : builder_add_product)(&builder, k, j,
                                                                                2 * model->H.value[e]);
        }
    }
    budget_charge(budget, 20 * model_size(model));
    return builder_finish(&builder, lifted);
}

/* The rows may give finite ranges where the model has none. */
static mbqp_error open_solver(ActiveBound *active, const Budget *budget)
{
    const Model *model = active->model;
    int products = count_linearised(model);
    if (products > MOST_LINEARISED * model->binaries) return MBQP_OK;
    mbqp_error error = products > 0 ? linearise(model, budget, &active->lifted) : MBQP_OK;
    if (error) return error;
    if (products > 0) model = &active->lifted;
    Domain root;
    error = domain_open(&root, model, budget);
    if (!error && !root.crossed && domain_propagate(&root, budget)) {
        active->lower = CLONE(&active->arena, double, root.lower, model->n);
        active->upper = CLONE(&active->arena, double, root.upper, model->n);
        error = active_set_open(&active->solver, model, root.lower, root.upper, budget);
    }
    if (root.arena.failed || active->arena.failed) error = MBQP_ERROR_MEMORY;
    domain_close(&root);
    return error;
}

mbqp_error active_set_bound_open(NodeBound *bound, const Model *model, bool certifiable, const Budget *budget)
{
    *bound = (NodeBound){0};
    if (certifiable && has_quadratic_rows(model)) return MBQP_OK; /* a proof branches for the LP */
    Arena arena = budget_arena(budget);
    ActiveBound *active = NEW(&arena, ActiveBound, 1);
    if (!active) return MBQP_ERROR_MEMORY;
    *active = (ActiveBound){.model = model, .bound = -INFINITY, .arena = arena};
    mbqp_error error = open_solver(active, budget);
    if (error || !active->solver) {
        close_active(active);
        return error;
    }
    *bound = (NodeBound){.name = "active-set",
                         .self = active,
                         .ignores_quadratic_rows = has_quadratic_rows(model),
                         .solve = solve,
                         .state_size = state_size,
                         .save = save,
                         .restore = restore,
                         .evidence = give_evidence,
                         .close = close_active};
    return MBQP_OK;
}
