/* Products with a switched factor. If x ≥ 0 is 0 whenever the binary b is, then b·x = x. That is so
 *
 *   - if a row says x ≤ M·b;
 *   - at some optimum, if x has a cost of at least 0 and otherwise occurs only as b·x. With b = 0 nothing is
 *     lost by x = 0, so the row x ≤ upper·b may be added.
 *
 * A quadratic row whose products are all of this kind becomes linear. It is the linearisation of Glover
 * (1975), with x itself as the product's variable. */
#include "presolve/presolver.h"

typedef struct {
    int binary;   /* b, or one of the values below */
    bool has_row; /* x ≤ M·b */
} Switch;

enum { NO_SWITCH = -1, NO_PARTNER_YET = -2 };

static void note_partner(const Model *model, Switch *switches, int j, int partner)
{
    int known = switches[j].binary;
    bool is_only = known == NO_PARTNER_YET || known == partner;
    switches[j].binary = is_only && partner != j && is_binary(model, partner) ? partner : NO_SWITCH;
}

static void find_lone_factors(const Model *model, Switch *switches)
{
    const QuadraticRows *rows = &model->quadratic;
    for (int j = 0; j < model->n; j++) {
        bool idles = model->lower[j] == 0 && model->upper[j] <= LARGEST_M && model->c[j] >= 0 &&
                     model->H_diagonal[j] == 0 && sparse_row_length(&model->At, j) == 0;
        switches[j].binary = idles ? NO_PARTNER_YET : NO_SWITCH;
        for (int k = model->H.start[j]; idles && k < model->H.start[j + 1]; k++)
            note_partner(model, switches, j, model->H.index[k]);
    }
    for (int k = 0; k < sparse_nonzeros(&rows->linear); k++)
        switches[rows->linear.index[k]].binary = NO_SWITCH;
    for (const Triplet *term = rows->products; term < rows->products + rows->start[rows->count]; term++) {
        note_partner(model, switches, term->row, term->column);
        note_partner(model, switches, term->column, term->row);
    }
}

/* Rows a·x + d·b ⋚ 0 that leave only x = 0 if b = 0. */
static void find_switching_rows(const Model *model, Switch *switches)
{
    const Sparse *A = &model->A;
    for (int i = 0; i < model->m; i++) {
        if (sparse_row_length(A, i) != 2 || model->row_error[i] > 0) continue;
        for (int k = 0; k < 2; k++) {
            int x = A->index[A->start[i] + k], b = A->index[A->start[i] + !k];
            double side = A->value[A->start[i] + k] > 0 ? model->row_upper[i] : model->row_lower[i];
            if (side == 0 && model->lower[x] == 0 && is_binary(model, b)) switches[x] = (Switch){b, true};
        }
    }
}

/* The factor that xⱼxₖ equals, or −1. */
static int switched_factor(const Switch *switches, int j, int k)
{
    return switches[j].binary == k ? j : switches[k].binary == j ? k : -1;
}

static void add_switching_row(Presolver *presolver, Switch *switches, int x)
{
    double *solution = presolver->model.debug_solution;
    if (solution && solution[switches[x].binary] < 0.5) solution[x] = 0;
    presolver_add_switched_bound(presolver, x, switches[x].binary, presolver->model.upper[x]);
    switches[x].has_row = true;
}

static void linearise_row(Presolver *presolver, Switch *switches, int i)
{
    const QuadraticRows *rows = &presolver->model.quadratic;
    const Triplet *first = rows->products + rows->start[i], *end = rows->products + rows->start[i + 1];
    for (const Triplet *term = first; term < end; term++)
        if (switched_factor(switches, term->row, term->column) < 0) return;
    ModelBuilder *added = &presolver->new_rows;
    int row = builder_add_derived_row(added, rows->sides[i]);
    for (int k = rows->linear.start[i]; k < rows->linear.start[i + 1]; k++)
        builder_add_entry(added, row, rows->linear.index[k], rows->linear.value[k]);
    for (const Triplet *term = first; term < end; term++) {
        int x = switched_factor(switches, term->row, term->column);
        builder_add_entry(added, row, x, term->value);
        if (!switches[x].has_row) add_switching_row(presolver, switches, x);
    }
    presolver_drop_row(presolver, presolver->model.m + i);
}

/* 2·Hⱼₖ·xⱼxₖ moves to cⱼ. */
static void linearise_objective(Presolver *presolver, const Switch *switches)
{
    Model *model = &presolver->model;
    for (int j = 0; j < model->n; j++) {
        for (int e = model->H.start[j]; e < model->H.start[j + 1] && model->H.index[e] < j; e++) {
            int k = model->H.index[e], x = switched_factor(switches, k, j);
            if (x < 0 || !switches[x].has_row || model->upper[x] > LARGEST_M) continue;
            if (presolver_is_fixed(presolver, j) || presolver_is_fixed(presolver, k)) continue;
            Estimate cost = {model->c[x], 0};
            estimate_add(&cost, 2 * model->H.value[e]);
            model->c[x] = cost.value;
            presolver->objective_error += cost.error * model->upper[x];
            presolver_add_product(presolver, k, j, -2 * model->H.value[e]);
        }
    }
}

void linearise_switched_factors(Presolver *presolver)
{
    const Model *model = &presolver->model;
    Switch *switches = NEW(&presolver->arena, Switch, model->n);
    if (!switches) return;
    find_lone_factors(model, switches);
    find_switching_rows(model, switches);
    for (int i = 0; i < model->quadratic.count; i++) linearise_row(presolver, switches, i);
    if (presolver->changes > 0) linearise_objective(presolver, switches);
    budget_charge(presolver->budget, 5.0 * model_size(model));
}
