/* Complemented MIR cuts (Marchand and Wolsey, "Aggregation and mixed integer rounding to solve MIPs", 2001).
 * Start from one row of the model. For as long as its rounding cuts nothing off,
 * add another row so as to cancel the continuous variable that is farthest from its bounds. On networks with
 * fixed charges this finds the flow covers and path inequalities. */
#include "relax/lp/mir.h"

/* As in the paper. */
#define MOST_ROWS_COMBINED 6
/* A row whose slack is above this share of its largest coefficient is seldom cut off by rounding. */
#define MOST_SLACK 0.5

static double slack_of(const Mir *mir, int i)
{
    const Model *linear = mir->separation->linear;
    return smaller(mir->activity[i] - linear->row_lower[i], linear->row_upper[i] - mir->activity[i]);
}

/* The place in Aᵀ of the tightest row of xⱼ that is not in the combination yet, or −1. Of equally tight rows
 * the shortest wins, since it gives the sparser cut for less work. */
static int tightest_row(const Mir *mir, int j)
{
    const Model *linear = mir->separation->linear;
    int best = -1;
    double least = INFINITY;
    for (int k = linear->At.start[j]; k < linear->At.start[j + 1]; k++) {
        int i = linear->At.index[k];
        double looseness = slack_of(mir, i) + INTEGRALITY_TOLERANCE * sparse_row_length(&linear->A, i);
        if (mir->combination.value[linear->n + i] != 0 || looseness >= least) continue;
        best = k;
        least = looseness;
    }
    mir->separation->ticks += 8.0 * sparse_row_length(&linear->At, j);
    return best;
}

static bool cancel_farthest(Mir *mir, const double *distance)
{
    const Model *linear = mir->separation->linear;
    const Scatter *combination = &mir->combination;
    int farthest = -1;
    int entry = -1;
    for (int k = 0; k < combination->count; k++) {
        int j = combination->index[k];
        if (j >= linear->n || fabs(combination->value[j]) < SMALLEST_PIVOT) continue;
        if (distance[j] <= (farthest < 0 ? INTEGRALITY_TOLERANCE : distance[farthest])) continue;
        int candidate = tightest_row(mir, j);
        if (candidate < 0) continue;
        farthest = j;
        entry = candidate;
    }
    if (farthest >= 0)
        mir_add_row(mir, linear->At.index[entry], -combination->value[farthest] / linear->At.value[entry]);
    return farthest >= 0;
}

static void combine_from(Mir *mir, int i, const double *distance)
{
    mir_clear(mir);
    mir_add_row(mir, i, 1);
    for (int rows = 1; rows <= MOST_ROWS_COMBINED; rows++) {
        bool found = mir_separate(mir, 1, true);
        found |= mir_separate(mir, -1, true);
        if (found || !cancel_farthest(mir, distance)) return;
    }
}

static bool has_fractional_switch(const Separation *separation, int j)
{
    int below = separation->lifted->variable_lower[j].binary;
    int above = separation->lifted->variable_upper[j].binary;
    return (below >= 0 && is_fractional(separation, below)) ||
           (above >= 0 && is_fractional(separation, above));
}

/* A row must meet a fractional integer. One that merely counts integers is its own rounding. */
static bool is_promising(const Mir *mir, int i)
{
    const Separation *separation = mir->separation;
    const Sparse *A = &separation->lifted->model->A;
    bool fractional = false;
    bool counts = mir->is_integer[i];
    double largest = 0;
    for (int k = A->start[i]; k < A->start[i + 1]; k++) {
        fractional |=
            is_fractional_integer(separation, A->index[k]) || has_fractional_switch(separation, A->index[k]);
        counts &= fabs(A->value[k]) == 1;
        largest = larger(largest, fabs(A->value[k]));
    }
    return fractional && !counts && slack_of(mir, i) < MOST_SLACK * largest;
}

void separate_aggregations(Separation *separation)
{
    const Model *model = separation->lifted->model;
    Mir mir;
    double *distance = NEW(&separation->scratch, double, separation->linear->n);
    if (!mir_open(&mir, separation)) return;
    for (int j = 0; j < model->n; j++) distance[j] = is_integer(model, j) ? 0 : mir_distance(&mir, j);
    separation->ticks += 8 * model_size(model);
    for (int i = 0; i < model->m && !separation_is_over(separation); i++)
        if (is_promising(&mir, i)) combine_from(&mir, i, distance);
}
