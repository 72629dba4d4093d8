#include "checkpoint/proof_folder.h"

#include "checkpoint/visibility.h"
#include "computation/number.h"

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

bool proof_save(const struct checkpoint_writer *writer, struct modulus number, unsigned attempt,
                bool costly, const char *path, const struct buffer *bytes, struct failure *failure)
{
    struct path prefix =
        path_print("%s/proof-%u.", checkpoint_folder_of(writer->table, number).text, attempt);
    bool durable = costly || strcmp(path, proof_kept_path(writer->table, number).text) == 0;
    return checkpoint_place_file(writer, prefix.text, path, bytes, durable) ||
           file_failure(failure, "write the proof", path);
}
