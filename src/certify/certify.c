/* The attempts. The root's bound is proved first, so that there is always something to write. Then the whole
 * claim gets most of the budget. If that is not enough, the rest goes to a ladder of lower claims, each of
 * which takes a few times the work of the last (iterative deepening: Korf, 1985). */
#include "certify/state.h"

#include "linalg/vector.h"

/* The shares of the budget for the whole claim, and for its trial if the search did not get there itself. */
#define WHOLE_CLAIM_SHARE 0.9
#define TRIAL_SHARE 0.25
/* An attempt goes on beyond that trial if it has closed this share of the tree's weight. */
#define PROMISING_WEIGHT 0.15
/* In a race, the first heat has this multiple of the search's work, and at least these ticks. The next has so
 * many times as much, and the one that has lagged so many times less. */
#define FIRST_HEAT 2
#define LEAST_HEAT_TICKS 5e7
#define HEAT_GROWTH 4
/* The share of the budget after which the leader goes on alone. */
#define RACE_SHARE 0.3
/* The first rung is this share of the way, and the next is longer or shorter by the second number unless the
 * work has grown by a factor between the other two. */
#define FIRST_RUNG 0.02
#define RUNG_CHANGE 2.0
#define LEAST_GROWTH 2
#define MOST_GROWTH 4

static void pass_solution_on(void *context, const double *x, double objective, bool improved,
                             const char *source, const Budget *budget)
{
    Certifier *self = context;
    (void)improved;
    vector_copy(self->model->n, x, self->point);
    if (objective + OBJECTIVE_NOISE * fabs(objective) < self->incumbent->best.objective)
        incumbent_offer(self->incumbent, x, source, budget);
}

static void pass_ray_on(void *context, const double *x, const double *ray, const Budget *budget)
{
    incumbent_offer_ray(((Certifier *)context)->incumbent, x, ray, budget);
}

mbqp_error certifier_open(Certifier **opened, Incumbent *incumbent, const char *path,
                          bool names_objective_row, const Budget *budget, mbqp_message *message)
{
    Arena arena = budget_arena(budget);
    Certifier *self = *opened = NEW(&arena, Certifier, 1);
    if (!self) return MBQP_ERROR_MEMORY;
    self->arena = arena;
    self->incumbent = incumbent;
    self->folded = names_objective_row ? model_objective_variable(incumbent->model) : NULL;
    self->evidence.arena = budget_arena(budget);
    self->proved = self->result.bound = -INFINITY;
    self->box.tip = &self->node;
    self->path = path;
    self->message = message;
    self->budget = *budget;
    return MBQP_OK;
}

static mbqp_error prepare(Certifier *self)
{
    const Budget *budget = &self->budget;
    Listener listener = {.solution = pass_solution_on, .ray = pass_ray_on, .context = self};
    mbqp_error error = number_rows(self);
    if (error) return error;
    /* The boxes here hold only what beats the claim, and may miss an optimum by less than the debug solution
     * can tell. The checker audits them instead. */
    self->undebugged = *self->model;
    self->undebugged.debug_solution = NULL;
    self->model = &self->undebugged;
    error = incumbent_open_below(&self->own, self->model, self->incumbent, listener, budget);
    if (!error) error = proof_open(&self->proof, self->model, self->row_number, budget);
    if (!error) error = domain_open(&self->box.domain, self->model, budget);
    if (!error) error = brancher_open(&self->brancher, self->model, &self->arena);
    if (!error) error = output_open_draft(&self->root, self->path, budget, self->message);
    if (error) return error;
    self->box.domain.explains = true;
    self->proof.output = &self->root;
    self->point = NEW(&self->arena, double, self->model->n);
    self->integrality = objective_integrality(self->model);
    self->assumption = (Goal){.multiplier = 1, .strict = true};
    if (self->folded) {
        self->assumption.inequality = proof_reserve(&self->proof);
        self->assumption.multiplier = 1 / fabs(self->folded->coefficient);
    }
    return certifier_error(self);
}

/* Writes a proof of the root's box into the spare draft, and keeps it if it is whole. Without a trial, the
 * root's evidence is all that it has. */
static NodeOutcome attempt(Certifier *self, double claim, const Budget *trial, double promising_weight)
{
    Proof *proof = &self->proof;
    Output *draft = &self->drafts[self->best == self->drafts];
    if (!certifier_error(self))
        self->error = output_open_draft(draft, self->path, &self->budget, self->message);
    if (certifier_error(self)) return NODE_HOPELESS;
    int changes = self->box.domain.changes;
    Goal goal = proof->goal;
    proof->output = draft;
    proof_enter(proof);
    self->claim = self->ceiling;
    if (claim < self->ceiling) aim_at(self, claim);
    NodeOutcome outcome = trial ? prove_tree(self, trial, promising_weight) : concede(self);
    proof_flush(proof);
    proof_unwind(proof, 0);
    proof->goal = goal;
    domain_undo(&self->box.domain, changes);
    if (outcome != NODE_CLOSED || certifier_error(self) || self->claim <= self->proved) {
        output_discard(draft);
        return outcome == NODE_CLOSED ? NODE_HOPELESS : outcome;
    }
    if (self->best) output_discard(self->best);
    self->best = draft;
    self->proved = self->claim;
    return NODE_CLOSED;
}

static bool is_done(const Certifier *self)
{
    return self->proved >= smaller(self->ceiling, optimal_claim(self));
}

static void climb(Certifier *self)
{
    double top = smaller(self->ceiling, optimal_claim(self)), known = self->incumbent->proved.bound;
    if (top == INFINITY)
        top = known > self->proved && known < INFINITY ? known : self->proved + 1 + fabs(self->proved);
    double rung = FIRST_RUNG * (top - self->proved), last_ticks = 0;
    while (!is_done(self) && isfinite(rung) && rung > 0 && !budget_exhausted(&self->budget)) {
        double began = budget_spent(&self->budget), claim = self->proved + rung;
        claim = round_to_places(claim, places_for_digits(rung, 3));
        if (attempt(self, claim, &self->budget, 0) != NODE_CLOSED || self->obstacle.text[0]) return;
        double ticks = budget_spent(&self->budget) - began;
        rung *= ticks < LEAST_GROWTH * last_ticks  ? RUNG_CHANGE
                : ticks > MOST_GROWTH * last_ticks ? 1 / RUNG_CHANGE
                                                   : 1;
        last_ticks = ticks;
    }
}

static void swap_relaxations(Certifier *self)
{
    NodeBound other = self->reserve;
    self->reserve = self->relaxation;
    self->relaxation = other;
}

static NodeOutcome run_heat(Certifier *self, double ticks)
{
    Budget heat = budget_ticks(&self->budget, ticks);
    brancher_forget(&self->brancher);
    NodeOutcome outcome = attempt(self, self->ceiling, &heat, INFINITY);
    self->has_result = false;
    return outcome;
}

/* On a mixed model the root says little about the tree, so the two best relaxations take turns, with ever
 * more work. One that has gone as far as it can leaves the field to the other. */
static void race(Certifier *self, double search_ticks, const Budget *budget)
{
    double ticks = larger(FIRST_HEAT * search_ticks, LEAST_HEAT_TICKS), other_weight = -1;
    bool lags = false;
    while (self->reserve.solve && !is_done(self) && !budget_exhausted(budget)) {
        double allowed = smaller(lags ? ticks / HEAT_GROWTH : ticks, budget_ticks_left(budget));
        bool stopped = run_heat(self, allowed) == NODE_STOPPED;
        if (!stopped) node_bound_close(&self->relaxation);
        lags = self->weight > other_weight && other_weight >= 0;
        if (!lags && other_weight >= 0) ticks *= HEAT_GROWTH;
        other_weight = self->weight;
        swap_relaxations(self);
    }
    if (lags && self->reserve.solve) swap_relaxations(self);
}

static void prove(Certifier *self, bool searched_to_the_end)
{
    double search_ticks = budget_spent(&self->budget);
    NodeOutcome root = tighten_root(self);
    if (root == NODE_OPEN) choose_relaxation(self, search_ticks);
    for (int k = 0; k < 2 && root == NODE_OPEN && !certifier_error(self); k++) {
        swap_relaxations(self);
        take_evidence(self); /* which states the root's lemmas */
    }
    proof_flush(&self->proof);
    if (certifier_error(self)) return;
    if (root == NODE_CLOSED) self->proved = self->claim;
    if (root == NODE_CLOSED) return;

    Budget whole = self->budget;
    bool may_close = self->has_result && self->result.bound >= node_cutoff(self);
    if (!may_close) attempt(self, self->ceiling, NULL, 0);
    self->obstacle.text[0] = '\0';
    Budget heats = budget_share(&whole, RACE_SHARE);
    if (searched_to_the_end) race(self, search_ticks, &heats);
    if (is_done(self)) return;
    self->budget = budget_share(&whole, WHOLE_CLAIM_SHARE);
    Budget trial = searched_to_the_end ? self->budget : budget_share(&whole, TRIAL_SHARE);
    NodeOutcome outcome = attempt(self, self->ceiling, &trial, PROMISING_WEIGHT);
    self->budget = whole;
    if (outcome == NODE_STOPPED) self->obstacle.text[0] = '\0';
    if (outcome == NODE_STOPPED) climb(self);
}

mbqp_error certifier_run(Certifier *certifier, bool goes_on, const Budget *budget)
{
    Incumbent *incumbent = certifier->incumbent;
    if (incumbent->proved.unbounded) return MBQP_OK;
    certifier->budget = *budget;
    mbqp_error error = prepare(certifier);
    if (error) return error;
    double known = incumbent->proved.bound;
    bool finished = known >= incumbent_pruning_level(incumbent);
    certifier->claim = optimal_claim(certifier);
    certifier->ceiling = INFINITY;
    if (!finished && !goes_on && known > -INFINITY) certifier->claim = known - DEFAULT_GAP / 2 * fabs(known);
    prove(certifier, finished || !goes_on);
    if (!incumbent->proved.unbounded && !finished)
        incumbent_prove_bound(incumbent, certifier->proved, "the proof");
    node_bound_close(&certifier->relaxation);
    node_bound_close(&certifier->reserve);
    return certifier_error(certifier);
}

void certifier_close(Certifier *certifier)
{
    if (!certifier) return;
    output_discard(&certifier->root);
    output_discard(&certifier->drafts[0]);
    output_discard(&certifier->drafts[1]);
    fixed_integer_close(&certifier->subproblem);
    domain_close(&certifier->box.domain);
    proof_close_down(&certifier->proof);
    incumbent_close(&certifier->own);
    model_free(&certifier->with_products);
    arena_free(&certifier->evidence.arena);
    arena_free(&certifier->arena);
}
