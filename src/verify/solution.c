/* Whether a point meets the model: its integers exactly, and all else within the tolerance. */
#include "proof.h"

static bool is_within(Number value, const Number limit[2], Number tolerance) {
    return compare(add(value, tolerance), limit[LOWER]) >= 0 && compare(subtract(value, tolerance), limit[UPPER]) <= 0;
}

static void require_within(const char *kind, Name name, Number value, const Number limit[2], Number tolerance) {
    if (!is_within(value, limit, tolerance))
        REJECT("in the solution, %s '%.*s' is %s, outside [%s, %s]", kind, SHOWN(name), number_text(value, 17),
               number_text(limit[LOWER], 17), number_text(limit[UPPER], 17));
}

void check_solution(const Model *model, const Number *x) {
    Number tolerance;
    number_scan(VERIFY_TOLERANCE, &tolerance);
    const Number zero[2] = {ZERO, ZERO};
    for (int j = 1; j < model->variables.count; j++) {
        const Variable *variable = &model->variables.item[j];
        if (variable->integer && !is_whole(x[j]))
            REJECT("in the solution, the integer '%.*s' is %s", SHOWN(variable->name), number_text(x[j], 40));
        if (!variable->semi || !is_within(x[j], zero, tolerance))
            require_within("variable", variable->name, x[j], variable->semi ? variable->range : variable->bound,
                           tolerance);
    }
    for (int i = 1; i < model->rows.count; i++) {
        const Row *row = &model->rows.item[i];
        if (!row->indicator || (x[row->indicator].sign != 0) == row->active)
            require_within("row", row->name, polynomial_value(&row->activity, x), row->side, tolerance);
    }
    for (int s = 0; s < model->sets.count; s++) {
        const Set *set = &model->sets.item[s];
        for (int k = 0, first = -1; k < set->members.count; k++) {
            if (is_within(x[set->members.item[k].j], zero, tolerance)) continue;
            if (first < 0) first = k;
            if (k - first >= set->type) REJECT("the solution breaks the special ordered set %d", s + 1);
        }
    }
}
