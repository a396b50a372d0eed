/* The user's start, which may be partial or infeasible. */
#ifndef MBQP_API_START_H
#define MBQP_API_START_H

#include "api/solver.h"
#include "model/incumbent.h"

/* Makes a solution of the solver's start, or else of its session's last solution, if a short search can, and
 * offers it. `*point` is then where a method should begin: n values in the arena, or NULL if there is no
 * start. The incumbent's model is `given` or its reformulation. */
mbqp_error take_start(mbqp_solver *solver, const Model *given, const Budget *budget, Incumbent *incumbent,
                      Arena *arena, double **point, mbqp_message *message);

#endif
