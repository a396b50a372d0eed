/* The semidefinite bound as the tree sees it: a point, reduced costs, branching scores and a warm start. */
#include "relax/sdp/sdp_bound.h"

#include "linalg/vector.h"
#include "relax/sdp/rounds.h"

#include <string.h>

/* Reduced costs take n³ operations, which beyond this is more than the node's rounds. */
#define MOST_SPINS_FOR_REDUCED_COSTS 300
/* A pass over a larger model could not be stopped soon enough. */
#define MOST_MODEL_SIZE 5e6

/* Fixing sⱼ turns vⱼ to ±vₙ, and drags along the vectors that are correlated with it apart from vₙ. The score
 * is |uⱼ|·Σₖ (Xⱼₖ − XⱼₙXₖₙ)². On dense max-cut it saves a sixth of the work of taking the most fractional. */
static double branch_score(const Lbfgs *lbfgs, int j)
{
    int rank = lbfgs->rank;
    double sum = 0;
    for (int k = 0; k < lbfgs->n; k++) {
        double covariance = vector_dot(rank - 1, &lbfgs->V[j * rank + 1], &lbfgs->V[k * rank + 1]);
        sum += covariance * covariance;
    }
    return sum * fabs(lbfgs->u[j]);
}

static void describe_node(SdpBound *sdp, const NodeBox *box, const Budget *budget, NodeResult *result)
{
    const Spins *spins = &sdp->spins;
    bool dense = sdp->lagrangian.C != NULL;
    vector_copy(spins->model->n, spins->middle, sdp->x);
    for (int j = 0; j < spins->n; j++) {
        double spin = sdp->lbfgs.V[j * sdp->lbfgs.rank]; /* Xⱼₙ */
        sdp->x[spins->variable[j]] = (1 + spin) / 2;
        sdp->branch_score[spins->variable[j]] = dense ? branch_score(&sdp->lbfgs, j) : 1 - fabs(spin);
    }
    if (dense) budget_charge(budget, 0.5 * sdp->lbfgs.rank * spins->n * spins->n);
    result->x = sdp->x;
    result->branch_score = sdp->branch_score;
    if (box->cutoff == INFINITY || spins->n > MOST_SPINS_FOR_REDUCED_COSTS) return;
    dual_reduced_costs(&sdp->dual, sdp->bound, sdp->reduced_cost, budget);
    result->reduced_cost = sdp->reduced_cost;
}

static mbqp_error solve(void *self, const NodeBox *box, const Budget *budget, NodeResult *result)
{
    SdpBound *sdp = self;
    mbqp_error error = MBQP_OK;
    if (!box->resumed) rounds_start(sdp, box, budget);
    while (!error && sdp->phase != SDP_FINISHED && !budget_exhausted(budget))
        error = rounds_advance(sdp, box, budget);
    result->bound = sdp->bound;
    result->finished = sdp->phase == SDP_FINISHED;
    if (sdp->large || sdp->spins.n == 0) return error;
    sdp->warm->penalty = sdp->penalty;
    if (!result->finished || sdp->bound >= box->cutoff) return error;
    warm_start_store(sdp->warm, &sdp->lagrangian, sdp->lbfgs.V);
    describe_node(sdp, box, budget, result);
    return error;
}

static size_t state_size(const void *self)
{
    const SdpBound *sdp = self;
    return warm_start_size(&sdp->lagrangian, sdp->warm->cut_count);
}

static void save(const void *self, void *state)
{
    memcpy(state, ((const SdpBound *)self)->warm, state_size(self));
}

static void restore(void *self, const void *state, size_t size)
{
    memcpy(((SdpBound *)self)->warm, state, size);
}

static void write_evidence(void *self, Evidence *evidence)
{
    const SdpBound *sdp = self;
    if (sdp->bound > -INFINITY) evidence_copy(evidence, &sdp->evidence);
}

static void close_sdp(void *self)
{
    SdpBound *sdp = self;
    sparse_dual_close(&sdp->sparse_dual);
    arena_free(&sdp->evidence.arena);
    arena_free(&sdp->arena);
}

static mbqp_error open_sdp(NodeBound *bound, const Model *model, bool large, bool certifiable,
                           const Budget *budget)
{
    *bound = (NodeBound){0};
    bool fits = large ? !certifiable && model_size(model) <= MOST_MODEL_SIZE : model->n <= MOST_SDP_VARIABLES;
    if (!fits || !model_is_binary(model)) return MBQP_OK;
    Arena arena = budget_arena(budget);
    SdpBound *sdp = NEW(&arena, SdpBound, 1);
    if (!sdp) return MBQP_ERROR_MEMORY;
    *sdp = (SdpBound){
        .large = large, .certifiable = certifiable, .evidence.arena = budget_arena(budget), .arena = arena};
    *bound = large
                 ? (NodeBound){.name = "sparse semidefinite", .self = sdp, .solve = solve, .close = close_sdp}
                 : (NodeBound){.name = "semidefinite",
                               .self = sdp,
                               .solve = solve,
                               .state_size = state_size,
                               .save = save,
                               .restore = restore,
                               .evidence = write_evidence,
                               .close = close_sdp};
    mbqp_error error = rounds_open(sdp, model);
    if (error) node_bound_close(bound);
    return error;
}

mbqp_error sdp_bound_open(NodeBound *bound, const Model *model, bool certifiable, const Budget *budget)
{
    return open_sdp(bound, model, false, certifiable, budget);
}

mbqp_error large_bound_open(NodeBound *bound, const Model *model, bool certifiable, const Budget *budget)
{
    return open_sdp(bound, model, true, certifiable, budget);
}
