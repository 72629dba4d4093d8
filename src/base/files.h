/* Paths, folders, and the steps of writing a file so that a crash cannot spoil it. */
#ifndef LLSWEEP_BASE_FILES_H
#define LLSWEEP_BASE_FILES_H

#include "base/buffer.h"
#include "base/failure.h"

#include <limits.h>
#include <stddef.h>
#include <stdio.h>

struct path {
    char text[PATH_MAX];
};

/* A path that is too long comes out empty, which no system call takes. */
struct path path_print(const char *format, ...) __attribute__((format(printf, 1, 2)));

struct path path_folder(const char *path);

/* The path of what belongs with a file, such as FILE.proofs. If the file is a symbolic link, that
 * lies beside what it leads to, unless there is one beside the link. */
struct path path_beside(const char *file, const char *ending);

/* Where the file system is mounted that has the path, or would have it. */
struct path path_mount_point(const char *path);

/* TMPDIR, or else /tmp. */
const char *temporary_folder(void);

/* A file that is gone once it is closed. NULL on failure. */
FILE *file_open_nameless(const char *folder);

/* `ending` has its dot. */
bool path_ends_in(const char *path, const char *ending);

/* Calls `visit` with the path of each entry that is not hidden, with numbers in their order. */
void folder_visit(const char *folder, void (*visit)(void *context, const char *path),
                  void *context);

/* False only if there is no such file, and not if there is no telling. */
bool file_may_exist(const char *path);

/* Whether both paths lead to one file that exists. */
bool file_is_same(const char *path, const char *other);

/* These set errno when they fail. */
bool file_write(int descriptor, const void *bytes, size_t count);
bool file_read(const char *path, uint64_t most, struct buffer *bytes); /* stops soon after `most` */
bool file_sync(const char *path);
bool folder_make(const char *folder); /* durably, unless it is there */
bool folder_sync(const char *folder);

/* Closes a file. If the work on it was not `good`, this fails with the errno of that. */
bool file_close(int descriptor, bool good);

/* Syncs and closes a file that `written` says is whole, or just closes one that is not. */
bool file_finish(int descriptor, bool written);

/* Whether an errno says that there is no such file. */
bool error_is_absence(int error);

/* Whether it says that a file system or a quota is full, of bytes or of files. */
bool error_is_lack_of_room(int error);

/* Fails with "cannot ACTION PATH: " and the cause in errno. If that is a lack of room, it also
 * names the file system and says what to do. */
bool file_failure(struct failure *failure, const char *action, const char *path);

#endif
