/* What the searches for factors have in common. */
#ifndef LLSWEEP_FACTOR_FACTORING_H
#define LLSWEEP_FACTOR_FACTORING_H

#include "computation/factor_list.h"
#include "computation/supervisor.h"
#include "factor/spec.h"

/* A search that found nothing in this many seconds leaves a snapshot that says so. A quicker one
 * is cheaper to repeat than to save. */
#define SEARCH_WORTH_SAVING 0.1

/* If a gcd gives a whole cofactor of more bits than this, an error must have zeroed the product. */
#define SEARCH_NEVER_WHOLE_BITS 10000

/* The search for a factor of one number. */
struct factoring {
    struct search_spec spec;
    struct outcome outcome;   /* so far */
    struct factor_list known; /* which it passes over */
    struct factor_list found;
    bool abandoned; /* the number is abandoned, and the supervisor knows */
};

/* The supervisor, and when it next wants to hear from us. */
struct search_watch {
    const struct supervisor *supervisor;
    double next_poll;
};

/* Takes what is known of the number from the supervisor. */
void factoring_init(struct factoring *search, struct modulus number, const struct search_spec *spec,
                    const struct supervisor *supervisor);
void factoring_clear(struct factoring *search);

/* What is left of the number, after all that is known and found. */
void factoring_cofactor(const struct factoring *search, mpz_t cofactor);

/* Whether there is no reason to look further. */
bool factoring_is_satisfied(const struct factoring *search);

/* A suffix for a snapshot's settings. It identifies the known factors, because a search's progress
 * depends on which it passes over. It is empty for a plain search. */
struct factoring_mode {
    char text[32];
};
struct factoring_mode factoring_mode(const struct factoring *search);

/* Gives the supervisor the outcome, once GMP, which shares no code with any search, has confirmed
 * what was found. If it does not, the number is abandoned. */
void factoring_report(const struct factoring *search, const struct supervisor *supervisor);

bool watch_is_due(const struct search_watch *watch);

/* Polls if it is time to, so it is cheap to call often. */
enum directive watch_poll(struct search_watch *watch, const struct modulus *numbers, size_t count,
                          double fraction);

/* Begins a snapshot of the search and fills it from the newest saved one. If there is none, its
 * `counters` counters are 0. Release it with snapshot_clear. */
void factoring_restore(const struct factoring *search, const struct search_watch *watch,
                       struct snapshot *snapshot, const char *settings, unsigned counters);

#endif
