/* The root's books on a sweep of M113, with a real schedule and table. The test speaks for the
 * ranks, which are each on a host of their own. */
#ifndef LLSWEEP_TESTS_FAKE_ROOT_H
#define LLSWEEP_TESTS_FAKE_ROOT_H

#include "cluster/recording/recorder.h"

#define ROOT_RANKS 3

/* By PARI/GP. */
#define LL_RESIDUE UINT64_C(0x780EA2B2E6916CF9)
#define PRP_RESIDUE UINT64_C(0x89FAE476105876E5)

/* A batch in the hands of a rank. */
struct errand {
    unsigned rank, attempt;
    struct step step;
};

extern struct ledger root_ledger;

/* Within a scratch folder, whose t.csv it resumes. `list` is the text of a --from file. */
void root_begin(struct goal goal, const char *list);
void root_end(void);

/* Fails the test unless such a step is dealt next. */
struct errand root_deal(enum step_kind kind);

/* What a rank that did a test or a check would report, if it got this residue. */
struct event root_event(struct errand errand, uint64_t residue);
void root_hear(struct errand errand, struct event event);

/* Asserts that no work is left anywhere. Returns the sorted table's record of M113, or NULL. */
const struct record *root_conclude(void);

#endif
