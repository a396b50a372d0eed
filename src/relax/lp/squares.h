/* A quadratic form as a list of terms, with its convex blocks rewritten as sums of squares. */
#ifndef MBQP_RELAX_LP_SQUARES_H
#define MBQP_RELAX_LP_SQUARES_H

#include "relax/lp/lifted.h"

/* Terms value·x[row]·x[column] in the variables of the extended formulation. `{0}` is empty. */
typedef struct {
    Triplet *at;
    int count, capacity;
} TermList;

/* The list lives in the builder's arena, to which a failure sticks. */
static inline void add_term_to(TermList *terms, ModelBuilder *builder, int j, int k, double value)
{
    if (RESERVE(&builder->arena, terms->at, terms->capacity, terms->count + 1LL))
        terms->at[terms->count++] = (Triplet){j, k, value};
}

/* xᵀHx, in a numbering of its own. */
typedef struct {
    int n;
    const Sparse *H;        /* without its diagonal; both triangles */
    const double *diagonal; /* n */
    const int *variable;    /* n: each one's index in the model; NULL if it is the same */
} QuadraticForm;

/* Which of a variable's terms have gone into squares: none, all but those with binaries, or all. */
typedef enum { ABSORBED_NONE, ABSORBED_CONTINUOUS, ABSORBED_ALL } Absorbed;

/* Lists d·z² for each square of each convex block, and adds the z and their definitions to the builder. */
mbqp_error split_convex_blocks(const Lifted *lifted, ModelBuilder *builder, const QuadraticForm *form,
                               const Budget *budget, Absorbed *absorbed, TermList *terms);

/* Lists the terms of the form that are not absorbed. */
void list_other_terms(ModelBuilder *builder, const QuadraticForm *form, const Absorbed *absorbed,
                      TermList *terms);

#endif
