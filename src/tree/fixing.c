/* Reduced-cost fixing (Crowder, Johnson and Padberg, 1983). A relaxation with the bound z and a reduced cost
 * dⱼ > 0 proves f ≥ z + dⱼ·(xⱼ − lowerⱼ), so a solution below the cutoff has xⱼ < lowerⱼ + (cutoff − z)/dⱼ;
 * likewise for dⱼ < 0 and the upper bound. */
#include "tree/fixing.h"

#include "linalg/vector.h"
#include "model/debug_solution.h"

/* A continuous range is worth a fixing only if no more than this share of it remains. */
#define WORTHWHILE_RANGE 0.7
/* A tiny reduced cost gives an integer a vast bound, which would only multiply rounding errors. */
#define MOST_STEPS 1e6
/* Bound tightening by the relaxation is repeated while it has taken less than this share of the tree's work
 * and these ticks. One pass takes at most about a tenth of a second. */
#define TIGHTENING_SHARE 0.3
#define FIRST_TIGHTENING_TICKS 2e7
#define MOST_TIGHTENING_TICKS 1e8

static BoundChange at_cheap_end(int j, double cost)
{
    return (BoundChange){j, cost < 0, cost < 0};
}

static void shrink_range(Tree *tree, int j, double cost, double bound)
{
    const Domain *domain = &tree->box.domain;
    double cutoff = tree->incumbent->limits.cutoff;
    double end = cost > 0 ? domain->lower[j] : domain->upper[j];
    double room = cutoff - bound + SAFETY_MARGIN * (fabs(cutoff) + fabs(bound));
    double reach = room / fabs(cost) + SAFETY_MARGIN * (1 + fabs(end));
    if (!(reach < WORTHWHILE_RANGE * (domain->upper[j] - domain->lower[j]))) return;
    tree_discard(tree, cutoff);
    box_tighten(&tree->box, (BoundChange){j, end - reach, end + reach});
}

/* An integer may take as many whole steps from its cheap end as stay below the cutoff. */
static void shrink_whole_range(Tree *tree, int j, double cost, double bound)
{
    const Domain *domain = &tree->box.domain;
    double end = cost > 0 ? domain->lower[j] : domain->upper[j];
    double steps = floor((tree_cutoff(tree) - bound) / fabs(cost));
    if (isinf(end) || !(steps < smaller(domain->upper[j] - domain->lower[j], MOST_STEPS))) return;
    tree_discard(tree, bound + (steps + 1) * fabs(cost));
    box_tighten(&tree->box, (BoundChange){j, end - steps, end + steps});
}

static void remember_root_costs(Tree *tree, const NodeResult *result)
{
    for (int j = 0; j < tree->model->n; j++) {
        bool free_binary = is_binary(tree->model, j) && !domain_is_fixed(&tree->box.domain, j);
        tree->root_costs[j] = free_binary ? result->reduced_cost[j] : 0;
    }
    tree->root_costs_bound = result->bound;
    tree->root_costs_cutoff = tree_cutoff(tree);
}

bool fix_by_reduced_costs(Tree *tree, const NodeResult *result, const Budget *budget)
{
    if (!result->reduced_cost || !isfinite(result->bound)) return true;
    if (tree->node == tree->root) remember_root_costs(tree, result);
    double cutoff = tree_cutoff(tree);
    if (cutoff == INFINITY) return true;
    const Domain *domain = &tree->box.domain;
    bool held = debug_box_holds(tree->model, domain->lower, domain->upper);
    for (int j = 0; j < tree->model->n; j++) {
        double cost = result->reduced_cost[j];
        if (cost == 0 || domain_is_fixed(domain, j)) continue;
        if (is_continuous(tree->model, j)) {
            shrink_range(tree, j, cost, result->bound);
        } else if (!is_binary(tree->model, j)) {
            shrink_whole_range(tree, j, cost, result->bound);
        } else if (result->bound + fabs(cost) >= cutoff) {
            tree_discard(tree, result->bound + fabs(cost));
            box_tighten(&tree->box, at_cheap_end(j, cost));
        }
    }
    if (held && !debug_box_holds(tree->model, domain->lower, domain->upper))
        debug_check_bound(tree->model, tree->discarded, "reduced-cost fixing");
    return box_propagate(&tree->box, budget);
}

void fix_again_at_root(Tree *tree)
{
    double cutoff = tree_cutoff(tree);
    if (cutoff >= tree->root_costs_cutoff) return;
    for (int j = 0; j < tree->model->n; j++) {
        double cost = tree->root_costs[j];
        double far_bound = tree->root_costs_bound + fabs(cost);
        if (cost == 0 || far_bound < cutoff || far_bound >= tree->root_costs_cutoff) continue;
        tree_discard(tree, far_bound);
        box_tighten_root(&tree->box, tree->root, at_cheap_end(j, cost));
    }
    tree->root_costs_cutoff = cutoff;
}

/* Only at the root, and for as long as that gains something. Further down it did not repay its cost. */
static bool is_tightening_due(const Tree *tree)
{
    return tree->node == tree->root && tree->winner->relaxation.tighten &&
           tree->tightening_ticks <= TIGHTENING_SHARE * tree->winner->ticks + FIRST_TIGHTENING_TICKS;
}

bool tighten_by_relaxation(Tree *tree, const Budget *budget, bool *feasible, mbqp_error *error)
{
    if (!is_tightening_due(tree)) return false;
    const Domain *domain = &tree->box.domain;
    const NodeBound *relaxation = &tree->winner->relaxation;
    int n = tree->model->n, changes = domain->changes;
    double started = budget_spent(budget), cutoff = tree->incumbent->limits.cutoff;
    Arena scratch = budget_arena(budget);
    double *lower = CLONE(&scratch, double, domain->lower, n),
           *upper = CLONE(&scratch, double, domain->upper, n);
    Budget own = {budget->account, budget->deadline,
                  started + MOST_TIGHTENING_TICKS}; /* it cannot be resumed */
    *error = scratch.failed ? MBQP_ERROR_MEMORY
                            : relaxation->tighten(relaxation->self, cutoff, &own, lower, upper);
    bool held = debug_box_holds(tree->model, domain->lower, domain->upper);
    if (!*error && held && !debug_box_holds(tree->model, lower, upper))
        debug_check_bound(tree->model, cutoff, "bound tightening by the relaxation");
    *feasible = true;
    for (int j = 0; !*error && *feasible && j < n; j++)
        if (lower[j] > domain->lower[j] || upper[j] < domain->upper[j])
            *feasible = box_tighten(&tree->box, (BoundChange){j, lower[j], upper[j]});
    *feasible = *feasible && box_propagate(&tree->box, budget);
    tree_discard(tree, cutoff);
    tree->tightening_ticks += domain->changes > changes ? budget_spent(budget) - started : INFINITY;
    arena_free(&scratch);
    return true;
}
