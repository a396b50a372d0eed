/* Writes the evidence for a root bound, in the format of docs/certificate.md. */
#ifndef MBQP_TREE_ROOT_CERTIFICATE_H
#define MBQP_TREE_ROOT_CERTIFICATE_H

#include "base/budget.h"
#include "model/model.h"

/* Bounds the model as given, with no presolve, cuts or branching, and writes the evidence to `path`.
 * `*bound` is what the file proves about f: weaker if the budget is short, and −INFINITY if no finite
 * bound was found. `*relaxed` is the best bound of the relaxations themselves, which owes nothing to the
 * checker's arithmetic. Most models need under a second. */
mbqp_error certificate_write(const Model *model, const char *path, const Budget *budget, double *bound,
                             double *relaxed, mbqp_message *message);

#endif
