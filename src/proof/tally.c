#include "proof/tally.h"

#include <assert.h>

double power_of_ten(int power)
{
    static const double powers[MOST_PLACES + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                   1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                   1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    assert(0 <= power && power <= MOST_PLACES);
    return powers[power];
}

Tally tally_settled(Tally sum)
{
    if (sum.error == 0 || sum.places > MOST_PLACES) return sum;
    double scale = power_of_ten(sum.places);
    if (!(sum.error * scale < 0.1)) return sum;
    double value = rint(sum.value * scale) / scale;
    return (Tally){value, DBL_EPSILON / 4 * fabs(value), value == 0 ? 0 : sum.places};
}

/* A quotient of two exact doubles is rounded correctly, so it is the double nearest to the decimal. */
double round_to_places(double value, int places)
{
    if (places > MOST_PLACES || !(fabs(value) * power_of_ten(larger_int(places, 0)) < 1e15))
        places = smaller_int(places, places_for_digits(value, DBL_DIG));
    if (places > MOST_PLACES || places < -MOST_PLACES) return value;
    double scale = power_of_ten(places < 0 ? -places : places);
    return (places < 0 ? rint(value / scale) * scale : rint(value * scale) / scale) + 0.0;
}

int places_of_decimal(double value)
{
    for (int places = 0; places <= MOST_PLACES; places++) {
        double scale = power_of_ten(places), whole = rint(value * scale);
        if (!(fabs(whole) < 1e15)) break;
        if (whole / scale == value) return places;
    }
    return UNKNOWN_PLACES;
}
