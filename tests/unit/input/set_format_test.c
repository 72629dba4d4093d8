#include "input/set.h"

#include <criterion/criterion.h>
#include <stdlib.h>

/* Numbers of up to three digits are the ones that a comma could seem to join. */
Test(set_format, a_set_reads_back_as_the_same_numbers)
{
    unsigned seed = 1;
    for (unsigned trial = 0; trial < 500; trial++) {
        bool fermat = trial % 5 == 0;
        unsigned most = fermat ? 20 : 1200;
        struct set set = {.family = fermat ? FAMILY_FERMAT : FAMILY_MERSENNE}, read = set;
        for (int parts = 1 + rand_r(&seed) % 5; parts > 0; parts--) {
            uint32_t first = 2 + (unsigned)rand_r(&seed) % most;
            if (rand_r(&seed) % 2 == 0) {
                set_add_named(&set, first);
            } else {
                set_add_range(&set, first, first + (unsigned)rand_r(&seed) % (most / 4));
            }
        }
        set_settle(&set);
        struct buffer text = {0};
        struct failure failure;
        set_format(&set, &text);
        cr_assert(set_add_text(&read, text.text, &failure), "%s", failure.message);
        set_settle(&read);
        for (uint32_t member = 0; member < 2 * most; member++)
            cr_assert_eq(set_contains(&read, member), set_contains(&set, member), "%s", text.text);
        buffer_clear(&text);
        set_clear(&set);
        set_clear(&read);
    }
}
