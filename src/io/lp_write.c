/* Writes the plain part of CPLEX's LP format, which other solvers read too. Subscripts stay in names. */
#include "io/lp_scan.h"
#include "io/writer.h"

/* Some readers limit a line's length, so a line is broken at the first term that begins beyond this. */
enum { LINE_WIDTH = 80 };

static void break_if_long(Writer *writer)
{
    if (writer->column > LINE_WIDTH) put(writer, "\n");
}

/* With NO_FACTOR for j, it is a constant. */
static void put_term(Writer *writer, double value, int j)
{
    break_if_long(writer);
    put(writer, value < 0 ? " - %g" : " + %g", fabs(value));
    if (j != NO_FACTOR) put(writer, " %x", j);
}

static void put_product(Writer *writer, int j, int k, double value)
{
    put_term(writer, value, j);
    put(writer, k == j ? "^2" : " * %x", k);
}

/* The objective's bracket is halved, so it holds twice each coefficient. */
static void put_doubled_product(Writer *writer, int j, int k, double value)
{
    put_product(writer, j, k, 2 * value);
}

/* Every variable is listed, even with a zero, since the first mention fixes the order. */
static void write_objective(Writer *writer)
{
    const Model *model = writer->model;
    for (int j = 0; j < model->n; j++) put_term(writer, model_user_value(model, model->c[j]), j);
    if (count_quadratic_terms(model) > 0) {
        put(writer, " + [");
        write_products(writer, put_doubled_product);
        put(writer, " ] / 2");
    }
    if (model->c0 != 0) put_term(writer, model_user_value(model, model->c0), NO_FACTOR);
}

static void write_inequality(Writer *writer, int place, const char *ending, const char *relation, double side)
{
    AnyRow row = writer_row(writer, place);
    put(writer, " %i%s:", place, ending);
    if (row.indicator) put(writer, " %x = %d ->", row.indicator->variable, row.indicator->value);
    for (int k = 0; k < row.length; k++) put_term(writer, row.value[k], row.index[k]);
    if (row.length + row.product_count == 0 && writer->model->n > 0) put_term(writer, 0, 0);
    if (row.product_count > 0) put(writer, " + [");
    for (int t = 0; t < row.product_count; t++)
        put_product(writer, row.products[t].row, row.products[t].column, row.products[t].value);
    put(writer, "%s %s %g\n", row.product_count > 0 ? " ]" : "", relation, side);
}

static void write_row(Writer *writer, int place)
{
    RowSides sides = writer_row(writer, place).sides;
    double lower = sides.lower, upper = sides.upper;
    if (isfinite(lower)) write_inequality(writer, place, "", lower == upper ? "=" : ">=", lower);
    if (isinf(lower) || (isfinite(upper) && lower != upper))
        write_inequality(writer, place, isinf(lower) ? "" : LP_UPPER_HALF, "<=", upper);
}

static void write_bound(Writer *writer, int j)
{
    SemiRange bounds = model_given_bounds(writer->model, j);
    double lower = bounds.lower, upper = bounds.upper;
    if (lower == 0 && upper == (is_binary(writer->model, j) ? 1 : INFINITY)) return;
    if (lower != upper && isfinite(upper))
        put(writer, " %s <= %x <= %g\n", number_format(lower).text, j, upper);
    else if (isfinite(lower))
        put(writer, " %x %s %g\n", j, lower == upper ? "=" : ">=", lower);
    else
        put(writer, " %x free\n", j);
}

static bool is_general(const Model *model, int j)
{
    return model->type[j] == VARIABLE_INTEGER;
}

static bool is_semi_continuous(const Model *model, int j)
{
    return is_semi(&model->logic, j);
}

/* A section that lists the variables of a kind, if there are any. */
static void write_list(Writer *writer, const char *heading, bool (*is_listed)(const Model *model, int j))
{
    int count = 0;
    for (int j = 0; j < writer->model->n; j++) {
        if (!is_listed(writer->model, j)) continue;
        if (count++ == 0) put(writer, "%s\n", heading);
        break_if_long(writer);
        put(writer, " %x", j);
    }
    if (count > 0) put(writer, "\n");
}

static void write_set(Writer *writer, int s)
{
    const Logic *logic = &writer->model->logic;
    OrderedSet set = logic->sets[s];
    put(writer, " %u: S%d::", s, set.type);
    for (int k = set.start; k < set.start + set.size; k++) {
        break_if_long(writer);
        put(writer, " %x:%g", logic->members[k].variable, logic->members[k].weight);
    }
    put(writer, "\n");
}

void write_lp(Writer *writer)
{
    const Model *model = writer->model;
    put(writer, model->maximize ? "Maximize\n" : "Minimize\n");
    put(writer, " obj:");
    write_objective(writer);
    put(writer, "\nSubject To\n");
    for (int place = 0; place < model_given_row_count(model); place++) write_row(writer, place);
    put(writer, "Bounds\n");
    for (int j = 0; j < model->n; j++) write_bound(writer, j);
    write_list(writer, "Binary", is_binary);
    write_list(writer, "General", is_general);
    write_list(writer, "Semi-continuous", is_semi_continuous);
    if (model->logic.set_count > 0) put(writer, "SOS\n");
    for (int s = 0; s < model->logic.set_count; s++) write_set(writer, s);
    put(writer, "End\n");
}
