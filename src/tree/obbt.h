/* Optimisation-based bound tightening (Quesada and Grossmann, 1993): the least and the greatest xⱼ over the
 * rows, each by one LP. Propagation looks at one row at a time, and so misses a range that only several
 * equalities imply together. Without a finite range, a nonconvex term has no envelope and f no bound. */
#ifndef MBQP_TREE_OBBT_H
#define MBQP_TREE_OBBT_H

#include "model/domain.h"

/* Closes the infinite ends that matter: those of the variables in nonconvex terms of f, and in products of
 * rows. */
mbqp_error close_open_ranges(Domain *domain, const Budget *budget);

#endif
