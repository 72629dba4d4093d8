#include "cluster/stress/grades.h"

#include "base/compare.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A rank is slow below this fraction of the usual speed. Healthy cores of one kind differ by far
 * less, even where some share their memory with more ranks. */
#define SLOW_BELOW 0.67

/* Sorts the values, and returns the median of those above 0. Of two in the middle it takes the
 * greater, so that one of only two ranks can be found slow. */
static double median(double *values, unsigned count)
{
    qsort(values, count, sizeof *values, compare_doubles);
    unsigned first = 0;
    while (first < count && values[first] <= 0)
        first++;
    return first < count ? values[(first + count) / 2] : 0;
}

static double rate(const struct grade *grade, enum burn_in_size size)
{
    return grade->result.seconds[size] > 0 ? grade->result.work[size] / grade->result.seconds[size]
                                           : 0;
}

double grade_squaring_seconds(const struct grade *grade, enum burn_in_size size)
{
    return rate(grade, size) > 0 ? burn_in_weight(grade->result.exponents[size]) / rate(grade, size)
                                 : 0;
}

/* The geometric mean over the sizes at which it finished some work. */
static double relative_speed(const struct grade *grade, const double *median_rates)
{
    double sum = 0;
    unsigned sizes = 0;
    for (enum burn_in_size size = 0; size < BURN_IN_SIZES; size++) {
        if (rate(grade, size) > 0) {
            sum += log(rate(grade, size) / median_rates[size]);
            sizes++;
        }
    }
    return sizes > 0 ? exp(sum / sizes) : 0;
}

static bool are_alike(const struct rank_info *a, const struct rank_info *b)
{
    return a->isa == b->isa && a->cache_bytes == b->cache_bytes &&
           a->shares_core == b->shares_core && strcmp(a->processor, b->processor) == 0;
}

static void find_the_slow(struct grade *grades, unsigned count, double *values)
{
    bool *compared = memory_allocate(count, sizeof *compared);
    for (unsigned first = 0; first < count; first++) {
        if (compared[first])
            continue;
        for (unsigned i = 0; i < count; i++)
            values[i] = are_alike(grades[first].info, grades[i].info) ? grades[i].speed : 0;
        double usual = median(values, count);
        for (unsigned i = first; i < count; i++) {
            if (are_alike(grades[first].info, grades[i].info)) {
                grades[i].slow = grades[i].speed < SLOW_BELOW * usual;
                compared[i] = true;
            }
        }
    }
    free(compared);
}

void grades_assign(struct grade *grades, unsigned count)
{
    double *values = memory_allocate(count, sizeof *values);
    double median_rates[BURN_IN_SIZES];
    for (enum burn_in_size size = 0; size < BURN_IN_SIZES; size++) {
        for (unsigned i = 0; i < count; i++)
            values[i] = rate(&grades[i], size);
        median_rates[size] = median(values, count);
    }
    for (unsigned i = 0; i < count; i++)
        values[i] = grades[i].speed = relative_speed(&grades[i], median_rates);
    double middle = median(values, count);
    for (unsigned i = 0; i < count && middle > 0; i++)
        grades[i].speed /= middle;
    find_the_slow(grades, count, values);
    free(values);
}
