#include "text/text.h"

#include "base/memory.h"

#include <ctype.h>
#include <string.h>

bool text_is_ascii(const char *text, size_t length)
{
    uint64_t seen = 0;
    size_t i = 0;
    for (uint64_t word = 0; i + sizeof word <= length; i += sizeof word) {
        memcpy(&word, text + i, sizeof word);
        seen |= word;
    }
    for (; i < length; i++)
        seen |= (unsigned char)text[i];
    return (seen & UINT64_C(0x8080808080808080)) == 0;
}

/* The least character that needs each length in UTF-8. */
static const uint32_t least_of_length[] = {0, 0, 0x80, 0x800, 0x10000, 0x110000};

size_t text_decode(const char *text, uint32_t *character)
{
    const unsigned char *bytes = (const unsigned char *)text;
    *character = bytes[0];
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4)
        return 0;
    size_t length = bytes[0] >= 0xF0 ? 4 : bytes[0] >= 0xE0 ? 3 : 2;
    uint32_t value = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        value = value << 6 | (bytes[i] & 0x3FU);
    }
    bool surrogate = value >= 0xD800 && value < 0xE000;
    if (surrogate || value < least_of_length[length] || value >= least_of_length[length + 1])
        return 0;
    *character = value;
    return length;
}

void text_encode(struct buffer *buffer, uint32_t character)
{
    static const unsigned char lead_of_length[] = {0, 0, 0xC0, 0xE0, 0xF0};
    unsigned char bytes[4];
    size_t length = 1;
    while (length < sizeof bytes && character >= least_of_length[length + 1])
        length++;
    for (size_t i = length - 1; i > 0; i--, character >>= 6)
        bytes[i] = (unsigned char)(0x80 | (character & 0x3F));
    bytes[0] = (unsigned char)(lead_of_length[length] | character);
    buffer_add(buffer, bytes, length);
}

char *text_trim(char *text)
{
    while (*text == ' ' || *text == '\t')
        text++;
    size_t length = strlen(text);
    while (length > 0 && (text[length - 1] == ' ' || text[length - 1] == '\t'))
        text[--length] = '\0';
    return text;
}

#define INVISIBLE '\1'
#define NO_BREAK '\2'

/* 0 for a character that stays as it is. */
static char plain_form(uint32_t character)
{
    static const struct {
        uint32_t first, last;
        char plain;
    } forms[] = {
        {0x00A0, 0x00A0, NO_BREAK},  {0x2000, 0x2008, ' '},       {0x2009, 0x200A, NO_BREAK},
        {0x200B, 0x200F, INVISIBLE}, {0x2010, 0x2015, '-'},       {0x201C, 0x201E, '"'},
        {0x202F, 0x202F, NO_BREAK},  {0x2212, 0x2212, '-'},       {0x3000, 0x3000, ' '},
        {0x3001, 0x3001, ','},       {0xFEFF, 0xFEFF, INVISIBLE},
    };
    if (character >= 0xFF01 && character <= 0xFF5E)
        return (char)(character - 0xFF01 + '!');
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        if (character >= forms[i].first && character <= forms[i].last)
            return forms[i].plain;
    }
    return 0;
}

char *text_plain(char *text)
{
    char *to = text;
    for (const char *from = text; *from != '\0';) {
        uint32_t character = 0;
        size_t length = (unsigned char)*from < 0x80 ? 0 : text_decode(from, &character);
        char plain = 0;
        if (length > 0)
            plain = plain_form(character);
        if (plain == 0) {
            *to++ = *from++;
            continue;
        }
        from += length;
        if (plain == NO_BREAK) {
            bool groups = to > text && isdigit((unsigned char)to[-1]) && strspn(from, DIGITS) == 3;
            *to++ = groups ? ',' : ' ';
        } else if (plain != INVISIBLE) {
            *to++ = plain;
        }
    }
    *to = '\0';
    return text_trim(text);
}

bool text_is_comment(const char *text)
{
    static const char *const errors[] = {"#DIV/0!", "#N/A",  "#NAME?", "#NULL!",
                                         "#NUM!",   "#REF!", "#VALUE!"};
    text += strspn(text, " \t");
    for (size_t i = 0; text[0] == '#' && i < COUNT_OF(errors); i++) {
        if (strncmp(text, errors[i], strlen(errors[i])) == 0)
            return false;
    }
    return text[0] == '#';
}

struct shown text_shown(const char *text)
{
    struct shown shown = {""};
    size_t used = 0;
    while (*text != '\0' && used + sizeof "1234..." < sizeof shown.text) {
        uint32_t character = 0;
        size_t length = text_decode(text, &character);
        if (length == 0 || text_is_control(character)) {
            shown.text[used++] = character == '\t' ? ' ' : '?';
            text += length > 0 ? length : 1;
            continue;
        }
        memcpy(shown.text + used, text, length);
        used += length;
        text += length;
    }
    if (*text != '\0')
        memset(shown.text + used, '.', 3);
    return shown;
}

char *text_lower(char *text)
{
    for (char *letter = text; *letter != '\0'; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    return text;
}

void text_add_for_shell(struct buffer *line, const char *word)
{
    static const char plain[] =
        DIGITS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz+,-./:=@_";
    /* Zsh takes =word for the path of a program. */
    if (*word != '\0' && *word != '=' && word[strspn(word, plain)] == '\0') {
        buffer_add_text(line, word);
        return;
    }
    buffer_add_char(line, '\'');
    for (; *word != '\0'; word++) {
        if (*word == '\'') {
            buffer_add_text(line, "'\\''");
        } else {
            buffer_add_char(line, *word);
        }
    }
    buffer_add_char(line, '\'');
}
