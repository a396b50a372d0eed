/* The model that results from substituting x = Py + q and keeping some of the rows:
 *
 *     minimise    f(Py + q) = yᵀ(PᵀHP)y + ∇f(q)ᵀPy + f(q)
 *     subject to  l − Aq ≤ (AP)y ≤ u − Aq,   in the chosen rows.
 *
 * Each yₖ is one of the x, and has its type, or is binary if that has come to be so. Every other xⱼ is fixed
 * at qⱼ, or is aggregated: row j of P gives it as a combination of the y. Without aggregation the map is a
 * selection, and H and A are copied directly. Subproblems, components, presolved models and fixed-integer
 * subproblems are all made here. */
#ifndef MBQP_MODEL_MAP_H
#define MBQP_MODEL_MAP_H

#include "model/model.h"

typedef struct {
    int n, m;                  /* the variables and the linear rows that are kept */
    const int *origin;         /* n, rising: yₖ is x[origin[k]] */
    const int *position;       /* for each xⱼ: its k, or −1 */
    const int *rows;           /* m */
    const int *quadratic_rows; /* those that are kept. Any that turn linear follow the m in the new A */
    int quadratic_count;
    const Sparse *new_rows; /* linear rows in the x, which come last in the new A; or NULL */
    const RowSides *new_sides;
    const double *lower, *upper; /* for each xⱼ: the bounds that it has as a y */
    /* For each xⱼ, and 0 on those that stay. NULL if they share no product or row with the others: those, and
     * c₀, are then left behind, at a cost that follows the size of the new model alone. */
    const double *q;
    const double
        *doubt; /* or NULL: how far each xⱼ may be from qⱼ, which goes into the quadratic rows' errors */
    bool keeps_debug_solution; /* the caller knows that it has the form Py + q */

    const Sparse *P;         /* NULL for a selection, which uses none of the fields below */
    const Triplet *products; /* value·x[row]·x[column] between two that stay, added to f; needs P */
    int product_count;
    double *objective_error; /* rises by the residues of rounding that are dropped from f */
} ModelMap;

/* The new model has `model` as its parent, and its rows' errors allow for the rounding here. It is `{0}`
 * after a failure. The caller charges the work. */
mbqp_error model_map(const Model *model, const ModelMap *map, const Budget *budget, Model *mapped);

/* Its last step (map_quadratic_rows.c). */
mbqp_error map_quadratic_rows(const Model *model, const ModelMap *map, const Budget *budget, Model *mapped);

/* The listed rows of a matrix, in the columns j with position[j] ≥ 0. The positions must rise with j. */
mbqp_error select_submatrix(Arena *arena, const Sparse *matrix, int row_count, const int *rows,
                            int column_count, const int *position, Sparse *part);

#endif
