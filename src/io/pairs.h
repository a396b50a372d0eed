/* Formats differ in whether a pair of variables is listed once, or once in each order. A file that does
 * the other thing would be read with a factor of 2 wrong, so the order of each product is remembered. */
#ifndef MBQP_IO_PAIRS_H
#define MBQP_IO_PAIRS_H

#include "io/reader.h"

/* `{0}` is empty. It follows the builder's products, all of which must be added through it. */
typedef struct {
    int *place; /* for each product, 1 + its offset in the text; negated if it was listed with j > k */
    int capacity;
} Pairs;

/* Adds value·xⱼ·xₖ to the objective. */
bool pairs_add(Reader *reader, Pairs *pairs, int j, int k, double value, const char *at);

/* Each is a place in the text, or NULL. */
typedef struct {
    const char *mirrored;   /* a pair that is listed in both orders */
    const char *asymmetric; /* a pair whose two orders have different values */
} PairReport;

bool pairs_compare(Reader *reader, const Pairs *pairs, PairReport *report);

#endif
