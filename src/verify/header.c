/* The head of a certificate: which variables and rows it means, its solution, and its claim.
 *
 * `switch` and `windows` add binaries and rows to the model. That loses no point, since any point that meets the
 * model can be given values of the new binaries that meet the new rows. */
#include "proof.h"

/* activity − lower side, or upper side − activity; and for an indicator b, that times b or times 1 − b. An
 * indicator's row is linear, and no other row is `active`. */
static Fact side_of(const Row *row, Side side) {
    if (row->side[side].infinite) return (Fact){.sign = UNKNOWN};
    Fact fact = {.sign = compare(row->side[LOWER], row->side[UPPER]) == 0 ? VANISHING : NONNEGATIVE};
    for (int t = 0; t <= row->activity.count; t++) {
        Term term = t < row->activity.count ? row->activity.item[t] : (Term){0, 0, negated(row->side[side])};
        Number c = side == LOWER ? term.c : negated(term.c);
        if (!row->active) polynomial_add(&fact.p, c, term.j, term.k);
        if (row->indicator) polynomial_add(&fact.p, row->active ? c : negated(c), term.j, row->indicator);
    }
    return fact;
}

/* An LP file gives a range as the rows NAME and NAME~upper. Either is a row of the model, so it cannot be wrong to
 * take a side from the second. */
static void read_row_line(Proof *proof) {
    const Model *model = &proof->model;
    Name name = rest_of_line(proof);
    int i = names_find(model->row_names, name);
    if (i == 0) REJECT("the model has no row '%.*s'", SHOWN(name));
    char *longer = scratch_take((size_t)name.length + 7);
    snprintf(longer, (size_t)name.length + 7, "%.*s~upper", name.length, name.start);
    int half = names_find(model->row_names, (Name){longer, name.length + 6});
    for (Side side = LOWER; side <= UPPER; side++) {
        const Row *row = &model->rows.item[half && model->rows.item[i].side[side].infinite ? half : i];
        APPEND(proof->sides[side], side_of(row, side));
    }
    next_word(proof);
}

static void read_variable_line(Proof *proof, bool *listed) {
    Name name = rest_of_line(proof);
    int j = names_find(proof->model.variable_names, name);
    if (j == 0) REJECT("the model has no variable '%.*s'", SHOWN(name));
    if (listed[j]) MALFORMED("the variable '%.*s' is listed twice", SHOWN(name));
    listed[j] = true;
    APPEND(proof->variables, j);
    next_word(proof);
}

static int add_binary(Proof *proof) {
    Variable binary = {.name = {"(added binary)", 14}, .bound = {ZERO, ONE}, .integer = true, .binary = true};
    APPEND(proof->model.variables, binary);
    APPEND(proof->variables, proof->model.variables.count - 1);
    return proof->model.variables.count - 1;
}

/* Adds lower ≤ p ≤ upper, and empties p. */
static void add_row(Proof *proof, Polynomial *p, Number lower, Number upper) {
    Row row = {.activity = *p, .side = {lower, upper}};
    for (Side side = LOWER; side <= UPPER; side++) APPEND(proof->sides[side], side_of(&row, side));
    release(p->item);
    *p = (Polynomial){0};
}

/* x is 0 or in [l, u]. Take b = 1 if x is not 0. */
static void read_switch(Proof *proof) {
    int x = read_variable_index(proof, "x");
    Variable variable = proof->model.variables.item[x];
    if (!variable.semi) REJECT("'%.*s' is not semi-continuous", SHOWN(variable.name));
    int b = add_binary(proof);
    Polynomial p = {0};
    polynomial_add(&p, ONE, x, 0);
    polynomial_add(&p, negated(ONE), b, x);
    add_row(proof, &p, ZERO, ZERO); /* (1 − b)·x = 0 */
    Side side = variable.range[LOWER].sign > 0 ? LOWER : UPPER;
    if (!variable.range[side].infinite) { /* b·(x − l) ≥ 0, or b·(x − u) ≤ 0; or just 0 ≤ 0 */
        polynomial_add(&p, ONE, b, x);
        polynomial_add(&p, negated(variable.range[side]), b, 0);
    }
    add_row(proof, &p, side == LOWER ? ZERO : negated(INFINITE), side == LOWER ? INFINITE : ZERO);
}

/* Window w holds the members from w to w + type − 1. Take b = 1 for one window that holds all nonzero members. There
 * must be a window, or Σ b = 1 would be false. */
static void read_windows(Proof *proof) {
    int number = read_index(proof, "", proof->model.sets.count);
    const Set *set = &proof->model.sets.item[number - 1];
    int windows = set->members.count - set->type + 1, first = proof->model.variables.count;
    if (windows < 1) REJECT("the set has too few members for a window");
    Polynomial p = {0};
    for (int w = 0; w < windows; w++) polynomial_add(&p, ONE, add_binary(proof), 0);
    add_row(proof, &p, ONE, ONE);
    for (int k = 0; k < set->members.count; k++) {
        int x = set->members.item[k].j;
        polynomial_add(&p, ONE, x, 0);
        for (int w = k - set->type + 1; w <= k; w++)
            if (w >= 0 && w < windows) polynomial_add(&p, negated(ONE), first + w, x);
        add_row(proof, &p, ZERO, ZERO);
    }
}

static void read_names(Proof *proof) {
    int count = proof->model.variables.count;
    bool *listed = allocate((size_t)count, sizeof *listed);
    for (;;) {
        if (at_word(proof, "variable")) read_variable_line(proof, listed);
        else if (at_word(proof, "row")) read_row_line(proof);
        else if (take_word(proof, "switch")) read_switch(proof);
        else if (take_word(proof, "windows")) read_windows(proof);
        else break;
    }
    if (!at_word(proof, "solution") && !at_word(proof, "claim"))
        expected("'variable', 'row', 'switch', 'windows', 'solution' or 'claim'", proof->word);
    for (int j = 1; j < count; j++)
        if (!listed[j]) REJECT("the model's variable '%.*s' is not listed", SHOWN(proof->model.variables.item[j].name));
}

static void read_solution(Proof *proof) {
    Number *x = allocate((size_t)proof->model.variables.count, sizeof *x);
    x[0] = ONE;
    while (!at_word(proof, ";")) {
        int j = read_variable_index(proof, "x");
        if (x[j].sign != 0) MALFORMED("the solution has two values for one variable");
        x[j] = read_number(proof);
    }
    proof->violation = check_solution(&proof->model, x);
    proof->has_solution = true;
    proof->objective = polynomial_value(&proof->model.objective, x);
    next_word(proof);
    if (!take_word(proof, "gap")) return;
    proof->gap = read_number(proof);
    proof->abs_gap = read_number(proof);
    if (proof->gap.sign < 0 || proof->abs_gap.sign < 0 || compare(proof->gap, ONE) >= 0)
        MALFORMED("gaps cannot be negative, and the relative one must be below 1");
}

void read_header(Proof *proof) {
    proof->after_word = ' ';
    next_word(proof);
    if (at_word(proof, "mbqp-certificate"))
        MALFORMED("this certifies only the root; check it with `mbqp check MODEL --certificate FILE`");
    read_word(proof, "mbqp-proof");
    if (!take_word(proof, "1")) expected("the version 1", proof->word);
    read_names(proof);
    if (take_word(proof, "solution")) read_solution(proof);
    read_word(proof, "claim");
    if (take_word(proof, "infeasible")) proof->claim = INFINITE;
    else if (take_word(proof, "none")) proof->claim = negated(INFINITE);
    else proof->claim = proof->model.maximize ? negated(read_number(proof)) : read_number(proof);
    if (proof->has_solution && compare(proof->claim, INFINITE) == 0) REJECT("a solution belies 'claim infeasible'");
}
