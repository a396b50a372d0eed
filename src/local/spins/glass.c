#include "local/spins/glass.h"

#include "linalg/vector.h"

mbqp_error glass_from_model(Glass *glass, const Model *model, Arena *arena)
{
    const Sparse *H = &model->H;
    *glass = (Glass){.n = model->n, .J = *H, .h = NEW(arena, double, model->n)};
    glass->J.value = NEW(arena, double, sparse_nonzeros(H));
    if (arena->failed) return MBQP_ERROR_MEMORY;
    for (int j = 0; j < model->n; j++) {
        glass->h[j] = (model->c[j] + model->H_diagonal[j]) / 2;
        for (int k = H->start[j]; k < H->start[j + 1]; k++) {
            glass->J.value[k] = H->value[k] / 2;
            glass->h[j] += H->value[k] / 2;
        }
    }
    return MBQP_OK;
}

/* A term is +value in the replicas outside `negative`. Terms are first summed by each byte of that mask,
 * which takes four additions where the replicas would take 32. */
static void add_term(double sums[4][256], Spins negative, double value)
{
    for (int byte = 0; byte < 4; byte++) sums[byte][(negative >> 8 * byte) & 255] += value;
}

void glass_energies(const Glass *glass, const Spins *spins, double energy[REPLICAS], const Budget *budget)
{
    const Sparse *J = &glass->J;
    double sums[4][256] = {{0}};
    for (int j = 0; j < glass->n; j++) {
        add_term(sums, ~spins[j], glass->h[j]);
        for (int k = J->start[j]; k < J->start[j + 1]; k++)
            add_term(sums, spins[j] ^ spins[J->index[k]], J->value[k] / 2);
    }
    for (int r = 0; r < REPLICAS; r++) {
        energy[r] = 0;
        for (int mask = 0; mask < 256; mask++)
            energy[r] += (1 - 2 * ((mask >> r % 8) & 1)) * sums[r / 8][mask];
    }
    budget_charge(budget, 10000 + 4.0 * (glass->n + sparse_nonzeros(J)));
}

int glass_find_blocks(const Glass *glass, const Spins *spins, Spins parents, int *block, int *stack,
                      const Budget *budget)
{
    const Sparse *J = &glass->J;
    int blocks = 0;
    for (int j = 0; j < glass->n; j++) block[j] = -1;
    for (int seed = 0; seed < glass->n; seed++) {
        if (block[seed] >= 0) continue;
        block[seed] = blocks++;
        stack[0] = seed;
        for (int height = 1; height > 0;) {
            int j = stack[--height];
            for (int k = J->start[j]; k < J->start[j + 1]; k++) {
                int other = J->index[k];
                Spins opposed = (spins[j] ^ spins[other]) & parents;
                if (block[other] >= 0 || (opposed != 0 && opposed != parents)) continue;
                block[other] = block[j];
                stack[height++] = other;
            }
        }
    }
    budget_charge(budget, 15.0 * glass->n + 5.0 * sparse_nonzeros(J));
    return blocks;
}

mbqp_error glass_contract(const Glass *glass, const Spins *spins, int replica, const int *block, int blocks,
                          Glass *coarse, Arena *arena, const Budget *budget)
{
    const Sparse *J = &glass->J;
    *coarse = (Glass){.n = blocks, .h = NEW(arena, double, blocks)};
    Triplet *between = NEW(arena, Triplet, sparse_nonzeros(J));
    if (arena->failed) return MBQP_ERROR_MEMORY;
    int count = 0;
    for (int j = 0; j < glass->n; j++) {
        double sign = 2 * spin_bit(spins[j], replica) - 1;
        coarse->h[block[j]] += sign * glass->h[j];
        for (int k = J->start[j]; k < J->start[j + 1]; k++) {
            int other = J->index[k];
            if (block[other] == block[j]) continue;
            between[count++] = (Triplet){block[j], block[other],
                                         sign * (2 * spin_bit(spins[other], replica) - 1) * J->value[k]};
        }
    }
    mbqp_error error = sparse_from_triplets(arena, blocks, blocks, between, count, &coarse->J);
    arena_release(arena, between);
    budget_charge(budget, 2000 + 8.0 * sparse_nonzeros(J) + 30.0 * count);
    return error;
}
