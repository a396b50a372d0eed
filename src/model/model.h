/* The model, and the notation that all the code shares:
 *
 *     minimise    f(x) = xᵀHx + cᵀx + c₀
 *     subject to  l ≤ Ax ≤ u                 (m rows, index i)
 *                 lᵢ ≤ qᵢ(x) ≤ uᵢ            (quadratic rows, which an MBQP does not have)
 *                 lower ≤ x ≤ upper          (n variables, index j)
 *                 xⱼ whole for j ∈ I, and xⱼ ∈ {0, 1} for j ∈ B ⊆ I
 *
 * The user's own model may also have the logical constraints of logic.h.
 *
 * H is symmetric and may be indefinite. There is no factor ½: a term v·xᵢxⱼ is Hᵢⱼ = Hⱼᵢ = v/2, and
 * ∇f = 2Hx + c. A maximisation is stored negated. A missing bound is ±INFINITY. */
#ifndef MBQP_MODEL_MODEL_H
#define MBQP_MODEL_MODEL_H

#include "linalg/estimate.h"
#include "linalg/sparse.h"
#include "linalg/sum.h"
#include "model/logic.h"
#include "model/names.h"
#include "model/quadratic_rows.h"

/* Ask is_integer where only integrality matters, and is_binary where the values 0 and 1 do, or xⱼ² = xⱼ. A
 * byte holds it, since inner loops read it. */
enum { VARIABLE_CONTINUOUS, VARIABLE_INTEGER, VARIABLE_BINARY };
typedef unsigned char VariableType;

/* A model never changes once it is built. Rows of its matrices are ordered and hold no zeros.
 * `{0}` may be freed. */
typedef struct Model {
    int n, m;
    Sparse H;           /* H without its diagonal; both triangles */
    double *H_diagonal; /* n; kept apart, since xⱼ² = xⱼ makes it linear on binaries */
    double *c;          /* n */
    double c0;
    Sparse A, At;                  /* A by rows, and by columns */
    double *row_lower, *row_upper; /* m: l and u */
    double *row_error;             /* m; see RowSides */
    QuadraticRows quadratic;       /* where all rows are numbered together, these follow the m linear ones */
    Logic logic;                   /* and the rows of its indicators come last */
    double *lower, *upper;         /* n; whole for an integer. They may cross, in an infeasible model */
    VariableType *type;            /* n */
    int binaries;                  /* |B| */
    int integers;                  /* |I|, with the binaries */

    bool maximize;               /* the user's objective is −f */
    Names variable_names;        /* n names, or none */
    Names row_names;             /* one for each row, in the order in which they were given; or none */
    int *given_row;              /* each row's place in that order; NULL if it is the model's */
    int *row_given_at;           /* the inverse; likewise */
    const struct Extras *extras; /* what its file held besides, or NULL; see io/extras.h */
    const struct Model *parent;  /* the model that this one was mapped from, or NULL */
    int *origin;                 /* n, with a parent: each variable's index there */
    double *debug_solution;      /* n, or NULL; see model/debug_solution.h */
    struct DebugReport *debug_report;
    double
        *kept_diagonal; /* n, or NULL: where active/diagonal.c keeps its D for the next solve; NAN at first */

    Arena arena;
} Model;

/* How far a point is from feasible, and where. */
typedef struct {
    double amount; /* the largest violation of a row, a bound, integrality or a set; infinite for NaN */
    int row;       /* the row that has it, among all the rows; or −1 */
    int variable;  /* the variable that has it, or −1 */
    int set;       /* the set that has it, if both of those are −1 */
} Violation;

/* A row of any kind, for the code that speaks to the user. */
typedef struct {
    RowSides sides;
    int length, product_count;
    const int *index;
    const double *value;
    const Triplet *products;
    const Indicator *indicator; /* NULL if the row must always hold */
} AnyRow;

/* Room for a name that has to be made up. */
typedef struct {
    char text[16];
} NameBuffer;

static inline bool is_continuous(const Model *model, int j)
{
    return model->type[j] == VARIABLE_CONTINUOUS;
}

static inline bool is_integer(const Model *model, int j)
{
    return model->type[j] != VARIABLE_CONTINUOUS;
}

static inline bool is_binary(const Model *model, int j)
{
    return model->type[j] == VARIABLE_BINARY;
}

/* An integer whose bounds allow only 0 and 1 is a binary. */
static inline VariableType narrowest_type(VariableType type, double lower, double upper)
{
    bool binary = lower - FEASIBILITY_TOLERANCE > -1 && upper + FEASIBILITY_TOLERANCE < 2;
    return type == VARIABLE_INTEGER && binary ? VARIABLE_BINARY : type;
}

/* The nearest value that xⱼ's type allows, whatever its bounds. Adding 0 turns −0 into 0. */
static inline double nearest_of_type(const Model *model, int j, double value)
{
    return is_binary(model, j) ? value > 0.5 : is_integer(model, j) ? rint(value) + 0.0 : value;
}

static inline bool model_is_binary(const Model *model)
{
    return model->binaries == model->n;
}

static inline bool has_quadratic_rows(const Model *model)
{
    return model->quadratic.count > 0;
}

static inline bool has_general_integers(const Model *model)
{
    return model->integers > model->binaries;
}

/* Whether it is of the wider class, and so no MBQP. */
static inline bool model_is_wide(const Model *model)
{
    return has_quadratic_rows(model) || has_general_integers(model);
}

/* Linear and quadratic. */
static inline int model_row_count(const Model *model)
{
    return model->m + model->quadratic.count;
}

/* With the rows of the indicators. */
static inline int model_given_row_count(const Model *model)
{
    return model_row_count(model) + model->logic.indicator_count;
}

/* The row that was given in this place, and the reverse. */
static inline int model_row_given_at(const Model *model, int place)
{
    return model->row_given_at ? model->row_given_at[place] : place;
}

static inline int model_place_of_row(const Model *model, int i)
{
    return model->given_row ? model->given_row[i] : i;
}

AnyRow model_any_row(const Model *model, int i);

/* The bounds that the user knows: a semi-continuous variable's are those of its range. */
SemiRange model_given_bounds(const Model *model, int j);

/* Sets those, rounded inwards for an integer and cut to [0, 1] for a binary. */
void model_set_given_bounds(Model *model, int j, double lower, double upper);

/* Locks (Achterberg, "Constraint Integer Programming", 2007): the number of constraints that a move of xⱼ
 * down, or up, may break. Dual reasoning goes by these, and so holds for any kind of constraint that counts
 * its own. */
typedef struct {
    int down, up;
} Locks;

Locks model_locks(const Model *model, int j);

void model_free(Model *model);

/* f(x). This and the violations below keep their digits where the terms cancel. */
double model_objective(const Model *model, const double *x);

/* The largest double that is not above f(x). It takes several times as long. */
double model_objective_floor(const Model *model, const double *x);

/* (Hx)ⱼ, with the diagonal. */
static inline Sum model_product_sum(const Model *model, int j, const double *x)
{
    Sum sum = sum_of_row(&model->H, j, x);
    sum_add(&sum, model->H_diagonal[j] * x[j]);
    return sum;
}

/* ∇f(x) = 2Hx + c */
void model_gradient(const Model *model, const double *x, double *gradient);

/* xⱼ's linear cost once the others are fixed at x: cⱼ + 2·Σ Hⱼₖxₖ over k ≠ j. If xⱼ's range is infinite, a
 * residue of rounding counts as 0, since it would make a ray of constant f seem to descend. */
double model_cost_given(const Model *model, int j, const double *x);

/* How far row i, of any kind, is outside [lᵢ, uᵢ]. */
double model_row_violation(const Model *model, int i, const double *x);

Violation model_violation(const Model *model, const double *x);

/* Whether a relaxed point has all its integers within INTEGRALITY_TOLERANCE of whole numbers. */
bool model_is_integral_at(const Model *model, const double *x);

static inline RowSides model_row_sides(const Model *model, int i)
{
    return (RowSides){model->row_lower[i], model->row_upper[i], model->row_error[i]};
}

static inline void model_set_row_sides(Model *model, int i, RowSides sides)
{
    model->row_lower[i] = sides.lower;
    model->row_upper[i] = sides.upper;
    model->row_error[i] = sides.error;
}

/* The sides that are left when `shift` moves across from the activity. */
RowSides shift_sides(RowSides sides, Estimate shift);

/* The sides that are left of row i when the variables are fixed at x. Those that stay must be 0 in x. */
RowSides model_sides_given(const Model *model, int i, const double *x);

/* The only continuous variable of row i, if the row is an equation that makes it whole; or −1. */
int model_implied_integer(const Model *model, int i);

/* The sides of row i for its binaries alone, when the other variables may be anywhere within their bounds and
 * the row may be broken by `slack`. It allows for no rounding, and so serves heuristics only. */
RowSides model_sides_for_binaries(const Model *model, int i, double slack);

/* True if H = 0, the diagonal of binaries apart. It says nothing of the rows. */
bool model_is_linear(const Model *model);

/* The number of entries in the model: about the ticks that one pass over it takes. */
double model_size(const Model *model);

/* The name that the user knows: the given one, or x1, x2, ..., r1, r2, ... and s1, s2, ... */
const char *model_variable_name(const Model *model, int j, NameBuffer *buffer);
const char *model_row_name(const Model *model, int i, NameBuffer *buffer);
const char *model_set_name(const Model *model, int s, NameBuffer *buffer);

/* Turns a value of f into the user's sense, and back. Adding 0 turns −0 into 0. */
static inline double model_user_value(const Model *model, double value)
{
    return (model->maximize ? -value : value) + 0.0;
}

#endif
