/* Continuous variables as functions of the integers, like the invariants of constraint-based local search
 * (Van Hentenryck and Michel, 2005). In many models the continuous variables fall into small blocks that
 * share no row, such as the load and the queue of one server. A move then changes a block or two, and these
 * follow by substitution, in a hundredth of the time that a solve takes:
 *
 *  - a row in which one variable is still open, and linear, is a bound on it;
 *  - a variable whose bounds meet is settled;
 *  - when no row helps, the first open variable takes its best value within its bounds.
 *
 * The last rule is a guess unless all rows have been used, so the point is feasible but need not be optimal.
 */
#ifndef MBQP_HEURISTICS_MIXED_DEPENDENTS_H
#define MBQP_HEURISTICS_MIXED_DEPENDENTS_H

#include "model/model.h"

/* The most variables of a block, and the most rows: a word has a bit for each. */
enum { LARGEST_BLOCK = 32 };

typedef struct {
    int first_variable, variables; /* in `members` */
    int first_row, rows;           /* in `rows` */
} DependentBlock;

/* value·xⱼ·xₖ, where xₙ = 1. A factor's bit is its place in the block, or 0 for an integer. */
typedef struct {
    int j, k;
    uint32_t j_bit, k_bit;
    double value;
} DependentTerm;

typedef struct {
    int i;          /* among all the rows */
    int first, end; /* its terms. A linear row leaves its integers to `share` */
    double lower, upper;
} DependentRow;

typedef struct {
    const Model *model;
    double *x;        /* n + 1 */
    double objective; /* f(x) */
    double *share;    /* for each row: the integers' part, if it is linear */
    int *block_of;    /* for each row; −1 if it is linear and has integers only */

    DependentBlock *blocks;
    int block_count;
    int *members;
    DependentRow *rows;
    DependentTerm *terms;
    double ticks; /* not yet charged */
    Arena arena;
} Dependents;

/* Returns MBQP_ERROR_UNSUPPORTED if a block is too large. The caller frees the arena in any case. */
mbqp_error dependents_open(Dependents *dependents, const Model *model, const Budget *budget);

/* Takes over a whole point. */
void dependents_load(Dependents *dependents, const double *x);

/* Changes one variable, and keeps the objective and the shares up to date. */
void dependents_set(Dependents *dependents, int j, double value);

/* Sets the variables of a block for the present integers. Returns false, with only some set, if a row breaks.
 */
bool dependents_follow(Dependents *dependents, int block);

#endif
