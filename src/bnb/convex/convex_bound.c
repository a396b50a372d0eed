/* Coordinate descent minimises F over the box, with the rows in an augmented Lagrangian. For any point x
 * and any multipliers π, the function F + Σᵢ πᵢ·((Ax)ᵢ − sideᵢ) is convex and at most f on the solutions,
 * so the least value of its tangent over the box is a bound, however far the descent has come. */
#include "bnb/convex/convex_bound.h"

#include "bnb/convex/convexify.h"
#include "bnb/row_slack.h"
#include "bnb/term_bound.h"
#include "linalg/vector.h"
#include "model/domain.h"

#include <float.h>

/* The penalty of a row of unit length, in units of the mean curvature and slope of F. */
#define ROW_PENALTY 1
#define SWEEPS_PER_ROUND 3
#define MOST_ROUNDS 40
#define MOST_ROOT_ROUNDS 1000
/* A node is split once its bound can rise by no more than this share of the way to the cutoff. */
#define NODE_ACCURACY 0.3
#define ROOT_ACCURACY 0.01

typedef struct {
    const Model *model;
    Convexification F;
    double *penalty;   /* m: ρᵢ, which is 2·squareᵢ for a squared row */
    double *slack;     /* m: by how much a solution may miss the row */
    double *curvature; /* n: of the augmented Lagrangian along xⱼ, at most */
    double *H_size;    /* n: Σₖ |Hⱼₖ| */

    double *x, *y;         /* n and m, in one array: the warm start */
    double *Hx, *activity; /* n and m; H is without its diagonal */
    double *pi;            /* m: ρᵢ·(how far (Ax)ᵢ + yᵢ/ρᵢ is outside the row's sides) */
    double *reduced_cost, *spatial_error;
    int rounds;
    Arena arena;
} ConvexBound;

/* A bound in the making. */
typedef struct {
    double value;     /* of the Lagrangian at x */
    double descent;   /* the least that its tangent adds over the box */
    double residual;  /* what the rows' violations might still add */
    double magnitude; /* of all that has been summed */
} Tangent;

static double row_multiplier(const ConvexBound *convex, int i)
{
    const Model *model = convex->model;
    double pushed = convex->activity[i] * convex->penalty[i] + convex->y[i];
    return pushed -
           clamp(pushed, convex->penalty[i] * model->row_lower[i], convex->penalty[i] * model->row_upper[i]);
}

/* The range in xⱼ's shift term. Variables with no shift may have an infinite one. */
static void shift_range(const ConvexBound *convex, const NodeBox *box, int j, double *lower, double *upper)
{
    bool plain = convex->model->binary[j] || convex->F.shift[j] == 0;
    *lower = plain ? 0 : box->lower[j];
    *upper = plain ? 1 : box->upper[j];
}

static double slope(const ConvexBound *convex, const NodeBox *box, int j)
{
    const Model *model = convex->model;
    double lower, upper;
    shift_range(convex, box, j, &lower, &upper);
    double x = convex->x[j];
    return model->c[j] + 2 * (convex->Hx[j] + model->H_diagonal[j] * x) +
           convex->F.shift[j] * ((x - lower) + (x - upper)) + sparse_row_dot(&model->At, j, convex->pi);
}

/* Returns the ticks that it took. */
static double move(ConvexBound *convex, int j, double value)
{
    const Model *model = convex->model;
    double step = value - convex->x[j];
    if (step == 0) return 0;
    convex->x[j] = value;
    sparse_row_add(&model->H, j, step, convex->Hx);
    for (int k = model->At.start[j]; k < model->At.start[j + 1]; k++) {
        int i = model->At.index[k];
        convex->activity[i] += step * model->At.value[k];
        convex->pi[i] = row_multiplier(convex, i);
    }
    return 20 + sparse_row_length(&model->H, j) + 5 * sparse_row_length(&model->At, j);
}

static void sweep(ConvexBound *convex, const NodeBox *box, const Budget *budget)
{
    double ticks = 0;
    for (int j = 0; j < convex->model->n; j++) {
        if (box->lower[j] == box->upper[j]) continue;
        double target = convex->x[j] - slope(convex, box, j) / convex->curvature[j];
        ticks += 15 + sparse_row_length(&convex->model->At, j);
        if (isfinite(target)) ticks += move(convex, j, clamp(target, box->lower[j], box->upper[j]));
    }
    budget_charge(budget, ticks);
}

/* The running products drift, so each bound rests on fresh ones. */
static void refresh(ConvexBound *convex, const Budget *budget)
{
    const Model *model = convex->model;
    double ticks = 3.0 * model->n + 6.0 * model->m + sparse_nonzeros(&model->A);
    vector_fill(model->n, 0, convex->Hx);
    for (int j = 0; j < model->n; j++) {
        if (convex->x[j] == 0) continue;
        sparse_row_add(&model->H, j, convex->x[j], convex->Hx);
        ticks += sparse_row_length(&model->H, j);
    }
    sparse_multiply(&model->A, convex->x, convex->activity);
    for (int i = 0; i < model->m; i++) convex->pi[i] = row_multiplier(convex, i);
    budget_charge(budget, ticks);
}

static double binding_side(const ConvexBound *convex, int i)
{
    return convex->pi[i] > 0 ? convex->model->row_upper[i] : convex->model->row_lower[i];
}

/* πᵢ includes the slope 2·squareᵢ·r of the squared residual r, which leaves πᵢ·r − squareᵢ·r² as value. */
static void add_row(const ConvexBound *convex, int i, double largest_x, Tangent *tangent)
{
    double square = convex->F.square[i];
    if (convex->pi[i] == 0 && square == 0) return;
    const Sparse *A = &convex->model->A;
    double side = binding_side(convex, i);
    double residual = convex->activity[i] - side;
    double force = fabs(convex->pi[i]) + 2 * square * (fabs(residual) + convex->slack[i]);
    double size = fabs(side);
    for (int k = A->start[i]; k < A->start[i + 1]; k++) size += fabs(A->value[k]) * largest_x;
    tangent->value += (convex->pi[i] - square * residual) * residual - force * convex->slack[i];
    tangent->residual += (fabs(convex->pi[i]) + convex->penalty[i] * fabs(residual)) * fabs(residual);
    tangent->magnitude += (force + 2 * square * size) * size;
}

/* The rounding error of a slope is at most this. */
static double slope_error(const ConvexBound *convex, int j, double size)
{
    const Sparse *At = &convex->model->At;
    for (int k = At->start[j]; k < At->start[j + 1]; k++)
        size += fabs(At->value[k] * convex->pi[At->index[k]]);
    return (sparse_row_length(&convex->model->H, j) + sparse_row_length(At, j) + 8) * DBL_EPSILON * size;
}

static void add_variable(ConvexBound *convex, const NodeBox *box, int j, double largest_x, Tangent *tangent)
{
    const Model *model = convex->model;
    double x = convex->x[j];
    double lower, upper;
    shift_range(convex, box, j, &lower, &upper);
    double loss = convex->F.shift[j] * (x - lower) * (upper - x);
    double size =
        fabs(model->c[j]) + 2 * convex->H_size[j] * largest_x + fabs(convex->F.shift[j]) * (upper - lower);
    tangent->value += x * (model->c[j] + convex->Hx[j] + model->H_diagonal[j] * x) - loss;
    tangent->magnitude += size * fabs(x) + fabs(loss);
    convex->spatial_error[j] = loss;
    if (box->lower[j] == box->upper[j]) return;

    double g = slope(convex, box, j);
    double error = slope_error(convex, j, size);
    double spare = convex->F.spare[j];
    double step;
    double descent = smaller(parabola_minimum(spare, g + error, box->lower[j] - x, 0, &step),
                             parabola_minimum(spare, g - error, 0, box->upper[j] - x, &step));
    tangent->descent += descent;
    tangent->magnitude -= descent;
    convex->reduced_cost[j] = spare > 0 || fabs(g) <= error ? 0 : g - copysign(error, g);
}

static Tangent find_tangent(ConvexBound *convex, const NodeBox *box, const Budget *budget)
{
    const Model *model = convex->model;
    refresh(convex, budget);
    double largest_x = larger(1, vector_largest(model->n, convex->x));
    Tangent tangent = {.value = model->c0, .magnitude = fabs(model->c0)};
    for (int i = 0; i < model->m; i++) add_row(convex, i, largest_x, &tangent);
    for (int j = 0; j < model->n; j++) add_variable(convex, box, j, largest_x, &tangent);
    budget_charge(budget, 30.0 * model->n + 4.0 * sparse_nonzeros(&model->A));
    return tangent;
}

static bool is_accurate(const Tangent *tangent, const NodeBox *box, double bound)
{
    double gap = box->cutoff < INFINITY ? box->cutoff - bound : 0.1 * fabs(tangent->value);
    double accuracy = box->depth == 0 ? ROOT_ACCURACY : NODE_ACCURACY;
    return isfinite(bound) && tangent->residual - tangent->descent <= accuracy * gap;
}

static void run_round(ConvexBound *convex, const NodeBox *box, const Budget *budget)
{
    if (convex->rounds++ > 0) vector_copy(convex->model->m, convex->pi, convex->y);
    for (int i = 0; i < convex->model->m; i++) convex->pi[i] = row_multiplier(convex, i);
    for (int k = 0; k < SWEEPS_PER_ROUND; k++) sweep(convex, box, budget);
}

static mbqp_error solve(void *self, const NodeBox *box, const Budget *budget, NodeResult *result)
{
    ConvexBound *convex = self;
    const Model *model = convex->model;
    if (!box->resumed) convex->rounds = 0;
    for (int j = 0; j < model->n; j++)
        budget_charge(budget, move(convex, j, clamp(convex->x[j], box->lower[j], box->upper[j])));
    do {
        run_round(convex, box, budget);
        Tangent tangent = find_tangent(convex, box, budget);
        double bound = tangent.value + tangent.descent -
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
    for (int j = 0; j < convex->model->n; j++) move(convex, j, values[j]);
    for (size_t k = convex->model->n; k < size / sizeof(float); k++) convex->x[k] = values[k];
}

static void write_evidence(void *self, Evidence *evidence)
{
    const ConvexBound *convex = self;
    const Model *model = convex->model;
    evidence->diagonal = NEW(&evidence->arena, double, model->n);
    evidence->point = NEW(&evidence->arena, double, model->n);
    for (int j = 0; j < model->n && !evidence->arena.failed; j++) {
        evidence->point[j] = convex->F.coupled[j] ? convex->x[j] : NAN;
        if (model->binary[j])
            evidence->diagonal[j] = convex->F.shift[j];
        else
            evidence_add(evidence, convex->F.shift[j], (Factor){FACTOR_LOWER, j}, (Factor){FACTOR_UPPER, j});
    }
    for (int i = 0; i < model->m; i++) {
        double square = convex->F.square[i];
        double y =
            convex->pi[i] - (square > 0 ? 2 * square * (convex->activity[i] - model->row_lower[i]) : 0);
        Factor side = {y > 0 ? FACTOR_ROW_UPPER : FACTOR_ROW_LOWER, i};
        evidence_add(evidence, fabs(y), side, (Factor){FACTOR_ONE, 0});
        evidence_add(evidence, square, (Factor){FACTOR_ROW_LOWER, i}, (Factor){FACTOR_ROW_UPPER, i});
    }
}

static void close_convex(void *self)
{
    arena_free(&((ConvexBound *)self)->arena);
}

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
        convex->penalty[i] = convex->F.square[i] > 0 ? 2 * convex->F.square[i] : ROW_PENALTY * scale / norm;
        convex->slack[i] = model->binaries == model->n ? row_slack(model, i) : 0;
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
