#include "model/map.h"

#include "model/builder.h"

#include <assert.h>

mbqp_error select_submatrix(Arena *arena, const Sparse *matrix, int row_count, const int *rows,
                            int column_count, const int *position, Sparse *part)
{
    size_t nonzeros = 0;
    for (int r = 0; r < row_count; r++)
        for (int k = matrix->start[rows[r]]; k < matrix->start[rows[r] + 1]; k++)
            nonzeros += position[matrix->index[k]] >= 0;
    /* To spare a branch, every entry is written and only some are kept, which takes one more place. */
    mbqp_error error = sparse_new(arena, row_count, column_count, nonzeros + 1, part);
    for (int r = 0, kept = 0; !error && r < row_count; r++) {
        for (int k = matrix->start[rows[r]]; k < matrix->start[rows[r] + 1]; k++) {
            part->index[kept] = position[matrix->index[k]];
            part->value[kept] = matrix->value[k];
            kept += part->index[kept] >= 0;
        }
        part->start[r + 1] = kept;
    }
    return error;
}

/* One row of a product with P, as in Gustavson's sparse matrix multiplication (1978). Each entry knows the
 * size of its terms, so that a sum that should be 0 can be told from a small coefficient. */
typedef struct {
    Sum *entry;   /* for each y; zero outside the pattern */
    int *pattern; /* the y that have had a term */
    int length;
} ProductRow;

/* row += factor·(row j of P). Returns a bound on the rounding error of the terms. */
static inline double add_row_of_P(ProductRow *row, const Sparse *P, int j, double factor)
{
    double error = 0;
    for (int k = P->start[j]; k < P->start[j + 1]; k++) {
        double term = factor * P->value[k];
        if (term == 0) continue;
        if (row->entry[P->index[k]].size == 0) row->pattern[row->length++] = P->index[k];
        sum_add(&row->entry[P->index[k]], term);
        error += 2 * rounding_of(term);
    }
    return error;
}

/* A residue counts as 0 if `matters`, and `error` then takes its size. */
static double without_residue(Sum sum, bool matters, double *error)
{
    if (!matters || !sum_is_residue(sum)) return sum.value;
    *error += fabs(sum.value);
    return 0;
}

/* Finds c, the diagonal and the products of the new objective. A residue would make a flat ray seem to
 * descend, or a convex objective seem indefinite, so it is dropped from the terms in which it could. */
static void multiply_objective(const Model *model, const ModelMap *map, const Sparse *Pt, ProductRow *row,
                               ModelBuilder *terms, Model *mapped)
{
    const Sparse *H = &model->H;
    for (int y = 0; y < map->n; y++) {
        Sum cost = {0};
        for (int e = Pt->start[y]; e < Pt->start[y + 1]; e++) {
            int j = Pt->index[e];
            double weight = Pt->value[e];
            /* cᵧ = Σⱼ Pⱼᵧ·∇f(q)ⱼ, and row y of PᵀHP is Σⱼ Pⱼᵧ·Σₖ Hⱼₖ·(row k of P). */
            sum_add(&cost, weight * model_cost_given(model, j, map->q));
            sum_add(&cost, 2 * model->H_diagonal[j] * map->q[j] * weight);
            add_row_of_P(row, map->P, j, weight * model->H_diagonal[j]);
            for (int k = H->start[j]; k < H->start[j + 1]; k++)
                add_row_of_P(row, map->P, H->index[k], weight * H->value[k]);
        }
        bool unbounded = isinf(mapped->upper[y] - mapped->lower[y]);
        mapped->c[y] = without_residue(cost, unbounded, map->objective_error);
        for (int t = 0; t < row->length; t++) {
            int z = row->pattern[t];
            Sum entry = row->entry[z];
            row->entry[z] = (Sum){0};
            if (z == y) mapped->H_diagonal[y] = without_residue(entry, unbounded, map->objective_error);
            if (z <= y) continue;
            bool matters = !is_binary(mapped, y) || !is_binary(mapped, z);
            Sum product = {2 * entry.value, 2 * entry.size};
            builder_add_product(terms, y, z, without_residue(product, matters, map->objective_error));
        }
        row->length = 0;
    }
    for (int t = 0; t < map->product_count; t++) {
        const Triplet *term = &map->products[t];
        assert(map->position[term->row] >= 0 && map->position[term->column] >= 0);
        builder_add_product(terms, map->position[term->row], map->position[term->column], term->value);
    }
}

/* Finds the entries of AP. A row's error takes the rounding of the aggregated terms, and the residues. */
static void multiply_rows(const Model *model, const ModelMap *map, ProductRow *row, ModelBuilder *terms)
{
    const Sparse *A = &model->A;
    for (int r = 0; r < map->m; r++) {
        RowSides sides = model_sides_given(model, map->rows[r], map->q);
        for (int k = A->start[map->rows[r]]; k < A->start[map->rows[r] + 1]; k++) {
            double error = add_row_of_P(row, map->P, A->index[k], A->value[k]);
            if (map->position[A->index[k]] < 0) sides.error += error;
        }
        for (int t = 0; t < row->length; t++) {
            int y = row->pattern[t];
            builder_add_entry(terms, r, y, without_residue(row->entry[y], true, &sides.error));
            row->entry[y] = (Sum){0};
        }
        builder_add_derived_row(terms, sides);
        row->length = 0;
    }
}

static mbqp_error multiply_matrices(const Model *model, const ModelMap *map, const Budget *budget,
                                    Model *mapped)
{
    assert(map->q && map->P->rows == model->n && map->P->columns == map->n);
    Arena scratch = budget_arena(budget);
    ModelBuilder terms = {.arena = budget_arena(budget)};
    ProductRow row = {NEW(&scratch, Sum, map->n), NEW(&scratch, int, map->n), 0};
    Sparse Pt;
    mbqp_error error = sparse_transpose(&scratch, map->P, &Pt);
    if (!error) {
        multiply_objective(model, map, &Pt, &row, &terms, mapped);
        multiply_rows(model, map, &row, &terms);
    }
    arena_free(&scratch);
    if (!error) error = builder_take_products(&terms, &terms.arena, 1, mapped);
    if (!error) error = builder_take_rows(&terms, &terms.arena, mapped);
    builder_free(&terms);
    return error;
}

static mbqp_error select_matrices(const Model *model, const ModelMap *map, Model *mapped)
{
    Arena *arena = &mapped->arena;
    mbqp_error error = model_allocate_rows(mapped, map->m);
    for (int r = 0; !error && r < map->m; r++) {
        int i = map->rows[r];
        model_set_row_sides(mapped, r,
                            map->q ? model_sides_given(model, i, map->q) : model_row_sides(model, i));
    }
    if (!error)
        error = select_submatrix(arena, &model->H, map->n, map->origin, map->n, map->position, &mapped->H);
    if (!error)
        error = select_submatrix(arena, &model->A, map->m, map->rows, map->n, map->position, &mapped->A);
    return error ? error : sparse_transpose(arena, &mapped->A, &mapped->At);
}

static void select_vectors(const Model *model, const ModelMap *map, Model *mapped)
{
    const double *q = map->q;
    mapped->c0 = q ? model_objective(model, q) : 0;
    for (int k = 0; k < map->n; k++) {
        int j = map->origin[k];
        assert(map->position[j] == k && (k == 0 || map->origin[k - 1] < j) && (!q || q[j] == 0));
        mapped->lower[k] = map->lower[j];
        mapped->upper[k] = map->upper[j];
        model_set_type(mapped, k, narrowest_type(model->type[j], map->lower[j], map->upper[j]));
        if (map->P) continue;
        mapped->c[k] = q ? model_cost_given(model, j, q) : model->c[j];
        mapped->H_diagonal[k] = model->H_diagonal[j];
    }
}

mbqp_error model_map(const Model *model, const ModelMap *map, const Budget *budget, Model *mapped)
{
    *mapped = (Model){.parent = model, .maximize = model->maximize, .arena = budget_arena(budget)};
    mapped->origin = CLONE(&mapped->arena, int, map->origin, map->n);
    if (map->keeps_debug_solution && model->debug_solution) {
        double *y = mapped->debug_solution = NEW(&mapped->arena, double, map->n);
        for (int k = 0; y && k < map->n; k++) y[k] = model->debug_solution[map->origin[k]];
        mapped->debug_report = model->debug_report;
    }
    mbqp_error error = model_allocate(mapped, map->n);
    if (!error) select_vectors(model, map, mapped);
    if (!error)
        error = map->P ? multiply_matrices(model, map, budget, mapped) : select_matrices(model, map, mapped);
    if (!error && (map->quadratic_count > 0 || map->new_rows))
        error = map_quadratic_rows(model, map, budget, mapped);
    if (error) model_free(mapped);
    return error;
}
