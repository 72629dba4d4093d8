#include "proof/proof_file.h"

#include "base/files.h"
#include "base/memory.h"
#include "computation/number.h"
#include "proof/md5.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define TITLE "PRP PROOF"
#define MAX_HEADER_BYTES 65536
#define LEAST_HASH_BITS 32

static const char decimal_digits[] = "0123456789";

struct proof_mark proof_file_encode(const struct proof *proof, struct buffer *bytes)
{
    buffer_print(bytes, TITLE "\nVERSION=2\nHASHSIZE=%u\nPOWER=%u\nNUMBER=", proof->hash_bits,
                 proof->power);
    proof_add_name(proof, bytes);
    buffer_add_char(bytes, '\n');
    for (unsigned i = 0; i <= proof->power; i++) {
        char *place = buffer_extend(bytes, proof_residue_bytes(proof->number));
        proof_residue_export(proof->number, i == 0 ? proof->final : proof->middles[i - 1],
                             (uint8_t *)place);
    }
    struct proof_mark mark = {.power = (uint8_t)proof->power};
    struct md5 hash;
    md5_init(&hash);
    md5_add(&hash, bytes->text, bytes->length);
    md5_finish(&hash, mark.md5);
    return mark;
}

/* The header */

/* A line of it, without its end. */
struct header_line {
    const char *text;
    char shown[48]; /* its start, fit for a message */
};

static bool fail_to_read(struct proof_file *file, struct failure *failure)
{
    file->error = errno != 0 ? errno : EIO;
    return fail(failure, STATUS_FAILED, "it cannot be read: %s", strerror(file->error));
}

/* The line lasts until the next is read. `file->header` has a NUL in place of each line feed. */
static bool next_line(struct proof_file *file, struct header_line *line, struct failure *failure)
{
    size_t start = file->header.length;
    int byte;
    while ((byte = getc(file->stream)) >= ' ' && byte <= '~' &&
           file->header.length < MAX_HEADER_BYTES)
        buffer_add_char(&file->header, (char)byte);
    buffer_add_char(&file->header, '\0');
    line->text = file->header.text + start;
    snprintf(line->shown, sizeof line->shown, "%.40s%s", line->text,
             strlen(line->text) > 40 ? "..." : "");
    if (ferror(file->stream))
        return fail_to_read(file, failure);
    if (start == 0 && strcmp(line->text, TITLE) != 0)
        return fail(failure, STATUS_FAILED, "it does not begin with '" TITLE "'");
    if (byte == '\r')
        return fail(failure, STATUS_FAILED, "its lines end in CR, as if it was copied as text");
    return byte == '\n' ||
           fail(failure, STATUS_FAILED, "its header breaks off at '%s'", line->shown);
}

/* Moves `text` past a number in its one spelling, which may be too large for anything. */
static bool take_number(const char **text, uint64_t *value)
{
    size_t length = strspn(*text, decimal_digits);
    bool is_number = length == 1 || (length > 1 && **text != '0');
    *value = is_number ? strtoull(*text, NULL, 10) : 0;
    *text += length;
    return is_number;
}

static bool take_text(const char **text, const char *expected)
{
    bool found = strncmp(*text, expected, strlen(expected)) == 0;
    *text += found ? strlen(expected) : 0;
    return found;
}

static bool parse_setting(const struct header_line *line, const char *key, unsigned least,
                          unsigned most, unsigned *setting, struct failure *failure)
{
    const char *text = line->text;
    uint64_t value = 0;
    if (!take_text(&text, key) || !take_number(&text, &value)) {
        return fail(failure, STATUS_FAILED, "its header has '%s' where %s belongs", line->shown,
                    key);
    }
    if (*text == 'x') {
        return fail(failure, STATUS_FAILED, "%s is not supported: it is a chain of proofs",
                    line->shown);
    }
    *setting = (unsigned)value;
    if (*text == '\0' && value >= least && value <= most)
        return true;
    if (least == most) {
        return fail(failure, STATUS_FAILED, "%s is not supported, only %s%u", line->shown, key,
                    most);
    }
    return fail(failure, STATUS_FAILED, "%s is not supported, only %u to %u", line->shown, least,
                most);
}

static bool parse_factors(struct proof *proof, const char *text, struct failure *failure)
{
    const char *all = text;
    mpz_t factor;
    mpz_init(factor);
    bool good = true;
    while (good && *text != '\0') {
        const char *digits = text + 1;
        uint64_t value = 0;
        good = take_text(&text, "/") && take_number(&text, &value) && value > 1 &&
               gmp_sscanf(digits, "%Zd", factor) == 1;
        mpz_mul(proof->divisor, proof->divisor, factor);
    }
    mpz_clear(factor);
    if (!good)
        return fail(failure, STATUS_FAILED, "its known factors are not whole numbers above 1");
    proof->factors = memory_copy_text(all);
    return number_has_factor(proof->number, proof->divisor) ||
           fail(failure, STATUS_FAILED, "its known factors do not divide %s and leave a cofactor",
                number_name(proof->number).text);
}

static bool parse_number(const struct header_line *line, struct proof *proof,
                         struct failure *failure)
{
    const char *text = line->text;
    if (!take_text(&text, "NUMBER=")) {
        return fail(failure, STATUS_FAILED, "its header has '%s' where NUMBER= belongs",
                    line->shown);
    }
    bool bracketed = take_text(&text, "("), fermat = take_text(&text, "F");
    uint64_t index = 0;
    if (!(fermat || take_text(&text, "M")) || !take_number(&text, &index) ||
        (bracketed && !take_text(&text, ")")) || (*text != '\0' && *text != '/')) {
        return fail(failure, STATUS_FAILED,
                    "%s is not supported, only Mersenne and Fermat numbers such as M127 and F14",
                    line->shown);
    }
    if (index > (fermat ? MAX_FERMAT_INDEX : UINT32_MAX)) {
        return fail(failure, STATUS_FAILED, "%s is past the limit of M%" PRIu32 " and F%d",
                    line->shown, UINT32_MAX, MAX_FERMAT_INDEX);
    }
    if (!fermat && (index % 2 == 0 || index == 1))
        return fail(failure, STATUS_FAILED, "%s has no test to the base 3", line->shown);
    proof->number = fermat ? modulus_fermat((unsigned)index) : modulus_mersenne((uint32_t)index);
    return *text == '\0' || parse_factors(proof, text, failure);
}

static bool read_header(struct proof_file *file, struct failure *failure)
{
    struct proof *proof = &file->proof;
    struct header_line line;
    unsigned version, base;
    bool has_title = next_line(file, &line, failure);
    return has_title && next_line(file, &line, failure) &&
           parse_setting(&line, "VERSION=", 2, 2, &version, failure) &&
           next_line(file, &line, failure) &&
           parse_setting(&line, "HASHSIZE=", LEAST_HASH_BITS, PROOF_USUAL_HASH_BITS,
                         &proof->hash_bits, failure) &&
           next_line(file, &line, failure) &&
           parse_setting(&line, "POWER=", 1, PROOF_MAX_POWER, &proof->power, failure) &&
           next_line(file, &line, failure) &&
           (line.text[0] != 'B' || (parse_setting(&line, "BASE=", 3, 3, &base, failure) &&
                                    next_line(file, &line, failure))) &&
           parse_number(&line, proof, failure);
}

/* The file */

/* A pipe would block, and has no length to check. */
static bool open_stream(struct proof_file *file, const char *path, struct stat *status,
                        struct failure *failure)
{
    int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    file->stream = descriptor >= 0 ? fdopen(descriptor, "rb") : NULL;
    if (file->stream == NULL || fstat(descriptor, status) != 0)
        return fail_to_read(file, failure);
    return S_ISREG(status->st_mode) || fail(failure, STATUS_FAILED, "it is not a regular file");
}

bool proof_file_open(struct proof_file *file, const char *path, struct failure *failure)
{
    *file = (struct proof_file){.error = 0};
    struct proof *proof = &file->proof;
    proof_init(proof, (struct modulus){0}, 0);
    struct stat status = {0};
    if (!open_stream(file, path, &status, failure) || !read_header(file, failure))
        return false;
    file->mark.power = (uint8_t)proof->power;
    uint64_t length = file->header.length + (proof->power + 1) * proof_residue_bytes(proof->number);
    return length == (uint64_t)status.st_size ||
           fail(failure, STATUS_FAILED,
                "its length is %" PRIu64 " bytes, but its header calls for %" PRIu64,
                (uint64_t)status.st_size, length);
}

bool proof_file_is_proof(const char *path)
{
    struct proof_file file;
    struct failure ignored;
    proof_file_open(&file, path, &ignored);
    bool titled = file.header.text != NULL && strcmp(file.header.text, TITLE) == 0;
    proof_file_close(&file);
    return titled;
}

bool proof_file_is_unreadable(const struct proof_file *file)
{
    return file->error != 0 && !error_is_absence(file->error);
}

bool proof_file_is_of(const struct proof_file *file, struct modulus number)
{
    const struct proof *proof = &file->proof;
    return proof->number.family == number.family && proof->number.exponent == number.exponent;
}

static bool check_range(const struct proof *proof, const mpz_t residue, struct failure *failure)
{
    if (mpz_sgn(residue) == 0)
        return fail(failure, STATUS_FAILED, "one of its residues is zero");
    size_t exponent = proof->number.exponent;
    return (mpz_sizeinbase(residue, 2) <= exponent &&
            (proof->number.family == FAMILY_FERMAT || mpz_scan0(residue, 0) < exponent)) ||
           fail(failure, STATUS_FAILED, "one of its residues is not reduced");
}

bool proof_file_read(struct proof_file *file, struct failure *failure)
{
    struct proof *proof = &file->proof;
    struct md5 hash;
    md5_init(&hash);
    for (const char *byte = file->header.text; byte < file->header.text + file->header.length;
         byte++)
        md5_add(&hash, *byte != '\0' ? byte : "\n", 1);

    size_t count = proof_residue_bytes(proof->number), limbs = (count + 7) / 8;
    uint8_t *bytes = memory_allocate(limbs, 8);
    bool good = true;
    for (unsigned i = 0; good && i <= proof->power; i++) {
        mpz_ptr residue = i == 0 ? proof->final : proof->middles[i - 1];
        errno = 0;
        good = fread(bytes, 1, count, file->stream) == count || fail_to_read(file, failure);
        md5_add(&hash, bytes, count);
        mpz_import(residue, limbs, -1, 8, -1, 0, bytes);
        good = good && check_range(proof, residue, failure);
    }
    md5_finish(&hash, file->mark.md5);
    free(bytes);
    return good;
}

void proof_file_close(struct proof_file *file)
{
    if (file->stream != NULL)
        fclose(file->stream);
    proof_clear(&file->proof);
    buffer_clear(&file->header);
}
