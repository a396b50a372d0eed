/* Mixed-integer linear approximations of a model with quadratic rows. Take a cover of the products, and keep
 * each of its variables within a radius ρ of a centre, as a share of its range. McCormick's envelopes over
 * that box then miss a product by at most ρ/2 of the product of the ranges:
 *
 *     ρ = 0   a restriction, as in Undercover: the MILP's solutions are the model's
 *     ρ = 1   the McCormick relaxation
 *
 * The MILP chooses the integers, and a local solve from its point finds the continuous variables. */
#ifndef MBQP_HEURISTICS_BILINEAR_MILP_H
#define MBQP_HEURISTICS_BILINEAR_MILP_H

#include "heuristics/cover/cover.h"
#include "heuristics/strategy.h"
#include "heuristics/sub_mbqp.h"

/* The two sides of the products: those variables that a cover has, and the others. */
typedef struct {
    const Model *model;
    ProductGraph graph;
    bool *covers;       /* n */
    int *order, *queue; /* n each: room */
    double *key;        /* n: room */
} ProductSides;

mbqp_error product_sides_open(ProductSides *sides, Arena *arena, const Model *model, const Budget *budget);

/* Draws a minimal cover. One that `swaps` has as few of the last one's variables as it can. */
void product_sides_draw(ProductSides *sides, bool swaps, Random *random, const Budget *budget);

/* Narrows the cover's variables in the box, as far as propagation allows. */
void product_sides_narrow(const ProductSides *sides, Domain *box, const double *centre, double radius,
                          const Budget *budget);

/* Solves the MILP of the box within `slice`, and completes its solutions. Without `envelopes`, the MILP
 * leaves out the rows that are still quadratic. */
mbqp_error solve_milp_of_box(Search *search, const Domain *box, SubMbqp settings, bool envelopes,
                             const Step *step, SubMbqpOutcome *outcome);

#endif
