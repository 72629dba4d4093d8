#include "base/memory.h"
#include "cli/command.h"
#include "report/gimps_lines.h"
#include "text/text.h"
#include "text/timestamp.h"

static const char help[] =
    "Usage: llsweep export CSV --gimps [--since TIME]\n"
    "Prints a table's results in the format of GIMPS, one JSON object on each line.\n"
    "It covers complete Lucas-Lehmer tests that start from 4, probable-prime tests,\n"
    "trial factoring, P-1 and elliptic curves. A line includes the assignment id\n"
    "from a worktodo file, and the details of a proof that was kept. Standard error\n"
    "says how many rows were left out, and why.\n"
    "\n"
    "Options:\n"
    "  --gimps                 the format to print; it is the only one\n"
    "  --since TIME            print only results from this time on, in UTC, such as\n"
    "                          2026-01-15 or 2026-01-15T23:28:16\n"
    "\n"
    "Examples:\n"
    "  llsweep export table.csv --gimps > results.json.txt\n";

static bool run(struct arguments *arguments, struct failure *failure)
{
    const struct word_list *operands = &arguments->operands;
    bool gimps = false;
    const char *since = NULL;
    const struct option_rule rules[] = {{"--gimps", .flag = &gimps}, {"--since", .value = &since}};
    if (!arguments_parse(arguments, rules, COUNT_OF(rules), failure))
        return false;
    if (operands->count != 1 || !gimps) {
        return fail(failure, STATUS_USAGE,
                    "export takes one table and a format: llsweep export CSV --gimps");
    }
    int64_t moment = 0;
    if (since != NULL && !timestamp_parse_typed(since, &moment)) {
        return fail(failure, STATUS_USAGE,
                    "--since takes a time such as 2026-01-15 or 2026-01-15T23:28:16, not '%s'",
                    text_shown(since).text);
    }
    return gimps_lines_print(operands->items[0], moment, failure);
}

const struct command export_command = {"export", "print a table's results in the format of GIMPS",
                                       help, .run = run};
