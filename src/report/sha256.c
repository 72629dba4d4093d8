#include "report/sha256.h"

#include "base/memory.h"
#include "base/primes.h"

#include <gmp.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* The first 32 bits after the point, of a square or cube root. */
static uint32_t fraction_of_root(unsigned prime, unsigned long degree)
{
    mpz_t root;
    mpz_init_set_ui(root, prime);
    mpz_mul_2exp(root, root, 32 * degree);
    mpz_root(root, root, degree);
    uint32_t bits = (uint32_t)mpz_get_ui(root);
    mpz_clear(root);
    return bits;
}

void sha256_init(struct sha256 *hash)
{
    hash->length = 0;
    for (unsigned found = 0, number = 2; found < COUNT_OF(hash->constants); number++) {
        if (!is_prime(number))
            continue;
        if (found < COUNT_OF(hash->state))
            hash->state[found] = fraction_of_root(number, 2);
        hash->constants[found++] = fraction_of_root(number, 3);
    }
}

static uint32_t rotate(uint32_t word, unsigned bits)
{
    return word >> bits | word << (32 - bits);
}

static void expand_block(const uint8_t *block, uint32_t *words)
{
    for (size_t i = 0; i < 16; i++, block += 4)
        words[i] = (uint32_t)block[0] << 24 | (uint32_t)(block[1] << 16 | block[2] << 8 | block[3]);
    for (size_t i = 16; i < 64; i++) {
        uint32_t early = words[i - 15], late = words[i - 2];
        words[i] = words[i - 16] + (rotate(early, 7) ^ rotate(early, 18) ^ early >> 3) +
                   words[i - 7] + (rotate(late, 17) ^ rotate(late, 19) ^ late >> 10);
    }
}

static void take_block(struct sha256 *hash)
{
    uint32_t words[64], v[8];
    expand_block(hash->block, words);
    memcpy(v, hash->state, sizeof v);
#pragma GCC unroll 8 /* which brings each word back to its place, so that none is moved */
    for (size_t round = 0; round < 64; round++) {
        uint32_t choice = (v[4] & v[5]) ^ (~v[4] & v[6]);
        uint32_t majority = (v[0] & v[1]) ^ (v[0] & v[2]) ^ (v[1] & v[2]);
        uint32_t first = v[7] + (rotate(v[4], 6) ^ rotate(v[4], 11) ^ rotate(v[4], 25)) + choice +
                         hash->constants[round] + words[round];
        uint32_t second = (rotate(v[0], 2) ^ rotate(v[0], 13) ^ rotate(v[0], 22)) + majority;
        const uint32_t next[8] = {first + second, v[0], v[1], v[2], v[3] + first, v[4], v[5], v[6]};
        memcpy(v, next, sizeof v);
    }
    for (size_t i = 0; i < 8; i++)
        hash->state[i] += v[i];
}

void sha256_add(struct sha256 *hash, const void *bytes, size_t count)
{
    for (const uint8_t *next = bytes; count > 0;) {
        size_t filled = hash->length % sizeof hash->block, room = sizeof hash->block - filled;
        size_t part = count < room ? count : room;
        memcpy(hash->block + filled, next, part);
        hash->length += part;
        next += part;
        count -= part;
        if (part == room)
            take_block(hash);
    }
}

void sha256_finish(struct sha256 *hash, char text[SHA256_DIGITS + 1])
{
    uint64_t bits = 8 * hash->length;
    sha256_add(hash, "\x80", 1);
    while (hash->length % sizeof hash->block != sizeof hash->block - sizeof bits)
        sha256_add(hash, "", 1);
    for (int shift = 56; shift >= 0; shift -= 8)
        sha256_add(hash, &(uint8_t){(uint8_t)(bits >> shift)}, 1);
    for (size_t i = 0; i < 8; i++)
        snprintf(text + 8 * i, 9, "%08" PRIx32, hash->state[i]);
}
