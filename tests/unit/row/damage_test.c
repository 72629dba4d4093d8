#include "base/memory.h"
#include "row/row.h"
#include "scratch.h"

/* From `bits_from` to `aid`, and then the cells from `factors` on. */
#define TAIL(factors, cofactor, proof, searches, tests)                                            \
    MADE ",,,,,no,1,," factors "," cofactor ",,,,,," proof "," searches "," tests ",,,"
#define LL "M11,11,composite,00000000000006C8,ll,4,9,,"
#define PRP_RESULT "prp start=3 iterations=11 res64=00000000000003F5"
#define UNPROVED ",,no"
#define MD5 "67daa2adeea065777492982fd88182c1"

Test(damage, a_row_whose_cells_are_false_or_disagree_is_refused)
{
    static const char *const cases[][2] = {
        {LL "47,4" TAIL("47", "", UNPROVED, "", ""), "M11 does not have the factor 47"},
        {LL "23,4" TAIL("23*47", "", UNPROVED, "", ""), "does not have all the factors 23*47"},
        {LL "23,4" TAIL("89", "", UNPROVED, "", ""), "not among its factors"},
        {LL ",4" TAIL("", "composite", UNPROVED, "", ""), "has a cofactor, but no factor"},
        {LL "23,4" TAIL("23", "none", UNPROVED, "", ""), "a cofactor that is none"},
        {"M11,11,prime,0000000000000000,ll,4,9,,23,4" TAIL("23", "", UNPROVED, "", ""),
         "is called prime, but has a factor"},
        {LL ",4" TAIL("", "", UNPROVED, "trial bits=0-5 found=23", ""), "lacks a factor"},
        {LL "23,4" TAIL("23", "", UNPROVED, "trial bits=0-10 found=529", ""),
         "cannot have the searches"},
        {LL "23,4" TAIL("23", "", UNPROVED, "trial bits=0-5 found=1", ""),
         "cannot have the searches"},
        {LL ",4" TAIL("", "", UNPROVED, "trial bits=9-5", ""), "cannot have the searches"},
        {LL ",4" TAIL("", "", UNPROVED, "trial bits=0-5 stopped", ""), "cannot have the searches"},
        {LL ",4" TAIL("", "", UNPROVED, "", PRP_RESULT), "cannot have the other_tests"},
        {LL ",4" TAIL("", "", UNPROVED, "", PRP_RESULT " verdict=prime"),
         "contradicts its other tests"},
        {LL ",4" TAIL("", "", "1," MD5 ",no", "", PRP_RESULT " verdict=composite"),
         "claims a proof"},
        {LL ",4" TAIL("", "", "1," MD5 ",yes", "",
                      PRP_RESULT " power=1 md5=" MD5 " verdict=composite"),
         "claims a proof"},
        {LL "23,4" TAIL("23", "composite", UNPROVED, "",
                        PRP_RESULT " known=23 cofactor=probable-prime verdict=composite"),
         "a cofactor that is composite"},
    };
    struct csv_record cells = {0};
    struct record record = {0};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct row row;
        struct failure failure;
        csv_split(&cells, cases[i][0], ',');
        cr_assert(cells.count == COLUMN_COUNT && row_parse(cells.cells, &row, &failure), "case %zu",
                  i);
        cr_assert_not(record_from_row(&record, &row, &failure), "case %zu", i);
        assert_contains(failure.message, cases[i][1]);
    }
    record_clear(&record);
    csv_clear(&cells);
}
