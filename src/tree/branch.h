/* Reliability branching (Achterberg, Koch and Martin, "Branching rules revisited", 2005).
 *
 * An integer's pseudocost ψ is the mean rise of the bound for each unit that past branchings moved it. The
 * fractional xⱼ with the largest product of expected rises, ψ⁻·(xⱼ − ⌊xⱼ⌋) times ψ⁺·(⌈xⱼ⌉ − xⱼ), is chosen.
 * Until its pseudocosts rest on enough observations, strong branching measures the rises by a few iterations
 * on both children. A relaxation may also give scores of its own. Once the integers are whole, the range of a
 * factor of a product is cut (spatial.h). */
#ifndef MBQP_TREE_BRANCH_H
#define MBQP_TREE_BRANCH_H

#include "relax/node_bound.h"
#include "tree/box.h"

enum { DOWN, UP };

typedef struct {
    int variable;        /* −1 if nothing can be split */
    BoundChange part[2]; /* what each child, DOWN and UP, adds to the box */
    double distance[2];  /* of an integer's relaxed value from each, or 0 */
    double bound[2];     /* what is known of the children */
    int first;           /* the child to plunge into */
} Branching;

typedef struct {
    double sum[2];
    int count[2];
} PseudoCost;

typedef struct {
    const Model *model;
    PseudoCost *costs;                   /* n */
    PseudoCost overall, overall_spatial; /* of the integers, and of the continuous variables */
    int *candidates;                     /* n */
    double *key;                         /* n */
    double strong_ticks;                 /* spent so far */
} Brancher;

mbqp_error brancher_open(Brancher *brancher, const Model *model, Arena *arena);

void brancher_forget(Brancher *brancher);

/* Records that moving the integer xⱼ by `distance` in `direction` raised the bound by `rise`. For a
 * continuous variable, the gap that the parent had takes the distance's place. */
void brancher_learn(Brancher *brancher, int j, int direction, double distance, double rise);

/* What a choice is made from. */
typedef struct {
    const Box *box;
    const NodeBound *relaxation;
    const NodeResult *result;
    double cutoff;
    double strong_allowance; /* in ticks, for all strong branching since the root */
} BranchSite;

Branching brancher_choose(Brancher *brancher, const BranchSite *site, const Budget *budget);

#endif
