/* Whether a point meets the model: its integers exactly, and all else within the tolerance. */
#include "proof.h"

/* How far a value lies outside its limits, which must not be further than the tolerance. */
static Number excess_of(const char *kind, Name name, Number value, const Number limit[2], Number tolerance) {
    Number excess = larger(subtract(limit[LOWER], value), subtract(value, limit[UPPER]));
    if (compare(excess, tolerance) > 0)
        REJECT("in the solution, %s '%.*s' is %s, outside [%s, %s]", kind, SHOWN(name), number_text(value, 17),
               number_text(limit[LOWER], 17), number_text(limit[UPPER], 17));
    return excess;
}

Number check_solution(const Model *model, const Number *x) {
    Number tolerance, worst = ZERO;
    number_scan(VERIFY_TOLERANCE, &tolerance);
    for (int j = 1; j < model->variables.count; j++) {
        const Variable *v = &model->variables.item[j];
        if (v->integer && !is_whole(x[j]))
            REJECT("in the solution, the integer '%.*s' is %s", SHOWN(v->name), number_text(x[j], 40));
        Number from_zero = v->semi ? absolute(x[j]) : INFINITE;
        Number allowed = compare(from_zero, tolerance) <= 0 ? INFINITE : tolerance;
        worst = larger(worst, smaller(from_zero, excess_of("variable", v->name, x[j], v->range, allowed)));
    }
    for (int i = 1; i < model->rows.count; i++) {
        const Row *row = &model->rows.item[i];
        if (row->indicator && (x[row->indicator].sign != 0) != row->active) continue;
        worst = larger(worst, excess_of("row", row->name, polynomial_value(&row->activity, x), row->side, tolerance));
    }
    for (int s = 0; s < model->sets.count; s++) { /* of two members that are too far apart, one must be 0 */
        const Set *set = &model->sets.item[s];
        Number earlier = ZERO;
        for (int k = set->type; k < set->members.count; k++) {
            earlier = larger(earlier, absolute(x[set->members.item[k - set->type].j]));
            worst = larger(worst, smaller(earlier, absolute(x[set->members.item[k].j])));
        }
        if (compare(worst, tolerance) > 0) REJECT("the solution breaks the special ordered set %d", s + 1);
    }
    return worst;
}
