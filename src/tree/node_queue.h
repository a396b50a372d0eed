/* The nodes of a tree, and the queue of the open ones. A node stores only how its box differs from
 * its parent's, and lives as long as a descendant does. */
#ifndef MBQP_TREE_NODE_QUEUE_H
#define MBQP_TREE_NODE_QUEUE_H

#include "model/domain.h"

typedef struct Node {
    struct Node *parent;
    int depth;
    int references;       /* its children, and whoever has it in the queue or is working on it */
    long long serial;     /* in order of creation */
    double bound;         /* on f over its box */
    BoundChange decision; /* not at the root */
    int direction;        /* of the decision: DOWN or UP */
    double distance;      /* how far it moves an integer from the parent's relaxed value, or 0 */
    int spatial_depth;    /* spatial branchings since the last one on an integer */
    bool completed;       /* its integers are fixed, and the continuous rest has been solved for */

    BoundChange *fixings; /* what its bound has shown to hold in its whole subtree */
    int fixing_count, fixing_capacity;
    int orbit_size;  /* its first fixings belong to its decision; see symmetry.h */
    bool asymmetric; /* no symmetry is looked for in its subtree */
    void *state;     /* its relaxation's warm start, while a child waits; or NULL */
    size_t state_size;
    int waiting_children;
} Node;

typedef struct {
    Node *node;
    double least_bound; /* of this node and all beneath it on the stack */
} StackEntry;

/* `{.arena = budget_arena(budget)}` is empty. A failure sticks to the arena, which owns all nodes. */
typedef struct {
    Node **heap; /* least bound first */
    StackEntry *stack;
    int heap_count, heap_capacity, stack_count, stack_capacity;
    long long created;
    size_t bytes; /* in living nodes, roughly */
    Arena arena;
} NodeQueue;

/* A child with its parent's bound, or the root. The caller holds it. NULL when memory runs out. */
Node *node_new(NodeQueue *queue, Node *parent);

/* Lets go of a node, which may be NULL. */
void node_release(NodeQueue *queue, Node *node);

/* Room for the node's warm start, or NULL when memory runs out. */
void *node_new_state(NodeQueue *queue, Node *node, size_t size);
void node_drop_state(NodeQueue *queue, Node *node);

/* Takes over the caller's hold. Nodes that are `depth_first` come back before all others, newest first,
 * so that a tree that is short of memory stops growing. */
void node_queue_push(NodeQueue *queue, Node *node, bool depth_first);

/* The next node, which the caller then holds, or NULL. */
Node *node_queue_pop(NodeQueue *queue);

/* The least bound of the waiting nodes; INFINITY with none. */
double node_queue_bound(const NodeQueue *queue);

static inline int node_queue_count(const NodeQueue *queue)
{
    return queue->heap_count + queue->stack_count;
}

#endif
