/* The columns of a result table, and one row of their values. docs/formats.md describes them. */
#ifndef LLSWEEP_ROW_COLUMNS_H
#define LLSWEEP_ROW_COLUMNS_H

#include "base/buffer.h"
#include "record/record.h"

/* New columns go at the end. */
enum column {
    COLUMN_NUMBER,
    COLUMN_EXPONENT,
    COLUMN_VERDICT,
    COLUMN_RES64,
    COLUMN_TEST,
    COLUMN_START,
    COLUMN_ITERATIONS,
    COLUMN_LEHMER,
    COLUMN_FACTOR,
    COLUMN_DIGITS,
    COLUMN_ENGINE,
    COLUMN_FFT_LENGTH,
    COLUMN_MAX_ROUNDOFF,
    COLUMN_ERRORS,
    COLUMN_SECONDS,
    COLUMN_HOST,
    COLUMN_RANK,
    COLUMN_CPU,
    COLUMN_FINISHED,
    COLUMN_BITS_FROM,
    COLUMN_BITS_TO,
    COLUMN_B1,
    COLUMN_B2,
    COLUMN_DOUBLE_CHECKED,
    COLUMN_THREADS,
    COLUMN_AID,
    COLUMN_FACTORS,
    COLUMN_COFACTOR,
    COLUMN_SIGMA,
    COLUMN_CURVES,
    COLUMN_ECM_B1,
    COLUMN_ECM_B2,
    COLUMN_ECM_STAGE,
    COLUMN_PROOF_POWER,
    COLUMN_PROOF_MD5,
    COLUMN_CERTIFIED,
    COLUMN_SEARCHES,
    COLUMN_OTHER_TESTS,
    COLUMN_SHIFT,
    COLUMN_TESTED,
    COLUMN_RUN,
    COLUMN_COUNT,
};

#define TESTED_LONG_AGO 1

/* Its texts are borrowed, and NULL for an empty cell. */
struct row {
    struct outcome outcome; /* the first ten columns, with `factors` and `cofactor` */
    struct effort effort;
    int64_t tested; /* 0 if that was at `finished`, and TESTED_LONG_AGO if it is unknown */
    int64_t bits_from;
    uint64_t bits_to, b1, b2, sigma, curves, ecm_b1, ecm_b2, ecm_stage, proof_power;
    bool double_checked, certified;
    const char *aid, *proof_md5, *searches, *other_tests;

    const char *spoilt[COLUMN_COUNT]; /* cells that are empty, or not understood and count so */
};

/* The C type of each is that of its member in struct row. */
enum cell_type {
    CELL_FINDING,  /* one of the first ten, which are read and written together */
    CELL_POSITIVE, /* empty for 0 */
    CELL_COUNT,
    CELL_INDEX, /* empty for -1 */
    CELL_ROUNDOFF,
    CELL_SECONDS,
    CELL_TIME,
    CELL_FLAG,
    CELL_ENGINE,
    CELL_COFACTOR,
    CELL_MD5,
    CELL_RUN,
    CELL_TEXT,
};

extern const struct column_rule {
    const char *name;
    unsigned edition; /* columns that were added together have the same */
    enum cell_type type;
    size_t offset; /* in struct row */
    uint64_t most; /* 0 for no limit of its own */
} columns[COLUMN_COUNT];

/* These two are for the columns after the first ten. Reading may shorten the cell, and the row then
 * points into it. */
void column_write(enum column column, const struct row *row, struct buffer *line);
void column_read(enum column column, char *cell, struct row *row);

/* Whether a cell could be one that llsweep wrote in that column. */
bool column_would_write(enum column column, const char *cell);

#endif
