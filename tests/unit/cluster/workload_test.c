#include "cluster/workload/workload.h"

#include "base/memory.h"
#include "scratch.h"

TestSuite(workload, .init = scratch_enter, .fini = scratch_leave);

#define INTERIM_11 "M11,11,undecided,00000000000002BD,ll,4,4,,,4" DETAILS
#define PRP_11 "M11,11,composite,00000000000003F5,prp,3,11,,,4" DETAILS
#define GIVEN_11 "M11,11,composite,,trial,,,,23,4" DETAILS
#define FACTORED_11 "M11,11,composite,,trial,,,,23,4" MADE ",0,5,,,no,1,,,,,,,,,,,no,,,,,"
#define CHECKED_11                                                                                 \
    "M11,11,composite,00000000000006C8,ll,4,9,,,4" MADE ",,,,,yes,1,,,,,,,,,,,no,,,,,"
#define SEARCHED_13(test, depths)                                                                  \
    "M13,13,undecided,," test ",,,,,4" MADE "," depths ",no,1,,,,,,,,,,,no,,,,,"

struct resumption {
    const char *rows;
    const char *list; /* the text of a --from file */
    enum method method;
    const char *start;
    uint64_t iterations;
    bool double_check;

    unsigned done;
    const char *refusal;
};

static void check_resumption(const struct resumption *asked, size_t index)
{
    struct buffer text = {0};
    buffer_print(&text, HEADER "\n%s\nM17,1", asked->rows);
    scratch_write("t.csv", text.text, text.length);
    const char *path = "list";
    scratch_write(path, asked->list, strlen(asked->list));
    struct sweep_settings settings = {
        {.test = test_spec_for(asked->method), .double_check = asked->double_check},
        {.paths = &path, .path_count = 1},
        "t.csv",
        .shard.parts = 1,
    };
    settings.goal.test.iterations = asked->iterations;
    cr_assert(asked->start == NULL || start_parse(asked->start, &settings.goal.test.start));

    struct rank_info rank = {
        .neighbours = 1, .own_memory.bytes = 1 << 30, .shared_memory.bytes = 1 << 30};
    struct workload workload;
    struct failure failure = {0};
    bool begun = workload_init(&workload, &settings, &settings.request, &rank, 1, &failure);
    cr_assert(begun == (asked->refusal == NULL), "case %zu: %s", index, failure.message);
    if (asked->refusal != NULL) {
        cr_assert(failure.status == STATUS_USAGE);
        assert_contains(failure.message, asked->refusal);
    } else {
        cr_assert_eq(workload.summary.earlier, asked->done, "case %zu", index);
        cr_assert_eq(workload.count, workload.summary.total - asked->done, "case %zu", index);
    }
    workload_clear(&workload);
    cr_assert_str_eq(scratch_read("t.csv")->text, text.text, "opening changed the file");
    buffer_clear(&text);
}

Test(workload, what_a_row_means_for_a_new_run)
{
    static const struct resumption cases[] = {
        {ROW_11, "2-20", .done = 1},
        {ROW_11, "13", .done = 0},
        {ROW_11, "13", .method = METHOD_PRP, .done = 0},
        {ROW_11, "11", .method = METHOD_PRP, .done = 0},
        {ROW_7, "7", .method = METHOD_PRP, .done = 0},
        {ROW_11, "13-20", .start = "10", .done = 0},
        {ROW_11, "11-20", .start = "10",
         .refusal = "line 2: M11 was made with start 4, and this run has start 10"},
        {ROW_11, "11", .iterations = 9, .refusal = "without --iterations"},
        {INTERIM_11, "11", .iterations = 4, .done = 1},
        {INTERIM_11, "11", .iterations = 5, .refusal = "with --iterations 4"},
        {INTERIM_11, "11", .refusal = "with --iterations 4"},
        {"M15,15,composite,,algebraic,,,,7,5" DETAILS, "15", .done = 1},
        {"M15,15,composite,,algebraic,,,,7,5" DETAILS, "2-20", .done = 0},
        {"M15,15,composite,,algebraic,,,,7,5" DETAILS, "15", .iterations = 4, .done = 0},
        {"M13,13,undecided,,ll,3,,,,4" DETAILS, "12-14", .start = "3", .done = 1},
        {"M13,13,undecided,,ll,3,,,,4" DETAILS, "13", .refusal = "start 3"},
        {"F2,4,prime,0000000000000000,quartic,8,2,,,2" DETAILS, "4", .refusal = "llsweep fermat"},
        {PRP_11, "11", .method = METHOD_PRP, .done = 1},
        {"M7,7,probable-prime,0000000000000001,prp,3,7,,,3" DETAILS, "7", .method = METHOD_PRP,
         .done = 0},
        {GIVEN_11, "11", .done = 1},
        {GIVEN_11, "Factor=11,1,9", .done = 0},
        {FACTORED_11, "11", .done = 1},
        {FACTORED_11, "Factor=11,1,9", .done = 1},
        {ROW_11, "11", .double_check = true, .done = 0},
        {CHECKED_11, "11", .double_check = true, .done = 1},
        {PRP_11 "\n" ROW_13, "PRP=1,2,11,-1\nTest=13", .done = 2},
        {PRP_11 "\n" ROW_13, "Test=11\nPRP=1,2,13,-1", .done = 0},
        {PRP_11 "\n" ROW_11, "Test=11\nPRP=1,2,11,-1", .done = 1},
        {PRP_11, "Factor=13,1,6", .done = 0},
        {SEARCHED_13("trial", "2,6,,"), "13", .done = 0},
        {SEARCHED_13("trial", "2,6,,"), "Factor=13,3,6", .done = 1},
        {SEARCHED_13("trial", "2,5,,"), "Factor=13,3,6", .done = 0},
        {SEARCHED_13("pm1", ",,10,100"), "Pminus1=1,2,13,-1,10,100", .done = 1},
        {SEARCHED_13("pm1", ",,10,100"), "Pminus1=1,2,13,-1,10,200", .done = 0},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        check_resumption(&cases[i], i);
}
