/* The root of the proof: what holds before any branching, and the choice of the relaxation. */
#include "certify/state.h"

#include "relax/candidates.h"
#include "relax/lp/lp_bound.h"

/* Once one root is finished, another may take this multiple of the search's work, or the second if it is
 * behind; and in any case the third number of ticks. */
#define ROOT_ALLOWANCE 1.5
#define LAGGING_ALLOWANCE 0.25
#define LEAST_ALLOWANCE 2e6
/* A turn is half of what the contender has had so far, and at least this. */
#define SHORTEST_TURN 2e5
/* A relaxation that costs a thousand times as much must leave 0.7 of the gap. */
#define COST_EXPONENT 0.05
/* The root's share of the budget. */
#define ROOT_SHARE 0.6

typedef struct {
    Candidate candidate;
    NodeBound relaxation;
    NodeResult result;
    double ticks;
    bool opened;
} Contender;

static NodeOutcome close_if_crossed(Certifier *self)
{
    const Model *model = self->model;
    for (int j = 0; j < model->n; j++) {
        if (model->lower[j] <= model->upper[j]) continue;
        proof_put(&self->proof, "close ;\n");
        return NODE_CLOSED;
    }
    for (int i = 0; i < model_row_count(model); i++) {
        RowSides sides = model_any_row(model, i).sides;
        if (sides.lower <= sides.upper) continue;
        evidence_clear(&self->evidence, 0);
        evidence_add_row(&self->evidence, i, 1);
        evidence_add_row(&self->evidence, i, -1);
        if (proof_close(&self->proof, &self->evidence, 0)) return NODE_CLOSED;
    }
    return NODE_OPEN;
}

/* The checker's symmetry is that of the file's decimals, which must then be the doubles themselves. */
static bool has_exact_objective(const Model *model)
{
    int places = 0;
    for (int j = 0; j < model->n; j++)
        places = larger_int(places,
                            larger_int(places_of_datum(model->c[j]), places_of_datum(model->H_diagonal[j])));
    for (int k = 0; k < sparse_nonzeros(&model->H); k++)
        places = larger_int(places, places_of_datum(2 * model->H.value[k]));
    return places < UNKNOWN_PLACES;
}

NodeOutcome tighten_root(Certifier *self)
{
    Proof *proof = &self->proof;
    const Evidence termwise = {.cost = 1};
    if (close_if_crossed(self) == NODE_CLOSED) return NODE_CLOSED;
    int spin = self->folded || model_row_count(self->model) > 0 ? -1 : symmetric_variable(self->model);
    if (spin >= 0 && has_exact_objective(self->model)) {
        proof_put(proof, "symmetry");
        proof_put_index(proof, "x", spin + 1);
        proof_put(proof, " ;\n");
        proof_set_bound(proof, spin, true, 0);
    }
    aim_at(self, self->claim);
    self->ceiling = self->claim;
    if (propagate_from(self, 0) == NODE_CLOSED || proof_close(proof, &termwise, 0)) return NODE_CLOSED;
    int changes = proof->changes;
    if (!model_is_binary(self->model)) proof_tighten(proof, &termwise, 0, NULL, 0, 0.5);
    return propagate_from(self, changes) == NODE_CLOSED ? NODE_CLOSED : bound_open_ranges(self, false);
}

static bool is_finished(const Contender *contender)
{
    return contender->relaxation.solve && contender->result.finished;
}

/* The one that has had the least work, if it deserves more. */
static Contender *contender_that_is_due(Contender *contenders, int count, double search_ticks)
{
    double best = -INFINITY;
    for (int k = 0; k < count; k++)
        if (is_finished(&contenders[k])) best = larger(best, contenders[k].result.bound);
    Contender *due = NULL;
    for (Contender *each = contenders; each < contenders + count; each++) {
        if (each->opened && (!each->relaxation.solve || each->result.finished)) continue;
        bool lags = each->opened && each->result.bound > -INFINITY && each->result.bound < best;
        double allowance =
            larger((lags ? LAGGING_ALLOWANCE : ROOT_ALLOWANCE) * search_ticks, LEAST_ALLOWANCE);
        if (best > -INFINITY && each->ticks + (each->opened ? 0 : each->candidate.delay) > allowance)
            continue;
        if (!due || each->candidate.delay + each->ticks < due->candidate.delay + due->ticks) due = each;
    }
    return due;
}

static mbqp_error take_turn(Certifier *self, Contender *contender, const Budget *budget)
{
    NodeBound *relaxation = &contender->relaxation;
    NodeBox box = {.lower = self->rooted.lower,
                   .upper = self->rooted.upper,
                   .cutoff = node_cutoff(self),
                   .resumed = contender->opened};
    double began = budget_spent(budget);
    mbqp_error error = MBQP_OK;
    if (!contender->opened) {
        error = contender->candidate.open(relaxation, &self->rooted, true, budget);
        if (!relaxation->evidence) node_bound_close(relaxation);
        if (relaxation->attach) relaxation->attach(relaxation->self, &self->proof);
    }
    contender->opened = true;
    Budget turn = budget_ticks(budget, larger(contender->ticks / 2, SHORTEST_TURN));
    if (relaxation->solve) error = bound_box(&self->rooted, relaxation, &box, &turn, &contender->result);
    contender->ticks += budget_spent(budget) - began;
    if (error) node_bound_close(relaxation);
    return budget_refused_memory(budget, error) ? MBQP_OK : error;
}

/* Lower is better. Without a goal, only the LP can show that a box is empty. */
static double demerit(const Certifier *self, const Contender *contender)
{
    double level = self->proof.goal.level, bound = contender->result.bound;
    if (level == INFINITY && self->incumbent->proved.bound == INFINITY)
        return contender->candidate.open == lp_bound_open ? 0 : 1;
    return level == INFINITY ? -bound : (level - bound) * pow(1 + contender->ticks, COST_EXPONENT);
}

/* Moves the best relaxation that is left, if any. */
static Contender *take_best(const Certifier *self, Contender *contenders, int count, NodeBound *taken)
{
    Contender *best = NULL;
    for (Contender *each = contenders; each < contenders + count; each++)
        if (each->relaxation.solve && (!best || demerit(self, each) <= demerit(self, best))) best = each;
    if (!best) return NULL;
    *taken = best->relaxation;
    best->relaxation = (NodeBound){0};
    return best;
}

void choose_relaxation(Certifier *self, double search_ticks)
{
    self->rooted = *self->model;
    self->rooted.lower = CLONE(&self->arena, double, self->proof.lower, self->model->n);
    self->rooted.upper = CLONE(&self->arena, double, self->proof.upper, self->model->n);
    if (certifier_error(self)) return;
    Candidate candidates[MOST_CANDIDATES];
    Contender contenders[MOST_CANDIDATES];
    int count = 0, listed = list_candidates(&self->rooted, candidates);
    for (int k = 0; k < listed; k++)
        if (!candidates[k].enumerates && !candidates[k].root_only)
            contenders[count++] = (Contender){.candidate = candidates[k]};
    Budget share = budget_share(&self->budget, ROOT_SHARE);
    while (!self->error && !budget_exhausted(&share)) {
        Contender *due = contender_that_is_due(contenders, count, search_ticks);
        if (!due) break;
        self->error = take_turn(self, due, &share);
        if (is_finished(due) && due->result.bound >= node_cutoff(self)) break;
    }
    Contender *winner = take_best(self, contenders, count, &self->relaxation);
    if (!model_is_binary(self->model)) take_best(self, contenders, count, &self->reserve);
    for (int k = 0; k < count; k++) node_bound_close(&contenders[k].relaxation);
    if (!winner) return;
    if (winner->result.finished && winner->result.bound >= node_cutoff(self))
        node_bound_close(&self->reserve);
    self->result = winner->result;
    self->has_result = winner->result.finished;
    log_line(self->incumbent->log, LOG_EXPLAIN, "the proof uses the %s bound, which is %s at the root",
             self->relaxation.name,
             number_format_digits(model_user_value(self->incumbent->model, self->result.bound), 6).text);
}
