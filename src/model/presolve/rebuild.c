/* The variables x of a draft are x = Py + q in the variables y that stay. So the new model has
 *
 *     f(Py + q) = yᵀ(PᵀHP)y + ∇f(q)ᵀPy + f(q)   and   l − Aq ≤ (AP)y ≤ u − Aq.
 *
 * A tabulated variable counts as 0, since its reduction has already moved its share of f elsewhere. */
#include "model/builder.h"
#include "model/presolve/draft.h"

typedef struct {
    const Term *terms; /* a row of P */
    int count;
} Image;

typedef struct {
    ModelBuilder builder;
    Image *image; /* n: P */
    double *q;    /* n */
    Term *terms;  /* room for all of P */
    int *origin;
} Rebuild;

static void map_kept_variables(const Draft *draft, Rebuild *rebuild)
{
    const Model *model = &draft->model;
    for (int j = 0; j < model->n; j++) {
        if (draft_is_fixed(draft, j)) rebuild->q[j] = model->lower[j];
        if (draft_is_fixed(draft, j) || draft->role[j] == ROLE_REMOVED) continue;
        int y = builder_add_continuous(&rebuild->builder, model->lower[j], model->upper[j]);
        if (y < 0) return;
        rebuild->builder.variables[y].binary = model->binary[j];
        rebuild->origin[y] = j;
        rebuild->terms[j] = (Term){y, 1};
        rebuild->image[j] = (Image){&rebuild->terms[j], 1};
    }
}

static void map_defined_variables(const Draft *draft, Rebuild *rebuild)
{
    const Definitions *definitions = &draft->definitions;
    for (int d = 0; d < definitions->count; d++) {
        const Definition *definition = &definitions->list[d];
        if (definition->tabulated) continue;
        Term *terms = rebuild->terms + draft->model.n + definition->first_term;
        for (int t = 0; t < definition->term_count; t++) {
            terms[t] = definitions->terms[definition->first_term + t];
            terms[t].variable = rebuild->terms[terms[t].variable].variable;
        }
        rebuild->image[definition->variable] = (Image){terms, definition->term_count};
        rebuild->q[definition->variable] = definition->constant;
    }
}

/* Adds value·(Py)ⱼ·(Py)ₖ. */
static void add_product(Rebuild *rebuild, int j, int k, double value)
{
    Image left = rebuild->image[j], right = rebuild->image[k];
    for (int a = 0; value != 0 && a < left.count; a++)
        for (int b = 0; b < right.count; b++)
            builder_add_product(&rebuild->builder, left.terms[a].variable, right.terms[b].variable,
                                value * left.terms[a].weight * right.terms[b].weight);
}

static void add_objective(Draft *draft, Rebuild *rebuild)
{
    const Model *model = &draft->model;
    const Sparse *H = &model->H;
    const double *q = rebuild->q;
    double *gradient = draft->point;
    model_gradient(model, q, gradient);
    rebuild->builder.constant = model_objective(model, q);
    for (int t = 0; t < draft->product_count; t++) {
        Triplet product = draft->products[t];
        add_product(rebuild, product.row, product.column, product.value);
        gradient[product.row] += product.value * q[product.column];
        gradient[product.column] += product.value * q[product.row];
        rebuild->builder.constant += product.value * q[product.row] * q[product.column];
    }
    for (int j = 0; j < model->n; j++) {
        Image image = rebuild->image[j];
        for (int t = 0; t < image.count; t++)
            builder_add_linear(&rebuild->builder, image.terms[t].variable,
                               gradient[j] * image.terms[t].weight);
        add_product(rebuild, j, j, model->H_diagonal[j]);
        for (int k = H->start[j]; image.count > 0 && k < H->start[j + 1]; k++)
            if (H->index[k] > j) add_product(rebuild, j, H->index[k], 2 * H->value[k]);
    }
}

static void add_row(const Model *model, int i, Rebuild *rebuild)
{
    const Sparse *A = &model->A;
    double shift = sparse_row_dot(A, i, rebuild->q);
    int row = builder_add_row(&rebuild->builder, model->row_lower[i] - shift, model->row_upper[i] - shift);
    for (int k = A->start[i]; k < A->start[i + 1]; k++) {
        Image image = rebuild->image[A->index[k]];
        for (int t = 0; A->value[k] != 0 && t < image.count; t++)
            builder_add_entry(&rebuild->builder, row, image.terms[t].variable,
                              A->value[k] * image.terms[t].weight);
    }
}

mbqp_error draft_rebuild(Draft *draft, Model *rebuilt)
{
    const Model *model = &draft->model;
    Rebuild rebuild = {.builder = {.arena = budget_arena(draft->budget)}};
    rebuild.image = NEW(&draft->arena, Image, model->n);
    rebuild.q = NEW(&draft->arena, double, model->n);
    rebuild.terms = NEW(&draft->arena, Term, (size_t)model->n + draft->definitions.term_count);
    if (draft->arena.failed) return MBQP_ERROR_MEMORY;
    rebuild.origin = NEW(&rebuild.builder.arena, int, model->n);

    map_kept_variables(draft, &rebuild);
    map_defined_variables(draft, &rebuild);
    add_objective(draft, &rebuild);
    for (int i = 0; i < model->m; i++)
        if (draft_has_row(draft, i)) add_row(model, i, &rebuild);
    mbqp_error error = builder_finish(&rebuild.builder, rebuilt);
    if (!error) rebuilt->origin = rebuild.origin;
    return error;
}
