/* Runs P-1 or ECM in the lanes of a ring, with snapshots and recovery from errors.
 *
 * A job is what one lane does: P-1 on one number, or one curve. Its snapshot is its last good
 * state. In each round, the jobs that are at the same point share a ring and the method runs:
 *
 *                 group_load         group_read               group_take_gcd
 *     snapshots -------------> ring ------------> snapshots ----------------> over, or stage 2
 *                             |    ^
 *                             +----+  a step, and then group_obey, which may read and save
 *
 * An error ends the round. The lane that went wrong keeps its older snapshot, so a later round
 * takes it up from there. */
#ifndef LLSWEEP_FACTOR_SEARCH_GROUP_H
#define LLSWEEP_FACTOR_SEARCH_GROUP_H

#include "factor/factoring.h"

struct search_job {
    struct factoring *search;
    struct setbacks *setbacks;
    struct snapshot state; /* its first counter is the phase, and all are 0 at the start */
    char settings[160];
    bool is_over, needs_saving, has_checkpoint;
    bool has_first_gcd; /* another rank has taken the one between the stages */
};

/* Set the first four fields, and leave the rest zero. */
struct search_group {
    const struct search_method *method;
    void *context; /* the method's own */
    const struct engine_request *request;
    struct search_watch *watch;

    struct search_job jobs[ENGINE_MAX_LANES];
    size_t count;
    struct setbacks {
        unsigned retries;
        uint32_t longer_than;     /* the last transform that had too much round-off */
    } setbacks[ENGINE_MAX_LANES]; /* for each number */
    bool stopped;

    /* These describe the present round, in which `plan.lanes` of the jobs have a lane. */
    struct search_job *lanes[ENGINE_MAX_LANES];
    struct modulus numbers[ENGINE_MAX_LANES];
    struct engine_plan plan;
    struct ring *ring;
    double squarings; /* for a whole job */
    double charged_until;
};

struct search_method {
    const char *name, *roundoff_warning, *zeroed_warning;
    bool has_one_number; /* for all its jobs, which then share their setbacks */
    unsigned counters;
    unsigned product; /* which residue it is, in stage 2 */
    struct {
        unsigned first, count;
    } registers[6]; /* for each phase, those that are the residues of a snapshot */

    /* Fits the request to the `ready` jobs, and sets `squarings`. Returns how many may share. */
    size_t (*fit)(struct search_group *group, struct engine_request *request, size_t ready);
    /* Calls group_open, and takes the lanes as far as they can go. */
    void (*run)(struct search_group *group);
    double (*squarings_until)(const struct search_group *group, const uint64_t *counters);
};

/* Adds a job, and restores the snapshot that has these settings. */
struct search_job *group_add(struct search_group *group, struct factoring *search,
                             const char *format, ...) __attribute__((format(printf, 3, 4)));

/* Runs rounds until the job is over. False if it was stopped, or its number was abandoned. */
bool group_finish(struct search_group *group, struct search_job *job);
void job_restart(struct search_job *job);

/* Adds the job's cost to the outcome of its search, and releases it. */
void job_clear(struct search_job *job);

void group_open(struct search_group *group, unsigned registers);
void group_load(const struct search_group *group, unsigned phase);

/* Takes the ring, which is at `counters`, as the last good state. False if a lane must go back. */
bool group_read(struct search_group *group, const uint64_t *counters);

/* Does what the supervisor asks, and is cheap to call often. False if the round must end. */
bool group_obey(struct search_group *group, const uint64_t *counters);

/* Saves the job if it needs saving and has taken at least `least_seconds`. */
void group_save(struct search_group *group, struct search_job *job, double least_seconds);

/* Finds the divisor that the job's product has in common with `modulus`, times the part of
 * `cofactor` that `modulus` lacks. Ends the job if that is enough, or if this gcd is the last.
 * False if the product has become zero, so that the job starts again. */
bool group_take_gcd(struct search_group *group, struct search_job *job, mpz_t divisor,
                    const mpz_t modulus, const mpz_t cofactor, bool last);

#endif
