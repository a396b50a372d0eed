/* The state of a dive, which can be interrupted and resumed. The feasibility pump shares its LP and its
 * domain. */
#ifndef MBQP_HEURISTICS_DIVING_DIVER_H
#define MBQP_HEURISTICS_DIVING_DIVER_H

#include "heuristics/diving/rounding.h"
#include "model/convexity.h"
#include "model/incumbent.h"
#include "relax/node_bound.h"
#include "simplex/simplex.h"

/* `{0}` may be closed. */
typedef struct {
    const Model *model;
    Incumbent *incumbent;
    Random *random;
    Rounding rounding;
    bool by_simplex;       /* the relaxation is linear, or nearly so; otherwise it takes the interior point */
    const NodeBound *lent; /* the tree's relaxation, which serves instead of both; or NULL */
    const double *tangent_at; /* n: the LP has the slopes of the squares at this point; or NULL for 0 */
    Simplex *lp;              /* of the model's rows; opened when first needed */
    Convexity convexity;      /* of f */
    double *x;                /* n: the last relaxed solution; once a dive has ended, its rounding */

    bool under_way;
    double noise;   /* in the order of this dive's fixings */
    double *before; /* n: the relaxed solution before the last round of fixings */
    int mark;       /* the domain's changes before that round */
    int batch;      /* how many fractional integers that round fixed; 0 if it cannot be taken back */
    int first;      /* the first of them */
    int rounds;     /* of this dive */
    int dives;
    Arena arena;
} Diver;

mbqp_error diver_open(Diver *diver, Incumbent *incumbent, Random *random, const Budget *budget);
void diver_close(Diver *diver);

/* Undoes the fixings of the dive that is under way, if there is one. */
void diver_give_up(Diver *diver);

/* Begins a dive. With a guide, each integer keeps its value there with the probability `kept`. */
void diver_begin(Diver *diver, const double *guide, double kept, const Budget *budget);

/* Goes on until the dive ends, when `under_way` is cleared, or until the turn does. An interior point
 * solve may outlast the turn, but not the budget. A relaxation that reaches the cutoff is a dead end. */
mbqp_error diver_descend(Diver *diver, double cutoff, const Budget *turn, const Budget *budget);

/* Opens the linear program if need be, and gives it the domain's bounds on the integers. */
mbqp_error diver_prepare_simplex(Diver *diver, const Budget *budget);

/* The feasibility pump, from diver->x: alternately rounds, and finds the nearest point that meets the rows.
 * It leaves a rounded point in diver->x, which meets the rows if the two have come together. */
mbqp_error diver_pump(Diver *diver, const Budget *budget);

#endif
