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
    csv_clear(&published->rows.record);
    json_result_clear(&published->json);
    buffer_clear(&published->text);
    buffer_clear(&published->plain);
    buffer_clear(&published->factors);
    buffer_clear(&published->storage.all);
    buffer_clear(&published->storage.known);
    exponent_lines_clear(&published->exponent_lines);
    record_clear(&published->record);
}

static void note_at_line(const struct published *published, const char *text)
{
    note("%s, line %" PRIu64 ": %s", published->lines.name, published->line, text);
}

static void count_damage(struct published *published, const char *cause)
{
    if (published->last_damaged_line == published->line)
        return;
    published->last_damaged_line = published->line;
    if (++published->damaged_lines <= MOST_LINES_NAMED)
        note_at_line(published, cause);
}

/* An incomplete last line is only noted, because a program may still be writing it, or may have
 * been killed while it did. */
static void count_damage_unless_torn(struct published *published, bool cut, const char *cause)
{
    if (cut && published->lines.end == LINE_END_FILE) {
        note_at_line(published, "left out a torn last line");
    } else {
        count_damage(published, cause);
    }
}

static void deliver(struct published *published, const struct claim *claim)
{
    if (claim->skip_reason != SKIP_NO_RESULT) {
        published->previous = (struct outcome){
            claim->outcome.number, .method = claim->outcome.method,
            .has_residue = claim->outcome.has_residue || claim->skip_reason != SKIP_NONE};
    }
    published->visit(published->context, claim, published->line);
}

static void finish_and_deliver(struct published *published, struct claim *claim)
{
    if (!claim_finish(claim, &published->storage) && ++published->false_factors <= MOST_LINES_NAMED)
        note_at_line(published, "a factor does not divide its number, and is passed over");
    deliver(published, claim);
}

static bool is_shown(const struct outcome *test, const struct outcome *shown)
{
    return test->method == shown->method && test->iterations == shown->iterations &&
           (test->factors == NULL || (test->cofactor == shown->cofactor &&
                                      compare_texts(test->factors, shown->factors) == 0));
}

static void deliver_row(struct published *published, const struct row *row,
                        const struct record *record)
{
    struct claim claim = {.outcome = row->outcome};
    claim.outcome.factor = claim.outcome.factors = record->factors;
    deliver(published, &claim);
    for (size_t i = 0; i < record->test_count; i++) {
        if (!is_shown(&record->tests[i].outcome, &claim.outcome))
            deliver(published, &(struct claim){.outcome = record->tests[i].outcome});
    }
    for (size_t i = 0; i < record->search_count; i++) {
        const struct search_result *result = &record->searches[i];
        struct claim detail = {
            {record->number, .method = result->search.method, .factor = record->factors},
            .is_row_detail = true,
            .search = result->search};
        if (!result->stopped && !result->finds_unrecorded && result->search.method != METHOD_ECM)
            deliver(published, &detail);
    }
}

static void deliver_no_result(struct published *published)
{
    struct claim claim = {.skip_reason = SKIP_NO_RESULT};
    finish_and_deliver(published, &claim);
}

/* Removes the colour codes that a log saved from a terminal may have. It edits `text`. */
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

/* Parses the object at `offset` in `published->text`, adding more lines while it is unfinished,
 * since indented JSON spans several lines. */
static enum json parse_object(struct published *published, size_t offset)
{
    struct buffer *text = &published->text;
    enum json json = json_result_parse(&published->json, text->text + offset);
    if (json == JSON_MALFORMED && !text_is_ascii(text->text, text->length)) {
        /* An editor may have made the quotes typographic. They are replaced only after a failure,
         * because they are valid inside a string. */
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

/* Returns false if the line has no result in JSON. */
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
        /* JSON comes from programs, which check their factors. So a false factor means that the
         * line is damaged. */
        if (reading == READING_CLAIM && claim_finish(&claim, &published->storage)) {
            deliver(published, &claim);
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
        sentence_read(line, open_end, &published->previous, &claim, &published->factors, &cause);
    if (reading == READING_OTHER_KIND)
        reading = exponent_line_read_status(&published->exponent_lines, line, &claim, &cause);
    if (reading == READING_CLAIM)
        finish_and_deliver(published, &claim);
    if (reading == READING_DAMAGED)
        count_damage(published, cause.message);
    return reading != READING_OTHER_KIND;
}

/* Tries the current line as a row. An open quote makes a row take in further lines, so those are
 * put back if it turns out not to be a row. */
static enum reading take_row(struct published *published, struct failure *cause)
{
    struct claim_rows *rows = &published->rows;
    struct claim claim;
    if (rows->header.separator == '\0')
        return READING_OTHER_KIND;
    claim_rows_split(rows, &published->lines);
    if (csv_filled(&rows->record) == 0 && !rows->record.unclosed)
        return READING_CLAIM;
    struct row row;
    if (claim_rows_read_row(rows, &row, &published->record)) {
        deliver_row(published, &row, &published->record);
        return READING_CLAIM;
    }
    enum reading reading = claim_rows_read(rows, &claim, cause);
    if (reading == READING_CLAIM) {
        finish_and_deliver(published, &claim);
    } else {
        lines_rewind(&published->lines);
        buffer_set_text(&published->lines.line, published->text.text);
    }
    return reading;
}

static bool row_is_cut(const struct claim_rows *rows)
{
    const struct csv_record *record = &rows->record;
    bool named = record->cells[0][0] == 'M' || record->cells[0][0] == 'F';
    return named && (record->unclosed || record->count < rows->least_width);
}

/* Returns false if the line is neither a result nor a header. */
static bool take_line(struct published *published, const char *plain)
{
    struct claim_rows *rows = &published->rows;
    struct title title = rows->title;
    bool titled = title_read(plain, &title), headed = rows->header.separator != '\0';
    if (titled && title.certain) {
        rows->title = title;
        return false;
    }
    if (list_line_is_rule(plain)) {
        deliver_no_result(published);
        return false;
    }
    /* A line that starts with # may still be a row or a header, if the user has put a column of
     * their own first. */
    struct failure cause;
    enum reading row = take_row(published, &cause);
    if (row == READING_CLAIM)
        return true;
    if (text_is_comment(plain))
        return !headed && claim_rows_read_header(rows, &published->lines);
    bool cut = row == READING_DAMAGED && row_is_cut(rows);
    if (take_objects(published) || take_sentence(published, plain) ||
        (published->lines.number == published->line &&
         claim_rows_read_header(rows, &published->lines))) {
        return true;
    }
    struct claim pair;
    if (!headed && exponent_line_read_pair(&published->exponent_lines, plain, &pair)) {
        finish_and_deliver(published, &pair);
        return pair.skip_reason == SKIP_NONE;
    }
    if (titled && !rows->is_list) {
        rows->title = title;
    } else if (row == READING_DAMAGED) {
        count_damage_unless_torn(published, cut, cause.message);
    } else {
        deliver_no_result(published);
    }
    return false;
}

/* Whether to hand the file to table_reader, which is better at recognizing a damaged llsweep table.
 * That opens the file again, so a table that comes through a pipe is read as a list instead. */
static bool starts_table(const struct published *published)
{
    struct stat file;
    return claim_rows_is_table(&published->rows) && published->line <= CSV_MAX_TITLE_LINES + 1 &&
           strcmp(published->path, "-") != 0 && stat(published->path, &file) == 0 &&
           S_ISREG(file.st_mode);
}

static bool read_table(struct published *published)
{
    struct table_reader reader;
    if (table_reader_open(&reader, published->path, 0, published->lines.failure)) {
        while (table_reader_next(&reader)) {
            published->line = reader.fields.line;
            deliver_row(published, &reader.row, &reader.record);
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
