/* The independent components of a model: two variables are in the same one if a chain of products and
 * rows joins them. f is a sum over the components, and each can be minimised alone. */
#ifndef MBQP_MODEL_COMPONENTS_H
#define MBQP_MODEL_COMPONENTS_H

#include "base/budget.h"
#include "model/model.h"

/* Component c has the variables variables[start[c]], ..., variables[start[c + 1] − 1]. */
typedef struct {
    int count;
    int *start;     /* count + 1 */
    int *variables; /* n */
    int *label;     /* n: each variable's component */
} Components;

/* The arrays belong to `arena`. */
mbqp_error components_find(Arena *arena, const Model *model, const Budget *budget, Components *components);

static inline int component_size(const Components *components, int c)
{
    return components->start[c + 1] - components->start[c];
}

#endif
