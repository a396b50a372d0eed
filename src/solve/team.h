/* The team: what the workers of `auto` share, and the threads that they run on.
 *
 * Each worker has an incumbent and an account of its own, and touches the shared things only between
 * team_enter and team_leave. Under a work limit the workers enter in the order of their counted work
 * rather than as they arrive, which makes a run on several threads repeat exactly. */
#ifndef MBQP_SOLVE_TEAM_H
#define MBQP_SOLVE_TEAM_H

#include "model/elite.h"
#include "model/incumbent.h"

#ifdef MBQP_HAVE_THREADS
#include <pthread.h>
#endif

typedef struct Team Team;

typedef struct {
    Team *team;
    int rank; /* from 0 */
    Account account;
    Budget budget;
    _Atomic double progress; /* account.ticks, as the others may read it; infinite at the end */
    mbqp_error error;
#ifdef MBQP_HAVE_THREADS
    pthread_t thread;
#endif
} Seat;

struct Team {
    Incumbent *incumbent; /* shared */
    Elite pool;           /* shared */
    double *news;         /* shared, n: the solution that last got into the pool */
    long long news_count; /* shared */
    bool over;            /* shared: a worker has failed */

    int size;
    bool takes_turns; /* the order of entry is by counted work */
    Seat *seats;
    const Account *outer;
    atomic_bool stop;
    mbqp_error (*work)(Seat *seat, void *context);
    void *context;
#ifdef MBQP_HAVE_THREADS
    pthread_mutex_t lock;
#endif
};

/* Runs `work` on `size` threads, this one among them, each with the whole of the budget. */
mbqp_error team_run(int size, mbqp_error (*work)(Seat *seat, void *context), void *context,
                    const Budget *budget, Incumbent *incumbent);

void team_enter(Seat *seat);
void team_leave(Seat *seat);

#endif
