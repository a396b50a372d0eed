#include "linalg/sparse.h"

#include <limits.h>

mbqp_error sparse_new(Arena *arena, int rows, int columns, size_t nonzeros, Sparse *matrix)
{
    *matrix = (Sparse){.rows = rows, .columns = columns};
    if (nonzeros > INT_MAX) return MBQP_ERROR_MEMORY;
    matrix->start = NEW(arena, int, (size_t)rows + 2); /* one spare, for counts_to_cursors */
    matrix->index = NEW(arena, int, nonzeros);
    matrix->value = NEW(arena, double, nonzeros);
    return arena_error(arena);
}

void sparse_release(Arena *arena, Sparse *matrix)
{
    arena_release(arena, matrix->start);
    arena_release(arena, matrix->index);
    arena_release(arena, matrix->value);
    *matrix = (Sparse){0};
}

/* A matrix is filled in two passes. The first counts row i in start[i + 2]. This turns start[i + 1] into
 * the place of row i's next entry, so that after the second pass it is the row's end. */
static void counts_to_cursors(Sparse *matrix)
{
    for (int i = 1; i <= matrix->rows; i++) matrix->start[i + 1] += matrix->start[i];
}

static void append(Sparse *matrix, int i, int j, double value)
{
    int k = matrix->start[i + 1]++;
    matrix->index[k] = j;
    matrix->value[k] = value;
}

mbqp_error sparse_transpose(Arena *arena, const Sparse *matrix, Sparse *transpose)
{
    int nonzeros = sparse_nonzeros(matrix);
    mbqp_error error = sparse_new(arena, matrix->columns, matrix->rows, nonzeros, transpose);
    if (error) return error;
    for (int k = 0; k < nonzeros; k++) transpose->start[matrix->index[k] + 2]++;
    counts_to_cursors(transpose);
    for (int i = 0; i < matrix->rows; i++)
        for (int k = matrix->start[i]; k < matrix->start[i + 1]; k++)
            append(transpose, matrix->index[k], i, matrix->value[k]);
    return MBQP_OK;
}

mbqp_error sparse_mirror(Arena *arena, const Sparse *upper, const Budget *budget, Sparse *symmetric)
{
    int n = upper->rows;
    int nonzeros = sparse_nonzeros(upper);
    mbqp_error error = sparse_new(arena, n, n, 2 * (size_t)nonzeros, symmetric);
    if (error) return error;
    for (int i = 0; i < n; i++) symmetric->start[i + 2] = sparse_row_length(upper, i);
    for (int k = 0; k < nonzeros; k++) symmetric->start[upper->index[k] + 2]++;
    counts_to_cursors(symmetric);
    const int entries_between_polls = 1 << 18;
    for (int i = 0; i < n; i++)
        for (int k = upper->start[i]; k < upper->start[i + 1]; k++) {
            if (budget && (k + 1) % entries_between_polls == 0 && budget_exhausted(budget))
                return MBQP_ERROR_STOPPED;
            append(symmetric, i, upper->index[k], upper->value[k]);
            append(symmetric, upper->index[k], i, upper->value[k]);
        }
    return MBQP_OK;
}

static bool rows_are_ordered(const Sparse *matrix)
{
    for (int i = 0; i < matrix->rows; i++)
        for (int k = matrix->start[i] + 1; k < matrix->start[i + 1]; k++)
            if (matrix->index[k] < matrix->index[k - 1]) return false;
    return true;
}

/* Transposing twice orders every row. */
static mbqp_error order_rows(Arena *arena, Sparse *matrix)
{
    Sparse transpose;
    mbqp_error error = sparse_transpose(arena, matrix, &transpose);
    sparse_release(arena, matrix);
    if (!error) error = sparse_transpose(arena, &transpose, matrix);
    sparse_release(arena, &transpose);
    return error;
}

static void sum_repeats_and_drop_zeros(Sparse *matrix)
{
    int kept = 0;
    for (int i = 0, k = 0; i < matrix->rows; i++) {
        for (int end = matrix->start[i + 1]; k < end;) {
            int j = matrix->index[k];
            double sum = 0;
            while (k < end && matrix->index[k] == j) sum += matrix->value[k++];
            matrix->index[kept] = j;
            matrix->value[kept] = sum;
            kept += sum != 0;
        }
        matrix->start[i + 1] = kept;
    }
}

mbqp_error sparse_from_triplets(Arena *arena, int rows, int columns, const Triplet *triplets, int count,
                                Sparse *matrix)
{
    mbqp_error error = sparse_new(arena, rows, columns, count, matrix);
    if (error) return error;
    for (int t = 0; t < count; t++) matrix->start[triplets[t].row + 2]++;
    counts_to_cursors(matrix);
    for (int t = 0; t < count; t++) append(matrix, triplets[t].row, triplets[t].column, triplets[t].value);
    if (!rows_are_ordered(matrix)) error = order_rows(arena, matrix);
    if (!error) sum_repeats_and_drop_zeros(matrix);
    return error;
}

void sparse_multiply(const Sparse *matrix, const double *x, double *y)
{
    for (int i = 0; i < matrix->rows; i++) y[i] = sparse_row_dot(matrix, i, x);
}

double sparse_entry(const Sparse *matrix, int i, int j)
{
    int low = matrix->start[i];
    int high = matrix->start[i + 1];
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (matrix->index[middle] == j) return matrix->value[middle];
        if (matrix->index[middle] < j)
            low = middle + 1;
        else
            high = middle;
    }
    return 0;
}
