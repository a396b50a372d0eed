/* Writes the QPLIB format (see qplib_read.c) as the library's own files have it: indices from 1, and the
 * lower triangle, each entry ½v·xᵢxⱼ. */
#include "io/writer.h"

#include <math.h>

/* A default, for which the first value serves, and then the values that differ from it. */
static void write_vector(Writer *writer, int size, const double *values, double sign, const char *meaning)
{
    double usual = size > 0 ? values[0] : 0;
    int others = 0;
    for (int k = 0; k < size; k++) others += values[k] != usual;
    put(writer, "%g # default %s\n%d # other values\n", sign * usual, meaning, others);
    for (int k = 0; k < size; k++)
        if (values[k] != usual) put(writer, "%d %g\n", k + 1, sign * values[k]);
}

static void write_product(Writer *writer, int j, int k, double value)
{
    put(writer, "%d %d %g\n", k + 1, j + 1, 2 * value);
}

static double side_of(const Writer *writer, int place, bool upper)
{
    RowSides sides = writer_row(writer, place).sides;
    return upper ? sides.upper : sides.lower;
}

/* As write_vector. */
static void write_sides(Writer *writer, bool upper)
{
    int m = model_row_count(writer->model), others = 0;
    double usual = side_of(writer, 0, upper);
    for (int i = 0; i < m; i++) others += side_of(writer, i, upper) != usual;
    put(writer, "%g # default %s side\n%d # other values\n", usual, upper ? "right" : "left", others);
    for (int i = 0; i < m; i++)
        if (side_of(writer, i, upper) != usual) put(writer, "%d %g\n", i + 1, side_of(writer, i, upper));
}

static void write_rows(Writer *writer)
{
    const Model *model = writer->model;
    int m = model_row_count(model), terms = 0, products = 0;
    for (int i = 0; i < m; i++) {
        terms += writer_row(writer, i).length;
        products += writer_row(writer, i).product_count;
    }
    if (products > 0) put(writer, "%d # quadratic terms in the rows\n", products);
    for (int i = 0; i < m && products > 0; i++) {
        AnyRow row = writer_row(writer, i);
        for (int t = 0; t < row.product_count; t++) {
            put(writer, "%d ", i + 1);
            write_product(writer, row.products[t].row, row.products[t].column, row.products[t].value);
        }
    }
    if (m > 0) put(writer, "%d # linear terms in the rows\n", terms);
    for (int i = 0; i < m; i++) {
        AnyRow row = writer_row(writer, i);
        for (int k = 0; k < row.length; k++) put(writer, "%d %d %g\n", i + 1, row.index[k] + 1, row.value[k]);
    }
    put(writer, "%g # infinity\n", INFINITY);
    if (m == 0) return;
    write_sides(writer, false);
    write_sides(writer, true);
}

/* Binary, mixed binary, integer, general or continuous. B has no bounds, so a fixed binary makes the model M.
 */
static const char *variable_kind(const Model *model)
{
    if (has_general_integers(model)) return model->integers == model->n ? "I" : "G";
    for (int j = 0; j < model->n; j++)
        if (!is_binary(model, j) || model->lower[j] != 0 || model->upper[j] != 1)
            return model->binaries > 0 ? "M" : "C";
    return "B";
}

static void write_variables(Writer *writer, char kind)
{
    const Model *model = writer->model;
    if (kind == 'B') return;
    write_vector(writer, model->n, model->lower, 1, "lower bound");
    write_vector(writer, model->n, model->upper, 1, "upper bound");
    if (kind == 'C' || kind == 'I') return;
    put(writer, "0 # default type\n%d # integer variables\n", model->integers);
    for (int j = 0; j < model->n; j++)
        if (is_integer(model, j)) put(writer, "%d 1\n", j + 1);
}

mbqp_error prepare_qplib(const Writer *writer, mbqp_message *message)
{
    const Model *model = writer->model;
    const Logic *logic = &model->logic;
    if (logic_is_empty(logic)) return MBQP_OK;
    NameBuffer buffer;
    const char *kind = "indicator", *name = NULL;
    if (logic->indicator_count > 0) {
        name = model_row_name(model, model_row_count(model), &buffer);
    } else if (logic->set_count > 0) {
        kind = "SOS";
        name = model_set_name(model, 0, &buffer);
    } else {
        int j = 0;
        while (!is_semi(logic, j)) j++;
        kind = "semi-continuous variable";
        name = model_variable_name(model, j, &buffer);
    }
    return fail_with(message, MBQP_ERROR_UNSUPPORTED, "QPLIB cannot hold the %s '%s'; LP and MPS can", kind,
                     span_printable(span_of(name)).text);
}

void write_qplib(Writer *writer)
{
    const Model *model = writer->model;
    int products = count_quadratic_terms(model), m = model_row_count(model);
    const char *kind = variable_kind(model);
    const char *row_kind = m > 0 ? "L" : *kind == 'B' ? "N" : "B"; /* linear, none, or a box */
    if (has_quadratic_rows(model)) row_kind = "Q";
    put(writer, "mbqp\n%s%s%s\n", products > 0 ? "Q" : "L", kind, row_kind);
    put(writer, "%s\n%d # variables\n", model->maximize ? "maximize" : "minimize", model->n);
    if (m > 0) put(writer, "%d # rows\n", m);
    if (products > 0) put(writer, "%d # quadratic terms in the objective\n", products);
    write_products(writer, write_product);
    write_vector(writer, model->n, model->c, model_user_value(model, 1), "linear coefficient");
    put(writer, "%g # objective constant\n", model_user_value(model, model->c0));
    write_rows(writer);
    write_variables(writer, *kind);
    write_vector(writer, 0, NULL, 1, "starting value");
    if (m > 0) write_vector(writer, 0, NULL, 1, "row dual");
    write_vector(writer, 0, NULL, 1, "bound dual");
    put(writer, "%d # variable names\n", model->variable_names.count);
    for (int j = 0; j < model->variable_names.count; j++) put(writer, "%d %x\n", j + 1, j);
    put(writer, "%d # row names\n", model->row_names.count);
    for (int i = 0; i < model->row_names.count; i++) put(writer, "%d %i\n", i + 1, i);
}
