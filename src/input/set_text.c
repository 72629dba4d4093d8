/* Parses the SET syntax: numbers and ranges, in all the ways that users may write them. */
#include "base/memory.h"
#include "computation/number.h"
#include "input/set.h"
#include "text/numeral.h"
#include "text/text.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct syntax {
    enum family family;
    enum numeral (*read_numeral)(const char *text, uint64_t *value);
    struct shown item; /* the number or range being parsed, as it was written */
    struct failure *failure;
};

static bool refuse_spelling(const struct syntax *syntax)
{
    if (syntax->family == FAMILY_FERMAT) {
        return fail(syntax->failure, STATUS_USAGE,
                    "'%s' is not a Fermat index or a range of them, like 5, F5 or 0-14",
                    syntax->item.text);
    }
    return fail(syntax->failure, STATUS_USAGE,
                "'%s' is not an exponent or a range of them, like 521, M521, 2^521-1 or 100k-2M",
                syntax->item.text);
}

static bool refuse_size(const struct syntax *syntax)
{
    return fail(syntax->failure, STATUS_USAGE, "'%s' is past the limit: %s", syntax->item.text,
                syntax->family == FAMILY_FERMAT ? "Fermat indices go up to 31"
                                                : "exponents go up to 2^32-1 = 4294967295");
}

/* Takes off the M of M521, the F of F5, or the 2^ and -1 of 2^521-1. */
static char *unwrap(char *text, enum family family)
{
    size_t length = strlen(text);
    if (toupper((unsigned char)text[0]) == (family == FAMILY_FERMAT ? 'F' : 'M'))
        return text + 1;
    if (family == FAMILY_MERSENNE && length > 4 && strncmp(text, "2^", 2) == 0 &&
        strcmp(text + length - 2, "-1") == 0) {
        text[length - 2] = '\0';
        return text + 2;
    }
    return text;
}

static bool parse_end(const struct syntax *syntax, char *text, uint32_t *member)
{
    uint64_t value = 0;
    uint64_t limit = syntax->family == FAMILY_FERMAT ? MAX_FERMAT_INDEX : UINT32_MAX;
    enum numeral numeral = syntax->read_numeral(unwrap(text, syntax->family), &value);
    if (numeral == NUMERAL_MALFORMED)
        return refuse_spelling(syntax);
    if (numeral == NUMERAL_TOO_LARGE || (numeral == NUMERAL_GOOD && value > limit))
        return refuse_size(syntax);
    if (numeral != NUMERAL_GOOD) {
        return fail(syntax->failure, STATUS_USAGE, "'%s' %s", syntax->item.text,
                    numeral_complaint(numeral));
    }
    *member = (uint32_t)value;
    return true;
}

static bool parse_named(const struct syntax *syntax, char *text, uint32_t *member)
{
    if (!parse_end(syntax, text, member))
        return false;
    if (syntax->family == FAMILY_FERMAT || *member >= 2)
        return true;
    return fail(syntax->failure, STATUS_USAGE,
                "'%s' names 2^%" PRIu32 "-1, which is neither prime nor composite; exponents "
                "start at 2",
                syntax->item.text, *member);
}

/* Splits a range in two: terminates its first number, and returns the second. Returns NULL if
 * `item` is not a range. */
static char *split_range(char *item)
{
    char *dots = strstr(item, "..");
    if (dots != NULL) {
        *dots = '\0';
        return dots + 2;
    }
    char *dash = strchr(item, '-');
    if (dash != NULL && strncmp(item, "2^", 2) == 0)
        dash = strchr(dash + 1, '-');
    if (dash == NULL)
        return NULL;
    *dash = '\0';
    return dash + 1;
}

static bool add_item(struct set *set, struct syntax *syntax, char *item)
{
    syntax->item = text_shown(item);
    uint32_t first = 0, last = 0;
    char *second = split_range(item);
    if (second == NULL) {
        if (!parse_named(syntax, item, &first))
            return false;
        set_add_named(set, first);
        return true;
    }
    if (!parse_end(syntax, item, &first) || !parse_end(syntax, second, &last))
        return false;
    if (first > last) {
        return fail(syntax->failure, STATUS_USAGE,
                    "the range '%s' runs backwards; write %" PRIu32 "-%" PRIu32, syntax->item.text,
                    last, first);
    }
    set_add_range(set, first, last);
    return true;
}

/* Whether the commas of `text` could all be marking thousands, in one number or range. */
static bool reads_as_thousands(const char *text, enum family family)
{
    if (strchr(text, ',') == NULL)
        return false;
    for (const char *comma = strchr(text, ','); comma != NULL; comma = strchr(comma + 1, ',')) {
        if (strspn(comma + 1, DIGITS) != 3)
            return false;
        if (comma[1] == '0')
            return true; /* no list has an item like 000, so this holds even past the limit */
    }
    return set_is_cell(family, text);
}

static bool refuse_thousands(const char *text, struct failure *failure)
{
    struct shown joined = text_shown(text), apart = joined;
    char *to = joined.text;
    for (char *from = apart.text; *from != '\0'; from++) {
        if (*from == ',') {
            *from = ' ';
        } else {
            *to++ = *from;
        }
    }
    *to = '\0';
    return fail(failure, STATUS_USAGE,
                "'%s' reads two ways: write %s if the commas mark thousands, or %s with spaces "
                "for a list",
                text_shown(text).text, joined.text, apart.text);
}

/* Takes the blanks out of `2^521 - 1` and `100 .. 200`, and leaves single spaces elsewhere. */
static char *tidy_blanks(char *text)
{
    char *to = text;
    for (const char *from = text; *from != '\0';) {
        size_t blanks = strspn(from, " \t");
        const char *next = from + blanks;
        bool after_sign = to > text && strchr("-^", to[-1]) != NULL;
        bool after_dots = to > text + 1 && to[-1] == '.' && to[-2] == '.';
        bool before_sign = *next == '^' || strncmp(next, "..", 2) == 0 ||
                           strncmp(next, "- ", 2) == 0; /* so "7 -5" is an error, not a range */
        if (blanks == 0) {
            *to++ = *from++;
        } else if (!after_sign && !after_dots && !before_sign) {
            *to++ = ' ';
        }
        from += blanks;
    }
    *to = '\0';
    return text;
}

/* Adds one word, which is numbers and ranges joined by commas. */
static bool add_word(struct set *set, struct syntax *syntax, char *word)
{
    size_t length = strlen(word);
    if (length > 1 && word[length - 1] == ',')
        word[length - 1] = '\0';
    if (reads_as_thousands(word, set->family))
        return refuse_thousands(word, syntax->failure);
    char *rest = NULL;
    for (char *item = strtok_r(word, ",", &rest); item != NULL; item = strtok_r(NULL, ",", &rest)) {
        if (!add_item(set, syntax, item))
            return false;
    }
    return true;
}

bool set_add_text(struct set *set, const char *text, struct failure *failure)
{
    struct syntax syntax = {set->family, numeral_typed, text_shown(text), failure};
    char *copy = memory_copy_text(text);
    char *words = tidy_blanks(text_plain(copy));
    bool added = words[strspn(words, ", ")] != '\0' || refuse_spelling(&syntax);
    char *rest = NULL;
    for (char *word = strtok_r(words, " ", &rest); added && word != NULL;
         word = strtok_r(NULL, " ", &rest)) {
        added = add_word(set, &syntax, word);
    }
    free(copy);
    return added;
}

bool set_add_cell(struct set *set, const char *text, struct failure *failure)
{
    struct syntax syntax = {set->family, numeral_in_cell, .failure = failure};
    char *copy = memory_copy_text(text);
    bool added = add_item(set, &syntax, tidy_blanks(text_plain(copy)));
    free(copy);
    return added;
}

bool set_is_cell(enum family family, const char *text)
{
    struct set trial = {.family = family};
    struct failure ignored;
    bool is = set_add_cell(&trial, text, &ignored);
    set_clear(&trial);
    return is;
}

bool set_parse_member(enum family family, const char *text, uint32_t *member,
                      struct failure *failure)
{
    struct syntax syntax = {family, numeral_typed, text_shown(text), failure};
    char *copy = memory_copy_text(text);
    char *plain = tidy_blanks(text_plain(copy));
    bool parsed = false;
    if (reads_as_thousands(plain, family)) {
        refuse_thousands(plain, failure);
    } else if (strchr(plain, ',') != NULL || (plain[0] != '-' && split_range(plain) != NULL)) {
        fail(failure, STATUS_USAGE, "one number is needed here, not '%s'", syntax.item.text);
    } else {
        parsed = parse_named(&syntax, plain, member);
    }
    free(copy);
    return parsed;
}

bool set_parse_name(const char *text, struct modulus *number)
{
    int letter = toupper((unsigned char)text[0]);
    uint64_t index = 0;
    if ((letter != 'M' && letter != 'F') || numeral_typed(text + 1, &index) != NUMERAL_GOOD ||
        (letter == 'F' ? index > MAX_FERMAT_INDEX : index < 2 || index > UINT32_MAX)) {
        return false;
    }
    *number = letter == 'F' ? modulus_fermat((unsigned)index) : modulus_mersenne((uint32_t)index);
    return true;
}
