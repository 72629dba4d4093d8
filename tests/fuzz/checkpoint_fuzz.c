/* Any bytes, as a checkpoint: as they are, and with the checksum mended so that the fuzzer gets
 * past it. What is accepted must survive being written and read again. */
#include "fuzz.h"

#include "base/crc32.h"
#include "checkpoint/checkpoint_format.h"

#include <inttypes.h>

#define TRAILER_BYTES 16

static bool decode(const struct buffer *bytes, const struct snapshot *work, struct snapshot *into)
{
    struct failure failure;
    into->number = work->number;
    into->method = work->method;
    into->attempt = work->attempt;
    into->settings = work->settings;
    return checkpoint_decode(bytes->text, bytes->length, into, &failure);
}

static void check(const struct buffer *bytes)
{
    struct checkpoint_header header;
    struct failure failure;
    if (!checkpoint_decode_header(bytes->text, bytes->length, &header, &failure))
        return;
    size_t length = checkpoint_length(bytes->text, bytes->length);
    require(length >= header.length && length <= bytes->length);
    struct snapshot first, second;
    struct buffer again = {0};
    snapshot_init(&first);
    snapshot_init(&second);
    /* Written out in full, a header's numbers may take more room than they came in. */
    if (decode(bytes, &header.snapshot, &first) &&
        header.length < CHECKPOINT_MAX_HEADER_BYTES / 2) {
        require(length == bytes->length);
        checkpoint_encode(&first, &again);
        require(decode(&again, &first, &second) && second.done == first.done);
        for (unsigned i = 0; i < first.residue_count; i++)
            require(mpz_cmp(first.residues[i], second.residues[i]) == 0);
    }
    buffer_clear(&again);
    snapshot_clear(&first);
    snapshot_clear(&second);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct buffer bytes = {0};
    buffer_add(&bytes, data, size);
    check(&bytes);
    if (size >= TRAILER_BYTES) {
        bytes.length -= TRAILER_BYTES;
        buffer_print(&bytes, "\ncrc32 %08" PRIX32 "\n", crc32_of(bytes.text, bytes.length));
        check(&bytes);
    }
    buffer_clear(&bytes);
    return 0;
}
