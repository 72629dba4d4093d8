/* How a long computation talks to whoever runs it, knowing nothing of files, ranks or signals. */
#ifndef LLSWEEP_COMPUTATION_SUPERVISOR_H
#define LLSWEEP_COMPUTATION_SUPERVISOR_H

#include "computation/outcome.h"
#include "computation/test_progress.h"

#define SNAPSHOT_MAX_COUNTERS 8
#define SNAPSHOT_MAX_RESIDUES 4

/* Work in progress on one number, in terms that no engine, length or lane can change. */
struct snapshot {
    /* These four say which work it is. */
    struct modulus number;
    enum method method;
    unsigned attempt;     /* 0, or which repeat of a double-check */
    const char *settings; /* all else that must match to go on: the start, the bounds; borrowed */

    uint64_t done;  /* steps, which for a test are squarings */
    uint64_t total; /* steps */
    uint32_t errors;
    double max_roundoff;
    double seconds;

    /* The method gives these their meaning. Residues are fully reduced. */
    unsigned counter_count;
    unsigned residue_count;
    uint64_t counters[SNAPSHOT_MAX_COUNTERS];
    mpz_t residues[SNAPSHOT_MAX_RESIDUES];
};

/* Zeroes every field and initialises all the residues. */
void snapshot_init(struct snapshot *snapshot);
void snapshot_clear(struct snapshot *snapshot);

/* snapshot_init, and then sets the first four fields. */
void snapshot_begin(struct snapshot *snapshot, struct modulus number, enum method method,
                    unsigned attempt, const char *settings);

/* Names a residue that is kept for a proof. */
struct kept_label {
    struct modulus number;
    enum {
        KEPT_TERM,   /* R(index) */
        KEPT_MIDDLE, /* of a proof that is being built */
    } kind;
    uint64_t index;
};

enum directive {
    DIRECTIVE_CONTINUE,
    DIRECTIVE_SAVE, /* save what is in hand and go on */
    DIRECTIVE_STOP, /* save at once, leaving slow checks to the resume, and return */
};

/* Every function is called on the computing thread. Any but `finish` may be NULL. */
struct supervisor {
    void *context;

    /* Called about 20 times a second, or every squaring if those are slower. `fraction` of the
     * work on the `count` numbers in hand is done. */
    enum directive (*poll)(void *context, const struct modulus *numbers, size_t count,
                           double fraction);

    /* Completes a snapshot of which the first four fields are set and the residues initialised.
     * Age 0 is the newest and 1 the one before. False if there is none that matches. */
    bool (*restore)(void *context, struct snapshot *snapshot, unsigned age);
    void (*save)(void *context, const struct snapshot *snapshot);

    /* The snapshot just restored is provably wrong. True if it is gone, so that the one before now
     * has its age. */
    bool (*reject)(void *context, const struct snapshot *snapshot, unsigned age);

    /* The work of a snapshot is over, and its result is in other hands. */
    void (*discard)(void *context, const struct snapshot *snapshot);

    /* As factor_list.h spells them, or NULL. A search passes over them, and a base-3 test goes on
     * to say what is left. */
    const char *(*known_factors)(void *context, struct modulus number);

    /* For a proof, which needs both. A later residue replaces an earlier one of the same label.
     * `recall` is false if the residue has been lost. */
    void (*keep)(void *context, struct kept_label label, const mpz_t residue);
    bool (*recall)(void *context, struct kept_label label, mpz_t residue);

    /* The result of P-1's stage 1, which outlasts the search so that a deeper one can go on from
     * it. `recall_stage_one` gives one whose B1 is at most `most_b1` and returns that B1, or 0. */
    void (*keep_stage_one)(void *context, struct modulus number, uint64_t b1, const mpz_t power);
    uint64_t (*recall_stage_one)(void *context, struct modulus number, uint64_t most_b1,
                                 mpz_t power);

    /* A number is done. The outcome lasts only as long as the call. */
    void (*finish)(void *context, const struct outcome *outcome);

    /* A number gets no outcome, because its computation cannot be trusted. */
    void (*abandon)(void *context, struct modulus number, const char *reason);

    /* Something went wrong and was mended. */
    void (*warn)(void *context, struct modulus number, const char *message);

    /* While a test squares, called about as often as `poll`. Of tests in lanes it shows the
     * longest. */
    void (*show)(void *context, const struct test_progress *progress);

    /* An interim residue that was asked for. No check has passed it yet. Only the outcome's number,
     * method, iterations and res64 are set. */
    void (*interim)(void *context, const struct outcome *outcome);
};

/* The same calls, which do nothing where the supervisor has no function. */
enum directive supervisor_poll(const struct supervisor *supervisor, const struct modulus *numbers,
                               size_t count, double fraction);
bool supervisor_restore(const struct supervisor *supervisor, struct snapshot *snapshot,
                        unsigned age);
bool supervisor_reject(const struct supervisor *supervisor, const struct snapshot *snapshot,
                       unsigned age);
void supervisor_save(const struct supervisor *supervisor, const struct snapshot *snapshot);
void supervisor_discard(const struct supervisor *supervisor, const struct snapshot *snapshot);
const char *supervisor_known_factors(const struct supervisor *supervisor, struct modulus number);
void supervisor_abandon(const struct supervisor *supervisor, struct modulus number,
                        const char *format, ...) __attribute__((format(printf, 3, 4)));
void supervisor_warn(const struct supervisor *supervisor, struct modulus number, const char *format,
                     ...) __attribute__((format(printf, 3, 4)));

/* As engine_measure, polling the supervisor through any trial. False if it said to stop. */
bool supervisor_plan(const struct supervisor *supervisor, const struct engine_request *request,
                     const struct modulus *numbers, size_t count, double squarings,
                     struct engine_plan *plan);

#endif
