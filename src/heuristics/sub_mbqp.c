#include "heuristics/sub_mbqp.h"

#include "linalg/vector.h"
#include "model/subproblem.h"
#include "presolve/presolve.h"

/* Presolve may have this share of a sub-MBQP's budget. It seldom needs a tenth of that. */
#define PRESOLVE_SHARE 0.3

/* A relaxed value within this share of the range from a bound is at that bound; an interior point is no
 * nearer. */
#define AT_BOUND 0.01

static bool are_at_one_bound(const Domain *box, int j, double one, double other)
{
    double range = box->upper[j] - box->lower[j], reach = AT_BOUND * (isfinite(range) ? range : 1);
    return larger(one, other) <= box->lower[j] + reach || smaller(one, other) >= box->upper[j] - reach;
}

mbqp_error fix_settled_continuous(Search *search, Domain *box, const double *centre, const Budget *budget)
{
    const Model *model = search->model;
    const Sparse *At = &model->At;
    if (!search->relaxed || model_is_binary(model)) return MBQP_OK;
    Arena scratch = budget_arena(budget);
    bool *has_free_integer = NEW(&scratch, bool, model->m);
    int *settled = NEW(&scratch, int, model->n), count = 0, integers = 0;
    for (int j = 0; !scratch.failed && j < model->n; j++) {
        if (is_continuous(model, j) || domain_is_fixed(box, j)) continue;
        integers++;
        for (int k = At->start[j]; k < At->start[j + 1]; k++) has_free_integer[At->index[k]] = true;
    }
    for (int j = 0; !scratch.failed && j < model->n; j++) {
        bool fits = is_continuous(model, j) && !domain_is_fixed(box, j) &&
                    quadratic_rows_with(&model->quadratic, j) == 0 &&
                    are_at_one_bound(box, j, search->relaxed[j], centre[j]);
        for (int k = At->start[j]; fits && k < At->start[j + 1]; k++) fits = !has_free_integer[At->index[k]];
        if (fits) settled[count++] = j;
    }
    random_shuffle(search->random, settled, count);
    for (int t = 0;
         t < count - tuning(budget)->continuous_per_binary * integers && !rounding_must_stop(t, budget); t++)
        domain_try_fix(box, settled[t],
                       clamp(centre[settled[t]], box->lower[settled[t]], box->upper[settled[t]]), budget);
    budget_charge(budget, 4 * model_size(model));
    mbqp_error error = arena_error(&scratch);
    arena_free(&scratch);
    return error;
}

mbqp_error presolve_and_solve(Search *search, Incumbent *incumbent, SubMbqp settings, const Budget *budget,
                              SubMbqpOutcome *outcome)
{
    incumbent->limits.gap = larger(incumbent->limits.gap, settings.gap);
    Presolved presolved = {.incumbent = incumbent};
    Budget part = budget_share(budget, PRESOLVE_SHARE);
    mbqp_error error = settings.presolve ? presolve_open(&presolved, incumbent, &part) : MBQP_OK;
    if (!error) {
        Request request = {.kinds = settings.start || settings.searches_locally ? USE_TREE_WITH_LOCAL_SEARCH
                                                                                : USE_TREE,
                           .start = presolve_project(&presolved, settings.start),
                           .trial = settings.trial,
                           .without = search->without,
                           .nodes = &search->nodes};
        error = search->solve(presolved.incumbent, &request, search->random, budget);
        *outcome = (SubMbqpOutcome){incumbent_exists(incumbent),
                                    incumbent->proved.bound >= incumbent_pruning_level(incumbent)};
    }
    presolve_close(&presolved);
    return error;
}

mbqp_error solve_sub_mbqp(Search *search, const Domain *box, SubMbqp settings, const Budget *budget,
                          SubMbqpOutcome *outcome)
{
    *outcome = (SubMbqpOutcome){0};
    if (budget_exhausted(budget)) return MBQP_OK;
    Subproblem sub;
    const Model *model = &sub.model;
    mbqp_error error = subproblem_open(&sub, search->incumbent, box->lower, box->upper, budget);
    if (!error) {
        sub.incumbent.limits.cutoff = settings.cutoff;
        if (!settings.narrate) sub.incumbent.log = NULL;
        log_line(sub.incumbent.log, LOG_INFO,
                 "sub-MBQP: %d %s and %d continuous variables, %d rows, %d products", model->integers,
                 has_general_integers(model) ? "integer" : "binary", model->n - model->integers,
                 model_row_count(model), sparse_nonzeros(&model->H) / 2);
        settings.start = subproblem_project(&sub, settings.start);
        error = presolve_and_solve(search, &sub.incumbent, settings, budget, outcome);
    }
    subproblem_close(&sub);
    return error;
}
