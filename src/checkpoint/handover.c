#include "checkpoint/handover.h"

#include "checkpoint/checkpoint.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

static void add_share(void *sum, const struct snapshot *snapshot)
{
    *(double *)sum += (double)snapshot->done / fmax(1, (double)snapshot->total);
}

static double work_saved(const char *table, struct modulus number)
{
    double sum = 0;
    checkpoint_list_of(table, number, add_share, &sum);
    return sum;
}

struct handover {
    struct path folder;
    bool replaces;
    struct failure *failure;
    bool is_whole;
};

static void move_file(void *context, const char *path)
{
    struct handover *handover = context;
    struct path target = path_print("%s%s", handover->folder.text, strrchr(path, '/'));
    if ((handover->replaces || access(target.text, F_OK) != 0) && rename(path, target.text) != 0)
        handover->is_whole = file_failure(handover->failure, "move", path);
}

bool checkpoint_hand_over(const char *from, const char *to, struct modulus number,
                          struct failure *failure)
{
    struct handover handover = {checkpoint_folder_of(to, number),
                                work_saved(from, number) > work_saved(to, number), failure, true};
    if (!folder_make(checkpoint_folder(to).text) || !folder_make(handover.folder.text))
        return file_failure(failure, "write checkpoints in", handover.folder.text);
    folder_visit(checkpoint_folder_of(from, number).text, move_file, &handover);
    if (!handover.is_whole)
        return false;
    folder_sync(handover.folder.text);
    checkpoint_remove(from, number);
    checkpoint_remove_folder(from);
    return true;
}
