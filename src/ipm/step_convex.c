/* The step for a convex model: Mehrotra's predictor and corrector. */
#include "ipm/step.h"

#include "linalg/vector.h"

/* The cushion starts where it costs no accuracy, and grows while rounding spoils the factors. Each step
 * first tries a smaller one than the last. */
#define LEAST_CUSHION 1e-11
#define MOST_CUSHION 1e-1
#define CUSHION_GROWTH 30
#define CUSHION_RELIEF 3
/* A step ends at this share of the way to the nearest bound. */
#define REACH 0.995
/* The corrector lowers μ by at most the cube of this. */
#define LEAST_PREDICTION 0.02
/* After a short predictor, its product Δg·Δz is no guide to a full step, and is scaled down. */
#define TRUST_PER_LENGTH 3

static bool find_convex_direction(Iterate *iterate, Newton *newton, Pace *pace, const Budget *budget)
{
    pace->cushion = larger(pace->cushion / CUSHION_RELIEF, LEAST_CUSHION);
    while (pace->cushion < MOST_CUSHION && !budget_exhausted(budget)) {
        iterate_load_matrix(iterate, newton, pace->shift, pace->cushion);
        if (newton_factor(newton, budget) && iterate_find_direction(iterate, newton, budget)) return true;
        pace->cushion *= CUSHION_GROWTH;
    }
    return false;
}

/* With a unit spring on each variable in place of the barrier, the step solves a least-squares problem. */
bool step_to_convex_start(Iterate *iterate, Newton *newton, Pace *pace, const Budget *budget)
{
    for (Side *side = iterate->sides; side < iterate->sides + iterate->side_count; side++) {
        side->z = side->gap * iterate->objective_unit / pow(iterate->unit[side->k], 2);
        side->target = 0;
    }
    pace->shift = iterate->side_count > 0;
    bool found = find_convex_direction(iterate, newton, pace, budget);
    pace->shift = 0;
    if (found) iterate_start_from_step(iterate, budget);
    return found;
}

/* Mehrotra's predictor aims at μ = 0. The further it gets, the lower the corrector aims, and it also makes
 * up for the product Δg·Δz that the linearisation leaves out. */
bool step_convex(Iterate *iterate, Newton *newton, Pace *pace, const Budget *budget)
{
    double primal, dual, mu = iterate_complementarity(iterate, 0, 0);
    for (Side *side = iterate->sides; side < iterate->sides + iterate->side_count; side++) side->target = 0;
    if (!find_convex_direction(iterate, newton, pace, budget)) return false;
    iterate_step_limits(iterate, &primal, &dual);
    if (iterate->side_count > 0) {
        double predicted = iterate_complementarity(iterate, smaller(primal, 1), smaller(dual, 1));
        double target = mu * pow(clamp(predicted / mu, LEAST_PREDICTION, 1), 3);
        double trust = smaller(1, TRUST_PER_LENGTH * smaller(primal, dual));
        for (Side *side = iterate->sides; side < iterate->sides + iterate->side_count; side++)
            side->target = target - trust * side->sign * iterate->v_step[side->k] * side->z_step;
        if (!iterate_find_direction(iterate, newton, budget)) return false;
        iterate_step_limits(iterate, &primal, &dual);
    }
    primal = smaller(1, REACH * primal);
    dual = smaller(1, REACH * dual);
    /* H ties the dual residual to x, so unequal steps may raise it. */
    if (!iterate->linear) primal = dual = smaller(primal, dual);
    iterate_move(iterate, primal, dual, budget);
    pace->length = primal;
    return true;
}
