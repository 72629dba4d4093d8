#include "table/array_file.h"

#include "base/memory.h"
#include "table/table_list.h"

#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#define HEAD_LAYOUT(real) "llsweep array 1\nsurveyed " real "\nparts %u\n"
#define TASK_LAYOUT(real) "%" PRIu64 " %" PRIu64 " " real "\n"

static struct path path_of(const char *whole)
{
    return path_print("%s/progress", shard_folder(whole).text);
}

void array_file_write(const char *whole, unsigned index, const struct array_file *file)
{
    struct path draft = path_print("%s.%u.new", path_of(whole).text, index);
    FILE *stream = fopen(draft.text, "we");
    if (stream == NULL)
        return;
    fprintf(stream, HEAD_LAYOUT("%.3f"), file->surveyed, file->parts);
    for (const struct task_progress *task = file->tasks; task < file->tasks + file->parts; task++)
        fprintf(stream, TASK_LAYOUT("%.6f"), task->total, task->left, task->fraction);
    if (fclose(stream) != 0 || rename(draft.text, path_of(whole).text) != 0)
        unlink(draft.text);
}

bool array_file_read(const char *whole, struct array_file *file)
{
    *file = (struct array_file){0};
    FILE *stream = fopen(path_of(whole).text, "re");
    if (stream == NULL)
        return false;
    bool good =
        fscanf(stream, HEAD_LAYOUT("%lf"), &file->surveyed, &file->parts) == 2 && file->parts > 0;
    size_t capacity = 0;
    for (unsigned i = 0; good && i < file->parts; i++) {
        file->tasks = memory_grow(file->tasks, i, &capacity, sizeof *file->tasks);
        struct task_progress *task = &file->tasks[i];
        good =
            fscanf(stream, TASK_LAYOUT("%lf"), &task->total, &task->left, &task->fraction) == 3 &&
            task->left <= task->total && task->fraction >= 0 && task->fraction <= 1;
    }
    fclose(stream);
    if (!good) {
        free(file->tasks);
        *file = (struct array_file){0};
    }
    return good;
}

void array_file_remove(const char *whole)
{
    unlink(path_of(whole).text);
}
