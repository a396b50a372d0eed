/* Gomory's mixed-integer cuts (Gomory, 1960). Each is the mixed-integer rounding of the tableau row of a
 * fractional basic variable. The row is summed afresh from the LP's rows, so an inaccurate B⁻¹ can weaken
 * the cut but not make it wrong. */
#include "relax/lp/mir.h"

#include "base/sort.h"

/* Only the most fractional integers are tried, since each costs a solve with the basis. */
#define MOST_ROWS 100

static void round_tableau_row(Mir *mir, int j, double *multipliers)
{
    Separation *separation = mir->separation;
    Simplex *lp = separation->pool->lp;
    if (simplex_tableau_multipliers(lp, j, &separation->budget, multipliers)) return;
    mir_clear(mir); /* leaving out a row whose multiplier is noise never makes the cut wrong */
    for (int i = 0; i < simplex_row_count(lp); i++)
        if (fabs(multipliers[i]) > RESIDUE_SHARE) mir_add_row(mir, i, multipliers[i]);
    mir_separate(mir, 1, false);
}

void separate_gomory(Separation *separation)
{
    int n = separation->lifted->model->n;
    Mir mir;
    double *multipliers = NEW(&separation->scratch, double, simplex_row_count(separation->pool->lp));
    double *key = NEW(&separation->scratch, double, n);
    int *order = NEW(&separation->scratch, int, n);
    if (!mir_open(&mir, separation)) return;
    int count = 0;
    for (int j = 0; j < n; j++) {
        key[j] = fabs(separation->x[j] - floor(separation->x[j]) - 0.5);
        if (is_fractional_integer(separation, j)) order[count++] = j;
    }
    sort_by_key(order, count, key);
    for (int k = 0; k < smaller_int(count, MOST_ROWS) && !separation_is_over(separation); k++)
        round_tableau_row(&mir, order[k], multipliers);
}
