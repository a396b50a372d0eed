/* Shrinking a box without branching. */
#ifndef MBQP_TREE_FIXING_H
#define MBQP_TREE_FIXING_H

#include "tree/state.h"

/* Discards the parts of the node's box in which bound + |dⱼ|·(distance of xⱼ from its cheap end) reaches
 * the cutoff, and propagates. Returns false if no solution is left. */
bool fix_by_reduced_costs(Tree *tree, const NodeResult *result, const Budget *budget);

/* Does the same again at the root, between nodes, if the cutoff has fallen. */
void fix_again_at_root(Tree *tree);

/* Lets the relaxation shrink the current box, if that is due. Returns whether it has tried; the node must
 * then be bounded again, unless `*feasible` is false. A failure comes back in `*error`. */
bool tighten_by_relaxation(Tree *tree, const Budget *budget, bool *feasible, mbqp_error *error);

#endif
