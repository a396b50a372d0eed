#include "local/local.h"

#include "base/effort.h"
#include "local/runs.h"
#include "local/spins/multilevel.h"
#include "model/domain.h"
#include "model/elite.h"
#include "model/subproblem.h"

static const MoveKind *const move_kinds[] = {&cardinality_moves, &assignment_moves, &one_hot_moves,
                                             &knapsack_moves,    &relocation_moves, &flip_moves,
                                             &chain_moves};
enum { KINDS = sizeof move_kinds / sizeof *move_kinds };

#define BASE_WEIGHT 0.04
/* The first runs last this many passes over the model. */
#define FIRST_TABU_PASSES 10
#define FIRST_ANNEALING_PASSES 40
/* A later run lasts at most this share of all the work of its strategy so far. */
#define TABU_GROWTH 0.01
#define ANNEALING_GROWTH 0.3
/* The pool starts afresh after this many tabu runs in a row that did not get into it. */
#define STALE_RUNS 25
/* Multilevel annealing pays for every coupling in every sweep, so it is for sparse models. */
#define MULTILEVEL_DEGREE 300
#define MULTILEVEL_LEAST_SIZE 40

typedef struct {
    unsigned part; /* LOCAL_TABU, LOCAL_ANNEALING or LOCAL_MULTILEVEL */
    Walker *walker;
} Runner;

struct Local {
    Incumbent *outer;
    Subproblem free_part; /* open if the model has fixed or continuous variables */
    Incumbent *incumbent; /* of the model that is searched */
    unsigned parts;
    Landscape landscape;
    Structure structure;
    Walker walkers[KINDS];
    Multilevel multilevel;
    Runner runners[MOST_STRATEGIES];
    Effort effort;
    Elite elite;
    int stale_runs;
    double *x; /* n: the next run's start */
    Random random;
    Arena arena;
};

/* Restricts the model to its free binaries, unless it has nothing else. */
static mbqp_error open_free_part(Local *local, const double *continuous, const Budget *budget)
{
    const Model *model = local->outer->model;
    Domain domain;
    mbqp_error error = domain_open(&domain, model, budget);
    for (int j = 0; !error && j < model->n; j++) {
        double value = clamp(continuous ? continuous[j] : 0, model->lower[j], model->upper[j]);
        if (!model->binary[j]) domain_tighten(&domain, j, value, value);
    }
    bool feasible = !error && domain_propagate(&domain, budget);
    if (!error) error = arena_error(&domain.arena);
    bool all_free = true;
    for (int j = 0; feasible && j < model->n; j++) all_free &= !domain_is_fixed(&domain, j);
    if (!error && feasible && !all_free)
        error = subproblem_open(&local->free_part, local->outer, domain.lower, domain.upper, budget);
    if (!error && feasible) local->incumbent = all_free ? local->outer : &local->free_part.incumbent;
    domain_close(&domain);
    return error;
}

static void add_runner(Local *local, unsigned part, Walker *walker)
{
    if (local->parts & part) local->runners[effort_add(&local->effort, BASE_WEIGHT)] = (Runner){part, walker};
}

static mbqp_error open_walker(Local *local, const MoveKind *kind, Walker *walker, bool *kept)
{
    for (int i = 0; i < local->incumbent->model->m; i++) kept[i] = false;
    if (!kind->fits(&local->structure, &local->landscape, kept)) return MBQP_OK;
    mbqp_error error = walk_prepare(&walker->walk, &local->landscape, kept, &local->random, &local->arena);
    if (error) return error;
    walker->kind = kind;
    walker->state = kind->open(&local->structure, &walker->walk, &local->arena);
    if (kind->tabu_step) add_runner(local, LOCAL_TABU, walker);
    if (kind->sweep) add_runner(local, LOCAL_ANNEALING, walker);
    if (kind == &flip_moves && local->structure.shape == ROWS_NONE &&
        walker->walk.n >= MULTILEVEL_LEAST_SIZE &&
        sparse_nonzeros(&local->incumbent->model->H) <= MULTILEVEL_DEGREE * (double)walker->walk.n)
        add_runner(local, LOCAL_MULTILEVEL, walker);
    return arena_error(&local->arena);
}

static mbqp_error open_runners(Local *local, const Budget *budget)
{
    const Model *model = local->incumbent->model;
    Arena *arena = &local->arena;
    local->x = NEW(arena, double, model->n);
    bool *kept = NEW(arena, bool, model->m);
    mbqp_error error = elite_open(&local->elite, model, arena);
    if (!error && model->n == 0) {
        incumbent_offer(local->incumbent, local->x, "propagation", budget);
        return MBQP_OK;
    }
    if (!error) error = landscape_open(&local->landscape, model, &local->random, arena);
    if (!error) error = structure_read(&local->structure, model, arena);
    for (int k = 0; !error && k < KINDS; k++)
        error = open_walker(local, move_kinds[k], &local->walkers[k], kept);
    budget_charge(budget, 10 * model_size(model) + 20 * local->landscape.noise_size);
    return error;
}

mbqp_error local_open(Local **local, Incumbent *incumbent, const double *continuous, unsigned parts,
                      Random *random, const Budget *budget)
{
    Arena arena = budget_arena(budget);
    Local *search = *local = NEW(&arena, Local, 1);
    if (!search) return MBQP_ERROR_MEMORY;
    search->arena = arena;
    search->outer = incumbent;
    search->parts = parts;
    search->random = (Random){random_bits(random)};
    mbqp_error error = open_free_part(search, continuous, budget);
    return error || !search->incumbent ? error : open_runners(search, budget);
}

void local_close(Local *local)
{
    if (!local) return;
    subproblem_close(&local->free_part);
    arena_free(&local->arena);
}

bool local_is_idle(const Local *local)
{
    return local->effort.count == 0;
}

/* Sets local->x to the searched model's part of a point. */
static void take_point(Local *local, const double *x)
{
    if (local->incumbent == local->outer)
        vector_copy(local->outer->model->n, x, local->x);
    else
        subproblem_project(&local->free_part, x, local->x);
}

void local_adopt(Local *local, const double *x, double objective, const Budget *budget)
{
    if (local_is_idle(local)) return;
    take_point(local, x);
    if (elite_add(&local->elite, local->x, objective) && local->multilevel.spins)
        multilevel_adopt(&local->multilevel, local->x, budget);
    budget_charge(budget, ELITE_CAPACITY * local->elite.model->n);
}

/* A point with each entry uniform on [0, 1], or, once the pool has filled, a cross of two members: it has
 * what they share, and leaves the rest to chance. */
static void choose_start(Local *local, bool cross)
{
    int n = local->incumbent->model->n;
    for (int j = 0; j < n; j++) local->x[j] = random_uniform(&local->random);
    if (!cross) return;
    const double *first, *second;
    elite_pick_parents(&local->elite, &local->random, &first, &second);
    for (int j = 0; j < n; j++) local->x[j] = (first[j] + second[j] + local->x[j]) / 3;
}

static double log_uniform(Random *random, double low, double high)
{
    return low * pow(high / low, random_uniform(random));
}

static void tabu_from_start(Local *local, Walker *walker, double spent, const Budget *budget)
{
    double patience = larger(FIRST_TABU_PASSES * model_size(local->incumbent->model), TABU_GROWTH * spent);
    walker->walk.tenure_scale = 1 * log_uniform(&local->random, 0.5, 2.5);
    walker->kind->place(walker->state, &walker->walk, local->x);
    run_tabu(walker, patience, walker->kind->tabu_name, budget, local->incumbent);
}

static double annealing_ticks(Local *local, double spent)
{
    double longest = ANNEALING_GROWTH * spent;
    return larger(FIRST_ANNEALING_PASSES * model_size(local->incumbent->model),
                  log_uniform(&local->random, 0.1, 1) * longest);
}

/* Anneals from the melt, or reheats a member of the pool; then a short tabu search settles the result. */
static void anneal(Local *local, Walker *walker, double spent, const Budget *budget)
{
    double ticks = annealing_ticks(local, spent), heat = 1;
    if (local->elite.count > 0 && walker->freezing.hot > 0) {
        const double *member = local->elite.x[random_below(&local->random, local->elite.count)];
        vector_copy(walker->walk.n, member, local->x);
        if (random_chance(&local->random, 0.5)) heat = 0.4 + 0.5 * random_uniform(&local->random);
    } else {
        choose_start(local, false);
    }
    walker->kind->place(walker->state, &walker->walk, local->x);
    walker->walk.best_objective = INFINITY; /* the run's result is what it finds, not its start */
    run_annealing(walker, heat, ticks, budget, local->incumbent);
    if (walker->kind->tabu_step && (local->parts & LOCAL_TABU))
        run_tabu(walker, 0.1 * ticks, walker->kind->annealing_name, budget, local->incumbent);
}

static mbqp_error anneal_multilevel(Local *local, Walker *walker, double spent, const Budget *budget)
{
    Multilevel *search = &local->multilevel;
    mbqp_error error = search->spins
                           ? MBQP_OK
                           : multilevel_open(search, local->incumbent->model, &local->random, &local->arena);
    double ticks = larger(FIRST_ANNEALING_PASSES * model_size(local->incumbent->model), 0.2 * spent);
    if (!error) error = multilevel_run(search, ticks, budget, local->x);
    if (!error) walker->kind->place(walker->state, &walker->walk, local->x);
    return error;
}

/* Offers a run's best point to the pool and the incumbent, and judges the run. */
static Outcome collect(Local *local, const Walk *walk, double cutoff_before, const char *name,
                       const Budget *budget)
{
    if (walk->best_objective == INFINITY) return OUTCOME_POOR;
    Elite *elite = &local->elite;
    double resolution = local->landscape.resolution;
    bool good = elite->count == 0 || walk->best_objective <= elite->objective[elite->count / 4] + resolution;
    bool taken = elite_add(elite, walk->best, walk->best_objective);
    budget_charge(budget, ELITE_CAPACITY * walk->n);
    if (taken || walk->best_objective < local->incumbent->cutoff - resolution)
        incumbent_offer(local->incumbent, walk->best, name, budget);
    local->stale_runs = taken ? 0 : local->stale_runs + 1;
    if (local->stale_runs == STALE_RUNS) elite->count = 0;
    return local->incumbent->cutoff < cutoff_before - resolution ? OUTCOME_RECORD
           : good                                                ? OUTCOME_GOOD
                                                                 : OUTCOME_POOR;
}

mbqp_error local_run(Local *local, const double *start, const Budget *budget)
{
    if (local_is_idle(local)) return MBQP_OK;
    local->incumbent->cutoff = smaller(local->incumbent->cutoff, local->outer->cutoff);
    int turn = start ? 0 : effort_next(&local->effort);
    Runner runner = local->runners[turn];
    Walker *walker = runner.walker;
    double began = budget_spent(budget), cutoff = local->incumbent->cutoff,
           spent = local->effort.strategies[turn].spent;
    const char *name = "multilevel annealing";
    mbqp_error error = MBQP_OK;
    if (runner.part == LOCAL_TABU) {
        if (!start)
            choose_start(local, (local->parts & LOCAL_RECOMBINATION) &&
                                    local->elite.count >= ELITE_CAPACITY / 2 &&
                                    random_chance(&local->random, 0.9));
        else
            take_point(local, start);
        tabu_from_start(local, walker, spent, budget);
        name = walker->kind->tabu_name;
    } else if (runner.part == LOCAL_ANNEALING) {
        anneal(local, walker, spent, budget);
        name = walker->kind->annealing_name;
    } else {
        error = anneal_multilevel(local, walker, spent, budget);
    }
    if (error) return error;
    Outcome outcome = collect(local, &walker->walk, cutoff, name, budget);
    effort_record(&local->effort, turn, budget_spent(budget) - began, outcome);
    return MBQP_OK;
}

mbqp_error local_search(const Model *model, const double *start, Random *random, const Budget *budget,
                        Incumbent *incumbent)
{
    (void)model;
    Local *local;
    mbqp_error error = local_open(&local, incumbent, start, LOCAL_EVERYTHING, random, budget);
    if (!error) error = local_run(local, start, budget);
    while (!error && !local_is_idle(local) && !budget_exhausted(budget) && !incumbent_is_final(incumbent))
        error = local_run(local, NULL, budget);
    local_close(local);
    return error;
}
