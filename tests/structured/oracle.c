/* Exact enumeration: every assignment of the binaries, and for each block of continuous variables the
 * stationary point of every face. Those points are found and tested for feasibility in integer arithmetic;
 * only their values of f are rounded, to a long double. */
#include "problem.h"

#include <check.h>
#include <stdlib.h>
#include <string.h>

__extension__ typedef __int128 Integer;

enum { MOST_FREE = 3, MOST_PLANES = 24, LARGEST_BLOCK = 12, MOST_BLOCKS = 8, MEMO_SLOTS = 64 };

/* A missing bound is put this far out. With the families' small numbers, a point out there is better than
 * all nearer ones by more than the margin just if f is unbounded. */
#define FAR 0x1p24
#define FAR_MARGIN 1e4

/* lower ≤ aᵀx ≤ upper, in the free variables of a block. */
typedef struct {
    double a[MOST_FREE], lower, upper;
} Constraint;

/* aᵀx = side. A face is where some planes meet. */
typedef struct {
    const double *a;
    double side;
    bool far;
} Plane;

/* A block once the binaries are fixed: minimise ½xᵀGx + gᵀx. */
typedef struct {
    int n, m, plane_count;
    double G[MOST_FREE][MOST_FREE], g[MOST_FREE];
    Constraint constraints[MOST_PLANES];
    Plane planes[MOST_PLANES];
    const Plane *active[MOST_FREE];
    long double least, least_far, x[MOST_FREE];
} Program;

/* A block's optimum for one assignment of the binaries that it depends on. */
typedef struct {
    bool known, unbounded;
    uint64_t assignment;
    long double value, x[LARGEST_BLOCK];
} Memo;

/* Continuous variables that are joined by rows or products. */
typedef struct {
    int size, member[LARGEST_BLOCK];
    uint64_t binaries;
    Memo memos[MEMO_SLOTS];
} Block;

typedef struct {
    Problem *problem;
    int block_count, block_of[MOST_VARIABLES], row_block[MOST_ROWS];
    Block blocks[MOST_BLOCKS];
    int column[MOST_VARIABLES][MOST_ROWS], column_length[MOST_VARIABLES];
    uint64_t assignment;
    double share[MOST_ROWS];                  /* of the binaries that are 1 so far */
    double least[MOST_ROWS], most[MOST_ROWS]; /* that the open binaries may add */
} Enumeration;

static Integer times(Integer a, Integer b)
{
    Integer product;
    if (__builtin_mul_overflow(a, b, &product)) ck_abort_msg("the oracle's integers are too short");
    return product;
}

/* Fraction-free Gauss-Jordan elimination (Bareiss). Returns the positive common denominator of the solution,
 * whose numerators are then in column `order`; or 0 if the matrix is singular. */
static Integer solve_exactly(int order, Integer M[2 * MOST_FREE][2 * MOST_FREE + 1])
{
    Integer last = 1, spare[2 * MOST_FREE + 1];
    for (int p = 0; p < order; p++) {
        int pivot = p;
        while (pivot < order && M[pivot][p] == 0) pivot++;
        if (pivot == order) return 0;
        memcpy(spare, M[pivot], sizeof spare);
        memmove(M[pivot], M[p], sizeof spare);
        memcpy(M[p], spare, sizeof spare);
        for (int r = 0; r < order; r++)
            for (int k = p + 1; k <= order && r != p; k++)
                M[r][k] = (times(M[r][k], M[p][p]) - times(M[r][p], M[p][k])) / last;
        last = M[p][p];
    }
    for (int r = 0; r < order && last < 0; r++) M[r][order] = -M[r][order];
    return last < 0 ? -last : last;
}

/* Solves Gx + Σ λₜaₜ = −g, aₜᵀx = sideₜ over the active planes, and keeps x if it is feasible and better. */
static void try_face(Program *program, int active)
{
    int n = program->n, order = n + active;
    Integer M[2 * MOST_FREE][2 * MOST_FREE + 1] = {{0}};
    bool far = false;
    for (int j = 0; j < n; j++) {
        for (int k = 0; k < n; k++) M[j][k] = (long long)program->G[j][k];
        M[j][order] = (long long)-program->g[j];
    }
    for (int t = 0; t < active; t++) {
        for (int j = 0; j < n; j++) M[j][n + t] = M[n + t][j] = (long long)program->active[t]->a[j];
        M[n + t][order] = (long long)program->active[t]->side;
        far |= program->active[t]->far;
    }
    Integer denominator = solve_exactly(order, M);
    if (denominator == 0) return;
    for (const Constraint *row = program->constraints; row < program->constraints + program->m; row++) {
        Integer activity = 0;
        for (int j = 0; j < n; j++) activity += times((long long)row->a[j], M[j][order]);
        if (isfinite(row->lower) && activity < times((long long)row->lower, denominator)) return;
        if (isfinite(row->upper) && activity > times((long long)row->upper, denominator)) return;
    }
    long double x[MOST_FREE], value = 0;
    for (int j = 0; j < n; j++) x[j] = (long double)M[j][order] / (long double)denominator;
    for (int j = 0; j < n; j++) {
        value += program->g[j] * x[j];
        for (int k = 0; k < n; k++) value += program->G[j][k] * x[j] * x[k] / 2;
    }
    if (far) program->least_far = fminl(program->least_far, value);
    if (far || value >= program->least) return;
    program->least = value;
    memcpy(program->x, x, n * sizeof *x);
}

static void try_faces(Program *program, int active, int next_plane)
{
    try_face(program, active);
    for (int p = next_plane; p < program->plane_count && active < program->n; p++) {
        program->active[active] = &program->planes[p];
        try_faces(program, active + 1, p + 1);
    }
}

/* A free variable also gets the plane x = 0, so that a flat line of optima has a point that is not far. */
static void add_constraint(Program *program, Constraint constraint, bool is_bound)
{
    if (program->plane_count + 3 > MOST_PLANES) ck_abort_msg("a block has too many rows");
    Constraint *kept = &program->constraints[program->m++];
    *kept = constraint;
    double sides[] = {kept->lower, kept->upper};
    for (int k = 0; k < 1 + (kept->lower < kept->upper); k++) {
        bool far = isinf(sides[k]);
        if (is_bound || !far)
            program->planes[program->plane_count++] =
                (Plane){kept->a, far ? copysign(FAR, sides[k]) : sides[k], far};
    }
    if (is_bound && isinf(kept->lower) && isinf(kept->upper))
        program->planes[program->plane_count++] = (Plane){kept->a, 0, false};
}

/* Narrows the bounds on xⱼ by the rows ±xⱼ + binaries, and marks those rows as used. */
static void apply_bounding_rows(const Enumeration *state, const Block *block, int j, Constraint *bounds,
                                bool *used)
{
    const Problem *problem = state->problem;
    for (int e = 0; e < state->column_length[j]; e++) {
        int i = state->column[j][e], members = 0;
        for (int t = 0; t < block->size; t++) members += problem->A[i][block->member[t]] != 0;
        double a = problem->A[i][j];
        if (members > 1 || fabs(a) != 1) continue;
        double from = a * (problem->row_lower[i] - state->share[i]);
        double to = a * (problem->row_upper[i] - state->share[i]);
        bounds->lower = fmax(bounds->lower, a > 0 ? from : to);
        bounds->upper = fmin(bounds->upper, a > 0 ? to : from);
        used[i] = true;
    }
}

/* Variables whose bounds meet at 0 drop out; the families leave at most three others. */
static void solve_block(const Enumeration *state, int b, Memo *memo)
{
    Problem *problem = state->problem;
    const Block *block = &state->blocks[b];
    Program program = {.least = INFINITY, .least_far = INFINITY};
    int free[MOST_FREE], place[MOST_FREE];
    bool used[MOST_ROWS] = {false};
    for (int t = 0; t < block->size; t++) {
        int j = block->member[t];
        Constraint bounds = {.lower = problem->lower[j], .upper = problem->upper[j]};
        apply_bounding_rows(state, block, j, &bounds, used);
        memo->x[t] = 0;
        if (bounds.lower == 0 && bounds.upper == 0) continue;
        if (program.n == MOST_FREE) ck_abort_msg("a block has too many free variables");
        bounds.a[program.n] = 1;
        add_constraint(&program, bounds, true);
        place[program.n] = t;
        free[program.n++] = j;
    }
    for (int p = 0; p < program.n; p++) {
        program.g[p] = problem->c[free[p]];
        for (int k = 0; k < problem->n; k++)
            if (state->assignment >> k & 1) program.g[p] += *product_of(problem, free[p], k);
        for (int q = 0; q < program.n; q++)
            program.G[p][q] = (p == q ? 2 : 1) * *product_of(problem, free[p], free[q]);
    }
    for (int i = 0; i < problem->m; i++) {
        if (state->row_block[i] != b || used[i]) continue;
        Constraint row = {.lower = problem->row_lower[i] - state->share[i],
                          .upper = problem->row_upper[i] - state->share[i]};
        for (int p = 0; p < program.n; p++) row.a[p] = problem->A[i][free[p]];
        add_constraint(&program, row, false);
    }
    try_faces(&program, 0, 0);
    memo->value = program.least;
    memo->unbounded = program.least_far < program.least - FAR_MARGIN;
    for (int p = 0; p < program.n; p++) memo->x[place[p]] = program.x[p];
}

static const Memo *optimum_of_block(Enumeration *state, int b)
{
    uint64_t assignment = state->assignment & state->blocks[b].binaries;
    Memo *memo = &state->blocks[b].memos[hash_bits(assignment) % MEMO_SLOTS];
    if (!memo->known || memo->assignment != assignment) solve_block(state, b, memo);
    memo->known = true;
    memo->assignment = assignment;
    return memo;
}

static void visit_leaf(Enumeration *state, long double value)
{
    Problem *problem = state->problem;
    const Memo *memos[MOST_BLOCKS];
    bool unbounded = false;
    for (int b = 0; b < state->block_count; b++) {
        memos[b] = optimum_of_block(state, b);
        if (isinf(memos[b]->value)) return;
        value += memos[b]->value;
        unbounded |= memos[b]->unbounded;
    }
    problem->unbounded |= unbounded;
    if (!take_rank(problem, value)) return;
    for (int j = 0; j < problem->n; j++) problem->x[j] = state->assignment >> j & 1;
    for (int b = 0; b < state->block_count; b++)
        for (int t = 0; t < state->blocks[b].size; t++)
            problem->x[state->blocks[b].member[t]] = memos[b]->x[t];
}

/* Takes xⱼ out of the open binaries with this value, or with sign −1 puts it back. Returns whether its rows
 * of binaries alone can still hold. */
static bool decide(Enumeration *state, int j, int value, int sign)
{
    const Problem *problem = state->problem;
    bool possible = true;
    for (int e = 0; e < state->column_length[j]; e++) {
        int i = state->column[j][e];
        double a = problem->A[i][j];
        state->share[i] += sign * a * value;
        (a < 0 ? state->least : state->most)[i] -= sign * a;
        possible &= state->row_block[i] >= 0 || (state->share[i] + state->least[i] <= problem->row_upper[i] &&
                                                 state->share[i] + state->most[i] >= problem->row_lower[i]);
    }
    state->assignment ^= (uint64_t)value << j;
    return possible;
}

/* The binaries come first in every family. */
static void visit(Enumeration *state, int j, long double value)
{
    const Problem *problem = state->problem;
    if (j == problem->n || !problem->binary[j]) {
        visit_leaf(state, value);
        return;
    }
    double cost = problem->c[j];
    for (uint64_t ones = state->assignment; ones; ones &= ones - 1)
        cost += problem->Q[__builtin_ctzll(ones)][j];
    for (int x = 0; x <= 1; x++) {
        if (decide(state, j, x, 1)) visit(state, j + 1, value + x * cost);
        decide(state, j, x, -1);
    }
}

static void join_block(Enumeration *state, int j, int b)
{
    Problem *problem = state->problem;
    Block *block = &state->blocks[b];
    if (problem->binary[j]) block->binaries |= (uint64_t)1 << j;
    if (problem->binary[j] || state->block_of[j] >= 0) return;
    state->block_of[j] = b;
    block->member[block->size++] = j;
    for (int k = 0; k < problem->n; k++) {
        bool joined = *product_of(problem, j, k) != 0;
        for (int e = 0; e < state->column_length[j]; e++) {
            state->row_block[state->column[j][e]] = b;
            joined |= problem->A[state->column[j][e]][k] != 0;
        }
        if (joined) join_block(state, k, b);
    }
}

void enumerate(Problem *problem)
{
    Enumeration *state = calloc(1, sizeof *state);
    if (!state) abort();
    state->problem = problem;
    bool possible = true;
    for (int i = 0; i < problem->m; i++) {
        bool empty = true;
        state->row_block[i] = -1;
        for (int j = 0; j < problem->n; j++) {
            double a = problem->A[i][j];
            if (a != 0) state->column[j][state->column_length[j]++] = i;
            if (problem->binary[j]) (a < 0 ? state->least : state->most)[i] += a;
            empty &= a == 0;
        }
        possible &= !empty || (problem->row_lower[i] <= 0 && 0 <= problem->row_upper[i]);
    }
    for (int j = 0; j < problem->n; j++) state->block_of[j] = -1;
    for (int j = 0; j < problem->n; j++)
        if (!problem->binary[j] && state->block_of[j] < 0) join_block(state, j, state->block_count++);
    for (int rank = 0; rank < RANKS; rank++) problem->best[rank] = INFINITY;
    if (possible) visit(state, 0, problem->c0);
    free(state);
}
