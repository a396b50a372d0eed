/* The evidence for a bound over a box: functions that are nonnegative on every solution in it, with weights,
 * as in the reformulation-linearisation technique (Sherali and Adams, 1990). Then
 *
 *     cost·f(x) ≥ q(x) = cost·f(x) + Σⱼ diagonalⱼ·(xⱼ² − xⱼ) − Σₜ weightₜ·firstₜ(x)·secondₜ(x),
 *
 * and leftover.h bounds q over the box: by its tangent at `point` if there is one, where q must be convex,
 * and otherwise term by term, exactly for each aⱼxⱼ² + bⱼxⱼ. With cost = 0, a positive q shows that the box
 * holds no solution.
 *
 * An LP's row dual is a row's factor times FACTOR_ONE, and a McCormick dual is a product of two bound
 * factors. The duals of variable bounds and of tangents to squares need not be listed. */
#ifndef MBQP_PROOF_EVIDENCE_H
#define MBQP_PROOF_EVIDENCE_H

#include "proof/leftover.h"

/* A root certificate has only the first five, with linear rows and the model's own bounds. */
typedef enum {
    FACTOR_ONE,       /* 1 */
    FACTOR_LOWER,     /* xⱼ − value, for a value that is at most the box's lower bound */
    FACTOR_UPPER,     /* value − xⱼ, likewise */
    FACTOR_ROW_LOWER, /* row i − lᵢ; the quadratic rows follow the linear ones */
    FACTOR_ROW_UPPER, /* uᵢ − row i */
    FACTOR_DERIVED,   /* an inequality that the proof has derived; see proof.h */
    FACTOR_VARIABLE,  /* xⱼ, only as the second factor beside a side of an equation */
    FACTOR_SQUARE,    /* g², for a linear g; see evidence_add_form */
    FACTOR_SPLIT      /* g·(g − 1), for a linear g with whole values */
} FactorKind;

typedef struct {
    FactorKind kind;
    int index;    /* j, i, the inequality's number, or the start of g's entries */
    int length;   /* of g */
    double value; /* the bound, or g's constant */
} Factor;

/* A factor of degree 2 comes first, and has FACTOR_ONE beside it. */
typedef struct {
    double weight; /* positive */
    Factor first, second;
} EvidenceTerm;

enum { LARGEST_CLIQUE = 5 };

/* An odd number of signs cannot sum to 0, so (size − 1)/2 + Σ_{a<b} ℓₐ·ℓ_b ≥ 0. It is weighted and
 * subtracted like a term. Literal j + 1 is 2xⱼ − 1 for a binary, −(j + 1) is its negative, and 0 is 1. */
typedef struct {
    double weight;
    int size;
    int literals[LARGEST_CLIQUE];
} EvidenceClique;

typedef struct {
    int variable;
    double value;
} EvidenceEntry;

/* `{0}` is empty. */
typedef struct {
    EvidenceEntry *at;
    int count, capacity;
} EvidenceEntries;

/* `{.arena = budget_arena(budget)}` is empty evidence, with cost = 0. A failure to grow sticks to the arena.
 */
typedef struct {
    double cost;
    EvidenceTerm *terms;
    int count, capacity;
    EvidenceClique *cliques;
    int clique_count, clique_capacity;
    int *index; /* the entries of the forms g */
    double *value;
    int entries, index_capacity, value_capacity;
    EvidenceEntries diagonal; /* for binaries */
    EvidenceEntries point;    /* for the variables of the convex part, each once */
    Arena arena;
} Evidence;

static inline Factor factor_one(void)
{
    return (Factor){.kind = FACTOR_ONE};
}

static inline Factor factor_of_bound(int j, bool is_upper, double value)
{
    return (Factor){.kind = is_upper ? FACTOR_UPPER : FACTOR_LOWER, .index = j, .value = value};
}

static inline Factor factor_of_row(int i, bool is_upper)
{
    return (Factor){.kind = is_upper ? FACTOR_ROW_UPPER : FACTOR_ROW_LOWER, .index = i};
}

/* Empties it, and keeps its room. */
void evidence_clear(Evidence *evidence, double cost);

void evidence_copy(Evidence *copy, const Evidence *evidence);

/* A weight that is not positive adds nothing. */
void evidence_add(Evidence *evidence, double weight, Factor first, Factor second);

/* Adds row i with the multiplier y, which is positive for its lower side and negative for its upper side. */
static inline void evidence_add_row(Evidence *evidence, int i, double y)
{
    if (y != 0) evidence_add(evidence, fabs(y), factor_of_row(i, y < 0), factor_one());
}

/* Adds the square or the split of g = constant + Σ value[k]·x[index[k]]. */
void evidence_add_form(Evidence *evidence, double weight, FactorKind kind, double constant, int length,
                       const int *index, const double *value);

void evidence_add_entry(Evidence *evidence, EvidenceEntries *entries, int j, double value);

/* Adds q to a leftover that has just begun. `derived` has the inequalities by their numbers, or is NULL, and
 * the cost has so many decimal places. */
void evidence_multiply_out(const Evidence *evidence, const Polynomial *derived, int cost_places, Leftover *q);

/* What a factor stands for; for a square or a split, its g. The result may point into the factor. */
Polynomial evidence_factor(const Evidence *evidence, const Factor *factor, const Model *model,
                           const Polynomial *derived);

#endif
