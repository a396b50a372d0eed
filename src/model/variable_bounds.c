#include "model/variable_bounds.h"

#include <math.h>

/* The place in A of the row's only binary, or −1. */
static int only_binary(const Model *model, int i)
{
    int found = -1;
    for (int k = model->A.start[i]; k < model->A.start[i + 1]; k++) {
        if (!is_binary(model, model->A.index[k])) continue;
        if (found >= 0) return -1;
        found = k;
    }
    return found;
}

/* Reads the bounds off sign·(Ax)ᵢ ≤ rhs. A longer row counts only if its continuous terms are all at least
 * 0, so that leaving them out is exact. */
static void read_side(const Model *model, int i, int at_binary, double sign, const double *lower,
                      const double *upper, VariableBound *below, VariableBound *above)
{
    const Sparse *A = &model->A;
    double rhs = sign > 0 ? model->row_upper[i] : -model->row_lower[i];
    bool is_pair = sparse_row_length(A, i) == 2;
    if (isinf(rhs)) return;
    for (int k = A->start[i]; k < A->start[i + 1] && !is_pair; k++)
        if (k != at_binary && (sign * A->value[k] > 0 ? lower[A->index[k]] < 0 : upper[A->index[k]] > 0))
            return;
    for (int k = A->start[i]; k < A->start[i + 1]; k++) {
        double a = sign * A->value[k];
        VariableBound *bound = &(a > 0 ? above : below)[A->index[k]];
        if (k != at_binary && (is_pair || bound->binary < 0))
            *bound = (VariableBound){A->index[at_binary], rhs / a, -sign * A->value[at_binary] / a, i};
    }
}

void find_variable_bounds(const Model *model, const double *lower, const double *upper, VariableBound *below,
                          VariableBound *above)
{
    for (int j = 0; j < model->n; j++) below[j].binary = above[j].binary = -1;
    for (int i = 0; i < model->m; i++) {
        int at_binary = only_binary(model, i);
        if (at_binary < 0) continue;
        read_side(model, i, at_binary, 1, lower, upper, below, above);
        read_side(model, i, at_binary, -1, lower, upper, below, above);
    }
}

static bool is_zero_at(VariableBound bound, int binary, int value)
{
    return bound.binary == binary && bound.offset + bound.slope * value == 0;
}

int indicator_of(VariableBound below, VariableBound above, double lower, double upper, int *off)
{
    int binary = above.binary >= 0 ? above.binary : below.binary;
    for (*off = 0; binary >= 0 && *off <= 1; ++*off)
        if ((lower >= 0 || is_zero_at(below, binary, *off)) &&
            (upper <= 0 || is_zero_at(above, binary, *off)))
            return binary;
    return -1;
}
