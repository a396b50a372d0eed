#include "relax/candidates.h"

#include "active/active_set.h"
#include "model/convexity.h"
#include "relax/active_set_bound.h"
#include "relax/convex/convex_bound.h"
#include "relax/convex/decomposition.h"
#include "relax/convex/perspective_bound.h"
#include "relax/lp/lp_bound.h"
#include "relax/sdp/sdp_bound.h"
#include "relax/term_bound.h"

/* Enumeration ends a tiny model within this many ticks, sooner than any relaxation is set up. */
#define ENUMERATION_TICKS 1e5
/* Up to this many binaries the convex bound's fast nodes beat all else, within these ticks. So do the
 * active-set method's on a small mixed model. */
#define SMALL_MODEL 40
#define SMALL_MODEL_TICKS 5e6
/* Beyond this many the semidefinite bound is always better than the convex one. */
#define MOST_BINARIES_FOR_CONVEX 200
/* The interior point method's nodes are slow, so its tree can finish only with few binaries. */
#define MOST_BINARIES_FOR_INTERIOR 100
/* With fewer products for each variable than the first number the LP nearly always wins, and with more than
 * the second it nearly always loses. The likely loser starts this many ticks late. */
#define SPARSE_DEGREE 5
#define DENSE_DEGREE 20
#define OUTSIDER_TICKS 1e8

/* Where most rows have only binaries, or f is nearly linear, the LP's cuts gain more than the curvature does.
 */
static bool is_for_the_lp(const Model *model)
{
    int combinatorial = 0;
    for (int i = 0; i < model->m; i++) {
        int k = model->A.start[i];
        while (k < model->A.start[i + 1] && is_binary(model, model->A.index[k])) k++;
        combinatorial += k == model->A.start[i + 1];
    }
    return 2 * combinatorial > model->m || model_has_few_products(model) || model_is_nearly_linear(model);
}

/* Whether each quadratic row has just one binary and one other variable, as in  b = 0 → x = 0.  Propagation
 * puts all of such a row into the box of a node that fixes b. */
static bool rows_only_switch_bounds(const Model *model)
{
    const QuadraticRows *rows = &model->quadratic;
    for (int i = 0; i < rows->count; i++) {
        if (rows->start[i + 1] - rows->start[i] != 1) return false;
        Triplet product = rows->products[rows->start[i]];
        if (!is_binary(model, product.row) && !is_binary(model, product.column)) return false;
        for (int k = rows->linear.start[i]; k < rows->linear.start[i + 1]; k++)
            if (rows->linear.index[k] != product.row && rows->linear.index[k] != product.column) return false;
    }
    return true;
}

/* These two list the relaxations that see H as a whole, and return their number. */
static int list_for_binary(const Model *model, double delay, Candidate *candidates)
{
    int count = 0;
    bool small = model->n <= SMALL_MODEL;
    if (model->n <= MOST_BINARIES_FOR_CONVEX)
        candidates[count++] = (Candidate){.open = convex_bound_open, .delay = small ? 0 : delay};
    if (model->n <= MOST_SDP_VARIABLES)
        candidates[count++] = (Candidate){.open = sdp_bound_open, .delay = small ? SMALL_MODEL_TICKS : delay};
    else
        candidates[count++] = (Candidate){.open = large_bound_open, .root_only = true};
    return count;
}

static int list_for_mixed(const Model *model, double delay, Candidate *candidates)
{
    int count = 0;
    if (sparse_nonzeros(&model->H) > 0 && !model_has_few_products(model))
        candidates[count++] = (Candidate){.open = convex_bound_open, .delay = delay};
    if ((model->binaries <= MOST_BINARIES_FOR_INTERIOR || may_decompose(model)) && !is_for_the_lp(model))
        candidates[count++] = (Candidate){.open = perspective_bound_open};
    return count;
}

int list_candidates(const Model *model, Candidate candidates[MOST_CANDIDATES])
{
    bool quadratic = !model_is_linear(model), binary = model_is_binary(model);
    double degree = sparse_nonzeros(&model->H) / (model->n + 1.0);
    double behind_lp = degree < SPARSE_DEGREE ? OUTSIDER_TICKS : 0;
    double lp_delay = degree > DENSE_DEGREE                            ? OUTSIDER_TICKS
                      : quadratic && binary && model->n <= SMALL_MODEL ? SMALL_MODEL_TICKS
                                                                       : 0;
    int count = 0;
    candidates[count++] = (Candidate){.open = term_bound_open, .enumerates = true};
    if (quadratic && !has_quadratic_rows(model)) /* only the LP sees them */
        count += (binary ? list_for_binary : list_for_mixed)(model, behind_lp, candidates + count);
    candidates[count++] = (Candidate){.open = lp_bound_open, .delay = lp_delay};

    /* Where the active-set method fits, it goes first or last. */
    double setup =
        quadratic && !binary && rows_only_switch_bounds(model) ? active_set_setup_ticks(model) : INFINITY;
    bool leads = setup < INFINITY && (model->integers <= SMALL_MODEL || !is_for_the_lp(model));
    for (int k = 1; k < count; k++)
        candidates[k].delay += ENUMERATION_TICKS + (leads ? setup + SMALL_MODEL_TICKS : 0);
    if (setup < INFINITY)
        candidates[count++] = (Candidate){.open = active_set_bound_open,
                                          .delay = leads ? ENUMERATION_TICKS : OUTSIDER_TICKS + setup};
    return count;
}
