/* Tangents to the cones of cones.h (outer approximation). For any τ, (a − τ·T)² ≥ 0 turns a² ≤ s·T into
 *
 *     2τ·a − τ²·T − s ≤ 0.
 *
 * If T is a binary, this is the perspective cut. */
#include "model/debug_solution.h"
#include "relax/lp/separation.h"

/* A larger τ would swamp the coefficient of s. */
#define LARGEST_SLOPE 1e5

/* Adds weight·form to the row, and returns its constant. */
static double add_form(Separation *separation, double weight, AffineForm form)
{
    const FormEntry *entries = separation->lifted->cones.entries;
    for (int e = form.start; e < form.end && weight != 0; e++)
        scatter_add(&separation->row, entries[e].variable, weight * entries[e].value);
    return weight * form.constant;
}

/* Adds the tangent to the cone's i-th piece, if the point violates it by more than `least`, or if that is
 * negative. */
static int add_tangent(Separation *separation, const Cone *cone, int i, double tau, double least,
                       double *value)
{
    Scatter *row = &separation->row;
    double rhs = -add_form(separation, 2 * tau, separation->lifted->cones.forms[cone->first + i]) -
                 add_form(separation, -tau * tau, cone->T);
    if (cone->count == 1)
        rhs -= add_form(separation, -1, cone->S);
    else
        scatter_add(row, cone->first_share + i, -1);
    Sum excess = {-rhs, fabs(rhs)};
    int length = 0;
    for (int k = 0; k < row->count; k++) {
        int j = row->index[k];
        if (row->value[j] != CANCELLED) {
            sum_add(&excess, row->value[j] * separation->x[j]);
            value[length] = row->value[j];
            row->index[length++] = j;
        }
        row->value[j] = 0;
    }
    row->count = 0;
    separation->ticks += 60 + 15.0 * length;
    if (least >= 0 &&
        excess.value <= larger(least, LEAST_CONTINUOUS_VIOLATION * vector_largest(length, value)))
        return 0;
    rhs += ROUNDING_NOISE * excess.size;
    debug_check_row(separation->linear, length, row->index, value, -INFINITY, rhs, "a tangent to a cone");
    return pool_add(separation->pool, (LpRow){length, row->index, value, -INFINITY, rhs}) != NULL;
}

/* The τ for a point with ‖a‖² > S·T. The deepest cut in S has τ = ‖a‖/T, but that is useless as T nears 0. So
 * beyond the cone's reach, τ is that of the nearest point of ‖(2a, S − T)‖ ≤ S + T. */
static double slope_for(const Cone *cone, double norm, double S, double T)
{
    double enough = T < 0 ? larger(2 * sqrt(larger(S, 0) / -T), 1) : INFINITY; /* for −τ²·T to pass S */
    if (norm == 0) return T < 0 ? smaller(enough, LARGEST_SLOPE) : 0;
    double length = hypot(2 * norm, S - T);
    double nearest = S > T ? (length + S - T) / (2 * norm) : 2 * norm / (length + T - S);
    double most = smaller(smaller(larger(nearest, cone->reach), enough), LARGEST_SLOPE);
    return norm < most * T ? norm / T : most;
}

static int separate_cone(Separation *separation, const Cone *cone, double *value)
{
    const Cones *cones = &separation->lifted->cones;
    const double *x = separation->x;
    double S = form_value(cones, cone->S, x), T = form_value(cones, cone->T, x), square = 0;
    for (int i = 0; i < cone->count; i++)
        square += pow(form_value(cones, cones->forms[cone->first + i], x), 2);
    separation->ticks += 20 + 10.0 * cone->count;
    if (square - S * T <= ACCEPTED_VIOLATION && S + T >= 0) return 0;
    double norm = sqrt(square), tau = slope_for(cone, norm, S, T);
    /* The pieces' violations add up to this or more. Those far below the mean are passed over. */
    double whole = larger(2 * tau * norm - tau * tau * T - S, 0);
    int added = 0;
    for (int i = 0; i < cone->count; i++) {
        double part = norm > 0 ? form_value(cones, cones->forms[cone->first + i], x) / norm : 1;
        added += add_tangent(separation, cone, i, tau * part, 0.1 * whole / cone->count, value);
    }
    return added;
}

/* The cost of one unit of a form that is a single variable; otherwise 0. */
static double unit_cost(const Separation *separation, AffineForm form)
{
    const FormEntry *entry = &separation->lifted->cones.entries[form.start];
    return form.end == form.start + 1 ? separation->linear->c[entry->variable] / entry->value : 0;
}

/* If S and T have the costs σ and θ, then a² ≤ S·T is cheapest at a/T = √(θ/σ). With no such tangent, the LP
 * would shift its load from one cone that has none to the next, a round at a time. */
static int add_first_tangent(Separation *separation, const Cone *cone, double *value)
{
    double sigma = unit_cost(separation, cone->S), theta = unit_cost(separation, cone->T);
    if (cone->count > 1 || !(sigma > 0 && theta > 0)) return 0;
    double tau =
        smaller(sqrt(theta / sigma), cone->reach > 0 ? smaller(cone->reach, LARGEST_SLOPE) : LARGEST_SLOPE);
    AffineForm a = separation->lifted->cones.forms[cone->first];
    return a.end > a.start &&
           add_tangent(separation, cone, 0, copysign(tau, separation->lifted->cones.entries[a.start].value),
                       -1, value);
}

static int visit_cones(Separation *separation, int (*visit)(Separation *, const Cone *, double *))
{
    const Cones *cones = &separation->lifted->cones;
    if (cones->count == 0) return 0;
    double *value = NEW(&separation->arena, double, separation->linear->n);
    int added = 0;
    for (int c = 0; value && c < cones->count; c++) added += visit(separation, &cones->at[c], value);
    arena_release(&separation->arena, value);
    return added;
}

int add_cone_tangents(Separation *separation)
{
    return visit_cones(separation, separate_cone);
}

void add_first_cone_tangents(Separation *separation)
{
    visit_cones(separation, add_first_tangent);
}
