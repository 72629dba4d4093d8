/* A claim is a result that someone else has published. The readers of the various formats each fill
 * in a struct claim, and claim_finish then reduces it to what can be compared with a table. */
#ifndef LLSWEEP_PUBLISHED_CLAIM_H
#define LLSWEEP_PUBLISHED_CLAIM_H

#include "base/buffer.h"
#include "factor/spec.h"
#include "published/res64.h"

/* Why a claim is not compared with the table. */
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

/* The result of trying to read a line in one format. */
enum reading {
    READING_OTHER_KIND,
    READING_CLAIM,
    READING_DAMAGED, /* the failure says why; the caller adds the file and line */
};

/* The residue types of GIMPS that llsweep can compare. The others are different powers of the
 * base. */
enum {
    RESIDUE_TYPE_FERMAT = 1,
    RESIDUE_TYPE_COFACTOR = 5,
};

/* After claim_finish, `outcome.factor` holds all the factors of the line, joined by stars. */
struct claim {
    struct outcome outcome;
    uint64_t hidden_bits; /* the bits of its res64 that were not published */
    bool test_is_guessed; /* the file names no test, so Lucas-Lehmer is assumed */
    /* A search from a row of another table; the row itself is already counted. */
    bool is_row_detail;
    enum skip_reason skip_reason;

    /* The search that the line reports, if `search.method` is one. The claim is then that this
     * search finds no factor other than those of the line. */
    struct search search;   /* without sigmas */
    uint64_t curves, sigma; /* 0 if not stated */
    uint64_t id;            /* from claim_id */
    bool has_found;

    /* Input for claim_finish. A list of factors is decimal numbers with any other characters
     * between them, or NULL. */
    uint64_t base;
    uint64_t residue_type;
    bool of_cofactor;
    const char *factors;
    const char *known; /* the factors that were known before the test or the search */
};

struct claim_storage {
    struct buffer all, known;
};

/* Returns a claim with no number and no test, and with the usual base and residue type. */
struct claim claim_blank(void);

/* Sets the number to 2^exponent + addend. If no table can hold that number, the claim is
 * skipped. */
void claim_set_number(struct claim *claim, uint64_t exponent, int addend);

/* Says that the claim is about a complete test from the usual start. Set the number first. */
void claim_set_test(struct claim *claim, enum method method);

/* Sets the test and the base from a name such as LL, PRP or PRP-3. Returns false for other
 * names. */
bool claim_name_test(struct claim *claim, const char *name);

void claim_set_residue(struct claim *claim, struct res64 res64);

/* Hashes an assignment id, ignoring letter case. Returns 0 for NULL or an empty id. */
uint64_t claim_id(const char *id);

/* Reduces the outcome to what a table's row must agree with, and sets `skip_reason` if nothing is
 * left. Each factor is checked by division, and the true ones are kept in `storage`. Returns false
 * if any factor does not divide. */
bool claim_finish(struct claim *claim, struct claim_storage *storage);

#endif
