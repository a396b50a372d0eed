/* Ranking indices by a key. */
#ifndef MBQP_BASE_SORT_H
#define MBQP_BASE_SORT_H

/* Orders `items` by rising key[item], and equal keys by rising item, so that the result is the same on
 * every platform. Never allocates. */
void sort_by_key(int *items, int count, const double *key);

#endif
