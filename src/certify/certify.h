/* A proof of a run's verdict, for mbqp-verify (docs/proofs.md).
 *
 * The search is left as it is. Once it has found a solution and a bound, a second branch-and-bound proves
 * that bound again, on the model as given and by steps that can be written down. With the target known, depth
 * first loses nothing, and so the proof is streamed.
 *
 *     certify.c   which bounds are attempted
 *     goal.c      the assumption to be refuted
 *     root.c      propagation at the root, and the choice of relaxation
 *     ranges.c    finite bounds by LP
 *     nodes.c     the tree
 *     tangent.c   convex leaves
 *     file.c      the header, and the model's logical constraints as the checker sees them */
#ifndef MBQP_CERTIFY_CERTIFY_H
#define MBQP_CERTIFY_CERTIFY_H

#include "model/incumbent.h"

typedef struct Certifier Certifier;

/* The incumbent is that of the user's model, after the search. `names_objective_row` is false if the model's
 * file is not one that the checker reads. Close it even after a failure. */
mbqp_error certifier_open(Certifier **opened, Incumbent *incumbent, const char *path,
                          bool names_objective_row, const Budget *budget, mbqp_message *message);

/* Proves what the search has claimed, or as much as it can. With `goes_on` it does not stop there, but raises
 * the bound until the budget ends. The incumbent gets the bound, and any better solution. */
mbqp_error certifier_run(Certifier *certifier, bool goes_on, const Budget *budget);

/* Writes the file, with the incumbent's solution and the best proof so far, and warns if that falls short of
 * the incumbent's bound. `*claim` is what it proves of f: INFINITY for infeasibility, −INFINITY for nothing.
 */
mbqp_error certifier_write(Certifier *certifier, const Budget *budget, double *claim);

/* NULL is fine. */
void certifier_close(Certifier *certifier);

#endif
