/* Help on the terminal, the reference page and the man page: three views of the same tables. */
#include "cli/arguments.h"
#include "cli/print.h"

#include <stdio.h>
#include <string.h>

/* Where the descriptions begin and end, on a terminal of the usual width. */
enum { HELP_COLUMN = 26, HELP_WIDTH = 80 };

static const char about[] = "a solver for mixed binary quadratic programs";

static const char *const exit_meanings[] = {
    [EXIT_DONE] = "Done: a solution was found, or check accepts it",
    [EXIT_MACHINE] = "The machine failed: out of memory, disk full",
    [EXIT_USAGE] = "Bad usage, or a file that is malformed or outside the problem class",
    [EXIT_NO_SOLUTION] = "No solution (infeasible, unbounded, none found in time), or check rejects it"};

typedef struct {
    char text[512];
} Phrase;

static Phrase usage_of(const Command *command)
{
    Phrase usage;
    const char *operands = command->operands ? command->operands : "";
    snprintf(usage.text, sizeof usage.text, "%s%s%s", command->name, *operands ? " " : "", operands);
    return usage;
}

static Phrase spelling_of(const mbqp_option *option)
{
    Phrase spelling;
    snprintf(spelling.text, sizeof spelling.text, "--%s%s%s", option->name, option->argument ? " " : "",
             option->argument ? option->argument : "");
    return spelling;
}

static Phrase meaning_of(const mbqp_option *option)
{
    Phrase meaning;
    snprintf(meaning.text, sizeof meaning.text, option->initial ? "%s (default: %s)" : "%s", option->help,
             option->initial);
    return meaning;
}

/* A term, and beside it a text that is wrapped at spaces. */
static void print_entry(const char *term, const char *text)
{
    int column = printf("  %s", term);
    for (bool first = true; *text; text += strspn(text, " "), first = false) {
        int length = (int)strcspn(text, " ");
        if (first ? column >= HELP_COLUMN : column + 1 + length > HELP_WIDTH) column = printf("\n") - 1;
        column += printf("%*s%.*s", column < HELP_COLUMN ? HELP_COLUMN - column : 1, "", length, text);
        text += length;
    }
    putchar('\n');
}

void print_help(const Command *command)
{
    if (command) {
        printf("Usage: mbqp %s [OPTIONS]\n%s.\n\nOptions:\n", usage_of(command).text, command->summary);
        const mbqp_option *option;
        for (int k = 0; (option = command_option_at(command, k)) != NULL; k++)
            print_entry(spelling_of(option).text, meaning_of(option).text);
        return;
    }
    printf("mbqp %s, %s\n\nUsage: mbqp COMMAND [OPTIONS]\n\nCommands:\n", mbqp_version(), about);
    for (int k = 0; commands[k]; k++) print_entry(usage_of(commands[k]).text, commands[k]->summary);
    puts("\n'mbqp help COMMAND' lists a command's options. '-' reads standard input.");
}

/* Both manuals give a backslash to the characters that would be markup. */
static void print_marked(const char *before, const char *text, const char *markup, const char *after)
{
    fputs(before, stdout);
    for (; *text; text++) printf(strchr(markup, *text) ? "\\%c" : "%c", *text);
    fputs(after, stdout);
}

/* A manual spells out each option once; under later commands it only names those of solve. */
static bool is_told_under_solve(const Command *command, const mbqp_option *option)
{
    for (int k = 0; command != &solve_command && command_option_at(&solve_command, k); k++)
        if (command_option_at(&solve_command, k) == option) return true;
    return false;
}

static void print_shared_options(const Command *command, const char *before, const char *quote,
                                 const char *markup)
{
    int printed = 0;
    const mbqp_option *option;
    for (int k = 0; (option = command_option_at(command, k)) != NULL; k++) {
        if (!is_told_under_solve(command, option)) continue;
        printf("%s%s%s", printed == 0 ? before : ", ", printed == 0 ? "As for solve: " : "", quote);
        print_marked("", spelling_of(&(mbqp_option){.name = option->name}).text, markup, quote);
        printed++;
    }
    if (printed > 0) puts(".");
}

static void print_markdown_section(const Command *command)
{
    printf("\n## `mbqp %s`\n\n%s.\n", usage_of(command).text, command->summary);
    const mbqp_option *option;
    for (int k = 0, rows = 0; (option = command_option_at(command, k)) != NULL; k++) {
        if (is_told_under_solve(command, option)) continue;
        if (rows++ == 0) puts("\n| Option | Default | Meaning |\n|---|---|---|");
        print_marked("| `", spelling_of(option).text, "|", "` | ");
        printf("%s | ", option->initial ? option->initial : "");
        print_marked("", option->help, "|", " |\n");
    }
    print_shared_options(command, "\n", "`", "");
}

static void print_markdown(void)
{
    puts("<!-- Made by scripts/update-docs from the tables in src/api and src/cli. -->\n"
         "# Commands and options\n\n"
         "Options take `--name value` or `--name=value`. [The command line](cli.md) describes the output.");
    for (int k = 0; commands[k]; k++) print_markdown_section(commands[k]);
    puts("\n## Exit codes\n\n| Code | Meaning |\n|---|---|");
    for (int code = EXIT_DONE; code <= EXIT_NO_SOLUTION; code++)
        printf("| %d | %s |\n", code, exit_meanings[code]);
}

static void print_man_section(const Command *command)
{
    print_marked(".SS \"mbqp ", usage_of(command).text, "-", "\"\n");
    print_marked("", command->summary, "-", ".\n");
    const mbqp_option *option;
    for (int k = 0; (option = command_option_at(command, k)) != NULL; k++) {
        if (is_told_under_solve(command, option)) continue;
        print_marked(".TP\n.B ", spelling_of(option).text, "-", "\n");
        print_marked("\\&", meaning_of(option).text, "-", ".\n");
    }
    print_shared_options(command, ".PP\n", "", "-");
}

static void print_man(void)
{
    printf(".\\\" Made by scripts/update-docs from the tables in src/api and src/cli.\n"
           ".TH MBQP 1 \"\" \"mbqp %s\"\n.nh\n.ad l\n.SH NAME\nmbqp \\- %s\n",
           mbqp_version(), about);
    puts(".SH SYNOPSIS\n.B mbqp\n.I COMMAND\n.RI [ OPTIONS ]\n.SH DESCRIPTION\n"
         "Minimises or maximises a quadratic function of binary, integer and continuous variables under "
         "linear and\n"
         "quadratic rows, indicators and special ordered sets.\n"
         "Results go to standard output, and the log and errors to standard error.\n"
         "A model may be gzipped, and \\- is standard input.\n"
         "SIGINT and SIGTERM stop a search, which then delivers its best solution.\n.SH COMMANDS");
    for (int k = 0; commands[k]; k++) print_man_section(commands[k]);
    puts(".SH EXIT STATUS");
    for (int code = EXIT_DONE; code <= EXIT_NO_SOLUTION; code++)
        printf(".TP\n.B %d\n%s.\n", code, exit_meanings[code]);
    puts(".SH EXAMPLE\n.nf\nmbqp solve model.lp \\-\\-time\\-limit 10 \\-\\-solution best.sol\n"
         "mbqp check model.lp best.sol\n.fi");
}

static mbqp_error run_help(Invocation *call)
{
    const char *manual = cli_value(call, "manual"), *name = call->operands[0];
    if (name && !find_command(name)) return cli_usage_error(call, "there is no command '%s'", name);
    if (name && manual) print_complaint("warning", "--manual prints every command, not only the one named");
    if (!manual)
        print_help(name ? find_command(name) : NULL);
    else if (strcmp(manual, "markdown") == 0)
        print_markdown();
    else if (strcmp(manual, "man") == 0)
        print_man();
    else
        return cli_usage_error(call, "--manual takes markdown or man, not '%s'", manual);
    return MBQP_OK;
}

static const mbqp_option options[] = {{"manual", "markdown|man", NULL, "Print the whole reference"}, {0}};

const Command help_command = {.name = "help",
                              .operands = "[COMMAND]",
                              .summary = "List the commands, or one command's options",
                              .options = options,
                              .run = run_help};
