/* One run of the interior point method, from its start to a verdict. */
#ifndef MBQP_IPM_RUN_H
#define MBQP_IPM_RUN_H

#include "ipm/ipm.h"

/* The settings' tolerance and convexity have been filled in, and the result has its arrays. The run sets x, y
 * and the status, adds to the iterations, and may raise the bound. It says IPM_LOCAL_OPTIMUM for any optimum,
 * and IPM_UNBOUNDED for any ray, even if x is not feasible. */
mbqp_error ipm_run(const Model *model, IpmSettings settings, const Budget *budget, IpmResult *result);

#endif
