/* The MPS format, with the meaning that docs/formats.md gives it. A heading starts in the first column, and an entry
 * does not. Spaces separate the fields, unless a row's name holds one: then they lie in the fixed columns. */
#include "model.h"

typedef enum { NAME, OBJSENSE, ROWS, COLUMNS, RHS, RANGES, BOUNDS, TRIANGLE, MATRIX, SOS, INDICATORS, ENDATA } Section;

// clang-format off
static const char *const headings[] = {
    "NAME", "OBJSENSE", "ROWS|LAZYCONS|USERCUTS", "COLUMNS", "RHS", "RANGES", "BOUNDS",
    "QUADOBJ|QSECTION", "QMATRIX|QCMATRIX", "SOS|SETS", "INDICATORS", "ENDATA"};
// clang-format on

enum { MOST_FIELDS = 5 };

/* What the file says of a row. Here the N rows are rows too, without sides. */
typedef struct {
    Name type;
    Number value[2]; /* in RHS and in RANGES */
    bool has_value[2], has_products;
} RowData;

typedef struct {
    Model *model;
    Section section;
    Name field[MOST_FIELDS + 1]; /* of the present line; empty from `count` on */
    int count;
    LIST(RowData) rows;
    Name set;                       /* `set` names this section's values, or the open SOS */
    bool has_sense, fixed, integer; /* `integer` holds between the markers INTORG and INTEND */
    int objective, quadratic_row;
    Sum skew; /* the entries below the diagonal of the objective's matrix, less those above it */
} Mps;

/* In fixed columns, the fields from 5, 15 and 40 on hold names of up to 8 characters. */
static Name field_at(const Mps *mps, const char *c) {
    Name word = {c, (int)strcspn(c, " \n")};
    if (mps->fixed && *run.at == ' ' && (c == run.at + 4 || c == run.at + 14 || c == run.at + 39))
        for (int t = word.length; t < 8 && c[t] && c[t] != '\n'; t++)
            if (c[t] != ' ') word.length = t + 1;
    return word;
}

static void split(Mps *mps) {
    const char *c = run.at;
    for (mps->count = 0; mps->count <= MOST_FIELDS; mps->count++) {
        Name word = field_at(mps, c += strspn(c, " "));
        if (word.length == 0) break;
        mps->field[mps->count] = word;
        c += word.length;
    }
    for (int f = mps->count; f <= MOST_FIELDS; f++) mps->field[f] = (Name){c, 0};
}

static void end_line(const Mps *mps, int count) {
    if (mps->count > count) expected("the end of the line", mps->field[count].start);
}

static bool is_number(Name word, Number *number) {
    int sign = word.length > 0 && (*word.start == '-' || *word.start == '+');
    *number = *word.start == '-' ? negated(INFINITE) : INFINITE;
    return name_is((Name){word.start + sign, word.length - sign}, "inf|infinity") ||
           number_scan(word.start, number) == word.start + word.length;
}

static Number limit_in(Name word) {
    Number number;
    if (!is_number(word, &number)) expected("a number", word.start);
    return as_limit(number);
}

static int row_named(const Mps *mps, Name name) {
    int i = names_find(mps->model->row_names, name);
    if (i == 0) expected("a row that ROWS lists", name.start);
    return i;
}

static int column_named(const Mps *mps, Name name) {
    int j = names_find(mps->model->variable_names, name);
    if (j == 0) expected("a column that COLUMNS lists", name.start);
    return j;
}

static void read_sense(Mps *mps, int f) {
    mps->model->maximize = name_is(mps->field[f], "MAX|MAXIMIZE");
    if (mps->has_sense || !name_is(mps->field[f], "MIN|MINIMIZE|MAX|MAXIMIZE"))
        expected("one MIN or MAX", mps->field[f].start);
    end_line(mps, f + 1);
    mps->has_sense = true;
}

static void read_row(Mps *mps) {
    mps->fixed |= mps->count > 2;
    split(mps);
    Name type = mps->field[0], name = mps->field[1];
    if (!name_is(type, "N|L|G|E")) expected("the row type N, L, G or E", type.start);
    if (name.length == 0 || names_find(mps->model->row_names, name)) expected("a new row's name", name.start);
    end_line(mps, 2);
    int i = model_add_row(mps->model, name);
    names_add(&mps->model->row_names, name, i);
    APPEND(mps->rows, (RowData){.type = type});
    if (!mps->objective && name_is(type, "N")) mps->objective = i;
}

static void read_column(Mps *mps) {
    const Name *field = mps->field;
    if (name_is(field[1], "'MARKER'")) {
        mps->integer = name_is(field[2], "'INTORG'");
        if (!mps->integer && !name_is(field[2], "'INTEND'")) expected("'INTORG' or 'INTEND'", field[2].start);
        return;
    }
    int known = mps->model->variables.count, j = model_variable(mps->model, field[0]);
    Variable *variable = &mps->model->variables.item[j];
    if (j < known && variable->integer != mps->integer) MALFORMED("a column is both inside and outside the markers");
    variable->integer = mps->integer;
    for (int f = 1; f < mps->count; f += 2) {
        Row *row = &mps->model->rows.item[row_named(mps, field[f])];
        polynomial_add(&row->activity, as_coefficient(limit_in(field[f + 1])), j, 0);
    }
}

/* A section may hold alternative sets of values, and solvers disagree about which one counts. A missing name is a
 * name too. */
static void check_set(Mps *mps, int f, bool has_set) {
    Name set = {mps->field[f].start, has_set ? mps->field[f].length : 0};
    if (mps->set.start && !same(set, mps->set)) expected("only one set of values in a section", set.start);
    mps->set = set;
}

/* RHS and RANGES: [set] row value [row value] */
static void read_sides(Mps *mps) {
    int has_set = mps->count > 1 && mps->count % 2 == 1, which = mps->section == RANGES;
    check_set(mps, 0, has_set);
    for (int f = has_set; f < mps->count; f += 2) {
        RowData *row = &mps->rows.item[row_named(mps, mps->field[f])];
        Number value = limit_in(mps->field[f + 1]);
        if (row->has_value[which] && compare(row->value[which], value) != 0)
            MALFORMED("row '%.*s' has two different values", SHOWN(mps->field[f]));
        row->value[which] = value;
        row->has_value[which] = true;
    }
}

/* type [set] column [value] */
static void read_bound(Mps *mps) {
    const Name *field = mps->field;
    Name type = field[0];
    bool needs_value = name_is(type, "UP|LO|FX|UI|LI|SC|SI"), semi = name_is(type, "SC|SI");
    if (!needs_value && !name_is(type, "FR|MI|PL|BV")) expected("a bound type such as UP or FR", type.start);
    Number value;
    bool ends_in_value = mps->count == 3 && is_number(field[2], &value) &&
                         (needs_value || !names_find(mps->model->variable_names, field[2]));
    int has_set = mps->count > 2 && !ends_in_value;
    check_set(mps, 1, has_set);
    end_line(mps, 4);
    Variable *variable = &mps->model->variables.item[column_named(mps, field[1 + has_set])];
    value = needs_value && !(semi && mps->count == 2 + has_set) ? limit_in(field[2 + has_set]) : INFINITE;
    if (name_is(type, "LO|LI|FX")) variable->bound[LOWER] = value;
    if (name_is(type, "MI|FR")) variable->bound[LOWER] = negated(INFINITE);
    if (name_is(type, "UP|UI|FX|PL|FR|SC|SI")) variable->bound[UPPER] = value;
    if (name_is(type, "BV")) model_make_binary(variable);
    variable->integer |= name_is(type, "LI|UI|SI");
    variable->semi |= semi;
    variable->has_lower |= name_is(type, "LO|LI|FX|MI|FR|BV");
    variable->has_bound = true;
    check_limits(variable->bound);
}

/* An entry v is ½v·x² or v·xy in a triangle, ½v·xy in the objective's matrix, and v·xy in a row's. A triangle that
 * lists a pair twice, or half of a matrix, may be meant as the other. */
static void read_product(Mps *mps) {
    int i = mps->quadratic_row, j = column_named(mps, mps->field[0]), k = column_named(mps, mps->field[1]);
    Number v = as_coefficient(limit_in(mps->field[2]));
    end_line(mps, 3);
    bool halved = mps->section == TRIANGLE ? j == k : i == mps->objective;
    polynomial_add(&mps->model->rows.item[i].activity, halved ? multiply(v, HALF) : v, j, k);
    if (j == k || i != mps->objective) return;
    Tally *pair = sum_entry(&mps->skew, j > k ? j : k, j > k ? k : j);
    if (mps->section == TRIANGLE && pair->size > 0) MALFORMED("a pair is listed twice, which is ambiguous");
    tally_add(pair, j > k ? v : negated(v), ONE);
}

/* " S1 [SOS] name", after exactly one space, begins a set. A member is "[set] column weight". Since a set or a column
 * may be called S1 too, a line may read as both. */
static void read_set_line(Mps *mps) {
    const Name *field = mps->field;
    Names *columns = mps->model->variable_names;
    if (name_is(field[0], "S1|S2|S3") && field[0].start == run.at + 1) {
        bool is_column = names_find(columns, field[1]) || memchr(field[1].start, ':', (size_t)field[1].length);
        if ((mps->set.length > 0 && same(field[0], mps->set) && is_column) ||
            (names_find(columns, field[0]) && is_number(field[1], &(Number){0})))
            MALFORMED("this line may begin a set, or be a member of one");
        if (name_is(field[0], "S3")) MALFORMED("S3 sets are not supported");
        APPEND(mps->model->sets, (Set){.type = field[0].start[1] - '0'});
        mps->set = field[mps->count > 2 && name_is(field[1], "SOS") ? 2 : 1];
        return;
    }
    end_line(mps, 3);
    int has_set = mps->count == 3;
    if (has_set && !same(field[0], mps->set)) expected("the name of the open set", field[0].start);
    model_add_member(mps->model, column_named(mps, field[has_set]), limit_in(field[has_set + 1]));
}

/* IF row column value */
static void read_indicator(Mps *mps) {
    const Name *field = mps->field;
    if (!name_is(field[0], "IF")) expected("IF", field[0].start);
    int i = row_named(mps, field[1]);
    if (name_is(mps->rows.item[i].type, "N")) expected("a row of the type L, G or E", field[1].start);
    end_line(mps, 4);
    model_set_indicator(mps->model, i, column_named(mps, field[2]), limit_in(field[3]));
}

static void read_entry(Mps *mps) {
    end_line(mps, MOST_FIELDS);
    if (mps->section == NAME) expected("a section that starts in the first column", mps->field[0].start);
    if (name_is(mps->field[0], "*")) MALFORMED("an indented '*' may be a comment or a name");
    if (mps->section == OBJSENSE) read_sense(mps, 0);
    if (mps->section == ROWS) read_row(mps);
    if (mps->section == COLUMNS) read_column(mps);
    if (mps->section == RHS || mps->section == RANGES) read_sides(mps);
    if (mps->section == BOUNDS) read_bound(mps);
    if (mps->section == TRIANGLE || mps->section == MATRIX) read_product(mps);
    if (mps->section == SOS) read_set_line(mps);
    if (mps->section == INDICATORS) read_indicator(mps);
}

static Section heading_of(Name word) {
    Section section = NAME;
    while (section <= ENDATA && !name_is(word, headings[section])) section++;
    return section;
}

static void read_heading(Mps *mps) {
    for (int e = 0; mps->section == MATRIX && e < mps->skew.entries.count; e++)
        if (tally_value(&mps->skew.entries.item[e].c).sign != 0) MALFORMED("an asymmetric QMATRIX is ambiguous");
    sum_clear(&mps->skew);
    Name word = mps->field[0];
    if ((mps->section = heading_of(word)) > ENDATA) expected("an MPS section, or the start of an LP file", word.start);
    mps->set = (Name){0};
    if (mps->section != NAME) end_line(mps, mps->section == OBJSENSE || name_is(word, "QSECTION|QCMATRIX") ? 2 : 1);
    if (mps->section == TRIANGLE || mps->section == MATRIX) {
        int i = mps->quadratic_row = mps->count > 1 ? row_named(mps, mps->field[1]) : mps->objective;
        if ((i == mps->objective) == name_is(word, "QCMATRIX")) MALFORMED("rows take QCMATRIX, and only rows do");
        if (i == 0 || mps->rows.item[i].has_products) MALFORMED("each quadratic section needs a row of its own");
        mps->rows.item[i].has_products = true;
    }
    if (mps->section == OBJSENSE && mps->count > 1) read_sense(mps, 1);
}

/* A range R widens a row from its right-hand side b: G is [b, b + |R|], L is [b − |R|, b], and the sign of R makes E
 * one or the other. */
static void set_sides(Row *row, RowData data) {
    Number b = data.value[0], range = data.value[1];
    Number width = data.has_value[1] || name_is(data.type, "E") ? absolute(range) : INFINITE;
    bool upwards = name_is(data.type, "G") || (name_is(data.type, "E") && range.sign > 0);
    Number reach = upwards ? width : negated(width);
    row->side[upwards ? LOWER : UPPER] = b;
    row->side[upwards ? UPPER : LOWER] = width.infinite ? reach : add(b, reach);
    check_limits(row->side);
}

/* Takes the objective out of the rows, and drops the other N rows. Without one, row 0 serves. */
static void finish(Mps *mps) {
    Model *model = mps->model;
    model->objective = model->rows.item[mps->objective].activity;
    polynomial_add(&model->objective, negated(as_coefficient(mps->rows.item[mps->objective].value[0])), 0, 0);
    model->row_names = NULL;
    model->rows.count = 1;
    for (int i = 1; i < mps->rows.count; i++) {
        if (name_is(mps->rows.item[i].type, "N")) continue;
        set_sides(&model->rows.item[i], mps->rows.item[i]);
        names_add(&model->row_names, model->rows.item[i].name, model->rows.count);
        model->rows.item[model->rows.count++] = model->rows.item[i];
    }
    for (int j = 1; j < model->variables.count; j++) {
        Variable *variable = &model->variables.item[j];
        if (variable->integer && !variable->has_bound) variable->bound[UPPER] = ONE;
        if (variable->bound[UPPER].sign < 0 && !variable->has_lower) variable->bound[LOWER] = negated(INFINITE);
    }
}

void read_mps(Model *model) {
    Mps mps = {.model = model, .skew = sum_new(0)};
    APPEND(mps.rows, (RowData){0});
    for (; *run.at; run.at += strcspn(run.at, "\n"), run.at += *run.at == '\n') {
        split(&mps);
        if (mps.count == 0) continue;
        if (mps.section != ENDATA) (*run.at == ' ' ? read_entry : read_heading)(&mps);
        else if (heading_of(mps.field[0]) < ENDATA) expected("no section after ENDATA", mps.field[0].start);
    }
    if (mps.section != ENDATA) MALFORMED("the file is cut short: expected ENDATA");
    finish(&mps);
}
