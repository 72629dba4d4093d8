#include "checkpoint/checkpoint_folder.h"

#include "base/memory.h"
#include "computation/number.h"
#include "input/set.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

struct path checkpoint_folder(const char *table)
{
    return path_beside(table, ".checkpoints");
}

/* A folder for each number lets it be removed without listing thousands of others. */
struct path checkpoint_folder_of(const char *table, struct modulus number)
{
    return path_print("%s/%s", checkpoint_folder(table).text, number_name(number).text);
}

bool checkpoint_still_holds(const struct checkpoint_writer *writer)
{
    errno = ECANCELED;
    return writer->still_holds == NULL || writer->still_holds(writer->context);
}

static bool make_folder(const struct checkpoint_writer *writer, const char *folder)
{
    if (!checkpoint_still_holds(writer))
        return false;
    return writer->hurried ? mkdir(folder, 0777) == 0 || errno == EEXIST : folder_make(folder);
}

/* Another rank may remove a folder while it is empty, so it tries again. */
int checkpoint_create_file(const struct checkpoint_writer *writer, const char *path, int flags)
{
    int descriptor = -1;
    for (int tries = 0; descriptor < 0 && tries < 3; tries++) {
        if (make_folder(writer, checkpoint_folder(writer->table).text) &&
            make_folder(writer, path_folder(path).text) && checkpoint_still_holds(writer)) {
            descriptor = open(path, flags | O_CREAT | O_CLOEXEC, 0666);
        }
    }
    return descriptor;
}

bool checkpoint_write_file(const struct checkpoint_writer *writer, const char *path,
                           const struct buffer *bytes)
{
    int descriptor = checkpoint_create_file(writer, path, O_WRONLY | O_TRUNC);
    if (descriptor < 0)
        return false;
    bool written = file_write(descriptor, bytes->text, bytes->length);
    return writer->hurried ? file_close(descriptor, written) : file_finish(descriptor, written);
}

/* The file's folder may be a link to another file system, which takes a draft of its own. */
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

bool checkpoint_place_file(const struct checkpoint_writer *writer, const char *prefix,
                           const char *path, const struct buffer *bytes, bool durable)
{
    struct path draft = path_print("%s%u" ENDING_DRAFT, prefix, writer->rank);
    if (checkpoint_still_holds(writer))
        checkpoint_remove_files(prefix, ENDING_DRAFT); /* as in checkpoint_take_over */

    struct checkpoint_writer unsynced = *writer;
    unsynced.hurried = true;
    bool placed = checkpoint_write_file(&unsynced, draft.text, bytes) &&
                  (!durable || file_sync(draft.text)) && checkpoint_still_holds(writer) &&
                  folder_make(path_folder(path).text) &&
                  move_into_place(writer, draft.text, path, bytes) &&
                  (!durable || folder_sync(path_folder(path).text));
    if (!placed) {
        int cause = errno;
        unlink(draft.text);
        errno = cause;
    }
    return placed;
}

bool checkpoint_probe(const struct checkpoint_writer *writer, struct failure *failure)
{
    struct path folder = checkpoint_folder(writer->table);
    struct path probe = path_print("%s/%u%s", folder.text, writer->rank, ENDING_DRAFT);
    struct buffer bytes = {0};
    buffer_add_char(&bytes, '\n');
    bool writable = checkpoint_write_file(writer, probe.text, &bytes) ||
                    file_failure(failure, "write checkpoints in", folder.text);
    unlink(probe.text);
    buffer_clear(&bytes);
    return writable;
}

struct pattern {
    const char *prefix, *ending;
};

static void remove_if_matching(void *context, const char *path)
{
    const struct pattern *pattern = context;
    if (path_ends_in(path, pattern->ending) &&
        strncmp(path, pattern->prefix, strlen(pattern->prefix)) == 0)
        unlink(path);
}

void checkpoint_remove_files(const char *prefix, const char *ending)
{
    folder_visit(path_folder(prefix).text, remove_if_matching, &(struct pattern){prefix, ending});
}

struct usage {
    double bytes, files;
};

static void add_file(void *context, const char *path)
{
    struct usage *usage = context;
    struct stat status;
    if (stat(path, &status) == 0) {
        usage->bytes += 512 * (double)status.st_blocks;
        usage->files++;
    }
}

static void add_folder(void *usage, const char *folder)
{
    ((struct usage *)usage)->files++;
    folder_visit(folder, add_file, usage);
}

static struct usage measure_usage(const char *table)
{
    struct usage usage = {0};
    folder_visit(checkpoint_folder(table).text, add_folder, &usage);
    return usage;
}

double checkpoint_bytes_used(const char *table)
{
    return measure_usage(table).bytes;
}

double checkpoint_files_used(const char *table)
{
    return measure_usage(table).files;
}

static void remove_if_ours(void *context, const char *path)
{
    (void)context;
    static const char *const endings[] = {ENDING_NEWEST,   ENDING_PREVIOUS, ENDING_DRAFT,
                                          ENDING_REJECTED, ENDING_KEPT,     ENDING_CURVES,
                                          ENDING_PARTS,    ENDING_PROOF};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        if (path_ends_in(path, endings[i]))
            unlink(path);
    }
}

void checkpoint_remove(const char *table, struct modulus number)
{
    struct path folder = checkpoint_folder_of(table, number);
    if (rmdir(folder.text) == 0 || errno == ENOENT)
        return;
    folder_visit(folder.text, remove_if_ours, NULL);
    rmdir(folder.text);
}

/* A file here is a probe that a kill has left. */
static void remove_if_empty(void *context, const char *folder)
{
    if (rmdir(folder) != 0 && errno == ENOTDIR)
        remove_if_ours(context, folder);
}

void checkpoint_remove_folder(const char *table)
{
    rmdir(checkpoint_folder(table).text);
}

void checkpoint_tidy(const char *table)
{
    folder_visit(checkpoint_folder(table).text, remove_if_empty, NULL);
    checkpoint_remove_folder(table);
}

struct number_listing {
    struct set kind; /* empty, but for its family */
    void (*visit)(void *context, struct modulus number);
    void *context;
};

static void list_folder(void *context, const char *folder)
{
    const struct number_listing *listing = context;
    uint32_t member;
    struct failure ignored;
    if (set_parse_member(listing->kind.family, strrchr(folder, '/') + 1, &member, &ignored))
        listing->visit(listing->context, set_number(&listing->kind, member));
}

void checkpoint_list_numbers(const char *table, enum family family,
                             void (*visit)(void *context, struct modulus number), void *context)
{
    struct number_listing listing = {{.family = family}, visit, context};
    folder_visit(checkpoint_folder(table).text, list_folder, &listing);
}
