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

typedef enum { LINEAR_ROW, QUADRATIC_ROW, ROW_KINDS } RowKind;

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

/* A move has three parts, and each returns its change of the score. The first sets xⱼ and updates f. The
 * others update one kind of row for its shift d, and may be put off. */
double point_move(Point *point, int j, double value);
double point_move_rows(Point *point, RowKind kind, int j, double d);

/* The weighted violation. */
double point_penalty(Point *point);

/* Gives the slacks of a copy of point->x their values. */
void point_export(Point *point, double *x);

/* Half the tolerance is left for the drift of the activity. */
static inline double row_violation(const WeightedRow *row, double activity)
{
    return larger(0, larger(row->lower - activity, activity - row->upper) - FEASIBILITY_TOLERANCE / 2);
}

/* The terms of xⱼ in the rows of one kind end where those of the next kind begin. */
static inline int first_term(const Point *point, int kind, int j)
{
    if (kind == ROW_KINDS) return point->slopes.start[j + 1];
    return point->slopes.start[j] + (kind == QUADRATIC_ROW ? sparse_row_length(&point->model->At, j) : 0);
}

static inline double term_change(const Point *point, int t, double d)
{
    return d * (point->slopes.value[t] + d * point->square[t]);
}

#endif
