/* The LP's duals as evidence (proof/evidence.h). With each w read as its product, every row of the LP is a
 * sum of terms, or a lemma that the proof has stated; its dual is the weight of that. Tangents to squares are
 * left out, since the bound on a parabola is at least as good. */
#include "relax/lp/cutting.h"

static Factor factor_of(BoundFactor factor)
{
    return factor_of_bound(factor.variable, factor.is_upper, factor.value);
}

/* The secant w − (2k + 1)·x ≥ −k(k + 1) to an integer's square is the split of x − k. */
static void add_if_secant(const LpBound *self, LpRow row, double y, Evidence *evidence)
{
    int place = row.index[0] > row.index[1], j = row.index[place];
    double k = (-row.value[place] / row.value[!place] - 1) / 2;
    if (j < self->model->n && is_integer(self->model, j) && k == floor(k))
        evidence_add_form(evidence, y, FACTOR_SPLIT, -k, 1, &j, &(double){1});
}

/* With ℓ = b or 1 − b as x's indicator, the perspective cut x² − 2t·x + t²·ℓ is (x − t·ℓ)² − 2t·x·(1 − ℓ).
 * The last part is a multiple of 1 − ℓ times the row that switches x off, less that row's other terms. */
static void add_perspective(const LpBound *self, LpRow row, double y, Evidence *evidence)
{
    const Lifted *lifted = &self->lifted;
    const Sparse *A = &self->model->A;
    int j = row.index[1], b = row.index[2];
    bool off = row.value[2] < 0;
    double t = -row.value[1] / 2;
    VariableBound bound = (t > 0 ? lifted->variable_upper : lifted->variable_lower)[j];
    if (t == 0 || bound.binary != b) return;
    Factor switched_off = factor_of_bound(b, !off, !off);
    double multiplier = -2 * t * y / sparse_entry(A, bound.row, j);
    evidence_add_form(evidence, y, FACTOR_SQUARE, off ? -t : 0, 2, (int[]){j, b},
                      (double[]){1, off ? t : -t});
    evidence_add(evidence, fabs(multiplier), factor_of_row(bound.row, multiplier < 0), switched_off);
    for (int k = A->start[bound.row]; k < A->start[bound.row + 1]; k++) {
        double rest = -multiplier * A->value[k];
        if (A->index[k] != j && A->index[k] != b)
            evidence_add(evidence, fabs(rest), factor_of_bound(A->index[k], rest < 0, 0), switched_off);
    }
}

static void add_tangent(const LpBound *self, LpRow row, double y, Evidence *evidence)
{
    if (y > 0 && row.length == 2) add_if_secant(self, row, y, evidence);
    if (y > 0 && row.length == 3) add_perspective(self, row, y, evidence);
}

/* A cut is an upper side, unless it is an equation times a bound. */
static void add_sum(const CutList *list, int id, double y, Evidence *evidence)
{
    int first = list->cuts[id].first_term;
    for (int t = first; y < 0 && t < cut_list_end_term(list, id); t++)
        evidence_add_term(evidence, -y, list->reasons, t);
    if (y < 0 || isinf(list->cuts[id].lower)) return;
    EvidenceTerm term = list->reasons->terms[first];
    evidence_add(evidence, y, factor_of_row(term.first.index, term.first.kind == FACTOR_ROW_LOWER),
                 term.second);
}

void add_named_row(const LpBound *self, int name, double y, Evidence *evidence)
{
    int rows = model_row_count(self->model), id = name - self->pool.base_rows;
    if (name < rows) {
        evidence_add_row(evidence, name, y);
    } else if (name < self->lifted.linear.m) {
        Triplet product = self->lifted.multiplied[name - rows];
        evidence_add(evidence, fabs(y), factor_of_row(product.row, y < 0),
                     (Factor){.kind = FACTOR_VARIABLE, .index = product.column});
    } else if (id < 0) {
        add_tangent(self, simplex_row(self->lp, name), y, evidence);
    } else {
        const LpCut *cut = &self->pool.all.cuts[id];
        if (cut->is_envelope)
            evidence_add(evidence, fabs(y), factor_of(cut->factors[0]), factor_of(cut->factors[1]));
        else if (cut->reason == BY_ITS_FORM)
            add_tangent(self, cut_list_row(&self->pool.all, id), y, evidence);
        else if (cut->reason == BY_SUM)
            add_sum(&self->pool.all, id, y, evidence);
        else if (cut->reason == BY_LEMMA && proof_holds(self->proof, cut->lemma))
            evidence_add(evidence, -y, factor_of_derived(cut->lemma), factor_one());
    }
}

void give_lp_evidence(void *context, Evidence *evidence)
{
    LpBound *self = context;
    if (!self->lp || lp_bound_error(self)) return;
    if (self->pool.keeps_numbers) state_lemmas(self); /* the root was cut short */
    const double *y = simplex_duals(self->lp);
    evidence->cost = self->status != LP_INFEASIBLE;
    evidence->arena.failed |= lp_bound_error(self) != MBQP_OK;
    for (int i = 0; i < simplex_row_count(self->lp); i++)
        if (y[i] != 0) add_named_row(self, factor_of_lp_row(&self->pool, i, y[i]).index, y[i], evidence);
}
