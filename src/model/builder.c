#include "model/builder.h"

#include "linalg/vector.h"

#include <assert.h>

int builder_add_continuous(ModelBuilder *builder, double lower, double upper)
{
    if (builder->arena.failed) return -1;
    if (!RESERVE(&builder->arena, builder->variables, builder->variable_capacity, builder->n + 1)) return -1;
    builder->variables[builder->n] = (BuilderVariable){.lower = lower, .upper = upper};
    return builder->n++;
}

int builder_add_integer(ModelBuilder *builder, double lower, double upper)
{
    int j = builder_add_continuous(builder, lower, upper);
    if (j >= 0) builder->variables[j].type = VARIABLE_INTEGER;
    return j;
}

int builder_add_binary(ModelBuilder *builder)
{
    int j = builder_add_continuous(builder, 0, 1);
    if (j >= 0) builder->variables[j].type = VARIABLE_BINARY;
    return j;
}

int builder_add_derived_row(ModelBuilder *builder, RowSides sides)
{
    if (builder->arena.failed) return -1;
    if (!RESERVE(&builder->arena, builder->rows, builder->row_capacity, builder->m + 1)) return -1;
    builder->rows[builder->m] = sides;
    return builder->m++;
}

int builder_add_row(ModelBuilder *builder, double lower, double upper)
{
    return builder_add_derived_row(builder, (RowSides){lower, upper, 0});
}

void builder_add_linear(ModelBuilder *builder, int j, double value)
{
    if (!builder->arena.failed) builder->variables[j].linear += value;
}

void builder_add_product(ModelBuilder *builder, int j, int k, double value)
{
    if (builder->arena.failed) return;
    if (j == k)
        builder->variables[j].square += value;
    else if (RESERVE(&builder->arena, builder->products, builder->product_capacity,
                     builder->product_count + 1LL))
        builder->products[builder->product_count++] = (Triplet){smaller_int(j, k), larger_int(j, k), value};
}

void builder_add_entry(ModelBuilder *builder, int i, int j, double value)
{
    if (builder->arena.failed) return;
    if (RESERVE(&builder->arena, builder->entries, builder->entry_capacity, builder->entry_count + 1LL))
        builder->entries[builder->entry_count++] = (Triplet){i, j, value};
}

void builder_add_row_product(ModelBuilder *builder, int i, int j, int k, double value)
{
    if (builder->arena.failed) return;
    if (RESERVE(&builder->arena, builder->row_products, builder->row_product_capacity,
                builder->row_product_count + 1LL))
        builder->row_products[builder->row_product_count++] =
            (RowProduct){i, {smaller_int(j, k), larger_int(j, k), value}};
}

static int add_row_of(ModelBuilder *builder, const Sparse *matrix, int i, RowSides sides)
{
    int row = builder_add_derived_row(builder, sides);
    for (int k = matrix->start[i]; k < matrix->start[i + 1]; k++)
        builder_add_entry(builder, row, matrix->index[k], matrix->value[k]);
    return row;
}

void builder_add_linear_rows(ModelBuilder *builder, const Model *model)
{
    for (int i = 0; i < model->m; i++) add_row_of(builder, &model->A, i, model_row_sides(model, i));
}

void builder_add_quadratic_rows(ModelBuilder *builder, const Model *model)
{
    const QuadraticRows *rows = &model->quadratic;
    for (int i = 0; i < rows->count; i++) {
        int row = add_row_of(builder, &rows->linear, i, rows->sides[i]);
        for (const Triplet *term = rows->products + rows->start[i];
             term < rows->products + rows->start[i + 1]; term++)
            builder_add_row_product(builder, row, term->row, term->column, term->value);
    }
}

void builder_add_linear_part(ModelBuilder *builder, const Model *model)
{
    assert(builder->n == 0 && builder->m == 0 && !builder->maximize);
    builder->constant = model->c0;
    for (int j = 0; j < model->n && builder_add_continuous(builder, model->lower[j], model->upper[j]) >= 0;
         j++) {
        builder->variables[j].type = model->type[j];
        builder->variables[j].linear = model->c[j];
    }
    builder_add_linear_rows(builder, model);
}

void builder_add_model(ModelBuilder *builder, const Model *model)
{
    builder_add_linear_part(builder, model);
    builder_add_quadratic_rows(builder, model);
    for (int j = 0; j < model->n; j++) {
        builder_add_product(builder, j, j, model->H_diagonal[j]);
        for (int k = model->H.start[j]; k < model->H.start[j + 1] && model->H.index[k] < j; k++)
            builder_add_product(builder, model->H.index[k], j, 2 * model->H.value[k]);
    }
}

void builder_free(ModelBuilder *builder)
{
    arena_free(&builder->arena);
    *builder = (ModelBuilder){.arena = builder->arena};
}
