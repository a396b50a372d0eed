#include "solve/solution_pool.h"

#include "base/random.h"
#include "linalg/vector.h"

mbqp_error solution_pool_open(SolutionPool *pool, Arena *arena, int n, int capacity)
{
    *pool = (SolutionPool){.ranked = NEW(arena, PooledSolution, capacity)};
    double *values = NEW(arena, double, (size_t)n *(size_t)capacity);
    if (arena->failed) return MBQP_ERROR_MEMORY;
    pool->capacity = capacity;
    for (int rank = 0; rank < capacity; rank++) pool->ranked[rank].x = values + (size_t)rank * n;
    return MBQP_OK;
}

static uint64_t signature_of(const Model *model, const double *x)
{
    uint64_t signature = 0;
    for (int j = 0; j < model->n; j++)
        if (is_integer(model, j) && x[j] != 0)
            signature += hash_bits(hash_bits((uint64_t)j + 1) + (uint64_t)(int64_t)fmod(x[j], 0x1p62));
    return signature;
}

/* The rank whose place x would take: its twin's, else an empty one, else the worst. */
static int rank_to_replace(const SolutionPool *pool, uint64_t signature)
{
    for (int rank = 0; rank < pool->count; rank++)
        if (pool->ranked[rank].signature == signature) return rank;
    return smaller_int(pool->count, pool->capacity - 1);
}

void solution_pool_add(SolutionPool *pool, const Model *model, const double *x, double objective)
{
    if (pool->count == pool->capacity && objective >= pool->ranked[pool->count - 1].objective) return;
    uint64_t signature = pool->capacity > 1 ? signature_of(model, x) : 0;
    int rank = rank_to_replace(pool, signature);
    if (rank < pool->count && objective >= pool->ranked[rank].objective) return;
    if (rank == pool->count) pool->count++;

    PooledSolution added = {pool->ranked[rank].x, objective, signature};
    vector_copy(model->n, x, added.x);
    for (; rank > 0 && objective < pool->ranked[rank - 1].objective; rank--)
        pool->ranked[rank] = pool->ranked[rank - 1];
    pool->ranked[rank] = added;
}
