/* Text that has been through editors, word processors and web pages. */
#ifndef LLSWEEP_TEXT_TEXT_H
#define LLSWEEP_TEXT_TEXT_H

#include "base/buffer.h"

#include <stdbool.h>

#define DIGITS "0123456789"

bool text_is_ascii(const char *text, size_t length);

/* The bytes that the first character takes, or 0 if it is not UTF-8. */
size_t text_decode(const char *text, uint32_t *character);
void text_encode(struct buffer *buffer, uint32_t character);

/* In place: drops the blanks at both ends. */
char *text_trim(char *text);

/* In place, and of ASCII letters only. */
char *text_lower(char *text);

/* In place: trims, and turns typographic dashes, quotes, spaces and full-width forms into ASCII.
 * A no-break space between thousands becomes a comma. */
char *text_plain(char *text);

static inline bool text_is_control(uint32_t character)
{
    return character < ' ' || (character >= 0x7F && character < 0xA0);
}

/* Starts with #, but is not a spreadsheet's #N/A or the like. */
bool text_is_comment(const char *text);

/* Appends a word, in quotes if a shell would otherwise take it for anything but text. */
void text_add_for_shell(struct buffer *line, const char *word);

/* For a message: cut short, and with nothing that a terminal would obey. */
struct shown {
    char text[200];
};
struct shown text_shown(const char *text);

#endif
