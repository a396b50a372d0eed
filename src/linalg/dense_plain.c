/* The dense kernels as plain loops, for a build without BLAS. */
#include "linalg/dense_kernels.h"

#ifndef MBQP_HAVE_BLAS
#include "linalg/vector.h"

#include <float.h>

/* The QR iteration takes two or three sweeps for an eigenvalue; only a NaN takes this many. */
enum { MOST_SWEEPS = 60 };

void kernel_multiply(int rows, int columns, int inner, double alpha, const double *A, Orientation A_is,
                     const double *B, Orientation B_is, double beta, double *C)
{
    for (size_t i = 0; i < (size_t)rows; i++) {
        double *row = C + i * columns;
        for (int j = 0; j < columns; j++) row[j] = beta == 0 ? 0 : beta * row[j];
        for (size_t k = 0; k < (size_t)inner; k++) {
            double a = alpha * (A_is == TRANSPOSED ? A[k * rows + i] : A[i * inner + k]);
            if (B_is == AS_STORED)
                vector_add(columns, a, B + k * columns, row);
            else
                for (size_t j = 0; j < (size_t)columns; j++) row[j] += a * B[j * inner + k];
        }
    }
}

/* y is zero on entry. */
void kernel_multiply_vector(int rows, int columns, const double *M, Orientation M_is, const double *x,
                            double *y)
{
    for (size_t i = 0; i < (size_t)rows; i++) {
        if (M_is == TRANSPOSED)
            vector_add(columns, x[i], M + i * columns, y);
        else
            y[i] = vector_dot(columns, M + i * columns, x);
    }
}

void kernel_gram(int n, int inner, const double *V, double *G)
{
    for (size_t i = 0; i < (size_t)n; i++)
        for (size_t j = 0; j <= i; j++) G[i * n + j] = vector_dot(inner, V + i * inner, V + j * inner);
}

/* Lᵢⱼ = (Mᵢⱼ − Σₖ LᵢₖLⱼₖ)/Lⱼⱼ, and Lᵢᵢ² = Mᵢᵢ − Σₖ Lᵢₖ². */
bool kernel_cholesky_rows(int n, double *M, int first, int count)
{
    for (int i = first; i < first + count; i++) {
        double *row = M + (size_t)i * n;
        for (int j = 0; j < i; j++) {
            const double *earlier = M + (size_t)j * n;
            row[j] = (row[j] - vector_dot(j, row, earlier)) / earlier[j];
        }
        double square = row[i] - vector_dot(i, row, row);
        if (!(square > 0)) return false;
        row[i] = sqrt(square);
    }
    return true;
}

void kernel_triangular_solve(int n, const double *L, Orientation L_is, double *b)
{
    for (int step = 0; step < n; step++) {
        int i = L_is == TRANSPOSED ? n - 1 - step : step;
        const double *row = L + (size_t)i * n;
        if (L_is == AS_STORED) b[i] -= vector_dot(i, row, b);
        b[i] /= row[i];
        if (L_is == TRANSPOSED) vector_add(i, -b[i], row, b);
    }
}

/* T = QMQᵀ is tridiagonal, and has M's eigenvalues. */
typedef struct {
    int n;
    double *diagonal;
    double *beside; /* beside[i] = T(i, i + 1) */
    double *Q;      /* NULL if no vectors are wanted */
} Tridiagonal;

/* The reflection I − uuᵀ, with ‖u‖² = 2, clears row i of M left of its neighbour entry. It turns the block
 * before that row into M − uwᵀ − wuᵀ, where w = Mu − (uᵀMu/2)u. Row i is left holding u. */
static double reflect(int n, double *M, int i, double *w)
{
    double *u = M + (size_t)i * n;
    double neighbour = -copysign(sqrt(vector_dot(i, u, u)), u[i - 1]);
    u[i - 1] -= neighbour;
    double norm = sqrt(vector_dot(i, u, u) / 2);
    if (norm == 0) return neighbour;
    for (int j = 0; j < i; j++) u[j] /= norm;
    for (int j = 0; j < i; j++) {
        const double *row = M + (size_t)j * n;
        w[j] = vector_dot(j + 1, row, u);
        vector_add(j, u[j], row, w);
    }
    vector_add(i, -vector_dot(i, u, w) / 2, u, w);
    for (int j = 0; j < i; j++) {
        vector_add(j + 1, -u[j], w, M + (size_t)j * n);
        vector_add(j + 1, -w[j], u, M + (size_t)j * n);
    }
    return neighbour;
}

static void tridiagonalise(double *M, Tridiagonal *T, double *work)
{
    int n = T->n;
    for (int i = n - 1; i >= 0; i--) {
        T->diagonal[i] = M[(size_t)i * n + i];
        if (i > 0) T->beside[i - 1] = reflect(n, M, i, work);
    }
    for (int r = 0; T->Q && r < n; r++) {
        double *row = T->Q + (size_t)r * n;
        row[r] = 1;
        for (int i = r + 1; i < n; i++) {
            const double *u = M + (size_t)i * n;
            vector_add(i, -vector_dot(i, u, row), u, row);
        }
    }
}

static void rotate(int n, double cosine, double sine, double *x, double *y)
{
    for (int j = 0; j < n; j++) {
        double rotated = cosine * x[j] + sine * y[j];
        y[j] = cosine * y[j] - sine * x[j];
        x[j] = rotated;
    }
}

/* One QR step with Wilkinson's shift on rows first to last: rotations chase a bulge down the band. */
static void sweep(Tridiagonal *T, int first, int last)
{
    double *d = T->diagonal, *e = T->beside;
    double half = (d[last - 1] - d[last]) / 2;
    double shift = d[last] - e[last - 1] * e[last - 1] / (half + copysign(hypot(half, e[last - 1]), half));
    double kept = d[first] - shift, bulge = e[first];
    for (int k = first; k < last; k++) {
        double length = hypot(kept, bulge);
        double c = length > 0 ? kept / length : 1, s = length > 0 ? bulge / length : 0;
        if (k > first) e[k - 1] = length;
        double mixed = s * (d[k + 1] - d[k]) + 2 * c * e[k];
        d[k] += s * mixed;
        d[k + 1] -= s * mixed;
        kept = e[k] = c * mixed - e[k];
        bulge = s * e[k + 1];
        if (k + 1 < last) e[k + 1] *= c;
        if (T->Q) rotate(T->n, c, s, T->Q + (size_t)k * T->n, T->Q + (size_t)(k + 1) * T->n);
    }
}

static bool diagonalise(Tridiagonal *T)
{
    double negligible = DBL_EPSILON * (vector_largest(T->n, T->diagonal) + vector_largest(T->n, T->beside));
    for (int last = T->n - 1, sweeps = 0; last > 0;) {
        int first = last;
        while (first > 0 && !(fabs(T->beside[first - 1]) <= negligible)) first--;
        if (first == last) {
            last--;
            sweeps = 0;
            continue;
        }
        if (++sweeps > MOST_SWEEPS) return false;
        sweep(T, first, last);
    }
    return true;
}

mbqp_error kernel_eigen(int n, double *M, bool vectors, double *values, Arena *scratch)
{
    Tridiagonal T = {n, NEW(scratch, double, n), NEW(scratch, double, n),
                     vectors ? NEW(scratch, double, (size_t)n *n) : NULL};
    if (scratch->failed) return MBQP_ERROR_MEMORY;
    tridiagonalise(M, &T, values);
    if (!diagonalise(&T)) return MBQP_ERROR_STOPPED;
    for (int k = 0; k < n; k++) {
        int least = 0;
        for (int i = 1; i < n; i++)
            if (T.diagonal[i] < T.diagonal[least]) least = i;
        values[k] = T.diagonal[least];
        T.diagonal[least] = INFINITY;
        if (vectors) vector_copy(n, T.Q + (size_t)least * n, M + (size_t)k * n);
    }
    return MBQP_OK;
}
#endif
