/* What the readers of LP and MPS files share: the text, names, and the checks on a finished model. */
#include "model.h"

#include <stdlib.h>

bool same(Name a, Name b) { return a.length == b.length && memcmp(a.start, b.start, (size_t)a.length) == 0; }

static Named *slot_of(const Names *names, Name name) {
    uint32_t hash = 2166136261U, mask = (uint32_t)names->size - 1; /* FNV-1a, with linear probing */
    for (int t = 0; t < name.length; t++) hash = (hash ^ (unsigned char)name.start[t]) * 16777619U;
    while (names->slot[hash & mask].index != 0 && !same(names->slot[hash & mask].name, name)) hash++;
    return &names->slot[hash & mask];
}

int names_find(const Names *names, Name name) { return names->size > 0 ? slot_of(names, name)->index : 0; }

void names_add(Names *names, Name name, int index) {
    if (2 * ++names->count > names->size) {
        Names old = *names;
        names->size = old.size ? 2 * old.size : 16;
        names->slot = allocate((size_t)names->size, sizeof(Named));
        for (int s = 0; s < old.size; s++)
            if (old.slot[s].index != 0) *slot_of(names, old.slot[s].name) = old.slot[s];
        release(old.slot);
    }
    *slot_of(names, name) = (Named){name, index};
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
    int j = names_find(&model->variable_names, name);
    if (j != 0) return j;
    for (const char *c = name.start; c < name.start + name.length; c++)
        if (!strncmp(c, "\xC2\xA0", 2) || !strncmp(c, "−", 3) || !strncmp(c, "≤", 3) || !strncmp(c, "≥", 3))
            MALFORMED("a name holds a no-break space or a typeset operator; write those in ASCII");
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

Number as_limit(Number a) { return a.size > 0 && magnitude(a) >= 20 ? multiply(a, INFINITE) : a; }

Number as_coefficient(Number a) {
    if (as_limit(a).infinite) MALFORMED("a coefficient is infinite, as is every number from 1e20 on");
    return a;
}

void check_limits(const Number limit[2]) {
    if (compare(limit[LOWER], INFINITE) == 0 || compare(limit[UPPER], negated(INFINITE)) == 0)
        MALFORMED("a lower limit is +infinity, or an upper limit is -infinity");
}

/* The whole file, with a line end for each \r\n or \r, a space for each tab, and a 0 at the end. */
static const char *read_text(const char *path) {
    input_open(path);
    LIST(char) read = {0};
    for (int c, before = 0; (c = input_byte()) != EOF; before = c) {
        if (c == '\n' && before == '\r') continue;
        if (c < ' ' && c != '\t' && c != '\n' && c != '\r') MALFORMED("the text is not plain ASCII or UTF-8");
        APPEND(read, (char)(c == '\r' ? '\n' : c == '\t' ? ' ' : c));
        run.line += c == '\n' || c == '\r';
    }
    APPEND(read, '\0');
    run.text = read.item;
    return run.at = run.text + (strncmp(run.text, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0); /* past a byte-order mark */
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
    if (member) qsort(member, (size_t)set->members.count, sizeof *member, by_weight);
    for (int k = 1; k < set->members.count; k++)
        if (set->type == 2 && compare(member[k - 1].weight, member[k].weight) == 0)
            MALFORMED("two members of set %d have the same weight, so its order is ambiguous", number);
}

void model_read(Model *model, const char *path) {
    APPEND(model->variables, (Variable){.bound = {ONE, ONE}, .integer = true});
    APPEND(model->rows, (Row){0});
    const char *text = read_text(path), *first = text + strspn(text, " \n");
    if (!*first) MALFORMED("the file is empty");
    /* An LP file begins with a comment, Minimize or Maximize, and no section of an MPS file does so. */
    (*first == '\\' || lower_case(*first) == 'm' ? read_lp : read_mps)(model, text);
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
