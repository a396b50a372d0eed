/* The postsolve stack (Andersen and Andersen, "Presolving in linear programming", 1995): for each removed
 * variable, a step that computes it from those that stayed. The steps are undone newest first. */
#ifndef MBQP_PRESOLVE_POSTSOLVE_H
#define MBQP_PRESOLVE_POSTSOLVE_H

#include "base/memory.h"

enum { MOST_TABLE_INPUTS = 3, TABLE_SIZE = 1 << MOST_TABLE_INPUTS };

typedef struct {
    int variable;
    double weight;
} PostsolveTerm;

/* An aggregated variable is constant + Σ weight·(term's variable). An eliminated one is `tabulated`: it is
 * table[p], where bit t of p is the value of the binary in term t. A `thresholded` one is 1 if that sum is
 * positive, and else 0. In a `quadratic` one the terms come in pairs, and each adds its first weight times
 * its two variables, of which the second may be −1 for none. */
typedef struct {
    int variable;
    bool tabulated, thresholded, quadratic;
    double constant, table[TABLE_SIZE];
    int first_term, term_count;
} PostsolveStep;

/* `{0}` is an empty stack. A step may read the variables that later steps remove. */
typedef struct {
    PostsolveStep *steps;
    PostsolveTerm *terms;
    int count, term_count, capacity, term_capacity;
} PostsolveStack;

/* Pushes a step with no terms. A failure of these three sticks to the arena. */
void postsolve_push(PostsolveStack *stack, Arena *arena, PostsolveStep step);

/* Adds a term to the newest step. */
void postsolve_add_term(PostsolveStack *stack, Arena *arena, int variable, double weight);

/* Appends `more`, whose variable j is called origin[j] in `stack`. */
void postsolve_append(PostsolveStack *stack, Arena *arena, const PostsolveStack *more, const int *origin);

/* Fills in the removed variables of x. */
void postsolve_evaluate(const PostsolveStack *stack, double *x);

/* The same for a direction, along which the binaries stand still. A quadratic step has no such image, and
 * gets 0. */
void postsolve_extend_ray(const PostsolveStack *stack, double *ray);

#endif
