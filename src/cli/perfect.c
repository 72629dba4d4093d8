#include "primality/perfect.h"
#include "base/count.h"
#include "base/memory.h"
#include "base/note.h"
#include "cli/command.h"
#include "cli/watch.h"
#include "computation/known.h"
#include "input/set.h"

#include <inttypes.h>
#include <stdio.h>

#define END_DIGITS 20

/* Converting the whole number would take a minute at record sizes. */
static void print_ends(const mpz_t perfect)
{
    char first[4 * END_DIGITS];
    mp_exp_t count = 0;
    mpf_t rounded;
    mpf_init2(rounded, 4 * sizeof first);
    mpf_set_z(rounded, perfect);
    mpf_get_str(first, &count, 10, sizeof first - 2, rounded);
    mpf_clear(rounded);

    printf("It has %ld digit%s: ", count, count_plural((uint64_t)count));
    if (count <= 3L * END_DIGITS) {
        gmp_printf("%Zd\n", perfect);
        return;
    }
    mpz_t last;
    mpz_init(last);
    mpz_ui_pow_ui(last, 10, END_DIGITS);
    mpz_mod(last, perfect, last);
    gmp_printf("%.*s...%0*Zd\n", END_DIGITS, first, END_DIGITS, last);
    mpz_clear(last);
}

static void print_perfect(const mpz_t perfect, uint32_t p, bool decimal)
{
    char grounds[128];
    unsigned rank = known_mersenne_rank(p);
    if (rank > 0) {
        snprintf(grounds, sizeof grounds,
                 "M%" PRIu32 " is known Mersenne prime number %u, so it was not tested again.", p,
                 rank);
    } else {
        snprintf(grounds, sizeof grounds,
                 "M%" PRIu32 " was not a known prime; the Lucas-Lehmer test has just proved it.",
                 p);
    }
    if (decimal) {
        note("%s", grounds);
        gmp_printf("%Zd\n", perfect);
        return;
    }
    printf("2^%" PRIu32 " * (2^%" PRIu32 "-1) is a perfect number.\n", p - 1, p);
    print_ends(perfect);
    puts(grounds);
}

static bool show(uint32_t p, bool decimal, struct failure *failure)
{
    struct watch watch;
    mpz_t perfect;
    watch_init(&watch, PROGRESS_AUTO);
    mpz_init(perfect);
    bool found = perfect_number(perfect, p, &watch.single, failure);
    progress_erase(&watch.progress);
    if (found)
        print_perfect(perfect, p, decimal);
    mpz_clear(perfect);
    single_test_clear(&watch.single);
    return found;
}

static bool run(struct arguments *arguments, struct failure *failure)
{

    bool decimal = false;
    const struct option_rule rules[] = {{.name = "--decimal", .flag = &decimal}};
    if (!arguments_parse(arguments, rules, COUNT_OF(rules), failure))
        return false;
    if (arguments->operands.count != 1) {
        return fail(failure, STATUS_USAGE,
                    "perfect takes one exponent, as in 'llsweep perfect 13'");
    }
    uint32_t p = 0;
    return set_parse_member(FAMILY_MERSENNE, arguments->operands.items[0], &p, failure) &&
           show(p, decimal, failure);
}

const struct command perfect_command = {
    .name = "perfect",
    .summary = "show the perfect number of a Mersenne prime",
    .help = "Usage: llsweep perfect P [--decimal]\n"
            "Shows the perfect number 2^(P-1) * (2^P-1): how many digits it has, and how it\n"
            "begins and ends. Unless 2^P-1 is a known prime, it is tested first, and the\n"
            "exit status is 2 if it is composite.\n"
            "\n"
            "Options:\n"
            "  --decimal               print all its digits, and nothing else\n"
            "\n"
            "Examples:\n"
            "  llsweep perfect 13\n"
            "  llsweep perfect 216091 --decimal > digits.txt\n",
    .run = run,
};
