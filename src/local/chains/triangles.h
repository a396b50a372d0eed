/* Triangle rows, which make binaries x_ab for the pairs of some nodes into an order or a partition:
 *
 *     0 ≤ x_ab + x_bc − x_ac ≤ 1     a is before b (Grötschel, Jünger and Reinelt, 1984)
 *     x_ab + x_bc − x_ac ≤ 1, thrice  a is in the class of b (Grötschel and Wakabayashi, 1989)
 *
 * Two moves keep all such rows. One flips x_ab, and then x_ac in each triangle that this breaks: it carries a
 * past b, or into the class of b, or out of it. The other exchanges x_ac and x_bc for every c, which swaps
 * the two nodes. Neither needs to know the nodes, only the pairs (x_ac, x_bc) of each x_ab. Any variable may
 * be written as its complement. */
#ifndef MBQP_LOCAL_CHAINS_TRIANGLES_H
#define MBQP_LOCAL_CHAINS_TRIANGLES_H

#include "model/model.h"

/* As seen from x_ab. */
typedef struct {
    int side[2];             /* x_ac and x_bc */
    unsigned char forbidden; /* assignments of x_ab and the sides, as a set of bits; see triangle_is_broken */
    bool opposite;           /* they say the same of c when their values differ */
    bool orders;             /* it belongs to an order, and not to a partition */
} Triangle;

typedef struct {
    int *start; /* n + 1: xⱼ has list[t] for start[j] ≤ t < start[j + 1] */
    Triangle *list;
} Triangles;

static inline bool has_triangles(const Triangles *triangles, int j)
{
    return triangles->start[j] < triangles->start[j + 1];
}

/* For a triangle of xⱼ. Of its sides, xₚ is the one with the lower index, and x_q the other. */
static inline bool triangle_is_broken(const Triangle *triangle, int j, const double *x)
{
    int later = triangle->side[0] < triangle->side[1], p = triangle->side[1 - later],
        q = triangle->side[later];
    return triangle->forbidden >> ((x[j] > 0.5) + 2 * (x[p] > 0.5) + 4 * (x[q] > 0.5)) & 1;
}

/* It takes some tens of passes over A. */
mbqp_error triangles_find(Triangles *triangles, const Model *model, Arena *arena);

#endif
