/* The debug solution, as in SCIP and HiGHS: a known solution against which every deduction is checked. A cut
 * must not cut it off, a bound on a box that holds it must not pass its value, and a reduction must leave it
 * or one as good. The first deduction that fails is named.
 *
 * It travels with the model, and model_map gives a derived model its image. With no debug solution, or in a
 * model that has rightly fixed it away, every function here does nothing. */
#ifndef MBQP_MODEL_DEBUG_SOLUTION_H
#define MBQP_MODEL_DEBUG_SOLUTION_H

#include "model/model.h"

#include <stdatomic.h>

/* Shared by all the models and threads of one solve. */
typedef struct DebugReport {
    double value_slack, row_slack; /* what the solution's own rounding may account for */
    atomic_bool lost;
    mbqp_message loss; /* who lost it, and how */
} DebugReport;

/* Gives the model the solution x. Both x and the report must outlive the model's use. */
void debug_attach(Model *model, double *x, DebugReport *report);

/* Whether the box holds the debug solution, so that what is claimed about the box must hold for it. */
bool debug_box_holds(const Model *model, const double *lower, const double *upper);

/* The same for a box whose fixed variables are to be substituted. Their products would magnify a near miss.
 */
bool debug_restriction_holds(const Model *model, const double *lower, const double *upper);

/* Each of these checks one claim that `culprit` makes. */
void debug_check_bound(const Model *model, double bound, const char *culprit);
void debug_check_box(const Model *model, const double *lower, const double *upper, const char *culprit);
void debug_check_row(const Model *model, int length, const int *index, const double *value, double lower,
                     double upper, const char *culprit);

/* The image in `derived` must be a solution there, and no worse than the one in `source`. */
void debug_check_image(const Model *source, const Model *derived, const char *culprit);

#endif
