#include "relax/lp/lifted_rows.h"

#include "relax/lp/cone_detection.h"

/* A cone with no more products than this, all bounded, goes term by term as well. Its w are cheap, exact on
 * binaries, and may be shared with other rows. */
#define FEW_PRODUCTS 4
/* More would cost the bound a share of the default gap. */
#define ROOM_FOR_DIGITS (FEASIBILITY_TOLERANCE / 10)

typedef struct {
    RowPlan *plan;
    Lifted *lifted;
    ModelBuilder *builder;
    const QuadraticRows *rows;
    ConeFinder finder;
    int *place; /* n: each variable's index in the form of the present row, plus 1; or 0 */
    const Budget *budget;
} Planner;

static void list_as_given(Planner *planner, int i, double sign)
{
    const QuadraticRows *rows = planner->rows;
    for (const Triplet *term = rows->products + rows->start[i]; term < rows->products + rows->start[i + 1];
         term++)
        add_term_to(&planner->plan->terms, planner->builder, term->row, term->column, sign * term->value);
}

/* A convex block has a product, and positive squares. */
static bool may_have_convex_block(const Planner *planner, int i, double sign)
{
    const QuadraticRows *rows = planner->rows;
    int squares = 0, products = 0;
    for (const Triplet *term = rows->products + rows->start[i]; term < rows->products + rows->start[i + 1];
         term++) {
        squares += term->row == term->column && sign * term->value > 0 &&
                   !is_binary(planner->lifted->model, term->row);
        products += term->row != term->column;
    }
    return squares > 1 && products > 0;
}

static int place_of(Planner *planner, int j, int *variable, int *n)
{
    if (!planner->place[j]) {
        variable[*n] = j;
        planner->place[j] = ++*n;
    }
    return planner->place[j] - 1;
}

static void list_with_squares(Planner *planner, int i, double sign)
{
    const Triplet *products = planner->rows->products + planner->rows->start[i];
    int count = planner->rows->start[i + 1] - planner->rows->start[i], n = 0, entries = 0;
    Arena scratch = budget_arena(planner->budget);
    int *variable = NEW(&scratch, int, 2 * (size_t)count);
    double *diagonal = NEW(&scratch, double, 2 * (size_t)count);
    Absorbed *absorbed = NEW(&scratch, Absorbed, 2 * (size_t)count);
    Triplet *halves = NEW(&scratch, Triplet, 2 * (size_t)count);
    for (int t = 0; t < count && !scratch.failed; t++) {
        int j = place_of(planner, products[t].row, variable, &n);
        int k = place_of(planner, products[t].column, variable, &n);
        if (j == k) {
            diagonal[j] = sign * products[t].value;
            continue;
        }
        halves[entries++] = (Triplet){j, k, sign * products[t].value / 2};
        halves[entries++] = (Triplet){k, j, sign * products[t].value / 2};
    }
    for (int j = 0; j < n; j++) planner->place[variable[j]] = 0;
    Sparse H;
    QuadraticForm form = {n, &H, diagonal, variable};
    TermList *terms = &planner->plan->terms;
    if (scratch.failed || sparse_from_triplets(&scratch, n, n, halves, entries, &H) ||
        split_convex_blocks(planner->lifted, planner->builder, &form, planner->budget, absorbed, terms))
        planner->builder->arena.failed = true;
    else
        list_other_terms(planner->builder, &form, absorbed, terms);
    budget_charge(planner->budget, 2000 + 100.0 * count);
    arena_free(&scratch);
}

/* Takes the terms from `first` on. */
static void plan_row(Planner *planner, int i, int first, double sign, RowSides sides)
{
    RowPlan *plan = planner->plan;
    if (RESERVE(&planner->builder->arena, plan->rows, plan->capacity, plan->count + 1LL))
        plan->rows[plan->count++] = (PlannedRow){i, first, plan->terms.count, sign, sides};
    for (int t = first; t < plan->terms.count; t++)
        products_add(&planner->lifted->products, planner->builder, plan->terms.at[t].row,
                     plan->terms.at[t].column, 0);
}

static bool is_small_and_bounded(const Planner *planner, int i)
{
    const QuadraticRows *rows = planner->rows;
    bool bounded = rows->start[i + 1] - rows->start[i] <= FEW_PRODUCTS;
    for (int t = rows->start[i]; bounded && t < rows->start[i + 1]; t++) {
        BuilderVariable first = planner->builder->variables[rows->products[t].row];
        BuilderVariable second = planner->builder->variables[rows->products[t].column];
        bounded = isfinite(first.upper - first.lower + second.upper - second.lower);
    }
    return bounded;
}

static bool has_many_digits(double value)
{
    return fabs(1e6 * value - rint(1e6 * value)) > 1e6 * ROUNDING_NOISE * fabs(value);
}

/* Balances that are written with 0.3333333333 for a third often depend on each other, and then hold together
 * only within the tolerance. The products of rows would expose that as infeasibility, so such an equation
 * gets some room. */
static RowSides tolerant_sides(const QuadraticRows *rows, int i)
{
    RowSides sides = rows->sides[i];
    if (sides.lower != sides.upper) return sides;
    bool rounded = has_many_digits(sides.upper);
    for (int e = rows->linear.start[i]; e < rows->linear.start[i + 1]; e++)
        rounded |= has_many_digits(rows->linear.value[e]);
    for (int t = rows->start[i]; t < rows->start[i + 1]; t++)
        rounded |= has_many_digits(rows->products[t].value);
    return rounded ? (RowSides){sides.lower - ROOM_FOR_DIGITS, sides.upper + ROOM_FOR_DIGITS, sides.error}
                   : sides;
}

/* Looks for convexity in sign·qᵢ(x) ≤ rhs. Returns whether that side needs nothing more. */
static bool plan_side(Planner *planner, int i, double sign, double rhs)
{
    if (isinf(rhs)) return true;
    TermList *terms = &planner->plan->terms;
    int first = terms->count, variables = planner->builder->n;
    (may_have_convex_block(planner, i, sign) ? list_with_squares : list_as_given)(planner, i, sign);
    if (planner->builder->arena.failed) return true;
    bool is_cone =
        find_cone(&planner->finder, (RowSide){i, sign, rhs, terms->at + first, terms->count - first});
    if (!is_cone && planner->builder->n > variables) {
        plan_row(planner, i, first, sign, (RowSides){-INFINITY, rhs, planner->rows->sides[i].error});
        return true;
    }
    terms->count = first;
    return is_cone && !is_small_and_bounded(planner, i);
}

mbqp_error plan_quadratic_rows(RowPlan *plan, Lifted *lifted, ModelBuilder *builder, bool plain,
                               const Budget *budget)
{
    const QuadraticRows *rows = &lifted->model->quadratic;
    if (rows->count == 0) return MBQP_OK;
    Planner planner = {plan, lifted, builder, rows, .budget = budget};
    planner.place = NEW(&builder->arena, int, lifted->model->n);
    cone_finder_open(&planner.finder, lifted, builder, budget);
    for (int i = 0; i < rows->count && !builder->arena.failed; i++) {
        bool done = !plain && plan_side(&planner, i, 1, rows->sides[i].upper);
        done &= !plain && plan_side(&planner, i, -1, -rows->sides[i].lower);
        if (done) continue;
        int first = plan->terms.count;
        list_as_given(&planner, i, 1);
        plan_row(&planner, i, first, 1, tolerant_sides(rows, i));
    }
    cone_finder_close(&planner.finder);
    budget_charge(budget, 100.0 * quadratic_rows_size(rows));
    return lifted->products.arena.failed ? MBQP_ERROR_MEMORY : arena_error(&builder->arena);
}

void add_quadratic_rows(const RowPlan *plan, Lifted *lifted, ModelBuilder *builder)
{
    const Sparse *linear = &lifted->model->quadratic.linear;
    lifted->first_quadratic = builder->m;
    for (int r = 0; r < plan->count; r++) {
        PlannedRow planned = plan->rows[r];
        int row = builder_add_derived_row(builder, planned.sides);
        for (int e = linear->start[planned.i]; e < linear->start[planned.i + 1]; e++)
            builder_add_entry(builder, row, linear->index[e], planned.sign * linear->value[e]);
        for (const Triplet *term = plan->terms.at + planned.first; term < plan->terms.at + planned.end;
             term++) {
            int w = (int)sparse_entry(&lifted->products.variable, term->row, term->column);
            builder_add_entry(builder, row, w ? w : term->row, term->value); /* a binary is its own square */
        }
    }
    lifted->end_quadratic = builder->m;
    cones_add_shares(&lifted->cones, builder);
}
