#include "model/domain.h"

#include "linalg/vector.h"
#include "model/debug_solution.h"

#include <assert.h>
#include <float.h>

/* A continuous bound is worth moving only if it cuts this share off the range. Otherwise two rows can
 * tighten each other's bounds for ever, by ever smaller steps. */
#define WORTHWHILE_SHRINK 0.05
/* Steps and bounds beyond these only add rounding trouble, unless the step determines the variable. */
#define SMALLEST_STEP 1e-4
#define LARGEST_DERIVED_BOUND 1e9
/* After this many visits for each row, only binaries in linear rows are propagated, which must end. The value
 * hardly matters. */
#define CONTINUOUS_PASSES 20

static void add_term(Activity *activity, double term, int sign)
{
    if (isinf(term))
        activity->unbounded += sign;
    else
        activity->sum += sign * term;
}

double row_activity(const Model *model, int i, const double *lower, const double *upper, Activity *least,
                    Activity *most)
{
    const Sparse *A = &model->A;
    *least = *most = (Activity){0};
    double largest_sum = 0;
    for (int k = A->start[i]; k < A->start[i + 1]; k++) {
        double at_lower = A->value[k] * lower[A->index[k]];
        double at_upper = A->value[k] * upper[A->index[k]];
        add_term(least, smaller(at_lower, at_upper), 1);
        add_term(most, larger(at_lower, at_upper), 1);
        largest_sum = larger(largest_sum, larger(fabs(least->sum), fabs(most->sum)));
    }
    return model->row_error[i] + 2 * DBL_EPSILON * largest_sum * (sparse_row_length(A, i) + 1);
}

RowSides binding_sides(const Model *model, int i, const double *lower, const double *upper)
{
    RowSides sides = model_row_sides(model, i);
    Activity least, most;
    row_activity(model, i, lower, upper, &least, &most);
    bool constant = least.sum == most.sum && !least.unbounded && !most.unbounded;
    double slack = constant ? FEASIBILITY_TOLERANCE : 0;
    if (!least.unbounded && least.sum >= sides.lower - slack) sides.lower = -INFINITY;
    if (!most.unbounded && most.sum <= sides.upper + slack) sides.upper = INFINITY;
    return sides;
}

/* The room below which entry k of A lets its variable be tightened by a worthwhile step, in the box. */
static double reach_of(const Domain *domain, int k)
{
    const Model *model = domain->model;
    int j = model->A.index[k];
    double reach = fabs(model->A.value[k]) * (domain->upper[j] - domain->lower[j]);
    return is_integer(model, j) ? reach : (1 - WORTHWHILE_SHRINK) * reach;
}

/* A row that defines a variable, y = Σ aⱼxⱼ, never has room for y's first range. So the variable with the
 * longest reach is judged by its current range, and only the others by their first. */
static void measure_reach(Domain *domain, int i)
{
    const Sparse *A = &domain->model->A;
    double longest = 0;
    domain->widest[i] = -1;
    for (int k = A->start[i]; k < A->start[i + 1]; k++) {
        double reach = reach_of(domain, k);
        domain->reach[i] = larger(domain->reach[i], smaller(reach, longest));
        if (reach > longest) domain->widest[i] = k;
        longest = larger(longest, reach);
    }
    if (domain->widest[i] < 0 || !is_binary(domain->model, A->index[domain->widest[i]])) return;
    domain->widest[i] = -1;
    domain->reach[i] = longest;
}

/* Whether some variable might be too wide for the room that is left in the row. */
static bool is_tight(const Domain *domain, int i)
{
    const Model *model = domain->model;
    Activity least = domain->least[i], most = domain->most[i];
    double reach = domain->reach[i];
    if (domain->widest[i] >= 0) reach = larger(reach, reach_of(domain, domain->widest[i]));
    return (least.unbounded <= 1 && model->row_upper[i] - least.sum < reach) ||
           (most.unbounded <= 1 && most.sum - model->row_lower[i] < reach);
}

static void enqueue(Domain *domain, int i)
{
    if (domain->in_queue[i]) return;
    domain->in_queue[i] = true;
    domain->queue[domain->queued++] = i;
}

static void enqueue_quadratic(Domain *domain, int i)
{
    bool *waits = &domain->in_queue[domain->model->m + i];
    if (!*waits) domain->quadratic_queue[domain->quadratic_queued++] = i;
    *waits = true;
}

static double largest_in_row(const Sparse *matrix, int i)
{
    return vector_largest(sparse_row_length(matrix, i), &matrix->value[matrix->start[i]]);
}

double value_if_determined(const Model *model, int j, double lower, double upper)
{
    if (lower == upper) return lower;
    double width = upper - lower;
    if (!(width > 0 && width <= NEGLIGIBLE_RANGE * larger(1, smaller(fabs(lower), fabs(upper))))) return NAN;
    double slope = fabs(model->c[j]) + 2 * larger(fabs(model->H_diagonal[j]), largest_in_row(&model->H, j));
    if (width * larger(slope, largest_in_row(&model->At, j)) > NEGLIGIBLE_VIOLATION) return NAN;
    double middle = lower + width / 2, whole = rint(middle) + 0.0;
    return lower <= whole && whole <= upper ? whole : middle;
}

static void open_quadratic_rows(Domain *domain)
{
    const QuadraticRows *rows = &domain->model->quadratic;
    Arena *arena = &domain->arena;
    int n = domain->model->n, longest = 0;
    for (int i = 0; i < rows->count; i++) longest = larger_int(longest, rows->start[i + 1] - rows->start[i]);
    domain->quadratic_queue = NEW(arena, int, rows->count);
    domain->parabolas = (RowParabolas){.at = NEW(arena, RowParabola, n),
                                       .place = NEW(arena, int, n),
                                       .products = NEW(arena, Triplet, longest),
                                       .least = NEW(arena, double, (size_t)n + longest)};
    for (int i = 0; i < rows->count && !arena->failed; i++) {
        domain->crossed |= rows->sides[i].lower > rows->sides[i].upper + 2 * FEASIBILITY_TOLERANCE;
        enqueue_quadratic(domain, i);
    }
}

mbqp_error domain_open(Domain *domain, const Model *model, const Budget *budget)
{
    *domain = (Domain){.model = model, .arena = budget_arena(budget)};
    Arena *arena = &domain->arena;
    domain->lower = CLONE(arena, double, model->lower, model->n);
    domain->upper = CLONE(arena, double, model->upper, model->n);
    domain->least = NEW(arena, Activity, model->m);
    domain->most = NEW(arena, Activity, model->m);
    domain->reach = NEW(arena, double, model->m);
    domain->widest = NEW(arena, int, model->m);
    domain->queue = NEW(arena, int, model->m);
    domain->in_queue = NEW(arena, bool, model_row_count(model));
    domain->trail_capacity = model->n; /* enough for binaries, which change once */
    domain->trail = NEW(arena, BoundChange, model->n);
    if (has_quadratic_rows(model)) open_quadratic_rows(domain);
    if (arena->failed) return MBQP_ERROR_MEMORY;

    const Sparse *A = &model->A;
    for (int j = 0; j < model->n; j++) domain->crossed |= model->lower[j] > model->upper[j];
    for (int i = 0; i < model->m; i++) {
        domain->crossed |= model->row_lower[i] > model->row_upper[i] + 2 * FEASIBILITY_TOLERANCE;
        row_activity(model, i, domain->lower, domain->upper, &domain->least[i], &domain->most[i]);
        measure_reach(domain, i);
        enqueue(domain, i);
    }
    budget_charge(budget, 8.0 * (model->n + model->m + sparse_nonzeros(A)));
    return MBQP_OK;
}

void domain_close(Domain *domain)
{
    arena_free(&domain->arena);
}

/* Moves one bound of xⱼ, which feeds the activities `if_positive` where Aᵢⱼ > 0, else `if_negative`. */
static void move_bound(Domain *domain, int j, double *bound, double value, Activity *if_positive,
                       Activity *if_negative)
{
    if (*bound == value) return;
    const Sparse *At = &domain->model->At;
    for (int k = At->start[j]; k < At->start[j + 1]; k++) {
        Activity *activity = &(At->value[k] > 0 ? if_positive : if_negative)[At->index[k]];
        add_term(activity, At->value[k] * *bound, -1);
        add_term(activity, At->value[k] * value, 1);
    }
    *bound = value;
    domain->ticks += 10 + 6 * sparse_row_length(At, j);
}

static void set_bounds(Domain *domain, int j, double lower, double upper)
{
    move_bound(domain, j, &domain->lower[j], lower, domain->least, domain->most);
    move_bound(domain, j, &domain->upper[j], upper, domain->most, domain->least);
}

bool domain_tighten(Domain *domain, int j, double lower, double upper)
{
    assert(!isnan(lower) && !isnan(upper));
    BoundChange before = {j, domain->lower[j], domain->upper[j]};
    lower = larger(lower, before.lower);
    upper = smaller(upper, before.upper);
    if (lower > upper) return false;
    assert(is_continuous(domain->model, j) || (lower == floor(lower) && upper == floor(upper)));
    if (lower == before.lower && upper == before.upper) return true;
    if (!RESERVE(&domain->arena, domain->trail, domain->trail_capacity, domain->changes + 1)) return true;
    domain->trail[domain->changes++] = before;
    set_bounds(domain, j, lower, upper);
    const Sparse *At = &domain->model->At;
    for (int k = At->start[j]; k < At->start[j + 1]; k++)
        if (is_tight(domain, At->index[k])) enqueue(domain, At->index[k]);
    const QuadraticRows *rows = &domain->model->quadratic;
    for (int k = 0; k < quadratic_rows_with(rows, j); k++)
        enqueue_quadratic(domain, rows->rows_of.index[rows->rows_of.start[j] + k]);
    return true;
}

void domain_undo(Domain *domain, int changes)
{
    assert(0 <= changes && changes <= domain->changes);
    while (domain->changes > changes) {
        BoundChange change = domain->trail[--domain->changes];
        set_bounds(domain, change.variable, change.lower, change.upper);
    }
}

void domain_derive_bound(Domain *domain, int j, bool is_upper, double bound)
{
    double lower = domain->lower[j];
    double upper = domain->upper[j];
    bool whole = is_integer(domain->model, j);
    if (whole) bound = (is_upper ? floor(bound) : ceil(bound)) + 0.0;
    bound = clamp(bound, lower, upper);
    double step = is_upper ? upper - bound : bound - lower;
    double needed = WORTHWHILE_SHRINK * (isfinite(upper - lower) ? upper - lower : fabs(bound));
    if (!(step >= (whole ? smaller(needed, 1) : needed))) return;
    *(is_upper ? &upper : &lower) = bound;
    bool worthwhile = (whole || step >= needed + SMALLEST_STEP) && fabs(bound) <= LARGEST_DERIVED_BOUND;
    if (worthwhile || !isnan(value_if_determined(domain->model, j, lower, upper)))
        domain_tighten(domain, j, lower, upper);
}

/* Applies a·xⱼ ≤ limit to a variable that is not binary. */
static void tighten_nonbinary(Domain *domain, int j, double a, Estimate limit)
{
    if (is_integer(domain->model, j)) limit.error += FEASIBILITY_TOLERANCE;
    double bound = (limit.value + limit.error) / a;
    bound += copysign(limit.error > 0 ? 2 * DBL_EPSILON * fabs(bound) : rounding_of(bound), a);
    domain_derive_bound(domain, j, a > 0, bound);
}

/* limit − (the finite terms of the least value of sign·(Ax)ᵢ). Unlike the margin of row_activity, its error
 * vanishes on exact data, where x ≤ 5b with b = 0 thus fixes x. */
static Estimate slack_of_row(Domain *domain, int i, double sign, double limit)
{
    const Sparse *A = &domain->model->A;
    Estimate room = {0, domain->model->row_error[i]};
    estimate_add(&room, limit);
    for (int k = A->start[i]; k < A->start[i + 1]; k++) {
        double a = sign * A->value[k];
        double least = a * (a > 0 ? domain->lower : domain->upper)[A->index[k]];
        if (least != 0 && !isinf(least)) estimate_add(&room, -least);
    }
    domain->ticks += 4 * sparse_row_length(A, i);
    return room;
}

/* Propagates sign·(Ax)ᵢ ≤ limit, whose left side is at least `least`, give or take `rounding`. */
static bool propagate_side(Domain *domain, int i, double sign, double limit, Activity least, double rounding,
                           bool nonbinary_too)
{
    double room = limit + rounding - least.sum;
    if (least.unbounded > 1 || limit == INFINITY) return true;
    if (least.unbounded == 0 && room < -FEASIBILITY_TOLERANCE) return false;
    const Model *model = domain->model;
    Estimate exact_room = {NAN, 0}; /* worked out for the first variable that needs it */
    for (int k = model->A.start[i]; k < model->A.start[i + 1]; k++) {
        int j = model->A.index[k];
        double a = sign * model->A.value[k];
        double best = a > 0 ? domain->lower[j] : domain->upper[j];
        if (domain_is_fixed(domain, j) || (least.unbounded == 1 && !isinf(best))) continue;
        if (is_binary(model, j)) {
            if (fabs(a) > room + FEASIBILITY_TOLERANCE) domain_tighten(domain, j, best, best);
        } else if (nonbinary_too && fabs(a) * (domain->upper[j] - domain->lower[j]) > room - 2 * rounding) {
            if (isnan(exact_room.value)) exact_room = slack_of_row(domain, i, sign, limit);
            Estimate own_room = exact_room;
            if (!isinf(best)) estimate_add(&own_room, a * best);
            tighten_nonbinary(domain, j, a, own_room);
        }
    }
    return true;
}

/* The running activities drift, so every deduction rests on sums made afresh. */
static bool propagate_row(Domain *domain, int i, bool nonbinary_too)
{
    const Model *model = domain->model;
    Activity *least = &domain->least[i];
    Activity *most = &domain->most[i];
    domain->ticks += 20 + 8 * sparse_row_length(&model->A, i);
    double rounding = row_activity(model, i, domain->lower, domain->upper, least, most);
    int changes = domain->changes;
    if (!propagate_side(domain, i, 1, model->row_upper[i], *least, rounding, nonbinary_too)) return false;
    if (domain->changes > changes)
        rounding = row_activity(model, i, domain->lower, domain->upper, least, most);
    Activity negated = {-most->sum, most->unbounded};
    return propagate_side(domain, i, -1, -model->row_lower[i], negated, rounding, nonbinary_too);
}

static void note_reasons(Domain *domain, int i, int changes, bool feasible)
{
    if (!feasible && domain->conflict < 0) domain->conflict = i;
    if (!RESERVE(&domain->arena, domain->reasons, domain->reason_capacity, domain->changes)) return;
    while (changes < domain->changes) domain->reasons[changes++] = i;
}

bool domain_propagate(Domain *domain, const Budget *budget)
{
    bool feasible = !domain->crossed;
    bool held = debug_restriction_holds(domain->model, domain->lower, domain->upper);
    const Model *model = domain->model;
    domain->conflict = -1;
    for (long long visits = 0; domain->queued + domain->quadratic_queued > 0; visits++) {
        bool early = visits < CONTINUOUS_PASSES * (long long)model_row_count(model);
        int i = domain->queued > 0 ? domain->queue[--domain->queued]
                                   : model->m + domain->quadratic_queue[--domain->quadratic_queued];
        domain->in_queue[i] = false;
        int changes = domain->changes;
        if (feasible)
            feasible = i < model->m ? propagate_row(domain, i, early)
                                    : !early || propagate_quadratic_row(domain, i - model->m);
        if (domain->explains) note_reasons(domain, i, changes, feasible);
    }
    budget_charge(budget, domain->ticks);
    domain->ticks = 0;
    if (held) debug_check_box(domain->model, domain->lower, domain->upper, "propagation");
    if (held && !feasible) debug_check_bound(domain->model, INFINITY, "propagation");
    return feasible;
}

bool domain_try_fix(Domain *domain, int j, double value, const Budget *budget)
{
    int changes = domain->changes;
    if (domain_tighten(domain, j, value, value) && domain_propagate(domain, budget)) return true;
    domain_undo(domain, changes);
    return false;
}
