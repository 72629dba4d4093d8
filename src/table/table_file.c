#include "table/table_file.h"

#include "base/memory.h"
#include "base/note.h"
#include "table/progress_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* This kind of lock belongs to the open file. An ordinary lock belongs to the process, and would be
 * lost when a reader in this process closed the table. */
static bool lock(int descriptor)
{
    struct flock whole = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    return fcntl(descriptor, F_OFD_SETLK, &whole) == 0;
}

bool table_file_is_held(const char *name)
{
    struct flock whole = {.l_type = F_RDLCK, .l_whence = SEEK_SET};
    int descriptor = open(name, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0)
        return false;
    bool held = fcntl(descriptor, F_OFD_GETLK, &whole) == 0 && whole.l_type != F_UNLCK;
    close(descriptor);
    return held;
}

bool table_file_is_in_use(const char *name)
{
    struct progress_file progress;
    return table_file_is_held(name) ||
           (progress_file_read(name, &progress) && progress_file_is_live(&progress));
}

static bool refuse_output(const struct table_file *file, struct failure *failure)
{
    bool full = errno == ENOSPC || errno == EDQUOT;
    file_failure(failure, "write", file->name);
    failure->status = full ? STATUS_FAILED : STATUS_USAGE;
    return false;
}

static bool open_and_lock(struct table_file *file, struct failure *failure)
{
    struct stat found;
    bool existed = stat(file->name, &found) == 0;
    if (existed && !S_ISREG(found.st_mode)) {
        return fail(failure, STATUS_USAGE, "cannot keep a table in %s: it is %s", file->name,
                    S_ISDIR(found.st_mode) ? "a folder" : "not a regular file");
    }
    file->descriptor = open(file->name, O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    if (file->descriptor < 0)
        return refuse_output(file, failure);
    int error = lock(file->descriptor) ? 0 : errno;
    if (error == EAGAIN || error == EACCES || progress_file_is_changing(file->name)) {
        return fail(failure, STATUS_USAGE,
                    "%s is in use by another llsweep; wait for that to end, or choose another "
                    "output",
                    file->name);
    }
    if (error != 0) {
        note("cannot lock %s (%s), so make sure that no other job writes to it", file->name,
             strerror(error));
    }
    file->created = !existed;
    return true;
}

bool table_file_open(struct table_file *file, const char *name, struct failure *failure)
{
    *file = (struct table_file){.name = name, .descriptor = -1};
    struct stat opened, named;
    /* The previous owner may replace the file between our open and our lock. Then we have locked a
     * file that is no longer the table, so try again. */
    do {
        if (file->descriptor >= 0)
            close(file->descriptor);
        file->descriptor = -1;
        if (!open_and_lock(file, failure))
            return false;
        if (fstat(file->descriptor, &opened) != 0)
            return refuse_output(file, failure);
    } while (stat(name, &named) != 0 || named.st_ino != opened.st_ino);
    file->size = opened.st_size;

    if (realpath(name, file->path.text) == NULL)
        return refuse_output(file, failure);
    struct path folder = path_folder(file->path.text);
    return access(folder.text, W_OK) == 0 ||
           fail(failure, STATUS_USAGE, "cannot write in %s, the folder of %s: %s", folder.text,
                name, strerror(errno));
}

void table_file_close(struct table_file *file)
{
    if (file->descriptor < 0)
        return;
    if (file->created && file->size == 0)
        unlink(file->path.text);
    close(file->descriptor);
    file->descriptor = -1;
}

bool table_file_is_new(const struct table_file *file)
{
    struct buffer header = {0};
    row_format_header(&header);
    char *start = memory_allocate(header.length + 1, 1);
    size_t size = (size_t)file->size;
    bool is_new =
        size <= header.length + 1 && pread(file->descriptor, start, size, 0) == file->size;
    /* After a crash, any part of the header may read as NUL bytes. */
    for (size_t i = 0; is_new && i < size; i++)
        is_new = start[i] == header.text[i] || start[i] == '\0';
    free(start);
    buffer_clear(&header);
    return is_new;
}

bool table_file_sync(struct table_file *file, struct failure *failure)
{
    struct stat opened, named;
    if (fdatasync(file->descriptor) != 0 || fstat(file->descriptor, &opened) != 0)
        return file_failure(failure, "write", file->name);
    if (stat(file->path.text, &named) == 0 && named.st_ino == opened.st_ino &&
        opened.st_size == file->size) {
        return true;
    }
    return fail(failure, STATUS_FAILED,
                "%s was changed or removed by something else while the sweep ran; the same command "
                "again does what is missing",
                file->name);
}

bool table_file_truncate(struct table_file *file, off_t size, struct failure *failure)
{
    if (ftruncate(file->descriptor, size) != 0)
        return file_failure(failure, "write", file->name);
    file->size = size;
    return true;
}

bool table_file_append(struct table_file *file, const struct buffer *lines, struct failure *failure)
{
    if (file_write(file->descriptor, lines->text, lines->length)) {
        file->size += (off_t)lines->length;
        return true;
    }
    file_failure(failure, "write", file->name);

    off_t fitted = lseek(file->descriptor, 0, SEEK_END) - file->size;
    const char *last_end = NULL;
    if (fitted > 0 && (size_t)fitted <= lines->length)
        last_end = memrchr(lines->text, '\n', (size_t)fitted);
    struct failure ignored; /* the next run drops a torn line anyway */
    table_file_truncate(file, file->size + (last_end != NULL ? last_end + 1 - lines->text : 0),
                        &ignored);
    return false;
}

static bool copy_contents(int from, int to)
{
    char chunk[65536];
    ssize_t count = 0;
    for (off_t offset = 0; (count = pread(from, chunk, sizeof chunk, offset)) > 0;
         offset += count) {
        if (!file_write(to, chunk, (size_t)count))
            return false;
    }
    return count == 0;
}

static bool keep_copy(const struct table_file *file, mode_t mode, struct failure *failure)
{
    struct path copy = path_print("%s.old", file->name);
    int descriptor = -1;
    for (unsigned taken = 1;; taken++) {
        descriptor = open(copy.text, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        if (descriptor >= 0)
            break;
        if (errno != EEXIST)
            return file_failure(failure, "write", copy.text);
        copy = path_print("%s.old%u", file->name, taken + 1);
    }
    if (!file_finish(descriptor, copy_contents(file->descriptor, descriptor))) {
        file_failure(failure, "write", copy.text);
        unlink(copy.text);
        return false;
    }
    note("%s as it was is kept in %s", file->name, copy.text);
    return true;
}

bool table_file_replace(struct table_file *file, struct collation *collation, bool keep_old,
                        struct failure *failure)
{
    /* We hold the lock, so a file of this name can only be left over from a killed job. */
    struct path draft = path_print("%s.sorting", file->path.text);
    struct stat old;
    if (fstat(file->descriptor, &old) != 0)
        return file_failure(failure, "replace", file->name);
    unlink(draft.text);
    int descriptor = open(draft.text, O_RDWR | O_CREAT | O_EXCL | O_APPEND | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return file_failure(failure, "write", draft.text);
    lock(descriptor);
    /* A shared table keeps its group. If that fails, our own group must not inherit the right to
     * write. */
    bool same_group = fchown(descriptor, (uid_t)-1, old.st_gid) == 0;
    fchmod(descriptor, old.st_mode & (same_group ? 0777 : 0757));

    bool replaced =
        collation_write(collation, descriptor, file->name, failure) &&
        (fsync(descriptor) == 0 || file_failure(failure, "write", file->name)) &&
        (!(keep_old || collation->overruled > 0) || keep_copy(file, old.st_mode & 0777, failure)) &&
        (rename(draft.text, file->path.text) == 0 || file_failure(failure, "replace", file->name));
    if (!replaced) {
        unlink(draft.text);
        close(descriptor);
        return false;
    }
    close(file->descriptor);
    file->descriptor = descriptor;
    file->size = lseek(descriptor, 0, SEEK_END);
    return folder_sync(path_folder(file->path.text).text) ||
           file_failure(failure, "sync the folder of", file->name);
}
