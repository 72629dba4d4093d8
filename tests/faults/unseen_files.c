/* With LLSWEEP_UNSEEN=ENDING,LOOKS llsweep_faulty is told "no such file" of the paths that end so,
 * the first so many times that it looks for one, though their folders list them. That is what an
 * NFS client does with a name that it has looked for too early. */
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

int true_open(const char *path, int flags, ...) __asm__("__real_open");
int true_access(const char *path, int mode) __asm__("__real_access");
int true_lstat(const char *path, struct stat *status) __asm__("__real_lstat");
int true_stat(const char *path, struct stat *status) __asm__("__real_stat");
int forgetful_open(const char *path, int flags, ...) __asm__("__wrap_open");
int forgetful_access(const char *path, int mode) __asm__("__wrap_access");
int forgetful_lstat(const char *path, struct stat *status) __asm__("__wrap_lstat");
int forgetful_stat(const char *path, struct stat *status) __asm__("__wrap_stat");

static bool is_unseen(const char *path)
{
    static atomic_ulong looks;
    const char *setting = getenv("LLSWEEP_UNSEEN");
    const char *comma = setting != NULL ? strrchr(setting, ',') : NULL;
    if (comma == NULL)
        return false;
    size_t ending = (size_t)(comma - setting), length = strlen(path);
    if (length < ending || strncmp(path + length - ending, setting, ending) != 0 ||
        looks++ >= strtoul(comma + 1, NULL, 10))
        return false;
    errno = ENOENT;
    return true;
}

int forgetful_open(const char *path, int flags, ...)
{
    if ((flags & O_CREAT) == 0)
        return is_unseen(path) ? -1 : true_open(path, flags);
    va_list arguments;
    va_start(arguments, flags);
    mode_t mode = va_arg(arguments, mode_t);
    va_end(arguments);
    return true_open(path, flags, mode);
}

int forgetful_access(const char *path, int mode)
{
    return is_unseen(path) ? -1 : true_access(path, mode);
}

int forgetful_lstat(const char *path, struct stat *status)
{
    return is_unseen(path) ? -1 : true_lstat(path, status);
}

int forgetful_stat(const char *path, struct stat *status)
{
    return is_unseen(path) ? -1 : true_stat(path, status);
}
