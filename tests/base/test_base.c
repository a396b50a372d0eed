#include "support/support.h"

#include "base/sort.h"

START_TEST(meter_refuses_what_would_pass_the_limit)
{
    Meter meter = {.limit = 1000};
    Arena arena = {.meter = &meter};
    char *first = NEW(&arena, char, 600);
    ck_assert_ptr_nonnull(first);
    ck_assert_ptr_null(NEW(&arena, char, 600));
    ck_assert(arena.failed && meter.refused);
    arena_release(&arena, first);
    ck_assert_ptr_nonnull(NEW(&arena, char, 1000));
    arena_free(&arena);
    ck_assert_uint_eq(meter_room(&meter), 1000);
}
END_TEST

START_TEST(an_array_survives_growing_and_failing_to_grow)
{
    Meter meter = {.limit = 10000};
    Arena arena = {.meter = &meter};
    int *squares = NULL, capacity = 0, count = 0;
    for (; RESERVE(&arena, squares, capacity, count + 1); count++) squares[count] = count * count;
    ck_assert_int_gt(count, 500);
    for (int k = 0; k < count; k++) ck_assert_int_eq(squares[k], k * k);
    arena_free(&arena);
}
END_TEST

START_TEST(a_part_of_a_budget_ends_first_and_draws_on_the_whole)
{
    atomic_bool stop = false;
    Account account = {.stop = &stop, .repeatable = true};
    Budget all = budget_unlimited(&account);
    Budget whole = budget_seconds(&all, 1);
    Budget part = budget_share(&whole, 0.25);
    budget_charge(&part, 0.25 * TICKS_PER_SECOND);
    ck_assert(budget_exhausted(&part) && !budget_exhausted(&whole));
    assert_close(budget_ticks_left(&whole), 0.75 * TICKS_PER_SECOND, 0);
    stop = true;
    ck_assert(budget_exhausted(&all));
}
END_TEST

START_TEST(sorting_breaks_ties_by_index)
{
    double key[] = {2, 1, 2, 0, 1};
    int items[] = {4, 3, 2, 1, 0}, expected[] = {3, 1, 4, 0, 2};
    sort_by_key(items, 5, key);
    ck_assert_mem_eq(items, expected, sizeof items);
}
END_TEST

START_TEST(random_bits_are_the_published_splitmix64_sequence)
{
    Random random = {1234567};
    ck_assert_uint_eq(random_bits(&random), 6457827717110365317U);
    ck_assert_uint_eq(random_bits(&random), 3203168211198807973U);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, meter_refuses_what_would_pass_the_limit);
    tcase_add_test(tests, an_array_survives_growing_and_failing_to_grow);
    tcase_add_test(tests, a_part_of_a_budget_ends_first_and_draws_on_the_whole);
    tcase_add_test(tests, sorting_breaks_ties_by_index);
    tcase_add_test(tests, random_bits_are_the_published_splitmix64_sequence);
}
