/* The steps of a proof. Each is judged while its closing ';' is the present word, so that a message has its line. */
#include "proof.h"

static void end_step(const Proof *proof) {
    if (!at_word(proof, ";")) expected("';'", proof->word);
}

static _Noreturn void reject_sum(const Proof *proof, const char *goal, Maximum maximum) {
    if (maximum.infinite > 0)
        REJECT("the sum does not %s: it has no upper bound, since '%.*s' is unbounded", goal,
               SHOWN(proof->model.variables.item[maximum.blamed].name));
    REJECT("the sum does not %s: its upper bound is %s, and must be %s 0", goal, number_text(maximum.finite, 6),
           proof->strict ? "at most" : "below");
}

/* P is ≥ 0 at every point of the node, but < 0 in all the box. So the node is empty. */
static void check_close(Proof *proof) {
    read_sum(proof);
    read_point(proof);
    end_step(proof);
    if (proof->node.crossed) return;
    Maximum maximum = maximum_over_box(proof);
    if (!is_contradiction(proof, maximum)) reject_sum(proof, "close the node", maximum);
}

static Bound read_new_bound(Proof *proof) {
    Bound bound = read_bound_word(proof, false);
    const Variable *variable = &proof->model.variables.item[bound.j];
    if (variable->integer && !is_whole(bound.value))
        REJECT("a bound on the integer '%.*s' must be whole", SHOWN(variable->name));
    return bound;
}

/* The same argument, for the part of the box that each new bound cuts off. */
static void check_tighten(Proof *proof) {
    read_sum(proof);
    read_point(proof);
    read_word(proof, "gives");
    for (proof->given.count = 0; at_index(proof, "lu");) APPEND(proof->given, read_new_bound(proof));
    end_step(proof);
    if (proof->node.crossed) return;
    Maximum whole = maximum_over_box(proof);
    for (int g = 0; g < proof->given.count; g++) {
        Bound bound = proof->given.item[g];
        if (node_implies(&proof->node, bound)) continue;
        bool attained = true;
        Maximum beyond = maximum_beyond(proof, whole, bound, &attained);
        if (is_contradiction(proof, beyond) || (!attained && !beyond.infinite && beyond.finite.sign == 0)) continue;
        char goal[160];
        snprintf(goal, sizeof goal, "give %.*s %s %s", SHOWN(proof->model.variables.item[bound.j].name),
                 bound.side == LOWER ? ">=" : "<=", number_text(bound.value, 17));
        reject_sum(proof, goal, beyond);
    }
    for (int g = 0; g < proof->given.count; g++) node_restrict(&proof->node, proof->given.item[g]);
}

/* Every point has the bound or the opposite one, which for an integer lies 1 further. */
static void check_branch(Proof *proof) {
    Bound first = read_new_bound(proof);
    Number step = proof->model.variables.item[first.j].integer ? ONE : ZERO;
    Bound second = {.j = first.j, .side = first.side == LOWER ? UPPER : LOWER};
    second.value = number_keep(first.side == LOWER ? subtract(first.value, step) : add(first.value, step));
    node_fork(&proof->node, (Fork){.bound = second});
    node_restrict(&proof->node, first);
}

/* scale·g + constant, as a kept polynomial. */
static Polynomial affine(Proof *proof, Number scale, const Polynomial *g, Number constant) {
    sum_clear(&proof->sum);
    sum_add(&proof->sum, scale, &UNIT, g);
    sum_add(&proof->sum, constant, &UNIT, &UNIT);
    return sum_keep(&proof->sum);
}

/* Every point has g < t or g ≥ t, where t is 1 for a split and 0 for a lemma. If g is an integer, the former means
 * t − 1 − g ≥ 0. What follows a lemma is the second proof of this branching. */
static void check_split(Proof *proof, bool is_lemma) {
    int number = read_index(proof, "c", INT32_MAX);
    const Polynomial *g = read_polynomial(proof);
    bool integer = is_integer_valued(&proof->model, g);
    if (!is_lemma && !integer) REJECT("a split is not integer-valued");
    Number t = is_lemma ? ZERO : ONE;
    Fact second = {affine(proof, ONE, g, negated(t)), NONNEGATIVE};
    Fact first = {affine(proof, negated(ONE), g, integer ? subtract(t, ONE) : t), integer ? NONNEGATIVE : POSITIVE};
    node_fork(&proof->node, (Fork){.number = number, .fact = second});
    node_add(&proof->node, number, first);
}

static void check_derive(Proof *proof) {
    int number = read_index(proof, "c", INT32_MAX);
    read_sum(proof);
    node_add(&proof->node, number, (Fact){sum_keep(&proof->sum), proof->strict ? POSITIVE : NONNEGATIVE});
}

/* If x is admissible then so is 1 − x, and one of the two has xⱼ = 0. To the difference f(1 − x) − f(x), a term
 * c·xⱼ adds c·(1 − 2xⱼ), and a term c·xⱼ·xₖ adds c·(1 − xⱼ − xₖ). */
static void check_symmetry(Proof *proof) {
    const Model *model = &proof->model;
    int fixed = read_variable_index(proof, "x");
    if (run.verdict->steps > 1) REJECT("symmetry can only be the first step");
    bool is_free = model->rows.count == 1 && model->sets.count == 0;
    for (int j = 1; j < model->variables.count; j++) {
        const Variable *variable = &model->variables.item[j];
        is_free &= variable->binary && !variable->semi && compare(variable->bound[LOWER], variable->bound[UPPER]) < 0;
    }
    if (!is_free) REJECT("symmetry needs a model of free binaries without constraints");
    Sum *difference = &proof->sum;
    sum_clear(difference);
    for (int t = 0; t < model->objective.count; t++) {
        Term term = model->objective.item[t];
        if (term.j == 0) continue;
        tally_add(sum_entry(difference, 0, 0), term.c, ONE);
        tally_add(sum_entry(difference, term.j, 0), negated(term.c), ONE);
        tally_add(sum_entry(difference, term.k ? term.k : term.j, 0), negated(term.c), ONE);
    }
    for (int j = 0; j < model->variables.count; j++)
        if (sum_coefficient(difference, j, 0).sign != 0) REJECT("the objective differs at x and 1 - x");
    node_restrict(&proof->node, (Bound){.j = fixed, .side = UPPER, .value = ZERO});
}

/* False once the whole tree is closed. */
static bool check_step(Proof *proof) {
    if (take_word(proof, "close")) {
        check_close(proof);
        run.verdict->leaves++;
        return node_close(&proof->node);
    }
    if (take_word(proof, "tighten")) check_tighten(proof);
    else if (take_word(proof, "branch")) check_branch(proof);
    else if (take_word(proof, "split")) check_split(proof, false);
    else if (take_word(proof, "lemma")) check_split(proof, true);
    else if (take_word(proof, "derive")) check_derive(proof);
    else if (take_word(proof, "drop")) node_drop(&proof->node, read_index(proof, "c", INT32_MAX));
    else if (take_word(proof, "symmetry")) check_symmetry(proof);
    else if (at_word(proof, "end")) REJECT("the proof ends, but a node is still open");
    else expected("a step", proof->word);
    end_step(proof);
    return true;
}

void check_proof(Proof *proof) {
    const Model *model = &proof->model;
    node_start(&proof->node, model);
    proof->sum = sum_new(model->variables.count);
    proof->place = allocate((size_t)model->variables.count, sizeof(int));
    if (!proof->claim.infinite) { /* c0 is B − f > 0 */
        Number sense = model->maximize ? ONE : negated(ONE);
        node_add(&proof->node, 0, (Fact){affine(proof, sense, &model->objective, proof->claim), POSITIVE});
    }
    proof->step_start = run.scratch;
    for (bool open = true; open; next_word(proof)) {
        run.scratch = proof->step_start;
        run.verdict->steps++;
        open = check_step(proof);
    }
}
