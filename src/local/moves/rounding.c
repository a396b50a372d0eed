/* Roundings that several kinds of move share. */
#include "local/moves/moves.h"

#include "base/sort.h"

void place_by_rounding(void *state, Walk *walk, double *x)
{
    (void)state;
    for (int j = 0; j < walk->n; j++) x[j] = x[j] > 0.5;
    walk_place(walk, x);
}

void round_to_count(Walk *walk, Count count, int *order, double *x)
{
    int n = walk->n, rounded_up = 0;
    for (int j = 0; j < n; j++) {
        order[j] = j;
        rounded_up += x[j] > 0.5;
    }
    int set = larger_int(count.least, smaller_int(rounded_up, count.most));
    if (set == rounded_up) {
        for (int j = 0; j < n; j++) x[j] = x[j] > 0.5;
        return;
    }
    sort_by_key(order, n, x);
    for (int k = 0; k < n; k++) x[order[k]] = k >= n - set;
    walk->ticks += 12 * n * log2(n);
}
