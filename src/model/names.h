/* A list of distinct names that finds a name's position in constant time. */
#ifndef MBQP_MODEL_NAMES_H
#define MBQP_MODEL_NAMES_H

#include "base/memory.h"

/* `{0}` is an empty list. Its arrays belong to the arena that is passed to names_add. */
typedef struct {
    int count;
    int *offset; /* count + 1: where each name starts in `text` */
    char *text;  /* the names, each ended by a zero */
    int *slot;   /* an open-addressed hash table of position + 1 */
    int offset_capacity, text_capacity, slots;
} Names;

/* The position of the name, which need not end in a zero, or −1. */
int names_find(const Names *names, const char *name, size_t length);

/* Appends a name that is not yet in the list. Returns false when memory runs out. */
bool names_add(Names *names, Arena *arena, const char *name, size_t length);

static inline const char *names_at(const Names *names, int position)
{
    return names->text + names->offset[position];
}

#endif
