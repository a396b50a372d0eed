#include "heuristics/diving/rounding.h"

#include "base/sort.h"

mbqp_error rounding_open(Rounding *rounding, const Model *model, const Budget *budget)
{
    *rounding = (Rounding){.arena = budget_arena(budget)};
    rounding->order = NEW(&rounding->arena, int, model->n);
    rounding->doubt = NEW(&rounding->arena, double, model->n);
    mbqp_error error = arena_error(&rounding->arena);
    if (!error) error = domain_open(&rounding->domain, model, budget);
    if (!error) rounding->possible = domain_propagate(&rounding->domain, budget);
    if (!error) error = arena_error(&rounding->domain.arena);
    rounding->root = rounding->domain.changes;
    return error;
}

void rounding_close(Rounding *rounding)
{
    domain_close(&rounding->domain);
    arena_free(&rounding->arena);
}

int rounding_rank(Rounding *rounding, const double *x, double noise, Random *random, const Budget *budget)
{
    const Model *model = rounding->domain.model;
    int count = 0;
    for (int j = 0; j < model->n; j++) {
        if (is_continuous(model, j) || domain_is_fixed(&rounding->domain, j)) continue;
        rounding->doubt[j] =
            1 - (x[j] - rounding_base(model, j, x[j])) * (1 - noise * random_uniform(random));
        rounding->order[count++] = j;
    }
    sort_by_key(rounding->order, count, rounding->doubt);
    budget_charge(budget, 2.0 * model->n + 8 * count * log2(count + 2));
    return count;
}

bool try_interval(Domain *domain, int j, double lower, double upper, const Budget *budget)
{
    int changes = domain->changes;
    if (domain_tighten(domain, j, lower, upper) && domain_propagate(domain, budget)) return true;
    domain_undo(domain, changes);
    return false;
}

bool rounding_fix(Domain *domain, int j, double value, const Budget *budget)
{
    if (domain_is_fixed(domain, j)) return true;
    double nearest = clamp(nearest_of_type(domain->model, j, value), domain->lower[j], domain->upper[j]);
    bool up = nearest == domain->lower[j] || (value > nearest && nearest < domain->upper[j]);
    return domain_try_fix(domain, j, nearest, budget) ||
           domain_try_fix(domain, j, nearest + (up ? 1 : -1), budget);
}

void rounding_finish(Rounding *rounding, double *x, double noise, Random *random, const Budget *budget)
{
    Domain *domain = &rounding->domain;
    int changes = domain->changes;
    int count = rounding_rank(rounding, x, noise, random, budget);
    for (int k = 0; k < count && !rounding_must_stop(k, budget); k++)
        rounding_fix(domain, rounding->order[k], x[rounding->order[k]], budget);
    for (int j = 0; j < domain->model->n; j++)
        x[j] = clamp(nearest_of_type(domain->model, j, x[j]), domain->lower[j], domain->upper[j]);
    domain_undo(domain, changes);
}
