/* The LP bound's `tighten`; see relax/node_bound.h. */
#ifndef MBQP_RELAX_LP_TIGHTENING_H
#define MBQP_RELAX_LP_TIGHTENING_H

#include "relax/lp/cutting.h"

mbqp_error tighten_by_lp(void *context, double cutoff, const Budget *budget, double *lower, double *upper);

#endif
