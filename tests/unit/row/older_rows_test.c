/* Rows that releases 1 and 2 wrote, which have their searches only in the columns. */
#include "base/memory.h"
#include "record/facts.h"
#include "record/result_text.h"
#include "scratch.h"
#include "table/table_reader.h"

TestSuite(older_rows, .init = scratch_enter, .fini = scratch_leave);

struct lookup {
    uint32_t exponent;
    struct buffer text;
};

static void describe(void *context, const struct record *record)
{
    struct lookup *lookup = context;
    if (record->number.exponent != lookup->exponent)
        return;
    buffer_print(&lookup->text, "%s %s", verdict_name(record_verdict(record)),
                 record->factors != NULL ? record->factors : "-");
    for (size_t i = 0; i < record->search_count; i++)
        search_result_write(&record->searches[i], 0, &lookup->text);
    for (size_t i = 0; i < record->test_count; i++)
        test_result_write(&record->tests[i], 0, &lookup->text);
}

/* `expected` has the verdict, the factors and then each result. */
static void check(const char *path, uint32_t exponent, const char *expected)
{
    struct lookup lookup = {.exponent = exponent};
    struct failure failure;
    buffer_reset(&lookup.text);
    cr_assert(table_read(path, describe, &lookup, &failure), "%s", scratch_notes());
    cr_expect_str_eq(lookup.text.text, expected, "got '%s'", lookup.text.text);
    buffer_clear(&lookup.text);
}

Test(older_rows, of_release_1)
{
    const char *path = FIXTURES "/format1/table.csv";
    check(path, 2, "prime -; direct verdict=prime");
    check(path, 5,
          "prime -; ll start=4 iterations=3 res64=0000000000000000 lehmer=1 verdict=prime");
    check(path, 15, "composite 7; algebraic factor=7 verdict=composite");
    check(path, 131, "composite 263; trial bits=0-12 found=263 stopped");
}

Test(older_rows, of_release_2)
{
    check(
        FIXTURES "/format1-curves/table.csv", 113,
        "composite 3391*23279; prp start=3 iterations=113 res64=89FAE476105876E5 known=3391*23279 "
        "cofactor=composite id=0123456789ABCDEF0123456789ABCDEF verdict=composite");
    check(FIXTURES "/format1-curves/table.csv", 137,
          "composite 32032215596496435569; ecm b1=11000 b2=11000 sigma=250-250 "
          "found=32032215596496435569 stage=1 stopped");
    check(FIXTURES "/format1-proofs/table.csv", 131,
          "composite -; prp start=3 iterations=131 res64=F30BDFE9D9B2E2EA power=1 "
          "md5=67daa2adeea065777492982fd88182c1 certified verdict=composite");
}

/* Release 2 wrote these for worktodo lines. */
Test(older_rows, with_several_searches_and_ids)
{
    static const struct {
        uint32_t exponent;
        const char *row, *expected;
    } cases[] = {
        {67,
         "M67,67,composite,677D24EE8AE3B2C2,ll,4,65,,,21" MADE
         ",0,20,100,200,no,1,TF=a P-1=b test=c,,,,,,,,,,no",
         "composite -; trial bits=0-20 id=a; pm1 b1=100 b2=200 id=b; ll start=4 iterations=65 "
         "res64=677D24EE8AE3B2C2 id=c verdict=composite"},
        {67,
         "M67,67,composite,,pm1,,,,193707721,21" MADE
         ",0,20,3000,3000,no,1,TF=a P-1=b,193707721,,,,,,,,,no",
         "composite 193707721; trial bits=0-20 id=a; pm1 b1=3000 b2=3000 found=193707721 stopped "
         "id=b"},
        {101,
         "M101,101,composite,,ecm,,,,7432339208719,31" MADE
         ",0,20,2000,200000,no,1,,7432339208719,,1000,1,2000,200000,2,,,no",
         "composite 7432339208719; trial bits=0-20; ecm b1=2000 b2=200000 sigma=1000-1000 "
         "found=7432339208719 stage=2 stopped"},
        {113, "M113,113,undecided,,pm1,,,,,35" MADE ",,,2,2,no,1,,3391,,,,,,,,,no",
         "composite 3391; pm1 b1=2 b2=2 known=3391"},
        {1277,
         "M1277,1277,undecided,,ecm,,,,,385" MADE ",,,200,2000,no,1,e,,,1000,5,200,2000,,,,no",
         "undecided -; ecm b1=200 b2=2000 sigma=1000-1004 id=e"},
        {32, "F5,32,composite,,trial,,,,641,10" MADE ",0,12,,,no,1,,641,,,,,,,,,no",
         "composite 641; trial bits=0-12 found=641 stopped"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct buffer text = {0};
        buffer_print(&text, "%.*s\n%s\n",
                     (int)(sizeof HEADER - sizeof ",searches,other_tests,shift,tested,run"), HEADER,
                     cases[i].row);
        scratch_write("t.csv", text.text, text.length);
        check("t.csv", cases[i].exponent, cases[i].expected);
        buffer_clear(&text);
    }
}
