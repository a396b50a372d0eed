/* The dual function θ of state.h as evidence. The tangent at w stands for ½xᵀGx, as in θ. What θ gains from a
 * switch z is written with products: for any t, and since z² = z,
 *
 *     d·x² + g·x = d·(x − t·z)² + (2dt + g)·x·z + g·x·(1 − z) − d·t²·z.
 *
 * The first term is a square, and the next two are bounded by z or 1 − z times a row or a bound that limits x
 * at that value of z. What is left is linear in z. This is the perspective cut at t. */
#include "active/state.h"

#include "model/parabola.h"

/* More digits of t gain nothing, since the loss is of second order. */
enum { TANGENT_DIGITS = 6 };

/* A factor that is scale·(±xⱼ − limit) + slope·(z − value). */
typedef struct {
    Factor factor;
    double scale, limit, slope;
} Limit;

/* The best limit ±xⱼ ≥ limit at this value of the binary, from xⱼ's bound and the rows that have just those
 * two. */
static Limit tightest_limit(const ActiveSet *solver, int j, double sign, int z, int value)
{
    const Model *model = solver->split.model;
    double bound = sign > 0 ? solver->lower[j] : solver->upper[j];
    Limit best = {factor_of_bound(j, sign < 0, bound), 1, sign * bound, 0};
    for (int k = model->At.start[j]; k < model->At.start[j + 1]; k++) {
        int i = model->At.index[k];
        double b = sparse_row_length(&model->A, i) == 2 ? sparse_entry(&model->A, i, z) : 0;
        double a = model->At.value[k], side = sign * a > 0 ? 1 : -1;
        double limit = side * ((side > 0 ? model->row_lower : model->row_upper)[i] - b * value) / fabs(a);
        if (b != 0 && limit > best.limit)
            best = (Limit){factor_of_row(i, side < 0), fabs(a), limit, side * b};
    }
    return best;
}

/* Bounds slope·xⱼ·[z = value], and returns the multiple of z² that this brings along. */
static double add_limit(const ActiveSet *solver, int j, double slope, int z, int value, Evidence *evidence)
{
    Limit limit = tightest_limit(solver, j, slope > 0 ? 1 : -1, z, value);
    double weight = fabs(slope) / limit.scale;
    evidence_add(evidence, weight, limit.factor, factor_of_bound(z, !value, !value));
    return weight * limit.slope * (value ? 1 : -1);
}

static void add_variable(const ActiveSet *solver, int j, double g, Evidence *evidence)
{
    SplitSwitch on = solver->split.switches[j];
    double d = solver->split.d[j];
    int z = on.binary;
    double t =
        z < 0 ? best_step(g, d, solver->lower[j], solver->upper[j]) : best_step(g, d, on.lower, on.upper);
    t = isfinite(t) && t != 0 ? round_to_places(t, places_for_digits(t, TANGENT_DIGITS)) : 0;
    if (z < 0) {
        if (solver->split.place[j] >= 0)
            evidence_add_form(evidence, d, FACTOR_SQUARE, -t, 1, &j, &(double){1});
        return;
    }
    evidence_add_form(evidence, d, FACTOR_SQUARE, on.on ? 0 : -t, t != 0 ? 2 : 1, (int[]){j, z},
                      (double[]){1, on.on ? -t : t});
    double squares = d * t * t + add_limit(solver, j, 2 * d * t + g, z, on.on, evidence) +
                     add_limit(solver, j, g, z, !on.on, evidence);
    if (solver->split.place[z] >= 0) evidence_add_entry(evidence, &evidence->diagonal, z, squares);
}

void active_set_evidence(ActiveSet *solver, int first_plain, Evidence *evidence)
{
    const Split *split = &solver->split;
    const Model *model = split->model;
    const double *y = solver->result.y;
    if (solver->result.bound == -INFINITY) return;
    bool with_objective = solver->result.bound < INFINITY;
    evidence->cost = with_objective;
    for (int i = 0; i < model->m; i++) evidence_add_row(evidence, i, y[i]);
    double *w = solver->proved_w;
    for (int p = 0; p < split->coupled && with_objective; p++) {
        int j = split->variable[p];
        if (solver->lower[j] == solver->upper[j]) w[p] = solver->lower[j];
        evidence_add_entry(evidence, &evidence->point, j, w[p]);
        if (is_binary(model, j)) evidence_add_entry(evidence, &evidence->diagonal, j, -split->d[j]);
    }
    for (int j = 0; j < model->n; j++) {
        if (is_binary(model, j) || solver->lower[j] == solver->upper[j]) continue;
        int p = split->place[j], z = split->switches[j].binary;
        double g = -sparse_row_dot(&model->At, j, y);
        if (with_objective && p >= 0)
            g += vector_dot(split->coupled, &split->G[(size_t)p * split->coupled], w);
        if (with_objective) g += split->c[j];
        if (j >= first_plain && z >= 0)
            evidence_add(evidence, -g, tightest_limit(solver, j, -1, z, 0).factor, factor_one());
        if (j >= first_plain) continue;
        if (with_objective) add_variable(solver, j, g, evidence);
        for (int value = 0; value < 2 && !with_objective && z >= 0; value++)
            add_limit(solver, j, g, z, value, evidence);
    }
}
