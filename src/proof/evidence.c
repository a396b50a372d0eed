#include "proof/evidence.h"

static const double UNIT[] = {1};

void evidence_clear(Evidence *evidence, double cost)
{
    evidence->cost = cost;
    evidence->count = evidence->clique_count = evidence->entries = 0;
    evidence->diagonal.count = evidence->point.count = 0;
}

void evidence_add(Evidence *evidence, double weight, Factor first, Factor second)
{
    if (weight > 0 && RESERVE(&evidence->arena, evidence->terms, evidence->capacity, evidence->count + 1))
        evidence->terms[evidence->count++] = (EvidenceTerm){weight, first, second};
}

/* Returns false if there is no room. */
static bool append_entries(Evidence *evidence, int length, const int *index, const double *value)
{
    long long needed = (long long)evidence->entries + length;
    if (!RESERVE(&evidence->arena, evidence->index, evidence->index_capacity, needed) ||
        !RESERVE(&evidence->arena, evidence->value, evidence->value_capacity, needed))
        return false;
    for (int k = 0; k < length; k++) {
        evidence->index[evidence->entries] = index[k];
        evidence->value[evidence->entries++] = value[k];
    }
    return true;
}

void evidence_add_form(Evidence *evidence, double weight, FactorKind kind, double constant, int length,
                       const int *index, const double *value)
{
    Factor form = {kind, evidence->entries, length, constant};
    if (weight > 0 && length > 0 && append_entries(evidence, length, index, value))
        evidence_add(evidence, weight, form, factor_one());
}

void evidence_add_entry(Evidence *evidence, EvidenceEntries *entries, int j, double value)
{
    if (RESERVE(&evidence->arena, entries->at, entries->capacity, entries->count + 1))
        entries->at[entries->count++] = (EvidenceEntry){j, value};
}

void evidence_copy(Evidence *copy, const Evidence *evidence)
{
    evidence_clear(copy, evidence->cost);
    copy->arena.failed |= evidence->arena.failed;
    if (!append_entries(copy, evidence->entries, evidence->index, evidence->value) ||
        !RESERVE(&copy->arena, copy->cliques, copy->clique_capacity, evidence->clique_count))
        return;
    for (int t = 0; t < evidence->clique_count; t++)
        copy->cliques[copy->clique_count++] = evidence->cliques[t];
    for (int t = 0; t < evidence->count; t++)
        evidence_add(copy, evidence->terms[t].weight, evidence->terms[t].first, evidence->terms[t].second);
    for (int t = 0; t < evidence->diagonal.count; t++)
        evidence_add_entry(copy, &copy->diagonal, evidence->diagonal.at[t].variable,
                           evidence->diagonal.at[t].value);
    for (int t = 0; t < evidence->point.count; t++)
        evidence_add_entry(copy, &copy->point, evidence->point.at[t].variable, evidence->point.at[t].value);
}

static Polynomial shifted_variable(const int *j, double sign, double constant)
{
    return (Polynomial){.constant = constant, .sign = sign, .length = 1, .index = j, .value = UNIT};
}

Polynomial evidence_factor(const Evidence *evidence, const Factor *factor, const Model *model,
                           const Polynomial *derived)
{
    double sign = factor->kind == FACTOR_UPPER || factor->kind == FACTOR_ROW_UPPER ? -1 : 1;
    switch (factor->kind) {
    case FACTOR_ONE: return (Polynomial){.constant = 1};
    case FACTOR_ROW_LOWER:
    case FACTOR_ROW_UPPER: {
        AnyRow row = model_any_row(model, factor->index);
        return (Polynomial){sign > 0 ? -row.sides.lower : row.sides.upper,
                            sign,
                            row.length,
                            row.product_count,
                            row.index,
                            row.value,
                            row.products};
    }
    case FACTOR_DERIVED: return derived[factor->index];
    case FACTOR_SQUARE:
    case FACTOR_SPLIT:
        return (Polynomial){factor->value,
                            1,
                            factor->length,
                            0,
                            evidence->index + factor->index,
                            evidence->value + factor->index,
                            NULL};
    default: return shifted_variable(&factor->index, sign, -sign * factor->value);
    }
}

void evidence_multiply_out(const Evidence *evidence, const Polynomial *derived, int cost_places, Leftover *q)
{
    for (int t = 0; t < evidence->point.count; t++)
        leftover_add_point(q, evidence->point.at[t].variable, evidence->point.at[t].value);
    leftover_add_objective(q, evidence->cost, cost_places);
    for (int t = 0; t < evidence->diagonal.count; t++) {
        const int *j = &evidence->diagonal.at[t].variable;
        leftover_add_product(q, evidence->diagonal.at[t].value, shifted_variable(j, 1, 0),
                             shifted_variable(j, 1, -1));
    }
    for (int t = 0; t < evidence->count; t++) {
        const EvidenceTerm *term = &evidence->terms[t];
        Polynomial first = evidence_factor(evidence, &term->first, q->model, derived), second = first;
        if (term->first.kind == FACTOR_SPLIT)
            second.constant -= 1;
        else if (term->first.kind != FACTOR_SQUARE)
            second = evidence_factor(evidence, &term->second, q->model, derived);
        leftover_add_product(q, -term->weight, first, second);
    }
    for (int t = 0; t < evidence->clique_count; t++)
        leftover_subtract_clique(q, evidence->cliques[t].weight, evidence->cliques[t].size,
                                 evidence->cliques[t].literals);
}
