#include "input/cells.h"

#include "base/memory.h"
#include "input/set.h"
#include "text/numeral.h"
#include "text/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define LONGEST_MARK 32

static bool is_superscript_digit(uint32_t character)
{
    return character == 0xB9 || character == 0xB2 || character == 0xB3 || character == 0x2070 ||
           (character >= 0x2074 && character <= 0x2079);
}

static bool is_mark(uint32_t character)
{
    static const struct span marks[] = {
        {'*', '*'},       {0x00A7, 0x00A7}, /* section */
        {0x00AA, 0x00AA}, {0x00B6, 0x00B6}, /* raised a, pilcrow */
        {0x02B0, 0x02B8}, {0x02E1, 0x02E3}, /* raised letters */
        {0x1D2C, 0x1D61}, {0x1D9C, 0x1DBF}, /* more of them */
        {0x2016, 0x2016}, {0x2020, 0x2021}, /* double bar, daggers */
        {0x2071, 0x2071}, {0x207D, 0x207F}, /* raised i, brackets and n */
        {0x203B, 0x203B}, {0x2217, 0x2217}, /* other asterisks */
    };
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        if (character >= marks[i].first && character <= marks[i].last)
            return true;
    }
    return is_superscript_digit(character);
}

static size_t length_through(const char *text, const char *closing)
{
    for (size_t i = 1; i < LONGEST_MARK && text[i] != '\0'; i++) {
        if (strncasecmp(text + i, closing, strlen(closing)) == 0)
            return i + strlen(closing);
    }
    return 0;
}

size_t cells_mark_length(const char *text)
{
    if (text[0] == '[')
        return length_through(text, "]");
    if (text[0] == '<')
        return strncasecmp(text, "<sup>", 5) == 0 ? length_through(text, "</sup>") : 0;
    if (text[0] == '\\')
        return text[1] == '*' ? 2 : 0;
    if ((unsigned char)text[0] < 0x80)
        return text[0] == '*';
    uint32_t character = 0;
    size_t length = text_decode(text, &character);
    return length > 0 && is_mark(character) ? length : 0;
}

static const char *skip_marks(const char *text)
{
    for (size_t length; (length = cells_mark_length(text)) > 0;)
        text += length;
    return text;
}

/* A superscript after 2 or 10 is a power and not a footnote. Dropping it would change the
 * number. */
static bool is_power(const char *start, const char *mark)
{
    const char *base = mark;
    while (base > start && isdigit((unsigned char)base[-1]))
        base--;
    uint32_t character = 0;
    text_decode(mark, &character);
    bool raised =
        is_superscript_digit(character) || (mark[0] == '<' && isdigit((unsigned char)mark[5]));
    return raised && ((mark - base == 1 && base[0] == '2') ||
                      (mark - base == 2 && base[0] == '1' && base[1] == '0'));
}

void cells_drop_marks(char *text)
{
    char *to = text;
    for (const char *from = text; *from != '\0';) {
        size_t length = (size_t)(skip_marks(from) - from);
        bool drops = length > 0 && to > text && strchr(" \t,;", to[-1]) == NULL &&
                     strchr(" \t,;\"", from[length]) != NULL;
        length = length > 0 ? length : 1;
        memmove(to, from, length);
        if (!drops || is_power(text, to))
            to += length;
        from += length;
    }
    *to = '\0';
}

char *cells_bare(char *cell)
{
    cell = text_plain(cell);
    char *end = NULL;
    for (char *at = cell; *at != '\0';) {
        size_t length = (size_t)(skip_marks(at) - at);
        if (length > 0 && end == NULL && at > cell && !is_power(cell, at)) {
            end = at;
        } else if (length == 0 && *at != ' ') {
            end = NULL;
        }
        at += length > 0 ? length : 1;
    }
    if (end != NULL) {
        *end = '\0';
        cell += strspn(cell, "*"); /* the opening stars of bold or italic text */
    }
    cell = text_trim(cell);
    size_t length = strlen(cell);
    for (; length > 2 && strchr("_`$", cell[0]) != NULL && cell[length - 1] == cell[0];
         length -= 2) {
        cell[length - 1] = '\0';
        cell++;
    }
    return cell;
}

bool cells_number(const char *cell, uint64_t *value)
{
    if (numeral_in_cell(cell + (toupper((unsigned char)cell[0]) == 'M'), value) == NUMERAL_GOOD)
        return true;
    uint32_t exponent = 0;
    struct failure ignored;
    bool named = cell[0] == '2' && strchr(cell, '^') != NULL &&
                 set_parse_member(FAMILY_MERSENNE, cell, &exponent, &ignored);
    *value = exponent;
    return named;
}

/* Finds the end of a cell. Blanks do not end it inside quotes, inside a mark such as [note 1], or
 * in 2^521 - 1. */
static const char *skip_word(const char *text, char separator)
{
    const char *end = text;
    if (text[0] == '"' && strchr(text + 1, '"') != NULL)
        end = strchr(text + 1, '"');
    while (*end != '\0' && *end != '\t') {
        bool minus_one = strncmp(text, "2^", 2) == 0 && strncmp(end, " - 1", 4) == 0;
        if (*end == ' ' && !minus_one && (separator == CELLS_BLANKS || end[1] == ' '))
            break;
        size_t length = minus_one ? 4 : cells_mark_length(end);
        end += length > 0 ? length : 1;
    }
    return end;
}

void cells_split(struct csv_record *record, const char *text, char separator)
{
    const char *word = text + strspn(text, " \t");
    if (separator != CELLS_BLANKS && separator != CELLS_GAPS) {
        csv_split(record, separator == '|' && *word == '|' ? word + 1 : text, separator);
        return;
    }
    struct buffer tabbed = {0};
    buffer_reset(&tabbed);
    for (size_t blanks = 0; *word != '\0'; word += blanks) {
        const char *end = skip_word(word, separator);
        bool is_attached_mark = blanks == 1 && word[-1] == ' ' && skip_marks(word) == end;
        if (tabbed.length > 0 && !is_attached_mark)
            buffer_add_char(&tabbed, '\t');
        buffer_add(&tabbed, word, (size_t)(end - word));
        word = end;
        blanks = strspn(word, " \t");
    }
    csv_split(record, tabbed.text, '\t');
    buffer_clear(&tabbed);
}

static size_t find_name(const char *cell, const void *context)
{
    const char *const *names = context;
    for (size_t field = 0; names[field] != NULL; field++) {
        if (csv_names(cell, names[field]))
            return field;
    }
    return NO_SUCH_COLUMN;
}

static size_t find_marked_name(const char *cell, const void *names)
{
    char *copy = memory_copy_text(cell);
    size_t field = find_name(cell, names);
    if (field == NO_SUCH_COLUMN)
        field = find_name(cells_bare(copy), names);
    free(copy);
    return field;
}

void cells_map(struct header *header, const struct csv_record *cells, const char *const *names)
{
    /* A bold word alone on its line is a title and not a header, so its marks are not ignored. */
    header_map(header, cells, cells->count > 1 ? find_marked_name : find_name, names);
}
