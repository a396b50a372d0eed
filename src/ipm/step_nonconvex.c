/* The step for a nonconvex model, where the way down decides which local optimum is reached.
 *
 * At first the springs make the problem convex. As they slacken, the variables take sides, those with the
 * strongest reasons first, while the rest can still adapt. This is graduated nonconvexity, a relative of
 * annealing; it ends several times nearer to the global optimum than lowering μ alone does. */
#include "ipm/step.h"

#include "linalg/vector.h"

/* A full step multiplies the springs' stiffness by this, until they are too weak to matter. */
#define SPRING_DECAY 0.91
#define LEAST_SPRING 0.3
/* It multiplies μ by the slow factor, or by the fast one once the problem has looked convex for a while. */
#define SLOW_DESCENT 0.8
#define FAST_DESCENT 0.3
#define CALM_STEPS 3
/* Each step first tries a smaller shift than the last, and raises it until the direction leads downhill. */
#define SHIFT_DECAY 0.5
#define SHIFT_GROWTH 3
#define FIRST_SHIFT 0.1
#define LEAST_SHIFT 1e-8
#define MOST_SHIFT 1e12
/* It keeps the factors stable. Negative curvature is left to the shift, so it need never grow. */
#define CUSHION 1e-9
/* A gap or a multiplier gives up at most this share of itself in a step. */
#define REACH 0.9
/* One variable that hurries to its bound must not hold up all the others, so a step may be this many times
 * longer than it allows, and it is stopped alone. The next step mends what that does to the rows. */
#define OVERSTEP 5
#define DUAL_OVERSTEP 10
/* A multiplier stays above this share of μ/g, so that the Newton matrix keeps seeing its bound. */
#define LEAST_MULTIPLIER 1e-3

/* A blocked step has not reached its target, so the next one asks for less. */
static void lower_targets(Iterate *iterate, Pace *pace)
{
    double descent = iterate->spring == 0 && pace->calm_steps >= CALM_STEPS ? FAST_DESCENT : SLOW_DESCENT;
    if (pace->mu == 0) pace->mu = iterate_complementarity(iterate, 0, 0);
    pace->mu *= pow(descent, pace->length);
    for (Side *side = iterate->sides; side < iterate->sides + iterate->side_count; side++)
        side->target = pace->mu;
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
        iterate_load_matrix(iterate, newton, pace->shift, CUSHION);
        if (newton_factor(newton, budget) && iterate_find_direction(iterate, newton, budget)) return true;
        pace->shift = larger(SHIFT_GROWTH * pace->shift, larger(last, LEAST_SHIFT));
        pace->calm_steps = 0;
    }
    return false;
}

static void stop_short_of_bounds(Iterate *iterate, double primal_length, double dual_length)
{
    for (Side *side = iterate->sides; side < iterate->sides + iterate->side_count; side++) {
        double *step = &iterate->v_step[side->k];
        *step = side->sign * larger(side->sign * *step, -REACH * side->gap / primal_length);
        side->z_step = larger(side->z_step, -REACH * side->z / dual_length);
    }
}

/* A multiplier as large as the slope towards its bound keeps the next direction from overshooting it. */
static void raise_multipliers(Iterate *iterate)
{
    for (Side *side = iterate->sides; side < iterate->sides + iterate->side_count; side++) {
        double least = larger(side->sign * iterate->q[side->k], LEAST_MULTIPLIER * side->target / side->gap);
        side->z = larger(side->z, least);
    }
}

bool step_nonconvex(Iterate *iterate, Newton *newton, Pace *pace, const Budget *budget)
{
    double primal, dual;
    lower_targets(iterate, pace);
    if (!find_downhill_direction(iterate, newton, pace, budget)) return false;
    iterate_step_limits(iterate, &primal, &dual);
    primal = pace->length = smaller(1, (pace->careful ? 1 : OVERSTEP) * REACH * primal);
    dual = smaller(1, (pace->careful ? 1 : DUAL_OVERSTEP) * REACH * dual);
    stop_short_of_bounds(iterate, primal, dual);
    iterate->spring *= pow(SPRING_DECAY, primal);
    if (iterate->spring < LEAST_SPRING) iterate->spring = 0;
    iterate_move(iterate, primal, dual, budget);
    if (!pace->careful) raise_multipliers(iterate);
    return true;
}
