#include "io/pairs.h"

#include <math.h>
#include <stdlib.h>

/* A symmetric matrix that was computed, and printed to a few digits, may differ from its mirror by this. */
#define SYMMETRY_TOLERANCE 1e-6

enum { PAIRS_BETWEEN_POLLS = 1 << 16 };

bool pairs_add(Reader *reader, Pairs *pairs, int j, int k, double value, const char *at)
{
    int count = reader->builder.product_count;
    if (value == 0) return true;
    if (!RESERVE(&reader->scratch, pairs->place, pairs->capacity, count + 1LL))
        return reader_has_memory(reader);
    pairs->place[count] = (j > k ? -1 : 1) * (int)(at - reader->text.start + 1);
    builder_add_product(&reader->builder, j, k, value);
    return true;
}

/* The products in the order in which they were listed. The builder's are turned for the while. */
static bool matrix_as_listed(Reader *reader, const Pairs *pairs, Sparse *listed)
{
    ModelBuilder *builder = &reader->builder;
    for (int pass = 0; pass < 2; pass++) {
        for (int t = 0; t < builder->product_count; t++) {
            Triplet *product = &builder->products[t];
            if (pairs->place[t] < 0) *product = (Triplet){product->column, product->row, product->value};
        }
        if (pass == 0)
            sparse_from_triplets(&reader->scratch, builder->n, builder->n, builder->products,
                                 builder->product_count, listed);
    }
    return reader_has_memory(reader);
}

static const char *place_of(const Reader *reader, const Pairs *pairs, int t)
{
    return reader->text.start + abs(pairs->place[t]) - 1;
}

bool pairs_compare(Reader *reader, const Pairs *pairs, PairReport *report)
{
    int count = reader->builder.product_count;
    int turned = 0;
    for (int t = 0; t < count; t++) turned += pairs->place[t] < 0;
    *report = (PairReport){0};
    if (turned == 0 || turned == count) {
        if (count > 0) report->asymmetric = place_of(reader, pairs, 0);
        return true;
    }
    Sparse listed = {0};
    if (!matrix_as_listed(reader, pairs, &listed)) return false;
    for (int t = 0; t < count; t++) {
        if (t % PAIRS_BETWEEN_POLLS == 0 && !reader_poll(reader, place_of(reader, pairs, t))) return false;
        Triplet product = reader->builder.products[t];
        double above = sparse_entry(&listed, product.row, product.column);
        double below = sparse_entry(&listed, product.column, product.row);
        bool against_first = (pairs->place[t] < 0) != (pairs->place[0] < 0);
        if (!report->mirrored && against_first && above != 0 && below != 0)
            report->mirrored = place_of(reader, pairs, t);
        if (!report->asymmetric && fabs(above - below) > SYMMETRY_TOLERANCE * fabs(above))
            report->asymmetric = place_of(reader, pairs, t);
    }
    sparse_release(&reader->scratch, &listed);
    return true;
}
