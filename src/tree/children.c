/* Node selection. The next node is a child while that looks promising (plunging), and otherwise the one with
 * the best bound; see Achterberg, "Constraint Integer Programming", 2007, chapter 6. A child that waits finds
 * its parent's warm start, while there is memory for that. */
#include "tree/children.h"

#include "base/minmax.h"

#include <assert.h>

/* Searches for symmetry that find none may take this share of the tree's work, and any one search these
 * ticks. */
#define SYMMETRY_SHARE 0.03
#define FIRST_SYMMETRY_TICKS 2e7
/* With this much in nodes, or with less than that left under the memory limit, the search turns depth first.
 */
#define MOST_NODE_BYTES ((size_t)1 << 29)
/* A tree whose weight is below this will not be finished, and keeps no warm starts beyond this size. */
#define HOPEFUL_WEIGHT 0.01
#define MOST_HOPELESS_BYTES ((size_t)1 << 25)

static bool is_short_of_memory(const Tree *tree)
{
    size_t bytes = tree->queue.bytes;
    return bytes > MOST_NODE_BYTES || bytes > meter_room(tree->queue.arena.meter) / 2;
}

static void save_warm_start(Tree *tree)
{
    const NodeBound *relaxation = &tree->winner->relaxation;
    if (!relaxation->save) return;
    size_t size = relaxation->state_size(relaxation->self);
    if (size == 0 || size > meter_room(tree->queue.arena.meter) / 8) return;
    if (tree->queue.bytes > MOST_HOPELESS_BYTES && tree->weight < HOPEFUL_WEIGHT) return;
    void *state = node_new_state(&tree->queue, tree->node, size);
    if (state) relaxation->save(relaxation->self, state);
}

static Node *new_child(Tree *tree, const Branching *branching, int direction)
{
    Node *child = node_new(&tree->queue, tree->node);
    if (!child) return NULL;
    int j = branching->variable;
    assert(!domain_is_fixed(&tree->box.domain, j));
    child->bound = larger(child->bound, branching->bound[direction]);
    child->decision = branching->part[direction];
    child->direction = direction;
    child->distance = branching->distance[direction];
    if (is_continuous(tree->model, j)) child->spatial_depth = tree->node->spatial_depth + 1;
    return child;
}

/* The search for an orbit cannot be resumed, so it has work of its own, whatever is left of the turn. */
static void fix_orbit(Tree *tree, Node *down, const Budget *budget)
{
    Symmetry *symmetry = &tree->symmetry;
    int j = down->decision.variable;
    double allowance = SYMMETRY_SHARE * tree->winner->ticks;
    if (tree->node->asymmetric || !is_binary(tree->model, j) || tree->winner->candidate.enumerates ||
        symmetry->ticks > allowance)
        return;
    Budget own = {budget->account, budget->deadline,
                  budget_spent(budget) + larger(allowance, FIRST_SYMMETRY_TICKS)};
    int size = find_orbit(symmetry, tree->node, j, &tree->queue.arena, &own);
    for (int k = 0; k < size; k++) box_remember(&tree->box, down, (BoundChange){symmetry->orbit[k], 0, 0});
    down->orbit_size = down->fixing_count;
}

static bool is_worth_plunging_into(const Tree *tree, const Node *child, const Budget *budget)
{
    double best = node_queue_bound(&tree->queue);
    double cutoff = tree_cutoff(tree);
    return cutoff == INFINITY || !isfinite(best) ||
           child->bound <= best + tuning(budget)->plunge_reach * (cutoff - best);
}

Node *make_children(Tree *tree, const Branching *branching, const Budget *budget)
{
    Node *second = new_child(tree, branching, !branching->first);
    Node *first = new_child(tree, branching, branching->first);
    if (!first || !second) return NULL;
    fix_orbit(tree, branching->first == DOWN ? first : second, budget);
    first->asymmetric = second->asymmetric = tree->node->asymmetric;
    bool depth_first = tree->winner->candidate.enumerates || is_short_of_memory(tree);
    if (!depth_first) save_warm_start(tree);
    node_queue_push(&tree->queue, second, depth_first);
    bool plunges = depth_first || is_worth_plunging_into(tree, first, budget);
    tree->node->waiting_children = plunges ? 1 : 2;
    if (plunges) return first;
    node_queue_push(&tree->queue, first, false);
    return NULL;
}
