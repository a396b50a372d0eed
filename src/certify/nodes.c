/* The certifying branch-and-bound, depth first. The domain and the relaxation only propose: a bound changes,
 * and a node closes, when the proof accepts the step. */
#include "certify/state.h"

#include "linalg/vector.h"
#include "tree/spatial.h"

#define SOURCE "proof"
/* As in the search. */
#define FIRST_STRONG_BRANCHING_TICKS 2e7
#define FAR_MOVE 0.1
/* A tightening by the node's sum is as long as a leaf, so it must promise to fix this share of the free
 * variables. It gives away this share of the gap for short weights. */
#define LEAST_FIXED_SHARE 0.08
#define TIGHTENING_MARGIN 0.02
/* A continuous range must lose this share. */
#define LEAST_SHRINK 0.3
/* A ray of multipliers is rounded to about this share of its largest. */
#define RAY_MARGIN_SHARE 1e-3
/* Splitting often mends evidence that just fails, but not evidence that fails for good. */
enum { MOST_DOUBTS = 12, MOST_DEPTH = 100000 };

static void follow_proof(Certifier *self, int changes)
{
    const Proof *proof = &self->proof;
    for (int k = changes; k < proof->changes; k++) {
        int j = proof->trail[k].variable;
        domain_tighten(&self->box.domain, j, proof->lower[j], proof->upper[j]);
    }
}

static const Evidence *side_as_evidence(Certifier *self, int i, bool is_upper)
{
    evidence_clear(&self->evidence, 0);
    evidence_add_row(&self->evidence, i, is_upper ? -1 : 1);
    return &self->evidence;
}

static bool has_side(const Model *model, int i, bool is_upper)
{
    RowSides sides = model_any_row(model, i).sides;
    return isfinite(is_upper ? sides.upper : sides.lower);
}

static bool close_by_row(Certifier *self, int i)
{
    for (int side = 0; side < 2; side++)
        if (has_side(self->model, i, side) && proof_close(&self->proof, side_as_evidence(self, i, side), 0))
            return true;
    return false;
}

/* Lists the domain's changes from this one on, and takes them back. */
static int take_deductions(Certifier *self, int changes)
{
    Domain *domain = &self->box.domain;
    int count = domain->changes - changes;
    if (!RESERVE(&self->arena, self->deductions, self->deduction_capacity, count) ||
        !RESERVE(&self->arena, self->variables, self->variable_capacity, count) || domain->arena.failed)
        count = 0;
    for (int k = 0; k < count; k++)
        self->deductions[k] = (Deduction){domain->trail[changes + k].variable, domain->reasons[changes + k]};
    domain_undo(domain, changes);
    return count;
}

/* Proves the deductions from `first` on that one row has made, and returns their end. */
static int replay_row(Certifier *self, int first, int count)
{
    int i = self->deductions[first].row, end = first, listed = 0;
    for (; end < count && self->deductions[end].row == i; end++) {
        int j = self->deductions[end].variable, k = 0;
        while (!is_binary(self->model, j) && k < listed && self->variables[k] != j) k++;
        if (k == listed || is_binary(self->model, j)) self->variables[listed++] = j;
    }
    for (int side = 1; side >= 0; side--)
        if (has_side(self->model, i, side))
            proof_tighten(&self->proof, side_as_evidence(self, i, side), 0, self->variables, listed, 0);
    return end;
}

NodeOutcome propagate_from(Certifier *self, int changes)
{
    Domain *domain = &self->box.domain;
    follow_proof(self, changes);
    changes = self->proof.changes;
    int before = domain->changes;
    bool feasible = domain_propagate(domain, &self->budget);
    for (int k = 0, count = take_deductions(self, before); k < count;) k = replay_row(self, k, count);
    if (!feasible && domain->conflict >= 0 && close_by_row(self, domain->conflict)) return NODE_CLOSED;
    follow_proof(self, changes);
    return NODE_OPEN;
}

void take_evidence(Certifier *self)
{
    evidence_clear(&self->evidence, 1);
    if (self->relaxation.evidence) self->relaxation.evidence(self->relaxation.self, &self->evidence);
}

static bool close_by_evidence(Certifier *self)
{
    const Evidence *evidence = &self->evidence;
    take_evidence(self);
    double margin = self->result.bound - self->proof.goal.level;
    if (!isfinite(margin)) {
        margin = 0;
        for (int t = 0; t < evidence->count; t++)
            margin = larger(margin, RAY_MARGIN_SHARE * evidence->terms[t].weight);
    }
    return proof_close(&self->proof, evidence, margin);
}

static void note_obstacle(Certifier *self)
{
    const Leftover *q = &self->proof.q;
    int culprit = -1;
    for (int p = 0; p < q->count && culprit < 0; p++)
        if (q->parabolas[q->listed[p]].unbounded) culprit = q->listed[p];
    for (int j = 0; j < self->incumbent->model->n && culprit < 0 && q->unbounded; j++)
        if (isinf(q->upper[j] - q->lower[j])) culprit = j;
    if (culprit < 0)
        fail_with(&self->obstacle, MBQP_OK, "a node could be neither closed nor split");
    else
        fail_with(
            &self->obstacle, MBQP_OK, "it needs finite bounds on %s",
            span_printable(span_of(model_variable_name(self->incumbent->model, culprit, &(NameBuffer){""})))
                .text);
}

NodeOutcome concede(Certifier *self)
{
    Proof *proof = &self->proof;
    const Evidence termwise = {.cost = 1}, *evidence = &self->evidence;
    double plain = proof_bound(proof, &termwise), bound = proof_bound(proof, evidence);
    note_obstacle(self);
    if (plain >= bound) evidence = &termwise, bound = plain;
    if (isfinite(bound) && bound != 0)
        bound = round_to_places(bound - NEGLIGIBLE_RANGE * fabs(bound), places_for_digits(bound, 13));
    if (!(bound > self->proved)) return NODE_HOPELESS;
    double ceiling = self->ceiling;
    self->ceiling = self->claim;
    if (bound <= proof->goal.level && bound < INFINITY) aim_at(self, bound);
    self->ceiling = ceiling;
    return self->claim > self->proved && proof_close(proof, evidence, 0) ? NODE_CLOSED : NODE_HOPELESS;
}

static bool solve_relaxation(Certifier *self, double cutoff)
{
    const Domain *domain = &self->box.domain;
    NodeBox box = {
        .lower = domain->lower, .upper = domain->upper, .cutoff = cutoff, .depth = 1 + self->node.depth};
    self->result = (NodeResult){.bound = -INFINITY, .finished = true};
    if (self->relaxation.solve && !certifier_error(self))
        self->error = bound_box(&self->rooted, &self->relaxation, &box, &self->budget, &self->result);
    budget_charge(&self->budget, 400 + 6.0 * self->model->n);
    return self->result.finished && !certifier_error(self);
}

/* If the evidence fails that was cut off at the cutoff, that of the relaxation's optimum gets a try. */
static NodeOutcome bound_node(Certifier *self)
{
    if (!self->has_result && !solve_relaxation(self, node_cutoff(self))) return NODE_STOPPED;
    self->has_result = false;
    const NodeResult *result = &self->result;
    if (self->node.distance > 0)
        brancher_learn(&self->brancher, self->node.decision.variable, self->node.direction,
                       self->node.distance, smaller(result->bound, node_cutoff(self)) - self->node.bound);
    self->node.distance = 0;
    if (result->bound < self->proof.goal.level && result->x && model_is_integral_at(self->model, result->x)) {
        incumbent_offer(&self->own, result->x, SOURCE, &self->budget);
        renew_goal(self);
    }
    if (result->bound < self->proof.goal.level && result->x) return NODE_OPEN;
    if (close_by_evidence(self)) return NODE_CLOSED;
    if (result->bound < node_cutoff(self)) return NODE_OPEN;
    self->doubts++;
    if (result->bound == INFINITY) return NODE_OPEN;
    if (!solve_relaxation(self, INFINITY)) return NODE_STOPPED;
    return close_by_evidence(self) ? NODE_CLOSED : NODE_OPEN;
}

/* Whether the reduced costs promise enough. */
static bool is_worth_tightening(const Certifier *self)
{
    const Domain *domain = &self->box.domain;
    const double *cost = self->result.reduced_cost;
    double gap = self->proof.goal.level - self->result.bound;
    int free = 0, shrinking = 0;
    for (int j = 0; cost && gap > 0 && gap < INFINITY && j < self->model->n; j++) {
        double range = domain->upper[j] - domain->lower[j];
        if (range == 0 ||
            (self->node.depth > 0 && is_continuous(self->model, j) && !self->result.spatial_error))
            continue;
        free++;
        shrinking +=
            cost[j] != 0 && fabs(cost[j]) * range * (is_integer(self->model, j) ? 1 : 1 - LEAST_SHRINK) > gap;
    }
    return shrinking > (self->node.depth > 0 ? LEAST_FIXED_SHARE * free : 0);
}

/* Whether fixings have cut the relaxed point off, or left no integer to branch on. */
static bool is_outdated(const Certifier *self)
{
    const Domain *domain = &self->box.domain;
    const double *x = self->result.x;
    for (int j = 0; x && j < self->model->n; j++)
        if (is_integer(self->model, j) && larger(domain->lower[j] - x[j], x[j] - domain->upper[j]) > FAR_MOVE)
            return true;
    return box_free_integer(&self->box) < 0 && !self->node.completed;
}

/* The fixed integers may bound what the root could not. */
static NodeOutcome close_mixed_leaf(Certifier *self)
{
    NodeOutcome outcome = close_by_tangent(self);
    if (outcome != NODE_OPEN || (self->result.bound > -INFINITY && self->doubts == 0)) return outcome;
    int changes = self->proof.changes;
    outcome = bound_open_ranges(self, true);
    if (outcome != NODE_OPEN || self->proof.changes == changes) return outcome;
    outcome = bound_node(self);
    return outcome == NODE_OPEN ? close_by_tangent(self) : outcome;
}

/* With all integers fixed. It is tried once, unless the relaxation is in trouble. */
static NodeOutcome close_leaf(Certifier *self)
{
    if ((self->node.completed && self->doubts == 0) || box_free_integer(&self->box) >= 0) return NODE_OPEN;
    self->node.completed = true;
    if (self->model->integers < self->model->n) return close_mixed_leaf(self);
    incumbent_offer(&self->own, self->proof.lower, SOURCE, &self->budget);
    renew_goal(self);
    if (proof_close(&self->proof, &(Evidence){.cost = 1}, 0)) return NODE_CLOSED;
    for (int i = 0; i < model_row_count(self->model); i++)
        if (close_by_row(self, i)) return NODE_CLOSED;
    return NODE_OPEN;
}

/* Bounds the node and tightens its box, until it is closed or fit to be split. */
static NodeOutcome work_on_node(Certifier *self)
{
    bool all_integer = self->model->integers == self->model->n;
    for (;;) {
        renew_goal(self);
        NodeOutcome outcome = all_integer ? close_leaf(self) : NODE_OPEN;
        if (outcome == NODE_OPEN) outcome = bound_node(self);
        if (outcome == NODE_OPEN) outcome = close_leaf(self);
        if (outcome == NODE_OPEN && self->result.bound >= node_cutoff(self) && close_by_evidence(self))
            outcome = NODE_CLOSED; /* the leaf has lowered the goal */
        if (outcome != NODE_OPEN || !is_worth_tightening(self)) return outcome;
        take_evidence(self);
        int changes = self->proof.changes;
        double margin = TIGHTENING_MARGIN * (self->proof.goal.level - self->result.bound);
        if (proof_tighten(&self->proof, &self->evidence, margin, NULL, 0, LEAST_SHRINK) == 0)
            return NODE_OPEN;
        if (propagate_from(self, changes) == NODE_CLOSED) return NODE_CLOSED;
        if (!is_outdated(self)) return NODE_OPEN;
    }
}

/* The last resort, if the relaxation blames nothing: the variable whose terms in f vary most over the box. */
static int widest_factor(const Certifier *self)
{
    const Model *model = self->model;
    const double *lower = self->proof.lower, *upper = self->proof.upper;
    int widest = -1;
    double most = 0;
    for (int j = 0; j < model->n; j++) {
        double slope = fabs(model->H_diagonal[j]) * (upper[j] - lower[j]);
        for (int k = model->H.start[j]; k < model->H.start[j + 1]; k++)
            slope += fabs(model->H.value[k]) * (upper[model->H.index[k]] - lower[model->H.index[k]]);
        double change = slope * (upper[j] - lower[j]);
        if (change > most && change < INFINITY) widest = j, most = change;
    }
    return widest;
}

/* A proof can only split a range in two, and a short decimal will do for the place. */
static Branching choose_branching(Certifier *self, double started)
{
    BranchSite site = {.box = &self->box,
                       .relaxation = &self->relaxation,
                       .result = &self->result,
                       .cutoff = node_cutoff(self),
                       .strong_allowance =
                           FIRST_STRONG_BRANCHING_TICKS + tuning(&self->budget)->strong_branching_share *
                                                              (budget_spent(&self->budget) - started)};
    Branching branching = brancher_choose(&self->brancher, &site, &self->budget);
    int j = branching.variable;
    if (j >= 0 && branching.part[UP].variable != j) branching = split_inside(&site, j);
    if (j < 0) {
        self->doubts++;
        branching = split_inside(&site, j = widest_factor(self));
    }
    if (branching.variable < 0 || is_integer(self->model, j)) return branching;
    double lower = self->proof.lower[j], upper = self->proof.upper[j], point = branching.part[DOWN].upper;
    double room = smaller(smaller(point - lower, upper - point), 1 + fabs(point));
    if (!(room > 0)) return NO_BRANCHING;
    branching.part[DOWN].upper = branching.part[UP].lower =
        round_to_places(point, places_for_digits(room, 4));
    return branching;
}

static NodeOutcome enter_child(Certifier *self, const Frame *frame, int direction)
{
    const Branching *branching = &frame->branching;
    self->node = frame->node;
    self->node.depth++;
    self->node.decision = branching->part[direction];
    self->node.direction = direction;
    self->node.distance = branching->distance[direction];
    self->node.spatial_depth =
        is_continuous(self->model, branching->variable) ? frame->node.spatial_depth + 1 : 0;
    self->doubts = frame->doubts;
    return propagate_from(self, self->proof.changes - 1);
}

/* A child that strong branching has pruned comes first, so that the chain of the others costs no memory. */
static NodeOutcome branch(Certifier *self, Branching branching)
{
    const NodeBound *relaxation = &self->relaxation;
    if (branching.bound[!branching.first] >= node_cutoff(self)) branching.first = !branching.first;
    size_t size = relaxation->save ? relaxation->state_size(relaxation->self) : 0;
    long long end = self->states_used + (long long)(size / sizeof *self->states) + 1;
    if (!RESERVE(&self->arena, self->frames, self->frame_capacity, self->frame_count + 1) ||
        !RESERVE(&self->arena, self->states, self->states_capacity, end))
        return NODE_STOPPED;
    if (size > 0) relaxation->save(relaxation->self, self->states + self->states_used);
    self->node.bound = self->result.bound;
    Frame *frame = &self->frames[self->frame_count++];
    *frame = (Frame){branching, self->node, self->box.domain.changes, self->doubts, self->states_used, size};
    self->states_used = (int)end;
    BoundChange part = branching.part[branching.first];
    proof_branch(&self->proof, branching.variable, branching.first == DOWN,
                 branching.first == DOWN ? part.upper : part.lower);
    return certifier_error(self) ? NODE_STOPPED : enter_child(self, frame, branching.first);
}

/* The proof is in the second child's box already. */
static NodeOutcome backtrack(Certifier *self)
{
    const Frame *frame = &self->frames[--self->frame_count];
    domain_undo(&self->box.domain, frame->changes);
    self->states_used = frame->state_start;
    if (frame->state_size > 0)
        self->relaxation.restore(self->relaxation.self, self->states + frame->state_start, frame->state_size);
    return certifier_error(self) ? NODE_STOPPED : enter_child(self, frame, !frame->branching.first);
}

static NodeOutcome split_or_concede(Certifier *self, double started)
{
    bool worthwhile = self->doubts <= MOST_DOUBTS && self->node.depth < MOST_DEPTH;
    Branching branching = worthwhile ? choose_branching(self, started) : NO_BRANCHING;
    if (branching.variable >= 0) return branch(self, branching);
    take_evidence(self);
    return concede(self);
}

NodeOutcome prove_tree(Certifier *self, const Budget *trial, double promising_weight)
{
    double started = budget_spent(&self->budget);
    self->weight = 0;
    self->node = (Node){0};
    self->doubts = self->frame_count = self->states_used = 0;
    self->brancher.strong_ticks = 0;
    NodeOutcome outcome = NODE_OPEN;
    while (outcome == NODE_OPEN) {
        outcome = work_on_node(self);
        if (outcome == NODE_OPEN) outcome = split_or_concede(self, started);
        while (outcome == NODE_CLOSED && self->frame_count > 0) {
            self->weight += ldexp(1, -self->node.depth);
            outcome = backtrack(self);
        }
        bool spent = budget_exhausted(self->weight < promising_weight ? trial : &self->budget);
        if (certifier_error(self) || self->incumbent->proved.unbounded || (spent && outcome != NODE_CLOSED))
            return NODE_STOPPED;
    }
    return outcome;
}
