#include "ipm/tangent.h"

#include "linalg/vector.h"

#include <assert.h>

/* The index of an entry that is in the pattern. */
static int place_of(const Sparse *matrix, int i, int j)
{
    int low = matrix->start[i], high = matrix->start[i + 1] - 1;
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (matrix->index[middle] < j)
            low = middle + 1;
        else
            high = middle;
    }
    assert(matrix->index[low] == j);
    return low;
}

/* Appends the pattern of a matrix, moved down by `offset` rows. */
static int list_pattern(const Sparse *matrix, int offset, Triplet *list, int count)
{
    for (int i = 0; i < matrix->rows; i++)
        for (int e = matrix->start[i]; e < matrix->start[i + 1]; e++)
            list[count++] = (Triplet){i + offset, matrix->index[e], 1};
    return count;
}

/* Writes the same entries into the values of a matrix with a wider pattern. */
static void copy_entries(const Sparse *matrix, int offset, const Sparse *wider, double *values)
{
    for (int i = 0; i < matrix->rows; i++)
        for (int e = matrix->start[i]; e < matrix->start[i + 1]; e++)
            values[place_of(wider, i + offset, matrix->index[e])] = matrix->value[e];
}

static mbqp_error find_patterns(Tangent *tangent, Arena *arena)
{
    const Model *model = tangent->model;
    const QuadraticRows *rows = &model->quadratic;
    Model *linearised = &tangent->linearised;
    Arena scratch = {.meter = arena->meter};
    Triplet *list =
        NEW(&scratch, Triplet,
            2 * (size_t)quadratic_rows_size(rows) + sparse_nonzeros(&model->A) + sparse_nonzeros(&model->H));
    if (!list) return MBQP_ERROR_MEMORY;
    int count = list_pattern(&rows->linear, model->m, list, list_pattern(&model->A, 0, list, 0));
    for (int i = 0; i < rows->count; i++)
        for (int t = rows->start[i]; t < rows->start[i + 1]; t++) {
            list[count++] = (Triplet){model->m + i, rows->products[t].row, 1};
            list[count++] = (Triplet){model->m + i, rows->products[t].column, 1};
        }
    mbqp_error error = sparse_from_triplets(arena, linearised->m, model->n, list, count, &linearised->A);
    if (!error) error = sparse_transpose(arena, &linearised->A, &linearised->At);
    count = list_pattern(&model->H, 0, list, 0);
    for (const Triplet *term = rows->products; term < rows->products + rows->start[rows->count]; term++) {
        if (term->row == term->column) continue;
        list[count++] = (Triplet){term->row, term->column, 1};
        list[count++] = (Triplet){term->column, term->row, 1};
    }
    if (!error) error = sparse_from_triplets(arena, model->n, model->n, list, count, &tangent->H);
    arena_free(&scratch);
    return error;
}

static void find_places(Tangent *tangent)
{
    const Model *model = tangent->model;
    const QuadraticRows *rows = &model->quadratic;
    const Sparse *A = &tangent->linearised.A, *H = &tangent->H;
    copy_entries(&model->A, 0, A, tangent->linear_A);
    copy_entries(&rows->linear, model->m, A, tangent->linear_A);
    copy_entries(&model->H, 0, H, tangent->linear_H);
    for (int i = 0; i < A->rows; i++)
        for (int e = A->start[i]; e < A->start[i + 1]; e++)
            tangent->transposed[e] = place_of(&tangent->linearised.At, A->index[e], i);
    for (int i = 0; i < rows->count; i++)
        for (int t = rows->start[i]; t < rows->start[i + 1]; t++) {
            int j = rows->products[t].row, k = rows->products[t].column;
            tangent->places[t] = (Places){{place_of(A, model->m + i, j), place_of(A, model->m + i, k)},
                                          {j == k ? -1 : place_of(H, j, k), j == k ? -1 : place_of(H, k, j)}};
        }
}

mbqp_error tangent_open(Tangent *tangent, const Model *model, Arena *arena, const Budget *budget)
{
    const QuadraticRows *rows = &model->quadratic;
    *tangent = (Tangent){.model = model, .linearised = *model};
    Model *linearised = &tangent->linearised;
    linearised->quadratic = (QuadraticRows){0};
    int m = linearised->m = model_row_count(model);
    mbqp_error error = find_patterns(tangent, arena);
    if (error) return error;
    linearised->row_lower = NEW(arena, double, m);
    linearised->row_upper = NEW(arena, double, m);
    linearised->row_error = NEW(arena, double, m);
    tangent->H_diagonal = NEW(arena, double, model->n);
    tangent->linear_A = NEW(arena, double, sparse_nonzeros(&linearised->A));
    tangent->linear_H = NEW(arena, double, sparse_nonzeros(&tangent->H));
    tangent->transposed = NEW(arena, int, sparse_nonzeros(&linearised->A));
    tangent->places = NEW(arena, Places, rows->start[rows->count]);
    if (arena->failed) return MBQP_ERROR_MEMORY;
    for (int i = 0; i < m; i++)
        model_set_row_sides(linearised, i,
                            i < model->m ? model_row_sides(model, i) : rows->sides[i - model->m]);
    find_places(tangent);
    budget_charge(budget, 3000 + 40 * model_size(model));
    return MBQP_OK;
}

void tangent_set_jacobian(Tangent *tangent, const double *x, const Budget *budget)
{
    const QuadraticRows *rows = &tangent->model->quadratic;
    Sparse *A = &tangent->linearised.A;
    vector_copy(sparse_nonzeros(A), tangent->linear_A, A->value);
    for (int t = 0; t < rows->start[rows->count]; t++) {
        Triplet term = rows->products[t];
        A->value[tangent->places[t].in_A[0]] += term.value * x[term.column];
        A->value[tangent->places[t].in_A[1]] += term.value * x[term.row];
    }
    for (int e = 0; e < sparse_nonzeros(A); e++)
        tangent->linearised.At.value[tangent->transposed[e]] = A->value[e];
    budget_charge(budget, 2.0 * sparse_nonzeros(A) + 6.0 * rows->start[rows->count]);
}

void tangent_set_hessian(Tangent *tangent, double weight, const double *y, const Budget *budget)
{
    const Model *model = tangent->model;
    const QuadraticRows *rows = &model->quadratic;
    for (int e = 0; e < sparse_nonzeros(&tangent->H); e++)
        tangent->H.value[e] = weight * tangent->linear_H[e];
    for (int j = 0; j < model->n; j++) tangent->H_diagonal[j] = weight * model->H_diagonal[j];
    for (int i = 0; i < rows->count; i++)
        for (int t = rows->start[i]; t < rows->start[i + 1]; t++) {
            const int *place = tangent->places[t].in_H;
            double value = y[model->m + i] * rows->products[t].value;
            if (place[0] < 0)
                tangent->H_diagonal[rows->products[t].row] -= value;
            else
                tangent->H.value[place[1]] = tangent->H.value[place[0]] -= value / 2;
        }
    budget_charge(budget, model->n + sparse_nonzeros(&tangent->H) + 5.0 * rows->start[rows->count]);
}

void tangent_add_products(const Tangent *tangent, double factor, const double *x, double *activity)
{
    const QuadraticRows *rows = &tangent->model->quadratic;
    for (int i = 0; i < rows->count; i++) {
        double sum = 0;
        for (int t = rows->start[i]; t < rows->start[i + 1]; t++)
            sum += rows->products[t].value * x[rows->products[t].row] * x[rows->products[t].column];
        activity[tangent->model->m + i] += factor * sum;
    }
}
