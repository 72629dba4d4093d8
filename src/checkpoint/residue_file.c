#include "checkpoint/residue_file.h"

#include "checkpoint/checkpoint.h"
#include "checkpoint/checkpoint_format.h"
#include "computation/proof_spec.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* Stored files depend on these two. */
#define BLOCK_BYTES 4096
#define FRAME_BYTES 256 /* room for a header and a checksum */

#define NO_PLACE ((off_t)-1)

/* On disk a residue is a snapshot, so its header says what it is and a CRC guards it. */
struct stored_residue {
    struct snapshot snapshot;
    char name[40];
};

static void stored_residue_init(struct stored_residue *stored, const struct residue_file *file,
                                struct kept_label label)
{
    snprintf(stored->name, sizeof stored->name, "%s-%" PRIu64,
             label.kind == KEPT_TERM ? "term" : "middle", label.index);
    snapshot_begin(&stored->snapshot, file->number, method_of_proofs(file->number.family),
                   file->attempt, stored->name);
    stored->snapshot.residue_count = 1;
}

static struct path prefix_of(const struct residue_file *file)
{
    return path_print("%s/%u-", checkpoint_folder_of(file->writer->table, file->number).text,
                      file->attempt);
}

static struct path path_of(const struct residue_file *file)
{
    return path_print("%sresidues" ENDING_KEPT, prefix_of(file).text);
}

/* Release 2 gave each residue a file of its own. */
static struct path lone_path_of(const struct residue_file *file,
                                const struct stored_residue *stored)
{
    return path_print("%s%s" ENDING_KEPT, prefix_of(file).text, stored->name);
}

/* Places */

static size_t place_bytes(struct modulus number)
{
    size_t bytes = ((size_t)number.exponent + 7) / 8 + FRAME_BYTES;
    return (bytes + BLOCK_BYTES - 1) / BLOCK_BYTES * BLOCK_BYTES;
}

/* A level has its 2^level terms, and then its middle. */
static off_t first_place_of_level(unsigned level)
{
    return ((off_t)1 << level) + level;
}

static off_t place_of_term(const struct residue_file *file, uint64_t iteration)
{
    if (iteration == file->number.exponent)
        return 0;
    uint64_t passed = 0;
    off_t in_level = 0;
    for (unsigned level = 0; level < file->power; level++) {
        uint64_t halfway = passed + proof_span(file->number, level + 1);
        if (halfway == iteration)
            return first_place_of_level(level) + in_level;
        in_level = 2 * in_level + (halfway < iteration);
        passed = halfway < iteration ? halfway : passed;
    }
    return NO_PLACE;
}

static off_t offset_of(const struct residue_file *file, struct kept_label label)
{
    off_t place = label.kind == KEPT_TERM ? place_of_term(file, label.index)
                                          : first_place_of_level((unsigned)label.index + 1) - 1;
    return place == NO_PLACE ? NO_PLACE : place * (off_t)place_bytes(file->number);
}

/* Up to `most` bytes, but none if nothing was ever written there. It sets errno when it fails. */
static bool read_place(int descriptor, off_t offset, size_t most, struct buffer *bytes)
{
    char first = '\0';
    ssize_t count = pread(descriptor, &first, 1, offset);
    if (first == '\0')
        return count >= 0;
    char *place = buffer_extend(bytes, most);
    for (bytes->length = 0; count > 0 && bytes->length < most;) {
        count = pread(descriptor, place + bytes->length, most - bytes->length,
                      offset + (off_t)bytes->length);
        bytes->length += count > 0 ? (size_t)count : 0;
    }
    return count >= 0;
}

/* Writing */

/* A residue may be lost, but one that was found wrong must not come back after a crash. So only a
 * write that replaces another waits for the disk. */
static bool write_place(const struct residue_file *file, int descriptor, off_t offset,
                        const struct buffer *bytes)
{
    struct buffer old = {0};
    bool is_empty = read_place(descriptor, offset, bytes->length, &old) && old.length == 0;
    bool is_same = old.length == bytes->length && memcmp(old.text, bytes->text, old.length) == 0;
    buffer_clear(&old);
    return is_same ||
           (lseek(descriptor, offset, SEEK_SET) == offset && checkpoint_still_holds(file->writer) &&
            file_write(descriptor, bytes->text, bytes->length) &&
            (is_empty || fdatasync(descriptor) == 0));
}

static bool write_stored(const struct residue_file *file, const struct stored_residue *stored,
                         off_t offset)
{
    struct checkpoint_writer unsynced = *file->writer;
    unsynced.hurried = true;
    int descriptor = checkpoint_create_file(&unsynced, path_of(file).text, O_RDWR);
    if (descriptor < 0)
        return false;
    struct buffer bytes = {0};
    checkpoint_encode(&stored->snapshot, &bytes);
    if (checkpoint_still_holds(file->writer))
        unlink(lone_path_of(file, stored).text);
    bool written = file_close(descriptor, write_place(file, descriptor, offset, &bytes));
    buffer_clear(&bytes);
    return written;
}

bool residue_file_write(const struct residue_file *file, struct kept_label label,
                        const mpz_t residue, struct failure *failure)
{
    off_t offset = offset_of(file, label);
    if (offset == NO_PLACE)
        return true;
    struct stored_residue stored;
    stored_residue_init(&stored, file, label);
    mpz_set(stored.snapshot.residues[0], residue);
    bool written = write_stored(file, &stored, offset) ||
                   file_failure(failure, "write the residues", path_of(file).text);
    snapshot_clear(&stored.snapshot);
    return written;
}

void residue_file_remove(const struct residue_file *file)
{
    if (checkpoint_still_holds(file->writer))
        checkpoint_remove_files(prefix_of(file).text, ENDING_KEPT);
}

/* Reading */

/* As checkpoint_read_file, for one place. */
static bool read_stored(const char *path, off_t offset, struct snapshot *snapshot,
                        struct failure *cause)
{
    struct buffer bytes = {0};
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    bool was_read = descriptor >= 0 &&
                    file_close(descriptor, read_place(descriptor, offset,
                                                      place_bytes(snapshot->number), &bytes));
    if (!was_read && !error_is_absence(errno))
        fail(cause, STATUS_FAILED, "%s", strerror(errno));
    bool found =
        was_read && bytes.length > 0 &&
        checkpoint_decode(bytes.text, checkpoint_length(bytes.text, bytes.length), snapshot, cause);
    buffer_clear(&bytes);
    return found;
}

bool residue_file_read(const struct residue_file *file, struct kept_label label, mpz_t residue,
                       struct failure *warning)
{
    struct stored_residue stored;
    struct failure cause;
    stored_residue_init(&stored, file, label);
    off_t offset = offset_of(file, label);
    /* A write removes the lone file, so one that is there is the newer. */
    struct path path = lone_path_of(file, &stored);
    bool found = checkpoint_read_file(path.text, &stored.snapshot, &cause);
    if (!found && cause.message[0] == '\0' && offset != NO_PLACE) {
        path = path_of(file);
        found = read_stored(path.text, offset, &stored.snapshot, &cause);
    }
    warning->message[0] = '\0';
    if (found) {
        mpz_swap(residue, stored.snapshot.residues[0]);
        modulus_reduce(residue, file->number);
    } else if (cause.message[0] != '\0') {
        fail(warning, STATUS_FAILED, "cannot use the residue %s in %s (%s); computing it again",
             stored.name, path.text, cause.message);
    }
    snapshot_clear(&stored.snapshot);
    return found;
}
