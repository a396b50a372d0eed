/* The builder's logical constraints, and their way into the model. */
#include "model/builder.h"

#include <stdlib.h>

void builder_add_indicator(ModelBuilder *builder, int i, int j, int value)
{
    if (builder->arena.failed) return;
    if (RESERVE(&builder->arena, builder->indicators, builder->indicator_capacity,
                builder->indicator_count + 1LL))
        builder->indicators[builder->indicator_count++] = (Indicator){i, j, value};
}

int builder_add_set(ModelBuilder *builder, int type)
{
    if (builder->arena.failed) return -1;
    if (!RESERVE(&builder->arena, builder->sets, builder->set_capacity, builder->set_count + 1LL)) return -1;
    builder->sets[builder->set_count] = (OrderedSet){.type = type};
    return builder->set_count++;
}

void builder_add_member(ModelBuilder *builder, int s, int j, double weight)
{
    int k = builder->member_count;
    if (builder->arena.failed ||
        !RESERVE(&builder->arena, builder->members, builder->member_capacity, k + 1LL))
        return;
    builder->members[builder->member_count++] = (SetMember){s, j, weight, k};
    builder->sets[s].size++;
}

static int compare_members(const void *first, const void *second)
{
    const SetMember *a = first, *b = second;
    if (a->set != b->set) return a->set - b->set;
    return a->weight != b->weight ? (a->weight > b->weight ? 1 : -1) : a->arrival - b->arrival;
}

static void take_sets(const ModelBuilder *builder, Logic *logic)
{
    logic->set_count = builder->set_count;
    logic->sets = builder->sets;
    logic->members = builder->members;
    logic->set_names = builder->set_names;
    if (builder->member_count > 1)
        qsort(logic->members, (size_t)builder->member_count, sizeof(SetMember), compare_members);
    for (int s = 1; s < logic->set_count; s++)
        logic->sets[s].start = logic->sets[s - 1].start + logic->sets[s - 1].size;
}

static int compare_indicators(const void *first, const void *second)
{
    return ((const Indicator *)first)->row - ((const Indicator *)second)->row;
}

/* Moves the indicators' rows out of the builder, and numbers the others afresh. `given` gets the old index of
 * each row that stays, and then of each that goes. */
static mbqp_error take_indicators(ModelBuilder *builder, Model *model, int *given)
{
    Arena *arena = &model->arena;
    Logic *logic = &model->logic;
    int count = builder->indicator_count, staying = builder->m - count;
    int *place = NEW(arena, int, builder->m); /* among those that stay; or −1 − the indicator's number */
    logic->sides = NEW(arena, RowSides, count);
    if (arena->failed) return MBQP_ERROR_MEMORY;
    logic->indicator_count = count;
    logic->indicators = builder->indicators;
    qsort(logic->indicators, (size_t)count, sizeof(Indicator), compare_indicators);
    for (int k = 0; k < count; k++) {
        int i = given[staying + k] = logic->indicators[k].row;
        place[i] = -1 - k;
        logic->sides[k] = builder->rows[i];
        logic->indicators[k].row = k;
    }
    for (int i = 0, r = 0; i < builder->m; i++) {
        if (place[i] < 0) continue;
        builder->rows[r] = builder->rows[i];
        given[r] = i;
        place[i] = r++;
    }
    for (int t = 0; t < builder->row_product_count; t++)
        builder->row_products[t].i = place[builder->row_products[t].i];
    builder->m = staying;
    mbqp_error error = builder_take_entries(builder, arena, place, count, model, &logic->rows);
    arena_release(arena, place);
    return error;
}

mbqp_error builder_take_rows_and_logic(ModelBuilder *builder, Model *model)
{
    Arena *arena = &model->arena;
    take_sets(builder, &model->logic);
    if (builder->indicator_count == 0) return builder_take_rows(builder, arena, model);
    int *given = NEW(arena, int, builder->m);
    mbqp_error error = given ? take_indicators(builder, model, given) : MBQP_ERROR_MEMORY;
    if (!error) error = builder_take_rows(builder, arena, model);
    if (error) return error;
    int *inner = model->given_row; /* of the quadratic rows among those that stayed */
    for (int i = 0; inner && i < model_row_count(model); i++) inner[i] = given[inner[i]];
    for (int i = 0; inner && i < model_row_count(model); i++) given[i] = inner[i];
    model->given_row = given;
    return MBQP_OK;
}
