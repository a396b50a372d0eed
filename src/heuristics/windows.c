/* Neighbourhood search on a large model whose rows are local, in the manner of POPMUSIC (Taillard and Voß,
 * 2002) or fix-and-optimise. A window is a small connected set of variables. It is optimised with all the
 * others fixed at the incumbent, the continuous ones too.
 *
 * Making one sub-MBQP costs a pass over the whole model, which is far more than solving a window does. So a
 * sweep covers the model with windows at random, keeps their neighbours out of all other windows, and makes
 * one sub-MBQP of them all. That falls apart into components, whose costs follow their own sizes. */
#include "base/poll.h"
#include "heuristics/strategy.h"
#include "heuristics/sub_mbqp.h"
#include "linalg/vector.h"
#include "model/components.h"
#include "model/subproblem.h"

/* The rows are not local if windows have more than this many neighbours for each of their own variables. */
#define MOST_NEIGHBOURS 3
/* On a model with room for fewer windows than this, other neighbourhoods do as well. */
#define LEAST_WINDOWS 8
/* A window gets this many passes over itself, and is solved to this gap. The values hardly matter. */
#define WINDOW_PASSES 1e5
#define WINDOW_GAP 1e-4

typedef enum { UNSEEN, NEIGHBOUR, QUEUED, IN_WINDOW } WindowMark;

typedef struct {
    double size; /* of a window, in integers */
    Subproblem sub;
    Components components; /* of `sub` */
    double *point;         /* of `sub`: the centre, with the improvements so far */
    int next, solved;      /* the next component, and how many of those before it the tree has finished */
    Arena arena;           /* of this sweep */
} WindowSweep;

/* A breadth-first search through the rows and products. */
typedef struct {
    const Model *model;
    unsigned char *mark; /* n: a WindowMark */
    int *queue, length;  /* the window's variables, and then its neighbours that no other window has */
    double ticks;
} WindowSearch;

static void enqueue(WindowSearch *bfs, int j)
{
    if (bfs->mark[j] != UNSEEN) return;
    bfs->mark[j] = QUEUED;
    bfs->queue[bfs->length++] = j;
}

static void enqueue_row(WindowSearch *bfs, const Sparse *matrix, int i)
{
    for (int k = matrix->start[i]; k < matrix->start[i + 1]; k++) enqueue(bfs, matrix->index[k]);
    bfs->ticks += 10 + 2 * sparse_row_length(matrix, i);
}

static void enqueue_quadratic_rows_with(WindowSearch *bfs, int j)
{
    const QuadraticRows *rows = &bfs->model->quadratic;
    for (int r = 0; r < quadratic_rows_with(rows, j); r++) {
        int i = rows->rows_of.index[rows->rows_of.start[j] + r];
        enqueue_row(bfs, &rows->linear, i);
        for (int t = rows->start[i]; t < rows->start[i + 1]; t++)
            enqueue(bfs, rows->products[t].row), enqueue(bfs, rows->products[t].column);
        bfs->ticks += 4 * (rows->start[i + 1] - rows->start[i]);
    }
}

/* Returns the number of the window's variables, which is at most twice what its integers have on average. */
static int grow_window(WindowSearch *bfs, int seed, int size)
{
    const Model *model = bfs->model;
    int taken = 0;
    double most = 2.0 * size * model->n / model->integers;
    bfs->queue[0] = seed;
    bfs->length = 1;
    for (int integers = 0; taken < bfs->length && integers < size && taken < most; taken++) {
        int j = bfs->queue[taken];
        bfs->mark[j] = IN_WINDOW;
        integers += is_integer(model, j);
        enqueue_row(bfs, &model->H, j);
        for (int k = model->At.start[j]; k < model->At.start[j + 1]; k++)
            enqueue_row(bfs, &model->A, model->At.index[k]);
        enqueue_quadratic_rows_with(bfs, j);
    }
    for (int t = taken; t < bfs->length; t++) bfs->mark[bfs->queue[t]] = NEIGHBOUR;
    return taken;
}

/* Each window starts next to the one before where it can, so that few small gaps are left between them.
 * Returns whether the rows are local. */
static bool cover_with_windows(WindowSearch *bfs, int size, Random *random, const Budget *budget)
{
    int n = bfs->model->n, first = random_below(random, n);
    double inside = 0, neighbours = 0;
    for (int t = 0; t < n && !exhausted_after(budget, &bfs->ticks); t++) {
        int seed = (first + t) % n;
        if (bfs->mark[seed] != UNSEEN) continue;
        int taken = grow_window(bfs, seed, random_between(random, (size + 1) / 2, size + size / 2));
        inside += taken;
        neighbours += bfs->length - taken;
        if (neighbours > MOST_NEIGHBOURS * inside) return false;
    }
    budget_charge(budget, bfs->ticks + 4.0 * n);
    return true;
}

static void end_sweep(void *state)
{
    WindowSweep *sweep = state;
    subproblem_close(&sweep->sub);
    arena_free(&sweep->arena);
    *sweep = (WindowSweep){.size = sweep->size};
}

/* Leaves `point` NULL if the rows are not local. */
static mbqp_error begin_sweep(WindowSweep *sweep, Search *search, const Budget *budget)
{
    const Model *model = search->model;
    const double *centre = search->incumbent->best.x;
    Arena *arena = &sweep->arena;
    *arena = budget_arena(budget);
    WindowSearch bfs = {model, NEW(arena, unsigned char, model->n), NEW(arena, int, model->n), 0, 0};
    double *lower = CLONE(arena, double, centre, model->n), *upper = CLONE(arena, double, centre, model->n);
    if (arena->failed || !cover_with_windows(&bfs, (int)sweep->size, search->random, budget))
        return arena_error(arena);
    for (int j = 0; j < model->n; j++)
        if (bfs.mark[j] == IN_WINDOW) lower[j] = model->lower[j], upper[j] = model->upper[j];
    mbqp_error error = subproblem_open(&sweep->sub, search->incumbent, lower, upper, budget);
    if (!error) error = components_find(arena, &sweep->sub.model, budget, &sweep->components);
    if (!error)
        sweep->point = CLONE(arena, double, subproblem_project(&sweep->sub, centre), sweep->sub.model.n);
    return error ? error : arena_error(arena);
}

static mbqp_error optimise_window(WindowSweep *sweep, Search *search, const Budget *budget)
{
    Model model = {0};
    Incumbent window = {0};
    SubMbqpOutcome outcome = {0};
    mbqp_error error = component_model(&sweep->sub.model, &sweep->components, sweep->next++, budget, &model);
    if (!error) error = incumbent_open(&window, &model, budget);
    if (!error) {
        for (int k = 0; k < model.n; k++) window.best.x[k] = sweep->point[model.origin[k]];
        window.limits.cutoff = model_objective(&model, window.best.x);
        double centre = window.limits.cutoff;
        Budget own = budget_ticks(budget, WINDOW_PASSES * model_size(&model));
        error = presolve_and_solve(search, &window, (SubMbqp){.gap = WINDOW_GAP, .presolve = true}, &own,
                                   &outcome);
        for (int k = 0; window.best.objective < centre && k < model.n; k++)
            sweep->point[model.origin[k]] = window.best.x[k];
    }
    sweep->solved += outcome.solved;
    incumbent_close(&window);
    model_free(&model);
    return error;
}

static bool applies(const Search *search, int variant)
{
    (void)variant;
    return incumbent_exists(search->incumbent);
}

static mbqp_error step(Search *search, Step *step)
{
    WindowSweep *sweep = step->state;
    const Parameters *tuned = tuning(step->budget);
    if (sweep->size == 0) sweep->size = tuned->first_window;
    step->finished = search->model->integers < LEAST_WINDOWS * sweep->size;
    mbqp_error error = sweep->point || step->finished ? MBQP_OK : begin_sweep(sweep, search, step->budget);
    step->finished = !sweep->point;
    if (error || step->finished) return error;

    while (!error && sweep->next < sweep->components.count && !budget_exhausted(step->slice))
        error = optimise_window(sweep, search, step->budget);
    incumbent_offer(&sweep->sub.incumbent, sweep->point, "neighbourhood", step->budget);
    if (sweep->next < sweep->components.count) return error;
    if (2 * sweep->solved > sweep->next) sweep->size *= tuned->window_growth;
    end_sweep(sweep);
    return error;
}

const Strategy window_search = {
    .applies = applies, .step = step, .close = end_sweep, .state_size = sizeof(WindowSweep)};
