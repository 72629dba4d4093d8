/* Text from a file, a path or a command line, as it may stand in a page. */
#ifndef LLSWEEP_REPORT_HTML_H
#define LLSWEEP_REPORT_HTML_H

#include "base/buffer.h"

/* A control character, or a byte that is not UTF-8, becomes a question mark. */
void html_add_text(struct buffer *page, const char *text);

#endif
