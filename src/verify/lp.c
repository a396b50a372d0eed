/* The LP format of CPLEX, with the meaning that docs/formats.md gives it. It is stricter than the solver's reader: a
 * keyword stands in the first column, and no variable is spelled like one.
 *
 * The cursor, run.at, always rests on a token. A function named take_... returns false or the like, and leaves the
 * cursor alone, if the token is of another kind. */
#include "model.h"

typedef enum { NONE, MINIMIZE, MAXIMIZE, ROWS, BOUNDS, BINARY, GENERAL, SEMI, SOS, END } Section;

// clang-format off
static const char *const keywords[] = {
    "", "minimize|minimise|minimum|min", "maximize|maximise|maximum|max",
    "subject to|such that|st|s.t.|st.|lazy constraints|user cuts", "bounds|bound", "binaries|binary|bin",
    "generals|general|gen|integers|integer", "semi-continuous|semis|semi", "sos", "end"};
// clang-format on

/* Which sides of its subject a relation limits. */
enum { AT_LEAST = 1 << LOWER, AT_MOST = 1 << UPPER, EQUAL = AT_LEAST | AT_MOST };

static const char *token_from(const char *c) { return c + strspn(c, " \n"); }

static bool take(const char *symbol) {
    if (strncmp(run.at, symbol, strlen(symbol)) != 0) return false;
    run.at = token_from(run.at + strlen(symbol));
    return true;
}

static bool begins_line(const char *c) {
    while (c > run.text && c[-1] == ' ') c--;
    return c == run.text || c[-1] == '\n';
}

static bool is_name_character(char c) { return c && !strchr(" \n+-*^<>=:[]", c); }

/* The end of a run of name characters and of subscripts such as [1,-2]. */
static const char *end_of_name(const char *start) {
    for (const char *c = start;;) {
        while (is_name_character(*c)) c++;
        if (*c != '[' || c == start) return c;
        const char *inside = c + 1;
        int depth = 1;
        for (; depth > 0 && !strchr(" \n", *inside); inside++) depth += (*inside == '[') - (*inside == ']');
        if (depth > 0) return c;
        c = inside;
    }
}

/* Empty if no name begins here. */
static Name name_at(const char *c) {
    bool numeric = is_digit(c[0]) || ((c[0] == '.' || c[0] == ',') && is_digit(c[1]));
    return (Name){c, numeric || c[0] == '/' ? 0 : (int)(end_of_name(c) - c)};
}

/* The keyword at the cursor, and its end. A single word before a colon is a label. */
static Section keyword(const char **end) {
    Name word = name_at(run.at), phrase = word;
    const char *after = word.start + word.length;
    if (word.length < 2 || is_digit(after[-1])) return NONE;
    if (*after == ' ' || *after == '-') phrase.length += 1 + name_at(after + 1).length;
    for (Section section = MINIMIZE; section <= END; section++) {
        bool is_phrase = phrase.length > word.length && name_is(phrase, keywords[section]);
        if (!is_phrase && (!name_is(word, keywords[section]) || *token_from(after) == ':')) continue;
        if (is_phrase) after = phrase.start + phrase.length + (phrase.start[phrase.length] == ':');
        const char *next = token_from(after);
        bool is_operand = *next && strchr(begins_line(next) ? "<>=*^" : "<>=*^+-", *next);
        if (section > MAXIMIZE && (is_operand || (run.at > run.text && run.at[-1] != '\n')))
            MALFORMED("'%.*s' is a keyword, which must be in the first column and cannot be a name", SHOWN(word));
        if (end) *end = after;
        return section;
    }
    return NONE;
}

static bool in_section(void) { return *run.at && keyword(NULL) == NONE; }

/* "name:". The colon leaves no doubt, so a label may begin with a digit. */
static Name take_label(void) {
    const char *start = run.at, *end = end_of_name(start);
    if (end == start || *token_from(end) != ':') return (Name){start, 0};
    run.at = token_from(token_from(end) + 1);
    return (Name){start, (int)(end - start)};
}

/* The product of any number of signs; 0 if there is none. */
static int take_signs(void) {
    int sign = 0;
    for (; *run.at == '+' || *run.at == '-'; run.at = token_from(run.at + 1))
        sign = (sign ? sign : 1) * (*run.at == '-' ? -1 : 1);
    return sign;
}

static bool take_number(Number *number) {
    const char *end = is_digit(*run.at) || *run.at == '.' ? number_scan(run.at, number) : NULL;
    if (end) run.at = token_from(end);
    return end != NULL;
}

/* A number with signs, which may be infinite. */
static bool take_limit(Number *limit) {
    const char *start = run.at;
    int sign = take_signs();
    Name word = name_at(run.at);
    *limit = INFINITE;
    if (name_is(word, "inf|infinity")) {
        run.at = token_from(word.start + word.length);
    } else if (!take_number(limit)) {
        run.at = start;
        return false;
    }
    *limit = as_limit(sign < 0 ? negated(*limit) : *limit);
    return true;
}

static int take_relation(void) {
    if (take("<=") || take("=<") || take("<")) return AT_MOST;
    if (take(">=") || take("=>") || take(">")) return AT_LEAST;
    return take("==") || take("=") ? EQUAL : 0;
}

/* Almost anything is a name, so "2 (x + y)", "x + y;", "x²" and "x~= 1" would be read as new variables. */
static bool is_typo(Name name) {
    const char *end = name.start + name.length;
    int open = 0, brackets = 0; /* a subscript may hold any character */
    for (const char *c = name.start; c < end; c++) {
        open += (*c == '(') - (*c == ')');
        brackets += (*c == '[') - (*c == ']');
        for (const char *o = "² ³ · ⋅ ∙ × ∗ – — ‐ ‑ ‒ － ＋ ＊ "; *c & 0x80 && *o; o = strchr(o, ' ') + 1)
            if (open + brackets <= 0 && strncmp(c, o, strcspn(o, " ")) == 0) return true;
    }
    return open != 0 || strchr(*end == '=' ? ",;!~" : ",;", end[-1]);
}

static int read_variable(Model *model) {
    Name name = name_at(run.at);
    if (!names_find(model->variable_names, name) &&
        (name.length == 0 || is_typo(name) || keyword(NULL) != NONE ||
         name_is(name, "inf|infinity|∞|nan|free|int|constraints|gencons|pwlobj")))
        expected("a variable", run.at);
    run.at = token_from(name.start + name.length);
    return model_variable(model, name);
}

/* number | [number ["*"]] variable ["*" variable | "^" 2]. In a bracket it must be a product. */
static void read_term(Model *model, Polynomial *sum, Number scale, bool in_bracket) {
    const char *start = run.at;
    Number c = ONE, power;
    int j = 0, k = 0;
    if (!take_number(&c) || take("*") || (name_at(run.at).length > 0 && in_section())) {
        j = read_variable(model);
    } else if (start - run.text >= 2 && start[-1] == '-' && is_name_character(start[-2])) {
        MALFORMED("this may be a name with a hyphen, or a difference; put spaces around the '-'");
    }
    if (j > 0 && take("*")) {
        k = read_variable(model);
    } else if (j > 0 && take("^")) {
        if (!take_number(&power) || compare(power, TWO) != 0) MALFORMED("the only exponent is 2");
        k = j;
    }
    if (in_bracket && k == 0) expected("'*' or '^' in a bracket", run.at);
    polynomial_add(sum, multiply(scale, as_coefficient(c)), j, k);
}

/* Terms, and brackets of terms, with signs between them. The objective's brackets end in "/ 2". */
static void read_sum(Model *model, Polynomial *sum, Number scale, bool in_bracket) {
    bool is_objective = sum == &model->objective;
    for (int count = 0, sign; (sign = take_signs()) != 0 || count == 0; count++) {
        Number signed_scale = sign < 0 ? negated(scale) : scale, divisor;
        if (in_bracket || !take("[")) {
            read_term(model, sum, signed_scale, in_bracket);
            continue;
        }
        read_sum(model, sum, is_objective ? multiply(signed_scale, HALF) : signed_scale, true);
        if (!take("]")) expected("'+', '-' or ']'", run.at);
        if (is_objective && !(take("/") && take_number(&divisor) && compare(divisor, TWO) == 0))
            expected("'/ 2' after the objective's bracket", run.at);
    }
}

static void apply(int relation, Number limit, Number limits[2]) {
    if (relation & AT_LEAST) limits[LOWER] = limit;
    if (relation & AT_MOST) limits[UPPER] = limit;
    check_limits(limits);
}

/* "limit <=" before a sum or a variable. Returns the relation as seen from the latter. */
static int take_left_side(Number *limit) {
    const char *start = run.at;
    int relation = take_limit(limit) ? take_relation() : 0;
    if (!relation) run.at = start;
    return relation == AT_MOST ? AT_LEAST : relation == AT_LEAST ? AT_MOST : relation;
}

static void read_right_side(int left, Number limits[2]) {
    Number limit;
    int right = take_relation();
    if (!left && !right) expected("'+', '-', '<=', '>=' or '='", run.at);
    if (left & right) MALFORMED("two relations must both be <= or both be >=");
    if (right && !take_limit(&limit)) expected("a number", run.at);
    if (right) apply(right, limit, limits);
}

/* "b = 1 ->" */
static void take_indicator(Model *model, int i) {
    const char *start = run.at;
    Number value;
    run.at = token_from(start + name_at(start).length);
    const char *end = take_relation() == EQUAL && take_limit(&value) && take("->") ? run.at : NULL;
    run.at = start;
    if (!end) return;
    model_set_indicator(model, i, read_variable(model), value);
    run.at = end;
}

static void read_row(Model *model) {
    int i = model_add_row(model, take_label());
    Row *row = &model->rows.item[i];
    take_indicator(model, i);
    Number limit;
    int left = take_left_side(&limit);
    const char *next = run.at; /* in "0 <= 1", the 1 must not be a coefficient of the next line's row */
    if (left && take_limit(&(Number){0}) && begins_line(run.at) && in_section())
        MALFORMED("the row may end here, or go on");
    run.at = next;
    if (left) apply(left, limit, row->side);
    if (!strchr("<>=", *run.at)) read_sum(model, &row->activity, ONE, false);
    read_right_side(left, row->side);
    if (*run.at && !begins_line(run.at)) expected("the end of the row", run.at); /* as in "x <= 2 y" */
}

static void read_bound(Model *model) {
    Number limit;
    int left = take_left_side(&limit), j = read_variable(model);
    Number *bound = model->variables.item[j].bound;
    if (left) apply(left, limit, bound);
    if (!left && name_is(name_at(run.at), "free")) {
        run.at = token_from(run.at + strlen("free"));
        bound[LOWER] = negated(INFINITE);
        bound[UPPER] = INFINITE;
    } else {
        read_right_side(left, bound);
    }
}

/* "[name:] S1::" begins a set, and "x:1" is a member with its weight. */
static void read_set_item(Model *model) {
    const char *start = run.at;
    Name label = take_label();
    Number weight;
    if (label.length > 0 && take_limit(&weight)) {
        run.at = start;
        model_add_member(model, read_variable(model), weight);
        if (!take(":") || !take_limit(&weight)) expected("':' and a weight", run.at);
        return;
    }
    if (*run.at != ':') label = take_label();
    if (!name_is(label, "S1|S2") || !take(":")) expected("'name: S1::', 'name: S2::' or 'variable:weight'", run.at);
    APPEND(model->sets, (Set){.type = label.start[1] - '0'});
}

static void read_listed(Model *model, Section section) {
    int j = read_variable(model);
    model->variables.item[j].in_binary_section |= section == BINARY;
    model->variables.item[j].integer |= section == GENERAL;
    model->variables.item[j].semi |= section == SEMI;
}

/* Gurobi writes "Lazy Constraints 2". The number is no coefficient if a label follows. */
static void skip_laziness(void) {
    const char *start = run.at, *next = is_digit(*start) ? token_from(start + 1) : start;
    run.at = next;
    run.at = !begins_line(start) && begins_line(next) && take_label().length > 0 ? next : start;
}

/* A row without a label, or with that of an earlier row, is r7 if it is the seventh, or else the first of r7_2,
 * r7_3, ... that is free. The upper half of a range is not counted. */
static void name_rows(Model *model) {
    Names **names = &model->row_names;
    for (int i = 1; i < model->rows.count; i++) {
        Name name = model->rows.item[i].name;
        if (name.length > 0 && !names_find(*names, name)) names_add(names, name, i);
    }
    for (int i = 1, position = 0, copy = 2; i < model->rows.count; i++) {
        Name *name = &model->rows.item[i].name;
        if (name->length <= 6 || memcmp(name->start + name->length - 6, "~upper", 6) != 0) position++, copy = 2;
        if (names_find(*names, *name) == i) continue;
        char *text = scratch_take(32);
        *name = (Name){text, snprintf(text, 32, "r%d", position)};
        while (names_find(*names, *name)) name->length = snprintf(text, 32, "r%d_%d", position, copy++);
        names_add(names, *name, i);
    }
}

void read_lp(Model *model) {
    const char *end = NULL;
    run.at = token_from(run.at);
    Section section = keyword(&end);
    if (section != MINIMIZE && section != MAXIMIZE) expected("'Minimize' or 'Maximize'", run.at);
    model->maximize = section == MAXIMIZE;
    run.at = token_from(end);
    if (in_section()) take_label();
    if (in_section()) read_sum(model, &model->objective, ONE, false);
    while ((section = keyword(&end)) != END) {
        if (section < ROWS) expected("a section such as 'Subject To' or 'End'", run.at);
        run.at = token_from(end);
        if (section == ROWS) skip_laziness();
        while (in_section())
            if (section == ROWS) read_row(model);
            else if (section == BOUNDS) read_bound(model);
            else if (section == SOS) read_set_item(model);
            else read_listed(model, section);
    }
    run.at = token_from(end);
    if (*run.at) expected("nothing after 'End'", run.at);
    for (int j = 1; j < model->variables.count; j++)
        if (model->variables.item[j].in_binary_section) model_make_binary(&model->variables.item[j]);
    name_rows(model);
}
