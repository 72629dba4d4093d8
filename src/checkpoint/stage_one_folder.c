#include "checkpoint/stage_one_folder.h"

#include "base/note.h"
#include "checkpoint/checkpoint.h"
#include "checkpoint/checkpoint_format.h"
#include "checkpoint/visibility.h"
#include "computation/number.h"
#include "factor/spec.h"
#include "input/set.h"

#include <string.h>
#include <unistd.h>

#define ENDING_STAGE_ONE ".pm1"
#define SETTINGS "stage 1"

struct path stage_one_folder(const char *table)
{
    return path_beside(table, ".stage1");
}

static struct path file_of(const char *table, struct modulus number)
{
    return path_print("%s/%s" ENDING_STAGE_ONE, stage_one_folder(table).text,
                      number_name(number).text);
}

uint64_t stage_one_load(const char *table, struct modulus number, uint64_t most_b1, mpz_t power,
                        struct failure *warning)
{
    struct path path = file_of(table, number);
    struct snapshot kept;
    struct failure cause;
    snapshot_begin(&kept, number, METHOD_PM1, 0, SETTINGS);
    bool usable = checkpoint_read_file(path.text, &kept, &cause);
    modulus_reduce(kept.residues[0], number);
    if (usable && (kept.counter_count != 1 || kept.counters[0] < 2 ||
                   kept.counters[0] > FACTOR_MAX_B1 || mpz_sgn(kept.residues[0]) == 0))
        usable = fail(&cause, STATUS_FAILED, "it is damaged: its B1 or its residue is impossible");

    warning->message[0] = '\0';
    if (cause.message[0] != '\0') {
        fail(warning, STATUS_FAILED, "cannot use the kept stage 1 %s (%s); passing over it",
             path.text, cause.message);
    }
    uint64_t b1 = usable && kept.counters[0] <= most_b1 ? kept.counters[0] : 0;
    if (b1 > 0)
        mpz_swap(power, kept.residues[0]);
    snapshot_clear(&kept);
    return b1;
}

/* Whether the table has this very power, or one of a higher B1. */
static bool has_as_good(const char *table, struct modulus number, uint64_t b1, const mpz_t power)
{
    struct failure ignored;
    mpz_t kept;
    mpz_init(kept);
    uint64_t kept_b1 = stage_one_load(table, number, UINT64_MAX, kept, &ignored);
    bool has = kept_b1 > b1 || (kept_b1 == b1 && mpz_cmp(kept, power) == 0);
    mpz_clear(kept);
    return has;
}

bool stage_one_save(const struct checkpoint_writer *writer, const char *table,
                    struct modulus number, uint64_t b1, const mpz_t power, struct failure *failure)
{
    if (has_as_good(table, number, b1, power))
        return true;
    struct snapshot kept;
    snapshot_begin(&kept, number, METHOD_PM1, 0, SETTINGS);
    kept.counters[kept.counter_count++] = b1;
    mpz_set(kept.residues[kept.residue_count++], power);
    struct buffer bytes = {0};
    checkpoint_encode(&kept, &bytes);
    snapshot_clear(&kept);

    struct path path = file_of(table, number), drafts = checkpoint_folder_of(writer->table, number);
    bool saved = checkpoint_place_file(writer, path_print("%s/stage1.", drafts.text).text,
                                       path.text, &bytes, true) ||
                 file_failure(failure, "keep stage 1 in", path.text);
    rmdir(drafts.text); /* A short search has no checkpoint, so nobody else would remove it. */
    buffer_clear(&bytes);
    return saved;
}

/* Gathering */

struct gathering {
    const char *from, *to;
    uint64_t count;
    bool good;
    struct failure *failure;
};

static bool number_of_file(const char *path, struct modulus *number)
{
    if (!path_ends_in(path, ENDING_STAGE_ONE))
        return false;
    const char *name = strrchr(path, '/') + 1;
    int length = (int)(strlen(name) - strlen(ENDING_STAGE_ONE));
    return set_parse_name(path_print("%.*s", length, name).text, number);
}

/* No file is ever changed in place, so two tables can share one. */
static bool link_into_place(const char *source, const char *target)
{
    struct path draft = path_print("%s" ENDING_DRAFT, target);
    unlink(draft.text);
    bool linked = folder_make(path_folder(target).text) && link(source, draft.text) == 0 &&
                  rename(draft.text, target) == 0;
    unlink(draft.text);
    return linked;
}

static void gather_file(void *context, const char *path)
{
    struct gathering *gathering = context;
    struct modulus number;
    if (!gathering->good || !number_of_file(path, &number))
        return;
    struct failure warning;
    mpz_t power;
    mpz_init(power);
    uint64_t b1 = stage_one_load(gathering->from, number, UINT64_MAX, power, &warning);
    if (warning.message[0] != '\0')
        note("warning: %s", warning.message);
    if (b1 > 0 && !has_as_good(gathering->to, number, b1, power)) {
        gathering->good = link_into_place(path, file_of(gathering->to, number).text) ||
                          stage_one_save(&(struct checkpoint_writer){.table = gathering->to},
                                         gathering->to, number, b1, power, gathering->failure);
        gathering->count += gathering->good;
    }
    mpz_clear(power);
}

bool stage_one_gather(const char *from, const char *to, uint64_t *count, struct failure *failure)
{
    struct path source = stage_one_folder(from), target = stage_one_folder(to);
    if (file_is_same(source.text, target.text) || !visibility_await(source.text))
        return true;
    struct gathering gathering = {from, to, .good = true, .failure = failure};
    folder_visit(source.text, gather_file, &gathering);
    checkpoint_remove_folder(to);
    *count += gathering.count;
    return gathering.good && (gathering.count == 0 || folder_sync(target.text) ||
                              file_failure(failure, "sync", target.text));
}
