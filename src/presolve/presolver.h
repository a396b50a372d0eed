/* The state of one stage of presolve: a working copy of the model, on which each rule records its reductions.
 * presolver_rebuild then makes the smaller model. The working copy shares H, so a stage that finds nothing
 * costs no copy of it. */
#ifndef MBQP_PRESOLVE_PRESOLVER_H
#define MBQP_PRESOLVE_PRESOLVER_H

#include "base/budget.h"
#include "model/builder.h"
#include "presolve/postsolve.h"

/* Terms that a reduction adds to f stay below this. Larger ones would round away the digits of the
 * coefficients that they are added to. */
#define LARGEST_OBJECTIVE_TERM 1e8
/* An integer that is off by its tolerance moves a big-M row by M times that. */
#define LARGEST_M 1e5
/* row_is_integral may be asked for each variable of a row, so longer rows would take quadratic time. */
#define LONGEST_INTEGRAL_ROW 1000

/* Within a stage, a variable that a postsolve step reads is needed, and may not be removed itself. */
typedef enum { COLUMN_ACTIVE, COLUMN_REMOVED, COLUMN_NEEDED } ColumnStatus;

typedef struct {
    /* Has its own c, bounds, types, row sides, of both kinds, and A.value, and shares the rest. At is not
     * updated. A variable is fixed by making its bounds meet, and a row is dropped by making both sides
     * infinite. */
    Model model;
    PostsolveStack stack;
    ColumnStatus *status; /* n */
    Triplet *products;    /* value·x[row]·x[column], to be added to f */
    int product_count, product_capacity;
    ModelBuilder new_rows;  /* only its linear rows are used */
    double *doubt;          /* n, with quadratic rows: how far each fixed variable may be from its value */
    double *point;          /* n; scratch */
    double objective_error; /* how far rounding may have moved f, for variables of size 1 */
    int changes;            /* how many variables and rows have been reduced */
    bool infeasible;        /* proved */
    const Budget *budget;
    Arena arena; /* a rule that runs out of memory leaves its mark here. */
} Presolver;

/* The caller closes it in any case. */
mbqp_error presolver_open(Presolver *presolver, const Model *model, const Budget *budget);
void presolver_close(Presolver *presolver);

/* Makes the model of the variables that are neither fixed nor removed. Its `origin` holds their indices in
 * the working copy. */
mbqp_error presolver_rebuild(Presolver *presolver, Model *rebuilt);

/* After each rule, for the model that the presolver was opened on. */
void presolver_check_debug_solution(Presolver *presolver, const Model *source, const char *rule);

void presolver_fix(Presolver *presolver, int j, double value);
void presolver_drop_row(Presolver *presolver, int i); /* among all the rows */

/* Adds value·xⱼxₖ to f. Both must stay. */
void presolver_add_product(Presolver *presolver, int j, int k, double value);

/* Adds the row x ≤ bound·z, or x ≥ bound·z for a negative one. */
void presolver_add_switched_bound(Presolver *presolver, int x, int z, double bound);

/* Removes a variable. The terms of its postsolve step follow, one call of presolver_add_term each. */
void presolver_remove(Presolver *presolver, PostsolveStep step);
void presolver_add_term(Presolver *presolver, int j, double weight);

static inline bool presolver_is_fixed(const Presolver *presolver, int j)
{
    return presolver->model.lower[j] == presolver->model.upper[j];
}

static inline bool presolver_has_row(const Presolver *presolver, int i)
{
    return !is_free_row(model_row_sides(&presolver->model, i));
}

/* Whether row i, divided by `pivot`, has whole sides and, xⱼ apart, only whole multiples of integers. */
bool row_is_integral(const Model *model, int i, int j, double pivot);

/* Whether the linear rows account for all of xⱼ's locks. A dual reduction that reads those rows must ask,
 * since it would overlook a constraint of any other kind. */
bool only_rows_lock(const Model *model, int j);

/* The rules. Each file in this folder has one, with its source. */
void propagate(Presolver *presolver);
void propagate_and_probe(Presolver *presolver);
void drop_redundant_rows(Presolver *presolver);
void merge_duplicate_rows(Presolver *presolver);
void round_integer_rows(Presolver *presolver);
void linearise_rows(Presolver *presolver);
void linearise_switched_factors(Presolver *presolver);
void move_rows_to_objective(Presolver *presolver);
void dual_fixing(Presolver *presolver);
void mark_implied_binaries(Presolver *presolver);
void tighten_coefficients(Presolver *presolver);
void remove_encoded_slacks(Presolver *presolver);
void aggregate_variables(Presolver *presolver);
void eliminate_with_two_neighbours(Presolver *presolver);
void eliminate_with_three_neighbours(Presolver *presolver);
void enumerate_small_components(Presolver *presolver);

#endif
