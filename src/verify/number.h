/* Exact arithmetic on finite decimals. They are closed under +, − and ×, so nothing is ever rounded. */
#include "run.h"

/* sign · Σ limb[t] · 10^(9·(exponent + t)), or sign · ∞. Limbs are below 10⁹, and neither the first nor the last is
 * 0, so each value has one form. A number never changes. Its limbs are in scratch memory. */
typedef struct {
    const uint32_t *limb;
    int16_t exponent, size, sign; /* all 0 for zero */
    bool infinite;
} Number;

extern const Number ZERO, ONE, TWO, HALF, INFINITE;

/* A sum of products under way: Σ cell[t] · 10^(9·(exponent + t)), with the carries put off. {0} is 0. */
typedef struct {
    int64_t *cell;
    int exponent, size;
    int64_t load; /* no cell exceeds load · 2·10⁹ in size */
} Tally;

void tally_add(Tally *tally, Number a, Number b); /* adds a·b; both are finite */
Number tally_value(const Tally *tally);

static inline Number negated(Number a) {
    a.sign = (int16_t)-a.sign;
    return a;
}

static inline Number absolute(Number a) { return a.sign < 0 ? negated(a) : a; }

static inline bool is_whole(Number a) { return a.exponent >= 0; }

Number add(Number a, Number b); /* at most one is infinite */
Number subtract(Number a, Number b);
Number multiply(Number a, Number b); /* 0·∞ = 0 */
int compare(Number a, Number b);     /* the sign of a − b */
Number larger(Number a, Number b);
Number smaller(Number a, Number b);
Number rounded_down(Number a);

/* For a, b > 0: a number that is at least a / b, and within 1e-20 of it, relatively. */
Number quotient_above(Number a, Number b);

Number number_of(int64_t whole, int power); /* whole · 10^power */

/* Reads a number such as -1.5e-07 at the start of a text. Returns its end, or NULL if there is none. */
const char *number_scan(const char *text, Number *number);

/* A copy outside scratch memory, and its end. */
Number number_keep(Number a);
void number_release(Number kept);

/* For messages and guesses; no decision rests on these. */
int magnitude(Number a);                       /* ⌊log₁₀ |a|⌋, for a finite a ≠ 0 */
double approximate(Number a, int power);       /* a / 10^power */
const char *number_text(Number a, int digits); /* cut after so many digits; in scratch memory */
