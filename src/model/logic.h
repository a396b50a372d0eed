/* The logical constraints of a model as the user gave it:
 *
 *     indicator        b = v  ⇒  l ≤ aᵀx ≤ u,  for a binary b
 *     SOS1, SOS2       at most one member of a set is not 0; or two that are neighbours by weight
 *     semi-continuous  xⱼ = 0  or  l ≤ xⱼ ≤ u;  semi-integer, if xⱼ is an integer
 *
 * The special ordered sets are those of Beale and Tomlin (1970).
 * Files and checks know them. No engine does: model/reformulation.h turns them into binaries and rows first.
 * The model without them is a relaxation, since the bounds of a semi-continuous variable enclose 0 too. */
#ifndef MBQP_MODEL_LOGIC_H
#define MBQP_MODEL_LOGIC_H

#include "linalg/sparse.h"
#include "model/names.h"
#include "model/row_sides.h"

/* Row `row` holds if x[variable] = value. */
typedef struct {
    int row, variable, value;
} Indicator;

typedef struct {
    int set, variable;
    double weight;
    int arrival; /* orders equal weights */
} SetMember;

typedef struct {
    int type;        /* 1 or 2: how many members may be nonzero */
    int start, size; /* its part of the members, by rising weight */
} OrderedSet;

typedef struct {
    bool is_semi;
    double lower, upper; /* where the variable lies unless it is 0 */
} SemiRange;

/* `{0}` is no constraints. */
typedef struct {
    int indicator_count, set_count, semi_count;
    Indicator *indicators; /* the kth has row k of the next two */
    Sparse rows;
    RowSides *sides;
    OrderedSet *sets;
    SetMember *members;
    Names set_names; /* one for each set, or none */
    SemiRange *semi; /* n, or NULL */
} Logic;

static inline bool logic_is_empty(const Logic *logic)
{
    return logic->indicator_count + logic->set_count + logic->semi_count == 0;
}

static inline bool is_semi(const Logic *logic, int j)
{
    return logic->semi && logic->semi[j].is_semi;
}

/* How far indicator k's row is outside its sides; 0 if it is switched off. */
double indicator_violation(const Logic *logic, int k, const double *x);

/* The place in set s of the first of the `type` neighbours that best account for its nonzeros. */
int set_window(const Logic *logic, int s, const double *x);

/* The variable of set s that is furthest from 0 outside that window; −1 if all are 0 there. */
int set_outlier(const Logic *logic, int s, const double *x);

/* How far that variable is from 0. */
double set_violation(const Logic *logic, int s, const double *x);

/* The distance from 0 or from the range, whichever is less; 0 for an ordinary variable. */
double semi_violation(const Logic *logic, int j, double value);

#endif
