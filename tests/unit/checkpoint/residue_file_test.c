#include "checkpoint/residue_file.h"

#include "computation/proof_spec.h"
#include "proof/estimate.h"
#include "scratch.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

TestSuite(residue_file, .init = scratch_enter, .fini = scratch_leave);

#define FOLDER "t.csv.checkpoints/M1277"
#define KEPT FOLDER "/0-residues.kept"
#define PLACE_BYTES ((size_t)4096)
#define NONE 0

static struct checkpoint_writer writer = {.table = "t.csv"};
static struct residue_file file = {&writer, {FAMILY_MERSENNE, 1277}, .power = 3};
static struct failure warning;

static struct kept_label term(uint64_t iteration)
{
    return (struct kept_label){file.number, KEPT_TERM, iteration};
}

static struct kept_label middle(unsigned level)
{
    return (struct kept_label){file.number, KEPT_MIDDLE, level};
}

/* The value is repeated at the top, so that the residue has its full length. */
static void residue_of(unsigned long value, mpz_t residue)
{
    mpz_init_set_ui(residue, value);
    mpz_mul_2exp(residue, residue, file.number.exponent - 32);
    mpz_add_ui(residue, residue, value);
}

static bool put(struct kept_label label, unsigned long value)
{
    mpz_t residue;
    residue_of(value, residue);
    bool written = residue_file_write(&file, label, residue, &warning);
    mpz_clear(residue);
    return written;
}

static unsigned long get(struct kept_label label)
{
    mpz_t residue, whole;
    mpz_init(residue);
    bool found = residue_file_read(&file, label, residue, &warning);
    unsigned long value = found ? mpz_get_ui(residue) & UINT32_MAX : NONE;
    residue_of(value, whole);
    cr_assert(!found || mpz_cmp(residue, whole) == 0);
    mpz_clears(residue, whole, NULL);
    return value;
}

static void overwrite(size_t offset, const void *bytes, size_t count)
{
    int descriptor = open(KEPT, O_WRONLY | O_CLOEXEC);
    cr_assert(pwrite(descriptor, bytes, count, (off_t)offset) == (ssize_t)count);
    close(descriptor);
}

static void count_file(void *count, const char *path)
{
    (void)path;
    ++*(unsigned *)count;
}

static unsigned count_files(void)
{
    unsigned count = 0;
    folder_visit(checkpoint_folder_of("t.csv", file.number).text, count_file, &count);
    return count;
}

/* Worked out from docs/checkpoints.md: the spans of M1277 are 639, 320 and 160. */
static const char *const documented[] = {"term-1277", "term-639",  "middle-0", "term-320",
                                         "term-959",  "middle-1",  "term-160", "term-480",
                                         "term-799",  "term-1119", "middle-2"};
#define PLACES (sizeof documented / sizeof *documented)

static struct kept_label label_at(size_t place)
{
    unsigned index = (unsigned)strtoul(strchr(documented[place], '-') + 1, NULL, 10);
    return documented[place][0] == 't' ? term(index) : middle(index);
}

static void fill(void)
{
    for (size_t place = PLACES; place-- > 0;)
        cr_assert(put(label_at(place), 100 + place), "%s", warning.message);
}

Test(residue_file, the_places_are_as_documented)
{
    fill();
    const struct buffer *bytes = scratch_read(KEPT);
    cr_assert_eq(bytes->length / PLACE_BYTES, PLACES - 1);
    for (size_t place = 0; place < PLACES; place++) {
        struct path start =
            path_print("llsweep checkpoint 1\nnumber M1277\ntest prp\npass 0\nsettings %s\n",
                       documented[place]);
        cr_assert(memcmp(bytes->text + place * PLACE_BYTES, start.text, strlen(start.text)) == 0,
                  "place %zu", place);
    }
}

Test(residue_file, all_the_residues_of_random_tests_come_back_from_one_file)
{
    unsigned short seed[3] = {25};
    for (unsigned round = 0; round < 40; round++) {
        /* A residue of 30,720 bits leaves the least room in a block. */
        uint32_t exponent = round == 0 ? 30719 : (uint32_t)(65 + nrand48(seed) % 70000) | 1;
        file.number = round % 8 == 7 ? modulus_fermat(8 + round / 4) : modulus_mersenne(exponent);
        struct proof_spec spec = {true, .power = 1 + (unsigned)nrand48(seed) % 6};
        file.power = proof_power_for(&spec, file.number);
        for (uint32_t slot = 1; slot <= 1U << file.power; slot++)
            cr_assert(put(term(proof_slot_iteration(file.number, file.power, slot)), slot));
        for (unsigned level = 0; level < file.power; level++)
            cr_assert(put(middle(level), 1000 + level));

        for (uint32_t slot = 1; slot <= 1U << file.power; slot++)
            cr_assert_eq(get(term(proof_slot_iteration(file.number, file.power, slot))), slot);
        for (unsigned level = 0; level < file.power; level++)
            cr_assert_eq(get(middle(level)), 1000 + level);
        cr_assert_eq(count_files(), 1);
        struct stat status;
        struct path folder = checkpoint_folder_of("t.csv", file.number);
        cr_assert(stat(path_print("%s/0-residues.kept", folder.text).text, &status) == 0);
        cr_assert((double)status.st_size <= proof_kept_bytes(file.number, file.power));
        residue_file_remove(&file);
        cr_assert_eq(count_files(), 0);
    }
}

Test(residue_file, another_power_finds_the_residues_that_it_shares)
{
    fill();
    file.power = 2;
    cr_assert(get(term(959)) == 104 && get(middle(1)) == 105);
    file.power = 4;
    cr_assert(get(term(1119)) == 109 && get(term(80)) == NONE && warning.message[0] == '\0');
    cr_assert(put(term(80), 7) && get(term(80)) == 7 && get(middle(2)) == 110);
}

Test(residue_file, a_term_that_the_proof_does_not_use_takes_no_room)
{
    cr_assert(put(term(1276), 1) && !scratch_exists(KEPT));
    cr_assert(get(term(1276)) == NONE && warning.message[0] == '\0');
}

Test(residue_file, a_later_residue_replaces_an_earlier_one_even_if_it_is_shorter)
{
    mpz_t residue;
    mpz_init_set_ui(residue, 9);
    cr_assert(put(term(639), 1) && residue_file_write(&file, term(639), residue, &warning));
    mpz_set_ui(residue, 0);
    cr_assert(residue_file_read(&file, term(639), residue, &warning));
    cr_assert(mpz_cmp_ui(residue, 9) == 0);
    mpz_clear(residue);
}

/* A limit on the file's size cuts the write short, as a kill or a full disk would. */
Test(residue_file, a_write_that_is_torn_anywhere_gives_no_mixture_and_harms_no_other)
{
    fill();
    for (size_t cut = 1; cut < PLACE_BYTES; cut++) {
        cr_assert(put(term(959), 1));
        scratch_limit_files(4 * PLACE_BYTES + cut);
        bool written = put(term(959), 2);
        scratch_limit_files(0);
        unsigned long value = get(term(959));
        cr_assert(value == 2 || (!written && (value == 1 || value == NONE)), "cut at %zu", cut);
        cr_assert(get(term(320)) == 103 && get(middle(1)) == 105);
        if (written)
            return;
    }
    cr_assert_fail("the write never fitted");
}

Test(residue_file, random_damage_costs_only_the_residue_that_it_hits)
{
    unsigned short seed[3] = {25};
    for (unsigned round = 0; round < 200; round++) {
        fill();
        size_t hit = (size_t)nrand48(seed) % PLACES;
        size_t offset = hit * PLACE_BYTES + 1 + (size_t)nrand48(seed) % 300;
        char byte = (char)(scratch_read(KEPT)->text[offset] ^ (1 + nrand48(seed) % 255));
        overwrite(offset, &byte, 1);
        for (size_t place = 0; place < PLACES; place++) {
            cr_assert_eq(get(label_at(place)), place == hit ? NONE : 100 + place);
            cr_assert_eq(strstr(warning.message, documented[place]) != NULL, place == hit);
        }
    }
}

Test(residue_file, a_residue_in_the_place_of_another_is_refused)
{
    fill();
    overwrite(4 * PLACE_BYTES, scratch_read(KEPT)->text + 3 * PLACE_BYTES, PLACE_BYTES);
    cr_assert_eq(get(term(959)), NONE);
    assert_contains(warning.message, "it belongs to other work");
}

Test(residue_file, a_file_that_is_cut_short_keeps_what_comes_before)
{
    fill();
    cr_assert(truncate(KEPT, 4 * PLACE_BYTES + 200) == 0);
    cr_assert(get(term(320)) == 103 && get(term(959)) == NONE);
    assert_contains(warning.message, "it is truncated");
    cr_assert(get(middle(2)) == NONE && warning.message[0] == '\0');
}

static int questions_to_hold; /* after so many, the work is no longer the writer's */

static bool holds_for_a_while(void *context)
{
    (void)context;
    return questions_to_hold-- > 0;
}

Test(residue_file, a_rank_that_has_lost_its_work_writes_and_removes_nothing)
{
    fill();
    writer.still_holds = holds_for_a_while;
    for (int questions = 0; questions < 5; questions++) {
        questions_to_hold = questions;
        cr_assert(!put(term(959), 1) && get(term(959)) == 104);
    }
    residue_file_remove(&file);
    cr_assert_eq(get(term(959)), 104);
}

/* Freezes just after it has heard that the work is its own, while another rank does it all. */
static bool holds_until_overtaken(void *context)
{
    (void)context;
    if (questions_to_hold-- == 0) {
        writer.still_holds = NULL;
        fill();
    }
    return true;
}

Test(residue_file, a_rank_that_wakes_in_the_middle_of_a_write_touches_only_that_place)
{
    for (int questions = 0; questions < 5; questions++) {
        checkpoint_remove("t.csv", file.number);
        writer.still_holds = holds_until_overtaken;
        questions_to_hold = questions;
        cr_assert(put(label_at(6), 106));
        for (size_t place = 0; place < PLACES; place++)
            cr_assert_eq(get(label_at(place)), 100 + place);
    }
}

/* Its bytes are those of a place. */
Test(residue_file, a_lone_file_of_release_2_is_read_until_its_residue_is_replaced)
{
    cr_assert(put(term(1277), 1));
    const struct buffer *bytes = scratch_read(KEPT);
    scratch_write(FOLDER "/0-term-1277.kept", bytes->text, bytes->length);
    cr_assert(unlink(KEPT) == 0 && get(term(1277)) == 1);
    cr_assert(put(term(639), 5) && get(term(1277)) == 1);
    cr_assert(put(term(1277), 2) && get(term(1277)) == 2);
    cr_assert(unlink(KEPT) == 0 && get(term(1277)) == NONE);
}

/* A sweep would compute a residue again without a word, so only this shows that they are read. */
static void expect_stored_term(const char *table, unsigned iteration)
{
    writer.table = table;
    file = (struct residue_file){&writer, modulus_mersenne(30011), .power = 4};
    mpz_t stored, expected, number;
    mpz_inits(stored, number, NULL);
    mpz_init_set_ui(expected, 3);
    mpz_setbit(number, 30011);
    mpz_sub_ui(number, number, 1);
    for (unsigned i = 0; i < iteration; i++)
        mpz_powm_ui(expected, expected, 2, number);
    cr_assert(residue_file_read(&file, term(iteration), stored, &warning), "%s", warning.message);
    cr_assert(mpz_cmp(stored, expected) == 0);
    mpz_clears(stored, expected, number, NULL);
}

Test(residue_file, the_fixtures_of_both_layouts_hold_true_terms)
{
    expect_stored_term(FIXTURES "/format1-proofs/table.csv", 1876);
    expect_stored_term(FIXTURES "/format1-residues/table.csv", 1876);
    expect_stored_term(FIXTURES "/format1-residues/table.csv", 3752);
}
