/* The caller's arrays: their checks, and the model that is begun from them. */
#ifndef MBQP_API_ARRAYS_H
#define MBQP_API_ARRAYS_H

#include "api/solver.h"
#include "model/builder.h"

/* Each value must be finite, or have the sign of `open_end` unless that is 0. `values` may be NULL. */
mbqp_error check_vector(const char *name, const double *values, int count, double open_end,
                        mbqp_message *message);

mbqp_error check_entries(const char *name, const mbqp_entries *entries, int rows, int columns,
                         mbqp_message *message);

/* `count` of the model's `size` rows or variables: those listed, or the first ones if the list is NULL. */
mbqp_error check_list(const char *noun, int size, int count, const int *list, mbqp_message *message);

typedef struct {
    ModelBuilder builder;
    int cut_binaries, first_cut_binary; /* as in mbqp_model */
} Draft;

/* The caller frees the builder in any case. */
mbqp_error draft_open(Draft *draft, const mbqp_arrays *arrays, Arena arena, mbqp_message *message);
mbqp_error draft_finish(Draft *draft, mbqp_model **model, mbqp_message *message);

#endif
