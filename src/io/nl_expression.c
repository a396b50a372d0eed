/* From an expression tree, in prefix order, to a polynomial of degree 2 at most.
 *
 * A subtree leaves its polynomial on top of the stack of terms. So a sum needs no work at all, and a
 * product replaces the two runs on top by all the products of their terms. */
#include "io/nl.h"
#include "linalg/vector.h"

#include <assert.h>
#include <limits.h>

/* The format's codes for the operators. */
enum { PLUS = 0, MINUS = 1, TIMES = 2, DIVIDE = 3, POWER = 5, NEGATE = 16, SUM = 54 };

typedef struct {
    int start, end, degree;
} Operand;

static bool refuse(Nl *nl, const char *cause)
{
    if (nl->row == OBJECTIVE)
        return reader_refuse(nl->reader, nl->at, "the objective is not quadratic: it has %s", cause);
    if (nl->row >= nl->m)
        return reader_refuse(nl->reader, nl->at, "an expression is not quadratic: it has %s", cause);
    return reader_refuse(nl->reader, nl->at, "row '%s' is not quadratic: it has %s",
                         reader_row_name(nl->reader, nl->row).text, cause);
}

static bool reserve(Nl *nl, TermList *terms, long long more)
{
    if (terms->count + more > MOST_NONZEROS)
        return reader_refuse(nl->reader, nl->at, "an expression expands to more than the limit of %d terms",
                             MOST_NONZEROS);
    return RESERVE(&nl->reader->scratch, terms->item, terms->capacity, terms->count + more + 1) ||
           reader_has_memory(nl->reader);
}

static bool push(Nl *nl, int j, double value)
{
    return APPEND(nl->reader, nl->stack, (Triplet){j, NO_FACTOR, value});
}

static bool scale_top(Nl *nl, int start, double factor, double divisor)
{
    for (int k = start; k < nl->stack.count; k++)
        nl->stack.item[k].value = nl->stack.item[k].value * factor / divisor;
    return reader_step(nl->reader, nl->at, nl->stack.count - start);
}

bool nl_push_variable(Nl *nl, int j, double coefficient)
{
    if (nl->reader->error) return false;
    if (j < nl->n) return push(nl, j, coefficient);
    DefinedVariable defined = nl->defined[j - nl->n];
    if (!defined.known) return reader_fail(nl->reader, nl->at, "variable %d is used before it is defined", j);
    if (!reserve(nl, &nl->stack, defined.count)) return false;
    int start = nl->stack.count;
    for (int k = 0; k < defined.count; k++)
        nl->stack.item[nl->stack.count++] = nl->definitions.item[defined.start + k];
    return scale_top(nl, start, coefficient, 1);
}

/* Sums the like constant and linear terms of the top run, and drops zeros. This keeps products small. */
static Operand tidy_top(Nl *nl, int start)
{
    Triplet *terms = nl->stack.item;
    int merged = start;
    for (int k = start; k < nl->stack.count; k++) {
        int *slot = &nl->slot[terms[k].row + 1];
        bool linear = terms[k].column == NO_FACTOR;
        if (linear && *slot > 0) {
            terms[*slot - 1].value += terms[k].value;
            continue;
        }
        terms[merged++] = terms[k];
        if (linear) *slot = merged;
    }
    Operand top = {start, start, 0};
    for (int k = start; k < merged; k++) {
        nl->slot[terms[k].row + 1] = 0;
        if (terms[k].value == 0) continue;
        top.degree = larger_int(top.degree, (terms[k].row != NO_FACTOR) + (terms[k].column != NO_FACTOR));
        terms[top.end++] = terms[k];
    }
    nl->stack.count = top.end;
    return top;
}

static bool push_operand(Nl *nl, int depth, Operand *operand)
{
    int start = nl->stack.count;
    if (!nl_push_expression(nl, depth + 1) || !reader_step(nl->reader, nl->at, nl->stack.count - start))
        return false;
    *operand = tidy_top(nl, start);
    return true;
}

/* Takes an operand of degree 0 off the top. */
static double pop_constant(Nl *nl, Operand constant)
{
    nl->stack.count = constant.start;
    return constant.end > constant.start ? nl->stack.item[constant.start].value : 0;
}

static Triplet product_of(Triplet a, Triplet b, double weight)
{
    double value = weight * a.value * b.value;
    if (a.row == NO_FACTOR) return (Triplet){b.row, b.column, value};
    return (Triplet){a.row, b.row == NO_FACTOR ? a.column : b.row, value};
}

/* Replaces the top runs a and b by a·b. They are the same run for a square, which needs each pair once. */
static bool multiply(Nl *nl, Operand a, Operand b)
{
    if (a.degree + b.degree > 2) return refuse(nl, "a term of degree 3 or more");
    TermList *stack = &nl->stack;
    assert(a.start <= b.start && b.end == stack->count);
    bool square = a.start == b.start && a.end == b.end;
    long long length = a.end - a.start;
    if (!reserve(nl, stack, square ? length * (length + 1) / 2 : length * (b.end - b.start))) return false;
    for (int j = a.start; j < a.end; j++) {
        for (int k = square ? j : b.start; k < b.end; k++)
            stack->item[stack->count++] = product_of(stack->item[j], stack->item[k], square && k > j ? 2 : 1);
        if (!reader_step(nl->reader, nl->at, b.end - b.start)) return false;
    }
    memmove(stack->item + a.start, stack->item + b.end, (size_t)(stack->count - b.end) * sizeof(Triplet));
    stack->count -= b.end - a.start;
    return true;
}

static bool divide(Nl *nl, Operand a, Operand b)
{
    if (b.degree > 0) return refuse(nl, "a division by a variable");
    double divisor = pop_constant(nl, b);
    return divisor != 0 ? scale_top(nl, a.start, 1, divisor)
                        : reader_fail(nl->reader, nl->at, "a division by zero");
}

static bool raise_to_power(Nl *nl, Operand base, Operand power)
{
    if (power.degree > 0) return refuse(nl, "a variable in an exponent");
    double exponent = pop_constant(nl, power);
    if (base.degree == 0 || exponent == 0) return push(nl, NO_FACTOR, pow(pop_constant(nl, base), exponent));
    if (exponent == 2) return multiply(nl, base, base);
    return exponent == 1 || refuse(nl, "a power other than the square");
}

static bool push_sum(Nl *nl, int depth, int count)
{
    for (int k = 0; k < count; k++)
        if (!nl_push_expression(nl, depth + 1)) return false;
    return true;
}

static bool push_negated(Nl *nl, int depth)
{
    int start = nl->stack.count;
    return nl_push_expression(nl, depth + 1) && scale_top(nl, start, -1, 1);
}

static const char *operator_name(int code)
{
    static const char *const names[] = {
        [4] = "mod",   [11] = "min",  [12] = "max",          [13] = "floor",
        [14] = "ceil", [15] = "abs",  [35] = "if-then-else", [37] = "tanh",
        [38] = "tan",  [39] = "sqrt", [41] = "sin",          [42] = "log10",
        [43] = "log",  [44] = "exp",  [46] = "cos",          [64] = "a piecewise-linear term"};
    return (size_t)code < sizeof names / sizeof *names && names[code] ? names[code] : "a nonlinear operator";
}

static bool push_operation(Nl *nl, int depth, int code)
{
    Operand a, b;
    switch (code) {
    case PLUS: return push_sum(nl, depth, 2);
    case MINUS: return push_sum(nl, depth, 1) && push_negated(nl, depth);
    case NEGATE: return push_negated(nl, depth);
    case SUM:
        nl_next_record(nl);
        return push_sum(nl, depth, nl_integer(nl, "the number of summands", 0, INT_MAX));
    case TIMES:
    case DIVIDE:
    case POWER:
        if (!push_operand(nl, depth, &a) || !push_operand(nl, depth, &b)) return false;
        return code == TIMES    ? multiply(nl, a, b)
               : code == DIVIDE ? divide(nl, a, b)
                                : raise_to_power(nl, a, b);
    default: return refuse(nl, operator_name(code));
    }
}

bool nl_push_expression(Nl *nl, int depth)
{
    if (depth > NL_DEEPEST)
        return reader_refuse(nl->reader, nl->at, "an expression is nested deeper than the limit of %d",
                             NL_DEEPEST);
    int key = nl_next_key(nl);
    switch (key) {
    case -1: return reader_fail(nl->reader, nl->at, "the file is cut short inside an expression");
    case 'n':
    case 's':
    case 'l': {
        double value = nl_constant(nl, key);
        return isfinite(value) ? push(nl, NO_FACTOR, value)
                               : reader_fail(nl->reader, nl->at, "a coefficient is infinite");
    }
    case 'v': return nl_push_variable(nl, nl_integer(nl, "a variable", 0, nl->n + nl->defined_count - 1), 1);
    case 'o': return push_operation(nl, depth, nl_integer(nl, "an operator", 0, INT_MAX));
    case 'f': return refuse(nl, "a function call");
    default: return reader_expected(nl->reader, "an operator, a variable or a number", (Span){nl->at, 1});
    }
}

bool nl_define(Nl *nl, int j)
{
    int count = tidy_top(nl, 0).end;
    if (!reserve(nl, &nl->definitions, count)) return false;
    nl->defined[j - nl->n] = (DefinedVariable){nl->definitions.count, count, true};
    for (int k = 0; k < count; k++) nl->definitions.item[nl->definitions.count++] = nl->stack.item[k];
    nl->stack.count = 0;
    return true;
}
