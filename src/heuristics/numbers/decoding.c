/* The model in its numbers, with squared penalties turned back into rows. It undoes what Glover, Kochenberger
 * and Du ("Quantum bridge analytics I", 2019) describe, and what the tools that write QUBOs do.
 *
 * In the numbers, f = Σ qᵤu² + Σ_{u≠v} Gᵤᵥuv + Σ lᵤu + c₀. A penalty P·(s + aᵀv − b)² with whole a and b
 * gives
 *
 *     qₛ = P,   Gₛᵥ = P·aᵥ,   lₛ = −2Pb.
 *
 * So if a number s has nearly such terms, s + aᵀv = b becomes a row, and the penalty is taken out of f, which
 * changes nothing where the row holds. A slack shows its penalty at once. A number that is in several shows
 * its last one when the others are gone. */
#include "heuristics/numbers/numbers.h"

#include "linalg/vector.h"
#include "model/builder.h"

/* A penalty outweighs the true costs, so they move a and b by less than this from whole numbers. */
#define COST_BESIDE_PENALTY 0.05

typedef struct {
    const Numbers *numbers;
    ModelBuilder builder; /* has q and l, as each variable's `square` and `linear` */
    Sparse G;
    int *support, length; /* of the penalty's row, in rising order and without s */
    double *a;            /* on the support */
} Decoder;

/* Each number has the terms of its first member, whose weight is 1. For a bit, q is read from H₀₁ = q·w₁. */
static void add_variables(ModelBuilder *builder, const Model *model, const Numbers *numbers)
{
    for (int v = 0; v < numbers->count && builder_add_continuous(builder, 0, 0) >= 0; v++) {
        const int *member = numbers->member + numbers->start[v];
        int j = member[0];
        BuilderVariable *variable = &builder->variables[v];
        *variable = (BuilderVariable){model->lower[j],      model->upper[j], model->c[j],
                                      model->H_diagonal[j], model->type[j],  false};
        if (!is_binary(model, j)) continue;
        double q =
            is_encoded(numbers, v) ? sparse_entry(&model->H, j, member[1]) / numbers->weight[member[1]] : 0;
        variable->linear += variable->square - q;
        variable->square = q;
        if (!is_encoded(numbers, v)) continue;
        variable->upper = number_span(numbers, v);
        variable->type = VARIABLE_CONTINUOUS;
    }
}

static bool is_first_member(const Numbers *numbers, int j)
{
    return numbers->member[numbers->start[numbers->number_of[j]]] == j;
}

static void add_rows(ModelBuilder *builder, const Model *model, const Numbers *numbers)
{
    const Sparse *A = &model->A;
    for (int i = 0; i < model->m; i++) {
        builder_add_derived_row(builder, model_row_sides(model, i));
        for (int k = A->start[i]; k < A->start[i + 1]; k++)
            if (is_first_member(numbers, A->index[k]))
                builder_add_entry(builder, i, numbers->number_of[A->index[k]], A->value[k]);
    }
}

static mbqp_error read_products(Decoder *decoder, const Sparse *H, Arena *arena)
{
    const Numbers *numbers = decoder->numbers;
    Triplet *products = NEW(arena, Triplet, sparse_nonzeros(H));
    if (!products) return MBQP_ERROR_MEMORY;
    int count = 0;
    for (int j = 0; j < H->rows; j++)
        for (int k = H->start[j]; k < H->start[j + 1]; k++)
            if (is_first_member(numbers, j) && is_first_member(numbers, H->index[k]))
                products[count++] =
                    (Triplet){numbers->number_of[j], numbers->number_of[H->index[k]], H->value[k]};
    return sparse_from_triplets(arena, numbers->count, numbers->count, products, count, &decoder->G);
}

static bool is_nearly_whole(double value)
{
    return fabs(value - rint(value)) <= COST_BESIDE_PENALTY;
}

/* Returns P and fills in a, if s shows a penalty; otherwise 0. A true cost of s² spoils qₛ, so P is corrected
 * by the first product. */
static double read_penalty(Decoder *decoder, int s)
{
    const Sparse *G = &decoder->G;
    const BuilderVariable *variables = decoder->builder.variables;
    double q = variables[s].square, P = q, least = 0; /* of aᵀv */
    decoder->length = 0;
    for (int k = G->start[s]; q > 0 && k < G->start[s + 1]; k++) {
        int v = G->index[k];
        double a = rint(G->value[k] / P);
        if (!is_nearly_whole(G->value[k] / P)) return 0;
        if (a == 0) continue;
        if (variables[v].type == VARIABLE_CONTINUOUS && !is_encoded(decoder->numbers, v)) return 0;
        if (decoder->length == 0) P = G->value[k] / a;
        least += a * (a > 0 ? variables[v].lower : variables[v].upper);
        decoder->support[decoder->length] = v;
        decoder->a[decoder->length++] = a;
    }
    if (decoder->length == 0) return 0;
    double b = -variables[s].linear / (2 * P);
    return is_nearly_whole(b) && rint(b) > least ? P
                                                 : 0; /* (s + aᵀv)² with a ≥ 0 is a cost, and no penalty */
}

/* What is left of a square or a product may be mere rounding, and must then be 0 for the model to be linear.
 */
static void cancel(double *coefficient, double part)
{
    *coefficient = fabs(*coefficient - part) <= 4 * WRITTEN_PRECISION * fabs(part) ? 0 : *coefficient - part;
}

/* f −= P·(aᵀv − b)², where the support now includes s. */
static void subtract_penalty(Decoder *decoder, double P, double b)
{
    ModelBuilder *builder = &decoder->builder;
    Sparse *G = &decoder->G;
    builder->constant -= P * b * b;
    for (int t = 0; t < decoder->length; t++) {
        int u = decoder->support[t], k = G->start[u];
        double a = decoder->a[t];
        BuilderVariable *variable = &builder->variables[u];
        variable->linear += P * a * (2 * b - (variable->type == VARIABLE_BINARY ? a : 0));
        if (variable->type != VARIABLE_BINARY) cancel(&variable->square, P * a * a);
        for (int r = 0; r < decoder->length; r++) {
            int v = decoder->support[r];
            while (k < G->start[u + 1] && G->index[k] < v) k++;
            if (k < G->start[u + 1] && G->index[k] == v)
                cancel(&G->value[k], P * a * decoder->a[r]);
            else if (v != u) /* the product had cancelled against another penalty's */
                builder_add_product(builder, u, v, -P * a * decoder->a[r]);
        }
    }
}

static bool recover_row(Decoder *decoder, int s, const Budget *budget)
{
    double P = read_penalty(decoder, s);
    budget_charge(budget, 10 + 5.0 * sparse_row_length(&decoder->G, s));
    if (P == 0) return false;
    int t = decoder->length++;
    for (; t > 0 && decoder->support[t - 1] > s; t--) {
        decoder->support[t] = decoder->support[t - 1];
        decoder->a[t] = decoder->a[t - 1];
    }
    decoder->support[t] = s;
    decoder->a[t] = 1;
    double b = rint(-decoder->builder.variables[s].linear / (2 * P));
    int i = builder_add_row(&decoder->builder, b, b);
    for (t = 0; t < decoder->length; t++)
        builder_add_entry(&decoder->builder, i, decoder->support[t], decoder->a[t]);
    subtract_penalty(decoder, P, b);
    budget_charge(budget, 8.0 * decoder->length * decoder->length);
    return true;
}

static void recover_rows(Decoder *decoder, bool *implied, const Budget *budget)
{
    for (bool found = true; found && !budget_exhausted(budget);) {
        found = false;
        for (int s = 0; s < decoder->numbers->count; s++)
            if (is_encoded(decoder->numbers, s) && !implied[s] && recover_row(decoder, s, budget))
                found = implied[s] = true;
    }
}

mbqp_error decode_model(const Model *model, const Numbers *numbers, const Budget *budget, Model *decoded,
                        bool *implied)
{
    Arena scratch = budget_arena(budget);
    Decoder decoder = {.numbers = numbers,
                       .builder = {.arena = budget_arena(budget), .constant = model->c0},
                       .support = NEW(&scratch, int, numbers->count),
                       .a = NEW(&scratch, double, numbers->count)};
    ModelBuilder *builder = &decoder.builder;
    add_variables(builder, model, numbers);
    add_rows(builder, model, numbers);
    mbqp_error error = arena_error(&builder->arena);
    if (!error) error = read_products(&decoder, &model->H, &scratch);
    if (!error) {
        recover_rows(&decoder, implied, budget);
        const Sparse *G = &decoder.G;
        for (int u = 0; u < G->rows; u++)
            for (int k = G->start[u]; k < G->start[u + 1]; k++)
                if (G->index[k] > u && G->value[k] != 0)
                    builder_add_product(builder, u, G->index[k], 2 * G->value[k]);
        error = builder_finish(builder, decoded);
    }
    budget_charge(budget, 30 * model_size(model));
    builder_free(builder);
    arena_free(&scratch);
    return error;
}
