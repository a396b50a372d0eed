#include "linalg/lists.h"

#include <string.h>

static bool reserve_pool(Lists *lists, Arena *arena, long long size)
{
    return RESERVE(arena, lists->index, lists->index_capacity, size) &&
           RESERVE(arena, lists->value, lists->value_capacity, size);
}

bool lists_lay_out(Lists *lists, Arena *arena, int count)
{
    long long total = 1;
    for (int i = 0; i < count; i++) total += lists->span[i].limit;
    if (!reserve_pool(lists, arena, total)) return false;
    int used = 0;
    for (int i = 0; i < count; i++) {
        lists->span[i] = (ListSpan){used, used, used + lists->span[i].limit};
        used = lists->span[i].limit;
    }
    lists->used = used;
    return true;
}

bool lists_move(Lists *lists, Arena *arena, int i, int extra)
{
    int length = lists_length(lists, i);
    int room = length + length / 2 + extra + 2;
    if (!reserve_pool(lists, arena, (long long)lists->used + room)) return false;
    memcpy(lists->index + lists->used, lists->index + lists->span[i].start, length * sizeof(int));
    memcpy(lists->value + lists->used, lists->value + lists->span[i].start, length * sizeof(double));
    lists->span[i] = (ListSpan){lists->used, lists->used + length, lists->used + room};
    lists->used += room;
    return true;
}
