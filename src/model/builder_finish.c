/* From a builder's lists of terms to the model's vectors and matrices. */
#include "model/builder.h"

mbqp_error model_allocate(Model *model, int n)
{
    Arena *arena = &model->arena;
    model->n = n;
    model->H_diagonal = NEW(arena, double, n);
    model->c = NEW(arena, double, n);
    model->lower = NEW(arena, double, n);
    model->upper = NEW(arena, double, n);
    model->type = NEW(arena, VariableType, n);
    return arena_error(arena);
}

mbqp_error model_allocate_rows(Model *model, int m)
{
    Arena *arena = &model->arena;
    model->m = m;
    model->row_lower = NEW(arena, double, m);
    model->row_upper = NEW(arena, double, m);
    model->row_error = NEW(arena, double, m);
    return arena_error(arena);
}

void model_set_type(Model *model, int j, VariableType type)
{
    model->type[j] = type;
    model->binaries += type == VARIABLE_BINARY;
    model->integers += type != VARIABLE_CONTINUOUS;
}

static mbqp_error take_vectors(const ModelBuilder *builder, double sign, Model *model)
{
    Logic *logic = &model->logic;
    for (int j = 0; j < builder->n; j++) logic->semi_count += builder->variables[j].is_semi;
    if (logic->semi_count > 0) logic->semi = NEW(&model->arena, SemiRange, builder->n);
    for (int j = 0; j < builder->n; j++) {
        BuilderVariable variable = builder->variables[j];
        if (logic->semi) logic->semi[j].is_semi = variable.is_semi;
        model_set_type(model, j, variable.type);
        model_set_given_bounds(model, j, variable.lower, variable.upper);
        model->c[j] = sign * variable.linear;
        model->H_diagonal[j] = sign * variable.square;
    }
    model->c0 = sign * builder->constant;
    arena_release(&model->arena, builder->variables);
    return arena_error(&model->arena);
}

/* Each stage is freed before the next is made, which sets the peak memory of a dense model. */
mbqp_error builder_take_products(const ModelBuilder *builder, Arena *owner, double sign, Model *model)
{
    if (owner->failed) return MBQP_ERROR_MEMORY;
    Arena *arena = &model->arena;
    int n = model->n;
    for (int t = 0; t < builder->product_count; t++) builder->products[t].value *= sign / 2;
    Sparse upper;
    mbqp_error error = sparse_from_triplets(arena, n, n, builder->products, builder->product_count, &upper);
    arena_release(owner, builder->products);
    if (!error) error = sparse_mirror(arena, &upper, builder->budget, &model->H);
    sparse_release(arena, &upper);
    return error;
}

mbqp_error builder_take_entries(ModelBuilder *builder, Arena *owner, const int *place, int count,
                                Model *model, Sparse *taken)
{
    Triplet *entries = NEW(owner, Triplet, builder->entry_count);
    if (!entries) return MBQP_ERROR_MEMORY;
    int kept = 0, moved = 0;
    for (int k = 0; k < builder->entry_count; k++) {
        Triplet entry = builder->entries[k];
        if (place[entry.row] >= 0)
            builder->entries[kept++] = (Triplet){place[entry.row], entry.column, entry.value};
        else
            entries[moved++] = (Triplet){-1 - place[entry.row], entry.column, entry.value};
    }
    builder->entry_count = kept;
    mbqp_error error = sparse_from_triplets(&model->arena, count, model->n, entries, moved, taken);
    arena_release(owner, entries);
    return error;
}

/* Moves the rows that have products out of the builder and into the model, and numbers the others afresh. */
static mbqp_error take_quadratic_rows(ModelBuilder *builder, Arena *owner, Model *model)
{
    Arena *arena = &model->arena;
    QuadraticRows *rows = &model->quadratic;
    int *place = NEW(owner, int, builder->m); /* among the linear rows; or −1 − the place among the others */
    model->given_row = NEW(arena, int, builder->m);
    rows->sides = NEW(arena, RowSides, builder->m);
    if (owner->failed || arena->failed) return MBQP_ERROR_MEMORY;
    for (int t = 0; t < builder->row_product_count; t++)
        if (place[builder->row_products[t].i] == 0) place[builder->row_products[t].i] = -++rows->count;
    int linear_rows = builder->m - rows->count;
    for (int i = 0, r = 0; i < builder->m; i++) {
        if (place[i] == 0) place[i] = r++;
        model->given_row[place[i] >= 0 ? place[i] : linear_rows - 1 - place[i]] = i;
        *(place[i] >= 0 ? &builder->rows[place[i]] : &rows->sides[-1 - place[i]]) = builder->rows[i];
    }
    builder->m = linear_rows;
    mbqp_error error = builder_take_entries(builder, owner, place, rows->count, model, &rows->linear);
    arena_release(owner, place);
    return error
               ? error
               : quadratic_rows_take_products(rows, arena, builder->row_products, builder->row_product_count);
}

mbqp_error builder_take_rows(ModelBuilder *builder, Arena *owner, Model *model)
{
    if (owner->failed) return MBQP_ERROR_MEMORY;
    Arena *arena = &model->arena;
    builder->row_product_count = merge_row_products(builder->row_products, builder->row_product_count);
    mbqp_error error = builder->row_product_count > 0 ? take_quadratic_rows(builder, owner, model) : MBQP_OK;
    if (!error) error = model_allocate_rows(model, builder->m);
    for (int i = 0; !error && i < builder->m; i++) model_set_row_sides(model, i, builder->rows[i]);
    arena_release(owner, builder->rows);
    arena_release(owner, builder->row_products);
    if (!error)
        error = sparse_from_triplets(arena, model->m, model->n, builder->entries, builder->entry_count,
                                     &model->A);
    arena_release(owner, builder->entries);
    return error ? error : sparse_transpose(arena, &model->A, &model->At);
}

static mbqp_error invert_row_order(Model *model)
{
    model->row_given_at = NEW(&model->arena, int, model_given_row_count(model));
    for (int i = 0; model->row_given_at && i < model_given_row_count(model); i++)
        model->row_given_at[model->given_row[i]] = i;
    return arena_error(&model->arena);
}

mbqp_error builder_finish(ModelBuilder *builder, Model *model)
{
    *model = (Model){.arena = builder->arena,
                     .maximize = builder->maximize,
                     .variable_names = builder->variable_names,
                     .row_names = builder->row_names};
    double sign = builder->maximize ? -1 : 1;
    mbqp_error error = model_allocate(model, builder->n);
    if (!error) error = take_vectors(builder, sign, model);
    if (!error) error = builder_take_products(builder, &model->arena, sign, model);
    if (!error) error = builder_take_rows_and_logic(builder, model);
    if (!error && model->given_row) error = invert_row_order(model);
    *builder = (ModelBuilder){.arena = {.meter = model->arena.meter}};
    if (error) model_free(model);
    return error;
}
