/* The second-order cones among the quadratic rows, each in rotated form:
 *
 *     a₁² + ... + aₖ² ≤ S·T,    S ≥ 0,  T ≥ 0,
 *
 * where the aᵢ, S and T are affine in the variables. With k > 1 the cone is disaggregated into aᵢ² ≤ sᵢ·T and
 * Σ sᵢ ≤ S, with new variables sᵢ, the shares, since tangents to these pieces close in on it far faster
 * (Vielma, Dunning, Huchette and Lubin, "Extended formulations in mixed integer conic quadratic programming",
 * 2017).
 *
 * cone_detection.c finds them, and cone_cuts.c separates their tangents. */
#ifndef MBQP_RELAX_LP_CONES_H
#define MBQP_RELAX_LP_CONES_H

#include "model/builder.h"

typedef struct {
    int variable;
    double value;
} FormEntry;

/* constant + Σ entries[start..end) */
typedef struct {
    int start, end;
    double constant;
} AffineForm;

typedef struct {
    AffineForm S, T;
    int first, count; /* the aᵢ are forms[first + i] */
    int first_share;  /* the variable s₁, if count > 1 */
    double reach;     /* the largest ‖a‖ in the box over the largest T; 0 if either is infinite */
} Cone;

/* `{0}` is none. */
typedef struct {
    Cone *at;
    AffineForm *forms;
    FormEntry *entries;
    int count, form_count, entry_count, capacity, form_capacity, entry_capacity;
} Cones;

static inline double form_value(const Cones *cones, AffineForm form, const double *x)
{
    double sum = form.constant;
    for (int e = form.start; e < form.end; e++)
        sum += cones->entries[e].value * x[cones->entries[e].variable];
    return sum;
}

/* Adds the shares, and their rows Σ sᵢ ≤ S. */
void cones_add_shares(Cones *cones, ModelBuilder *builder);

/* Gives the shares their values at a point x of the cones. */
void cones_lift_point(const Cones *cones, double *x);

#endif
