/* What a report needs to know of a table, in 16 bytes a row. */
#ifndef LLSWEEP_REPORT_DIGEST_H
#define LLSWEEP_REPORT_DIGEST_H

#include "computation/known.h"
#include "report/hosts.h"
#include "report/methods.h"
#include "report/sha256.h"
#include "row/row.h"

/* Of numbers called prime that are not known to be, only so many are listed. */
#define DIGEST_MAX_SURPRISES 50

struct row_point {
    uint32_t exponent;
    uint32_t host; /* an index into the digest's hosts */
    float seconds;
    bool comparable; /* a timed test on one core: a team uses more core time */
    bool decided;
    bool tested;    /* it has a residue */
    bool candidate; /* a Mersenne number with a prime exponent and a verdict */
};

/* The row of a number that is prime, or that the table calls so. */
struct notable {
    struct modulus number;
    enum verdict verdict;
    enum method method;
    int lehmer;
};

struct digest {
    struct row_point *points;
    size_t rows;
    size_t capacity;
    struct hosts hosts;

    struct notable notables[KNOWN_MERSENNE_COUNT + DIGEST_MAX_SURPRISES];
    size_t notable_count;
    size_t surprises; /* listed or not */

    struct modulus least, greatest;
    uint64_t verdicts[VERDICT_COUNT];
    uint64_t factored;
    uint64_t by_curves, prime_cofactors;
    uint64_t proofs, certified;
    uint64_t errors;
    double seconds;
    int64_t last_finished;
    uint64_t unnamed_rows; /* that name no run */
    struct methods methods;

    /* Of the first ten columns, as they stand in a finished table. */
    struct sha256 ten_columns;
    char ten_columns_sum[SHA256_DIGITS + 1];
    struct buffer line;
};

void digest_init(struct digest *digest);

/* The two functions of a row_visitor, whose context is the digest. */
void digest_add(void *context, const struct record *record);
void digest_forget(void *context);

/* To be called after the last row. */
void digest_finish(struct digest *digest);
void digest_clear(struct digest *digest);

#endif
