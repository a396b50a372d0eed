/* The RLT-0 linearisation, or McCormick relaxation: a linear model whose optimum is a lower bound on the
 * model's. It is the extended formulation of lifted.h, with all its envelope inequalities written out.
 *
 * Each term q·xⱼxₖ of f becomes q·w with a new variable w. Since w is minimised when q > 0 and maximised
 * when q < 0, only two of McCormick's four inequalities can bind, and only those are added. On [0, 1]²:
 *
 *     q > 0:  w ≥ 0,  w ≥ xⱼ + xₖ − 1          q < 0:  w ≤ xⱼ,  w ≤ xₖ.
 *
 * The square of a binary is the binary. A concave continuous square gets its secant, and a convex one
 * a few tangents w ≥ 2t·xⱼ − t². A product in a quadratic row gets the sides that the row pushes it to, as
 * far as its factors have bounds. */
#ifndef MBQP_RELAX_LP_RLT_H
#define MBQP_RELAX_LP_RLT_H

#include "base/budget.h"
#include "model/model.h"

/* Makes `linear`, which the caller frees with model_free. Its first n variables and first m rows are the
 * model's; the binaries stay marked. A product or concave square of a variable that the rows and bounds
 * leave unbounded has no linear relaxation: the result is then an error whose message names it. Ends with
 * MBQP_ERROR_STOPPED if the budget does. */
mbqp_error rlt_linearize(const Model *model, const Budget *budget, Model *linear, mbqp_message *message);

#endif
