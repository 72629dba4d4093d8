#include "checkpoint/checkpoint.h"

#include "base/crc32.h"
#include "base/memory.h"
#include "checkpoint/checkpoint_format.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* The settings are in the name, so that a run with others cannot overwrite this work. */
static struct path file_of(const char *table, const struct snapshot *snapshot, const char *suffix)
{
    const char *settings = snapshot->settings != NULL ? snapshot->settings : "";
    return path_print("%s/%s-%u-%08" PRIX32 "%s",
                      checkpoint_folder_of(table, snapshot->number).text,
                      method_name(snapshot->method), snapshot->attempt,
                      crc32_of(settings, strlen(settings)), suffix);
}

static bool put_in_place(struct checkpoint_writer *writer, const struct snapshot *snapshot,
                         const char *fresh, const char *current)
{
    if ((rename(current, file_of(writer->table, snapshot, ENDING_PREVIOUS).text) != 0 &&
         errno != ENOENT) ||
        rename(fresh, current) != 0) {
        return false;
    }
    if (writer->hurried)
        buffer_add(&writer->unsynced, current, strlen(current) + 1);
    return writer->hurried || folder_sync(path_folder(current).text);
}

bool checkpoint_save(struct checkpoint_writer *writer, const struct snapshot *snapshot,
                     struct failure *failure)
{
    struct path current = file_of(writer->table, snapshot, ENDING_NEWEST);
    struct path fresh = path_print("%s.%u%s", file_of(writer->table, snapshot, "").text,
                                   writer->rank, ENDING_DRAFT);
    struct buffer bytes = {0};
    checkpoint_encode(snapshot, &bytes);
    bool saved = checkpoint_write_file(writer, fresh.text, &bytes) &&
                 checkpoint_still_holds(writer) &&
                 put_in_place(writer, snapshot, fresh.text, current.text);
    if (!saved) {
        file_failure(failure, "write the checkpoint", current.text);
        unlink(fresh.text);
        if (rmdir(path_folder(fresh.text).text) == 0 || errno == ENOENT)
            checkpoint_remove_folder(writer->table);
    }
    buffer_clear(&bytes);
    return saved;
}

/* With the names of both its folders, which may be new. */
static bool sync_with_folders(const char *table, const char *path)
{
    if (!file_sync(path))
        return errno == ENOENT; /* the number has its row by now */
    return folder_sync(path_folder(path).text) && folder_sync(checkpoint_folder(table).text) &&
           folder_sync(path_folder(table).text);
}

bool checkpoint_sync(struct checkpoint_writer *writer, struct failure *failure)
{
    bool synced = true;
    for (size_t offset = 0; synced && offset < writer->unsynced.length;) {
        const char *path = writer->unsynced.text + offset;
        synced = sync_with_folders(writer->table, path) ||
                 file_failure(failure, "write the checkpoint", path);
        offset += strlen(path) + 1;
    }
    buffer_clear(&writer->unsynced);
    return synced;
}

bool checkpoint_read_file(const char *path, struct snapshot *snapshot, struct failure *cause)
{
    struct buffer bytes = {0};
    bool loaded = false;
    cause->message[0] = '\0';
    if (file_read(path, checkpoint_most_bytes(snapshot->number), &bytes)) {
        loaded = checkpoint_decode(bytes.text, bytes.length, snapshot, cause);
    } else if (!error_is_absence(errno)) {
        fail(cause, STATUS_FAILED, "%s", strerror(errno));
    }
    buffer_clear(&bytes);
    return loaded;
}

/* Returns the path that it has loaded, which is empty if there is none. */
static struct path load_by_age(const char *table, struct snapshot *snapshot, unsigned age,
                               struct failure *warning)
{
    const char *const suffixes[] = {ENDING_NEWEST, ENDING_PREVIOUS};
    struct snapshot newer; /* which is only checked and counted */
    snapshot_begin(&newer, snapshot->number, snapshot->method, snapshot->attempt,
                   snapshot->settings);
    struct path path = {""};
    unsigned good = 0;
    warning->message[0] = '\0';
    for (size_t i = 0; i < COUNT_OF(suffixes) && good <= age; i++) {
        path = file_of(table, snapshot, suffixes[i]);
        struct failure cause;
        if (checkpoint_read_file(path.text, good == age ? snapshot : &newer, &cause)) {
            good++;
        } else if (good == age && cause.message[0] != '\0') {
            fail(warning, STATUS_FAILED, "%scannot use the checkpoint %s (%s); ", warning->message,
                 path.text, cause.message);
        }
    }
    snapshot_clear(&newer);
    return good > age ? path : (struct path){""};
}

bool checkpoint_load(const char *table, struct snapshot *snapshot, unsigned age,
                     struct failure *warning)
{
    bool found = load_by_age(table, snapshot, age, warning).text[0] != '\0';
    if (warning->message[0] != '\0') {
        fail(warning, STATUS_FAILED, "%s%s", warning->message,
             found ? "going on from the previous one" : "starting again from the beginning");
    }
    return found;
}

struct path checkpoint_set_aside(const char *table, const struct snapshot *snapshot, unsigned age)
{
    struct snapshot loaded;
    struct failure ignored;
    snapshot_begin(&loaded, snapshot->number, snapshot->method, snapshot->attempt,
                   snapshot->settings);
    struct path path = load_by_age(table, &loaded, age, &ignored);
    snapshot_clear(&loaded);
    struct path aside = path_print("%s%s", path.text, ENDING_REJECTED);
    return rename(path.text, aside.text) == 0 ? aside : (struct path){""};
}

void checkpoint_take_over(const char *table, const struct snapshot *snapshot)
{
    checkpoint_remove_files(file_of(table, snapshot, ".").text, ENDING_DRAFT);
}

void checkpoint_discard(const char *table, const struct snapshot *snapshot)
{
    unlink(file_of(table, snapshot, ENDING_PREVIOUS).text);
    unlink(file_of(table, snapshot, ENDING_NEWEST).text);
}

struct snapshot_listing {
    const char *table;
    void (*visit)(void *context, const struct snapshot *snapshot);
    void *context;
    struct path last; /* the work that was listed last */
};

/* A file's name puts it just before its previous one, which stands in if it is damaged. */
static void list_file(void *context, const char *path)
{
    struct snapshot_listing *listing = context;
    struct buffer bytes = {0};
    struct checkpoint_header header;
    struct failure ignored;
    if ((path_ends_in(path, ENDING_NEWEST) || path_ends_in(path, ENDING_PREVIOUS)) &&
        file_read(path, CHECKPOINT_MAX_HEADER_BYTES, &bytes) &&
        checkpoint_decode_header(bytes.text, bytes.length, &header, &ignored)) {
        struct path work = file_of(listing->table, &header.snapshot, "");
        if (strcmp(work.text, listing->last.text) != 0)
            listing->visit(listing->context, &header.snapshot);
        listing->last = work;
    }
    buffer_clear(&bytes);
}

static void list_number(void *listing, const char *folder)
{
    folder_visit(folder, list_file, listing);
}

void checkpoint_list(const char *table,
                     void (*visit)(void *context, const struct snapshot *snapshot), void *context)
{
    struct snapshot_listing listing = {table, visit, context, {""}};
    folder_visit(checkpoint_folder(table).text, list_number, &listing);
}

void checkpoint_list_of(const char *table, struct modulus number,
                        void (*visit)(void *context, const struct snapshot *snapshot),
                        void *context)
{
    struct snapshot_listing listing = {table, visit, context, {""}};
    list_number(&listing, checkpoint_folder_of(table, number).text);
}
