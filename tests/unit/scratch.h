/* Files for the tests of readers and writers. Criterion gives each test a process of its own. */
#ifndef LLSWEEP_TESTS_SCRATCH_H
#define LLSWEEP_TESTS_SCRATCH_H

#include "base/buffer.h"

#include <criterion/criterion.h>
#include <string.h>

#define HEADER                                                                                     \
    "number,exponent,verdict,res64,test,start,iterations,lehmer,factor,digits,engine,fft_length,"  \
    "max_roundoff,errors,seconds,host,rank,cpu,finished,bits_from,bits_to,b1,b2,double_checked,"   \
    "threads,aid,factors,cofactor,sigma,curves,ecm_b1,ecm_b2,ecm_stage,proof_power,proof_md5,"     \
    "certified,searches,other_tests,shift,tested,run"
#define MADE ",gmp,,,0,0.250000,node1,0,3,2026-01-15T23:28:16Z"
#define DETAILS MADE ",,,,,no,1,,,,,,,,,,,no,,,,,"
#define RUN "1.2.0-6B2DE63F05893C39" /* which may follow any of these rows */
#define ROW_7 "M7,7,prime,0000000000000000,ll,4,5,-1,,3" DETAILS
#define ROW_11 "M11,11,composite,00000000000006C8,ll,4,9,,,4" DETAILS
#define ROW_13 "M13,13,prime,0000000000000000,ll,4,11,1,,4" DETAILS

/* A string literal and its length, NUL bytes and all. */
#define BYTES(literal) (literal), sizeof(literal) - 1

#define assert_contains(text, part)                                                                \
    cr_assert(strstr(text, part) != NULL, "'%s' lacks '%s'", text, part)

/* A suite's `init` and `fini`: an empty working folder, and stderr kept for scratch_notes. */
void scratch_enter(void);
void scratch_leave(void);

void scratch_write(const char *path, const char *bytes, size_t count);
bool scratch_exists(const char *path);

/* These last until the next call of either. */
const struct buffer *scratch_read(const char *path);
const char *scratch_notes(void); /* what stderr got since the last call */

/* Makes writes fail past this size of file, as on a full disk. 0 lifts the limit. */
void scratch_limit_files(size_t bytes);

#endif
