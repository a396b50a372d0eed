#include "tree/box.h"

#include "tree/obbt.h"

#include <assert.h>

/* f(x) = f(1 − x) if and only if cⱼ + Σₖ Hⱼₖ = 0 for every j, which must be exactly so. */
int symmetric_variable(const Model *model)
{
    const Sparse *H = &model->H;
    int busiest = 0;
    for (int j = 0; j < model->n; j++) {
        Locks locks = model_locks(model, j);
        if (!is_binary(model, j) || model->lower[j] >= model->upper[j] || locks.down + locks.up > 0)
            return -1;
        Estimate sum = {0};
        estimate_add(&sum, model->c[j]);
        estimate_add(&sum, model->H_diagonal[j]);
        for (int k = H->start[j]; k < H->start[j + 1] && sum.error == 0; k++) estimate_add(&sum, H->value[k]);
        if (sum.value != 0 || sum.error > 0) return -1;
        if (sparse_row_length(H, j) > sparse_row_length(H, busiest)) busiest = j;
    }
    return model->n > 0 ? busiest : -1;
}

mbqp_error box_open(Box *box, const Model *model, NodeQueue *queue, const Budget *budget)
{
    *box = (Box){.queue = queue};
    mbqp_error error = domain_open(&box->domain, model, budget);
    if (error) return error;
    box->empty = !domain_propagate(&box->domain, budget);
    if (!box->empty) error = close_open_ranges(&box->domain, budget);
    int changes = box->domain.changes;
    int spin = changes == 0 ? symmetric_variable(model) : -1;
    if (spin >= 0) domain_tighten(&box->domain, spin, 0, 0);
    box->broke_symmetry = box->domain.changes > changes;
    box->empty = box->empty || !domain_propagate(&box->domain, budget);
    box->base_changes = box->domain.changes;
    return error ? error : box_error(box);
}

void box_close(Box *box)
{
    domain_close(&box->domain);
}

static bool impose(Box *box, BoundChange change)
{
    return domain_tighten(&box->domain, change.variable, change.lower, change.upper);
}

/* Extends the path by a child of its last node. */
static bool descend(Box *box, const Node *node, const Budget *budget)
{
    bool feasible = !node->parent || impose(box, node->decision);
    for (int k = 0; feasible && k < node->fixing_count; k++) feasible = impose(box, node->fixings[k]);
    if (!feasible || !domain_propagate(&box->domain, budget)) return false;
    box->path[box->length++].changes = box->domain.changes;
    return true;
}

bool box_move_to(Box *box, Node *node, const Budget *budget)
{
    if (!RESERVE(&box->queue->arena, box->path, box->capacity, node->depth + 1)) return false;
    Node *ancestor = node;
    for (; ancestor; ancestor = ancestor->parent) {
        if (ancestor->depth < box->length && box->path[ancestor->depth].node == ancestor) break;
        box->path[ancestor->depth].node = ancestor;
    }
    box->length = ancestor ? ancestor->depth + 1 : 0;
    domain_undo(&box->domain, ancestor ? box->path[ancestor->depth].changes : box->base_changes);
    node->references++;
    node_release(box->queue, box->tip);
    box->tip = node;

    bool feasible = !box->empty;
    while (feasible && box->length <= node->depth)
        feasible = descend(box, box->path[box->length].node, budget);
    return feasible;
}

void box_remember(Box *box, Node *node, BoundChange fixing)
{
    if (RESERVE(&box->queue->arena, node->fixings, node->fixing_capacity, node->fixing_count + 1))
        node->fixings[node->fixing_count++] = fixing;
}

bool box_tighten(Box *box, BoundChange fixing)
{
    assert(box->length == box->tip->depth + 1);
    box_remember(box, box->tip, fixing);
    return impose(box, fixing);
}

bool box_propagate(Box *box, const Budget *budget)
{
    bool feasible = domain_propagate(&box->domain, budget);
    box->path[box->length - 1].changes = box->domain.changes;
    return feasible;
}

void box_tighten_root(Box *box, Node *root, BoundChange fixing)
{
    box_remember(box, root, fixing);
    box->length = 0;
}

mbqp_error box_error(const Box *box)
{
    return box->domain.arena.failed ? MBQP_ERROR_MEMORY : arena_error(&box->queue->arena);
}

int box_free_integer(const Box *box)
{
    const Model *model = box->domain.model;
    for (int j = 0; j < model->n; j++)
        if (is_integer(model, j) && !domain_is_fixed(&box->domain, j)) return j;
    return -1;
}
