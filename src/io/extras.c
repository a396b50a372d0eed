#include "io/extras.h"

const ObjectiveVariable *model_objective_variable(const Model *model)
{
    return model->extras && model->extras->objective_variable.name ? &model->extras->objective_variable
                                                                   : NULL;
}

double objective_variable_value(const ObjectiveVariable *variable, const double *x)
{
    double sum = 0;
    for (int k = 0; k < variable->term_count; k++) {
        Triplet term = variable->terms[k];
        sum += term.value * (term.row == NO_FACTOR ? 1 : x[term.row]) *
               (term.column == NO_FACTOR ? 1 : x[term.column]);
    }
    return sum;
}
