/* A supervisor's `save` and `restore` that keep the newest snapshot of each settings in memory. */
#ifndef LLSWEEP_TESTS_SAVED_SEARCHES_H
#define LLSWEEP_TESTS_SAVED_SEARCHES_H

#include "computation/supervisor.h"

#define MOST_SAVED_SEARCHES 64

/* In the order in which their settings were first met. */
extern struct saved_searches {
    size_t count;
    char settings[MOST_SAVED_SEARCHES][160];
    struct snapshot snapshots[MOST_SAVED_SEARCHES];
    unsigned saves[MOST_SAVED_SEARCHES];
} saved_searches;

void save_search(void *context, const struct snapshot *snapshot);
bool restore_search(void *context, struct snapshot *snapshot, unsigned age);
void forget_searches(void);

#endif
