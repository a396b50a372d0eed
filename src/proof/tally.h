/* A sum in floating point that says what exact arithmetic on decimals will find. It carries a bound on its
 * error (Higham, "Accuracy and Stability of Numerical Algorithms", section 3.3), and the number of decimal
 * places of the exact sum. If the error is well below the last of those places, rounding gives the exact sum,
 * and that tells a true 0 from a residue. */
#ifndef MBQP_PROOF_TALLY_H
#define MBQP_PROOF_TALLY_H

#include "base/minmax.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>

/* MOST_PLACES is the last power of ten that a double holds exactly. */
enum { MOST_PLACES = 22, UNKNOWN_PLACES = 100 };

/* The exact sum is within 2·error of the value. `{0}` is 0. */
typedef struct {
    double value, error;
    int places;
} Tally;

/* The term is a product of at most four numbers, each the double nearest to its decimal. Underflow is far
 * below any margin. */
static inline void tally_add(Tally *sum, double term, int places)
{
    if (term == 0) return;
    sum->value += term;
    sum->error += DBL_EPSILON * (2 * fabs(term) + fabs(sum->value));
    sum->places = larger_int(sum->places, places);
}

/* sum += factor·other, for a factor that has so many places. */
static inline void tally_add_multiple(Tally *sum, double factor, int places, Tally other)
{
    if (factor == 0) return;
    tally_add(sum, factor * other.value, places + other.places);
    sum->error += fabs(factor) * other.error;
    if (other.error > 0) sum->places = larger_int(sum->places, places + other.places);
}

static inline double tally_floor(Tally sum)
{
    return sum.value - 2 * sum.error;
}

static inline double tally_ceiling(Tally sum)
{
    return sum.value + 2 * sum.error;
}

/* Rounds the sum to its exact value, if that can be told. An exact 0 then has no error. */
Tally tally_settled(Tally sum);

/* The places of a number from the model. Only a short binary fraction is taken at its word, since a file may
 * have said 0.10000000000000001 for the double 0.1. */
static inline int places_of_datum(double value)
{
    if (!(fabs(value) < 0x1p40)) return UNKNOWN_PLACES;
    for (int places = 0; places <= 4; places++, value *= 2)
        if (value == (double)(long long)value) return places;
    return UNKNOWN_PLACES;
}

/* The places of the decimal that is written for a double; unknown if it has more than 15 digits. */
int places_of_decimal(double value);

/* 10 to a power from 0 to MOST_PLACES. */
double power_of_ten(int power);

/* The nearest decimal with so many places, which may be fewer than 0, and with at most 15 digits. */
double round_to_places(double value, int places);

/* The places at which a value that is not 0 has so many digits. */
static inline int places_for_digits(double value, int digits)
{
    return digits - 1 - (int)floor(log10(clamp(fabs(value), DBL_MIN, DBL_MAX)));
}

#endif
