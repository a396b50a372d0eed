#include "local/local.h"

#include "linalg/vector.h"

/* One-flip tabu search on f plus weighted row violations. */
static double violation(const Model *model, int i, double activity)
{
    double excess = larger(model->row_lower[i] - activity, activity - model->row_upper[i]);
    return excess > FEASIBILITY_TOLERANCE ? excess : 0;
}

mbqp_error local_search(const Model *model, const double *start, Random *random, const Budget *budget,
                        Incumbent *incumbent)
{
    Arena scratch = budget_arena(budget);
    double *x = NEW(&scratch, double, model->n), *gradient = NEW(&scratch, double, model->n);
    double *activity = NEW(&scratch, double, model->m), *weight = NEW(&scratch, double, model->m);
    long *tabu_until = NEW(&scratch, long, model->n);
    mbqp_error error = arena_error(&scratch);
    for (int j = 0; !error && j < model->n; j++) {
        double value = start ? start[j] : random_below(random, 2);
        x[j] = clamp(model->binary[j] ? value > 0.5 : value, model->lower[j], model->upper[j]);
    }
    if (!error) model_gradient(model, x, gradient), sparse_multiply(&model->A, x, activity);
    double f = error ? 0 : model_objective(model, x);
    for (long step = 1; !error; step++) {
        bool feasible = true;
        for (int i = 0; i < model->m; i++) {
            bool broken = violation(model, i, activity[i]) > 0;
            weight[i] = clamp(weight[i] * (broken ? 1.1 : 0.99), 1e-3, 1e12);
            feasible &= !broken;
        }
        if (feasible && f < incumbent->objective - 1e-9) incumbent_offer(incumbent, x, "tabu", budget);
        budget_charge(budget, 50 + 4.0 * (model->n + model->m + sparse_nonzeros(&model->A)));
        if (budget_exhausted(budget) || incumbent_is_final(incumbent)) break;
        int best = -1;
        double least = INFINITY;
        for (int j = 0; j < model->n; j++) {
            if (!model->binary[j] || model->lower[j] >= model->upper[j] || tabu_until[j] > step) continue;
            double change = 1 - 2 * x[j], cost = change * gradient[j] + model->H_diagonal[j];
            for (int k = model->At.start[j]; k < model->At.start[j + 1]; k++) {
                int i = model->At.index[k];
                cost += weight[i] * (violation(model, i, activity[i] + change * model->At.value[k]) -
                                     violation(model, i, activity[i]));
            }
            if (cost < least) least = cost, best = j;
        }
        if (best < 0) continue;
        double change = 1 - 2 * x[best];
        f += change * gradient[best] + model->H_diagonal[best];
        x[best] += change;
        gradient[best] += 2 * change * model->H_diagonal[best];
        sparse_row_add(&model->H, best, 2 * change, gradient);
        sparse_row_add(&model->At, best, change, activity);
        tabu_until[best] = step + 2 + random_below(random, 3 + smaller_int(model->n / 4, 15));
    }
    arena_free(&scratch);
    return error;
}
