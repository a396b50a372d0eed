/* Where the tree finds solutions: at its leaves, and by rounding relaxed points. */
#ifndef MBQP_TREE_LEAF_H
#define MBQP_TREE_LEAF_H

#include "tree/state.h"

/* For a node whose integers are all fixed: offers its best solution, and raises its bound. A local solve
 * begins at `start`, which may be NULL. `*finished` is false if the budget ended first. An unbounded leaf
 * marks the incumbent as unbounded. */
mbqp_error solve_leaf(Tree *tree, const double *start, const Budget *budget, bool *finished);

/* Offers the rounding of a relaxed point if it is integral, and otherwise while that is cheap. */
mbqp_error offer_relaxed_point(Tree *tree, const double *x, const Budget *budget);

#endif
