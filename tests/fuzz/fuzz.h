/* What the libFuzzer targets share. Each fuzz_NAME.c feeds one parser, and aborts if a promise is broken. */
#ifndef MBQP_TESTS_FUZZ_H
#define MBQP_TESTS_FUZZ_H

#include "io/io.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A small input may rightly make a large model, so a limit keeps the runs quick. */
enum { FUZZ_MEMORY_LIMIT = 1 << 20 };

/* One run's budget, and the message that a failure must fill. */
typedef struct {
    Meter meter;
    Account account;
    Budget budget;
    mbqp_message message;
    Source source;
} Trial;

static inline void require(bool holds, const char *promise, const char *detail)
{
    if (holds) return;
    fprintf(stderr, "broken: %s (%s)\n", promise, detail);
    abort();
}

static inline void trial_begin(Trial *trial, const uint8_t *data, size_t size)
{
    *trial = (Trial){.meter = {.limit = FUZZ_MEMORY_LIMIT},
                     .source = {"fuzz", size > 0 ? data : (const uint8_t *)"", size}};
    trial->account.meter = &trial->meter;
    trial->budget = budget_unlimited(&trial->account);
}

static inline void trial_end(Trial *trial, mbqp_error error)
{
    const char *text = trial->message.text;
    require(!error || error == MBQP_ERROR_MEMORY || text[0] != '\0', "a failure has a message", "");
    require(!strpbrk(text, "\n\r\033"), "a message is one line of text", text);
    require(meter_room(&trial->meter) == FUZZ_MEMORY_LIMIT, "all memory is given back", "");
}

/* A model for the parsers that need one. */
static inline Model model_from_lp(const char *text, const Budget *budget)
{
    Model model;
    mbqp_error error =
        model_read((Source){"model.lp", text, strlen(text)}, (ReadOptions){0}, budget, &model, NULL);
    require(!error, "the fixed model reads", "");
    return model;
}

#endif
