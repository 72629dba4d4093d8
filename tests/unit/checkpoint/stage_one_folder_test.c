#include "checkpoint/stage_one_folder.h"

#include "scratch.h"

TestSuite(stage_one_folder, .init = scratch_enter, .fini = scratch_leave);

#define KEPT "t.csv.stage1/M127.pm1"

static bool save(const char *table, uint64_t b1, unsigned long value, struct failure *failure)
{
    mpz_t power;
    mpz_init_set_ui(power, value);
    bool saved = stage_one_save(&(struct checkpoint_writer){.table = table}, table,
                                modulus_mersenne(127), b1, power, failure);
    mpz_clear(power);
    return saved;
}

static void keep(const char *table, uint64_t b1, unsigned long value)
{
    struct failure failure;
    cr_assert(save(table, b1, value, &failure), "%s", failure.message);
}

static struct failure warning;

/* Whether t.csv gives this B1 and this power. With none to give, it must leave the power alone. */
static bool recalls(uint64_t most_b1, uint64_t b1, unsigned long value)
{
    mpz_t power;
    mpz_init(power);
    bool same = stage_one_load("t.csv", modulus_mersenne(127), most_b1, power, &warning) == b1 &&
                mpz_cmp_ui(power, value) == 0;
    mpz_clear(power);
    return same;
}

/* Spelt out from docs/checkpoints.md, with a checksum from zlib. */
static const char documented[] = "llsweep checkpoint 1\nnumber M127\ntest pm1\npass 0\n"
                                 "settings stage 1\niteration 0\ntotal 0\nerrors 0\n"
                                 "max_roundoff 0\nseconds 0\ncounters 1000\nresidue_bytes 8\n\n"
                                 "\x01\x02\x03\0\0\0\0\0"
                                 "\ncrc32 CECDA60E\n";

Test(stage_one_folder, the_bytes_are_as_documented)
{
    keep("t.csv", 1000, 0x030201);
    const struct buffer *bytes = scratch_read(KEPT);
    cr_assert_eq(bytes->length, sizeof documented - 1, "%s", bytes->text);
    cr_assert_arr_eq(bytes->text, documented, bytes->length);
    cr_assert_not(scratch_exists("t.csv.checkpoints/M127"));
}

Test(stage_one_folder, only_a_b1_within_the_bound_is_recalled)
{
    cr_assert(recalls(1000, 0, 0) && warning.message[0] == '\0');
    keep("t.csv", 1000, 5);
    cr_assert(recalls(1000, 1000, 5) && recalls(1001, 1000, 5));
    cr_assert(recalls(999, 0, 0) && warning.message[0] == '\0');
}

Test(stage_one_folder, a_lower_b1_never_replaces_a_higher)
{
    keep("t.csv", 1000, 5);
    keep("t.csv", 999, 6);
    cr_assert(recalls(5000, 1000, 5));
    keep("t.csv", 1001, 7);
    cr_assert(recalls(5000, 1001, 7));
}

Test(stage_one_folder, any_damage_gives_a_warning_and_the_file_is_replaced)
{
    keep("t.csv", 1000, 5);
    for (size_t i = 0; i < sizeof documented - 1; i++) {
        char damaged[sizeof documented];
        memcpy(damaged, documented, sizeof damaged);
        damaged[i] ^= 1;
        scratch_write(KEPT, damaged, sizeof damaged - 1);
        cr_assert(recalls(UINT64_MAX, 0, 0), "byte %zu", i);
        assert_contains(warning.message, KEPT);
        scratch_write(KEPT, documented, i);
        cr_assert(recalls(UINT64_MAX, 0, 0), "%zu bytes", i);
        assert_contains(warning.message, KEPT);
    }
    keep("t.csv", 10, 6);
    cr_assert(recalls(1000, 10, 6));
}

/* It would make every prime a factor. */
Test(stage_one_folder, a_power_of_zero_is_passed_over)
{
    keep("t.csv", 1000, 0);
    cr_assert(recalls(1000, 0, 0));
    assert_contains(warning.message, "impossible");
}

Test(stage_one_folder, a_full_disk_leaves_the_earlier_file)
{
    struct failure failure;
    keep("t.csv", 1000, 5);
    scratch_limit_files(100);
    cr_assert_not(save("t.csv", 2000, 6, &failure));
    scratch_limit_files(0);
    cr_assert_eq(failure.status, STATUS_FAILED);
    assert_contains(failure.message, KEPT);
    cr_assert(recalls(2000, 1000, 5));
}

Test(stage_one_folder, gathering_takes_the_highest_b1)
{
    struct failure failure;
    uint64_t count = 0;
    keep("a.csv", 2000, 5);
    keep("b.csv", 1000, 6);
    keep("c.csv", 3000, 7);
    cr_assert(stage_one_gather("none.csv", "t.csv", &count, &failure));
    cr_assert_not(scratch_exists("t.csv.stage1"));
    cr_assert(stage_one_gather("a.csv", "t.csv", &count, &failure));
    cr_assert(stage_one_gather("b.csv", "t.csv", &count, &failure));
    cr_assert(count == 1 && recalls(5000, 2000, 5));
    cr_assert(stage_one_gather("c.csv", "t.csv", &count, &failure));
    cr_assert(count == 2 && recalls(5000, 3000, 7));

    /* The two tables share the file, but a later one is only for the table that gets it. */
    keep("c.csv", 4000, 8);
    cr_assert(recalls(5000, 3000, 7));
}
