/* The leftover q: a multiple of f less terms that are nonnegative, multiplied out, and a lower bound on it
 * over a box. It is a safe bound in the manner of Neumaier and Shcherbina (2004): every sum carries a bound
 * on its rounding error, and the result is lowered by all of them.
 *
 *     leftover_begin; leftover_add_point ...; leftover_add_objective; leftover_add_product ...;
 *     leftover_minimum; and then any questions.
 *
 * The work follows the size of the terms, not of the model. */
#ifndef MBQP_PROOF_LEFTOVER_H
#define MBQP_PROOF_LEFTOVER_H

#include "base/budget.h"
#include "model/model.h"
#include "proof/tally.h"

/* The block's dense matrix then takes 200 MB, and its factorisation about half a minute. */
enum { LARGEST_CONVEX_BLOCK = 5000 };

/* constant + sign·(Σₖ value[k]·x[index[k]] + Σ products) */
typedef struct {
    double constant, sign;
    int length, product_count;
    const int *index;
    const double *value;
    const Triplet *products;
} Polynomial;

/* xⱼ's part of q. In the end it is square·t² + linear·t, with t = xⱼ − point. */
typedef struct {
    Tally linear, square;
    double point; /* 0 outside the block */
    int place;    /* in the block, or −1 */
    int parent;   /* a place, in the forest of the block's connected parts */
    int part_size;
    double part_square; /* for a root: the part's order and its largest square */
    bool listed, unbounded;
    Tally least; /* over xⱼ's range; 0 if it is unbounded */
} Parabola;

typedef struct {
    int j, k, slot;
    Tally coefficient;
} LeftoverPair;

/* A failure sticks to the arena, and the bound is then −INFINITY. */
typedef struct {
    const Model *model;
    const double *lower, *upper; /* n: the box */
    Tally constant;
    Tally offset;        /* a part of it that comes last, so that the others may be found exactly first */
    int widest;          /* the variable whose parabola falls furthest, or −1 */
    Tally but_widest;    /* the bound without that, which may be far below the bound's rounding error */
    Parabola *parabolas; /* n */
    int *listed, count;  /* the variables that occur */
    LeftoverPair *pairs; /* the products outside the block */
    int *slots;          /* a hash table of 1 + their positions */
    int pair_count, pair_capacity, slot_count;

    /* The variables that have a point form the block, on which q is claimed to be convex. They are the first
     * that are listed. */
    int order, Q_capacity;
    double *Q;              /* order × order, below the diagonal: the coefficients of their products */
    double spare_curvature; /* the share of its square that a variable keeps outside, */
    double wide_range;      /* if its range is infinite or more than this */
    double lost_curvature;  /* times a part's order and largest square: what a checker may lose of each */

    int unbounded;   /* the number of terms that fall without end over the box */
    bool convex;     /* the block is */
    bool overflowed; /* some number that should be finite is not, and q means nothing */

    const Budget *budget;
    double uncharged; /* ticks */
    bool stopped;     /* the budget has run out: work is skipped from then on, and q means nothing */
    Arena arena;
} Leftover;

/* Free `arena` afterwards, even on failure. */
mbqp_error leftover_open(Leftover *q, const Model *model, const Budget *budget);

/* Starts at q = 0, with an empty block. The box must last, and its bounds must not cross. */
void leftover_begin(Leftover *q, const double *lower, const double *upper);

/* The same in the box of a root certificate: the model's, with infinite bounds replaced where a row implies
 * one. */
void leftover_begin_at_root(Leftover *q);

/* Puts xⱼ into the block, unless it is fixed. */
void leftover_add_point(Leftover *q, int j, double point);

/* Closes the block, and adds weight·f. The weight has so many decimal places. */
void leftover_add_objective(Leftover *q, double weight, int places);

/* q += weight·first·second, which must be of degree 2 at most. */
void leftover_add_product(Leftover *q, double weight, Polynomial first, Polynomial second);

/* Subtracts the multiple of the linear equation i that makes xⱼ's linear coefficient exactly 0. Returns false
 * if it is known to be 0 already. */
bool leftover_cancel(Leftover *q, int j, int i);

/* q −= weight·((size − 1)/2 + Σ_{a<b} ℓₐ·ℓ_b), for the literals of an EvidenceClique. */
void leftover_subtract_clique(Leftover *q, double weight, int size, const int *literals);

/* A lower bound on q over the box, with binaries at 0 or 1; −INFINITY if the block is not convex. */
double leftover_minimum(Leftover *q);

/* Whether q is above 0 throughout the box, or `or_zero` nowhere below it. */
bool leftover_is_positive(const Leftover *q, bool or_zero);

/* A bound on xⱼ beyond which q is positive in that sense; xⱼ's present bound if there is none. It gives away
 * about `slack` of the range that is left, for the sake of a short decimal. */
double leftover_implied_bound(const Leftover *q, int j, bool is_upper, bool or_zero, double slack);

/* Counts the ticks of a step that is about to be taken, and returns whether to take it. */
bool leftover_charge(Leftover *q, double ticks);

#endif
