/* McCormick envelopes (McCormick, "Computability of global solutions to factorable nonconvex programs",
 * 1976): linear under- and overestimators of a product w = xⱼxₖ. Each says that (xⱼ − a)(xₖ − b) has a known
 * sign:
 *
 *     w − b·xⱼ − a·xₖ ≥ −ab     or     w − b·xⱼ − a·xₖ ≤ −ab.
 *
 * At the corners (a, b) of the box these are McCormick's four inequalities. For a square, a = b gives the
 * tangent at a, and the two bounds give the secant. */
#ifndef MBQP_RELAX_LP_MCCORMICK_H
#define MBQP_RELAX_LP_MCCORMICK_H

#include "linalg/interval.h"

#include <stdbool.h>

/* lower ≤ Σ value[t]·x[index[t]] ≤ upper, with no zero among the values. */
typedef struct {
    int length;
    int index[3];
    double value[3];
    double lower, upper;
} EnvelopeRow;

/* The row for variable w that holds if (xⱼ − a)(xₖ − b) is nonnegative, or else nonpositive. Its side is
 * widened by its rounding error. */
EnvelopeRow envelope_row(int w, int j, int k, double a, double b, bool nonnegative);

#endif
