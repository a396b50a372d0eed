/* Ejection chains (Glover, 1996) for any model. A chain shifts one variable. If that breaks rows, it takes
 * them in turn, and jumps another variable to where the row holds again, which may break further rows. Of the
 * variables of the row it chooses the one that leaves the least score (point.h), and it moves none twice.
 *
 * So the rows themselves say what a move is. A one-hot row or an equation makes it a swap, and a capacity an
 * ejection. Triangle rows make it carry a node to another class, or to another place in an order. */
#ifndef MBQP_LOCAL_CHAINS_CHAIN_H
#define MBQP_LOCAL_CHAINS_CHAIN_H

#include "base/random.h"
#include "local/chains/point.h"
#include "local/chains/triangles.h"
#include <stdlib.h>
#define P(name, v) ({static double c_ = -1; if (c_ < 0) c_ = getenv(#name) ? atof(getenv(#name)) : (v); c_;})

typedef struct {
    int variable;
    double old_value;
} Link;

typedef struct {
    Point point;
    Triangles triangles;
    Random *random;
    Link *links; /* n */
    int length;
    int settled; /* the links that the linear rows know of */
    double rise; /* of the score, since the chain began */
    bool *is_linked; /* n */
    double *noise;
} Chain;

mbqp_error chain_open(Chain *chain, const Model *model, Random *random, Arena *arena);

/* Grows a random chain until it has raised the score by less than the allowance, and returns true; or else
 * takes it back. The point must have a movable variable. */
bool chain_try(Chain *chain, double allowance, double temperature);

#endif
