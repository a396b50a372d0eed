#include "support/support.h"

#include "base/effort.h"
#include "model/elite.h"

/* The example of docs/tour/auto.md: without success, work goes by the base weights. */
START_TEST(work_goes_by_weight_and_then_by_success)
{
    Effort effort = {0};
    for (int s = 0; s < 2; s++) effort.strategies[effort_add(&effort, s == 0 ? 1 : 0.25)].promise = 0;
    const int expected[] = {0, 1, 0, 0, 0, 0, 1};
    for (int turn = 0; turn < 7; turn++) {
        ck_assert_int_eq(effort_next(&effort), expected[turn]);
        effort_record(&effort, expected[turn], 1, OUTCOME_POOR);
    }
    for (int turn = 0; turn < 1000; turn++) {
        int next = effort_next(&effort);
        effort_record(&effort, next, 1, next == 1 ? OUTCOME_RECORD : OUTCOME_POOR);
    }
    assert_close(effort.strategies[1].spent / effort.spent, 1.75 / 2.75, 0.02);
    effort.strategies[0].base = effort.strategies[1].base = 0;
    ck_assert_int_eq(effort_next(&effort), -1);
}
END_TEST

START_TEST(a_newcomer_to_the_pool_competes_with_its_near_twin)
{
    enum { N = 40 };
    Model model = random_model(&(Random){1}, (Shape){.binaries = N});
    Elite elite;
    assert_ok(elite_open(&elite, &model, &model.arena));
    double even[N], odd[N];
    for (int j = 0; j < N; j++) odd[j] = 1 - (even[j] = j % 2);
    ck_assert(elite_add(&elite, even, 5) && elite_add(&elite, odd, 7));
    odd[0] = 1 - odd[0];
    ck_assert(!elite_add(&elite, odd, 8) && elite_add(&elite, odd, 3));
    ck_assert(elite.count == 2 && elite.objective[0] == 3 && elite.objective[1] == 5);
    ck_assert_mem_eq(elite.x[0], odd, sizeof odd);
    model_free(&model);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, work_goes_by_weight_and_then_by_success);
    tcase_add_test(tests, a_newcomer_to_the_pool_competes_with_its_near_twin);
}
