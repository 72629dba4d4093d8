/* Splits a line into cells, for tables that people have typed, printed or pasted from a web page.
 * Such cells often carry footnote marks or Markdown, which this removes. */
#ifndef LLSWEEP_INPUT_CELLS_H
#define LLSWEEP_INPUT_CELLS_H

#include "text/header.h"

/* Two more separators, in addition to those of CSV. */
#define CELLS_BLANKS ' ' /* any run of spaces and tabs */
#define CELLS_GAPS '\v'  /* the same, except that a single space does not separate */

/* Splits `text` into cells. A | at the start of the line is a border, and not a separator. */
void cells_split(struct csv_record *record, const char *text, char separator);

/* The length in bytes of the footnote mark at the start of `text`, such as [a], * or a dagger.
 * Returns 0 if there is none. */
size_t cells_mark_length(const char *text);

/* Removes the footnote marks at the ends of words, as in 521* or 607[a][2]. It edits `text`. */
void cells_drop_marks(char *text);

/* Applies text_plain, and removes trailing footnote marks and Markdown emphasis. It edits `cell`,
 * and returns a pointer into it. */
char *cells_bare(char *cell);

/* Reads a result of cells_bare as one whole number. M521 and 2^521-1 both give 521. */
bool cells_number(const char *cell, uint64_t *value);

/* Like header_map, with `names[i]` as the name of field i. Footnote marks after a name are ignored.
 * `names` ends with NULL. */
void cells_map(struct header *header, const struct csv_record *cells, const char *const *names);

#endif
