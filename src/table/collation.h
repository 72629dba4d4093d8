/* Writes the rows of any number of tables as one table: sorted, in llsweep's own format, and with
 * one row for each number. Columns that users have added are kept. Both `merge` and the final sort
 * of a sweep use this. */
#ifndef LLSWEEP_TABLE_COLLATION_H
#define LLSWEEP_TABLE_COLLATION_H

#include "table/sorter.h"
#include "table/table_reader.h"

struct collation {
    /* Two rows of a number clash if they cannot be joined. That makes a merge fail. A sweep keeps
     * both rows instead, unless the later one overrules the earlier (see record_overrule). */
    bool is_merge;
    /* The first table added is the one being replaced. A row of it that gains nothing from the
     * other tables keeps its cells exactly as they are. */
    bool first_is_replaced;

    /* Counts that collation_write fills in. */
    uint64_t rows;
    uint64_t repeats;   /* rows that were joined to another row of their number */
    uint64_t overruled; /* rows that were joined, and showed an earlier test to be wrong */
    uint64_t clashes;

    struct sorter *sorter;
    char **extra_names;
    size_t extra_count;
    char **source_names;
    uint32_t source_count;
    struct buffer line;
};

/* Temporary files go into `folder`, or into TMPDIR if that is NULL. */
void collation_init(struct collation *collation, const char *folder);
void collation_clear(struct collation *collation);

void collation_add_record(struct collation *collation, const struct record *record);

/* Adds the current line, unparsed, as a row that has only the first `width` of llsweep's columns.
 * Such lines keep their order and are never joined. */
void collation_add_line(struct collation *collation, const struct lines *lines, uint32_t width);

/* Adds all the rows that the reader has left. */
void collation_add_table(struct collation *collation, struct table_reader *reader);

/* Writes the table, and may be called only once. Clashes are shown on stderr. `name` is what
 * messages call the file. */
bool collation_write(struct collation *collation, int descriptor, const char *name,
                     struct failure *failure);

#endif
