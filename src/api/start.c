/* Three tries, each keeping less of what the user gave: the start as it stands, with 0 for what is left
 * out; a search for the rest, around the given integers that fit together; and a repair of the whole. */
#include "api/start.h"

#include "io/io.h"
#include "linalg/vector.h"
#include "model/domain.h"
#include "model/reformulation.h"
#include "model/subproblem.h"
#include "relax/leaf/completion.h"
#include "solve/scheduler.h"

/* Each search gets some passes over the model, at least a few milliseconds, and little of the budget. */
#define SEARCH_PASSES 200.0
#define LEAST_SEARCH_TICKS 5e6
#define MOST_SEARCH_SHARE 0.1

/* Even a run with no time left delivers its start, if that can be read so fast. */
#define LEAST_READING_SECONDS 0.1

static Budget brief_budget(const Model *model, const Budget *budget)
{
    Budget share = budget_share(budget, MOST_SEARCH_SHARE);
    return budget_ticks(&share, LEAST_SEARCH_TICKS + SEARCH_PASSES * model_size(model));
}

/* Zeros go last: they say less than other values do, and so should lose a conflict. */
static void fix_given_integers(Domain *domain, const SolutionFile *start, const Budget *budget)
{
    const Model *model = domain->model;
    for (int zeros = 0; zeros <= 1; zeros++)
        for (int j = 0; j < model->n && !budget_exhausted(budget); j++) {
            double value = nearest_of_type(model, j, start->x[j]);
            if (is_integer(model, j) && start->given[j] && (value == 0) == zeros &&
                fabs(start->x[j] - value) <= FEASIBILITY_TOLERANCE)
                domain_try_fix(domain, j, value, budget);
        }
}

static mbqp_error search_in_box(const Domain *box, const double *x, Random *random, const Budget *budget,
                                Incumbent *incumbent)
{
    Subproblem sub;
    mbqp_error error = subproblem_open(&sub, incumbent, box->lower, box->upper, budget);
    const double *part = error ? NULL : subproblem_project(&sub, x);
    if (part) incumbent_offer(&sub.incumbent, part, "start", budget);
    if (part && sub.model.n > 0)
        error =
            schedule(&sub.incumbent, &(Request){.kinds = USE_LOCAL_SEARCH, .start = part}, random, budget);
    subproblem_close(&sub);
    return error;
}

static mbqp_error complete(const SolutionFile *start, Random *random, const Budget *whole,
                           Incumbent *incumbent)
{
    Budget budget = brief_budget(incumbent->model, whole);
    Domain box;
    mbqp_error error = domain_open(&box, incumbent->model, &budget);
    if (!error && domain_propagate(&box, &budget)) {
        fix_given_integers(&box, start, &budget);
        error = arena_error(&box.arena);
        if (!error) error = search_in_box(&box, start->x, random, &budget, incumbent);
    }
    domain_close(&box);
    return error;
}

static mbqp_error make_solution(const SolutionFile *start, int n, Random *random, const Budget *budget,
                                Incumbent *incumbent)
{
    const Model *model = incumbent->model;
    int given = 0;
    for (int j = 0; j < n; j++) given += start->given[j];
    bool feasible = incumbent_offer(incumbent, start->x, "start", budget) < INFINITY;
    log_line(incumbent->log, LOG_INFO, "Start: %d of %d variables are given; it is %s", given, n,
             feasible ? "feasible" : "not feasible as it stands");
    if (feasible && given == n) return MBQP_OK;
    mbqp_error error = complete(start, random, budget, incumbent);
    if (error || incumbent_exists(incumbent)) return error;
    Budget brief = brief_budget(model, budget);
    return schedule(incumbent, &(Request){.kinds = USE_LOCAL_SEARCH, .start = start->x}, random, &brief);
}

/* Reading is not counted as work, so it has an account of its own. */
static mbqp_error read_file(const mbqp_solver *solver, const Model *model, const Budget *budget,
                            SolutionFile *start, mbqp_message *message)
{
    Account account = {.stop = budget->account->stop, .meter = budget->account->meter};
    Budget reading = budget_unlimited(&account);
    reading.deadline = larger(budget->deadline, clock_seconds() + LEAST_READING_SECONDS);
    mbqp_error error =
        solution_read((Source){.path = solver->options.start}, model, &reading, start, message);
    if (error == MBQP_ERROR_STOPPED)
        log_line(solver_log(solver), LOG_WARNING, "stopped while reading the start");
    return error;
}

/* A start from mbqp_set_start goes before a file. */
static mbqp_error load(const mbqp_solver *solver, const Model *model, const Budget *budget,
                       SolutionFile *start, mbqp_message *message)
{
    if (!solver->start) return read_file(solver, model, budget, start, message);
    if (solver->start_length != model->n)
        return fail_with(message, MBQP_ERROR_ARGUMENT, "the start has %d values, but the model %d variables",
                         solver->start_length, model->n);
    for (int j = 0; j < model->n; j++) {
        start->given[j] = isfinite(solver->start[j]);
        start->x[j] = start->given[j] ? solver->start[j] : 0;
    }
    return MBQP_OK;
}

/* A session's last solution, which the changes have usually made infeasible: its integers get the continuous
 * values that suit them now. Any repair is left to the method, since a small model is proved sooner than
 * repaired. */
static mbqp_error take_last_solution(const double *last, const Model *given, const Budget *budget,
                                     Incumbent *incumbent, double *x)
{
    const Model *model = incumbent->model;
    for (int j = 0; j < given->n; j++)
        x[j] = nearest_of_type(model, j, clamp(last[j], model->lower[j], model->upper[j]));
    reformulation_extend(given, x);
    incumbent_offer(incumbent, x, "start", budget);
    mbqp_error error = MBQP_OK;
    if (!model_is_binary(model)) {
        Budget brief = brief_budget(model, budget);
        FixedInteger subproblem;
        error = fixed_integer_open(&subproblem, model, &brief);
        if (!error) error = complete_solution(&subproblem, incumbent, x, "start", &brief, &(Completion){0});
        fixed_integer_close(&subproblem);
    }
    if (incumbent_exists(incumbent)) vector_copy(model->n, incumbent->best.x, x);
    return budget_refused_memory(budget, error) ? MBQP_OK : error;
}

/* Clips the start to the bounds, and gives it the reformulation's binaries where it implies them. */
static void extend(SolutionFile *start, const Model *given, const Model *model)
{
    for (int j = 0; j < given->n; j++)
        if (!start->given[j]) start->x[j] = NAN;
    reformulation_extend(given, start->x);
    for (int j = 0; j < model->n; j++) {
        start->given[j] = !isnan(start->x[j]);
        start->x[j] = clamp(start->given[j] ? start->x[j] : 0, model->lower[j], model->upper[j]);
    }
}

mbqp_error take_start(mbqp_solver *solver, const Model *given, const Budget *budget, Incumbent *incumbent,
                      Arena *arena, double **point, mbqp_message *message)
{
    *point = NULL;
    const Model *model = incumbent->model;
    if (!solver->start && !solver->options.start) {
        if (solver->last_solution) *point = NEW(arena, double, model->n);
        return *point ? take_last_solution(solver->last_solution, given, budget, incumbent, *point)
                      : arena_error(arena);
    }
    SolutionFile start = {.x = NEW(arena, double, model->n)};
    start.given = NEW(arena, bool, model->n);
    mbqp_error error = arena_error(arena);
    if (!error) error = load(solver, given, budget, &start, message);
    if (error) return error;

    extend(&start, given, model);
    Random random = {(uint64_t)solver->options.seed};
    error = make_solution(&start, given->n, &random, budget, incumbent);
    if (incumbent_exists(incumbent)) vector_copy(model->n, incumbent->best.x, start.x);
    *point = start.x;
    return error;
}
