#include "checkpoint/visibility.h"

#include "base/clock.h"
#include "base/files.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#define PAUSE_SECONDS 0.1

bool visibility_may_explain(int error)
{
    return error == ENOENT || error == ESTALE;
}

/* A link that leads nowhere can be seen. */
static bool is_unseen(const char *path)
{
    struct stat status;
    return lstat(path, &status) != 0 && visibility_may_explain(errno);
}

/* The path, or else the outermost of its folders that cannot be seen. */
static struct path first_in_doubt(const char *path)
{
    struct path doubted = path_print("%s", path), folder = path_folder(path);
    while (strcmp(folder.text, doubted.text) != 0 && is_unseen(folder.text)) {
        doubted = folder;
        folder = path_folder(doubted.text);
    }
    return doubted;
}

void visibility_refresh(const char *path)
{
    DIR *folder = opendir(path_folder(first_in_doubt(path).text).text);
    if (folder != NULL)
        closedir(folder);
}

bool visibility_lags(const char *path)
{
    if (!is_unseen(path))
        return false;
    struct path doubted = first_in_doubt(path);
    const char *slash = strrchr(doubted.text, '/'),
               *name = slash != NULL ? slash + 1 : doubted.text;
    DIR *folder = opendir(path_folder(doubted.text).text);
    if (folder == NULL)
        return false;
    const struct dirent *entry = readdir(folder);
    while (entry != NULL && strcmp(entry->d_name, name) != 0)
        entry = readdir(folder);
    bool is_listed = entry != NULL;
    closedir(folder);
    return is_listed;
}

bool visibility_pause(const char *path, double until)
{
    if (clock_seconds() >= until)
        return false;
    clock_sleep(PAUSE_SECONDS);
    visibility_refresh(path);
    return true;
}

static void await_until(void *until, const char *path)
{
    while (visibility_lags(path) && visibility_pause(path, *(const double *)until))
        continue;
}

bool visibility_await(const char *path)
{
    double until = clock_seconds() + VISIBILITY_MOST_SECONDS;
    await_until(&until, path);
    folder_visit(path, await_until, &until);
    return file_may_exist(path);
}
