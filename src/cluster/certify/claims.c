#include "cluster/certify/claims.h"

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

static struct proof_claim *add(struct claims *claims, const char *path)
{
    claims->items =
        memory_grow(claims->items, claims->count, &claims->capacity, sizeof *claims->items);
    claims->items[claims->count] =
        (struct proof_claim){memory_copy_text(path), .is_there = file_may_exist(path)};
    return &claims->items[claims->count++];
}

/* Programs differ in how they name their proofs, and a forged one need not begin well. */
static bool is_meant_as_proof(const char *path)
{
    return path_ends_in(path, ENDING_PROOF) ||
           (!path_ends_in(path, ENDING_DRAFT) && proof_file_is_proof(path));
}

static void add_if_proof(void *claims, const char *path)
{
    if (is_meant_as_proof(path))
        add(claims, path);
}

static bool add_folder(struct claims *claims, const char *path, struct failure *failure)
{
    struct path folder = path_print("%s", path);
    for (size_t length = strlen(folder.text); length > 1 && folder.text[length - 1] == '/';)
        folder.text[--length] = '\0';
    size_t before = claims->count;
    folder_visit(folder.text, add_if_proof, claims);
    return claims->count > before || fail(failure, STATUS_USAGE, "there is no proof in %s", path);
}

struct table_survey {
    struct claims *claims;
    const char *table;
    bool has_folder;
    uint64_t unproved; /* tests */
};

/* A certified proof is dropped unless --proof keeps it. Any other that a row names must be there.
 */
static void add_row(void *context, const struct record *record)
{
    struct table_survey *survey = context;
    const struct test_result *test = record_proof(record);
    bool has_claim = test != NULL && !test->outcome.proof.certified;
    test = test != NULL ? test : record_test(record, method_of_proofs(record->number.family));
    has_claim = has_claim || (test != NULL && survey->has_folder &&
                              row_proof_is_there(survey->table, record->number));
    survey->unproved +=
        !has_claim && record->test_count > 0 && method_is_test(record->tests->outcome.method);
    if (!has_claim)
        return;
    struct proof_claim *claim =
        add(survey->claims, proof_kept_path(survey->table, record->number).text);
    claim->has_row = true;
    claim->row = test->outcome;
    claim->row.start = claim->row.factor = claim->row.factors = NULL;
    factors_join(&claim->factors, test->outcome.factors);
}

static bool add_table(struct claims *claims, const char *path, struct failure *failure)
{
    struct table_survey survey = {claims, path, proof_folder_exists(path), .unproved = 0};
    size_t before = claims->count;
    if (!table_read(path, add_row, &survey, failure)) {
        if (failure->status == STATUS_USAGE)
            return fail(failure, STATUS_USAGE, "%s; nor is it a proof", failure->message);
        failure_report(failure);
        claims->damaged = true;
    }
    if (claims->count == before) {
        return fail(failure, STATUS_USAGE, "%s has no proofs; a sweep keeps them with --proof",
                    path);
    }
    if (survey.unproved > 0) {
        note("%s: %" PRIu64 " test%s no proof to check", path, survey.unproved,
             survey.unproved == 1 ? " has" : "s have");
    }
    return true;
}

bool claims_add(struct claims *claims, const char *path, struct failure *failure)
{
    struct stat status;
    visibility_await(path);
    if (stat(path, &status) != 0 || access(path, R_OK) != 0)
        return fail(failure, STATUS_USAGE, "cannot read %s: %s", path, strerror(errno));
    if (S_ISDIR(status.st_mode))
        return add_folder(claims, path, failure);
    if (!is_meant_as_proof(path))
        return add_table(claims, path, failure);
    add(claims, path);
    return true;
}

void claims_clear(struct claims *claims)
{
    for (size_t i = 0; i < claims->count; i++) {
        free(claims->items[i].path);
        free(claims->items[i].factors);
    }
    free(claims->items);
}
