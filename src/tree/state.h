/* The inside of the tree. Its invariant: each solution lies in the current node, in a node of the queue, or
 * in a part that was discarded with a known bound. So the least of those bounds holds for f. */
#ifndef MBQP_TREE_STATE_H
#define MBQP_TREE_STATE_H

#include "relax/leaf/fixed_integer.h"
#include "tree/branch.h"
#include "tree/objective_integrality.h"
#include "tree/symmetry.h"
#include "tree/tree.h"

typedef enum {
    CONTENDER_UNOPENED,
    CONTENDER_AT_ROOT,    /* it is bounding the root */
    CONTENDER_HAS_ROOT,   /* and waits to be judged */
    CONTENDER_IN_TREE,    /* the winner */
    CONTENDER_IN_RESERVE, /* it has lost at the root */
    CONTENDER_OUT
} ContenderPhase;

/* A relaxation in the contest. */
typedef struct {
    Candidate candidate;
    ContenderPhase phase;
    NodeBound relaxation;
    NodeResult root; /* of its last call at the root */
    double bound;    /* the best that it has proved, at the root or with the tree */
    double ticks;    /* that it has spent, in both */
} Contender;

struct Tree {
    const Model *model;
    Incumbent *incumbent;
    ObjectiveIntegrality integrality;
    Contender contenders[MOST_CANDIDATES];
    int contender_count;
    Contender *winner;                    /* the one that bounds the nodes, or NULL */
    double *root_lower, *root_upper;      /* n: the box that the contenders bound */
    double *root_point, root_point_bound; /* n: the relaxed point with the best bound, for the heuristics */
    double *node_point;                   /* n: that of the last node that was split */
    bool has_node_point;

    NodeQueue queue; /* its arena owns the tree */
    Box box;         /* of the current node */
    Brancher brancher;
    Symmetry symmetry;
    Node *root;
    Node *node;       /* the current one, or NULL */
    bool resumed;     /* its bound was cut short */
    bool solved_once; /* it is being bounded again, after fixings */
    double discarded; /* the least bound of the discarded parts */
    double weight;    /* the tree weight: Σ 2^−depth over the closed nodes, which is 1 at the end */
    long long nodes;  /* over all restarts */

    double *root_costs; /* n: the root's reduced costs, which fix more as the cutoff falls */
    double root_costs_bound, root_costs_cutoff;

    double tightening_ticks; /* spent by the relaxation on shrinking the root's box; INFINITY once in vain */

    FixedInteger subproblem; /* solves the leaves of a mixed model; opened at first need */
    double *leaf;            /* n: a leaf's binaries */
    double leaf_ticks;       /* by which the solve of a leaf may outlast a call */
    double rounding_ticks;   /* spent on rounding and completing relaxed points */

    bool lent;               /* a heuristic has used the winner since the tree last did */
    void *state_before_loan; /* the winner's warm start from that time, or NULL */
    size_t state_size;

    bool has_fair_bound;
    bool has_explained; /* why there is no proof */
};

/* node.c */

/* Drops all nodes, and starts again from a new root. */
void tree_restart(Tree *tree);

/* Works on nodes with the winner's relaxation, and proves bounds on the incumbent. */
mbqp_error tree_grow(Tree *tree, const Budget *budget);

/* Not yet rounded up by the objective's integrality. */
double tree_bound(const Tree *tree);

/* contest.c */

/* Gives one turn to the contender that is due, and then decides which of them has the tree. */
mbqp_error contest_step(Tree *tree, const Budget *budget);

static inline bool tree_is_spent(const Tree *tree)
{
    return !tree->node && node_queue_count(&tree->queue) == 0;
}

/* The bound at which a part of the box can be discarded: the best objective, less the gap that is allowed,
 * and less nearly a whole step if the objective is integral. */
static inline double tree_cutoff(const Tree *tree)
{
    return integrality_threshold(&tree->integrality, incumbent_pruning_level(tree->incumbent));
}

/* Gives up a part of the box, in which f is at least `bound`. */
static inline void tree_discard(Tree *tree, double bound)
{
    if (bound < tree->discarded) tree->discarded = bound;
}

#endif
