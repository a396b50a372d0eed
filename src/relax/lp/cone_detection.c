/* Second-order cones in disguise (Mahajan and Munson, "Exploiting second-order cone structure for global
 * optimization", 2010). Write a row in the eigenvectors v of its matrix, and complete the squares:
 *
 *     λ·(vᵀx)² + α·vᵀx = λ·(vᵀx + α/2λ)² − α²/4λ.
 *
 * With just one λ < 0 and no linear term left over, it reads Σ aᵢ² ≤ b² + ρ. If ρ ≤ 0, then √−ρ is one more
 * aᵢ, and the row is the two cones ‖a‖ ≤ b and ‖a‖ ≤ −b. It is convex if the bounds or the linear rows rule
 * one out. This finds x² + y² ≤ z², x² ≤ y·z, x·y ≥ 1 and u·q + u·b ≤ q·b alike. */
#include "relax/lp/cone_detection.h"

#include "linalg/jacobi.h"
#include "linalg/vector.h"

/* The core is the variables in products or negative squares. A larger one is hardly ever a cone. */
enum { LARGEST_CORE = 12 };
/* With terms further apart than this, a small eigenvalue could not be told from 0. */
#define WIDEST_SPREAD 1e8
/* The LP is given up after so many rows in a row whose sign it could not show. These values hardly matter. */
#define MOST_FAILURES 4
#define LP_TICKS_PER_ENTRY 1000

typedef struct {
    int size, variable[LARGEST_CORE];
    double matrix[LARGEST_CORE * LARGEST_CORE]; /* size × size; in the end its diagonal has the eigenvalues */
    double vectors[LARGEST_CORE * LARGEST_CORE]; /* by rows */
} ConeCore;

void cone_finder_open(ConeFinder *finder, Lifted *lifted, ModelBuilder *builder, const Budget *budget)
{
    int most_variables =
        builder->n + 2 * quadratic_rows_size(&lifted->model->quadratic); /* with the z to come */
    *finder = (ConeFinder){.lifted = lifted, .builder = builder, .budget = budget};
    finder->form = scatter_new(&builder->arena, most_variables);
    finder->linear = scatter_new(&builder->arena, most_variables);
}

void cone_finder_close(ConeFinder *finder)
{
    simplex_close(finder->lp);
}

static int place_in(const ConeCore *core, int j)
{
    int p = 0;
    while (p < core->size && core->variable[p] != j) p++;
    return p;
}

static bool join(ConeCore *core, int j)
{
    int p = place_in(core, j);
    if (p == LARGEST_CORE) return false;
    core->variable[p] = j;
    core->size += p == core->size;
    return true;
}

static bool gather_core(ConeCore *core, RowSide side)
{
    const Triplet *end = side.terms + side.count;
    for (const Triplet *term = side.terms; term < end; term++)
        if ((term->row != term->column || term->value < 0) &&
            !(join(core, term->row) && join(core, term->column)))
            return false;
    double least = INFINITY, most = 0;
    for (const Triplet *term = side.terms; term < end; term++) {
        int p = place_in(core, term->row), q = place_in(core, term->column);
        if (p == core->size) continue;
        core->matrix[p * core->size + q] += term->value / 2;
        core->matrix[q * core->size + p] += term->value / 2;
        least = smaller(least, fabs(term->value));
        most = larger(most, fabs(term->value));
    }
    return core->size > 0 && most <= WIDEST_SPREAD * least;
}

/* Stores and clears finder->form, without the residues of entries that have cancelled. */
static AffineForm store_form(ConeFinder *finder, double constant, double residue)
{
    Cones *cones = &finder->lifted->cones;
    Scatter *built = &finder->form;
    AffineForm form = {cones->entry_count, cones->entry_count, constant};
    if (RESERVE(&finder->lifted->products.arena, cones->entries, cones->entry_capacity,
                form.start + built->count + 1LL))
        for (int k = 0; k < built->count; k++)
            if (fabs(built->value[built->index[k]]) > larger(residue, CANCELLED))
                cones->entries[form.end++] = (FormEntry){built->index[k], built->value[built->index[k]]};
    cones->entry_count = form.end;
    scatter_clear(built);
    return form;
}

static void add_square(ConeFinder *finder, AffineForm form)
{
    Cones *cones = &finder->lifted->cones;
    if (RESERVE(&finder->lifted->products.arena, cones->forms, cones->form_capacity, cones->form_count + 1LL))
        cones->forms[cones->form_count++] = form;
}

/* Adds weight·xⱼ to the form, and returns a constant. Models often write x² ≤ s·t as x² + y² ≤ z², with
 * equations for y and z; so a variable that serves only to name a short sum is replaced by it. */
static double add_variable(ConeFinder *finder, int j, double weight)
{
    const Model *model = finder->lifted->model;
    bool is_name =
        j < model->n && sparse_row_length(&model->At, j) == 1 && isinf(model->upper[j] - model->lower[j]);
    int i = is_name ? model->At.index[model->At.start[j]] : -1;
    if (!is_name || model->row_lower[i] != model->row_upper[i] || model->row_error[i] > 0 ||
        sparse_row_length(&model->A, i) > 3) {
        scatter_add(&finder->form, j, weight);
        return 0;
    }
    double factor = weight / model->At.value[model->At.start[j]];
    for (int e = model->A.start[i]; e < model->A.start[i + 1]; e++)
        if (model->A.index[e] != j)
            scatter_add(&finder->form, model->A.index[e], -factor * model->A.value[e]);
    return factor * model->row_upper[i];
}

/* Returns √|λ|·(vᵀx + α/2λ), takes α·vᵀx from the linear terms, and adds α²/4λ to ρ. */
static AffineForm complete_square(ConeFinder *finder, int size, const int *variable, const double *v,
                                  double lambda, Sum *rho)
{
    double alpha = 0, root = sqrt(fabs(lambda));
    for (int p = 0; p < size; p++) alpha += v[p] * finder->linear.value[variable[p]];
    if (fabs(alpha) <= size * CANCELLED) alpha = 0;
    double constant = root * alpha / (2 * lambda);
    for (int p = 0; p < size; p++) {
        if (alpha != 0) scatter_add(&finder->linear, variable[p], -alpha * v[p]);
        if (fabs(v[p]) > ROUNDING_NOISE) constant += add_variable(finder, variable[p], root * v[p]);
    }
    sum_add(rho, alpha * alpha / (4 * lambda));
    return store_form(finder, constant, 0);
}

/* Appends the aᵢ to the forms. Returns false unless the row is Σ aᵢ² ≤ b². */
static bool write_as_squares(ConeFinder *finder, RowSide side, ConeCore *core, AffineForm *b)
{
    const QuadraticRows *rows = &finder->lifted->model->quadratic;
    int size = core->size, negatives = 0;
    double largest = vector_largest(size * size, core->matrix), largest_linear = 0;
    jacobi_eigenvectors(size, core->matrix, core->vectors, finder->budget);
    scatter_clear(&finder->linear);
    for (int e = rows->linear.start[side.i]; e < rows->linear.start[side.i + 1]; e++) {
        scatter_add(&finder->linear, rows->linear.index[e], side.sign * rows->linear.value[e]);
        largest_linear = larger(largest_linear, fabs(rows->linear.value[e]));
    }
    Sum rho = {side.rhs, fabs(side.rhs)};
    for (int p = 0; p < size; p++) {
        double lambda = core->matrix[p * size + p];
        if (fabs(lambda) <= ROUNDING_NOISE * largest) continue;
        AffineForm form =
            complete_square(finder, size, core->variable, core->vectors + p * size, lambda, &rho);
        negatives += lambda < 0;
        if (lambda < 0)
            *b = form;
        else
            add_square(finder, form);
    }
    for (const Triplet *term = side.terms; negatives == 1 && term < side.terms + side.count; term++)
        if (place_in(core, term->row) == size)
            add_square(finder, complete_square(finder, 1, &term->row, &(double){1}, term->value, &rho));
    for (int k = 0; k < finder->linear.count; k++)
        if (fabs(finder->linear.value[finder->linear.index[k]]) > ROUNDING_NOISE * largest_linear)
            return false;
    double excess = (sum_is_residue(rho) ? 0 : rho.value) + rows->sides[side.i].error;
    if (excess < 0) add_square(finder, store_form(finder, sqrt(-excess), 0));
    return negatives == 1 && excess <= 0;
}

/* The least value of sign·form in the box. */
static double least_in_box(const ConeFinder *finder, AffineForm form, double sign)
{
    Sum least = {sign * form.constant, fabs(form.constant)};
    for (int e = form.start; e < form.end; e++) {
        FormEntry entry = finder->lifted->cones.entries[e];
        BuilderVariable variable = finder->builder->variables[entry.variable];
        sum_add(&least, sign * entry.value * (sign * entry.value > 0 ? variable.lower : variable.upper));
    }
    return isfinite(least.value) && sum_is_residue(least) ? 0 : least.value;
}

static double largest_in_box(const ConeFinder *finder, AffineForm form)
{
    return -smaller(least_in_box(finder, form, 1), least_in_box(finder, form, -1));
}

static mbqp_error open_lp(ConeFinder *finder)
{
    const Model *model = finder->lifted->model;
    mbqp_error error = simplex_open(&finder->lp, model, finder->budget);
    for (int j = 0; !error && j < model->n; j++) {
        simplex_set_cost(finder->lp, j, 0);
        simplex_set_bounds(finder->lp, j, finder->builder->variables[j].lower,
                           finder->builder->variables[j].upper);
    }
    return error;
}

/* Whether the linear rows keep sign·form from being negative. */
static bool rows_show_sign(ConeFinder *finder, AffineForm form, double sign)
{
    const Model *model = finder->lifted->model;
    const FormEntry *entries = finder->lifted->cones.entries;
    if (finder->failures > 2 * MOST_FAILURES || model->m == 0 || finder->builder->arena.failed) return false;
    mbqp_error error = finder->lp ? MBQP_OK : open_lp(finder);
    Budget effort = budget_ticks(finder->budget, LP_TICKS_PER_ENTRY * (100 + model_size(model)));
    LpStatus status = LP_FAILED;
    for (int e = form.start; !error && e < form.end; e++)
        simplex_set_cost(finder->lp, entries[e].variable, sign * entries[e].value);
    if (!error) error = simplex_solve(finder->lp, &effort, &status);
    finder->builder->arena.failed |= error != MBQP_OK;
    if (error) return false;
    bool shown = status == LP_OPTIMAL &&
                 simplex_bound(finder->lp) - model->c0 + sign * form.constant >= -NEGLIGIBLE_RANGE;
    for (int e = form.start; e < form.end; e++) simplex_set_cost(finder->lp, entries[e].variable, 0);
    finder->failures = shown ? 0 : finder->failures + 1;
    return shown;
}

/* 1 if b ≥ 0 at every solution, −1 if b ≤ 0, and 0 if neither is known. */
static double sign_of(ConeFinder *finder, AffineForm b)
{
    if (least_in_box(finder, b, 1) >= 0) return 1;
    if (least_in_box(finder, b, -1) >= 0) return -1;
    return rows_show_sign(finder, b, 1) ? 1 : rows_show_sign(finder, b, -1) ? -1 : 0;
}

/* α·first + β·second */
static AffineForm combine(ConeFinder *finder, double alpha, AffineForm first, double beta, AffineForm second)
{
    const FormEntry *entries = finder->lifted->cones.entries;
    double largest = 0;
    for (int e = first.start; e < first.end; e++) {
        scatter_add(&finder->form, entries[e].variable, alpha * entries[e].value);
        largest = larger(largest, fabs(entries[e].value));
    }
    for (int e = second.start; e < second.end; e++)
        scatter_add(&finder->form, entries[e].variable, beta * entries[e].value);
    return store_form(finder, alpha * first.constant + beta * second.constant, ROUNDING_NOISE * largest);
}

static bool share_a_variable(const Cones *cones, AffineForm first, AffineForm second)
{
    for (int e = first.start; e < first.end; e++)
        for (int f = second.start; f < second.end; f++)
            if (cones->entries[e].variable == cones->entries[f].variable) return true;
    return false;
}

/* Takes one p out of the aᵢ, for b² − p² = (b + p)(b − p). One that shares a variable with b undoes the
 * rotation of a product, and one of only two saves the shares. Otherwise p = 0. */
static AffineForm take_partner(Cones *cones, int first, AffineForm b)
{
    int count = cones->form_count - first, p = first;
    while (p < cones->form_count && !share_a_variable(cones, cones->forms[p], b)) p++;
    if (p == cones->form_count && count == 2) p--;
    if (p == cones->form_count || count == 1) return (AffineForm){0};
    AffineForm partner = cones->forms[p];
    cones->forms[p] = cones->forms[--cones->form_count];
    return partner;
}

/* T is the factor with the smaller range, as the binary is in a perspective x² ≤ s·b. */
static void add_cone(ConeFinder *finder, int first, AffineForm b, double sign)
{
    Cones *cones = &finder->lifted->cones;
    AffineForm partner = take_partner(cones, first, b);
    AffineForm sum = combine(finder, sign, b, 1, partner), difference = combine(finder, sign, b, -1, partner);
    bool swapped = largest_in_box(finder, sum) < largest_in_box(finder, difference);
    Cone cone = {
        swapped ? difference : sum, swapped ? sum : difference, first, cones->form_count - first, 0, 0};
    for (int i = first; i < cones->form_count; i++)
        cone.reach = hypot(cone.reach, largest_in_box(finder, cones->forms[i]));
    cone.reach /= largest_in_box(finder, cone.T);
    if (!isfinite(cone.reach)) cone.reach = 0;
    if (RESERVE(&finder->lifted->products.arena, cones->at, cones->capacity, cones->count + 1LL))
        cones->at[cones->count++] = cone;
}

bool find_cone(ConeFinder *finder, RowSide side)
{
    Cones *cones = &finder->lifted->cones;
    int first = cones->form_count, entries = cones->entry_count;
    ConeCore core = {0};
    AffineForm b = {0};
    bool is_conic =
        gather_core(&core, side) && write_as_squares(finder, side, &core, &b) && cones->form_count > first;
    double sign = is_conic ? sign_of(finder, b) : 0;
    if (sign != 0) {
        add_cone(finder, first, b, sign);
    } else {
        cones->form_count = first;
        cones->entry_count = entries;
    }
    return sign != 0;
}
