/* A vertex cover of the graph of the products: a set of variables that leaves f and the rows linear once they
 * are fixed, as in Undercover (Berthold and Gleixner, 2014).
 *
 *     minimise Σ αⱼ   subject to   αⱼ + αₖ ≥ 1 wherever f or a row has xⱼxₖ,   α binary
 *
 * The square of a binary is linear already; any other square puts its variable in the cover. */
#ifndef MBQP_HEURISTICS_COVER_COVER_H
#define MBQP_HEURISTICS_COVER_COVER_H

#include "base/budget.h"
#include "base/log.h"
#include "model/model.h"

#include <stdint.h>

/* The graph itself. */
typedef struct {
    Sparse edges;  /* symmetric, with ordered rows and no diagonal */
    bool *squared; /* n: not binary, and squared somewhere */
} ProductGraph;

/* In `arena`; without quadratic rows the edges are the model's own H. */
mbqp_error product_graph(Arena *arena, const Model *model, const Budget *budget, ProductGraph *graph);

/* `{0}` may be freed. */
typedef struct {
    bool *contains; /* n: α */
    int size;
    bool optimal; /* proved: no cover is smaller */
    Arena arena;
} Cover;

/* Finds a small cover, and prefers binaries where it has the choice. It returns a cover even if the
 * budget is spent already. The log may be NULL. Free the cover whether or not the call succeeds. */
mbqp_error cover_find(const Model *model, uint64_t seed, const Budget *budget, const Log *log, Cover *cover);

void cover_free(Cover *cover);

#endif
