#include "base/files.h"
#include "base/memory.h"
#include "base/memory_limit.h"
#include "base/note.h"
#include "cli/command.h"
#include "cluster/mpi/launch.h"
#include "provenance/version.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const struct command *const commands[] = {
    &sweep_command,    &fermat_command, &test_command,     &lucas_command,
    &perfect_command,  &plan_command,   &status_command,   &verify_command,
    &merge_command,    &report_command, &export_command,   &certify_command,
    &selftest_command, &bench_command,  &topology_command, &stress_command,
};

static void print_overview(void)
{
    puts("Usage: llsweep COMMAND [ARGUMENT]...\n"
         "Sweeps ranges of exponents for Mersenne primes, alone or across MPI ranks.\n");
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        printf("  %-9s %s\n", commands[i]->name, commands[i]->summary);

    puts("\nExamples:\n"
         "  llsweep sweep 2-1000 -o small.csv\n"
         "  llsweep test 127\n"
         "  llsweep plan 100k-200k --ranks 64\n"
         "  mpirun -np 64 llsweep sweep 100k-200k -o table.csv\n\n"
         "'llsweep COMMAND --help' describes a command.\n"
         "'llsweep --version' prints the version.");
}

/* Under a launcher, one copy is enough. */
static enum status print_once(const char *text)
{
    if (launch_detect().rank == 0)
        fputs(text, stdout);
    return STATUS_DONE;
}

static bool asks_for_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static enum status run_command(const struct command *command, int argc, char **argv)
{
    for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++) {
        if (asks_for_help(argv[i]))
            return print_once(command->help);
    }
    struct arguments arguments = {argc, .argv = argv};
    struct failure failure;
    enum status status = STATUS_DONE;
    if (command->run_on_ranks != NULL) {
        status = command->run_on_ranks(&arguments);
    } else if (!command->run(&arguments, &failure)) {
        status = failure_report(&failure);
    }
    word_list_clear(&arguments.operands);
    return status;
}

static enum status dispatch(int argc, char **argv)
{
    struct failure failure;
    if (argc < 2) {
        fail(&failure, STATUS_USAGE, "no command given; see 'llsweep --help'");
        return launch_report(&failure);
    }
    if (asks_for_help(argv[1])) {
        if (launch_detect().rank == 0)
            print_overview();
        return STATUS_DONE;
    }
    if (strcmp(argv[1], "--version") == 0) {
        char line[64];
        snprintf(line, sizeof line, "llsweep %s\n", version_in_full);
        return print_once(line);
    }
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (strcmp(argv[1], commands[i]->name) == 0)
            return run_command(commands[i], argc - 1, argv + 1);
    }
    fail(&failure, STATUS_USAGE, "unknown command '%s'; see 'llsweep --help'", argv[1]);
    return launch_report(&failure);
}

/* If a standard stream were closed, a table could take its number and receive our messages. */
static void occupy_closed_streams(void)
{
    int descriptor;
    do {
        descriptor = open("/dev/null", O_RDONLY);
    } while (descriptor >= 0 && descriptor <= STDERR_FILENO);
    if (descriptor >= 0)
        close(descriptor);
}

int main(int argc, char **argv)
{
    occupy_closed_streams();
    note_set_rank(launch_detect().rank);
    memory_serve_gmp();
    memory_limit_economise();
    /* A file size limit is then a failed write, like a full disk, and not a kill. */
    signal(SIGXFSZ, SIG_IGN);
    enum status status = dispatch(argc, argv);
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == STATUS_DONE) {
        struct failure failure;
        file_failure(&failure, "write", "to standard output");
        status = failure_report(&failure);
    }
    return (int)status;
}
