/* The search over encoded numbers. A step solves the decoded model, in which they are continuous. If they do
 * not come out whole, a second solve chooses among the whole values near each, as RENS does (Berthold, "RENS:
 * the optimal rounding", 2014). Only solutions come back: a recovered row may cut off the optimum of a QUBO
 * whose penalty is too weak, so no bound of the decoded model holds. */
#include "heuristics/numbers/numbers.h"
#include "heuristics/strategy.h"
#include "linalg/vector.h"
#include "model/builder.h"
#include "presolve/presolve.h"

/* Without a penalty to recover, decoding pays if this share of the binaries are bits. */
#define LEAST_BIT_SHARE 0.25
/* The search for numbers may take this many passes over the model. It needs about ten. */
#define DETECTION_PASSES 100
/* No solve can be resumed, so each step is this much longer than the last. The first is enough for a small
 * model. */
#define FIRST_STEP_TICKS 2e7
#define STEP_GROWTH 1.5
/* The confidence after a step that found a better solution. Its value hardly matters. */
#define SUCCESS_CONFIDENCE 4
/* A number is rounded to one of 2 to the power of this many values. */
#define WINDOW_BITS 2

typedef struct {
    Search *search;
    Numbers numbers;
    Model decoded;       /* `{0}` if decoding does not pay */
    bool *implied;       /* for each number */
    double *given_x, *x; /* a point of the given model, and of the search's */
    double *values;      /* for each number: the best solution of the decoded model */
    double ticks;        /* for the last solve */
} NumberSearch;

/* Presolve hides numbers, for it tightens the coefficients of single bits. So they are sought in the model as
 * it was given. */
static const Model *given_model(const Model *model)
{
    while (model->parent) model = model->parent;
    return model;
}

/* Bits are told by their columns of A and H alone. */
static bool applies(const Search *search, int variant)
{
    (void)variant;
    const Model *given = given_model(search->model);
    return search->model->binaries > 1 && !model_is_wide(given);
}

static int given_index(const Model *model, int j)
{
    for (; model->parent; model = model->parent) j = model->origin[j];
    return j;
}

static mbqp_error open_numbers(void **opened, Search *search, const Budget *budget)
{
    const Model *model = given_model(search->model);
    Arena *arena = &search->arena;
    NumberSearch *state = *opened = NEW(arena, NumberSearch, 1);
    if (!state) return MBQP_ERROR_MEMORY;
    state->search = search;
    Budget part = budget_ticks(budget, DETECTION_PASSES * model_size(model));
    mbqp_error error = find_numbers(arena, model, &part, &state->numbers);
    if (error || state->numbers.bits == 0) return error;
    state->implied = NEW(arena, bool, state->numbers.count);
    state->values = NEW(arena, double, state->numbers.count);
    state->given_x = NEW(arena, double, model->n);
    state->x = NEW(arena, double, search->model->n);
    if (arena->failed) return MBQP_ERROR_MEMORY;
    error = decode_model(model, &state->numbers, budget, &state->decoded, state->implied);
    if (state->decoded.m == model->m && state->numbers.bits < LEAST_BIT_SHARE * model->binaries)
        model_free(&state->decoded);
    return error;
}

static void close_numbers(void *state)
{
    if (state) model_free(&((NumberSearch *)state)->decoded);
}

static void encode_and_offer(void *context, const double *values, double objective, bool improved,
                             const char *source, const Budget *budget)
{
    (void)objective, (void)source;
    NumberSearch *state = context;
    if (!improved) return;
    encode_numbers(&state->numbers, values, state->given_x);
    const Model *model = state->search->model;
    for (int j = 0; j < model->n; j++) state->x[j] = state->given_x[given_index(model, j)];
    incumbent_offer(state->search->incumbent, state->x, "decoding", budget);
}

/* Solves a model whose first variables are the numbers, and leaves their best values in the state. */
static mbqp_error solve(NumberSearch *state, const Model *model, const Budget *budget, bool *found,
                        bool *solved)
{
    Search *search = state->search;
    Budget part = budget_ticks(budget, state->ticks);
    Incumbent incumbent;
    Presolved presolved = {0};
    Listener listener = {.solution = encode_and_offer, .context = state};
    mbqp_error error = incumbent_open_below(&incumbent, model, search->incumbent, listener, budget);
    incumbent.log = NULL;
    incumbent.limits.target = -INFINITY; /* a solution that is not whole may reach it */
    incumbent.limits.cutoff = INFINITY;
    if (!error) error = presolve_open(&presolved, &incumbent, &part);
    Request request = {.kinds = USE_EVERYTHING, .without = "decoding", .nodes = &search->nodes};
    if (!error) error = search->solve(presolved.incumbent, &request, search->random, &part);
    *found = !error && incumbent_exists(&incumbent);
    *solved = !error && incumbent_is_final(&incumbent);
    if (*found) vector_copy(state->numbers.count, incumbent.best.x, state->values);
    presolve_close(&presolved);
    incumbent_close(&incumbent);
    return error;
}

/* The decoded model with its binaries fixed at their values, and each number = base + x₀ + 2x₁ around its
 * own. */
static mbqp_error build_rounding(const NumberSearch *state, const Budget *budget, Model *rounding)
{
    ModelBuilder builder = {.arena = budget_arena(budget)};
    builder_add_model(&builder, &state->decoded);
    for (int v = 0; !builder.arena.failed && v < state->numbers.count; v++) {
        double value = state->values[v];
        if (is_integer(&state->decoded, v)) builder.variables[v].lower = builder.variables[v].upper = value;
        if (!is_encoded(&state->numbers, v) || state->implied[v]) continue;
        double base = larger(0, floor(value + INTEGRALITY_TOLERANCE) + 1 - (1 << (WINDOW_BITS - 1)));
        int i = builder_add_row(&builder, base, base);
        builder_add_entry(&builder, i, v, 1);
        for (int bit = 0; bit < WINDOW_BITS; bit++)
            builder_add_entry(&builder, i, builder_add_binary(&builder), -(1 << bit));
    }
    budget_charge(budget, 30 * model_size(&state->decoded));
    return builder_finish(&builder, rounding);
}

static bool values_are_whole(const NumberSearch *state)
{
    for (int v = 0; v < state->numbers.count; v++)
        if (is_encoded(&state->numbers, v) &&
            fabs(state->values[v] - rint(state->values[v])) > INTEGRALITY_TOLERANCE)
            return false;
    return true;
}

static mbqp_error step(Search *search, Step *step)
{
    NumberSearch *state = step->state;
    step->finished = state->decoded.n == 0;
    if (step->finished) return MBQP_OK;
    double before = search->incumbent->best.objective;
    state->ticks =
        larger(STEP_GROWTH * state->ticks, larger(FIRST_STEP_TICKS, budget_ticks_left(step->slice)));
    bool found, solved, rounded = true;
    mbqp_error error = solve(state, &state->decoded, step->budget, &found, &solved);
    if (found && !values_are_whole(state)) {
        Model rounding = {0};
        error = build_rounding(state, step->budget, &rounding);
        if (!error) error = solve(state, &rounding, step->budget, &found, &rounded);
        model_free(&rounding);
    }
    step->finished = solved && rounded;
    step->confidence = search->incumbent->best.objective < before ? SUCCESS_CONFIDENCE : 1;
    return error;
}

const Strategy decoded_search = {
    .applies = applies, .open = open_numbers, .step = step, .close = close_numbers};
