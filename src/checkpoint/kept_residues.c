#include "checkpoint/kept_residues.h"

#include "base/memory.h"
#include "checkpoint/residue_file.h"

#include <stdlib.h>

/* What a small residue takes in memory beyond its digits, generously: it bounds their number. */
#define OVERHEAD_BYTES 4096

struct kept_residue {
    struct kept_label label;
    mpz_t value;
};

static struct residue_file file_of(const struct kept_residues *kept, struct modulus number)
{
    return (struct residue_file){kept->writer, number, kept->attempt,
                                 proof_power_for(&kept->proof, number)};
}

static size_t bytes_of(struct modulus number)
{
    return number.exponent / 8 + OVERHEAD_BYTES;
}

static void release(struct kept_residues *kept, struct modulus number)
{
    size_t count = 0;
    for (size_t i = 0; i < kept->count; i++) {
        struct kept_residue *one = &kept->held[i];
        if (one->label.number.exponent == number.exponent) {
            mpz_clear(one->value);
            kept->bytes -= bytes_of(number);
        } else {
            kept->held[count++] = *one;
        }
    }
    kept->count = count;
}

void kept_residues_clear(struct kept_residues *kept)
{
    while (kept->count > 0)
        release(kept, kept->held->label.number);
    free(kept->held);
}

void kept_residues_add(struct kept_residues *kept, struct kept_label label, const mpz_t residue)
{
    kept->held = memory_resize(kept->held, kept->count + 1, sizeof *kept->held);
    kept->held[kept->count].label = label;
    mpz_init_set(kept->held[kept->count++].value, residue);
    kept->bytes += bytes_of(label.number);
}

bool kept_residues_write(struct kept_residues *kept, struct modulus *number,
                         struct failure *failure)
{
    *number = kept->held->label.number;
    struct residue_file file = file_of(kept, *number);
    bool written = true;
    for (size_t i = 0; written && i < kept->count; i++) {
        const struct kept_residue *one = &kept->held[i];
        if (one->label.number.exponent == number->exponent)
            written = residue_file_write(&file, one->label, one->value, failure);
    }
    release(kept, *number);
    return written;
}

bool kept_residues_find(const struct kept_residues *kept, struct kept_label label, mpz_t residue,
                        struct failure *warning)
{
    warning->message[0] = '\0';
    for (size_t i = kept->count; i-- > 0;) {
        const struct kept_label *held = &kept->held[i].label;
        if (held->number.exponent == label.number.exponent && held->kind == label.kind &&
            held->index == label.index) {
            mpz_set(residue, kept->held[i].value);
            return true;
        }
    }
    struct residue_file file = file_of(kept, label.number);
    return residue_file_read(&file, label, residue, warning);
}

void kept_residues_remove(struct kept_residues *kept, struct modulus number)
{
    release(kept, number);
    struct residue_file file = file_of(kept, number);
    residue_file_remove(&file);
}
