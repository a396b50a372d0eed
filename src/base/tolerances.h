/* The tolerances: every number that says when two values count as equal, or what rounding may have done. They
 * decide what is true, so no sweep can change them. The numbers that only decide how fast the solver is are
 * in parameters.h. docs/limits.md says what the tolerances mean for a user. */
#ifndef MBQP_BASE_TOLERANCES_H
#define MBQP_BASE_TOLERANCES_H

/* ---- Solutions ---- */

/* A solution meets each row and bound within this, in the units of the model as given. */
#define FEASIBILITY_TOLERANCE 1e-6
/* An error in a row that is too small to matter beside that, even if many add up. */
#define NEGLIGIBLE_VIOLATION 1e-9
/* A relaxed value this near to a whole number counts as integral. In a solution it is exactly so. */
#define INTEGRALITY_TOLERANCE 1e-6
/* A bound or a side of this size is infinite, so a coefficient or a solution's value must be smaller. */
#define MODEL_INFINITY 1e20

/* ---- Objective values ---- */

/* The default of --gap. */
#define DEFAULT_GAP 1e-6
/* No engine closes a relative gap any further. Times f's largest coefficient, if that is below 1, it is also
 * the default of --abs-gap. */
#define TIGHTEST_GAP 1e-9
/* Values of f that differ by less than this share are the same to a heuristic. */
#define OBJECTIVE_NOISE 1e-10

/* ---- Rounding ---- */

/* A sum that is this small beside its terms counts as zero, as 0.1 + 0.2 − 0.3 should. It is zero for data
 * that differ by as much, and the terms may have lost a few digits in earlier sums. No proof allows more. */
#define RESIDUE_SHARE 1e-13
/* The rounding error of a short computation, as a share of its largest number. */
#define ROUNDING_NOISE 1e-14
/* A range below this share of the variable's size, or of 1, is a rounding error. */
#define NEGLIGIBLE_RANGE 1e-12
/* A cut or a derived bound with fractional coefficients is weakened by this share of its terms. */
#define SAFETY_MARGIN 1e-10

/* ---- The simplex method, on the scaled problem ---- */

/* How far a basic variable may be outside its bounds, unless the unscaled problem asks for less; */
#define PRIMAL_TOLERANCE 1e-7
/* and the least that it may ask for. */
#define TIGHTEST_PRIMAL_TOLERANCE 1e-11
/* How far the ratio test lets a reduced cost take the wrong sign; */
#define DUAL_TOLERANCE 1e-7
/* and how far it may be wrong at an optimum. */
#define FINAL_DUAL_TOLERANCE 1e-9
/* Smaller pivots are refused, */
#define SMALLEST_PIVOT 1e-7
/* unless the factors are fresh and there is no other choice. */
#define LAST_RESORT_PIVOT 1e-10

/* ---- The interior point method, relatively ---- */

/* About as far as the Newton equations can be solved in double precision. */
#define IPM_TOLERANCE 1e-8
/* Still an optimum when rounding stops the progress, and enough to compare two solves. */
#define IPM_ACCEPTABLE_TOLERANCE 1e-6
/* Enough to tell which way each variable leans. */
#define IPM_GUIDANCE_TOLERANCE 1e-4

/* ---- Rays ---- */

/* An iterate that runs off to infinity carries a bounded part along: entries below this share are dropped. */
#define RAY_NOISE 1e-7
/* A direction that misses a row by this share of its terms is worth correcting. */
#define RAY_NEAR_MISS 1e-8
/* A conflict among rows, or a linear slope, must be this large beside its terms: far more than the neglected
 * residues. */
#define RAY_MARGIN 1e-9
/* So must a curvature, or a slope that depends on H. */
#define RAY_CURVATURE_MARGIN 1e-6

/* ---- Certificates ---- */

/* A root certificate claims this much less than its evidence proves, relatively, so that it survives another
 * compiler. */
#define CLAIM_MARGIN 1e-11

#endif
