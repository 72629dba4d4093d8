/* All that is known of one number. Nothing in this folder knows of MPI, files or the clock.
 *
 *     a row of the table --read--> record <--join-- a colleague's row, or factors from a list
 *                                   |  ^
 *          request --> steps_needed |  | steps_learn
 *                                   v  |
 *                       settle, search, test or certify
 *                                   |
 *                                   | when no step is left
 *                                   v
 *                            a row of the table
 *
 * Each part of a record is a set that only grows, and is kept in one order. So joining records in
 * any order, any number of times, gives the same record. */
#ifndef LLSWEEP_RECORD_RECORD_H
#define LLSWEEP_RECORD_RECORD_H

#include "base/text_pool.h"
#include "factor/spec.h"

/* Results know when they were first made, in seconds since 1970, or 0 if that is unknown. This
 * stands for the time of a new one, until record_stamp. */
#define MADE_JUST_NOW INT64_MAX

/* Texts may be NULL. Factors are spelled as in factor_list.h. */
struct search_result {
    struct search search;
    const char *known; /* the factors that it passed over */
    const char *found;
    const char *id;        /* of its assignment */
    bool stopped;          /* at its first factor, so it has not covered all that `search` says */
    unsigned stage;        /* in which its last curve stopped it; 1 if P-1 left out stage 2; or 0 */
    bool finds_unrecorded; /* an older release did not say which of `known` it found itself */
    int64_t made;
};

/* Whether they differ only in their times, and in their ranges if they found nothing. */
bool searches_are_alike(const struct search_result *a, const struct search_result *b);

/* A test has several results if it has several proofs, verdicts on cofactors, or assignments. */
struct test_result {
    struct outcome outcome; /* without its cost */
    bool double_checked;
    const char *id;
    int64_t made;
};

/* What the work cost, and where its main result was made. */
struct effort {
    enum engine engine;
    uint64_t fft_length, errors, threads;
    double max_roundoff, seconds;
    const char *host;
    int64_t rank, cpu; /* -1 if unknown */
    int64_t finished;  /* when the record last grew, in seconds since 1970; 0 if unknown */
    const char *run;   /* the name of the run in which it did; NULL if unknown */
};

/* Every run adds its cost. The engine is that of the result that a row shows. */
void effort_add(struct effort *effort, const struct outcome *outcome);
void effort_take_engine(struct effort *effort, const struct outcome *outcome);

/* What the table's folder of proofs has for the number. Whoever can see the folder sets this. */
enum proof_file_state {
    PROOF_FILE_NONE,
    PROOF_FILE_NAMED, /* the proof that the record names */
    PROOF_FILE_OTHER, /* a damaged one, or one whose row was never written */
};

/* It owns its texts. */
struct record {
    struct modulus number;
    const char *factors; /* all that are known, whether found or given */
    struct search_result *searches;
    size_t search_count;
    struct test_result *tests; /* those that say most come first */
    size_t test_count;

    const char *named_proof; /* the MD5 of the one that the row names */
    enum proof_file_state proof_file;
    struct effort effort;
    struct text_pool texts;
};

struct record record_blank(struct modulus number);
void record_clear(struct record *record);

/* Whether the outcome of a test cannot be true if the record is. */
bool record_contradicts(const struct record *record, const struct outcome *test);

/* These copy what they are given, and return whether it was new. A test must not contradict the
 * record. */
bool record_add_factors(struct record *record, const char *factors);
bool record_add_search(struct record *record, const struct search_result *result);
bool record_add_test(struct record *record, const struct test_result *result);

/* Gives the time to the record, and to its results that are new. `run` is borrowed, or NULL. */
void record_stamp(struct record *record, int64_t now, const char *run);

enum joining {
    JOINING_REFUSED, /* the two contradict each other, and nothing has changed */
    JOINING_ADDED_NOTHING,
    JOINING_ADDED,
};

/* Adds all that `other` knows. */
enum joining record_join(struct record *record, const struct record *other);

/* The only way in which a record loses anything: takes out the tests that contradict a factor, a
 * proof or a double-check of `later`. False if there was none. */
bool record_overrule(struct record *record, const struct record *later);

#endif
