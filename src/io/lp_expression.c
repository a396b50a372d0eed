/* Sums in the LP format.
 *
 *     sum     = [signs] item { signs item }
 *     item    = term | "[" sum of products "]"      in the objective, followed by "/ 2"
 *     term    = number | [number ["*"]] variable [ "*" variable | "^" 2 ]                        */
#include "io/lp_scan.h"

typedef struct {
    int row;
    double scale; /* of the bracket that is open: its sign, halved in the objective; else 0 */
    double constant;
} OpenSum;

/* Where a variable could stand, a keyword ends the objective only if it cannot be meant as one. */
static bool ends_objective(const LpCursor *lp, const OpenSum *sum)
{
    if (sum->row != OBJECTIVE || sum->scale != 0) return false;
    LpKeyword keyword = lp_keyword(lp);
    bool spelled_out = keyword.section == LP_ROWS && keyword.word.length > strlen("st");
    return keyword.section != LP_NONE && (lp->starts_line || spelled_out);
}

static bool take_second_factor(LpCursor *lp, Triplet *term)
{
    double power = 2;
    if (lp_take(lp, '*')) {
        if (!lp_take_variable(lp, &term->column)) return false;
    } else if (lp_take(lp, '^')) {
        if (!lp_take_number(lp, &power)) return lp_expected(lp, "the exponent 2");
        term->column = term->row;
    }
    if (power == 2 && *lp->at != '*' && *lp->at != '^') return true;
    return reader_refuse(lp->reader, lp->at, "a term in '%s' is neither linear nor quadratic",
                         reader_variable_name(lp->reader, term->row).text);
}

static bool read_term(LpCursor *lp, OpenSum *sum, double sign)
{
    const char *start = lp->at;
    Triplet term = {NO_FACTOR, NO_FACTOR, 1};
    bool has_number = lp_take_number(lp, &term.value);
    if (term.value >= MODEL_INFINITY)
        return reader_check_coefficient(lp->reader, (Span){start, strcspn(start, " \t\n")}, term.value);
    bool may_be_constant = has_number && !lp_take(lp, '*') && sum->scale == 0;
    if (may_be_constant && (lp_name_at(lp->at).length == 0 || ends_objective(lp, sum))) {
        sum->constant += sign * term.value;
        return true;
    }
    if (!lp_take_variable(lp, &term.row) || !take_second_factor(lp, &term)) return false;
    if (sum->scale != 0 && term.column == NO_FACTOR) return lp_expected(lp, "'*' or '^' in a bracket");
    term.value *= sum->scale != 0 ? sign * sum->scale : sign;
    return reader_add_term(lp->reader, sum->row, term, start);
}

/* Without "/ 2", some solvers halve an objective's bracket and some do not. */
static bool read_divisor(LpCursor *lp, const OpenSum *sum, const char *close)
{
    double divisor = 0;
    if (sum->row != OBJECTIVE)
        return *lp->at != '/' ||
               reader_fail(lp->reader, close, "only the objective's bracket is divided by 2");
    if (lp_take(lp, '/') && lp_take_number(lp, &divisor) && divisor == 2) return true;
    if (*lp->at == '\0') return lp_expected(lp, "'/ 2'");
    return reader_fail(
        lp->reader, close,
        "the objective's bracket must be followed by '/ 2', which halves each coefficient in it");
}

static bool read_bracket(LpCursor *lp, OpenSum *sum, double sign)
{
    sum->scale = sum->row == OBJECTIVE ? sign / 2 : sign;
    for (bool first = true; *lp->at != ']'; first = false) {
        lp_read_plain_terms(lp, sum->row, sum->scale);
        int term_sign = lp_take_signs(lp);
        if (term_sign == 0 && !first) return lp_expected(lp, "'+', '-' or ']'");
        if (!reader_advance(lp->reader, lp->at) || !read_term(lp, sum, term_sign < 0 ? -1 : 1)) return false;
    }
    sum->scale = 0;
    const char *close = lp->at;
    return lp_take(lp, ']') && read_divisor(lp, sum, close);
}

bool lp_read_expression(LpCursor *lp, int i, double *constant)
{
    OpenSum sum = {.row = i};
    bool empty = strchr("<>=", *lp->at) || ends_objective(lp, &sum);
    for (bool first = true; !empty; first = false) {
        lp_read_plain_terms(lp, i, 0);
        int sign = lp_take_signs(lp);
        if (sign == 0 && !first) break;
        if (!reader_advance(lp->reader, lp->at)) return false;
        if (!(lp_take(lp, '[') ? read_bracket : read_term)(lp, &sum, sign < 0 ? -1 : 1)) return false;
    }
    *constant = sum.constant;
    return true;
}
