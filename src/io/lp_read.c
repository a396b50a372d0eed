/* The LP format, as CPLEX, Gurobi and SCIP write it: its sections, and the rows, bounds, lists and sets in
 * them. */
#include "io/lp_scan.h"
#include "linalg/vector.h"

#include <assert.h>

/* Where a row begins in the builder's lists. */
typedef struct {
    int entries, products, indicators;
} RowStart;

typedef struct {
    LpCursor lp;
    LIST(Span) labels; /* of the rows; empty where a row has none */
    RowStart last_row;
    LpSection section;
    size_t indent; /* of the keyword that began the section */
} LpFile;

static bool in_section(const LpCursor *lp)
{
    return *lp->at != '\0' && reader_advance(lp->reader, lp->at) && lp_keyword(lp).section == LP_NONE;
}

static bool read_objective(LpCursor *lp, LpSection sense)
{
    ModelBuilder *builder = &lp->reader->builder;
    builder->maximize = sense == LP_MAXIMIZE;
    if (span_starts_with(span_between(lp->at, lp->reader->text.end), "multi-objectives"))
        return reader_refuse(lp->reader, lp->at, "multiple objectives are not supported");
    if (lp_keyword(lp).section == LP_NONE) lp_take_label(lp);
    if (!lp_read_expression(lp, OBJECTIVE, &builder->constant)) return false;
    return lp_keyword(lp).section != LP_NONE || lp_expected(lp, "'+', '-' or a section such as 'Subject To'");
}

static Relation reversed(Relation relation)
{
    return relation == AT_MOST ? AT_LEAST : relation == AT_LEAST ? AT_MOST : relation;
}

/* What surrounds a sum or a variable: "left ≤ ... ≤ right". Both relations have the middle as subject. */
typedef struct {
    Relation left, right;
    double left_limit, right_limit;
} Sides;

static void take_left_side(LpCursor *lp, Sides *sides)
{
    LpCursor ahead = *lp;
    if (lp_take_limit(&ahead, &sides->left_limit)) sides->left = reversed(lp_take_relation(&ahead));
    if (sides->left) *lp = ahead;
}

static bool take_right_side(LpCursor *lp, Sides *sides, const char *otherwise)
{
    const char *at = lp->at;
    sides->right = lp_take_relation(lp);
    if (!sides->right) return sides->left || lp_expected(lp, otherwise);
    if (sides->left && (sides->left == EQUAL_TO || sides->left != reversed(sides->right)))
        return reader_fail(lp->reader, at, "two relations must both be <= or both be >=");
    return lp_take_limit(lp, &sides->right_limit) ||
           lp_expected(lp, "a number, since variables belong on the left");
}

static void apply_sides(Sides sides, double *lower, double *upper)
{
    if (sides.left == AT_LEAST || sides.left == EQUAL_TO) *lower = sides.left_limit;
    if (sides.left == AT_MOST || sides.left == EQUAL_TO) *upper = sides.left_limit;
    if (sides.right == AT_LEAST || sides.right == EQUAL_TO) *lower = sides.right_limit;
    if (sides.right == AT_MOST || sides.right == EQUAL_TO) *upper = sides.right_limit;
}

/* "0 >= 1" is a row without variables if a label or a keyword follows, and else the start of "0 >= 1 x". */
static bool take_left_side_of_row(LpCursor *lp, Sides *sides)
{
    LpCursor ahead = *lp;
    double number = 0;
    if (lp_take_limit(&ahead, &number) && lp_take_relation(&ahead) && lp_take_limit(&ahead, &number)) {
        if (!in_section(&ahead) || lp_take_label(&ahead).length > 0) return !lp->reader->error;
        if (ahead.starts_line)
            return reader_fail(lp->reader, lp->at,
                               "this row may end here or go on; label the next row, or join the lines");
    }
    take_left_side(lp, sides);
    return true;
}

/* Line breaks mean nothing, so in "x <= 2 y" the y would begin the next row. That is let pass only if
 * the next row is whole on this line, or has a label. */
static bool check_row_end(const LpCursor *lp, Span label)
{
    LpCursor ahead = *lp;
    if (strncmp(lp->at, "<-", 2) == 0)
        return reader_refuse(lp->reader, lp->at,
                             "row '%s' is an implication from a row to a variable, which is not supported",
                             span_printable(label).text);
    if (strncmp(lp->at, "->", 2) == 0)
        return reader_fail(lp->reader, lp->at, "only 'variable = 0' or 'variable = 1' may stand before '->'");
    if (lp->starts_line || !in_section(lp) || lp_take_label(&ahead).length > 0) return true;
    char stop = lp->at[strcspn(lp->at, "<>=\\\n")];
    if (stop == '<' || stop == '>' || stop == '=') return true;
    return lp_expected(lp, "the end of the row, since one number is all that stands on the right");
}

static RowStart next_row_start(const ModelBuilder *builder)
{
    return (RowStart){builder->entry_count, builder->row_product_count, builder->indicator_count};
}

/* Whether the last row, from `second` on, has the terms and the indicator of the one from `first` on. */
static bool repeats_row(const ModelBuilder *builder, RowStart first, RowStart second)
{
    RowStart end = next_row_start(builder);
    bool same = end.entries - second.entries == second.entries - first.entries &&
                end.products - second.products == second.products - first.products &&
                end.indicators - second.indicators == second.indicators - first.indicators;
    for (int k = first.entries, t = second.entries; same && t < end.entries; k++, t++)
        same = builder->entries[k].column == builder->entries[t].column &&
               builder->entries[k].value == builder->entries[t].value;
    for (int k = first.products, t = second.products; same && t < end.products; k++, t++) {
        Triplet a = builder->row_products[k].term, b = builder->row_products[t].term;
        same = a.row == b.row && a.column == b.column && a.value == b.value;
    }
    for (int k = first.indicators, t = second.indicators; same && t < end.indicators; k++, t++)
        same = builder->indicators[k].variable == builder->indicators[t].variable &&
               builder->indicators[k].value == builder->indicators[t].value;
    return same;
}

/* Joins the two rows as which our writer gives a ranged one. */
static void join_halves(LpFile *file, RowStart start)
{
    Reader *reader = file->lp.reader;
    ModelBuilder *builder = &reader->builder;
    int i = builder->m - 1;
    if (i == 0) return;
    assert(file->labels.count == builder->m);
    Span first = file->labels.item[i - 1], second = file->labels.item[i];
    if (second.length <= first.length || memcmp(first.start, second.start, first.length) != 0 ||
        !span_is(span_between(second.start + first.length, span_end(second)), LP_UPPER_HALF) ||
        !repeats_row(builder, file->last_row, start))
        return;
    builder->rows[i - 1].lower = larger(builder->rows[i - 1].lower, builder->rows[i].lower);
    builder->rows[i - 1].upper = smaller(builder->rows[i - 1].upper, builder->rows[i].upper);
    builder->entry_count = start.entries;
    builder->row_product_count = start.products;
    builder->indicator_count = reader->indicator_places.count = start.indicators;
    file->labels.count = --builder->m;
}

/* Takes "b = 1 ->", if row i begins so. */
static bool take_indicator(LpCursor *lp, int i)
{
    const char *at = lp->at;
    LpCursor ahead = *lp;
    double value = 0;
    int j = 0;
    lp_move_to(&ahead, span_end(lp_name_at(at)));
    if (lp_take_relation(&ahead) != EQUAL_TO || !lp_take_limit(&ahead, &value) ||
        strncmp(ahead.at, "->", 2) != 0)
        return true;
    if (!lp_take_variable(lp, &j)) return false;
    lp_move_to(lp, ahead.at + strlen("->"));
    return reader_add_indicator(lp->reader, at, i, j, value);
}

static bool read_row(LpFile *file)
{
    LpCursor *lp = &file->lp;
    Reader *reader = lp->reader;
    const char *at = lp->at;
    int i = reader->builder.m;
    RowStart start = next_row_start(&reader->builder);
    Span label = lp_take_label(lp);
    Sides sides = {0};
    double constant = 0;
    if (!APPEND(reader, file->labels, label) || !take_indicator(lp, i) ||
        !take_left_side_of_row(lp, &sides) || !reader_extend(reader, at, 0, i + 1) ||
        !lp_read_expression(lp, i, &constant) ||
        !take_right_side(lp, &sides, "'+', '-', '<=', '>=' or '='") || !check_row_end(lp, label))
        return false;
    RowSides *row = &reader->builder.rows[i];
    apply_sides(sides, &row->lower, &row->upper);
    if (!reader_check_interval(reader, at, row->lower, row->upper)) return false;
    reader_add_term(reader, i, (Triplet){NO_FACTOR, NO_FACTOR, constant}, at);
    join_halves(file, start);
    if (reader->builder.m > i) file->last_row = start;
    return true;
}

/* A variable that first appears in a bound or a list is often a misspelling. */
static bool take_declared_variable(LpCursor *lp, int *j)
{
    const char *at = lp->at;
    int known = lp->reader->builder.n;
    if (!lp_take_variable(lp, j)) return false;
    if (*j == known)
        reader_warn(lp->reader, at, "'%s' is neither in the objective nor in a row",
                    reader_variable_name(lp->reader, *j).text);
    return true;
}

static bool read_bound(LpCursor *lp)
{
    const char *at = lp->at;
    Sides sides = {0};
    int j = 0;
    take_left_side(lp, &sides);
    if (!take_declared_variable(lp, &j)) return false;
    if (!sides.left && span_is(lp_name_at(lp->at), "free")) {
        lp_move_to(lp, lp->at + strlen("free"));
        sides = (Sides){AT_LEAST, AT_MOST, -INFINITY, INFINITY};
    } else if (!take_right_side(lp, &sides, "'<=', '>=', '=' or 'free'")) {
        return false;
    }
    BuilderVariable bounds = lp->reader->builder.variables[j];
    apply_sides(sides, &bounds.lower, &bounds.upper);
    return reader_replace_bounds(lp->reader, at, j, bounds.lower, bounds.upper);
}

static size_t indent_of(const Reader *reader, const char *at)
{
    const char *c = at;
    while (c > reader->text.start && (c[-1] == ' ' || c[-1] == '\t')) c--;
    return (size_t)(at - c);
}

/* A list may hold a variable that is spelled like a keyword. Only the layout can tell them apart. */
static bool in_list(const LpFile *file, LpSection section)
{
    const LpCursor *lp = &file->lp;
    Reader *reader = lp->reader;
    LpKeyword keyword = lp_keyword(lp);
    if (keyword.section == LP_NONE) return in_section(lp);
    int j = find_name(&reader->builder.variable_names, keyword.word);
    LpCursor next = *lp;
    lp_move_to(&next, span_end(keyword.word));
    if (j < 0 || *next.at == '\0') return false;
    BuilderVariable variable = reader->builder.variables[j]; /* one that is listed already is not meant */
    if (section == LP_SEMICONTINUOUS ? variable.is_semi : variable.type != VARIABLE_CONTINUOUS) return false;
    if (!lp->starts_line || indent_of(reader, lp->at) > file->indent) return true;
    return reader_fail(reader, lp->at, "'%s' may be the variable or a keyword; indent it or rename it",
                       span_printable(keyword.word).text);
}

static bool read_listed_variable(LpCursor *lp, LpSection section)
{
    int j = 0;
    if (!take_declared_variable(lp, &j)) return false;
    if (section == LP_GENERAL) reader_declare_integer(lp->reader, j);
    if (section == LP_BINARY) lp->reader->builder.variables[j].type = VARIABLE_BINARY;
    if (section == LP_SEMICONTINUOUS) lp->reader->builder.variables[j].is_semi = true;
    return true;
}

/* "name: S1::" begins a set, and may lack the name. "x:1" is a member, with its weight. */
static bool read_set_item(LpCursor *lp)
{
    const char *at = lp->at;
    LpCursor ahead = *lp;
    Span name = lp_take_label(&ahead);
    double weight = 0;
    int j = 0;
    if (name.length == 0) return lp_expected(lp, "'name: S1::', 'name: S2::' or 'variable:weight'");
    LpCursor after = ahead;
    if (lp_take_limit(&after, &weight)) {
        if (!lp_take_variable(lp, &j)) return false;
        if (!lp_take(lp, ':') || !lp_take_limit(lp, &weight)) return lp_expected(lp, "':' and a weight");
        return reader_add_member(lp->reader, at, j, weight);
    }
    *lp = ahead;
    Span type = *lp->at == ':' ? name : lp_take_label(lp);
    if (!span_is_among(type, "S1|S2") || !lp_take(lp, ':'))
        return reader_expected(lp->reader, "'S1::' or 'S2::'", type);
    return reader_add_set(lp->reader, type.start == name.start ? (Span){at, 0} : name, type.start[1] - '0');
}

/* A short keyword at the start of a line may be meant as a variable: "st + x >= 3" among the rows, or "bin"
 * in an indented list. */
static bool check_keyword(const LpFile *file, LpKeyword keyword)
{
    const LpCursor *lp = &file->lp;
    if (!lp->starts_line || lp_name_at(lp->at).length < keyword.word.length) return true;
    LpCursor next = *lp;
    lp_move_to(&next, span_end(keyword.word));
    if (keyword.section == LP_ROWS && file->section == LP_ROWS && !next.starts_line &&
        (*next.at == '+' || *next.at == '-'))
        return reader_fail(lp->reader, lp->at, "'%s' may be a variable or a keyword; name the row",
                           span_printable(keyword.word).text);
    if (indent_of(lp->reader, lp->at) > file->indent)
        reader_warn(lp->reader, lp->at, "'%s' is indented like a variable, but is read as a keyword",
                    span_printable(keyword.word).text);
    return true;
}

static bool read_section(LpFile *file, LpKeyword keyword, bool first)
{
    LpCursor *lp = &file->lp;
    if (!first && !check_keyword(file, keyword)) return false;
    file->section = keyword.section;
    file->indent = indent_of(lp->reader, lp->at);
    lp_move_to(lp, span_end(keyword.word));
    switch (keyword.section) {
    case LP_MINIMIZE:
    case LP_MAXIMIZE:
        if (first) return read_objective(lp, keyword.section);
        return reader_fail(lp->reader, keyword.word.start, "there is one objective, and it comes first");
    case LP_ROWS:
        while (in_section(lp) && read_row(file)) continue;
        break;
    case LP_BOUNDS:
        while (in_section(lp) && read_bound(lp)) continue;
        break;
    case LP_SOS:
        while (in_section(lp) && read_set_item(lp)) continue;
        break;
    case LP_GENERAL_CONSTRAINTS: /* some writers give the section even when it is empty */
        if (!in_section(lp)) break;
        return reader_refuse(lp->reader, lp->at,
                             "general constraints and piecewise-linear terms are not supported, such as '%s'",
                             span_printable(lp_name_at(lp->at)).text);
    default:
        while (in_list(file, keyword.section) && read_listed_variable(lp, keyword.section)) continue;
    }
    return !lp->reader->error;
}

static bool finish(LpFile *file)
{
    Reader *reader = file->lp.reader;
    ModelBuilder *builder = &reader->builder;
    if (!lp_check_suspects(&file->lp)) return false;
    for (int j = 0; j < builder->n; j++)
        if (builder->variables[j].lower == 0 && builder->variables[j].upper < 0)
            reader_warn(reader, NULL,
                        "'%s' has a negative upper bound, but its lower bound is 0 unless it is given",
                        reader_variable_name(reader, j).text);
    return reader_name_all(reader, &builder->row_names, file->labels.item, builder->m, 'r');
}

bool read_lp(Reader *reader)
{
    LpFile file = {.lp = {.reader = reader, .names = &(LpNames){0}}};
    LpCursor *lp = &file.lp;
    reader->sought[0] = &reader->builder.variable_names;
    lp_move_to(lp, reader->text.start);
    LpKeyword keyword = lp_keyword(lp);
    if (keyword.section == LP_NONE || keyword.section == LP_END)
        return lp_expected(lp, "'Minimize' or 'Maximize'");
    for (bool first = true; keyword.section != LP_END; first = false) {
        if (!read_section(&file, keyword, first)) return false;
        keyword = lp_keyword(lp);
        if (keyword.section == LP_NONE) return lp_expected(lp, "'End'");
    }
    lp_move_to(lp, span_end(keyword.word));
    return (*lp->at == '\0' || lp_expected(lp, "nothing after 'End'")) && finish(&file);
}
