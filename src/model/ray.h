/* Rays, the certificates of the two verdicts that have no solution to show. A dual ray proves that the rows
 * conflict (Farkas's lemma), and a primal ray that f has no lower bound. Each is checked against the model's
 * data, and nothing is trusted about where it came from. */
#ifndef MBQP_MODEL_RAY_H
#define MBQP_MODEL_RAY_H

#include "base/budget.h"
#include "model/model.h"

/* Whether no x within the bounds can make yᵀAx as large as the rows demand, even with the feasibility
 * tolerance. `scratch` has room for m values. */
bool proves_infeasible(const Model *model, const double *y, double *scratch, const Budget *budget);

/* Whether f falls without end from x along a ray, close to `direction`, that no row or bound blocks. If so,
 * it is left in `ray`. It may move integers: each condition on it is strict, or is linear with rational data,
 * so a rational ray meets them too, and some multiple of that is whole (Meyer, 1974). */
bool is_descent_ray(const Model *model, const double *x, const double *direction, double *ray,
                    const Budget *budget);

#endif
