#include "report/scope.h"

#include "base/count.h"
#include "base/primes.h"
#include "computation/number.h"
#include "input/set.h"

#include <inttypes.h>
#include <stdio.h>
#include <sys/stat.h>

#define MOST_SET_CHARACTERS 400

/* A table with less than this share of the primes between its ends is a selection, not a range. */
#define LEAST_SHARE_OF_RANGE 0.3

struct coverage {
    uint64_t members, missing, undecided;
    struct modulus first_missing;
};

static struct coverage cover(const struct digest *digest, const struct set *set)
{
    struct coverage coverage = {0};
    const struct row_point *point = digest->points, *end = point + digest->rows;
    struct set_walk *walk = set_walk_open(set);
    for (uint32_t member; set_walk_next(walk, &member); coverage.members++) {
        struct modulus number = set_number(set, member);
        while (point < end && point->exponent < number.exponent)
            point++;
        if (point < end && point->exponent == number.exponent) {
            coverage.undecided += !point->decided;
        } else if (coverage.missing++ == 0) {
            coverage.first_missing = number;
        }
    }
    set_walk_close(walk);
    return coverage;
}

static void add_coverage(struct buffer *page, struct coverage coverage)
{
    struct count_text members = count_format(coverage.members);
    if (coverage.missing + coverage.undecided == 0) {
        buffer_print(page, "<b class=\"good\">Complete:</b> %s of %s number%s decided.\n",
                     members.text, members.text, count_plural(coverage.members));
        return;
    }
    buffer_print(page, "<b class=\"bad\">Not complete:</b> %s of %s number%s decided",
                 count_format(coverage.members - coverage.missing - coverage.undecided).text,
                 members.text, count_plural(coverage.members));
    if (coverage.undecided > 0)
        buffer_print(page, ", %s undecided", count_format(coverage.undecided).text);
    if (coverage.missing > 0) {
        buffer_print(page, ", %s with no row (the first is %s)",
                     count_format(coverage.missing).text, number_name(coverage.first_missing).text);
    }
    buffer_add_text(page, ".\n");
}

/* Returns how many runs have no set that can be read. */
static uint64_t join_sets(const struct run_log *runs, struct set *set)
{
    uint64_t unknown = 0;
    struct failure ignored;
    for (size_t i = 0; i < runs->count; i++) {
        const struct run *run = &runs->items[i].run;
        const char *text = run_text(run, RUN_SET);
        unknown += run_text(run, RUN_NAME)[0] == '\0'
                       ? logged_run_is_damaged(&runs->items[i])
                       : text[0] == '\0' || !set_add_text(set, text, &ignored);
    }
    set_settle(set);
    return unknown;
}

/* Returns how many rows lie outside what the runs asked for. */
static uint64_t add_set(struct buffer *page, const struct digest *digest,
                        const struct run_log *runs)
{
    struct set set = {.family = digest->greatest.family};
    uint64_t unknown = join_sets(runs, &set);
    struct buffer text = {0};
    set_format(&set, &text);
    struct coverage coverage = cover(digest, &set);
    uint64_t outside = digest->rows - (coverage.members - coverage.missing);
    buffer_add_text(page, "<dt>Asked for<dd>");
    if (text.length > 0) {
        buffer_print(page, "<code>%.*s%s</code><br>", MOST_SET_CHARACTERS, text.text,
                     text.length > MOST_SET_CHARACTERS ? "&hellip;" : "");
        add_coverage(page, coverage);
    }
    if (text.length == 0 || unknown > 0 || outside > 0) {
        buffer_add_text(page, text.length == 0 ? "The set is not recorded.\n"
                                               : "The sets of some runs are not recorded.\n");
    }
    buffer_clear(&text);
    set_clear(&set);
    return outside;
}

static void add_range(struct buffer *page, const struct digest *digest)
{
    struct set set = {.family = digest->greatest.family};
    uint32_t first = number_index(digest->least), last = number_index(digest->greatest);
    if (first >= last ||
        (double)digest->rows < LEAST_SHARE_OF_RANGE * prime_count_estimate(first, last))
        return;
    set_add_range(&set, first, last);
    set_settle(&set);
    buffer_print(page, "<dt>%s to %s<dd>", number_name(digest->least).text,
                 number_name(digest->greatest).text);
    add_coverage(page, cover(digest, &set));
    set_clear(&set);
}

static bool hash_file(const char *path, char text[SHA256_DIGITS + 1])
{
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;
    if (file == NULL)
        return false;
    struct sha256 hash;
    sha256_init(&hash);
    char chunk[16384];
    for (size_t count; (count = fread(chunk, 1, sizeof chunk, file)) > 0;)
        sha256_add(&hash, chunk, count);
    sha256_finish(&hash, text);
    bool read = !ferror(file);
    fclose(file);
    return read;
}

/* A table that is still growing has no checksum worth citing. */
static void add_checksums(struct buffer *page, const struct digest *digest,
                          const struct overview *overview)
{
    char file[SHA256_DIGITS + 1];
    if (overview->is_array || overview->progress.running) {
        buffer_print(page, "<dt>Checksum<dd>None yet: the sweep %s.\n",
                     overview->progress.running ? "is running" : "has shards that are not merged");
        return;
    }
    if (hash_file(overview->tables.paths[0], file))
        buffer_print(page, "<dt>SHA-256 of the file<dd><code>%s</code>\n", file);
    buffer_print(page,
                 "<dt>Of its first ten columns<dd><code>%s</code><br><span class=\"note\">The same "
                 "commands give this on any machine: <code>cut -d, -f1-10 CSV | sha256sum</code>"
                 "</span>\n",
                 digest->ten_columns_sum);
}

void scope_describe(struct buffer *page, const struct digest *digest,
                    const struct overview *overview, const struct run_log *runs)
{
    buffer_add_text(page, "<h2>What the table covers</h2>\n<dl>\n");
    if (add_set(page, digest, runs) > 0)
        add_range(page, digest);
    add_checksums(page, digest, overview);
    buffer_add_text(page, "</dl>\n");
}
