/* The life of a node; work_on_node has it in order. Its box is propagated, and its relaxation solved. It is
 * closed if its bound reaches the cutoff, which is the incumbent's value less the gap. Otherwise reduced
 * costs may shrink its box, and it is split in two. */
#include "base/number.h"
#include "linalg/vector.h"
#include "tree/children.h"
#include "tree/fixing.h"
#include "tree/leaf.h"

/* Strong branching may take this many ticks before its share of the tree's work is counted. */
#define FIRST_STRONG_BRANCHING_TICKS 2e7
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
    tree->weight = tree->rounding_ticks = tree->tightening_ticks = 0;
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

static void branch(Tree *tree, const Branching *branching, const Budget *budget)
{
    NameBuffer buffer;
    if (log_wants(tree->incumbent->log, LOG_EXPLAIN))
        explain_node(tree, "branch on ", model_variable_name(tree->model, branching->variable, &buffer));
    Node *next = make_children(tree, branching, budget);
    if (box_error(&tree->box)) return;
    release_current_node(tree);
    if (next) enter(tree, next, budget);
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
    if (!node->parent) return MBQP_OK;
    int j = node->decision.variable;
    double gap = box.cutoff - node->parent->bound;
    double distance = is_integer(tree->model, j) ? node->distance : isfinite(gap) ? gap : 0;
    brancher_learn(&tree->brancher, j, node->direction, distance,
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

/* A node whose box has shrunk enough stays current, and is bounded again. */
static mbqp_error shrink_or_split(Tree *tree, const NodeResult *result, const Budget *budget)
{
    mbqp_error error = MBQP_OK;
    int changes = tree->box.domain.changes;
    bool feasible = fix_by_reduced_costs(tree, result, budget);
    bool again = feasible && tree->box.domain.changes > changes && is_outdated(tree, result->x);
    if (feasible && !again && result->spatial_error)
        again = tighten_by_relaxation(tree, budget, &feasible, &error);
    if (!feasible)
        close_node(tree, INFINITY, "nothing is left after fixing by reduced costs");
    else if (!again)
        choose_and_branch(tree, result, budget);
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

    return shrink_or_split(tree, &result, budget);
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
