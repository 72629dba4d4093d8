/* The name by which rows refer to a run, such as 1.2.0-6B2DF39C5C2E9F01. It has the version, so a
 * row tells what made it even when the table travels alone. The hex digits are the time of the
 * start and a hash of the process, so the names of one version sort by time. */
#ifndef LLSWEEP_PROVENANCE_RUN_NAME_H
#define LLSWEEP_PROVENANCE_RUN_NAME_H

#include <stdbool.h>
#include <stdint.h>

struct run_name {
    char text[40];
};

/* For a run that starts now. */
struct run_name run_name_make(void);

bool run_name_is_valid(const char *text);

/* Whether it is a name that has lost its end. */
bool run_name_is_cut_short(const char *text);

/* These take a valid name. The start is in seconds since 1970. */
struct run_name run_name_version(const char *name);
int64_t run_name_start(const char *name);

#endif
