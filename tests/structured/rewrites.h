/* What wide_rewrites.c takes from rewrites.c, where each is described. */
#ifndef MBQP_TESTS_STRUCTURED_REWRITES_H
#define MBQP_TESTS_STRUCTURED_REWRITES_H

#include "problem.h"

typedef void (*Rewrite)(Problem *problem, Random *random);

void apply_rewrites(Problem *problem, const Rewrite *rewrites, int count, int kinds, Random *random);

void add_times(Problem *problem, double *sum, double a, double b);
void multiply(Problem *problem, double *value, double factor);
bool is_pinned(const Problem *problem, int j);
int pick_variable(const Problem *problem, bool binary, Random *random);
void shear_column(Problem *problem, int j, int k, double factor);
void move_bounds_to_row(Problem *problem, int j);
void change_units(Problem *problem, int j, double factor, double shift);
void split_variable(Problem *problem, int j);

/* wide_rewrites.c. Applies at least so many kinds. */
void rewrite_widely(Problem *problem, int least_kinds, Random *random);

#endif
