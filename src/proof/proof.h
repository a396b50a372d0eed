/* The steps of a proof (docs/proofs.md), as they are written. It keeps what the checker will keep: the box,
 * the derived inequalities and the open branchings. It judges each sum by leftover.h before it writes it, so
 * a step that is written is one that the exact check will pass, and a step that is refused leaves no trace.
 *
 * A relaxation states a cut g ≥ 0 like this, for a split that proves it on both sides:
 *
 *     Derived cut = proof_lemma(proof, g);            within the lemma, `cut` is the denial of g ≥ 0
 *     Derived side = proof_split(proof, h);           first −h ≥ 0, and then h − 1 ≥ 0
 *     ... evidence, with factor_of_derived(cut) and factor_of_derived(side), and with cost = 0 ...
 *     if (!proof_close(proof, &first, 0) || !proof_close(proof, &second, 0)) proof_abandon_lemma(proof);
 *
 * From then on `cut` is g ≥ 0, for as long as proof_holds says so: until the present node's proof ends. */
#ifndef MBQP_PROOF_PROOF_H
#define MBQP_PROOF_PROOF_H

#include "base/output.h"
#include "model/domain.h"
#include "proof/evidence.h"

/* A derived inequality. `{0}` is none. */
typedef struct {
    int number;
    long long serial; /* tells it from the others that have had its number */
} Derived;

/* What the file's inequality `number` says of f: multiplier·(it) = level − f, which is positive if it is
 * strict, and otherwise at least 0. */
typedef struct {
    Derived inequality; /* `{0}` for c0 */
    double multiplier, level;
    bool strict;
} Goal;

/* A branching or a lemma, whose first proof is being written. */
typedef struct {
    enum { SCOPE_BRANCH, SCOPE_SPLIT, SCOPE_LEMMA } kind;
    BoundChange second; /* of a branch */
    int number;         /* of the inequality of a split or a lemma */
    int changes, stated, text;
} ProofScope;

typedef struct {
    long long serial; /* 0 while the number is free */
    bool strict;
    double constant; /* of the g of its split or lemma */
    void *entries;
} DerivedState;

/* A failure sticks to the arenas; see proof_error. All sums are refused from then on. */
typedef struct Proof {
    const Model *model;
    const int *row_number; /* of each of the model's rows in the file */
    Goal goal;             /* what the cost of a sum multiplies; its level is INFINITY if there is none */

    double *lower, *upper; /* n: the box */
    BoundChange *trail;    /* the bounds before each change */
    int changes, trail_capacity;
    ProofScope *scopes;
    int depth, scope_capacity, open_lemmas;

    Polynomial *derived; /* by number */
    DerivedState *states;
    int numbers, derived_capacity, state_capacity;
    int *free_numbers, free_count, free_capacity;
    Derived *stated; /* in the order of their statement; some may have been dropped */
    int stated_count, stated_capacity;
    long long serials;

    Evidence sum;       /* the last that was judged, as it would be written */
    double *diagonal;   /* n, and 0 between uses */
    Leftover q;         /* of that sum */
    double fineness[2]; /* of the rounding of weights, without and with a cost */

    Triplet *cancels; /* of that sum: the variable `column` by the equation `row` */
    int cancel_count, cancel_capacity;

    Output *output; /* takes the text whenever no lemma is open */
    char *text;
    int length, text_capacity;
    Arena arena;
} Proof;

/* Starts in the model's box, with no goal. Close it even after a failure. The budget must last. */
mbqp_error proof_open(Proof *proof, const Model *model, const int *row_number, const Budget *budget);
void proof_close_down(Proof *proof);
mbqp_error proof_error(const Proof *proof);

/* ---- Sums. A term that is not valid in the box is left out. `margin` is about how far the bound may fall
 * for the sake of short weights; with 0 they keep nearly all their digits. ---- */

/* Ends the innermost proof, if the evidence shows that no solution in the box meets the goal. The box and the
 * inequalities are then those of the proof that comes next. */
bool proof_close(Proof *proof, const Evidence *evidence, double margin);

/* The level of a goal under which proof_close would succeed; INFINITY if it needs none. It writes nothing. */
double proof_bound(Proof *proof, const Evidence *evidence);

/* Tightens the bounds that the evidence allows, of the listed variables or with NULL of all. A range that is
 * not an integer's must lose at least the share `least`. The changes are on the trail. Returns their number.
 */
int proof_tighten(Proof *proof, const Evidence *evidence, double margin, const int *variables, int count,
                  double least);

/* ---- Other steps ---- */

/* The first proof has this bound on xⱼ, and the second the opposite one. It must lie within the range. */
void proof_branch(Proof *proof, int j, bool is_upper, double bound);

/* For a g with whole values. The result is −g ≥ 0 in the first proof, and g − 1 ≥ 0 in the second. */
Derived proof_split(Proof *proof, Polynomial g);

/* The result is −g > 0 in the proof that follows, or −g − 1 ≥ 0 if g has whole values; and g ≥ 0 after it. */
Derived proof_lemma(Proof *proof, Polynomial g);

/* Takes back the innermost open lemma, and all since. */
void proof_abandon_lemma(Proof *proof);

bool proof_holds(const Proof *proof, Derived inequality);

/* Frees an inequality, if it still holds. No lemma may be open. */
void proof_drop(Proof *proof, Derived inequality);

static inline Factor factor_of_derived(Derived inequality)
{
    return (Factor){.kind = FACTOR_DERIVED, .index = inequality.number};
}

/* ---- For the driver ---- */

/* Opens a scope that writes nothing. The proof within it ends at this depth, or is given up by proof_unwind.
 */
void proof_enter(Proof *proof);

/* Goes back to the state in which the scope at this depth was opened. The text stays. */
void proof_unwind(Proof *proof, int depth);

/* Narrows the box, by a step that the caller writes. */
void proof_set_bound(Proof *proof, int j, bool is_upper, double bound);

/* A number for an inequality that the caller states, and that no sum may use but as its goal. */
Derived proof_reserve(Proof *proof);

/* Hands all the text to the output. */
void proof_flush(Proof *proof);

/* Each appends a word; the last two with a space before it. A prefix has one or two letters. */
void proof_put(Proof *proof, const char *word);
void proof_put_number(Proof *proof, double value);
void proof_put_index(Proof *proof, const char *prefix, int index);

/* For sums.c: the text of a bound and of a polynomial, and the end of the innermost proof. */
void proof_put_bound(Proof *proof, int j, bool is_upper, double value);
void proof_put_polynomial(Proof *proof, Polynomial g);
void proof_leave(Proof *proof);

/* cancel.c. Between multiplying the sum out and bounding it: takes out the residues that equations can. */
void proof_cancel_residues(Proof *proof);

#endif
