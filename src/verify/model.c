/* What the readers of LP and MPS files share: the text, names, and the checks on a finished model. */
#include "model.h"

#include <stdlib.h>

bool same(Name a, Name b) { return a.length == b.length && memcmp(a.start, b.start, (size_t)a.length) == 0; }

/* The path to a name follows its hash, FNV-1a, two bits at a time. */
static Names **link_to(Names **link, Name name) {
    uint64_t hash = 0xCBF29CE484222325;
    for (int t = 0; t < name.length; t++) hash = (hash ^ (unsigned char)name.start[t]) * 0x100000001B3;
    for (; *link && !same((*link)->name, name); hash /= 4) link = &(*link)->child[hash % 4];
    return link;
}

int names_find(Names *names, Name name) { return (names = *link_to(&names, name)) ? names->index : 0; }

void names_add(Names **names, Name name, int index) {
    *(*link_to(names, name) = scratch_take(sizeof(Names))) = (Names){name, index, {NULL}};
}

static int lower_case(char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; }

bool name_is(Name name, const char *choices) {
    for (const char *c = choices;; c++) {
        int t = 0;
        while (t < name.length && *c && *c != '|' && lower_case(name.start[t]) == lower_case(*c)) t++, c++;
        if (t == name.length && (!*c || *c == '|')) return true;
        while (*c && *c != '|') c++;
        if (!*c) return false;
    }
}

int model_variable(Model *model, Name name) {
    int j = names_find(model->variable_names, name);
    if (j != 0) return j;
    APPEND(model->variables, (Variable){.name = name, .bound = {ZERO, INFINITE}});
    names_add(&model->variable_names, name, model->variables.count - 1);
    return model->variables.count - 1;
}

int model_add_row(Model *model, Name name) {
    APPEND(model->rows, (Row){.name = name, .side = {negated(INFINITE), INFINITE}});
    return model->rows.count - 1;
}

void model_make_binary(Variable *variable) {
    variable->integer = true;
    variable->bound[LOWER] = larger(variable->bound[LOWER], ZERO);
    variable->bound[UPPER] = smaller(variable->bound[UPPER], ONE);
}

void model_set_indicator(Model *model, int i, int j, Number value) {
    Row *row = &model->rows.item[i];
    if (row->indicator) MALFORMED("row '%.*s' has two indicators", SHOWN(row->name));
    if (value.sign != 0 && compare(value, ONE) != 0) MALFORMED("an indicator's value must be 0 or 1");
    row->indicator = j;
    row->active = value.sign != 0;
}

void model_add_member(Model *model, int j, Number weight) {
    Variable *variable = &model->variables.item[j];
    if (model->sets.count == 0) MALFORMED("a member comes before any S1 or S2");
    if (variable->last_set == model->sets.count) MALFORMED("'%.*s' is in a set twice", SHOWN(variable->name));
    variable->last_set = model->sets.count;
    Set *set = &model->sets.item[model->sets.count - 1];
    APPEND(set->members, (Member){j, set->members.count, as_coefficient(weight)});
}

Number as_limit(Number a) {
    if (a.size == 0 || magnitude(a) < 19 || compare(absolute(a), number_of(9999999999999999, 4)) < 0) return a;
    if (magnitude(a) == 19) MALFORMED("a number is so near 1e20 that a solver may round it to infinity");
    return multiply(a, INFINITE);
}

Number as_coefficient(Number a) {
    if (as_limit(a).infinite) MALFORMED("a coefficient is infinite, as is every number from 1e20 on");
    return a;
}

void check_limits(const Number limit[2]) {
    if (compare(limit[LOWER], INFINITE) == 0 || compare(limit[UPPER], negated(INFINITE)) == 0)
        MALFORMED("a lower limit is +infinity, or an upper limit is -infinity");
}

/* The next character of UTF-8 (RFC 3629) as a code point, and its bytes. */
static int read_character(char bytes[5]) {
    static const int least[] = {0, 0x80, 0x800, 0x10000};
    int c = input_byte(), more = (c >= 0xC0) + (c >= 0xE0) + (c >= 0xF0), code = more ? c & 0x7F >> more : c;
    bool valid = c < 0x80 || more > 0;
    bytes[0] = (char)c;
    for (int t = 1; t <= more; t++) {
        bytes[t] = (char)(c = input_byte());
        valid &= c >= 0x80 && c < 0xC0;
        code = code << 6 | (c & 0x3F);
    }
    bytes[more + 1] = '\0';
    if (c != EOF || more > 0) valid &= code >= least[more] && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
    if (!valid) MALFORMED("the text is not ASCII or UTF-8");
    return code;
}

/* Holds the file as run.text, without its comments, and with ' ' and '\n' as its only white space. True if it is an
 * LP file, which begins with a comment, Minimize or Maximize; no section of an MPS file does so. */
static bool read_text(void) {
    LIST(char) text = {0};
    char bytes[5];
    bool begun = false, is_lp = false, comment = false;
    for (int c, before = '\n'; (c = read_character(bytes)) != EOF; before = c) {
        if (before == '\r' && c != '\n') MALFORMED("a carriage return does not end its line");
        if (c == '\r' || (c == 0xFEFF && !begun)) continue; /* the latter is a byte-order mark */
        if ((c < ' ' && c != '\t' && c != '\n') || (c >= 0x7F && c <= 0x9F) || (c >= 0x2028 && c <= 0x202E))
            MALFORMED("the text holds the control character U+%04X", c);
        if (!begun) is_lp = c == '\\' || c == 'm' || c == 'M';
        begun |= c > ' ';
        comment = c != '\n' && (comment || (is_lp ? c == '\\' : c == '*' && (before == '\n' || before == 0xFEFF)));
        if (comment) continue;
        if ((c >= 0x2000 && c <= 0x200B) || (c > 0x7F && strstr("\u00A0\u202F\u3000\uFEFF−≤≥", bytes)))
            MALFORMED("U+%04X is a typeset space or operator; write it in ASCII", c);
        for (const char *b = c == '\t' ? " " : bytes; *b; b++) APPEND(text, *b);
        run.line += c == '\n';
    }
    if (!begun) MALFORMED("the file is empty");
    APPEND(text, '\0');
    run.at = run.text = text.item;
    return is_lp;
}

static void finish_variable(Variable *variable) {
    Number *bound = variable->bound;
    if (variable->integer) {
        bound[LOWER] = negated(rounded_down(negated(bound[LOWER])));
        bound[UPPER] = rounded_down(bound[UPPER]);
    }
    memcpy(variable->range, bound, sizeof variable->range);
    if (variable->semi) {
        bound[LOWER] = smaller(bound[LOWER], ZERO);
        bound[UPPER] = larger(bound[UPPER], ZERO);
    }
    variable->binary = variable->integer && bound[LOWER].sign >= 0 && compare(bound[UPPER], ONE) <= 0;
}

static int by_weight(const void *first, const void *second) {
    const Member *a = first, *b = second;
    int order = compare(a->weight, b->weight);
    return order ? order : a->position - b->position;
}

static void finish_set(Set *set, int number) {
    Member *member = set->members.item;
    if (!member) MALFORMED("set %d is empty", number);
    qsort(member, (size_t)set->members.count, sizeof *member, by_weight);
    for (int k = 1; k < set->members.count; k++)
        if (set->type == 2 && compare(member[k - 1].weight, member[k].weight) == 0)
            MALFORMED("two members of set %d have the same weight, so its order is ambiguous", number);
}

void model_read(Model *model, const char *path) {
    APPEND(model->variables, (Variable){.bound = {ONE, ONE}, .integer = true});
    APPEND(model->rows, (Row){0});
    input_open(path);
    (read_text() ? read_lp : read_mps)(model);
    run.text = NULL;
    run.line = 0;
    for (int j = 1; j < model->variables.count; j++) finish_variable(&model->variables.item[j]);
    for (int s = 0; s < model->sets.count; s++) finish_set(&model->sets.item[s], s + 1);
    for (int i = 1; i < model->rows.count; i++) {
        const Row *row = &model->rows.item[i];
        if (row->indicator && (!model->variables.item[row->indicator].binary || row->activity.degree > 1))
            MALFORMED("the indicator '%.*s' needs a binary variable and a linear row", SHOWN(row->name));
    }
}
