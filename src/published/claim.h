/* What a published line says of a number, and how much of that can be held against a table. */
#ifndef LLSWEEP_PUBLISHED_CLAIM_H
#define LLSWEEP_PUBLISHED_CLAIM_H

#include "base/buffer.h"
#include "factor/spec.h"
#include "published/res64.h"

/* Why a line is not compared. */
enum skip_reason {
    SKIP_NONE,
    SKIP_NOT_IN_TABLE,
    SKIP_UNLIKE_ROW,
    SKIP_KNOWN_BAD,
    SKIP_OTHER_NUMBER,
    SKIP_OTHER_BASE,
    SKIP_OTHER_RESIDUE_TYPE,
    SKIP_COFACTOR,
    SKIP_INTERIM,
    SKIP_NO_FACTOR,
    SKIP_FALSE_FACTOR,
    SKIP_NO_RESULT,
    SKIP_COUNT,
};

/* The label under which `verify` counts such lines. Scripts may match it. */
const char *skip_reason_label(enum skip_reason reason);

/* What the label means, or NULL if it speaks for itself. */
const char *skip_reason_explanation(enum skip_reason reason);

/* What a reader made of a line. */
enum reading {
    READING_OTHER_KIND,
    READING_CLAIM,
    READING_DAMAGED, /* its failure has the cause, without file or line */
};

/* GIMPS's residue types. The others are different powers of the base. */
enum {
    RESIDUE_TYPE_FERMAT = 1,
    RESIDUE_TYPE_COFACTOR = 5,
};

/* Once it is settled, the outcome's `factor` has all the line's factors, joined by stars. */
struct claim {
    struct outcome outcome;
    uint64_t hidden_bits; /* of its res64 */
    bool test_is_guessed; /* the file names none, and so it is taken for Lucas-Lehmer */
    bool is_aside;        /* a detail of a row that is counted already */
    enum skip_reason skip_reason;

    /* If its method is a search, it is said to have met no factor but the line's. */
    struct search search;   /* without sigmas */
    uint64_t curves, sigma; /* 0 if not stated */
    uint64_t id;            /* from claim_id */
    bool has_found;

    /* For claim_settle. Factors are in decimal, with anything else between them, or NULL. */
    uint64_t base;
    uint64_t residue_type;
    bool of_cofactor;
    const char *factors;
    const char *known; /* those that the test or the search was given */
};

struct claim_storage {
    struct buffer all, known;
};

/* Of no number and no test, but with the usual base and residue type. */
struct claim claim_blank(void);

/* 2^exponent + addend. A number that no table can hold is passed over. */
void claim_set_number(struct claim *claim, uint64_t exponent, int addend);

/* The whole test from its usual start, once the number is set. */
void claim_set_test(struct claim *claim, enum method method);

/* Reads LL, PRP, PRP-3 and the like into the test and the base. False for other names. */
bool claim_name_test(struct claim *claim, const char *name);

void claim_set_residue(struct claim *claim, struct res64 res64);

/* Stands for an assignment's id in any letter case. 0 for NULL or none. */
uint64_t claim_id(const char *id);

/* Leaves in the outcome only what a table's row must agree with, or sets `skip_reason` if that is
 * nothing. The factors that divide are kept in `storage`. False if one does not. */
bool claim_settle(struct claim *claim, struct claim_storage *storage);

#endif
