/* Effort that follows success. Several strategies take turns, and each gets work in proportion to a
 * weight: its base, more while its results are good, and most while it holds the latest records. */
#ifndef MBQP_BASE_EFFORT_H
#define MBQP_BASE_EFFORT_H

enum { MOST_STRATEGIES = 12 };

typedef enum {
    OUTCOME_POOR,
    OUTCOME_GOOD,  /* among the better solutions so far */
    OUTCOME_RECORD /* better than any before */
} Outcome;

typedef struct {
    double base;    /* the weight that it never loses; 0 retires the strategy */
    double promise; /* the recent share of outcomes that were good */
    double credit;  /* for records; it fades as others set theirs, and with work */
    double debt;    /* Σ work / weight: the strategy with the least goes next */
    double spent;   /* ticks */
} Strategy;

/* `{0}` has no strategies. */
typedef struct {
    Strategy strategies[MOST_STRATEGIES];
    int count;
    double spent;
} Effort;

/* Returns the new strategy's index. Their first turns come in this order. */
int effort_add(Effort *effort, double base);

/* Whose turn it is; −1 if all are retired. */
int effort_next(const Effort *effort);

void effort_record(Effort *effort, int strategy, double ticks, Outcome outcome);

#endif
