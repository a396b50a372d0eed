/* The primal-dual interior point method for the NLP relaxation: the model with 0 ≤ xⱼ ≤ 1 in place of
 * xⱼ ∈ {0, 1}. H may be indefinite, and the result is then a local optimum and no bound. Nocedal and Wright
 * ("Numerical Optimization", 2006) describe the convex case in chapters 14 and 16, and the other in
 * chapter 19. Quadratic rows take the steps of nonlinear.h.
 *
 * The multipliers y of the rows have the sign for which ∇f(x) − Aᵀy is the vector of reduced costs:
 * yᵢ > 0 holds a row at lᵢ, and yᵢ < 0 at uᵢ. */
#ifndef MBQP_IPM_IPM_H
#define MBQP_IPM_IPM_H

#include "base/log.h"
#include "base/random.h"
#include "model/convexity.h"

typedef enum {
    IPM_STOPPED,            /* the budget ended first */
    IPM_OPTIMAL,            /* f is convex, and x is optimal within the tolerance */
    IPM_LOCAL_OPTIMUM,      /* x meets the optimality conditions, but f is not known to be convex */
    IPM_INFEASIBLE,         /* proved: no x meets the rows and bounds */
    IPM_UNBOUNDED,          /* proved: x is feasible, and f falls without end along a feasible ray */
    IPM_LOCALLY_INFEASIBLE, /* no proof: x breaks quadratic rows, and no point nearby breaks them less */
    IPM_STALLED             /* no more progress, and no proof of anything */
} IpmStatus;

/* How the Newton equations are solved. */
typedef enum {
    NEWTON_BY_STRUCTURE, /* whichever of the three promises to be fastest */
    NEWTON_DENSE,        /* Cholesky factors from LAPACK */
    NEWTON_MATRIX_FREE,  /* preconditioned conjugate gradients, for many variables and few rows */
    NEWTON_SPARSE        /* LDLᵀ factors, for many sparse rows */
} NewtonMethod;

/* A continuous variable x that a binary forces to 0. With u = 1 while x is on and 0 while it is off, the
 * objective has square·x²/u besides f; see perspective.h. */
typedef struct {
    int binary;          /* −1 if there is none. It is not fixed, and has no product with x */
    int off;             /* its value that forces x to 0 */
    double square;       /* at least 0 */
    double lower, upper; /* while x is on, by its bounds and by all the rows that hold only the two */
    double error;        /* how far from 0 the errors of the rows may leave x while it is off */
} Switch;

/* `{0}` asks for a full solve from the centre of the box. */
typedef struct {
    double tolerance;    /* relative; 0 is the default, 1e-8. About 1e-4 is enough for guidance */
    double perturbation; /* 0 to 1: how far chance moves the start and the path, for other local optima */
    uint64_t seed;       /* of the perturbation, of which a nonconvex model always gets a little */
    const double *near;  /* n values to start near, or NULL */
    double closeness;    /* 0 to 1, with `near`: 0 forgets that point at once, 0.9 hardly leaves it */
    /* With `near`, for a convex model: m multipliers, or NULL. The two are then a warm start, and `warm_gap`
     * > 0 is a guess at how far their objective is from the optimum. */
    const double *warm_y;
    double warm_gap;
    Convexity convexity;    /* of f, if the caller knows it; otherwise it is tested */
    const Switch *switches; /* n, or NULL. With them f must be CONVEX, and the bound holds for binary u */
    double widest_box; /* ranges up to this, if it is above the usual 1e4, set the scale of their variables */
    bool no_proof;     /* with quadratic rows: do not look for a bound, or for a proof that they conflict */
    NewtonMethod newton;
    const Log *log; /* hears each iterate at LOG_EXPLAIN; may be NULL */
} IpmSettings;

/* `{0}` may be freed. */
typedef struct {
    IpmStatus status;
    double *x;        /* n; the last iterate, inside the bounds and never snapped to them */
    double *y;        /* for each row, linear or quadratic */
    double *ray;      /* n; roughly the direction in which f falls, after IPM_UNBOUNDED */
    double *slope;    /* n, with switches: the reduced costs of the last proof; see proof.h */
    double objective; /* f(x) */
    double violation; /* the most by which x breaks a row, in the model's units */
    double bound; /* proved whatever the status: no feasible x is below it. −INFINITY unless the Lagrangian is
                     convex */
    int iterations;
    Arena arena;
} IpmResult;

/* Unless there is an error, the result holds a point, however soon the budget ends. The caller frees the
 * result in either case. */
mbqp_error ipm_solve(const Model *model, const IpmSettings *settings, const Budget *budget,
                     IpmResult *result);

/* Makes the arrays of a result, for a caller that takes the steps itself; see run.h. */
mbqp_error ipm_result_open(IpmResult *result, const Model *model, const Budget *budget);
void ipm_result_free(IpmResult *result);

#endif
