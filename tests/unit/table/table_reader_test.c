#include "table/table_reader.h"

#include "base/memory.h"
#include "scratch.h"

TestSuite(table_reader, .init = scratch_enter, .fini = scratch_leave);

static void print_row(void *context, const struct record *record)
{
    row_format(record, NULL, context);
    buffer_add_char(context, '\n');
}

/* The table must give `rows`. `told` is a part of what is said, or NULL for silence. */
static void check(const char *bytes, size_t count, const char *rows, enum status status,
                  const char *told)
{
    struct buffer got = {0}, said = {0};
    struct failure failure = {0};
    buffer_reset(&got);
    scratch_write("t.csv", bytes, count);
    bool read = table_read("t.csv", print_row, &got, &failure);
    buffer_print(&said, "%s%s", scratch_notes(), failure.message);
    cr_assert(read == (status == STATUS_DONE) && failure.status == status, "%s", said.text);
    cr_assert_str_eq(got.text, rows, "got %s", got.text);
    if (told != NULL) {
        assert_contains(said.text, told);
    } else {
        cr_assert_str_empty(said.text, "%s", said.text);
    }
    buffer_clear(&got);
    buffer_clear(&said);
}

#define EVERY_KIND                                                                                 \
    "M2,2,prime,,direct,,,,,1,,,,0,0.000000,node1,0,,2026-01-15T23:28:16Z,,,,,no,1,,,,,,,,,,,"     \
    "no,,,,,\n" ROW_7 "\n"                                                                         \
    "M13,13,undecided,,ll,-3,,,,4" DETAILS "\n"                                                    \
    "M15,15,composite,,algebraic,,,,7,5" MADE ",,,,,no,1,,7,,,,,,,,,no,,,,,\n"                     \
    "M17,17,undecided,000000000000ABCD,ll,2/3,1000,,,6" DETAILS "\n"                               \
    "M23,23,composite,,trial,,,,47,7" MADE                                                         \
    ",0,20,,,no,1,,47,,,,,,,,,no,trial bits=0-20 found=47 stopped,,,,\n"                           \
    "M101,101,undecided,,pm1,,,,,31" MADE ",10,30,100,3000,no,1,,,,,,,,,,,no,"                     \
    "\"trial bits=10-30; pm1 b1=100 b2=3000\",,,,\n"                                               \
    "F1,2,prime,0000000000000004,direct,,1,,,1" DETAILS "\n"                                       \
    "F5,32,composite,00000000CF8FBB54,quartic,8,30,,,10,fft,64,0.0312,2,1.500000,\"a,\"\"b\",7,"   \
    "9,1999-12-31T23:59:59Z,,,,,yes,1,,,,,,,,,,,no,,,,," RUN "\n"

Test(table_reader, every_kind_of_row_comes_back_as_it_was)
{
    check(BYTES(HEADER "\n" EVERY_KIND), EVERY_KIND, STATUS_DONE, NULL);
}

Test(table_reader, a_spreadsheet_may_have_saved_it)
{
    check(BYTES("\xEF\xBB\xBFMy primes;;\r\n;;\r\n"
                "Note;Verdict ;Number;EXPONENT;res64;test;start;iterations;lehmer;factor;Engine;"
                "errors;seconds;host;rank;cpu;finished;Double Checked\r\n"
                "\"a;\r\nb\"; Prime ;M7;7,0;0;LL;4.0;5;\u22121;;gmp;0;0,25;node1;0;3;"
                "2026-01-16 04:58:16+05:30;no\r\n"
                ";;;\r\n# checked\r\n"
                ";composite;M11;1.1E+01;00000000000006c8;ll;4;9;;;gmp;0;2.5E-01;node1;0;3;"
                "2026-01-15 23:28:16;no"),
          ROW_7 "\n" ROW_11 "\n", STATUS_DONE, NULL);
}

Test(table_reader, cells_that_a_spreadsheet_spoilt_are_named)
{
    static const char *const cases[][2] = {
        {"M11,11,composite,1.23E+15,ll,4,9,,,4", "M11: res64 '1.23E+15' was rounded by a spread"},
        {"M11,11,composite,12000,ll,4,9,,,4", "res64 '12000' was turned into a number"},
        {"M11,11,composite,0,ll,4,9,,,4", "res64 '0' was turned into a number"},
        {"M11,11,composite,,trial,,,,\"1,23E+15\",4", "factor '1,23E+15' was rounded by a spread"},
        {"M11,11,composite,,trial,,,,12345678901234500,4", "was rounded by a spreadsheet"},
        {"M11,11,composite,00000000000006C8,ll,03-Feb,9,,,4", "turns into a date"},
        {"M11,11,composite,00000000000006C,ll,4,9,,,4", "is not 16 hex digits"},
        {"M11,13,composite,00000000000006C8,ll,4,9,,,4", "exponent '13'"},
        {"M11,11,composite,,ll,4,9,,,4", "res64 is empty"},
        {"M11,11,composite,,trial,,,,,4", "factor is empty"},
        {"M11,11,composite,00000000000006C8,pepin,3,9,,,4", "test 'pepin'"},
        {"M11,11,composite,00000000000006C8,ll,4,9,,,4,", "cannot have the searches 'no'"},
        {"M11,11,composite,00000000000006C8,ll,4,9,,,4,,,,,,", "47 cells where the header has 41"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct buffer text = {0};
        buffer_print(&text, HEADER "\n" ROW_7 "\n%s" DETAILS "\n" ROW_13 "\n", cases[i][0]);
        check(text.text, text.length, ROW_7 "\n" ROW_13 "\n", STATUS_FAILED, cases[i][1]);
        check(text.text, text.length, ROW_7 "\n" ROW_13 "\n", STATUS_FAILED, "t.csv, line 3: ");
        buffer_clear(&text);
    }
}

Test(table_reader, a_spoilt_detail_does_not_cost_the_row)
{
    check(BYTES(HEADER "\nM2,2,prime,,direct,,,,,1,,,,0,0,node1,0,3,15/01/2026 "
                       "23:28,,,,,no,1,,,,,,,,,,,no,,,,,\n"),
          "M2,2,prime,,direct,,,,,1,,,,0,0.000000,node1,0,3,,,,,,no,1,,,,,,,,,,,no,,,,,\n",
          STATUS_DONE, "line 2: finished '15/01/2026 23:28' is not understood");
}

Test(table_reader, a_last_line_cut_anywhere_is_torn)
{
    static const char whole[] = HEADER "\n" ROW_7 "\n" ROW_11 RUN;
    for (size_t size = sizeof(HEADER "\n" ROW_7 "\n"); size < sizeof whole - 1; size++) {
        if (size != sizeof whole - sizeof RUN) /* there it is a whole row that names no run */
            check(whole, size, ROW_7 "\n", STATUS_DONE, "line 3: left out a torn last line");
    }
    check(whole, sizeof whole - sizeof RUN, ROW_7 "\n" ROW_11 "\n", STATUS_DONE, NULL);
    check(BYTES(whole), ROW_7 "\n" ROW_11 RUN "\n", STATUS_DONE, NULL);
    check(BYTES(HEADER "\n" ROW_7 "\nM11,1\0\0\0"), ROW_7 "\n", STATUS_DONE, "line 3: left out");
    check(BYTES(HEADER "\n" ROW_7 "\n\0\0\0"), ROW_7 "\n", STATUS_DONE, "line 3: left out");
    check(BYTES(HEADER "\n" ROW_7 "\nmy note"), ROW_7 "\n", STATUS_FAILED, "line 3: 1 cell");
}

Test(table_reader, damage_takes_no_good_row_with_it)
{
    static const char rows[] = ROW_7 "\n" ROW_11 "\n" ROW_13 "\n";
    check(BYTES(HEADER "\n" ROW_7 "\0\0\0" ROW_11 "\n" ROW_13 "\n"), rows, STATUS_FAILED,
          "line 2: NUL bytes");
    check(BYTES(HEADER "\n" ROW_7 "\nM9,\"9\n" ROW_11 "\n" ROW_13 "\nM9,9\"\n"), rows,
          STATUS_FAILED, "line 3: 2 cells");
    check(BYTES(HEADER "\nM9,\"9\n" ROW_7 "\n" ROW_11 "\n" ROW_13 "\nM17,1"), rows, STATUS_FAILED,
          "line 2: a quote is never closed");
    check(BYTES(HEADER "\n" ROW_7 "\n" HEADER "\n" ROW_11 "\n\n" ROW_13 "\n"), rows, STATUS_DONE,
          NULL);
}

Test(table_reader, a_stray_quote_gives_back_rows_from_beyond_a_chunk)
{
    struct buffer rows = {0}, text = {0};
    for (unsigned i = 0; i < 1500; i++)
        buffer_add_text(&rows, ROW_11 "\n");
    buffer_print(&text, HEADER "\n%.*s\"\n%s", 100 * (int)sizeof ROW_11, rows.text,
                 rows.text + 100 * sizeof ROW_11);
    check(text.text, text.length, rows.text, STATUS_FAILED, "line 102: a quote is never closed");
    buffer_clear(&rows);
    buffer_clear(&text);
}

Test(table_reader, other_files_are_refused)
{
    check(BYTES(""), "", STATUS_USAGE, "it is empty");
    check(BYTES("name,age\nx,1\n"), "", STATUS_USAGE, "t.csv is not an llsweep table");
    check(BYTES("exponent,res64\n11,00000000000006C8\n"), "", STATUS_USAGE, "named number");
    check(BYTES(HEADER ",res64\n"), "", STATUS_USAGE, "two columns are named res64");
}

/* Taken for a user's column, it would be written back trimmed, as a second of that name. */
Test(table_reader, a_name_is_known_in_any_amount_of_padding)
{
    for (int padding = 0; padding <= 300; padding += 30) {
        struct buffer cell = {0};
        buffer_print(&cell, "%*sengine%*s", padding, "", padding, "");
        cr_assert(csv_names(cell.text, "engine"), "padding %d", padding);
        cr_assert_not(csv_names(cell.text, "errors"));
        buffer_clear(&cell);
    }
}

Test(table_reader, no_text_becomes_a_formula)
{
    static const char *const cases[][2] = {
        {"=1+1", "'=1+1"},     {" @x", "' @x"}, {"+x", "'+x"},        {"-2+3", "'-2+3"},
        {"\t=x", "\"'\t=x\""}, {"-5", "-5"},    {"a;=x", "\"a;=x\""}, {"'=x", "'=x"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct buffer line = {0};
        csv_add_cell(&line, cases[i][0]);
        cr_assert_str_eq(line.text, cases[i][1]);
        buffer_clear(&line);
    }
}
