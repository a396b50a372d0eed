/* The penalty alternating direction method (Geißler, Morsi, Schewe and Schmidt, "Penalty alternating
 * direction methods for mixed-integer optimization", 2017). Each quadratic row gets slacks, which the elastic
 * model pays for:
 *
 *     minimise  f(x) + Σ μᵢ(sᵢ + tᵢ)   subject to  lᵢ ≤ qᵢ(x) + sᵢ − tᵢ ≤ uᵢ,  s, t ≥ 0,  and the linear
 * rows.
 *
 * A round fixes one side of the products, solves the MILP that is left and completes its solution (milp.h),
 * and raises μᵢ for the rows that are still broken. The next round fixes the other side. Once no row is
 * broken it begins again. */
#include "heuristics/bilinear/milp.h"
#include "heuristics/neighbourhood.h"
#include "model/builder.h"

/* The first penalties are drawn between these, as shares of f's terms. Low ones let f lead the way, and high
 * ones keep near the start. */
#define LOWEST_SHARE 0.3
#define HIGHEST_SHARE 10.0
/* A broken row's penalty grows by this factor. A point that still breaks rows after so many rounds is stuck.
 */
#define PENALTY_GROWTH 3
#define MOST_ROUNDS 14
/* A round only has to point the way. */
#define MILP_GAP 1e-3
/* Until there is a solution, little else can work. */
#define FIRST_CONFIDENCE 15

typedef struct {
    ProductSides sides;
    double *penalty; /* μ */
    double *x;       /* the elastic model's point */
    double size;     /* of the neighbourhood, in free integers */
    int rounds;      /* since it began again */
} Penalties;

static mbqp_error open_penalties(void **state, Search *search, const Budget *budget)
{
    Penalties *method = *state;
    const Model *model = search->model;
    method->penalty = NEW(&search->arena, double, model->quadratic.count);
    method->x = NEW(&search->arena, double, model->n + 2 * model->quadratic.count);
    method->size = model->integers;
    return product_sides_open(&method->sides, &search->arena, model, budget);
}

/* A row that is broken by as much as its terms are large costs a random share of f's terms. */
static void begin_again(Penalties *method, Search *search, const Budget *budget)
{
    const Model *model = search->model;
    const QuadraticRows *rows = &model->quadratic;
    if (incumbent_exists(search->incumbent) && random_chance(search->random, 0.5))
        vector_copy(model->n, search->incumbent->best.x, method->x);
    else if (search->unfinished &&
             (!search->relaxed || !incumbent_exists(search->incumbent) || random_chance(search->random, 0.5)))
        vector_copy(model->n, search->unfinished, method->x);
    else
        search_draw_guide(search, method->x, budget);
    double cost = 0, size = 0;
    for (int j = 0; j < model->n; j++) cost += fabs(model->c[j] * method->x[j]);
    for (int i = 0; i < rows->count; i++) size += quadratic_row_value(rows, i, method->x).size / rows->count;
    double share = HIGHEST_SHARE * pow(LOWEST_SHARE / HIGHEST_SHARE, random_uniform(search->random)) *
                   (cost > 0 ? cost : 1) / rows->count;
    for (int i = 0; i < rows->count; i++)
        method->penalty[i] = share / (quadratic_row_value(rows, i, method->x).size + (size > 0 ? size : 1));
    budget_charge(budget, 4 * model_size(model));
}

/* Also sets the slacks of x. */
static mbqp_error build_elastic(Penalties *method, const Model *model, const Budget *budget, Model *elastic)
{
    const QuadraticRows *rows = &model->quadratic;
    ModelBuilder builder = {.arena = budget_arena(budget)};
    builder_add_model(&builder, model);
    for (int i = 0; i < rows->count; i++) {
        double value = quadratic_row_value(rows, i, method->x).value;
        for (int sign = -1; sign <= 1; sign += 2) {
            double missing = sign > 0 ? rows->sides[i].lower - value : value - rows->sides[i].upper;
            int slack = isinf(missing) ? -1 : builder_add_continuous(&builder, 0, INFINITY);
            if (slack < 0) continue;
            builder_add_entry(&builder, model->m + i, slack, sign);
            builder_add_linear(&builder, slack, method->penalty[i]);
            method->x[slack] = larger(missing, 0);
        }
    }
    budget_charge(budget, 40 * model_size(model));
    return builder_finish(&builder, elastic);
}

static mbqp_error solve_one_side(Penalties *method, Search *elastic, const Step *step)
{
    const Budget *budget = step->slice;
    double began = budget_spent(budget);
    Incumbent *best = elastic->incumbent;
    bool stands = incumbent_offer(best, method->x, "start", budget) < INFINITY;
    SubMbqp settings = {
        .start = stands ? method->x : NULL, .cutoff = best->limits.cutoff, .gap = MILP_GAP, .presolve = true};
    SubMbqpOutcome outcome = {0};
    Domain box;
    mbqp_error error = domain_open(&box, elastic->model, budget);
    if (!error && domain_propagate(&box, budget)) {
        product_sides_draw(&method->sides, method->rounds % 2 == 1, elastic->random, budget);
        product_sides_narrow(&method->sides, &box, method->x, 0, budget);
        if (stands)
            error = fix_far_integers(&box, method->x, NULL, true, (int)method->size, elastic->random, budget);
        if (!error) error = solve_milp_of_box(elastic, &box, settings, true, step, &outcome);
    }
    domain_close(&box);
    if (stands) method->size = adapted_size(elastic->model, method->size, outcome, began, budget);
    if (incumbent_exists(best)) vector_copy(elastic->model->n, best->best.x, method->x);
    return error;
}

static bool applies(const Search *search, int variant)
{
    (void)variant;
    return search->relaxed || search->unfinished;
}

static mbqp_error step(Search *search, Step *step)
{
    Penalties *method = step->state;
    const Model *model = search->model;
    if (method->rounds == 0) begin_again(method, search, step->budget);
    Model elastic = {0};
    Incumbent best = {0};
    mbqp_error error = build_elastic(method, model, step->budget, &elastic);
    if (!error) error = incumbent_open(&best, &elastic, step->budget);
    if (!error) {
        Search inner = search_begin(&best, search->random, search->solve, step->budget);
        inner.without = search->without;
        error = solve_one_side(method, &inner, step);
        search_end(&inner);
    }
    bool stands = !error && incumbent_exists(&best);
    incumbent_close(&best);
    model_free(&elastic);

    int broken = 0;
    for (int i = 0; stands && i < model->quadratic.count; i++)
        if (quadratic_row_violation(&model->quadratic, i, method->x) > FEASIBILITY_TOLERANCE)
            method->penalty[i] *= PENALTY_GROWTH, broken++;
    if (stands && broken == 0) {
        incumbent_offer(search->incumbent, method->x, "penalty", step->budget);
        error = search_complete(search, method->x, "penalty", step->budget, &(double){0});
    }
    /* A start that does not meet the linear rows gets one round for each side. */
    method->rounds =
        (stands ? broken == 0 : method->rounds > 0) || method->rounds > MOST_ROUNDS ? 0 : method->rounds + 1;
    step->confidence =
        incumbent_exists(search->incumbent) || !(stands || search->unfinished) ? 1 : FIRST_CONFIDENCE;
    return error;
}

const Strategy penalty_alternation = {
    .applies = applies, .open = open_penalties, .step = step, .state_size = sizeof(Penalties)};
