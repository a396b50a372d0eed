/* mbqp-verify. An input is a model, an @, and a certificate; either may be gzipped. Whatever bound is
 * accepted must hold for the certificate's own solution, unless that leans on the tolerance. */
#include "verify/files.h"

#include <stdint.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static Files files;

static void clean_up(void)
{
    files_close(&files);
}

static void require(bool holds, const char *promise, const Verification *result)
{
    if (holds) return;
    fprintf(stderr, "broken: %s (%s)\n", promise, result->error);
    abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!files.folder[0]) {
        files = files_open();
        atexit(clean_up);
    }
    size_t model = 0;
    while (model < size && data[model] != '@') model++;
    size_t rest = model + (model < size);
    write_file(files.model, data, model);
    write_file(files.proof, data + rest, size - rest);
    Verification result;
    bool holds = verify_files(files.model, files.proof, &result) == VERIFY_HOLDS;
    require(holds == (result.verdict != NULL) && holds == !result.error[0], "a verdict, or a message",
            &result);
    require(!strpbrk(result.error, "\n\r\033"), "a message is one line of text", &result);
    if (!holds || strcmp(result.violation, "0") != 0 || !result.bound[0]) return 0;
    double excess = strtod(result.objective, NULL) - strtod(result.bound, NULL);
    require(!(strstr(result.model, "maximise") ? excess > 0 : excess < 0), "the bound holds", &result);
    return 0;
}
