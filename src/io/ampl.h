/* The way back to AMPL, Pyomo and JuMP, for a model that was read from an .nl file. */
#ifndef MBQP_IO_AMPL_H
#define MBQP_IO_AMPL_H

#include "io/extras.h"

/* Fills x with the file's starting values, and NaN where it has none. Returns false if it has none at all. */
bool ampl_start(const Model *model, double *x);

/* Writes a .sol file: one line of `report` for the user, the values, and AMPL's result code. `x` may be NULL.
 * So may `model`, to report that there is none. */
mbqp_error ampl_write_solution(const Model *model, const double *x, int result, const char *report,
                               const char *path, mbqp_message *message);

#endif
