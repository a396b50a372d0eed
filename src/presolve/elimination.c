/* Variable elimination, as in the basic algorithm of pseudo-Boolean programming (Hammer and Rudeanu, 1968;
 * Crama, Hansen and Jaumard, 1990), but only where the result stays quadratic.
 *
 * If a variable z shares its products and its rows with only two binaries x and y, then its
 * best value and its part g of f are tables over (x, y), and any such table is a quadratic:
 *
 *     g(x, y) = g₀₀ + (g₁₀ − g₀₀)·x + (g₀₁ − g₀₀)·y + (g₁₁ − g₁₀ − g₀₁ + g₀₀)·xy.
 *
 * So z and its rows give way to one product. That strips the leaves and chains off a sparse graph, and
 * folds a linearised z = xy back into H. With three neighbours the table is a cubic; but if it stays the
 * same when all three flip, as in max-cut, its cubic term is zero and a star becomes a triangle. */
#include "linalg/vector.h"
#include "model/parabola.h"
#include "presolve/presolver.h"

typedef struct {
    int count, variables[MOST_TABLE_INPUTS];
} Neighbours;

/* Adds the variables of a row of H or A, other than j. False if they are too many or not all binary. */
static bool add_neighbours(const Model *model, const Sparse *matrix, int row, int j, int most,
                           Neighbours *neighbours)
{
    for (int k = matrix->start[row]; k < matrix->start[row + 1]; k++) {
        int other = matrix->index[k];
        bool known = other == j;
        for (int t = 0; t < neighbours->count; t++) known |= neighbours->variables[t] == other;
        if (known) continue;
        if (neighbours->count == most || !is_binary(model, other)) return false;
        neighbours->variables[neighbours->count++] = other;
    }
    return true;
}

static bool find_neighbours(const Model *model, int j, int most, Neighbours *neighbours)
{
    *neighbours = (Neighbours){0};
    bool few =
        sparse_row_length(&model->H, j) <= most && add_neighbours(model, &model->H, j, j, most, neighbours);
    for (int k = model->At.start[j]; few && k < model->At.start[j + 1]; k++)
        few = add_neighbours(model, &model->A, model->At.index[k], j, most, neighbours);
    return few;
}

/* The values that the rows leave to xⱼ, given a point that holds its neighbours and has xⱼ = 0. `error`
 * rises to the error of the ends. */
static bool feasible_interval(const Model *model, int j, const double *point, double *lower, double *upper,
                              double *error)
{
    double tolerance = is_integer(model, j) ? FEASIBILITY_TOLERANCE : 0;
    *lower = model->lower[j];
    *upper = model->upper[j];
    for (int k = model->At.start[j]; k < model->At.start[j + 1]; k++) {
        int i = model->At.index[k];
        RowSides sides = model_sides_given(model, i, point);
        double one_end = (sides.lower - tolerance) / model->At.value[k];
        double other_end = (sides.upper + tolerance) / model->At.value[k];
        if (is_continuous(model, j)) *error = larger(*error, sides.error / fabs(model->At.value[k]));
        bool rising = model->At.value[k] > 0;
        *lower = larger(*lower, rising ? one_end : other_end);
        *upper = smaller(*upper, rising ? other_end : one_end);
    }
    if (is_integer(model, j)) *lower = ceil(*lower), *upper = floor(*upper);
    return *lower <= *upper;
}

/* Fills in the best value of xⱼ and its part g of f for each pattern of its neighbours. False if some
 * pattern leaves it no value, or no best one. */
static bool tabulate(Presolver *presolver, int j, const Neighbours *neighbours, double *best, double *g,
                     double *error)
{
    const Model *model = &presolver->model;
    double square = is_binary(model, j) ? 0 : model->H_diagonal[j];
    presolver->point[j] = 0;
    for (int pattern = 0; pattern < 1 << neighbours->count; pattern++) {
        for (int t = 0; t < neighbours->count; t++) { /* the table does not vary with a fixed neighbour */
            int k = neighbours->variables[t];
            presolver->point[k] = pattern >> t & 1 ? model->upper[k] : model->lower[k];
        }
        double lower, upper, end_error = 0;
        if (!feasible_interval(model, j, presolver->point, &lower, &upper, &end_error)) return false;
        double slope = model->c[j] + (model->H_diagonal[j] - square) +
                       2 * sparse_row_dot(&model->H, j, presolver->point);
        best[pattern] = nearest_of_type(model, j, best_step(slope, square, lower, upper));
        g[pattern] = (square * best[pattern] + slope) * best[pattern];
        if (!(fabs(g[pattern]) <= LARGEST_OBJECTIVE_TERM)) return false;
        *error += rounding_of(g[pattern]) + fabs(2 * square * best[pattern] + slope) * end_error;
    }
    return true;
}

/* The Möbius transform, from a table's values to its polynomial: entry p becomes the coefficient of the
 * product of the variables whose bits are set in p. */
static void to_coefficients(int inputs, double *table)
{
    double noise = ROUNDING_NOISE * vector_largest(1 << inputs, table);
    for (int t = 0; t < inputs; t++)
        for (int pattern = 0; pattern < 1 << inputs; pattern++)
            if (pattern >> t & 1) table[pattern] -= table[pattern ^ 1 << t];
    for (int pattern = 0; pattern < 1 << inputs; pattern++)
        if (fabs(table[pattern]) <= noise) table[pattern] = 0;
}

static void add_polynomial(Presolver *presolver, const Neighbours *neighbours, const double *coefficients)
{
    const int *variables = neighbours->variables;
    presolver->model.c0 += coefficients[0];
    presolver->objective_error += rounding_of(presolver->model.c0);
    for (int t = 0; t < neighbours->count; t++) {
        presolver->model.c[variables[t]] += coefficients[1 << t];
        presolver->objective_error += rounding_of(presolver->model.c[variables[t]]);
        for (int s = 0; s < t; s++)
            if (coefficients[1 << s | 1 << t] != 0)
                presolver_add_product(presolver, variables[s], variables[t], coefficients[1 << s | 1 << t]);
    }
}

static void try_to_eliminate(Presolver *presolver, int j, int most_neighbours, bool may_multiply)
{
    const Model *model = &presolver->model;
    Neighbours neighbours;
    if (!find_neighbours(model, j, most_neighbours, &neighbours) || !only_rows_lock(model, j)) return;
    PostsolveStep step = {.variable = j, .tabulated = true};
    double g[TABLE_SIZE] = {0}, error = 0;
    budget_charge(presolver->budget, 200);
    if (!tabulate(presolver, j, &neighbours, step.table, g, &error)) return;
    to_coefficients(neighbours.count, g);
    if (g[TABLE_SIZE - 1] != 0) return;                                 /* the cubic term */
    if (!may_multiply && (g[3] != 0 || g[5] != 0 || g[6] != 0)) return; /* the three products */

    add_polynomial(presolver, &neighbours, g);
    presolver->objective_error += error;
    presolver_remove(presolver, step);
    for (int t = 0; t < neighbours.count; t++) presolver_add_term(presolver, neighbours.variables[t], 0);
    for (int k = model->At.start[j]; k < model->At.start[j + 1]; k++)
        presolver_drop_row(presolver, model->At.index[k]);
}

/* A model that stays mixed is led by its relaxations, and a first product of binaries would cost it its
 * convexity. It stays mixed if some row has two continuous variables. */
static bool products_do_harm(const Model *model)
{
    for (int j = 0; j < model->n; j++)
        if (is_binary(model, j) && sparse_row_length(&model->H, j) > 0) return false;
    if (model_is_wide(model)) return true;
    for (int i = 0; i < model->m; i++)
        for (int k = model->A.start[i], continuous = 0; k < model->A.start[i + 1]; k++)
            if (is_continuous(model, model->A.index[k]) && ++continuous == 2) return true;
    return false;
}

static void eliminate(Presolver *presolver, int most_neighbours)
{
    bool may_multiply = !products_do_harm(&presolver->model);
    for (int j = 0; j < presolver->model.n; j++) {
        if (j % 1024 == 0 && budget_exhausted(presolver->budget)) return;
        if (presolver->status[j] == COLUMN_ACTIVE && !presolver_is_fixed(presolver, j))
            try_to_eliminate(presolver, j, most_neighbours, may_multiply);
    }
    budget_charge(presolver->budget, 15.0 * presolver->model.n);
}

void eliminate_with_two_neighbours(Presolver *presolver)
{
    eliminate(presolver, 2);
}

void eliminate_with_three_neighbours(Presolver *presolver)
{
    eliminate(presolver, 3);
}
