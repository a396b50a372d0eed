/* Models from the caller's arrays. Nothing in them is trusted: each fault is refused by name and index. */
#include "api/arrays.h"

#include "io/reader.h"

#define NOT_FINITE "which is not a finite number below 1e20"

/* In the sense of the file formats, so that every model can be written and read back. */
static bool is_finite(double value)
{
    return fabs(value) < MODEL_INFINITY;
}

mbqp_error check_entries(const char *name, const mbqp_entries *entries, int rows, int columns,
                         mbqp_message *message)
{
    if (entries->count < 0 || (entries->count > 0 && !(entries->row && entries->column && entries->value)))
        return fail_with(message, MBQP_ERROR_ARGUMENT, "%s has a negative count or lacks an array", name);
    for (int k = 0; k < entries->count; k++) {
        int i = entries->row[k], j = entries->column[k];
        if (i < 0 || i >= rows || j < 0 || j >= columns)
            return fail_with(message, MBQP_ERROR_ARGUMENT, "entry %d of %s is at (%d, %d), outside %d x %d",
                             k, name, i, j, rows, columns);
        if (!is_finite(entries->value[k]))
            return fail_with(message, MBQP_ERROR_ARGUMENT, "entry %d of %s is %s, " NOT_FINITE, k, name,
                             number_format(entries->value[k]).text);
    }
    return MBQP_OK;
}

mbqp_error check_vector(const char *name, const double *values, int count, double open_end,
                        mbqp_message *message)
{
    for (int k = 0; values && k < count; k++)
        if (!is_finite(values[k]) && !(values[k] * open_end > 0))
            return fail_with(message, MBQP_ERROR_ARGUMENT, "%s[%d] is %s, " NOT_FINITE, name, k,
                             number_format(values[k]).text);
    return MBQP_OK;
}

mbqp_error check_list(const char *noun, int size, int count, const int *list, mbqp_message *message)
{
    if (count < 0 || (!list && count > size))
        return fail_with(message, MBQP_ERROR_ARGUMENT, "the count is %d, but the model has %d %s%s", count,
                         size, noun, plural(size));
    for (int k = 0; list && k < count; k++)
        if (list[k] < 0 || list[k] >= size)
            return fail_with(message, MBQP_ERROR_ARGUMENT,
                             "there is no %s %d: the model has %d, numbered from 0", noun, list[k], size);
    return MBQP_OK;
}

static mbqp_error check_arrays(const mbqp_arrays *arrays, mbqp_message *message)
{
    int n = arrays->variables, m = arrays->rows;
    if (n < 0 || m < 0 || n > MOST_VARIABLES || m > MOST_VARIABLES)
        return fail_with(message, MBQP_ERROR_ARGUMENT,
                         "variables and rows must number 0 to %d, not %d and %d", MOST_VARIABLES, n, m);
    if (!is_finite(arrays->constant))
        return fail_with(message, MBQP_ERROR_ARGUMENT, "the constant is not finite");
    mbqp_error error = check_entries("H", &arrays->H, n, n, message);
    if (!error) error = check_entries("A", &arrays->A, m, n, message);
    if (!error) error = check_vector("c", arrays->c, n, 0, message);
    if (!error) error = check_vector("lower", arrays->lower, n, -INFINITY, message);
    if (!error) error = check_vector("upper", arrays->upper, n, INFINITY, message);
    if (!error) error = check_vector("row_lower", arrays->row_lower, m, -INFINITY, message);
    if (!error) error = check_vector("row_upper", arrays->row_upper, m, INFINITY, message);
    return error;
}

static mbqp_error add_names(ModelBuilder *builder, Names *names, const char *const *given, int count,
                            const char *noun, mbqp_message *message)
{
    for (int k = 0; given && k < count; k++) {
        if (!given[k] || !*given[k] || strlen(given[k]) > LONGEST_NAME)
            return fail_with(message, MBQP_ERROR_ARGUMENT,
                             "the name of %s %d is empty or longer than %d bytes", noun, k, LONGEST_NAME);
        Span name = span_of(given[k]);
        if (names_find(names, name.start, name.length) >= 0)
            return fail_with(message, MBQP_ERROR_ARGUMENT, "%s %d repeats the name '%s'", noun, k,
                             span_printable(name).text);
        if (!names_add(names, &builder->arena, name.start, name.length)) return MBQP_ERROR_MEMORY;
    }
    return MBQP_OK;
}

/* values[k], infinite from MODEL_INFINITY on; or `absent` if there is no array. */
static double bound_at(const double *values, int k, double absent)
{
    return values ? bound_or_infinity(values[k]) : absent;
}

static mbqp_error copy_arrays(const mbqp_arrays *arrays, ModelBuilder *builder, mbqp_message *message)
{
    int n = arrays->variables, m = arrays->rows;
    builder->constant = arrays->constant;
    builder->maximize = arrays->maximize != 0;
    for (int j = 0; j < n; j++) {
        if (builder_add_continuous(builder, bound_at(arrays->lower, j, 0),
                                   bound_at(arrays->upper, j, INFINITY)) < 0)
            return MBQP_ERROR_MEMORY;
        if (!arrays->binary || arrays->binary[j]) builder->variables[j].type = VARIABLE_BINARY;
        if (arrays->c) builder_add_linear(builder, j, arrays->c[j]);
    }
    for (int i = 0; i < m; i++)
        builder_add_row(builder, bound_at(arrays->row_lower, i, -INFINITY),
                        bound_at(arrays->row_upper, i, INFINITY));
    const mbqp_entries *H = &arrays->H, *A = &arrays->A;
    for (int k = 0; k < H->count; k++) builder_add_product(builder, H->row[k], H->column[k], H->value[k]);
    for (int k = 0; k < A->count; k++) builder_add_entry(builder, A->row[k], A->column[k], A->value[k]);
    mbqp_error error =
        add_names(builder, &builder->variable_names, arrays->variable_names, n, "variable", message);
    return error ? error : add_names(builder, &builder->row_names, arrays->row_names, m, "row", message);
}

/* One bound for all the variables of a mixed model is meant for the continuous ones. */
static bool is_for_continuous(const double *bounds, const mbqp_arrays *arrays)
{
    for (int j = 1; bounds && j < arrays->variables; j++)
        if (bounds[j] != bounds[0]) return false;
    return arrays->binary && memchr(arrays->binary, 0, (size_t)arrays->variables);
}

/* The binaries whose bounds reach outside [0, 1]. An infinite upper bound is the default, and asks nothing.
 */
static int count_cut_binaries(const mbqp_arrays *arrays, int *first)
{
    const double *lower = is_for_continuous(arrays->lower, arrays) ? NULL : arrays->lower;
    const double *upper = is_for_continuous(arrays->upper, arrays) ? NULL : arrays->upper;
    int count = 0;
    for (int j = 0; j < arrays->variables; j++) {
        bool outside = (lower && lower[j] < 0) || (upper && upper[j] > 1 && is_finite(upper[j]));
        if ((!arrays->binary || arrays->binary[j]) && outside && count++ == 0) *first = j;
    }
    return count;
}

void warn_of_cut_bounds(const mbqp_model *model, const Log *log)
{
    if (model->cut_binaries == 0) return;
    NameBuffer made_up;
    const char *name = model_variable_name(&model->model, model->first_cut_binary, &made_up);
    log_line(
        log, LOG_WARNING,
        "the bounds of %d binary variable%s, first of %s, are cut to [0, 1]; 'binary' says which are binary",
        model->cut_binaries, plural(model->cut_binaries), span_printable(span_of(name)).text);
}

mbqp_error draft_open(Draft *draft, const mbqp_arrays *arrays, Arena arena, mbqp_message *message)
{
    *draft = (Draft){.builder = {.arena = arena}};
    mbqp_error error = check_arrays(arrays, message);
    if (!error) error = copy_arrays(arrays, &draft->builder, message);
    if (!error) draft->cut_binaries = count_cut_binaries(arrays, &draft->first_cut_binary);
    return error;
}

mbqp_error draft_finish(Draft *draft, mbqp_model **model, mbqp_message *message)
{
    Model built;
    mbqp_error error = builder_finish(&draft->builder, &built);
    if (!error) error = model_handle_create(&built, model, message);
    if (error) return error;
    (*model)->cut_binaries = draft->cut_binaries;
    (*model)->first_cut_binary = draft->first_cut_binary;
    return MBQP_OK;
}

mbqp_error mbqp_model_build(mbqp_solver *solver, const mbqp_arrays *arrays, void (*release)(void *context),
                            void *context, mbqp_model **model, mbqp_message *message)
{
    *model = NULL;
    Account unlimited = {.meter = &(Meter){.limit = SIZE_MAX / 2}};
    Budget budget = solver ? solver_budget(solver) : budget_unlimited(&unlimited);
    Draft draft;
    mbqp_error error = draft_open(&draft, arrays, budget_arena(&budget), message);
    draft.builder.budget = &budget;
    if (release) release(context);
    if (!error) error = draft_finish(&draft, model, message);
    builder_free(&draft.builder);
    if (error == MBQP_ERROR_STOPPED) return fail_with(message, error, "stopped while the model was built");
    if (error) return explain_memory_error(solver, error, message);
    (*model)->read_seconds = solver ? run_seconds(solver) : 0;
    return MBQP_OK;
}

mbqp_error mbqp_model_create(const mbqp_arrays *arrays, mbqp_model **model, mbqp_message *message)
{
    return mbqp_model_build(NULL, arrays, NULL, NULL, model, message);
}
