#include "base/clock.h"
#include "base/count.h"
#include "base/memory.h"
#include "cli/command.h"
#include "verification/verification.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#define MOST_RECOMPUTED 1000000

static const char help[] =
    "Usage: llsweep verify CSV [--against FILE]... [--column FIELD=NAME]...\n"
    "                          [--covers SET] [--decided] [--recompute N]\n"
    "Checks that a table is right and complete. It compares the verdicts with the\n"
    "known Mersenne and Fermat primes, checks every factor by division, and checks\n"
    "that the cells of each row agree with each other. If it finds problems, it\n"
    "names the rows and exits with 1.\n"
    "\n"
    "Options:\n"
    "  --against FILE          compare the table with the results in FILE, which is\n"
    "                          another table, a list of residues or factors, a\n"
    "                          report from mersenne.org, or the text or JSON output\n"
    "                          of Prime95, Mlucas, gpuowl or mfaktc; may be repeated\n"
    "  --column FIELD=NAME     say which column of those files holds FIELD, which is\n"
    "                          exponent, verdict, res64 or factor; may be repeated\n"
    "  --covers SET            require a row for every number of SET; may be\n"
    "                          repeated\n"
    "  --decided               require a verdict in every row, so that 'undecided'\n"
    "                          is a problem\n"
    "  --recompute N           test N random rows again, with GMP\n"
    "\n"
    "Examples:\n"
    "  llsweep verify table.csv --covers 2-50000 --decided\n"
    "  llsweep verify table.csv --against other.csv --recompute 10\n"
    "  llsweep verify table.csv --against results.txt --against results.json.txt\n"
    "  llsweep verify table.csv --against theirs.csv --column res64=final\n";

static void print_count(const char *label, uint64_t count)
{
    printf("  %-28s %" PRIu64 "\n", label, count);
}

/* Scripts read a count from the end of its line, so an explanation gets a line of its own. */
static void explain(const char *text)
{
    if (text != NULL)
        printf("      (%s)\n", text);
}

static void print_details(const struct comparison_counts *counts)
{
    if (counts->compared > counts->residues + counts->searches) {
        print_count("verdicts alone", counts->compared - counts->residues - counts->searches);
        explain("the verdict was compared, but no residue could be");
    }
    if (counts->searches > 0) {
        print_count("searches alone", counts->searches);
        explain("only the outcome of a search for factors could be compared");
    }
    if (counts->cofactors > 0)
        print_count("cofactors compared", counts->cofactors);
    if (counts->partial_residues > 0)
        print_count("residues known only in part", counts->partial_residues);
    uint64_t skipped = 0;
    for (enum skip_reason reason = 0; reason < SKIP_COUNT; reason++)
        skipped += counts->skipped[reason];
    if (skipped > 0)
        print_count("passed over", skipped);
    for (enum skip_reason reason = 0; reason < SKIP_COUNT; reason++) {
        if (counts->skipped[reason] == 0)
            continue;
        printf("    %-26s %" PRIu64 "\n", skip_reason_label(reason), counts->skipped[reason]);
        explain(skip_reason_explanation(reason));
    }
}

static void print_summary(const struct verification *done)
{
    printf("%s: %" PRIu64 " row%s, ", done->table, done->rows, count_plural(done->rows));
    if (done->problems == 0) {
        puts("no problems");
    } else {
        printf("%" PRIu64 " problem%s\n", done->problems, count_plural(done->problems));
    }
    print_count("primes", done->primes);
    if (done->undecided > 0)
        print_count("undecided", done->undecided);
    print_count("factors checked", done->factors);
    if (done->proofs > 0)
        print_count("proofs matched to their rows", done->proofs);
    if (done->proofs_absent > 0) {
        print_count("proofs not at hand", done->proofs_absent);
        explain("the row records a proof, but its file is not beside the table");
    }
    if (done->cover_count > 0)
        print_count("numbers of the set found", done->covered);
    if (done->against_count > 0) {
        print_count("rows compared", done->comparison.compared);
        print_count("residues compared", done->comparison.residues);
    }
    if (done->recompute > 0)
        print_count("residues recomputed", done->recomputed);
    print_details(&done->comparison);
}

static bool name_column(const char *text, struct column_names *names, struct failure *failure)
{
    static const enum column fields[] = {COLUMN_EXPONENT, COLUMN_VERDICT, COLUMN_RES64,
                                         COLUMN_FACTOR};
    size_t length = strcspn(text, "=");
    const char *name = text + length + (text[length] == '='), **place = NULL;
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        const char *field = columns[fields[i]].name, *taken = names->of[fields[i]];
        if (strlen(field) == length && strncasecmp(text, field, length) == 0) {
            place = &names->of[fields[i]];
        } else if (taken != NULL && strcasecmp(taken, name) == 0) {
            return fail(failure, STATUS_USAGE, "--column gives '%s' to two fields", name);
        }
    }
    if (place == NULL || name[0] == '\0') {
        return fail(failure, STATUS_USAGE,
                    "--column takes FIELD=NAME, where FIELD is exponent, verdict, res64 or factor, "
                    "not '%s'",
                    text);
    }
    if (*place != NULL)
        return fail(failure, STATUS_USAGE, "--column names %.*s twice", (int)length, text);
    *place = name;
    return true;
}

/* The options that may be repeated. */
struct lists {
    struct word_list against, columns, covers;
};

static bool verify(struct arguments *arguments, struct lists *lists, struct failure *failure)
{
    struct verification verification = {.seed = (uint64_t)(1e9 * clock_seconds())};
    const char *recompute = NULL;
    const struct option_rule rules[] = {
        {"--against", .values = &lists->against}, {"--column", .values = &lists->columns},
        {"--covers", .values = &lists->covers},   {"--decided", .flag = &verification.decided},
        {"--recompute", .value = &recompute},
    };
    if (!arguments_parse(arguments, rules, COUNT_OF(rules), failure))
        return false;
    if (arguments->operands.count != 1)
        return fail(failure, STATUS_USAGE, "verify takes one table; see 'llsweep verify --help'");
    if (!arguments_number("--recompute", recompute, 0, MOST_RECOMPUTED, &verification.recompute,
                          failure))
        return false;
    verification.table = arguments->operands.items[0];
    if (lists->columns.count > 0 && lists->against.count == 0)
        return fail(failure, STATUS_USAGE, "--column needs --against");
    for (size_t i = 0; i < lists->columns.count; i++) {
        if (!name_column(lists->columns.items[i], &verification.names, failure))
            return false;
    }
    verification.against = lists->against.items;
    verification.against_count = lists->against.count;
    verification.covers = lists->covers.items;
    verification.cover_count = lists->covers.count;
    if (!verification_run(&verification, failure))
        return false;
    print_summary(&verification);
    fflush(stdout);
    return verification.problems == 0 ||
           fail(failure, STATUS_FAILED, "%s failed its verification", verification.table);
}

static bool run(struct arguments *arguments, struct failure *failure)
{
    struct lists lists = {0};
    bool verified = verify(arguments, &lists, failure);
    word_list_clear(&lists.against);
    word_list_clear(&lists.columns);
    word_list_clear(&lists.covers);
    return verified;
}

const struct command verify_command = {"verify", "check that a table is right and complete", help,
                                       .run = run};
