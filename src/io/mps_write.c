/* Writes free MPS. Wherever names and numbers are short enough, the fields also begin in the columns of fixed
 * MPS: 4, 14, 24 and 39, counted from 0. It relies on no default about which solvers disagree. */
#include "io/writer.h"

#include <math.h>
#include <stdio.h>

typedef struct {
    const char *type;
    double rhs, range;
} RowForm;

/* The reader computes a ranged row's second side from the first and the width. Starting from the side
 * that is nearer to 0, it loses at most the last bit of the other. */
static RowForm row_form(const Writer *writer, int place)
{
    RowSides sides = writer_row(writer, place).sides;
    double lower = sides.lower, upper = sides.upper;
    if (lower == upper) return (RowForm){"E", lower, 0};
    double range = isfinite(lower) && isfinite(upper) ? upper - lower : 0;
    return fabs(lower) < fabs(upper) ? (RowForm){"G", lower, range} : (RowForm){"L", upper, range};
}

/* The objective is "obj", unless a row has that name. Gurobi 13 crashes on a file that lists a quadratic
 * row before an indicator's, so in a model with both the quadratic rows come last. */
static void write_rows(Writer *writer)
{
    const Model *model = writer->model;
    writer->objective = (NameBuffer){"obj"};
    char *name = writer->objective.text;
    for (int copy = 2; names_find(&model->row_names, name, strlen(name)) >= 0; copy++)
        snprintf(name, sizeof writer->objective.text, "obj%d", copy);
    put(writer, "ROWS\n N  %i\n", OBJECTIVE);
    for (int late = 0; late <= 1; late++)
        for (int i = 0; i < model_given_row_count(model); i++)
            if ((model->logic.indicator_count > 0 && writer_row(writer, i).product_count > 0) == late)
                put(writer, " %s%4i\n", row_form(writer, i).type, i);
}

static void write_marker(Writer *writer, bool integer)
{
    put(writer, "%4s%14s%39s\n", "MARKER", "'MARKER'", integer ? "'INTORG'" : "'INTEND'");
}

/* Row j of At has the linear terms of xⱼ in the rows of every kind, by their places. */
static mbqp_error gather_columns(const Writer *writer, Arena *arena, Sparse *At)
{
    const Model *model = writer->model;
    int rows = model_given_row_count(model), count = 0;
    for (int i = 0; i < rows; i++) count += writer_row(writer, i).length;
    Triplet *entries = NEW(arena, Triplet, count), *next = entries;
    if (!entries) return MBQP_ERROR_MEMORY;
    for (int i = 0; i < rows; i++) {
        AnyRow row = writer_row(writer, i);
        for (int k = 0; k < row.length; k++) *next++ = (Triplet){row.index[k], i, row.value[k]};
    }
    return sparse_from_triplets(arena, model->n, rows, entries, count, At);
}

static void write_columns(Writer *writer)
{
    const Model *model = writer->model;
    const Sparse *At = &writer->columns;
    put(writer, "COLUMNS\n");
    for (int j = 0; j < model->n; j++) {
        if (is_integer(model, j) && (j == 0 || !is_integer(model, j - 1))) write_marker(writer, true);
        if (model->c[j] != 0 || sparse_row_length(At, j) == 0)
            put(writer, "%4x%14i%24g\n", j, OBJECTIVE, model_user_value(model, model->c[j]));
        for (int k = At->start[j]; k < At->start[j + 1]; k++)
            put(writer, "%4x%14i%24g\n", j, At->index[k], At->value[k]);
        if (is_integer(model, j) && (j + 1 == model->n || !is_integer(model, j + 1)))
            write_marker(writer, false);
    }
}

static void write_side(Writer *writer, const char *set, int i, double value)
{
    if (value != 0) put(writer, "%4s%14i%24g\n", set, i, value);
}

/* The objective's right-hand side is its constant, negated. */
static void write_sides(Writer *writer)
{
    const Model *model = writer->model;
    put(writer, "RHS\n");
    write_side(writer, "RHS", OBJECTIVE, -model_user_value(model, model->c0));
    bool ranged = false;
    for (int i = 0; i < model_given_row_count(model); i++) {
        write_side(writer, "RHS", i, row_form(writer, i).rhs);
        ranged |= row_form(writer, i).range != 0;
    }
    if (ranged) put(writer, "RANGES\n");
    for (int i = 0; i < model_given_row_count(model); i++)
        write_side(writer, "RNG", i, row_form(writer, i).range);
}

/* An infinite value is one that the type implies. */
static void write_bound(Writer *writer, const char *type, int j, double value)
{
    put(writer, isinf(value) ? " %s BND%14x\n" : " %s BND%14x%24g\n", type, j, value);
}

/* An integer's upper bound is always given, since many readers take it for 1 otherwise. */
static void write_bounds(Writer *writer, int j)
{
    SemiRange bounds = model_given_bounds(writer->model, j);
    double lower = bounds.lower, upper = bounds.upper;
    if (!bounds.is_semi && (lower == upper || (isinf(lower) && isinf(upper)))) {
        write_bound(writer, lower == upper ? "FX" : "FR", j, lower);
        return;
    }
    if (lower != 0 || upper < 0) write_bound(writer, isinf(lower) ? "MI" : "LO", j, lower);
    if (bounds.is_semi)
        put(writer, " SC BND%14x%24g\n", j, upper);
    else if (isfinite(upper) || is_integer(writer->model, j))
        write_bound(writer, isfinite(upper) ? "UP" : "PL", j, upper);
}

static void write_sets(Writer *writer)
{
    const Logic *logic = &writer->model->logic;
    if (logic->set_count > 0) put(writer, "SOS\n");
    for (int s = 0; s < logic->set_count; s++) {
        OrderedSet set = logic->sets[s];
        put(writer, " S%d %u\n", set.type, s);
        for (int k = set.start; k < set.start + set.size; k++)
            put(writer, "%4x%14g\n", logic->members[k].variable, logic->members[k].weight);
    }
}

/* QCMATRIX is the whole symmetric matrix, with no factor ½. */
static void write_quadratic_row(Writer *writer, int place)
{
    AnyRow row = writer_row(writer, place);
    if (row.product_count > 0) put(writer, "QCMATRIX%14i\n", place);
    for (int t = 0; t < row.product_count; t++) {
        int j = row.products[t].row, k = row.products[t].column;
        double value = j == k ? row.products[t].value : row.products[t].value / 2;
        put(writer, "%4x%14x%24g\n", j, k, value);
        if (j != k) put(writer, "%4x%14x%24g\n", k, j, value);
    }
}

static void write_indicators(Writer *writer)
{
    if (writer->model->logic.indicator_count > 0) put(writer, "INDICATORS\n");
    for (int i = 0; i < model_given_row_count(writer->model); i++) {
        const Indicator *indicator = writer_row(writer, i).indicator;
        if (indicator) put(writer, " IF %i%14x%24d\n", i, indicator->variable, indicator->value);
    }
}

/* QUADOBJ is a triangle of the Hessian, so a square counts twice. */
static void write_product(Writer *writer, int j, int k, double value)
{
    put(writer, "%4x%14x%24g\n", j, k, j == k ? 2 * value : value);
}

/* An MPS row is a side and a width, so its sides cannot cross. */
mbqp_error prepare_mps(Writer *writer, Arena *arena, mbqp_message *message)
{
    const Model *model = writer->model;
    NameBuffer buffer;
    for (int i = 0; i < model_given_row_count(model); i++)
        if (model_any_row(model, i).sides.lower > model_any_row(model, i).sides.upper)
            return fail_with(message, MBQP_ERROR_UNSUPPORTED,
                             "MPS cannot hold row '%s', whose lower side is above its upper",
                             span_printable(span_of(model_row_name(model, i, &buffer))).text);
    writer->columns = model->At;
    if (model_given_row_count(model) == model->m || !gather_columns(writer, arena, &writer->columns))
        return MBQP_OK;
    return fail_with(message, MBQP_ERROR_MEMORY, "out of memory");
}

void write_mps(Writer *writer)
{
    const Model *model = writer->model;
    put(writer, "NAME%14s\n%s", "mbqp", model->maximize ? "OBJSENSE\n    MAX\n" : "");
    write_rows(writer);
    write_columns(writer);
    write_sides(writer);
    put(writer, "BOUNDS\n");
    for (int j = 0; j < model->n; j++) write_bounds(writer, j);
    write_sets(writer);
    if (count_quadratic_terms(model) > 0) put(writer, "QUADOBJ\n");
    write_products(writer, write_product);
    for (int i = 0; i < model_given_row_count(model); i++) write_quadratic_row(writer, i);
    write_indicators(writer);
    put(writer, "ENDATA\n");
}
