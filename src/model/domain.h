/* Domain propagation, or activity-based bound tightening (Brearley, Mitra and Williams, 1975; Achterberg,
 * "Constraint Integer Programming", 2007). The domain is a box that shrinks by decisions and by what the rows
 * then imply, and a trail of the changes lets it be undone.
 *
 * For a row aᵀx ≤ u with least activity L over the box, each aⱼ > 0 gives xⱼ ≤ lowerⱼ + (u − L)/aⱼ.
 * The other sign and the other side follow by symmetry, and an integer's bound is rounded inwards.
 * quadratic_propagation.c does the like for quadratic rows. */
#ifndef MBQP_MODEL_DOMAIN_H
#define MBQP_MODEL_DOMAIN_H

#include "base/budget.h"
#include "linalg/interval.h"
#include "model/model.h"

/* One end of a row's activity over the box: a finite sum, and a count of unbounded terms. */
typedef struct {
    double sum;
    int unbounded;
} Activity;

/* lower ≤ x[variable] ≤ upper */
typedef struct {
    int variable;
    double lower, upper;
} BoundChange;

/* square·x² + linear·x */
typedef struct {
    int variable;
    double square;
    Sum linear;
} RowParabola;

/* Room for one quadratic row, as quadratic_propagation.c takes it apart. */
typedef struct {
    RowParabola *at;
    int *place; /* n: 1 + the index of each variable's parabola while they are gathered, and else 0 */
    Triplet *products;
    double *least; /* of each term */
    int count, product_count;
} RowParabolas;

/* If the trail cannot grow, changes are dropped and `arena.failed` is set: check it before a proof. */
typedef struct {
    const Model *model;
    double *lower, *upper; /* n; read them freely, change them with domain_tighten */
    BoundChange *trail;    /* the bounds before each change, oldest first */
    int changes;           /* its length; remember it to undo back to this point */
    bool crossed;          /* the model's own bounds cross */

    /* For a proof. With `explains`, domain_propagate notes the row behind each of its changes. */
    bool explains;
    int *reasons, reason_capacity; /* along the trail */
    int conflict;                  /* the row at which it failed, or −1 */

    Activity *least, *most; /* m; kept up as bounds change, to skip the rows that have room */
    int *widest;            /* m: the entry of A that can move the row most; −1 if that is a binary's */
    double *reach;          /* m: with this much room, no other variable of the row is tightened */

    int *queue, queued;                     /* the linear rows to look at */
    int *quadratic_queue, quadratic_queued; /* the others, which wait until those are done */
    bool *in_queue;                         /* for all the rows */
    RowParabolas parabolas;
    int trail_capacity;
    double ticks; /* work not yet charged */
    Arena arena;
} Domain;

/* Starts from the model's bounds, with every row waiting for the first domain_propagate. */
mbqp_error domain_open(Domain *domain, const Model *model, const Budget *budget);
void domain_close(Domain *domain);

/* Intersects xⱼ's bounds with [lower, upper]. Returns false, with no change, if nothing would be left. */
bool domain_tighten(Domain *domain, int j, double lower, double upper);

/* Draws the consequences of the changes so far. Returns false on proof that the box holds no solution;
 * the caller then undoes. In linear rows, binaries always reach a fixed point, whatever is left of the
 * budget. */
bool domain_propagate(Domain *domain, const Budget *budget);

/* Fixes xⱼ and propagates. On a conflict the box is left as it was, and the result is false. */
bool domain_try_fix(Domain *domain, int j, double value, const Budget *budget);

/* Takes back all but the first `changes` changes. */
void domain_undo(Domain *domain, int changes);

static inline bool domain_is_fixed(const Domain *domain, int j)
{
    return domain->lower[j] == domain->upper[j];
}

/* Takes a bound that a row implies, if the step is worth it. One beyond the other bound stops there. */
void domain_derive_bound(Domain *domain, int j, bool is_upper, double bound);

/* Propagation widens a continuous bound by its rounding error, so a variable that the rows determine may be
 * left with a range of a few last digits. A derived model fixes such a variable: this returns its value, or
 * NAN if the range is a true one. */
double value_if_determined(const Model *model, int j, double lower, double upper);

/* The least and the greatest value of (Ax)ᵢ over a box. Returns the rounding error that they may carry. */
double row_activity(const Model *model, int i, const double *lower, const double *upper, Activity *least,
                    Activity *most);

/* Row i's sides, with those that no point of the box can pass made infinite. A row whose variables are all
 * fixed is judged with the feasibility tolerance, as the incumbent would judge it. */
RowSides binding_sides(const Model *model, int i, const double *lower, const double *upper);

/* quadratic_propagation.c. One step of domain_propagate; and a range that holds qᵢ over the box. */
bool propagate_quadratic_row(Domain *domain, int i);
Interval quadratic_row_range(Domain *domain, int i);

#endif
