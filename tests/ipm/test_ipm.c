/* The interior point method against enumeration, the optimality conditions and models solved by hand. */
#include "support/support.h"

#include "ipm/ipm.h"
#include "linalg/vector.h"

static IpmResult solve(const Model *model, IpmSettings settings)
{
    Budget budget = budget_unlimited(&(Account){0});
    IpmResult result;
    assert_ok(ipm_solve(model, &settings, &budget, &result));
    return result;
}

static Model finish(ModelBuilder *builder)
{
    Model model;
    assert_ok(builder_finish(builder, &model));
    return model;
}

/* What a first-order move of a value with this slope could gain within its bounds. */
static double first_order_gain(double slope, double value, double lower, double upper)
{
    return fabs(slope) * smaller(1, slope > 0 ? value - lower : upper - value);
}

static void assert_stationary(const Model *model, const IpmResult *result, double tolerance)
{
    Arena arena = {0};
    double *gradient = NEW(&arena, double, model->n);
    model_gradient(model, result->x, gradient);
    for (int j = 0; j < model->n; j++) {
        double reduced = gradient[j] - sparse_row_dot(&model->At, j, result->y);
        ck_assert_double_le(first_order_gain(reduced, result->x[j], model->lower[j], model->upper[j]),
                            tolerance);
    }
    for (int i = 0; i < model->m; i++) {
        double activity = sparse_row_dot(&model->A, i, result->x);
        ck_assert_double_le(model_row_violation(model, i, result->x), FEASIBILITY_TOLERANCE);
        ck_assert_double_le(
            first_order_gain(result->y[i], activity, model->row_lower[i], model->row_upper[i]), tolerance);
    }
    arena_free(&arena);
}

START_TEST(convex_models_agree_with_enumeration)
{
    for (int seed = 0; seed < 300; seed++) {
        Random random = {seed};
        Model model = random_model(&random, (Shape){.continuous = 1 + seed % 3,
                                                    .rows = seed % 7,
                                                    .density = 0.25 * (seed % 4),
                                                    .convex = true});
        double optimum = enumerate_optimum(&model, NULL);
        IpmResult result = solve(&model, (IpmSettings){.newton = (NewtonMethod)_i});
        ck_assert_msg(result.status == (optimum < INFINITY ? IPM_OPTIMAL : IPM_INFEASIBLE),
                      "seed %d: status %d", seed, result.status);
        if (optimum < INFINITY) assert_close(result.objective, optimum, 1e-5);
        assert_close(result.bound, optimum, 1e-5);
        ck_assert(result.bound <= optimum + 1e-9);
        ipm_result_free(&result);
        model_free(&model);
    }
}
END_TEST

START_TEST(nonconvex_models_end_at_stationary_points)
{
    int solved = 0;
    for (int seed = 0; seed < 60; seed++) {
        Random random = {seed};
        Model model = random_model(
            &random, (Shape){.binaries = 25, .continuous = seed % 5, .rows = seed % 6, .density = 0.3});
        IpmResult result =
            solve(&model, (IpmSettings){.newton = (NewtonMethod)_i, .perturbation = seed % 2, .seed = seed});
        if (result.status != IPM_INFEASIBLE) {
            ck_assert_msg(result.status == IPM_LOCAL_OPTIMUM, "seed %d: status %d", seed, result.status);
            assert_stationary(&model, &result, 1e-3);
            ck_assert(result.bound == -INFINITY);
            solved++;
        }
        ipm_result_free(&result);
        model_free(&model);
    }
    ck_assert_int_ge(solved, 45);
}
END_TEST

START_TEST(a_run_cut_short_gives_an_interior_point_and_a_valid_bound)
{
    Random random = {5};
    Model model = random_model(&random, (Shape){.binaries = 30, .rows = 2, .density = 0.2, .convex = true});
    IpmResult full = solve(&model, (IpmSettings){0}), part;
    ck_assert_int_eq(full.status, IPM_OPTIMAL);
    Budget whole = budget_unlimited(&(Account){0}), budget = budget_ticks(&whole, 2e4 * _i);
    assert_ok(ipm_solve(&model, &(IpmSettings){0}, &budget, &part));
    ck_assert_int_eq(part.status, IPM_STOPPED);
    ck_assert(part.bound <= full.objective);
    for (int j = 0; j < model.n; j++) ck_assert(0 < part.x[j] && part.x[j] < 1);
    ipm_result_free(&part);
    ipm_result_free(&full);
    model_free(&model);
}
END_TEST

/* min square·x² − x + y² with x − y ≥ 50 and y free: unbounded unless the square is positive. */
START_TEST(unbounded_only_along_a_ray)
{
    static const double squares[] = {0, -1, 1e-6};
    ModelBuilder builder = {0};
    int x = builder_add_continuous(&builder, 0, INFINITY);
    int y = builder_add_continuous(&builder, -INFINITY, INFINITY);
    int row = builder_add_row(&builder, 50, INFINITY);
    builder_add_entry(&builder, row, x, 1);
    builder_add_entry(&builder, row, y, -1);
    builder_add_linear(&builder, x, -1);
    builder_add_product(&builder, x, x, squares[_i]);
    builder_add_product(&builder, y, y, 1);
    Model model = finish(&builder);
    IpmResult result = solve(&model, (IpmSettings){0});
    ck_assert_int_eq(result.status, squares[_i] > 0 ? IPM_OPTIMAL : IPM_UNBOUNDED);
    ck_assert_double_le(result.violation, FEASIBILITY_TOLERANCE);
    assert_close(result.bound, squares[_i] > 0 ? -1 / (4 * squares[_i]) : -INFINITY, 1e-6);
    ipm_result_free(&result);
    model_free(&model);
}
END_TEST

/* The example of docs/tour/interior-point.md: min 2x₁x₂ − x₁ − x₂ has a saddle at (½, ½), and the minima
 * (1, 0) and (0, 1). */
START_TEST(the_start_picks_the_side_of_a_saddle)
{
    ModelBuilder builder = {0};
    for (int j = 0; j < 2; j++) builder_add_linear(&builder, builder_add_binary(&builder), -1);
    builder_add_product(&builder, 0, 1, 2);
    Model model = finish(&builder);
    double near[] = {_i, 1 - _i};
    IpmResult result = solve(&model, (IpmSettings){.near = _i < 2 ? near : NULL, .closeness = 0.5});
    ck_assert_int_eq(result.status, IPM_LOCAL_OPTIMUM);
    assert_close(result.objective, -1, 1e-7);
    if (_i < 2) assert_close(result.x[0], _i, 1e-7);
    ipm_result_free(&result);
    model_free(&model);
}
END_TEST

/* min Σ (xⱼ − j)² with x₀ fixed at 3, a free row, and x₁ + x₂ = 5 given twice: x = (3, 2, 3). */
START_TEST(fixed_variables_free_rows_and_dependent_rows)
{
    ModelBuilder builder = {0};
    for (int j = 0; j < 3; j++) {
        builder_add_continuous(&builder, j ? -INFINITY : 3, j ? INFINITY : 3);
        builder_add_product(&builder, j, j, 1);
        builder_add_linear(&builder, j, -2 * j);
        builder.constant += j * j;
    }
    for (int i = 0; i < 3; i++) {
        builder_add_row(&builder, i ? 5 : -INFINITY, i ? 5 : INFINITY);
        for (int j = i > 0; j < 3; j++) builder_add_entry(&builder, i, j, 1);
    }
    Model model = finish(&builder);
    IpmResult result = solve(&model, (IpmSettings){.newton = (NewtonMethod)_i});
    ck_assert_int_eq(result.status, IPM_OPTIMAL);
    assert_close(result.objective, 11, 1e-7);
    assert_close(result.bound, 11, 1e-7);
    ipm_result_free(&result);
    model_free(&model);
}
END_TEST

/* (x₁ + x₂)² with its product a little too large takes the convex steps, but is not convex. */
START_TEST(nearly_convex_proves_nothing)
{
    ModelBuilder builder = {0};
    for (int j = 0; j < 2; j++)
        builder_add_product(&builder, builder_add_continuous(&builder, -100, 100), j, 1);
    builder_add_product(&builder, 0, 1, 2.0001);
    Model model = finish(&builder);
    IpmResult result = solve(&model, (IpmSettings){0});
    ck_assert_int_eq(result.status, IPM_LOCAL_OPTIMUM);
    ck_assert(result.bound == -INFINITY);
    assert_close(result.objective, -1, 1e-6);
    ipm_result_free(&result);
    model_free(&model);
}
END_TEST

START_TEST(every_memory_limit_gives_an_answer_or_an_error)
{
    Random random = {3};
    Model model = random_model(&random, (Shape){.binaries = 12, .rows = 2, .density = 0.4, .convex = true});
    mbqp_error error = MBQP_ERROR_MEMORY;
    for (size_t limit = 0; error; limit += 40) {
        Meter meter = {.limit = limit};
        Budget budget = budget_unlimited(&(Account){.meter = &meter});
        IpmResult result;
        error = ipm_solve(&model, &(IpmSettings){.newton = (NewtonMethod)_i}, &budget, &result);
        ck_assert(error == MBQP_OK || error == MBQP_ERROR_MEMORY);
        ipm_result_free(&result);
        ck_assert_uint_eq(meter.used, 0);
    }
    model_free(&model);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, convex_models_agree_with_enumeration, NEWTON_BY_STRUCTURE, NEWTON_SPARSE + 1);
    tcase_add_loop_test(tests, nonconvex_models_end_at_stationary_points, NEWTON_BY_STRUCTURE,
                        NEWTON_SPARSE + 1);
    tcase_add_loop_test(tests, a_run_cut_short_gives_an_interior_point_and_a_valid_bound, 0, 6);
    tcase_add_test(tests, nearly_convex_proves_nothing);
    tcase_add_loop_test(tests, unbounded_only_along_a_ray, 0, 3);
    tcase_add_loop_test(tests, the_start_picks_the_side_of_a_saddle, 0, 3);
    tcase_add_loop_test(tests, fixed_variables_free_rows_and_dependent_rows, NEWTON_BY_STRUCTURE,
                        NEWTON_SPARSE + 1);
    tcase_add_loop_test(tests, every_memory_limit_gives_an_answer_or_an_error, NEWTON_BY_STRUCTURE,
                        NEWTON_SPARSE + 1);
}
