#include "heuristics/subsystem/arrangement.h"

#include "base/tolerances.h"
#include "linalg/vector.h"

/* A step looks at this many vertices on each side; and one step in MOST_VERTICES at that many, which carries
 * it across a cluster of hyperplanes that nearly meet in one point. */
enum { NEAR_VERTICES = 4, MOST_VERTICES = 128 };
/* Rounding errors grow with every pivot, so the tableau is made afresh after so many for each dimension. */
#define PIVOTS_PER_DIMENSION 30

typedef struct {
    double distance;
    int i;
} Crossing;

/* The nearest crossings on one side of the vertex, in order. */
typedef struct {
    Crossing at[MOST_VERTICES];
    int count;
    double reach; /* a farther one would not get in */
} Crossings;

static double *line_of(const Arrangement *arrangement, int k)
{
    return arrangement->tableau + (size_t)k * (size_t)arrangement->m;
}

Arrangement arrangement_new(Arena *arena, int m, int d)
{
    size_t size = (size_t)(d + 1) * (size_t)m;
    return (Arrangement){m,
                         d,
                         NEW(arena, double, m),
                         NEW(arena, double, size),
                         NEW(arena, double, size),
                         .tight = NEW(arena, int, d)};
}

/* sᵢ replaces tₖ as a coordinate. */
static void pivot(Arrangement *arrangement, int k, int i, const Budget *budget)
{
    int m = arrangement->m;
    double *leaving = line_of(arrangement, k), scale = 1 / leaving[i];
    for (int r = 0; r < m; r++) leaving[r] *= scale;
    leaving[i] = 1;
    for (int l = 0; l <= arrangement->d; l++) {
        double *line = line_of(arrangement, l);
        if (l != k && line[i] != 0) vector_add(m, -line[i], leaving, line);
    }
    arrangement->tight[k] = i;
    arrangement->pivots++;
    budget_charge(budget, (0.5 * m + 10) * (arrangement->d + 2));
}

/* Pivots from x = 0 to the vertex of the tight half-spaces, each on its largest entry. */
static void refresh(Arrangement *arrangement, const Budget *budget)
{
    int m = arrangement->m, d = arrangement->d;
    vector_copy((d + 1) * m, arrangement->given, arrangement->tableau);
    for (int k = 0; k < d; k++) {
        const double *line = line_of(arrangement, k);
        int *tight = arrangement->tight, best = k;
        for (int l = k; l < d; l++)
            if (fabs(line[tight[l]]) > fabs(line[tight[best]])) best = l;
        int i = tight[best];
        tight[best] = tight[k];
        pivot(arrangement, k, fabs(line[i]) > LAST_RESORT_PIVOT ? i : k, budget);
    }
    arrangement->pivots = 0;
    arrangement->broken = 0;
    for (int i = 0; i < m; i++) arrangement->broken += arrangement->value[i] < 0 ? arrangement->weight[i] : 0;
}

void arrangement_start(Arrangement *arrangement, const Budget *budget)
{
    arrangement->value = line_of(arrangement, arrangement->d);
    for (int k = 0; k < arrangement->d; k++) arrangement->tight[k] = k;
    refresh(arrangement, budget);
}

static void insert(Crossings *side, Crossing crossing, int most)
{
    int t = side->count < most ? side->count++ : most - 1;
    for (; t > 0 && side->at[t - 1].distance > crossing.distance; t--) side->at[t] = side->at[t - 1];
    side->at[t] = crossing;
    if (side->count == most) side->reach = side->at[most - 1].distance;
}

/* Side 0 is tₖ > 0. */
static void find_crossings(const Arrangement *arrangement, int k, int most, Crossings sides[2],
                           const Budget *budget)
{
    const double *slope = line_of(arrangement, k), *value = arrangement->value;
    double reach = INFINITY;
    int inserted = 0;
    for (int s = 0; s < 2; s++) sides[s].count = 0, sides[s].reach = INFINITY;
    for (int i = arrangement->d; i < arrangement->m; i++) {
        if (!(fabs(value[i]) < reach * fabs(slope[i]))) continue;
        if (fabs(slope[i]) < SMALLEST_PIVOT || i == arrangement->tight[k]) continue;
        Crossings *side = &sides[(value[i] < 0) == (slope[i] < 0)];
        double distance = fabs(value[i] / slope[i]);
        if (distance < side->reach) insert(side, (Crossing){distance, i}, most);
        reach = larger(sides[0].reach, sides[1].reach);
        inserted++;
    }
    budget_charge(budget, 300 + 1.5 * arrangement->m + (30.0 + most) * inserted);
}

void arrangement_step(Arrangement *arrangement, double temperature, Random *random, const Budget *budget)
{
    int k = random_below(random, arrangement->d), chosen = -1;
    Crossings sides[2];
    find_crossings(arrangement, k, random_below(random, MOST_VERTICES) ? NEAR_VERTICES : MOST_VERTICES, sides,
                   budget);

    /* The least of change + T·ln(−ln u) is a draw with probabilities in proportion to exp(−change/T). */
    double chosen_change = 0, least = temperature * log(-log(1 - random_uniform(random)));
    for (int s = 0; s < 2; s++) {
        double change = s == 1 ? arrangement->weight[arrangement->tight[k]] : 0;
        for (int t = 0; t < sides[s].count; t++) {
            int i = sides[s].at[t].i;
            bool mends = arrangement->value[i] < 0;
            if (mends) change -= arrangement->weight[i];
            double key = change + temperature * log(-log(1 - random_uniform(random)));
            if (key < least) least = key, chosen = i, chosen_change = change;
            if (!mends) change += arrangement->weight[i];
        }
    }
    budget_charge(budget, 40.0 * (sides[0].count + sides[1].count));
    if (chosen < 0) return;
    pivot(arrangement, k, chosen, budget);
    arrangement->broken += chosen_change;
    if (arrangement->pivots > PIVOTS_PER_DIMENSION * arrangement->d) refresh(arrangement, budget);
}
