/* The cut pool, with row aging. A cut that stays slack leaves the LP but not the pool, since the warm
 * start of an open node may bring it back. */
#ifndef MBQP_RELAX_LP_POOL_H
#define MBQP_RELAX_LP_POOL_H

#include "proof/proof.h"
#include "simplex/simplex.h"

/* A bound factor: value − xⱼ ≥ 0 for an upper bound, and xⱼ − value ≥ 0 for a lower one. */
typedef struct {
    int variable;
    bool is_upper;
    double value;
} BoundFactor;

/* Why a cut holds, for a proof. The terms are those of its reason; evidence.c and lemmas.c read them. */
typedef enum {
    BY_ITS_FORM, /* an envelope, a tangent or a secant, which needs no terms */
    BY_SUM,      /* it is the sum of the terms */
    BY_SPLIT,    /* one term is a split, and the terms before and after it prove the cut on its two sides */
    BY_SEARCH,   /* the terms are rows that imply it for integers; with none, those that have two of its
                    variables */
    BY_LEMMA,    /* one of the last two, once it is stated */
    UNPROVED     /* or once that has failed */
} CutReason;

typedef struct {
    int start, length; /* of its entries in the list */
    double lower, upper;
    bool is_envelope; /* the product of both factors, and valid only in boxes that meet them */
    BoundFactor factors[2];
    int row; /* in the LP, or −1 */
    int age; /* the consecutive solves at which it was slack */
    CutReason reason;
    int first_term; /* its terms end where those of the next cut begin */
    Derived lemma;
} LpCut;

/* `{0}` is empty. */
typedef struct {
    LpCut *cuts;
    int *index;
    double *value;
    int count, entries, cut_capacity, index_capacity, value_capacity;
    Evidence *reasons; /* the cuts' terms; NULL without a proof */
} CutList;

/* A failure sticks to the arena, after which the LP must not be used. */
typedef struct {
    Simplex *lp;
    int variables, base_rows; /* the LP's shape without cuts */
    CutList all;
    int *active, active_count; /* LP row base_rows + r is cut active[r] */
    int generation;            /* rises when the cuts are renumbered, which voids the warm starts */
    bool keeps_numbers;        /* since reasons refer to them */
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

static inline int cut_list_end_term(const CutList *list, int id)
{
    return id + 1 < list->count ? list->cuts[id + 1].first_term : list->reasons->count;
}

/* A term's factor for the LP's row i, or with a negative y for its other side. It stays valid when the row
 * moves. */
static inline Factor factor_of_lp_row(const Pool *pool, int i, double y)
{
    int name = i < pool->base_rows ? i : pool->base_rows + pool->active[i - pool->base_rows];
    return (Factor){.kind = FACTOR_DERIVED, .index = name, .value = y < 0 ? -1 : 1};
}

/* Adds a cut to the pool and to the LP. Returns it, for the caller to fill in its factors, or NULL. */
LpCut *pool_add(Pool *pool, LpRow row);

/* Turns all the rows of the LP into rows that stay. Only before any warm start is saved. */
void pool_keep_all(Pool *pool);

/* Counts one more solve for the slack cuts, and removes those that are older than the limit. */
void pool_age(Pool *pool, int age_limit);

/* Removes the cuts whose factors the box does not meet, and the unproved. */
void pool_enter_box(Pool *pool, const double *lower, const double *upper);

/* A warm start: which cuts are in the LP, and the basis. */
size_t pool_state_size(const Pool *pool);
void pool_save(const Pool *pool, void *state);
void pool_restore(Pool *pool, const void *state);

#endif
