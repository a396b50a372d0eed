/* Each family of cuts by itself, on seeded models that need it. The cuts must raise the LP's bound, and the
 * exact checker must accept all of that bound. */
#include "relax/lp/cutting.h"
#include "relax/lp/lp_bound.h"
#include "support/api.h"
#include "verify/verify.h"

#include <limits.h>
#include <string.h>

enum { SEEDS = 12, SIZE = 12, NO_SEPARATOR = -1 };

/* Two decimal places, which doubles do not hold exactly. */
static double draw(Random *random, int least, int most)
{
    return random_between(random, 100 * least, 100 * most) / 100.0;
}

static void add_pair(ModelBuilder *builder, int j, double a, int k, double b, double upper)
{
    int i = builder_add_row(builder, -INFINITY, upper);
    builder_add_entry(builder, i, j, a);
    builder_add_entry(builder, i, k, b);
}

static void add_binaries(ModelBuilder *builder, Random *random, int least_cost, int most_cost)
{
    for (int j = 0; j < SIZE; j++)
        builder_add_linear(builder, builder_add_binary(builder), draw(random, least_cost, most_cost));
}

static void knapsacks(ModelBuilder *builder, Random *random)
{
    add_binaries(builder, random, -20, -5);
    for (int i = 0; i < 3; i++) {
        builder_add_row(builder, -INFINITY, draw(random, 30, 60));
        for (int j = 0; j < SIZE; j++) builder_add_entry(builder, i, j, draw(random, -3, 20));
    }
}

static void integer_knapsacks(ModelBuilder *builder, Random *random)
{
    knapsacks(builder, random);
    for (int j = 0; j < SIZE; j += 2) {
        builder->variables[j].type = j % 4 ? VARIABLE_INTEGER : VARIABLE_CONTINUOUS;
        builder->variables[j].lower = -1;
        builder->variables[j].upper = j % 4 ? 4 : 0.3;
    }
}

static void stable_set(ModelBuilder *builder, Random *random)
{
    add_binaries(builder, random, -12, -8);
    for (int j = 0; j < SIZE; j++)
        for (int k = 0; k < j; k++)
            if (random_chance(random, 0.5)) add_pair(builder, j, 1, k, 1, 1);
}

/* Stock comes in, is made after a setup, meets the demand, and goes on. */
static void lot_sizing(ModelBuilder *builder, Random *random)
{
    add_binaries(builder, random, 20, 60);
    for (int t = 0, stock = -1; t < SIZE; t++) {
        double demand = draw(random, 1, 9);
        int i = builder_add_row(builder, demand, demand), made = builder_add_continuous(builder, 0, 100);
        if (stock >= 0) builder_add_entry(builder, i, stock, 1);
        stock = builder_add_continuous(builder, 0, 100);
        builder_add_entry(builder, i, made, 1);
        builder_add_entry(builder, i, stock, -1);
        builder_add_linear(builder, stock, draw(random, 1, 2));
        add_pair(builder, made, 1, t, -100, 0);
    }
}

/* Each binary switches on an amount, and the amounts meet a demand. The rows allow far more than the bounds
 * do. */
static void fixed_charges(ModelBuilder *builder, Random *random)
{
    add_binaries(builder, random, 20, 60);
    int demand = builder_add_row(builder, draw(random, 15, 25), INFINITY);
    for (int j = 0; j < SIZE; j++) {
        int amount = builder_add_continuous(builder, 0, draw(random, 4, 9));
        builder_add_entry(builder, demand, amount, 1);
        add_pair(builder, amount, 0.3, j, -30, 0);
    }
}

/* Every other amount is negative, and switched on by a 0. The integers' squares need secants. */
static void switched_squares(ModelBuilder *builder, Random *random)
{
    add_binaries(builder, random, -5, 5);
    for (int j = 0; j < SIZE; j++) {
        double sign = j % 2 ? -1 : 1;
        int amount = builder_add_continuous(builder, j % 2 ? -9 : 0, j % 2 ? 0 : 9);
        builder_add_linear(builder, amount, -sign * draw(random, 2, 5));
        builder_add_product(builder, amount, amount, draw(random, 1, 2));
        add_pair(builder, amount, 0.3 * sign, j, -3 * sign, j % 2 ? 3 : 0);
        int whole = builder_add_integer(builder, -9, 9);
        builder_add_linear(builder, whole, draw(random, -9, 9));
        builder_add_product(builder, whole, whole, draw(random, 1, 2));
    }
}

static void max_cut(ModelBuilder *builder, Random *random)
{
    add_binaries(builder, random, 0, 0);
    for (int j = 0; j < SIZE; j++)
        for (int k = 0; k < j; k++) {
            double weight = random_chance(random, 0.35) ? draw(random, -1, 3) : 0;
            builder_add_product(builder, k, j, 2 * weight);
            builder_add_linear(builder, j, -weight);
            builder_add_linear(builder, k, -weight);
        }
}

/* Continuous variables have no odd cycles, so all the gain is from the products of rows. */
static void products_of_rows(ModelBuilder *builder, Random *random)
{
    for (int j = 0; j < SIZE; j++) builder_add_continuous(builder, -0.1 * (j % 3), draw(random, 1, 2));
    for (int j = 0; j < SIZE; j++)
        for (int k = 0; k < j; k++)
            if (random_chance(random, 0.6)) builder_add_product(builder, k, j, draw(random, -9, 3));
    for (int i = 0; i < 3; i++) {
        builder_add_row(builder, i == 0 ? -INFINITY : 2, i == 1 ? INFINITY : 2);
        for (int j = i; j < SIZE; j += 2) builder_add_entry(builder, i, j, draw(random, 1, 2));
    }
}

/* The separators are numbered as in cutting.c. */
static const struct {
    void (*build)(ModelBuilder *builder, Random *random);
    int separator;
} families[] = {{knapsacks, 0},          {stable_set, 1},
                {lot_sizing, 2},         {fixed_charges, 3},
                {stable_set, 4},         {lot_sizing, 5},
                {integer_knapsacks, 5},  {lot_sizing, 6},
                {integer_knapsacks, 6},  {switched_squares, NO_SEPARATOR},
                {max_cut, NO_SEPARATOR}, {products_of_rows, NO_SEPARATOR}};

/* The root's bound and evidence; with no proof, the plain LP's. A first solve with no work sets the LP up. */
static double solve_root(const Model *model, int separator, Proof *proof, Evidence *evidence,
                         const Budget *budget)
{
    NodeBound bound;
    NodeBox box = {.lower = model->lower, .upper = model->upper, .cutoff = INFINITY};
    NodeResult result = {.bound = -INFINITY};
    Budget none = budget_ticks(budget, 0);
    assert_ok(lp_bound_open(&bound, model, true, budget));
    if (proof) bound.attach(bound.self, proof);
    assert_ok(bound.solve(bound.self, &box, &none, &result));
    LpBound *lp = bound.self;
    for (int k = 0; k < LINEAR_SEPARATORS; k++) lp->progress.next_round[k] = k == separator ? 0 : INT_MAX;
    box.resumed = true;
    assert_ok(bound.solve(bound.self, &box, budget, &result));
    ck_assert(result.finished);
    evidence_clear(evidence, 1);
    bound.evidence(bound.self, evidence);
    for (int id = 0; id < lp->pool.all.count; id++)
        ck_assert(lp->pool.all.cuts[id].reason != UNPROVED || lp->pool.all.cuts[id].lemma.number == 0);
    node_bound_close(&bound);
    return result.bound;
}

static void write_proof_file(const Model *model, double claim, Output *steps, const Budget *budget)
{
    Output file;
    assert_ok(output_open_within(&file, "proof.txt", budget, NULL));
    output_text(&file, "mbqp-proof 1\n");
    for (int j = 0; j < model->n; j++)
        output_printf(&file, "variable %s\n", model_variable_name(model, j, &(NameBuffer){""}));
    for (int i = 0; i < model->m; i++)
        output_printf(&file, "row %s\n", model_row_name(model, i, &(NameBuffer){""}));
    output_printf(&file, "claim %s\n", number_format(claim).text);
    output_append(&file, steps);
    output_text(&file, "end\n");
    assert_ok(output_close(&file));
}

/* Returns whether the cuts have gained on the plain LP. */
static bool prove_root(const Model *model, int separator)
{
    Account account;
    Budget budget = budget_unlimited(&account);
    Evidence evidence = {.arena = budget_arena(&budget)};
    int row_number[SIZE * SIZE];
    for (int i = 0; i < model->m; i++) row_number[i] = i + 1;
    Proof proof;
    Output steps;
    assert_ok(proof_open(&proof, model, row_number, &budget));
    assert_ok(output_open_draft(&steps, "proof.txt", &budget, NULL));
    proof.output = &steps;
    double plain = solve_root(model, NO_SEPARATOR, NULL, &evidence, &budget);
    double bound = solve_root(model, separator, &proof, &evidence, &budget);
    proof.goal = (Goal){.multiplier = 1, .level = round_to_places(bound - 2e-6, 6), .strict = true};
    ck_assert_msg(proof_close(&proof, &evidence, 0), "%.9g of %.9g", proof_bound(&proof, &evidence), bound);
    proof_flush(&proof);
    write_proof_file(model, proof.goal.level, &steps, &budget);
    Verification check;
    ck_assert_msg(verify_files("model.lp", "proof.txt", &check) == VERIFY_HOLDS, "%s", check.error);
    output_discard(&steps);
    proof_close_down(&proof);
    arena_free(&evidence.arena);
    return bound > plain + 0.01;
}

/* Writes the model, and returns its handle. */
static mbqp_model *write_model(void (*build)(ModelBuilder *builder, Random *random), uint64_t seed)
{
    ModelBuilder builder = {0};
    Model model;
    mbqp_model *handle;
    build(&builder, &(Random){seed});
    assert_ok(builder_finish(&builder, &model));
    assert_ok(model_handle_create(&model, &handle, NULL));
    mbqp_solver *solver = solver_with("seed=0");
    assert_ok(mbqp_model_write(solver, handle, "model.lp", NULL));
    mbqp_solver_free(solver);
    return handle;
}

START_TEST(the_checker_accepts_what_the_cuts_gain)
{
    int gains = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        mbqp_model *handle = write_model(families[_i].build, seed);
        gains += prove_root(&handle->model, families[_i].separator);
        mbqp_model_free(handle);
    }
    ck_assert_int_ge(gains, SEEDS / 2);
}
END_TEST

/* Equations define free variables by others that have no upper bound, and no weights with few digits fit
 * their data. */
static void free_chain(ModelBuilder *builder, Random *random)
{
    for (int j = 0; j < SIZE; j++)
        builder_add_linear(builder, builder_add_continuous(builder, 0, INFINITY), draw(random, -2, -1));
    for (int i = 0; i < SIZE; i++) {
        int defined = builder_add_continuous(builder, -INFINITY, INFINITY),
            equation = builder_add_row(builder, 1, 1);
        builder_add_entry(builder, equation, defined, -draw(random, 1, 2));
        if (i > 0) builder_add_entry(builder, equation, defined - 1, draw(random, -1, 1));
        for (int j = 0; j < SIZE; j++) builder_add_entry(builder, equation, j, draw(random, -2, 4));
        add_pair(builder, defined, draw(random, 1, 2), i, draw(random, -1, 1), 50);
    }
}

START_TEST(residues_on_free_variables_are_cancelled)
{
    int cancelled = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        mbqp_model *handle = write_model(free_chain, seed);
        mbqp_solver *solver = solver_with("proof=proof.txt work-limit=1");
        solve_and_check(solver, handle);
        Verification check;
        ck_assert_msg(verify_files("model.lp", "proof.txt", &check) == VERIFY_HOLDS, "%s", check.error);
        ck_assert_str_eq(check.verdict, mbqp_status_name(mbqp_get_status(solver)));
        cancelled += strstr(file_text("proof.txt"), " cancel ") != NULL;
        mbqp_solver_free(solver);
        mbqp_model_free(handle);
    }
    ck_assert_int_gt(cancelled, 0);
}
END_TEST

void add_tests(TCase *tests)
{
    use_scratch_directory(tests);
    tcase_add_loop_test(tests, the_checker_accepts_what_the_cuts_gain, 0, sizeof families / sizeof *families);
    tcase_add_test(tests, residues_on_free_variables_are_cancelled);
}
