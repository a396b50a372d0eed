#include "heuristics/mixed/dependents.h"

#include "base/bits.h"
#include "linalg/vector.h"
#include "model/parabola.h"

/* The breadth-first search that finds the blocks. */
typedef struct {
    Dependents *dependents;
    uint32_t *bit; /* n + 1; 0 until a continuous variable has been reached */
    int members, rows, terms;
} Layout;

/* Returns xⱼ's bit in the last block, which it joins if it is continuous. */
static uint32_t reach(Layout *layout, int j)
{
    Dependents *dependents = layout->dependents;
    DependentBlock *block = &dependents->blocks[dependents->block_count - 1];
    if (j < dependents->model->n && is_continuous(dependents->model, j) && layout->bit[j] == 0) {
        layout->bit[j] = 1U << block->variables++ % LARGEST_BLOCK;
        dependents->members[layout->members++] = j;
    }
    return layout->bit[j];
}

static void add_term(Layout *layout, int j, int k, double value)
{
    uint32_t j_bit = reach(layout, j), k_bit = reach(layout, k);
    layout->dependents->terms[layout->terms++] = (DependentTerm){j, k, j_bit, k_bit, value};
}

static void add_row(Layout *layout, int i)
{
    Dependents *dependents = layout->dependents;
    const Model *model = dependents->model;
    const QuadraticRows *rows = &model->quadratic;
    if (dependents->block_of[i] >= 0) return;
    dependents->block_of[i] = dependents->block_count - 1;
    dependents->blocks[dependents->block_count - 1].rows++;
    bool linear = i < model->m;
    int r = linear ? i : i - model->m, first = layout->terms;
    const Sparse *A = linear ? &model->A : &rows->linear;
    for (int e = A->start[r]; e < A->start[r + 1]; e++)
        if (!linear || is_continuous(model, A->index[e]))
            add_term(layout, A->index[e], model->n, A->value[e]);
    for (int t = linear ? 0 : rows->start[r]; !linear && t < rows->start[r + 1]; t++)
        add_term(layout, rows->products[t].row, rows->products[t].column, rows->products[t].value);
    RowSides sides = linear ? model_row_sides(model, i) : rows->sides[r];
    dependents->rows[layout->rows++] = (DependentRow){i, first, layout->terms, sides.lower, sides.upper};
}

/* Grows a block from the variable j, or else from the row i. Returns whether it is small enough. */
static bool add_block(Layout *layout, int j, int i)
{
    Dependents *dependents = layout->dependents;
    const Model *model = dependents->model;
    const Sparse *At = &model->At, *rows_of = &model->quadratic.rows_of;
    DependentBlock *block = &dependents->blocks[dependents->block_count++];
    *block = (DependentBlock){.first_variable = layout->members, .first_row = layout->rows};
    if (j >= 0)
        reach(layout, j);
    else
        add_row(layout, i);
    for (int next = block->first_variable; next < layout->members; next++) {
        int k = dependents->members[next];
        for (int e = At->start[k]; e < At->start[k + 1]; e++) add_row(layout, At->index[e]);
        for (int e = 0; e < quadratic_rows_with(&model->quadratic, k); e++)
            add_row(layout, model->m + rows_of->index[rows_of->start[k] + e]);
    }
    return block->variables <= LARGEST_BLOCK && block->rows <= LARGEST_BLOCK;
}

mbqp_error dependents_open(Dependents *dependents, const Model *model, const Budget *budget)
{
    *dependents = (Dependents){.model = model, .arena = budget_arena(budget)};
    Arena *arena = &dependents->arena;
    int rows = model_row_count(model);
    Layout layout = {.dependents = dependents, .bit = NEW(arena, uint32_t, model->n + 1)};
    dependents->x = NEW(arena, double, model->n + 1);
    dependents->share = NEW(arena, double, rows);
    dependents->block_of = NEW(arena, int, rows);
    dependents->blocks = NEW(arena, DependentBlock, (size_t)model->n + rows);
    dependents->members = NEW(arena, int, model->n);
    dependents->rows = NEW(arena, DependentRow, rows);
    dependents->terms = NEW(arena, DependentTerm,
                            (size_t)sparse_nonzeros(&model->A) + quadratic_rows_size(&model->quadratic));
    if (arena->failed) return MBQP_ERROR_MEMORY;
    budget_charge(budget, 10 * model_size(model));
    dependents->x[model->n] = 1;
    for (int i = 0; i < rows; i++) dependents->block_of[i] = -1;
    bool small = true;
    for (int j = 0; small && j < model->n; j++)
        if (is_continuous(model, j) && layout.bit[j] == 0) small = add_block(&layout, j, -1);
    for (int i = model->m; small && i < rows; i++)
        if (dependents->block_of[i] < 0) small = add_block(&layout, -1, i);
    return small ? MBQP_OK : MBQP_ERROR_UNSUPPORTED;
}

void dependents_load(Dependents *dependents, const double *x)
{
    const Model *model = dependents->model;
    vector_copy(model->n, x, dependents->x);
    vector_fill(model->m, 0, dependents->share);
    for (int j = 0; j < model->n; j++)
        if (is_integer(model, j)) sparse_row_add(&model->At, j, x[j], dependents->share);
    dependents->objective = model_objective(model, x);
    dependents->ticks += 2 * model_size(model);
}

/* ∂f/∂xⱼ where xⱼ = 0. */
static double cost_of(const Dependents *dependents, int j)
{
    return dependents->model->c[j] + 2 * sparse_row_dot(&dependents->model->H, j, dependents->x);
}

void dependents_set(Dependents *dependents, int j, double value)
{
    const Model *model = dependents->model;
    double before = dependents->x[j];
    if (value == before) return;
    dependents->objective +=
        (value - before) * (cost_of(dependents, j) + model->H_diagonal[j] * (value + before));
    dependents->x[j] = value;
    if (is_integer(model, j)) sparse_row_add(&model->At, j, value - before, dependents->share);
    dependents->ticks += 12 + sparse_row_length(&model->H, j) + sparse_row_length(&model->At, j);
}

/* A row as constant + slope·x[j], given the settled variables. */
typedef struct {
    double constant, slope;
    int j;
    uint32_t bit; /* xⱼ's; 0 if no variable is open */
} Line;

/* Returns false if the row has two open variables, or the square of one. */
static bool reduce_row(Dependents *dependents, const DependentRow *row, uint32_t open, Line *line)
{
    const double *x = dependents->x;
    *line = (Line){.constant = dependents->share[row->i]};
    dependents->ticks += 12 + 8 * (row->end - row->first);
    for (const DependentTerm *term = dependents->terms + row->first; term < dependents->terms + row->end;
         term++) {
        uint32_t j_bit = term->j_bit & open, k_bit = term->k_bit & open, bit = j_bit | k_bit;
        double value = term->value * (j_bit ? 1 : x[term->j]) * (k_bit ? 1 : x[term->k]);
        if (bit == 0) line->constant += value;
        if (bit == 0 || value == 0) continue;
        if ((j_bit && k_bit) || (line->bit && line->bit != bit)) return false;
        line->slope += value;
        line->bit = bit;
        line->j = j_bit ? term->j : term->k;
    }
    return true;
}

bool dependents_follow(Dependents *dependents, int b)
{
    const Model *model = dependents->model;
    const DependentBlock *block = &dependents->blocks[b];
    const int *members = dependents->members + block->first_variable;
    double lower[LARGEST_BLOCK], upper[LARGEST_BLOCK];
    for (int v = 0; v < block->variables; v++) {
        lower[v] = model->lower[members[v]];
        upper[v] = model->upper[members[v]];
    }
    uint32_t open = (uint32_t)((1ULL << block->variables) - 1),
             unused = (uint32_t)((1ULL << block->rows) - 1);
    while (open | unused) {
        uint32_t was_open = open;
        for (uint32_t left = unused; left; left &= left - 1) {
            int r = lowest_bit(left);
            const DependentRow *row = &dependents->rows[block->first_row + r];
            Line line;
            if (!reduce_row(dependents, row, open, &line)) continue;
            unused ^= 1U << r;
            if (line.slope == 0 &&
                distance_outside(line.constant, row->lower, row->upper) > NEGLIGIBLE_VIOLATION)
                return false;
            if (line.slope == 0) continue;
            int v = lowest_bit(line.bit);
            double from = (row->lower - line.constant) / line.slope,
                   to = (row->upper - line.constant) / line.slope;
            lower[v] = larger(lower[v], smaller(from, to));
            upper[v] = smaller(upper[v], larger(from, to));
            if (lower[v] < upper[v]) continue;
            if (!(lower[v] - upper[v] <= NEGLIGIBLE_VIOLATION)) return false;
            dependents_set(dependents, line.j, upper[v]);
            open ^= line.bit;
        }
        if (open == 0 || (open != was_open && unused)) continue;
        int v = lowest_bit(open), j = members[v];
        double best = best_step(cost_of(dependents, j), model->H_diagonal[j], lower[v], upper[v]);
        if (!(fabs(best) < MODEL_INFINITY)) return false;
        dependents_set(dependents, j, best);
        open ^= 1U << v;
    }
    return true;
}
