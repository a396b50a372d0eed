/* Recognises a second-order cone in one side of a quadratic row. */
#ifndef MBQP_RELAX_LP_CONE_DETECTION_H
#define MBQP_RELAX_LP_CONE_DETECTION_H

#include "linalg/scatter.h"
#include "relax/lp/lifted.h"
#include "simplex/simplex.h"

/* sign·(the linear part of quadratic row i) + Σ terms ≤ rhs, with distinct terms. */
typedef struct {
    int i;
    double sign, rhs;
    const Triplet *terms;
    int count;
} RowSide;

typedef struct {
    Lifted *lifted;
    ModelBuilder *builder; /* has the box; a failure sticks to its arena */
    Scatter form;          /* being built */
    Scatter linear;        /* the row's linear terms that no square has taken yet */
    Simplex *lp;           /* the linear rows, opened at first need */
    int failures;          /* of that LP to show a sign, in a row */
    const Budget *budget;
} ConeFinder;

void cone_finder_open(ConeFinder *finder, Lifted *lifted, ModelBuilder *builder, const Budget *budget);
void cone_finder_close(ConeFinder *finder);

/* If the side is a cone at every solution, adds it to the lifted model's and returns true. */
bool find_cone(ConeFinder *finder, RowSide side);

#endif
