/* What the tree asks of a relaxation: a lower bound on f over the solutions in a box. */
#ifndef MBQP_RELAX_NODE_BOUND_H
#define MBQP_RELAX_NODE_BOUND_H

#include "base/budget.h"
#include "model/model.h"
#include "proof/evidence.h"

struct Proof;

typedef struct {
    const double *lower, *upper; /* n: the box, propagated. Later boxes all lie inside the root's */
    double cutoff;               /* a bound this high prunes the node, so the solve may stop there */
    int depth;                   /* 0 at the root, which deserves more effort */
    bool resumed;                /* the last solve was of this very box, and was cut short */
} NodeBox;

/* The arrays belong to the relaxation and last until its next solve; strong branching leaves them alone. */
typedef struct {
    double bound;  /* holds under rounding and when cut short; INFINITY proves the box empty */
    bool finished; /* false if the budget ended first: the tree will ask again, with `resumed` */

    const double *x; /* n: the relaxed point, or NULL; if not finished, one that is fit to guide heuristics */
    /* n, or NULL. Solutions in the box have f ≥ bound + dⱼ·(xⱼ − lowerⱼ) for each dⱼ > 0, and
     * f ≥ bound + dⱼ·(xⱼ − upperⱼ) for each dⱼ < 0. */
    const double *reduced_cost;
    /* n, or NULL: how much of f(x) − bound, and of the violation of quadratic rows, is owed to the width of
     * each range. Once the integers are whole the tree splits the range of the largest, near xⱼ. */
    const double *spatial_error;
    /* n, or NULL to leave it to pseudocosts: the free integer with the highest score is branched on. */
    const double *branch_score;
} NodeResult;

/* `{0}` is no relaxation. Each function takes `self` first; those that are marked may be NULL. */
typedef struct {
    const char *name; /* for the log */
    void *self;
    bool ignores_quadratic_rows; /* so the tree branches to enforce them, by propagation */

    /* Starts from the state of the last solve or restore. `*result` arrives as
     * {.bound = −INFINITY, .finished = true}. */
    mbqp_error (*solve)(void *self, const NodeBox *box, const Budget *budget, NodeResult *result);

    /* Optional, for strong branching: a valid bound on the last solve's box with xⱼ in [lower, upper],
     * after a little work. The state of the last solve is kept. */
    double (*strong_branch)(void *self, int j, double lower, double upper, double cutoff,
                            const Budget *budget);

    /* Optional: shrinks [lower, upper], a copy of the last solve's box, around its solutions with f ≤ cutoff.
     * The state of the last solve is kept as a warm start, but not for strong branching. */
    mbqp_error (*tighten)(void *self, double cutoff, const Budget *budget, double *lower, double *upper);

    /* Optional, all three or none: the warm start for the children of the last solve. The tree keeps
     * the bytes, suitably aligned, and may drop them. It does not restore when it dives into a child. */
    size_t (*state_size)(const void *self);
    void (*save)(const void *self, void *state);
    void (*restore)(void *self, const void *state, size_t size);

    /* Optional, and asked only of a relaxation that was opened with `certifiable`: adds the evidence for the
     * last solve to `evidence`, which arrives empty, with cost = 1. It may be asked more than once. */
    void (*evidence)(void *self, Evidence *evidence);

    /* Optional: called before the first solve if the evidence goes into a proof of the whole tree. Its box is
     * then the proof's, and `solve` and `evidence` may state lemmas there (proof/proof.h). A lemma lasts
     * until the present node's subtree is done; one from the root's solve, or from its first `evidence`, for
     * good. Without this call the evidence is for a root certificate, which has no lemmas. */
    void (*attach)(void *self, struct Proof *proof);

    void (*close)(void *self);
} NodeBound;

/* Bounds a box, and checks the result against the debug solution. */
mbqp_error bound_box(const Model *model, const NodeBound *relaxation, const NodeBox *box,
                     const Budget *budget, NodeResult *result);

/* Each relaxation has a function NAME_bound_open(bound, model, certifiable, budget), which costs a few passes
 * over the model and keeps no pointer to the budget. It leaves `*bound` as `{0}` after an error, and also
 * where the relaxation does not apply to the model. */
static inline void node_bound_close(NodeBound *bound)
{
    if (bound->close) bound->close(bound->self);
    *bound = (NodeBound){0};
}

#endif
