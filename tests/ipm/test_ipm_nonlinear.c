/* The interior point method with quadratic rows, against published optima and the optimality conditions. */
#include "support/support.h"

#include "io/io.h"
#include "ipm/ipm.h"
#include "linalg/vector.h"

#include <stdio.h>

static Model read_lp(const char *objective, const char *rows, const char *bounds)
{
    char text[1024];
    int size = snprintf(text, sizeof text, "Minimize\n obj: %s\nSubject To\n%s\nBounds\n%s\nEnd\n", objective,
                        rows, bounds);
    Budget budget = budget_unlimited(&(Account){0});
    Model model;
    assert_ok(model_read((Source){"test.lp", text, size}, (ReadOptions){0}, &budget, &model, NULL));
    return model;
}

static IpmResult solve(const Model *model, IpmSettings settings)
{
    Budget budget = budget_unlimited(&(Account){0});
    IpmResult result;
    assert_ok(ipm_solve(model, &settings, &budget, &result));
    return result;
}

#define FREE "x free\n y free"

/* Hock and Schittkowski, "Test Examples for Nonlinear Programming Codes", 1981: numbers 6, 10, 11, 12, 14,
 * 18, 23, 43, 61 and 63, with their starts. At that of 61 the Jacobian is singular. */
static const struct {
    const char *objective, *rows, *bounds;
    double start[4], optimum;
    bool convex;
} PROBLEMS[] = {
    {"-2 x + 0 y + [2 x^2]/2 + 1", "10 y + [-10 x^2] = 0", FREE, {-1.2, 1}, 0, false},
    {"x - y", "[3 x^2 - 2 x*y + y^2] <= 1", "-20 <= x <= 20\n -20 <= y <= 20", {-10, 10}, -1, true},
    {"-10 x + 0 y + [2 x^2 + 2 y^2]/2", "y + [- x^2] >= 0", FREE, {4.9, 0.1}, -8.498464223, true},
    {"-7 x - 7 y + [x^2 + 2 y^2 - 2 x*y]/2", "[4 x^2 + y^2] <= 25", FREE, {0, 0}, -30, true},
    {"-4 x - 2 y + [2 x^2 + 2 y^2]/2 + 5",
     "[0.25 x^2 + y^2] <= 1\n x - 2 y = -1",
     FREE,
     {2, 2},
     1.393464981,
     true},
    {"[0.02 x^2 + 2 y^2]/2", "[x*y] >= 25\n [x^2 + y^2] >= 25", "2 <= x <= 50\n y <= 50", {2, 2}, 5, false},
    {"[2 x^2 + 2 y^2]/2",
     "x + y >= 1\n [x^2 + y^2] >= 1\n [9 x^2 + y^2] >= 9\n - y + [x^2] >= 0\n - x + [y^2] >= 0",
     "-50 <= x <= 50\n -50 <= y <= 50",
     {3, 1},
     2,
     false},
    {"-5 x - 5 y - 21 z + 7 w + [2 x^2 + 2 y^2 + 4 z^2 + 2 w^2]/2",
     "x - y + z - w + [x^2 + y^2 + z^2 + w^2] <= 8\n - x - w + [x^2 + 2 y^2 + z^2 + 2 w^2] <= 10\n 2 x - y - "
     "w + [2 x^2 + y^2 + z^2] <= 5",
     FREE "\n z free\n w free",
     {0},
     -44,
     true},
    {"-33 x + 16 y - 24 z + [8 x^2 + 4 y^2 + 4 z^2]/2",
     "3 x + [-2 y^2] = 7\n 4 x + [- z^2] = 11",
     FREE "\n z free",
     {0},
     -143.6461422,
     false},
    {"[-2 x^2 - 4 y^2 - 2 z^2 - 2 x*y - 2 x*z]/2 + 1000",
     "8 x + 14 y + 7 z = 56\n [x^2 + y^2 + z^2] = 25",
     "",
     {2, 2, 2},
     961.7151721,
     false},
    /* Wächter and Biegler's example (2000), on which methods that keep to the rows' tangents jam. */
    {"x + 0 y + 0 z", "- y + [x^2] = 1\n x - z = 0.5", "x free", {-2, 3, 1}, 1, false},
    /* Complementarity leaves no interior, and here its row is given twice. */
    {"-2 x - 4 y + [2 x^2 + 2 y^2]/2", "[x*y] = 0\n [2 x*y] = 0", "", {0.5, 1}, -4, false},
    /* The example of the tour. */
    {"- x - y", "[x^2 + y^2] <= 2", FREE, {0, 0}, -2, true}};

START_TEST(reaches_the_published_optimum)
{
    Model model = read_lp(PROBLEMS[_i].objective, PROBLEMS[_i].rows, PROBLEMS[_i].bounds);
    IpmResult result = solve(&model, (IpmSettings){.near = PROBLEMS[_i].start, .closeness = 0.95});
    ck_assert(result.status == IPM_OPTIMAL || (result.status == IPM_LOCAL_OPTIMUM && !PROBLEMS[_i].convex));
    ck_assert_double_le(result.violation, FEASIBILITY_TOLERANCE);
    ck_assert_double_eq_tol(result.objective, PROBLEMS[_i].optimum, 1e-6 * (1 + fabs(result.objective)));
    ck_assert_double_le(result.bound, PROBLEMS[_i].optimum + 1e-7);
    ipm_result_free(&result);
    model_free(&model);
}
END_TEST

/* Haverly's pooling problem (1978) has local optima at 0, −100 and −400. */
START_TEST(several_starts_find_the_best_pool)
{
    Model model = read_lp("6 a + 16 b + c - 5 d - 9 x - 15 y",
                          "a + b - x - y = 0\n x + c <= 100\n y + d <= 200\n 3 a + b + [- p*x - p*y] = 0\n"
                          "-2.5 x - 0.5 c + [p*x] <= 0\n -1.5 y + 0.5 d + [p*y] <= 0",
                          "1 <= p <= 3");
    double best = INFINITY;
    for (int seed = 0; seed < 10; seed++) {
        IpmResult result = solve(&model, (IpmSettings){.perturbation = 1, .seed = seed});
        ck_assert_double_le(result.violation, FEASIBILITY_TOLERANCE);
        ck_assert_double_le(result.bound, -400);
        best = smaller(best, result.objective);
        ipm_result_free(&result);
    }
    assert_close(best, -400, 1e-6);
    model_free(&model);
}
END_TEST

START_TEST(only_a_convex_conflict_is_proved)
{
    Model disc = read_lp("x", "[x^2 + y^2] <= 1\n x + y >= 1.5", FREE);
    Model ring = read_lp("x", "[x^2 + y^2] >= 1.5\n x + y <= 1.1", "x <= 1\n y <= 1");
    IpmResult proved = solve(&disc, (IpmSettings){0}), unproved = solve(&ring, (IpmSettings){0});
    ck_assert_int_eq(proved.status, IPM_INFEASIBLE);
    ck_assert_int_eq(unproved.status, IPM_LOCALLY_INFEASIBLE);
    ck_assert_double_lt(unproved.bound, INFINITY);
    ck_assert_double_gt(unproved.violation, 0.01);
    ipm_result_free(&proved);
    ipm_result_free(&unproved);
    model_free(&disc);
    model_free(&ring);
}
END_TEST

enum { N = 12, ROWS = 8 };

/* Rows that hold at a planted point of the box [−2, 2]ⁿ: convex inequalities, or else every other an
 * equation. */
static Model planted_model(int seed, bool convex, double *planted)
{
    Random random = {seed};
    ModelBuilder builder = {0};
    for (int j = 0; j < N; j++) {
        planted[j] = 3 * random_uniform(&random) - 1.5;
        builder_add_linear(&builder, builder_add_continuous(&builder, -2, 2), random_between(&random, -9, 9));
    }
    for (int i = 0; i < ROWS; i++) {
        double value = 0, scale = pow(10, random_between(&random, -2, 2));
        builder_add_row(&builder, -INFINITY, INFINITY);
        for (int t = 0; t < 4; t++) {
            int j = random_below(&random, N), k = convex ? j : random_below(&random, N),
                l = random_below(&random, N);
            double v = scale * (random_uniform(&random) - (convex ? 0 : 0.5)),
                   a = scale * (random_uniform(&random) - 0.5);
            builder_add_row_product(&builder, i, j, k, v);
            builder_add_entry(&builder, i, l, a);
            value += v * planted[j] * planted[k] + a * planted[l];
        }
        bool equation = !convex && i % 2 == 0;
        builder.rows[i] = (RowSides){equation ? value : -INFINITY, equation ? value : value + scale / 4, 0};
    }
    Model model;
    assert_ok(builder_finish(&builder, &model));
    return model;
}

/* Each reduced cost, and each multiplier, times the distance to the bound that it points to. */
static double kkt_error(const Model *model, const IpmResult *result)
{
    double slope[N], error = 0;
    vector_copy(N, model->c, slope);
    for (int i = 0; i < ROWS; i++) {
        RowSides sides = model->quadratic.sides[i];
        double y = result->y[i], value = quadratic_row_value(&model->quadratic, i, result->x).value;
        quadratic_row_add_gradient(&model->quadratic, i, result->x, -y, slope);
        error = larger(error, fabs(y) * smaller(1, fabs(value - (y > 0 ? sides.lower : sides.upper))));
    }
    for (int j = 0; j < N; j++)
        error = larger(error, fabs(slope[j] * (result->x[j] - (slope[j] > 0 ? -2 : 2))));
    return error;
}

START_TEST(an_optimum_meets_the_optimality_conditions)
{
    int solved = 0;
    for (int seed = 0; seed < 100; seed++) {
        double planted[N];
        Model model = planted_model(seed, _i, planted);
        IpmResult result = solve(&model, (IpmSettings){0});
        ck_assert_double_le(result.bound, model_objective(&model, planted));
        ck_assert(!_i || result.status == IPM_OPTIMAL);
        if (result.status == IPM_OPTIMAL || result.status == IPM_LOCAL_OPTIMUM) {
            ck_assert_double_le(result.violation, FEASIBILITY_TOLERANCE);
            ck_assert_double_le(kkt_error(&model, &result), 1e-3);
            solved++;
        }
        ipm_result_free(&result);
        model_free(&model);
    }
    ck_assert_int_ge(solved, 90); /* the rest end at a local minimum of the violation */
}
END_TEST

START_TEST(any_budget_leaves_a_point_in_the_box)
{
    double planted[N];
    Model model = planted_model(1, true, planted);
    IpmStatus status = IPM_STOPPED;
    for (int ticks = 0; status == IPM_STOPPED; ticks += 5000) {
        Budget whole = budget_unlimited(&(Account){0}), budget = budget_ticks(&whole, ticks);
        IpmResult result;
        assert_ok(ipm_solve(&model, &(IpmSettings){0}, &budget, &result));
        ck_assert_double_le(vector_largest(N, result.x), 2);
        ck_assert_double_le(result.bound, model_objective(&model, planted));
        status = result.status;
        ipm_result_free(&result);
    }
    ck_assert(status == IPM_OPTIMAL || status == IPM_LOCAL_OPTIMUM);
    model_free(&model);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, reaches_the_published_optimum, 0, sizeof PROBLEMS / sizeof *PROBLEMS);
    tcase_add_test(tests, several_starts_find_the_best_pool);
    tcase_add_test(tests, only_a_convex_conflict_is_proved);
    tcase_add_loop_test(tests, an_optimum_meets_the_optimality_conditions, 0, 2);
    tcase_add_test(tests, any_budget_leaves_a_point_in_the_box);
}
