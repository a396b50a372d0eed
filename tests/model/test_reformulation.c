/* A model and its reformulation have the same solutions. On a grid, a point meets the logical constraints, as
 * this file spells them out, just if some values of the new binaries make it a solution of the reformulation;
 * and reformulation_extend finds such values. */
#include "model/reformulation.h"
#include "support/support.h"

enum { N = 5, MOST_NEW = 12 }; /* the first two variables are binary */

typedef struct {
    bool is_semi[N];
    double lower[N], upper[N];
    int type[2], size[2], members[2][N]; /* two sets, in the order of their weights */
    int switch_index, switch_value;
    double a[N], row_lower, row_upper;
} Recipe;

static Recipe draw_recipe(Random *random)
{
    const double lowers[] = {-INFINITY, -1e9, -2, 0, 1}, uppers[] = {INFINITY, 1e9, 2, 0, -1};
    Recipe r = {
        .upper = {1, 1}, .switch_index = random_below(random, 2), .switch_value = random_below(random, 2)};
    for (int j = 0; j < N; j++) r.a[j] = random_between(random, -2, 2);
    for (int j = 2; j < N; j++) {
        r.is_semi[j] = random_chance(random, 0.4);
        r.lower[j] = lowers[random_below(random, 5)];
        r.upper[j] = uppers[random_below(random, r.is_semi[j] ? 5 : 3)];
    }
    for (int s = 0; s < 2; s++) {
        r.type[s] = random_between(random, 1, 2);
        r.size[s] = random_below(random, N - s + 1);
        for (int k = 0, first = random_below(random, N); k < N; k++)
            r.members[s][k] = (first + (s + 1) * k) % N;
    }
    r.row_lower = lowers[random_below(random, 5)];
    r.row_upper = uppers[random_below(random, 5)];
    return r;
}

static Model model_of(const Recipe *r)
{
    ModelBuilder builder = {0};
    for (int j = 0; j < N; j++) {
        builder_add_continuous(&builder, r->lower[j], r->upper[j]);
        builder.variables[j].type = j < 2 ? VARIABLE_BINARY : j == 2 ? VARIABLE_INTEGER : VARIABLE_CONTINUOUS;
        builder.variables[j].is_semi = r->is_semi[j];
    }
    int i = builder_add_row(&builder, r->row_lower, r->row_upper);
    for (int j = 0; j < N; j++) builder_add_entry(&builder, i, j, r->a[j]);
    builder_add_indicator(&builder, i, r->switch_index, r->switch_value);
    i = builder_add_row(&builder, -1, 1); /* from which propagation may find an M */
    builder_add_entry(&builder, i, 3, 1);
    builder_add_entry(&builder, i, 4, -1);
    for (int s = 0; s < 2; s++) {
        builder_add_set(&builder, r->type[s]);
        for (int k = r->size[s] - 1; k >= 0; k--) builder_add_member(&builder, s, r->members[s][k], k);
    }
    Model model;
    assert_ok(builder_finish(&builder, &model));
    return model;
}

static bool is_solution(const Recipe *r, const double *x)
{
    double activity = 0;
    bool holds = fabs(x[3] - x[4]) <= 1;
    for (int j = 0; j < N; j++) {
        activity += r->a[j] * x[j];
        holds &= (r->lower[j] <= x[j] && x[j] <= r->upper[j]) || (r->is_semi[j] && x[j] == 0);
    }
    for (int s = 0; s < 2; s++)
        for (int k = 0; k < r->size[s]; k++)
            for (int far = k + r->type[s]; far < r->size[s]; far++)
                holds &= x[r->members[s][k]] * x[r->members[s][far]] == 0;
    return holds &&
           (x[r->switch_index] != r->switch_value || (r->row_lower <= activity && activity <= r->row_upper));
}

static bool is_feasible(const Model *model, const double *x)
{
    return model_violation(model, x).amount <= FEASIBILITY_TOLERANCE;
}

static bool can_be_extended(const Model *derived, double *x)
{
    for (int bits = 0; bits < 1 << (derived->n - N); bits++) {
        for (int j = N; j < derived->n; j++) x[j] = bits >> (j - N) & 1;
        if (is_feasible(derived, x)) return true;
    }
    return false;
}

START_TEST(the_solutions_are_the_same)
{
    Random random = {1};
    Budget budget = budget_unlimited(&(Account){0});
    int solutions = 0, with_products = 0;
    for (int trial = 0; trial < 400; trial++) {
        Recipe recipe = draw_recipe(&random);
        Model model = model_of(&recipe), derived;
        assert_ok(model_reformulate(&model, &budget, &derived));
        ck_assert(logic_is_empty(&derived.logic) && derived.n <= N + MOST_NEW);
        with_products += has_quadratic_rows(&derived);
        for (int draw = 0; draw < 60; draw++) {
            double x[N + MOST_NEW];
            for (int j = 0; j < N; j++)
                x[j] = random_chance(&random, 0.5) ? 0 : j < 2 ? 1 : random_between(&random, -3, 3);
            bool expected = is_solution(&recipe, x);
            solutions += expected;
            reformulation_extend(&model, x);
            if (is_feasible(&model, x) != expected || is_feasible(&derived, x) != expected ||
                can_be_extended(&derived, x) != expected)
                ck_abort_msg("trial %d, point %d", trial, draw);
        }
        model_free(&derived);
        model_free(&model);
    }
    ck_assert(solutions > 1000 && with_products > 50 && with_products < 390);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_solutions_are_the_same);
}
