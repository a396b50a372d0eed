/* Fails each allocation of a small run in turn. The run must end in MBQP_ERROR_MEMORY or cope, keep the
 * solutions that it had found, claim nothing false, and free everything.
 *
 * The linker sends the library's calloc, realloc and free here (--wrap). Check allocates too, so it is
 * not called while a run is watched. */
#include "support/api.h"

#include <mbqp/generate.h>
#include <mbqp/windfarm.h>
#include <stdio.h>

void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);
void __real_free(void *block);

static atomic_bool watching;
static atomic_long until_failure, live_blocks;

static bool fails_now(void)
{
    return watching && --until_failure == 0;
}

void *__wrap_calloc(size_t count, size_t size)
{
    if (fails_now()) return NULL;
    live_blocks += watching;
    return __real_calloc(count, size);
}

void *__wrap_realloc(void *block, size_t size)
{
    if (fails_now()) return NULL;
    live_blocks += watching && !block;
    return __real_realloc(block, size);
}

void __wrap_free(void *block)
{
    live_blocks -= watching && block;
    __real_free(block);
}

typedef struct Trial {
    mbqp_error (*run)(mbqp_solver *solver, struct Trial *trial);
    char options[256];
    const char *path;
    const mbqp_model *model;
    double optimum;
    double announced; /* the last objective that the callback saw */
    const char *fault;
} Trial;

static void fail_each_allocation(Trial trial)
{
    for (long turn = 1;; turn++) {
        until_failure = turn;
        watching = true;
        mbqp_solver *solver = mbqp_solver_create();
        mbqp_error error = solver ? set_options(solver, trial.options) : MBQP_ERROR_MEMORY;
        if (!error) error = trial.run(solver, &trial);
        mbqp_solver_free(solver);
        watching = false;

        bool failed_one = until_failure <= 0;
        if (live_blocks != 0) trial.fault = "a leak";
        if (error && (error != MBQP_ERROR_MEMORY || !failed_one)) trial.fault = "a wrong error";
        ck_assert_msg(!trial.fault, "%s (error %d) at allocation %ld of '%s' %s", trial.fault, error, turn,
                      trial.options, trial.path ? trial.path : "");
        if (!failed_one) return;
    }
}

static void note_solution(void *trial, const double *x, double objective, double seconds, const char *source)
{
    (void)x, (void)seconds, (void)source;
    ((Trial *)trial)->announced = objective;
}

static mbqp_error solve(mbqp_solver *solver, Trial *trial)
{
    trial->announced = NAN;
    mbqp_on_solution(solver, note_solution, trial);
    mbqp_error error = mbqp_solve(solver, trial->model, NULL);
    double objective = mbqp_get_objective(solver, 0);
    mbqp_status status = mbqp_get_status(solver);
    if (!isnan(trial->announced) && objective != trial->announced) trial->fault = "a lost solution";
    if (status > MBQP_STATUS_OPTIMAL || mbqp_get_figure(solver, "bound") > trial->optimum + 1e-4 ||
        (status == MBQP_STATUS_OPTIMAL && objective > trial->optimum + 1e-3))
        trial->fault = "a false proof";
    return error;
}

static mbqp_model *feasible_model(bool mixed, double *optimum)
{
    Shape shape = {.binaries = mixed ? 5 : 10, .continuous = mixed ? 2 : 0, .rows = 2, .density = 0.7};
    mbqp_model *model = random_handle(3, shape);
    *optimum = enumerate_optimum(&model->model, NULL);
    ck_assert(isfinite(*optimum));
    return model;
}

START_TEST(every_method_survives)
{
    static const char *const extras[] = {"relaxation=nlp", "relaxation=lp presolve=off"};
    Trial trial = {.run = solve};
    mbqp_model *model = feasible_model(_i / METHODS % 2, &trial.optimum);
    trial.model = model;
    snprintf(trial.options, sizeof trial.options, "threads=1 work-limit=0.0005 method=%s %s",
             method_names[_i % METHODS], extras[_i / METHODS / 2]);
    fail_each_allocation(trial);
    mbqp_model_free(model);
}
END_TEST

/* Each has the optimum that goes with it: the first by enumeration, the others in closed form. */
static const struct {
    const char *text;
    double optimum;
} wide_models[] = {{"min\n - 3 i - 2 j + t\nst\n [ i^2 + j^2 ] <= 20\n [ i * j ] >= 3\n t - [ j^2 ] >= "
                    "0\nbounds\n i free\n -5 <= j <= 5\ngeneral\n i j\nend\n",
                    -13},
                   {"min\n - x - y + b\nst\n [ x * y ] - b <= 1\n [ x^2 + y^2 ] <= 17\nbounds\n x <= 4\n y "
                    "<= 4\nbinary\n b\nend\n",
                    -4.25},
                   {"min\n 5 b - 8 f - 3 s - p - 2 q + [ 2 f^2 + 2 s^2 ] / 2\nst\n b = 0 -> f <= 1\n b = 1 "
                    "-> f >= 5\nbounds\n 4 <= s <= 8\n p <= 1\n q <= 1\n"
                    "binary\n b\nsemi-continuous\n s\nsos\n one: S1:: p:1 q:2\nend\n",
                    -12}};
enum { WIDE_MODELS = sizeof wide_models / sizeof *wide_models };

static mbqp_model *wide_model(int k)
{
    mbqp_model *model;
    mbqp_solver *solver = solver_with("threads=1");
    put_file("wide.lp", wide_models[k].text);
    assert_ok(mbqp_model_read(solver, "wide.lp", &model, NULL));
    mbqp_solver_free(solver);
    return model;
}

START_TEST(every_method_survives_the_wider_class)
{
    mbqp_model *model = wide_model(_i / METHODS);
    Trial trial = {.run = solve, .model = model, .optimum = wide_models[_i / METHODS].optimum};
    snprintf(trial.options, sizeof trial.options, "threads=1 work-limit=0.0005 method=%s pool-size=%d",
             method_names[_i % METHODS], 1 + _i % 2);
    fail_each_allocation(trial);
    mbqp_model_free(model);
}
END_TEST

START_TEST(what_surrounds_a_method_survives)
{
    static const char *const options[] = {"method=bnb start=start.sol trace=t.csv solution=x.sol",
                                          "method=bnb certificate=c.txt", "method=bnb pool-size=2",
                                          "method=bnb proof=p.txt", "threads=2"};
    put_file("start.sol", "x1 1\n");
    Trial trial = {.run = solve};
    mbqp_model *model = feasible_model(false, &trial.optimum);
    trial.model = model;
    snprintf(trial.options, sizeof trial.options, "work-limit=0.001 %s", options[_i]);
    fail_each_allocation(trial);
    mbqp_model_free(model);
}
END_TEST

static mbqp_error solve_twice(mbqp_solver *solver, Trial *trial)
{
    mbqp_session *session;
    mbqp_error error = mbqp_session_create(trial->model, &session, NULL);
    for (int k = 0; k < 2 && !error; k++) error = mbqp_session_solve(solver, session, NULL);
    if (!error && !(fabs(mbqp_get_objective(solver, 0) - trial->optimum) < 1e-3)) trial->fault = "no optimum";
    mbqp_session_free(session);
    return error;
}

/* Convex, so that the active-set method runs. */
START_TEST(a_session_survives)
{
    mbqp_model *model = random_handle(3, (Shape){5, 2, 2, .density = 0.7, .convex = true});
    fail_each_allocation((Trial){.run = solve_twice,
                                 .options = "threads=1 work-limit=0.1",
                                 .model = model,
                                 .optimum = enumerate_optimum(&model->model, NULL)});
    mbqp_model_free(model);
}
END_TEST

static mbqp_error build_every_kind(void)
{
    const int all[] = {0, 1, 2};
    mbqp_arrays arrays = {.variables = 3, .rows = 2, .binary = (const unsigned char[]){0, 0, 1}};
    mbqp_builder *builder;
    mbqp_error error = mbqp_builder_create(&arrays, &builder, NULL);
    if (error) return error;
    /* A failure sticks, so the last call reports it. */
    mbqp_builder_set_semi_continuous(builder, 1, all, NULL);
    mbqp_builder_add_products(builder, 0, &(mbqp_entries){1, all, all, (const double[]){1}}, NULL);
    mbqp_builder_set_indicator(builder, 1, 2, 1, NULL);
    mbqp_builder_add_sos(builder, 2, 3, all, NULL, NULL);
    mbqp_model *model;
    error = mbqp_builder_finish(builder, &model, NULL);
    mbqp_model_free(model);
    return error;
}

static mbqp_error use_tools(mbqp_solver *solver, Trial *trial)
{
    mbqp_model *model = NULL;
    mbqp_arrays arrays = {.variables = 2, .rows = 1, .variable_names = (const char *[]){"a", "b"}};
    mbqp_error error = mbqp_model_create(&arrays, &model, NULL);
    mbqp_model_free(model);
    if (!error) error = build_every_kind();
    if (!error) error = mbqp_inspect(solver, trial->model, NULL);
    if (!error) error = mbqp_cover(solver, trial->model, NULL);
    if (!error) error = mbqp_relax(solver, trial->model, NULL);
    return error ? error : mbqp_check_certificate(solver, trial->model, "c.txt", NULL);
}

START_TEST(the_other_runs_survive)
{
    Trial trial = {.run = use_tools};
    mbqp_model *model = feasible_model(false, &trial.optimum);
    mbqp_solver *solver = solver_with("method=bnb certificate=c.txt");
    solve_and_check(solver, model);
    trial.model = model;
    snprintf(trial.options, sizeof trial.options, "work-limit=0.001 relaxation=%s", _i ? "lp" : "nlp");
    fail_each_allocation(trial);
    mbqp_solver_free(solver);
    mbqp_model_free(model);
}
END_TEST

static mbqp_error write_and_read(mbqp_solver *solver, Trial *trial)
{
    mbqp_model *model = NULL;
    mbqp_error error = trial->model ? mbqp_model_write(solver, trial->model, trial->path, NULL) : MBQP_OK;
    if (!error) error = mbqp_model_read(solver, trial->path, &model, NULL);
    mbqp_model_free(model);
    return error;
}

START_TEST(every_reader_and_writer_survives)
{
    static const char *const written[] = {"m.lp", "m.mps", "m.qplib",
#ifdef MBQP_HAVE_ZLIB
                                          "m.lp.gz"
#endif
    };
    static const char *const typed[][2] = {
        {"format=maxcut", "3 2\n1 2 1\n2 3 -1\n"},
        {"format=orlib", "3 2\n1 1 4\n2 3 -1\n"},
        {"format=qbsolv", "p qubo 0 2 1 1\n0 0 1\n0 1 -2\n"},
        {"format=lp", "min\n z\nst\n caf\xe9: z - [ x * y ] >= 0\nbounds\n z free\nbinary\n x y\nend\n"},
        {"format=nl",
         "g3 1 1 0\n 2 0 1 0 0\n 0 1\n 0 0\n 0 2 0\n 0 0 0 1\n 0 0 0 0 2\n 0 2\n 0 0\n 0 0 0 0 0\n"
         "S0 1 sosno\n0 1\nO0 0\no2\nv0\nv1\nb\n0 0 1\n0 0 1\nk1\n0\nG0 2\n0 1\n1 1\n"}};
    double optimum;
    mbqp_model *model = feasible_model(true, &optimum);
    for (size_t k = 0; k < sizeof written / sizeof *written; k++)
        fail_each_allocation((Trial){.run = write_and_read, .model = model, .path = written[k]});
    for (int k = 0; k < 2 * WIDE_MODELS; k++) {
        mbqp_model *wide = wide_model(k / 2);
        fail_each_allocation((Trial){.run = write_and_read, .model = wide, .path = written[k % 2]});
        mbqp_model_free(wide);
    }
    for (size_t k = 0; k < sizeof typed / sizeof *typed; k++) {
        Trial trial = {.run = write_and_read, .path = "typed"};
        snprintf(trial.options, sizeof trial.options, "%s", typed[k][0]);
        put_file(trial.path, typed[k][1]);
        fail_each_allocation(trial);
    }
    mbqp_model_free(model);
}
END_TEST

static mbqp_error make_problems(mbqp_solver *solver, Trial *trial)
{
    mbqp_error error = MBQP_OK;
#ifdef MBQP_HAVE_WINDFARM
    static const char *const options[][2] = {{"wind", "wind.csv"},     {"turbine", "turbine.csv"},
                                             {"rotor-diameter", "80"}, {"boundary", "site.csv"},
                                             {"min-spacing", "250"},   {"turbines", "2"},
                                             {"plot", "farm.svg"}};
    mbqp_windfarm *farm = mbqp_windfarm_create();
    error = farm ? mbqp_windfarm_set_option(farm, "scenarios", trial->path, NULL) : MBQP_ERROR_MEMORY;
    for (size_t k = 0; k < sizeof options / sizeof *options && !error; k++)
        error = mbqp_windfarm_set_option(farm, options[k][0], options[k][1], NULL);
    if (!error) error = mbqp_windfarm_run(farm, solver, NULL);
    mbqp_windfarm_free(farm);
#endif
    mbqp_model *model = NULL;
    if (!error) error = mbqp_generate(&(mbqp_recipe){MBQP_CQKP, 5, 1}, &model, NULL);
    mbqp_model_free(model);
    return error;
}

START_TEST(the_wind_farm_and_the_generators_survive)
{
    put_file("wind.csv", "speed,direction\n8,0\n8,0.2\n8,1\n8,3\n8,90\n");
    put_file("turbine.csv", "speed,power,ct\n3,0,0.8\n12,2000,0.6\n");
    put_file("site.csv", "name,x,y\na,0,0\nb,600,0\nc,0,600\n");
    fail_each_allocation((Trial){
        .run = make_problems, .options = "method=local-search work-limit=0.001", .path = _i ? "all" : "3"});
}
END_TEST

void add_tests(TCase *tests)
{
    use_scratch_directory(tests);
    tcase_add_loop_test(tests, every_method_survives, 0, 4 * METHODS);
    tcase_add_loop_test(tests, every_method_survives_the_wider_class, 0, WIDE_MODELS * METHODS);
    tcase_add_loop_test(tests, what_surrounds_a_method_survives, 0, 5);
    tcase_add_loop_test(tests, the_other_runs_survive, 0, 2);
    tcase_add_test(tests, a_session_survives);
    tcase_add_test(tests, every_reader_and_writer_survives);
    tcase_add_loop_test(tests, the_wind_farm_and_the_generators_survive, 0, 2);
}
