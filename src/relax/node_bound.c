#include "relax/node_bound.h"

#include "model/debug_solution.h"

#include <assert.h>
#include <stdio.h>

mbqp_error bound_box(const Model *model, const NodeBound *relaxation, const NodeBox *box,
                     const Budget *budget, NodeResult *result)
{
    *result = (NodeResult){.bound = -INFINITY, .finished = true};
    mbqp_error error = relaxation->solve(relaxation->self, box, budget, result);
    assert(!isnan(result->bound));
    if (error || !debug_box_holds(model, box->lower, box->upper)) return error;
    char culprit[64];
    snprintf(culprit, sizeof culprit, "the %s bound", relaxation->name);
    debug_check_bound(model, result->bound, culprit);
    snprintf(culprit, sizeof culprit, "a reduced cost of the %s bound", relaxation->name);
    for (int j = 0; result->reduced_cost && isfinite(result->bound) && j < model->n; j++) {
        double d = result->reduced_cost[j], end = d > 0 ? box->lower[j] : box->upper[j];
        double x = model->debug_solution[j],
               doubt = is_integer(model, j) ? 0 : SAFETY_MARGIN * (1 + fabs(x) + fabs(end));
        if (d != 0 && box->lower[j] < box->upper[j] && isfinite(end))
            debug_check_bound(model, result->bound + d * (x - end) - fabs(d) * doubt, culprit);
    }
    return MBQP_OK;
}
