#include "cluster/workspace.h"

#include "base/note.h"
#include "checkpoint/checkpoint_folder.h"
#include "checkpoint/visibility.h"

#include <stdlib.h>
#include <unistd.h>

static bool make_temporary(struct workspace *workspace, const struct rank_info *rank_infos,
                           unsigned ranks, struct failure *failure)
{
    for (unsigned rank = 0; rank < ranks; rank++) {
        if (rank_infos[rank].first_of_node != WORLD_ROOT) {
            return fail(
                failure, STATUS_USAGE,
                "--certify on several nodes needs -o CSV, on a file system that they share");
        }
    }
    const char *parent = temporary_folder();
    struct path folder = path_print("%s/llsweep-XXXXXX", parent);
    if (mkdtemp(folder.text) == NULL)
        return file_failure(failure, "make a folder for the proofs in", parent);
    *workspace = (struct workspace){path_print("%s/table", folder.text), true};
    return true;
}

enum status workspace_open(struct workspace *workspace, const struct world *world,
                           const struct sweep_settings *settings,
                           const struct rank_info *rank_infos)
{
    *workspace = (struct workspace){.temporary = false};
    if (!proof_is_wanted(&settings->goal.test.proof) || settings->output != NULL)
        return STATUS_DONE;
    struct failure failure;
    bool made =
        world->rank != WORLD_ROOT || make_temporary(workspace, rank_infos, world->size, &failure);
    world_broadcast(world, workspace, sizeof *workspace);
    return world_agree(world, made ? NULL : &failure);
}

enum status workspace_check_shared(const struct world *world, const struct sweep_settings *settings)
{
    if (!proof_is_wanted(&settings->goal.test.proof) || settings->output == NULL)
        return STATUS_DONE;
    struct failure failure;
    fail(&failure, STATUS_FAILED,
         "proofs need a file system that all ranks share, but %s is not there (%s)",
         settings->output, note_place().text);
    bool sees = visibility_await(settings->output) && access(settings->output, F_OK) == 0;
    return world_agree(world, sees ? NULL : &failure);
}

static void remove_number(void *table, struct modulus number)
{
    checkpoint_remove(table, number);
}

void workspace_close(const struct workspace *workspace, enum family family)
{
    const char *table = workspace->table.text;
    if (!workspace->temporary)
        return;
    checkpoint_list_numbers(table, family, remove_number, (void *)table);
    checkpoint_tidy(table);
    rmdir(path_folder(table).text);
}
