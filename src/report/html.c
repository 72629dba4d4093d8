#include "report/html.h"

#include "text/text.h"

#include <string.h>

void html_add_text(struct buffer *page, const char *text)
{
    while (*text != '\0') {
        uint32_t character;
        size_t length = text_decode(text, &character);
        if (length == 0 || text_is_control(character)) {
            buffer_add_char(page, '?');
        } else if (strchr("<>&\"'", *text) != NULL) {
            buffer_print(page, "&#%d;", *text);
        } else {
            buffer_add(page, text, length);
        }
        text += length > 0 ? length : 1;
    }
}
