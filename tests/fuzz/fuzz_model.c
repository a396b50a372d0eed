/* The model readers; the build makes one target for each FUZZ_FORMAT. A model that reads must be finite,
 * and must come back unchanged from one of the writers. */
#include "fuzz/fuzz.h"
#include "io/same_model.h"

#include <unistd.h>

#ifndef FUZZ_FORMAT
#define FUZZ_FORMAT FORMAT_AUTO
#endif

static void ignore_line(void *context, LogLevel level, const char *line)
{
    (void)context;
    (void)level;
    require(!strpbrk(line, "\n\r\033"), "a warning is one line of text", line);
}

static bool all_moderate(int count, const double *values, bool may_be_infinite)
{
    bool moderate = true;
    for (int k = 0; k < count; k++) {
        require(!isnan(values[k]) && (may_be_infinite || isfinite(values[k])), "numbers are finite", "");
        moderate &=
            isinf(values[k]) || values[k] == 0 || (fabs(values[k]) < 1e19 && fabs(values[k]) > 1e-300);
    }
    return moderate;
}

static bool is_moderate_row(AnyRow row)
{
    bool moderate = all_moderate(row.length, row.value, false) && all_moderate(1, &row.sides.lower, true) &&
                    all_moderate(1, &row.sides.upper, true);
    for (int t = 0; t < row.product_count; t++) moderate &= all_moderate(1, &row.products[t].value, false);
    return moderate;
}

/* Sums of terms may pass what a file can hold, and such a model need not read back. */
static bool is_moderate(const Model *model)
{
    for (int i = 0; i < model_given_row_count(model); i++)
        if (!is_moderate_row(model_any_row(model, i))) return false;
    return all_moderate(model->n, model->c, false) && all_moderate(model->n, model->H_diagonal, false) &&
           all_moderate(1, &model->c0, false) &&
           all_moderate(sparse_nonzeros(&model->H), model->H.value, false) &&
           all_moderate(model->n, model->lower, true) && all_moderate(model->n, model->upper, true);
}

static void check_conversion(const Model *model, Format format)
{
    char path[32];
    snprintf(path, sizeof path, "converted-%ld", (long)getpid());
    if (model_write(model, path, format, NULL, NULL) != MBQP_OK) return;
    Account account = {0};
    Budget budget = budget_unlimited(&account);
    Model copy;
    mbqp_message message = {""};
    mbqp_error error =
        model_read((Source){.path = path}, (ReadOptions){.format = format}, &budget, &copy, &message);
    unlink(path);
    if (error && strstr(message.text, "a name is longer")) return; /* escapes lengthen a name */
    require(!error, "what was written reads", message.text);
    /* Once repeated terms have cancelled, a row may come to define the objective. */
    require(model_objective_variable(&copy) || model_difference(model, &copy)[0] == '\0',
            "conversion keeps the model", model_difference(model, &copy));
    model_free(&copy);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const Format writers[] = {FORMAT_LP, FORMAT_MPS, FORMAT_QPLIB};
    Trial trial;
    trial_begin(&trial, data, size);
    Log log = {.write = ignore_line};
    Model model;
    ReadOptions options = {.format = FUZZ_FORMAT, .log = &log};
    mbqp_error error = model_read(trial.source, options, &trial.budget, &model, &trial.message);
    if (!error && is_moderate(&model) && model_size(&model) < (double)size)
        check_conversion(&model, writers[size % 3]);
    model_free(&model);
    trial_end(&trial, error);
    return 0;
}
