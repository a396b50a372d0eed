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
    LiftingLevel level; /* a plain LP has envelopes only, so that its duals are evidence without lemmas */
    bool at_root;       /* in the first box, where every cut holds for the whole tree */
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
    Proof *proof;                         /* or NULL */
    Evidence reasons[2], lemma_sum;       /* the first are those of the pool and of the candidates */
    Arena arena;
} LpBound;

/* Ends with `status` set. Unless that is LP_STOPPED, the LP is as it was last solved. */
mbqp_error cut_and_solve(LpBound *self, double cutoff, const Budget *budget);

/* evidence.c. Adds the last solve's duals. */
void give_lp_evidence(void *context, Evidence *evidence);

/* Adds y times the row that factor_of_lp_row has named. */
void add_named_row(const LpBound *self, int name, double y, Evidence *evidence);

/* lemmas.c. States the linear cuts that are in the LP, for good. No more of them may follow. Returns
 * false if the LP rests on one that is unproved. */
bool state_lemmas(LpBound *self);

/* lemma_search.c. Refutes the denial of a cut whose reason is BY_SEARCH. */
bool prove_by_search(LpBound *self, int id, Derived denial);

/* Whether the failure of an allocation has stuck to any part. */
static inline mbqp_error lp_bound_error(const LpBound *self)
{
    bool failed = self->pool.arena.failed || self->separation.arena.failed || self->reasons[0].arena.failed ||
                  self->reasons[1].arena.failed || self->lemma_sum.arena.failed;
    return failed ? MBQP_ERROR_MEMORY : arena_error(&self->arena);
}

#endif
