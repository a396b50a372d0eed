/* What a model looks like, for `mbqp info` and for the head of the log. */
#include "api/solver.h"
#include "base/number.h"
#include "linalg/vector.h"
#include "model/convexity.h"

#include <stdio.h>

/* Doubles have 16 digits and the tolerances take 6, so sums of terms this far apart lose the small ones. */
#define WIDEST_SAFE_RATIO 1e9
/* `info` should answer at once; a harder question of convexity is left open. */
#define CONVEXITY_TICKS 2e9

typedef enum {
    ROW_ONE_HOT,     /* Σ xⱼ = 1: set partitioning */
    ROW_PACKING,     /* Σ xⱼ ≤ 1 */
    ROW_COVERING,    /* Σ xⱼ ≥ 1 */
    ROW_CARDINALITY, /* any other limit on Σ xⱼ */
    ROW_IMPLICATION, /* xⱼ ≤ xₖ */
    ROW_KNAPSACK,    /* binaries with weights of one sign, and one side */
    ROW_BINARY,      /* any other row of binaries */
    ROW_MIXED,       /* any other row with an integer */
    ROW_CONTINUOUS,
    ROW_KINDS
} RowKind;

static const char *const row_kind_names[ROW_KINDS] = {
    "one_hot_rows",  "packing_rows",      "covering_rows", "cardinality_rows", "implication_rows",
    "knapsack_rows", "other_binary_rows", "mixed_rows",    "continuous_rows"};

/* For a row weight·Σ xⱼ in [lower, upper] over `length` binaries. */
static RowKind kind_of_count(double weight, double lower, double upper, int length)
{
    double least = (weight > 0 ? lower : upper) / weight, most = (weight > 0 ? upper : lower) / weight;
    if (most == 1 && least == 1) return ROW_ONE_HOT;
    if (most == 1 && least <= 0) return ROW_PACKING;
    return least == 1 && most >= length ? ROW_COVERING : ROW_CARDINALITY;
}

static RowKind kind_of_row(const Model *model, int i)
{
    int length = sparse_row_length(&model->A, i), binaries = 0, integers = 0, positive = 0, equal = 0;
    const double *a = model->A.value + model->A.start[i];
    for (int k = 0; k < length; k++) {
        binaries += is_binary(model, model->A.index[model->A.start[i] + k]);
        integers += is_integer(model, model->A.index[model->A.start[i] + k]);
        positive += a[k] > 0;
        equal += a[k] == a[0];
    }
    double lower = model->row_lower[i], upper = model->row_upper[i];
    bool one_side = isfinite(lower) != isfinite(upper);
    if (binaries < length) return integers > 0 ? ROW_MIXED : ROW_CONTINUOUS;
    if (length > 0 && equal == length) return kind_of_count(a[0], lower, upper, length);
    if (length == 2 && a[0] == -a[1] && one_side && (lower == 0 || upper == 0)) return ROW_IMPLICATION;
    return length > 0 && one_side && (positive == 0 || positive == length) ? ROW_KNAPSACK : ROW_BINARY;
}

/* The share of the pairs j < k that have a product. */
static double density_of(const Model *model)
{
    return model->n < 2 ? 0 : sparse_nonzeros(&model->H) / ((double)model->n * (model->n - 1));
}

/* The least and the greatest nonzero magnitude. */
typedef struct {
    double least, most;
} Magnitudes;

static void widen(Magnitudes *range, int count, const double *values)
{
    for (int k = 0; k < count; k++) {
        range->most = larger(range->most, fabs(values[k]));
        if (values[k] != 0) range->least = smaller(range->least, fabs(values[k]));
    }
}

static void warn_of_range(const Log *log, const char *what, Magnitudes range, const char *danger)
{
    log_line(log, LOG_WARNING, "the model is badly scaled: %s range from %s to %s, and %s", what,
             number_format_digits(range.least, 3).text, number_format_digits(range.most, 3).text, danger);
}

/* A few tiny terms in the objective do no harm, but huge ones hide the others inside the gap. */
static void warn_of_bad_scaling(const Model *model, const Log *log)
{
    Magnitudes costs = {INFINITY, 0}, rows = {INFINITY, 0};
    widen(&costs, model->n, model->c);
    widen(&costs, model->n, model->H_diagonal);
    widen(&costs, sparse_nonzeros(&model->H), model->H.value);
    widen(&rows, sparse_nonzeros(&model->A), model->A.value);
    for (int i = model->m; i < model_given_row_count(model); i++) {
        AnyRow row = model_any_row(model, i);
        widen(&rows, row.length, row.value);
        for (int t = 0; t < row.product_count; t++) widen(&rows, 1, &row.products[t].value);
    }
    if (costs.most > WIDEST_SAFE_RATIO * larger(costs.least, 1))
        warn_of_range(log, "the objective's coefficients", costs, "the small ones may vanish inside the gap");
    if (rows.most > WIDEST_SAFE_RATIO * smaller(rows.least, 1) || rows.least < 1 / WIDEST_SAFE_RATIO)
        warn_of_range(log, "the rows' coefficients", rows, "each row must hold within 1e-6");
}

/* The linear terms in the rows of every kind. */
static int count_nonzeros(const Model *model)
{
    int count = sparse_nonzeros(&model->A);
    for (int i = model->m; i < model_given_row_count(model); i++) count += model_any_row(model, i).length;
    return count;
}

/* A line for what an MBQP does not have. */
static void introduce_wider_class(const Model *model, const Log *log)
{
    const struct {
        const char *noun;
        int count;
    } kinds[] = {{"quadratic row", model->quadratic.count},
                 {"indicator", model->logic.indicator_count},
                 {"special ordered set", model->logic.set_count},
                 {"semi-continuous variable", model->logic.semi_count}};
    char line[256];
    int length = 0;
    for (size_t k = 0; k < sizeof kinds / sizeof *kinds; k++)
        if (kinds[k].count > 0)
            length += snprintf(line + length, sizeof line - (size_t)length, "%s%d %s%s",
                               length > 0 ? ", " : "", kinds[k].count, kinds[k].noun, plural(kinds[k].count));
    if (length > 0) log_line(log, LOG_INFO, "       with %s", line);
}

void introduce_model(const Model *model, const Log *log)
{
    if (!log_wants(log, LOG_WARNING)) return;
    int m = model_given_row_count(model), nonzeros = count_nonzeros(model),
        terms = count_quadratic_terms(model);
    char general[32] = "";
    if (has_general_integers(model))
        snprintf(general, sizeof general, "%d integer, ", model->integers - model->binaries);
    log_line(log, LOG_INFO, "Model: %d variable%s (%d binary, %s%d continuous), %d row%s with %d nonzero%s",
             model->n, plural(model->n), model->binaries, general, model->n - model->integers, m, plural(m),
             nonzeros, plural(nonzeros));
    introduce_wider_class(model, log);
    log_line(log, LOG_INFO, "       %s %d quadratic term%s (density %s%%)",
             model->maximize ? "maximise" : "minimise", terms, plural(terms),
             number_format_digits(100 * density_of(model), 3).text);
    warn_of_bad_scaling(model, log);
}

mbqp_error mbqp_inspect(mbqp_solver *solver, const mbqp_model *model, mbqp_message *message)
{
    Budget whole = run_begin(solver, model), budget = budget_ticks(&whole, CONVEXITY_TICKS);
    mbqp_error error = run_apply_settings(solver, USER_INSPECT, &model, message);
    if (error) return run_end(solver, error, message);
    const Model *inner = &model->model;
    warn_of_bad_scaling(inner, solver_log(solver));
    Convexity convexity = CONVEXITY_UNKNOWN;
    error = model_convexity(inner, &budget, &convexity);
    int counts[ROW_KINDS] = {0}, equalities = 0;
    for (int i = 0; i < inner->m; i++) counts[kind_of_row(inner, i)]++;
    for (int i = 0; i < model_given_row_count(inner); i++)
        equalities += model_any_row(inner, i).sides.lower == model_any_row(inner, i).sides.upper;
    mbqp_set_figure(solver, "variables", inner->n);
    mbqp_set_figure(solver, "binaries", inner->binaries);
    mbqp_set_figure(solver, "integers", inner->integers - inner->binaries);
    mbqp_set_figure(solver, "continuous", inner->n - inner->integers);
    mbqp_set_figure(solver, "semi_continuous", inner->logic.semi_count);
    mbqp_set_figure(solver, "rows", model_given_row_count(inner));
    mbqp_set_figure(solver, "quadratic_rows", inner->quadratic.count);
    mbqp_set_figure(solver, "indicators", inner->logic.indicator_count);
    mbqp_set_figure(solver, "sos", inner->logic.set_count);
    mbqp_set_figure(solver, "nonzeros", count_nonzeros(inner));
    mbqp_set_figure(solver, "quadratic_terms", count_quadratic_terms(inner));
    mbqp_set_figure(solver, "density", density_of(inner));
    mbqp_set_figure(solver, "convex", convexity == CONVEXITY_UNKNOWN ? NAN : (double)(convexity == CONVEX));
    mbqp_set_figure(solver, "equalities", equalities);
    for (int kind = 0; kind < ROW_KINDS; kind++) mbqp_set_figure(solver, row_kind_names[kind], counts[kind]);
    return run_end(solver, error, message);
}
