/* SCIP and GAMS export a quadratic objective as a row:
 *
 *     minimise  w·t + ...   subject to  a·t + q(x) ⋚ b,  t free and used nowhere else.
 *
 * If the row stops t on the side to which the objective pushes it, then t = (b − q(x))/a at every optimum.
 * Substituting that removes t and the row. It is done here if the model is then free of quadratic rows and
 * has no indicator or set, so that `convert`, `info` and the paper's methods see the objective for what it
 * is.
 */
#include "io/reader.h"

#include <assert.h>
#include <math.h>

typedef struct {
    int t, row;
    double a, b;
} DefiningRow;

static void exclude_factors(const Triplet *products, int count, double *coefficient)
{
    for (int k = 0; k < count; k++) coefficient[products[k].row] = coefficient[products[k].column] = 0;
}

/* Each variable's coefficient in the row, or 0 if it also occurs in a product or in another row. */
static void find_lone_coefficients(const Reader *reader, int row, double *coefficient)
{
    const ModelBuilder *builder = &reader->builder;
    const Triplet *entries = builder->entries;
    for (int k = 0; k < builder->entry_count; k++)
        if (entries[k].row == row) coefficient[entries[k].column] += entries[k].value;
    for (int k = 0; k < builder->entry_count; k++)
        if (entries[k].row != row) coefficient[entries[k].column] = 0;
    exclude_factors(builder->products, builder->product_count, coefficient);
    for (int k = 0; k < builder->row_product_count; k++)
        exclude_factors(&builder->row_products[k].term, 1, coefficient);
}

/* Returns false if the row defines no variable. */
static bool find_definition(const ModelBuilder *builder, const double *coefficient, DefiningRow *definition)
{
    RowSides sides = builder->rows[definition->row];
    for (int j = 0; j < builder->n && sides.lower <= sides.upper; j++) {
        BuilderVariable variable = builder->variables[j];
        if (coefficient[j] == 0 || variable.linear == 0 || variable.square != 0 ||
            variable.type != VARIABLE_CONTINUOUS || variable.is_semi)
            continue;
        bool pushed_down = (variable.linear > 0) != builder->maximize;
        double b = pushed_down == (coefficient[j] > 0) ? sides.lower : sides.upper;
        if (isinf(b)) continue;
        *definition = (DefiningRow){.t = j, .row = definition->row, .a = coefficient[j], .b = b};
        if (isinf(variable.lower) && isinf(variable.upper)) return true;
    }
    return false;
}

static int index_without(int index, int removed)
{
    return index - (index > removed);
}

/* The others keep the names that the user knows, even if those were only their numbers. */
static void remove_names(Reader *reader, DefiningRow definition)
{
    ModelBuilder *builder = &reader->builder;
    Model old = {.variable_names = builder->variable_names, .row_names = builder->row_names};
    builder->variable_names = builder->row_names = (Names){0};
    NameBuffer buffer;
    for (int j = 0; j < builder->n && !builder->arena.failed; j++) {
        const char *name = model_variable_name(&old, j, &buffer);
        if (j == definition.t)
            reader->extras.objective_variable.name = CLONE(&builder->arena, char, name, strlen(name) + 1);
        else
            names_add(&builder->variable_names, &builder->arena, name, strlen(name));
    }
    for (int i = 0; i < builder->m && !builder->arena.failed; i++) {
        const char *name = model_row_name(&old, i, &buffer);
        if (i == definition.row)
            reader->extras.objective_variable.row_name = CLONE(&builder->arena, char, name, strlen(name) + 1);
        else
            names_add(&builder->row_names, &builder->arena, name, strlen(name));
    }
}

static Triplet term_without(Triplet term, int t)
{
    return (Triplet){index_without(term.row, t), index_without(term.column, t), term.value};
}

/* Removes t and its row from the builder, and returns q(x) − b. Its terms keep the old indices. */
static TermList take_row(Reader *reader, DefiningRow definition)
{
    ModelBuilder *builder = &reader->builder;
    int t = definition.t, row = definition.row, kept = 0;
    TermList terms = {0};
    APPEND(reader, terms, (Triplet){NO_FACTOR, NO_FACTOR, -definition.b});
    for (int k = 0; k < builder->entry_count; k++) {
        Triplet entry = builder->entries[k];
        if (entry.row != row)
            builder->entries[kept++] =
                (Triplet){index_without(entry.row, row), index_without(entry.column, t), entry.value};
        else if (entry.column != t)
            APPEND(reader, terms, (Triplet){entry.column, NO_FACTOR, entry.value});
    }
    builder->entry_count = kept;
    for (int k = 0; k < builder->row_product_count; k++) APPEND(reader, terms, builder->row_products[k].term);
    builder->row_product_count = 0;
    for (int k = 0; k < builder->product_count; k++)
        builder->products[k] = term_without(builder->products[k], t);
    memmove(&builder->variables[t], &builder->variables[t + 1],
            (size_t)(--builder->n - t) * sizeof(BuilderVariable));
    memmove(&builder->rows[row], &builder->rows[row + 1], (size_t)(--builder->m - row) * sizeof(RowSides));
    return terms;
}

/* t = −(q(x) − b)/a, and the objective gains w·t. */
static bool substitute(Reader *reader, DefiningRow definition)
{
    const char *at = reader->first_row_product;
    double w = reader->builder.variables[definition.t].linear;
    assert(w != 0 && definition.a != 0 && isfinite(definition.b));
    remove_names(reader, definition);
    TermList terms = take_row(reader, definition);
    for (int k = 0; k < terms.count; k++) {
        Triplet *term = &terms.item[k];
        *term = term_without(*term, definition.t);
        term->value /= -definition.a;
        if (!(fabs(w * term->value) < MODEL_INFINITY))
            return reader_fail(reader, at, "the objective that this row defines has an infinite coefficient");
        reader_add_term(reader, OBJECTIVE, (Triplet){term->row, term->column, w * term->value}, at);
    }
    ObjectiveVariable *t = &reader->extras.objective_variable;
    *t = (ObjectiveVariable){t->name,
                             definition.t,
                             CLONE(&reader->builder.arena, Triplet, terms.item, terms.count),
                             terms.count,
                             t->row_name,
                             w,
                             definition.a,
                             ((w > 0) != reader->builder.maximize) != (definition.a > 0)};
    return reader_has_memory(reader);
}

bool reader_fold_objective_row(Reader *reader)
{
    const ModelBuilder *builder = &reader->builder;
    if (builder->row_product_count == 0 || builder->indicator_count + builder->set_count > 0) return true;
    DefiningRow definition = {.row = builder->row_products[0].i};
    for (int k = 1; k < builder->row_product_count; k++)
        if (builder->row_products[k].i != definition.row) return true;
    double *coefficient = NEW(&reader->scratch, double, builder->n);
    if (!coefficient) return reader_has_memory(reader);
    find_lone_coefficients(reader, definition.row, coefficient);
    return !find_definition(builder, coefficient, &definition) || substitute(reader, definition);
}

double objective_variable_value(const ObjectiveVariable *variable, const double *x)
{
    double sum = 0;
    for (int k = 0; k < variable->term_count; k++) {
        Triplet term = variable->terms[k];
        sum += term.value * (term.row == NO_FACTOR ? 1 : x[term.row]) *
               (term.column == NO_FACTOR ? 1 : x[term.column]);
    }
    return sum;
}
