/* The public builder, for what mbqp_arrays cannot hold. Each call is checked whole before any of it is made.
 */
#include "api/arrays.h"
#include "io/reader.h"

enum { ROW_LINEAR, ROW_QUADRATIC, ROW_SWITCHED };

struct mbqp_builder {
    Draft draft;
    Meter meter;             /* counts the model's bytes */
    unsigned char *row_kind; /* m */
    bool *is_listed;         /* n; all false between calls */
    Arena arena;
};

mbqp_error mbqp_builder_create(const mbqp_arrays *arrays, mbqp_builder **builder, mbqp_message *message)
{
    *builder = NULL;
    Arena arena = {0};
    mbqp_builder *made = NEW(&arena, mbqp_builder, 1);
    if (!made) return explain_memory_error(NULL, MBQP_ERROR_MEMORY, message);
    made->arena = arena;
    made->meter.limit = SIZE_MAX / 2;
    mbqp_error error = draft_open(&made->draft, arrays, (Arena){.meter = &made->meter}, message);
    if (!error) {
        made->row_kind = NEW(&made->arena, unsigned char, arrays->rows);
        made->is_listed = NEW(&made->arena, bool, arrays->variables);
        error = arena_error(&made->arena);
    }
    if (error)
        mbqp_builder_free(made);
    else
        *builder = made;
    return explain_memory_error(NULL, error, message);
}

void mbqp_builder_free(mbqp_builder *builder)
{
    if (!builder) return;
    builder_free(&builder->draft.builder);
    arena_free(&builder->arena);
}

mbqp_error mbqp_builder_finish(mbqp_builder *builder, mbqp_model **model, mbqp_message *message)
{
    *model = NULL;
    mbqp_error error = draft_finish(&builder->draft, model, message);
    mbqp_builder_free(builder);
    return explain_memory_error(NULL, error, message);
}

static mbqp_error check_variables(const ModelBuilder *inner, int count, const int *variables,
                                  mbqp_message *message)
{
    if (count > 0 && !variables)
        return fail_with(message, MBQP_ERROR_ARGUMENT, "the variables are not given");
    return check_list("variable", inner->n, count, variables, message);
}

/* A failed allocation sticks, so that the builder can then only be finished or freed. */
static mbqp_error memory_error(const ModelBuilder *inner, mbqp_message *message)
{
    return explain_memory_error(NULL, arena_error(&inner->arena), message);
}

mbqp_error mbqp_builder_set_integer(mbqp_builder *builder, int count, const int *variables,
                                    mbqp_message *message)
{
    ModelBuilder *inner = &builder->draft.builder;
    mbqp_error error = check_variables(inner, count, variables, message);
    for (int k = 0; !error && k < count; k++) {
        BuilderVariable variable = inner->variables[variables[k]];
        if (variable.type == VARIABLE_BINARY &&
            narrowest_type(VARIABLE_INTEGER, variable.lower, variable.upper) != VARIABLE_BINARY)
            error = fail_with(message, MBQP_ERROR_ARGUMENT,
                              "variable %d is binary; for a general integer, its entry in 'binary' must be 0",
                              variables[k]);
    }
    for (int k = 0; !error && k < count; k++) {
        BuilderVariable *variable = &inner->variables[variables[k]];
        variable->type = narrowest_type(VARIABLE_INTEGER, variable->lower, variable->upper);
    }
    return error;
}

mbqp_error mbqp_builder_set_semi_continuous(mbqp_builder *builder, int count, const int *variables,
                                            mbqp_message *message)
{
    ModelBuilder *inner = &builder->draft.builder;
    mbqp_error error = check_variables(inner, count, variables, message);
    for (int k = 0; !error && k < count; k++) inner->variables[variables[k]].is_semi = true;
    return error;
}

mbqp_error mbqp_builder_add_products(mbqp_builder *builder, int row, const mbqp_entries *products,
                                     mbqp_message *message)
{
    ModelBuilder *inner = &builder->draft.builder;
    if (!products) return fail_with(message, MBQP_ERROR_ARGUMENT, "the products are not given");
    mbqp_error error = check_list("row", inner->m, 1, &row, message);
    if (!error) error = check_entries("the products", products, inner->n, inner->n, message);
    if (error || products->count == 0) return error;
    if (builder->row_kind[row] == ROW_SWITCHED)
        return fail_with(message, MBQP_ERROR_UNSUPPORTED, "row %d has an indicator, and so must be linear",
                         row);
    if (inner->row_product_count + (long long)products->count > MOST_NONZEROS)
        return fail_with(message, MBQP_ERROR_UNSUPPORTED, "more than the limit of %d nonzeros",
                         MOST_NONZEROS);
    builder->row_kind[row] = ROW_QUADRATIC;
    for (int k = 0; k < products->count; k++)
        builder_add_row_product(inner, row, products->row[k], products->column[k], products->value[k]);
    return memory_error(inner, message);
}

mbqp_error mbqp_builder_set_indicator(mbqp_builder *builder, int row, int variable, int value,
                                      mbqp_message *message)
{
    ModelBuilder *inner = &builder->draft.builder;
    mbqp_error error = check_list("row", inner->m, 1, &row, message);
    if (!error) error = check_variables(inner, 1, &variable, message);
    if (error) return error;
    if (inner->variables[variable].type != VARIABLE_BINARY || (value != 0 && value != 1))
        return fail_with(message, MBQP_ERROR_ARGUMENT,
                         "an indicator needs a binary and the value 0 or 1, not variable %d and %d", variable,
                         value);
    if (builder->row_kind[row] == ROW_QUADRATIC)
        return fail_with(message, MBQP_ERROR_UNSUPPORTED,
                         "row %d is quadratic, and so cannot have an indicator", row);
    if (builder->row_kind[row] == ROW_SWITCHED)
        return fail_with(message, MBQP_ERROR_ARGUMENT, "row %d has an indicator already", row);
    builder->row_kind[row] = ROW_SWITCHED;
    builder_add_indicator(inner, row, variable, value);
    return memory_error(inner, message);
}

mbqp_error mbqp_builder_add_sos(mbqp_builder *builder, int type, int count, const int *variables,
                                const double *weights, mbqp_message *message)
{
    ModelBuilder *inner = &builder->draft.builder;
    if (type != 1 && type != 2)
        return fail_with(message, MBQP_ERROR_ARGUMENT, "the type of a set is 1 or 2, not %d", type);
    mbqp_error error = check_variables(inner, count, variables, message);
    if (!error) error = check_vector("weights", weights, count, 0, message);
    if (error) return error;
    for (int k = 0; k < count; k++) {
        if (builder->is_listed[variables[k]])
            error = fail_with(message, MBQP_ERROR_ARGUMENT, "variable %d is in the set twice", variables[k]);
        builder->is_listed[variables[k]] = true;
    }
    for (int k = 0; k < count; k++) builder->is_listed[variables[k]] = false;
    if (error) return error;
    int s = builder_add_set(inner, type);
    for (int k = 0; k < count; k++) builder_add_member(inner, s, variables[k], weights ? weights[k] : k + 1);
    return memory_error(inner, message);
}
