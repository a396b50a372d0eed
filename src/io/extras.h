/* What a file held besides its model, kept so that a solution can be given in the file's own terms. */
#ifndef MBQP_IO_EXTRAS_H
#define MBQP_IO_EXTRAS_H

#include "model/model.h"

/* In a polynomial, a Triplet is value·x[row]·x[column], and this index stands for the factor 1. */
enum { NO_FACTOR = -1 };

/* In place of a row's index. */
enum { OBJECTIVE = -1 };

/* The variable t of "minimise t subject to t ≥ g(x)". The model minimises g, and has no t. */
typedef struct {
    const char *name; /* NULL if the file had no such variable */
    int position;     /* among the file's variables */
    Triplet *terms;   /* t = g(x), in the model's variables */
    int term_count;
    const char *row_name;
    double cost, coefficient; /* of t, in the objective and in the row */
    bool is_upper;            /* the row's side that stops t */
} ObjectiveVariable;

enum { MOST_AMPL_OPTIONS = 9 }; /* as in AMPL's solver library */

/* What a .sol file must echo of its .nl file, and the starting point. */
typedef struct {
    int variables, rows;
    int option_count, options[MOST_AMPL_OPTIONS];
    double bound_tolerance; /* see ampl_has_tolerance */
    double *start;          /* for the file's variables, with NaN where it gives none; or NULL */
} AmplHeader;

static inline bool ampl_has_tolerance(const AmplHeader *header)
{
    return header->options[1] == 3;
}

/* It lives in the model's arena. */
typedef struct Extras {
    ObjectiveVariable objective_variable;
    bool is_ampl;
    AmplHeader ampl;
} Extras;

/* NULL if the model's file had none. */
static inline const ObjectiveVariable *model_objective_variable(const Model *model)
{
    return model->extras && model->extras->objective_variable.name ? &model->extras->objective_variable
                                                                   : NULL;
}

/* g(x) */
double objective_variable_value(const ObjectiveVariable *variable, const double *x);

#endif
