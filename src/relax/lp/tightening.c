/* Optimisation-based bound tightening (OBBT; Quesada and Grossmann, 1993). Each factor of a product is
 * minimised and maximised over the node's LP, with f held below the cutoff. Its envelopes then tighten with
 * its range.
 *
 * A bound at which some point of the LP has been seen cannot move, and is passed over (Gleixner, Berthold,
 * Müller and Weltge, "Three enhancements for optimization-based bound tightening", 2017). */
#include "relax/lp/tightening.h"

#include "base/sort.h"

/* A bound that would take less than this share off a range is not worth an LP, nor a new solve of the node.
 */
#define LEAST_SHRINK 0.02
/* A bound is left this far short, relatively. Otherwise a box shrinks until it is all rounding error. */
#define CLEARANCE 1e-7

typedef struct {
    LpBound *bound;
    int *factors, count;
    Interval *seen; /* n: the least and the greatest value of each factor at the LP's points */
} Tightening;

/* The factors that a split might serve, with those most to blame first. Convex squares need no bounds. */
static void list_factors(Tightening *tightening, double *key)
{
    const LpBound *self = tightening->bound;
    const Products *products = &self->lifted.products;
    for (int t = 0; t < products->count; t++) {
        Triplet product = products->at[t];
        bool convex = product.row == product.column && product.value >= 0 &&
                      model_locks(&self->lifted.linear, products->first + t).down == 0;
        if (!convex && product.column < self->model->n) key[product.row] = key[product.column] = 1;
    }
    for (int j = 0; j < self->model->n; j++) {
        if (key[j] == 0 || is_binary(self->model, j) || self->lower[j] == self->upper[j]) continue;
        key[j] = -self->spatial_error[j];
        tightening->factors[tightening->count++] = j;
        tightening->seen[j] = (Interval){self->separation.x[j], self->separation.x[j]};
    }
    sort_by_key(tightening->factors, tightening->count, key);
}

static void note_point(Tightening *tightening)
{
    const double *x = simplex_primal(tightening->bound->lp);
    for (int k = 0; k < tightening->count; k++) {
        int j = tightening->factors[k];
        tightening->seen[j] =
            (Interval){smaller(tightening->seen[j].lower, x[j]), larger(tightening->seen[j].upper, x[j])};
    }
}

/* Raises `end`, the lower bound of sign·xⱼ. */
static mbqp_error tighten_end(Tightening *tightening, int j, double sign, const Budget *budget, double *end)
{
    LpBound *self = tightening->bound;
    double range = self->upper[j] - self->lower[j], before = sign * *end;
    double least_step = isfinite(range) ? LEAST_SHRINK * range : 0;
    if (sign * (sign > 0 ? tightening->seen[j].lower : tightening->seen[j].upper) <= before + least_step)
        return MBQP_OK;
    LpStatus status;
    simplex_set_cost(self->lp, j, sign);
    mbqp_error error = simplex_solve(self->lp, budget, &status);
    if (error) return error;
    if (status == LP_OPTIMAL) {
        double c0 = self->lifted.linear.c0, bound = simplex_bound(self->lp) - c0;
        bound -= CLEARANCE * (1 + fabs(bound)) + ROUNDING_NOISE * fabs(c0);
        if (is_integer(self->model, j)) bound = ceil(bound - INTEGRALITY_TOLERANCE);
        if (bound > before + least_step && fabs(bound) < FARTHEST_POINT) *end = sign * bound + 0.0;
        note_point(tightening);
    }
    simplex_set_cost(self->lp, j, 0);
    budget_charge(budget, 500 + 5.0 * tightening->count);
    return MBQP_OK;
}

/* Moves the objective into a last row. */
static mbqp_error hold_objective(LpBound *self, double cutoff, Arena *scratch)
{
    const Model *linear = &self->lifted.linear;
    int *index = NEW(scratch, int, linear->n), length = 0;
    double *value = NEW(scratch, double, linear->n);
    if (scratch->failed) return MBQP_ERROR_MEMORY;
    for (int j = 0; j < linear->n; j++) {
        if (linear->c[j] == 0) continue;
        index[length] = j;
        value[length++] = linear->c[j];
        simplex_set_cost(self->lp, j, 0);
    }
    simplex_set_cutoff(self->lp, INFINITY);
    double side = cutoff - linear->c0 + SAFETY_MARGIN * (fabs(cutoff) + fabs(linear->c0));
    if (length == 0 || cutoff == INFINITY) return MBQP_OK;
    return pool_add(&self->pool, (LpRow){length, index, value, -INFINITY, side}) ? MBQP_OK
                                                                                 : MBQP_ERROR_MEMORY;
}

mbqp_error tighten_by_lp(void *context, double cutoff, const Budget *budget, double *lower, double *upper)
{
    LpBound *self = context;
    if (lp_bound_error(self) || self->status != LP_OPTIMAL) return lp_bound_error(self);
    const Model *linear = &self->lifted.linear;
    int n = self->model->n;
    Arena scratch = budget_arena(budget);
    Tightening tightening = {self, NEW(&scratch, int, n), 0, NEW(&scratch, Interval, n)};
    double *key = NEW(&scratch, double, n);
    void *state = arena_new(&scratch, pool_state_size(&self->pool), 1);
    mbqp_error error = arena_error(&scratch);
    if (!error) list_factors(&tightening, key);
    if (tightening.count > 0) {
        pool_save(&self->pool, state);
        error = hold_objective(self, cutoff, &scratch);
        for (int k = 0; !error && k < tightening.count && !budget_exhausted(budget); k++) {
            int j = tightening.factors[k];
            error = tighten_end(&tightening, j, 1, budget, &lower[j]);
            if (!error) error = tighten_end(&tightening, j, -1, budget, &upper[j]);
        }
        for (int j = 0; !error && j < linear->n; j++)
            if (linear->c[j] != 0) simplex_set_cost(self->lp, j, linear->c[j]);
        if (!error) pool_restore(&self->pool, state);
        self->status = LP_STOPPED;
    }
    budget_charge(budget, 20.0 * linear->n);
    arena_free(&scratch);
    return error ? error : lp_bound_error(self);
}
