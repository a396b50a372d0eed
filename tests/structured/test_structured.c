/* Solves disguised models under random settings, and holds every claim against the enumerated truth and the
 * debug solution. A run may end without a proof; it may not say anything false.
 *
 * Some solves are repeated with a proof, which mbqp-verify must accept, and which must not claim too much
 * either.
 *
 * There are two series, for MBQPs and for the wider class; MBQP_CLASS=mbqp or wide runs one alone.
 * MBQP_SOLVES and MBQP_FIRST_SOLVE choose the solves, each of which depends on its number alone. If MBQP_KEEP
 * names a directory, the model and the optimum of each failing solve are written there. With
 * MBQP_UNCERTIFIED, a verdict that is not certified counts as failing. */
#include "problem.h"

#include "model/debug_solution.h"
#include "relax/active_set_bound.h"
#include "relax/candidates.h"
#include "relax/convex/convex_bound.h"
#include "relax/convex/perspective_bound.h"
#include "relax/lp/lp_bound.h"
#include "relax/sdp/sdp_bound.h"
#include "relax/term_bound.h"
#include "support/api.h"
#include "verify/verify.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SHORT_FORM = 1500, SOLVES_PER_PROBLEM = 5 };

/* Ends two solves in three with a proof. */
#define WORK_LIMIT 0.02

/* Every so many solves are repeated with a proof; one with a verdict on bounded variables gets this much
 * work. */
#define SOLVES_PER_PROOF 3
#define PROOF_WORK_LIMIT 0.5

/* How far the data may be taken to be off, as docs/limits.md has it. */
#define DATA_ROUNDING 1e-13

/* The linker sends the tree's choice of relaxations here, so that one can be forced. */
static const struct {
    const char *name;
    mbqp_error (*open)(NodeBound *bound, const Model *model, bool certifiable, const Budget *budget);
} relaxations[] = {{"any", NULL},
                   {"termwise", term_bound_open},
                   {"convex", convex_bound_open},
                   {"semidefinite", sdp_bound_open},
                   {"sparse semidefinite", large_bound_open},
                   {"LP", lp_bound_open},
                   {"active-set", active_set_bound_open},
                   {"perspective", perspective_bound_open}};
static int forced;
static bool proving;

int __real_list_candidates(const Model *model, Candidate candidates[MOST_CANDIDATES]);
int __wrap_list_candidates(const Model *model, Candidate candidates[MOST_CANDIDATES]);

/* The termwise bound takes over where the forced one does not apply. */
int __wrap_list_candidates(const Model *model, Candidate candidates[MOST_CANDIDATES])
{
    if (!relaxations[forced].open) return __real_list_candidates(model, candidates);
    candidates[0] = (Candidate){.open = relaxations[forced].open,
                                .enumerates = relaxations[forced].open == term_bound_open,
                                .root_only = relaxations[forced].open == large_bound_open};
    candidates[1] = (Candidate){.open = term_bound_open, .delay = 1e18, .enumerates = true};
    candidates[2] = (Candidate){.open = lp_bound_open,
                                .delay = 1e17}; /* for a proof, if the forced one has no evidence */
    return proving ? 3 : 2;
}

typedef struct {
    Problem problem;
    const char *family;
    double sign; /* the user's objective is sign·f */
    char options[256];
    double gap;
    bool relax_only, wide;
} Trial;

static long from_environment(const char *name, long otherwise)
{
    const char *text = getenv(name);
    return text ? strtol(text, NULL, 10) : otherwise;
}

static void draw_settings(Trial *trial, Random *random)
{
    static const char *const methods[] = {
        "method=auto",
        "method=auto",
        "method=auto presolve=off",
        "without=local-search,relax-search,cover-relax-search,neighbourhood,crossover,diving",
        "method=bnb",
        "method=bnb",
        "method=bnb presolve=off",
        "method=bnb presolve=off",
        "method=rens",
        "method=undercover relaxation=lp"};
    static const char *const guided[] = {"method=relax-search relaxation=lp", "method=cover-relax-search",
                                         "method=local-search"};
    static const double gaps[] = {1e-6, 1e-6, 1e-6, 1e-6, 1e-4, 0.02};
    static const int choices[] = {0, 0, 0, 0, 1, 2, 2, 3, 3, 4, 5, 5, 5, 5, 6, 7};
    forced = choices[random_below(random, sizeof choices / sizeof *choices)];
    trial->sign = random_below(random, 2) ? 1 : -1;
    trial->gap = gaps[random_below(random, sizeof gaps / sizeof *gaps)];
    trial->relax_only = random_below(random, 30) == 0;
    const char *method = methods[random_below(random, sizeof methods / sizeof *methods)];
    int seed = random_below(random, 100), extra = random_below(random, 20);
    if (trial->wide && seed < 6) method = guided[seed % 3];
    if (trial->wide && forced != 1 && seed % 4 > 0) forced = 0; /* the other bounds seldom apply */
    if (trial->relax_only)
        snprintf(trial->options, sizeof trial->options, "relaxation=%s", extra % 2 ? "lp" : "nlp");
    else
        snprintf(trial->options, sizeof trial->options, "%s seed=%d gap=%g tune=least_decomposed=%d%s",
                 method, seed, trial->gap, seed % 2 * 100,
                 extra < 2    ? " pool-size=5"
                 : extra == 2 ? " certificate=root.cert"
                              : "");
}

static void add_wide_parts(ModelBuilder *builder, const Problem *problem)
{
    for (const RowTerm *term = problem->terms; term < problem->terms + problem->term_count; term++)
        builder_add_row_product(builder, term->i, term->j, term->k, term->value);
    for (int i = 0; i < problem->m; i++)
        if (problem->condition[i])
            builder_add_indicator(builder, i, abs(problem->condition[i]) - 1, problem->condition[i] > 0);
    for (const Set *set = problem->sets; set < problem->sets + problem->set_count; set++) {
        int s = builder_add_set(builder, set->type);
        for (int t = set->size - 1; t >= 0; t--) builder_add_member(builder, s, set->member[t], t + 1);
    }
}

static mbqp_model *make_handle(const Trial *trial)
{
    const Problem *problem = &trial->problem;
    double sign = trial->sign;
    ModelBuilder builder = {.maximize = sign < 0, .constant = sign * problem->c0};
    for (int j = 0; j < problem->n; j++) {
        if (problem->binary[j])
            builder_add_binary(&builder);
        else
            builder_add_continuous(&builder, problem->lower[j], problem->upper[j]);
        if (problem->integer[j])
            builder.variables[j].type =
                narrowest_type(VARIABLE_INTEGER, problem->lower[j], problem->upper[j]);
        builder.variables[j].is_semi = problem->semi[j];
        builder_add_linear(&builder, j, sign * problem->c[j]);
        for (int k = 0; k <= j; k++)
            if (problem->Q[k][j] != 0) builder_add_product(&builder, k, j, sign * problem->Q[k][j]);
    }
    for (int i = 0; i < problem->m; i++) {
        builder_add_row(&builder, problem->row_lower[i], problem->row_upper[i]);
        for (int j = 0; j < problem->n; j++)
            if (problem->A[i][j] != 0) builder_add_entry(&builder, i, j, problem->A[i][j]);
    }
    add_wide_parts(&builder, problem);
    Model model;
    mbqp_model *handle;
    assert_ok(builder_finish(&builder, &model));
    assert_ok(model_handle_create(&model, &handle, NULL));
    return handle;
}

/* Another optimum may have a 1 where this one has a 0. */
static long double reach(const Problem *problem, int j)
{
    return is_whole(problem, j) ? fmaxl(1, fabsl(problem->x[j])) : problem->x[j];
}

/* How much the optimum could move if the data changed in their last digits: not at all for exact data on
 * integers, where a bound gets no allowance whatever. */
static long double allowance(const Problem *problem)
{
    long double size = fabs(problem->c0), value = problem->c0, slopes = 0, farthest = 0;
    bool exact = !problem->rounded;
    for (int j = 0; j < problem->n; j++) {
        exact &= is_whole(problem, j);
        for (int k = 0; k <= j; k++) {
            long double factor = problem->Q[k][j] * problem->x[k] + (k == j ? problem->c[j] : 0);
            value += factor * problem->x[j];
            size += fabsl(problem->Q[k][j] * reach(problem, k) * reach(problem, j));
            slopes += fabsl(factor);
        }
        size += fabsl(problem->c[j] * reach(problem, j));
        farthest = fmaxl(farthest, fabsl(problem->x[j]));
    }
    for (const RowTerm *term = problem->terms; term < problem->terms + problem->term_count; term++)
        slopes += fabsl(term->value * reach(problem, term->j) * reach(problem, term->k));
    long double drift = fabsl(value - problem->best[0]);
    ck_assert_msg(drift <= 1e-9 * (1 + size + slopes), "a rewrite has changed f");
    return exact ? 0 : 2 * drift + DATA_ROUNDING * (size + slopes * (1 + farthest * problem->rounded));
}

static bool is_within_gap(const Trial *trial, double objective, long double optimum, long double allowed)
{
    return objective - optimum <= trial->gap * fmaxl(fabs(objective), fabsl(optimum)) + 1e-9 + allowed;
}

/* What is false in the solver's results, or NULL. */
static const char *find_fault(const Trial *trial, const mbqp_solver *solver, const mbqp_model *model)
{
    const Problem *problem = &trial->problem;
    mbqp_status status = mbqp_get_status(solver);
    bool feasible = problem->best[0] < INFINITY;
    double bound = fmax(trial->sign * mbqp_get_figure(solver, "bound"),
                        trial->sign * mbqp_get_figure(solver, "certified_bound"));
    if (status == MBQP_STATUS_INFEASIBLE) return feasible ? "a feasible model is called infeasible" : NULL;
    if (problem->unbounded && !isnan(bound)) return "an unbounded model has a bound";
    long double allowed = feasible ? allowance(problem) : 0;
    if (bound > problem->best[0] + allowed) return "the bound is beyond the optimum";
    if (trial->relax_only) return NULL;

    if (status == MBQP_STATUS_UNBOUNDED)
        return problem->unbounded ? NULL : "a bounded model is called unbounded";
    if (!feasible && mbqp_solution_count(solver) > 0) return "an infeasible model has a solution";
    double proved_ranks = fmax(status == MBQP_STATUS_OPTIMAL, mbqp_get_figure(solver, "proved_solutions"));
    for (int rank = 0; rank < mbqp_solution_count(solver); rank++) {
        double objective = trial->sign * mbqp_get_objective(solver, rank);
        if (mbqp_check(model, mbqp_get_solution(solver, rank), NULL, NULL, NULL))
            return "a solution is false";
        if (rank < proved_ranks && (rank == 0 || !problem->best_rank_only) &&
            !is_within_gap(trial, objective, problem->best[rank], allowed))
            return rank == 0 ? "a worse solution is called optimal" : "a rank is falsely proved";
    }
    return NULL;
}

static void keep_files(long number, mbqp_solver *solver, const mbqp_model *model, const double *x)
{
    const char *directory = getenv("MBQP_KEEP");
    if (!directory) return;
    char path[4096];
    snprintf(path, sizeof path, "%s/%ld.lp", directory, number);
    assert_ok(mbqp_model_write(solver, model, path, NULL));
    snprintf(path, sizeof path, "%s/%ld.sol", directory, number);
    assert_ok(mbqp_solution_write(model, x, path, NULL));
}

typedef struct {
    long solves, proofs, faults;
    long verdicts, certified; /* of the solves with a proof whose variables are bounded */
} Score;

static bool has_verdict(const mbqp_solver *solver)
{
    return mbqp_get_status(solver) == MBQP_STATUS_OPTIMAL ||
           mbqp_get_status(solver) == MBQP_STATUS_INFEASIBLE;
}

/* What is wrong with the proof that the solver has written, or NULL. */
static const char *find_fault_in_proof(const Trial *trial, const mbqp_solver *solver,
                                       const Verification *check)
{
    const Problem *problem = &trial->problem;
    if (check->status != VERIFY_HOLDS) return check->error;
    if (strcmp(check->verdict, "infeasible") == 0)
        return problem->best[0] < INFINITY || problem->unbounded ? "a feasible model is proved infeasible"
                                                                 : NULL;
    double claim = mbqp_get_figure(solver, "certified_bound");
    if (check->bound[0] ? strtod(check->bound, NULL) != claim : isfinite(claim))
        return "the file has another claim";
    return NULL; /* find_fault has judged that claim */
}

/* Solves again, with a proof, and returns what is false, or NULL. */
static const char *prove(const Trial *trial, const mbqp_model *model, mbqp_solver **solver, long number,
                         Score *score)
{
    static Verification check;
    static mbqp_message message;
    const Problem *problem = &trial->problem;
    const char *file = number % 2 ? "model.lp" : "model.mps", *proof = number % 7 ? "proof.txt" : "proof.gz";
#ifndef MBQP_HAVE_ZLIB
    proof = "proof.txt";
#endif
    bool counts = has_verdict(*solver);
    for (int j = 0; j < problem->n; j++) counts &= problem->upper[j] - problem->lower[j] < MODEL_INFINITY;
    double work = counts ? PROOF_WORK_LIMIT : 3 * WORK_LIMIT;
    mbqp_solver_free(*solver);
    *solver = solver_with("%s work-limit=%g proof=%s", trial->options, work, proof);
    proving = true;
    mbqp_error error = mbqp_solve(*solver, model, &message);
    proving = false;
    if (error) return error == MBQP_ERROR_UNSUPPORTED ? NULL : message.text;
    const char *fault = find_fault(trial, *solver, model);
    if (fault) return fault;
    assert_ok(mbqp_model_write(*solver, model, file, NULL));
    verify_files(file, proof, &check);
    fault = find_fault_in_proof(trial, *solver, &check);
    bool certified = !fault && strcmp(check.verdict, "bound") != 0;
    score->verdicts += counts;
    score->certified += counts && certified;
    if (!certified && has_verdict(*solver) && getenv("MBQP_UNCERTIFIED"))
        return counts ? "a bounded model is not certified" : "an open model is not certified";
    return fault;
}

static void run_trial(const Trial *trial, long number, Score *score)
{
    const Problem *problem = &trial->problem;
    mbqp_model *model = make_handle(trial);
    mbqp_solver *solver = solver_with("%s work-limit=%g", trial->options, WORK_LIMIT);
    double x[MOST_VARIABLES];
    for (int j = 0; j < problem->n; j++) x[j] = (double)problem->x[j];
    DebugReport report = {0};
    if (problem->best[0] < INFINITY) debug_attach(&model->model, x, &report);

    /* RLT-0 refuses products of unbounded variables. */
    mbqp_message message = {""};
    mbqp_error error = (trial->relax_only ? mbqp_relax : mbqp_solve)(solver, model, &message);
    const char *fault =
        error && error != MBQP_ERROR_UNSUPPORTED ? message.text : find_fault(trial, solver, model);
    mbqp_status status = mbqp_get_status(solver);
    if (!fault && !error && !trial->relax_only && number % SOLVES_PER_PROOF == 0)
        fault = prove(trial, model, &solver, number, score);
    bool wrong = fault || report.lost;
    score->solves++;
    score->proofs += status >= MBQP_STATUS_OPTIMAL && status <= MBQP_STATUS_UNBOUNDED;
    score->faults += wrong;
    if (wrong || getenv("MBQP_VERBOSE")) {
        printf("solve %ld, %s, %s bound, %s: %s at %.17g with bound %.17g; the optimum is %.17Lg. %s. %s\n",
               number, trial->family, relaxations[forced].name, trial->options, mbqp_status_name(status),
               mbqp_get_objective(solver, 0), mbqp_get_figure(solver, "bound"),
               trial->sign * (problem->unbounded ? -INFINITY : problem->best[0]),
               fault ? fault : "No false claim", report.loss.text);
        fflush(stdout);
        keep_files(number, solver, model, x);
    }
    mbqp_solver_free(solver);
    mbqp_model_free(model);
}

/* In the wider class every other problem is an MBQP at first. Returns the rewrites that suit it. */
static RewriteScope draw(Trial *trial, Problem *plain, long drawn)
{
    Random random = {hash_bits(2 * drawn) + trial->wide};
    if (trial->wide && drawn % 2) {
        trial->family = draw_wide_problem(plain, (int)(drawn / 2 % WIDE_FAMILIES), &random);
        enumerate_wide(plain);
        return BEYOND_MBQPS;
    }
    trial->family = draw_problem(plain, (int)(drawn / (1 + trial->wide) % FAMILIES), &random);
    enumerate(plain);
    return trial->wide ? OUT_OF_MBQPS : WITHIN_MBQPS;
}

START_TEST(no_claim_is_false)
{
    static Problem plain;
    static Trial trial;
    long first = from_environment("MBQP_FIRST_SOLVE", 0), count = from_environment("MBQP_SOLVES", SHORT_FORM);
    Score score = {0};
    RewriteScope scope = WITHIN_MBQPS;
    trial.wide = _i;
    for (long number = first; number < first + count; number++) {
        if (number == first || number % SOLVES_PER_PROBLEM == 0)
            scope = draw(&trial, &plain, number / SOLVES_PER_PROBLEM);
        Random random = {hash_bits(2 * number + 1)};
        trial.problem = plain;
        rewrite(&trial.problem, scope, &random);
        draw_settings(&trial, &random);
        run_trial(&trial, number, &score);
        if (score.faults > 0 && count == SHORT_FORM) break;
    }
    printf("%s: %ld solves, %ld faults, %.2f%% proved\n", trial.wide ? "wide" : "mbqp", score.solves,
           score.faults, 100.0 * (double)score.proofs / (double)score.solves);
    printf("%ld of %ld verdicts on bounded variables are certified: %.2f%%\n", score.certified,
           score.verdicts, 100.0 * (double)score.certified / fmax((double)score.verdicts, 1));
    fflush(stdout);
    ck_assert_int_eq(score.faults, 0);
    ck_assert_msg(count < SHORT_FORM || score.certified >= 0.95 * score.verdicts,
                  "too few verdicts are certified");
    ck_assert_msg(count < SHORT_FORM || score.proofs > 0.6 * count, "too few solves end in a proof");
}
END_TEST

void add_tests(TCase *tests)
{
    use_scratch_directory(tests);
    if (getenv("MBQP_SOLVES")) tcase_set_timeout(tests, 0);
    const char *only = getenv("MBQP_CLASS");
    tcase_add_loop_test(tests, no_claim_is_false, only && strcmp(only, "wide") == 0,
                        only && strcmp(only, "mbqp") == 0 ? 1 : 2);
}
