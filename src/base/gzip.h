/* zlib streams whose memory comes from an arena. Freeing the arena ends the stream. */
#ifndef MBQP_BASE_GZIP_H
#define MBQP_BASE_GZIP_H

#include "base/memory.h"

#include <zlib.h>

/* The largest window; adding 16 asks zlib for gzip's header and checksum. */
enum { GZIP_WINDOW_BITS = MAX_WBITS + 16 };

static inline void *gzip_allocate(void *arena, unsigned count, unsigned size)
{
    return arena_new(arena, count, size);
}

static inline void gzip_release(void *arena, void *array)
{
    arena_release(arena, array);
}

static inline z_stream gzip_stream(Arena *arena)
{
    return (z_stream){.zalloc = gzip_allocate, .zfree = gzip_release, .opaque = arena};
}

#endif
