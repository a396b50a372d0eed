/* How far a solution of an all-integer model may pass a side of a row. */
#ifndef MBQP_RELAX_ROW_SLACK_H
#define MBQP_RELAX_ROW_SLACK_H

#include "model/model.h"

#include <math.h>

/* The incumbent accepts 0.3333333·(x + y + z) = 1, so a bound must allow for it. With whole numbers
 * throughout, a row that holds within the tolerance holds exactly. */
static inline double row_slack(const Model *model, int i)
{
    bool whole = model->row_lower[i] == floor(model->row_lower[i]) &&
                 model->row_upper[i] == floor(model->row_upper[i]);
    for (int k = model->A.start[i]; whole && k < model->A.start[i + 1]; k++)
        whole = model->A.value[k] == floor(model->A.value[k]);
    return whole ? 0 : FEASIBILITY_TOLERANCE + model->row_error[i];
}

#endif
