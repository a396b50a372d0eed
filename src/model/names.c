#include "model/names.h"

#include "base/random.h"

#include <string.h>

static size_t name_length(const Names *names, int position)
{
    return (size_t)(names->offset[position + 1] - names->offset[position] - 1);
}

/* The slot that holds the name, or the empty one where it belongs. */
static int *find_slot(const Names *names, const char *name, size_t length)
{
    uint64_t hash = 0;
    for (size_t k = 0; k < length; k++) hash = 257 * hash + (unsigned char)name[k];
    uint64_t mask = (uint64_t)names->slots - 1;
    for (uint64_t probe = hash_bits(hash);; probe++) {
        int *slot = &names->slot[probe & mask];
        int position = *slot - 1;
        if (position < 0) return slot;
        if (name_length(names, position) == length && memcmp(names_at(names, position), name, length) == 0)
            return slot;
    }
}

int names_find(const Names *names, const char *name, size_t length)
{
    return names->count > 0 ? *find_slot(names, name, length) - 1 : -1;
}

static bool double_slots(Names *names, Arena *arena)
{
    int slots = names->slots ? 2 * names->slots : 16;
    int *slot = NEW(arena, int, slots);
    if (!slot) return false;
    arena_release(arena, names->slot);
    names->slot = slot;
    names->slots = slots;
    for (int k = 0; k < names->count; k++)
        *find_slot(names, names_at(names, k), name_length(names, k)) = k + 1;
    return true;
}

bool names_add(Names *names, Arena *arena, const char *name, size_t length)
{
    int start = names->count > 0 ? names->offset[names->count] : 0;
    long long end = (long long)start + (long long)length + 1;
    if (!RESERVE(arena, names->offset, names->offset_capacity, names->count + 2)) return false;
    if (!RESERVE(arena, names->text, names->text_capacity, end)) return false;
    if (2 * names->count >= names->slots && !double_slots(names, arena)) return false;
    memcpy(names->text + start, name, length);
    names->text[end - 1] = '\0';
    names->offset[names->count] = start;
    names->offset[names->count + 1] = (int)end;
    *find_slot(names, name, length) = names->count + 1;
    names->count++;
    return true;
}
