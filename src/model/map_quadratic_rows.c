/* The quadratic rows under the map x = Py + q. Each product is multiplied out:
 *
 *     v·xⱼxₖ = v·(qⱼ + Pⱼy)·(qₖ + Pₖy),
 *
 * and a row that is left with no product becomes a linear one. That is what fixing a cover is for. */
#include "model/builder.h"
#include "model/map.h"

/* xⱼ = constant + Σ weight[e]·y[index[e]] */
typedef struct {
    double constant;
    int length;
    const int *index;
    const double *weight;
} Affine;

static Affine image_of(const ModelMap *map, int j)
{
    static const double one = 1;
    double constant = map->q ? map->q[j] : 0;
    if (!map->P) return (Affine){constant, map->position[j] >= 0, &map->position[j], &one};
    int first = map->P->start[j];
    return (Affine){constant, sparse_row_length(map->P, j), map->P->index + first, map->P->value + first};
}

/* A row while it is multiplied out. */
typedef struct {
    ModelBuilder *builder;
    int i;
    Estimate constant;
    Sum *entry;   /* for each y; zero outside the pattern */
    int *pattern; /* the y that have had a linear term */
    int length;
} Expansion;

static void add_linear(Expansion *row, Affine x, double factor)
{
    for (int e = 0; e < x.length; e++) {
        if (factor * x.weight[e] == 0) continue;
        if (row->entry[x.index[e]].size == 0) row->pattern[row->length++] = x.index[e];
        sum_add(&row->entry[x.index[e]], factor * x.weight[e]);
    }
}

static void add_product(Expansion *row, Affine a, Affine b, double value)
{
    estimate_add(&row->constant, value * a.constant * b.constant);
    add_linear(row, a, value * b.constant);
    add_linear(row, b, value * a.constant);
    for (int e = 0; e < a.length; e++)
        for (int f = 0; f < b.length; f++)
            builder_add_row_product(row->builder, row->i, a.index[e], b.index[f],
                                    value * a.weight[e] * b.weight[f]);
}

/* Returns false if memory has run out. */
static bool begin_row(Expansion *row, const ModelMap *map, const Sparse *linear, int i, RowSides sides)
{
    row->i = builder_add_derived_row(row->builder, sides);
    row->constant = (Estimate){0};
    for (int k = linear->start[i]; row->i >= 0 && k < linear->start[i + 1]; k++)
        add_product(row, image_of(map, linear->index[k]), (Affine){.constant = 1}, linear->value[k]);
    return row->i >= 0;
}

/* As for a linear row, the error takes the rounding of the terms, for variables of size 1, and the residues.
 */
static void end_row(Expansion *row, const ModelMap *map)
{
    RowSides sides = shift_sides(row->builder->rows[row->i], row->constant);
    for (; row->length > 0; row->length--) {
        int y = row->pattern[row->length - 1];
        Sum entry = row->entry[y];
        row->entry[y] = (Sum){0};
        if (entry.size > fabs(entry.value)) sides.error += rounding_of(entry.size);
        double reach = fabs(entry.value) * larger(-map->lower[map->origin[y]], map->upper[map->origin[y]]);
        if (reach <= NEGLIGIBLE_RANGE) /* as when a factor was fixed a rounding error away from 0 */
            sides.error += reach;
        else if (sum_is_residue(entry))
            sides.error += fabs(entry.value);
        else
            builder_add_entry(row->builder, row->i, y, entry.value);
    }
    row->builder->rows[row->i] = sides;
}

static void expand_quadratic_row(const QuadraticRows *rows, int i, const ModelMap *map, Expansion *row)
{
    RowSides sides = rows->sides[i];
    if (map->doubt) sides.error += quadratic_row_doubt(rows, i, map->q, map->doubt);
    if (!begin_row(row, map, &rows->linear, i, sides)) return;
    for (int t = rows->start[i]; t < rows->start[i + 1]; t++) {
        Triplet term = rows->products[t];
        add_product(row, image_of(map, term.row), image_of(map, term.column), term.value);
    }
    end_row(row, map);
}

mbqp_error map_quadratic_rows(const Model *model, const ModelMap *map, const Budget *budget, Model *mapped)
{
    ModelBuilder builder = {.arena = budget_arena(budget)};
    Expansion row = {.builder = &builder,
                     .entry = NEW(&builder.arena, Sum, map->n),
                     .pattern = NEW(&builder.arena, int, map->n)};
    builder_add_linear_rows(&builder, mapped);
    for (int r = 0; r < map->quadratic_count; r++)
        expand_quadratic_row(&model->quadratic, map->quadratic_rows[r], map, &row);
    for (int r = 0; map->new_rows && r < map->new_rows->rows; r++)
        if (begin_row(&row, map, map->new_rows, r, map->new_sides[r])) end_row(&row, map);
    sparse_release(&mapped->arena, &mapped->A);
    sparse_release(&mapped->arena, &mapped->At);
    mbqp_error error = builder_take_rows(&builder, &builder.arena, mapped);
    builder_free(&builder);
    return error;
}
