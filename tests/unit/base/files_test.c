#include "base/files.h"

#include "scratch.h"

#include <errno.h>
#include <unistd.h>

TestSuite(files, .init = scratch_enter, .fini = scratch_leave);

/* Linux always has a file system of its own at /proc. */
Test(files, the_mount_point_is_found_for_what_is_not_there_and_through_links)
{
    cr_assert_str_eq(path_mount_point("/proc/self/status").text, "/proc");
    cr_assert_str_eq(path_mount_point("/proc/self/no/such/file").text, "/proc");
    cr_assert_str_eq(path_mount_point("/").text, "/");
    cr_assert(symlink("/proc/self", "link") == 0);
    cr_assert_str_eq(path_mount_point("link/absent").text, "/proc");
}

static struct failure failure_of(int error)
{
    struct failure failure;
    errno = error;
    cr_assert_not(file_failure(&failure, "write", "/proc/t.csv"));
    cr_assert(failure.error == error && failure.status == STATUS_FAILED);
    return failure;
}

Test(files, only_a_lack_of_room_names_the_file_system_and_the_cure)
{
    struct failure full = failure_of(ENOSPC), quota = failure_of(EDQUOT), other = failure_of(EIO);
    assert_contains(full.message, "the file system at /proc is full, so make room there");
    assert_contains(quota.message, "at /proc has no more of your quota of bytes or of files");
    cr_assert_str_eq(other.message, "cannot write /proc/t.csv: Input/output error");
}
