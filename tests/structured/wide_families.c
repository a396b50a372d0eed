/* The families of the wider class. All numbers are whole, the integers have few values, each product in a row
 * has an integer factor, and at most three continuous variables are nonzero at once: that is what
 * wide_oracle.c can enumerate. Products of continuous variables in rows come from wide_rewrites.c. */
#include "problem.h"

#include <string.h>

static int add_integer(Problem *problem, int lower, int upper)
{
    problem->integer[problem->n] = true;
    return add_continuous(problem, lower, upper);
}

static void add_integers(Problem *problem, int count, int widest, Random *random)
{
    for (; count > 0; count--) {
        int lower = random_below(random, 2) ? 0 : random_between(random, -6, 3);
        add_integer(problem, lower, lower + random_between(random, 1, widest));
    }
}

/* Some lack a bound, if `open`. */
static void add_reals(Problem *problem, int count, bool open, Random *random)
{
    for (; count > 0; count--) {
        int j = add_continuous(problem, -5 * random_below(random, 2), random_between(random, 1, 20));
        if (open && random_below(random, 2)) problem->upper[j] = INFINITY;
        if (open && random_below(random, 3) == 0) problem->lower[j] = -INFINITY;
    }
}

/* Linear, convex or neither. A variable with no bound nearly always gets a square. */
static void draw_objective(Problem *problem, Random *random)
{
    int kind = random_below(random, 3);
    if (kind == 1) add_convex_terms(problem, 0, random_between(random, 1, 4), random);
    for (int j = 0; j < problem->n; j++) {
        problem->c[j] = random_between(random, -20, 20);
        bool open = isinf(problem->upper[j] - problem->lower[j]);
        if (open && random_below(random, 8) > 0) problem->Q[j][j] += random_between(random, 1, 3);
        for (int k = 0; k <= j && kind == 2 && !open; k++)
            if (random_below(random, 2) && isfinite(problem->upper[k] - problem->lower[k]))
                problem->Q[k][j] = random_between(random, -6, 6);
    }
}

/* A row of any sense that holds at the planted point problem->x, or now and then just misses it. */
static void add_planted_row(Problem *problem, int products, Random *random)
{
    int i = problem->m, sense = random_below(random, 7);
    double *row = add_row(problem, 0, 0), side = random_below(random, 12) == 0;
    for (int j = 0; j < problem->n; j++) {
        row[j] = random_below(random, 3) ? random_between(random, -4, 4) : 0;
        side += row[j] * (double)problem->x[j];
    }
    for (; products > 0; products--) {
        int j = random_below(random, problem->n), k = random_below(random, problem->n),
            value = nonzero(random, 3);
        if (!is_whole(problem, j)) continue;
        add_row_term(problem, i, j, k, value);
        side += value * (double)(problem->x[j] * problem->x[k]);
    }
    problem->row_lower[i] = sense < 3 ? -INFINITY : sense == 6 ? side : side - random_below(random, 4);
    problem->row_upper[i] = sense == 3 || sense == 4 ? INFINITY
                            : sense == 6             ? side
                                                     : side + random_below(random, 4);
}

static void add_rows(Problem *problem, int count, int products, Random *random)
{
    for (int j = 0; j < problem->n; j++)
        problem->x[j] = fmax(problem->lower[j], fmin(random_between(random, -2, 4), problem->upper[j]));
    for (; count > 0; count--) add_planted_row(problem, products, random);
}

static void integer_program(Problem *problem, Random *random)
{
    add_integers(problem, random_between(random, 4, 6), 5, random);
    add_rows(problem, random_below(random, 4), 0, random);
}

static void wide_ranges(Problem *problem, Random *random)
{
    add_integers(problem, 3, 25, random);
    add_rows(problem, random_below(random, 3), random_below(random, 3), random);
}

static void mixed_integers(Problem *problem, Random *random)
{
    add_integers(problem, 3, 4, random);
    add_reals(problem, random_between(random, 1, 3), random_below(random, 2), random);
    add_rows(problem, random_between(random, 1, 3), random_below(random, 2) * 4, random);
}

static void integer_quadrics(Problem *problem, Random *random)
{
    add_integers(problem, random_between(random, 4, 6), 4, random);
    add_rows(problem, random_between(random, 1, 3), random_between(random, 1, 8), random);
}

static void binary_quadrics(Problem *problem, Random *random)
{
    for (int count = random_between(random, 8, 11); count > 0; count--) add_binary(problem);
    add_rows(problem, random_between(random, 1, 4), random_between(random, 1, 15), random);
}

/* Σ (aᵀx)² ≤ R, and sometimes ≤ t² for a further integer t ≥ 0: an ellipsoid or a second-order cone. */
static void ellipsoid(Problem *problem, Random *random)
{
    int n = random_between(random, 3, 4), i = problem->m;
    for (int j = 0; j < n; j++) add_integer(problem, -3, 3);
    add_row(problem, -INFINITY, random_between(random, 1, 60));
    for (int s = 0; s < n; s++) {
        int a[MOST_VARIABLES], dense = random_below(random, 2);
        for (int j = 0; j < n; j++) {
            a[j] = j == s ? 1 : dense * random_between(random, -2, 2);
            for (int k = 0; k <= j; k++) add_row_term(problem, i, k, j, (k == j ? 1 : 2) * a[j] * a[k]);
        }
    }
    if (random_below(random, 2)) {
        int t = add_integer(problem, -random_below(random, 2), 4);
        add_row_term(problem, i, t, random_below(random, 2) ? t : add_integer(problem, 0, 1),
                     -nonzero(random, 2) - 3);
        problem->row_upper[i] = 0;
    }
    add_rows(problem, random_below(random, 2), 0, random);
}

/* Patterns are cut some number of times each, to meet two demands. */
static void trim_loss(Problem *problem, Random *random)
{
    for (int d = 0; d < 2; d++) add_row(problem, random_between(random, 2, 12), INFINITY);
    for (int pattern = 0; pattern < 2; pattern++) {
        int times = add_integer(problem, 0, 5);
        double *width = add_row(problem, -INFINITY, random_between(random, 8, 14));
        for (int d = 0; d < 2; d++) {
            int pieces = add_integer(problem, 0, 3);
            width[pieces] = 3 + d;
            add_row_term(problem, d, times, pieces, 1);
        }
    }
}

/* Lines are opened, and run some number of times, to meet two demands. A count matters only as b·x, or is
 * held to x ≤ 3·b, or neither. */
static void line_planning(Problem *problem, Random *random)
{
    for (int d = 0; d < 2; d++) add_row(problem, random_between(random, 1, 9), INFINITY);
    for (int line = 0; line < 3; line++) {
        int b = add_binary(problem), kind = random_below(random, 8), lower = -(random_below(random, 12) == 0);
        int x = line == 0 ? add_continuous(problem, lower, 4) : add_integer(problem, lower, 4);
        for (int d = 0; d < 2; d++) add_row_term(problem, d, b, x, random_between(random, 1, 3));
        problem->c[b] = random_between(random, 0, 9);
        problem->c[x] = random_between(random, -1, 6);
        problem->Q[b][x] = random_between(random, -2, 4);
        if (kind == 7) problem->Q[0][x] += 2;
        if (kind > 2) continue;
        double *row = add_row(problem, -INFINITY, kind == 0);
        row[x] = 1, row[b] = -3;
    }
}

static void indicators(Problem *problem, Random *random)
{
    for (int b = 0; b < 4; b++) add_binary(problem);
    add_integers(problem, random_below(random, 2), 3, random);
    add_reals(problem, random_between(random, 1, 3), true, random);
    for (int rows = random_between(random, 2, 5); rows > 0; rows--) {
        add_rows(problem, 1, 0, random);
        problem->condition[problem->m - 1] = nonzero(random, 4);
    }
    add_rows(problem, random_below(random, 2), 0, random);
}

/* One SOS2, or two SOS1 that may share members. */
static void ordered_sets(Problem *problem, Random *random)
{
    int type = random_between(random, 1, 2), members = random_between(random, 4, 6);
    add_integers(problem, 2, 2, random);
    add_reals(problem, members, random_below(random, 2), random);
    for (int s = 0; s < 3 - type; s++) {
        Set *set = &problem->sets[problem->set_count++];
        int first = s == 0 ? random_between(random, 1, 2) : problem->n - 3,
            end = s == 0 && type == 1 ? problem->n - 2 : problem->n;
        *set = (Set){.type = type};
        for (int j = first; j < end; j++) set->member[set->size++] = j;
        random_shuffle(random, set->member, set->size);
    }
    add_reals(problem, random_below(random, 2), false, random);
    add_rows(problem, random_between(random, 1, 2), 0, random);
}

static void semi_continuous(Problem *problem, Random *random)
{
    problem->semi[add_integer(problem, random_between(random, 1, 3), 4)] = true;
    add_integers(problem, 1, 3, random);
    for (int count = random_between(random, 2, 3); count > 0; count--) {
        int lower = random_between(random, -8, 6);
        problem->semi[add_continuous(
            problem, lower, random_below(random, 4) ? lower + random_below(random, 9) : INFINITY)] = true;
    }
    add_rows(problem, random_between(random, 1, 2), random_below(random, 2) * 2, random);
}

const char *draw_wide_problem(Problem *problem, int family, Random *random)
{
    static const struct {
        const char *name;
        void (*draw)(Problem *problem, Random *random);
    } families[WIDE_FAMILIES] = {{"integer program", integer_program},
                                 {"wide ranges", wide_ranges},
                                 {"mixed integers", mixed_integers},
                                 {"integer quadrics", integer_quadrics},
                                 {"binary quadrics", binary_quadrics},
                                 {"ellipsoid", ellipsoid},
                                 {"trim loss", trim_loss},
                                 {"indicators", indicators},
                                 {"ordered sets", ordered_sets},
                                 {"semi-continuous", semi_continuous},
                                 {"line planning", line_planning}};
    memset(problem, 0, sizeof *problem);
    families[family].draw(problem, random);
    if (families[family].draw != line_planning) draw_objective(problem, random);
    return families[family].name;
}
