/* Compares two models, for the tests and the fuzz targets. */
#ifndef MBQP_TESTS_SAME_MODEL_H
#define MBQP_TESTS_SAME_MODEL_H

#include "model/model.h"

#include <float.h>
#include <math.h>

/* Halving a number this small loses bits, so the formats' factors of 2 do not cancel. */
static inline bool same_numbers(int count, const double *a, const double *b, double tolerance)
{
    for (int k = 0; k < count; k++)
        if (a[k] != b[k] && !(fabs(a[k] - b[k]) <= tolerance * fmin(fabs(a[k]), fabs(b[k])) + DBL_MIN))
            return false;
    return true;
}

static inline bool same_matrix(const Sparse *a, const Sparse *b)
{
    for (int i = 0; i <= a->rows; i++)
        if (a->start[i] != b->start[i]) return false;
    for (int k = 0; k < sparse_nonzeros(a); k++)
        if (a->index[k] != b->index[k]) return false;
    return same_numbers(sparse_nonzeros(a), a->value, b->value, 0);
}

/* MPS gives a ranged row as a side and a width, so the other side may differ in its last bits. */
static inline const char *row_difference(AnyRow a, AnyRow b)
{
    if (a.length != b.length || a.product_count != b.product_count || !a.indicator != !b.indicator)
        return "a row's size";
    for (int k = 0; k < a.length; k++)
        if (a.index[k] != b.index[k] || !same_numbers(1, &a.value[k], &b.value[k], 0)) return "A";
    for (int t = 0; t < a.product_count; t++)
        if (a.products[t].row != b.products[t].row || a.products[t].column != b.products[t].column ||
            !same_numbers(1, &a.products[t].value, &b.products[t].value, 0))
            return "a row's products";
    if (a.indicator &&
        (a.indicator->variable != b.indicator->variable || a.indicator->value != b.indicator->value))
        return "an indicator";
    bool same_sides = same_numbers(1, &a.sides.lower, &b.sides.lower, 2 * DBL_EPSILON) &&
                      same_numbers(1, &a.sides.upper, &b.sides.upper, 2 * DBL_EPSILON);
    return same_sides ? "" : "sides";
}

static inline bool same_sets(const Logic *a, const Logic *b)
{
    bool same = a->set_count == b->set_count;
    for (int s = 0; same && s < a->set_count; s++) {
        same = a->sets[s].type == b->sets[s].type && a->sets[s].size == b->sets[s].size;
        for (int k = a->sets[s].start; same && k < a->sets[s].start + a->sets[s].size; k++)
            same = a->members[k].variable == b->members[k].variable &&
                   a->members[k].weight == b->members[k].weight;
    }
    return same;
}

/* The first part in which the models differ, apart from names and from how the kinds of rows alternate; or
 * "". */
static inline const char *model_difference(const Model *a, const Model *b)
{
    if (a->n != b->n || model_given_row_count(a) != model_given_row_count(b)) return "size";
    if (a->maximize != b->maximize) return "sense";
    if (a->c0 != b->c0 || !same_numbers(a->n, a->c, b->c, 0)) return "linear objective";
    if (!same_numbers(a->n, a->H_diagonal, b->H_diagonal, 0) || !same_matrix(&a->H, &b->H)) return "H";
    for (int i = 0; i < model_given_row_count(a); i++) {
        const char *difference = row_difference(model_any_row(a, i), model_any_row(b, i));
        if (*difference) return difference;
    }
    for (int j = 0; j < a->n; j++) {
        SemiRange mine = model_given_bounds(a, j), its = model_given_bounds(b, j);
        if (!same_numbers(1, &mine.lower, &its.lower, 0) || !same_numbers(1, &mine.upper, &its.upper, 0))
            return "bounds";
        if (a->type[j] != b->type[j] || mine.is_semi != its.is_semi) return "types";
    }
    return same_sets(&a->logic, &b->logic) ? "" : "sets";
}

#endif
