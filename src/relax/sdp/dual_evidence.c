/* The semidefinite bound's proof, turned from spins back into binaries: s = 2x − 1, so 1 + s = 2x,
 * 1 − s = 2(1 − x) and s² − 1 = 4(x² − x). */
#include "relax/sdp/dual.h"

#include <assert.h>

/* weight·(Rs)ᵣ·second. An equality takes a negative weight on its other side. */
static void add_row_term(const Spins *spins, int r, double weight, Factor second, Evidence *evidence)
{
    SpinRow row = spins->rows[r];
    bool upper = row.side % 2 == 1 || weight < 0;
    evidence_add(evidence, fabs(weight) * row.scale, factor_of_row(row.side / 2, upper), second);
}

/* 2·(Es)ᵣ·(Ys)ᵣ */
static void add_equality(const Spins *spins, int r, Evidence *evidence)
{
    const double *Y = &spins->Y[r * spins->order];
    double constant = Y[spins->n];
    for (int j = 0; j < spins->n; j++) {
        add_row_term(spins, r, 4 * Y[j], factor_of_bound(spins->variable[j], false, 0), evidence);
        constant -= Y[j];
    }
    add_row_term(spins, r, 2 * constant, factor_one(), evidence);
}

/* In the pool, sₙ is the last literal and positive. */
static void add_clique(const Spins *spins, const SdpCut *cut, Evidence *evidence)
{
    if (!RESERVE(&evidence->arena, evidence->cliques, evidence->clique_capacity, evidence->clique_count + 1))
        return;
    EvidenceClique clique = {.weight = cut->multiplier, .size = cut->size};
    for (int a = 0; a < cut->size; a++) {
        int j = literal_spin(cut->literals[a]);
        if (j < spins->n) clique.literals[a] = (int)literal_sign(cut->literals[a]) * (spins->variable[j] + 1);
    }
    evidence->cliques[evidence->clique_count++] = clique;
}

static void add_cut(const Spins *spins, const SdpCut *cut, Evidence *evidence)
{
    if (cut->row == NO_ROW) {
        add_clique(spins, cut, evidence);
    } else if (cut->size == 0) {
        add_row_term(spins, cut->row, cut->multiplier, factor_one(), evidence);
    } else {
        bool is_upper = literal_sign(cut->literals[0]) < 0;
        Factor bound = factor_of_bound(spins->variable[literal_spin(cut->literals[0])], is_upper, is_upper);
        add_row_term(spins, cut->row, 2 * cut->multiplier, bound, evidence);
    }
}

void dual_evidence(const Dual *dual, Evidence *evidence)
{
    const Spins *spins = dual->lagrangian->spins;
    const SdpPool *pool = dual->lagrangian->pool;
    assert(dual->bound > -INFINITY);
    evidence_clear(evidence, 1);
    for (int j = 0; j < spins->n; j++) {
        int variable = spins->variable[j];
        evidence_add_entry(evidence, &evidence->diagonal, variable,
                           4 * (dual->best_shift - dual->u[j]) - spins->model->H_diagonal[variable]);
        evidence_add_entry(evidence, &evidence->point, variable, (1 + dual->minimiser[j]) / 2);
    }
    for (int r = 0; r < spins->equalities; r++) add_equality(spins, r, evidence);
    for (int t = 0; t < pool->count; t++)
        if (pool->cuts[t].multiplier > 0) add_cut(spins, &pool->cuts[t], evidence);
}
