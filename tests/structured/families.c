/* The families. All numbers are whole, the binaries have few feasible assignments, and once they are fixed
 * the free continuous variables fall into blocks of at most three: that is what oracle.c can enumerate. */
#include "problem.h"

#include <string.h>

/* Adds binaries with random costs and products among them, and returns the first. */
static int add_binaries(Problem *problem, int count, Random *random)
{
    static const double densities[] = {0, 0.1, 0.3, 0.8};
    double density = densities[random_below(random, 4)];
    int first = problem->n, spread = random_below(random, 4) == 0 ? 4 : 1;
    for (int j = first; j < first + count; j++) {
        problem->c[add_binary(problem)] = random_between(random, -20, 20);
        for (int k = first; k < j; k++) {
            if (!random_chance(random, density)) continue;
            problem->Q[k][j] = nonzero(random, 20);
            problem->Q[k][j] *= ten_to_the(random_below(random, spread));
        }
    }
    return first;
}

/* lower ≤ the sum of `count` variables, `stride` apart ≤ upper */
static void add_sum(Problem *problem, int first, int count, int stride, double lower, double upper)
{
    double *row = add_row(problem, lower, upper);
    for (int k = 0; k < count; k++) row[first + k * stride] = 1;
}

static void assignment(Problem *problem, Random *random)
{
    int size = random_between(random, 4, 6), first = add_binaries(problem, size * size, random);
    for (int k = 0; k < size; k++) {
        add_sum(problem, first + k * size, size, 1, 1, 1);
        add_sum(problem, first + k, size, size, 1, 1);
    }
}

static void one_hot(Problem *problem, Random *random)
{
    int size = random_between(random, 3, 5), groups = random_between(random, 4, 11 - size);
    int first = add_binaries(problem, size * groups, random);
    for (int g = 0; g < groups; g++) add_sum(problem, first + g * size, size, 1, 1, 1);
}

static void cardinality(Problem *problem, Random *random)
{
    int n = random_between(random, 12, 40), first = add_binaries(problem, n, random);
    int k = random_between(random, 2, n > 26 ? 3 : n > 16 ? 4 : 7);
    add_sum(problem, first, n, 1, random_below(random, 2) ? k : -INFINITY, k);
}

/* Some have weights that differ in their seventh digit only. */
static void knapsack(Problem *problem, Random *random)
{
    int n = random_between(random, 12, 22), first = add_binaries(problem, n, random);
    for (int j = first; j < first + n; j++) problem->c[j] -= 20;
    for (int rows = random_between(random, 1, 3); rows > 0; rows--) {
        double base = random_below(random, 4) == 0 ? 1e6 : 0;
        double *row = add_row(problem, -INFINITY, 4 * base + random_between(random, 40, 70));
        for (int j = first; j < first + n; j++) row[j] = base + random_between(random, 3, 30);
    }
}

static void equality_knapsack(Problem *problem, Random *random)
{
    int n = random_between(random, 12, 16), first = add_binaries(problem, n, random);
    int most = (int)ten_to_the(random_between(random, 1, 8));
    double *row = add_row(problem, 0, 0), side = 0;
    for (int j = first; j < first + n; j++) {
        row[j] = random_between(random, 1, most);
        side += row[j] * random_below(random, 2);
    }
    problem->row_lower[problem->m - 1] = problem->row_upper[problem->m - 1] = side;
}

static void max_cut(Problem *problem, Random *random)
{
    int n = random_between(random, 12, 15), degree = random_between(random, 2, n);
    bool weighted = random_below(random, 2);
    for (int j = 0; j < n; j++) {
        add_binary(problem);
        for (int k = 0; k < j; k++) {
            if (random_below(random, n) >= degree) continue;
            int weight = weighted ? nonzero(random, 10) : 1;
            problem->Q[k][j] = 2 * weight;
            problem->c[j] -= weight;
            problem->c[k] -= weight;
        }
    }
}

static void packing(Problem *problem, Random *random)
{
    int n = random_between(random, 12, 30), first = add_binaries(problem, n, random);
    for (int j = 0; j < n; j++) {
        problem->c[first + j] -= 20;
        double *row = add_row(problem, -INFINITY, 1);
        row[first + j] = 1;
        for (int k = random_between(random, 1, n / 4); k > 0; k--) row[first + random_below(random, n)] = 1;
    }
}

/* Three literals each, of which one holds at a planted point. */
static void clauses(Problem *problem, Random *random)
{
    int n = random_between(random, 12, 22), first = add_binaries(problem, n, random);
    uint64_t planted = random_bits(random);
    for (int count = 2 * n + random_below(random, n); count > 0; count--) {
        double *row = add_row(problem, 1, INFINITY);
        for (int k = 0; k < 3; k++) {
            int j = random_below(random, n);
            if (row[first + j] != 0) continue;
            bool positive = k == 0 ? planted >> j & 1 : random_below(random, 2);
            row[first + j] = positive ? 1 : -1;
            problem->row_lower[problem->m - 1] -= !positive;
        }
    }
}

/* Set covering with weights that agree to twelve digits. */
static void huge_weights(Problem *problem, Random *random)
{
    int n = random_between(random, 12, 15);
    double unit = ten_to_the(random_between(random, 6, 13));
    for (int j = 0; j < n; j++) {
        problem->c[add_binary(problem)] = unit * random_between(random, 1, 2);
        problem->c[j] += random_below(random, 50);
    }
    for (int i = 0; i < 2 * n; i++) {
        double *row = add_row(problem, 1, INFINITY);
        for (int k = 0; k < 3; k++) row[random_below(random, n)] = 1;
    }
}

/* Each of four demands has three sources x ≤ M·b. */
static void fixed_charge(Problem *problem, Random *random)
{
    double M = ten_to_the(random_between(random, 3, 9));
    int b = add_binaries(problem, 12, random);
    bool squares = random_below(random, 2);
    for (int demand = 0; demand < 4; demand++) {
        int first = problem->n;
        for (int k = 0; k < 3; k++, b++) {
            int x = add_continuous(problem, 0, random_below(random, 2) ? INFINITY : 20 + 10 * k);
            problem->c[b] += 25;
            problem->c[x] = random_between(random, 1, 9);
            problem->Q[x][x] = squares ? random_below(random, 3) : 0;
            double *row = add_row(problem, -INFINITY, 0);
            row[x] = 1;
            row[b] = -M;
        }
        double need = random_between(random, 1, 60);
        add_sum(problem, first, 3, 1, need, random_below(random, 2) ? need : INFINITY);
    }
}

void add_convex_terms(Problem *problem, int first, int squares, Random *random)
{
    for (; squares > 0; squares--) {
        int factor[MOST_VARIABLES];
        for (int j = first; j < problem->n; j++) {
            factor[j] = random_between(random, -3, 3);
            for (int k = first; k <= j; k++) problem->Q[k][j] += (k == j ? 1 : 2) * factor[j] * factor[k];
        }
    }
}

/* Each of three points in the plane must meet at least one of four inequalities aᵀx ≤ u + M·(1 − b). */
static void disjunctions(Problem *problem, Random *random)
{
    double M = ten_to_the(random_between(random, 3, 9));
    int b = add_binaries(problem, 12, random);
    for (int point = 0; point < 3; point++) {
        int first = problem->n;
        for (int k = 0; k < 2; k++) {
            int lower = random_between(random, -20, 0);
            problem->c[add_continuous(problem, lower, lower + 20)] = random_between(random, -30, 30);
        }
        add_convex_terms(problem, first, random_below(random, 3), random);
        add_sum(problem, b, 4, 1, 1, random_below(random, 2) ? 1 : INFINITY);
        for (int k = 0; k < 4; k++) {
            double *row = add_row(problem, -INFINITY, M + random_between(random, -20, 10));
            row[first] = nonzero(random, 5);
            row[first + 1] = random_between(random, -5, 5);
            row[b++] = M;
        }
    }
}

/* Two or three bounded continuous variables with a few rows, tied to three of the first twelve binaries. The
 * rows hold at a planted point, and some repeat an earlier equality. */
static void add_block(Problem *problem, bool convex, Random *random)
{
    int first = problem->n, size = random_between(random, 2, 3), tied = random_below(random, 10);
    double planted[MOST_VARIABLES] = {0};
    for (int j = first; j < first + size; j++) {
        int range = random_below(random, 2) ? 5 : 100, lower = -range * random_below(random, 2);
        problem->c[add_continuous(problem, lower, range)] = random_between(random, -30, 30);
        planted[j] = random_between(random, 0, 5);
        problem->Q[tied + random_below(random, 3)][j] = random_between(random, -15, 15);
        for (int k = first; k <= j && !convex; k++) problem->Q[k][j] = random_between(random, -6, 6);
    }
    if (convex) add_convex_terms(problem, first, random_below(random, size + 1), random);
    for (int rows = random_below(random, 3); rows > 0; rows--) {
        int i = problem->m;
        double *row = add_row(problem, -INFINITY, 0);
        row[tied + random_below(random, 3)] = random_between(random, -5, 5);
        for (int j = first; j < first + size; j++) {
            row[j] = random_between(random, -4, 4);
            problem->row_upper[i] += row[j] * planted[j];
        }
        if (random_below(random, 3) == 0) problem->row_lower[i] = problem->row_upper[i];
    }
}

static void nonconvex_blocks(Problem *problem, Random *random)
{
    add_binaries(problem, 12, random);
    add_sum(problem, 0, 12, 1, -INFINITY, random_between(random, 2, 5));
    for (int blocks = random_between(random, 1, 2); blocks > 0; blocks--) add_block(problem, false, random);
}

/* min ‖Xβ − y‖² with at most three nonzeros, −M·b ≤ β ≤ M·b. Some columns of X differ in one entry only. */
static void best_subset(Problem *problem, Random *random)
{
    enum { COLUMNS = 12, SAMPLES = 8 };
    int X[COLUMNS + 1][SAMPLES], most = random_below(random, 2) ? 5 : 40;
    double M = ten_to_the(random_between(random, 3, 6));
    for (int j = 0; j <= COLUMNS; j++) {
        for (int s = 0; s < SAMPLES; s++) X[j][s] = random_between(random, -most, most);
        if (j == 0 || j == COLUMNS || random_below(random, 2)) continue;
        memcpy(X[j], X[random_below(random, j)], sizeof X[j]);
        X[j][random_below(random, SAMPLES)]++;
    }
    const int *y = X[COLUMNS];
    bool boxed = random_below(random, 2);
    if (random_below(random, 2)) add_binaries(problem, COLUMNS, random);
    while (problem->n < COLUMNS) add_binary(problem);
    add_sum(problem, 0, COLUMNS, 1, -INFINITY, random_between(random, 2, 3));
    for (int j = 0; j < COLUMNS; j++) {
        int beta = add_continuous(problem, boxed ? -M : -INFINITY, boxed ? M : INFINITY);
        for (int sign = -1; sign <= 1; sign += 2) {
            double *row = add_row(problem, -INFINITY, 0);
            row[beta] = sign;
            row[j] = -M;
        }
        for (int s = 0; s < SAMPLES; s++) {
            problem->c[beta] -= 2 * X[j][s] * y[s];
            for (int k = 0; k <= j; k++)
                problem->Q[COLUMNS + k][beta] += (k == j ? 1 : 2) * X[j][s] * X[k][s];
        }
    }
    for (int s = 0; s < SAMPLES; s++) problem->c0 += y[s] * y[s];
}

/* The rows leave the ray (x, y) = t·(p, q), and z bounded. Along it f is flat, rises or falls, and the slope
 * may depend on a binary; so some of these models are unbounded, and the others only look it. */
static void rays(Problem *problem, Random *random)
{
    add_binaries(problem, 12, random);
    add_sum(problem, 0, 12, 1, -INFINITY, random_between(random, 2, 5));
    int x = add_continuous(problem, random_below(random, 4) ? 0 : -INFINITY, INFINITY);
    int y = add_continuous(problem, random_below(random, 2) ? -3 : -INFINITY, INFINITY);
    int z = add_continuous(problem, -5, 5), b = random_below(random, 12);
    int p = random_between(random, 1, 3), q = random_between(random, 1, 3);
    double *row = add_row(problem, -2, random_below(random, 2) ? -2 : 4);
    row[x] = q, row[y] = -p, row[z] = 1, row[random_below(random, 12)] = 1;

    /* Terms in q·x − p·y are constant along the ray. */
    int linear = random_between(random, -5, 5), with_binary = random_between(random, -5, 5);
    int square = random_between(random, -1, 2);
    problem->c[x] = linear * q, problem->c[y] = -linear * p;
    problem->Q[b][x] = with_binary * q, problem->Q[b][y] = -with_binary * p;
    problem->Q[x][x] = square * q * q, problem->Q[x][y] = -2 * square * p * q;
    problem->Q[y][y] = square * p * p, problem->Q[z][z] = random_between(random, -2, 2);
    switch (random_below(random, 6)) {
    case 0: problem->c[x] += 1; break;
    case 1: problem->c[x] -= 1; break;
    case 2: problem->Q[x][x] -= 1; break;
    case 3: problem->Q[b][x] -= random_between(random, 1, 2), problem->c[x] += 1; break;
    default: break;
    }
}

/* A conflict that takes some search to find; a third of these models just avoid it. */
static void conflicts(Problem *problem, Random *random)
{
    int relief = random_below(random, 3) == 0, kind = random_below(random, 3);
    if (kind == 0) { /* more pigeons than holes */
        int holes = random_between(random, 3, 4), pigeons = holes + 1;
        add_binaries(problem, pigeons * holes, random);
        for (int k = 0; k < pigeons; k++) add_sum(problem, k * holes, holes, 1, 1, INFINITY);
        for (int k = 0; k < holes; k++) add_sum(problem, k, pigeons, holes, -INFINITY, 1 + (k == 0) * relief);
    } else if (kind == 1) { /* even weights with an odd sum */
        add_binaries(problem, 12, random);
        double *row = add_row(problem, 41 + relief, 41 + relief);
        for (int j = 0; j < 12; j++) row[j] = 2 * random_between(random, 1, 9);
    } else { /* a cycle of differences of free variables, whose sum the binaries cannot make up */
        add_binaries(problem, 12, random);
        add_sum(problem, 0, 12, 1, -INFINITY, 2 + relief);
        for (int k = 0; k < 3; k++) {
            add_continuous(problem, -INFINITY, INFINITY);
            double *row = add_row(problem, 1, INFINITY);
            row[12 + k] = 1, row[12 + (k + 1) % 3] = -1, row[2 * k] = row[2 * k + 1] = 1;
        }
    }
}

/* Each item joins one of three clusters, which are alike but for a rare extra cost or smaller room. */
static void clusters(Problem *problem, Random *random)
{
    enum { CLUSTERS = 3 };
    int items = random_between(random, 6, 8), weight[8], total = 0;
    for (int item = 0; item < items; item++) {
        for (int c = 0; c < CLUSTERS; c++) add_binary(problem);
        add_sum(problem, item * CLUSTERS, CLUSTERS, 1, 1, 1);
        total += weight[item] = random_between(random, 1, 4);
        for (int other = 0; other < item; other++) {
            int cost = random_between(random, -3, 6);
            for (int c = 0; c < CLUSTERS; c++) problem->Q[other * CLUSTERS + c][item * CLUSTERS + c] = cost;
        }
    }
    for (int c = 0; c < CLUSTERS; c++) {
        int capacity = total / CLUSTERS + 2 - (random_below(random, 10) == 0);
        double *row = add_row(problem, -INFINITY, capacity);
        for (int item = 0; item < items; item++) row[item * CLUSTERS + c] = weight[item];
    }
    if (random_below(random, 4) == 0) problem->c[random_below(random, problem->n)] = nonzero(random, 3);
}

/* Each day needs one or two of three workers, some pairs of shifts conflict, and each worker's load is
 * squared. */
static void roster(Problem *problem, Random *random)
{
    enum { WORKERS = 3, DAYS = 6, SHIFTS = WORKERS * DAYS };
    for (int j = 0; j < SHIFTS; j++) problem->c[add_binary(problem)] = random_below(random, 10);
    for (int day = 0; day < DAYS; day++)
        add_sum(problem, day, WORKERS, DAYS, 1, random_between(random, 1, 2));
    for (int pairs = random_between(random, 8, 20); pairs > 0; pairs--) {
        double *row = add_row(problem, -INFINITY, 1);
        for (int k = 0; k < 2; k++) row[random_below(random, SHIFTS)] = 1;
    }
    for (int worker = 0; worker < WORKERS; worker++) {
        int load = add_continuous(problem, -INFINITY, INFINITY), target = random_below(random, 4);
        problem->Q[load][load] = random_between(random, 1, 6);
        double *row = add_row(problem, target, target);
        row[load] = random_below(random, 4) ? -1 : -2;
        for (int day = 0; day < DAYS; day++) row[worker * DAYS + day] = random_between(random, 1, 2);
    }
}

/* Six items over two periods, with stock between them, and a limit on the set-ups of the second. */
static void lot_sizing(Problem *problem, Random *random)
{
    int b = add_binaries(problem, 12, random);
    add_sum(problem, b + 1, 6, 2, -INFINITY, random_between(random, 2, 6));
    for (int item = 0; item < 6; item++) {
        int stock = add_continuous(problem, random_below(random, 2), random_below(random, 2) ? INFINITY : 15);
        problem->c[stock] = random_between(random, 1, 4);
        for (int period = 0; period < 2; period++, b++) {
            int x = add_continuous(problem, 0, INFINITY), demand = random_between(random, -2, 20);
            problem->c[b] += 30;
            problem->c[x] = random_below(random, 5);
            double *row = add_row(problem, -INFINITY, 0);
            row[x] = 1, row[b] = -random_between(random, 25, 200);
            row = add_row(problem, period == 0 ? demand : demand + 3, period == 0 ? demand : INFINITY);
            if (period == 1 && random_below(random, 4)) problem->row_upper[problem->m - 1] = demand + 3;
            row[x] = 1, row[stock] = period == 0 ? -1 : 1;
        }
    }
}

/* Equalities with a slack in bits. Some encodings have a gap, a negative weight, or costs out of proportion.
 */
static void encoded_slacks(Problem *problem, Random *random)
{
    int n = random_between(random, 6, 8), first = add_binaries(problem, n, random);
    for (int rows = random_between(random, 1, 2); rows > 0; rows--) {
        int unit = random_between(random, 1, 2), price = random_below(random, 2) ? nonzero(random, 3) : 0;
        double side = unit * random_between(random, 0, 12), *row = add_row(problem, side, side);
        for (int j = first; j < first + n; j++)
            row[j] = (random_below(random, 20) ? unit : 1) * random_between(random, -3, 6);
        for (int bit = 0; bit < 4; bit++) {
            int j = add_binary(problem), weight = bit < 3 ? 1 << bit : random_between(random, 1, 10);
            row[j] = unit * (random_below(random, 5) ? weight : -weight);
            problem->c[j] = price * row[j] + (random_below(random, 10) == 0);
        }
    }
}

/* Groups that pay for choosing alike, as in graph partitioning. Some may be empty. */
static void partition(Problem *problem, Random *random)
{
    int size = random_between(random, 2, 3), groups = random_between(random, 5, 7);
    for (int g = 0; g < groups; g++) {
        for (int k = 0; k < size; k++) problem->c[add_binary(problem)] = random_below(random, 4) == 0;
        add_sum(problem, g * size, size, 1, random_below(random, 4) ? 1 : -INFINITY, 1);
        for (int h = 0; h < g; h++) {
            int weight = random_between(random, -4, 1), apart = random_below(random, 4) == 0;
            for (int k = 0; k < size * size; k++)
                problem->Q[h * size + k / size][g * size + k % size] = k / size == k % size ? weight : apart;
        }
    }
    if (random_below(random, 2)) add_sum(problem, 0, groups, size, 1, groups - 2);
}

/* A weighted stable set, in which some variables are complemented. */
static void stable_set(Problem *problem, Random *random)
{
    int n = random_between(random, 14, 22), heaviest = random_below(random, 2) ? 1 : 30;
    for (int j = 0; j < n; j++) problem->c[add_binary(problem)] = nonzero(random, heaviest);
    for (int edges = random_between(random, 3 * n, 4 * n); edges > 0; edges--) {
        int j = random_below(random, n), k = (j + random_between(random, 1, n - 1)) % n;
        double *row = add_row(problem, -INFINITY, 1 - (problem->c[j] > 0) - (problem->c[k] > 0));
        row[j] = problem->c[j] > 0 ? -1 : 1;
        row[k] = problem->c[k] > 0 ? -1 : 1;
    }
}

/* Units whose output p is squared as the shortfall y = p − M·b, and rewards t = z for pairs of them, where z
 * is bounded only by its two binaries, from above. */
static void commitment(Problem *problem, Random *random)
{
    add_binaries(problem, 12, random);
    add_sum(problem, 0, 12, 1, 2, random_between(random, 3, 5));
    for (int b = 0; b < 4; b++) {
        int M = random_between(random, 5, 30), p = add_continuous(problem, 0, M);
        int y = add_continuous(problem, -INFINITY, 0);
        problem->Q[y][y] = random_between(random, 1, 3);
        problem->c[p] = random_between(random, -9, 9);
        double *row = add_row(problem, 0, 0);
        row[p] = 1, row[y] = -1, row[b] = -M;
        row = add_row(problem, 0, INFINITY);
        row[p] = 1, row[b] = -random_between(random, 1, 4), row[4 + b] = random_below(random, 3);

        int z = add_continuous(problem, -INFINITY, INFINITY),
            t = add_continuous(problem, -INFINITY, INFINITY);
        problem->c[t] = random_between(random, -30, 0);
        row = add_row(problem, 0, 0);
        row[t] = 1, row[z] = -1, row[8 + b] = random_below(random, 3);
        for (int k = 0; k < 2; k++) {
            row = add_row(problem, -INFINITY, random_below(random, 2));
            row[z] = random_between(random, 1, 2), row[random_below(random, 12)] = nonzero(random, 2);
        }
    }
}

const char *draw_problem(Problem *problem, int family, Random *random)
{
    static const struct {
        const char *name;
        void (*draw)(Problem *problem, Random *random);
    } families[FAMILIES] = {{"assignment", assignment},
                            {"one-hot", one_hot},
                            {"cardinality", cardinality},
                            {"knapsack", knapsack},
                            {"equality knapsack", equality_knapsack},
                            {"max-cut", max_cut},
                            {"packing", packing},
                            {"clauses", clauses},
                            {"huge weights", huge_weights},
                            {"fixed charge", fixed_charge},
                            {"disjunctions", disjunctions},
                            {"nonconvex blocks", nonconvex_blocks},
                            {"best subset", best_subset},
                            {"rays", rays},
                            {"conflicts", conflicts},
                            {"clusters", clusters},
                            {"roster", roster},
                            {"lot sizing", lot_sizing},
                            {"commitment", commitment},
                            {"encoded slacks", encoded_slacks},
                            {"partition", partition},
                            {"stable set", stable_set}};
    memset(problem, 0, sizeof *problem);
    families[family].draw(problem, random);
    if (problem->binary[problem->n - 1] && random_below(random, 3) == 0)
        add_block(problem, random_below(random, 2), random);
    return families[family].name;
}
