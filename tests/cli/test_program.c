/* The program as a script sees it: output, exit codes, signals and files. */
#include "support/api.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define EXAMPLE "'" TESTS_DIRECTORY "/../examples/model.lp'"
#define CASE(name) "'" TESTS_DIRECTORY "/cases/" name "'"

/* Standard output goes to the file "out" and standard error to "err". `setup` is a shell command. */
static pid_t start(const char *setup, const char *arguments)
{
    char command[8192];
    snprintf(command, sizeof command, "%s\nexec " PROGRAM " >out 2>err %s", setup, arguments);
    pid_t child = fork();
    if (child == 0) _exit(execl("/bin/sh", "sh", "-c", command, (char *)NULL));
    return child;
}

static int finish(pid_t child)
{
    int status;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

static void expect(const char *arguments, int code, const char *file, const char *text)
{
    int actual = finish(start("", arguments));
    ck_assert_msg(actual == code, "%s: exit %d, with %.1000s", arguments, actual, file_text("err"));
    assert_contains(file_text(file), text);
}

START_TEST(a_solution_is_found_written_and_checked)
{
    expect("solve " EXAMPLE " --json --solution=x.sol --certificate c.txt", 0, "out",
           "{\"status\": \"optimal\", \"stop\": \"finished\", \"objective\": 10, \"bound\": 10");
    assert_contains(file_text("err"), "Model: 3 variables");
    expect("check " EXAMPLE " x.sol --json", 0, "out",
           "{\"feasible\": true, \"objective\": 10, \"max_violation\": 0}\n");
    expect("check " EXAMPLE " x.sol --certificate c.txt --json", 0, "out", "\"certificate_valid\": true");
    expect("check " CASE("quadobj.mps") " --certificate c.txt --json", 3, "out",
           "\"certificate_valid\": false");
    put_file("bad.sol", "=obj= 1\nx1 1\nx2 1\n");
    expect("check " EXAMPLE " bad.sol", 3, "out", "row weight is 7, above its upper bound 6");
    assert_contains(file_text("err"), "claims the objective 1");
    expect("solve - --format lp --quiet --sense min <" EXAMPLE, 0, "out", "objective          0\n");
    ck_assert_str_eq(file_text("err"), "");
}
END_TEST

START_TEST(the_other_commands_report_their_fields)
{
    expect("convert " EXAMPLE " m.qplib", 0, "m.qplib", "maximize");
    expect("info m.qplib --json", 0, "out", "\"variables\": 3, \"binaries\": 3");
    expect("cover m.qplib --json", 0, "out", "\"variables\": [\"x1\"]}");
    expect("relax m.qplib --relaxation lp --json", 0, "out", "\"status\": \"optimal\"");
    expect("solve m.qplib --method Relax_Search --json", 0, "out", "\"candidates\": 3, \"fixed\": 2");
    assert_contains(file_text("out"), "\"method\": \"relax-search\"");
    expect("solve m.qplib --method cover-relax-search --explain", 0, "err", "Method: cover-relax-search");
    put_file("m.mps", "NAME\nROWS\n N f\nCOLUMNS\n a\"\\\x1b\xc3\xa9 f 1\nQUADOBJ\n"
                      " a\"\\\x1b\xc3\xa9 a\"\\\x1b\xc3\xa9 2\nENDATA\n");
    expect("cover m.mps --json", 0, "out", "[\"a\\\"\\\\\\u001b\xc3\xa9\"]");
    expect("cover m.mps", 0, "out", "a\"\\\\x1b\xc3\xa9");
}
END_TEST

START_TEST(an_objective_variable_is_not_dropped_in_silence)
{
    put_file("t.lp", "min x + t st q: - t + [ -5 x * y ] <= 0 bounds t free bin x y end");
    put_file("t.sol", "x 1\ny 1\nt -100\n");
    expect("check t.lp t.sol", 0, "err", "'t' the value -100, but the row that defines it gives -5");
    put_file("t.sol", "x 1\ny 1\nt -5\n");
    expect("check t.lp t.sol", 0, "out", "-4");
    ck_assert_str_eq(file_text("err"), "");
    expect("convert t.lp copy.lp", 0, "err", "'t' and the row that defines it");
}
END_TEST

/* With a floor of 1 in its denominator, the gap would be 0.001. */
START_TEST(check_measures_the_gap_as_solve_does)
{
    put_file("m.lp", "min - 0.001 x bin x end");
    put_file("zero.sol", "x 0\n");
    expect("solve m.lp --certificate c.txt", 0, "c.txt", "bound");
    expect("check m.lp zero.sol --certificate c.txt --json", 0, "out",
           "\"gap\": 1, \"optimal_proved\": false}");
}
END_TEST

START_TEST(each_outcome_has_its_exit_code)
{
    expect("solve " CASE("infeasible.lp") " --json", 3, "out", "\"infeasible\"");
    assert_contains(file_text("out"), "\"objective\": null");
    expect("solve " CASE("unbounded.lp") " --json", 3, "out", "\"unbounded\"");
    expect("solve " CASE("cut-short.lp"), 2, "err", "cut-short.lp:2");
    expect("solve absent.lp --json", 2, "out", "{\"error\": \"");
    expect("solve " EXAMPLE " --memory-limit 0", 1, "err", "memory limit");
    expect("solve " EXAMPLE " --solution absent/x.sol", 2, "err", "absent/x.sol");
    expect("generate cbqp m.lp --size 1000 --quiet", 0, "m.lp", "");
    expect("solve m.lp --time-limit 0 --json", 3, "out", "\"unknown\", \"stop\": \"time-limit\"");
    assert_contains(file_text("out"), "\"objective\": null");
    expect("convert m.lp m.lp", 2, "err", "m.lp");
}
END_TEST

START_TEST(bad_usage_gets_advice)
{
    expect("", 2, "err", "mbqp help");
    expect("model.lp", 2, "err", "mbqp solve model.lp");
    expect("slove m.lp", 2, "err", "no command 'slove'");
    expect("solve", 2, "err", "mbqp solve MODEL");
    expect("solve a b", 2, "err", "'b' is one argument too many");
    expect("solve m.lp --timelimit 5", 2, "err", "did you mean --time-limit?");
    expect("solve m.lp -seed 5", 2, "err", "two dashes");
    expect("solve m.lp --seed --json", 2, "err", "--seed needs a value");
    expect("solve m.lp --quiet=1", 2, "err", "takes no value");
    expect("solve m.lp --fix-ratio 2", 2, "err", "from 0 to 1");
    expect("solve m.lp --solution - --json", 2, "err", "standard output");
    expect("info m.lp --target 5", 2, "err", "info has no option --target");
    expect("check m.lp", 2, "err", "SOLUTION");
    expect("generate cbqp m.lp --size 1.5", 2, "err", "whole number");
    expect("--help", 0, "out", "Commands:");
    expect("relax -h", 0, "out", "--relaxation nlp|lp");
    expect("--version", 0, "out", mbqp_version());
}
END_TEST

#ifndef MBQP_HAVE_WINDFARM
START_TEST(a_build_without_the_wind_farm_says_so)
{
    expect("windfarm --wind-speed 9", 2, "err", "-DMBQP_WINDFARM=OFF");
    expect("help", 0, "out", "Not in this build");
}
END_TEST
#else
START_TEST(the_manuals_are_in_step_with_the_options)
{
    const char *arguments[] = {"help --manual markdown", "help --manual man"};
    const char *pages[] = {TESTS_DIRECTORY "/../docs/options.md", TESTS_DIRECTORY "/../docs/mbqp.1"};
    expect(arguments[_i], 0, "out", "mbqp solve MODEL");
    char *made = strdup(file_text("out"));
    ck_assert_msg(made && strcmp(made, file_text(pages[_i])) == 0, "run scripts/update-docs");
    free(made);
}
END_TEST
#endif

START_TEST(a_full_disk_is_reported)
{
    expect("generate cbqp m.lp --size 600", 0, "m.lp", "");
    put_file("x.sol", "the old file");
    pid_t child = start("ulimit -f 2", "solve m.lp --time-limit 20 --solution x.sol --quiet --json");
    ck_assert_int_eq(finish(child), 1);
    assert_contains(file_text("err"), "x.sol");
    assert_contains(file_text("out"), "\"feasible\", \"stop\": \"interrupt\"");
    ck_assert_str_eq(file_text("x.sol"), "the old file");
    expect("relax " EXAMPLE " --solution /dev/full --json", 1, "out", "\"iterations\"");
    expect("info m.lp >/dev/full", 1, "err", "standard output");
}
END_TEST

/* The text must appear while the program is still searching. */
static void await_text(pid_t child, const char *path, const char *text)
{
    while (!strstr(file_text(path), text)) {
        ck_assert_msg(waitpid(child, NULL, WNOHANG) == 0, "it ended first: %.1000s", file_text("err"));
        nanosleep(&(struct timespec){.tv_nsec = 2000000}, NULL);
    }
}

START_TEST(a_signal_leaves_a_valid_solution)
{
    const int signals[] = {SIGINT, SIGTERM, SIGKILL};
    expect("generate cqkp m.lp --size 300", 0, "m.lp", "");
    pid_t child = start("", "solve m.lp --time-limit 20 --threads 2 --solution x.sol --json");
    await_text(child, "x.sol", "=obj=");
    kill(child, signals[_i]);
    ck_assert_int_eq(finish(child), signals[_i] == SIGKILL ? -SIGKILL : 0);
    if (signals[_i] != SIGKILL) assert_contains(file_text("out"), "\"feasible\", \"stop\": \"interrupt\"");
    expect("check m.lp x.sol", 0, "out", "yes");
}
END_TEST

/* The start is written at once, and the optimum, which follows within a moment, has to wait its turn. */
START_TEST(the_last_improvement_reaches_the_file_while_the_search_goes_on)
{
    put_file("zero.sol", "x0 0\nx1 0\nx2 0\n");
    pid_t child = start("", "solve " EXAMPLE " --method local-search --presolve off --time-limit 20 "
                            "--start zero.sol --solution x.sol");
    await_text(child, "x.sol", "=obj= 10");
    kill(child, SIGKILL);
    ck_assert_int_eq(finish(child), -SIGKILL);
    expect("check " EXAMPLE " x.sol --json", 0, "out", "\"objective\": 10");
}
END_TEST

START_TEST(a_pipe_with_nobody_at_its_other_end_keeps_to_the_limits)
{
    ck_assert_int_eq(mkfifo("pipe", 0600), 0);
    expect("solve " EXAMPLE " --start pipe --time-limit 0.1", 3, "out", "time-limit");
    expect("solve " EXAMPLE " --solution pipe --time-limit 0.1", 2, "err", "nothing reads from the pipe");
    expect("solve " EXAMPLE " --trace pipe --time-limit 0.1", 2, "err", "nothing reads from the pipe");
    expect("relax " EXAMPLE " --solution pipe --time-limit 0.1", 2, "err", "nothing reads from the pipe");
    pid_t child = start("", "solve " EXAMPLE " --start pipe --time-limit inf 2>log");
    await_text(child, "log", "Model:");
    kill(child, SIGTERM);
    ck_assert_int_eq(finish(child), 3);

    child = start("(sleep 0.3; cat pipe >late.sol) &", "solve " EXAMPLE " --solution pipe");
    ck_assert_int_eq(finish(child), 0);
}
END_TEST

START_TEST(no_output_replaces_another_or_an_input)
{
    ck_assert_int_eq(symlink("b.txt", "link"), 0);
    expect("solve " EXAMPLE " --solution b.txt --trace ./b.txt", 2, "err", "would overwrite b.txt");
    expect("solve " EXAMPLE " --solution link --certificate b.txt", 2, "err", "would overwrite link");
    expect("solve " EXAMPLE " --solution p2.sol --pool-size 3 --pool-prefix ./p", 2, "err",
           "overwrite p2.sol");
    expect("solve " EXAMPLE " --pool-size 3 --pool-prefix p --trace /dev/null --solution /dev/null", 0,
           "p3.sol", "=obj= 4");
    expect("solve " EXAMPLE " --start p2.sol --pool-size 3 --pool-prefix p", 2, "err", "overwrite p2.sol");
    expect("solve " EXAMPLE " --debug-solution p2.sol --solution ./p2.sol", 2, "err", "overwrite p2.sol");
    expect("solve " EXAMPLE " --pool-size 2 --pool-prefix p", 0, "err", "p3.sol is not from this run");
    assert_contains(file_text("p3.sol"), "=obj= 4");
}
END_TEST

/* The keys of the JSON object in the file "out", whose texts hold no colon. The caller frees them. */
static char *json_keys(void)
{
    const char *text = file_text("out");
    char *keys = calloc(strlen(text) + 1, 1);
    ck_assert_ptr_nonnull(keys);
    for (const char *end = strstr(text, "\": "); end; end = strstr(end + 1, "\": ")) {
        const char *key = end;
        while (key[-1] != '"') key--;
        strncat(keys, key, (size_t)(end + 1 - key));
    }
    return keys;
}

START_TEST(a_command_has_the_same_keys_when_it_is_stopped_while_reading)
{
    static const char *const commands[] = {"solve", "solve --method rens --pool-size 2 --certificate c.txt",
                                           "relax", "cover"};
    for (size_t k = 0; k < sizeof commands / sizeof *commands; k++) {
        char arguments[4096];
        snprintf(arguments, sizeof arguments, "%s " EXAMPLE " --json", commands[k]);
        expect(arguments, 0, "out", "seconds");
        char *usual = json_keys();
        snprintf(arguments, sizeof arguments, "%s " EXAMPLE " --json --time-limit 0", commands[k]);
        expect(arguments, 3, "out", "null");
        char *stopped = json_keys();
        ck_assert_str_eq(stopped, usual);
        free(usual);
        free(stopped);
    }
}
END_TEST

START_TEST(standard_output_holds_one_thing)
{
    expect("solve " EXAMPLE " --json --trace /dev/stdout", 2, "err", "standard output with --json");
    expect("convert " EXAMPLE " - --json", 2, "err", "standard output with --json");
    expect("solve " EXAMPLE " --solution - --trace out", 2, "err", "standard output with another");
    expect("solve " EXAMPLE " --solution - --quiet >x.sol", 0, "err", "optimal");
    expect("check " EXAMPLE " x.sol", 0, "out", "yes");
}
END_TEST

START_TEST(an_unbounded_run_says_what_its_solution_file_holds)
{
    put_file("m.lp", "max x end");
    expect("solve m.lp --solution x.sol", 3, "err", "feasible, but no optimum");
    expect("check m.lp x.sol", 0, "out", "yes");
}
END_TEST

START_TEST(ampl_never_leaves_a_wrong_answer)
{
    put_file("stub.nl", file_text(TESTS_DIRECTORY "/io/samples/pyomo.nl"));
    expect("stub.nl -AMPL timelim 20 seed=1 'gap 0'", 0, "stub.sol", "objno 0 0");
    expect("stub -AMPL timelim soon", 2, "err", "not 'soon'");
    ck_assert_int_ne(access("stub.sol", F_OK), 0);
    expect("stub -AMPL wantsol timelim=1", 2, "err", "wantsol takes a whole number");
    expect("stub -AMPL solution=./stub.sol", 2, "stub.sol", "objno 0 500");
    put_file("stub.sol", "a start");
    expect("stub -AMPL start=stub.sol", 2, "stub.sol", "a start");
    expect("stub -AMPL debug_solution=stub.sol", 2, "stub.sol", "a start");
}
END_TEST

START_TEST(an_option_without_effect_gets_a_warning)
{
    expect("solve " EXAMPLE " --method rens --without tree --quiet", 0, "err",
           "warning: --without has no effect on the method rens");
    expect("relax " EXAMPLE " --threads 2", 0, "err", "--threads has no effect on relax");
    expect("help solve --manual man", 0, "err", "every command");
    expect("cover " EXAMPLE " --threads 1 --format lp --sense min --quiet", 0, "out", "size");
    ck_assert_str_eq(file_text("err"), "");
    put_file("stub.nl", file_text(TESTS_DIRECTORY "/io/samples/pyomo.nl"));
    expect("stub -AMPL fix_ratio=0.5", 0, "err", "--fix-ratio has no effect on the method auto");
    expect("stub -AMPL wantsol=2", 0, "err", "wantsol has no effect");
    expect("stub -AMPL mipgapabs=-1", 2, "err", "--abs-gap takes");
    expect("stub -AMPL wantsol=1 mip:gapabs=0.5 outlev=0", 0, "stub.sol", "objno 0 0");
    ck_assert_str_eq(file_text("err"), "");
}
END_TEST

/* OpenBLAS's buffer takes 128 MB. The limit on processor time ends a run that waits for it. */
START_TEST(a_small_address_space_does_not_hang_the_dense_algebra)
{
    const char *limits = "ulimit -v 150000; ulimit -t 20";
    if (finish(start(limits, "--version")) != 0) return; /* a sanitizer or an emulator needs more */
    expect("generate cbqp m.lp --size 200", 0, "m.lp", "");
    ck_assert_int_eq(finish(start(limits, "relax m.lp --json")), 0);
    assert_contains(file_text("out"), "\"stop\": \"finished\"");
    ck_assert_int_eq(finish(start(limits, "solve m.lp --method bnb --work-limit 0.1 --json")), 0);
    assert_contains(file_text("out"), "\"stop\": \"work-limit\"");
}
END_TEST

void add_tests(TCase *tests)
{
    use_scratch_directory(tests);
    tcase_add_test(tests, a_solution_is_found_written_and_checked);
    tcase_add_test(tests, the_other_commands_report_their_fields);
    tcase_add_test(tests, an_objective_variable_is_not_dropped_in_silence);
    tcase_add_test(tests, check_measures_the_gap_as_solve_does);
    tcase_add_test(tests, each_outcome_has_its_exit_code);
    tcase_add_test(tests, bad_usage_gets_advice);
#ifdef MBQP_HAVE_WINDFARM
    tcase_add_loop_test(tests, the_manuals_are_in_step_with_the_options, 0, 2);
#else
    tcase_add_test(tests, a_build_without_the_wind_farm_says_so);
#endif
    tcase_add_test(tests, a_full_disk_is_reported);
    tcase_add_loop_test(tests, a_signal_leaves_a_valid_solution, 0, 3);
    tcase_add_test(tests, the_last_improvement_reaches_the_file_while_the_search_goes_on);
    tcase_add_test(tests, a_pipe_with_nobody_at_its_other_end_keeps_to_the_limits);
    tcase_add_test(tests, no_output_replaces_another_or_an_input);
    tcase_add_test(tests, a_command_has_the_same_keys_when_it_is_stopped_while_reading);
    tcase_add_test(tests, standard_output_holds_one_thing);
    tcase_add_test(tests, an_unbounded_run_says_what_its_solution_file_holds);
    tcase_add_test(tests, ampl_never_leaves_a_wrong_answer);
    tcase_add_test(tests, an_option_without_effect_gets_a_warning);
    tcase_add_test(tests, a_small_address_space_does_not_hang_the_dense_algebra);
}
