/* The table of strategies that the scheduler chooses from. */
#ifndef MBQP_SOLVE_STRATEGIES_H
#define MBQP_SOLVE_STRATEGIES_H

#include "heuristics/strategy.h"

typedef enum { BINARY_QUADRATIC, BINARY_LINEAR, MIXED, QUADRATIC_ROWS, MODEL_CLASSES } ModelClass;

typedef struct {
    const char *name; /* the words of --without that leave it out, between commas */
    const Strategy *strategy;
    unsigned kind; /* USE_LOCAL_SEARCH, USE_TREE or USE_SUB_MBQPS */
    int variants;  /* each has a slot of its own in the scheduler, with the whole prior */
    double prior[MODEL_CLASSES];
    double passes[MODEL_CLASSES]; /* a step is offered at least this many passes over the model */
} StrategyRow;

/* Ended by a row with no strategy. */
extern const StrategyRow strategies[];

/* The words that --without accepts, ended by NULL. */
extern const char *const strategy_words[];

ModelClass model_class(const Model *model);

/* 0 if the request does not allow the strategy. */
double strategy_prior(const StrategyRow *row, const Model *model, const Request *request,
                      const Budget *budget);

/* Whether the two lists have a word in common. `without` may be NULL. */
bool is_left_out(const char *words, const char *without);

#endif
