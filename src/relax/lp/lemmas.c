/* The root's linear cuts as lemmas of a proof. A cut from mixed-integer rounding holds on both sides of a
 * split (Cook, Kannan and Schrijver, 1990), and its reason has a sum for each. The others are left to
 * lemma_search.c.
 *
 * Only the cuts that remain in the LP are stated, each after the cuts that its sums use, and those are then
 * dropped. A cut whose proof fails leaves the LP. */
#include "relax/lp/cutting.h"
/* The cut's slack, in the model's variables and their products. */
static Polynomial slack_of(const LpBound *self, LpRow row, Arena *arena)
{
    const Products *table = &self->lifted.products;
    int *index = NEW(arena, int, row.length);
    double *value = NEW(arena, double, row.length);
    Triplet *products = NEW(arena, Triplet, row.length);
    Polynomial g = {
        .constant = row.upper + 0.0, .sign = -1, .index = index, .value = value, .products = products};
    for (int k = 0; k < row.length && !arena->failed; k++) {
        if (row.index[k] < self->model->n) {
            index[g.length] = row.index[k];
            value[g.length++] = row.value[k];
        } else {
            products[g.product_count] = table->at[row.index[k] - table->first];
            products[g.product_count++].value = row.value[k];
        }
    }
    return g;
}

/* Closes one side with the denial, that side of the split, and the reason's terms from `first` to `end`. */
static bool close_side(LpBound *self, Derived denial, Derived side, double weight, int first, int end)
{
    const Evidence *reasons = self->pool.all.reasons;
    Evidence *sum = &self->lemma_sum;
    evidence_clear(sum, 0);
    evidence_add(sum, 1, factor_of_derived(denial), factor_one());
    evidence_add(sum, weight, factor_of_derived(side), factor_one());
    for (int t = first; t < end; t++) {
        const EvidenceTerm *term = &reasons->terms[t];
        if (term->first.kind == FACTOR_DERIVED)
            add_named_row(self, term->first.index, term->first.value * term->weight, sum);
        else
            evidence_add_term(sum, 1, reasons, t);
    }
    return proof_close(self->proof, sum, 0);
}

static bool prove_by_split(LpBound *self, int id, Derived denial)
{
    const Evidence *reasons = self->pool.all.reasons;
    int first = self->pool.all.cuts[id].first_term, end = cut_list_end_term(&self->pool.all, id),
        middle = first;
    while (middle < end && reasons->terms[middle].first.kind != FACTOR_SPLIT) middle++;
    if (middle == end) return false;
    const EvidenceTerm *split = &reasons->terms[middle];
    Derived side = proof_split(self->proof, evidence_factor(reasons, &split->first, self->model, NULL));
    return close_side(self, denial, side, 1, first, middle) &&
           close_side(self, denial, side, split->weight, middle + 1, end);
}

static void state_cut(LpBound *self, int id)
{
    LpCut *cut = &self->pool.all.cuts[id];
    Arena scratch = budget_arena(self->proof->q.budget);
    cut->lemma = proof_lemma(self->proof, slack_of(self, cut_list_row(&self->pool.all, id), &scratch));
    self->arena.failed |= scratch.failed;
    arena_free(&scratch);
    bool proved = !lp_bound_error(self) && !proof_error(self->proof) &&
                  (cut->reason == BY_SPLIT ? prove_by_split : prove_by_search)(self, id, cut->lemma);
    if (!proved) proof_abandon_lemma(self->proof);
    cut->reason = proved ? BY_LEMMA : UNPROVED;
}

/* A reason only names earlier cuts, so one pass backwards finds all that are needed. A root that has reached
 * the cutoff needs only the cuts with a dual. */
static void mark_needed(const LpBound *self, const double *duals, bool *needed)
{
    const CutList *all = &self->pool.all;
    bool is_closed = self->status == LP_CUTOFF || self->status == LP_INFEASIBLE;
    for (int id = all->count - 1; id >= 0; id--) {
        int row = all->cuts[id].row;
        needed[id] |= row >= 0 && (!is_closed || duals[row] != 0);
        for (int t = all->cuts[id].first_term; needed[id] && t < cut_list_end_term(all, id); t++) {
            Factor factor = all->reasons->terms[t].first;
            if (factor.kind == FACTOR_DERIVED && factor.index >= self->pool.base_rows)
                needed[factor.index - self->pool.base_rows] = true;
        }
    }
}

bool state_lemmas(LpBound *self)
{
    const double *duals = simplex_duals(self->lp);
    CutList *all = &self->pool.all;
    self->pool.keeps_numbers = self->at_root = false;
    bool *needed = NEW(&self->arena, bool, all->count);
    if (!needed) return false;
    mark_needed(self, duals, needed);
    for (int id = 0; id < all->count; id++) {
        if (all->cuts[id].reason != BY_SPLIT && all->cuts[id].reason != BY_SEARCH) continue;
        if (needed[id] && !budget_exhausted(self->proof->q.budget))
            state_cut(self, id);
        else
            all->cuts[id].reason = UNPROVED;
    }
    bool stands = !lp_bound_error(self);
    for (const LpCut *cut = all->cuts; cut && cut < all->cuts + all->count; cut++) {
        if (cut->reason == BY_LEMMA && cut->row < 0) proof_drop(self->proof, cut->lemma);
        stands &= cut->reason != UNPROVED || cut->row < 0 || duals[cut->row] == 0;
    }
    arena_release(&self->arena, needed);
    return stands;
}
