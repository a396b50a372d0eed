/* An equation aᵀx = b times a variable xₖ is Σ aⱼ·wⱼₖ = b·xₖ. These rows of the first level of Sherali and
 * Adams's reformulation-linearisation technique (RLT) give assignment problems most of their bound, as in
 * Adams and Johnson's formulation. So they are in the LP from the start, even where that takes products that
 * f lacks. */
#include "relax/lp/lifted.h"

#include "linalg/vector.h"
#include "model/debug_solution.h"
#include "relax/lp/lifted_rows.h"

/* An equation is multiplied by xₖ if f has this share of the products already. */
#define PRESENT_SHARE 0.25
/* If those rows would have more entries than this for each product of f, all are left to row_products.c. A
 * dense quadratic assignment problem has 4, and this leaves as many again for the products that f lacks. */
#define MOST_ENTRIES_PER_PRODUCT 8
/* Beyond this a step of 1 is too fine to be worth rounding to. The value hardly matters. */
#define LARGEST_IMPLIED_INTEGER 1e4

typedef struct {
    Lifted *lifted;
    ModelBuilder builder;
    Absorbed *absorbed; /* n */
    int *present;       /* m: how many products f has of the row's variables with xₖ */
    Triplet *equations; /* row `row` is to be multiplied by x[column] */
    int equation_count, equation_capacity;
    Arena arena;
} Lifting;

static mbqp_error add_objective_terms(Lifting *lifting, bool plain, const Budget *budget)
{
    const Model *model = lifting->lifted->model;
    ModelBuilder *builder = &lifting->builder;
    QuadraticForm form = {model->n, &model->H, model->H_diagonal, NULL};
    TermList terms = {0};
    if (!plain && !model_is_binary(model)) {
        budget_charge(budget, 4 * model_size(model));
        if (split_convex_blocks(lifting->lifted, builder, &form, budget, lifting->absorbed, &terms))
            return MBQP_ERROR_MEMORY;
    }
    list_other_terms(builder, &form, lifting->absorbed, &terms);
    for (int t = 0; t < terms.count; t++)
        products_add(&lifting->lifted->products, builder, terms.at[t].row, terms.at[t].column,
                     terms.at[t].value);
    arena_release(&builder->arena, terms.at);
    return arena_error(&builder->arena);
}

/* Lists equation i for xₖ, and adds the products that f lacks for it. */
static void list_equation(Lifting *lifting, int i, int k)
{
    const Model *model = lifting->lifted->model;
    if (RESERVE(&lifting->arena, lifting->equations, lifting->equation_capacity, lifting->equation_count + 1))
        lifting->equations[lifting->equation_count++] = (Triplet){i, k, 0};
    for (int t = model->A.start[i]; t < model->A.start[i + 1]; t++) {
        int j = model->A.index[t];
        if (!lifting->absorbed[j] && sparse_entry(&model->H, k, j) == 0)
            products_add(&lifting->lifted->products, &lifting->builder, j, k, 0);
    }
}

/* The first pass over the rows of xₖ's neighbours in H counts `present`, and the second uses and clears it.
 */
static void choose_equations_for(Lifting *lifting, int k)
{
    const Model *model = lifting->lifted->model;
    const Sparse *At = &model->At;
    for (int pass = 0; pass < 2; pass++)
        for (int t = model->H.start[k]; t < model->H.start[k + 1]; t++)
            for (int s = At->start[model->H.index[t]]; s < At->start[model->H.index[t] + 1]; s++) {
                int i = At->index[s];
                if (pass == 1 && model->row_lower[i] == model->row_upper[i] &&
                    lifting->present[i] >= PRESENT_SHARE * sparse_row_length(&model->A, i))
                    list_equation(lifting, i, k);
                lifting->present[i] = pass == 0 ? lifting->present[i] + 1 : 0;
            }
}

static void choose_equations(Lifting *lifting, const Budget *budget)
{
    const Model *model = lifting->lifted->model;
    int *terms = &lifting->lifted->products.term_count, own = *terms;
    double entries = 0; /* at most, for the products that f has */
    for (int j = 0; j < model->n; j++)
        entries += (double)sparse_row_length(&model->H, j) * sparse_row_length(&model->At, j);
    double most_terms = own + MOST_ENTRIES_PER_PRODUCT * (double)own - entries;
    for (int k = 0; k < model->n && *terms <= most_terms; k++)
        if (!lifting->absorbed[k]) choose_equations_for(lifting, k);
    budget_charge(budget, own <= most_terms ? 50 * entries : 0);
    if (*terms <= most_terms) return;
    *terms = own;
    lifting->equation_count = 0;
}

/* Adds Σ aⱼ·wⱼₖ = b·xₖ for the equation aᵀx = b in row i, unless a w is missing because xⱼ is absorbed. */
static void multiply_equation(Lifting *lifting, int i, int k)
{
    const Model *model = lifting->lifted->model;
    const Sparse *table = &lifting->lifted->products.variable;
    for (int t = model->A.start[i]; t < model->A.start[i + 1]; t++)
        if (sparse_entry(table, k, model->A.index[t]) == 0 &&
            !(model->A.index[t] == k && is_binary(model, k)))
            return;
    /* The row's error grows with xₖ. For a binary xₖ, aₖ − b is a sum that may cancel. */
    BuilderVariable factor = lifting->builder.variables[k];
    double error = model->row_error[i];
    if (factor.type == VARIABLE_BINARY && sparse_entry(&model->A, i, k) != 0)
        error += rounding_of(model->row_upper[i]);
    if (error > 0) error *= larger(fabs(factor.lower), fabs(factor.upper));
    if (!(error < INFINITY)) return;
    int row = builder_add_derived_row(&lifting->builder, (RowSides){0, 0, error});
    Lifted *lifted = lifting->lifted;
    if (lifted->multiplied && row >= 0) lifted->multiplied[row - lifted->end_quadratic] = (Triplet){i, k, 0};
    builder_add_entry(&lifting->builder, row, k, -model->row_upper[i]);
    for (int t = model->A.start[i]; t < model->A.start[i + 1]; t++) {
        int w = (int)sparse_entry(table, k, model->A.index[t]);
        builder_add_entry(&lifting->builder, row, w ? w : k, model->A.value[t]);
    }
}

/* Cuts may round an implied integer, and its square lies above the secants between whole numbers. */
static void mark_implied_integers(Lifting *lifting)
{
    const Model *model = lifting->lifted->model;
    for (int i = 0; i < model->m; i++) {
        int j = model_implied_integer(model, i);
        if (j < 0) continue;
        BuilderVariable *variable = &lifting->builder.variables[j];
        Interval range = whole_range((Interval){variable->lower, variable->upper});
        if (range.lower > range.upper || !(larger(-range.lower, range.upper) < LARGEST_IMPLIED_INTEGER))
            continue;
        variable->type = VARIABLE_INTEGER;
        variable->lower = range.lower;
        variable->upper = range.upper;
    }
}

static mbqp_error lift(Lifting *lifting, const double *lower, const double *upper, LiftingLevel level,
                       const Budget *budget)
{
    Lifted *lifted = lifting->lifted;
    bool plain = level != LIFT_ALL;
    for (int j = 0; j < lifted->model->n; j++) {
        lifting->builder.variables[j].lower = lower[j];
        lifting->builder.variables[j].upper = upper[j];
    }
    find_variable_bounds(lifted->model, lower, upper, lifted->variable_lower, lifted->variable_upper);
    if (!plain) mark_implied_integers(lifting);
    mbqp_error error = add_objective_terms(lifting, plain, budget);
    if (error) return error;
    if (level != LIFT_PLAIN) choose_equations(lifting, budget);
    RowPlan plan = {0};
    error = arena_error(&lifting->arena);
    if (!error) error = plan_quadratic_rows(&plan, lifted, &lifting->builder, plain, budget);
    if (!error) error = products_number(&lifted->products, &lifting->builder, budget);
    if (!error) add_quadratic_rows(&plan, lifted, &lifting->builder);
    if (!error && level == LIFT_PROVABLE) {
        lifted->multiplied = NEW(&lifted->products.arena, Triplet, lifting->equation_count);
        error = arena_error(&lifted->products.arena);
    }
    for (int e = 0; e < lifting->equation_count && !error; e++)
        multiply_equation(lifting, lifting->equations[e].row, lifting->equations[e].column);
    return error ? error : builder_finish(&lifting->builder, &lifted->linear);
}

/* Extends the debug solution by the z, whose rows follow the model's, by the w and by the s. */
static mbqp_error lift_debug_solution(Lifted *lifted)
{
    const Model *model = lifted->model;
    const Products *products = &lifted->products;
    Model *linear = &lifted->linear;
    double *x = linear->debug_solution = NEW(&linear->arena, double, linear->n);
    if (!x) return MBQP_ERROR_MEMORY;
    linear->debug_report = model->debug_report;
    vector_copy(model->n, model->debug_solution, x);
    for (int z = model->n; z < products->first; z++)
        x[z] = sparse_row_dot(&linear->A, model->m + z - model->n, x);
    for (int t = 0; t < products->count; t++)
        x[products->first + t] = x[products->at[t].row] * x[products->at[t].column];
    cones_lift_point(&lifted->cones, x);
    debug_check_image(model, linear, "the linearisation");
    return MBQP_OK;
}

mbqp_error lifted_open(Lifted *lifted, const Model *model, const double *lower, const double *upper,
                       LiftingLevel level, const Budget *budget)
{
    *lifted = (Lifted){.model = model, .products.arena = budget_arena(budget)};
    lifted->variable_lower = NEW(&lifted->products.arena, VariableBound, model->n);
    lifted->variable_upper = NEW(&lifted->products.arena, VariableBound, model->n);
    Lifting lifting = {
        .lifted = lifted, .builder.arena = budget_arena(budget), .arena = budget_arena(budget)};
    lifting.absorbed = NEW(&lifting.arena, Absorbed, model->n);
    lifting.present = NEW(&lifting.arena, int, model->m);
    builder_add_linear_part(&lifting.builder, model);
    bool failed = lifted->products.arena.failed || lifting.arena.failed || lifting.builder.arena.failed;
    mbqp_error error = failed ? MBQP_ERROR_MEMORY : lift(&lifting, lower, upper, level, budget);
    if (!error && debug_box_holds(model, lower, upper)) error = lift_debug_solution(lifted);
    budget_charge(budget, 5000 + 50.0 * (model->n + model->m + sparse_nonzeros(&model->A)));
    builder_free(&lifting.builder);
    arena_free(&lifting.arena);
    return error;
}

void lifted_close(Lifted *lifted)
{
    model_free(&lifted->linear);
    arena_free(&lifted->products.arena);
}
