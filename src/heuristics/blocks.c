/* Block coordinate descent (Tseng, 2001) with local search, for a binary model whose rows fall into blocks
 * that share no variable, and whose products lie mostly within the blocks: the periods of a plan, for one.
 *
 * A walk over the whole model keeps a point only if all its blocks are good at once, which is seldom. And a
 * block alone has few rows, so that moves fit it which do not fit the whole. Each step searches one block,
 * with the others fixed at the incumbent. */
#include "heuristics/strategy.h"

#include "model/subproblem.h"

/* A smaller block is no harder within the whole model than alone. */
#define LEAST_BLOCK_SIZE 30
/* The share of Σ|Hⱼₖ| that has to lie within such blocks. */
#define LEAST_INNER_SHARE 0.8
/* In the first round a block gets this many passes over it, and each later round is this much longer. */
#define FIRST_PASSES 100
#define ROUND_GROWTH 2

typedef struct {
    int *block_of; /* n; −1 for a variable of a small block */
    int count, steps;
    double *lower, *upper; /* n */
} Blocks;

static bool applies(const Search *search, int variant)
{
    (void)variant;
    return local_accepts(search->model) && search->model->m > 1 && search->model->n >= 2 * LEAST_BLOCK_SIZE &&
           incumbent_exists(search->incumbent);
}

/* Breadth-first search through the rows. Lists the variables that `first` reaches, and returns their number.
 */
static int reach(const Model *model, int first, bool *seen, bool *row_seen, int *list)
{
    const Sparse *A = &model->A, *At = &model->At;
    int count = 0;
    seen[list[count++] = first] = true;
    for (int next = 0; next < count; next++)
        for (int t = At->start[list[next]]; t < At->start[list[next] + 1]; t++) {
            int i = At->index[t];
            for (int k = A->start[i]; !row_seen[i] && k < A->start[i + 1]; k++)
                if (!seen[A->index[k]]) seen[list[count++] = A->index[k]] = true;
            row_seen[i] = true;
        }
    return count;
}

static bool products_lie_within(const Model *model, const int *block_of)
{
    double inner = 0, all = 0;
    for (int j = 0; j < model->n; j++)
        for (int k = model->H.start[j]; k < model->H.start[j + 1]; k++) {
            all += fabs(model->H.value[k]);
            if (block_of[j] >= 0 && block_of[j] == block_of[model->H.index[k]])
                inner += fabs(model->H.value[k]);
        }
    return inner >= LEAST_INNER_SHARE * all;
}

static mbqp_error find_blocks(Blocks *blocks, Search *search, const Budget *budget)
{
    const Model *model = search->model;
    Arena *arena = &search->arena;
    int n = model->n, *list = NEW(arena, int, n);
    bool *seen = NEW(arena, bool, n), *row_seen = NEW(arena, bool, model->m);
    *blocks = (Blocks){NEW(arena, int, n), 0, 0, NEW(arena, double, n), NEW(arena, double, n)};
    if (arena->failed) return MBQP_ERROR_MEMORY;
    for (int j = 0; j < n; j++) {
        int size = seen[j] ? 0 : reach(model, j, seen, row_seen, list);
        for (int t = 0; t < size; t++)
            blocks->block_of[list[t]] = size >= LEAST_BLOCK_SIZE ? blocks->count : -1;
        blocks->count += size >= LEAST_BLOCK_SIZE;
    }
    if (blocks->count < 2 || !products_lie_within(model, blocks->block_of)) blocks->count = 0;
    budget_charge(budget, 2 * model_size(model));
    return MBQP_OK;
}

static mbqp_error step(Search *search, Step *step)
{
    Blocks *blocks = step->state;
    const Model *model = search->model;
    mbqp_error error = blocks->block_of ? MBQP_OK : find_blocks(blocks, search, step->budget);
    step->finished = blocks->count == 0;
    if (error || step->finished) return error;

    const double *best = search->incumbent->best.x;
    int block = blocks->steps % blocks->count, round = blocks->steps++ / blocks->count;
    for (int j = 0; j < model->n; j++) {
        blocks->lower[j] = blocks->block_of[j] == block ? model->lower[j] : best[j];
        blocks->upper[j] = blocks->block_of[j] == block ? model->upper[j] : best[j];
    }
    Subproblem sub;
    error = subproblem_open(&sub, search->incumbent, blocks->lower, blocks->upper, step->budget);
    if (!error) {
        const double *start = subproblem_project(&sub, best);
        Budget part =
            budget_ticks(step->budget, FIRST_PASSES * model_size(&sub.model) * pow(ROUND_GROWTH, round));
        error = search->solve(&sub.incumbent, &(Request){.kinds = USE_LOCAL_SEARCH, .start = start},
                              search->random, &part);
    }
    subproblem_close(&sub);
    return error;
}

const Strategy block_search = {.applies = applies, .step = step, .state_size = sizeof(Blocks)};
