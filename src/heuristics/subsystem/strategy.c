/* Finds a maximum feasible subsystem problem in a model, and anneals it (arrangement.h). Such a model pays
 * only for binaries, each of which switches some rows off: through an indicator b·(aᵀx − u) ≤ 0, a big M, or
 * a slack s with s·(1 − b) = 0. With every binary at its cheaper value the rows are linear in the few x that
 * they share. Each half-space weighs what its switch costs. The binaries of the broken ones are then flipped,
 * and the completion finds the rest of the solution. */
#include "heuristics/strategy.h"
#include "heuristics/subsystem/arrangement.h"
#include "linalg/vector.h"

/* The tableau is dense, so a step on a larger one is too slow to be of use. */
#define MOST_ENTRIES 5e5
/* Half-spaces are widened at random by up to this, so that no more than d hyperplanes meet in a point. */
#define WIDENING 1e-7
/* A run cools between these, in mean weights. Each is longer than the last by this factor. */
#define HOT 0.7
#define COLD 0.2
#define LENGTHENING 1.2

typedef struct {
    Arrangement arrangement;
    double *on; /* n: the point with all rows switched on, and the shared variables as near to 0 as can be */
    int *switch_of;       /* n: the binary that fixes xⱼ, or is it; −1 for a shared variable */
    int *owner;           /* for each half-space, the binary that switches it off; or −1 */
    double *x;            /* n: room for a gradient or a solution */
    double total, mean;   /* of the switches' costs */
    double least;         /* the least broken weight so far */
    double steps, length; /* of this run */
    Arena arena;
} Subsystem;

static bool applies(const Search *search, int variant)
{
    (void)variant;
    return search->model->binaries > 0;
}

/* Returns the number of shared variables, or 0 if the model is of another kind. */
static int find_switches(Subsystem *system, Domain *box, const Budget *budget)
{
    const Model *model = box->model;
    int shared = model->n, root = box->changes;
    for (int j = 0; j < model->n; j++) {
        if (is_continuous(model, j) ? model->c[j] != 0 : !is_binary(model, j) || model->c[j] == 0) return 0;
        system->on[j] = clamp(0, model->lower[j], model->upper[j]);
        system->switch_of[j] = -1;
    }
    for (int b = 0; b < model->n; b++) {
        if (!is_binary(model, b)) continue;
        if (budget_exhausted(budget)) return 0;
        system->total += fabs(model->c[b]);
        system->on[b] = model->c[b] < 0;
        system->switch_of[b] = b, shared--;
        domain_try_fix(box, b, system->on[b], budget);
        for (int t = root; t < box->changes; t++) {
            int j = box->trail[t].variable;
            bool is_slack = is_continuous(model, j) && sparse_row_length(&model->At, j) <= 1;
            if (!is_slack || system->switch_of[j] >= 0 ||
                box->upper[j] - box->lower[j] > FEASIBILITY_TOLERANCE)
                continue;
            system->on[j] = box->lower[j];
            system->switch_of[j] = b, shared--;
        }
        domain_undo(box, root);
    }
    return shared;
}

/* Appends both sides of a row whose gradient is in system->x, which it clears; only counts them if there is
 * no tableau yet. */
static void add_half_spaces(Subsystem *system, const Model *model, double activity, RowSides sides,
                            int *count, Random *random)
{
    Arrangement *arrangement = &system->arrangement;
    int owner = -1, m = arrangement->m;
    double norm = 0;
    for (int j = 0; j < model->n; j++) {
        if (system->x[j] == 0) continue;
        if (system->switch_of[j] < 0) norm = larger(norm, fabs(system->x[j]));
        owner = larger_int(owner, system->switch_of[j]);
    }
    for (int sign = -1; norm > 0 && sign <= 1; sign += 2) {
        double room = sign > 0 ? activity - sides.lower : sides.upper - activity;
        if (isinf(room)) continue;
        int i = (*count)++;
        if (!arrangement->given) continue;
        double *entry = arrangement->given + i;
        for (int j = 0; j < model->n; j++)
            if (system->switch_of[j] < 0) *entry = sign * system->x[j] / norm, entry += m;
        *entry = (room + WIDENING * random_uniform(random)) / norm;
        system->owner[i] = owner;
        arrangement->weight[i] = owner < 0 ? system->total : fabs(model->c[owner]);
    }
    vector_fill(model->n, 0, system->x);
}

/* Returns their number. Coordinates are measured from system->on. */
static int list_half_spaces(Subsystem *system, const Model *model, int d, Random *random,
                            const Budget *budget)
{
    const QuadraticRows *rows = &model->quadratic;
    int count = d;
    for (int i = 0; i < model->m; i++) {
        sparse_row_add(&model->A, i, 1, system->x);
        add_half_spaces(system, model, sparse_row_dot(&model->A, i, system->on), model_row_sides(model, i),
                        &count, random);
    }
    for (int i = 0; i < rows->count; i++) {
        quadratic_row_add_gradient(rows, i, system->on, 1, system->x);
        /* The gradient may miss the switch, which is a factor. */
        for (int t = rows->start[i]; t < rows->start[i + 1]; t++) {
            int j = rows->products[t].row, k = rows->products[t].column;
            system->x[system->switch_of[j] >= 0 ? j : k] = 1;
        }
        add_half_spaces(system, model, quadratic_row_value(rows, i, system->on).value, rows->sides[i], &count,
                        random);
    }
    for (int j = 0; j < model->n; j++) {
        if (system->switch_of[j] >= 0) continue;
        system->x[j] = 1;
        add_half_spaces(system, model, system->on[j], (RowSides){model->lower[j], model->upper[j], 0}, &count,
                        random);
    }
    budget_charge(budget, 3.0 * model->n * (model_row_count(model) + d));
    return count;
}

static bool switches_make_rows_linear(const Subsystem *system, const QuadraticRows *rows)
{
    for (int t = 0; rows->count > 0 && t < rows->start[rows->count]; t++)
        if (system->switch_of[rows->products[t].row] < 0 && system->switch_of[rows->products[t].column] < 0)
            return false;
    return true;
}

/* Leaves the arrangement without a tableau if the model is of another kind. */
static mbqp_error open_subsystem(void **state, Search *search, const Budget *budget)
{
    const Model *model = search->model;
    Subsystem *system = *state;
    Arena *arena = &system->arena;
    *arena = budget_arena(budget);
    system->on = NEW(arena, double, model->n);
    system->x = NEW(arena, double, model->n);
    system->switch_of = NEW(arena, int, model->n);
    Domain box;
    mbqp_error error = domain_open(&box, model, budget);
    bool fits = !error && !arena->failed && model_is_linear(model) && domain_propagate(&box, budget);
    int d = fits ? find_switches(system, &box, budget) : 0;
    domain_close(&box);
    if (d == 0 || (double)d * model->n > MOST_ENTRIES ||
        (double)model->n * model_row_count(model) > 200 * MOST_ENTRIES ||
        !switches_make_rows_linear(system, &model->quadratic))
        return error ? error : arena_error(arena);

    int m = list_half_spaces(system, model, d, search->random, budget);
    if ((double)d * m > MOST_ENTRIES) return MBQP_OK;
    system->arrangement = arrangement_new(arena, m, d);
    system->owner = NEW(arena, int, m);
    if (arena->failed) return MBQP_ERROR_MEMORY;
    for (int k = 0; k < d; k++) system->arrangement.given[k * m + k] = 1;
    list_half_spaces(system, model, d, search->random, budget);
    arrangement_start(&system->arrangement, budget);
    system->mean = system->total / model->binaries;
    system->least = system->total;
    system->length = 20.0 * d;
    return MBQP_OK;
}

static void close_subsystem(void *state)
{
    arena_free(&((Subsystem *)state)->arena);
}

static void note_vertex(Subsystem *system, const Model *model)
{
    const Arrangement *arrangement = &system->arrangement;
    system->least = arrangement->broken;
    vector_copy(model->n, system->on, system->x);
    for (int i = arrangement->d; i < arrangement->m; i++) {
        int b = system->owner[i];
        if (b >= 0 && arrangement->value[i] < 0) system->x[b] = 1 - system->on[b];
    }
}

static mbqp_error step(Search *search, Step *step)
{
    Subsystem *system = step->state;
    Arrangement *arrangement = &system->arrangement;
    step->finished = !arrangement->given;
    if (step->finished) return MBQP_OK;
    double least = system->least;
    while (!budget_exhausted(step->slice)) {
        if (system->steps >= system->length) system->steps = 0, system->length *= LENGTHENING;
        double temperature = system->mean * HOT * pow(COLD / HOT, system->steps++ / system->length);
        arrangement_step(arrangement, temperature, search->random, step->budget);
        if (arrangement->broken < system->least - OBJECTIVE_NOISE * system->total)
            note_vertex(system, search->model);
    }
    if (system->least == least) return MBQP_OK;
    double objective;
    mbqp_error error = search_complete(search, system->x, "subsystem", step->budget, &objective);
    if (objective == INFINITY) system->least = least;
    return error;
}

const Strategy feasible_subsystem = {.applies = applies,
                                     .open = open_subsystem,
                                     .step = step,
                                     .close = close_subsystem,
                                     .state_size = sizeof(Subsystem)};
