/* A point of any model, evaluated incrementally. Along one variable, f and every row are parabolas:
 *
 *     qᵢ(x + d·eⱼ) = qᵢ(x) + d·(slopeᵢⱼ + d·squareᵢⱼ),    slopeᵢⱼ = ∂qᵢ/∂xⱼ at x.
 *
 * The point keeps all the slopes, so pricing a shift reads one column. Its score is
 *
 *     f(x) + Σᵢ weightᵢ·violationᵢ(x).
 *
 * A slack, which is a continuous variable with no cost and a linear term in one row, is not a part of the
 * point: it widens the sides of its row, and gets its value in point_export. */
#ifndef MBQP_LOCAL_CHAINS_POINT_H
#define MBQP_LOCAL_CHAINS_POINT_H

#include "linalg/vector.h"
#include "model/model.h"

typedef struct {
    double activity, lower, upper; /* without the slacks */
    double violation, weight;
} WeightedRow;

typedef struct {
    const Model *model;
    int m;             /* all the rows: the linear ones, and then the quadratic ones */
    WeightedRow *rows; /* m */

    /* A term is the occurrence of a variable in a row, and is numbered as an entry of `slopes`. */
    Sparse slopes;    /* n × m */
    double *square;   /* for each term */
    Sparse couplings; /* n × terms: the derivative of each slope by xⱼ */
    Sparse members;   /* m × n: the variables of each row that can move, */
    int *term;        /* and the term of each of these entries */

    int *movable, movable_count; /* the variables that are neither fixed nor slacks */
    double *x, *gradient;        /* n; ∇f */
    double objective;
    int *violated, violated_count;
    int *place; /* m: in that list, or −1 */
    double ticks;
} Point;

/* All weights are 0 at first, and point_place must follow. */
mbqp_error point_open(Point *point, const Model *model, Arena *arena);

/* Moves to the nearest point to x that the bounds and types allow, and evaluates it afresh. */
void point_place(Point *point, const double *x);

/* The change of the score if xⱼ grew by d, and in `breaks` whether any row would get worse. */
double point_price(Point *point, int j, double d, bool *breaks);

/* A move has two halves, and each returns its change of the score. One sets xⱼ, and updates f and the
 * quadratic rows. The other updates the linear rows for its shift d, and may be put off. */
double point_move_quadratics(Point *point, int j, double value);
double point_move_linear_rows(Point *point, int j, double d);

/* Gives the slacks of a copy of point->x their values. */
void point_export(Point *point, double *x);

/* Half the tolerance is left for the drift of the activity. */
static inline double row_violation(const WeightedRow *row, double activity)
{
    return larger(0, larger(row->lower - activity, activity - row->upper) - FEASIBILITY_TOLERANCE / 2);
}

static inline int first_quadratic_term(const Point *point, int j)
{
    return point->slopes.start[j] + sparse_row_length(&point->model->At, j);
}

static inline double term_change(const Point *point, int t, double d)
{
    return d * (point->slopes.value[t] + d * point->square[t]);
}

#endif
