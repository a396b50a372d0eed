/* The fixed-integer subproblem: the linear or quadratic program that is left of a model once its integers
 * have values, as in generalised Benders decomposition (Geoffrion, 1972) and outer approximation (Duran and
 * Grossmann, 1986).
 *
 * A row with no continuous variable is then true or false. A row with one, such as x ≤ u·b, is a bound on
 * that variable. Only the rows with two or more, the coupling rows, are left for an engine to deal with,
 * and only the variables that those bounds have not fixed. A model with quadratic rows goes by nonlinear.c.
 */
#ifndef MBQP_RELAX_LEAF_FIXED_INTEGER_H
#define MBQP_RELAX_LEAF_FIXED_INTEGER_H

#include "model/convexity.h"
#include "model/domain.h"
#include "model/parabola.h"
#include "relax/leaf/completion.h"
#include "simplex/simplex.h"

struct FixedInteger {
    const Model *model;
    int *continuous_in_row; /* m: how many continuous variables each row has */
    int *bounded;           /* m: that variable, if there is just one; else −1 */
    bool *alone;            /* n: continuous, in no coupling row, and in no product with another such */
    bool linear;            /* the subproblem is a linear program */
    bool separable;         /* it has the closed form of separable.h */
    Convexity convexity;    /* of the subproblem */
    bool by_interior_point; /* the last solve came down to that engine */

    double *x;             /* n: the integers, and after a solve the rest */
    double *y;             /* for each row: its multiplier at the optimum, or in a proof that there is none */
    double *ray;           /* n: the direction in which f falls, after COMPLETION_UNBOUNDED */
    double *share;         /* m: the integers' part of each row's activity */
    double *share_error;   /* m: the most that rounding can move a share or the row's sides */
    double *cost;          /* n: cⱼ plus the products of xⱼ with integers */
    double *lower, *upper; /* n: the bounds that go with the integers */

    int *position; /* n: each variable's index in the part that an engine gets, or −1 */
    int *rows;     /* m: the rows of that part */
    double *part_x, *part_y;
    Simplex *lp; /* all the continuous variables and coupling rows of a linear subproblem, kept warm */

    /* If a local solve has failed to meet the quadratic rows, x and y are where it ended, and this is the sum
     * of the violations there. Otherwise it is INFINITY. */
    double violation;
    Domain domain;    /* with quadratic rows only */
    int root_changes; /* its changes before any integer is fixed; −1 if those prove that there is no solution
                       */
    Arena arena;
};

#define NO_SOLUTION ((Completion){COMPLETION_INFEASIBLE, INFINITY, INFINITY})

/* The caller closes it in any case. `{0}` may be closed too. */
mbqp_error fixed_integer_open(FixedInteger *subproblem, const Model *model, const Budget *budget);
void fixed_integer_close(FixedInteger *subproblem);

/* Takes the rounded integers of x, and works out the shares, costs and bounds. Returns false on proof that
 * these integers have no solution. */
bool fixed_integer_fix(FixedInteger *subproblem, const double *x, const Budget *budget);

/* The bounds on the continuous xⱼ for the present shares, if each row may be broken by `slack`. */
void fixed_integer_bounds(const FixedInteger *subproblem, int j, double slack, double *lower, double *upper);

/* Builds the part for an engine: the variables that have a position, and the coupling rows that they are in.
 * The others count as constants, with their values in subproblem->x. */
mbqp_error fixed_integer_build(FixedInteger *subproblem, const Budget *budget, Model *part);

/* How hard to try. */
typedef struct {
    double cutoff; /* an engine may stop once the optimum is proved to be at least this */
    bool precise;  /* a bound is wanted, and all digits */
    bool cold;     /* go straight to the interior point method, since another's answer was not good enough */
    bool nearby;   /* the continuous values that came with the integers solved an assignment much like this */
} Demand;

/* After fixed_integer_fix. A result with a solution leaves it in subproblem->x; it has not been through an
 * incumbent, and COMPLETION_OPTIMAL is only the engine's word. */
mbqp_error fixed_integer_solve(FixedInteger *subproblem, Demand demand, const Budget *budget,
                               Completion *result);

/* Its branch for quadratic rows. A local solve starts from the continuous values in subproblem->x. */
mbqp_error solve_with_quadratic_rows(FixedInteger *subproblem, Demand demand, const Budget *budget,
                                     Completion *result);

static inline bool fixed_integer_couples(const FixedInteger *subproblem, int i)
{
    return subproblem->continuous_in_row[i] > 1;
}

#endif
