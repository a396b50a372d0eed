/* Ejection chains (Glover, 1996) for any model. A chain shifts one variable. If that breaks rows, it takes
 * them in turn, and jumps another variable to where the row holds again, which may break further rows. Of the
 * variables of the row it chooses the one that leaves the least score (point.h), and it moves none twice.
 *
 * So the rows themselves say what a move is. A one-hot row or an equation makes it a swap, and a capacity an
 * ejection. Where there are triangle rows, a chain begins with the move of a whole node (triangles.h). */
#ifndef MBQP_LOCAL_CHAINS_CHAIN_H
#define MBQP_LOCAL_CHAINS_CHAIN_H

#include "base/random.h"
#include "local/chains/point.h"
#include "local/chains/triangles.h"

enum { NOISE_DRAWS = 256 };

typedef struct {
    int variable;
    double old_value;
} Link;

typedef struct {
    Point point;
    Triangles triangles;
    Random *random;
    int *recent; /* movable_count: variables of chains that were kept, each in a random place */
    Link *links; /* n */
    int length;
    int settled[ROW_KINDS]; /* the links that the rows of each kind know of */
    double rise, allowance; /* of the score: since the chain began, and what is accepted */
    double temperature;
    bool *is_linked;          /* n */
    float noise[NOISE_DRAWS]; /* ln(−ln u) for evenly spaced u: Gumbel noise */
} Chain;

mbqp_error chain_open(Chain *chain, const Model *model, Random *random, Arena *arena);

/* A Metropolis step. It grows a random chain until that has raised the score by less than −temperature·ln u,
 * for a uniform u, and returns true; or else takes it back. The point must have a movable variable. */
bool chain_try(Chain *chain, double temperature);

#endif
