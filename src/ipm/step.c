#include "ipm/step.h"

#include "linalg/vector.h"

/* The cushion starts where it costs no accuracy, and grows while rounding spoils the factors. */
#define LEAST_CUSHION 1e-11
#define NONCONVEX_CUSHION 1e-9
#define MOST_CUSHION 1e-1
#define CUSHION_GROWTH 30
/* A step ends at this share of the way to the nearest bound. */
#define CONVEX_REACH 0.995
#define NONCONVEX_REACH 0.9
/* The corrector lowers μ by at most the cube of this. */
#define LEAST_PREDICTION 0.02
/* After a short predictor, its product Δg·Δz is no guide to a full step, and is scaled down. */
#define TRUST_PER_LENGTH 3
/* Each step first tries a smaller shift than the last, and raises it until the direction leads downhill. */
#define SHIFT_DECAY 0.5
#define SHIFT_GROWTH 3
#define FIRST_SHIFT 0.1
#define LEAST_SHIFT 1e-8
#define MOST_SHIFT 1e12
/* Where the barrier problem is not convex, variables are taking sides. Lowering μ slowly there lets the
 * strongest preferences act first, as in annealing, which ends in much better local optima. */
#define SLOW_DESCENT 0.8
#define FAST_DESCENT 0.3
#define CALM_STEPS 3
/* A multiplier stays within this factor of μ/g, so that the Newton matrix stays near the barrier's. */
#define MULTIPLIER_BAND 1e3

static void aim_at(Iterate *iterate, double mu)
{
    for (Side *side = iterate->sides; side < iterate->sides + iterate->side_count; side++)
        side->target = mu * side->weight;
}

static bool find_convex_direction(Iterate *iterate, Newton *newton, Pace *pace, const Budget *budget)
{
    pace->cushion = larger(pace->cushion / 3, LEAST_CUSHION);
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
    aim_at(iterate, 0);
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
    primal = smaller(1, CONVEX_REACH * primal);
    dual = smaller(1, CONVEX_REACH * dual);
    /* H ties the dual residual to x, so unequal steps may raise it. */
    if (!iterate->linear) primal = dual = smaller(primal, dual);
    iterate_move(iterate, primal, dual, budget);
    pace->length = primal;
    return true;
}

/* The inertia correction: 2H + δI, with about the least δ that makes the barrier problem look convex. */
static bool find_downhill_direction(Iterate *iterate, Newton *newton, Pace *pace, const Budget *budget)
{
    double last =
        pace->shift > 0 ? pace->shift : FIRST_SHIFT * smaller(1, pace->mu / iterate->objective_unit);
    pace->shift *= pow(SHIFT_DECAY, 1 + pace->calm_steps);
    if (pace->shift < LEAST_SHIFT) pace->shift = 0;
    pace->calm_steps++;
    while (pace->shift < MOST_SHIFT && !budget_exhausted(budget)) {
        iterate_load_matrix(iterate, newton, pace->shift, NONCONVEX_CUSHION);
        if (newton_factor(newton, budget) && iterate_find_direction(iterate, newton, budget)) return true;
        pace->shift = larger(SHIFT_GROWTH * pace->shift, larger(last, LEAST_SHIFT));
        pace->calm_steps = 0;
    }
    return false;
}

bool step_nonconvex(Iterate *iterate, Newton *newton, Pace *pace, const Budget *budget)
{
    double descent = pace->calm_steps >= CALM_STEPS ? FAST_DESCENT : SLOW_DESCENT;
    if (pace->mu == 0) pace->mu = iterate_complementarity(iterate, 0, 0);
    /* A blocked step has not reached its target, so the next one asks for less. */
    pace->mu *= pow(descent, pace->length);
    aim_at(iterate, pace->mu);
    if (!find_downhill_direction(iterate, newton, pace, budget)) return false;
    double primal, dual;
    iterate_step_limits(iterate, &primal, &dual);
    pace->length = smaller(1, NONCONVEX_REACH * primal);
    iterate_move(iterate, pace->length, smaller(1, NONCONVEX_REACH * dual), budget);
    for (Side *side = iterate->sides; side < iterate->sides + iterate->side_count; side++)
        side->z = larger(side->z, side->target / side->gap / MULTIPLIER_BAND);
    return true;
}
