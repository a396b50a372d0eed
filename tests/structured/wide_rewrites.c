/* Equivalences that bring in general integers, quadratic rows, indicators and ordered sets. They give an
 * MBQP's known optimum to a model with products of continuous variables in its rows, which no enumeration
 * could solve. */
#include "rewrites.h"

#include <string.h>

static bool has_room(const Problem *problem, int terms)
{
    return problem->term_count + terms <= MOST_ROW_TERMS;
}

static bool is_plain_row(const Problem *problem, int i)
{
    for (int t = 0; t < problem->term_count; t++)
        if (problem->terms[t].i == i) return false;
    return problem->condition[i] == 0;
}

/* A random linear row that always holds, or −1. */
static int pick_plain_row(const Problem *problem, Random *random)
{
    int i = problem->m > 0 ? random_below(random, problem->m) : -1;
    return i >= 0 && is_plain_row(problem, i) ? i : -1;
}

static bool is_a_condition(const Problem *problem, int j)
{
    for (int i = 0; i < problem->m; i++)
        if (abs(problem->condition[i]) == j + 1) return true;
    return false;
}

/* A random integer that may be moved, now called a general one; or −1. */
static int pick_integer(Problem *problem, Random *random)
{
    int j = random_below(random, problem->n);
    if (!is_whole(problem, j) || is_pinned(problem, j) || is_a_condition(problem, j)) return -1;
    problem->binary[j] = false;
    problem->integer[j] = true;
    return j;
}

/* ---- Integers ---- */

static void shift_integer(Problem *problem, Random *random)
{
    int j = pick_integer(problem, random), far = random_below(random, 8) == 0 ? 100 : 3;
    if (j >= 0) change_units(problem, j, random_below(random, 2) ? 1 : -1, random_between(random, -far, far));
}

static void free_integer(Problem *problem, Random *random)
{
    int j = pick_integer(problem, random);
    if (j >= 0) move_bounds_to_row(problem, j);
}

/* A unimodular change of variables. */
static void shear_integer(Problem *problem, Random *random)
{
    int k = random_below(random, problem->n);
    int j = is_whole(problem, k) && has_room(problem, 3 * problem->term_count) ? pick_integer(problem, random)
                                                                               : -1;
    if (j < 0 || j == k) return;
    move_bounds_to_row(problem, j);
    shear_column(problem, j, k, nonzero(random, 3));
}

/* Two integers with 2p = 3q, or with p·q ≥ p, along which f falls for ever. */
static void add_integer_ray(Problem *problem, Random *random)
{
    if (random_below(random, 4) > 0 || isinf(problem->best[0])) return;
    int p = add_continuous(problem, 0, INFINITY), q = add_continuous(problem, 0, INFINITY);
    problem->integer[p] = problem->integer[q] = problem->unbounded = true;
    problem->c[p] = -1;
    double *row = add_row(problem, 0, 0);
    row[p] = 2, row[q] = -3;
    if (random_below(random, 2)) return;
    row[p] = -1, row[q] = 0, problem->row_upper[problem->m - 1] = INFINITY;
    add_row_term(problem, problem->m - 1, p, q, 1);
}

/* ---- Quadratic rows ---- */

/* t ≥ or = some of f's products. Sometimes t gets a bound, which presolve cannot tell to be idle. */
static void epigraph(Problem *problem, Random *random)
{
    int i = problem->m, t = add_continuous(problem, -INFINITY, INFINITY),
        one_in = random_between(random, 1, 3);
    add_row(problem, random_below(random, 2) ? 0 : -INFINITY, 0)[t] = -1;
    problem->c[t] = 1;
    for (int j = 0; j < t; j++)
        for (int k = j; k < t && has_room(problem, 1); k++) {
            if (problem->Q[j][k] == 0 || random_below(random, one_in) > 0) continue;
            add_row_term(problem, i, j, k, problem->Q[j][k]);
            problem->x[t] += problem->Q[j][k] * problem->x[j] * problem->x[k];
            problem->Q[j][k] = 0;
        }
    if (random_below(random, 2) && !problem->unbounded)
        problem->lower[t] = floor((double)problem->x[t]) - 1e4;
    problem->best_rank_only |= isfinite(problem->lower[t]);
}

/* w = xⱼxₖ takes a product's place in f. */
static void name_product(Problem *problem, Random *random)
{
    int j = random_below(random, problem->n), k = problem->n - 1;
    while (k >= 0 && *product_of(problem, j, k) == 0) k--;
    if (k < 0) return;
    int w = add_continuous(problem, -INFINITY, INFINITY);
    problem->c[w] = *product_of(problem, j, k);
    *product_of(problem, j, k) = 0;
    problem->x[w] = problem->x[j] * problem->x[k];
    add_row(problem, 0, 0)[w] = -1;
    add_row_term(problem, problem->m - 1, j, k, 1);
}

/* The binary z of a row xⱼ ≤ M·z, for an xⱼ ≥ 0; or −1. */
static int switch_of(const Problem *problem, int j)
{
    for (int i = 0; i < problem->m && problem->lower[j] == 0; i++) {
        int z = -1, length = 0;
        for (int k = 0; k < problem->n; k++) {
            length += problem->A[i][k] != 0;
            if (problem->A[i][k] < 0 && problem->binary[k]) z = k;
        }
        if (length == 2 && z >= 0 && problem->A[i][j] > 0 && problem->row_upper[i] == 0 &&
            is_plain_row(problem, i))
            return z;
    }
    return -1;
}

/* A convex square becomes t in a cone: the perspective x² ≤ t·z, the rotated x² ≤ t·s with s ≤ 1, or
 * (2x)² + p² ≤ q² with p = t − 1 and q = t + 1. */
static void square_as_cone(Problem *problem, Random *random)
{
    int j = random_below(random, problem->n);
    for (int tries = problem->n; tries > 0 && (problem->Q[j][j] <= 0 || problem->binary[j]); tries--)
        j = (j + 1) % problem->n;
    if (problem->Q[j][j] <= 0) return;
    int i = problem->m, z = switch_of(problem, j), t = add_continuous(problem, 0, INFINITY);
    problem->c[t] = problem->Q[j][j];
    problem->Q[j][j] = 0;
    problem->x[t] = problem->x[j] * problem->x[j];
    add_row(problem, -INFINITY, 0);
    bool rotated = z >= 0 || random_below(random, 2);
    add_row_term(problem, i, j, j, rotated ? 1 : 4);
    if (rotated && z < 0) problem->x[z = add_continuous(problem, 0, 1)] = 1;
    if (rotated) add_row_term(problem, i, t, z, -1);
    for (int sign = -1; sign <= 1 && !rotated; sign += 2) {
        int p = add_continuous(problem, sign > 0 ? 0 : -INFINITY, INFINITY);
        double *row = add_row(problem, sign, sign);
        row[p] = 1, row[t] = -1;
        problem->x[p] = problem->x[t] + sign;
        add_row_term(problem, i, p, p, -sign);
    }
}

/* l ≤ xⱼ ≤ u as (xⱼ − l)(xⱼ − u) ≤ 0. */
static void bounds_as_parabola(Problem *problem, Random *random)
{
    int j = random_below(random, problem->n);
    double lower = problem->lower[j], upper = problem->upper[j];
    if (problem->binary[j] || is_pinned(problem, j) || !(upper - lower >= 1 && fmax(-lower, upper) < 1e3))
        return;
    add_times(problem, &add_row(problem, -INFINITY, 0)[j], -1, lower + upper);
    add_times(problem, &problem->row_upper[problem->m - 1], -lower, upper);
    add_row_term(problem, problem->m - 1, j, j, 1);
    problem->lower[j] = -INFINITY;
    problem->upper[j] = INFINITY;
}

/* A row with one side b becomes (aᵀx − b)(xₖ − lowerₖ + 1) ⋚ 0. */
static void multiply_row_by_variable(Problem *problem, Random *random)
{
    int i = pick_plain_row(problem, random), k = random_below(random, problem->n);
    if (i < 0 || problem->semi[k] || !(fabs(problem->lower[k]) < 1e3) || !has_room(problem, problem->n))
        return;
    double *lower = &problem->row_lower[i], *upper = &problem->row_upper[i],
           b = isfinite(*upper) ? *upper : *lower;
    if (isinf(b) || (isfinite(*lower) && *lower != b)) return;
    for (int j = 0; j < problem->n; j++) {
        add_row_term(problem, i, j, k, problem->A[i][j]);
        multiply(problem, &problem->A[i][j], 1 - problem->lower[k]);
    }
    add_times(problem, &problem->A[i][k], -b, 1);
    if (isfinite(*lower)) multiply(problem, lower, 1 - problem->lower[k]);
    if (isfinite(*upper)) multiply(problem, upper, 1 - problem->lower[k]);
}

/* A free xⱼ = p − q with p, q ≥ 0, of which one is 0: by p·q = 0, or as an SOS1. */
static void split_complementary(Problem *problem, Random *random)
{
    int j = pick_variable(problem, false, random), q = problem->n;
    if (j < 0 || problem->set_count == MOST_SETS || !has_room(problem, 3 * problem->term_count + 1)) return;
    split_variable(problem, j);
    if (random_below(random, 2)) {
        problem->sets[problem->set_count++] = (Set){1, 2, {j, q}};
        return;
    }
    add_row(problem, random_below(random, 2) ? 0 : -INFINITY, 0);
    add_row_term(problem, problem->m - 1, j, q, 1);
}

/* ---- Indicators ---- */

/* A row with a binary becomes one indicator for each of its values. */
static void row_as_indicators(Problem *problem, Random *random)
{
    int i = pick_plain_row(problem, random), z = -1;
    for (int j = 0; i >= 0 && j < problem->n; j++)
        if (problem->binary[j] && problem->A[i][j] != 0 &&
            (z < 0 || fabs(problem->A[i][j]) > fabs(problem->A[i][z])))
            z = j;
    if (z < 0) return;
    double a = problem->A[i][z];
    problem->A[i][z] = 0;
    memcpy(add_row(problem, problem->row_lower[i], problem->row_upper[i]), problem->A[i],
           sizeof problem->A[i]);
    add_times(problem, &problem->row_lower[i], a, -1);
    add_times(problem, &problem->row_upper[i], a, -1);
    problem->condition[i] = z + 1;
    problem->condition[problem->m - 1] = -(z + 1);
}

void rewrite_widely(Problem *problem, int least_kinds, Random *random)
{
    static const Rewrite rewrites[] = {
        shift_integer,       free_integer,     shear_integer,  add_integer_ray,    epigraph,
        name_product,        square_as_cone,   square_as_cone, bounds_as_parabola, multiply_row_by_variable,
        split_complementary, row_as_indicators};
    apply_rewrites(problem, rewrites, sizeof rewrites / sizeof *rewrites,
                   least_kinds + random_below(random, 3), random);
}
