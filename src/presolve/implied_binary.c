/* Implied integer detection (Achterberg, Bixby, Gu, Rothberg and Weninger, 2020), for continuous variables in
 * [0, 1]. Once the integers are set, an integral row confines such a variable to an interval with whole ends.
 * So it is 0 or 1 if one such row is an equality, which is the primal argument. And some optimum has it at 0
 * or 1 if all its rows are integral and f is concave in it, which is the dual one. */
#include "presolve/presolver.h"

static bool is_implied_binary(const Model *model, int j, const Budget *budget)
{
    double lower = model->lower[j], upper = model->upper[j];
    if (lower < -FEASIBILITY_TOLERANCE || upper > 1 + FEASIBILITY_TOLERANCE) return false;
    bool at_an_end = lower == 0 && upper == 1 && model->H_diagonal[j] <= 0;
    const Sparse *At = &model->At;
    for (int k = At->start[j]; k < At->start[j + 1]; k++) {
        int i = At->index[k];
        bool equality = model->row_lower[i] == model->row_upper[i];
        if (!at_an_end && !equality) continue;
        int length = sparse_row_length(&model->A, i);
        bool integral = length <= LONGEST_INTEGRAL_ROW && row_is_integral(model, i, j, At->value[k]);
        budget_charge(budget, integral ? 5.0 * length : 20);
        if (integral && equality) return lower <= 0 && upper >= 1;
        at_an_end &= integral;
    }
    return at_an_end && only_rows_lock(model, j);
}

void mark_implied_binaries(Presolver *presolver)
{
    Model *model = &presolver->model;
    for (int j = 0; j < model->n; j++) {
        if (j % 256 == 0 && budget_exhausted(presolver->budget)) return;
        if (is_integer(model, j) || !is_implied_binary(model, j, presolver->budget)) continue;
        model_set_type(model, j, VARIABLE_BINARY);
        model->lower[j] = 0;
        model->upper[j] = 1;
        presolver->changes++;
    }
}
