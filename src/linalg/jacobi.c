#include "linalg/jacobi.h"

#include "linalg/vector.h"

#include <float.h>

/* Quadratic convergence needs fewer than ten. */
#define MOST_SWEEPS 30

/* (u, v) ← (c·u − s·v, s·u + c·v), for two vectors whose entries are `stride` apart. */
static void rotate(int n, double *u, double *v, int stride, double c, double s)
{
    for (int k = 0; k < n * stride; k += stride) {
        double first = u[k];
        u[k] = c * first - s * v[k];
        v[k] = s * first + c * v[k];
    }
}

void jacobi_eigenvectors(int n, double *M, double *V, const Budget *budget)
{
    double negligible = DBL_EPSILON * DBL_EPSILON * vector_largest(n * n, M);
    for (int k = 0; k < n * n; k++) V[k] = k % (n + 1) == 0;
    for (int sweep = 0, rotations = 1; sweep < MOST_SWEEPS && rotations > 0; sweep++) {
        rotations = 0;
        for (int p = 0; p < n; p++)
            for (int q = p + 1; q < n; q++) {
                if (fabs(M[p * n + q]) <= negligible) continue;
                /* The tangent t of the angle is the smaller root of t² + 2θ·t = 1. */
                double theta = (M[q * n + q] - M[p * n + p]) / (2 * M[p * n + q]);
                double t = copysign(1, theta) / (fabs(theta) + hypot(theta, 1)), c = 1 / hypot(t, 1);
                rotate(n, M + p * n, M + q * n, 1, c, t * c);
                rotate(n, M + p, M + q, n, c, t * c);
                rotate(n, V + p * n, V + q * n, 1, c, t * c);
                M[p * n + q] = M[q * n + p] = 0;
                rotations++;
            }
        budget_charge(budget, n * n + rotations * (100 + 12.0 * n));
    }
}
