/* The command line, and the verdict in words or as JSON. Build it with `cc -O2 -o mbqp-verify *.c`. */
#include "verify.h"

#include <stdio.h>
#include <string.h>

#ifndef MBQP_VERSION
#define MBQP_VERSION "(built by itself)"
#endif

static const char usage[] =
    "Usage: mbqp-verify MODEL FILE [--json] [--gap G] [--abs-gap A] | --help | --version\n\n"
    "Checks, in exact arithmetic, the certificate that `mbqp solve MODEL --proof FILE` wrote.\n"
    "MODEL is an LP or MPS file. Either file may be gzipped.\n\n"
    "  --json        print the verdict as JSON\n"
    "  --gap G       call the solution optimal only within this relative gap,\n"
    "  --abs-gap A   or this absolute one, whatever gaps the certificate allows itself\n\n"
    "Exit code: 0 if the certificate holds, 3 if it does not, 2 for a malformed file or bad usage.\n";

static void print_words(const Verification *v) {
    if (*v->model) printf("model      %s\n", v->model);
    if (v->status == VERIFY_FAILS) printf("proof      does not hold, so nothing is proved\n");
    if (v->status != VERIFY_HOLDS) return;
    printf("proof      holds; steps %lld, leaves %lld\n", v->steps, v->leaves);
    printf("verdict    %s%s%s\n", v->verdict, *v->remark ? ": " : "", v->remark);
    if (*v->bound) printf("bound      %s: no point that meets the model exactly is better\n", v->bound);
    if (!strcmp(v->violation, "0")) printf("objective  %s, at a point that meets the model exactly\n", v->objective);
    else if (*v->objective)
        printf("objective  %s, at a point that violates the model by %s; " VERIFY_TOLERANCE " is tolerated\n",
               v->objective, v->violation);
    if (*v->gap)
        printf("gap        %s; optimal means at most %s, or a difference of at most %s\n", v->gap, v->allowed_gap,
               v->allowed_abs_gap);
}

static void print_json(const Verification *v) {
    enum { TEXTS = 4 }; /* the others are numbers */
    const char *pairs[][2] = {{"verdict", v->verdict ? v->verdict : ""},
                              {"remark", v->remark},
                              {"error", v->error},
                              {"model", v->model},
                              {"bound", v->bound},
                              {"objective", v->objective},
                              {"violation", v->violation},
                              {"gap", v->gap},
                              {"allowed_gap", v->allowed_gap},
                              {"allowed_abs_gap", v->allowed_abs_gap},
                              {"tolerance", VERIFY_TOLERANCE}};
    printf("{\"valid\": %s", v->status == VERIFY_HOLDS ? "true" : "false");
    for (size_t k = 0; k < sizeof pairs / sizeof *pairs; k++) {
        const char *value = pairs[k][1], *quote = k < TEXTS && *value ? "\"" : "";
        printf(", \"%s\": %s", pairs[k][0], *value ? quote : "null");
        for (; *value; value++) printf(*value == '"' || *value == '\\' ? "\\%c" : "%c", *value);
        printf("%s", quote);
    }
    printf(", \"steps\": %lld, \"leaves\": %lld}\n", v->steps, v->leaves);
}

static int misused(const char *problem, const char *argument) {
    fprintf(stderr, "mbqp-verify: %s%s\n\n%s", problem, argument, usage);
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
            return 0;
        }
        if (value && k + 1 == argc) return misused("a number must follow ", word);
        if (value) *value = argv[++k];
        else if (!strcmp(word, "--json")) json = true;
        else if (word[0] == '-' || paths[1]) return misused("unexpected argument: ", word);
        else paths[paths[0] != NULL] = word;
    }
    if (!paths[1]) return misused("give a model and a certificate", "");
    Verification verdict;
    VerifyStatus status = verify_files_within(paths[0], paths[1], gap, abs_gap, &verdict);
    (json ? print_json : print_words)(&verdict);
    bool printed = fflush(stdout) == 0 && !ferror(stdout);
    if (*verdict.error || !printed) fprintf(stderr, "mbqp-verify: %s\n", printed ? verdict.error : "cannot write");
    return printed ? (int)status : VERIFY_MALFORMED;
}
