#include "provenance/run.h"

#include "base/note.h"
#include "provenance/run_name.h"
#include "text/json.h"
#include "text/timestamp.h"

#include <string.h>

#define MOST_SET_BYTES 16000

enum kind {
    TEXT,
    NUMBER,
    LIST,
};

/* The limits on lists and the set keep a line within the 64 KiB that can be read again. */
static const struct {
    const char *name;
    enum kind kind;
    size_t most_bytes;
} rules[RUN_FIELD_COUNT] = {
    [RUN_NAME] = {"run", TEXT, 0},
    [RUN_VERSION] = {"version", TEXT, 0},
    [RUN_COMMIT] = {"commit", TEXT, 0},
    [RUN_COMMAND] = {"command", LIST, 32000},
    [RUN_SET] = {"set", TEXT, 0},
    [RUN_RANKS] = {"ranks", NUMBER, 0},
    [RUN_HOSTS] = {"hosts", LIST, 12000},
    [RUN_PROCESSORS] = {"processors", LIST, 1000},
    [RUN_ISAS] = {"isas", LIST, 1000},
    [RUN_SLURM_JOB] = {"slurm_job", TEXT, 0},
    [RUN_START] = {"start", TEXT, 0},
    [RUN_END] = {"end", TEXT, 0},
    [RUN_OUTCOME] = {"outcome", TEXT, 0},
    [RUN_ROWS] = {"rows", NUMBER, 0},
    [RUN_CORE_SECONDS] = {"core_seconds", NUMBER, 0},
    [RUN_BUSY] = {"busy", NUMBER, 0},
};

void run_clear(struct run *run)
{
    for (enum run_field field = 0; field < RUN_FIELD_COUNT; field++)
        buffer_clear(&run->fields[field]);
}

void run_add_item(struct run *run, enum run_field list, const char *item)
{
    buffer_add(&run->fields[list], item, strlen(item) + 1);
}

bool run_has_item(const struct run *run, enum run_field list, const char *item)
{
    const char *listed = NULL;
    while ((listed = run_next_item(run, list, listed)) != NULL && strcmp(listed, item) != 0)
        continue;
    return listed != NULL;
}

void run_add_new_item(struct run *run, enum run_field list, const char *item)
{
    if (item[0] != '\0' && !run_has_item(run, list, item))
        run_add_item(run, list, item);
}

void run_set(struct run *run, enum run_field field, const char *format, ...)
{
    char text[MOST_SET_BYTES + 2];
    PRINT_ARGUMENTS(text, format);
    buffer_reset(&run->fields[field]);
    if (text[0] != '\0' && strlen(text) <= MOST_SET_BYTES)
        run_add_item(run, field, text);
}

const char *run_text(const struct run *run, enum run_field field)
{
    return run->fields[field].length > 0 ? run->fields[field].text : "";
}

const char *run_next_item(const struct run *run, enum run_field list, const char *item)
{
    const struct buffer *items = &run->fields[list];
    size_t offset = item != NULL ? (size_t)(item - items->text) + strlen(item) + 1 : 0;
    return offset < items->length ? items->text + offset : NULL;
}

int64_t run_time(const struct run *run, enum run_field field)
{
    int64_t moment = 0;
    return timestamp_parse(run_text(run, field), &moment) ? moment : 0;
}

static void format_list(const struct run *run, enum run_field list, struct buffer *line)
{
    size_t limit = line->length + rules[list].most_bytes;
    const char *separator = "";
    buffer_add_char(line, '[');
    for (const char *item = NULL; (item = run_next_item(run, list, item)) != NULL;
         separator = ",") {
        buffer_add_text(line, separator);
        size_t start = line->length;
        json_add_text(line, item);
        if (line->length > limit) {
            line->length = start;
            json_add_text(line, RUN_AND_MORE);
            break;
        }
    }
    buffer_add_char(line, ']');
}

void run_format(const struct run *run, struct buffer *line)
{
    for (enum run_field field = 0; field < RUN_FIELD_COUNT; field++) {
        const char *text = run_text(run, field);
        buffer_print(line, "%c\"%s\":", field == 0 ? '{' : ',', rules[field].name);
        if (rules[field].kind == LIST) {
            format_list(run, field, line);
        } else if (rules[field].kind == NUMBER || text[0] == '\0') {
            buffer_add_text(line, text[0] != '\0' ? text : "null");
        } else {
            json_add_text(line, text);
        }
    }
    buffer_add_char(line, '}');
}

static void read_member(void *run, const char *name, const char *value)
{
    for (enum run_field field = 0; field < RUN_FIELD_COUNT; field++) {
        if (strcmp(name, rules[field].name) == 0)
            run_add_item(run, field, value);
    }
}

bool run_parse(struct run *run, const char *line)
{
    struct json_reader reader = {read_member, .context = run};
    bool good =
        json_read_object(&reader, line) == JSON_GOOD && run_name_is_valid(run_text(run, RUN_NAME));
    json_reader_clear(&reader);
    if (!good)
        run_clear(run);
    return good;
}
