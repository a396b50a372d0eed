#include "relax/lp/pool.h"

#include <assert.h>
#include <string.h>

/* With this many entries in cuts that are not in the LP, those are purged. It only bounds the memory. */
#define MOST_INACTIVE_ENTRIES (1 << 21)

/* The cuts' numbers follow, and then the basis. */
typedef struct {
    int generation, cuts;
} StateHeader;

LpCut *cut_list_append(CutList *list, Arena *arena, LpRow row)
{
    long long entries = (long long)list->entries + row.length + 1;
    if (!RESERVE(arena, list->cuts, list->cut_capacity, list->count + 1LL) ||
        !RESERVE(arena, list->index, list->index_capacity, entries) ||
        !RESERVE(arena, list->value, list->value_capacity, entries))
        return NULL;
    memcpy(list->index + list->entries, row.index, row.length * sizeof(int));
    memcpy(list->value + list->entries, row.value, row.length * sizeof(double));
    LpCut *cut = &list->cuts[list->count++];
    *cut = (LpCut){
        .start = list->entries, .length = row.length, .lower = row.lower, .upper = row.upper, .row = -1};
    if (list->reasons) cut->first_term = list->reasons->count;
    list->entries += row.length;
    return cut;
}

static bool activate(Pool *pool, int id)
{
    assert(pool->all.cuts[id].row < 0);
    int rows = pool->base_rows + pool->active_count + 1;
    if (pool->arena.failed ||
        !RESERVE(&pool->arena, pool->active, pool->active_capacity, pool->active_count + 1) ||
        !RESERVE(&pool->arena, pool->leaving, pool->leaving_capacity, rows) ||
        simplex_add_row(pool->lp, cut_list_row(&pool->all, id))) {
        pool->arena.failed = true;
        return false;
    }
    pool->all.cuts[id].row = rows - 1;
    pool->all.cuts[id].age = 0;
    pool->active[pool->active_count++] = id;
    return true;
}

LpCut *pool_add(Pool *pool, LpRow row)
{
    LpCut *cut = cut_list_append(&pool->all, &pool->arena, row);
    return cut && activate(pool, pool->all.count - 1) ? cut : NULL;
}

void pool_keep_all(Pool *pool)
{
    if (!pool->arena.failed) pool->base_rows = simplex_row_count(pool->lp);
    pool->active_count = pool->all.count = pool->all.entries = 0;
}

static LpCut *active_cut(const Pool *pool, int r)
{
    return &pool->all.cuts[pool->active[r]];
}

/* Removes the cuts that are marked in `leaving`. */
static void remove_leaving(Pool *pool)
{
    int kept = 0;
    for (int r = 0; r < pool->active_count; r++) {
        bool leaves = pool->leaving[pool->base_rows + r];
        active_cut(pool, r)->row = leaves ? -1 : pool->base_rows + kept;
        if (!leaves) pool->active[kept++] = pool->active[r];
    }
    if (kept == pool->active_count) return;
    pool->active_count = kept;
    memset(pool->leaving, 0, pool->base_rows * sizeof(bool));
    simplex_remove_rows(pool->lp, pool->leaving);
    assert(simplex_row_count(pool->lp) == pool->base_rows + kept);
}

/* The terms and their entries only move down, so the list can be copied onto itself. */
static void purge_inactive_reasons(Pool *pool)
{
    Evidence *reasons = pool->all.reasons;
    int total = reasons->count;
    evidence_clear(reasons, 0);
    for (int id = 0; id < pool->all.count; id++) {
        LpCut *cut = &pool->all.cuts[id];
        int first = cut->first_term, end = id + 1 < pool->all.count ? cut[1].first_term : total;
        cut->first_term = reasons->count;
        for (int t = first; t < end && cut->row >= 0; t++) evidence_add_term(reasons, 1, reasons, t);
    }
}

static void purge_inactive_cuts(Pool *pool)
{
    CutList *all = &pool->all;
    if (all->reasons) purge_inactive_reasons(pool);
    int count = 0;
    all->entries = 0;
    for (int id = 0; id < all->count; id++) {
        LpCut cut = all->cuts[id];
        if (cut.row < 0) continue;
        memmove(all->index + all->entries, all->index + cut.start, cut.length * sizeof(int));
        memmove(all->value + all->entries, all->value + cut.start, cut.length * sizeof(double));
        cut.start = all->entries;
        all->entries += cut.length;
        pool->active[cut.row - pool->base_rows] = count;
        all->cuts[count++] = cut;
    }
    all->count = count;
    pool->generation++;
}

void pool_age(Pool *pool, int age_limit)
{
    if (pool->arena.failed) return;
    const signed char *position = simplex_basis(pool->lp) + pool->variables;
    int inactive_entries = pool->all.entries;
    for (int r = 0; r < pool->active_count; r++) {
        LpCut *cut = active_cut(pool, r);
        cut->age = position[cut->row] == LP_BASIC ? cut->age + 1 : 0;
        pool->leaving[cut->row] = cut->age > age_limit;
        inactive_entries -= cut->length;
    }
    remove_leaving(pool);
    if (inactive_entries > MOST_INACTIVE_ENTRIES && !pool->keeps_numbers) purge_inactive_cuts(pool);
}

static bool is_met(BoundFactor factor, const double *lower, const double *upper)
{
    return factor.is_upper ? upper[factor.variable] <= factor.value : lower[factor.variable] >= factor.value;
}

void pool_enter_box(Pool *pool, const double *lower, const double *upper)
{
    for (int r = 0; r < pool->active_count; r++) {
        const LpCut *cut = active_cut(pool, r);
        pool->leaving[cut->row] = cut->is_envelope && !(is_met(cut->factors[0], lower, upper) &&
                                                        is_met(cut->factors[1], lower, upper));
        pool->leaving[cut->row] |= cut->reason == UNPROVED;
    }
    remove_leaving(pool);
}

size_t pool_state_size(const Pool *pool)
{
    return sizeof(StateHeader) + pool->active_count * (sizeof(int) + 1) + pool->variables + pool->base_rows;
}

void pool_save(const Pool *pool, void *state)
{
    StateHeader *header = state;
    int *ids = (int *)(header + 1);
    *header = (StateHeader){pool->generation, pool->active_count};
    for (int r = 0; r < pool->active_count; r++) ids[r] = pool->active[r];
    memcpy(ids + header->cuts, simplex_basis(pool->lp),
           (size_t)pool->variables + pool->base_rows + header->cuts);
}

static void restore_cuts(Pool *pool, const int *ids, int count)
{
    for (int r = 0; r < pool->active_count; r++) pool->leaving[pool->base_rows + r] = true;
    for (int k = 0; k < count; k++)
        if (pool->all.cuts[ids[k]].row >= 0) pool->leaving[pool->all.cuts[ids[k]].row] = false;
    remove_leaving(pool);
    for (int k = 0; k < count; k++)
        if (pool->all.cuts[ids[k]].row < 0) activate(pool, ids[k]);
}

void pool_restore(Pool *pool, const void *state)
{
    const StateHeader *header = state;
    const int *ids = (const int *)(header + 1);
    const signed char *saved = (const signed char *)(ids + header->cuts);
    int fixed_part = pool->variables + pool->base_rows;
    if (header->generation != pool->generation || pool->arena.failed) return;
    restore_cuts(pool, ids, header->cuts);
    if (pool->arena.failed ||
        !RESERVE(&pool->arena, pool->basis, pool->basis_capacity, fixed_part + header->cuts + 1LL))
        return;
    memcpy(pool->basis, saved, fixed_part);
    for (int k = 0; k < header->cuts; k++)
        pool->basis[pool->variables + pool->all.cuts[ids[k]].row] = saved[fixed_part + k];
    simplex_set_basis(pool->lp, pool->basis);
}
