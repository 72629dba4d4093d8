/* SHA-256, of FIPS 180-4: the checksum that a reader of a paper can take with sha256sum. */
#ifndef LLSWEEP_REPORT_SHA256_H
#define LLSWEEP_REPORT_SHA256_H

#include <stddef.h>
#include <stdint.h>

#define SHA256_DIGITS 64

struct sha256 {
    uint32_t state[8];
    uint32_t constants[64];
    uint8_t block[64];
    uint64_t length;
};

void sha256_init(struct sha256 *hash);
void sha256_add(struct sha256 *hash, const void *bytes, size_t count);

/* In lower-case hex. */
void sha256_finish(struct sha256 *hash, char text[SHA256_DIGITS + 1]);

#endif
