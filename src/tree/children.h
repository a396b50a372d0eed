/* The children of a node, and the order in which the tree takes them. */
#ifndef MBQP_TREE_CHILDREN_H
#define MBQP_TREE_CHILDREN_H

#include "tree/state.h"

/* Makes the two children of the current node. Returns the one to plunge into, which the caller then holds, or
 * NULL; the rest go into the queue. A failure sticks to the queue's arena. */
Node *make_children(Tree *tree, const Branching *branching, const Budget *budget);

#endif
