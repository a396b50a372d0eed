/* Branch-and-bound (Land and Doig, 1960): one tree, on the relaxation that wins at the root. It proves bounds
 * on the incumbent as it goes and offers it the solutions that it meets, so incumbent_is_final tells
 * afterwards whether the search ended in a proof. It runs no heuristic: solve/scheduler.h lets those take
 * turns with it.
 *
 *     contest.c   which relaxation bounds the nodes
 *     node.c      how a node is bounded, and then closed or split
 *     branch.c    on which variable
 *     spatial.c   where its range is split, and which range once the integers are whole
 *     children.c  which node comes next */
#ifndef MBQP_TREE_TREE_H
#define MBQP_TREE_TREE_H

#include "model/incumbent.h"
#include "relax/candidates.h"

typedef struct Tree Tree;

typedef struct {
    long long nodes;          /* whose bound has been computed */
    double closed_share;      /* the tree weight, from 0 to 1: Σ 2^−depth over the closed nodes */
    double ticks;             /* spent so far */
    const double *root_point; /* n: the point of the best relaxation of the root so far, or NULL */
    const double *node_point; /* n: the relaxed point of the last node that was split, or NULL */
    double root_bound;        /* of `root_point` */
    bool has_fair_bound;      /* from a relaxation, and not just the sum of each term's least value */
    bool finished;            /* further work would do nothing; that need not mean a proof */
} TreeProgress;

/* Costs a few passes over the model. The incumbent must outlive the tree. Close it even after a failure. */
mbqp_error tree_open(Tree **tree, Incumbent *incumbent, const Budget *budget);

/* The same with the caller's relaxations in place of those of list_candidates. */
mbqp_error tree_open_with(Tree **opened, Incumbent *incumbent, const Candidate *candidates, int count,
                          const Budget *budget);

/* Goes on where the last call stopped, be it in the middle of a node. Between calls the incumbent may gain
 * solutions. After an error the tree may only be closed; the bound that it has proved stands. */
mbqp_error tree_run(Tree *tree, const Budget *budget);

TreeProgress tree_progress(const Tree *tree);

/* Lends the relaxation that has won the root, warm and with its cuts, until the next tree_run. It may be
 * asked about any box within `root`. Returns NULL while there is none. */
const NodeBound *tree_lend_relaxation(Tree *tree, NodeBox *root);

/* NULL is fine. */
void tree_close(Tree *tree);

#endif
