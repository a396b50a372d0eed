/* Equivalences: each writes the same problem another way. Any binary that one adds is a function of the
 * others, so the ranks keep their values too. A rewrite that does not apply does nothing. */
#include "rewrites.h"

#include <string.h>

/* *sum += a·b, noting whether that is exact. */
void add_times(Problem *problem, double *sum, double a, double b)
{
    double product = a * b, total = *sum + product, taken = total - *sum;
    if (isfinite(total))
        problem->rounded |= fma(a, b, -product) != 0 || (*sum - (total - taken)) + (product - taken) != 0;
    *sum = total;
}

void multiply(Problem *problem, double *value, double factor)
{
    double old = *value;
    *value = 0;
    add_times(problem, value, old, factor);
}

/* lower ≤ t ≤ upper becomes the same for factor·t. */
static void multiply_range(Problem *problem, double *lower, double *upper, double factor)
{
    multiply(problem, lower, factor);
    multiply(problem, upper, factor);
    double first = *lower;
    if (factor < 0) *lower = *upper, *upper = first;
}

/* Whether the value 0 means something for xⱼ, which must then not be shifted. */
bool is_pinned(const Problem *problem, int j)
{
    for (const Set *set = problem->sets; set < problem->sets + problem->set_count; set++)
        for (int t = 0; t < set->size; t++)
            if (set->member[t] == j) return true;
    return problem->semi[j];
}

/* A random binary or continuous variable that is not pinned, or −1. */
int pick_variable(const Problem *problem, bool binary, Random *random)
{
    int chosen = -1;
    for (int j = 0, seen = 0; j < problem->n; j++)
        if (problem->binary[j] == binary && !problem->integer[j] && !is_pinned(problem, j) &&
            random_below(random, ++seen) == 0)
            chosen = j;
    return chosen;
}

/* A random equality, or inequality, or −1. */
static int pick_row(const Problem *problem, bool equality, Random *random)
{
    int chosen = -1;
    for (int i = 0, seen = 0; i < problem->m; i++)
        if ((problem->row_lower[i] == problem->row_upper[i]) == equality && random_below(random, ++seen) == 0)
            chosen = i;
    return chosen;
}

static double small_factor(Random *random)
{
    static const double factors[] = {1, -1, 2, -2, 3, -3, 5, 0.5, -0.25, 7, 100, -1000};
    return factors[random_below(random, sizeof factors / sizeof *factors)];
}

/* ---- Changes of variables. They leave the bounds to the caller. ---- */

/* xⱼ = factor·y */
static void scale_column(Problem *problem, int j, double factor)
{
    multiply(problem, &problem->c[j], factor);
    multiply(problem, &problem->Q[j][j], factor);
    for (int k = 0; k < problem->n; k++) multiply(problem, product_of(problem, j, k), factor);
    for (int i = 0; i < problem->m; i++) multiply(problem, &problem->A[i][j], factor);
    for (RowTerm *term = problem->terms; term < problem->terms + problem->term_count; term++) {
        if (term->j == j) multiply(problem, &term->value, factor);
        if (term->k == j) multiply(problem, &term->value, factor);
    }
    problem->x[j] /= factor;
}

/* xⱼ = y + shift */
static void shift_column(Problem *problem, int j, double shift)
{
    add_times(problem, &problem->c[j], problem->Q[j][j], shift);
    add_times(problem, &problem->c0, problem->c[j], shift);
    for (int k = 0; k < problem->n; k++)
        add_times(problem, &problem->c[k], *product_of(problem, j, k), shift);
    for (int i = 0; i < problem->m; i++) {
        add_times(problem, &problem->row_lower[i], problem->A[i][j], -shift);
        add_times(problem, &problem->row_upper[i], problem->A[i][j], -shift);
    }
    for (const RowTerm *term = problem->terms; term < problem->terms + problem->term_count; term++) {
        if (term->j == j) add_times(problem, &problem->A[term->i][term->k], term->value, shift);
        if (term->k == j) add_times(problem, &problem->A[term->i][term->j], term->value, shift);
        if (term->j != j || term->k != j) continue;
        double constant = term->value;
        multiply(problem, &constant, shift);
        add_times(problem, &problem->row_lower[term->i], constant, -shift);
        add_times(problem, &problem->row_upper[term->i], constant, -shift);
    }
    problem->x[j] -= shift;
}

/* xⱼ = y + factor·xₖ */
void shear_column(Problem *problem, int j, int k, double factor)
{
    add_times(problem, &problem->c[k], problem->c[j], factor);
    add_times(problem, product_of(problem, j, k), problem->Q[j][j], factor);
    for (int other = 0; other < problem->n; other++)
        if (other != j)
            add_times(problem, product_of(problem, k, other), *product_of(problem, j, other), factor);
    add_times(problem, product_of(problem, j, k), problem->Q[j][j], factor);
    for (int i = 0; i < problem->m; i++) add_times(problem, &problem->A[i][k], problem->A[i][j], factor);
    for (int t = problem->term_count - 1; t >= 0; t--) {
        RowTerm term = problem->terms[t];
        if (term.j != j && term.k != j) continue;
        multiply(problem, &term.value, factor);
        add_row_term(problem, term.i, term.j + term.k - j, k, term.j == term.k ? 2 * term.value : term.value);
        if (term.j != term.k) continue;
        multiply(problem, &term.value, factor);
        add_row_term(problem, term.i, k, k, term.value);
    }
    problem->x[j] -= factor * problem->x[k];
}

void move_bounds_to_row(Problem *problem, int j)
{
    if (isinf(problem->lower[j]) && isinf(problem->upper[j])) return;
    add_row(problem, problem->lower[j], problem->upper[j])[j] = 1;
    problem->lower[j] = -INFINITY;
    problem->upper[j] = INFINITY;
}

void change_units(Problem *problem, int j, double factor, double shift)
{
    shift_column(problem, j, shift);
    add_times(problem, &problem->lower[j], shift, -1);
    add_times(problem, &problem->upper[j], shift, -1);
    scale_column(problem, j, factor);
    multiply_range(problem, &problem->lower[j], &problem->upper[j], 1 / factor);
}

/* ---- The rewrites of variables ---- */

static void complement(Problem *problem, Random *random)
{
    for (int j = 0; j < problem->n; j++) {
        if (!problem->binary[j] || is_pinned(problem, j) || random_below(random, 3) > 0) continue;
        change_units(problem, j, -1, 1);
        for (int i = 0; i < problem->m; i++)
            if (abs(problem->condition[i]) == j + 1) problem->condition[i] *= -1;
    }
}

static void scale_variable(Problem *problem, Random *random)
{
    int j = pick_variable(problem, false, random);
    double sign = random_below(random, 2) ? 1 : -1;
    if (j >= 0) change_units(problem, j, ldexp(sign, random_between(random, -8, 8)), 0);
}

static void shift_variable(Problem *problem, Random *random)
{
    int j = pick_variable(problem, false, random), multiple = random_between(random, -5, 5);
    if (j >= 0) change_units(problem, j, 1, ldexp(multiple, random_below(random, 15)));
}

static void bounds_as_row(Problem *problem, Random *random)
{
    int j = pick_variable(problem, false, random);
    if (j >= 0) move_bounds_to_row(problem, j);
}

static void shear(Problem *problem, Random *random)
{
    int j = pick_variable(problem, false, random), k = random_below(random, problem->n);
    if (j < 0 || j == k) return;
    move_bounds_to_row(problem, j);
    shear_column(problem, j, k, small_factor(random));
}

/* A free y = xⱼ takes over some of xⱼ's terms. */
static void free_copy(Problem *problem, Random *random)
{
    int j = random_below(random, problem->n), y = add_continuous(problem, -INFINITY, INFINITY);
    for (int k = 0; k < y; k++) {
        if (random_below(random, 2)) continue;
        *product_of(problem, k == j ? y : k, y) = *product_of(problem, j, k);
        *product_of(problem, j, k) = 0;
    }
    for (int i = 0; i < problem->m; i++)
        if (random_below(random, 2)) problem->A[i][y] = problem->A[i][j], problem->A[i][j] = 0;
    double *row = add_row(problem, 0, 0);
    row[j] = 1, row[y] = -1;
    problem->x[y] = problem->x[j];
}

/* A free xⱼ = p − q with p, q ≥ 0. */
void split_variable(Problem *problem, int j)
{
    move_bounds_to_row(problem, j);
    int q = add_continuous(problem, 0, INFINITY);
    problem->x[q] = fmaxl(0, -problem->x[j]);
    shear_column(problem, j, q, -1);
    problem->lower[j] = 0;
}

static void split_in_two(Problem *problem, Random *random)
{
    int j = pick_variable(problem, false, random);
    if (j >= 0) split_variable(problem, j);
}

/* w = xⱼxₖ for two binaries, as w ≤ xⱼ, w ≤ xₖ, w ≥ xⱼ + xₖ − 1. */
static void linearise_product(Problem *problem, Random *random)
{
    int j = pick_variable(problem, true, random), k = 0;
    while (k < problem->n && (k == j || !problem->binary[k] || *product_of(problem, j, k) == 0)) k++;
    if (k == problem->n) return;
    int w = random_below(random, 2) ? add_binary(problem) : add_continuous(problem, 0, INFINITY);
    problem->c[w] = *product_of(problem, j, k);
    *product_of(problem, j, k) = 0;
    problem->x[w] = problem->x[j] * problem->x[k];
    for (int t = 0; t < 2; t++) {
        double *row = add_row(problem, -INFINITY, 0);
        row[w] = 1, row[t ? j : k] = -1;
    }
    double *row = add_row(problem, -1, INFINITY);
    row[w] = 1, row[j] = row[k] = -1;
}

/* Bounds far outside every point that matters. */
static void huge_box(Problem *problem, Random *random)
{
    double reach = ten_to_the(random_between(random, 9, 15));
    for (int j = 0; j < problem->n && !problem->unbounded; j++) {
        if (fabsl(problem->x[j]) > reach / 1000) continue;
        if (isinf(problem->lower[j])) problem->lower[j] = -reach;
        if (isinf(problem->upper[j])) problem->upper[j] = reach;
    }
}

/* ---- The rewrites of rows ---- */

/* Row i += factor·(row `other`), sides and all. */
static void add_multiple(Problem *problem, int i, int other, double factor)
{
    for (int j = 0; j < problem->n; j++) add_times(problem, &problem->A[i][j], problem->A[other][j], factor);
    add_times(problem, &problem->row_lower[i], (factor > 0 ? problem->row_lower : problem->row_upper)[other],
              factor);
    add_times(problem, &problem->row_upper[i], (factor > 0 ? problem->row_upper : problem->row_lower)[other],
              factor);
}

static void multiply_row(Problem *problem, int i, double factor)
{
    for (int j = 0; j < problem->n; j++) multiply(problem, &problem->A[i][j], factor);
    for (int t = 0; t < problem->term_count; t++)
        if (problem->terms[t].i == i) multiply(problem, &problem->terms[t].value, factor);
    multiply_range(problem, &problem->row_lower[i], &problem->row_upper[i], factor);
}

static void scale_row(Problem *problem, Random *random)
{
    int i = random_below(random, problem->m);
    if (problem->m > 0) multiply_row(problem, i, small_factor(random));
}

/* Appends a multiple of one row, or a combination of two. */
static void repeat_rows(Problem *problem, Random *random)
{
    if (problem->m == 0) return;
    int m = problem->m;
    add_row(problem, 0, 0);
    for (int rows = random_between(random, 1, 2); rows > 0; rows--) {
        int i = random_below(random, 2) ? pick_row(problem, true, random) : m;
        if (i == m || i < 0) i = random_below(random, m);
        add_multiple(problem, m, i, small_factor(random));
    }
}

static void add_equality_to_row(Problem *problem, Random *random)
{
    int equality = pick_row(problem, true, random), i = random_below(random, problem->m);
    if (equality >= 0 && i != equality) add_multiple(problem, i, equality, small_factor(random));
}

static void add_slack(Problem *problem, Random *random)
{
    int i = pick_row(problem, false, random);
    if (i < 0) return;
    double *lower = &problem->row_lower[i], *upper = &problem->row_upper[i];
    double side = isfinite(*upper) ? *upper : isfinite(*lower) ? *lower : 0;
    int slack = add_continuous(problem, side, side);
    add_times(problem, &problem->lower[slack], *upper, -1);
    add_times(problem, &problem->upper[slack], *lower, -1);
    problem->x[slack] = side;
    for (int j = 0; j < slack; j++) problem->x[slack] -= problem->A[i][j] * problem->x[j];
    problem->A[i][slack] = 1;
    *lower = *upper = side;
}

/* ---- The rewrites of the objective ---- */

/* f += weight·(aᵀx − b)², for an equality of moderate size. */
static void square_equality(Problem *problem, Random *random)
{
    int i = pick_row(problem, true, random);
    if (i < 0) return;
    const double *a = problem->A[i];
    double weight = random_below(random, 4) ? random_between(random, 1, 50) : -1, b = problem->row_upper[i];
    for (int j = 0; j < problem->n; j++)
        if (fabs(a[j]) > 1e3 || fabs(b) > 1e4) return;
    for (int j = 0; j < problem->n; j++) {
        add_times(problem, &problem->c[j], -2 * weight * b, a[j]);
        for (int k = 0; k < problem->n; k++)
            add_times(problem, product_of(problem, j, k), weight * a[j], a[k]);
    }
    add_times(problem, &problem->c0, weight * b, b);
}

/* Sometimes the constant all but cancels the optimum. */
static void add_constant(Problem *problem, Random *random)
{
    double constant = ten_to_the(random_below(random, 10));
    constant *= random_between(random, -9, 9);
    if (random_below(random, 4) == 0 && isfinite(problem->best[0]))
        constant = -round((double)problem->best[0]);
    add_times(problem, &problem->c0, constant, 1);
    for (int rank = 0; rank < RANKS; rank++) problem->best[rank] += constant;
}

static void multiply_objective(Problem *problem, double factor)
{
    for (int j = 0; j < problem->n; j++) {
        multiply(problem, &problem->c[j], factor);
        for (int k = j; k < problem->n; k++) multiply(problem, &problem->Q[j][k], factor);
    }
    multiply(problem, &problem->c0, factor);
    for (int rank = 0; rank < RANKS; rank++) problem->best[rank] *= factor;
}

static void scale_objective(Problem *problem, Random *random)
{
    multiply_objective(problem, ldexp(1, random_between(random, -24, 10)));
}

/* ---- Rewrites that round, as the decimal fractions in users' files do ---- */

static long double size_of_term(const Problem *problem, RowTerm term)
{
    return fabs(term.value) * (1 + fabsl(problem->x[term.j])) * (1 + fabsl(problem->x[term.k]));
}

/* Whether rounding the row's numbers moves it by far less than the feasibility tolerance. */
static bool is_moderate(const Problem *problem, int i)
{
    long double size = 0;
    for (int j = 0; j < problem->n; j++) size += fabs(problem->A[i][j]) * (1 + fabsl(problem->x[j]));
    for (int t = 0; t < problem->term_count; t++)
        if (problem->terms[t].i == i) size += size_of_term(problem, problem->terms[t]);
    return size < 1e6;
}

static void use_decimals(Problem *problem, Random *random)
{
    static const double factors[] = {0.1, 0.3, 1.7, 1 / 3.0, 0.07, 12.34};
    enum { FACTORS = sizeof factors / sizeof *factors };
    for (int j = 0; j < problem->n; j++) {
        /* A rounded shift would part x·y = 0 or x² ≤ 0 from its only solutions. */
        bool moderate = !is_whole(problem, j) && random_below(random, 3) == 0, stays = is_pinned(problem, j);
        for (const RowTerm *term = problem->terms; term < problem->terms + problem->term_count; term++) {
            if (term->j != j && term->k != j) continue;
            moderate &= is_moderate(problem, term->i);
            stays = true;
        }
        for (int i = 0; i < problem->m; i++) moderate &= problem->A[i][j] == 0 || is_moderate(problem, i);
        double shift = 0.1 * random_between(random, -3, 3);
        if (moderate) change_units(problem, j, factors[random_below(random, FACTORS)], stays ? 0 : shift);
    }
    for (int i = 0; i < problem->m; i++)
        if (random_below(random, 2) && is_moderate(problem, i))
            multiply_row(problem, i, factors[random_below(random, FACTORS)]);
    multiply_objective(problem, ten_to_the(random_between(random, -7, 1)));
}

/* A row of tiny coefficients would be swallowed by the feasibility tolerance, and one of huge terms could
 * not be met within it. */
static bool is_well_posed(const Problem *problem)
{
    for (int i = 0; i < problem->m; i++)
        for (int j = 0; j < problem->n; j++) {
            double a = fabs(problem->A[i][j]);
            if (a != 0 && (a < 1e-3 || a * (1 + fabsl(problem->x[j])) > 1e11)) return false;
        }
    for (int j = 0; j < problem->n; j++)
        for (int k = j; k < problem->n; k++)
            if (fmax(fabs(problem->Q[j][k]), fabs(problem->c[j])) > 1e18)
                return false; /* no file could hold it */
    for (int t = 0; t < problem->term_count; t++)
        if (fabs(problem->terms[t].value) < 1e-3 || size_of_term(problem, problem->terms[t]) > 1e8)
            return false;
    return true;
}

static void permute(Problem *problem, Random *random)
{
    static Problem old;
    int variable[MOST_VARIABLES], row[MOST_ROWS], new_variable[MOST_VARIABLES], new_row[MOST_ROWS];
    old = *problem;
    for (int j = 0; j < old.n; j++) variable[j] = j;
    for (int i = 0; i < old.m; i++) row[i] = i;
    random_shuffle(random, variable, old.n);
    random_shuffle(random, row, old.m);
    for (int j = 0; j < old.n; j++) {
        int from = variable[j];
        problem->c[j] = old.c[from], problem->x[j] = old.x[from], problem->binary[j] = old.binary[from];
        problem->lower[j] = old.lower[from], problem->upper[j] = old.upper[from];
        problem->integer[j] = old.integer[from], problem->semi[j] = old.semi[from], new_variable[from] = j;
        for (int k = j; k < old.n; k++) problem->Q[j][k] = *product_of(&old, from, variable[k]);
        for (int i = 0; i < old.m; i++) problem->A[i][j] = old.A[row[i]][from];
    }
    for (int i = 0; i < old.m; i++) {
        int condition = old.condition[row[i]];
        problem->row_lower[i] = old.row_lower[row[i]], problem->row_upper[i] = old.row_upper[row[i]];
        problem->condition[i] =
            condition == 0 ? 0 : (condition > 0 ? 1 : -1) * (new_variable[abs(condition) - 1] + 1);
        new_row[row[i]] = i;
    }
    for (RowTerm *term = problem->terms; term < problem->terms + old.term_count; term++)
        *term = (RowTerm){new_row[term->i], new_variable[term->j], new_variable[term->k], term->value};
    for (Set *set = problem->sets; set < problem->sets + old.set_count; set++)
        for (int t = 0; t < set->size; t++) set->member[t] = new_variable[set->member[t]];
}

/* A few kinds, each several times: faults hide where one kind piles up. */
void apply_rewrites(Problem *problem, const Rewrite *rewrites, int count, int kinds, Random *random)
{
    static Problem before;
    for (; kinds > 0; kinds--) {
        Rewrite kind = rewrites[random_below(random, count)];
        int repeats = kind == scale_objective ? 1 : random_between(random, 1, 5);
        for (; repeats > 0 && problem->n + 3 <= MOST_VARIABLES && problem->m + 3 <= MOST_ROWS &&
               problem->term_count + 3 <= MOST_ROW_TERMS;
             repeats--) {
            before = *problem;
            kind(problem, random);
            if (problem->rounded || !is_well_posed(problem)) *problem = before;
        }
    }
}

void rewrite(Problem *problem, RewriteScope scope, Random *random)
{
    static const Rewrite for_mbqps[] = {
        complement,          scale_variable,    shift_variable, bounds_as_row,  shear,       free_copy,
        split_in_two,        linearise_product, huge_box,       scale_row,      repeat_rows, add_slack,
        add_equality_to_row, square_equality,   add_constant,   scale_objective};
    static const Rewrite for_all[] = {complement, scale_variable, shift_variable, bounds_as_row,
                                      huge_box,   scale_row,      add_constant,   scale_objective};
    if (scope != BEYOND_MBQPS)
        apply_rewrites(problem, for_mbqps, sizeof for_mbqps / sizeof *for_mbqps,
                       random_below(random, scope == WITHIN_MBQPS ? 7 : 2), random);
    if (scope != WITHIN_MBQPS) {
        rewrite_widely(problem, scope == OUT_OF_MBQPS, random);
        apply_rewrites(problem, for_all, sizeof for_all / sizeof *for_all, random_below(random, 3), random);
    }
    if (random_below(random, 4) == 0) use_decimals(problem, random);
    permute(problem, random);
}
