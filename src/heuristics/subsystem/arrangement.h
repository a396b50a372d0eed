/* Simulated annealing on the vertices of an arrangement of hyperplanes, for the maximum feasible subsystem
 * problem (Pfetsch, "Branch-and-cut for the maximum feasible subsystem problem", 2008): given m half-spaces
 * sᵢ(x) ≥ 0 in d dimensions, each with a weight, find the x that breaks the least weight.
 *
 * A vertex is where d of the hyperplanes meet. With their sᵢ as the coordinates t₁, ..., t_d, as in the
 * simplex method, every half-space reads
 *
 *     sᵢ = valueᵢ + Σₖ tableauₖᵢ·tₖ ≥ 0.
 *
 * A step lets one tₖ vary. That line has a vertex at tₖ = −valueᵢ/tableauₖᵢ for each i, and the broken weight
 * changes only there. The step draws one of the near ones by the heat-bath rule, and pivots to it. */
#ifndef MBQP_HEURISTICS_SUBSYSTEM_ARRANGEMENT_H
#define MBQP_HEURISTICS_SUBSYSTEM_ARRANGEMENT_H

#include "base/budget.h"
#include "base/random.h"

typedef struct {
    int m, d;
    /* The caller fills these in. The first d half-spaces are xₖ ≥ 0 with no weight, and meet in the first
     * vertex. */
    double *weight; /* m */
    double *given;  /* (d + 1) × m: the coefficients of x₁, ..., x_d, and then the constants */

    double *tableau; /* (d + 1) × m: the same for the present vertex */
    double *value;   /* m: the last line of that */
    int *tight;      /* d: the half-space that is tₖ */
    double broken;   /* the weight of the half-spaces with valueᵢ < 0 */
    int pivots;      /* since the tableau was made afresh */
} Arrangement;

/* Allocates, in zeros. The caller checks the arena. */
Arrangement arrangement_new(Arena *arena, int m, int d);

/* Goes to x = 0. */
void arrangement_start(Arrangement *arrangement, const Budget *budget);

void arrangement_step(Arrangement *arrangement, double temperature, Random *random, const Budget *budget);

#endif
