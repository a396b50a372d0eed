/* Triangle rows, which make binaries x_ab for the pairs of some nodes into an order or a partition:
 *
 *     0 ≤ x_ab + x_bc − x_ac ≤ 1     a is before b (Grötschel, Jünger and Reinelt, 1984)
 *     x_ab + x_bc − x_ac ≤ 1, thrice  a is in the class of b (Grötschel and Wakabayashi, 1989)
 *
 * Two moves keep all such rows. Setting x_ac = x_bc for every c puts a beside b, or into its class.
 * Exchanging x_ac and x_bc swaps the two nodes. Neither needs to know the nodes, only the pairs (x_ac, x_bc)
 * of each x_ab. Any variable may be written as its complement. */
#ifndef MBQP_LOCAL_CHAINS_TRIANGLES_H
#define MBQP_LOCAL_CHAINS_TRIANGLES_H

#include "model/model.h"

/* As seen from x_ab. */
typedef struct {
    int side[2];   /* x_ac and x_bc */
    bool opposite; /* they say the same of c when their values differ */
    bool orders;   /* it belongs to an order, and not to a partition */
} Triangle;

typedef struct {
    int *start; /* n + 1: xⱼ has list[t] for start[j] ≤ t < start[j + 1] */
    Triangle *list;
} Triangles;

static inline bool has_triangles(const Triangles *triangles, int j)
{
    return triangles->start[j] < triangles->start[j + 1];
}

/* It takes some tens of passes over A. */
mbqp_error triangles_find(Triangles *triangles, const Model *model, Arena *arena);

#endif
