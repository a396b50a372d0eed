#include "guided/fixing.h"

#include "base/sort.h"
#include "linalg/vector.h"

/* An interior point never reaches a bound. This near, it counts as there. */
#define INTEGRALITY_TOLERANCE 1e-5
/* Keeps ⌊0.7·90⌋ at 63, although the product comes out a hair below. */
#define RATIO_ROUNDING 1e-9

/* ½ − Δ. An interior point's ranking rests on digits that Δ itself would round away. */
static double doubt(double relaxed)
{
    return smaller(relaxed, 1 - relaxed);
}

mbqp_error fixing_open(Fixing *fixing, const Model *model, const double *relaxed, const bool *among,
                       bool continuous_too, const Budget *budget)
{
    *fixing = (Fixing){.relaxed = relaxed, .arena = budget_arena(budget)};
    fixing->order = NEW(&fixing->arena, int, model->n);
    double *key = NEW(&fixing->arena, double, model->n);
    mbqp_error error = arena_error(&fixing->arena);
    if (!error) error = domain_open(&fixing->box, model, budget);
    if (error) return error;

    for (int j = 0; j < model->n; j++) {
        key[j] = model->binary[j] ? doubt(relaxed[j]) : INFINITY;
        if ((!among || among[j]) && (model->binary[j] || continuous_too))
            fixing->order[fixing->candidates++] = j;
    }
    sort_by_key(fixing->order, fixing->candidates, key);
    budget_charge(budget, 100.0 * fixing->candidates);
    fixing->infeasible = !domain_propagate(&fixing->box, budget);
    fixing->root = fixing->box.changes;
    return arena_error(&fixing->box.arena);
}

void fixing_close(Fixing *fixing)
{
    domain_close(&fixing->box);
    arena_free(&fixing->arena);
}

int fixing_count(const Fixing *fixing, double fix_ratio)
{
    return smaller_int((int)(fix_ratio * fixing->candidates + RATIO_ROUNDING), fixing->candidates);
}

int fixing_count_integral(const Fixing *fixing)
{
    int k = 0;
    while (k < fixing->candidates && doubt(fixing->relaxed[fixing->order[k]]) <= INTEGRALITY_TOLERANCE) k++;
    return k;
}

static void explain(const Fixing *fixing, int j, const char *fate, const Log *log)
{
    const Model *model = fixing->box.model;
    const char *name = model_variable_name(model, j, &(NameBuffer){0});
    double relaxed = fixing->relaxed[j];
    if (model->binary[j])
        log_line(log, LOG_EXPLAIN, "  %-12s relaxed %.6f  delta %.6f  %s", name, relaxed,
                 0.5 - doubt(relaxed), fate);
    else
        log_line(log, LOG_EXPLAIN, "  %-12s relaxed %g  continuous  %s", name, relaxed, fate);
}

static bool fix_rounded(Fixing *fixing, int j, const Budget *budget)
{
    Domain *box = &fixing->box;
    double relaxed = fixing->relaxed[j];
    double value = box->model->binary[j] ? relaxed > 0.5 : clamp(relaxed, box->lower[j], box->upper[j]);
    return domain_try_fix(box, j, value, budget);
}

int fixing_apply(Fixing *fixing, int k, const Log *log, const Budget *budget)
{
    domain_undo(&fixing->box, fixing->root);
    int refused = 0;
    for (int t = 0; t < fixing->candidates; t++) {
        if (t % 64 == 0 && budget_exhausted(budget)) break;
        int j = fixing->order[t];
        bool fixed = t < k && fix_rounded(fixing, j, budget);
        refused += t < k && !fixed;
        if (!log_wants(log, LOG_EXPLAIN)) continue;
        const char *fate = !fixing->box.model->binary[j] ? "fixed"
                           : fixing->relaxed[j] > 0.5    ? "fixed to 1"
                                                         : "fixed to 0";
        explain(fixing, j, fixed ? fate : t < k ? "left to the rows" : "free", log);
    }
    return refused;
}
