/* The inside of the certifier.
 *
 * A proof refutes the assumption f < claim. A lower claim is a stronger assumption, so every step stays valid
 * when the claim is lowered: by a better solution, or by a node that cannot be closed. Hence the claim is
 * known only at the end, and the steps wait in drafts until the header has been written. */
#ifndef MBQP_CERTIFY_STATE_H
#define MBQP_CERTIFY_STATE_H

#include "certify/certify.h"
#include "io/extras.h"
#include "proof/proof.h"
#include "relax/leaf/fixed_integer.h"
#include "tree/branch.h"
#include "tree/objective_integrality.h"

/* A node whose first child is being proved. */
typedef struct {
    Branching branching;
    Node node;   /* its bound, its depths, and whether its integers have been completed */
    int changes; /* of the domain */
    int doubts;  /* the nodes above at which the relaxation's bound would have sufficed, and its evidence did
                    not */
    int state_start; /* of its warm start in `states` */
    size_t state_size;
} Frame;

/* A row has tightened a variable's bound. */
typedef struct {
    int variable, row;
} Deduction;

typedef enum { NODE_CLOSED, NODE_OPEN, NODE_STOPPED, NODE_HOPELESS } NodeOutcome;

struct Certifier {
    Incumbent *incumbent;            /* of the user's model */
    const ObjectiveVariable *folded; /* that the file must unfold, or NULL */
    Model with_products;             /* the user's model with its logic as rows; `{0}` if it has none */
    Model undebugged;                /* a view of that or of the given one, without its debug solution */
    const Model *model;              /* that one, or the user's */
    int *row_number, numbered_rows;  /* in the file */
    Model rooted;                    /* a view of the model with the root's box, for the relaxations */
    Incumbent own;                   /* passes solutions on */
    double *point;                   /* n: the last solution that it has heard of */

    Proof proof;
    Evidence evidence;
    Goal assumption; /* f < claim */
    ObjectiveIntegrality integrality;
    double claim;   /* of the proof that is being written */
    double ceiling; /* the claim under which the root's steps were written */
    double proved;  /* the claim of `best` */

    Box box; /* only its domain, which has the proof's box, and its tip */
    Node node;
    int doubts;
    Brancher brancher;
    NodeBound relaxation; /* may be `{0}` */
    NodeBound reserve;    /* the runner-up, on a mixed model; or `{0}` */
    double weight;        /* of the last attempt: Σ 2^−depth over its closed nodes */
    NodeResult result;
    bool has_result; /* for the present box */
    FixedInteger subproblem;
    Frame *frames;
    int frame_count, frame_capacity;
    max_align_t *states;
    int states_used, states_capacity;
    int *variables, variable_capacity; /* scratch */
    Deduction *deductions;             /* likewise */
    int deduction_capacity;

    const char *path;
    Output root, drafts[2], *best; /* the root's steps, and then those of an attempt; `best` may be NULL */
    mbqp_message *message;
    mbqp_message obstacle; /* why a node had to be given up; empty if none was */
    Budget budget;
    mbqp_error error;
    Arena arena;
};

static inline mbqp_error certifier_error(const Certifier *self)
{
    bool failed = self->arena.failed || self->evidence.arena.failed || self->box.domain.arena.failed;
    return self->error ? self->error : failed ? MBQP_ERROR_MEMORY : proof_error(&self->proof);
}

/* file.c. Sets `model` and the rows' numbers. */
mbqp_error number_rows(Certifier *self);

/* goal.c */

/* The least claim that makes the incumbent optimal; INFINITY with no solution. */
double optimal_claim(const Certifier *self);

/* Sets the claim, or with an integral objective the next value that f can take, and the proof's goal. */
void aim_at(Certifier *self, double claim);

/* Follows a better solution, and states again a goal whose lemma has expired. */
void renew_goal(Certifier *self);

/* The relaxed bound that leaves room to close a node. */
double node_cutoff(const Certifier *self);

/* nodes.c */

/* Brings the domain up to the proof's box from this place on the trail, and propagates. */
NodeOutcome propagate_from(Certifier *self, int changes);

/* Makes `evidence` that of `result`. */
void take_evidence(Certifier *self);

/* Closes the node with its evidence, under the best claim that this allows, if that is above `proved`. */
NodeOutcome concede(Certifier *self);

/* Proves the box, with the claim as it is or lower. It stops early if, when `trial` ends, the tree
 * has less than the promising weight. */
NodeOutcome prove_tree(Certifier *self, const Budget *trial, double promising_weight);

/* root.c */
NodeOutcome tighten_root(Certifier *self);
void choose_relaxation(Certifier *self, double search_ticks);

/* ranges.c. In a leaf it also narrows the ranges of concave squares. */
NodeOutcome bound_open_ranges(Certifier *self, bool in_leaf);

/* tangent.c. For a box in which all integers are fixed. */
NodeOutcome close_by_tangent(Certifier *self);

#endif
