/* The convex relaxation as the tree sees it: rounds of tangent.h until the bound is accurate enough. */
#include "relax/convex/convex_bound.h"

#include "linalg/vector.h"
#include "model/domain.h"
#include "relax/convex/tangent.h"
#include "relax/row_slack.h"

#include <float.h>

/* These only end a node that fails to converge. */
#define MOST_ROUNDS 40
#define MOST_ROOT_ROUNDS 1000
/* A node is split once its bound can rise by no more than this share of the way to the cutoff. The root
 * is solved more closely, since its bound is compared with those of the other relaxations. */
#define NODE_ACCURACY 0.3
#define ROOT_ACCURACY 0.01

/* With no cutoff, a tenth of the value stands in for the gap. */
static bool is_accurate(const Tangent *tangent, const NodeBox *box, double bound)
{
    double gap = box->cutoff < INFINITY ? box->cutoff - bound : 0.1 * fabs(tangent->value);
    double accuracy = box->depth == 0 ? ROOT_ACCURACY : NODE_ACCURACY;
    return isfinite(bound) && tangent->residual - tangent->decrease <= accuracy * gap;
}

static mbqp_error solve(void *self, const NodeBox *box, const Budget *budget, NodeResult *result)
{
    ConvexBound *convex = self;
    const Model *model = convex->model;
    if (!box->resumed) convex->rounds = 0;
    convex->lower = box->lower;
    convex->upper = box->upper;
    for (int j = 0; j < model->n; j++)
        budget_charge(budget, convex_move(convex, j, clamp(convex->x[j], box->lower[j], box->upper[j])));
    do {
        convex_descend(convex, box, budget);
        Tangent tangent = convex_tangent(convex, box, budget);
        double bound = tangent.value + tangent.decrease -
                       2.0 * (model->n + model->m + 4) * DBL_EPSILON * tangent.magnitude;
        result->bound = isfinite(bound) ? bound : -INFINITY;
        result->finished = result->bound >= box->cutoff || is_accurate(&tangent, box, result->bound) ||
                           convex->rounds >= (box->depth == 0 ? MOST_ROOT_ROUNDS : MOST_ROUNDS);
    } while (!result->finished && !budget_exhausted(budget));
    result->x = convex->x;
    result->reduced_cost = convex->reduced_cost;
    result->spatial_error = convex->spatial_error;
    return MBQP_OK;
}

static size_t state_size(const void *self)
{
    const Model *model = ((const ConvexBound *)self)->model;
    return ((size_t)model->n + model->m) * sizeof(float);
}

static void save(const void *self, void *state)
{
    const ConvexBound *convex = self;
    for (int k = 0; k < convex->model->n + convex->model->m; k++)
        ((float *)state)[k] = (float)clamp(convex->x[k], -FLT_MAX, FLT_MAX);
}

static void restore(void *self, const void *state, size_t size)
{
    ConvexBound *convex = self;
    const float *values = state;
    for (int j = 0; j < convex->model->n; j++) convex_move(convex, j, values[j]);
    for (size_t k = convex->model->n; k < size / sizeof(float); k++) convex->x[k] = values[k];
}

/* The squared residual of an equality is minus the product of its two sides. */
static void write_evidence(void *self, Evidence *evidence)
{
    const ConvexBound *convex = self;
    const Model *model = convex->model;
    for (int j = 0; j < model->n; j++) {
        if (convex->F.coupled[j]) evidence_add_entry(evidence, &evidence->point, j, convex->x[j]);
        if (is_binary(model, j))
            evidence_add_entry(evidence, &evidence->diagonal, j, convex->F.shift[j]);
        else
            evidence_add(evidence, convex->F.shift[j], factor_of_bound(j, false, convex->lower[j]),
                         factor_of_bound(j, true, convex->upper[j]));
    }
    for (int i = 0; i < model->m; i++) {
        double square = convex->F.square[i];
        double y =
            convex->pi[i] - (square > 0 ? 2 * square * (convex->activity[i] - model->row_lower[i]) : 0);
        evidence_add_row(evidence, i, -y);
        evidence_add(evidence, square, factor_of_row(i, false), factor_of_row(i, true));
    }
}

static void close_convex(void *self)
{
    arena_free(&((ConvexBound *)self)->arena);
}

/* A row of unit length gets the mean curvature and slope of F as its penalty parameter. */
static void set_penalties(ConvexBound *convex)
{
    const Model *model = convex->model;
    double scale = DBL_MIN / DBL_EPSILON;
    for (int j = 0; j < model->n; j++) {
        convex->H_size[j] = fabs(model->H_diagonal[j]);
        for (int k = model->H.start[j]; k < model->H.start[j + 1]; k++)
            convex->H_size[j] += fabs(model->H.value[k]);
        convex->curvature[j] = 2 * (model->H_diagonal[j] + convex->F.shift[j]);
        scale += (fabs(convex->curvature[j]) + fabs(model->c[j]) / 4) / model->n;
    }
    for (int i = 0; i < model->m; i++) {
        const double *row = &model->A.value[model->A.start[i]];
        int length = sparse_row_length(&model->A, i);
        double norm = length > 0 ? vector_dot(length, row, row) : 1;
        convex->penalty[i] = convex->F.square[i] > 0 ? 2 * convex->F.square[i] : scale / norm;
        convex->slack[i] = model->integers == model->n ? row_slack(model, i) : model->row_error[i];
        for (int k = 0; k < length; k++)
            convex->curvature[model->A.index[model->A.start[i] + k]] += convex->penalty[i] * row[k] * row[k];
    }
    for (int j = 0; j < model->n; j++)
        convex->curvature[j] = larger(convex->curvature[j], DBL_EPSILON * scale);
}

static mbqp_error allocate(ConvexBound *convex)
{
    Arena *arena = &convex->arena;
    int n = convex->model->n;
    int m = convex->model->m;
    convex->penalty = NEW(arena, double, m);
    convex->slack = NEW(arena, double, m);
    convex->curvature = NEW(arena, double, n);
    convex->H_size = NEW(arena, double, n);
    convex->x = NEW(arena, double, (size_t)n + m);
    convex->y = convex->x ? convex->x + n : NULL;
    convex->Hx = NEW(arena, double, n);
    convex->activity = NEW(arena, double, m);
    convex->pi = NEW(arena, double, m);
    convex->reduced_cost = NEW(arena, double, n);
    convex->spatial_error = NEW(arena, double, n);
    return arena_error(arena);
}

/* The rows may give finite ranges where the model has none, but a certificate cannot use those. */
static mbqp_error convexify_root(ConvexBound *convex, bool certifiable, const Budget *budget)
{
    Domain root;
    mbqp_error error = domain_open(&root, convex->model, budget);
    if (!error && !root.crossed && (certifiable || domain_propagate(&root, budget)))
        error = convexify(convex->model, root.lower, root.upper, &convex->arena, budget, &convex->F);
    if (root.arena.failed) error = MBQP_ERROR_MEMORY;
    domain_close(&root);
    return error;
}

mbqp_error convex_bound_open(NodeBound *bound, const Model *model, bool certifiable, const Budget *budget)
{
    *bound = (NodeBound){0};
    Arena arena = budget_arena(budget);
    ConvexBound *convex = NEW(&arena, ConvexBound, 1);
    if (!convex) return MBQP_ERROR_MEMORY;
    *convex = (ConvexBound){.model = model, .arena = arena};
    mbqp_error error = convexify_root(convex, certifiable, budget);
    if (!error && convex->F.found) error = allocate(convex);
    if (error || !convex->F.found) {
        close_convex(convex);
        return error;
    }
    set_penalties(convex);
    *bound = (NodeBound){.name = "convex",
                         .self = convex,
                         .solve = solve,
                         .state_size = state_size,
                         .save = save,
                         .restore = restore,
                         .evidence = write_evidence,
                         .close = close_convex};
    return MBQP_OK;
}
