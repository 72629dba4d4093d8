/* What the searches for factors have in common. */
#ifndef LLSWEEP_FACTOR_SEARCH_H
#define LLSWEEP_FACTOR_SEARCH_H

#include "computation/factor_list.h"
#include "computation/supervisor.h"
#include "factor/spec.h"

/* A search that found nothing in this many seconds leaves a snapshot that says so. A quicker one
 * is cheaper to repeat than to save. */
#define SEARCH_WORTH_SAVING 0.1

/* A number this long has no chance of being found whole: the state was zeroed. */
#define SEARCH_NEVER_WHOLE_BITS 10000

/* The search for a factor of one number. */
struct search {
    struct factor_depths depths;
    struct outcome outcome;   /* so far; its method is the last one tried */
    struct factor_list known; /* which it passes over */
    struct factor_list found;
    bool exhaustive; /* it goes on after a factor */
    bool settled;    /* the supervisor has its outcome, or knows that there will be none */
};

/* The supervisor, and when it next wants to hear from us. */
struct search_watch {
    const struct supervisor *supervisor;
    double next_poll;
};

/* Takes what is known of the number from the supervisor. */
void search_init(struct search *search, struct modulus number, bool exhaustive,
                 const struct supervisor *supervisor);
void search_clear(struct search *search);

/* What is left of the number, after all that is known and found. */
void search_cofactor(const struct search *search, mpz_t cofactor);

/* Whether there is no reason to look further. */
bool search_is_satisfied(const struct search *search);

/* For the end of a snapshot's settings: how far it got depends on what it passes over. Empty for a
 * plain search. */
struct search_mode {
    char text[32];
};
struct search_mode search_mode(const struct search *search);

/* By GMP, which shares no code with any search. If not, the number is abandoned. */
bool search_confirm(const struct search *search, const struct supervisor *supervisor);

bool watch_is_due(const struct search_watch *watch);

/* Polls if it is time to, so it is cheap to call often. */
enum directive watch_poll(struct search_watch *watch, const struct modulus *numbers, size_t count,
                          double fraction);

/* Begins a snapshot of the search and fills it from the newest saved one. If there is none, its
 * `counters` counters are 0. Release it with snapshot_clear. */
void search_restore(const struct search *search, const struct search_watch *watch,
                    struct snapshot *snapshot, const char *settings, unsigned counters);

#endif
