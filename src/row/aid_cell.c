#include "row/aid_cell.h"

#include "base/memory.h"
#include "record/facts.h"

#include <string.h>

static const char *const labels[] = {"TF=", "P-1=", "ECM=", "test=", "other="};
enum {
    LABEL_OF_MAIN_TEST = 3,
    LABEL_OF_OTHER_TEST,
};

static const char *label_of(enum method method)
{
    return labels[method_is_search(method) ? method - METHOD_TRIAL : LABEL_OF_MAIN_TEST];
}

void aid_cell_write(const struct record *record, struct buffer *cell)
{
    const struct test_result *shown = record_main_test(record);
    const char *common = NULL, *last_label = NULL;
    bool alike = shown == NULL || shown->id != NULL; /* or the one id would be read as the test's */
    for (size_t i = 0; i < record->search_count + record->test_count; i++) {
        const struct test_result *test =
            i < record->search_count ? NULL : &record->tests[i - record->search_count];
        const char *id = test != NULL ? test->id : record->searches[i].id;
        const char *label = test == NULL    ? label_of(record->searches[i].search.method)
                            : test == shown ? labels[LABEL_OF_MAIN_TEST]
                                            : labels[LABEL_OF_OTHER_TEST];
        bool repeats = id == NULL || (common != NULL && strcmp(common, id) == 0);
        if (id == NULL || (repeats && label == last_label))
            continue;
        alike = alike && (common == NULL || repeats);
        common = id;
        last_label = label;
        buffer_print(cell, "%s%s%s", cell->length > 0 ? " " : "", label, id);
    }
    if (alike && common != NULL && strpbrk(common, "='") == NULL) {
        buffer_reset(cell);
        buffer_add_text(cell, common);
    }
}

const char *aid_cell_read(const char *cell, enum method method, struct buffer *room)
{
    if (cell == NULL)
        return NULL;
    cell += cell[0] == '\''; /* which keeps it from being a formula */
    bool is_list = false;
    for (size_t i = 0; i < COUNT_OF(labels); i++)
        is_list = is_list || strncmp(cell, labels[i], strlen(labels[i])) == 0;
    const char *label = label_of(method);
    while (is_list && strncmp(cell, label, strlen(label)) != 0) {
        if ((cell = strchr(cell, ' ')) == NULL)
            return NULL;
        cell++;
    }
    cell += is_list ? strlen(label) : 0;
    buffer_reset(room);
    buffer_add(room, cell, strcspn(cell, is_list ? " " : ""));
    /* No worktodo line has these in an id, and they would split the cells that list results. */
    for (char *mark = room->text; (mark = strpbrk(mark, " ;\t\r\n")) != NULL;)
        *mark = '_';
    return room->length > 0 ? room->text : NULL;
}
