/* The steps that rest on a sum. The evidence is rounded to short decimals, judged as it would be written, and
 * rounded in another way if that fails.
 *
 * A variable of infinite range is the hard case, since the slightest coefficient of the wrong sign leaves no
 * bound. Two of the roundings are for that. Where the true weights are simple fractions, whole multiples of
 * them cancel exactly. And weights that are all a little too small leave a little of each cost in place.
 * The last resort is cancel.c. */
#include "proof/proof.h"

#include <assert.h>

typedef enum {
    ROUND_COARSE,
    ROUND_FINE,
    ROUND_TO_FRACTIONS,
    ROUND_DOWN,
    ROUND_AND_CANCEL,
    ROUNDINGS
} Rounding;

#define DISCOUNT (1 - 1e-9)
/* A weight counts as a fraction if it is this near to one, relatively, with a denominator up to the second
 * number; the common denominator may reach the third. */
#define FRACTION_TOLERANCE 1e-11
#define LARGEST_DENOMINATOR 1e4
#define LARGEST_COMMON_DENOMINATOR 1e8
/* The fineness grows by the first factor when coarse weights fail, and else by the second: so about one sum
 * in twenty is judged twice. */
#define FINER 4
#define COARSER 0.93
#define LEAST_FINENESS 0.01
/* A bound that need not be exact gives away this share of the range. */
#define BOUND_SLACK 1e-3
/* The checker's; see verify/concave.c. */
#define WIDE_RANGE 10
enum { FINE_DIGITS = 14, FRACTION_DIGITS = 11 };

/* How the weights of one sum are rounded. */
typedef struct {
    Rounding rounding;
    double scale; /* of all weights but the cost */
    int places;   /* for ROUND_COARSE */
} Grid;

static double on_grid(Grid grid, double weight)
{
    weight *= grid.scale;
    if (weight == 0 || grid.rounding == ROUND_COARSE) return round_to_places(weight, grid.places);
    if (grid.rounding == ROUND_TO_FRACTIONS && fabs(weight) < FRACTION_TOLERANCE) return 0;
    return round_to_places(
        weight,
        places_for_digits(weight, grid.rounding == ROUND_TO_FRACTIONS ? FRACTION_DIGITS : FINE_DIGITS));
}

/* The denominator of the first convergent of the value's continued fraction that is near enough; or 1. */
static double denominator_of(double value)
{
    double before = 0, denominator = 1, rest = value;
    while (denominator <= LARGEST_DENOMINATOR) {
        double multiple = denominator * value;
        if (fabs(multiple - rint(multiple)) <= FRACTION_TOLERANCE * larger(multiple, 1)) return denominator;
        rest = 1 / (rest - floor(rest));
        double next = floor(rest) * denominator + before;
        before = denominator;
        denominator = next;
    }
    return 1;
}

static double common_denominator(const Evidence *evidence)
{
    double largest = DBL_MIN, common = 1;
    for (int t = 0; t < evidence->count; t++) largest = larger(largest, evidence->terms[t].weight);
    double unit = evidence->cost > 0 ? 1 : largest;
    for (int t = 0; t < evidence->count; t++) {
        double denominator = denominator_of(common * evidence->terms[t].weight / unit);
        if (common * denominator <= LARGEST_COMMON_DENOMINATOR) common *= denominator;
    }
    return common / unit;
}

static Grid grid_for(const Proof *proof, const Evidence *evidence, Rounding rounding, double margin)
{
    Grid grid = {rounding, rounding == ROUND_DOWN ? DISCOUNT : 1, MOST_PLACES};
    if (rounding == ROUND_TO_FRACTIONS) grid.scale = common_denominator(evidence);
    if (rounding != ROUND_COARSE) return grid;
    double terms = 1.0 + evidence->count + evidence->clique_count + evidence->diagonal.count;
    grid.places = smaller_int(places_for_digits(margin / (proof->fineness[evidence->cost > 0] * terms), 1),
                              MOST_PLACES);
    return grid;
}

/* Whether the factor is known to be at least 0 in the box, and is not known to be 0. */
static bool is_usable(const Proof *proof, const Evidence *evidence, const Factor *factor)
{
    int j = factor->index;
    if (factor->kind == FACTOR_LOWER &&
        !(factor->value <= proof->lower[j] && factor->value < proof->upper[j]))
        return false;
    if (factor->kind == FACTOR_UPPER &&
        !(factor->value >= proof->upper[j] && factor->value > proof->lower[j]))
        return false;
    if (factor->kind == FACTOR_DERIVED && (j == 0 || proof->states[j].serial == 0)) return false;
    return isfinite(evidence_factor(evidence, factor, proof->model, proof->derived).constant);
}

/* With Σℓ = 2g − 1, a clique is 2·g(g − 1) − 2·Σ (xⱼ² − xⱼ). */
static void add_clique_as_split(Proof *proof, const EvidenceClique *clique, double weight)
{
    int index[LARGEST_CLIQUE], length = 0;
    double value[LARGEST_CLIQUE], constant = (1 - clique->size) / 2.0;
    for (int a = 0; a < clique->size; a++) {
        int literal = clique->literals[a];
        constant += literal <= 0;
        if (literal == 0) continue;
        index[length] = (literal < 0 ? -literal : literal) - 1;
        value[length] = literal < 0 ? -1 : 1;
        proof->diagonal[index[length++]] += weight;
    }
    evidence_add_form(&proof->sum, weight, FACTOR_SPLIT, constant, length, index, value);
}

/* Rounding changes the convex part by a random matrix, whose norm is about √(entries in a row) units. The
 * binaries' diagonal is raised by that much. The point is rounded so that the slopes change by a unit. */
static void round_convex_part(Proof *proof, const Evidence *evidence, Grid grid)
{
    const Model *model = proof->model;
    Evidence *sum = &proof->sum;
    double unit = grid.rounding == ROUND_COARSE ? pow(10, -grid.places) : 0, curvature = DBL_MIN;
    double lift = unit * (1 + 2.5 * sqrt(sum->count / (evidence->point.count + 1.0)));
    for (int t = 0; t < evidence->diagonal.count; t++)
        proof->diagonal[evidence->diagonal.at[t].variable] += grid.scale * evidence->diagonal.at[t].value;
    for (int t = 0; t < evidence->point.count; t++) {
        int j = evidence->point.at[t].variable;
        curvature = larger(curvature, fabs(proof->diagonal[j]) + fabs(model->H_diagonal[j]));
        if (is_binary(model, j)) proof->diagonal[j] += lift;
    }
    for (int t = 0; t < evidence->point.count; t++) {
        EvidenceEntry point = evidence->point.at[t];
        int places = larger_int(places_for_digits(unit / curvature, 1), 2);
        if (proof->lower[point.variable] < proof->upper[point.variable])
            evidence_add_entry(sum, &sum->point, point.variable,
                               unit > 0 ? round_to_places(point.value, places) : point.value);
    }
    grid.scale = 1;
    for (int j = 0; j < model->n; j++) {
        if (proof->diagonal[j] != 0 && is_binary(model, j) && proof->lower[j] < proof->upper[j])
            evidence_add_entry(sum, &sum->diagonal, j, on_grid(grid, proof->diagonal[j]));
        proof->diagonal[j] = 0;
    }
}

static void round_evidence(Proof *proof, const Evidence *evidence, Grid grid)
{
    Evidence *sum = &proof->sum;
    evidence_clear(sum, evidence->cost * (grid.rounding == ROUND_TO_FRACTIONS ? grid.scale : 1));
    for (int t = 0; t < evidence->count; t++) {
        const EvidenceTerm *term = &evidence->terms[t];
        Factor first = term->first;
        bool spares_curvature = first.kind == FACTOR_SQUARE && grid.rounding == ROUND_COARSE;
        double weight = on_grid(grid, term->weight - (spares_curvature ? pow(10, -grid.places) : 0));
        if (!isfinite(weight) || !is_usable(proof, evidence, &first) ||
            !is_usable(proof, evidence, &term->second))
            continue;
        if (first.kind == FACTOR_SQUARE || first.kind == FACTOR_SPLIT)
            evidence_add_form(sum, weight, first.kind, first.value, first.length,
                              evidence->index + first.index, evidence->value + first.index);
        else if (first.kind != FACTOR_ONE)
            evidence_add(sum, weight, first, term->second);
    }
    for (int t = 0; t < evidence->clique_count; t++)
        add_clique_as_split(proof, &evidence->cliques[t], on_grid(grid, 2 * evidence->cliques[t].weight));
    if (evidence->clique_count + evidence->diagonal.count + evidence->point.count > 0)
        round_convex_part(proof, evidence, grid);
    proof->q.uncharged += 100.0 * (1 + evidence->count + evidence->clique_count);
}

static double bound_sum(Proof *proof, Rounding rounding, double level)
{
    Leftover *q = &proof->q;
    const Evidence *sum = &proof->sum;
    bool exact = places_of_datum(proof->goal.multiplier) != UNKNOWN_PLACES;
    int places = exact ? places_of_decimal(sum->cost) : UNKNOWN_PLACES;
    leftover_begin(q, proof->lower, proof->upper);
    evidence_multiply_out(sum, proof->derived, places, q);
    proof->cancel_count = 0;
    if (rounding == ROUND_AND_CANCEL) proof_cancel_residues(proof);
    if (sum->cost > 0) tally_add(&q->offset, -sum->cost * level, places + places_of_datum(level));
    return leftover_minimum(q);
}

/* Rounds the evidence, and bounds its leftover less cost·level. Like the checker, it lets the variables of
 * wide range keep as much of their curvature as the convex part can spare. */
static double judge(Proof *proof, const Evidence *evidence, Rounding rounding, double margin, double level)
{
    static const double spares[] = {1e-3, 1e-6, 1e-9};
    Leftover *q = &proof->q;
    const Evidence *sum = &proof->sum;
    round_evidence(proof, evidence, grid_for(proof, evidence, rounding, margin));
    leftover_begin(q, proof->lower, proof->upper);
    if (evidence->arena.failed || proof_error(proof) || (sum->cost > 0 && !isfinite(level)) ||
        sum->point.count > LARGEST_CONVEX_BLOCK)
        return -INFINITY;
    bool any_wide = false;
    for (int t = 0; t < sum->point.count; t++)
        any_wide |=
            proof->upper[sum->point.at[t].variable] - proof->lower[sum->point.at[t].variable] > WIDE_RANGE;
    q->wide_range = WIDE_RANGE;
    for (size_t k = 0; any_wide && k < sizeof spares / sizeof *spares; k++) {
        q->spare_curvature = spares[k];
        double least = bound_sum(proof, rounding, level);
        if (q->convex) return least;
    }
    q->wide_range = DBL_MAX;
    q->spare_curvature = ROUNDING_NOISE;
    return bound_sum(proof, rounding, level);
}

static bool is_strict(const Proof *proof)
{
    const Evidence *sum = &proof->sum;
    bool strict = sum->cost > 0 && proof->goal.strict;
    for (int t = 0; t < sum->count && !strict; t++)
        strict = sum->terms[t].first.kind == FACTOR_DERIVED && sum->terms[t].second.kind == FACTOR_ONE &&
                 proof->states[sum->terms[t].first.index].strict;
    return strict;
}

/* The rounding to try after one has failed. Without a variable of infinite range, the fine one is the last.
 */
static Rounding next_rounding(const Proof *proof, Rounding rounding, bool *unbounded)
{
    if (rounding == ROUND_FINE) *unbounded = proof->q.unbounded > 0 && proof->sum.count > 0;
    return rounding == ROUND_COARSE || *unbounded ? (Rounding)(rounding + 1) : ROUNDINGS;
}

/* The checker may round a general integer's bounds further than the solver did, so those are spelled out. */
static void put_factor(Proof *proof, const Factor *factor)
{
    int j = factor->index;
    bool is_upper = factor->kind == FACTOR_UPPER || factor->kind == FACTOR_ROW_UPPER;
    switch (factor->kind) {
    case FACTOR_ONE: break;
    case FACTOR_LOWER:
    case FACTOR_UPPER:
        if (factor->value == (is_upper ? proof->upper : proof->lower)[j] &&
            proof->model->type[j] != VARIABLE_INTEGER)
            proof_put_index(proof, is_upper ? "u" : "l", j + 1);
        else
            proof_put_bound(proof, j, is_upper, factor->value);
        break;
    case FACTOR_ROW_LOWER:
    case FACTOR_ROW_UPPER: proof_put_index(proof, is_upper ? "U" : "L", proof->row_number[j]); break;
    case FACTOR_DERIVED: proof_put_index(proof, "c", j); break;
    case FACTOR_VARIABLE: proof_put_index(proof, "x", j + 1); break;
    default:
        proof_put(proof, factor->kind == FACTOR_SQUARE ? " square" : " split");
        proof_put_polynomial(proof, evidence_factor(&proof->sum, factor, proof->model, NULL));
    }
}

static void put_sum(Proof *proof, const char *step)
{
    const Evidence *sum = &proof->sum;
    proof_put(proof, step);
    if (sum->cost > 0) {
        proof_put_number(proof, sum->cost * proof->goal.multiplier);
        proof_put_index(proof, "c", proof->goal.inequality.number);
    }
    for (int t = 0; t < sum->count; t++) {
        proof_put_number(proof, sum->terms[t].weight);
        put_factor(proof, &sum->terms[t].first);
        put_factor(proof, &sum->terms[t].second);
    }
    for (int t = 0; t < sum->diagonal.count; t++) {
        proof_put_number(proof, -sum->diagonal.at[t].value);
        proof_put_index(proof, "b", sum->diagonal.at[t].variable + 1);
    }
    for (int t = 0; t < proof->cancel_count; t++) {
        proof_put(proof, " cancel");
        proof_put_index(proof, "x", proof->cancels[t].column + 1);
        proof_put_number(proof, proof->row_number[proof->cancels[t].row]);
    }
    if (sum->point.count > 0) proof_put(proof, " at");
    for (int t = 0; t < sum->point.count; t++) {
        proof_put_index(proof, "x", sum->point.at[t].variable + 1);
        proof_put_number(proof, sum->point.at[t].value);
    }
}

bool proof_close(Proof *proof, const Evidence *evidence, double margin)
{
    double *fineness = &proof->fineness[evidence->cost > 0];
    bool unbounded = false;
    for (Rounding rounding = margin > 0 ? ROUND_COARSE : ROUND_FINE; rounding < ROUNDINGS;
         rounding = next_rounding(proof, rounding, &unbounded)) {
        judge(proof, evidence, rounding, margin, proof->goal.level);
        if (!leftover_is_positive(&proof->q, is_strict(proof))) continue;
        if (margin > 0 && rounding <= ROUND_FINE)
            *fineness = clamp(*fineness * (rounding == ROUND_COARSE ? COARSER : FINER), LEAST_FINENESS, 1e20);
        put_sum(proof, "close");
        proof_put(proof, " ;\n");
        proof_leave(proof);
        return true;
    }
    return false;
}

double proof_bound(Proof *proof, const Evidence *evidence)
{
    double best = -INFINITY;
    bool unbounded = false;
    for (Rounding rounding = ROUND_FINE; rounding < ROUNDINGS;
         rounding = next_rounding(proof, rounding, &unbounded)) {
        double least = judge(proof, evidence, rounding, 0, 0);
        if (proof->sum.cost == 0 && leftover_is_positive(&proof->q, is_strict(proof))) return INFINITY;
        if (proof->sum.cost > 0 && least > -INFINITY)
            best = larger(best, (least - 16 * DBL_EPSILON * fabs(least)) / proof->sum.cost);
    }
    return best;
}

/* Puts xⱼ's new bounds on the trail, beyond its end: all are judged in the box before the step. */
static int find_bounds(Proof *proof, int j, bool strict, double least, int found)
{
    double slack = least > 0 ? BOUND_SLACK : 0, lower = proof->lower[j], upper = proof->upper[j];
    BoundChange range = {j, leftover_implied_bound(&proof->q, j, false, strict, slack),
                         leftover_implied_bound(&proof->q, j, true, strict, slack)};
    proof->q.uncharged += 60;
    if (range.lower > range.upper) range.lower = range.upper;
    bool closes = isinf(range.lower) + isinf(range.upper) < isinf(lower) + isinf(upper);
    double width = isfinite(upper - lower) ? upper - lower : 1 + smaller(fabs(lower), fabs(upper));
    double gain =
        (range.lower > lower ? range.lower - lower : 0) + (range.upper < upper ? upper - range.upper : 0);
    if (!closes && !(gain > (is_integer(proof->model, j) || least == 0 ? 0 : least * width))) return found;
    if (!RESERVE(&proof->arena, proof->trail, proof->trail_capacity, proof->changes + found + 1LL))
        return found;
    proof->trail[proof->changes + found] = range;
    return found + 1;
}

int proof_tighten(Proof *proof, const Evidence *evidence, double margin, const int *variables, int count,
                  double least)
{
    int found = 0;
    bool unbounded = false;
    for (Rounding rounding = margin > 0 ? ROUND_COARSE : ROUND_FINE; rounding < ROUNDINGS && !found;
         rounding = next_rounding(proof, rounding, &unbounded)) {
        judge(proof, evidence, rounding, margin, proof->goal.level);
        bool strict = is_strict(proof);
        for (int k = 0; k < (variables ? count : proof->q.count); k++)
            found = find_bounds(proof, (variables ? variables : proof->q.listed)[k], strict, least, found);
    }
    if (found == 0) return 0;
    put_sum(proof, "tighten");
    proof_put(proof, " gives");
    for (int k = 0; k < found; k++) {
        BoundChange *change = &proof->trail[proof->changes++], range = *change;
        int j = range.variable;
        *change = (BoundChange){j, proof->lower[j], proof->upper[j]};
        if (range.lower > change->lower) proof_put_bound(proof, j, false, proof->lower[j] = range.lower);
        if (range.upper < change->upper) proof_put_bound(proof, j, true, proof->upper[j] = range.upper);
    }
    proof_put(proof, " ;\n");
    return found;
}
