#include "base/effort.h"

#include <math.h>

/* A strategy whose outcomes are all good has this much more weight. */
#define PROMISE_WEIGHT 0.5
#define PROMISE_MEMORY 0.8
/* Each record takes this share of everybody's credit, so the credits sum to at most 1. */
#define CREDIT_TURNOVER 0.3

int effort_add(Effort *effort, double base)
{
    effort->strategies[effort->count] = (Strategy){.base = base, .promise = 0.5};
    return effort->count++;
}

int effort_next(const Effort *effort)
{
    int next = -1;
    for (int s = 0; s < effort->count; s++) {
        const Strategy *strategy = &effort->strategies[s];
        if (strategy->base > 0 && (next < 0 || strategy->debt < effort->strategies[next].debt)) next = s;
    }
    return next;
}

void effort_record(Effort *effort, int strategy, double ticks, Outcome outcome)
{
    /* Credit halves whenever the total work grows fourfold. */
    double fading = sqrt((effort->spent + 1) / (effort->spent + ticks + 1));
    if (outcome == OUTCOME_RECORD) fading *= 1 - CREDIT_TURNOVER;
    for (int s = 0; s < effort->count; s++) effort->strategies[s].credit *= fading;
    effort->spent += ticks;

    Strategy *own = &effort->strategies[strategy];
    if (outcome == OUTCOME_RECORD) own->credit += CREDIT_TURNOVER;
    own->promise = PROMISE_MEMORY * own->promise + (1 - PROMISE_MEMORY) * (outcome != OUTCOME_POOR);
    own->spent += ticks;
    if (own->base > 0) own->debt += ticks / (own->base + PROMISE_WEIGHT * own->promise + own->credit);
}
