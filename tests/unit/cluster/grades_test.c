#include "cluster/stress/grades.h"

#include <criterion/criterion.h>

/* A rank that works so many times as fast as some unit, at each size. */
static struct grade graded(const struct rank_info *info, double l2, double l3, double memory)
{
    return (struct grade){info, .reported = true,
                          .result = {.work = {9 * l2, 5 * l3, memory}, .seconds = {1, 1, 1}}};
}

Test(grades, speed_is_a_multiple_of_the_median_and_slowness_is_among_the_like)
{
    const struct rank_info fresh = {.processor = "new"}, aged = {.processor = "old"};
    struct grade grades[] = {
        graded(&fresh, 4, 4, 4),   graded(&fresh, 4, 4, 4), graded(&fresh, 4, 4, 4),
        graded(&fresh, 4, 4, 0.5), graded(&aged, 1, 1, 1),  graded(&aged, 1, 1, 1),
        graded(&fresh, 8, 8, 8),
    };
    const double speeds[] = {1, 1, 1, 0.5, 0.25, 0.25, 2};
    grades_assign(grades, 7);
    for (unsigned i = 0; i < 7; i++) {
        cr_assert_float_eq(grades[i].speed, speeds[i], 1e-9, "rank %u", i);
        cr_assert_eq(grades[i].slow, i == 3, "rank %u", i);
    }
}

Test(grades, a_rank_without_results_does_not_move_the_median)
{
    const struct rank_info info = {0};
    struct grade grades[] = {
        {.info = &info}, {.info = &info}, graded(&info, 3, 3, 3), graded(&info, 1, 1, 1)};
    grades_assign(grades, 4);
    cr_assert(grades[0].speed == 0 && !grades[2].slow && grades[3].slow);
    cr_assert_float_eq(grades[2].speed, 1, 1e-9);
}

Test(grades, a_squaring_has_its_own_time_however_slow_all_ranks_are)
{
    struct grade grade = {.result.exponents = {0, 1 << 20, 0}};
    grade.result.work[BURN_IN_L3] = 500 * burn_in_weight(1 << 20);
    grade.result.seconds[BURN_IN_L3] = 2;
    cr_assert_float_eq(grade_squaring_seconds(&grade, BURN_IN_L3), 0.004, 1e-12);
    cr_assert_eq(grade_squaring_seconds(&grade, BURN_IN_MEMORY), 0);
}
