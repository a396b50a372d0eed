/* The search for a proof that a model of the wider class is unbounded. In an MBQP every ray lies within a
 * leaf, where the engines find it. A ray that moves integers, or the factors of a quadratic row, does not.
 *
 * So from the incumbent x this solves an LP over the recession cone, |rⱼ| ≤ 1:
 *
 *     minimise ∇f(x)ᵀr    subject to    Hr = 0,  and no bound, (Ar)ᵢ or ∇qᵢ(x)ᵀr points to a finite side.
 *
 * One factor of each product in a row, chosen at random, stands still, which makes the rows linear along r.
 * Every other try drops Hr = 0 and has random costs, for a ray of negative curvature. model/ray.h judges
 * them. */
#include "heuristics/strategy.h"
#include "linalg/vector.h"
#include "model/builder.h"
#include "simplex/simplex.h"

/* A ray that so many tries miss is not of the kind that they can find. */
enum { MOST_TRIES = 16 };

static bool applies(const Search *search, int variant)
{
    (void)variant;
    return !model_is_binary(search->model) && model_is_wide(search->model) &&
           incumbent_exists(search->incumbent) && search->incumbent->proved.bound == -INFINITY;
}

static int add_cone_row(ModelBuilder *cone, const Sparse *matrix, int i, RowSides sides)
{
    int row = builder_add_row(cone, isinf(sides.lower) ? -INFINITY : 0, isinf(sides.upper) ? INFINITY : 0);
    for (int k = matrix->start[i]; k < matrix->start[i + 1]; k++)
        builder_add_entry(cone, row, matrix->index[k], matrix->value[k]);
    return row;
}

static void add_quadratic_rows(ModelBuilder *cone, const QuadraticRows *rows, const double *x, Random *random)
{
    for (int i = 0; i < rows->count; i++) {
        int row = add_cone_row(cone, &rows->linear, i, rows->sides[i]);
        for (int t = rows->start[i]; t < rows->start[i + 1]; t++) {
            Triplet term = rows->products[t];
            builder_add_entry(cone, row, term.row, term.value * x[term.column]);
            builder_add_entry(cone, row, term.column, term.value * x[term.row]);
            BuilderVariable *first = &cone->variables[term.row], *second = &cone->variables[term.column];
            if (first->lower == first->upper || second->lower == second->upper) continue;
            BuilderVariable *still = random_below(random, 2) ? first : second;
            still->lower = still->upper = 0;
        }
    }
}

static mbqp_error build_cone(const Search *search, bool flat, const Budget *budget, Model *lp)
{
    const Model *model = search->model;
    const double *x = search->incumbent->best.x;
    ModelBuilder cone = {.arena = budget_arena(budget)};
    for (int j = 0; j < model->n; j++) {
        builder_add_continuous(&cone, isinf(model->lower[j]) ? -1 : 0, isinf(model->upper[j]) ? 1 : 0);
        builder_add_linear(&cone, j,
                           flat ? model->c[j] + 2 * model_product_sum(model, j, x).value
                                : random_uniform(search->random) - 0.5);
    }
    for (int i = 0; i < model->m; i++) add_cone_row(&cone, &model->A, i, model_row_sides(model, i));
    for (int j = 0; j < model->n && flat; j++)
        if (isinf(model->upper[j] - model->lower[j]))
            builder_add_entry(&cone, add_cone_row(&cone, &model->H, j, (RowSides){0}), j,
                              model->H_diagonal[j]);
    if (!cone.arena.failed) add_quadratic_rows(&cone, &model->quadratic, x, search->random);
    budget_charge(budget, 20 * model_size(model));
    return builder_finish(&cone, lp);
}

static mbqp_error step(Search *search, Step *step)
{
    int *tries = step->state;
    Model cone;
    Simplex *lp = NULL;
    LpStatus status;
    mbqp_error error = build_cone(search, *tries % 2 == 0, step->slice, &cone);
    if (!error) error = simplex_open(&lp, &cone, step->slice);
    if (!error) error = simplex_solve(lp, step->slice, &status);
    if (!error && status == LP_OPTIMAL && simplex_objective(lp) < 0)
        incumbent_offer_ray(search->incumbent, search->incumbent->best.x, simplex_primal(lp), step->budget);
    simplex_close(lp);
    model_free(&cone);
    step->finished = ++*tries == MOST_TRIES;
    return error == MBQP_ERROR_STOPPED ? MBQP_OK : error;
}

const Strategy ray_search = {.applies = applies, .step = step, .state_size = sizeof(int)};
