/* A sub-MBQP: a model with some variables fixed. It is a model like any other, so every engine works
 * on it, and the solutions that its incumbent accepts reach the parent's incumbent by themselves.
 *
 * With x = (y, z) and z fixed, f = yᵀH_yy·y + (c_y + 2H_yz·z)ᵀy + f(0, z), and the rows shift by A_z·z. */
#ifndef MBQP_MODEL_SUBPROBLEM_H
#define MBQP_MODEL_SUBPROBLEM_H

#include "model/incumbent.h"

/* Must stay where it is while it is open. `{0}` may be closed. */
typedef struct {
    Model model;         /* model.origin maps its variables to the parent's */
    Incumbent incumbent; /* its bound holds for the sub-MBQP alone, and is not passed on */
    Incumbent *parent;
    double *whole; /* parent's n: the fixed values, and room for the free ones */
    double *part;  /* n: room for subproblem_project */
} Subproblem;

/* Restricts the parent's model to a box, usually a propagated Domain's. Variables whose bounds meet
 * are removed, and so are the rows that the box makes redundant. */
mbqp_error subproblem_open(Subproblem *sub, Incumbent *parent, const double *lower, const double *upper,
                           const Budget *budget);

void subproblem_close(Subproblem *sub);

/* A subproblem with no incumbent. The caller frees the model in any case, and the arrays go with it. */
typedef struct {
    Model model;
    double *whole;
    int *rows;           /* the parent's index of each linear row, or −1 if it was a quadratic one there */
    int *quadratic_rows; /* the parent's quadratic rows that were kept, whether or not they turned linear */
    int quadratic_count;
} Restriction;

mbqp_error model_restrict(const Model *model, const double *lower, const double *upper, const Budget *budget,
                          Restriction *restriction);

/* The free variables of a point of the parent, which last until the next call; NULL for NULL. */
const double *subproblem_project(Subproblem *sub, const double *whole);

/* The parent's point for a point of the sub-MBQP. It lasts until the next lift or offer. */
const double *subproblem_lift(Subproblem *sub, const double *part);

#endif
