/* The cutting-plane loop of one node: solve the LP, cut its point off, and go on until the bound tails
 * off. */
#ifndef MBQP_RELAX_LP_CUTTING_H
#define MBQP_RELAX_LP_CUTTING_H

#include "relax/lp/separation.h"
#include "relax/node_bound.h"

enum { LINEAR_SEPARATORS = 7 };

/* The rounds at the node in hand, kept so that a solve that is cut short can go on. */
typedef struct {
    int rounds, stalls; /* in all, and lately without progress */
    double first_bound, bound;
    int rays; /* of an unbounded LP, that have been cut off */
    int rest[LINEAR_SEPARATORS], next_round[LINEAR_SEPARATORS];
} CutRounds;

/* It must not move once the LP is open. */
typedef struct {
    const Model *model;
    bool plain;   /* envelopes only, so that the duals are evidence */
    bool at_root; /* in the first box, where every cut holds for the whole tree */
    bool has_binary_products, has_continuous_products;
    bool has_mixed_products; /* of two different variables, in f */
    Simplex *lp;             /* NULL until the first box is known */
    Lifted lifted;
    Pool pool;
    Separation separation;
    double *lower, *upper; /* the node's box, for all the LP's variables */
    CutRounds progress;
    LpStatus status;
    double *reduced_cost, *spatial_error; /* n */
    Arena arena;
} LpBound;

/* Ends with `status` set. Unless that is LP_STOPPED, the LP is as it was last solved. */
mbqp_error cut_and_solve(LpBound *self, double cutoff, const Budget *budget);

/* Whether the failure of an allocation has stuck to any part. */
static inline mbqp_error lp_bound_error(const LpBound *self)
{
    return self->pool.arena.failed || self->separation.arena.failed ? MBQP_ERROR_MEMORY
                                                                    : arena_error(&self->arena);
}

#endif
