#include "checkpoint/checkpoint.h"

#include "base/crc32.h"
#include "checkpoint/checkpoint_format.h"
#include "primality/test_loop.h"
#include "scratch.h"

#include <unistd.h>

TestSuite(checkpoint, .init = scratch_enter, .fini = scratch_leave);

/* The last part is the CRC-32 of "start=4". */
#define SAVED "t.csv.checkpoints/M127/ll-0-AD9F1072"

static struct checkpoint_writer writer = {.table = "t.csv"};

static void snapshot_of_127(struct snapshot *snapshot)
{
    snapshot_init(snapshot);
    snapshot->number = modulus_mersenne(127);
    snapshot->settings = "start=4";
}

static bool save(uint64_t done, struct failure *failure)
{
    struct snapshot snapshot;
    snapshot_of_127(&snapshot);
    snapshot.done = done;
    snapshot.residue_count = 1;
    mpz_set_ui(snapshot.residues[0], done);
    bool saved = checkpoint_save(&writer, &snapshot, failure);
    snapshot_clear(&snapshot);
    return saved;
}

/* How far the saved work is, or 0 if there is none. */
static uint64_t load(unsigned age, struct failure *warning)
{
    struct snapshot snapshot;
    snapshot_of_127(&snapshot);
    uint64_t done = checkpoint_load("t.csv", &snapshot, age, warning) ? snapshot.done : 0;
    cr_assert(mpz_cmp_ui(snapshot.residues[0], done) == 0);
    snapshot_clear(&snapshot);
    return done;
}

Test(checkpoint, the_checksum_is_the_standard_one)
{
    cr_assert(crc32_of(BYTES("123456789")) == 0xCBF43926);
    cr_assert(crc32_of(BYTES("The quick brown fox jumps over the lazy dog")) == 0x414FA339);
}

/* Spelt out from docs/checkpoints.md, with a checksum from zlib. */
static const char format_1[] = "llsweep checkpoint 1\nnumber M127\ntest ll\npass 0\n"
                               "settings start=4\niteration 60\ntotal 125\nerrors 2\n"
                               "max_roundoff 0.25\nseconds 1.5\ncounters 7 18446744073709551615\n"
                               "residue_bytes 16 0\n\n"
                               "\x01\x02\x03\x04\x05\x06\x07\x08\x09\0\0\0\0\0\0\0"
                               "\ncrc32 2B00C7BB\n";

Test(checkpoint, the_bytes_are_as_documented)
{
    struct snapshot snapshot;
    struct failure failure;
    snapshot_of_127(&snapshot);
    cr_assert(checkpoint_decode(BYTES(format_1), &snapshot, &failure), "%s", failure.message);
    cr_assert(snapshot.done == 60 && snapshot.total == 125 && snapshot.errors == 2);
    cr_assert(snapshot.max_roundoff == 0.25 && snapshot.seconds == 1.5);
    cr_assert(snapshot.counter_count == 2 && snapshot.counters[1] == UINT64_MAX);
    char hex[40];
    cr_assert_str_eq(mpz_get_str(hex, 16, snapshot.residues[0]), "90807060504030201");

    struct buffer bytes = {0};
    checkpoint_encode(&snapshot, &bytes);
    cr_assert(bytes.length == sizeof format_1 - 1 && memcmp(bytes.text, BYTES(format_1)) == 0);
    buffer_clear(&bytes);
    snapshot_clear(&snapshot);
}

Test(checkpoint, every_cut_and_every_flipped_bit_is_noticed)
{
    struct snapshot snapshot;
    struct failure failure;
    char bytes[sizeof format_1];
    unsigned accepted = 0;
    snapshot_of_127(&snapshot);
    for (size_t bit = 0; bit < 8 * (sizeof format_1 - 1); bit++) {
        memcpy(bytes, format_1, sizeof bytes);
        accepted += checkpoint_decode(bytes, bit / 8, &snapshot, &failure);
        bytes[bit / 8] = (char)(bytes[bit / 8] ^ 1 << bit % 8);
        accepted += checkpoint_decode(BYTES(bytes), &snapshot, &failure);
    }
    cr_assert(accepted == 0);
    cr_assert(!checkpoint_decode(BYTES("llsweep checkpoint 2\nnew\n"), &snapshot, &failure));
    assert_contains(failure.message, "from a later llsweep");
    snapshot.attempt = 1;
    cr_assert(!checkpoint_decode(BYTES(format_1), &snapshot, &failure));
    snapshot_clear(&snapshot);
}

Test(checkpoint, random_residues_come_back)
{
    gmp_randstate_t random;
    gmp_randinit_default(random);
    for (unsigned round = 0; round < 200; round++) {
        struct snapshot saved, loaded;
        struct buffer bytes = {0};
        struct failure failure;
        snapshot_init(&saved);
        snapshot_init(&loaded);
        saved.number = loaded.number = modulus_fermat(round % 12);
        saved.residue_count = round % (SNAPSHOT_MAX_RESIDUES + 1);
        mpz_setbit(saved.residues[0], saved.number.exponent); /* -1, which takes a bit more */
        for (unsigned i = 1; i < saved.residue_count; i++)
            mpz_rrandomb(saved.residues[i], random, saved.number.exponent / i);
        checkpoint_encode(&saved, &bytes);
        cr_assert(checkpoint_decode(bytes.text, bytes.length, &loaded, &failure));
        for (unsigned i = 0; i < saved.residue_count; i++)
            cr_assert(mpz_cmp(saved.residues[i], loaded.residues[i]) == 0);
        buffer_clear(&bytes);
        snapshot_clear(&saved);
        snapshot_clear(&loaded);
    }
    gmp_randclear(random);
}

Test(checkpoint, damage_falls_back_to_the_previous_one_and_then_the_start)
{
    struct failure failure;
    cr_assert(load(0, &failure) == 0 && failure.message[0] == '\0');
    cr_assert(save(10, &failure) && save(20, &failure) && save(30, &failure));
    cr_assert(load(0, &failure) == 30 && load(1, &failure) == 20 && load(2, &failure) == 0);

    cr_assert(truncate(SAVED ".ckpt", (off_t)scratch_read(SAVED ".ckpt")->length - 20) == 0);
    cr_assert(load(0, &failure) == 20);
    assert_contains(failure.message, SAVED ".ckpt (it is truncated");
    assert_contains(failure.message, "going on from the previous one");
    cr_assert(load(1, &failure) == 0);

    cr_assert(truncate(SAVED ".prev", 0) == 0 && load(0, &failure) == 0);
    assert_contains(failure.message, "starting again");
}

Test(checkpoint, a_crash_between_the_renames_leaves_the_previous_one)
{
    struct failure failure;
    cr_assert(save(10, &failure) && save(20, &failure) && unlink(SAVED ".ckpt") == 0);
    cr_assert(load(0, &failure) == 10 && failure.message[0] == '\0');
}

Test(checkpoint, a_failing_write_spoils_neither_older_one)
{
    struct failure failure;
    cr_assert(save(10, &failure) && save(20, &failure));
    scratch_limit_files(100);
    bool saved = save(30, &failure);
    scratch_limit_files(0);
    cr_assert(!saved && !scratch_exists(SAVED ".0.new"));
    assert_contains(failure.message, SAVED ".ckpt: File too large");
    cr_assert(load(0, &failure) == 20 && load(1, &failure) == 10);
}

static int questions_to_hold; /* after so many, the work is no longer the writer's */

static bool holds_for_a_while(void *context)
{
    (void)context;
    return questions_to_hold-- > 0;
}

Test(checkpoint, a_rank_that_has_lost_its_work_leaves_no_trace)
{
    struct failure failure;
    for (int questions = 0; questions < 4; questions++) {
        writer.still_holds = NULL;
        cr_assert(save(10, &failure) && save(20, &failure));
        writer.still_holds = holds_for_a_while;
        questions_to_hold = questions;
        cr_assert(!save(5, &failure) && !scratch_exists(SAVED ".0.new"));
        cr_assert(load(0, &failure) == 20 && load(1, &failure) == 10);

        checkpoint_remove("t.csv", modulus_mersenne(127));
        questions_to_hold = questions;
        cr_assert(!save(5, &failure) && !scratch_exists("t.csv.checkpoints"));
    }
}

/* Freezes just after it has heard that the work is its own, while another rank takes over. */
static bool holds_until_overtaken(void *context)
{
    struct snapshot snapshot;
    snapshot_of_127(&snapshot);
    snapshot.done = 30;
    snapshot.residue_count = 1;
    mpz_set_ui(snapshot.residues[0], 30);
    if (scratch_exists(SAVED ".0.new")) {
        checkpoint_take_over("t.csv", &snapshot);
        cr_assert(
            checkpoint_save(&(struct checkpoint_writer){"t.csv", .rank = 1}, &snapshot, context));
    }
    snapshot_clear(&snapshot);
    return true;
}

Test(checkpoint, a_rank_that_wakes_in_the_middle_of_a_save_cannot_undo_a_later_one)
{
    struct failure failure;
    cr_assert(save(10, &failure));
    writer.still_holds = holds_until_overtaken;
    writer.context = &failure;
    cr_assert(!save(20, &failure));
    cr_assert(load(0, &failure) == 30 && failure.message[0] == '\0');
}

Test(checkpoint, a_hurried_save_is_in_place_before_it_is_synced)
{
    struct failure failure;
    cr_assert(save(10, &failure));
    writer.hurried = true;
    cr_assert(save(20, &failure) && load(0, &failure) == 20 && load(1, &failure) == 10);
    cr_assert_str_eq(writer.unsynced.text, SAVED ".ckpt");
    cr_assert(checkpoint_sync(&writer, &failure) && writer.unsynced.length == 0);
}

static void describe(void *context, const struct snapshot *snapshot)
{
    buffer_print(context, "%u:%u ", snapshot->number.exponent, (unsigned)snapshot->done);
}

Test(checkpoint, other_work_is_kept_apart_listed_and_removed)
{
    struct failure failure;
    struct snapshot other = {.number = modulus_mersenne(127), .method = METHOD_TRIAL, .done = 1};
    cr_assert(save(10, &failure) && save(20, &failure) &&
              checkpoint_save(&writer, &other, &failure));
    other.number = modulus_mersenne(89);
    cr_assert(checkpoint_save(&writer, &other, &failure));

    struct buffer listed = {0};
    checkpoint_list("t.csv", describe, &listed);
    cr_assert_str_eq(listed.text, "89:1 127:20 127:1 ");
    buffer_clear(&listed);

    checkpoint_remove("t.csv", other.number);
    checkpoint_tidy("t.csv");
    cr_assert(load(0, &failure) == 20);
    checkpoint_remove("t.csv", modulus_mersenne(127));
    checkpoint_tidy("t.csv");
    cr_assert(!scratch_exists("t.csv.checkpoints"));
}

static bool restore_fixture(void *context, struct snapshot *snapshot, unsigned age)
{
    struct failure warning;
    (void)context;
    return checkpoint_load(FIXTURES "/format1/table.csv", snapshot, age, &warning);
}

static enum directive stop_at_once(void *context, const struct modulus *numbers, size_t count,
                                   double fraction)
{
    (void)numbers, (void)count;
    *(double *)context = fraction;
    return DIRECTIVE_STOP;
}

/* The fixture is at iteration 9016 of 19995. tests/e2e/tables.sh takes it to the end. */
Test(checkpoint, a_test_goes_on_from_the_fixture_of_format_1)
{
    double fraction = 0;
    struct test_spec spec = test_spec_for(METHOD_LL);
    struct modulus number = modulus_mersenne(19997);
    struct supervisor supervisor = {&fraction, .poll = stop_at_once, .restore = restore_fixture};
    cr_assert(!test_run(&spec, &(struct engine_request){0}, &number, 1, &supervisor));
    cr_assert(fraction >= 9016.0 / 19995, "it was at %f", fraction);
}
