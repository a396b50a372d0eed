/* Reads a model, reports each better solution as it is found, and lists the three best at the end.
 * Ctrl-C stops the search and keeps them.
 *
 * cc from_file.c $(pkg-config --cflags --libs mbqp) && ./a.out model.lp */
#include <mbqp/mbqp.h>

#include <signal.h>
#include <stdio.h>

static mbqp_solver *solver;

static void interrupt(int signal_number)
{
    (void)signal_number;
    mbqp_interrupt(solver); /* NOLINT(bugprone-signal-handler): it only sets an atomic flag */
}

static void report(void *context, const double *x, double objective, double seconds, const char *source)
{
    (void)context, (void)x;
    printf("%.3f s: %s found %g\n", seconds, source, objective);
}

int main(int argc, char **argv)
{
    solver = mbqp_solver_create();
    if (!solver) return 1;
    signal(SIGINT, interrupt);
    mbqp_on_solution(solver, report, NULL);

    mbqp_message message = {"usage: from_file MODEL"};
    mbqp_model *model = NULL;
    mbqp_error error = argc == 2 ? mbqp_model_read(solver, argv[1], &model, &message) : MBQP_ERROR_ARGUMENT;
    if (!error) error = mbqp_set_option(solver, "pool-size", "3", &message);
    if (!error) error = mbqp_solve(solver, model, &message);
    if (error) fprintf(stderr, "%s\n", message.text);

    for (int rank = 0; rank < mbqp_solution_count(solver); rank++)
        printf("rank %d: %g\n", rank, mbqp_get_objective(solver, rank));
    signal(SIGINT, SIG_DFL);
    mbqp_model_free(model);
    mbqp_solver_free(solver);
    return error ? 1 : 0;
}
