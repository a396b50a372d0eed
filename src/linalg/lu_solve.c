/* FTRAN and BTRAN, exploiting hypersparsity (Hall and McKinnon, "Hyper-sparsity in the revised simplex method
 * and how to exploit it", 2005). A triangular solve goes through the pivots in order, and for each xᵢ ≠ 0
 * subtracts xᵢ times list i from x. When few xᵢ are nonzero even looking at all of them is too dear, so
 * the pivots that are still to come are kept in a set of bits, which is searched 64 at a time. */
#include "linalg/lu.h"

#include "base/bits.h"

#include <math.h>

/* Below this share of nonzeros the set of bits pays for its upkeep. */
#define HYPERSPARSE_DENSITY 0.12
/* The weight of the latest solve in the running density. Going by that solve alone chooses badly where dense
 * and sparse results alternate. */
#define LATEST_SOLVE_WEIGHT 0.1

/* One of the four triangular solves. Step s takes the pivot of rank origin + direction·s. */
typedef struct {
    const Triangle *triangle;
    const Lists *lists;
    const double *inverse_pivot; /* NULL for a unit diagonal */
    int idle;                    /* the pivots of lower rank have empty lists */
    int direction, origin;       /* solve_triangle sets the origin */
} TriangularSolve;

static inline void mark_pending(uint64_t *pending, TriangularSolve solve, int i)
{
    unsigned step = (unsigned)(solve.direction * (solve.triangle->rank[i] - solve.origin));
    pending[step / 64] |= (uint64_t)1 << (step % 64);
}

/* Divides by the pivots and lists the nonzeros, with no branch to mispredict. */
static void divide_by_pivots(int m, const double *inverse_pivot, Scatter *x)
{
    double *value = x->value;
    int *index = x->index;
    int count = 0;
    for (int i = 0; i < m; i++) {
        int counts = fabs(value[i]) > ROUNDING_NOISE;
        value[i] *= inverse_pivot ? counts * inverse_pivot[i] : counts;
        index[count] = i;
        count += counts;
    }
    x->count = count;
}

static void solve_in_full(Lu *lu, TriangularSolve solve, Scatter *x)
{
    const int *index = solve.lists->index;
    const double *entry = solve.lists->value;
    const int *order = solve.triangle->order + (solve.direction > 0 ? solve.idle : solve.origin);
    double *value = x->value;
    int steps = solve.triangle->length - solve.idle;
    long long products = 0;
    for (int step = 0; step < steps; step++) {
        int i = order[solve.direction * step];
        if (fabs(value[i]) <= ROUNDING_NOISE) continue;
        double pivot = solve.inverse_pivot ? value[i] * solve.inverse_pivot[i] : value[i];
        ListSpan span = solve.lists->span[i];
        for (int k = span.start; k < span.end; k++) value[index[k]] -= pivot * entry[k];
        products += 8 + span.end - span.start;
    }
    divide_by_pivots(lu->m, solve.inverse_pivot, x);
    lu->steps += 0.7 * (lu->m + steps + (double)products);
}

static void solve_hypersparse(Lu *lu, TriangularSolve solve, Scatter *x)
{
    const int *index = solve.lists->index;
    const double *entry = solve.lists->value;
    const int *order = solve.triangle->order + solve.origin;
    uint64_t *pending = lu->pending;
    double *value = x->value;
    int words = (solve.triangle->length + 63) / 64;
    int count = 0;
    long long products = 0;
    for (int k = 0; k < x->count; k++) mark_pending(pending, solve, x->index[k]);
    for (int word = 0; word < words; word++)
        while (pending[word]) {
            int i = order[solve.direction * (64 * word + lowest_bit(pending[word]))];
            pending[word] &= pending[word] - 1;
            if (fabs(value[i]) <= ROUNDING_NOISE) value[i] = 0;
            double pivot = solve.inverse_pivot ? value[i] *= solve.inverse_pivot[i] : value[i];
            if (pivot == 0) continue;
            x->index[count++] = i;
            ListSpan span = solve.lists->span[i];
            for (int k = span.start; k < span.end; k++) {
                value[index[k]] -= pivot * entry[k];
                mark_pending(pending, solve, index[k]);
            }
            products += span.end - span.start;
        }
    x->count = count;
    lu->steps += words + 12.0 * count + 3.0 * (double)products;
}

static void solve_triangle(Lu *lu, TriangularSolve solve, Scatter *x, double *density)
{
    if (x->count == 0 || (!solve.inverse_pivot && solve.idle == lu->m)) return;
    solve.origin = solve.direction > 0 ? 0 : solve.triangle->length - 1;
    if (*density < HYPERSPARSE_DENSITY && x->count < HYPERSPARSE_DENSITY * lu->m)
        solve_hypersparse(lu, solve, x);
    else
        solve_in_full(lu, solve, x);
    *density += LATEST_SOLVE_WEIGHT * ((double)x->count / lu->m - *density);
}

/* xₚ += ηᵀx */
static inline void gather_eta(Lu *lu, const EtaFile *etas, int eta, Scatter *x)
{
    const Lists *entries = &etas->entries;
    ListSpan span = entries->span[eta];
    double sum = 0;
    for (int k = span.start; k < span.end; k++) sum += entries->value[k] * x->value[entries->index[k]];
    if (sum != 0) scatter_add(x, etas->pivot[eta], sum);
    lu->steps += 4 + span.end - span.start;
}

/* x += xₚη */
static inline void scatter_eta(Lu *lu, const EtaFile *etas, int eta, Scatter *x)
{
    double pivot = x->value[etas->pivot[eta]];
    if (fabs(pivot) <= ROUNDING_NOISE) return;
    const Lists *entries = &etas->entries;
    ListSpan span = entries->span[eta];
    for (int k = span.start; k < span.end; k++) scatter_add(x, entries->index[k], pivot * entries->value[k]);
    lu->steps += 4 + 2 * (span.end - span.start);
}

/* B⁻¹ = (trial etas)·U⁻¹·Rₖ ⋯ R₁·L⁻¹ */
void lu_solve(Lu *lu, Scatter *x, SolveHistory *history)
{
    TriangularSolve L = {&lu->L, &lu->L.columns, NULL, lu->elimination.column_singletons, .direction = 1};
    TriangularSolve U = {&lu->U, &lu->U.columns, lu->inverse_pivot, lu->elimination.unit_columns,
                         .direction = -1};
    solve_triangle(lu, L, x, &history->density[0]);
    for (int eta = 0; eta < lu->R.count; eta++) gather_eta(lu, &lu->R, eta, x);
    if (history->partial) scatter_copy(x, history->partial);
    solve_triangle(lu, U, x, &history->density[1]);
    for (int eta = 0; eta < lu->trial.count; eta++) scatter_eta(lu, &lu->trial, eta, x);
}

void lu_solve_transposed(Lu *lu, Scatter *x, SolveHistory *history)
{
    TriangularSolve Ut = {&lu->U, &lu->U.rows, lu->inverse_pivot, 0, .direction = 1};
    TriangularSolve Lt = {&lu->L, &lu->L.rows, NULL, lu->elimination.column_singletons, .direction = -1};
    for (int eta = lu->trial.count - 1; eta >= 0; eta--) gather_eta(lu, &lu->trial, eta, x);
    solve_triangle(lu, Ut, x, &history->density[0]);
    if (history->partial) scatter_copy(x, history->partial);
    for (int eta = lu->R.count - 1; eta >= 0; eta--) scatter_eta(lu, &lu->R, eta, x);
    solve_triangle(lu, Lt, x, &history->density[1]);
}
