#include "local/conflicts.h"

#include "linalg/vector.h"

/* The graph is made from all the ordered pairs in each row. This many take some tenths of a second. */
#define MOST_CONFLICTS 5e7
/* At this density a scan costs about as much as ten moves. */
#define DENSE_SHARE 0.01

/* Whether row i holds with none or any one of its variables at the cheaper value, and with no two. */
static bool row_packs(const Model *model, int i)
{
    const Sparse *A = &model->A;
    double activity = 0, least = INFINITY, second = INFINITY, most = 0, sign = 0;
    for (int k = A->start[i]; k < A->start[i + 1]; k++) {
        bool set_is_dearer = cost_of_setting(model, A->index[k]) > 0;
        double change = set_is_dearer ? -A->value[k] : A->value[k];
        if (sign * change < 0) return false;
        sign = change > 0 ? 1 : -1;
        activity += set_is_dearer * A->value[k];
        second = smaller(second, larger(least, fabs(change)));
        least = smaller(least, fabs(change));
        most = larger(most, fabs(change));
    }
    double below = activity - model->row_lower[i] + FEASIBILITY_TOLERANCE / 2;
    double above = model->row_upper[i] - activity + FEASIBILITY_TOLERANCE / 2,
           room = sign > 0 ? above : below;
    return below >= 0 && above >= 0 && most <= room && least + second > room;
}

bool model_packs(const Model *model)
{
    if (model->m == 0 || !model_is_binary(model) || !model_is_linear(model) || has_quadratic_rows(model))
        return false;
    for (int j = 0; j < model->n; j++)
        if (cost_of_setting(model, j) == 0 || model->lower[j] >= model->upper[j]) return false;
    double pairs = 0;
    for (int i = 0; i < model->m; i++) {
        if (!row_packs(model, i)) return false;
        pairs += sparse_row_length(&model->A, i) * (sparse_row_length(&model->A, i) - 1.0);
    }
    return pairs <= MOST_CONFLICTS;
}

/* The rows are taken to be equally long. */
bool conflicts_are_dense(const Model *model)
{
    double entries = sparse_nonzeros(&model->A), degree = entries / model->n * (entries / model->m - 1);
    return degree >= DENSE_SHARE * model->n;
}

/* Counts the variables that share a row with xⱼ, and lists them if `list` is not NULL. `seen` has no `mark`.
 */
static int list_conflicts(const Model *model, int j, int *seen, int mark, int *list)
{
    const Sparse *A = &model->A, *At = &model->At;
    int count = 0;
    seen[j] = mark;
    for (int t = At->start[j]; t < At->start[j + 1]; t++)
        for (int k = A->start[At->index[t]]; k < A->start[At->index[t] + 1]; k++) {
            if (seen[A->index[k]] == mark) continue;
            seen[A->index[k]] = mark;
            if (list) list[count] = A->index[k];
            count++;
        }
    return count;
}

mbqp_error conflict_graph(Arena *arena, const Model *model, Sparse *graph)
{
    int n = model->n, *start = NEW(arena, int, n + 1), *seen = NEW(arena, int, n);
    if (arena->failed) return MBQP_ERROR_MEMORY;
    for (int j = 0; j < n; j++) start[j + 1] = start[j] + list_conflicts(model, j, seen, 1 + j, NULL);
    *graph = (Sparse){n, n, start, NEW(arena, int, start[n]), NULL};
    for (int j = 0; graph->index && j < n; j++)
        list_conflicts(model, j, seen, -1 - j, graph->index + start[j]);
    return arena_error(arena);
}
