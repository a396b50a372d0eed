/* Large neighbourhood search: fix most integers at their values in a good solution, the centre, and let the
 * tree solve the sub-MBQP of the rest. It moves where flips and swaps are stuck, in models with many rows or
 * with continuous variables. The strategies differ in what they free:
 *
 *     neighbourhood   variables that are close in the graph of the rows and products
 *                     (GINS; Maher and others, "The SCIP Optimization Suite 4.0", 2017)
 *     crossover       first the integers on which a second solution differs (Rothberg, 2007)
 *     rins            first those on which the shared relaxed point does (Danna, Rothberg and Le Pape,
 *                     2005); then their neighbours in variant 0, and the core of the problem in variant 1
 *
 * The variables are put in order of nearness, and then fixed from the far end, with propagation, until few
 * enough are free. So the size is that of the sub-MBQP itself, whatever the rows imply. It adapts as in
 * Hendel's ALNS (2022): it grows when the tree solves the sub-MBQP, and shrinks when the tree achieves
 * nothing. */
#include "heuristics/neighbourhood.h"

#include "base/sort.h"
#include "heuristics/strategy.h"
#include "linalg/vector.h"

/* In free integers. The size adapts within a few steps, so these hardly matter. */
#define FIRST_SIZE 40
#define SMALLEST_SIZE 8
/* A sub-MBQP that was solved in this share of its step was far too small, and the next is larger by this
 * factor. */
#define EASY_SHARE 0.25
#define EASY_GROWTH 1.5
/* All disagreements are freed if they are at most this many times the size. */
#define GUIDE_ALLOWANCE 3
/* A relaxed value that is this near to the centre's agrees with it. */
#define AGREEMENT 0.02
/* After so many steps that find nothing new, the walk jumps to a random variable. */
#define MOST_FAILED_STEPS 100
/* How far along a row a step looks for a variable that is 1. */
#define LONGEST_LOOK 200

typedef struct {
    const Model *model;
    const double *centre;
    int *order, *place; /* a permutation that begins with the near variables, and its inverse */
    int near, near_integers;
    bool *counted; /* n: room for count_fixed_integers */
    Random *random;
} Nearness;

/* Returns false if xⱼ is near already. */
static bool make_near(Nearness *nearness, int j)
{
    int from = nearness->place[j], to = nearness->near;
    if (from < to) return false;
    int displaced = nearness->order[to];
    nearness->order[from] = displaced, nearness->place[displaced] = from;
    nearness->order[to] = j, nearness->place[j] = to;
    nearness->near++;
    nearness->near_integers += is_integer(nearness->model, j);
    return true;
}

/* A random variable of a row. Every other time it is one that is not 0 in the centre: those may be rare,
 * and little moves without them. */
static int pick_in_row(const Nearness *nearness, const Sparse *matrix, int i)
{
    int length = sparse_row_length(matrix, i), at = random_below(nearness->random, length);
    int looks = random_chance(nearness->random, 0.5) ? smaller_int(length, LONGEST_LOOK) : 0;
    const int *variables = matrix->index + matrix->start[i];
    while (looks-- > 0 && nearness->centre[variables[at]] == 0) at = at + 1 < length ? at + 1 : 0;
    return variables[at];
}

/* A random variable of a quadratic row. */
static int pick_in_quadratic_row(const Nearness *nearness, int i)
{
    const QuadraticRows *rows = &nearness->model->quadratic;
    int products = rows->start[i + 1] - rows->start[i];
    int at = random_below(nearness->random, products + sparse_row_length(&rows->linear, i));
    if (at >= products) return pick_in_row(nearness, &rows->linear, i);
    Triplet product = rows->products[rows->start[i] + at];
    return random_chance(nearness->random, 0.5) ? product.row : product.column;
}

/* A variable that shares a product or a row with a near one. The shorter of two rows is the closer tie. */
static int step(const Nearness *nearness)
{
    const Model *model = nearness->model;
    Random *random = nearness->random;
    int j = nearness->order[random_below(random, nearness->near)];
    int rows = sparse_row_length(&model->At, j), products = sparse_row_length(&model->H, j);
    const Sparse *rows_of = &model->quadratic.rows_of;
    int quadratic = quadratic_rows_with(&model->quadratic, j);
    if (quadratic > 0 && random_below(random, quadratic + rows + (products > 0)) < quadratic)
        return pick_in_quadratic_row(nearness,
                                     rows_of->index[rows_of->start[j] + random_below(random, quadratic)]);
    if (products > 0 && (rows == 0 || random_chance(random, 0.5))) return pick_in_row(nearness, &model->H, j);
    if (rows == 0) return j;
    int one = model->At.index[model->At.start[j] + random_below(random, rows)];
    int other = model->At.index[model->At.start[j] + random_below(random, rows)];
    bool shorter = sparse_row_length(&model->A, one) <= sparse_row_length(&model->A, other);
    return pick_in_row(nearness, &model->A, shorter ? one : other);
}

static void grow(Nearness *nearness, int integers, const Budget *budget)
{
    int failures = 0;
    while (nearness->near_integers < integers && nearness->near < nearness->model->n) {
        bool jumps = nearness->near == 0 || failures >= MOST_FAILED_STEPS;
        failures =
            make_near(nearness, jumps ? nearness->order[nearness->near] : step(nearness)) ? 0 : failures + 1;
        budget_charge(budget, 60);
    }
}

/* Returns the number of integers to leave free. */
static int order_by_nearness(Nearness *nearness, const double *guide, int size, const Budget *budget)
{
    const Model *model = nearness->model;
    for (int j = 0; j < model->n; j++) nearness->order[j] = j;
    random_shuffle(nearness->random, nearness->order, model->n);
    for (int t = 0; t < model->n; t++) nearness->place[nearness->order[t]] = t;
    for (int t = 0; guide && t < model->n; t++) {
        int j = nearness->order[t];
        if (is_integer(model, j) && fabs(guide[j] - nearness->centre[j]) > AGREEMENT) make_near(nearness, j);
    }
    size = larger_int(size, smaller_int(nearness->near_integers, GUIDE_ALLOWANCE * size));
    grow(nearness, size, budget);
    budget_charge(budget, 15.0 * model->n);
    return size;
}

/* RINS with no walk: the integers by how far the relaxed point is from the centre, times a random factor.
 * Those that agree then follow by reduced cost, so this frees the core of the problem. */
static void order_by_disagreement(Nearness *nearness, const double *guide, double *key, const Budget *budget)
{
    const Model *model = nearness->model;
    for (int j = 0; j < model->n; j++) {
        nearness->order[j] = j;
        key[j] = -fabs(guide[j] - nearness->centre[j]) * ranking_noise(nearness->random, budget);
    }
    sort_by_key(nearness->order, model->n, key);
    budget_charge(budget, 150.0 * model->n);
}

/* In a one-hot row the 1 fixes the zeros by propagation. Leaving them to it frees whole groups: on an
 * assignment, a smaller assignment. */
static void mark_one_hot_zeros(const Model *model, const double *centre, bool *postponed)
{
    const Sparse *A = &model->A;
    for (int i = 0; i < model->m; i++) {
        bool one_hot = model->row_lower[i] == model->row_upper[i];
        for (int k = A->start[i]; one_hot && k < A->start[i + 1]; k++)
            one_hot = is_binary(model, A->index[k]) && A->value[k] == model->row_upper[i];
        for (int k = A->start[i]; one_hot && k < A->start[i + 1]; k++)
            postponed[A->index[k]] = centre[A->index[k]] == 0;
    }
}

/* A general integer may be on the trail several times, and `counted` (n, all false) is room to note that. */
static int count_fixed_integers(const Domain *box, int since, bool *counted)
{
    int count = 0;
    for (int t = since; t < box->changes; t++) {
        int j = box->trail[t].variable;
        count += is_integer(box->model, j) && domain_is_fixed(box, j) && !counted[j];
        counted[j] = true;
    }
    for (int t = since; t < box->changes; t++) counted[box->trail[t].variable] = false;
    return count;
}

/* A fixing that would leave less than half of the size is taken back. */
static void fix_from_the_far_end(Domain *box, const Nearness *nearness, const bool *postponed, int size,
                                 const Budget *budget)
{
    const Model *model = box->model;
    int unfixed = 0;
    for (int j = 0; j < model->n; j++) unfixed += is_integer(model, j) && !domain_is_fixed(box, j);
    for (int pass = 0; pass < 2; pass++)
        for (int t = model->n - 1; t >= 0 && unfixed > size; t--) {
            int j = nearness->order[t], before = box->changes;
            if (is_continuous(model, j) || postponed[j] != pass || domain_is_fixed(box, j)) continue;
            if (t % 16 == 0 && budget_exhausted(budget)) return;
            domain_try_fix(box, j, nearness->centre[j], budget);
            int fixed = count_fixed_integers(box, before, nearness->counted);
            if (2 * (unfixed - fixed) >= size)
                unfixed -= fixed;
            else
                domain_undo(box, before);
        }
}

mbqp_error fix_far_integers(Domain *box, const double *centre, const double *guide, bool walks, int size,
                            Random *random, const Budget *budget)
{
    const Model *model = box->model;
    Arena scratch = budget_arena(budget);
    Nearness nearness = {model,
                         centre,
                         NEW(&scratch, int, model->n),
                         NEW(&scratch, int, model->n),
                         .counted = NEW(&scratch, bool, model->n),
                         .random = random};
    bool *postponed = NEW(&scratch, bool, model->n);
    double *key = NEW(&scratch, double, walks ? 0 : model->n);
    mbqp_error error = arena_error(&scratch);
    if (!error) {
        if (walks)
            size = order_by_nearness(&nearness, guide, size, budget);
        else
            order_by_disagreement(&nearness, guide, key, budget);
        if (!guide) mark_one_hot_zeros(model, centre, postponed);
        domain_propagate(box, budget);
        fix_from_the_far_end(box, &nearness, postponed, size, budget);
    }
    arena_free(&scratch);
    return error;
}

double adapted_size(const Model *model, double size, SubMbqpOutcome outcome, double began,
                    const Budget *budget)
{
    const Parameters *tuned = tuning(budget);
    bool was_easy = budget_spent(budget) - began < EASY_SHARE * (budget->tick_limit - began);
    size *= outcome.solved  ? (was_easy ? EASY_GROWTH : tuned->neighbourhood_growth)
            : outcome.found ? 1
                            : tuned->neighbourhood_shrinkage;
    return larger(smaller(size, model->integers), SMALLEST_SIZE);
}

/* The centre is the incumbent or, as often, a member of the pool that is behind it by less than the gap.
 * Whatever beats it is offered. */
static mbqp_error search_around(Search *search, const double *guide, Step *step)
{
    const Model *model = search->model;
    const Budget *budget = step->slice;
    double *size = step->state, began = budget_spent(budget);
    if (*size == 0) *size = FIRST_SIZE;
    const Incumbent *incumbent = search->incumbent;
    const double *centre = search->parents[0];
    double objective = model_objective(model, centre), best = incumbent->best.objective;
    if (best < objective &&
        (objective - best > best - incumbent->proved.bound || random_chance(search->random, 0.5))) {
        centre = incumbent->best.x;
        objective = best;
    }
    /* Local search has usually been stuck at the centre already, so the tree does better alone. */
    SubMbqp settings = {.cutoff = objective, .gap = search_worthwhile_gain(search, budget), .presolve = true};
    SubMbqpOutcome outcome = {0};
    Domain box;
    mbqp_error error = domain_open(&box, model, budget);
    if (!error)
        error = fix_far_integers(&box, centre, guide, step->variant == 0, (int)*size, search->random, budget);
    if (!error) error = fix_settled_continuous(search, &box, centre, budget);
    if (!error) error = solve_sub_mbqp(search, &box, settings, budget, &outcome);
    domain_close(&box);
    *size = adapted_size(model, *size, outcome, began, budget);
    return error;
}

static bool applies(const Search *search, int variant)
{
    (void)variant;
    return search->parents[0] && search->model->integers > 0;
}

static mbqp_error neighbourhood_step(Search *search, Step *step)
{
    return search_around(search, NULL, step);
}

static mbqp_error crossover_step(Search *search, Step *step)
{
    return search_around(search, search->parents[1], step);
}

const Strategy neighbourhood_search = {
    .applies = applies, .step = neighbourhood_step, .state_size = sizeof(double)};
static bool rins_applies(const Search *search, int variant)
{
    return applies(search, variant) && search->relaxed;
}

static mbqp_error rins_step(Search *search, Step *step)
{
    Arena scratch = budget_arena(step->budget);
    double *guide = NEW(&scratch, double, search->model->n);
    if (!guide) return MBQP_ERROR_MEMORY;
    search_draw_guide(search, guide, step->budget);
    mbqp_error error = search_around(search, guide, step);
    arena_free(&scratch);
    return error;
}

const Strategy rins = {.applies = rins_applies, .step = rins_step, .state_size = sizeof(double)};
const Strategy crossover = {.applies = applies, .step = crossover_step, .state_size = sizeof(double)};
