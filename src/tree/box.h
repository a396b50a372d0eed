/* The box of the current node. It moves to another node by undoing the path up to their common ancestor,
 * and replaying the decisions and fixings down from there. */
#ifndef MBQP_TREE_BOX_H
#define MBQP_TREE_BOX_H

#include "model/domain.h"
#include "tree/node_queue.h"

typedef struct {
    Node *node;
    int changes; /* the domain's, once the node was applied */
} PathEntry;

typedef struct {
    Domain domain;
    NodeQueue *queue; /* owns the nodes and the path */
    PathEntry *path;  /* by depth */
    int length, capacity;
    Node *tip;           /* held, so that no node on the path is freed */
    int base_changes;    /* what holds before any branching: by propagation, by LP and by symmetry */
    bool empty;          /* and whether that is a contradiction */
    bool broke_symmetry; /* so that orbital branching must not, too */
} Box;

/* Symmetry breaking. With no constraints, and f(x) = f(1 − x) as in max-cut, one binary may be fixed to 0.
 * Returns the best one for that, or −1. */
int symmetric_variable(const Model *model);

mbqp_error box_open(Box *box, const Model *model, NodeQueue *queue, const Budget *budget);
void box_close(Box *box);

/* Each of these three returns false on proof that the box holds no solution. Such a proof stands only if
 * box_error then reports nothing. */
bool box_move_to(Box *box, Node *node, const Budget *budget);

/* Shrinks the box of the current node, for its whole subtree. Follow a run of calls by box_propagate. */
bool box_tighten(Box *box, BoundChange fixing);
bool box_propagate(Box *box, const Budget *budget);

/* Shrinks the box of a node that has not been entered yet. */
void box_remember(Box *box, Node *node, BoundChange fixing);

/* Shrinks the root's box, with effect from the next move. */
void box_tighten_root(Box *box, Node *root, BoundChange fixing);

mbqp_error box_error(const Box *box);

/* The first integer that is not fixed, or −1. */
int box_free_integer(const Box *box);

#endif
