#include "base/budget.h"

#include <math.h>
#include <time.h>

double clock_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

Budget budget_unlimited(Account *account)
{
    return (Budget){.account = account, .deadline = INFINITY, .tick_limit = INFINITY};
}

Budget budget_ticks(const Budget *whole, double ticks)
{
    Budget part = *whole;
    part.tick_limit = fmin(whole->tick_limit, budget_spent(whole) + ticks);
    return part;
}

Budget budget_seconds(const Budget *whole, double seconds)
{
    if (whole->account->repeatable) return budget_ticks(whole, seconds * TICKS_PER_SECOND);
    Budget part = *whole;
    part.deadline = fmin(whole->deadline, clock_seconds() + seconds);
    return part;
}

Budget budget_share(const Budget *whole, double fraction)
{
    Budget part = budget_ticks(whole, fraction * (whole->tick_limit - budget_spent(whole)));
    if (whole->account->repeatable) return part;
    return budget_seconds(&part, fraction * (whole->deadline - clock_seconds()));
}

bool budget_exhausted(const Budget *budget)
{
    const Account *account = budget->account;
    if (account->heartbeat) account->heartbeat(account->heartbeat_context);
    if (account->ticks >= budget->tick_limit) return true;
    if (account->stop && atomic_load_explicit(account->stop, memory_order_relaxed)) return true;
    return budget->deadline < INFINITY && clock_seconds() >= budget->deadline;
}

double budget_ticks_left(const Budget *budget)
{
    double left = budget->tick_limit - budget_spent(budget);
    if (!budget->account->repeatable)
        left = fmin(left, (budget->deadline - clock_seconds()) * TICKS_PER_SECOND);
    return fmax(left, 0);
}
