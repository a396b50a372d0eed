/* The box and the inequalities of the present node, and how they are taken back when a proof ends.
 *
 * Each bound and inequality is marked with its depth: 1 + the number of first proofs that were under way when it was
 * made. A second proof ends together with the proof around it, so it shares that one's depth, and a chain of second
 * proofs takes no memory. */
#include "proof.h"

enum { BUCKETS = 1 << 14 };

static int depth_of(const Node *node) { return node->forks.count + 1; }

static void set_bound(Node *node, Bound bound) {
    Interval *interval = &node->box[bound.j];
    interval->bound[bound.side] = bound.value;
    interval->depth[bound.side] = bound.depth;
    int order = compare(interval->bound[LOWER], interval->bound[UPPER]);
    interval->fixed = order == 0;
    node->crossed |= order > 0;
}

void node_start(Node *node, const Model *model) {
    node->buckets = allocate(BUCKETS, sizeof(Derived *));
    node->box = allocate((size_t)model->variables.count, sizeof(Interval));
    for (int j = 0; j < model->variables.count; j++) {
        node->box[j].bound[LOWER] = model->variables.item[j].bound[LOWER];
        set_bound(node, (Bound){j, UPPER, model->variables.item[j].bound[UPPER], 0});
    }
}

bool node_implies(const Node *node, Bound bound) {
    int order = compare(node->box[bound.j].bound[bound.side], bound.value);
    return bound.side == LOWER ? order >= 0 : order <= 0;
}

void node_restrict(Node *node, Bound bound) {
    if (node_implies(node, bound)) return;
    const Interval *interval = &node->box[bound.j];
    Bound old = {bound.j, bound.side, interval->bound[bound.side], interval->depth[bound.side]};
    if (old.depth < depth_of(node)) APPEND(node->trail, old);
    else number_release(old.value); /* the trail has the bound from before this depth already */
    set_bound(node, (Bound){bound.j, bound.side, number_keep(bound.value), depth_of(node)});
}

/* The pointer to cK, which is NULL if there is no cK. The low bits of K choose a bucket, and the others a path in its
 * digital search tree, so no choice of numbers makes a search long. */
static Derived **link_to(const Node *node, int number) {
    Derived **link = &node->buckets[number % BUCKETS];
    for (int path = number / BUCKETS; *link && (*link)->number != number; path /= 2) link = &(*link)->child[path % 2];
    return link;
}

const Fact *node_inequality(const Node *node, int number) {
    const Derived *derived = *link_to(node, number);
    if (!derived) REJECT("there is no inequality c%d here", number);
    return &derived->fact;
}

void node_add(Node *node, int number, Fact fact) {
    Derived **link = link_to(node, number);
    if (*link) REJECT("c%d is in use", number);
    if (number == 0 && run.verdict->steps > 0) REJECT("c0 cannot be defined: it is the assumption");
    *link = allocate(1, sizeof(Derived));
    **link = (Derived){fact, number, depth_of(node), {NULL, NULL}, node->newest, NULL};
    if (node->newest) node->newest->newer = *link;
    node->newest = *link;
}

void node_drop(Node *node, int number) {
    release(node_inequality(node, number)->p.item);
    Derived **link = link_to(node, number), **leaf = link, *derived = *link;
    while ((*leaf)->child[0] || (*leaf)->child[1]) leaf = &(*leaf)->child[!(*leaf)->child[0]];
    Derived *heir = *leaf; /* any leaf below can take its place */
    *leaf = NULL;
    if (heir != derived) *link = heir, heir->child[0] = derived->child[0], heir->child[1] = derived->child[1];
    if (derived->older) derived->older->newer = derived->newer;
    *(derived->newer ? &derived->newer->older : &node->newest) = derived->older;
    release(derived);
}

void node_fork(Node *node, Fork second) {
    if (node->forks.count == MOST_DEPTH) MALFORMED("the tree is deeper than the limit of %d", MOST_DEPTH);
    second.trail_count = node->trail.count;
    second.crossed = node->crossed;
    APPEND(node->forks, second);
}

bool node_close(Node *node) {
    if (node->forks.count == 0) return false;
    while (node->newest && node->newest->depth == depth_of(node)) node_drop(node, node->newest->number);
    Fork second = node->forks.item[--node->forks.count];
    while (node->trail.count > second.trail_count) {
        Bound old = node->trail.item[--node->trail.count];
        number_release(node->box[old.j].bound[old.side]);
        set_bound(node, old);
    }
    node->crossed = second.crossed;
    if (second.bound.j == 0) node_add(node, second.number, second.fact);
    else node_restrict(node, second.bound);
    number_release(second.bound.value);
    return true;
}
