/* Builds a model from arrays and solves it:
 *
 *     maximise    3 x0 + 2 x1 + 4 x2 + 5 x0 x1 - 6 x1 x2
 *     subject to  2 x0 + 3 x1 + 4 x2 <= 6,  x binary.
 *
 * cc from_arrays.c $(pkg-config --cflags --libs mbqp) */
#include <mbqp/mbqp.h>

#include <stdio.h>

int main(void)
{
    const mbqp_arrays arrays = {
        .variables = 3,
        .rows = 1,
        .maximize = 1,
        .c = (double[]){3, 2, 4},
        .H = {.count = 2, .row = (int[]){0, 1}, .column = (int[]){1, 2}, .value = (double[]){5, -6}},
        .A = {.count = 3, .row = (int[]){0, 0, 0}, .column = (int[]){0, 1, 2}, .value = (double[]){2, 3, 4}},
        .row_upper = (double[]){6}};

    mbqp_message message = {"out of memory"};
    mbqp_model *model = NULL;
    mbqp_solver *solver = mbqp_solver_create();
    mbqp_error error = solver ? mbqp_model_create(&arrays, &model, &message) : MBQP_ERROR_MEMORY;
    if (!error) error = mbqp_set_option(solver, "time-limit", "10", &message);
    if (!error) error = mbqp_solve(solver, model, &message);

    const double *x = error ? NULL : mbqp_get_solution(solver, 0);
    if (error) fprintf(stderr, "%s\n", message.text);
    if (x)
        printf("%s: %g at (%g, %g, %g)\n", mbqp_status_name(mbqp_get_status(solver)),
               mbqp_get_objective(solver, 0), x[0], x[1], x[2]);
    mbqp_model_free(model);
    mbqp_solver_free(solver);
    return x ? 0 : 1;
}
