/* The augmented (KKT) system of a Newton step, in n + m unknowns:
 *
 *     K·(Δx, w) = b,    K = ⎡ 2H + Σ   Aᵀ ⎤
 *                           ⎣   A     −E  ⎦
 *
 * Σ and E are positive diagonals that change with each iterate. The step is a descent direction if the
 * condensed matrix 2H + Σ + AᵀE⁻¹A is positive definite, which is so just if K has n positive eigenvalues.
 * Each of the three methods finds that out in passing, and says so by returning false. */
#ifndef MBQP_IPM_NEWTON_H
#define MBQP_IPM_NEWTON_H

#include "ipm/ipm.h"
#include "linalg/ldl.h"

/* What changes between factorisations: the diagonal, also the products of H, or A as well. */
typedef enum { VARYING_DIAGONAL, VARYING_PRODUCTS, VARYING_ROWS } Varying;

/* `{0}` may be closed. */
typedef struct {
    const Model *model;
    NewtonMethod method;
    Varying varying;
    bool exact;    /* solve to many digits; otherwise a rough direction will do */
    bool refines;  /* the solves by sparse factors are refined too, and not only the dense ones */
    bool thorough; /* rough directions have not been enough: take more steps, and refuse negative curvature */
    double *diagonal;       /* n + m: Σ and then E, filled in by the caller before newton_factor */
    double *regularisation; /* n + m, likewise: added to Σ and E in the factors only, which makes them
                               quasi-definite */
    double *softness;       /* m, likewise: added to E. It is 0 unless the rows are soft; see nonlinear.h */

    Sparse K;             /* without its diagonal; kept only if A varies */
    double *pivots;       /* n + m: the diagonal of the matrix that was factored */
    Ldl ldl;              /* of K, or of the preconditioner */
    double *cholesky;     /* of the condensed matrix, or of the preconditioner's Schur complement */
    double *scaled_rows;  /* m × n, for that Schur complement; NULL if `ldl` is used instead */
    double *inverse_root; /* n, with it */
    double *work[5];      /* n + m each */
    Arena arena;
} Newton;

/* Returns MBQP_ERROR_STOPPED if no method fits in the budget and in memory. The caller closes it anyway. */
mbqp_error newton_open(Newton *newton, const Model *model, NewtonMethod method, bool exact, Varying varying,
                       const Budget *budget);
void newton_close(Newton *newton);

bool newton_factor(Newton *newton, const Budget *budget);

/* Replaces b by the solution. */
bool newton_solve(Newton *newton, double *b, const Budget *budget);

/* ---- The parts of the three methods ---- */

/* Opens newton->ldl for K, or for K without the products of H. */
mbqp_error sparse_newton_open(Newton *newton, bool with_products, double most_ticks, const Budget *budget);

double dense_newton_ticks(const Model *model);
bool dense_newton_factor(Newton *newton, const Budget *budget);
void dense_newton_solve(const Newton *newton, double *b, const Budget *budget);

mbqp_error matrix_free_open(Newton *newton, double most_ticks, const Budget *budget);
double matrix_free_product_ticks(const Newton *newton);
bool matrix_free_factor(Newton *newton, const Budget *budget);
bool matrix_free_solve(Newton *newton, double *b, const Budget *budget);

#endif
