#include "table/joined_rows.h"

#include "base/memory.h"
#include "table/row_proof.h"

#include <stdlib.h>

void joined_rows_init(struct joined_rows *rows, const char *folder)
{
    *rows = (struct joined_rows){.sorter = sorter_open(folder, SORTER_USUAL_BYTES)};
}

void joined_rows_clear(struct joined_rows *rows)
{
    record_clear(&rows->record);
    record_clear(&rows->next);
    free(rows->sources);
    table_list_clear(&rows->tables);
    sorter_close(rows->sorter);
    csv_clear(&rows->cells);
}

uint64_t joined_rows_add(struct joined_rows *rows, struct table_reader *reader)
{
    struct tag tag = {.source = (uint32_t)rows->tables.count};
    table_list_add(&rows->tables, reader->lines.name);
    struct buffer line = {0};
    uint64_t count = 0;
    for (; table_reader_next(reader); count++) {
        buffer_reset(&line);
        row_format(&reader->record, NULL, &line);
        tag.key = row_order(reader->record.number);
        sorter_add(rows->sorter, tag, line.text);
    }
    buffer_clear(&line);
    return count;
}

static void take_line(struct joined_rows *rows, struct record *record)
{
    rows->sources = memory_grow(rows->sources, rows->source_count, &rows->source_capacity,
                                sizeof *rows->sources);
    rows->sources[rows->source_count++] = rows->tables.paths[rows->next_tag.source];
    record_from_line(record, rows->next_line, &rows->cells);
    rows->next_line = sorter_next(rows->sorter, &rows->next_tag);
}

bool joined_rows_next(struct joined_rows *rows)
{
    if (!rows->has_begun)
        rows->next_line = sorter_next(rows->sorter, &rows->next_tag);
    rows->has_begun = true;
    rows->source_count = 0;
    if (rows->next_line == NULL)
        return false;
    uint64_t key = rows->next_tag.key;
    take_line(rows, &rows->record);
    while (rows->next_line != NULL && rows->next_tag.key == key) {
        take_line(rows, &rows->next);
        record_overrule(&rows->record, &rows->next);
        record_join(&rows->record, &rows->next);
    }
    if (rows->source_count > 1)
        row_proof_choose(&rows->record, rows->sources, rows->source_count);
    return true;
}
