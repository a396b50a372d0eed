/* The life of a node; work_on_node has it in order. Its box is propagated, and its relaxation solved. It is
 * closed if its bound reaches the cutoff, which is the incumbent's value less the gap. Otherwise reduced
 * costs may shrink its box, and it is split in two.
 *
 * The next node is a child while that looks promising (plunging), and otherwise the one with the best bound;
 * see Achterberg, "Constraint Integer Programming", 2007, chapter 6. */
#include "base/number.h"
#include "linalg/vector.h"
#include "model/debug_solution.h"
#include "tree/fixing.h"
#include "tree/leaf.h"

#include <assert.h>
#include <stdio.h>

/* Strong branching may take this many ticks before its share of the tree's work is counted. */
#define FIRST_STRONG_BRANCHING_TICKS 2e7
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
/* Fixings that move a relaxed integer further than this call for a new bound before branching. */
#define FAR_MOVE 0.1

static void release_current_node(Tree *tree)
{
    node_release(&tree->queue, tree->node);
    tree->node = NULL;
}

/* Pseudocosts are in the units of one relaxation's bounds, so they start again too. */
void tree_restart(Tree *tree)
{
    release_current_node(tree);
    while (node_queue_count(&tree->queue) > 0) node_release(&tree->queue, node_queue_pop(&tree->queue));
    node_release(&tree->queue, tree->root);
    brancher_forget(&tree->brancher);
    tree->box.length = 0;
    tree->discarded = INFINITY;
    tree->root_costs_cutoff = -INFINITY;
    tree->weight = tree->rounding_ticks = 0;
    tree->root = node_new(&tree->queue, NULL);
    if (!tree->root) return;
    tree->symmetry.model = tree->model;
    tree->root->asymmetric = tree->box.broke_symmetry || has_quadratic_rows(tree->model);
    tree->root->references++; /* kept for later fixings */
    node_queue_push(&tree->queue, tree->root, false);
}

double tree_bound(const Tree *tree)
{
    double bound = smaller(tree->discarded, node_queue_bound(&tree->queue));
    return tree->node ? smaller(bound, tree->node->bound) : bound;
}

static void explain_node(const Tree *tree, const char *outcome, const char *variable)
{
    const Log *log = tree->incumbent->log;
    if (!log_wants(log, LOG_EXPLAIN)) return;
    const Node *node = tree->node;
    const char *name = tree->winner->relaxation.name;
    NumberText bound = number_format_digits(
        model_user_value(tree->model, integrality_round_up(&tree->integrality, node->bound)), 6);
    if (!node->parent) {
        log_line(log, LOG_EXPLAIN, "root: %s bound %s; %s%s", name, bound.text, outcome, variable);
        return;
    }
    NameBuffer buffer;
    log_line(log, LOG_EXPLAIN, "depth %d, %s in [%s, %s]: %s bound %s; %s%s", node->depth,
             model_variable_name(tree->model, node->decision.variable, &buffer),
             number_format_digits(node->decision.lower, 6).text,
             number_format_digits(node->decision.upper, 6).text, name, bound.text, outcome, variable);
}

static void close_node(Tree *tree, double bound, const char *reason)
{
    tree->node->bound = larger(tree->node->bound, bound);
    explain_node(tree, reason, "");
    tree_discard(tree, tree->node->bound);
    tree->weight += ldexp(1, -tree->node->depth);
    release_current_node(tree);
}

static bool prune_by_bound(Tree *tree)
{
    double bound = tree->node->bound;
    if (bound < tree_cutoff(tree)) return false;
    close_node(tree, bound, bound == INFINITY ? "infeasible" : "pruned, it holds nothing better");
    return true;
}

/* Takes a current node, and closes it at once if its parent's bound or propagation allows. */
static void enter(Tree *tree, Node *node, const Budget *budget)
{
    tree->node = node;
    tree->resumed = tree->solved_once = false;
    budget_charge(budget, 400);
    if (prune_by_bound(tree)) return;
    if (!box_move_to(&tree->box, node, budget)) close_node(tree, INFINITY, "infeasible by propagation");
}

static void enter_next_in_queue(Tree *tree, const Budget *budget)
{
    fix_again_at_root(tree);
    Node *node = node_queue_pop(&tree->queue);
    Node *parent = node->parent;
    if (parent && parent->state && node->bound < tree_cutoff(tree))
        tree->winner->relaxation.restore(tree->winner->relaxation.self, parent->state, parent->state_size);
    if (parent && --parent->waiting_children == 0) node_drop_state(&tree->queue, parent);
    enter(tree, node, budget);
}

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

static void branch(Tree *tree, const Branching *branching, const Budget *budget)
{
    NameBuffer buffer;
    if (log_wants(tree->incumbent->log, LOG_EXPLAIN))
        explain_node(tree, "branch on ", model_variable_name(tree->model, branching->variable, &buffer));
    Node *second = new_child(tree, branching, !branching->first);
    Node *first = new_child(tree, branching, branching->first);
    if (!first || !second) return;
    fix_orbit(tree, branching->first == DOWN ? first : second, budget);
    first->asymmetric = second->asymmetric = tree->node->asymmetric;
    bool depth_first = tree->winner->candidate.enumerates || is_short_of_memory(tree);
    if (!depth_first) save_warm_start(tree);
    node_queue_push(&tree->queue, second, depth_first);
    bool plunges = depth_first || is_worth_plunging_into(tree, first, budget);
    tree->node->waiting_children = plunges ? 1 : 2;
    release_current_node(tree);
    if (plunges)
        enter(tree, first, budget);
    else
        node_queue_push(&tree->queue, first, false);
}

/* If strong branching has pruned one child, the node shrinks to the other and is bounded again. */
static bool fix_by_strong_branching(Tree *tree, const Branching *branching, const Budget *budget)
{
    int worse = branching->bound[UP] > branching->bound[DOWN];
    tree->node->bound = larger(tree->node->bound, branching->bound[!worse]);
    if (prune_by_bound(tree)) return true;
    if (branching->bound[worse] < tree_cutoff(tree)) return false;
    tree_discard(tree, branching->bound[worse]);
    if (!box_tighten(&tree->box, branching->part[!worse]) || !box_propagate(&tree->box, budget))
        close_node(tree, INFINITY, "nothing is left after strong branching");
    return true;
}

static void choose_and_branch(Tree *tree, const NodeResult *result, const Budget *budget)
{
    if (result->x && !tree->winner->candidate.enumerates) {
        vector_copy(tree->model->n, result->x, tree->node_point);
        tree->has_node_point = true;
    }
    BranchSite site = {.box = &tree->box,
                       .relaxation = &tree->winner->relaxation,
                       .result = result,
                       .cutoff = tree_cutoff(tree),
                       .strong_allowance = FIRST_STRONG_BRANCHING_TICKS +
                                           tuning(budget)->strong_branching_share * tree->winner->ticks};
    Branching branching = brancher_choose(&tree->brancher, &site, budget);
    if (branching.variable < 0)
        close_node(tree, -INFINITY, "nothing is left to branch on");
    else if (!fix_by_strong_branching(tree, &branching, budget))
        branch(tree, &branching, budget);
}

mbqp_error bound_box(const Model *model, const NodeBound *relaxation, const NodeBox *box,
                     const Budget *budget, NodeResult *result)
{
    *result = (NodeResult){.bound = -INFINITY, .finished = true};
    mbqp_error error = relaxation->solve(relaxation->self, box, budget, result);
    assert(!isnan(result->bound));
    if (error || !debug_box_holds(model, box->lower, box->upper)) return error;
    char culprit[64];
    snprintf(culprit, sizeof culprit, "the %s bound", relaxation->name);
    debug_check_bound(model, result->bound, culprit);
    snprintf(culprit, sizeof culprit, "a reduced cost of the %s bound", relaxation->name);
    for (int j = 0; result->reduced_cost && isfinite(result->bound) && j < model->n; j++) {
        double d = result->reduced_cost[j], end = d > 0 ? box->lower[j] : box->upper[j];
        double x = model->debug_solution[j],
               doubt = is_integer(model, j) ? 0 : SAFETY_MARGIN * (1 + fabs(x) + fabs(end));
        if (d != 0 && box->lower[j] < box->upper[j] && isfinite(end))
            debug_check_bound(model, result->bound + d * (x - end) - fabs(d) * doubt, culprit);
    }
    return MBQP_OK;
}

/* The root was solved in the contest, and needs solving again only after fixings. */
static mbqp_error solve_relaxation(Tree *tree, const Budget *budget, NodeResult *result)
{
    Node *node = tree->node;
    const Domain *domain = &tree->box.domain;
    NodeBox box = {domain->lower, domain->upper, tree_cutoff(tree), node->depth, tree->resumed};
    *result = tree->winner->root;
    if (node != tree->root || tree->solved_once || !result->finished) {
        mbqp_error error = bound_box(tree->model, &tree->winner->relaxation, &box, budget, result);
        if (error) return error;
    }
    budget_charge(budget, 6.0 * tree->model->n);
    node->bound = larger(result->bound, node->bound);
    tree->resumed = !result->finished;
    if (!result->finished || tree->solved_once) return MBQP_OK;
    tree->solved_once = true;
    tree->nodes++;
    if (node->distance > 0)
        brancher_learn(&tree->brancher, node->decision.variable, node->direction, node->distance,
                       smaller(node->bound, box.cutoff) - node->parent->bound);
    return MBQP_OK;
}

/* Whether fixings have cut the relaxed point off, or left no integer to branch on. */
static bool is_outdated(const Tree *tree, const double *x)
{
    const Domain *domain = &tree->box.domain;
    for (int j = 0; x && j < tree->model->n; j++)
        if (is_integer(tree->model, j) && larger(domain->lower[j] - x[j], x[j] - domain->upper[j]) > FAR_MOVE)
            return true;
    return box_free_integer(&tree->box) < 0;
}

/* A leaf is solved once: spatial splits below it share its integers, and inherit its bound. */
static mbqp_error try_as_leaf(Tree *tree, const double *start, const Budget *budget, bool *finished)
{
    *finished = true;
    if (tree->resumed || tree->node->completed || box_free_integer(&tree->box) >= 0) return MBQP_OK;
    mbqp_error error = solve_leaf(tree, start, budget, finished);
    tree->node->completed = *finished;
    return error;
}

/* Bounds the current node, and then closes it, splits it, or keeps it for another call. */
static mbqp_error work_on_node(Tree *tree, const Budget *budget)
{
    /* A leaf with quadratic rows costs more than its relaxation, whose point is also the place to start from.
     */
    bool finished = true,
         leaf_last = has_quadratic_rows(tree->model) && tree->model->integers < tree->model->n;
    mbqp_error error = leaf_last ? MBQP_OK : try_as_leaf(tree, NULL, budget, &finished);
    if (error || prune_by_bound(tree) || !finished || tree->incumbent->proved.unbounded) return error;

    NodeResult result;
    error = solve_relaxation(tree, budget, &result);
    if (error || prune_by_bound(tree) || !result.finished) return error;
    if (result.x) error = offer_relaxed_point(tree, result.x, budget);
    if (error || prune_by_bound(tree)) return error;
    if (leaf_last) error = try_as_leaf(tree, result.x, budget, &finished);
    if (error || prune_by_bound(tree) || !finished || tree->incumbent->proved.unbounded) return error;

    int changes = tree->box.domain.changes;
    if (!fix_by_reduced_costs(tree, &result, budget))
        close_node(tree, INFINITY, "nothing is left after fixing by reduced costs");
    else if (tree->box.domain.changes == changes || !is_outdated(tree, result.x))
        choose_and_branch(tree, &result, budget); /* otherwise the node stays current, and is bounded again */
    return MBQP_OK;
}

mbqp_error tree_grow(Tree *tree, const Budget *budget)
{
    mbqp_error error = box_error(&tree->box);
    while (!error && !tree_is_spent(tree) && !incumbent_is_final(tree->incumbent)) {
        if (!tree->node) enter_next_in_queue(tree, budget);
        if (tree->node) error = work_on_node(tree, budget);
        if (!error) error = box_error(&tree->box);
        if (!error && !tree->incumbent->proved.unbounded)
            incumbent_prove_bound(tree->incumbent, integrality_round_up(&tree->integrality, tree_bound(tree)),
                                  "the tree");
        if (budget_exhausted(budget)) break;
    }
    return error;
}
