/* The proof's file, and the model as the checker will see it. Its logical constraints are binaries and
 * quadratic rows, which need no big M, and an objective row that the reader has folded is a row again. The
 * header numbers, in this order: the model's variables and rows, those of the semi-continuous variables and
 * of the sets, the indicators, and the objective's variable and row. */
#include "certify/state.h"

#include "model/builder.h"

static bool has_gap(const Logic *logic, int j)
{
    return is_semi(logic, j) && (logic->semi[j].lower > 0 || logic->semi[j].upper < 0);
}

/* (1 − b)·x = 0, and b·x lies beyond the gap. */
static void add_switch(ModelBuilder *builder, int j, SemiRange range)
{
    int b = builder_add_binary(builder), off = builder_add_row(builder, 0, 0);
    int on = range.lower > 0 ? builder_add_row(builder, 0, INFINITY) : builder_add_row(builder, -INFINITY, 0);
    builder_add_entry(builder, off, j, 1);
    builder_add_row_product(builder, off, b, j, -1);
    builder_add_row_product(builder, on, b, j, 1);
    builder_add_entry(builder, on, b, range.lower > 0 ? -range.lower : -range.upper);
}

/* Σ b = 1, and (1 − Σ of the b whose window holds it)·x = 0 for each member. */
static void add_windows(ModelBuilder *builder, const Logic *logic, OrderedSet set)
{
    int first = builder->n, windows = set.size - set.type + 1, one = builder_add_row(builder, 1, 1);
    for (int w = 0; w < windows; w++) builder_add_entry(builder, one, builder_add_binary(builder), 1);
    for (int k = 0; k < set.size; k++) {
        int j = logic->members[set.start + k].variable, i = builder_add_row(builder, 0, 0);
        builder_add_entry(builder, i, j, 1);
        for (int w = larger_int(k - set.type + 1, 0); w <= k && w < windows; w++)
            builder_add_row_product(builder, i, first + w, j, -1);
    }
}

/* s·(aᵀx − side) ≥ 0 or ≤ 0, where s is b or 1 − b. */
static void add_indicated_side(ModelBuilder *builder, AnyRow row, bool is_upper)
{
    double side = is_upper ? row.sides.upper : row.sides.lower, sign = row.indicator->value ? 1 : -1;
    double constant = sign > 0 ? 0 : side;
    int i = builder_add_row(builder, is_upper ? -INFINITY : constant, is_upper ? constant : INFINITY);
    for (int k = 0; k < row.length; k++) {
        if (sign < 0) builder_add_entry(builder, i, row.index[k], row.value[k]);
        builder_add_row_product(builder, i, row.indicator->variable, row.index[k], sign * row.value[k]);
    }
    builder_add_entry(builder, i, row.indicator->variable, -sign * side);
}

static bool is_named(const Model *model, int i)
{
    return !is_free_row(model_any_row(model, i).sides);
}

/* `numbers` gets the number of each row that is added. */
static mbqp_error add_logic(Certifier *self, int *numbers)
{
    const Model *given = self->incumbent->model;
    const Logic *logic = &given->logic;
    ModelBuilder builder = {.arena = budget_arena(&self->budget)};
    builder_add_model(&builder, given);
    for (int j = 0; j < given->n; j++)
        if (has_gap(logic, j)) add_switch(&builder, j, logic->semi[j]);
    for (int s = 0; s < logic->set_count; s++)
        if (logic->sets[s].size > logic->sets[s].type) add_windows(&builder, logic, logic->sets[s]);
    for (int i = model_row_count(given); i < builder.m; i++) numbers[i] = ++self->numbered_rows;
    for (int i = model_row_count(given); i < model_given_row_count(given); i++) {
        AnyRow row = model_any_row(given, i);
        self->numbered_rows += is_named(given, i);
        for (int side = 0; side < 2; side++) {
            if (isinf(side ? row.sides.upper : row.sides.lower)) continue;
            numbers[builder.m] = self->numbered_rows;
            add_indicated_side(&builder, row, side);
        }
    }
    self->model = &self->with_products;
    return builder_finish(&builder, &self->with_products);
}

mbqp_error number_rows(Certifier *self)
{
    const Model *given = self->model = self->incumbent->model;
    const Logic *logic = &given->logic;
    size_t most = (size_t)model_row_count(given) + 2 * ((size_t)logic->indicator_count + logic->semi_count);
    for (int s = 0; s < logic->set_count; s++) most += 1 + (size_t)logic->sets[s].size;
    int *numbers = self->row_number = NEW(&self->arena, int, most + 1);
    if (!numbers) return MBQP_ERROR_MEMORY;
    for (int i = 0; i < model_row_count(given); i++)
        if (is_named(given, i)) numbers[i] = ++self->numbered_rows;
    if (logic_is_empty(logic)) return MBQP_OK;
    mbqp_error error = add_logic(self, numbers);
    self->row_number = NEW(&self->arena, int, most);
    for (int i = 0; !error && self->row_number && i < model_row_count(self->model); i++)
        self->row_number[i] = numbers[model_place_of_row(self->model, i)];
    return error ? error : arena_error(&self->arena);
}

static void write_line(Output *output, const char *keyword, const char *name)
{
    output_text(output, keyword);
    output_text(output, name);
    output_text(output, "\n");
}

static void write_row_names(Output *output, const Model *model, int first, int end)
{
    for (int i = first; i < end; i++)
        if (is_named(model, i)) write_line(output, "row ", model_row_name(model, i, &(NameBuffer){""}));
}

/* Returns the number of variables. */
static int write_names(const Certifier *self, Output *output)
{
    const Model *given = self->incumbent->model;
    const Logic *logic = &given->logic;
    int variables = given->n;
    for (int j = 0; j < given->n; j++)
        write_line(output, "variable ", model_variable_name(given, j, &(NameBuffer){""}));
    write_row_names(output, given, 0, model_row_count(given));
    for (int j = 0; j < given->n; j++) {
        variables += has_gap(logic, j);
        if (has_gap(logic, j)) output_printf(output, "switch x%d\n", j + 1);
    }
    for (int s = 0; s < logic->set_count; s++) {
        if (logic->sets[s].size <= logic->sets[s].type) continue;
        variables += logic->sets[s].size - logic->sets[s].type + 1;
        output_printf(output, "windows %d\n", s + 1);
    }
    write_row_names(output, given, model_row_count(given), model_given_row_count(given));
    if (!self->folded) return variables;
    write_line(output, "variable ", self->folded->name);
    write_line(output, "row ", self->folded->row_name);
    return variables + 1;
}

static double doubt_of(double value)
{
    return value == rint(value) && fabs(value) < 1e15 ? 0 : DBL_EPSILON / 2;
}

/* The checker reads the solution and the rows as decimals. In a row with huge terms, their last digits count.
 */
static bool holds_in_decimals(const Model *model, const double *x)
{
    for (int i = 0; i < model_given_row_count(model); i++) {
        AnyRow row = model_any_row(model, i);
        if (row.indicator && x[row.indicator->variable] != row.indicator->value) continue;
        Sum activity = {0};
        double doubt = 0;
        for (int k = 0; k < row.length + row.product_count; k++) {
            Triplet term =
                k < row.length ? (Triplet){row.index[k], -1, row.value[k]} : row.products[k - row.length];
            double second = term.column < 0 ? 1 : x[term.column], value = term.value * x[term.row] * second;
            sum_add(&activity, value);
            doubt += fabs(value) * (doubt_of(term.value) + doubt_of(x[term.row]) + doubt_of(second));
        }
        double slack = smaller(activity.value - row.sides.lower, row.sides.upper - activity.value);
        bool is_slack = slack > doubt + (row.length + row.product_count + 2) * DBL_EPSILON * activity.size;
        if (!is_slack && model_row_violation(model, i, x) + doubt > FEASIBILITY_TOLERANCE) return false;
    }
    return true;
}

static void write_solution(const Certifier *self, int variables, Output *output)
{
    const Incumbent *incumbent = self->incumbent;
    const double *x = incumbent->best.x;
    if (!holds_in_decimals(incumbent->model, x)) {
        log_line(incumbent->log, LOG_WARNING,
                 "the proof leaves the solution out: it may miss a row when read as decimals");
        return;
    }
    output_text(output, "solution");
    for (int j = 0; j < incumbent->model->n; j++)
        if (x[j] != 0) output_printf(output, " x%d %s", j + 1, number_format(x[j]).text);
    if (self->folded)
        output_printf(output, " x%d %s", variables,
                      number_format(objective_variable_value(self->folded, x)).text);
    output_printf(output, " ;\ngap %s %s\n",
                  number_format(smaller(incumbent->limits.gap, 1 - DEFAULT_GAP)).text,
                  number_format(smaller(incumbent->limits.abs_gap, MODEL_INFINITY)).text);
}

/* With w·t in the objective and a·t in its row, |a|·c0 + |w|·(the row's side) has no t. */
static void write_claim(const Certifier *self, double claim, Output *output)
{
    const ObjectiveVariable *t = self->folded;
    NumberText number = number_format(model_user_value(self->incumbent->model, claim));
    write_line(output, "claim ", isfinite(claim) ? number.text : claim > 0 ? "infeasible" : "none");
    if (t && isfinite(claim))
        output_printf(output, "derive c%d %s c0 %s %c%d ;\n", self->assumption.inequality.number,
                      number_format(fabs(t->coefficient)).text, number_format(fabs(t->cost)).text,
                      t->is_upper ? 'U' : 'L', self->numbered_rows + 1);
}

static void warn_of_shortfall(const Certifier *self, double claim)
{
    const Incumbent *incumbent = self->incumbent;
    double bound = incumbent->proved.bound;
    if (incumbent->proved.unbounded) {
        log_line(incumbent->log, LOG_WARNING, "an unbounded model has no proof: the file claims nothing");
        return;
    }
    bool closed = incumbent_gap_is_closed(incumbent, incumbent->best.objective, bound);
    if (closed ? incumbent_gap_is_closed(incumbent, incumbent->best.objective,
                                         smaller(claim, incumbent->best.objective))
               : claim > -INFINITY && (claim >= bound || relative_gap(claim, bound) <= DEFAULT_GAP))
        return;
    const char *reason = self->obstacle.text[0] ? self->obstacle.text : "a limit has stopped it";
    if (claim == -INFINITY)
        log_line(incumbent->log, LOG_WARNING, "the proof has no bound: %s", reason);
    else
        log_line(incumbent->log, LOG_WARNING, "the proof has only the bound %s: %s",
                 number_format_digits(model_user_value(incumbent->model, claim), 10).text, reason);
}

mbqp_error certifier_write(Certifier *certifier, const Budget *budget, double *claim)
{
    const Incumbent *incumbent = certifier->incumbent;
    *claim = incumbent->proved.unbounded ? -INFINITY : certifier->proved;
    Output output;
    mbqp_error error = output_open_within(&output, certifier->path, budget, certifier->message);
    if (error) return error;
    output_text(&output, "mbqp-proof 1\n");
    int variables = write_names(certifier, &output);
    if (incumbent_exists(incumbent) && !incumbent->proved.unbounded)
        write_solution(certifier, variables, &output);
    write_claim(certifier, *claim, &output);
    if (*claim > -INFINITY) output_append(&output, &certifier->root);
    if (*claim > -INFINITY && certifier->best) output_append(&output, certifier->best);
    output_text(&output, "end\n");
    error = output_close(&output);
    if (!error) warn_of_shortfall(certifier, *claim);
    return error;
}
