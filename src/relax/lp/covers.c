/* Lifted cover cuts. A cover C of a knapsack is a set that does not fit, so Σ_C literal ≤ |C| − 1.
 *
 * The lifting is Letchford and Souli's ("On lifted cover inequalities", 2019). Cap the cover's weights at the
 * level where they add up to exactly the capacity, and let S(r) be the sum of the r largest. An item heavier
 * than S(r) displaces r of the cover's items, and gets the coefficient r. */
#include "relax/lp/knapsack.h"

#include "base/sort.h"

typedef struct {
    Separation *separation;
    KnapsackRow knapsack;
    int *order, size; /* the cover is the first `size` items in the order */
    double *key;
    double *sums; /* S */
} KnapsackCover;

/* Takes the items that cost the least violation for their weight, then drops those it can spare. */
static bool find_cover(KnapsackCover *cover)
{
    const KnapsackRow *knapsack = &cover->knapsack;
    for (int t = 0; t < knapsack->count; t++) {
        double value = literal_value(cover->separation, knapsack->literal[t]);
        cover->order[t] = t;
        cover->key[t] = value > INTEGRALITY_TOLERANCE ? (1 - value) / knapsack->weight[t] : INFINITY;
    }
    sort_by_key(cover->order, knapsack->count, cover->key);
    double excess = -knapsack->capacity;
    for (cover->size = 0; cover->size < knapsack->count && excess <= 0; cover->size++)
        excess += knapsack->weight[cover->order[cover->size]];
    for (int k = cover->size - 1; k >= 0; k--) {
        int item = cover->order[k];
        if (knapsack->weight[item] >= excess) continue;
        excess -= knapsack->weight[item];
        cover->order[k] = cover->order[--cover->size];
        cover->order[cover->size] = item;
    }
    cover->separation->ticks += 80.0 * knapsack->count;
    return excess > 0;
}

static void compute_sums(KnapsackCover *cover)
{
    const double *weight = cover->knapsack.weight;
    sort_by_key(cover->order, cover->size, weight);
    double room = cover->knapsack.capacity;
    int light = 0;
    while (light < cover->size - 1 && weight[cover->order[light]] * (cover->size - light) < room)
        room -= weight[cover->order[light++]];
    double cap = room / (cover->size - light);
    cover->sums[0] = 0;
    for (int r = 1; r <= cover->size; r++)
        cover->sums[r] = cover->sums[r - 1] + smaller(weight[cover->order[cover->size - r]], cap);
}

static void lift_cover(KnapsackCover *cover, int side)
{
    const KnapsackRow *knapsack = &cover->knapsack;
    double rhs = cover->size - 1;
    for (int k = 0; k < knapsack->count; k++) {
        int item = cover->order[k];
        int r = k < cover->size;
        while (r < cover->size && cover->sums[r + 1] * (1 + SAFETY_MARGIN) < knapsack->weight[item]) r++;
        if (r > 0) rhs -= add_literal(cover->separation, knapsack->literal[item], r);
    }
    Evidence *reason =
        add_candidate(cover->separation, rhs, false) ? give_reason(cover->separation, BY_SEARCH) : NULL;
    if (reason) evidence_add_row(reason, side / 2, 1);
}

void separate_covers(Separation *separation)
{
    const Model *model = separation->lifted->model;
    KnapsackCover cover = {.separation = separation, .knapsack = knapsack_new(separation)};
    cover.order = NEW(&separation->scratch, int, model->n);
    cover.key = NEW(&separation->scratch, double, model->n);
    cover.sums = NEW(&separation->scratch, double, (size_t)model->n + 1);
    for (int side = 0; side < 2 * model->m && !separation_is_over(separation); side++) {
        if (!knapsack_read(&cover.knapsack, separation, side) || !find_cover(&cover)) continue;
        compute_sums(&cover);
        lift_cover(&cover, side);
    }
}
