#include "local/chains/point.h"

static bool is_slack(const Point *point, int j)
{
    const Model *model = point->model;
    return is_continuous(model, j) && sparse_row_length(&point->slopes, j) == 1 && model->c[j] == 0 &&
           model->H_diagonal[j] == 0 && sparse_row_length(&model->H, j) == 0 &&
           sparse_row_length(&point->couplings, j) == 0;
}

/* Column j is that of A, and then has the quadratic rows in which xⱼ occurs. */
static void list_terms(Point *point)
{
    const Model *model = point->model;
    const Sparse *At = &model->At, *rows_of = &model->quadratic.rows_of;
    Sparse *slopes = &point->slopes;
    for (int j = 0, t = 0; j < model->n; slopes->start[++j] = t) {
        for (int k = At->start[j]; k < At->start[j + 1]; k++) slopes->index[t++] = At->index[k];
        for (int k = 0; k < quadratic_rows_with(&model->quadratic, j); k++)
            slopes->index[t++] = model->m + rows_of->index[rows_of->start[j] + k];
    }
}

static int find_term(const Point *point, int i, int j)
{
    int first = point->slopes.start[j];
    for (int last = point->slopes.start[j + 1] - 1; first < last;) {
        int middle = first + (last - first) / 2;
        if (point->slopes.index[middle] < i)
            first = middle + 1;
        else
            last = middle;
    }
    return first;
}

/* A product v·xⱼxₖ adds v·xⱼ to the slope of xₖ, and v·xₖ to that of xⱼ. For a square the two add up. */
static mbqp_error list_couplings(Point *point, Arena *arena)
{
    const Model *model = point->model;
    const QuadraticRows *rows = &model->quadratic;
    Arena scratch = {.meter = arena->meter};
    Triplet *list = NEW(&scratch, Triplet, 2 * (size_t)quadratic_rows_size(rows));
    int count = 0;
    for (int i = 0; list && i < rows->count; i++)
        for (int p = rows->start[i]; p < rows->start[i + 1]; p++) {
            Triplet product = rows->products[p];
            int t = find_term(point, model->m + i, product.column);
            list[count++] = (Triplet){product.row, t, product.value};
            list[count++] =
                (Triplet){product.column, find_term(point, model->m + i, product.row), product.value};
            if (product.row == product.column) point->square[t] = product.value;
        }
    mbqp_error error = arena_error(&scratch);
    if (!error)
        error = sparse_from_triplets(arena, model->n, sparse_nonzeros(&point->slopes), list, count,
                                     &point->couplings);
    arena_free(&scratch);
    return error;
}

/* The slopes at x = 0 are the linear coefficients. */
static void reset_slopes(Point *point)
{
    const Model *model = point->model;
    const Sparse *slopes = &point->slopes;
    for (int j = 0; j < model->n; j++)
        for (int t = slopes->start[j], k = model->At.start[j]; t < slopes->start[j + 1]; t++, k++) {
            int i = slopes->index[t] - model->m;
            slopes->value[t] = i < 0 ? model->At.value[k] : sparse_entry(&model->quadratic.linear, i, j);
        }
}

static RowSides given_sides(const Model *model, int i)
{
    return i < model->m ? model_row_sides(model, i) : model->quadratic.sides[i - model->m];
}

/* With a slack y, l ≤ q + a·y ≤ u becomes l − max a·y ≤ q ≤ u − min a·y. */
static void set_sides(Point *point)
{
    const Model *model = point->model;
    for (int i = 0; i < point->m; i++) {
        RowSides sides = given_sides(model, i);
        point->rows[i] = (WeightedRow){.lower = sides.lower, .upper = sides.upper};
    }
    for (int j = 0; j < model->n; j++) {
        if (!is_slack(point, j)) {
            if (model->lower[j] < model->upper[j]) point->movable[point->movable_count++] = j;
            continue;
        }
        int t = point->slopes.start[j];
        WeightedRow *row = &point->rows[point->slopes.index[t]];
        double from = point->slopes.value[t] * model->lower[j], to = point->slopes.value[t] * model->upper[j];
        row->lower -= larger(from, to);
        row->upper -= smaller(from, to);
    }
}

/* A counting sort of the terms by row, which fills each row from its end. */
static void list_members(Point *point)
{
    const Sparse *slopes = &point->slopes;
    int *start = point->members.start;
    for (int pass = 0; pass < 2; pass++) {
        for (int s = 0; s < point->movable_count; s++)
            for (int j = point->movable[s], t = slopes->start[j]; t < slopes->start[j + 1]; t++) {
                int k = start[slopes->index[t]] += pass == 0 ? 1 : -1;
                if (pass == 1) point->members.index[k] = j, point->term[k] = t;
            }
        for (int i = 0; pass == 0 && i < point->m; i++) start[i + 1] += start[i];
    }
}

mbqp_error point_open(Point *point, const Model *model, Arena *arena)
{
    int n = model->n, m = model_row_count(model), terms = sparse_nonzeros(&model->A);
    if (has_quadratic_rows(model)) terms += sparse_nonzeros(&model->quadratic.rows_of);
    *point = (Point){.model = model,
                     .m = m,
                     .rows = NEW(arena, WeightedRow, m),
                     .square = NEW(arena, double, terms),
                     .members = {m, n, NEW(arena, int, m + 1), NEW(arena, int, terms), NULL},
                     .term = NEW(arena, int, terms),
                     .movable = NEW(arena, int, n),
                     .x = NEW(arena, double, n),
                     .gradient = NEW(arena, double, n),
                     .violated = NEW(arena, int, m),
                     .place = NEW(arena, int, m),
                     .ticks = 30 * model_size(model)};
    mbqp_error error = arena->failed ? MBQP_ERROR_MEMORY : sparse_new(arena, n, m, terms, &point->slopes);
    if (error) return error;
    list_terms(point);
    error = list_couplings(point, arena);
    if (error) return error;
    reset_slopes(point);
    set_sides(point);
    list_members(point);
    return MBQP_OK;
}

static inline void note_violation(Point *point, int i)
{
    int *place = point->place;
    if ((point->rows[i].violation > 0) == (place[i] >= 0)) return;
    if (place[i] < 0) {
        place[i] = point->violated_count;
        point->violated[point->violated_count++] = i;
    } else {
        int last = point->violated[place[i]] = point->violated[--point->violated_count];
        place[last] = place[i];
        place[i] = -1;
    }
}

void point_place(Point *point, const double *x)
{
    const Model *model = point->model;
    for (int j = 0; j < model->n; j++) {
        double value = nearest_of_type(model, j, isfinite(x[j]) ? x[j] : 0);
        point->x[j] = is_slack(point, j) ? 0 : clamp(value, model->lower[j], model->upper[j]);
    }
    reset_slopes(point);
    for (int j = 0; j < model->n; j++) sparse_row_add(&point->couplings, j, point->x[j], point->slopes.value);
    model_gradient(model, point->x, point->gradient);
    point->objective = model_objective(model, point->x);
    point->violated_count = 0;
    for (int i = 0; i < point->m; i++) {
        point->rows[i].activity = i < model->m
                                      ? sparse_row_dot(&model->A, i, point->x)
                                      : quadratic_row_value(&model->quadratic, i - model->m, point->x).value;
        point->rows[i].violation = row_violation(&point->rows[i], point->rows[i].activity);
        point->place[i] = -1;
        note_violation(point, i);
    }
    point->ticks += 12 * model_size(model);
}

static double objective_change(const Point *point, int j, double d)
{
    return d * (point->gradient[j] + d * point->model->H_diagonal[j]);
}

double point_price(Point *point, int j, double d, bool *breaks)
{
    const Sparse *slopes = &point->slopes;
    double price = objective_change(point, j, d), worst = 0;
    for (int t = slopes->start[j]; t < slopes->start[j + 1]; t++) {
        const WeightedRow *row = &point->rows[slopes->index[t]];
        double rise = row_violation(row, row->activity + term_change(point, t, d)) - row->violation;
        price += row->weight * rise;
        worst = larger(worst, rise);
    }
    *breaks = worst > 0;
    point->ticks += 20 + 4 * sparse_row_length(slopes, j);
    return price;
}

double point_move(Point *point, int j, double value)
{
    const Model *model = point->model;
    double d = value - point->x[j], rise = objective_change(point, j, d);
    point->x[j] = value;
    point->objective += rise;
    sparse_row_add(&model->H, j, 2 * d, point->gradient);
    point->gradient[j] += 2 * d * model->H_diagonal[j];
    point->ticks += 25 + 1.5 * sparse_row_length(&model->H, j);
    return rise;
}

double point_move_rows(Point *point, RowKind kind, int j, double d)
{
    int first = first_term(point, kind, j), end = first_term(point, (int)kind + 1, j);
    double rise = 0;
    for (int t = first; t < end; t++) {
        int i = point->slopes.index[t];
        WeightedRow *row = &point->rows[i];
        double before = row->violation;
        row->activity += term_change(point, t, d);
        row->violation = row_violation(row, row->activity);
        if (row->violation == before) continue;
        rise += row->weight * (row->violation - before);
        note_violation(point, i);
    }
    point->ticks += 20 + 6 * (end - first);
    if (kind == QUADRATIC_ROW) {
        sparse_row_add(&point->couplings, j, d, point->slopes.value);
        point->ticks += 1.5 * sparse_row_length(&point->couplings, j);
    }
    return rise;
}

double point_penalty(Point *point)
{
    double penalty = 0;
    for (int v = 0; v < point->violated_count; v++) {
        const WeightedRow *row = &point->rows[point->violated[v]];
        penalty += row->weight * row->violation;
    }
    point->ticks += 3 * point->violated_count;
    return penalty;
}

/* The slacks start within their bounds, and then each takes up what it can of its row's violation. */
void point_export(Point *point, double *x)
{
    const Model *model = point->model;
    for (int j = 0; j < model->n; j++) x[j] = clamp(x[j], model->lower[j], model->upper[j]);
    for (int j = 0; j < model->n; j++) {
        if (!is_slack(point, j)) continue;
        int t = point->slopes.start[j], i = point->slopes.index[t];
        RowSides sides = given_sides(model, i);
        double activity = i < model->m ? sparse_row_dot(&model->A, i, x)
                                       : quadratic_row_value(&model->quadratic, i - model->m, x).value;
        double lack = clamp(activity, sides.lower, sides.upper) - activity;
        x[j] = clamp(x[j] + lack / point->slopes.value[t], model->lower[j], model->upper[j]);
        point->ticks += 3 * sparse_row_length(&point->members, i);
    }
}
