/* The user's pool: the best solutions so far that differ in their integers. */
#ifndef MBQP_SOLVE_SOLUTION_POOL_H
#define MBQP_SOLVE_SOLUTION_POOL_H

#include "model/model.h"

#include <stdint.h>

typedef struct {
    double *x;          /* n */
    double objective;   /* f(x) */
    uint64_t signature; /* a hash of its integers */
} PooledSolution;

/* `{0}` is an empty pool with no room. */
typedef struct {
    PooledSolution *ranked; /* by rising objective; all `capacity` of them have their arrays */
    int count, capacity;
} SolutionPool;

/* Takes all its memory now, so that no solution is ever lost for want of it. */
mbqp_error solution_pool_open(SolutionPool *pool, Arena *arena, int n, int capacity);

/* Keeps x unless the pool is full of better solutions, or has one as good with the same integers. */
void solution_pool_add(SolutionPool *pool, const Model *model, const double *x, double objective);

#endif
