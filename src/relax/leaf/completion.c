#include "relax/leaf/completion.h"

#include "linalg/vector.h"
#include "model/debug_solution.h"
#include "relax/leaf/fixed_integer.h"

#include <assert.h>

/* Runs one engine, and adds what it finds to the completion. The incumbent judges the solution, in the units
 * of the model, and only a bound that meets it makes it optimal. */
static mbqp_error attempt(FixedInteger *subproblem, Incumbent *incumbent, bool cold, const char *source,
                          const Budget *budget, Completion *completion)
{
    Completion found;
    mbqp_error error = fixed_integer_solve(subproblem, (Demand){INFINITY, true, cold, false}, budget, &found);
    if (error) return error;
    if (found.status == COMPLETION_INFEASIBLE) {
        if (completion->objective == INFINITY) *completion = found;
        return MBQP_OK;
    }
    double objective =
        found.objective < INFINITY ? incumbent_offer(incumbent, subproblem->x, source, budget) : INFINITY;
    if (objective < completion->objective) {
        completion->objective = objective;
        completion->status = COMPLETION_FEASIBLE;
    }
    completion->bound = smaller(larger(completion->bound, found.bound), completion->objective);
    if (incumbent_gap_is_closed(incumbent, completion->objective, completion->bound) ||
        relative_gap(completion->objective, completion->bound) <= TIGHTEST_GAP)
        completion->status = COMPLETION_OPTIMAL;
    if (found.status != COMPLETION_UNBOUNDED || objective == INFINITY) return MBQP_OK;
    incumbent_offer_ray(incumbent, subproblem->x, subproblem->ray, budget);
    if (incumbent->proved.unbounded)
        *completion = (Completion){COMPLETION_UNBOUNDED, completion->objective, -INFINITY};
    return MBQP_OK;
}

mbqp_error complete_solution(FixedInteger *subproblem, Incumbent *incumbent, const double *x,
                             const char *source, const Budget *budget, Completion *completion)
{
    const Model *model = subproblem->model;
    bool held = model->debug_solution != NULL;
    for (int j = 0; held && j < model->n; j++)
        held = is_continuous(model, j) || nearest_of_type(model, j, x[j]) == rint(model->debug_solution[j]);
    mbqp_error error = MBQP_OK;
    *completion = NO_SOLUTION;
    if (fixed_integer_fix(subproblem, x, budget)) {
        *completion = (Completion){COMPLETION_UNKNOWN, INFINITY, -INFINITY};
        error = attempt(subproblem, incumbent, false, source, budget, completion);
    }
    /* Where a quicker engine has left it open, the interior point method tries. */
    bool open = completion->status == COMPLETION_UNKNOWN || completion->status == COMPLETION_FEASIBLE;
    if (!error && open && !subproblem->by_interior_point && !budget_exhausted(budget))
        error = attempt(subproblem, incumbent, true, source, budget, completion);
    assert(error || completion->bound <= completion->objective);
    if (held && !error) debug_check_bound(model, completion->bound, "the solve with all integers fixed");
    return error;
}
