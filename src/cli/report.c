#include "base/files.h"
#include "cli/command.h"
#include "report/page.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static const char help[] =
    "Usage: llsweep report CSV -o HTML\n"
    "Describes a table in one self-contained web page, fit to attach to a paper. The\n"
    "page shows which numbers the table covers, its checksums, what each method\n"
    "found, the commands that made it, its primes beside the known ones, and the\n"
    "time and errors of each host. The sweep or job array may still be running.\n"
    "\n"
    "Options:\n"
    "  -o, --output HTML       the page to write, or '-' for standard output. An\n"
    "                          existing file is replaced only if it is a web page\n"
    "\n"
    "Examples:\n"
    "  llsweep report table.csv -o report.html\n";

/* A slip of the hand must not cost a table. */
static bool may_replace(const char *path, struct failure *failure)
{
    struct stat status;
    if (stat(path, &status) != 0 || status.st_size == 0)
        return true;
    char opening[sizeof PAGE_OPENING] = "";
    FILE *file = fopen(path, "r");
    bool is_page = file != NULL && fgets(opening, sizeof opening, file) != NULL &&
                   strcasecmp(opening, PAGE_OPENING) == 0;
    if (file != NULL)
        fclose(file);
    return is_page || fail(failure, STATUS_USAGE,
                           "%s exists and is not a web page, so it is left alone", path);
}

static bool deliver(const struct buffer *page, const char *path, struct failure *failure)
{
    bool to_stdout = strcmp(path, "-") == 0;
    FILE *file = to_stdout ? stdout : fopen(path, "w");
    if (file == NULL) {
        file_failure(failure, "create", path);
        failure->status = STATUS_USAGE;
        return false;
    }
    bool written = fwrite(page->text, 1, page->length, file) == page->length;
    written = (to_stdout ? fflush(file) : fclose(file)) == 0 && written;
    return written || file_failure(failure, "write", to_stdout ? "standard output" : path);
}

static bool make_report(const char *table, const char *output, struct failure *failure)
{
    struct digest digest;
    digest_init(&digest);
    struct overview overview = {0};
    struct row_visitor visitor = {&digest, digest_add, .forget = digest_forget};
    struct buffer page = {0};
    bool good = may_replace(output, failure) && overview_read(&overview, table, &visitor, failure);
    if (good) {
        digest_finish(&digest);
        const char *slash = strrchr(table, '/');
        page_write(&page, &digest, &overview, slash != NULL ? slash + 1 : table);
        good = deliver(&page, output, failure);
    }
    buffer_clear(&page);
    overview_clear(&overview);
    digest_clear(&digest);
    return good;
}

static bool run(struct arguments *arguments, struct failure *failure)
{
    const char *output = NULL;
    const struct option_rule rule = {.name = "--output", .letter = 'o', .value = &output};
    if (!arguments_parse(arguments, &rule, 1, failure))
        return false;
    if (arguments->operands.count != 1 || output == NULL) {
        return fail(failure, STATUS_USAGE,
                    "report takes one table and a page to write: llsweep report CSV -o HTML");
    }
    return make_report(arguments->operands.items[0], output, failure);
}

const struct command report_command = {"report", "describe a table in a web page", help,
                                       .run = run};
