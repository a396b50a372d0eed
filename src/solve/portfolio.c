#include "solve/portfolio.h"

#include "local/local.h"

const char *const portfolio_components[] = {NULL};

mbqp_error portfolio_solve(const Model *model, const PortfolioSettings *settings, const Budget *budget,
                           Incumbent *incumbent, long long *nodes)
{
    Random random = {settings->seed};
    *nodes = 0;
    return local_search(model, settings->start, &random, budget, incumbent);
}
