/* The assumption that the proof refutes: f < claim. If f takes only the values origin + step·k, a lemma
 * sharpens that to f ≤ the value below the claim, and the claim can then be the optimum itself. */
#include "certify/state.h"

#include "linalg/vector.h"

/* A relaxation is asked to pass the goal by this share of a step, or of the gap; that room pays for short
 * weights. The values hardly matter. */
#define ROOM_OF_STEP 2e-3
#define ROOM_OF_GAP 0.03

double optimal_claim(const Certifier *self)
{
    const Incumbent *incumbent = self->incumbent;
    if (!incumbent_exists(incumbent)) return INFINITY;
    double level = incumbent_pruning_level(incumbent), room = (incumbent->best.objective - level) / 100;
    return room > 0 ? larger(level, round_to_places(level + room, places_for_digits(room, 1))) : level;
}

double node_cutoff(const Certifier *self)
{
    const Goal *goal = &self->proof.goal;
    if (goal->level < self->claim) return goal->level + ROOM_OF_STEP * (self->claim - goal->level);
    if (goal->level == INFINITY) return INFINITY;
    return goal->level + clamp(ROOM_OF_GAP * (self->incumbent->best.objective - goal->level), 0,
                               DEFAULT_GAP * (1 + fabs(goal->level)));
}

/* The coefficient in steps. Clears `*whole` unless that is a whole number, but for its last digit. */
static double in_steps(double coefficient, double step, bool *whole)
{
    double steps = rint(coefficient / step);
    *whole &= fabs(steps * step - coefficient) <= DBL_EPSILON * fabs(coefficient);
    return steps;
}

/* (f − c₀)/step, in the arena; with no terms unless its coefficients are whole and its variables integers. */
static Polynomial objective_in_steps(const Model *model, double step, Arena *arena)
{
    int *index = NEW(arena, int, model->n);
    double *value = NEW(arena, double, model->n);
    Triplet *products = NEW(arena, Triplet, (size_t)model->n + sparse_nonzeros(&model->H) / 2);
    Polynomial g = {.sign = 1, .index = index, .value = value, .products = products};
    bool whole = !arena->failed;
    for (int j = 0; j < model->n && whole; j++) {
        whole = is_integer(model, j) ||
                (model->c[j] == 0 && model->H_diagonal[j] == 0 && sparse_row_length(&model->H, j) == 0);
        index[g.length] = j;
        if (model->c[j] != 0) value[g.length++] = in_steps(model->c[j], step, &whole);
        if (model->H_diagonal[j] != 0)
            products[g.product_count++] = (Triplet){j, j, in_steps(model->H_diagonal[j], step, &whole)};
        for (int k = model->H.start[j]; k < model->H.start[j + 1] && model->H.index[k] < j; k++)
            products[g.product_count++] =
                (Triplet){model->H.index[k], j, in_steps(2 * model->H.value[k], step, &whole)};
    }
    return whole ? g : (Polynomial){0};
}

/* States (level − f)/step ≥ 0. Its denial is f ≥ level + step, which the assumption refutes. */
static bool state_rounding(Certifier *self, Polynomial g, double step, double level, double claim)
{
    Proof *proof = &self->proof;
    Evidence evidence = {.cost = 1, .arena = budget_arena(&self->budget)};
    g.sign = -1;
    g.constant = rint((level - self->model->c0) / step);
    proof->goal.level = claim;
    Derived lemma = proof_lemma(proof, g);
    evidence_add(&evidence, step, factor_of_derived(lemma), factor_one());
    bool proved = proof_close(proof, &evidence, 0);
    self->arena.failed |= evidence.arena.failed;
    arena_free(&evidence.arena);
    if (!proved) proof_abandon_lemma(proof);
    if (proved) self->claim = claim;
    proof->goal.level = self->claim;
    if (proved) proof->goal = (Goal){lemma, step, self->model->c0 + step * g.constant, false};
    return proved;
}

/* A square may need half the step: (x² + x)/2 is whole, but its coefficients are not. Where the data are not
 * exact the lemma needs a claim a little below f's value. */
void aim_at(Certifier *self, double claim)
{
    double step = self->integrality.step;
    self->claim = smaller(claim, self->ceiling);
    self->proof.goal = self->assumption;
    self->proof.goal.level = self->claim;
    if (step == 0 || !(fabs(self->claim - self->model->c0) < 1e13 * step)) return;
    double value =
        self->model->c0 + step * ceil((self->claim - self->model->c0) / step - INTEGRALITY_TOLERANCE);
    value = smaller(round_to_places(value, places_for_digits(larger(fabs(value), step), DBL_DIG - 1)),
                    self->ceiling);
    Arena scratch = budget_arena(&self->budget);
    Polynomial g = objective_in_steps(self->model, step, &scratch);
    if (g.sign == 0) g = objective_in_steps(self->model, step /= 2, &scratch);
    double level =
        self->model->c0 + step * (ceil((value - self->model->c0) / step - INTEGRALITY_TOLERANCE) - 1);
    if (g.sign == 0)
        self->integrality.step = 0;
    else if (!state_rounding(self, g, step, level, value))
        state_rounding(self, g, step, level, smaller(self->claim, value - SAFETY_MARGIN * fabs(value)));
    self->arena.failed |= scratch.failed;
    arena_free(&scratch);
}

void renew_goal(Certifier *self)
{
    const Goal *goal = &self->proof.goal;
    double needed = optimal_claim(self);
    bool expired = goal->inequality.number > 0 && !proof_holds(&self->proof, goal->inequality);
    bool is_rounded = goal->level < self->claim;
    if (!expired &&
        (is_rounded ? self->incumbent->best.objective > node_cutoff(self) : needed >= self->claim))
        return;
    double ceiling = self->ceiling;
    self->ceiling = self->claim; /* the steps so far hold for no higher one */
    aim_at(self, needed);
    self->ceiling = ceiling;
}
