#include "checkpoint/proof_folder.h"

#include "checkpoint/visibility.h"
#include "computation/number.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

struct path proof_folder(const char *table)
{
    return path_beside(table, ".proofs");
}

bool proof_folder_exists(const char *table)
{
    return visibility_await(proof_folder(table).text);
}

static struct path path_in(struct path folder, struct modulus number)
{
    return path_print("%s/%s" ENDING_PROOF, folder.text, number_name(number).text);
}

/* A table that was reached both through a link and by its own name may have two folders. */
struct path proof_kept_path(const char *table, struct modulus number)
{
    struct path found = path_beside(table, path_in(path_print(".proofs"), number).text);
    return access(found.text, F_OK) == 0 ? found : path_in(proof_folder(table), number);
}

struct path proof_path(const char *table, struct modulus number, bool keep)
{
    struct path kept = proof_kept_path(table, number);
    if (keep || access(kept.text, F_OK) == 0)
        return kept;
    return path_in(checkpoint_folder_of(table, number), number);
}

/* The folder of proofs may be a link to another file system, which takes a draft of its own. */
static bool move_into_place(const struct checkpoint_writer *writer, const char *draft,
                            const char *path, const struct buffer *bytes)
{
    if (rename(draft, path) == 0)
        return true;
    if (errno != EXDEV)
        return false;
    struct path near = path_print("%s.%u" ENDING_DRAFT, path, writer->rank);
    int descriptor = open(near.text, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    bool moved = descriptor >= 0 &&
                 file_finish(descriptor, file_write(descriptor, bytes->text, bytes->length)) &&
                 checkpoint_still_holds(writer) && rename(near.text, path) == 0;
    int cause = errno;
    unlink(moved ? draft : near.text);
    errno = cause;
    return moved;
}

bool proof_save(const struct checkpoint_writer *writer, struct modulus number, unsigned pass,
                bool costly, const char *path, const struct buffer *bytes, struct failure *failure)
{
    struct path prefix =
        path_print("%s/proof-%u.", checkpoint_folder_of(writer->table, number).text, pass);
    struct path draft = path_print("%s%u" ENDING_DRAFT, prefix.text, writer->rank);
    if (checkpoint_still_holds(writer))
        checkpoint_remove_files(prefix.text, ENDING_DRAFT); /* as in checkpoint_take_over */

    struct checkpoint_writer unsynced = *writer;
    unsynced.hurried = true;
    bool durable = costly || strcmp(path, proof_kept_path(writer->table, number).text) == 0;
    bool saved = checkpoint_write_file(&unsynced, draft.text, bytes) &&
                 (!durable || file_sync(draft.text)) && checkpoint_still_holds(writer) &&
                 folder_make(path_folder(path).text) &&
                 move_into_place(writer, draft.text, path, bytes) &&
                 (!durable || folder_sync(path_folder(path).text));
    if (!saved) {
        file_failure(failure, "write the proof", path);
        unlink(draft.text);
    }
    return saved;
}
