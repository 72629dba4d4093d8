/* A search for factors: its method, and how far it goes. */
#ifndef LLSWEEP_FACTOR_SPEC_H
#define LLSWEEP_FACTOR_SPEC_H

#include "computation/outcome.h"

#define FACTOR_MAX_BITS 96
#define FACTOR_MAX_B1 UINT64_C(1000000000)
#define FACTOR_MAX_B2 UINT64_C(10000000000000)

/* B2 over B1 where only B1 is given, for curves and for Prime95's lines of P-1. */
#define USUAL_B2_MULTIPLE 100

#define ECM_LEAST_SIGMA 6
#define ECM_USUAL_SIGMA 1000
#define ECM_USUAL_CURVES 100
#define ECM_MAX_CURVES UINT64_C(1000000000)

/* A random sigma is at least this, and one that was not chosen at random is usually far less. */
#define ECM_LEAST_RANDOM_SIGMA (UINT64_C(1) << 40)

/* Below this exponent a test costs so little that P-1 cannot win back its gcd. */
#define PM1_LEAST_WORTHWHILE_EXPONENT 32768

/* Every method has bounds, a range of things to try, or both:
 *
 *                     b1, b2        first, last
 *     trial           0             the lengths of the factors, in bits
 *     P-1             its bounds    0
 *     ECM             its bounds    the sigmas of its curves, which are Suyama's
 *
 * A request may leave some of these open, as 0. Then search_for chooses the depth of trial
 * factoring or P-1, and the first sigma is drawn at random. */
struct search {
    enum method method;
    uint64_t b1, b2; /* b2 = b1 means no second stage */
    uint64_t first, last;
};

/* Trial factoring from 2^from to 2^to. */
static inline struct search search_of_bits(uint64_t from, uint64_t to)
{
    return (struct search){METHOD_TRIAL, .first = from + 1, .last = to};
}

static inline uint64_t search_count(const struct search *search)
{
    return search->last - search->first + 1;
}

/* Whether a request has left its depth to be chosen. */
static inline bool search_is_automatic(const struct search *search)
{
    return search->method == METHOD_TRIAL ? search->last == 0 : search->b1 == 0;
}

/* Fills in the open depths, by integer arithmetic on the exponent, so every machine agrees. */
struct search search_for(struct search asked, struct modulus number);

/* What a worktodo line says of the search so far, and of what more is worth. */
struct search_progress {
    uint8_t bits;          /* to which trial factoring has gone */
    uint16_t tenths_saved; /* of tests, if P-1 finds a factor; 0 if P-1 has been done */
};

/* The same as search_for, but going on from there. False if nothing is left to do. */
bool search_go_on(struct search *asked, struct modulus number, struct search_progress progress);

/* It is below 10^15, so that a spreadsheet keeps all its digits. */
uint64_t search_random_sigma(void);

/* As good as random, and the same for one assignment id on every machine. */
uint64_t search_sigma_of_id(const char *id);

/* Moves its range, and keeps the length of that. */
static inline void search_begin_at(struct search *search, uint64_t first)
{
    search->last += first - search->first;
    search->first = first;
}

int search_compare(const struct search *a, const struct search *b);

/* A search as a rank is asked to run it. */
struct search_spec {
    struct search search;
    bool exhaustive; /* it goes on after a factor */
    bool by_stages;  /* P-1 ends after stage 1 if that finds a factor, however short stage 2 is */
    uint64_t bits_done; /* every factor of up to so many bits is known */
    uint64_t b2_done;   /* P-1 may leave out the primes of stage 2 up to here */

    /* Trial factoring, or stage 2 of P-1, may be cut into so many parts for several ranks. They
     * count from 1, and part 0 of P-1 is its stage 1. Both are 0 for a whole search. */
    unsigned parts, part;
};

#endif
