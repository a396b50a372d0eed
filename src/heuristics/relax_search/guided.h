/* The four methods of Huang, Isenberg, Drgoňa, Vrabie and Dilkina, "Efficient Primal Heuristics for Mixed
 * Binary Quadratic Programs Using Suboptimal Rounding Guidance". The last two are its baselines: RENS
 * (Berthold, 2014) and Undercover (Berthold and Gleixner, 2014). Each rounds a relaxation x̄, fixes some of a
 * set U of candidates, and searches the sub-MBQP that is left.
 *
 *     method               candidates U     fixed U'                          afterwards
 *     Relax-Search         the integers     the ⌊p·|U|⌋ most integral
 *     Cover-Relax-Search   a vertex cover   the ⌊p·|U|⌋ most integral
 *     RENS                 the integers     those that are integral in x̄      the tree on the whole model
 *     Undercover           a vertex cover   all                               the tree on the whole model */
#ifndef MBQP_HEURISTICS_RELAX_SEARCH_GUIDED_H
#define MBQP_HEURISTICS_RELAX_SEARCH_GUIDED_H

#include "heuristics/search.h"
#include "relax/continuous.h"

typedef enum { GUIDED_RELAX_SEARCH, GUIDED_COVER_RELAX_SEARCH, GUIDED_RENS, GUIDED_UNDERCOVER } GuidedMethod;

typedef struct {
    GuidedMethod method;
    RelaxationKind relaxation;
    double fix_ratio;     /* p */
    double relax_seconds; /* T_r; RENS and Undercover solve their relaxation to the end */
    double cover_seconds; /* T_c */
    uint64_t seed;
    SubSolver solve;
    const double *start; /* n values from the user, which may be fractional or infeasible; or NULL */
} Guidance;

typedef struct {
    int candidates;       /* |U| */
    int fixed;            /* |U'|, before any variable had to be freed again */
    double relax_seconds; /* wall clock */
    long long nodes;
} GuidedReport;

/* Runs one method on the incumbent's model, and tells its phases to the incumbent's log. The message,
 * which may be NULL, explains MBQP_ERROR_UNSUPPORTED: the model has no valid LP relaxation. */
mbqp_error guided_solve(const Model *model, const Guidance *guidance, const Budget *budget,
                        Incumbent *incumbent, GuidedReport *report, mbqp_message *message);

#endif
