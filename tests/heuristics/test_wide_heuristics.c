/* The heuristics that fix variables, on general integers and quadratic rows. */
#include "support/support.h"

#include "heuristics/bilinear/milp.h"
#include "heuristics/relax_search/fixing.h"
#include "heuristics/relax_search/guided.h"
#include "model/subproblem.h"
#include "solve/scheduler.h"

/* It must stay where it is. */
typedef struct {
    Model model;
    Account account;
    Budget budget;
    Incumbent incumbent;
    Random random;
    Scheduler scheduler;
} Trial;

static void trial_open(Trial *trial, ModelBuilder builder, int seed)
{
    *trial = (Trial){.account.repeatable = true, .random = {(uint64_t)seed}};
    assert_ok(builder_finish(&builder, &trial->model));
    trial->budget = budget_unlimited(&trial->account);
    trial->budget.tick_limit = 2e9;
    assert_ok(incumbent_open(&trial->incumbent, &trial->model, &trial->budget));
    scheduler_open(&trial->scheduler, &trial->incumbent, &(Request){.kinds = USE_EVERYTHING}, 1,
                   &trial->random, &trial->budget);
}

static void trial_close(Trial *trial)
{
    scheduler_close(&trial->scheduler);
    incumbent_close(&trial->incumbent);
    model_free(&trial->model);
}

/* Up to so many steps of each variant, until the objective has come down to `goal`. */
static void take_steps(Trial *trial, const Strategy *strategy, int steps, double goal)
{
    Scheduler *scheduler = &trial->scheduler;
    while (steps-- > 0 && trial->incumbent.best.objective > goal + 1e-5)
        for (Slot *slot = scheduler->slots; slot < scheduler->slots + scheduler->count; slot++)
            if (slot->row->strategy == strategy && !slot->step.finished &&
                strategy->applies(&scheduler->search, slot->step.variant))
                assert_ok(scheduler_step(scheduler, slot, &trial->budget));
}

/* Five integers in [−2, 2] under an indefinite objective, a linear row and a quadratic one, which 0 meets. */
enum { INTEGERS = 5, POINTS = 5 * 5 * 5 * 5 * 5 };

static ModelBuilder small_integer_model(int seed)
{
    Random random = {(uint64_t)seed};
    ModelBuilder builder = {0};
    int linear = builder_add_row(&builder, -3, 2), quadratic = builder_add_row(&builder, -INFINITY, 3);
    for (int j = 0; j < INTEGERS; j++) {
        builder_add_linear(&builder, builder_add_integer(&builder, -2, 2), random_between(&random, -9, 9));
        builder_add_entry(&builder, linear, j, random_between(&random, 1, 4));
        for (int k = 0; k <= j; k++) {
            if (random_chance(&random, 0.2))
                builder_add_product(&builder, j, k, random_between(&random, -3, 3));
            if (k + 1 == j || random_chance(&random, 0.1))
                builder_add_row_product(&builder, quadratic, j, k, random_chance(&random, 0.7) ? 2 : -1);
        }
    }
    return builder;
}

static double enumerate_integers(const Model *model)
{
    double x[INTEGERS], best = INFINITY;
    for (int point = 0; point < POINTS; point++) {
        for (int j = 0, digits = point; j < INTEGERS; j++, digits /= 5) x[j] = digits % 5 - 2;
        if (model_violation(model, x).amount == 0) best = fmin(best, model_objective(model, x));
    }
    return best;
}

START_TEST(the_guided_methods_take_the_wider_class)
{
    GuidedMethod method = (GuidedMethod)(_i % 4);
    Trial trial;
    trial_open(&trial, small_integer_model(_i / 8), _i);
    Guidance guidance = {
        method,           (RelaxationKind)(_i / 4 % 2), 0.5, .relax_seconds = 0.3, .cover_seconds = 0.01,
        .solve = schedule};
    GuidedReport report;
    assert_ok(guided_solve(&trial.model, &guidance, &trial.budget, &trial.incumbent, &report, NULL));
    double optimum = enumerate_integers(&trial.model);
    ck_assert(incumbent_exists(&trial.incumbent) && trial.incumbent.proved.bound <= optimum + 1e-9);
    if (method == GUIDED_RELAX_SEARCH) ck_assert(report.candidates == INTEGERS && report.fixed == 2);
    if (method == GUIDED_RENS || method == GUIDED_UNDERCOVER)
        assert_close(trial.incumbent.best.objective, optimum, 1e-9);
    trial_close(&trial);
}
END_TEST

START_TEST(general_integers_are_ranked_by_fractionality)
{
    ModelBuilder builder = {0};
    for (int j = 0; j < 4; j++) builder_add_integer(&builder, -9, 9);
    Trial trial;
    trial_open(&trial, builder, 0);
    Fixing fixing;
    assert_ok(fixing_open(&fixing, &trial.model, (double[]){2.5, -3.1, 7, 4.7}, NULL, false, &trial.budget));
    ck_assert_int_eq(fixing_count_integral(&fixing), 1);
    fixing_limit_to_roundings(&fixing, &trial.budget);
    ck_assert_int_eq(fixing_apply(&fixing, 2, NULL, &trial.budget), 0);
    const double lower[] = {2, -3, 7, 4}, upper[] = {3, -3, 7, 5};
    for (int j = 0; j < 4; j++) ck_assert(fixing.box.lower[j] == lower[j] && fixing.box.upper[j] == upper[j]);
    fixing_close(&fixing);
    trial_close(&trial);
}
END_TEST

static bool leaves_all_linear(Trial *trial, const bool *cover)
{
    double lower[INTEGERS], upper[INTEGERS];
    for (int j = 0; j < INTEGERS; j++) lower[j] = cover[j] ? 1 : -2, upper[j] = cover[j] ? 1 : 2;
    Restriction part;
    assert_ok(model_restrict(&trial->model, lower, upper, &trial->budget, &part));
    bool linear = model_is_linear(&part.model) && !has_quadratic_rows(&part.model);
    model_free(&part.model);
    return linear;
}

START_TEST(a_cover_leaves_the_objective_and_the_rows_linear)
{
    Trial trial;
    trial_open(&trial, small_integer_model(_i), _i);
    int fewest = INTEGERS;
    for (int set = 0; set < 1 << INTEGERS; set++) {
        bool chosen[INTEGERS];
        int size = 0;
        for (int j = 0; j < INTEGERS; j++) chosen[j] = set >> j & 1, size += chosen[j];
        if (size < fewest && leaves_all_linear(&trial, chosen)) fewest = size;
    }
    Cover cover;
    assert_ok(cover_find(&trial.model, 1, &trial.budget, NULL, &cover));
    ck_assert(leaves_all_linear(&trial, cover.contains) && cover.size == fewest);
    ProductSides sides;
    assert_ok(product_sides_open(&sides, &cover.arena, &trial.model, &trial.budget));
    for (int draw = 0; draw < 10; draw++) {
        product_sides_draw(&sides, draw % 2, &trial.random, &trial.budget);
        ck_assert(leaves_all_linear(&trial, sides.covers));
    }
    cover_free(&cover);
    trial_close(&trial);
}
END_TEST

/* The smallest neighbourhood is the whole of this model. */
START_TEST(a_neighbourhood_frees_general_integers)
{
    Trial trial;
    trial_open(&trial, small_integer_model(_i), _i);
    double origin[INTEGERS] = {0}, optimum = enumerate_integers(&trial.model);
    incumbent_offer(&trial.incumbent, origin, "start", &trial.budget);
    trial.scheduler.search.parents[0] = origin;
    take_steps(&trial, &neighbourhood_search, 20, optimum);
    assert_close(trial.incumbent.best.objective, optimum, 1e-9);
    trial_close(&trial);
}
END_TEST

static void add_row(ModelBuilder *builder, double lower, double upper, const double *a)
{
    int i = builder_add_row(builder, lower, upper);
    for (int j = 0; j < builder->n; j++) builder_add_entry(builder, i, j, a[j]);
}

/* Haverly's pooling problem (1978). Its best profit is 400, and it has local optima at 0 and 100. */
enum { FROM_A, FROM_B, POOL_TO_X, POOL_TO_Y, C_TO_X, C_TO_Y, SULPHUR, HAVERLY };

static ModelBuilder haverly(void)
{
    ModelBuilder builder = {0};
    const double cost[] = {6, 16, -9, -15, 1, -5};
    for (int j = 0; j < SULPHUR; j++)
        builder_add_linear(&builder, builder_add_continuous(&builder, 0, 300), cost[j]);
    builder_add_continuous(&builder, 1, 3);
    add_row(&builder, 0, 0, (double[HAVERLY]){3, 1});
    add_row(&builder, -INFINITY, 0, (double[HAVERLY]){[POOL_TO_X] = -2.5, [C_TO_X] = -0.5});
    add_row(&builder, -INFINITY, 0, (double[HAVERLY]){[POOL_TO_Y] = -1.5, [C_TO_Y] = 0.5});
    for (int market = 0; market < 2; market++) {
        builder_add_row_product(&builder, 0, SULPHUR, POOL_TO_X + market, -1);
        builder_add_row_product(&builder, 1 + market, SULPHUR, POOL_TO_X + market, 1);
    }
    add_row(&builder, 0, 0, (double[HAVERLY]){1, 1, -1, -1});
    add_row(&builder, -INFINITY, 100, (double[HAVERLY]){[POOL_TO_X] = 1, [C_TO_X] = 1});
    add_row(&builder, -INFINITY, 200, (double[HAVERLY]){[POOL_TO_Y] = 1, [C_TO_Y] = 1});
    return builder;
}

START_TEST(alternation_finds_the_optimum_of_haverlys_problem)
{
    Trial trial;
    trial_open(&trial, haverly(), _i);
    double start[HAVERLY] = {[SULPHUR] = 1.2};
    trial.scheduler.search.unfinished = start;
    take_steps(&trial, _i % 2 ? &penalty_alternation : &alternating_milps, 60, -400);
    assert_close(trial.incumbent.best.objective, -400, 1e-6);
    trial_close(&trial);
}
END_TEST

/* Each of so many jobs must be done in full, and each slot takes one job and a part of 2 to 5. */
START_TEST(the_elastic_model_finds_a_planted_schedule)
{
    enum { JOBS = 6, SLOTS = 12 };
    ModelBuilder builder = {0};
    for (int t = 0; t < SLOTS; t++) builder_add_row(&builder, -INFINITY, 1);
    for (int job = 0; job < JOBS; job++) {
        int demand = builder_add_row(&builder, 9, 9);
        for (int t = 0; t < SLOTS; t++) {
            int b = builder_add_binary(&builder), part = builder_add_continuous(&builder, 0, 5);
            builder_add_entry(&builder, t, b, 1);
            builder_add_entry(&builder, demand, part, 1);
            for (int side = 0; side < 2; side++) {
                int i = builder_add_row(&builder, side ? 0 : -INFINITY, side ? INFINITY : 0);
                builder_add_entry(&builder, i, part, 1);
                builder_add_entry(&builder, i, b, side ? -2 : -5);
            }
        }
    }
    builder_add_row_product(&builder, builder_add_row(&builder, -INFINITY, 25), 1, 3, 1);
    Trial trial;
    trial_open(&trial, builder, _i);
    take_steps(&trial, &elastic_search, 12, 0);
    ck_assert(incumbent_exists(&trial.incumbent));
    trial_close(&trial);
}
END_TEST

/* section·stress = load with a stress of at most 3, so each section is at least ⌈load/3⌉. */
START_TEST(rounding_up_sizes_the_bars)
{
    ModelBuilder builder = {0};
    double optimum = 0;
    for (int load = 4; load < 20; load += 3) {
        int section = builder_add_integer(&builder, 1, 10), stress = builder_add_continuous(&builder, 0, 3);
        builder_add_linear(&builder, section, 1);
        builder_add_row_product(&builder, builder_add_row(&builder, load, load), section, stress, 1);
        optimum += ceil(load / 3.0);
    }
    Trial trial;
    trial_open(&trial, builder, 0);
    take_steps(&trial, &upward_rounding, 1, optimum);
    assert_close(trial.incumbent.best.objective, optimum, 1e-9);
    trial_close(&trial);
}
END_TEST

/* Half-planes a·x + b·y ≤ u, each of which may be broken at a price. */
enum { HALF_PLANES = 25 };
typedef struct {
    double a, b, u, price;
} HalfPlane;

static double cheapest_vertex(const HalfPlane *planes)
{
    double best = INFINITY;
    for (const HalfPlane *p = planes; p < planes + HALF_PLANES; p++)
        for (const HalfPlane *q = planes; q < p; q++) {
            double determinant = p->a * q->b - p->b * q->a, paid = 0;
            double x = (p->u * q->b - p->b * q->u) / determinant,
                   y = (p->a * q->u - p->u * q->a) / determinant;
            for (const HalfPlane *r = planes; r < planes + HALF_PLANES; r++)
                paid += r->a * x + r->b * y > r->u + 1e-9 ? r->price : 0;
            best = fmin(best, paid);
        }
    return best;
}

/* Odd runs write (1 − z)·(a·x + b·y − u) ≤ 0, and even ones a slack s with s·(1 − z) = 0. */
START_TEST(annealing_finds_the_maximum_feasible_subsystem)
{
    Random random = {(uint64_t)_i};
    HalfPlane planes[HALF_PLANES];
    ModelBuilder builder = {0};
    int x = builder_add_continuous(&builder, -INFINITY, INFINITY),
        y = builder_add_continuous(&builder, -INFINITY, INFINITY);
    for (HalfPlane *p = planes; p < planes + HALF_PLANES; p++) {
        p->a = random_normal(&random), p->b = random_normal(&random), p->u = random_normal(&random);
        p->price = random_between(&random, 1, 3);
        int z = builder_add_binary(&builder), i = builder_add_row(&builder, -INFINITY, p->u);
        builder_add_linear(&builder, z, p->price);
        builder_add_entry(&builder, i, x, p->a);
        builder_add_entry(&builder, i, y, p->b);
        if (_i % 2) {
            builder_add_row_product(&builder, i, x, z, -p->a);
            builder_add_row_product(&builder, i, y, z, -p->b);
            builder_add_entry(&builder, i, z, p->u);
            continue;
        }
        int s = builder_add_continuous(&builder, 0, INFINITY),
            complementary = builder_add_row(&builder, 0, 0);
        builder_add_entry(&builder, i, s, -1);
        builder_add_entry(&builder, complementary, s, 1);
        builder_add_row_product(&builder, complementary, s, z, -1);
    }
    Trial trial;
    trial_open(&trial, builder, _i);
    take_steps(&trial, &feasible_subsystem, 100, cheapest_vertex(planes));
    assert_close(trial.incumbent.best.objective, cheapest_vertex(planes), 1e-9);
    trial_close(&trial);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_guided_methods_take_the_wider_class, 0, 80);
    tcase_add_test(tests, general_integers_are_ranked_by_fractionality);
    tcase_add_loop_test(tests, a_cover_leaves_the_objective_and_the_rows_linear, 0, 20);
    tcase_add_loop_test(tests, a_neighbourhood_frees_general_integers, 0, 10);
    tcase_add_loop_test(tests, alternation_finds_the_optimum_of_haverlys_problem, 0, 8);
    tcase_add_loop_test(tests, the_elastic_model_finds_a_planted_schedule, 0, 4);
    tcase_add_test(tests, rounding_up_sizes_the_bars);
    tcase_add_loop_test(tests, annealing_finds_the_maximum_feasible_subsystem, 0, 12);
}
