/* Sets of small numbers as the bits of a word. */
#ifndef MBQP_BASE_BITS_H
#define MBQP_BASE_BITS_H

#include <stdint.h>

/* The least member of a set that is not empty. */
static inline int lowest_bit(uint64_t word)
{
#ifdef __GNUC__
    return __builtin_ctzll(word);
#else
    int bit = 0;
    while (!(word >> bit & 1)) bit++;
    return bit;
#endif
}

#endif
