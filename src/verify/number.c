/* Schoolbook arithmetic in base 10⁹. Every sum and product goes through tally_add and tally_value. */
#include "number.h"

enum { BASE = 1000000000, BASE_DIGITS = 9, MOST_LIMBS = MOST_PLACES / BASE_DIGITS };

static const uint32_t small_limbs[] = {1, 2, BASE / 2};
static const uint32_t power_of_ten[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000};

const Number ZERO = {0}, INFINITE = {.sign = 1, .infinite = true};
const Number ONE = {&small_limbs[0], 0, 1, 1, false}, TWO = {&small_limbs[1], 0, 1, 1, false};
const Number HALF = {&small_limbs[2], -1, 1, 1, false};

/* Every number is made here, which drops the zeros at both ends. */
static Number from_limbs(int sign, const uint32_t *limb, int size, int exponent) {
    while (size > 0 && limb[size - 1] == 0) size--;
    if (size == 0) return ZERO;
    for (; limb[0] == 0; limb++, size--) exponent++;
    if (exponent < -MOST_LIMBS || exponent + size > MOST_LIMBS)
        MALFORMED("a computed number has more than the limit of %d places", MOST_PLACES);
    return (Number){limb, (int16_t)exponent, (int16_t)size, (int16_t)sign, false};
}

/* Makes room for the cells from `low` up to `high`, and a few more, since later terms will be alike. */
static void widen(Tally *tally, int low, int high) {
    Tally old = *tally;
    if (old.cell && old.exponent < low) low = old.exponent;
    if (old.cell && old.exponent + old.size > high) high = old.exponent + old.size;
    tally->exponent = low - 1;
    tally->size = high - low + 2;
    tally->cell = scratch_zeros((size_t)tally->size * sizeof(int64_t));
    for (int t = 0; t < old.size; t++) tally->cell[old.exponent - tally->exponent + t] = old.cell[t];
}

/* The product of two limbs is below 10¹⁸, and goes to two cells. Each limb of a so adds less than 2·10⁹ to a cell,
 * and while the load is at most 10⁹, neither a cell nor a carry can overflow. */
void tally_add(Tally *tally, Number a, Number b) {
    if (a.infinite || b.infinite) REJECT("an infinite number is used in a sum");
    int64_t sign = a.sign * b.sign;
    if (sign == 0) return;
    if ((tally->load += a.size) > BASE) MALFORMED("a sum has more than the limit of %d parts", BASE);
    int low = a.exponent + b.exponent, high = low + a.size + b.size;
    if (low < tally->exponent || high > tally->exponent + tally->size) widen(tally, low, high);
    int64_t *cell = tally->cell + (low - tally->exponent);
    for (int s = 0; s < a.size; s++)
        for (int t = 0; t < b.size; t++) {
            uint64_t product = (uint64_t)a.limb[s] * b.limb[t];
            cell[s + t] += sign * (int64_t)(product % BASE);
            cell[s + t + 1] += sign * (int64_t)(product / BASE);
        }
}

/* Carries through sign · tally. A borrow that is left at the top shows that the sign is the other one. */
Number tally_value(const Tally *tally) {
    int first = 0, end = tally->size;
    while (end > 0 && tally->cell[end - 1] == 0) end--;
    if (end == 0) return ZERO;
    while (tally->cell[first] == 0) first++;
    uint32_t *limb = scratch_take((size_t)(end - first + 2) * sizeof *limb);
    for (int sign = tally->cell[end - 1] > 0 ? 1 : -1;; sign = -sign) {
        int64_t carry = 0;
        int size = 0;
        for (int t = first; t < end || carry > 0; t++) {
            int64_t value = carry + (t < end ? sign * tally->cell[t] : 0);
            carry = value / BASE - (value % BASE < 0);
            limb[size++] = (uint32_t)(value - carry * BASE);
        }
        if (carry == 0) return from_limbs(sign, limb, size, tally->exponent + first);
    }
}

Number add(Number a, Number b) {
    if (b.sign == 0 || (a.infinite && !b.infinite)) return a;
    if (a.sign == 0 || (b.infinite && !a.infinite)) return b;
    Tally sum = {0};
    tally_add(&sum, a, ONE);
    tally_add(&sum, b, ONE);
    return tally_value(&sum);
}

Number subtract(Number a, Number b) { return add(a, negated(b)); }

static bool is_unit(Number a) { return a.size == 1 && a.exponent == 0 && a.limb[0] == 1; }

Number multiply(Number a, Number b) {
    if (a.sign == 0 || b.sign == 0) return ZERO;
    if (a.infinite || is_unit(b)) return b.sign > 0 ? a : negated(a);
    if (b.infinite || is_unit(a)) return a.sign > 0 ? b : negated(b);
    Tally product = {0};
    tally_add(&product, a, b);
    return tally_value(&product);
}

static int order(int64_t a, int64_t b) { return (a > b) - (a < b); }

int compare(Number a, Number b) {
    if (a.sign != b.sign) return order(a.sign, b.sign);
    if (a.infinite || b.infinite) return a.sign * order(a.infinite, b.infinite);
    int by_size = order(a.exponent + a.size, b.exponent + b.size);
    for (int t = 1; by_size == 0 && t <= a.size && t <= b.size; t++)
        by_size = order(a.limb[a.size - t], b.limb[b.size - t]);
    return a.sign * (by_size ? by_size : order(a.size, b.size));
}

Number larger(Number a, Number b) { return compare(a, b) >= 0 ? a : b; }

Number smaller(Number a, Number b) { return compare(a, b) <= 0 ? a : b; }

Number rounded_down(Number a) {
    if (is_whole(a)) return a;
    int size = a.size + a.exponent;
    Number cut = size > 0 ? from_limbs(a.sign, a.limb - a.exponent, size, 0) : ZERO;
    return a.sign > 0 ? cut : subtract(cut, ONE);
}

/* Long division in two places of 12 digits, which floating point guesses. The second errs upwards, and the exact
 * remainder a − q·b confirms that. */
Number quotient_above(Number a, Number b) {
    Number quotient = ZERO, remainder = a;
    for (int place = 0; place < 2 && remainder.sign != 0; place++) {
        int above = magnitude(remainder), below = magnitude(b);
        double guess = approximate(remainder, above - 12) / approximate(b, below);
        Number part = number_of((int64_t)(guess + 0.5 * remainder.sign) + place, above - below - 12);
        quotient = add(quotient, part);
        remainder = subtract(remainder, multiply(part, b));
    }
    return remainder.sign <= 0 ? quotient : INFINITE;
}

/* power = 9·(the result) + shift, with a shift from 0 to 8. */
static int split_power(int power, int *shift) {
    *shift = (power % BASE_DIGITS + BASE_DIGITS) % BASE_DIGITS;
    return (power - *shift) / BASE_DIGITS;
}

Number number_of(int64_t whole, int power) {
    int shift, exponent = split_power(power, &shift), size = 0;
    uint32_t *limb = scratch_take(4 * sizeof *limb);
    uint64_t rest = whole < 0 ? -(uint64_t)whole : (uint64_t)whole;
    for (uint64_t carry = 0; rest > 0 || carry > 0; rest /= BASE, carry /= BASE) {
        carry += rest % BASE * power_of_ten[shift];
        limb[size++] = (uint32_t)(carry % BASE);
    }
    return from_limbs(whole < 0 ? -1 : 1, limb, size, exponent);
}

/* Reads "e-07", if that is what stands here. */
static const char *scan_exponent(const char *text, int *power) {
    if (*text != 'e' && *text != 'E') return text;
    const char *c = text + 1 + (text[1] == '-' || text[1] == '+');
    if (!is_digit(*c)) return text;
    for (; is_digit(*c); c++)
        if ((*power = 10 * *power + (*c - '0')) > MOST_EXPONENT)
            MALFORMED("an exponent is beyond the limit of %d", MOST_EXPONENT);
    if (text[1] == '-') *power = -*power;
    return c;
}

const char *number_scan(const char *text, Number *number) {
    const char *start = text + (*text == '-' || *text == '+'), *c = start;
    while (is_digit(*c)) c++;
    const char *point = *c == '.' ? c++ : NULL;
    while (is_digit(*c)) c++;
    ptrdiff_t digits = c - start - (point != NULL);
    if (digits == 0) return NULL;
    if (digits > MOST_DIGITS) MALFORMED("a number has more than the limit of %d digits", MOST_DIGITS);
    int power = 0, place, size = 0;
    const char *end = scan_exponent(c, &power);
    int exponent = split_power(power - (point ? (int)(c - point - 1) : 0), &place);
    uint32_t *limb = scratch_take((size_t)(digits / BASE_DIGITS + 2) * sizeof *limb), value = 0;
    while (c > start) { /* from the last digit to the first */
        if (--c == point) continue;
        value += (uint32_t)(*c - '0') * power_of_ten[place];
        if (++place < BASE_DIGITS) continue;
        limb[size++] = value;
        value = 0, place = 0;
    }
    limb[size++] = value;
    *number = from_limbs(*text == '-' ? -1 : 1, limb, size, exponent);
    return end;
}

Number number_keep(Number a) {
    if (a.size > 0) a.limb = memcpy(allocate((size_t)a.size, sizeof *a.limb), a.limb, (size_t)a.size * sizeof *a.limb);
    return a;
}

void number_release(Number kept) { release((void *)kept.limb); }

int magnitude(Number a) {
    int place = BASE_DIGITS - 1;
    while (a.limb[a.size - 1] < power_of_ten[place]) place--;
    return BASE_DIGITS * (a.exponent + a.size - 1) + place;
}

double approximate(Number a, int power) {
    if (a.sign == 0) return 0;
    double value = 0, scale = 1, square = 10;
    int t = a.size;
    while (t > 0 && t > a.size - 3) value = value * BASE + a.limb[--t];
    int shift = BASE_DIGITS * (a.exponent + t) - power;
    for (int bits = shift < 0 ? -shift : shift; bits > 0; bits /= 2, square *= square)
        if (bits % 2) scale *= square;
    return a.sign * (shift < 0 ? value / scale : value * scale);
}

/* The digit of 10^place, which is not above the first one. */
static char digit_at(Number a, int place) {
    int shift, t = split_power(place, &shift) - a.exponent;
    return (char)('0' + (t < 0 || t >= a.size ? 0 : a.limb[t] / power_of_ten[shift] % 10));
}

const char *number_text(Number a, int digits) {
    if (a.sign == 0 || a.infinite) return a.sign == 0 ? "0" : a.sign > 0 ? "infinity" : "-infinity";
    int first = magnitude(a), last = first - digits + 1;
    while (digit_at(a, last) == '0') last++;
    int units = first < -4 || first > 20 ? first : 0; /* the place that the point follows */
    char *text = scratch_take((size_t)digits + 40), *c = text;
    if (a.sign < 0) *c++ = '-';
    for (int place = first > units ? first : units; place >= last || place >= units; place--) {
        if (place == units - 1) *c++ = '.';
        *c++ = (char)(place < last ? '0' : digit_at(a, place));
    }
    *c = '\0';
    if (units != 0) snprintf(c, 12, "e%d", units);
    return text;
}
