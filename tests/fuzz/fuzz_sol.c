/* The reader of solutions and starts, against a model with names and one without. */
#include "fuzz/fuzz.h"

#include <math.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Trial trial;
    trial_begin(&trial, data, size);
    Model model =
        model_from_lp("min x + y + z + t st q: t + [ x * y ] >= 0 bounds t free end", &trial.budget);
    if (size % 2 == 0) model.variable_names = (Names){0};
    double x[3];
    bool given[3];
    SolutionFile solution = {.x = x, .given = given};
    mbqp_error error = solution_read(trial.source, &model, &trial.budget, &solution, &trial.message);
    for (int j = 0; j < model.n && !error; j++)
        require(isfinite(x[j]) && (given[j] || x[j] == 0), "values are finite, and 0 if left out", "");
    model_free(&model);
    trial_end(&trial, error);
    return 0;
}
