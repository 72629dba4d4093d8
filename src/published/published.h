/* Reads a file of results for `verify --against`, and passes each claim to a visitor. The file may
 * mix tables, lists, reports from mersenne.org and the output of GIMPS programs, so each line is
 * tried in each format. It is read once, and may be a pipe. docs/verify.md describes the
 * formats. */
#ifndef LLSWEEP_PUBLISHED_PUBLISHED_H
#define LLSWEEP_PUBLISHED_PUBLISHED_H

#include "published/claim_rows.h"
#include "published/exponent_line.h"
#include "published/json_result.h"

struct published {
    /* Called for each claim after claim_finish, including those that are to be skipped. The claim
     * is valid only during the call. */
    void (*visit)(void *context, const struct claim *claim, uint64_t line);
    void *context;
    uint64_t damaged_lines; /* each is named on stderr */

    const char *path;
    struct lines lines;
    bool recognized;
    uint64_t line; /* the line on which the current result starts */
    uint64_t last_damaged_line;
    uint64_t false_factors;
    struct claim_rows rows;
    struct json_result json;
    struct exponent_lines exponent_lines;
    struct outcome previous; /* the previous result, without its strings */
    struct buffer text, plain, factors;
    struct claim_storage storage;
    struct record record;
};

/* Call published_close even after a failure. */
bool published_open(struct published *published, const char *path, struct failure *failure);
void published_close(struct published *published);

/* Set `visit` first, and `rows.names` if there are any. A file with no header and no result fails
 * with STATUS_USAGE. */
bool published_read(struct published *published);

#endif
