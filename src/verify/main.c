/* mbqp-verify: the command line, and the verdict in words or as JSON. Build it with
 *
 *     cc -O2 -o mbqp-verify *.c */
#include "verify.h"

#include <stdio.h>
#include <string.h>

#ifndef MBQP_VERSION
#define MBQP_VERSION "(built by itself)"
#endif

static const char usage[] =
    "Usage: mbqp-verify MODEL FILE [--json] [--gap G] [--abs-gap A]\n"
    "\n"
    "Checks, in exact arithmetic, the certificate that `mbqp solve MODEL --proof FILE` wrote.\n"
    "MODEL is an LP or MPS file. Either file may be gzipped.\n"
    "\n"
    "  --json        print the verdict as JSON\n"
    "  --gap G       call the solution optimal only within this relative gap,\n"
    "  --abs-gap A   or this absolute one, whatever gaps the certificate allows itself\n"
    "  --help, --version\n"
    "\n"
    "Exit code: 0 if the certificate holds, 3 if it does not, 2 for a malformed file or bad usage.\n";

static void print_model(const Verification *v) {
    printf("model      %s; variables %d (integer %d, semi-continuous %d); rows %d (quadratic %d, indicator %d); "
           "SOS %d\n",
           v->maximize ? "maximise" : "minimise", v->variables, v->integers, v->semi_continuous, v->rows,
           v->quadratic_rows, v->indicators, v->sets);
}

static void print_words(const Verification *v) {
    printf("proof      holds; steps %lld, leaves %lld\nverdict    %s\n", v->steps, v->leaves, v->verdict);
    if (strcmp(v->verdict, "infeasible") == 0)
        printf("           no point meets the model exactly\n");
    else if (v->bound[0])
        printf("bound      %s: no point that meets the model exactly has a %s objective\n", v->bound,
               v->maximize ? "higher" : "lower");
    else
        printf("bound      none is claimed\n");
    if (v->objective[0])
        printf("objective  %s: the solution's integers are exact, and all else holds within %s\n", v->objective,
               VERIFY_TOLERANCE);
    if (v->gap[0])
        printf("gap        %s: optimal means at most %s, or a difference of at most %s\n", v->gap, v->allowed_gap,
               v->allowed_abs_gap);
}

static void print_json_text(const char *key, const char *text) {
    printf(", \"%s\": %s", key, text && *text ? "\"" : "null");
    if (!text || !*text) return;
    for (; *text; text++) printf(*text == '"' || *text == '\\' ? "\\%c" : "%c", *text);
    putchar('"');
}

static void print_json_number(const char *key, const char *number) {
    printf(", \"%s\": %s", key, *number ? number : "null");
}

static void print_json(const Verification *v) {
    printf("{\"valid\": %s", v->status == VERIFY_HOLDS ? "true" : "false");
    print_json_text("verdict", v->verdict);
    print_json_number("bound", v->bound);
    print_json_number("objective", v->objective);
    print_json_number("gap", v->gap);
    print_json_number("allowed_gap", v->allowed_gap);
    print_json_number("allowed_abs_gap", v->allowed_abs_gap);
    printf(", \"tolerance\": %s, \"steps\": %lld, \"leaves\": %lld", VERIFY_TOLERANCE, v->steps, v->leaves);
    print_json_text("error", v->error);
    if (v->has_model)
        printf(", \"model\": {\"sense\": \"%s\", \"variables\": %d, \"integers\": %d, \"semi_continuous\": %d, "
               "\"rows\": %d, \"quadratic_rows\": %d, \"indicators\": %d, \"sos\": %d}}\n",
               v->maximize ? "max" : "min", v->variables, v->integers, v->semi_continuous, v->rows, v->quadratic_rows,
               v->indicators, v->sets);
    else
        printf(", \"model\": null}\n");
}

static int misused(const char *problem, const char *argument) {
    fprintf(stderr, "mbqp-verify: %s%s\n\n%s", problem, argument, usage);
    return VERIFY_MALFORMED;
}

/* A verdict that could not be printed is none. */
static int finish(int status) {
    if (fflush(stdout) == 0 && !ferror(stdout)) return status;
    fprintf(stderr, "mbqp-verify: cannot write the output\n");
    return VERIFY_MALFORMED;
}

int main(int argc, char **argv) {
    const char *paths[2] = {NULL, NULL}, *gap = NULL, *abs_gap = NULL;
    bool json = false;
    for (int k = 1; k < argc; k++) {
        const char *word = argv[k];
        const char **value = !strcmp(word, "--gap") ? &gap : !strcmp(word, "--abs-gap") ? &abs_gap : NULL;
        if (!strcmp(word, "--help") || !strcmp(word, "-h") || !strcmp(word, "--version")) {
            fputs(strcmp(word, "--version") ? usage : "mbqp-verify " MBQP_VERSION ", proof format 1\n", stdout);
            return finish(0);
        }
        if (value && k + 1 == argc) return misused("a number must follow ", word);
        if (value)
            *value = argv[++k];
        else if (!strcmp(word, "--json"))
            json = true;
        else if (word[0] == '-' || paths[1])
            return misused("unexpected argument: ", word);
        else
            paths[paths[0] != NULL] = word;
    }
    if (!paths[1]) return misused("give a model and a certificate", "");
    Verification verdict;
    VerifyStatus status = verify_files_within(paths[0], paths[1], gap, abs_gap, &verdict);
    if (json) print_json(&verdict);
    if (!json && verdict.has_model) print_model(&verdict);
    if (!json && status == VERIFY_HOLDS) print_words(&verdict);
    if (!json && status == VERIFY_FAILS) printf("proof      does not hold, so nothing is proved\n");
    int code = finish((int)status);
    if (status != VERIFY_HOLDS) fprintf(stderr, "mbqp-verify: %s\n", verdict.error);
    return code;
}
