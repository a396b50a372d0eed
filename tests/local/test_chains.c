#include "support/support.h"

#include "local/chains/annealer.h"

enum { INTEGERS = 6, VALUES = 5, LOWEST = -2, ROWS = 4, NODES = 7, PAIRS = NODES * (NODES - 1) / 2 };

static void add_random_objective(ModelBuilder *builder, Random *random, int n)
{
    for (int j = 0; j < n; j++) {
        builder_add_linear(builder, j, random_between(random, -9, 9));
        for (int k = 0; k <= j; k++)
            if (random_chance(random, 0.4)) builder_add_product(builder, j, k, random_between(random, -5, 5));
    }
}

/* Integers in a box, under linear and quadratic rows that a planted point meets. Row 0 is an inequality, row
 * 1 an equation, and the others have a slack each, which comes after the integers. */
static Model integer_model(Random *random)
{
    ModelBuilder builder = {0};
    double planted[INTEGERS];
    for (int j = 0; j < INTEGERS; j++) {
        builder_add_integer(&builder, LOWEST, LOWEST + VALUES - 1);
        planted[j] = LOWEST + random_below(random, VALUES);
    }
    add_random_objective(&builder, random, INTEGERS);
    for (int i = 0; i < ROWS; i++) {
        double activity = 0;
        builder_add_row(&builder, 0, 0);
        for (int j = 0; j < INTEGERS; j++) {
            int k = random_below(random, INTEGERS), a = random_between(random, -3, 3);
            int v = i % 2 == 0 ? random_between(random, -2, 2) : 0;
            builder_add_entry(&builder, i, j, a);
            builder_add_row_product(&builder, i, j, k, v);
            activity += planted[j] * (a + v * planted[k]);
        }
        builder.rows[i] = (RowSides){i == 0 ? -INFINITY : activity, activity, 0};
        if (i >= 2) builder_add_entry(&builder, i, builder_add_continuous(&builder, -1, 4), i == 2 ? 2 : -3);
    }
    Model model;
    assert_ok(builder_finish(&builder, &model));
    return model;
}

/* The slacks are tried in steps of 1/6, which their coefficients allow. Each is in a row of its own. */
static double enumerate_integers(const Model *model)
{
    double least = INFINITY, x[INTEGERS + 2] = {0};
    for (int code = 0; code < (int)pow(VALUES, INTEGERS); code++) {
        for (int j = 0, rest = code; j < INTEGERS; j++, rest /= VALUES) x[j] = LOWEST + rest % VALUES;
        bool feasible = model_objective(model, x) < least;
        for (int i = 0; feasible && i < ROWS; i++) {
            feasible = false;
            for (int sixths = -6; !feasible && sixths <= 24; sixths++) {
                x[INTEGERS] = x[INTEGERS + 1] = sixths / 6.0;
                feasible = model_row_violation(model, i, x) < 1e-9;
            }
        }
        if (feasible) least = model_objective(model, x);
    }
    return least;
}

static double anneal(const Model *model, Random *random, int runs)
{
    Account account = {0};
    Budget budget = budget_unlimited(&account);
    Arena arena = {0};
    Incumbent incumbent;
    Annealer annealer;
    assert_ok(incumbent_open(&incumbent, model, &budget));
    assert_ok(annealer_open(&annealer, &incumbent, random, &arena));
    for (int run = 0; run < runs; run++) ck_assert(annealer_run(&annealer, &budget));
    double objective = incumbent.best.objective;
    incumbent_close(&incumbent);
    arena_free(&arena);
    return objective;
}

START_TEST(annealing_finds_the_enumerated_optimum)
{
    Random random = {_i};
    Model model = integer_model(&random);
    assert_close(anneal(&model, &random, 6), enumerate_integers(&model), 1e-9);
    model_free(&model);
}
END_TEST

static double score(Point *point)
{
    return point->objective + point_penalty(point);
}

START_TEST(incremental_scores_equal_fresh_ones)
{
    Random random = {_i};
    Model model = integer_model(&random);
    Arena arena = {0};
    Chain chain;
    Point fresh, *point = &chain.point;
    assert_ok(chain_open(&chain, &model, &random, &arena));
    assert_ok(point_open(&fresh, &model, &arena));
    ck_assert_int_eq(point->movable_count, INTEGERS);
    for (int i = 0; i < ROWS; i++) point->rows[i].weight = fresh.rows[i].weight = 1 + i;
    point_place(point, point->x);
    int kept = 0;
    for (int move = 0; move < 300; move++) {
        double before = score(point);
        bool moved = chain_try(&chain, 20);
        kept += moved;
        point_place(&fresh, point->x);
        assert_close(score(&fresh), before + (moved ? chain.rise : 0), 1e-9);
        assert_close(score(point), score(&fresh), 1e-9);
        ck_assert_int_eq(point->violated_count, fresh.violated_count);

        int j = random_below(&random, INTEGERS);
        bool breaks;
        fresh.x[j] = LOWEST + random_below(&random, VALUES);
        point_place(&fresh, fresh.x);
        assert_close(score(point) + point_price(point, j, fresh.x[j] - point->x[j], &breaks), score(&fresh),
                     1e-9);
    }
    ck_assert(kept > 10 && kept < 300);
    arena_free(&arena);
    model_free(&model);
}
END_TEST

/* Adds the row Σ signₖ·yₖ ≤ upper, where yₖ is a variable or, as `flipped` says, its complement. */
static void add_triangle_row(ModelBuilder *builder, const int *pairs, const int *signs, const bool *flipped,
                             double upper)
{
    int i = builder_add_row(builder, -INFINITY, upper);
    for (int k = 0; k < 3; k++) {
        builder_add_entry(builder, i, pairs[k], flipped[pairs[k]] ? -signs[k] : signs[k]);
        builder->rows[i].upper -= flipped[pairs[k]] * signs[k];
    }
}

/* An order or a partition of the nodes, whose pairs are shuffled and partly complemented. */
static Model triangle_model(Random *random, bool orders, bool *flipped)
{
    static const int signs[4][3] = {{1, 1, -1}, {1, -1, 1}, {-1, 1, 1}, {-1, -1, 1}};
    ModelBuilder builder = {0};
    int shuffled[PAIRS], pair[NODES][NODES];
    for (int j = 0; j < PAIRS; j++)
        shuffled[j] = builder_add_binary(&builder), flipped[j] = random_chance(random, 0.5);
    random_shuffle(random, shuffled, PAIRS);
    for (int c = 0, count = 0; c < NODES; c++)
        for (int b = 0; b < c; b++) {
            pair[b][c] = shuffled[count++];
            for (int a = 0; a < b; a++)
                for (int r = 0; r < 4; r++)
                    if (r == 0 || orders == (r == 3))
                        add_triangle_row(&builder, (int[]){pair[a][b], pair[b][c], pair[a][c]}, signs[r],
                                         flipped, r < 3);
        }
    add_random_objective(&builder, random, PAIRS);
    Model model;
    assert_ok(builder_finish(&builder, &model));
    return model;
}

/* The rows have no weight here, so nothing but the moves themselves keeps them. One chain in a hundred begins
 * with a single flip, and is passed over. */
START_TEST(moves_of_nodes_keep_the_triangle_rows)
{
    Random random = {_i};
    bool flipped[PAIRS];
    Model model = triangle_model(&random, _i % 2, flipped);
    Arena arena = {0};
    Chain chain;
    assert_ok(chain_open(&chain, &model, &random, &arena));
    double x[PAIRS];
    for (int j = 0; j < PAIRS; j++) {
        ck_assert_int_eq(chain.triangles.start[j + 1] - chain.triangles.start[j], NODES - 2);
        x[j] = flipped[j];
    }
    int long_moves = 0;
    for (int move = 0; move < 500; move++) {
        point_place(&chain.point, x);
        chain_try(&chain, 1e9);
        bool feasible = model_violation(&model, chain.point.x).amount == 0;
        ck_assert(feasible || chain.length == 1);
        if (feasible) vector_copy(PAIRS, chain.point.x, x);
        long_moves += chain.length > 2;
    }
    ck_assert_int_gt(long_moves, 20);
    arena_free(&arena);
    model_free(&model);
}
END_TEST

START_TEST(annealing_finds_the_best_order_and_partition)
{
    Random random = {_i};
    bool flipped[PAIRS];
    Model model = triangle_model(&random, _i % 2, flipped);
    assert_close(anneal(&model, &random, 2), enumerate_optimum(&model, NULL), 1e-9);
    model_free(&model);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, annealing_finds_the_enumerated_optimum, 0, 12);
    tcase_add_loop_test(tests, incremental_scores_equal_fresh_ones, 0, 10);
    tcase_add_loop_test(tests, moves_of_nodes_keep_the_triangle_rows, 0, 8);
    tcase_add_loop_test(tests, annealing_finds_the_best_order_and_partition, 0, 2);
}
