#include "table/sorter.h"

#include "base/buffer.h"
#include "base/files.h"
#include "base/memory.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A line in memory. At `offset` in the arena are its tag and then its text. */
struct entry {
    uint64_t key;
    size_t offset;
};

/* A temporary file of sorted lines, with the first of them that has not been returned yet. */
struct sorted_file {
    FILE *stream; /* NULL once it is used up */
    struct tag tag;
    char *text;
    size_t capacity;
};

struct sorter {
    struct path folder;
    size_t memory_bytes;
    int error;

    struct buffer arena;
    struct entry *entries;
    size_t entry_count;
    size_t entry_capacity;

    struct sorted_file *files;
    size_t file_count;

    bool is_reading_out;
    size_t entries_returned;
    struct sorted_file *last_returned;
};

struct sorter *sorter_open(const char *folder, size_t memory_bytes)
{
    struct sorter *sorter = memory_allocate(1, sizeof *sorter);
    sorter->folder = path_print("%s", folder != NULL ? folder : temporary_folder());
    sorter->memory_bytes = memory_bytes;
    return sorter;
}

void sorter_close(struct sorter *sorter)
{
    for (size_t i = 0; i < sorter->file_count; i++) {
        if (sorter->files[i].stream != NULL)
            fclose(sorter->files[i].stream);
        free(sorter->files[i].text);
    }
    free(sorter->files);
    free(sorter->entries);
    buffer_clear(&sorter->arena);
    free(sorter);
}

static int compare_entries(const void *left, const void *right)
{
    const struct entry *a = left, *b = right;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    return (a->offset > b->offset) - (a->offset < b->offset);
}

static void sort_entries(struct sorter *sorter)
{
    if (sorter->entry_count > 0)
        qsort(sorter->entries, sorter->entry_count, sizeof *sorter->entries, compare_entries);
}

static void spill(struct sorter *sorter)
{
    sort_entries(sorter);
    FILE *file = file_open_nameless(sorter->folder.text);
    bool written = file != NULL;
    for (size_t i = 0; written && i < sorter->entry_count; i++) {
        const char *bytes = sorter->arena.text + sorter->entries[i].offset;
        size_t size = sizeof(struct tag) + strlen(bytes + sizeof(struct tag)) + 1;
        written = fwrite(bytes, size, 1, file) == 1;
    }
    if (!written || fflush(file) != 0 || fseek(file, 0, SEEK_SET) != 0)
        sorter->error = errno;
    sorter->files = memory_resize(sorter->files, sorter->file_count + 1, sizeof *sorter->files);
    sorter->files[sorter->file_count++] = (struct sorted_file){.stream = file};
    sorter->entry_count = 0;
    buffer_reset(&sorter->arena);
}

void sorter_add(struct sorter *sorter, struct tag tag, const char *text)
{
    if (sorter->error != 0)
        return;
    sorter->entries = memory_grow(sorter->entries, sorter->entry_count, &sorter->entry_capacity,
                                  sizeof *sorter->entries);
    sorter->entries[sorter->entry_count++] = (struct entry){tag.key, sorter->arena.length};
    buffer_add(&sorter->arena, &tag, sizeof tag);
    buffer_add(&sorter->arena, text, strlen(text) + 1);
    if (sorter->arena.length >= sorter->memory_bytes)
        spill(sorter);
}

static void advance(struct sorter *sorter, struct sorted_file *file)
{
    bool tagged = fread(&file->tag, sizeof file->tag, 1, file->stream) == 1;
    if (tagged && getdelim(&file->text, &file->capacity, '\0', file->stream) > 0)
        return;
    if (tagged || ferror(file->stream))
        sorter->error = errno != 0 ? errno : EIO;
    fclose(file->stream);
    file->stream = NULL;
}

static void start_reading_out(struct sorter *sorter)
{
    sorter->is_reading_out = true;
    if (sorter->file_count == 0) {
        sort_entries(sorter);
    } else if (sorter->error == 0) {
        spill(sorter);
    }
    for (size_t i = 0; i < sorter->file_count && sorter->error == 0; i++)
        advance(sorter, &sorter->files[i]);
}

/* Even the largest table makes only some hundreds of files, so a linear search is fast enough. */
static const char *next_from_files(struct sorter *sorter, struct tag *tag)
{
    if (sorter->last_returned != NULL)
        advance(sorter, sorter->last_returned);
    struct sorted_file *least = NULL;
    for (size_t i = 0; i < sorter->file_count; i++) {
        struct sorted_file *file = &sorter->files[i];
        if (file->stream != NULL && (least == NULL || file->tag.key < least->tag.key))
            least = file;
    }
    sorter->last_returned = least;
    if (least == NULL)
        return NULL;
    *tag = least->tag;
    return least->text;
}

const char *sorter_next(struct sorter *sorter, struct tag *tag)
{
    if (!sorter->is_reading_out)
        start_reading_out(sorter);
    if (sorter->error != 0)
        return NULL;
    if (sorter->file_count > 0)
        return next_from_files(sorter, tag);
    if (sorter->entries_returned == sorter->entry_count)
        return NULL;
    const char *bytes = sorter->arena.text + sorter->entries[sorter->entries_returned++].offset;
    memcpy(tag, bytes, sizeof *tag);
    return bytes + sizeof *tag;
}

bool sorter_check(const struct sorter *sorter, struct failure *failure)
{
    errno = sorter->error;
    return sorter->error == 0 ||
           file_failure(failure, "sort through a temporary file in", sorter->folder.text);
}
