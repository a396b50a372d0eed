/* What the tests of files share: reading with the message and the warnings kept, and scratch files. */
#ifndef MBQP_TESTS_FILES_H
#define MBQP_TESTS_FILES_H

#include "io/io.h"
#include "io/same_model.h"
#include "support/support.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

#define assert_contains(text, part) ck_assert_msg(strstr(text, part), "'%s' lacks '%s'", text, part)

typedef struct {
    Model model;
    mbqp_error error;
    mbqp_message message, warning; /* the last of each */
} Reading;

static inline void keep_warning(void *warning, LogLevel level, const char *line)
{
    ck_assert_int_eq(level, LOG_WARNING);
    fail_with(warning, MBQP_OK, "%s", line);
}

static inline const Budget *no_limit(void)
{
    static Account account;
    static Budget budget;
    budget = budget_unlimited(&account);
    return &budget;
}

static inline Reading read_source(Source source, Format format)
{
    Reading reading = {0};
    Log log = {keep_warning, &reading.warning, LOG_WARNING};
    ReadOptions options = {.format = format, .log = &log};
    reading.error = model_read(source, options, no_limit(), &reading.model, &reading.message);
    return reading;
}

static inline Source string_source(const char *text)
{
    return (Source){"file", text, strlen(text)};
}

/* These two fail the test if the model does not read. */
static inline Model model_of_source(Source source, Format format)
{
    Reading reading = read_source(source, format);
    ck_assert_msg(!reading.error, "%s", reading.message.text);
    return reading.model;
}

static inline Model model_of_path(const char *path)
{
    return model_of_source((Source){.path = path}, FORMAT_AUTO);
}

typedef struct {
    char text[1024];
} TestPath;

static inline TestPath sample_path(const char *name)
{
    TestPath path;
    snprintf(path.text, sizeof path.text, "%s/io/samples/%s", TESTS_DIRECTORY, name);
    return path;
}

/* A fixture: each test runs in an empty directory of its own. */
static inline void enter_scratch_directory(void)
{
    char directory[] = "mbqp-test-XXXXXX";
    const char *parent = getenv("TMPDIR");
    ck_assert(chdir(parent ? parent : "/tmp") == 0 && mkdtemp(directory) && chdir(directory) == 0);
}

/* Returns how many there were. */
static inline int remove_scratch_files(void)
{
    int count = 0;
    DIR *directory = opendir(".");
    for (const struct dirent *entry; (entry = readdir(directory));) count += unlink(entry->d_name) == 0;
    closedir(directory);
    return count;
}

static inline void leave_scratch_directory(void)
{
    TestPath here;
    remove_scratch_files();
    ck_assert(getcwd(here.text, sizeof here.text) && chdir("..") == 0 && rmdir(here.text) == 0);
}

static inline void assert_file_holds(const char *path, const char *expected)
{
    Text text;
    assert_ok(text_load(&text, (Source){.path = path}, no_limit(), NULL));
    ck_assert_str_eq(text.start, expected);
    text_free(&text);
}

#endif
