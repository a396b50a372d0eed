/* Iterated local search (Lourenço, Martin and Stützle, 2003) over the integers of a mixed model. The value of
 * an assignment is the optimum of its fixed-integer subproblem.
 *
 * An iteration perturbs the base solution by a few random moves, and then descends by tabu search (Glover,
 * 1989) until that stops paying. Its best point becomes the base unless it is worse. A tabu step solves the
 * subproblem for the few moves with the best forecasts (moves.h), and takes the first that gains, or else the
 * one that loses least.
 *
 * With quadratic rows a local solve may end short of them. Its violation then ranks the assignment, behind
 * all that have solutions, and its multipliers point the way back. */
#include "heuristics/strategy.h"
#include "linalg/vector.h"

/* The slots of a hash table of the assignments that have been solved, in which a newcomer replaces the one
 * before. */
enum { MEMOS = 1 << 14 };
/* A step solves for at most so many moves, or the second number at the iteration's best point. One with no
 * solution is found out sooner, and counts half. */
#define TRIALS 8
#define TRIALS_AT_BEST 40
/* Away from the best point a step also stops at a move whose forecast is worse than the best move so far by
 * this many times the mean error of the forecasts. */
#define FORECAST_DOUBT 8
/* The running means of that error and of a failed move's loss span about so many moves; it hardly matters. */
#define MEAN_SPAN 25
/* The tabu tenure: a flip may not be undone for up to this many steps. */
#define LONGEST_TENURE 4
/* An iteration ends after this many steps with no new best. */
#define PATIENCE 25
/* The perturbation's strength, in moves, grows after a descent that returns to the base, and shrinks after
 * one that does not. Each iteration since the base last improved adds the last number to it. */
#define LEAST_STRENGTH 2
#define STRENGTH_GROWTH 1.4
#define STRENGTH_DECAY 0.85
#define STRENGTH_PER_FAILURE 0.4
/* After this many iterations with no gain, a worse solution becomes the base. */
#define MOST_FAILURES 30
/* The walk only creeps until it has had a solve for every so many integers, and its confidence is that much
 * lower. */
#define WALK_COVERAGE 10
#define LEAST_CONFIDENCE 0.3
/* With no solution yet it has this much, since it is then often a few moves from one. */
#define REPAIR_CONFIDENCE 3
/* The value of an assignment for each unit of violation. It puts the least of them beyond MODEL_INFINITY. */
#define VIOLATION_PRICE 1e30

mbqp_error mixed_walk_open(MixedWalk *walk, Incumbent *incumbent, Random *random, const Budget *budget)
{
    const Model *model = incumbent->model;
    *walk = (MixedWalk){.incumbent = incumbent,
                        .random = random,
                        .strength = LEAST_STRENGTH,
                        .objective = INFINITY,
                        .least_seen = INFINITY,
                        .best_objective = INFINITY,
                        .base_objective = INFINITY,
                        .arena = budget_arena(budget)};
    walk->trial = NEW(&walk->arena, double, model->n);
    walk->last_entry = NEW(&walk->arena, double, model->n);
    walk->best = NEW(&walk->arena, double, model->n);
    walk->base = NEW(&walk->arena, double, model->n);
    walk->memos = NEW(&walk->arena, Memo, MEMOS);
    mbqp_error error = arena_error(&walk->arena);
    if (!error) error = fixed_integer_open(&walk->subproblem, model, budget);
    if (!error) error = moves_open(&walk->list, model, budget);
    return error;
}

void mixed_walk_close(MixedWalk *walk)
{
    fixed_integer_close(&walk->subproblem);
    arena_free(&walk->list.arena);
    arena_free(&walk->arena);
}

/* By more than the engines' tolerance. */
static bool gains(double objective, double before)
{
    return objective + IPM_TOLERANCE * fabs(objective) < before;
}

/* Never 0, which is what an empty memo holds. */
static uint64_t hash_integers(const Model *model, const double *x)
{
    uint64_t hash = value_hash(model->n, 1);
    for (int j = 0; j < model->n; j++)
        if (is_integer(model, j)) hash ^= value_hash(j, x[j]);
    return hash;
}

/* Solves for the integers of x. A new best is solved for once more, to all digits, and counts only if the
 * incumbent takes it. Without a solution, the objective is INFINITY. */
static mbqp_error evaluate(MixedWalk *walk, const double *x, Demand demand, const char *source,
                           const Budget *budget, Completion *result)
{
    FixedInteger *subproblem = &walk->subproblem;
    *result = NO_SOLUTION;
    if (!fixed_integer_fix(subproblem, x, budget)) return MBQP_OK;
    walk->solves++;
    mbqp_error error = fixed_integer_solve(subproblem, demand, budget, result);
    if (error || !gains(result->objective, walk->incumbent->best.objective)) {
        if (subproblem->violation < INFINITY) result->objective = VIOLATION_PRICE * subproblem->violation;
        return error;
    }
    bool rough = !subproblem->linear && !subproblem->separable;
    result->objective = incumbent_offer(walk->incumbent, subproblem->x, source, budget);
    if ((rough || result->objective == INFINITY) && !budget_exhausted(budget)) {
        error = fixed_integer_solve(subproblem,
                                    (Demand){INFINITY, true, !has_quadratic_rows(subproblem->model), true},
                                    budget, result);
        if (!error && result->objective < INFINITY)
            result->objective = incumbent_offer(walk->incumbent, subproblem->x, source, budget);
    }
    if (result->status == COMPLETION_UNBOUNDED && result->objective < INFINITY)
        incumbent_offer_ray(walk->incumbent, subproblem->x, subproblem->ray, budget);
    return error;
}

/* Moves to the solution that the subproblem holds. */
static void move_to_solution(MixedWalk *walk, double objective, const Budget *budget)
{
    const Model *model = walk->list.model;
    moves_forecast(&walk->list, &walk->subproblem, budget);
    walk->objective = objective;
    walk->least_seen = smaller(walk->least_seen, objective);
    walk->hash = hash_integers(model, walk->list.x);
    walk->memos[walk->hash % MEMOS] = (Memo){walk->hash, objective, walk->iteration};
    if (walk->perturbations_left > 0 || !gains(objective, walk->best_objective)) return;
    vector_copy(model->n, walk->list.x, walk->best);
    walk->best_objective = objective;
    walk->last_gain = walk->step;
}

static void update_base(MixedWalk *walk)
{
    bool better = gains(walk->best_objective, walk->base_objective);
    walk->failures = better ? 0 : walk->failures + 1;
    if (walk->best_objective == INFINITY) return;
    if (gains(walk->base_objective, walk->best_objective) && walk->failures < MOST_FAILURES) return;
    vector_copy(walk->list.model->n, walk->best, walk->base);
    walk->base_objective = walk->best_objective;
    if (walk->failures >= MOST_FAILURES) walk->failures = 0;
}

static mbqp_error begin_iteration(MixedWalk *walk, const double *x, int perturbations, const char *source,
                                  const Budget *budget)
{
    Completion result;
    mbqp_error error = evaluate(walk, x, (Demand){.cutoff = INFINITY}, source, budget, &result);
    walk->entered_at = result.objective < MODEL_INFINITY ? result.objective : INFINITY;
    /* A start from outside the rows has to be the best that the walk has seen, or its own base. */
    bool is_poor = result.objective >= larger(MODEL_INFINITY, x == walk->base ? INFINITY : walk->least_seen);
    if (error || is_poor) return error;
    walk->iteration++;
    walk->step += LONGEST_TENURE;
    walk->perturbations_left = perturbations;
    walk->last_gain = walk->step + perturbations;
    if (walk->best_objective < walk->base_objective) update_base(walk);
    walk->best_objective = INFINITY;
    move_to_solution(walk, result.objective, budget);
    return MBQP_OK;
}

/* A local solve that has just failed from the same point is too dear to repeat. */
mbqp_error mixed_walk_enter(MixedWalk *walk, const double *x, const char *source, const Budget *budget)
{
    const Model *model = walk->list.model;
    bool repeated = has_quadratic_rows(model) && walk->entered_at == INFINITY;
    for (int j = 0; has_quadratic_rows(model) && j < model->n; j++) {
        repeated &= walk->last_entry[j] == x[j];
        walk->last_entry[j] = x[j];
    }
    return repeated ? MBQP_OK : begin_iteration(walk, x, 0, source, budget);
}

static mbqp_error try_move(MixedWalk *walk, int move, double cutoff, const Budget *budget, Completion *result)
{
    const MoveList *list = &walk->list;
    const int *flips = list->pool + list->moves[move].start;
    vector_copy(list->model->n, list->x, walk->trial);
    for (int k = 0; k < list->moves[move].length; k++) walk->trial[flips[k]] += list->direction[flips[k]];
    return evaluate(walk, walk->trial, (Demand){.cutoff = cutoff, .nearby = true}, "mixed-walk", budget,
                    result);
}

/* A solve that was cut off is remembered by its bound. */
static mbqp_error remember(MixedWalk *walk, int move, Completion result, const Budget *budget)
{
    uint64_t hash = walk->hash ^ walk->list.moves[move].hash;
    double objective =
        result.objective == INFINITY && isfinite(result.bound) ? result.bound : result.objective;
    double change =
        larger(objective, walk->objective) < MODEL_INFINITY ? objective - walk->objective : INFINITY;
    walk->memos[hash % MEMOS] = (Memo){hash, objective, 0};
    if (isfinite(change) && change > 0) walk->mean_loss += (change - walk->mean_loss) / MEAN_SPAN;
    if (isfinite(change))
        walk->mean_error += (larger(0, walk->list.change[move] - change) - walk->mean_error) / MEAN_SPAN;
    bool learned = false;
    mbqp_error error = MBQP_OK;
    if (result.status == COMPLETION_INFEASIBLE)
        error = moves_learn_cut(&walk->list, &walk->subproblem, budget, &learned);
    if (!learned) moves_learn(&walk->list, move, isfinite(change) ? change : walk->mean_loss);
    return error;
}

/* The move that a step has settled on so far. */
typedef struct {
    int move; /* −1 if none */
    double objective;
    bool in_subproblem; /* it was the last to be solved for */
} BestMove;

static mbqp_error choose_move(MixedWalk *walk, const Budget *slice, const Budget *budget, BestMove *choice)
{
    const MoveList *list = &walk->list;
    *choice = (BestMove){-1, INFINITY, false};
    bool at_best = !gains(walk->best_objective, walk->objective);
    double trials = at_best ? TRIALS_AT_BEST : TRIALS;
    for (int rank = 0; rank < list->count && trials > 0; rank++) {
        int move = list->order[walk->perturbations_left > 0 ? random_below(walk->random, list->count) : rank];
        if (!at_best &&
            walk->objective + list->change[move] - FORECAST_DOUBT * walk->mean_error > choice->objective)
            break;
        uint64_t hash = walk->hash ^ list->moves[move].hash;
        const Memo *memo = &walk->memos[hash % MEMOS];
        bool known = memo->hash == hash;
        if (known && memo->visited_in == walk->iteration) continue;
        Completion result = {.objective = memo->objective};
        if (!known) {
            mbqp_error error = try_move(walk, move, choice->objective, budget, &result);
            if (error || budget_exhausted(budget)) return error;
            error = remember(walk, move, result, budget);
            if (error) return error;
            choice->in_subproblem = false;
            trials -= result.status == COMPLETION_INFEASIBLE ? 0.5 : 1;
        }
        if (result.objective < choice->objective) *choice = (BestMove){move, result.objective, !known};
        if (gains(choice->objective, walk->perturbations_left > 0 ? INFINITY : walk->objective)) break;
        if (!known && budget_exhausted(slice))
            return MBQP_ERROR_STOPPED; /* the memos keep what it has learnt */
    }
    return MBQP_OK;
}

static mbqp_error take_step(MixedWalk *walk, const Budget *slice, const Budget *budget)
{
    MoveList *list = &walk->list;
    BestMove choice;
    moves_generate(list, walk->step, walk->random, budget);
    mbqp_error error = choose_move(walk, slice, budget, &choice);
    Completion result = {.objective = choice.objective};
    if (error || budget_exhausted(budget)) return error == MBQP_ERROR_STOPPED ? MBQP_OK : error;
    if (choice.move >= 0 && !choice.in_subproblem)
        error = try_move(walk, choice.move, INFINITY, budget, &result);
    walk->step++;
    /* The random moves of a strong perturbation are held longer, so that their neighbours adapt to them. */
    int tenure = (int)larger(LONGEST_TENURE, walk->perturbations_left > 0 ? 2 * walk->strength : 0);
    walk->perturbations_left -= walk->perturbations_left > 0;
    if (error || result.objective == INFINITY) return error;
    const int *flips = list->pool + list->moves[choice.move].start;
    for (int k = 0; !gains(result.objective, walk->objective) && k < list->moves[choice.move].length; k++)
        list->tabu_until[flips[k]] = walk->step + random_between(walk->random, 1, tenure);
    move_to_solution(walk, result.objective, budget);
    return MBQP_OK;
}

static mbqp_error next_iteration(MixedWalk *walk, const Budget *budget)
{
    bool returned = !gains(walk->best_objective, walk->base_objective) &&
                    !gains(walk->base_objective, walk->best_objective);
    walk->strength = clamp(walk->strength * (returned ? STRENGTH_GROWTH : STRENGTH_DECAY), LEAST_STRENGTH,
                           LEAST_STRENGTH + walk->list.model->integers / 4.0);
    update_base(walk);
    walk->best_objective = INFINITY;
    walk->last_gain = walk->step;
    int least = 1 + (int)(walk->strength / 4);
    int most = (int)(walk->strength + STRENGTH_PER_FAILURE * walk->failures);
    return begin_iteration(walk, walk->base, random_between(walk->random, least, most), "mixed-walk", budget);
}

static bool applies(const Search *search, int variant)
{
    (void)variant;
    bool has_start =
        incumbent_exists(search->incumbent) ||
        (search->walk.incumbent && has_quadratic_rows(search->model) && search->walk.objective < INFINITY);
    return search->model->integers < search->model->n && has_start;
}

/* It first takes up the incumbent, if another strategy has improved that. */
static mbqp_error step(Search *search, Step *step)
{
    mbqp_error error = search_open_walk(search, step->budget);
    MixedWalk *walk = &search->walk;
    const Solution *best = &search->incumbent->best;
    if (!error && gains(best->objective, walk->least_seen)) {
        walk->least_seen = best->objective;
        error = mixed_walk_enter(walk, best->x, "completion", step->budget);
    }
    while (!error && walk->objective < INFINITY && !budget_exhausted(step->slice) &&
           !incumbent_is_final(walk->incumbent))
        error = walk->step - walk->last_gain > PATIENCE ? next_iteration(walk, step->budget)
                                                        : take_step(walk, step->slice, step->budget);
    double coverage = WALK_COVERAGE * (double)walk->solves / (search->model->integers + 1);
    step->confidence =
        incumbent_exists(walk->incumbent) ? clamp(coverage, LEAST_CONFIDENCE, 1) : REPAIR_CONFIDENCE;
    return error;
}

const Strategy mixed_local_search = {.applies = applies, .step = step};
