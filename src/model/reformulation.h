/* A model without logical constraints, for one that has them. It has the same variables first, then new
 * binaries, and the same objective.
 *
 * Each constraint is made of switched rows, s = 1 ⇒ aᵀx ≤ u, whose switch s is a binary or a sum of binaries:
 *
 *     indicator         its own row, with s = b or 1 − b
 *     semi-continuous   b ⇒ l ≤ x ≤ u,  1 − b ⇒ x = 0
 *     SOS1              Σ bₖ = 1,  1 − bₖ ⇒ xₖ = 0
 *     SOS2              Σ bₖ = 1,  1 − bₖ₋₁ − bₖ ⇒ xₖ = 0,  with a bₖ for each pair of neighbours
 *
 * If propagation bounds aᵀx − u by a modest M, a switched row becomes aᵀx ≤ u + M·(1 − s), the big-M row. If
 * not, it becomes the quadratic row s·(aᵀx − u) ≤ 0. A solution's binaries are exact, so either is violated
 * by just as much as the constraint that it stands for, and the tolerance means the same in both models. */
#ifndef MBQP_MODEL_REFORMULATION_H
#define MBQP_MODEL_REFORMULATION_H

#include "model/incumbent.h"

/* The new model is `{0}` after a failure. It borrows the names of the old one's variables. */
mbqp_error model_reformulate(const Model *model, const Budget *budget, Model *derived);

/* Gives the new binaries, which follow the model's own values in x, the values that suit those. NaN is a
 * value that is not known; a binary gets it if nothing is known of its constraint. */
void reformulation_extend(const Model *model, double *x);

/* Must stay where it is while it is open. `{0}` may be closed. */
typedef struct {
    Incumbent *incumbent; /* the one to search with: the parent itself, if its model has no logic */
    Model model;
    Incumbent own; /* passes its solutions, bounds and rays up */
} Reformulation;

mbqp_error reformulation_open(Reformulation *reformulation, Incumbent *parent, const Budget *budget);
void reformulation_close(Reformulation *reformulation);

#endif
