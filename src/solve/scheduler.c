#include "solve/scheduler.h"

#include "linalg/vector.h"

#include <assert.h>

/* No step counts as shorter than this, so that one with nothing to do passes the turn on. */
#define SHORTEST_STEP 2e4
/* A strategy that has had less than this share of the work is paid as if it had had that much. */
#define LEAST_WORK_SHARE 0.1

/* Steps grow with the work so far, so that sub-MBQPs get deeper as the search goes on. */
static double step_ticks(const Scheduler *scheduler, const Slot *slot, const Budget *budget)
{
    const Model *model = scheduler->search.model;
    double passes = slot->row->passes[model_class(model)];
    return larger(SHORTEST_STEP + passes * model_size(model),
                  tuning(budget)->step_growth * scheduler->search.ticks);
}

void scheduler_open(Scheduler *scheduler, Incumbent *incumbent, const Request *request, double tree_factor,
                    Random *random, const Budget *budget)
{
    *scheduler = (Scheduler){.search = search_begin(incumbent, random, schedule, budget)};
    scheduler->search.start = request->start;
    scheduler->search.without = request->without;
    scheduler->search.recombines = !is_left_out("recombination", request->without);
    for (const StrategyRow *row = strategies; row->strategy; row++) {
        double prior = strategy_prior(row, incumbent->model, request, budget);
        if (row->kind == USE_TREE) {
            scheduler->search.expects_tree = prior > 0;
            prior *= tree_factor;
        }
        for (int variant = 0; prior > 0 && variant < row->variants; variant++) {
            assert(scheduler->count < MOST_SLOTS);
            Slot *slot = &scheduler->slots[scheduler->count++];
            *slot = (Slot){.row = row, .step = {.variant = variant, .confidence = 1}, .prior = prior};
            /* Each waits for its first step as if it had had a part of one, so that the cheap ones go first.
             */
            if (row->kind != USE_LOCAL_SEARCH)
                slot->virtual_time = tuning(budget)->first_wait * step_ticks(scheduler, slot, budget) / prior;
        }
    }
}

static void retire(Slot *slot)
{
    if (slot->opened && slot->row->strategy->close) slot->row->strategy->close(slot->step.state);
    slot->opened = false;
    slot->step.finished = true;
}

void scheduler_close(Scheduler *scheduler)
{
    for (int s = 0; s < scheduler->count; s++) retire(&scheduler->slots[s]);
    search_end(&scheduler->search);
}

/* A strategy saves up no work while it does not apply. */
Slot *scheduler_next(Scheduler *scheduler)
{
    Slot *due = NULL;
    for (Slot *slot = scheduler->slots; slot < scheduler->slots + scheduler->count; slot++) {
        slot->virtual_time = larger(slot->virtual_time, scheduler->now);
        if (slot->step.finished || (due && due->virtual_time <= slot->virtual_time)) continue;
        if (slot->row->strategy->applies(&scheduler->search, slot->step.variant)) due = slot;
    }
    if (due) scheduler->now = due->virtual_time;
    return due;
}

/* The share of the gap between `objective` and `bound` that the incumbent has closed since. The first
 * solution and the first bound earn nothing, since there was no gap to measure them by.
 *
 * Unless f is convex, a wide gap is mostly the bound's fault, and no proof is near. So a better solution is
 * then measured against a narrow gap, and a better bound counts for less in the same proportion. */
static double share_of_gap_closed(const Search *search, double objective, double bound, const Budget *budget)
{
    const Incumbent *incumbent = search->incumbent;
    if (objective == INFINITY) return 0;
    double gap = objective - bound;
    bool is_true_measure = objective == 0 || (search->convex && search->relaxed);
    double narrow = is_true_measure ? gap : smaller(gap, tuning(budget)->narrow_gap * fabs(objective));
    double gain = objective - incumbent->best.objective, rise = incumbent->proved.bound - bound;
    double primal = gain > 0 ? smaller(1, gain / narrow) : 0;
    double dual = rise > 0 && isfinite(gap) && gap > 0 ? smaller(1, rise / gap) * narrow / gap : 0;
    return primal + dual;
}

static double weight(const Scheduler *scheduler, const Slot *slot, const Budget *budget)
{
    double work_share = larger(slot->worked / scheduler->worked, LEAST_WORK_SHARE);
    double pay = tuning(budget)->pay_rate * slot->earned / work_share, most = tuning(budget)->most_weight;
    return larger(1, slot->step.boost) *
           (smaller(slot->prior * slot->step.confidence, most) + smaller(pay, most));
}

static mbqp_error open_slot(Search *search, Slot *slot, const Budget *budget)
{
    const Strategy *strategy = slot->row->strategy;
    if (strategy->state_size > 0) {
        slot->step.state = arena_new(&search->arena, 1, strategy->state_size);
        if (!slot->step.state) return MBQP_ERROR_MEMORY;
    }
    slot->opened = true;
    return strategy->open ? strategy->open(&slot->step.state, search, budget) : MBQP_OK;
}

mbqp_error scheduler_step(Scheduler *scheduler, Slot *slot, const Budget *budget)
{
    Search *search = &scheduler->search;
    const Incumbent *incumbent = search->incumbent;
    double began = budget_spent(budget), objective = incumbent->best.objective,
           bound = incumbent->proved.bound;
    Budget slice = budget_ticks(budget, step_ticks(scheduler, slot, budget));
    slot->step.slice = &slice;
    slot->step.budget = budget;
    mbqp_error error = slot->opened ? MBQP_OK : open_slot(search, slot, budget);
    if (!error) error = slot->row->strategy->step(search, &slot->step);
    if (error || slot->step.finished) retire(slot);
    budget_charge(budget, 50.0 * scheduler->count);

    /* What was done when the work was half of what it is now counts half. */
    double ticks = budget_spent(budget) - began, fading = search->ticks / (search->ticks + ticks);
    for (Slot *each = scheduler->slots; each < scheduler->slots + scheduler->count; each++) {
        each->earned *= fading;
        each->worked *= fading;
    }
    scheduler->worked = fading * scheduler->worked + ticks;
    search->ticks += ticks;
    if (incumbent->best.objective < objective - OBJECTIVE_NOISE * fabs(incumbent->best.objective))
        search->ticks_at_best = search->ticks;
    slot->worked += ticks;
    slot->earned += share_of_gap_closed(search, objective, bound, budget);
    slot->virtual_time += larger(ticks, SHORTEST_STEP) / weight(scheduler, slot, budget);
    return budget_refused_memory(budget, error) ? MBQP_OK : error;
}

mbqp_error schedule(Incumbent *incumbent, const Request *request, Random *random, const Budget *budget)
{
    Scheduler scheduler;
    scheduler_open(&scheduler, incumbent, request, 1, random, budget);
    mbqp_error error = MBQP_OK;
    while (!error && !incumbent_is_final(incumbent)) {
        const Budget *limit = request->trial && !incumbent_exists(incumbent) ? request->trial : budget;
        Slot *slot = budget_exhausted(limit) ? NULL : scheduler_next(&scheduler);
        if (!slot) break;
        error = scheduler_step(&scheduler, slot, limit);
    }
    if (request->nodes) *request->nodes += scheduler.search.nodes;
    scheduler_close(&scheduler);
    return error;
}
