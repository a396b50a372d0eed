#include "relax/lp/separation.h"

#include "base/poll.h"
#include "base/random.h"
#include "base/sort.h"
#include "model/debug_solution.h"

#include <assert.h>

/* A cut must be at least this far from the point. It is SCIP's default too. */
#define LEAST_EFFICACY 1e-4
/* Coefficients below this share of the largest make the LP hard to solve, and are relaxed into the right
 * side. */
#define SMALLEST_SHARE 1e-6
/* The largest cosine between two cuts of a diverse round. Nearly parallel rows make a basis ill-conditioned.
 */
#define MOST_PARALLELISM 0.95
/* Rounding a lemma's coefficients to so many digits uses a twentieth of the safety margin. */
#define LEMMA_DIGITS 12
/* The size of the table that finds duplicates. A collision only lets one through, so the value hardly
 * matters. */
#define HASHES_PER_VARIABLE 8

mbqp_error separation_open(Separation *separation, const Lifted *lifted, Pool *pool, const Budget *budget)
{
    *separation = (Separation){
        .lifted = lifted, .linear = &lifted->linear, .pool = pool, .arena = budget_arena(budget)};
    separation->scratch = budget_arena(budget);
    separation->x = NEW(&separation->arena, double, lifted->linear.n);
    separation->blame = NEW(&separation->arena, double, lifted->products.count);
    separation->row = scatter_new(&separation->arena, lifted->linear.n);
    separation->seen = NEW(&separation->arena, uint64_t, HASHES_PER_VARIABLE * (size_t)lifted->linear.n + 1);
    return arena_error(&separation->arena);
}

void run_separator(Separation *separation, void (*separator)(Separation *separation), const char *family)
{
    separation->family = family;
    separator(separation);
    assert(separation->row.count == 0);
    separation->arena.failed |= separation->scratch.failed;
    arena_free(&separation->scratch);
}

bool separation_is_over(Separation *separation)
{
    if (exhausted_after(&separation->budget, &separation->ticks)) separation->budget.tick_limit = -INFINITY;
    return separation->arena.failed || separation->scratch.failed ||
           budget_spent(&separation->budget) >= separation->budget.tick_limit;
}

/* Drops the small coefficients, and returns the right side that makes up for them and for rounding. */
static double remove_small_coefficients(Separation *separation, double rhs)
{
    const Model *linear = separation->linear;
    Scatter *row = &separation->row;
    double largest = 0;
    for (int k = 0; k < row->count; k++) largest = larger(largest, fabs(row->value[row->index[k]]));
    double magnitude = fabs(rhs);
    bool is_exact = rhs == floor(rhs);
    int kept = 0;
    for (int k = 0; k < row->count; k++) {
        int j = row->index[k];
        double a = row->value[j];
        double reach = larger(fabs(linear->lower[j]), fabs(linear->upper[j]));
        if (fabs(a) >= SMALLEST_SHARE * largest && a != CANCELLED) {
            row->index[kept++] = j;
            if (separation->makes_lemmas)
                row->value[j] = round_to_places(a, places_for_digits(a, LEMMA_DIGITS));
        } else {
            row->value[j] = 0;
            if (a == CANCELLED) continue;
            rhs -= a * (a > 0 ? linear->lower[j] : linear->upper[j]);
        }
        is_exact &= a == floor(a) && (!separation->makes_lemmas || is_integer(linear, j));
        magnitude += fabs(a) * (reach < INFINITY ? reach : 1 + fabs(separation->x[j]));
    }
    row->count = kept;
    if (is_exact) return rhs;
    rhs += SAFETY_MARGIN * magnitude;
    return separation->makes_lemmas ? round_to_places(rhs, places_for_digits(magnitude, LEMMA_DIGITS)) : rhs;
}

/* Remembers the row for this round, and tells whether it was there already. */
static bool is_duplicate(Separation *separation, double rhs)
{
    const Scatter *row = &separation->row;
    uint64_t hash = hash_bits((uint64_t)separation->round) + (rhs > 0);
    for (int k = 0; k < row->count; k++) {
        double a = clamp(row->value[row->index[k]], -1e9, 1e9);
        hash += hash_bits(((uint64_t)row->index[k] << 32) + (uint64_t)(int64_t)(1024 * a));
    }
    uint64_t *slot = &separation->seen[hash % (HASHES_PER_VARIABLE * (uint64_t)separation->linear->n + 1)];
    bool repeated = *slot == hash;
    *slot = hash;
    return repeated;
}

/* The row's coefficients are written over a copy that has the right length. */
static void store_candidate(Separation *separation, double lower, double upper, double efficacy)
{
    const Scatter *row = &separation->row;
    CutList *candidates = &separation->candidates;
    if (!RESERVE(&separation->arena, separation->efficacy, separation->efficacy_capacity,
                 candidates->count + 1))
        return;
    LpCut *cut = cut_list_append(candidates, &separation->arena,
                                 (LpRow){row->count, row->index, row->value, lower, upper});
    if (!cut) return;
    for (int k = 0; k < row->count; k++) candidates->value[cut->start + k] = row->value[row->index[k]];
    separation->efficacy[candidates->count - 1] = -efficacy;
    debug_check_row(separation->linear, row->count, row->index, candidates->value + cut->start, lower, upper,
                    separation->family);
}

static double efficacy_of(const Separation *separation, double rhs)
{
    const Scatter *row = &separation->row;
    double excess = -rhs;
    double square = 0;
    for (int k = 0; k < row->count; k++) {
        double a = row->value[row->index[k]];
        excess += a * separation->x[row->index[k]];
        square += a * a;
    }
    return square > 0 ? excess / sqrt(square) : 0;
}

bool add_candidate(Separation *separation, double rhs, bool is_equation)
{
    separation->ticks += 30 + 5.0 * separation->row.count;
    bool wanted = efficacy_of(separation, rhs) >= LEAST_EFFICACY;
    if (wanted) {
        int length = separation->row.count;
        double safe_rhs = remove_small_coefficients(separation, rhs);
        is_equation &= safe_rhs == rhs && separation->row.count == length;
        double efficacy = efficacy_of(separation, safe_rhs);
        wanted = efficacy >= LEAST_EFFICACY && efficacy < INFINITY && !is_duplicate(separation, safe_rhs);
        if (wanted) store_candidate(separation, is_equation ? rhs : -INFINITY, safe_rhs, efficacy);
        separation->ticks += 100 + 30.0 * separation->row.count;
    }
    scatter_clear(&separation->row);
    return wanted;
}

Evidence *give_reason(Separation *separation, CutReason reason)
{
    CutList *candidates = &separation->candidates;
    if (!candidates->reasons || separation->arena.failed) return NULL;
    candidates->cuts[candidates->count - 1].reason = reason;
    return candidates->reasons;
}

static void copy_reason(const CutList *candidates, int id, LpCut *cut, Evidence *reasons)
{
    cut->reason = candidates->cuts[id].reason;
    for (int t = candidates->cuts[id].first_term; t < cut_list_end_term(candidates, id); t++)
        evidence_add_term(reasons, 1, candidates->reasons, t);
}

/* Whether the cut is nearly parallel to one of the first `taken` candidates in the order. */
static bool is_parallel(Separation *separation, LpRow cut, const int *order, int taken)
{
    bool parallel = false;
    for (int k = 0; k < cut.length; k++) scatter_add(&separation->row, cut.index[k], cut.value[k]);
    double square = vector_dot(cut.length, cut.value, cut.value);
    for (int t = 0; t < taken && !parallel; t++) {
        LpRow other = cut_list_row(&separation->candidates, order[t]);
        double dot = 0;
        for (int k = 0; k < other.length; k++) dot += other.value[k] * separation->row.value[other.index[k]];
        parallel = dot > 0 &&
                   dot > MOST_PARALLELISM * sqrt(square * vector_dot(other.length, other.value, other.value));
        separation->ticks += 10 + 2.0 * other.length;
    }
    scatter_clear(&separation->row);
    return parallel;
}

int select_cuts(Separation *separation, int most, bool diverse)
{
    CutList *candidates = &separation->candidates;
    int taken = 0;
    int *order = NEW(&separation->arena, int, candidates->count);
    int count = order ? candidates->count : 0;
    for (int k = 0; k < count; k++) order[k] = k;
    sort_by_key(order, count, separation->efficacy);
    for (int k = 0; k < count && taken < most; k++) {
        LpRow cut = cut_list_row(candidates, order[k]);
        if (diverse && is_parallel(separation, cut, order, taken)) continue;
        LpCut *added = pool_add(separation->pool, cut);
        if (added && candidates->reasons)
            copy_reason(candidates, order[k], added, separation->pool->all.reasons);
        order[taken++] = order[k];
    }
    arena_release(&separation->arena, order);
    separation->ticks += 150.0 * candidates->count;
    candidates->count = candidates->entries = 0;
    if (candidates->reasons) evidence_clear(candidates->reasons, 0);
    separation->round++;
    return taken;
}
