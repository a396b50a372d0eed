/* Bound propagation (model/domain.h), and probing (Savelsbergh, "Preprocessing and probing techniques for
 * mixed integer programming problems", 1994). If xⱼ = 0 leads to a conflict then xⱼ = 1; and a binary that
 * takes the same value after xⱼ = 0 and after xⱼ = 1 has that value. */
#include "model/domain.h"
#include "presolve/presolver.h"

/* Most models give probing nothing, and show it early. So it ends after this many probes in a row that fix
 * nothing, or after about 2 ms and 20 passes over A. */
#define MOST_FRUITLESS_PROBES 30
#define PROBING_TICKS 1e6
#define PROBING_TICKS_PER_ENTRY 20
/* A prime step through the variables, so that the first probes sample the whole model. */
#define PROBING_STRIDE 1000003

/* Returns false on proof of infeasibility. `implied` has room for a fixing of each binary. */
static bool probe(Domain *domain, int j, BoundChange *implied, const Budget *budget)
{
    int before = domain->changes, count = 0, shared = 0;
    if (!domain_try_fix(domain, j, 0, budget)) return domain_try_fix(domain, j, 1, budget);
    for (int t = before; t < domain->changes; t++) {
        int k = domain->trail[t].variable;
        if (is_binary(domain->model, k))
            implied[count++] = (BoundChange){k, domain->lower[k], domain->upper[k]};
    }
    domain_undo(domain, before);

    if (!domain_try_fix(domain, j, 1, budget)) return domain_try_fix(domain, j, 0, budget);
    for (int t = 0; t < count; t++) {
        int k = implied[t].variable;
        if (domain_is_fixed(domain, k) && domain->lower[k] == implied[t].lower)
            implied[shared++] = implied[t];
    }
    domain_undo(domain, before);

    for (int t = 0; t < shared; t++)
        if (!domain_try_fix(domain, implied[t].variable, implied[t].lower, budget)) return false;
    return true;
}

static bool probe_binaries(Domain *domain, Presolver *presolver)
{
    const Model *model = &presolver->model;
    Budget budget = budget_ticks(presolver->budget, PROBING_TICKS + PROBING_TICKS_PER_ENTRY *
                                                                        (double)sparse_nonzeros(&model->A));
    BoundChange *implied = NEW(&presolver->arena, BoundChange, model->binaries);
    int fruitless = 0;
    for (long long t = 0; implied && t < model->n && fruitless < MOST_FRUITLESS_PROBES; t++) {
        int j = (int)(t * PROBING_STRIDE % model->n);
        if (!is_binary(model, j) || domain_is_fixed(domain, j) ||
            sparse_row_length(&model->At, j) + quadratic_rows_with(&model->quadratic, j) == 0)
            continue;
        if (budget_exhausted(&budget)) break;
        int before = domain->changes;
        if (!probe(domain, j, implied, &budget)) return false;
        fruitless = domain->changes > before ? 0 : fruitless + 1;
    }
    return true;
}

/* Fixes xⱼ at a value that is known to within `error`, which passes on to its rows and to f. */
static void fix_determined(Presolver *presolver, int j, double value, double error)
{
    Model *model = &presolver->model;
    presolver_fix(presolver, j, value);
    if (error == 0) return;
    if (presolver->doubt) presolver->doubt[j] += error;
    for (int k = model->At.start[j]; k < model->At.start[j + 1]; k++)
        model->row_error[model->At.index[k]] += fabs(model->At.value[k]) * error;
    double slope = fabs(model->c[j]) + 2 * fabs(model->H_diagonal[j] * value);
    for (int k = model->H.start[j]; k < model->H.start[j + 1]; k++) slope += 2 * fabs(model->H.value[k]);
    presolver->objective_error += slope * error;
}

static bool changes_kind(const Model *model, int j, double lower, double upper)
{
    return isinf(lower) != isinf(model->lower[j]) || isinf(upper) != isinf(model->upper[j]) ||
           narrowest_type(model->type[j], lower, upper) != model->type[j];
}

/* The sides that no point of the box can pass go, as in redundant_rows.c. */
static void drop_redundant_quadratic_sides(Presolver *presolver, Domain *domain)
{
    QuadraticRows *rows = &presolver->model.quadratic;
    for (int i = 0; i < rows->count; i++) {
        if (is_free_row(rows->sides[i])) continue;
        Interval range = quadratic_row_range(domain, i);
        if (range.lower >= rows->sides[i].lower - NEGLIGIBLE_VIOLATION) rows->sides[i].lower = -INFINITY;
        if (range.upper <= rows->sides[i].upper + NEGLIGIBLE_VIOLATION) rows->sides[i].upper = INFINITY;
        presolver->changes += is_free_row(rows->sides[i]);
    }
}

static void shrink_box(Presolver *presolver, bool probing)
{
    Domain domain;
    bool is_wide = model_is_wide(&presolver->model);
    if (!domain_open(&domain, &presolver->model, presolver->budget)) {
        presolver->infeasible =
            !domain_propagate(&domain, presolver->budget) || (probing && !probe_binaries(&domain, presolver));
        if (!presolver->infeasible) drop_redundant_quadratic_sides(presolver, &domain);
        /* A narrower range is kept if the stage is, but only a fixed variable counts as a change, or in a
         * model of the wider class one that has become bounded or binary. */
        for (int j = 0; j < presolver->model.n; j++) {
            presolver->changes +=
                is_wide && changes_kind(&presolver->model, j, domain.lower[j], domain.upper[j]);
            double lower = presolver->model.lower[j] = domain.lower[j];
            double upper = presolver->model.upper[j] = domain.upper[j];
            double value = value_if_determined(&presolver->model, j, lower, upper);
            if (!isnan(value)) fix_determined(presolver, j, value, upper - lower);
        }
    }
    presolver->arena.failed |= domain.arena.failed;
    domain_close(&domain);
}

void propagate(Presolver *presolver)
{
    shrink_box(presolver, false);
}

void propagate_and_probe(Presolver *presolver)
{
    shrink_box(presolver, true);
}
