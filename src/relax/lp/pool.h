/* The cut pool, with row aging. A cut that stays slack leaves the LP but not the pool, since the warm
 * start of an open node may bring it back. */
#ifndef MBQP_RELAX_LP_POOL_H
#define MBQP_RELAX_LP_POOL_H

#include "simplex/simplex.h"

/* A bound factor: value − xⱼ ≥ 0 for an upper bound, and xⱼ − value ≥ 0 for a lower one. */
typedef struct {
    int variable;
    bool is_upper;
    double value;
} BoundFactor;

typedef struct {
    int start, length; /* of its entries in the list */
    double lower, upper;
    bool is_envelope; /* the product of both factors, and valid only in boxes that meet them */
    BoundFactor factors[2];
    int row; /* in the LP, or −1 */
    int age; /* the consecutive solves at which it was slack */
} LpCut;

/* `{0}` is empty. */
typedef struct {
    LpCut *cuts;
    int *index;
    double *value;
    int count, entries, cut_capacity, index_capacity, value_capacity;
} CutList;

/* A failure sticks to the arena, after which the LP must not be used. */
typedef struct {
    Simplex *lp;
    int variables, base_rows; /* the LP's shape without cuts */
    CutList all;
    int *active, active_count; /* LP row base_rows + r is cut active[r] */
    int generation;            /* rises when the cuts are renumbered, which voids the warm starts */
    bool *leaving;             /* by LP row */
    signed char *basis;
    int active_capacity, leaving_capacity, basis_capacity;
    Arena arena;
} Pool;

/* Returns the new cut, or NULL with the arena marked as failed. */
LpCut *cut_list_append(CutList *list, Arena *arena, LpRow row);

static inline LpRow cut_list_row(const CutList *list, int id)
{
    const LpCut *cut = &list->cuts[id];
    return (LpRow){cut->length, list->index + cut->start, list->value + cut->start, cut->lower, cut->upper};
}

/* Adds a cut to the pool and to the LP. Returns it, for the caller to fill in its factors, or NULL. */
LpCut *pool_add(Pool *pool, LpRow row);

/* Turns all the rows of the LP into rows that stay. Only before any warm start is saved. */
void pool_keep_all(Pool *pool);

/* Counts one more solve for the slack cuts, and removes those that are older than the limit. */
void pool_age(Pool *pool, int age_limit);

/* Removes the cuts whose factors the box does not meet. */
void pool_enter_box(Pool *pool, const double *lower, const double *upper);

/* A warm start: which cuts are in the LP, and the basis. */
size_t pool_state_size(const Pool *pool);
void pool_save(const Pool *pool, void *state);
void pool_restore(Pool *pool, const void *state);

#endif
