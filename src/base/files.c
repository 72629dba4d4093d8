#include "base/files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

struct path path_print(const char *format, ...)
{
    struct path path;
    va_list arguments;
    va_start(arguments, format);
    if ((size_t)vsnprintf(path.text, sizeof path.text, format, arguments) >= sizeof path.text)
        path.text[0] = '\0';
    va_end(arguments);
    return path;
}

struct path path_folder(const char *path)
{
    const char *slash = strrchr(path, '/');
    if (slash == NULL)
        return path_print(".");
    return path_print("%.*s", slash == path ? 1 : (int)(slash - path), path);
}

struct path path_beside(const char *file, const char *ending)
{
    struct path beside = path_print("%s%s", file, ending), target;
    struct stat status;
    if (lstat(file, &status) != 0 || !S_ISLNK(status.st_mode) || lstat(beside.text, &status) == 0 ||
        realpath(file, target.text) == NULL)
        return beside;
    return path_print("%s%s", target.text, ending);
}

const char *temporary_folder(void)
{
    const char *folder = getenv("TMPDIR");
    return folder != NULL && folder[0] != '\0' ? folder : "/tmp";
}

FILE *file_open_nameless(const char *folder)
{
    struct path path = path_print("%s/.llsweep-XXXXXX", folder);
    int descriptor = mkostemp(path.text, O_CLOEXEC);
    if (descriptor < 0)
        return NULL;
    unlink(path.text);
    return fdopen(descriptor, "w+");
}

bool file_may_exist(const char *path)
{
    return access(path, F_OK) == 0 || !error_is_absence(errno);
}

bool file_is_same(const char *path, const char *other)
{
    struct stat first, second;
    return stat(path, &first) == 0 && stat(other, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

bool file_write(int descriptor, const void *bytes, size_t count)
{
    for (const char *next = bytes; count > 0;) {
        ssize_t written = write(descriptor, next, count);
        if (written < 0 && errno != EINTR)
            return false;
        if (written > 0) {
            next += written;
            count -= (size_t)written;
        }
    }
    return true;
}

bool file_close(int descriptor, bool good)
{
    if (good)
        return close(descriptor) == 0;
    int cause = errno;
    close(descriptor);
    errno = cause;
    return false;
}

bool file_finish(int descriptor, bool written)
{
    return file_close(descriptor, written && fsync(descriptor) == 0);
}

bool file_sync(const char *path)
{
    int descriptor = open(path, O_WRONLY | O_CLOEXEC);
    return descriptor >= 0 && file_finish(descriptor, true);
}

bool folder_sync(const char *folder)
{
    int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    /* Some file systems cannot sync a folder, and a folder may be writable but not readable. */
    return (descriptor >= 0 && file_finish(descriptor, true)) || errno == EINVAL || errno == EACCES;
}

bool folder_make(const char *folder)
{
    return mkdir(folder, 0777) == 0 ? folder_sync(path_folder(folder).text) : errno == EEXIST;
}

bool error_is_absence(int error)
{
    return error == ENOENT || error == ENOTDIR;
}

bool error_is_lack_of_room(int error)
{
    return error == ENOSPC || error == EDQUOT;
}

struct path path_mount_point(const char *path)
{
    struct path existing = path_print("%s", path), mount = existing;
    while (realpath(existing.text, mount.text) == NULL) {
        struct path folder = path_folder(existing.text);
        if (strcmp(folder.text, existing.text) == 0)
            return folder;
        existing = folder;
    }
    struct stat here, above;
    while (strcmp(mount.text, "/") != 0 && stat(mount.text, &here) == 0 &&
           stat(path_folder(mount.text).text, &above) == 0 && here.st_dev == above.st_dev)
        mount = path_folder(mount.text);
    return mount;
}

static void explain_lack_of_room(struct failure *failure, const char *path, int error)
{
    bool is_output = strstr(path, "standard output") != NULL;
    struct path mount = path_mount_point(is_output ? "/dev/stdout" : path);
    struct statvfs status;
    const char *state = "is full";
    if (error == EDQUOT) {
        state = "has no more of your quota of bytes or of files";
    } else if (statvfs(mount.text, &status) == 0 && status.f_files > 0 && status.f_favail == 0) {
        state = "has run out of files (inodes)";
    }
    fail(failure, STATUS_FAILED,
         "%s; the file system at %s %s, so make room there and run the same command again",
         failure->message, mount.text, state);
}

bool file_failure(struct failure *failure, const char *action, const char *path)
{
    int error = errno;
    fail(failure, STATUS_FAILED, "cannot %s %s: %s", action, path, strerror(error));
    if (error_is_lack_of_room(error))
        explain_lack_of_room(failure, path, error);
    failure->error = error;
    return false;
}

bool file_read(const char *path, uint64_t most, struct buffer *bytes)
{
    FILE *file = fopen(path, "rbe");
    if (file == NULL)
        return false;
    char chunk[4096];
    buffer_reset(bytes);
    for (size_t count = 1; count > 0 && bytes->length < most;) {
        count = fread(chunk, 1, sizeof chunk, file);
        buffer_add(bytes, chunk, count);
    }
    int cause = ferror(file) ? errno : 0;
    fclose(file);
    errno = cause;
    return cause == 0;
}

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

void folder_visit(const char *folder, void (*visit)(void *context, const char *path), void *context)
{
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_visible, versionsort);
    for (int i = 0; i < count; i++) {
        visit(context, path_print("%s/%s", folder, entries[i]->d_name).text);
        free(entries[i]);
    }
    free(entries);
}

bool path_ends_in(const char *path, const char *ending)
{
    const char *dot = strrchr(path, '.');
    return dot != NULL && strcmp(dot, ending) == 0;
}
