#include "relax/lp/mir.h"

#include <assert.h>

/* With f nearer than this to 0 or 1, or with a larger right side, rounding errors would decide the cut. */
#define LEAST_FRACTION 0.001
#define LARGEST_QUOTIENT 1e7
/* A cut whose coefficients are all this small beside the rows that it sums is mostly rounding error. */
#define LEAST_SURVIVING_SHARE 1e-5
/* Marchand and Wolsey try every divisor. This keeps the work on a long row linear in its length. */
#define MOST_DIVISORS 8
/* A cut with more entries than this slows the LP by more than it gains. */
#define LONGEST_CUT(variables) (200 + (variables) / 5)

static void evaluate_row(Mir *mir, int i)
{
    const Separation *separation = mir->separation;
    LpRow row = simplex_row(separation->pool->lp, i);
    bool integer = true;
    for (int k = 0; k < row.length; k++) {
        mir->activity[i] += row.value[k] * separation->x[row.index[k]];
        integer =
            integer && is_integer(separation->linear, row.index[k]) && row.value[k] == floor(row.value[k]);
    }
    mir->is_integer[i] = integer;
    mir->separation->ticks += 15 + 4.0 * row.length;
}

bool mir_open(Mir *mir, Separation *separation)
{
    *mir = (Mir){.separation = separation};
    int n = separation->linear->n;
    int m = simplex_row_count(separation->pool->lp);
    mir->activity = NEW(&separation->scratch, double, m);
    mir->is_integer = NEW(&separation->scratch, bool, m);
    mir->combination = scatter_new(&separation->scratch, n + m);
    mir->binaries = scatter_new(&separation->scratch, n);
    if (separation->makes_lemmas) mir->split = NEW(&separation->scratch, double, (size_t)n + 1);
    mir->terms = NEW(&separation->scratch, MirTerm, (size_t)n + m);
    for (int i = 0; i < m && !separation->scratch.failed; i++) evaluate_row(mir, i);
    return !separation->scratch.failed;
}

void mir_clear(Mir *mir)
{
    scatter_clear(&mir->combination);
    mir->largest_entry = 0;
}

void mir_add_row(Mir *mir, int i, double multiplier)
{
    LpRow row = simplex_row(mir->separation->pool->lp, i);
    for (int k = 0; k < row.length; k++)
        scatter_add(&mir->combination, row.index[k], multiplier * row.value[k]);
    scatter_add(&mir->combination, mir->separation->linear->n + i, -multiplier);
    mir->largest_entry = larger(mir->largest_entry, fabs(multiplier) * vector_largest(row.length, row.value));
    mir->separation->ticks += 15 + 5.0 * row.length;
}

/* Substitutes the bound if the point is nearer to it. In a tie, the one that makes the coefficient positive
 * wins, since such a term drops out of the cut; and a variable bound beats a plain one. */
static void consider_bound(MirTerm *term, double value, VariableBound bound, double direction, double a,
                           const double *x)
{
    double distance =
        direction * (value - bound.offset - (bound.binary >= 0 ? bound.slope * x[bound.binary] : 0));
    double preference = bound.binary >= 0   ? INTEGRALITY_TOLERANCE
                        : direction * a > 0 ? INTEGRALITY_TOLERANCE / 2
                                            : 0;
    if (isinf(bound.offset) || distance - preference >= term->value) return;
    *term = (MirTerm){term->variable, bound, direction, direction * a, larger(distance, 0), false};
}

/* The term a·(variable v), written in t. Its value is INFINITY if the variable has no bound. */
static MirTerm substitute_bound(const Mir *mir, int v, double a)
{
    const Separation *separation = mir->separation;
    const Model *linear = separation->linear;
    bool is_row = v >= linear->n;
    LpRow row = is_row ? simplex_row(separation->pool->lp, v - linear->n)
                       : (LpRow){.lower = linear->lower[v], .upper = linear->upper[v]};
    double value = is_row ? mir->activity[v - linear->n] : separation->x[v];
    MirTerm term = {.variable = v, .value = INFINITY};
    consider_bound(&term, value, (VariableBound){.binary = -1, .offset = row.lower}, 1, a, separation->x);
    consider_bound(&term, value, (VariableBound){.binary = -1, .offset = row.upper}, -1, a, separation->x);
    if (row.lower == row.upper) term.coefficient = 0; /* t is always 0 */
    term.integer = is_row ? mir->is_integer[v - linear->n] && term.bound.offset == floor(term.bound.offset)
                          : is_integer(linear, v);
    if (v >= separation->lifted->model->n || term.integer || row.lower == row.upper) return term;
    bool from_below = !mir->one_sided || a >= 0;
    bool from_above = !mir->one_sided || a <= 0;
    if (from_below && separation->lifted->variable_lower[v].binary >= 0)
        consider_bound(&term, value, separation->lifted->variable_lower[v], 1, a, separation->x);
    if (from_above && separation->lifted->variable_upper[v].binary >= 0)
        consider_bound(&term, value, separation->lifted->variable_upper[v], -1, a, separation->x);
    return term;
}

double mir_distance(const Mir *mir, int j)
{
    return substitute_bound(mir, j, 0).value;
}

/* By how much a term t ≥ 0 may be negative at a solution. Only the slacks of the model's rows may. */
static double term_error(const Separation *separation, int v)
{
    int i = v - separation->linear->n;
    return 0 <= i && i < separation->linear->m ? separation->linear->row_error[i] : 0;
}

static bool add_term(Mir *mir, int v, double a, double *magnitude)
{
    MirTerm term = substitute_bound(mir, v, a);
    if (term.value == INFINITY) return false;
    mir->rhs += fabs(a) * term_error(mir->separation, v) - a * term.bound.offset;
    *magnitude += fabs(a * term.bound.offset) + fabs(a * term.bound.slope);
    mir->has_choice |= term.bound.binary >= 0 && term.coefficient < 0;
    if (term.bound.binary >= 0) scatter_add(&mir->binaries, term.bound.binary, a * term.bound.slope);
    if (term.coefficient == 0 || (!term.integer && term.coefficient > 0)) return true;
    int place = term.value > NEGLIGIBLE_VIOLATION ? mir->off_bound++ : mir->count;
    mir->terms[mir->count++] = mir->terms[place];
    mir->terms[place] = term;
    return true;
}

/* The binaries come last, since variable bounds add to their coefficients. */
static bool substitute_bounds(Mir *mir, double sign)
{
    const Model *linear = mir->separation->linear;
    const Scatter *combination = &mir->combination;
    double magnitude = mir->largest_entry;
    mir->count = mir->off_bound = 0;
    mir->rhs = 0;
    scatter_clear(&mir->binaries);
    mir->separation->ticks += 60.0 * combination->count;
    for (int k = 0; k < combination->count; k++) {
        int v = combination->index[k];
        double a = sign * combination->value[v];
        if (v < linear->n && fabs(a) <= RESIDUE_SHARE * mir->largest_entry) {
            double reach = larger(fabs(linear->lower[v]), fabs(linear->upper[v]));
            mir->rhs += fabs(a) * (reach < INFINITY ? reach : 1 + fabs(mir->separation->x[v]));
        } else if (v < linear->n && is_integer(linear, v)) {
            scatter_add(&mir->binaries, v, a);
        } else if (!add_term(mir, v, a, &magnitude)) {
            return false;
        }
    }
    for (int k = 0; k < mir->binaries.count; k++)
        if (!add_term(mir, mir->binaries.index[k], mir->binaries.value[mir->binaries.index[k]], &magnitude))
            return false;
    mir->rhs += SAFETY_MARGIN * magnitude;
    return true;
}

static double rounded_coefficient(const MirTerm *term, double divisor, double fraction)
{
    double a = term->coefficient / divisor;
    if (!term->integer) return a / (1 - fraction);
    /* ⌊a⌋ + max(0, a − ⌊a⌋ − f)/(1 − f), in a form that keeps the digits of a tiny a. The slack of a row with
     * huge whole coefficients has one, and would multiply its error. */
    return larger(floor(a), ceil(a) - (ceil(a) - a) / (1 - fraction));
}

/* The efficacy of the cut for this divisor, in the space of the t. */
static double efficacy_for(Mir *mir, double divisor)
{
    double b = mir->rhs / divisor;
    double fraction = b - floor(b);
    if (!(fabs(b) < LARGEST_QUOTIENT) || smaller(fraction, 1 - fraction) < LEAST_FRACTION) return 0;
    double excess = -floor(b);
    double square = 0;
    int k = 0;
    for (; k < mir->count && (k < mir->off_bound || excess > NEGLIGIBLE_VIOLATION); k++) {
        double a = rounded_coefficient(&mir->terms[k], divisor, fraction);
        excess += a * mir->terms[k].value;
        square += a * a;
    }
    mir->separation->ticks += 20 + 12.0 * k;
    return square > 0 && excess > NEGLIGIBLE_VIOLATION ? excess / sqrt(square) : 0;
}

static void try_divisor(Mir *mir, double divisor, double *best, double *best_efficacy)
{
    double efficacy = efficacy_for(mir, divisor);
    if (efficacy <= *best_efficacy) return;
    *best_efficacy = efficacy;
    *best = divisor;
}

/* Measures a binary from its other bound: t = 1 − t′. */
static void complement(Mir *mir, MirTerm *term)
{
    mir->rhs -= term->coefficient;
    term->bound.offset += term->direction;
    term->direction = -term->direction;
    term->coefficient = -term->coefficient;
    term->value = 1 - term->value;
}

/* Complements each fractional binary for which that makes the cut deeper. */
static void try_complements(Mir *mir, double divisor, double efficacy)
{
    const Separation *separation = mir->separation;
    for (int k = 0, tried = 0; k < mir->off_bound && tried < MOST_DIVISORS; k++) {
        MirTerm *term = &mir->terms[k];
        if (term->variable >= separation->linear->n || !is_fractional(separation, term->variable)) continue;
        MirTerm before = *term;
        double rhs = mir->rhs;
        complement(mir, term);
        mir->rhs += SAFETY_MARGIN * fabs(term->coefficient);
        tried++;
        double deeper = efficacy_for(mir, divisor);
        if (deeper > efficacy) {
            efficacy = deeper;
            continue;
        }
        *term = before;
        mir->rhs = rhs;
    }
}

/* Tries the coefficients of the fractional integers, then fractions of the best. 0 if none cuts. */
static double choose_divisor(Mir *mir, bool search)
{
    double best = 0;
    double best_efficacy = 0;
    try_divisor(mir, 1, &best, &best_efficacy);
    for (int k = 0, tried = 0; search && k < mir->off_bound && tried < MOST_DIVISORS; k++) {
        const MirTerm *term = &mir->terms[k];
        if (!term->integer || term->value < INTEGRALITY_TOLERANCE || fabs(term->coefficient) == best)
            continue;
        try_divisor(mir, fabs(term->coefficient), &best, &best_efficacy);
        tried++;
    }
    double largest = 0;
    for (int k = 0; search && k < mir->count; k++)
        if (mir->terms[k].integer) largest = larger(largest, fabs(mir->terms[k].coefficient));
    if (largest > 0) try_divisor(mir, largest + 1, &best, &best_efficacy);
    if (largest > 0) try_divisor(mir, largest, &best, &best_efficacy);
    double first = best;
    for (int parts = 2; first > 0 && parts <= 8; parts *= 2)
        try_divisor(mir, first / parts, &best, &best_efficacy);
    if (search && best > 0) try_complements(mir, best, best_efficacy);
    return best;
}

/* Adds a·t to the cut in the LP's variables, and returns its constant. `largest` rises to the largest
 * entry. */
static double expand_term(Separation *separation, const MirTerm *term, double a, double *largest)
{
    double factor = a * term->direction;
    if (term->variable < separation->linear->n) {
        scatter_add(&separation->row, term->variable, factor);
    } else {
        LpRow row = simplex_row(separation->pool->lp, term->variable - separation->linear->n);
        for (int k = 0; k < row.length; k++)
            scatter_add(&separation->row, row.index[k], factor * row.value[k]);
        *largest = larger(*largest, fabs(a) * vector_largest(row.length, row.value));
        separation->ticks += 4.0 * row.length;
    }
    if (term->bound.binary >= 0)
        scatter_add(&separation->row, term->bound.binary, -factor * term->bound.slope);
    return -factor * term->bound.offset - fabs(a) * term_error(separation, term->variable);
}

/* The whole number π next to the term's coefficient a, for which the rounded coefficient γ is at most π. */
static double split_coefficient(const MirTerm *term, double divisor, double fraction)
{
    return term->integer ? ceil(rounded_coefficient(term, divisor, fraction)) : 0;
}

/* With h = Σ πₖtₖ − ⌊b⌋, the cut's slack ⌊b⌋ − Σ γₖtₖ is
 *
 *     −h + Σ (πₖ − γₖ)·tₖ     and also     (f·(h − 1) + Σ (aₖ − f·πₖ)·tₖ)/(1 − f) − Σ γₖtₖ.
 *
 * This lists the tₖ of the first or the second sum that are rows or variable bounds; the box has the others.
 */
static void explain_side(const Mir *mir, double sign, double divisor, bool second, Evidence *reason)
{
    const Model *linear = mir->separation->linear;
    double b = mir->rhs / divisor, f = b - floor(b);
    for (int k = 0; k < mir->combination.count; k++) {
        int v = mir->combination.index[k];
        double a = sign * mir->combination.value[v];
        MirTerm term = substitute_bound(mir, v, a);
        if (v < linear->n && term.bound.binary < 0) continue;
        bool is_kept = term.integer || term.coefficient < 0;
        double gamma = is_kept ? rounded_coefficient(&term, divisor, f) : 0,
               pi = split_coefficient(&term, divisor, f);
        double weight = (second ? (term.direction * a / divisor - f * pi) / (1 - f) : pi) - gamma;
        if (term.coefficient != 0 && weight < ROUNDING_NOISE * fabs(gamma)) continue;
        double y = term.direction * weight;
        if (v < linear->n)
            evidence_add_row(reason, term.bound.row, y / sparse_entry(&linear->A, term.bound.row, v));
        else
            evidence_add(reason, fabs(y), factor_of_lp_row(mir->separation->pool, v - linear->n, y),
                         factor_one());
    }
    mir->separation->ticks += 60.0 * mir->combination.count;
}

static void explain_rounding(const Mir *mir, double sign, double divisor, Evidence *reason)
{
    Separation *separation = mir->separation;
    Scatter *h = &separation->row;
    double b = mir->rhs / divisor, f = b - floor(b), constant = -floor(b), largest = 0;
    for (int k = 0; k < mir->count; k++) {
        double pi = split_coefficient(&mir->terms[k], divisor, f);
        if (pi != 0) constant += expand_term(separation, &mir->terms[k], pi, &largest);
    }
    int length = 0;
    for (int k = 0; k < h->count; k++) {
        int j = h->index[k];
        mir->split[length] = h->value[j];
        if (h->value[j] != CANCELLED) h->index[length++] = j;
        h->value[j] = 0;
    }
    h->count = 0;
    explain_side(mir, sign, divisor, false, reason);
    evidence_add_form(reason, f / (1 - f), FACTOR_SPLIT, constant, length, h->index, mir->split);
    explain_side(mir, sign, divisor, true, reason);
}

static bool separate_rounding(Mir *mir, double sign, bool search)
{
    Separation *separation = mir->separation;
    double divisor = substitute_bounds(mir, sign) ? choose_divisor(mir, search) : 0;
    if (divisor == 0) return false;
    assert(divisor > 0 && separation->row.count == 0);
    double b = mir->rhs / divisor;
    double rhs = floor(b), largest_term = 0, largest_sum = 0;
    for (int k = 0; k < mir->count; k++) {
        double a = rounded_coefficient(&mir->terms[k], divisor, b - floor(b));
        if (a != 0) rhs -= expand_term(separation, &mir->terms[k], a, &largest_term);
    }
    const Scatter *cut = &separation->row;
    for (int k = 0; k < cut->count; k++) largest_sum = larger(largest_sum, fabs(cut->value[cut->index[k]]));
    if (cut->count > LONGEST_CUT(separation->linear->n) || largest_sum < LEAST_SURVIVING_SHARE * largest_term)
        rhs = INFINITY; /* no cut: this only clears the row */
    if (!add_candidate(separation, rhs, false)) return false;
    Evidence *reason = give_reason(separation, BY_SPLIT);
    if (reason) explain_rounding(mir, sign, divisor, reason);
    return true;
}

/* On a network the second try gives the flow covers that leave the opposite flows out. */
bool mir_separate(Mir *mir, double sign, bool search)
{
    mir->one_sided = mir->has_choice = false;
    bool found = separate_rounding(mir, sign, search);
    mir->one_sided = true;
    return (search && mir->has_choice && separate_rounding(mir, sign, search)) || found;
}
