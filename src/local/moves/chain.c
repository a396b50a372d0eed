/* Chains, for implications and other short, tight rows. A flip breaks some rows; each is mended by the
 * flip in it that is cheapest, which may break others, and so on. The chain is judged as one move once it
 * closes. On an ordering this is an insertion, on a flow a cycle, on a packing an entry with its evictions.
 */
#include "local/moves/moves.h"

#define LONGEST_CHAIN 32
#define CHAINS_PER_SWEEP 8
/* A first flip that breaks rows of this much weight is tried half as often as one that breaks none. */
#define TYPICAL_DAMAGE 2.0

typedef struct {
    int flips[LONGEST_CHAIN], length;
    bool *in_chain; /* n */
} Chain;

static bool fits(const Structure *structure, const Landscape *landscape, bool *kept)
{
    (void)landscape, (void)kept;
    return structure->shape == ROWS_GENERAL;
}

static void *open_chain(const Structure *structure, Walk *walk, Arena *arena)
{
    (void)structure;
    walk->penalty.tracks_flips = true;
    Chain chain = {.in_chain = NEW(arena, bool, walk->n)};
    return CLONE(arena, Chain, &chain, 1);
}

/* Adds a flip, and returns its cost with the penalty. */
static double extend(Chain *chain, Walk *walk, int j)
{
    double cost = walk_flip_cost(walk, j);
    chain->flips[chain->length++] = j;
    chain->in_chain[j] = true;
    walk_flip(walk, j);
    walk_note(walk);
    return cost;
}

/* The cheapest flip outside the chain that brings the broken row i nearer its limits, or −1. */
static int choose_repair(const Chain *chain, Walk *walk, int i, double temperature)
{
    const Sparse *A = &walk->penalty.model->A;
    const SoftRow *row = &walk->penalty.rows[i];
    const float *noise = walk->landscape->gumbel + walk_noise_place(walk);
    double wanted = row->activity < row->lower ? 1 : -1, least = INFINITY;
    int best = -1;
    for (int k = A->start[i]; k < A->start[i + 1]; k++) {
        int j = A->index[k];
        if (chain->in_chain[j] || wanted * walk->direction[j] * A->value[k] < 0) continue;
        double cost = walk_flip_cost(walk, j) + temperature * *noise++;
        if (cost < least) best = j, least = cost;
    }
    walk->ticks += 20 + 5 * sparse_row_length(A, i);
    return best;
}

/* While rows are broken, a chain starts by mending one. */
static int choose_first(const Chain *chain, Walk *walk, double temperature)
{
    const Penalty *penalty = &walk->penalty;
    if (penalty->broken_count > 0 && random_chance(&walk->random, 0.5))
        return choose_repair(chain, walk, penalty->broken[random_below(&walk->random, penalty->broken_count)],
                             temperature);
    for (;;) {
        int j = random_below(&walk->random, walk->n);
        double damage = smaller(larger(penalty->flip_cost[j], 0) / TYPICAL_DAMAGE, 10);
        walk->ticks += 10;
        if (random_chance(&walk->random, 1 / (1 + damage * damage))) return j;
    }
}

static void try_chain(Chain *chain, Walk *walk, double temperature)
{
    const Penalty *penalty = &walk->penalty;
    int broken_before = penalty->broken_count;
    double cost = 0;
    for (int j = choose_first(chain, walk, temperature); j >= 0;) {
        cost += extend(chain, walk, j);
        if (penalty->broken_count <= broken_before || chain->length == LONGEST_CHAIN) break;
        int recent = random_between(&walk->random, broken_before, penalty->broken_count - 1);
        j = choose_repair(chain, walk, penalty->broken[recent], temperature);
    }
    bool accepted = cost <= walk_allowance(walk, temperature);
    while (chain->length > 0) {
        int j = chain->flips[--chain->length];
        chain->in_chain[j] = false;
        if (!accepted) walk_flip(walk, j);
    }
}

static void sweep(void *state, Walk *walk, double temperature)
{
    for (int tried = 0; tried < CHAINS_PER_SWEEP; tried++) try_chain(state, walk, temperature);
}

const MoveKind chain_moves = {NULL, "chain annealing", fits, open_chain, place_by_rounding, NULL, sweep};
