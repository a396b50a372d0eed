/* Implied-bound cuts, by probing (Savelsbergh, "Preprocessing and probing techniques for mixed integer
 * programming problems", 1994). If propagation shows that a literal ℓ = 1 lowers the upper bound of xⱼ from u
 * to u′, then every solution has
 *
 *     xⱼ + (u − u′)·ℓ ≤ u,
 *
 * and likewise for a lower bound. If it shows that ℓ = 1 is infeasible, the cut is ℓ ≤ 0. Only variables
 * that are not binary are bounded so: between binaries, cliques.c gives stronger cuts for less. */
#include "model/domain.h"
#include "relax/lp/knapsack.h"

/* The cut for sign·xⱼ ≤ bound, which becomes sign·xⱼ ≤ implied where the literal is 1. */
static bool add_implied_bound(Separation *separation, int literal, int j, double sign, double bound,
                              double implied)
{
    double step = bound - implied;
    if (!(step > 0 && step < FARTHEST_POINT)) return false;
    if (sign * separation->x[j] + step * literal_value(separation, literal) <= bound + INTEGRALITY_TOLERANCE)
        return false;
    if (bound - step < implied) step = nextafter(step, 0); /* the subtraction was rounded up */
    scatter_add(&separation->row, j, sign);
    return add_candidate(separation, bound - add_literal(separation, literal, step), false);
}

/* Lists the rows that have led to xⱼ's bounds: those of its changes, and of the earlier changes in those
 * rows. */
static void explain(Separation *separation, const Domain *domain, int start, int j)
{
    Evidence *reason = give_reason(separation, BY_SEARCH);
    if (!reason || domain->arena.failed) return;
    const Sparse *A = &domain->model->A;
    Scatter *needed = &separation->row;
    scatter_add(needed, j, 1);
    for (int t = domain->changes - 1; t > start; t--) {
        int i = domain->reasons[t];
        if (needed->value[domain->trail[t].variable] == 0 || i >= A->rows) continue;
        evidence_add_row(reason, i, 1);
        for (int k = A->start[i]; k < A->start[i + 1]; k++) scatter_add(needed, A->index[k], 1);
        separation->ticks += 5.0 * sparse_row_length(A, i);
    }
    scatter_clear(needed);
}

static void probe(Separation *separation, Domain *domain, int literal)
{
    const Model *linear = separation->linear;
    int start = domain->changes;
    if (!domain_try_fix(domain, literal / 2, !(literal % 2), &separation->budget)) {
        /* The rows behind the conflict are gone, so a proof does without this cut. */
        if (!separation->makes_lemmas) add_candidate(separation, -add_literal(separation, literal, 1), false);
        return;
    }
    for (int t = start; t < domain->changes; t++) {
        int j = domain->trail[t].variable;
        if (is_binary(linear, j)) continue;
        if (add_implied_bound(separation, literal, j, 1, linear->upper[j], domain->upper[j]))
            explain(separation, domain, start, j);
        if (add_implied_bound(separation, literal, j, -1, -linear->lower[j], -domain->lower[j]))
            explain(separation, domain, start, j);
    }
    separation->ticks += 10.0 * (domain->changes - start);
    domain_undo(domain, start);
}

void separate_implied_bounds(Separation *separation)
{
    const Model *model = separation->lifted->model;
    if (model_is_binary(model) || model->binaries == 0) return;
    Domain domain;
    bool feasible = !domain_open(&domain, model, &separation->budget);
    for (int j = 0; feasible && j < model->n; j++)
        feasible = domain_tighten(&domain, j, separation->linear->lower[j], separation->linear->upper[j]);
    feasible = feasible && domain_propagate(&domain, &separation->budget);
    domain.explains = separation->makes_lemmas;
    for (int literal = 0; feasible && literal < 2 * model->n && !separation_is_over(separation); literal++)
        if (is_fractional(separation, literal / 2)) probe(separation, &domain, literal);
    separation->arena.failed |= domain.arena.failed;
    domain_close(&domain);
}
