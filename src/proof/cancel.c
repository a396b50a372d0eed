/* The `cancel` step. A variable of infinite range whose coefficient in a sum is a residue of rounding leaves
 * that sum without a bound. The checker can remove such a residue exactly, by adding a tiny multiple of an
 * equation. That moves it to the equation's other variables, so these must be able to bear it, or be
 * cancelled later.
 *
 * The order comes from peeling, as for a triangular matrix: an equation with one doubtful variable cancels it
 * last. */
#include "proof/proof.h"

/* A coefficient below this multiple of its own rounding error may be the error of the weights. */
#define RESIDUE_IN_ERRORS 1e7
/* Each lengthens the checker's numbers by the digits of one coefficient, and it allows 90,000. */
enum { MOST_CANCELS = 1000 };

typedef struct {
    bool *is_doubtful; /* n: until it has its equation */
    int *doubtful;     /* m: the number of those in each row */
    int *ready, count; /* the equations that have had just one */
} Peeling;

/* The checker cancels linear coefficients before it substitutes fixed variables, so there must be no
 * products. */
static bool is_linear(const Proof *proof)
{
    const Evidence *sum = &proof->sum;
    bool linear = model_is_linear(proof->model) && !has_quadratic_rows(proof->model) && sum->entries == 0 &&
                  sum->point.count + sum->diagonal.count == 0;
    for (int t = 0; linear && t < sum->count; t++) linear = sum->terms[t].second.kind == FACTOR_ONE;
    return linear;
}

static void count_doubtful(const Model *model, Peeling *peeling, int j, int change)
{
    peeling->is_doubtful[j] = change > 0;
    for (int k = model->At.start[j]; k < model->At.start[j + 1]; k++) {
        int i = model->At.index[k];
        peeling->doubtful[i] += change;
        if (change < 0 && peeling->doubtful[i] == 1) peeling->ready[peeling->count++] = i;
    }
}

/* Lists the pairs of a row and a variable, from the last to be cancelled to the first. */
static int peel(const Proof *proof, Peeling *peeling, Triplet *order)
{
    const Model *model = proof->model;
    for (int j = 0; j < model->n; j++) {
        Tally slope = proof->q.parabolas[j].linear;
        if (isinf(proof->upper[j] - proof->lower[j]) && fabs(slope.value) <= RESIDUE_IN_ERRORS * slope.error)
            count_doubtful(model, peeling, j, 1);
    }
    for (int i = 0; i < model->m; i++)
        if (peeling->doubtful[i] == 1) peeling->ready[peeling->count++] = i;
    int length = 0;
    for (int r = 0; r < peeling->count; r++) {
        int i = peeling->ready[r], k = model->A.start[i];
        if (peeling->doubtful[i] != 1 || model->row_lower[i] != model->row_upper[i]) continue;
        while (!peeling->is_doubtful[model->A.index[k]]) k++;
        order[length++] = (Triplet){i, model->A.index[k], model->A.value[k]};
        count_doubtful(model, peeling, model->A.index[k], -1);
    }
    return length;
}

void proof_cancel_residues(Proof *proof)
{
    const Model *model = proof->model;
    Leftover *q = &proof->q;
    if (proof->sum.count < 2 || !is_linear(proof) || !leftover_charge(q, 20 * model_size(model))) return;
    Arena scratch = budget_arena(q->budget);
    Peeling peeling = {NEW(&scratch, bool, model->n), NEW(&scratch, int, model->m),
                       NEW(&scratch, int, model->m), 0};
    Triplet *order = NEW(&scratch, Triplet, model->m);
    for (int r = scratch.failed ? 0 : peel(proof, &peeling, order);
         r-- > 0 && proof->cancel_count < MOST_CANCELS;)
        if (RESERVE(&proof->arena, proof->cancels, proof->cancel_capacity, proof->cancel_count + 1) &&
            leftover_cancel(q, order[r].column, order[r].row))
            proof->cancels[proof->cancel_count++] = order[r];
    proof->arena.failed |= scratch.failed;
    arena_free(&scratch);
}
