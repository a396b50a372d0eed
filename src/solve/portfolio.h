/* The method `auto`: every heuristic and the tree, taking turns, with effort that follows success. */
#ifndef MBQP_SOLVE_PORTFOLIO_H
#define MBQP_SOLVE_PORTFOLIO_H

#include "model/incumbent.h"

#include <stdint.h>

typedef struct {
    int threads;
    uint64_t seed;
    const double *start; /* n values, which may be fractional or infeasible; or NULL */
    const char *without; /* components to leave out, separated by commas; or NULL */
} PortfolioSettings;

/* Searches until the budget ends or the incumbent is final. The incumbent and its listener are used
 * from any of the threads, but from one at a time. */
mbqp_error portfolio_solve(const Model *model, const PortfolioSettings *settings, const Budget *budget,
                           Incumbent *incumbent, long long *nodes);

/* The names that `without` accepts, ended by NULL. */
extern const char *const portfolio_components[];

#endif
