/* The parts of a search that are done, as lines that the root appends beside the number's
 * checkpoints. It is not synced: a line that is lost or damaged only has its parts run again. */
#ifndef LLSWEEP_CHECKPOINT_PART_LOG_H
#define LLSWEEP_CHECKPOINT_PART_LOG_H

#include "checkpoint/checkpoint_folder.h"
#include "factor/spec.h"

/* Says which log is meant. All is borrowed. */
struct part_log {
    const char *table; /* NULL for a log that keeps nothing */
    struct modulus number;
    const struct search_spec *spec;
    const char *known_factors; /* or NULL */
};

/* A line with a count of 0 only records what the root chose: a first sigma drawn at random, or the
 * number of parts. */
struct logged_parts {
    uint64_t first, count; /* curves end with the lucky one, if there is a stage */
    unsigned stage;        /* as in an outcome */
    double seconds;
    const char *factors; /* that they found, or NULL */
    unsigned parts;      /* that trial factoring or P-1 was cut into */
};

/* A failure is not worth stopping for. */
void part_log_append(const struct part_log *log, const struct logged_parts *done);

/* Visits the whole lines. For curves these are of all searches that had the same bounds and were as
 * exhaustive, whatever their sigmas and the known factors. */
typedef void part_log_visitor(void *context, const struct logged_parts *done);
void part_log_read(const struct part_log *log, part_log_visitor *visit, void *context);

/* The number of parts that trial factoring or P-1 was cut into, or 0. */
unsigned part_log_cut(const struct part_log *log);

#endif
