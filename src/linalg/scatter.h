/* A vector that is stored in full and also lists where its nonzeros are, so that work on it costs in
 * proportion to their number. */
#ifndef MBQP_LINALG_SCATTER_H
#define MBQP_LINALG_SCATTER_H

#include "base/memory.h"

/* Stands in for an entry that has cancelled, so that "listed" and "nonzero" stay the same thing. */
#define CANCELLED 1e-100

typedef struct {
    int count;
    int *index;    /* the places of the nonzeros, each once */
    double *value; /* by place; one spare at the end stays 0 */
} Scatter;

static inline Scatter scatter_new(Arena *arena, int length)
{
    int *index = NEW(arena, int, (size_t)length + 1);
    return (Scatter){.index = index, .value = NEW(arena, double, (size_t)length + 1)};
}

static inline void scatter_clear(Scatter *x)
{
    for (int k = 0; k < x->count; k++) x->value[x->index[k]] = 0;
    x->count = 0;
}

/* xᵢ += value */
static inline void scatter_add(Scatter *x, int i, double value)
{
    double sum = x->value[i] + value;
    x->index[x->count] = i;
    x->count += x->value[i] == 0;
    x->value[i] = sum == 0 ? CANCELLED : sum;
}

/* y = x */
static inline void scatter_copy(const Scatter *x, Scatter *y)
{
    scatter_clear(y);
    for (int k = 0; k < x->count; k++) {
        y->index[k] = x->index[k];
        y->value[x->index[k]] = x->value[x->index[k]];
    }
    y->count = x->count;
}

#endif
