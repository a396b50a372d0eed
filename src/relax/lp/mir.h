/* Mixed-integer rounding (MIR; Nemhauser and Wolsey, 1990). For integers tⱼ ≥ 0 and a continuous s ≥ 0 with Σ
 * aⱼtⱼ − s ≤ b, and f = b − ⌊b⌋,
 *
 *     Σ (⌊aⱼ⌋ + max(aⱼ − ⌊aⱼ⌋ − f, 0)/(1 − f))·tⱼ − s/(1 − f) ≤ ⌊b⌋.
 *
 * It is applied to a combination Σ λᵢ·((Ax)ᵢ − rᵢ) = 0 of the LP's rows, where rᵢ is the row's activity,
 * after bound substitution: each variable is measured from its nearest bound or variable bound. Any
 * multipliers λ give a valid cut. */
#ifndef MBQP_RELAX_LP_MIR_H
#define MBQP_RELAX_LP_MIR_H

#include "relax/lp/separation.h"

/* coefficient·t, where t = direction·(variable − bound) ≥ 0. */
typedef struct {
    int variable; /* activities follow the LP's variables */
    VariableBound bound;
    double direction, coefficient;
    double value; /* of t at the point */
    bool integer;
} MirTerm;

typedef struct {
    Separation *separation;
    double *activity; /* by LP row, at the point */
    bool *is_integer; /* by LP row: its activity is an integer in every solution */
    Scatter combination, binaries;
    double largest_entry; /* among the terms that were added up in the combination */
    bool one_sided;       /* variable bounds are used only where t then drops out of the cut */
    bool has_choice;      /* that would make a difference */
    MirTerm *terms;
    int count, off_bound; /* the first `off_bound` terms have t > 0 at the point, and the others t = 0 */
    double rhs;           /* Σ terms ≤ rhs */
    double *split;        /* room for the coefficients of a proof's split */
} Mir;

/* Allocates in the separation's scratch arena, and returns false if that has failed. */
bool mir_open(Mir *mir, Separation *separation);

void mir_clear(Mir *mir);
void mir_add_row(Mir *mir, int i, double multiplier);

/* How far the continuous variable j is from its nearest bound, variable bounds included. */
double mir_distance(const Mir *mir, int j);

/* Adds the rounding of sign·combination ≤ 0 to the candidates. With `search` it tries several divisors, and
 * else only 1. */
bool mir_separate(Mir *mir, double sign, bool search);

#endif
