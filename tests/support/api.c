#include "support/api.h"

#include <dirent.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

const char *const method_names[METHODS] = {
    "auto", "bnb", "rens", "undercover", "relax-search", "cover-relax-search", "local-search"};

mbqp_error set_options(mbqp_solver *solver, const char *options)
{
    char name[64], value[256];
    mbqp_error error = MBQP_OK;
    for (int used = 0; !error && sscanf(options, " %63[^=]=%255s%n", name, value, &used) == 2;
         options += used)
        error = mbqp_set_option(solver, name, value, NULL);
    return error;
}

mbqp_solver *solver_with(const char *format, ...)
{
    char options[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(options, sizeof options, format, arguments);
    va_end(arguments);
    mbqp_solver *solver = mbqp_solver_create();
    ck_assert_msg(solver && !set_options(solver, "threads=1") && !set_options(solver, options), "%s",
                  options);
    return solver;
}

mbqp_model *random_handle(uint64_t seed, Shape shape)
{
    Model model = random_model(&(Random){seed}, shape);
    mbqp_model *handle;
    assert_ok(model_handle_create(&model, &handle, NULL));
    return handle;
}

void solve_and_check(mbqp_solver *solver, const mbqp_model *model)
{
    mbqp_message message = {""};
    ck_assert_msg(mbqp_solve(solver, model, &message) == MBQP_OK, "%s", message.text);
    for (int rank = 0; rank < mbqp_solution_count(solver); rank++) {
        double objective;
        assert_ok(mbqp_check(model, mbqp_get_solution(solver, rank), &objective, NULL, NULL));
        assert_close(mbqp_get_objective(solver, rank), objective, 0);
    }
}

static char scratch[64];

static void enter_scratch(void)
{
    strcpy(scratch, "/tmp/mbqp-test-XXXXXX");
    ck_assert(mkdtemp(scratch) && chdir(scratch) == 0);
}

static void remove_scratch(void)
{
    DIR *directory = opendir(".");
    for (const struct dirent *entry; directory && (entry = readdir(directory)) != NULL;)
        unlink(entry->d_name);
    if (directory) closedir(directory);
    ck_assert(chdir("/") == 0 && rmdir(scratch) == 0);
}

void use_scratch_directory(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch, remove_scratch);
}

void put_file(const char *path, const char *text)
{
    FILE *file = fopen(path, "w");
    ck_assert(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

const char *file_text(const char *path)
{
    static char text[1 << 16];
    FILE *file = fopen(path, "r");
    text[file ? fread(text, 1, sizeof text - 1, file) : 0] = '\0';
    if (file) fclose(file);
    return text;
}

void assert_contains_at(const char *text, const char *part, const char *file, int line)
{
    ck_assert_msg(strstr(text, part), "%s:%d: '%s' is not in '%.1500s'", file, line, part, text);
}
