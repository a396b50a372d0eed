/* The proof of a combinatorial cut: a cover, a clique, a path inequality or an implied bound. Each follows
 * from a few rows and the integrality of a few variables. So a small branch-and-bound minimises the cut's
 * slack over those rows alone, and the duals of each leaf refute the cut's denial there. */
#include "relax/lp/cutting.h"

/* The nodes that a cut may take: a clique needs two for each of its variables, and few covers need more. */
#define MOST_NODES(length) (200 + 4 * (length))

typedef struct {
    LpBound *bound;
    Derived denial;
    bool is_whole;          /* the denial then says that the slack is at most −1 */
    int *place;             /* of each of the model's variables in the small LP, plus 1; or 0 */
    int *variable, *row, n; /* the model's, for those of the small LP */
    ModelBuilder builder;
    Model model;
    Simplex *lp;
    int nodes_left;
    mbqp_error error;
} LemmaSearch;

static int place_of(LemmaSearch *search, int j)
{
    if (!search->place[j]) {
        builder_add_continuous(&search->builder, search->bound->proof->lower[j],
                               search->bound->proof->upper[j]);
        search->variable[search->n] = j;
        search->place[j] = ++search->n;
    }
    return search->place[j] - 1;
}

/* Counts for each of the model's linear rows; it is taken from 2 on. */
static void choose_rows(const LpBound *self, int id, int *count)
{
    const CutList *all = &self->pool.all;
    const Sparse *At = &self->model->At;
    LpRow cut = cut_list_row(all, id);
    int first = all->cuts[id].first_term, end = cut_list_end_term(all, id);
    for (int t = first; t < end; t++)
        if (all->reasons->terms[t].first.index < self->model->m)
            count[all->reasons->terms[t].first.index] = 2;
    for (int k = 0; k < cut.length && first == end; k++)
        for (int t = At->start[cut.index[k]]; t < At->start[cut.index[k] + 1]; t++) count[At->index[t]]++;
}

static mbqp_error open_small_lp(LemmaSearch *search, int id, const Budget *budget)
{
    const Model *model = search->bound->model;
    ModelBuilder *builder = &search->builder;
    LpRow cut = cut_list_row(&search->bound->pool.all, id);
    choose_rows(search->bound, id, search->row);
    for (int i = 0, m = 0; i < model->m; i++) {
        if (search->row[i] < 2) continue;
        int r = builder_add_row(builder, model->row_lower[i], model->row_upper[i]);
        for (int t = model->A.start[i]; t < model->A.start[i + 1]; t++)
            builder_add_entry(builder, r, place_of(search, model->A.index[t]), model->A.value[t]);
        search->row[m++] = i;
    }
    search->is_whole = cut.upper == floor(cut.upper);
    for (int k = 0; k < cut.length; k++) {
        builder_add_linear(builder, place_of(search, cut.index[k]), -cut.value[k]);
        search->is_whole &= is_integer(model, cut.index[k]) && cut.value[k] == floor(cut.value[k]);
    }
    mbqp_error error = builder_finish(builder, &search->model);
    search->model.c0 = cut.upper;
    budget_charge(budget, 5000 + model->n + 2.0 * model->m + 50 * model_size(&search->model));
    return error ? error : simplex_open(&search->lp, &search->model, budget);
}

static bool close_by_duals(LemmaSearch *search, bool is_feasible)
{
    Evidence *sum = &search->bound->lemma_sum;
    const double *y = simplex_duals(search->lp);
    evidence_clear(sum, 0);
    evidence_add(sum, is_feasible, factor_of_derived(search->denial), factor_one());
    for (int r = 0; r < search->model.m; r++) evidence_add_row(sum, search->row[r], y[r]);
    return proof_close(search->bound->proof, sum, 0);
}

/* The fractional integer that adds the most to the cut, or −1. */
static int choose_variable(const LemmaSearch *search, const double *x)
{
    const Proof *proof = search->bound->proof;
    int best = -1;
    double best_score = -1;
    for (int p = 0; p < search->n; p++) {
        int j = search->variable[p];
        double distance = fabs(x[p] - rint(x[p])), score = fabs(search->model.c[p]) + distance;
        if (!is_integer(proof->model, j) || !(x[p] > proof->lower[j] && x[p] < proof->upper[j]) ||
            distance < NEGLIGIBLE_RANGE || score <= best_score)
            continue;
        best = p;
        best_score = score;
    }
    return best;
}

static void follow_box(LemmaSearch *search)
{
    const Proof *proof = search->bound->proof;
    for (int p = 0; p < search->n; p++) {
        int j = search->variable[p];
        if (search->model.lower[p] == proof->lower[j] && search->model.upper[p] == proof->upper[j]) continue;
        search->model.lower[p] = proof->lower[j];
        search->model.upper[p] = proof->upper[j];
        simplex_set_bounds(search->lp, p, proof->lower[j], proof->upper[j]);
    }
}

/* The proof keeps the open branchings, and the lemma's scope ends with the last leaf. */
static bool search_tree(LemmaSearch *search, const Budget *budget)
{
    Proof *proof = search->bound->proof;
    for (int depth = proof->depth; proof->depth >= depth; search->nodes_left--) {
        LpStatus status;
        follow_box(search);
        search->error = simplex_solve(search->lp, budget, &status);
        budget_charge(budget, 10.0 * search->n);
        if (search->error || search->nodes_left == 0 || proof_error(proof)) return false;
        if (status != LP_OPTIMAL && status != LP_INFEASIBLE) return false;
        bool may_close = status == LP_INFEASIBLE ||
                         simplex_objective(search->lp) > (search->is_whole ? INTEGRALITY_TOLERANCE - 1 : 0);
        if (may_close && close_by_duals(search, status == LP_OPTIMAL)) continue;
        const double *x = simplex_primal(search->lp);
        int p = choose_variable(search, x);
        if (p < 0) return false;
        proof_branch(proof, search->variable[p], false, ceil(x[p]) + 0.0);
    }
    return true;
}

bool prove_by_search(LpBound *self, int id, Derived denial)
{
    const Budget *budget = self->proof->q.budget;
    LpRow cut = cut_list_row(&self->pool.all, id);
    for (int k = 0; k < cut.length; k++)
        if (cut.index[k] >= self->model->n) return false;
    Arena scratch = budget_arena(budget);
    LemmaSearch search = {.bound = self,
                          .denial = denial,
                          .builder.arena = budget_arena(budget),
                          .nodes_left = MOST_NODES(cut.length)};
    search.place = NEW(&scratch, int, self->model->n);
    search.variable = NEW(&scratch, int, self->model->n);
    search.row = NEW(&scratch, int, self->model->m);
    search.error = scratch.failed ? MBQP_ERROR_MEMORY : open_small_lp(&search, id, budget);
    bool proved = !search.error && search_tree(&search, budget);
    self->arena.failed |= search.error == MBQP_ERROR_MEMORY;
    simplex_close(search.lp);
    model_free(&search.model);
    builder_free(&search.builder);
    arena_free(&scratch);
    return proved;
}
