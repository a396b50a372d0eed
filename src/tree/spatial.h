/* Where a range is split, and spatial branching: which range, when no integer is fractional. */
#ifndef MBQP_TREE_SPATIAL_H
#define MBQP_TREE_SPATIAL_H

#include "tree/branch.h"

#define NO_BRANCHING ((Branching){.variable = -1})

/* The relaxed xⱼ, within the box, which may have shrunk since. Without a point, the middle will do. */
double relaxed_value(const BranchSite *site, int j);

/* Splits xⱼ's range at the point, or for an integer into xⱼ ≤ ⌊point⌋ and xⱼ ≥ ⌊point⌋ + 1. */
Branching split_at(const BranchSite *site, int j, double point);

/* For a variable that is not fractional. −1 stands for none. */
Branching split_inside(const BranchSite *site, int j);

/* Splits the range that the relaxation blames most for its error, if there is one. */
Branching choose_spatial(const Brancher *brancher, const BranchSite *site);

#endif
