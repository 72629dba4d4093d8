#include "published/published.h"

#include "base/compare.h"
#include "base/note.h"
#include "input/list_line.h"
#include "published/sentence.h"
#include "text/text.h"

#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>

#define MOST_LINES_NAMED 100
#define MOST_LINES_OF_OBJECT 200

bool published_open(struct published *published, const char *path, struct failure *failure)
{
    *published = (struct published){.path = path};
    return lines_open(&published->lines, path, true, failure);
}

void published_close(struct published *published)
{
    lines_close(&published->lines);
    csv_clear(&published->listing.record);
    json_result_clear(&published->json);
    buffer_clear(&published->text);
    buffer_clear(&published->plain);
    buffer_clear(&published->factors);
    buffer_clear(&published->storage.all);
    buffer_clear(&published->storage.known);
    exponent_lines_clear(&published->exponent_lines);
    record_clear(&published->record);
}

static void tell(const struct published *published, const char *text)
{
    note("%s, line %" PRIu64 ": %s", published->lines.name, published->line, text);
}

static void count_damage(struct published *published, const char *cause)
{
    if (published->last_damaged_line == published->line)
        return;
    published->last_damaged_line = published->line;
    if (++published->damaged_lines <= MOST_LINES_NAMED)
        tell(published, cause);
}

/* A program may be writing the last line, or have been killed in it. */
static void count_damage_unless_torn(struct published *published, bool cut, const char *cause)
{
    if (cut && published->lines.end == LINE_END_FILE) {
        tell(published, "left out a torn last line");
    } else {
        count_damage(published, cause);
    }
}

static void give_settled(struct published *published, const struct claim *claim)
{
    if (claim->skip_reason != SKIP_NO_RESULT) {
        published->above = (struct outcome){claim->outcome.number, .method = claim->outcome.method,
                                            .has_residue = claim->outcome.has_residue ||
                                                           claim->skip_reason != SKIP_NONE};
    }
    published->visit(published->context, claim, published->line);
}

static void give(struct published *published, struct claim *claim)
{
    if (!claim_settle(claim, &published->storage) && ++published->false_factors <= MOST_LINES_NAMED)
        tell(published, "a factor does not divide its number, and is passed over");
    give_settled(published, claim);
}

static bool is_shown(const struct outcome *test, const struct outcome *shown)
{
    return test->method == shown->method && test->iterations == shown->iterations &&
           (test->factors == NULL || (test->cofactor == shown->cofactor &&
                                      compare_texts(test->factors, shown->factors) == 0));
}

static void give_row(struct published *published, const struct row *row,
                     const struct record *record)
{
    struct claim claim = {.outcome = row->outcome};
    claim.outcome.factor = claim.outcome.factors = record->factors;
    give_settled(published, &claim);
    for (size_t i = 0; i < record->test_count; i++) {
        if (!is_shown(&record->tests[i].outcome, &claim.outcome))
            give_settled(published, &(struct claim){.outcome = record->tests[i].outcome});
    }
    for (size_t i = 0; i < record->search_count; i++) {
        const struct search_result *result = &record->searches[i];
        struct claim aside = {
            {record->number, .method = result->search.method, .factor = record->factors},
            .is_aside = true,
            .search = result->search};
        if (!result->stopped && !result->finds_unrecorded && result->search.method != METHOD_ECM)
            give_settled(published, &aside);
    }
}

static void give_no_result(struct published *published)
{
    struct claim claim = {.skip_reason = SKIP_NO_RESULT};
    give(published, &claim);
}

/* In place. A log that was saved from a terminal may have them. */
static char *drop_colours(char *text)
{
    char *to = text;
    for (const char *from = text; *from != '\0';) {
        size_t length = from[0] == '\033' && from[1] == '[' ? 2 + strspn(from + 2, DIGITS ";") : 0;
        if (length > 0 && from[length] == 'm') {
            from += length + 1;
        } else {
            *to++ = *from++;
        }
    }
    *to = '\0';
    return text;
}

/* Reads on while the object at `offset` in `text` is unfinished, as it is when indented. */
static enum json parse_object(struct published *published, size_t offset)
{
    struct buffer *text = &published->text;
    enum json json = json_result_parse(&published->json, text->text + offset);
    if (json == JSON_MALFORMED && !text_is_ascii(text->text, text->length)) {
        /* Only now, since typographic quotes may stand within a string. */
        text->length = offset + strlen(text_plain(text->text + offset));
        json = json_result_parse(&published->json, text->text + offset);
    }
    for (unsigned count = 1;
         json == JSON_UNFINISHED && count < MOST_LINES_OF_OBJECT &&
         text->length <= LINES_MAX_LINE_BYTES && lines_continue(&published->lines);
         count++) {
        buffer_print(text, "\n%s", published->lines.line.text);
        json = json_result_parse(&published->json, text->text + offset);
    }
    return json;
}

static void refuse_object(struct published *published, enum json json, uint64_t last_line)
{
    struct failure cause;
    if (json == JSON_TOO_DEEP) {
        fail(&cause, STATUS_FAILED, "JSON is nested past the limit of %d levels", JSON_MAX_DEPTH);
    } else if (json == JSON_MALFORMED && published->lines.number == last_line) {
        fail(&cause, STATUS_FAILED, "not JSON from '%s' on%s",
             text_shown(published->json.json.next).text,
             published->lines.guessed ? "; save the file as UTF-8" : "");
    } else {
        fail(&cause, STATUS_FAILED, "a JSON object is malformed or never closed");
    }
    if (published->lines.number != last_line)
        lines_rewind(&published->lines);
    count_damage_unless_torn(published, json == JSON_UNFINISHED, cause.message);
}

/* False if the line has no result in JSON. */
static bool take_objects(struct published *published)
{
    bool taken = false;
    const char *next = published->text.text;
    while ((next = json_result_find(next)) != NULL) {
        published->line = published->lines.number;
        enum json json = parse_object(published, (size_t)(next - published->text.text));
        if (json != JSON_GOOD) {
            refuse_object(published, json, published->line);
            return true;
        }
        struct claim claim;
        struct failure cause;
        enum reading reading = json_result_read(&published->json, &claim, &cause);
        /* Programs write these, and check their factors first. So a false one is damage. */
        if (reading == READING_CLAIM && claim_settle(&claim, &published->storage)) {
            give_settled(published, &claim);
        } else if (reading != READING_OTHER_KIND) {
            count_damage(published, reading == READING_DAMAGED
                                        ? cause.message
                                        : "a factor does not divide its number");
        }
        taken |= reading != READING_OTHER_KIND;
        next = published->json.json.next;
        if (published->lines.number != published->line)
            break;
    }
    return taken;
}

static bool take_sentence(struct published *published, const char *line)
{
    struct claim claim;
    struct failure cause;
    bool open_end = published->lines.end == LINE_END_FILE;
    enum reading reading =
        sentence_read(line, open_end, &published->above, &claim, &published->factors, &cause);
    if (reading == READING_OTHER_KIND)
        reading = exponent_line_read_status(&published->exponent_lines, line, &claim, &cause);
    if (reading == READING_CLAIM)
        give(published, &claim);
    if (reading == READING_DAMAGED)
        count_damage(published, cause.message);
    return reading != READING_OTHER_KIND;
}

/* What swallowed more lines and is no row gives them back. */
static enum reading take_row(struct published *published, struct failure *cause)
{
    struct listing *listing = &published->listing;
    struct claim claim;
    if (listing->header.separator == '\0')
        return READING_OTHER_KIND;
    listing_split(listing, &published->lines);
    if (csv_filled(&listing->record) == 0 && !listing->record.unclosed)
        return READING_CLAIM;
    struct row row;
    if (listing_read_row(listing, &row, &published->record)) {
        give_row(published, &row, &published->record);
        return READING_CLAIM;
    }
    enum reading reading = listing_read(listing, &claim, cause);
    if (reading == READING_CLAIM) {
        give(published, &claim);
    } else {
        lines_rewind(&published->lines);
        buffer_set_text(&published->lines.line, published->text.text);
    }
    return reading;
}

static bool row_is_cut(const struct listing *listing)
{
    const struct csv_record *record = &listing->record;
    bool named = record->cells[0][0] == 'M' || record->cells[0][0] == 'F';
    return named && (record->unclosed || record->count < listing->least_width);
}

/* False if the line is neither a result nor a header. */
static bool take_line(struct published *published, const char *plain)
{
    struct listing *listing = &published->listing;
    struct title title = listing->title;
    bool titled = title_read(plain, &title), headed = listing->header.separator != '\0';
    if (titled && title.certain) {
        listing->title = title;
        return false;
    }
    if (list_line_is_rule(plain)) {
        give_no_result(published);
        return false;
    }
    /* A line that starts with # may yet be a row or a header, with the user's own column first. */
    struct failure cause;
    enum reading row = take_row(published, &cause);
    if (row == READING_CLAIM)
        return true;
    if (text_is_comment(plain))
        return !headed && listing_read_header(listing, &published->lines);
    bool cut = row == READING_DAMAGED && row_is_cut(listing);
    if (take_objects(published) || take_sentence(published, plain) ||
        (published->lines.number == published->line &&
         listing_read_header(listing, &published->lines))) {
        return true;
    }
    struct claim pair;
    if (!headed && exponent_line_read_pair(&published->exponent_lines, plain, &pair)) {
        give(published, &pair);
        return pair.skip_reason == SKIP_NONE;
    }
    if (titled && !listing->is_list) {
        listing->title = title;
    } else if (row == READING_DAMAGED) {
        count_damage_unless_torn(published, cut, cause.message);
    } else {
        give_no_result(published);
    }
    return false;
}

/* Tables have their own reader, which knows every way in which one can be torn. It opens the file
 * anew, so a table that comes through a pipe is read as a list. */
static bool starts_table(const struct published *published)
{
    struct stat file;
    return listing_is_table(&published->listing) && published->line <= CSV_MAX_TITLE_LINES + 1 &&
           strcmp(published->path, "-") != 0 && stat(published->path, &file) == 0 &&
           S_ISREG(file.st_mode);
}

static bool read_table(struct published *published)
{
    struct table_reader reader;
    if (table_reader_open(&reader, published->path, 0, published->lines.failure)) {
        while (table_reader_next(&reader)) {
            published->line = reader.fields.line;
            give_row(published, &reader.row, &reader.record);
        }
        published->damaged_lines += reader.damaged_lines;
        table_reader_conclude(&reader); /* for its note on a torn line */
    }
    bool read = !reader.lines.failed;
    table_reader_close(&reader);
    return read;
}

bool published_read(struct published *published)
{
    struct lines *lines = &published->lines;
    while (lines_next(lines)) {
        published->line = lines->number;
        buffer_set_text(&published->text, lines->line.text);
        buffer_set_text(&published->plain, lines->line.text);
        const char *plain = text_plain(drop_colours(published->plain.text));
        if (lines->end == LINE_END_NULS && published->recognized)
            count_damage(published, "NUL bytes, as a crash or a disk fault leaves");
        if (*plain == '\0' || !take_line(published, plain) || published->recognized)
            continue;
        published->recognized = true;
        if (starts_table(published))
            return read_table(published);
    }
    if (lines->failed || published->recognized)
        return !lines->failed;
    if (lines->number == 0)
        return lines_refuse(lines, 0, "is not an llsweep table: it is empty");
    note("%s has no result of a GIMPS program, and no header of a report", lines->name);
    return lines_refuse(
        lines, 0,
        "is not an llsweep table: it has no header with the columns "
        "exponent, verdict and res64; give it one, or name its columns with --column FIELD=NAME");
}
