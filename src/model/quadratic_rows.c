#include "model/quadratic_rows.h"

#include "linalg/wide.h"

#include <stdlib.h>

/* The value comes last, so that repeated terms are summed in the same order on every platform. */
static int compare_products(const void *first, const void *second)
{
    const RowProduct *a = first, *b = second;
    if (a->i != b->i) return a->i - b->i;
    if (a->term.row != b->term.row) return a->term.row - b->term.row;
    if (a->term.column != b->term.column) return a->term.column - b->term.column;
    return (a->term.value > b->term.value) - (a->term.value < b->term.value);
}

int merge_row_products(RowProduct *products, int count)
{
    if (count > 1) qsort(products, (size_t)count, sizeof *products, compare_products);
    int kept = 0;
    for (int t = 0; t < count;) {
        RowProduct sum = products[t++];
        for (; t < count && products[t].i == sum.i && products[t].term.row == sum.term.row &&
               products[t].term.column == sum.term.column;
             t++)
            sum.term.value += products[t].term.value;
        if (sum.term.value != 0) products[kept++] = sum;
    }
    return kept;
}

/* Sums a mark for each occurrence of a variable in a row. That of a factor outweighs the linear term's. */
static mbqp_error list_rows_of_variables(QuadraticRows *rows, Arena *arena)
{
    const Sparse *linear = &rows->linear;
    Triplet *marks = NEW(arena, Triplet, (size_t)quadratic_rows_size(rows) + rows->start[rows->count]);
    if (!marks) return MBQP_ERROR_MEMORY;
    int count = 0;
    for (int i = 0; i < rows->count; i++) {
        for (int k = linear->start[i]; k < linear->start[i + 1]; k++)
            marks[count++] = (Triplet){linear->index[k], i, -1};
        for (int t = rows->start[i]; t < rows->start[i + 1]; t++) {
            marks[count++] = (Triplet){rows->products[t].row, i, 2};
            marks[count++] = (Triplet){rows->products[t].column, i, 2};
        }
    }
    mbqp_error error =
        sparse_from_triplets(arena, linear->columns, rows->count, marks, count, &rows->rows_of);
    for (int k = 0; !error && k < sparse_nonzeros(&rows->rows_of); k++)
        rows->rows_of.value[k] = smaller(rows->rows_of.value[k], 1);
    arena_release(arena, marks);
    return error;
}

mbqp_error quadratic_rows_take_products(QuadraticRows *rows, Arena *arena, const RowProduct *products,
                                        int count)
{
    rows->start = NEW(arena, int, rows->count + 1);
    rows->products = NEW(arena, Triplet, count);
    if (arena->failed) return MBQP_ERROR_MEMORY;
    for (int t = 0, i = -1; t < count; t++) {
        if (t == 0 || products[t].i != products[t - 1].i) i++;
        rows->products[t] = products[t].term;
        rows->start[i + 1] = t + 1;
    }
    return list_rows_of_variables(rows, arena);
}

bool is_factor_in_rows(const QuadraticRows *rows, int j)
{
    for (int k = 0; k < quadratic_rows_with(rows, j); k++)
        if (rows->rows_of.value[rows->rows_of.start[j] + k] > 0) return true;
    return false;
}

Sum quadratic_row_value(const QuadraticRows *rows, int i, const double *x)
{
    Sum sum = sum_of_row(&rows->linear, i, x);
    for (int t = rows->start[i]; t < rows->start[i + 1]; t++) {
        Triplet term = rows->products[t];
        sum_add(&sum, term.value * x[term.row] * x[term.column]);
    }
    return sum;
}

void quadratic_row_add_gradient(const QuadraticRows *rows, int i, const double *x, double weight,
                                double *gradient)
{
    sparse_row_add(&rows->linear, i, weight, gradient);
    for (int t = rows->start[i]; t < rows->start[i + 1]; t++) {
        Triplet term = rows->products[t];
        gradient[term.row] += weight * term.value * x[term.column];
        gradient[term.column] += weight * term.value * x[term.row];
    }
}

double quadratic_row_doubt(const QuadraticRows *rows, int i, const double *x, const double *doubt)
{
    double sum = sum_of_row(&rows->linear, i, doubt).size;
    for (int t = rows->start[i]; t < rows->start[i + 1]; t++) {
        int j = rows->products[t].row, k = rows->products[t].column;
        sum += fabs(rows->products[t].value) *
               (doubt[j] * larger(fabs(x[k]), 1) + doubt[k] * larger(fabs(x[j]), 1));
    }
    return sum;
}

double quadratic_row_violation(const QuadraticRows *rows, int i, const double *x)
{
    Wide sum = {0};
    wide_add_row(&sum, &rows->linear, i, x);
    for (int t = rows->start[i]; t < rows->start[i + 1]; t++) {
        Triplet term = rows->products[t];
        if (x[term.row] == 0 || x[term.column] == 0) continue;
        Wide product = {0};
        wide_add_product(&product, x[term.row], x[term.column]);
        wide_add_product(&sum, term.value, product.high);
        sum.low += term.value * product.low;
    }
    if (!isfinite(sum.high)) return INFINITY;
    return distance_outside(sum.low, rows->sides[i].lower - sum.high, rows->sides[i].upper - sum.high);
}
