#include "text/json.h"

#include "text/text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define REPLACEMENT_CHARACTER 0xFFFD

static enum json read_value(struct json_reader *reader, unsigned depth, bool wanted);

static enum json fault(const struct json_reader *reader)
{
    return *reader->next == '\0' ? JSON_UNFINISHED : JSON_MALFORMED;
}

static bool take(struct json_reader *reader, char mark)
{
    reader->next += strspn(reader->next, " \t\r\n");
    bool found = *reader->next == mark;
    reader->next += found;
    return found;
}

/* Surrogates and NUL are replaced: they spell no name and no number. */
static bool read_escape(struct json_reader *reader, struct buffer *text)
{
    static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
    const char *letter = *reader->next != '\0' ? strchr(letters, *reader->next) : NULL;
    if (letter != NULL) {
        buffer_add_char(text, meanings[letter - letters]);
        reader->next++;
        return true;
    }
    if (*reader->next != 'u')
        return false;
    char digits[5] = "";
    for (size_t i = 0; i < 4; i++) {
        digits[i] = *++reader->next;
        if (digits[i] == '\0' || strchr(DIGITS "ABCDEFabcdef", digits[i]) == NULL)
            return false;
    }
    reader->next++;
    uint32_t unit = (uint32_t)strtoul(digits, NULL, 16);
    text_encode(text, unit == 0 || (unit & 0xF800) == 0xD800 ? REPLACEMENT_CHARACTER : unit);
    return true;
}

/* From after the opening quote. */
static enum json read_string(struct json_reader *reader, struct buffer *text)
{
    buffer_reset(text);
    for (;;) {
        size_t length = strcspn(reader->next, "\"\\\n");
        buffer_add(text, reader->next, length);
        reader->next += length;
        if (*reader->next != '"' && *reader->next != '\\')
            return fault(reader);
        if (*reader->next++ == '"')
            return JSON_GOOD;
        if (!read_escape(reader, text))
            return fault(reader);
    }
}

static bool take_digits(const char **text)
{
    size_t length = strspn(*text, DIGITS);
    *text += length;
    return length > 0;
}

static bool is_number(const char *text)
{
    text += *text == '-';
    bool good = take_digits(&text);
    if (*text == '.') {
        text++;
        good &= take_digits(&text);
    }
    if (*text == 'e' || *text == 'E') {
        text += text[1] == '+' || text[1] == '-' ? 2 : 1;
        good &= take_digits(&text);
    }
    return good && *text == '\0';
}

static enum json read_scalar(struct json_reader *reader, bool wanted)
{
    struct buffer *value = &reader->value;
    if (take(reader, '"')) {
        enum json json = read_string(reader, value);
        if (json != JSON_GOOD)
            return json;
    } else {
        size_t length = strcspn(reader->next, ",]} \t\r\n");
        if (reader->next[length] == '\0')
            return JSON_UNFINISHED;
        buffer_reset(value);
        buffer_add(value, reader->next, length);
        bool null = strcasecmp(value->text, "null") == 0;
        if (!null && !is_number(value->text) && strcasecmp(value->text, "true") != 0 &&
            strcasecmp(value->text, "false") != 0) {
            return JSON_MALFORMED;
        }
        reader->next += length;
        wanted &= !null;
    }
    if (wanted)
        reader->visit(reader->context, reader->name.text, value->text);
    return JSON_GOOD;
}

static enum json read_member(struct json_reader *reader, unsigned depth)
{
    if (!take(reader, '"'))
        return fault(reader);
    enum json json = read_string(reader, depth == 1 ? &reader->name : &reader->value);
    if (json != JSON_GOOD)
        return json;
    return take(reader, ':') ? read_value(reader, depth, depth == 1) : fault(reader);
}

/* An object or an array, from after its opening mark. */
static enum json read_items(struct json_reader *reader, char closing, unsigned depth, bool wanted)
{
    if (depth > JSON_MAX_DEPTH)
        return JSON_TOO_DEEP;
    if (take(reader, closing))
        return JSON_GOOD;
    do {
        enum json json =
            closing == '}' ? read_member(reader, depth) : read_value(reader, depth, wanted);
        if (json != JSON_GOOD)
            return json;
    } while (take(reader, ','));
    return take(reader, closing) ? JSON_GOOD : fault(reader);
}

static enum json read_value(struct json_reader *reader, unsigned depth, bool wanted)
{
    if (take(reader, '{'))
        return read_items(reader, '}', depth + 1, false);
    if (take(reader, '['))
        return read_items(reader, ']', depth + 1, wanted && depth == 1);
    return read_scalar(reader, wanted);
}

enum json json_read_object(struct json_reader *reader, const char *text)
{
    reader->next = text;
    return take(reader, '{') ? read_items(reader, '}', 1, false) : fault(reader);
}

void json_reader_clear(struct json_reader *reader)
{
    buffer_clear(&reader->name);
    buffer_clear(&reader->value);
}

void json_add_text(struct buffer *json, const char *text)
{
    buffer_add_char(json, '"');
    while (*text != '\0') {
        uint32_t character;
        size_t length = text_decode(text, &character);
        if (character < ' ' || character == '"' || character == '\\') {
            buffer_print(json, "\\u%04X", (unsigned)character);
        } else {
            text_encode(json, length > 0 ? character : REPLACEMENT_CHARACTER);
        }
        text += length > 0 ? length : 1;
    }
    buffer_add_char(json, '"');
}
