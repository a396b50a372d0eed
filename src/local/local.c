#include "local/search.h"

#include "model/domain.h"

#include <assert.h>

/* The first that fits repairs a start, so the kinds that keep the most rows come first. */
static const MoveKind *const move_kinds[MOVE_KINDS] = {&packing_moves,     &assignment_moves, &one_hot_moves,
                                                       &cardinality_moves, &relocation_moves, &knapsack_moves,
                                                       &flip_moves,        &cycle_moves};

/* A tabu step scans all the variables, so a descent takes n² ticks. Where that is more than this many
 * passes over the model, tabu search waits until annealing has had as much. */
#define LONGEST_FIRST_DESCENT 200
/* Multilevel annealing pays for every coupling in every sweep, and has levels to set up. So it is for
 * models of at most this mean degree, and at least this size. */
#define MULTILEVEL_DEGREE 300.0
#define MULTILEVEL_LEAST_SIZE 40

/* Restricts the model to its free binaries, unless it has nothing else. */
static mbqp_error open_free_part(Local *local, const Budget *budget)
{
    const Model *model = local->outer->model;
    Domain domain;
    mbqp_error error = domain_open(&domain, model, budget);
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

/* Gives a walk to each kind of move that fits the model, and to flips in any case: with their weights on the
 * rows they are the best at finding a first solution. A dense stable set needs only its own moves. */
static mbqp_error open_walkers(Local *local, const Budget *budget)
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
    for (int k = 0; !error && k < MOVE_KINDS; k++) {
        if (local->structure.packs_densely && move_kinds[k] != &packing_moves) continue;
        for (int i = 0; i < model->m; i++) kept[i] = false;
        local->fits[k] = move_kinds[k]->fits(&local->structure, &local->landscape, kept);
        if (!local->fits[k] && move_kinds[k] != &flip_moves) continue;
        Walker *walker = local->walkers[k] = NEW(arena, Walker, 1);
        error = walker ? walk_prepare(&walker->walk, &local->landscape, kept, &local->random, arena)
                       : MBQP_ERROR_MEMORY;
        if (error) break;
        walker->kind = move_kinds[k];
        walker->state = walker->kind->open(&local->structure, &walker->walk, arena);
        error = arena_error(arena);
    }
    budget_charge(budget, 10 * model_size(model) + 20 * local->landscape.noise_size);
    return error;
}

mbqp_error local_open(Local **opened, Incumbent *incumbent, bool recombines, Random *random,
                      const Budget *budget)
{
    assert(local_accepts(incumbent->model));
    Arena arena = budget_arena(budget);
    Local *local = *opened = NEW(&arena, Local, 1);
    if (!local) return MBQP_ERROR_MEMORY;
    *local = (Local){.outer = incumbent,
                     .recombines = recombines,
                     .known = INFINITY,
                     .random = {random_bits(random)},
                     .arena = arena};
    mbqp_error error = open_free_part(local, budget);
    if (!error && local->incumbent) error = open_walkers(local, budget);
    if (!error) return MBQP_OK;
    local_close(local);
    *opened = NULL;
    return error;
}

void local_close(Local *local)
{
    if (!local) return;
    subproblem_close(&local->free_part);
    arena_free(&local->arena);
}

bool local_offers(const Local *local, LocalMethod method, int kind)
{
    if (!local->walkers[kind] || (!local->fits[kind] && incumbent_exists(local->outer))) return false;
    if (method == LOCAL_TABU) return move_kinds[kind]->tabu_name != NULL;
    if (method == LOCAL_ANNEALING) return move_kinds[kind]->annealing_name != NULL;
    const Model *model = local->incumbent->model;
    return model->m == 0 && model->n >= MULTILEVEL_LEAST_SIZE &&
           sparse_nonzeros(&model->H) <= MULTILEVEL_DEGREE * model->n;
}

bool local_packs(const Local *local)
{
    return local->structure.packs;
}

double local_tabu_delay(const Local *local)
{
    const Model *model = local->incumbent->model;
    double descent = (double)model->n * model->n;
    bool can_anneal = false;
    for (int kind = 0; kind < MOVE_KINDS; kind++) can_anneal |= local_offers(local, LOCAL_ANNEALING, kind);
    return can_anneal && descent > LONGEST_FIRST_DESCENT * model_size(model) ? descent : 0;
}
