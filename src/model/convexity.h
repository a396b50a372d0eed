/* Whether f is convex, that is, whether H is positive semidefinite. */
#ifndef MBQP_MODEL_CONVEXITY_H
#define MBQP_MODEL_CONVEXITY_H

#include "base/budget.h"
#include "model/model.h"

typedef enum {
    CONVEXITY_UNKNOWN, /* the test did not fit in the budget or in memory */
    CONVEX,            /* H ⪰ 0, up to rounding in the last digits of its entries */
    NONCONVEX
} Convexity;

/* Tests H as it is stored, with the squares of binaries on its diagonal. Most models are settled by one
 * pass over H; the rest take a sparse factorisation. */
mbqp_error model_convexity(const Model *model, const Budget *budget, Convexity *convexity);

/* The same for the block of H on the continuous variables: is f convex once the binaries are fixed? */
mbqp_error model_continuous_convexity(const Model *model, const Budget *budget, Convexity *convexity);

#endif
