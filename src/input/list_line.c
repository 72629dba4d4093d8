#include "input/list_line.h"

#include "base/memory.h"
#include "input/cells.h"
#include "text/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

bool list_line_next(struct lines *lines)
{
    return lines_next(lines) &&
           (!lines->ends_in_nuls ||
            lines_refuse(lines, lines->number, "a NUL byte: the file is damaged, or is not text"));
}

const char *list_line_comment(const char *line)
{
    line += strspn(line, " \t");
    bool comment = text_is_comment(line) || line[0] == ';' || strncmp(line, "//", 2) == 0;
    return comment ? line + strspn(line, "#;/") : NULL;
}

bool list_line_check_semicolon(struct lines *lines)
{
    const char *text = lines->line.text + strspn(lines->line.text, " \t");
    return text[0] != ';' || !isdigit((unsigned char)text[strspn(text, "; \"Mm")]) ||
           lines_refuse(lines, lines->number,
                        "this reads two ways, as a comment or as a row; start it with #, or fill "
                        "its first cell");
}

bool list_line_is_rule(const char *line)
{
    if (strncmp(line, "```", 3) == 0)
        return true;
    return line[strspn(line, "-=+|: \t")] == '\0' &&
           (strstr(line, "---") != NULL || strstr(line, "===") != NULL ||
            (strchr(line, '|') != NULL && strchr(line, '-') != NULL));
}

/* Whether this is a section line of a worktodo file, such as [Worker #1]. [M521] is not one. */
static bool is_section(const char *text)
{
    const char *end = strchr(text, ']');
    return text[0] == '[' && isalpha((unsigned char)text[1]) && !isdigit((unsigned char)text[2]) &&
           end != NULL && (end[1] == '\0' || list_line_comment(end + 1) != NULL);
}

bool list_line_reduce(char *line)
{
    char *text = text_plain(line);
    if (text[0] == ';' || is_section(text) || list_line_is_rule(text))
        text[0] = '\0';
    char *hash = strchr(text, '#');
    if (hash != NULL && text_is_comment(hash))
        *hash = '\0';
    char *slashes = strstr(text, "//");
    if (slashes != NULL && (slashes == text || slashes[-1] != ':')) /* not in a web address */
        *slashes = '\0';
    return text[strspn(text, ",;\" \t")] != '\0';
}

/* Adds the SETs of a line. Semicolons may separate them too. Text in quotes is one cell, so a comma
 * there is part of a number. */
static bool add_entries(char *text, struct set *set, struct failure *failure)
{
    for (bool quoted = false; text != NULL; quoted = !quoted) {
        char *part = strsep(&text, "\"");
        if (quoted && text == NULL)
            return fail(failure, STATUS_USAGE, "a quote is never closed");
        for (char *mark = strchr(part, ';'); mark != NULL; mark = strchr(mark, ';'))
            *mark = ' ';
        if (part[strspn(part, ", \t")] == '\0')
            continue;
        if (!(quoted ? set_add_cell : set_add_text)(set, part, failure))
            return false;
    }
    return true;
}

bool list_line_add(const char *line, struct set *set, struct failure *failure)
{
    char *copy = memory_copy_text(line);
    cells_drop_marks(copy);
    bool added = add_entries(copy, set, failure);
    free(copy);
    return added;
}

bool list_line_is_plain(const char *line, enum family family)
{
    struct failure ignored;
    struct set trial = {.family = family};
    bool plain = list_line_add(line, &trial, &ignored);
    set_clear(&trial);
    return plain;
}
