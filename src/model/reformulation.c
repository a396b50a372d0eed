#include "model/reformulation.h"

#include "linalg/vector.h"
#include "model/builder.h"
#include "model/debug_solution.h"
#include "model/domain.h"

/* A big-M row's side is rounded by some 1e-16·M, which up to here is a NEGLIGIBLE_VIOLATION. */
#define LARGEST_M 1e7

/* s = Σ x[binary[k]], or 1 minus that. It is 0 or 1 in every solution. */
typedef struct {
    bool complement;
    int count, binary[2];
} Switch;

/* aᵀx */
typedef struct {
    int length;
    const int *index;
    const double *value;
} Terms;

typedef struct {
    const Model *model;
    const double *lower, *upper; /* a box that holds every solution */
    ModelBuilder builder;
} Rewriter;

/* The greatest value of sign·aᵀx in a box. */
static Estimate greatest(Terms a, double sign, const double *lower, const double *upper)
{
    Estimate most = {0};
    for (int k = 0; k < a.length; k++) {
        double value = sign * a.value[k], bound = (value > 0 ? upper : lower)[a.index[k]];
        if (isinf(bound)) return (Estimate){INFINITY, 0};
        estimate_add(&most, value * bound);
    }
    return most;
}

/* Adds weight·Σ b to row i, where s = Σ b or 1 − Σ b: that is the part of weight·s that varies. With a
 * variable j, it is multiplied by xⱼ. */
static void add_switch(ModelBuilder *builder, int i, Switch s, double weight, int j)
{
    for (int k = 0; k < s.count && weight != 0; k++)
        if (j < 0)
            builder_add_entry(builder, i, s.binary[k], s.complement ? -weight : weight);
        else
            builder_add_row_product(builder, i, s.binary[k], j, s.complement ? -weight : weight);
}

/* Sees to s = 1 ⇒ sign·aᵀx ≤ u, by sign·aᵀx + M·s ≤ u + M. Returns false if there is no modest M. */
static bool add_big_m_row(Rewriter *rewriter, Switch s, Terms a, double sign, double u)
{
    if (u == INFINITY || greatest(a, sign, rewriter->model->lower, rewriter->model->upper).value <= u)
        return true;
    Estimate most = greatest(a, sign, rewriter->lower, rewriter->upper), M = most;
    if (!(most.value - u <= LARGEST_M)) return false;
    estimate_add(&M, -u);
    if (a.length == 1 && fabs(a.value[0]) == 1 && (u == 0 || most.value == 0)) M.error = 0; /* M is a datum */
    double side = s.complement ? u : larger(most.value, u);
    ModelBuilder *builder = &rewriter->builder;
    int i = builder_add_derived_row(builder, sign > 0 ? (RowSides){-INFINITY, side, M.error}
                                                      : (RowSides){-side + 0.0, INFINITY, M.error});
    for (int k = 0; k < a.length; k++) builder_add_entry(builder, i, a.index[k], a.value[k]);
    add_switch(builder, i, s, sign * larger(M.value, 0), -1);
    return true;
}

/* s·(aᵀx − side) is at least 0, or at most 0, or both. */
static void add_product_row(ModelBuilder *builder, Switch s, Terms a, double side, bool at_least,
                            bool at_most)
{
    double constant = s.complement ? side : 0;
    int i = builder_add_row(builder, at_least ? constant : -INFINITY, at_most ? constant : INFINITY);
    for (int k = 0; k < a.length; k++) {
        if (s.complement) builder_add_entry(builder, i, a.index[k], a.value[k]);
        add_switch(builder, i, s, a.value[k], a.index[k]);
    }
    add_switch(builder, i, s, -side, -1);
}

/* s = 1 ⇒ lower ≤ aᵀx ≤ upper */
static void add_switched_row(Rewriter *rewriter, Switch s, Terms a, double lower, double upper)
{
    bool needs_lower = !add_big_m_row(rewriter, s, a, -1, -lower);
    bool needs_upper = !add_big_m_row(rewriter, s, a, 1, upper);
    bool joint = needs_lower && needs_upper && lower == upper;
    if (needs_lower) add_product_row(&rewriter->builder, s, a, lower, true, joint);
    if (needs_upper && !joint) add_product_row(&rewriter->builder, s, a, upper, false, true);
}

static void add_switched_bounds(Rewriter *rewriter, Switch s, int j, double lower, double upper)
{
    add_switched_row(rewriter, s, (Terms){1, &j, &(double){1}}, lower, upper);
}

/* If its range holds 0, a semi-continuous variable is an ordinary one. */
static bool has_gap(const Logic *logic, int j)
{
    return is_semi(logic, j) && (logic->semi[j].lower > 0 || logic->semi[j].upper < 0);
}

/* A set has a window for each place of its nonzeros, or none if it is too small to forbid anything. */
static int count_windows(OrderedSet set)
{
    return set.size > set.type ? set.size - set.type + 1 : 0;
}

/* A binary member of an SOS1 stands for its own window. */
static bool needs_binary(const Model *model, OrderedSet set, int window)
{
    return set.type == 2 || !is_binary(model, model->logic.members[set.start + window].variable);
}

/* Member k may be nonzero in window k, and in an SOS2 in window k − 1. A point with no nonzero member takes
 * any window that has a new binary. */
static void add_set(Rewriter *rewriter, OrderedSet set)
{
    ModelBuilder *builder = &rewriter->builder;
    int windows = count_windows(set), first_new = builder->n, previous = -1;
    if (windows == 0) return;
    int i = builder_add_row(builder, -INFINITY, 1);
    for (int k = 0; k < set.size; k++) {
        int j = rewriter->model->logic.members[set.start + k].variable;
        Switch off = {.complement = true};
        if (set.type == 2 && k > 0) off.binary[off.count++] = previous;
        if (k < windows) {
            previous = needs_binary(rewriter->model, set, k) ? builder_add_binary(builder) : j;
            off.binary[off.count++] = previous;
            builder_add_entry(builder, i, previous, 1);
        }
        if (previous != j) add_switched_bounds(rewriter, off, j, 0, 0);
    }
    if (builder->n > first_new) builder->rows[i].lower = 1;
}

static void add_logic(Rewriter *rewriter)
{
    const Logic *logic = &rewriter->model->logic;
    for (int j = 0; j < rewriter->model->n; j++) {
        if (!has_gap(logic, j)) continue;
        int b = builder_add_binary(&rewriter->builder);
        add_switched_bounds(rewriter, (Switch){false, 1, {b}}, j, logic->semi[j].lower, logic->semi[j].upper);
        add_switched_bounds(rewriter, (Switch){true, 1, {b}}, j, 0, 0);
    }
    for (int s = 0; s < logic->set_count; s++) add_set(rewriter, logic->sets[s]);
    const Sparse *rows = &logic->rows;
    for (int k = 0; k < logic->indicator_count; k++) {
        Terms a = {sparse_row_length(rows, k), rows->index + rows->start[k], rows->value + rows->start[k]};
        Switch s = {logic->indicators[k].value == 0, 1, {logic->indicators[k].variable}};
        add_switched_row(rewriter, s, a, logic->sides[k].lower, logic->sides[k].upper);
    }
}

/* Writes the values of set s's new binaries from `next` on, and returns their end. */
static double *extend_set(const Model *model, int s, const double *x, double *next)
{
    const Logic *logic = &model->logic;
    OrderedSet set = logic->sets[s];
    bool known = false, taken = false;
    for (int k = 0; k < set.size; k++) known |= !isnan(x[logic->members[set.start + k].variable]);
    int chosen = set_window(logic, s, x);
    double *first = next;
    for (int k = 0; k < count_windows(set); k++) {
        if (needs_binary(model, set, k))
            *next++ = known ? (double)(k == chosen) : NAN;
        else
            taken |= x[logic->members[set.start + k].variable] > 0.5;
    }
    if (known && next > first && !taken && !needs_binary(model, set, chosen)) *first = 1;
    return next;
}

void reformulation_extend(const Model *model, double *x)
{
    const Logic *logic = &model->logic;
    double *next = x + model->n;
    for (int j = 0; j < model->n; j++)
        if (has_gap(logic, j))
            *next++ = isnan(x[j]) ? NAN : (double)(semi_violation(logic, j, x[j]) < fabs(x[j]));
    for (int s = 0; s < logic->set_count; s++) next = extend_set(model, s, x, next);
}

static mbqp_error extend_debug_solution(const Model *model, Model *derived)
{
    double *x = NEW(&derived->arena, double, derived->n);
    if (!x) return MBQP_ERROR_MEMORY;
    vector_copy(model->n, model->debug_solution, x);
    reformulation_extend(model, x);
    derived->debug_solution = x;
    derived->debug_report = model->debug_report;
    debug_check_image(model, derived, "the reformulation of the logical constraints");
    return MBQP_OK;
}

mbqp_error model_reformulate(const Model *model, const Budget *budget, Model *derived)
{
    *derived = (Model){0};
    Domain box;
    mbqp_error error = domain_open(&box, model, budget);
    if (!error) {
        bool narrowed = domain_propagate(&box, budget); /* if it finds a conflict, so will the search */
        Rewriter rewriter = {.model = model,
                             .lower = narrowed ? box.lower : model->lower,
                             .upper = narrowed ? box.upper : model->upper,
                             .builder = {.arena = budget_arena(budget)}};
        builder_add_model(&rewriter.builder, model);
        add_logic(&rewriter);
        error = arena_error(&box.arena);
        if (!error) error = builder_finish(&rewriter.builder, derived);
        builder_free(&rewriter.builder);
    }
    domain_close(&box);
    if (error) return error;
    budget_charge(budget, 10 * model_size(derived));
    derived->maximize = model->maximize; /* f is negated already */
    derived->variable_names = model->variable_names;
    if (model->debug_solution) error = extend_debug_solution(model, derived);
    if (error) model_free(derived);
    return error;
}

/* The parent reads the first values of a point or a ray, which are its own. */
static void pass_solution_up(void *parent, const double *x, double objective, bool improved,
                             const char *source, const Budget *budget)
{
    (void)objective, (void)improved;
    incumbent_offer(parent, x, source, budget);
}

static void pass_bound_up(void *parent, double bound, const char *reason)
{
    incumbent_prove_bound(parent, bound, reason);
}

static void pass_ray_up(void *parent, const double *x, const double *ray, const Budget *budget)
{
    incumbent_offer_ray(parent, x, ray, budget);
}

mbqp_error reformulation_open(Reformulation *reformulation, Incumbent *parent, const Budget *budget)
{
    *reformulation = (Reformulation){.incumbent = parent};
    if (logic_is_empty(&parent->model->logic)) return MBQP_OK;
    mbqp_error error = model_reformulate(parent->model, budget, &reformulation->model);
    if (error) return error;
    reformulation->incumbent = &reformulation->own;
    Listener up = {
        .solution = pass_solution_up, .bound = pass_bound_up, .ray = pass_ray_up, .context = parent};
    return incumbent_open_below(&reformulation->own, &reformulation->model, parent, up, budget);
}

void reformulation_close(Reformulation *reformulation)
{
    incumbent_close(&reformulation->own);
    model_free(&reformulation->model);
}
