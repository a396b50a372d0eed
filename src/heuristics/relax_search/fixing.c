#include "heuristics/relax_search/fixing.h"

#include "base/number.h"
#include "base/sort.h"
#include "heuristics/diving/rounding.h"

#include <stdio.h>

/* Keeps ⌊0.7·90⌋ at 63, although the product comes out a hair below. */
#define RATIO_ROUNDING 1e-9
/* Each retreat frees half as many again as are free, and at least a twentieth of the candidates. */
#define RETREAT_GROWTH 0.5
#define SMALLEST_RETREAT 0.05

/* ½ − Δ. An interior point's ranking rests on digits that Δ itself would round away. */
static double doubt(const Fixing *fixing, int j)
{
    double relaxed = fixing->relaxed[j];
    return is_binary(fixing->box.model, j) ? smaller(relaxed, 1 - relaxed) : fabs(relaxed - rint(relaxed));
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
        key[j] = is_integer(model, j) ? doubt(fixing, j) : INFINITY;
        if ((!among || among[j]) && (is_integer(model, j) || continuous_too))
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
    while (k < fixing->candidates && doubt(fixing, fixing->order[k]) <= INTEGRALITY_TOLERANCE) k++;
    return k;
}

void fixing_limit_to_roundings(Fixing *fixing, const Budget *budget)
{
    Domain *box = &fixing->box;
    for (int j = 0; j < box->model->n && !budget_exhausted(budget); j++)
        if (box->model->type[j] == VARIABLE_INTEGER)
            try_interval(box, j, floor(fixing->relaxed[j] + INTEGRALITY_TOLERANCE),
                         ceil(fixing->relaxed[j] - INTEGRALITY_TOLERANCE), budget);
    fixing->root = box->changes;
}

int fixing_retreat(const Fixing *fixing, int k)
{
    double step = larger(RETREAT_GROWTH * (fixing->candidates - k), SMALLEST_RETREAT * fixing->candidates);
    return larger_int(k - (int)ceil(step), 0);
}

/* A continuous candidate has no rounding, and goes as near to x̄ as the box allows. */
static double rounded(const Fixing *fixing, int j)
{
    const Domain *box = &fixing->box;
    double relaxed = fixing->relaxed[j];
    return is_binary(box->model, j)
               ? relaxed > 0.5
               : clamp(nearest_of_type(box->model, j, relaxed), box->lower[j], box->upper[j]);
}

/* Undercover's backtracking: a continuous variable that cannot have its value tries each end of its range,
 * and then the points halfway to them. */
static bool fix_one(Fixing *fixing, int j, const Budget *budget)
{
    Domain *box = &fixing->box;
    double value = rounded(fixing, j);
    if (domain_try_fix(box, j, value, budget)) return true;
    if (is_integer(box->model, j) || !has_quadratic_rows(box->model)) return false;
    double lower = isfinite(box->lower[j]) ? box->lower[j] : value - 1 - fabs(value);
    double upper = isfinite(box->upper[j]) ? box->upper[j] : value + 1 + fabs(value);
    double others[] = {lower, upper, (lower + value) / 2, (value + upper) / 2};
    for (int t = 0; t < 4; t++)
        if (others[t] != value && domain_try_fix(box, j, others[t], budget)) return true;
    return false;
}

/* Returns how many of the first k the rows refuse. */
static int fix_first(Fixing *fixing, int k, const Budget *budget)
{
    domain_undo(&fixing->box, fixing->root);
    int refused = 0;
    for (int t = 0; t < k && (t % 64 != 0 || !budget_exhausted(budget)); t++)
        refused += !fix_one(fixing, fixing->order[t], budget);
    return refused;
}

static int count_free(const Fixing *fixing)
{
    int count = 0;
    for (int t = 0; t < fixing->candidates; t++) count += !domain_is_fixed(&fixing->box, fixing->order[t]);
    return count;
}

static void explain(const Fixing *fixing, int j, bool chosen, const Log *log)
{
    const Domain *box = &fixing->box;
    const char *name = model_variable_name(box->model, j, &(NameBuffer){0});
    char delta[48] = "continuous", fate[64] = "free";
    if (is_integer(box->model, j))
        snprintf(delta, sizeof delta, "delta %s", number_format_fixed(0.5 - doubt(fixing, j), 6).text);
    if (domain_is_fixed(box, j))
        snprintf(fate, sizeof fate, "%s to %s",
                 chosen && box->lower[j] == rounded(fixing, j) ? "fixed" : "forced by the rows",
                 number_format_digits(box->lower[j], 6).text);
    log_line(log, LOG_EXPLAIN, "  %-12s relaxed %s  %s  %s", name,
             number_format_fixed(fixing->relaxed[j], 6).text, delta, fate);
}

int fixing_apply(Fixing *fixing, int k, const Log *log, const Budget *budget)
{
    int kept = k, refused = fix_first(fixing, k, budget);
    /* A conflict often means a full row, which forces all that is left and leaves nothing to search. */
    int room = refused > 0 ? (fixing->candidates - k) / 2 : 0;
    while (kept > 0 && count_free(fixing) < room && !budget_exhausted(budget)) {
        kept = fixing_retreat(fixing, kept);
        refused = fix_first(fixing, kept, budget);
    }
    for (int t = 0; log_wants(log, LOG_EXPLAIN) && t < fixing->candidates; t++)
        explain(fixing, fixing->order[t], t < kept, log);
    return k - kept + refused;
}
