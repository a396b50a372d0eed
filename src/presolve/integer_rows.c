/* Euclidean reduction (Achterberg, Bixby, Gu, Rothberg and Weninger, 2020). A row of integers with whole
 * coefficients takes only multiples of their greatest common divisor, so its sides can be rounded inwards to
 * those. Branching never ends on 2x − 2y = 1 if x and y are unbounded; this refutes it at once. Binaries have
 * no such trouble, and their rows are left alone. */
#include "presolve/presolver.h"

/* Up to this, whole numbers and their remainders are exact. */
#define LARGEST_WHOLE 0x1p50

/* Of the coefficients; 0 unless the row is all whole, and has a general integer. */
static double common_divisor(const Model *model, int i)
{
    double divisor = 0;
    bool general = false;
    for (int k = model->A.start[i]; k < model->A.start[i + 1]; k++) {
        double a = fabs(model->A.value[k]);
        if (is_continuous(model, model->A.index[k]) || a != floor(a) || a > LARGEST_WHOLE) return 0;
        general |= !is_binary(model, model->A.index[k]);
        while (a > 0) {
            double remainder = fmod(divisor, a);
            divisor = a;
            a = remainder;
        }
    }
    return general ? divisor : 0;
}

/* The largest multiple of the divisor that is within the tolerance of being at most `side`. */
static double round_down(double side, double divisor, double error)
{
    if (!(fabs(side) < LARGEST_WHOLE) || error > FEASIBILITY_TOLERANCE) return side;
    double whole = floor(side + FEASIBILITY_TOLERANCE + error), remainder = fmod(whole, divisor);
    return whole - (remainder < 0 ? remainder + divisor : remainder);
}

void round_integer_rows(Presolver *presolver)
{
    Model *model = &presolver->model;
    if (!has_general_integers(model)) return;
    for (int i = 0; i < model->m; i++) {
        double divisor = common_divisor(model, i);
        if (divisor == 0) continue;
        RowSides old = model_row_sides(model, i);
        RowSides sides = {-round_down(-old.lower, divisor, old.error) + 0.0,
                          round_down(old.upper, divisor, old.error), old.error};
        presolver->infeasible |= sides.lower > sides.upper + 2 * FEASIBILITY_TOLERANCE;
        presolver->changes += sides.lower > old.lower || sides.upper < old.upper;
        model_set_row_sides(model, i, sides);
    }
    budget_charge(presolver->budget, 10.0 * model->m + 20.0 * sparse_nonzeros(&model->A));
}
