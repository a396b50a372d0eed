#include "relax/lp/rlt.h"

#include "base/poll.h"
#include "linalg/vector.h"
#include "model/domain.h"
#include "relax/lp/lifted.h"

/* Evenly spaced tangents miss a convex square by at most (range/(2·(TANGENTS − 1)))²: with 5, range²/64. */
#define TANGENTS 5

/* Adds the inequality (xⱼ − a)(xₖ − b) ≥ 0 if the term's cost is positive, and ≤ 0 if not, unless it says no
 * more than w's own bound. Returns false if (a, b) is at infinity. */
static bool add_inequality(ModelBuilder *builder, int w, Triplet term, double a, double b)
{
    if (isinf(a) || isinf(b)) return false;
    EnvelopeRow row = envelope_row(w, term.row, term.column, a, b, term.value > 0);
    if (row.length == 1) return true;
    int i = builder_add_row(builder, row.lower, row.upper);
    for (int t = 0; t < row.length; t++) builder_add_entry(builder, i, row.index[t], row.value[t]);
    return true;
}

/* Adds the side of w's envelope that its cost q pushes it to. Returns false if nothing bounds q·w from below.
 */
static bool add_envelope(ModelBuilder *builder, const Model *linear, int w, Triplet term)
{
    const double *lower = linear->lower, *upper = linear->upper;
    int j = term.row, k = term.column;
    double q = term.value;
    if (j != k) {
        bool bounded = isfinite(q > 0 ? lower[w] : upper[w]);
        bounded |= add_inequality(builder, w, term, lower[j], q > 0 ? lower[k] : upper[k]);
        return add_inequality(builder, w, term, upper[j], q > 0 ? upper[k] : lower[k]) || bounded;
    }
    if (q < 0) return add_inequality(builder, w, term, lower[j], upper[j]);
    /* With no bound, the tangents go past the minimiser of q·x² + cⱼx, so that their slope outweighs cⱼ. */
    double centre = clamp(-linear->c[j] / (2 * q), lower[j], upper[j]);
    double first = isinf(lower[j]) ? centre - 1 - fabs(centre) : lower[j];
    double last = isinf(upper[j]) ? centre + 1 + fabs(centre) : upper[j];
    for (int t = 0; t < (first < last ? TANGENTS : 1); t++) {
        double at = first + (last - first) * t / (TANGENTS - 1);
        add_inequality(builder, w, term, at, at);
    }
    return true;
}

static mbqp_error refuse(const Lifted *lifted, int j, int k, mbqp_message *message)
{
    NameBuffer names[3];
    int unbounded = isfinite(lifted->linear.upper[j] - lifted->linear.lower[j]) ? k : j;
    return fail_with(message, MBQP_ERROR_UNSUPPORTED,
                     "there is no LP relaxation: the objective's term in %s * %s needs finite bounds on %s",
                     model_variable_name(lifted->model, j, &names[0]),
                     model_variable_name(lifted->model, k, &names[1]),
                     model_variable_name(lifted->model, unbounded, &names[2]));
}

static mbqp_error add_all_envelopes(const Lifted *lifted, ModelBuilder *builder, const Budget *budget,
                                    mbqp_message *message)
{
    double ticks = 0;
    for (int t = 0; t < lifted->products.count; t++) {
        Triplet term = lifted->products.at[t];
        int w = lifted->products.first + t;
        Locks locks = model_locks(&lifted->linear, w);
        if (locks.up > 0 && term.value <= 0)
            add_envelope(builder, &lifted->linear, w, (Triplet){term.row, term.column, 1});
        if (locks.down > 0 && term.value >= 0)
            add_envelope(builder, &lifted->linear, w, (Triplet){term.row, term.column, -1});
        if (term.value != 0 && !add_envelope(builder, &lifted->linear, w, term))
            return refuse(lifted, term.row, term.column, message);
        ticks += 100;
        if (exhausted_after(budget, &ticks)) return MBQP_ERROR_STOPPED;
    }
    budget_charge(budget, ticks);
    return MBQP_OK;
}

mbqp_error rlt_linearize(const Model *model, const Budget *budget, Model *linear, mbqp_message *message)
{
    *linear = (Model){0};
    Domain domain = {0};
    Lifted lifted = {0};
    ModelBuilder builder = {.arena = budget_arena(budget)};
    /* The envelopes are for the bounds that the rows imply, but the x keep the model's own. */
    bool propagate = !model_is_binary(model) && !model_is_linear(model);
    mbqp_error error = propagate ? domain_open(&domain, model, budget) : MBQP_OK;
    propagate = propagate && !error && domain_propagate(&domain, budget);
    if (!error) error = arena_error(&domain.arena);
    if (!error)
        error = lifted_open(&lifted, model, propagate ? domain.lower : model->lower,
                            propagate ? domain.upper : model->upper, LIFT_PLAIN, budget);
    if (!error) builder_add_linear_part(&builder, &lifted.linear);
    if (!error) error = add_all_envelopes(&lifted, &builder, budget, message);
    lifted_close(&lifted);
    domain_close(&domain);
    if (!error) error = builder_finish(&builder, linear);
    builder_free(&builder);
    vector_copy(error ? 0 : model->n, model->lower, linear->lower);
    vector_copy(error ? 0 : model->n, model->upper, linear->upper);
    return error == MBQP_ERROR_MEMORY ? fail_with(message, error, "out of memory for the LP relaxation")
                                      : error;
}
