/* Annealing of all the replicas of a glass. */
#ifndef MBQP_LOCAL_SPINS_REPLICAS_H
#define MBQP_LOCAL_SPINS_REPLICAS_H

#include "base/random.h"
#include "local/spins/sweep.h"

/* The table that Sweep.noise points to, or NULL when memory runs out. */
const uint16_t *replicas_draw_noise(Random *random, Arena *arena);

/* About the ticks that one sweep takes. */
double replicas_sweep_ticks(const Glass *glass);

/* Anneals from random states for about `ticks`, and leaves the cold states in `spins`. */
mbqp_error replicas_anneal(const Glass *glass, const uint16_t *noise, double ticks, Random *random,
                           const Budget *budget, Spins *spins);

#endif
