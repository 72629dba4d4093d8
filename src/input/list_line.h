/* Reads one line of a `--from` file by itself: removes its comment, and adds its numbers to a set.
 * Decisions that need the surrounding lines are made in preview.h. */
#ifndef LLSWEEP_INPUT_LIST_LINE_H
#define LLSWEEP_INPUT_LIST_LINE_H

#include "input/set.h"
#include "text/lines.h"

/* Like lines_next, but refuses a NUL byte. */
bool list_line_next(struct lines *lines);

/* If the whole line is a comment, returns the text after its #, ; or //. Otherwise returns NULL. */
const char *list_line_comment(const char *line);

/* For a table divided by semicolons. Refuses a line that could be either a comment or a row whose
 * first cell is empty. */
bool list_line_check_semicolon(struct lines *lines);

/* Whether the line is only decoration, such as |---|:--:|, ===== or a Markdown code fence. */
bool list_line_is_rule(const char *line);

/* Applies text_plain to the line and removes its comment. Returns false if nothing is left. Leading
 * blanks stay, because a tab there may mark an empty first cell. */
bool list_line_reduce(char *line);

/* Adds the numbers of a line of a plain list, after list_line_reduce. On a failure, the caller must
 * add the file and line to the message. */
bool list_line_add(const char *line, struct set *set, struct failure *failure);

/* Whether list_line_add would accept the line. */
bool list_line_is_plain(const char *line, enum family family);

#endif
