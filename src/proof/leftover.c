/* Multiplying out. leftover_bound.c bounds the result. */
#include "proof/leftover.h"

#include "base/poll.h"

#include <assert.h>

/* Part of the root certificate's format: a writer may count on the bounds that so many passes over the rows
 * imply, and on this much spare curvature. Without any, the least error in a slope would make the tangent
 * fall without end. */
#define IMPLIED_BOUND_PASSES 4
#define SPARE_CURVATURE 1e-8

static const double UNIT[] = {1};

bool leftover_charge(Leftover *q, double ticks)
{
    q->uncharged += ticks;
    q->stopped = q->stopped || exhausted_after(q->budget, &q->uncharged);
    return !q->stopped && !q->arena.failed;
}

mbqp_error leftover_open(Leftover *q, const Model *model, const Budget *budget)
{
    *q = (Leftover){.model = model,
                    .spare_curvature = SPARE_CURVATURE,
                    .wide_range = DBL_MAX,
                    .budget = budget,
                    .arena = budget_arena(budget)};
    q->parabolas = NEW(&q->arena, Parabola, model->n);
    q->listed = NEW(&q->arena, int, model->n);
    for (int j = 0; j < model->n && q->parabolas; j++) q->parabolas[j].place = -1;
    return arena_error(&q->arena);
}

void leftover_begin(Leftover *q, const double *lower, const double *upper)
{
    while (q->count > 0) q->parabolas[q->listed[--q->count]] = (Parabola){.place = -1};
    while (q->pair_count > 0) q->slots[q->pairs[--q->pair_count].slot] = 0;
    q->lower = lower;
    q->upper = upper;
    q->constant = q->offset = (Tally){0};
    q->widest = -1;
    q->order = q->unbounded = 0;
    q->convex = q->overflowed = q->stopped = false;
}

/* If sign·(Ax)ᵢ ≤ limit, each term is at most the limit less the least of the others. */
static void imply_bounds(const Sparse *A, int i, double sign, double limit, double *lower, double *upper)
{
    Tally room = {limit, 0, 0};
    int unbounded = 0;
    for (int k = A->start[i]; k < A->start[i + 1]; k++) {
        double a = sign * A->value[k];
        double least = a * (a > 0 ? lower : upper)[A->index[k]];
        unbounded += isinf(least) != 0;
        if (!isinf(least)) tally_add(&room, -least, 0);
    }
    for (int k = A->start[i]; k < A->start[i + 1]; k++) {
        double a = sign * A->value[k];
        double least = a * (a > 0 ? lower : upper)[A->index[k]];
        double *bound = &(a > 0 ? upper : lower)[A->index[k]];
        if (!isinf(*bound) || unbounded > (isinf(least) != 0)) continue;
        Tally most = room;
        if (!isinf(least)) tally_add(&most, least, 0);
        double implied = (tally_ceiling(most) + 4 * DBL_EPSILON * fabs(most.value)) / a;
        if (isfinite(implied)) *bound = implied;
    }
}

void leftover_begin_at_root(Leftover *q)
{
    const Model *model = q->model;
    double *lower = CLONE(&q->arena, double, model->lower, model->n);
    double *upper = CLONE(&q->arena, double, model->upper, model->n);
    leftover_begin(q, lower ? lower : model->lower, upper ? upper : model->upper);
    for (int pass = 0; pass < IMPLIED_BOUND_PASSES && lower && upper; pass++) {
        for (int i = 0; i < model->m && leftover_charge(q, sparse_row_length(&model->A, i)); i++) {
            imply_bounds(&model->A, i, 1, model->row_upper[i], lower, upper);
            imply_bounds(&model->A, i, -1, -model->row_lower[i], lower, upper);
        }
    }
}

static bool is_fixed(const Leftover *q, int j)
{
    return q->lower[j] == q->upper[j];
}

static Parabola *parabola_of(Leftover *q, int j)
{
    Parabola *parabola = &q->parabolas[j];
    if (!parabola->listed) q->listed[q->count++] = j;
    parabola->listed = true;
    return parabola;
}

void leftover_add_point(Leftover *q, int j, double point)
{
    assert(q->order == q->count && !q->parabolas[j].listed);
    if (is_fixed(q, j)) return;
    parabola_of(q, j)->point = point;
    q->parabolas[j].place = q->order++;
}

/* Where the pair is in the hash table, or belongs. */
static int find_slot(const Leftover *q, int j, int k)
{
    uint32_t hash = ((uint32_t)j * 0x9E3779B1U + (uint32_t)k) * 0x85EBCA6BU;
    int slot = (int)(((uint64_t)hash * (uint32_t)q->slot_count) >> 32);
    while (q->slots[slot] && (q->pairs[q->slots[slot] - 1].j != j || q->pairs[q->slots[slot] - 1].k != k))
        slot = slot + 1 < q->slot_count ? slot + 1 : 0;
    return slot;
}

/* The table is kept at most half full. */
static bool make_room_for_pair(Leftover *q)
{
    if (2LL * (q->pair_count + 1) <= q->slot_count) return true;
    if (!RESERVE(&q->arena, q->pairs, q->pair_capacity, 2 * (q->pair_count + 16LL)) ||
        !RESERVE(&q->arena, q->slots, q->slot_count, 4 * (q->pair_count + 16LL)))
        return false;
    memset(q->slots, 0, (size_t)q->slot_count * sizeof *q->slots);
    for (int t = 0; t < q->pair_count; t++) {
        q->pairs[t].slot = find_slot(q, q->pairs[t].j, q->pairs[t].k);
        q->slots[q->pairs[t].slot] = t + 1;
    }
    return true;
}

static void add_loose_pair(Leftover *q, int j, int k, double coefficient, int places)
{
    if (!make_room_for_pair(q)) return;
    int slot = find_slot(q, j, k);
    if (!q->slots[slot]) {
        if (!RESERVE(&q->arena, q->pairs, q->pair_capacity, q->pair_count + 1)) return;
        q->pairs[q->pair_count] = (LeftoverPair){.j = j, .k = k, .slot = slot};
        q->slots[slot] = ++q->pair_count;
    }
    tally_add(&q->pairs[q->slots[slot] - 1].coefficient, coefficient, places);
    q->uncharged += 20;
}

static void add_linear(Leftover *q, int j, double coefficient, int places)
{
    if (is_fixed(q, j))
        tally_add(&q->constant, coefficient * q->lower[j], places + places_of_datum(q->lower[j]));
    else if (coefficient != 0)
        tally_add(&parabola_of(q, j)->linear, coefficient, places);
}

/* In the block, an error e in a product's coefficient is charged to the squares, since
 * |e·xⱼxₖ| ≤ e·(xⱼ² + xₖ²). */
static void add_pair(Leftover *q, int j, int k, double coefficient, int places)
{
    int p = q->parabolas[j].place, r = q->parabolas[k].place;
    if (p >= 0 && r >= 0 && p != r) {
        double *kept = &q->Q[(size_t)larger_int(p, r) * q->order + smaller_int(p, r)];
        Tally sum = {*kept, 0, 0};
        tally_add(&sum, coefficient, places);
        q->parabolas[j].square.error += sum.error;
        q->parabolas[k].square.error += sum.error;
        *kept = sum.value != 0 ? sum.value : sum.error / 1024; /* what may not be 0 still connects the two */
    } else if (is_fixed(q, j) || is_fixed(q, k)) {
        double value = q->lower[is_fixed(q, j) ? j : k];
        add_linear(q, is_fixed(q, j) ? k : j, coefficient * value, places + places_of_datum(value));
    } else if (j != k) {
        add_loose_pair(q, larger_int(j, k), smaller_int(j, k), coefficient, places);
    } else if (coefficient != 0) {
        tally_add(&parabola_of(q, j)->square, coefficient, places);
    }
}

void leftover_add_objective(Leftover *q, double weight, int places)
{
    const Model *model = q->model;
    const Sparse *H = &model->H;
    long long entries = (long long)q->order * q->order;
    if (entries > 0 && RESERVE(&q->arena, q->Q, q->Q_capacity, entries))
        memset(q->Q, 0, (size_t)entries * sizeof *q->Q);
    tally_add(&q->constant, weight * model->c0, places + places_of_datum(model->c0));
    for (int j = 0; weight != 0 && j < model->n && leftover_charge(q, 10 + 4 * sparse_row_length(H, j));
         j++) {
        if (q->lower[j] == 0 && q->upper[j] == 0) continue;
        add_linear(q, j, weight * model->c[j], places + places_of_datum(model->c[j]));
        add_pair(q, j, j, weight * model->H_diagonal[j], places + places_of_datum(model->H_diagonal[j]));
        for (int k = H->start[j]; k < H->start[j + 1] && H->index[k] < j; k++)
            add_pair(q, j, H->index[k], weight * 2 * H->value[k], places + places_of_datum(2 * H->value[k]));
    }
}

void leftover_add_product(Leftover *q, double weight, Polynomial first, Polynomial second)
{
    assert(second.product_count == 0 && (first.product_count == 0 || second.length == 0));
    if (!leftover_charge(q, 40 + 8.0 * (second.length + 2 * first.product_count))) return;
    int places = places_of_decimal(weight), first_places = places + places_of_datum(first.constant);
    int constant_places = places_of_datum(second.constant);
    tally_add(&q->constant, weight * first.constant * second.constant, first_places + constant_places);
    for (int b = 0; b < second.length && first.constant != 0; b++)
        add_linear(q, second.index[b], weight * first.constant * second.sign * second.value[b],
                   first_places + places_of_datum(second.value[b]));
    for (int a = 0; a < first.length && leftover_charge(q, 8.0 * (1 + second.length)); a++) {
        double coefficient = weight * first.sign * first.value[a];
        first_places = places + places_of_datum(first.value[a]);
        add_linear(q, first.index[a], coefficient * second.constant, first_places + constant_places);
        for (int b = 0; b < second.length; b++)
            add_pair(q, first.index[a], second.index[b], coefficient * second.sign * second.value[b],
                     first_places + places_of_datum(second.value[b]));
    }
    for (const Triplet *term = first.products; term && term < first.products + first.product_count; term++)
        add_pair(q, term->row, term->column, weight * first.sign * term->value * second.constant,
                 places + places_of_datum(term->value) + constant_places);
}

bool leftover_cancel(Leftover *q, int j, int i)
{
    const Sparse *A = &q->model->A;
    Tally residue = tally_settled(q->parabolas[j].linear);
    if (residue.value == 0 && residue.error == 0) return false;
    double pivot = sparse_entry(A, i, j);
    tally_add_multiple(&q->constant, q->model->row_upper[i] / pivot, UNKNOWN_PLACES, residue);
    for (int t = A->start[i]; t < A->start[i + 1]; t++) {
        int k = A->index[t];
        if (is_fixed(q, k))
            tally_add_multiple(&q->constant, -A->value[t] / pivot * q->lower[k], UNKNOWN_PLACES, residue);
        else
            tally_add_multiple(&parabola_of(q, k)->linear, -A->value[t] / pivot, UNKNOWN_PLACES, residue);
    }
    q->parabolas[j].linear = (Tally){0};
    return true;
}

/* `*variable` holds the index that the result points to. */
static Polynomial sign_of_literal(int literal, int *variable)
{
    double sign = literal < 0 ? -1 : 1;
    *variable = (literal < 0 ? -literal : literal) - 1;
    if (literal == 0) return (Polynomial){.constant = 1};
    return (Polynomial){.constant = -sign, .sign = 2 * sign, .length = 1, .index = variable, .value = UNIT};
}

void leftover_subtract_clique(Leftover *q, double weight, int size, const int *literals)
{
    leftover_add_product(q, -weight, (Polynomial){.constant = (size - 1) / 2.0}, (Polynomial){.constant = 1});
    for (int a = 0, j, k; a < size; a++)
        for (int b = 0; b < a; b++)
            leftover_add_product(q, -weight, sign_of_literal(literals[a], &j),
                                 sign_of_literal(literals[b], &k));
}
