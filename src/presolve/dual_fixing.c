/* Dual fixing (Achterberg, "Constraint Integer Programming", 2007), which without rows is first-order
 * persistency (Boros and Hammer, "Pseudo-Boolean optimization", 2002). If f never falls as xⱼ rises, anywhere
 * in the box, and xⱼ has no down-lock, then some optimum has xⱼ at its lower bound; and the other way round.
 * The slope is
 *
 *     cⱼ + Hⱼⱼ + 2·Σₖ Hⱼₖxₖ   for a binary,        cⱼ + 2Hⱼⱼxⱼ + 2·Σₖ Hⱼₖxₖ   for any other variable.
 *
 * A variable with locks can still move as far as none of its rows can object. That gives it a bound where it
 * has none (dual bound strengthening; Achterberg, Bixby, Gu, Rothberg and Weninger, 2020). */
#include "linalg/vector.h"
#include "presolve/presolver.h"

/* One fixing narrows the slopes of its neighbours, so the sweep is repeated. The limit hardly
 * matters, since the next round goes on from there. */
#define MOST_SWEEPS 10
/* Each variable of a row sums it afresh, so a longer one would take quadratic time. */
#define LONGEST_ROW 100
/* A bound beyond this is no better than none. */
#define LARGEST_NEW_BOUND 1e6

typedef struct {
    double least, most;
} SlopeRange;

static void add_range(SlopeRange *slope, double factor, double lower, double upper)
{
    slope->least += smaller(factor * lower, factor * upper);
    slope->most += larger(factor * lower, factor * upper);
}

static SlopeRange slope_over_box(const Model *model, int j)
{
    double constant = model->c[j] + (is_binary(model, j) ? model->H_diagonal[j] : 0);
    SlopeRange slope = {constant, constant};
    if (!is_binary(model, j) && model->H_diagonal[j] != 0)
        add_range(&slope, 2 * model->H_diagonal[j], model->lower[j], model->upper[j]);
    const Sparse *H = &model->H;
    for (int k = H->start[j]; k < H->start[j + 1]; k++)
        add_range(&slope, 2 * H->value[k], model->lower[H->index[k]], model->upper[H->index[k]]);
    return slope;
}

static void try_to_fix(Presolver *presolver, int j)
{
    const Model *model = &presolver->model;
    Locks locks = model_locks(model, j);
    bool may_fall = isfinite(model->lower[j]) && locks.down == 0;
    bool may_rise = isfinite(model->upper[j]) && locks.up == 0;
    budget_charge(presolver->budget, 15 + sparse_row_length(&model->At, j));
    if (!may_fall && !may_rise) return;
    SlopeRange slope = slope_over_box(model, j);
    budget_charge(presolver->budget, 2.0 * sparse_row_length(&model->H, j));
    if (may_fall && slope.least >= 0)
        presolver_fix(presolver, j, model->lower[j]);
    else if (may_rise && slope.most <= 0)
        presolver_fix(presolver, j, model->upper[j]);
}

/* The largest direction·xⱼ that row i allows whatever the other variables are, rounded down. */
static double sure_reach(const Model *model, int i, int j, double direction)
{
    const Sparse *A = &model->A;
    double a = direction * sparse_entry(A, i, j), sign = a > 0 ? 1 : -1;
    double side = a > 0 ? model->row_upper[i] : -model->row_lower[i];
    if (side == INFINITY) return INFINITY;
    if (sparse_row_length(A, i) > LONGEST_ROW) return -INFINITY;
    Estimate room = {0, model->row_error[i]};
    estimate_add(&room, side);
    for (int k = A->start[i]; k < A->start[i + 1]; k++) {
        double other = sign * A->value[k];
        double most = other * (other > 0 ? model->upper : model->lower)[A->index[k]];
        if (A->index[k] == j) continue;
        if (isinf(most)) return -INFINITY;
        estimate_add(&room, -most);
    }
    double reach = (room.value - room.error) / fabs(a);
    return reach - 2 * rounding_of(reach);
}

/* For direction 1 the missing bound is the lower one. */
static void supply_bound(Presolver *presolver, int j, double direction)
{
    Model *model = &presolver->model;
    double *missing = &(direction > 0 ? model->lower : model->upper)[j];
    if (isfinite(*missing)) return;
    SlopeRange slope = slope_over_box(model, j);
    if (!(direction > 0 ? slope.most <= 0 : slope.least >= 0) || !only_rows_lock(model, j)) return;
    double reach = direction > 0 ? model->upper[j] : -model->lower[j];
    for (int k = model->At.start[j]; k < model->At.start[j + 1] && reach > -INFINITY; k++) {
        reach = smaller(reach, sure_reach(model, model->At.index[k], j, direction));
        budget_charge(presolver->budget,
                      30 + 8.0 * smaller_int(sparse_row_length(&model->A, model->At.index[k]), LONGEST_ROW));
    }
    if (!(fabs(reach) <= LARGEST_NEW_BOUND)) return;
    *missing = direction * (is_integer(model, j) ? floor(reach) : reach) + 0.0;
    presolver->changes++;
}

void dual_fixing(Presolver *presolver)
{
    for (int sweep = 0, before = -1; sweep < MOST_SWEEPS && presolver->changes > before; sweep++) {
        before = presolver->changes;
        for (int j = 0; j < presolver->model.n; j++) {
            if (j % 256 == 0 && budget_exhausted(presolver->budget)) return;
            if (!presolver_is_fixed(presolver, j)) try_to_fix(presolver, j);
            for (int direction = -1; direction <= 1 && sweep == 0; direction += 2)
                supply_bound(presolver, j, direction);
        }
    }
}
