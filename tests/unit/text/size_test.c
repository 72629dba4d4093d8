#include "text/size.h"

#include "base/memory.h"
#include "scratch.h"

Test(size, units_are_powers_of_1024_in_any_spelling)
{
    static const struct {
        const char *text;
        size_t bytes;
    } cases[] = {
        {"64M", 67108864},    {"64m", 67108864},    {"8G", 8589934592},   {"1.5G", 1610612736},
        {"512MB", 536870912}, {"2GiB", 2147483648}, {"2gib", 2147483648}, {"1T", 1099511627776},
        {"100K", 102400},     {".5g", 536870912},   {"64 MB", 67108864},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct failure failure;
        size_t bytes = 0;
        cr_assert(size_parse("--memory", cases[i].text, &bytes, &failure), "%s", failure.message);
        cr_expect_eq(bytes, cases[i].bytes, "%s", cases[i].text);
    }
}

Test(size, a_refusal_shows_the_spelling)
{
    static const char *const junk[] = {"",     "0",    "0M",   "-1G",  "+1G",  "G",      "1.G",
                                       "1,5G", "1e3M", "0x1G", "infG", "8GG",  "8Gi",    "8B",
                                       "8P",   "1G ",  " 1G",  "1G2M", "lots", "0.0001K"};
    struct failure failure;
    size_t bytes = 7;
    for (size_t i = 0; i < COUNT_OF(junk); i++) {
        cr_assert_not(size_parse("--memory", junk[i], &bytes, &failure), "'%s'", junk[i]);
        cr_assert_eq(failure.status, STATUS_USAGE);
        assert_contains(failure.message, "--memory takes a size above 0, such as 64M");
    }
    cr_assert_not(size_parse("--memory", "1000", &bytes, &failure));
    assert_contains(failure.message, "--memory 1000 needs a unit, as in 1000M or 1000G");
    cr_assert_not(size_parse("--memory", "99999999999T", &bytes, &failure));
    assert_contains(failure.message, "too large");
    cr_assert_eq(bytes, 7);
}

/* Advice to give so much must be enough. */
Test(size, formatting_rounds_up)
{
    cr_expect_str_eq(size_format(1).text, "1K");
    cr_expect_str_eq(size_format(1048575).text, "1M");
    cr_expect_str_eq(size_format(1048577).text, "2M");
    cr_expect_str_eq(size_format(1610612736).text, "1536M");
    cr_expect_str_eq(size_format(8589934592).text, "8G");
    cr_expect_str_eq(size_format(1099511627776).text, "1T");
}
