#include "cli/list_options.h"

#include "text/lines.h"
#include "text/text.h"

#include <string.h>

static bool read_column(const char *text, struct column_choice *column, struct failure *failure)
{
    const char *digits = text + (text[0] == '-');
    if (digits[strspn(digits, DIGITS)] != '\0') {
        column->name = text;
        return true;
    }
    uint64_t number = 0;
    bool good = arguments_number("--column", text, 1, LINES_MAX_LINE_BYTES, &number, failure);
    column->number = (size_t)number;
    return good;
}

bool list_options_read(const struct list_options *options, const struct word_list *sets,
                       enum family family, struct work_request *request, struct failure *failure)
{
    *request = (struct work_request){
        .sets = sets->items,
        .set_count = sets->count,
        .paths = options->files.items,
        .path_count = options->files.count,
        .skip_unsupported = options->skip_unsupported,
        .known = options->known,
    };
    if (family == FAMILY_FERMAT && options->known)
        return fail(failure, STATUS_USAGE, "--known is for Mersenne numbers only");
    if (options->column == NULL)
        return true;
    if (options->files.count == 0)
        return fail(failure, STATUS_USAGE, "--column needs a file; name it with --from");
    return read_column(options->column, &request->column, failure);
}
