/* The bytes of a checkpoint: a header in text, the residues, and a checksum. */
#ifndef LLSWEEP_CHECKPOINT_CHECKPOINT_FORMAT_H
#define LLSWEEP_CHECKPOINT_CHECKPOINT_FORMAT_H

#include "base/buffer.h"
#include "base/failure.h"
#include "computation/supervisor.h"

#define CHECKPOINT_MAX_HEADER_BYTES 4096

struct checkpoint_header {
    struct snapshot snapshot; /* without residues; its settings point into `text` */
    uint64_t residue_bytes[SNAPSHOT_MAX_RESIDUES];
    size_t length;
    char text[CHECKPOINT_MAX_HEADER_BYTES + 1];
};

void checkpoint_encode(const struct snapshot *snapshot, struct buffer *bytes);

/* The most that a checkpoint of this number can take. */
uint64_t checkpoint_most_bytes(struct modulus number);

/* `bytes` may be just the start of a file. A failure is the cause alone. */
bool checkpoint_decode_header(const char *bytes, size_t count, struct checkpoint_header *header,
                              struct failure *failure);

/* How many of the bytes belong to the checkpoint that they begin with; all, if it cannot tell. */
size_t checkpoint_length(const char *bytes, size_t count);

/* Checks a whole file, and completes a snapshot as the supervisor's `restore` does. */
bool checkpoint_decode(const char *bytes, size_t count, struct snapshot *snapshot,
                       struct failure *failure);

#endif
