/* Numbers as text, against the C library in the C locale. */
#include "base/number.h"
#include "io/files.h"

#include <locale.h>

static void assert_parses_like_strtod(const char *text)
{
    double value = NAN;
    if (!number_parse_extended(span_of(text), &value) || value != strtod(text, NULL))
        ck_abort_msg("%s became %.17g", text, value);
}

START_TEST(random_decimals_are_rounded_correctly)
{
    Random random = {1};
    for (int trial = 0; trial < 100000; trial++) {
        char text[64];
        int digits = random_between(&random, 1, 24);
        int point = random_below(&random, digits + 1);
        int length = 0;
        for (int k = 0; k < digits; k++) {
            if (k == point) text[length++] = '.';
            text[length++] = (char)('0' + random_below(&random, 10));
        }
        int range = trial % 4 == 0 ? 330 : 6;
        snprintf(text + length, sizeof text - (size_t)length, "e%d", random_between(&random, -range, range));
        assert_parses_like_strtod(text);
    }
}

START_TEST(ties_and_extremes_are_rounded_correctly)
{
    const char *texts[] = {"9007199254740993",
                           "9007199254740995",
                           "4503599627370496.5",
                           "4503599627370497.5",
                           "4503599627370496.501",
                           "1e23",
                           "2.2250738585072011e-308",
                           "4.9e-324",
                           "2e-324",
                           "1.7976931348623157e308",
                           "1.79769313486232E+308",
                           "1e99999999999999999999",
                           "0e999999",
                           "-.5",
                           "+5.",
                           "0000000000000000000000001"};
    for (int k = 0; k < COUNT(texts); k++) assert_parses_like_strtod(texts[k]);
    char tie_broken_late[1100];
    snprintf(tie_broken_late, sizeof tie_broken_late, "9007199254740993.%01000d", 1);
    assert_parses_like_strtod(tie_broken_late);
}

START_TEST(only_numbers_are_numbers)
{
    const char *texts[] = {"", "-", ".", "e5", "1e", "1,5", "0x10", "nan", "inf", "1e999", "1 ", "--1"};
    double value = 0;
    for (int k = 0; k < COUNT(texts); k++)
        ck_assert_msg(!number_parse(span_of(texts[k]), &value), "%s", texts[k]);
    ck_assert(!number_parse_extended(span_of("NaN"), &value));
    ck_assert(number_parse_extended(span_of("-Infinity"), &value) && value == -INFINITY);
    ck_assert(number_parse(span_of("1.5D+2"), &value) && value == 150);
    ck_assert(number_scan(span_of("inflow"), &value) == 0);
    ck_assert(number_scan(span_of("2ex"), &value) == 1 && value == 2);
    ck_assert(number_scan((Span){"1234", 2}, &value) == 2 && value == 12);
    long long whole = 0;
    ck_assert(number_parse_integer(span_of("-42"), &whole) && whole == -42);
    ck_assert(!number_parse_integer(span_of("9223372036854775808"), &whole));
}

START_TEST(formatted_numbers_read_back)
{
    Random random = {2};
    for (int trial = 0; trial < 20000; trial++) {
        double value =
            ldexp(random_uniform(&random) - 0.5, random_between(&random, -1070, 1020) / (1 + trial % 50));
        if (strtod(number_format(value).text, NULL) != value) ck_abort_msg("%.17g", value);
    }
}

/* In a locale with a decimal comma too, where one is installed. */
START_TEST(formats_are_short_in_any_locale)
{
    if (_i == 1) setlocale(LC_ALL, "de_DE.UTF-8");
    const struct {
        NumberText actual;
        const char *expected;
    } cases[] = {{number_format(0.1), "0.1"},
                 {number_format(-0.0), "0"},
                 {number_format(-1200), "-1200"},
                 {number_format(0.1 + 0.2), "0.30000000000000004"},
                 {number_format(1e30), "1e+30"},
                 {number_format(5e-324), "5e-324"},
                 {number_format(-INFINITY), "-inf"},
                 {number_format(NAN), "nan"},
                 {number_format_digits(2.0 / 3, 3), "0.667"},
                 {number_format_fixed(-2.5, 2), "-2.50"},
                 {number_format_fixed(-0.001, 1), "0.0"},
                 {number_format_fixed(1e30, 1), "1e+30"}};
    for (int k = 0; k < COUNT(cases); k++) ck_assert_str_eq(cases[k].actual.text, cases[k].expected);
    double value = 0;
    ck_assert(number_parse(span_of("1.25e-100"), &value) && value == 1.25e-100);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, random_decimals_are_rounded_correctly);
    tcase_add_test(tests, ties_and_extremes_are_rounded_correctly);
    tcase_add_test(tests, only_numbers_are_numbers);
    tcase_add_test(tests, formatted_numbers_read_back);
    tcase_add_loop_test(tests, formats_are_short_in_any_locale, 0, 2);
}
