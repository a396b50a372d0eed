/* The scheduler, which decides what a search does next. Every method runs on it, and so does every sub-MBQP.
 *
 * The rule. The strategies (strategies.c) take steps, and share the work in proportion to their weights:
 *
 *     weight = (prior × confidence + pay) × boost.
 *
 * The prior comes from the table, for the class of the model. The confidence is 1 unless the strategy itself
 * knows better. The pay is `pay_rate` times the share of the gap that its recent steps have closed, divided
 * by its share of the recent work; the past fades as the total work grows. Both terms are capped, so that no
 * strategy starves. The boost is 1, except for a tree that is about to finish. A step of w ticks adds w /
 * weight to its strategy's virtual time. Of the strategies that apply, the one with the least virtual time
 * goes next. This is stride scheduling (Waldspurger and Weihl, 1995), where the virtual time is called the
 * pass. */
#ifndef MBQP_SOLVE_SCHEDULER_H
#define MBQP_SOLVE_SCHEDULER_H

#include "solve/strategies.h"

/* One variant of one row of the table. */
typedef struct {
    const StrategyRow *row;
    Step step; /* kept from one step to the next */
    bool opened;
    double prior;

    double virtual_time;
    double earned; /* the shares of the gap that it has closed, faded */
    double worked; /* its ticks, faded alike */
} Slot;

/* More than the variants of all the rows together; tests/solve/test_scheduler.c sees to that. */
enum { MOST_SLOTS = 64 };

typedef struct {
    Search search;
    Slot slots[MOST_SLOTS];
    int count;
    double now;    /* the virtual time of the last step */
    double worked; /* the sum over the slots */
} Scheduler;

/* `tree_factor` multiplies the tree's prior: a worker that has the tree for n workers gives n, and the others
 * 0. */
void scheduler_open(Scheduler *scheduler, Incumbent *incumbent, const Request *request, double tree_factor,
                    Random *random, const Budget *budget);
void scheduler_close(Scheduler *scheduler);

/* The slot that is due, or NULL if no strategy applies. */
Slot *scheduler_next(Scheduler *scheduler);

/* Takes a step, and pays for it. A strategy that the memory limit refuses drops out, with no error. */
mbqp_error scheduler_step(Scheduler *scheduler, Slot *slot, const Budget *budget);

/* A whole search on this thread: until the budget ends, the incumbent is final or no strategy applies. */
mbqp_error schedule(Incumbent *incumbent, const Request *request, Random *random, const Budget *budget);

#endif
