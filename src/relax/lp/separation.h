/* Separation: finding inequalities that hold for every solution and that the LP's point x violates. Each
 * family has its own file. It builds an inequality aᵀx ≤ rhs in `row` and adds it to the candidates. Cut
 * selection then goes by efficacy, the distance (aᵀx − rhs)/‖a‖ by which x is cut off, and by parallelism,
 * the cosine between two cuts (Achterberg, "Constraint Integer Programming", 2007). */
#ifndef MBQP_RELAX_LP_SEPARATION_H
#define MBQP_RELAX_LP_SEPARATION_H

#include "linalg/scatter.h"
#include "linalg/vector.h"
#include "relax/lp/lifted.h"
#include "relax/lp/pool.h"

#include <stdint.h>

/* Tangents and corners farther out than this would swamp the coefficient of w in their rows. */
#define FARTHEST_POINT 1e8
/* A few times the tolerance of an LP with continuous products, which might not remove a smaller violation. */
#define LEAST_CONTINUOUS_VIOLATION 4e-9
/* A quadratic row is left alone once the point is well within what the incumbent allows. */
#define ACCEPTED_VIOLATION (FEASIBILITY_TOLERANCE / 4)

/* A failure sticks to the arena. */
typedef struct {
    const Lifted *lifted;
    const Model *linear; /* candidates must hold throughout its box */
    Pool *pool;
    double *x;          /* the point to cut off */
    double *blame;      /* by product; see blame_products */
    Budget budget;      /* of this round */
    double ticks;       /* not yet charged */
    const char *family; /* of the cuts that are being separated */
    Scatter row;
    CutList candidates;
    double *efficacy;  /* by candidate, negated for sorting */
    uint64_t *seen;    /* the hashes of recent candidates */
    bool makes_lemmas; /* the candidates will be stated in a proof, which needs short numbers and some room */
    int round, next_source;
    int efficacy_capacity;
    Arena arena, scratch; /* the second is freed after each separator */
} Separation;

mbqp_error separation_open(Separation *separation, const Lifted *lifted, Pool *pool, const Budget *budget);

/* Runs one separator. The debug solution blames a wrong cut on `family`. */
void run_separator(Separation *separation, void (*separator)(Separation *separation), const char *family);

/* True once the round has used up its work, or has failed. */
bool separation_is_over(Separation *separation);

/* Makes row·x ≤ rhs, or row·x = rhs, a candidate if it is new and efficacious, and returns whether it is.
 * Clears the row. */
bool add_candidate(Separation *separation, double rhs, bool is_equation);

/* For the candidate that has just been added: where its terms go, or NULL if there is no proof. */
Evidence *give_reason(Separation *separation, CutReason reason);

/* Moves the most efficacious candidates into the LP and drops the rest. With `diverse`, one that is nearly
 * parallel to a better one is passed over. Returns how many were added. */
int select_cuts(Separation *separation, int most, bool diverse);

static inline bool is_fractional(const Separation *separation, int j)
{
    return is_binary(separation->linear, j) &&
           smaller(separation->x[j], 1 - separation->x[j]) > INTEGRALITY_TOLERANCE;
}

/* The same for the model's general integers too. */
static inline bool is_fractional_integer(const Separation *separation, int j)
{
    const Model *model = separation->lifted->model;
    if (j >= model->n || model->type[j] != VARIABLE_INTEGER) return is_fractional(separation, j);
    return fabs(separation->x[j] - rint(separation->x[j])) > INTEGRALITY_TOLERANCE;
}

/* blame.c. Sets each product's blame: what its error xⱼxₖ − w adds to the quadratic rows that the point
 * violates, each row weighted by its multiplier in `duals`, which may be NULL. */
void blame_products(Separation *separation, const double *duals);

/* envelopes.c. Adds McCormick rows, secants, tangents (also to cones) and perspective cuts for the box
 * straight to the LP, wherever w is off by more than `negligible` in the objective. `plain` rules out
 * perspective cuts. */
int add_envelopes(Separation *separation, const double *lower, const double *upper, double negligible,
                  bool plain);

/* Gives each convex square a few tangents, as rows that stay. There must be no cuts yet. */
mbqp_error add_first_tangents(Separation *separation, bool plain);

/* cone_cuts.c. Adds tangents to the cones that the point violates, straight to the LP. */
int add_cone_tangents(Separation *separation);

/* Gives a tangent to each cone whose costs tell where it will be touched. */
void add_first_cone_tangents(Separation *separation);

/* The separators, which only add candidates. */
void separate_odd_cycles(Separation *separation);
void separate_row_products(Separation *separation);
void separate_covers(Separation *separation);
void separate_cliques(Separation *separation);
void separate_aggregations(Separation *separation);
void separate_implied_bounds(Separation *separation);
void separate_paths(Separation *separation);
void separate_zero_half(Separation *separation);
void separate_gomory(Separation *separation);

#endif
