/* Completion, substitution and the searches over the integers, on queues whose cost has a closed form. */
#include "support/support.h"

#include "heuristics/mixed/dependents.h"
#include "heuristics/strategy.h"

enum {
    JOBS = 7,
    SERVERS = 3,
    ASSIGNMENTS = 2187 /* 3⁷ */,
    LOAD = JOBS * SERVERS,
    QUEUE = LOAD + SERVERS,
    N = QUEUE + SERVERS
};

static double rate(int job)
{
    return 0.12 + 0.04 * job;
}

static double fee(int job, int server)
{
    return (5 * job + 3 * server * (job + 1)) % 7;
}

/* Each job goes to a server, whose load u makes a queue q ≥ u/(1 − u) at a cost of 10q. */
static Model queues(void)
{
    ModelBuilder builder = {0};
    for (int j = 0; j < LOAD; j++)
        builder_add_linear(&builder, builder_add_binary(&builder), fee(j / SERVERS, j % SERVERS));
    for (int j = LOAD; j < N; j++) builder_add_continuous(&builder, 0, j < QUEUE ? 1 : INFINITY);
    for (int job = 0; job < JOBS; job++) {
        int once = builder_add_row(&builder, 1, 1);
        for (int s = 0; s < SERVERS; s++) builder_add_entry(&builder, once, job * SERVERS + s, 1);
    }
    for (int s = 0; s < SERVERS; s++) {
        int load = builder_add_row(&builder, 0, 0), queue = builder_add_row(&builder, -INFINITY, 0);
        for (int job = 0; job < JOBS; job++) builder_add_entry(&builder, load, job * SERVERS + s, rate(job));
        builder_add_entry(&builder, load, LOAD + s, -1);
        builder_add_entry(&builder, queue, LOAD + s, 1);
        builder_add_entry(&builder, queue, QUEUE + s, -1);
        builder_add_row_product(&builder, queue, LOAD + s, QUEUE + s, 1);
        builder_add_linear(&builder, QUEUE + s, 10);
    }
    Model model;
    assert_ok(builder_finish(&builder, &model));
    return model;
}

/* Writes the assignment with this number into x, and returns its cost. */
static double assign(int number, double *x)
{
    double load[SERVERS] = {0}, cost = 0;
    for (int j = 0; j < N; j++) x[j] = 0;
    for (int job = 0; job < JOBS; job++, number /= SERVERS) {
        x[job * SERVERS + number % SERVERS] = 1;
        load[number % SERVERS] += rate(job);
        cost += fee(job, number % SERVERS);
    }
    for (int s = 0; s < SERVERS; s++) cost += load[s] < 0.999 ? 10 * load[s] / (1 - load[s]) : INFINITY;
    return cost;
}

START_TEST(completion_and_substitution_agree_with_the_formula)
{
    Model model = queues();
    Budget budget = budget_unlimited(&(Account){0});
    Incumbent incumbent;
    FixedInteger subproblem;
    Dependents point;
    assert_ok(incumbent_open(&incumbent, &model, &budget));
    assert_ok(fixed_integer_open(&subproblem, &model, &budget));
    assert_ok(dependents_open(&point, &model, &budget));
    ck_assert_int_eq(point.block_count, SERVERS);
    for (int number = 0; number < ASSIGNMENTS; number += 5) {
        double x[N], cost = assign(number, x);
        Completion completion;
        assert_ok(complete_solution(&subproblem, &incumbent, x, "test", &budget, &completion));
        dependents_load(&point, x);
        bool follows = true;
        for (int b = 0; b < SERVERS; b++) follows &= dependents_follow(&point, b);
        ck_assert(follows || cost == INFINITY);
        if (cost == INFINITY) continue;
        ck_assert_int_eq(completion.status, COMPLETION_OPTIMAL);
        assert_close(completion.objective, cost, 1e-6);
        assert_close(point.objective, cost, 1e-9);
    }
    arena_free(&point.arena);
    fixed_integer_close(&subproblem);
    incumbent_close(&incumbent);
    model_free(&model);
}
END_TEST

static void run_alone(const Strategy *strategy, Incumbent *incumbent, double ticks)
{
    Budget whole = budget_unlimited(&(Account){0}), budget = budget_ticks(&whole, ticks);
    Random random = {1};
    Search search = search_begin(incumbent, &random, NULL, &budget);
    Step step = {
        .state = NEW(&search.arena, char, strategy->state_size), .slice = &budget, .budget = &budget};
    ck_assert(strategy->applies(&search, 0));
    if (strategy->open) assert_ok(strategy->open(&step.state, &search, &budget));
    while (!budget_exhausted(&budget) && !step.finished && !incumbent_is_final(incumbent))
        assert_ok(strategy->step(&search, &step));
    if (strategy->close) strategy->close(step.state);
    search_end(&search);
}

START_TEST(each_search_finds_the_best_assignment)
{
    const Strategy *strategies[] = {&mixed_annealing, &mixed_local_search, &nonlinear_diving};
    Model model = queues();
    Budget budget = budget_unlimited(&(Account){0});
    double x[N], best = INFINITY;
    int worst = -1;
    for (int number = 0; number < ASSIGNMENTS; number++) {
        double cost = assign(number, x);
        best = smaller(best, cost);
        if (cost < INFINITY && (worst < 0 || cost > assign(worst, x))) worst = number;
    }
    Incumbent incumbent;
    FixedInteger subproblem;
    assert_ok(incumbent_open(&incumbent, &model, &budget));
    assert_ok(fixed_integer_open(&subproblem, &model, &budget));
    assign(worst, x);
    assert_ok(complete_solution(&subproblem, &incumbent, x, "test", &budget, &(Completion){0}));
    incumbent.limits.target = best * (1 + 1e-6);
    run_alone(strategies[_i], &incumbent, 5e8);
    assert_close(incumbent.best.objective, best, 1e-6);
    fixed_integer_close(&subproblem);
    incumbent_close(&incumbent);
    model_free(&model);
}
END_TEST

/* min (k − 4.3)² − x with x² + k² ≤ 50 and −9 ≤ k ≤ 9 is least at k = 4, where x = √34. */
START_TEST(the_walk_moves_a_general_integer)
{
    ModelBuilder builder = {.constant = 4.3 * 4.3};
    int k = builder_add_integer(&builder, -9, 9), x = builder_add_continuous(&builder, 0, INFINITY);
    int row = builder_add_row(&builder, -INFINITY, 50);
    builder_add_product(&builder, k, k, 1);
    builder_add_linear(&builder, k, -8.6);
    builder_add_linear(&builder, x, -1);
    builder_add_row_product(&builder, row, k, k, 1);
    builder_add_row_product(&builder, row, x, x, 1);
    Model model;
    assert_ok(builder_finish(&builder, &model));
    Budget budget = budget_unlimited(&(Account){0});
    Incumbent incumbent;
    assert_ok(incumbent_open(&incumbent, &model, &budget));
    incumbent_offer(&incumbent, (double[]){-6, 0}, "test", &budget);
    run_alone(&mixed_local_search, &incumbent, 1e7);
    assert_close(incumbent.best.objective, 0.09 - sqrt(34), 1e-6);
    incumbent_close(&incumbent);
    model_free(&model);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, completion_and_substitution_agree_with_the_formula);
    tcase_add_loop_test(tests, each_search_finds_the_best_assignment, 0, 3);
    tcase_add_test(tests, the_walk_moves_a_general_integer);
}
