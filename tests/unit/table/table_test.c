#include "table/table.h"

#include "base/memory.h"
#include "scratch.h"
#include "table/table_file.h"

#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

TestSuite(table, .init = scratch_enter, .fini = scratch_leave);

struct run {
    struct table *table;
    struct failure failure;
    unsigned rows;
};

static bool count_row(void *context, struct record *record, struct failure *failure)
{
    (void)record, (void)failure;
    ((struct run *)context)->rows++;
    return true;
}

static bool run_open(struct run *run)
{
    run->table = table_open("t.csv", &run->failure);
    return run->table != NULL && table_scan(run->table, count_row, run, &run->failure);
}

static void run_close(struct run *run)
{
    table_close(run->table);
}

static void append_row(void *context, const struct record *record)
{
    table_append(context, record);
}

static void append(struct run *run, const char *rows)
{
    struct buffer text = {0};
    buffer_print(&text, HEADER "\n%s", rows);
    scratch_write("rows.csv", text.text, text.length);
    cr_assert(table_read("rows.csv", append_row, run->table, &run->failure));
    buffer_clear(&text);
}

/* A whole run, which finds `before` and adds `rows`. */
static void check_run(const char *before, size_t count, const char *rows, const char *after)
{
    struct run run = {0};
    scratch_write("t.csv", before, count);
    cr_assert(run_open(&run) && table_begin(run.table, true, &run.failure), "%s",
              run.failure.message);
    append(&run, rows);
    cr_assert(table_sort(run.table, &run.failure), "%s", run.failure.message);
    run_close(&run);
    const char *got = scratch_read("t.csv")->text;
    cr_assert_str_eq(got, after, "got\n%s", got);
    cr_assert(!scratch_exists("t.csv.sorting"));
}

#define CHECKED_11                                                                                 \
    "M11,11,composite,00000000000006C8,ll,4,9,,,4" MADE ",,,,,yes,1,,,,,,,,,,,no,,,,,"
#define SEARCHED_13(test, depths, searches)                                                        \
    "M13,13,undecided,," test ",,,,,4" MADE "," depths ",no,1,,,,,,,,,,,no," searches ",,,,"

Test(table, what_a_crash_leaves_is_mended)
{
    static const char unbroken[] = HEADER "\n" ROW_13 "\n" ROW_7 "\n";
    size_t header = sizeof HEADER - 1, first_row = header + sizeof ROW_13;
    const size_t cuts[] = {0,
                           9,
                           header,
                           header + 1,
                           header + 2,
                           first_row - 1,
                           first_row,
                           first_row + 1,
                           first_row + 30};
    for (size_t i = 0; i < COUNT_OF(cuts); i++) {
        char crashed[sizeof unbroken + 100] = "";
        memcpy(crashed, unbroken, cuts[i]);
        const char *missing = cuts[i] < first_row ? ROW_13 "\n" ROW_7 "\n" : ROW_7 "\n";
        check_run(crashed, cuts[i], missing, HEADER "\n" ROW_7 "\n" ROW_13 "\n");
        if (cuts[i] < header) {
            check_run(crashed, header + 1, missing, HEADER "\n" ROW_7 "\n" ROW_13 "\n");
        } else {
            check_run(crashed, sizeof crashed, missing, HEADER "\n" ROW_7 "\n" ROW_13 "\n");
            assert_contains(scratch_notes(), "dropped a torn last line");
        }
        cr_assert(!scratch_exists("t.csv.old"));
    }
}

Test(table, damage_is_reported_and_kept_in_a_copy)
{
    static const char damaged[] = HEADER "\n" ROW_13 "\nM11,11,comp#!\n" ROW_7 "\n";
    scratch_write("t.csv.old", BYTES("older"));
    check_run(BYTES(damaged), ROW_11 "\n", HEADER "\n" ROW_7 "\n" ROW_11 "\n" ROW_13 "\n");
    assert_contains(scratch_notes(), "t.csv, line 3: ");
    cr_assert_str_eq(scratch_read("t.csv.old")->text, "older");
    cr_assert_str_eq(scratch_read("t.csv.old2")->text, damaged);
}

Test(table, a_users_columns_and_cells_survive)
{
    check_run(BYTES("Mine;number;exponent;verdict;res64;test;start;iterations;lehmer;factor;"
                    "seconds;finished;;\r\n"
                    "caf\xE9, 2;M13;13;prime;0;ll;4;11;1;;0,5;15.01.2026;=A1;\r\n"),
              ROW_7 "\n",
              HEADER ",Mine,\n" ROW_7 ",,\n"
                     "M13,13,prime,0000000000000000,ll,4,11,1,,4,,,,,0.500000,,,,15.01.2026,,,,,no,"
                     "1,,,,,,,,,,,no,,,,,,"
                     "\"caf\u00e9, 2\",'=A1\n");
    assert_contains(scratch_notes(), "as it was is kept in t.csv.old");
}

Test(table, numbers_and_dates_get_their_spelling_back)
{
    check_run(BYTES(HEADER
                    "\nM4423,4\u00a0423,prime,0,ll,4,\"4,421\",-1.0,,1\u00a0332,gmp,,,0.0,0.250000,"
                    "node1,0,3,2026-01-15 18:28:16-05:00,,,,,no,1,,,,,,,,,,,no,,,,,\n"),
              ROW_7 "\n",
              HEADER "\n" ROW_7 "\nM4423,4423,prime,0000000000000000,ll,4,4421,-1,,1332" DETAILS
                     "\n");
}

/* Found by fuzzing: a cell that we wrote must read back, whatever its lines look like. */
Test(table, a_row_pasted_into_a_note_stays_a_note)
{
#define NOTE ",\"was\n" ROW_11 "\nbefore\"\n"
    check_run(BYTES(HEADER ",note\n" ROW_13 NOTE), ROW_7 "\n",
              HEADER ",note\n" ROW_7 ",\n" ROW_13 NOTE);
    cr_assert_str_empty(scratch_notes());
}

Test(table, a_better_row_takes_the_place_and_the_notes_of_another)
{
    check_run(BYTES(HEADER ",note\n" ROW_11
                           ",mine\n" SEARCHED_13("trial", "0,5,,", "trial bits=0-5") ",\n"),
              ROW_13 "\n" CHECKED_11 "\n",
              HEADER ",note\n" CHECKED_11 ",mine\n"
                     "M13,13,prime,0000000000000000,ll,4,11,1,,4" MADE
                     ",0,5,,,no,1,,,,,,,,,,,no,trial bits=0-5,,,,,\n");
    check_run(BYTES(HEADER "\n" SEARCHED_13("pm1", "0,5,10,99",
                                            "\"trial bits=0-5; pm1 b1=10 b2=99\"") "\n"),
              SEARCHED_13("trial", "5,6,,", "trial bits=5-6") "\n",
              HEADER
              "\n" SEARCHED_13("pm1", "0,6,10,99", "\"trial bits=0-6; pm1 b1=10 b2=99\"") "\n");
    cr_assert(!scratch_exists("t.csv.old"));
}

#define WRONG_11 "M11,11,composite,00000000000006C9,ll,4,9,,,4" DETAILS

Test(table, only_a_double_check_overrules_a_row)
{
    check_run(BYTES(HEADER "\n" WRONG_11 "\n" ROW_11 "\n"), "",
              HEADER "\n" WRONG_11 "\n" ROW_11 "\n");
    assert_contains(scratch_notes(), "two rows of M11 disagree");
    check_run(BYTES(HEADER "\n" WRONG_11 "\n"), CHECKED_11 "\n", HEADER "\n" CHECKED_11 "\n");
    assert_contains(scratch_notes(), "the double-checked one stands");
    assert_contains(scratch_read("t.csv.old")->text, WRONG_11);
}

Test(table, the_lock_holds_through_a_sort_and_no_longer)
{
    struct run first = {0}, second = {0};
    cr_assert(run_open(&first) && table_begin(first.table, true, &first.failure));
    append(&first, ROW_13 "\n" ROW_7 "\n");
    cr_assert(table_sort(first.table, &first.failure) && table_file_is_held("t.csv"));
    cr_assert(!run_open(&second) && second.failure.status == STATUS_USAGE);
    assert_contains(second.failure.message, "t.csv is in use");
    run_close(&second);
    run_close(&first);
    cr_assert(!table_file_is_held("t.csv") && run_open(&second) && second.rows == 2);
    run_close(&second);
}

Test(table, a_run_that_never_begins_leaves_no_file)
{
    struct run run = {0};
    cr_assert(run_open(&run));
    run_close(&run);
    cr_assert(!scratch_exists("t.csv"));
}

Test(table, sorting_keeps_a_link_and_permissions)
{
    struct run run = {0};
    struct stat status;
    scratch_write("real.csv", BYTES(HEADER "\n" ROW_13 "\n" ROW_7 "\n"));
    cr_assert(chmod("real.csv", 0660) == 0 && symlink("real.csv", "t.csv") == 0);
    cr_assert(run_open(&run) && table_sort(run.table, &run.failure));
    run_close(&run);
    cr_assert_str_eq(scratch_read("real.csv")->text, HEADER "\n" ROW_7 "\n" ROW_13 "\n");
    cr_assert(stat("t.csv", &status) == 0 && (status.st_mode & 0777) == 0660);
}

Test(table, a_full_disk_leaves_whole_rows)
{
    static const char fits[] = HEADER "\n" ROW_13 "\n" ROW_11 "\n";
    struct run run = {0};
    cr_assert(run_open(&run) && table_begin(run.table, true, &run.failure));
    append(&run, ROW_13 "\n" ROW_11 "\n" ROW_7 "\n");
    scratch_limit_files(sizeof fits + 20);
    bool flushed = table_flush(run.table, &run.failure);
    struct failure sorting;
    scratch_limit_files(sizeof HEADER);
    bool sorted = table_sort(run.table, &sorting);
    scratch_limit_files(0);
    run_close(&run);
    cr_assert(!flushed && run.failure.status == STATUS_FAILED && !sorted);
    cr_assert_str_eq(run.failure.message, "cannot write t.csv: File too large");
    cr_assert_str_eq(sorting.message, "cannot write t.csv: File too large");
    cr_assert_str_eq(scratch_read("t.csv")->text, fits);
    cr_assert(!scratch_exists("t.csv.sorting"));
}

Test(table, rows_are_not_safe_in_a_file_that_was_replaced)
{
    struct run run = {0};
    cr_assert(run_open(&run) && table_begin(run.table, true, &run.failure));
    scratch_write("edited.csv", BYTES(HEADER "\n"));
    cr_assert(rename("edited.csv", "t.csv") == 0);
    append(&run, ROW_7 "\n");
    cr_assert(!table_sync(run.table, &run.failure));
    assert_contains(run.failure.message, "t.csv was changed or removed");
    run_close(&run);
}
