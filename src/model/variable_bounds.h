/* Variable bounds: bounds on a continuous variable that depend on a binary, such as x ≤ M·b. They are read
 * off the rows that have one binary. MIR cuts substitute them, and the perspective needs them. */
#ifndef MBQP_MODEL_VARIABLE_BOUNDS_H
#define MBQP_MODEL_VARIABLE_BOUNDS_H

#include "model/model.h"

/* offset + slope·x[binary] */
typedef struct {
    int binary; /* −1 if there is none */
    double offset, slope;
    int row; /* that says so */
} VariableBound;

/* Fills in a bound from below and one from above for each of the n variables, valid in the box. */
void find_variable_bounds(const Model *model, const double *lower, const double *upper, VariableBound *below,
                          VariableBound *above);

/* The indicator of a semi-continuous variable with these bounds: the binary that forces it to 0 by having the
 * value *off; or −1. */
int indicator_of(VariableBound below, VariableBound above, double lower, double upper, int *off);

#endif
