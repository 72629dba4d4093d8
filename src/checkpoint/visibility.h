/* Files that another host has written, and that this one cannot see yet. An NFS client remembers
 * "no such file" for up to a minute, so that answer alone does not show that a file is missing. */
#ifndef LLSWEEP_CHECKPOINT_VISIBILITY_H
#define LLSWEEP_CHECKPOINT_VISIBILITY_H

#include <stdbool.h>

/* The longest wait for such a file: twice what NFS allows itself by default. */
#define VISIBILITY_MOST_SECONDS 120.0

/* Whether an errno may come from what this host remembers, and so pass. */
bool visibility_may_explain(int error);

/* Opens the path's folder, which makes NFS ask its server whether that has changed. */
void visibility_refresh(const char *path);

/* Whether the path cannot be seen although its folder lists it, or lies in a folder of which that
 * is so. For a path that cannot be seen, this reads the whole folder. */
bool visibility_lags(const char *path);

/* A short pause before the next look at the path. False, at once, after the time `until`. */
bool visibility_pause(const char *path, double until);

/* Whether the path is there, or may be. It waits for one that lags, and for all that lags in it if
 * it is a folder. */
bool visibility_await(const char *path);

#endif
