/* The parts of large neighbourhood search (neighbourhood.c) that other strategies use too. */
#ifndef MBQP_HEURISTICS_NEIGHBOURHOOD_H
#define MBQP_HEURISTICS_NEIGHBOURHOOD_H

#include "heuristics/sub_mbqp.h"

/* Fixes integers at the centre until about `size` are free: those on which the guide differs, if there is
 * one, and then, if it `walks`, their neighbours. */
mbqp_error fix_far_integers(Domain *box, const double *centre, const double *guide, bool walks, int size,
                            Random *random, const Budget *budget);

/* The size of the next neighbourhood, after a search that began at so many ticks and had this budget. */
double adapted_size(const Model *model, double size, SubMbqpOutcome outcome, double began,
                    const Budget *budget);

#endif
