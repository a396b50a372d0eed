/* The tree on general integers and quadratic rows, against enumeration. A continuous variable is enumerated
 * on a grid, which gives a solution that the tree must match or beat. That is also the debug solution. */
#include "model/debug_solution.h"
#include "relax/lp/lp_bound.h"
#include "support/support.h"
#include "tree/tree.h"

#include <string.h>

enum { MOST_VARIABLES = 6, MODELS = 300 };
typedef enum {
    ROW_LINEAR,
    ROW_ANY,
    ROW_CONVEX,
    ROW_CONE,
    ROW_ROTATED,
    ROW_HYPERBOLIC,
    ROW_COMPLEMENTARY,
    ROW_KINDS
} RowKind;

/* No model here needs a tenth of this; it only keeps a fault from hanging the test. */
#define AMPLE_TICKS 3e9
#define GRID_STEP 0.5

/* A model in the making. Its rows are set so that most hold at `planted`. */
typedef struct {
    Random *random;
    ModelBuilder builder;
    int n;
    double lower[MOST_VARIABLES], upper[MOST_VARIABLES], planted[MOST_VARIABLES];
    double activity; /* of the last row, at that point */
} Draft;

typedef struct {
    double a[MOST_VARIABLES];
} Form;

static double small_number(Draft *draft)
{
    return random_between(draft->random, -3, 3);
}

static Form random_form(Draft *draft)
{
    Form form = {{0}};
    for (int k = random_between(draft->random, 1, 2); k > 0; k--)
        form.a[random_below(draft->random, draft->n)] = small_number(draft);
    return form;
}

static Form variable(int j)
{
    Form form = {{0}};
    form.a[j] = 1;
    return form;
}

static void add_product(Draft *draft, double weight, Form first, Form second)
{
    for (int j = 0; j < draft->n; j++)
        for (int k = 0; k < draft->n; k++) {
            double value = weight * first.a[j] * second.a[k];
            if (value != 0) builder_add_row_product(&draft->builder, draft->builder.m - 1, j, k, value);
            draft->activity += value * draft->planted[j] * draft->planted[k];
        }
}

static void add_linear_terms(Draft *draft)
{
    for (int j = 0; j < draft->n; j++) {
        double a = random_chance(draft->random, 0.6) ? small_number(draft) : 0;
        builder_add_entry(&draft->builder, draft->builder.m - 1, j, a);
        draft->activity += a * draft->planted[j];
    }
}

static void add_row(Draft *draft, RowKind kind)
{
    Random *random = draft->random;
    int i = builder_add_row(&draft->builder, -INFINITY, 0), last = draft->n - 1;
    draft->activity = 0;
    if (kind == ROW_COMPLEMENTARY) {
        add_product(draft, 1, variable(last), variable(random_below(random, last)));
        if (random_chance(random, 0.5)) draft->builder.rows[i].lower = 0;
        return;
    }
    for (int k = random_between(random, 1, 4); k > 0 && kind != ROW_LINEAR && kind != ROW_HYPERBOLIC; k--) {
        Form form =
            random_chance(random, 0.5) ? random_form(draft) : variable(random_below(random, draft->n));
        add_product(draft, kind == ROW_ANY ? 1 : 0.25, form, kind == ROW_ANY ? random_form(draft) : form);
    }
    if (kind == ROW_CONE) add_product(draft, -4, variable(last), variable(last));
    if (kind == ROW_ROTATED || kind == ROW_HYPERBOLIC)
        add_product(draft, -3, variable(last), variable(last - 1));
    if (kind == ROW_CONE || kind == ROW_ROTATED) return;
    if (kind != ROW_HYPERBOLIC) add_linear_terms(draft);
    draft->builder.rows[i].upper = draft->activity + random_between(random, 0, 2);
    if (random_chance(random, 0.2)) draft->builder.rows[i].lower = draft->activity;
    if (random_chance(random, 0.1)) draft->builder.rows[i].lower = draft->builder.rows[i].upper;
}

/* Some ranges are written as rows, so that the variable itself has no bounds. */
static void add_variable(Draft *draft, int j, bool continuous)
{
    Random *random = draft->random;
    double lower = draft->lower[j] = random_chance(random, 0.6) ? 0 : random_between(random, -3, 1);
    double upper = draft->upper[j] = lower + random_between(random, 1, 4);
    draft->planted[j] = random_between(random, (int)lower, (int)upper);
    bool as_row = random_chance(random, 0.15);
    (continuous ? builder_add_continuous : builder_add_integer)(&draft->builder, as_row ? -INFINITY : lower,
                                                                as_row ? INFINITY : upper);
    if (as_row) builder_add_entry(&draft->builder, builder_add_row(&draft->builder, lower, upper), j, 1);
    builder_add_linear(&draft->builder, j, small_number(draft));
}

static Model draw_model(Draft *draft, int continuous, bool quadratic_rows)
{
    Random *random = draft->random;
    draft->n = random_between(random, 3, MOST_VARIABLES - (continuous > 0));
    for (int j = 0; j < draft->n; j++) add_variable(draft, j, j >= draft->n - continuous);
    for (int k = random_chance(random, 0.5) ? 0 : random_below(random, 8); k > 0; k--) {
        int j = random_below(random, draft->n), other = random_below(random, draft->n);
        builder_add_product(&draft->builder, j, other, small_number(draft));
        if (k % 2) builder_add_product(&draft->builder, j, j, 3);
    }
    for (int k = random_between(random, 1, 3); k > 0; k--)
        add_row(draft, quadratic_rows ? (RowKind)random_below(random, ROW_KINDS) : ROW_LINEAR);
    Model model;
    assert_ok(builder_finish(&draft->builder, &model));
    return model;
}

static double enumerate_grid(const Draft *draft, const Model *model, double *best)
{
    double x[MOST_VARIABLES], least = INFINITY;
    memcpy(x, draft->lower, sizeof x);
    for (int j = 0; j < model->n;) {
        if (model_objective(model, x) < least && model_violation(model, x).amount == 0) {
            least = model_objective(model, x);
            memcpy(best, x, sizeof x);
        }
        for (j = 0; j < model->n && x[j] == draft->upper[j]; j++) x[j] = draft->lower[j];
        if (j < model->n) x[j] += is_integer(model, j) ? 1 : GRID_STEP;
    }
    return least;
}

/* Returns whether the tree ended in a proof. */
static bool check_model(const Draft *draft, Model *model, const Candidate *only)
{
    double best[MOST_VARIABLES], on_grid = enumerate_grid(draft, model, best);
    DebugReport report = {.value_slack = 1e-9, .row_slack = 1e-12};
    if (on_grid < INFINITY) debug_attach(model, best, &report);
    Account account = {0};
    Budget unlimited = budget_unlimited(&account), budget = budget_ticks(&unlimited, AMPLE_TICKS);
    Incumbent incumbent;
    Tree *tree;
    assert_ok(incumbent_open(&incumbent, model, &budget));
    incumbent.limits.abs_gap = 1e-6;
    assert_ok(only ? tree_open_with(&tree, &incumbent, only, 1, &budget)
                   : tree_open(&tree, &incumbent, &budget));
    assert_ok(tree_run(tree, &budget));
    tree_close(tree);
    ck_assert_msg(!report.lost, "%s", report.loss.text);
    ck_assert(incumbent.proved.bound <= on_grid + 1e-9);
    bool proved = incumbent_is_final(&incumbent);
    if (proved) ck_assert(incumbent.best.objective <= on_grid + 1e-4);
    if (model->integers == model->n) ck_assert(proved && incumbent.best.objective == on_grid);
    incumbent_close(&incumbent);
    return proved;
}

static void check_models(int continuous, bool quadratic_rows)
{
    Random random = {(uint64_t)(2 * continuous + quadratic_rows)};
    int proofs = 0;
    for (int k = 0; k < MODELS; k++) {
        Draft draft = {.random = &random};
        Model model = draw_model(&draft, continuous, quadratic_rows);
        proofs += check_model(&draft, &model, k % 2 ? &(Candidate){.open = lp_bound_open} : NULL);
        model_free(&model);
    }
    /* A solution at the tip of a cone can gain far more than the gap from the feasibility tolerance, or be
     * missed. */
    ck_assert_int_ge(proofs, MODELS - MODELS / 100);
}

START_TEST(general_integers_are_proved)
{
    check_models(_i, false);
}
END_TEST

START_TEST(quadratic_rows_are_proved)
{
    check_models(_i, true);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, general_integers_are_proved, 0, 3);
    tcase_add_loop_test(tests, quadratic_rows_are_proved, 0, 4);
}
