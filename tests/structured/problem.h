/* The structured differential test. A family makes a small model with whole numbers, enumeration finds its
 * best values exactly, and rewrites disguise it. None of the three uses the solver. */
#ifndef MBQP_TESTS_STRUCTURED_PROBLEM_H
#define MBQP_TESTS_STRUCTURED_PROBLEM_H

#include "base/random.h"

#include <math.h>
#include <stdlib.h>

enum {
    MOST_VARIABLES = 64,
    MOST_ROWS = 128,
    MOST_ROW_TERMS = 256,
    MOST_SETS = 6,
    LARGEST_SET = 8,
    RANKS = 5
};

/* value·xⱼxₖ in row i */
typedef struct {
    int i, j, k;
    double value;
} RowTerm;

/* An SOS1 or SOS2, in order. */
typedef struct {
    int type, size, member[LARGEST_SET];
} Set;

/* Minimise Σ_{j ≤ k} Q[j][k]·xⱼxₖ + cᵀx + c₀ subject to row_lower ≤ Ax ≤ row_upper, lower ≤ x ≤ upper. */
typedef struct {
    int n, m;
    double Q[MOST_VARIABLES][MOST_VARIABLES], c[MOST_VARIABLES], c0;
    double A[MOST_ROWS][MOST_VARIABLES], row_lower[MOST_ROWS], row_upper[MOST_ROWS];
    double lower[MOST_VARIABLES], upper[MOST_VARIABLES];
    bool binary[MOST_VARIABLES];

    /* The wider class. */
    bool integer[MOST_VARIABLES], semi[MOST_VARIABLES]; /* a general integer; one that may also be 0 */
    int condition[MOST_ROWS]; /* j + 1 if the row holds only while xⱼ = 1, −(j + 1) for xⱼ = 0, or else 0 */
    int term_count, set_count;
    RowTerm terms[MOST_ROW_TERMS];
    Set sets[MOST_SETS];

    bool best_rank_only; /* a rewrite may have cut off other solutions than the optimum */
    bool rounded;        /* a rewrite has rounded some number, so the truth holds only up to that */

    /* The truth, which rewrites keep up to date. */
    bool unbounded;
    long double best[RANKS];       /* the least values of f for different integers; INFINITY past the last */
    long double x[MOST_VARIABLES]; /* a minimiser; if there is none, any solution */
} Problem;

static inline int add_continuous(Problem *problem, double lower, double upper)
{
    problem->lower[problem->n] = lower;
    problem->upper[problem->n] = upper;
    return problem->n++;
}

static inline int add_binary(Problem *problem)
{
    problem->binary[problem->n] = true;
    return add_continuous(problem, 0, 1);
}

/* Returns the row's coefficients, all 0. */
static inline double *add_row(Problem *problem, double lower, double upper)
{
    problem->row_lower[problem->m] = lower;
    problem->row_upper[problem->m] = upper;
    return problem->A[problem->m++];
}

static inline void add_row_term(Problem *problem, int i, int j, int k, double value)
{
    if (value != 0) problem->terms[problem->term_count++] = (RowTerm){i, j, k, value};
}

static inline bool is_whole(const Problem *problem, int j)
{
    return problem->binary[j] || problem->integer[j];
}

/* Enters the value of a solution among the best. Returns whether it is the very best. */
static inline bool take_rank(Problem *problem, long double value)
{
    int rank = RANKS - 1;
    if (value >= problem->best[rank]) return false;
    for (; rank > 0 && value < problem->best[rank - 1]; rank--) problem->best[rank] = problem->best[rank - 1];
    problem->best[rank] = value;
    return rank == 0;
}

static inline int nonzero(Random *random, int most)
{
    int size = random_between(random, 1, most);
    return random_below(random, 2) ? size : -size;
}

/* The coefficient of xⱼxₖ. */
static inline double *product_of(Problem *problem, int j, int k)
{
    return j < k ? &problem->Q[j][k] : &problem->Q[k][j];
}

static inline double ten_to_the(int exponent)
{
    double power = 1;
    for (int k = 0; k < exponent || k < -exponent; k++) power *= 10;
    return exponent < 0 ? 1 / power : power;
}

/* families.c. Draws a model from family number `family`, and returns the family's name. */
enum { FAMILIES = 22 };
const char *draw_problem(Problem *problem, int family, Random *random);

/* Adds to f the sum of `squares` random squares of the variables from `first` on. */
void add_convex_terms(Problem *problem, int first, int squares, Random *random);

/* wide_families.c */
enum { WIDE_FAMILIES = 11 };
const char *draw_wide_problem(Problem *problem, int family, Random *random);

/* oracle.c and wide_oracle.c. Each fills in the truth of a model that its families have made. */
void enumerate(Problem *problem);
void enumerate_wide(Problem *problem);

/* rewrites.c. Applies some random equivalences: those that keep an MBQP one; those and then the ones that
 * lead out of that class; or the ones that suit a model that is outside it already. */
typedef enum { WITHIN_MBQPS, OUT_OF_MBQPS, BEYOND_MBQPS } RewriteScope;
void rewrite(Problem *problem, RewriteScope scope, Random *random);

#endif
