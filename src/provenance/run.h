/* What is recorded of one run, and its line of JSON. docs/formats.md describes the fields. */
#ifndef LLSWEEP_PROVENANCE_RUN_H
#define LLSWEEP_PROVENANCE_RUN_H

#include "base/buffer.h"

#include <stdbool.h>

enum run_field {
    RUN_NAME,
    RUN_VERSION,
    RUN_COMMIT,
    RUN_COMMAND, /* a list, of its words */
    RUN_SET,
    RUN_RANKS,
    RUN_HOSTS, /* a list, like the next two */
    RUN_PROCESSORS,
    RUN_ISAS,
    RUN_SLURM_JOB,
    RUN_START,
    RUN_END,
    RUN_OUTCOME,
    RUN_ROWS,
    RUN_CORE_SECONDS,
    RUN_BUSY,
    RUN_FIELD_COUNT,
};

/* The outcome until a run ends, and for ever if it is killed. */
#define RUN_UNFINISHED "unfinished"

/* Stands for the rest of a list that is too long to record. */
#define RUN_AND_MORE "..."

/* All zeros is a run of which nothing is known. */
struct run {
    struct buffer fields[RUN_FIELD_COUNT]; /* the items of each, as text with a NUL after each */
};

void run_clear(struct run *run);

/* A field that is no list stays unknown if the text is empty, or too long to record. */
void run_set(struct run *run, enum run_field field, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void run_add_item(struct run *run, enum run_field list, const char *item);
bool run_has_item(const struct run *run, enum run_field list, const char *item);

/* Passes over an item that is empty, or that the list has already. */
void run_add_new_item(struct run *run, enum run_field list, const char *item);

/* "" if it is unknown. */
const char *run_text(const struct run *run, enum run_field field);

/* The item of a list that follows `item`, or its first after NULL. NULL at the end. */
const char *run_next_item(const struct run *run, enum run_field list, const char *item);

/* RUN_START or RUN_END, in seconds since 1970. 0 if it is unknown. */
int64_t run_time(const struct run *run, enum run_field field);

/* Without a line end. */
void run_format(const struct run *run, struct buffer *line);

/* Fills a blank run. It stays blank unless the line is a JSON object that names a run. */
bool run_parse(struct run *run, const char *line);

#endif
