#include "cluster/certify/proof_list.h"

#include "base/memory.h"
#include "base/note.h"
#include "checkpoint/proof_folder.h"
#include "checkpoint/visibility.h"
#include "computation/factor_list.h"
#include "record/facts.h"
#include "table/row_proof.h"
#include "table/table_reader.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static struct listed_proof *add(struct proof_list *proofs, const char *path)
{
    proofs->items =
        memory_grow(proofs->items, proofs->count, &proofs->capacity, sizeof *proofs->items);
    proofs->items[proofs->count] =
        (struct listed_proof){memory_copy_text(path), .is_there = file_may_exist(path)};
    return &proofs->items[proofs->count++];
}

/* Either the name or the first bytes will do. Programs differ in how they name their proofs, and a
 * damaged or forged proof may not begin like one. */
static bool is_meant_as_proof(const char *path)
{
    return path_ends_in(path, ENDING_PROOF) ||
           (!path_ends_in(path, ENDING_DRAFT) && proof_file_is_proof(path));
}

static void add_if_proof(void *proofs, const char *path)
{
    if (is_meant_as_proof(path))
        add(proofs, path);
}

static bool add_folder(struct proof_list *proofs, const char *path, struct failure *failure)
{
    struct path folder = path_print("%s", path);
    for (size_t length = strlen(folder.text); length > 1 && folder.text[length - 1] == '/';)
        folder.text[--length] = '\0';
    size_t before = proofs->count;
    folder_visit(folder.text, add_if_proof, proofs);
    return proofs->count > before || fail(failure, STATUS_USAGE, "there is no proof in %s", path);
}

struct table_proofs {
    struct proof_list *proofs;
    const char *table;
    bool has_folder;
    uint64_t unproved; /* how many tests have no proof */
};

/* A sweep deletes a certified proof unless --proof keeps it, so that one may be missing. Any other
 * proof that a row names must be there. */
static void add_row(void *context, const struct record *record)
{
    struct table_proofs *reading = context;
    const struct test_result *test = record_proof(record);
    bool is_listed = test != NULL && !test->outcome.proof.certified;
    test = test != NULL ? test : record_test(record, method_of_proofs(record->number.family));
    is_listed = is_listed || (test != NULL && reading->has_folder &&
                              row_proof_is_there(reading->table, record->number));
    reading->unproved +=
        !is_listed && record->test_count > 0 && method_is_test(record->tests->outcome.method);
    if (!is_listed)
        return;
    struct listed_proof *listed =
        add(reading->proofs, proof_kept_path(reading->table, record->number).text);
    listed->has_row = true;
    listed->row = test->outcome;
    listed->row.start = listed->row.factor = listed->row.factors = NULL;
    factors_join(&listed->factors, test->outcome.factors);
}

static bool add_table(struct proof_list *proofs, const char *path, struct failure *failure)
{
    struct table_proofs reading = {proofs, path, proof_folder_exists(path), .unproved = 0};
    size_t before = proofs->count;
    if (!table_read(path, add_row, &reading, failure)) {
        if (failure->status == STATUS_USAGE)
            return fail(failure, STATUS_USAGE, "%s; nor is it a proof", failure->message);
        failure_report(failure);
        proofs->damaged = true;
    }
    if (proofs->count == before) {
        return fail(failure, STATUS_USAGE, "%s has no proofs; a sweep keeps them with --proof",
                    path);
    }
    if (reading.unproved > 0) {
        note("%s: %" PRIu64 " test%s no proof to check", path, reading.unproved,
             reading.unproved == 1 ? " has" : "s have");
    }
    return true;
}

bool proof_list_add(struct proof_list *proofs, const char *path, struct failure *failure)
{
    struct stat status;
    visibility_await(path);
    if (stat(path, &status) != 0 || access(path, R_OK) != 0)
        return fail(failure, STATUS_USAGE, "cannot read %s: %s", path, strerror(errno));
    if (S_ISDIR(status.st_mode))
        return add_folder(proofs, path, failure);
    if (!is_meant_as_proof(path))
        return add_table(proofs, path, failure);
    add(proofs, path);
    return true;
}

void proof_list_clear(struct proof_list *proofs)
{
    for (size_t i = 0; i < proofs->count; i++) {
        free(proofs->items[i].path);
        free(proofs->items[i].factors);
    }
    free(proofs->items);
}
