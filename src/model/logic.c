#include "model/logic.h"

#include "linalg/wide.h"

double indicator_violation(const Logic *logic, int k, const double *x)
{
    Indicator indicator = logic->indicators[k];
    if ((x[indicator.variable] > 0.5) != indicator.value) return 0;
    Wide sum = {0};
    wide_add_row(&sum, &logic->rows, k, x);
    if (!isfinite(sum.high)) return INFINITY;
    return distance_outside(sum.low, logic->sides[k].lower - sum.high, logic->sides[k].upper - sum.high);
}

/* 0 for NaN. */
static double size_of(const double *x, SetMember member)
{
    return fmax(fabs(x[member.variable]), 0);
}

/* The best window holds the largest member, and in an SOS2 the larger of its two neighbours. */
int set_window(const Logic *logic, int s, const double *x)
{
    OrderedSet set = logic->sets[s];
    if (set.size <= set.type) return 0;
    const SetMember *member = logic->members + set.start;
    int peak = 0;
    for (int k = 1; k < set.size; k++)
        if (size_of(x, member[k]) > size_of(x, member[peak])) peak = k;
    if (set.type == 1 || peak == 0) return peak;
    bool after = peak + 1 < set.size && size_of(x, member[peak + 1]) >= size_of(x, member[peak - 1]);
    return after ? peak : peak - 1;
}

int set_outlier(const Logic *logic, int s, const double *x)
{
    OrderedSet set = logic->sets[s];
    int first = set_window(logic, s, x), outlier = -1;
    for (int k = 0; k < set.size; k++) {
        int j = logic->members[set.start + k].variable;
        if ((k < first || k >= first + set.type) && fabs(x[j]) > (outlier < 0 ? 0 : fabs(x[outlier])))
            outlier = j;
    }
    return outlier;
}

double set_violation(const Logic *logic, int s, const double *x)
{
    int j = set_outlier(logic, s, x);
    return j < 0 ? 0 : fabs(x[j]);
}

double semi_violation(const Logic *logic, int j, double value)
{
    if (!is_semi(logic, j)) return 0;
    return smaller(fabs(value), distance_outside(value, logic->semi[j].lower, logic->semi[j].upper));
}
