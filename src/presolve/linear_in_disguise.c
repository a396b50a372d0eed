/* Quadratic rows that are linear in disguise. There are two kinds.
 *
 * If the only products are squares of binaries, x² = x removes them.
 *
 * If one binary b is a factor of every product, the row is two linear ones, for b = 0 and for b = 1:
 *
 *     aᵀx + b·dᵀx ≤ u    means    aᵀx ≤ u + M₀·b    and    (a + d)ᵀx ≤ u + M₁·(1 − b),
 *
 * where M₀ and M₁ are the most by which each can be passed in the box. That is Balas's big-M form of a
 * disjunction. It is taken if both are modest, as they come to be once an indicator's variables have bounds.
 */
#include "presolve/presolver.h"

/* The binary that is a factor of all products other than squares of binaries; n if there are none; or −1. */
static int common_binary(const Model *model, int i)
{
    const QuadraticRows *rows = &model->quadratic;
    int candidates[] = {model->n, model->n};
    for (int t = rows->start[i]; t < rows->start[i + 1]; t++) {
        int j = rows->products[t].row, k = rows->products[t].column;
        if (j == k && is_binary(model, j)) continue;
        if (candidates[0] == model->n)
            candidates[0] = is_binary(model, j) ? j : -1, candidates[1] = is_binary(model, k) ? k : -1;
        for (int c = 0; c < 2; c++)
            if (candidates[c] != j && candidates[c] != k) candidates[c] = -1;
    }
    return candidates[0] >= 0 ? candidates[0] : candidates[1];
}

/* Appends the row's terms for b = value to the new rows, and returns the constant among them. */
static double add_terms(Presolver *presolver, int i, int b, double value)
{
    const QuadraticRows *rows = &presolver->model.quadratic;
    ModelBuilder *added = &presolver->new_rows;
    double constant = 0;
    int row = builder_add_derived_row(added, rows->sides[i]);
    for (int k = rows->linear.start[i]; k < rows->linear.start[i + 1]; k++)
        if (rows->linear.index[k] == b)
            constant += value * rows->linear.value[k];
        else
            builder_add_entry(added, row, rows->linear.index[k], rows->linear.value[k]);
    for (int t = rows->start[i]; t < rows->start[i + 1]; t++) {
        Triplet term = rows->products[t];
        if (term.row == b && term.column == b)
            constant += value * term.value;
        else
            builder_add_entry(added, row, term.row == b ? term.column : term.row,
                              term.row == term.column ? term.value : value * term.value);
    }
    return constant;
}

/* The most of sign·(the new entries from `first` on) over the box. Repeated entries are summed first. */
static Estimate most_of_entries(Presolver *presolver, int first, double sign)
{
    const ModelBuilder *added = &presolver->new_rows;
    const Model *model = &presolver->model;
    double *a = presolver->point;
    Estimate most = {0};
    for (int k = first; k < added->entry_count; k++) a[added->entries[k].column] = 0;
    for (int k = first; k < added->entry_count; k++)
        a[added->entries[k].column] += sign * added->entries[k].value;
    for (int k = first; k < added->entry_count; k++) {
        int j = added->entries[k].column;
        if (a[j] != 0) estimate_add(&most, a[j] * (a[j] > 0 ? model->upper[j] : model->lower[j]));
        a[j] = 0;
    }
    return most;
}

/* Adds sign·(the row with b = value) ≤ limit, lifted by M for the other value. Returns false if M is too
 * large. */
static bool add_case(Presolver *presolver, int i, int b, double value, double sign)
{
    ModelBuilder *added = &presolver->new_rows;
    RowSides sides = presolver->model.quadratic.sides[i];
    if (isinf(sign > 0 ? sides.upper : sides.lower)) return true;
    int first = added->entry_count;
    Estimate limit = {0, sides.error};
    estimate_add(&limit, sign > 0 ? sides.upper : -sides.lower);
    estimate_add(&limit, -sign * add_terms(presolver, i, b, value));
    Estimate most = most_of_entries(presolver, first, sign);
    double M = larger(most.value - limit.value, 0);
    if (added->arena.failed || !(most.value - limit.value <= LARGEST_M)) return false;
    builder_add_entry(added, added->m - 1, b, sign * (value == 1 ? M : -M));
    estimate_add(&limit, value * M);
    double error = limit.error + most.error + rounding_of(M);
    added->rows[added->m - 1] =
        sign > 0 ? (RowSides){-INFINITY, limit.value, error} : (RowSides){-limit.value, INFINITY, error};
    return true;
}

void linearise_rows(Presolver *presolver)
{
    const Model *model = &presolver->model;
    ModelBuilder *added = &presolver->new_rows;
    for (int i = 0; i < model->quadratic.count; i++) {
        int b = common_binary(model, i), rows = added->m, entries = added->entry_count;
        bool linear = b >= 0;
        if (b == model->n) add_terms(presolver, i, b, 0);
        for (int k = 0; k < 4 && linear && b < model->n; k++)
            linear = add_case(presolver, i, b, k & 1, k & 2 ? 1 : -1);
        if (linear)
            presolver_drop_row(presolver, model->m + i);
        else
            added->m = rows, added->entry_count = entries;
    }
    budget_charge(presolver->budget, 20.0 * quadratic_rows_size(&model->quadratic));
}
