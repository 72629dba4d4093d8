#include "primality/lucas.h"
#include "cli/command.h"
#include "text/lines.h"
#include "text/text.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define COMPLAINT "'%s' is not a whole number from 0 up, in decimal digits"

/* All numbers are read before any is tested, so that bad input costs no work. They are kept as
 * digits, each ended by a NUL. */
static bool add_number(struct buffer *numbers, const char *word)
{
    size_t length = strlen(word);
    if (length == 0 || strspn(word, DIGITS) != length)
        return false;
    buffer_add(numbers, word, length + 1);
    return true;
}

static void add_line(struct buffer *numbers, struct lines *lines)
{
    char *text = text_plain(lines->line.text);
    bool is_header = lines->number == 1 && strcmp(text, "n") == 0;
    if (is_header || text_is_comment(text))
        return;
    char *rest = NULL;
    for (char *word = strtok_r(text, " \t", &rest); word != NULL && !lines->failed;
         word = strtok_r(NULL, " \t", &rest)) {
        if (!add_number(numbers, word))
            lines_refuse(lines, lines->number, COMPLAINT, text_shown(word).text);
    }
}

static bool add_standard_input(struct buffer *numbers, struct failure *failure)
{
    struct lines lines;
    bool opened = lines_open(&lines, "-", true, failure);
    while (opened && !lines.failed && lines_next(&lines))
        add_line(numbers, &lines);
    bool good = opened && !lines.failed;
    lines_close(&lines);
    return good;
}

static bool gather(const struct word_list *operands, struct buffer *numbers,
                   struct failure *failure)
{
    if (operands->count == 0 && !isatty(STDIN_FILENO) && !add_standard_input(numbers, failure))
        return false;
    for (size_t i = 0; i < operands->count; i++) {
        const char *word = operands->items[i];
        if (strcmp(word, "-") == 0) {
            if (!add_standard_input(numbers, failure))
                return false;
        } else if (!add_number(numbers, word)) {
            return fail(failure, STATUS_USAGE, COMPLAINT, text_shown(word).text);
        }
    }
    return numbers->length > 0 ||
           fail(failure, STATUS_USAGE, "no number given; see 'llsweep lucas --help'");
}

static void print_verdicts(const struct buffer *numbers)
{
    mpz_t n;
    mpz_init(n);
    puts("n,verdict,P");
    for (size_t at = 0; at < numbers->length; at += strlen(numbers->text + at) + 1) {
        lucas_parse(numbers->text + at, n);
        struct lucas_result result = lucas_test(n);
        gmp_printf("%Zd,%s,", n, verdict_name(result.verdict));
        if (result.p != 0)
            printf("%lu", result.p);
        putchar('\n');
    }
    mpz_clear(n);
}

static bool run(struct arguments *arguments, struct failure *failure)
{
    struct buffer numbers = {0};
    bool good = arguments_parse(arguments, NULL, 0, failure) &&
                gather(&arguments->operands, &numbers, failure);
    if (good)
        print_verdicts(&numbers);
    buffer_clear(&numbers);
    return good;
}

const struct command lucas_command = {
    .name = "lucas",
    .summary = "run the Lucas probable-prime test on any whole number",
    .help = "Usage: llsweep lucas [N]...\n"
            "Runs the Lucas probable-prime test on each N, and prints CSV with the columns\n"
            "n, verdict and P. Without N, or for '-', it reads numbers from standard input.\n"
            "\n"
            "The test uses the Lucas sequence u with Q = 1, and with the first P from 3 up\n"
            "for which the Jacobi symbol (P^2-4 | N) is -1. N passes if it divides u(N+1).\n"
            "Every prime passes, and so do a few composites, of which the first is 209. P is\n"
            "empty when the verdict needed no sequence. 0 and 1, which are not prime, are\n"
            "listed as composite.\n"
            "\n"
            "Examples:\n"
            "  llsweep lucas 97 209 170141183460469231731687303715884105727\n"
            "  seq 1000 | llsweep lucas\n",
    .run = run,
};
