/* A set of exponents or Fermat indices, and the SET syntax in which users write one. A range is
 * stored as its two ends, so even the largest takes no memory. */
#ifndef LLSWEEP_INPUT_SET_H
#define LLSWEEP_INPUT_SET_H

#include "arith/modulus.h"
#include "base/buffer.h"
#include "base/failure.h"

#include <stddef.h>

struct span {
    uint32_t first;
    uint32_t last; /* inclusive */
};

struct spans {
    struct span *items; /* ascending and disjoint after set_settle */
    size_t count;
    size_t capacity;
};

/* Initialize it as `(struct set){.family = ...}`. Its members are exponents, or indices for Fermat
 * numbers. */
struct set {
    enum family family;
    struct spans ranges; /* only the primes in these are members */
    struct spans named;  /* every number in these is a member; Fermat ranges go here too */
};

void set_clear(struct set *set);
void set_add_range(struct set *set, uint32_t first, uint32_t last);
void set_add_named(struct set *set, uint32_t member);

/* Adds one SET of the command line, such as `100k-2M,M86243`. Fails with STATUS_USAGE. */
bool set_add_text(struct set *set, const char *text, struct failure *failure);

/* Adds a cell of a spreadsheet: one number or range, in which a comma is part of a number. */
bool set_add_cell(struct set *set, const char *text, struct failure *failure);

/* Whether set_add_cell would accept the text. */
bool set_is_cell(enum family family, const char *text);

/* Reads a single member in any spelling that a SET allows, such as `2^127-1`. */
bool set_parse_member(enum family family, const char *text, uint32_t *member,
                      struct failure *failure);

/* Reads the name of a number of either family: M521 or F5. */
bool set_parse_name(const char *text, struct modulus *number);

/* Sorts the ranges and merges those that touch. Call it before any of the functions below. */
void set_settle(struct set *set);

bool set_contains(const struct set *set, uint32_t member);

/* Sets `text` to a SET that set_add_text would read as the same numbers. */
void set_format(const struct set *set, struct buffer *text);

/* Visits each member once, in ascending order. Memory use does not grow with the set. */
struct set_walk;
struct set_walk *set_walk_open(const struct set *set);
bool set_walk_next(struct set_walk *walk, uint32_t *member);
void set_walk_close(struct set_walk *walk);

/* The exponents of all the numbers, ascending. Release them with free. */
uint32_t *set_list_exponents(const struct set *set, size_t *count);

static inline struct modulus set_number(const struct set *set, uint32_t member)
{
    return set->family == FAMILY_FERMAT ? modulus_fermat(member) : modulus_mersenne(member);
}

#endif
