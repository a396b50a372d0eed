/* The solutions that the tree meets: at a leaf, where all integers are fixed, and by rounding a relaxed
 * point. In a mixed model either is completed by solving for the continuous variables. */
#include "tree/leaf.h"

#include "linalg/vector.h"

#define SOURCE "tree"
/* The share of the tree's work that may go to fractional points, which seldom round to good solutions. */
#define OFFER_SHARE 0.05

static mbqp_error complete(Tree *tree, const double *x, const Budget *budget, Completion *completion)
{
    mbqp_error error =
        tree->subproblem.model ? MBQP_OK : fixed_integer_open(&tree->subproblem, tree->model, budget);
    return error ? error
                 : complete_solution(&tree->subproblem, tree->incumbent, x, SOURCE, budget, completion);
}

/* A completion cannot be resumed, so each one that is cut short doubles what the next may take. */
static mbqp_error complete_leaf(Tree *tree, const double *start, const Budget *budget, bool *finished)
{
    const Domain *domain = &tree->box.domain;
    double *x = tree->leaf;
    for (int j = 0; j < tree->model->n; j++)
        x[j] = clamp(start ? start[j] : 0, domain->lower[j], domain->upper[j]);
    double started = budget_spent(budget);
    Budget extended = *budget;
    extended.tick_limit = larger(budget->tick_limit, started + tree->leaf_ticks);

    Completion completion;
    mbqp_error error = complete(tree, x, &extended, &completion);
    if (error) return error;
    tree->node->bound = larger(tree->node->bound, completion.bound);
    bool in_doubt = completion.status == COMPLETION_UNKNOWN || completion.status == COMPLETION_FEASIBLE;
    *finished = !in_doubt || !budget_exhausted(&extended);
    if (!*finished) tree->leaf_ticks = larger(tree->leaf_ticks, 2 * (budget_spent(budget) - started));
    return MBQP_OK;
}

mbqp_error solve_leaf(Tree *tree, const double *start, const Budget *budget, bool *finished)
{
    if (tree->model->integers < tree->model->n) return complete_leaf(tree, start, budget, finished);
    tree->node->bound = incumbent_offer(tree->incumbent, tree->box.domain.lower, SOURCE, budget);
    *finished = true;
    return MBQP_OK;
}

mbqp_error offer_relaxed_point(Tree *tree, const double *x, const Budget *budget)
{
    const Model *model = tree->model;
    bool affordable = tree->rounding_ticks <= OFFER_SHARE * tree->winner->ticks;
    bool integral = model_is_integral_at(model, x);
    /* A depth-first search reaches its leaves so soon that it need not round on the way. */
    if (!affordable && (!integral || tree->winner->candidate.enumerates)) return MBQP_OK;

    double started = budget_spent(budget);
    double objective = incumbent_offer(tree->incumbent, x, SOURCE, budget);
    mbqp_error error = MBQP_OK;
    if (model->integers < model->n && integral && tree->node->bound < tree_cutoff(tree) &&
        (affordable || (objective <= tree->incumbent->best.objective && !has_quadratic_rows(model)))) {
        Completion completion;
        error = complete(tree, x, budget, &completion);
    }
    tree->rounding_ticks += budget_spent(budget) - started;
    return error;
}
