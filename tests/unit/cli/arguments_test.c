#include "base/memory.h"
#include "cli/arguments.h"

#include <criterion/criterion.h>
#include <string.h>

struct parsed {
    bool good, flag;
    const char *output;
    struct word_list files, operands;
    struct failure failure;
};

/* `argv` ends with NULL. */
static struct parsed parse(char **argv)
{
    struct parsed parsed = {0};
    const struct option_rule rules[] = {
        {.name = "--factor", .flag = &parsed.flag},
        {.name = "--output", .letter = 'o', .value = &parsed.output},
        {.name = "--from", .values = &parsed.files},
    };
    struct arguments arguments = {.argv = argv};
    while (argv[arguments.argc] != NULL)
        arguments.argc++;
    parsed.good = arguments_parse(&arguments, rules, COUNT_OF(rules), &parsed.failure);
    parsed.operands = arguments.operands;
    return parsed;
}

static void parsed_clear(struct parsed *parsed)
{
    word_list_clear(&parsed->files);
    word_list_clear(&parsed->operands);
}

Test(arguments, takes_every_spelling_of_a_value)
{
    char *lines[][4] = {
        {"x", "-o", "t"}, {"x", "-ot"}, {"x", "--output", "t"}, {"x", "--output=t"}};
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        struct parsed parsed = parse(lines[i]);
        cr_assert(parsed.good && strcmp(parsed.output, "t") == 0, "line %zu", i);
        cr_assert_eq(parsed.operands.count, 0);
    }
}

Test(arguments, sorts_operands_from_options)
{
    struct parsed parsed =
        parse((char *[]){"x", "-5", "--from", "-", "--from=b", "--", "--factor", NULL});
    cr_assert(parsed.good && !parsed.flag);
    cr_assert(parsed.files.count == 2 && strcmp(parsed.files.items[0], "-") == 0);
    cr_assert(parsed.operands.count == 2 && strcmp(parsed.operands.items[1], "--factor") == 0);
    parsed_clear(&parsed);
}

Test(arguments, refuses_what_is_unknown_missing_or_too_much)
{
    char *lines[][4] = {{"x", "--fact"}, {"x", "--factors"},      {"x", "--factor=1"},
                        {"x", "-o"},     {"x", "-o", "--factor"}, {"x", "-o", ""},
                        {"x", "-z"}};
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        struct parsed parsed = parse(lines[i]);
        cr_assert(!parsed.good && parsed.failure.status == STATUS_USAGE, "line %zu", i);
        parsed_clear(&parsed);
    }
}
